"""Keys, CORS and a path prefix, on one server that has all three."""

import json
import logging
import re
from urllib.error import HTTPError
from urllib.parse import urljoin
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from lotproof.api import server as serving
from lotproof.api.settings import Settings
from tests.api.helpers import EVALUATION, open_request, problem
from tests.support.server import eventually, running_server

# These start servers of their own.
pytestmark = pytest.mark.slow

ORIGIN = "https://mes.example"
KEY = {"Authorization": "Bearer first-secret"}


@pytest.fixture(scope="module")
def guarded_server():
    settings = {
        "api_keys": "first-secret, second-secret",
        "cors_origins": "HTTPS://Mes.Example:443/",
        "root_path": "/qa/",
    }
    with running_server(log_level="debug", api_key="a-misnamed-secret", **settings) as running:
        yield running


@pytest.fixture(scope="module")
def guarded(guarded_server):
    with guarded_server.client() as client:
        yield client


@pytest.mark.parametrize("authorization", ["Bearer first-secret", "bearer second-secret"])
def test_each_key_opens_the_api(guarded, authorization):
    assert guarded.get("/v1/distributions", headers={"Authorization": authorization}).status_code == 200


@pytest.mark.parametrize("authorization", [b"", b"Bearer", b"Bearer first", b"Basic first-secret", b"Bearer \xe9"])
def test_anything_else_is_unauthorized(guarded, authorization):
    response = guarded.get("/v1/distributions", headers={"Authorization": authorization})
    problem(response, 401, "unauthorized")
    assert response.headers["www-authenticate"] == 'Bearer realm="lotproof"'


@pytest.mark.parametrize("prefix", ["", "/qa"])
def test_the_document_says_which_operations_need_a_key(guarded, prefix):
    paths = guarded.get("/openapi.json").json()["paths"]
    assert [path for path, operations in paths.items() for o in operations.values() if "security" not in o] == [
        "/health"
    ]
    for path, operations in paths.items():
        for method, operation in operations.items():
            assert (guarded.request(method, prefix + path).status_code == 401) == ("security" in operation), path


def test_the_workbench_loads_without_a_key_under_the_prefix(guarded):
    links = re.findall(r'<(?:script|link)[^>]* (?:src|href)="(?!data:)([^"]+)"', guarded.get("/qa/").text)
    assert len(links) >= 2
    for link in links:
        assert guarded.get(urljoin("/qa/", link)).status_code == 200
        assert urljoin("/qa/", link).startswith("/qa/")


def test_no_key_reaches_the_log(guarded_server, guarded):
    guarded.get("/v1/distributions?key=first-secret", headers={"Authorization": "Bearer wrong-secret"})
    last = guarded.get("/v1/distributions", headers=KEY).headers["x-request-id"]
    eventually(lambda: last in guarded_server.log.read_text())
    assert "secret" not in guarded_server.log.read_text()


def test_a_misnamed_setting_gets_a_warning(guarded_server):
    assert "LOTPROOF_API_KEY is not a setting, and has no effect. Did you mean LOTPROOF_API_KEYS?" in (
        guarded_server.log.read_text()
    )


@pytest.mark.parametrize(
    ("host", "keys", "warns"),
    [("0.0.0.0", "", True), ("::", "", True), ("0.0.0.0", "k", False), ("localhost", "", False), ("::1", "", False)],
)
def test_listening_beyond_loopback_without_keys_gets_a_warning(caplog, host, keys, warns):
    with caplog.at_level(logging.WARNING):
        serving.warn_if_exposed(host, Settings(api_keys=keys or ()))
    assert ("LOTPROOF_API_KEYS" in caplog.text) == warns


def test_cors_is_off_by_default(client):
    assert "access-control-allow-origin" not in client.get("/health", headers={"Origin": ORIGIN}).headers


def test_a_configured_origin_passes_preflight_without_a_key_and_can_read_a_refusal(guarded):
    asks = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization,content-type"}
    assert guarded.options("/v1/fits", headers={"Origin": ORIGIN, **asks}).status_code == 200
    assert guarded.post("/v1/fits", headers={"Origin": ORIGIN}).headers["access-control-allow-origin"] == ORIGIN
    other = guarded.get("/health", headers={"Origin": "https://other.example"})
    assert "access-control-allow-origin" not in other.headers


@pytest.mark.parametrize("prefix", ["", "/qa"], ids=["stripped", "kept"])
def test_everything_works_under_a_prefix_whether_the_proxy_strips_it_or_not(guarded, prefix):
    assert guarded.post(f"{prefix}/v1/distributions/evaluate", json=EVALUATION, headers=KEY).status_code == 200
    assert guarded.get(f"{prefix}/openapi.json").json()["servers"] == [{"url": "/qa"}]
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", guarded.get(f"{prefix}/docs").text)
    assert len(links) >= 3
    for link in links:
        assert link.startswith("/qa/")
        assert guarded.get(prefix + link.removeprefix("/qa")).status_code == 200


@pytest.mark.parametrize(("method", "header"), [("HEAD", "authorization"), ("GET", "if-match, if-none-match")])
def test_preflight_allows_what_the_tables_take(guarded, method, header):
    asks = {"Origin": ORIGIN, "Access-Control-Request-Method": method, "Access-Control-Request-Headers": header}
    assert guarded.options("/v1/tables", headers=asks).status_code == 200


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ("http://MES.example:80", "http://mes.example"),
        ("https://mes.example:80/", "https://mes.example:80"),
        ("https://bücher.example", "https://xn--bcher-kva.example"),
        ("http://[::1]:3000", "http://[::1]:3000"),
        ("*", "*"),
    ],
)
def test_an_origin_is_kept_as_a_browser_sends_it(given, sent):
    assert Settings(cors_origins=given).cors_origins == (sent,)


def test_the_bare_prefix_leads_to_the_workbench(guarded):
    response = guarded.get("/qa", follow_redirects=True)
    assert (response.url.path, response.text) == ("/qa/", guarded.get("/qa/").text)


@pytest.mark.parametrize(
    ("headers", "mebibytes", "status"), [({}, 20, 401), (KEY, 70, 413), (KEY | {"Content-Encoding": "gzip"}, 20, 415)]
)
def test_a_caller_who_reads_only_after_sending_everything_gets_its_refusal(guarded_server, headers, mebibytes, status):
    request = Request(f"{guarded_server.url}/v1/data", bytes(mebibytes * 2**20), headers)
    with pytest.raises(HTTPError) as refusal:
        build_opener(ProxyHandler({})).open(request, timeout=60)
    with refusal.value as response:
        assert json.load(response)["status"] == status


def test_a_refused_body_is_not_read_for_ever(guarded_server):
    with open_request(guarded_server.url, b"", declared=2**40) as connection:
        mebibyte = bytes(2**20)
        with pytest.raises(ConnectionError):
            any(connection.sendall(mebibyte) for _ in range(1000))
