"""The shipped nginx configuration in front of two real replicas. Only its addresses and its /tmp are changed."""

import socket
import socketserver
import struct
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.api.helpers import EVALUATION, exchange_raw, metric, problem, rigged_server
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


@contextmanager
def running_cluster(tmp_path, **settings):
    nginx, replica_port = require_tool("nginx"), free_port()
    with ExitStack() as stack:
        replicas = [stack.enter_context(rigged_server(host=host, port=replica_port, **settings)) for host in ADDRESSES]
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


@pytest.fixture
def cluster(tmp_path):
    with running_cluster(tmp_path) as running:
        yield running


@pytest.fixture(scope="module")
def guarded_proxy():
    # Not under pytest's own folder, which nginx's workers may not enter once they have given up root.
    with TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        with running_cluster(Path(folder), api_keys="k") as (proxy, _):
            yield proxy


def test_a_large_upload_without_a_key_is_always_told_so(guarded_proxy):
    with guarded_proxy.client() as client:
        assert [client.post("/v1/data", content=bytes(20 * 2**20)).status_code for _ in range(20)] == [401] * 20


@pytest.mark.parametrize(
    ("start", "status", "code"),
    [
        (b"POST /v1/fits HTTP/1.1\r\nContent-Length: %d" % (64 * 2**20 + 1), 413, "limit_exceeded"),
        (b"GET /%b HTTP/1.1" % (b"a" * 70_000), 414, "limit_exceeded"),
        (b"GET / HTTP/1.1\r\nX: %b" % (b"a" * 70_000), 431, "limit_exceeded"),
        (b"GET /%zz HTTP/1.1", 400, "malformed_request"),
        (b"TRACE / HTTP/1.1", 400, "malformed_request"),
    ],
    ids=["body", "URL", "header", "escape", "method"],
)
def test_the_proxys_own_errors_are_problems_with_an_id(guarded_proxy, start, status, code):
    response = exchange_raw(guarded_proxy.url, start + b'\r\nHost: a\r\nX-Request-ID: "odd"\r\n\r\n')
    problem(response, status, code)
    assert response.headers["x-request-id"].isalnum()
    assert "retry-after" not in response.headers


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
        survivor.process.kill()
        survivor.process.wait()
        refused = client.get("/health", headers={"X-Request-ID": "lot-7"})
        problem(refused, 503, "busy")
        assert (refused.headers["retry-after"], refused.headers["x-request-id"]) == ("1", "lot-7")
