"""The shipped nginx configuration in front of two real replicas. Only its addresses and its /tmp are changed."""

import socket
import socketserver
import struct
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from tests.api.helpers import EVALUATION, metric, problem, rigged_server
from tests.support.server import ROOT, eventually, free_port, serving
from tests.support.tools import require_tool

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="the replicas need two loopback addresses"),
]

ADDRESSES = ("127.0.0.2", "127.0.0.3")
CALLERS, REQUESTS_EACH = 6, 150


class DockerDns(socketserver.BaseRequestHandler):
    """Answers any question with both replicas, as Docker does until it notices that one has gone."""

    def handle(self):
        query, connection = self.request
        header = query[:2] + struct.pack(">5H", 0x8180, 1, len(ADDRESSES), 0, 0)
        records = [struct.pack(">3HIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(address) for address in ADDRESSES]
        connection.sendto(header + query[12:] + b"".join(records), self.client_address)


@contextmanager
def running_dns():
    with socketserver.UDPServer(("127.0.0.1", 0), DockerDns) as dns:
        threading.Thread(target=dns.serve_forever, daemon=True).start()
        try:
            yield dns.server_address[1]
        finally:
            dns.shutdown()


@pytest.fixture
def cluster(tmp_path):
    nginx, replica_port = require_tool("nginx"), free_port()
    with ExitStack() as stack:
        replicas = [stack.enter_context(rigged_server(host=host, port=replica_port)) for host in ADDRESSES]
        proxy_port = free_port()
        configuration = (ROOT / "deploy/nginx.conf").read_text()
        for shipped, local in {
            "resolver 127.0.0.11": f"resolver 127.0.0.1:{stack.enter_context(running_dns())}",
            "listen 8080": f"listen 127.0.0.1:{proxy_port}",
            "lotproof:8000": f"lotproof:{replica_port}",
            " /tmp/": f" {tmp_path}/",
        }.items():
            assert shipped in configuration
            configuration = configuration.replace(shipped, local)
        (tmp_path / "nginx.conf").write_text(configuration)
        command = [nginx, "-e", "stderr", "-c", tmp_path / "nginx.conf"]
        yield stack.enter_context(serving(f"http://127.0.0.1:{proxy_port}", command)), replicas


def test_killing_a_replica_under_load_loses_no_request(cluster, job):
    proxy, replicas = cluster
    answers = []

    def call_repeatedly():
        with proxy.client() as client:
            for _ in range(REQUESTS_EACH):
                answers.append(client.post("/v1/distributions/evaluate", json=EVALUATION))

    with job.sent_to(proxy) as held, ThreadPoolExecutor(CALLERS) as threads:
        job.worker()
        # The replica to kill is the one in the middle of a long request.
        with replicas[0].client() as first:
            victim, survivor = replicas if metric(first, "lotproof_pool_requests") else replicas[::-1]
        callers = [threads.submit(call_repeatedly) for _ in range(CALLERS)]
        eventually(lambda: victim.log.read_text().count("evaluate") > 50)
        victim.process.kill()
        victim.process.wait()
        assert len(answers) < CALLERS * REQUESTS_EACH
    for caller in callers:
        caller.result()
    assert held.result().status_code == 200
    assert {(answer.status_code, answer.text) for answer in answers} == {(200, answers[0].text)}

    with proxy.client() as client:
        problem(client.post("/v1/fits", content=bytes(64 * 2**20 + 1)), 413, "limit_exceeded")
        survivor.process.kill()
        survivor.process.wait()
        refused = client.get("/health")
        problem(refused, 503, "busy")
        assert "retry-after" in refused.headers
