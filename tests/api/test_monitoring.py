import os
import signal

import pytest

from lotproof import __version__
from tests.api.helpers import EVALUATION, log_entries, metric, rigged_server
from tests.support.server import eventually


@pytest.mark.parametrize("path", ["/health", "/docs", "/nothing", "/v1/distributions/evaluate"])
def test_every_answer_names_the_version_and_has_an_id_of_its_own(client, path):
    first, second = client.get(path), client.get(path)
    assert first.headers["lotproof-version"] == __version__
    assert first.headers["x-request-id"] != second.headers["x-request-id"]


def test_a_request_is_logged_under_the_callers_id(server, client):
    response = client.post("/v1/distributions/evaluate", json=EVALUATION, headers={"X-Request-ID": "lot-4711"})
    assert response.headers["x-request-id"] == "lot-4711"
    [entry] = eventually(lambda: [entry for entry in log_entries(server) if entry["request_id"] == "lot-4711"])
    assert entry.items() >= {"method": "POST", "path": "/v1/distributions/evaluate", "status": 200}.items()


def test_a_callers_text_stays_text_in_the_log(server, client):
    identifier = client.get("/a%0A%22%1B%FF", headers={"X-Request-ID": 'x" y'}).headers["x-request-id"]
    assert identifier.isalnum()
    [entry] = eventually(lambda: [entry for entry in log_entries(server) if entry["request_id"] == identifier])
    assert entry["path"] == '/a\n"\x1b\ufffd'


def test_unknown_paths_add_no_series(client):
    client.get("/unheard-of")
    assert "unheard-of" not in client.get("/metrics").text
    assert metric(client, "lotproof_requests_total", operation="other", status="404") >= 1


@pytest.mark.slow
def test_metrics_add_up_over_server_processes_and_survive_the_loss_of_one():
    with (
        rigged_server("--workers", "2", pool_size=1) as server,
        server.client(headers={"Connection": "close"}) as client,
    ):
        processes = []

        def both_have_answered():
            processes.append(client.post("/v1/rig/quick", json={}).json()["process"])
            return len(set(processes)) == 2

        def counts():
            return (
                metric(client, "lotproof_requests_total", operation="do_quick", status="200"),
                metric(client, "lotproof_request_duration_seconds_count", operation="do_quick"),
                metric(client, "lotproof_pool_workers", pool="heavy"),
            )

        eventually(both_have_answered, 120)
        expected = (len(processes), len(processes), 2)
        eventually(lambda: counts() == expected)
        os.kill(processes[0], signal.SIGKILL)
        eventually(lambda: server.log.read_text().count("startup complete") == 3, 120)
        assert counts() == expected
