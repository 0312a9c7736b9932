import re
import socket
import subprocess
from urllib.parse import urljoin

import psutil
import pytest

from lotproof import __version__
from tests.api.helpers import EVALUATION, problem
from tests.support.server import LOTPROOF


def test_health_names_the_version(client):
    assert client.get("/health").json() == {"status": "ok", "version": __version__}
    assert client.head("/health").status_code == 200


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
    ("method", "path", "allowed"), [("GET", "/v1/distributions/evaluate", "POST"), ("PUT", "/health", "GET")]
)
def test_a_wrong_method_is_a_problem_that_names_the_right_one(client, method, path, allowed):
    response = client.request(method, path)
    assert allowed in problem(response, 405, "method_not_allowed")["detail"]
    assert response.headers["allow"] == allowed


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
