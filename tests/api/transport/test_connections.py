"""Callers who send what HTTP clients would not, send it in pieces, or do not read."""

import json
import socket
from contextlib import ExitStack

import psutil
import pytest

from tests.api.helpers import exchange_raw, log_entries, open_request, problem, read_response, rigged_server
from tests.support.server import eventually

MIB = 2**20
TABLE = b"/v1/tables/single?family=exponential&measure=mean&acceptance_number=0&consumer_risk=0.1&time_ratio=1."
LARGE_ANSWER = json.dumps({"padding": 20 * MIB}).encode()


def in_packets(url_bytes, header_bytes, size):
    head = b"GET %b HTTP/1.1\r\nHost: a\r\nX: %b\r\n\r\n" % (TABLE.ljust(url_bytes, b"0"), b"x" * header_bytes)
    return [head[start : start + size] for start in range(0, len(head), size)]


@pytest.mark.parametrize("size", [9000, MIB], ids=["in pieces", "at once"])
class TestLongHeads:
    def test_a_url_and_headers_of_64_kib_each_are_read(self, server, size):
        assert exchange_raw(server.url, *in_packets(65_536, 65_500, size)).status_code == 200

    @pytest.mark.parametrize(
        ("url_bytes", "header_bytes", "status"),
        [(65_540, 1, 414), (400_000, 1, 414), (0, 65_540, 431), (0, 400_000, 431)],
    )
    def test_more_is_a_problem(self, server, size, url_bytes, header_bytes, status):
        response = exchange_raw(server.url, *in_packets(url_bytes, header_bytes, size))
        problem(response, status, "limit_exceeded")
        assert {"x-request-id", "lotproof-version", "date"} <= response.headers.keys()


@pytest.mark.parametrize(
    "sent",
    [
        b"GET /a b HTTP/1.1\r\nHost: a\r\n\r\n",
        b"GET /health HTTP/1.1\r\n\r\n",
        b"POST /v1/fits HTTP/1.1\r\nHost: a\r\nContent-Length: many\r\n\r\n" + bytes(100_000),
        b"POST /v1/fits HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\nno size\r\n",
    ],
    ids=["space in the URL", "no host", "bad length", "bad chunk"],
)
def test_broken_http_is_a_problem(server, sent):
    response = exchange_raw(server.url, sent)
    problem(response, 400, "malformed_request")
    assert response.headers["date"].endswith(" GMT")


@pytest.mark.parametrize("path", ["/", "/health", "/v1/tables/aql?severity=reduced"])
def test_a_target_in_absolute_form_is_answered_like_its_path(server, client, path):
    target = f"{server.url}{path}".rstrip("/").encode()
    response = exchange_raw(server.url, b"GET %b HTTP/1.1\r\nHost: a\r\n\r\n" % target)
    assert (response.status_code, response.content) == (200, client.get(path).content)
    assert response.headers["date"].endswith(" GMT")


def test_an_offer_of_http_2_is_passed_over_in_silence(server, client):
    warnings_before = sum(entry["level"] != "info" for entry in log_entries(server))
    assert client.get("/health", headers={"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c"}).is_success
    assert sum(entry["level"] != "info" for entry in log_entries(server)) == warnings_before


@pytest.mark.slow
def test_unread_answers_share_the_budget_until_they_are_read():
    with rigged_server(max_buffered_bytes=50 * MIB) as server, server.client() as client, ExitStack() as stack:
        unread = [stack.enter_context(open_request(server.url, LARGE_ANSWER)) for _ in range(2)]
        for connection in unread:
            assert connection.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 200"
        problem(client.post("/v1/rig/heavy", content=LARGE_ANSWER), 503, "busy")
        streamed = client.post("/v1/rig/heavy", content=LARGE_ANSWER, headers={"Accept": "application/x-ndjson"})
        problem(streamed, 503, "busy")
        assert client.post("/v1/rig/heavy", json={"padding": MIB // 2}).is_success
        for connection in unread:
            assert len(read_response(connection).json()["padding"]) == 20 * MIB
        assert len(client.post("/v1/rig/heavy", json={"padding": 60 * MIB}).json()["padding"]) == 60 * MIB


@pytest.mark.slow
def test_an_unread_answer_is_dropped_at_the_deadline():
    with rigged_server(deadline_seconds=3, max_buffered_bytes=30 * MIB) as server, server.client() as client:
        with open_request(server.url, LARGE_ANSWER) as connection:
            assert connection.recv(12) == b"HTTP/1.1 200"
            process, port = psutil.Process(server.process.pid), connection.getsockname()[1]
            eventually(lambda: not any(each.raddr and each.raddr.port == port for each in process.net_connections()))
        assert client.post("/v1/rig/heavy", content=LARGE_ANSWER).is_success
        assert {entry["level"] for entry in log_entries(server)} == {"info"}
