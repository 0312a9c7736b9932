import gzip
import re
import socket
import subprocess
from urllib.parse import urljoin

import psutil
import pytest

from lotproof import __version__
from tests.api.helpers import EVALUATION, problem
from tests.support.examples import committed_document, example_requests
from tests.support.server import LOTPROOF

READABLE = [target for method, target, _ in example_requests(committed_document()) if method == "GET"]
READABLE += ["/", "/web/main.js", "/docs", "/openapi.json", "/static-offline-docs/favicon.png"]


def test_health_names_the_version(client):
    assert client.get("/health").json() == {"status": "ok", "version": __version__}


def test_it_listens_on_loopback_alone_by_default(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_a_caller_who_expects_100_continue_gets_it_and_then_a_whole_answer_at_once(client):
    with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30) as connection:
        connection.sendall(b"POST /v1/distributions/evaluate HTTP/1.1\r\nHost: a\r\n")
        connection.sendall(b"Expect: 100-continue\r\nContent-Length: 2\r\n\r\n")
        assert connection.recv(4096).startswith(b"HTTP/1.1 100 ")
        connection.sendall(b"{}")
        assert re.fullmatch(rb"HTTP/1.1 422 .*\r\n\r\n{.*}", connection.recv(4096), re.DOTALL)


@pytest.mark.parametrize("path", ["/nothing", "/v1/nothing", "/health/", "/static-offline-docs/nothing.js"])
def test_an_unknown_path_is_a_problem(client, path):
    assert "/docs" in problem(client.get(path), 404, "not_found")["detail"]


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [("GET", "/v1/distributions/evaluate", "POST"), ("HEAD", "/v1/fits", "POST")]
    + [("PUT", path, "GET, HEAD") for path in READABLE],
)
def test_a_wrong_method_is_told_the_right_ones(client, method, path, allowed):
    response = client.request(method, path)
    assert (response.status_code, response.headers["allow"]) == (405, allowed)
    assert method == "HEAD" or allowed in problem(response, 405, "method_not_allowed")["detail"]


@pytest.mark.parametrize("path", READABLE)
def test_whatever_answers_get_answers_head(client, path):
    head, get = client.head(path), client.get(path)
    assert (head.status_code, head.content, head.headers["content-type"]) == (200, b"", get.headers["content-type"])
    assert head.headers["content-length"] == get.headers["content-length"] or path == "/metrics"


@pytest.mark.parametrize("path", ["/v1/distributions/evaluate", "/v1/fits", "/v1/data"])
@pytest.mark.parametrize("coding", ["gzip", "BR", "identity, deflate"])
def test_a_compressed_body_is_refused_as_such(client, path, coding):
    response = client.post(path, content=gzip.compress(b"{}"), headers={"Content-Encoding": coding})
    problem(response, 415, "unsupported_encoding")
    assert response.headers["accept-encoding"] == "identity"


@pytest.mark.parametrize("coding", ["identity", "UTF-8"])
def test_a_content_encoding_that_changes_nothing_is_let_through(client, coding):
    assert client.post("/v1/distributions/evaluate", json=EVALUATION, headers={"Content-Encoding": coding}).is_success


@pytest.mark.parametrize("body", [b"", b"{", b"\xff\xfe", b"times=1"])
def test_a_body_that_is_not_json_is_malformed(client, body):
    problem(client.post("/v1/distributions/evaluate", content=body), 400, "malformed_request")


def test_a_field_put_in_the_query_is_not_ignored(client):
    problem(client.post("/v1/distributions/evaluate?times=2", json=EVALUATION), 422, "invalid_request")


def test_the_docs_page_loads_everything_from_the_service(server, client):
    page = client.get("/docs").text
    links = [urljoin(f"{server.url}/docs", link) for link in re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", page)]
    assert len(links) >= 3
    for link in links:
        assert link.startswith(server.url)
        assert client.get(link).status_code == 200


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variable", "value"),
    [("LOTPROOF_MAX_QUEUE", "many"), ("LOTPROOF_API_KEYS", " , "), ("LOTPROOF_CORS_ORIGINS", "mes.example/")],
)
def test_a_bad_setting_stops_the_start_and_is_named(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    result = subprocess.run(LOTPROOF, capture_output=True, text=True, timeout=60, check=False)
    assert result.returncode == 1
    assert result.stderr.startswith(f"{variable}: ")
