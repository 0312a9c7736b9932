import errno
import socket
from urllib.parse import urlsplit

import psutil
import pytest

from tests.api.helpers import has_ended, log_entries, rigged_server
from tests.support.server import eventually

pytestmark = pytest.mark.slow


def is_refused(server):
    with socket.socket() as probe:
        probe.settimeout(5)
        return probe.connect_ex(("127.0.0.1", urlsplit(server.url).port)) == errno.ECONNREFUSED


@pytest.mark.parametrize(("workers", "whole_group"), [("1", False), ("1", True), ("2", False)])
def test_sigterm_refuses_connections_and_drains_requests_and_leaves_no_child(job, workers, whole_group):
    with rigged_server("--workers", workers) as server, job.sent_to(server) as running:
        job.worker()
        eventually(lambda: server.log.read_text().count("startup complete") == int(workers))
        children = psutil.Process(server.process.pid).children(recursive=True)
        server.process.terminate()
        for child in children if whole_group else ():
            child.terminate()
        eventually(lambda: "Waiting for connections to close" in server.log.read_text())
        eventually(lambda: is_refused(server))
        job.release()
        assert running.result().status_code == 200
        assert server.process.wait(60) == 0
        eventually(lambda: all(has_ended(child.pid) for child in children))
        assert {entry["level"] for entry in log_entries(server)} == {"info"}


def test_a_killed_server_takes_its_busy_workers_with_it(job):
    with rigged_server() as server, job.sent_to(server):
        job.worker()
        children = psutil.Process(server.process.pid).children(recursive=True)
        server.process.kill()
        eventually(lambda: all(has_ended(child.pid) for child in children))
