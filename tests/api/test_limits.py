"""The default limits, on a server none of whose processes may take more than 1 GiB."""

import json
import sys

import psutil
import pytest

from tests.api.helpers import EVALUATION, metric, open_request, problem, rigged_server
from tests.support.server import eventually, running_server

MIB = 2**20
WEIBULL = {"family": "weibull", "parameters": {"shape": 2}}

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")]


@pytest.fixture(scope="module")
def capped():
    with running_server(max_worker_bytes=1024 * MIB) as server, server.client() as client:
        psutil.Process(server.process.pid).rlimit(psutil.RLIMIT_DATA, (1024 * MIB, 1024 * MIB))
        yield client


def assert_exceeds(response, setting, status=422):
    assert f"LOTPROOF_{setting}" in problem(response, status, "limit_exceeded")["detail"]


def fit_of(failures):
    return b'{"model": {"family": "weibull"}, "data": {"failures": [%b]}}' % b",".join(failures)


def test_a_body_declared_too_large_is_refused_unread(capped):
    with open_request(capped.base_url, b"", declared=10**12) as connection:
        assert connection.recv(4096).startswith(b"HTTP/1.1 413 ")


@pytest.mark.parametrize("path", ["/v1/fits", "/v1/decisions", "/v1/data"])
def test_a_chunked_body_is_cut_off_at_the_limit(capped, path):
    assert_exceeds(capped.post(path, content=(b" " * MIB for _ in range(65))), "MAX_BODY_BYTES", 413)


@pytest.mark.parametrize("depth", [33, 10_000_000])
def test_deep_json(capped, depth):
    assert_exceeds(capped.post("/v1/decisions", content=b"[" * depth + b"]" * depth), "MAX_JSON_DEPTH")


def test_more_json_values_than_a_parser_could_hold(capped):
    assert_exceeds(capped.post("/v1/fits", content=b"[" + b"{}," * 20_000_000 + b"{}]"), "MAX_JSON_VALUES")


def test_a_million_observations_are_fitted(capped):
    response = capped.post("/v1/fits", content=fit_of(b"%d" % time for time in range(1, 1_000_001)))
    assert response.json()["status"] == "converged"


def test_too_many_observations(capped):
    assert_exceeds(capped.post("/v1/fits", content=fit_of([b"1"] * 2_000_001)), "MAX_OBSERVATIONS")


def test_a_million_faults_are_refused_as_one_would_be(capped):
    problem(capped.post("/v1/fits", content=fit_of([b'"1"'] * 1_000_000)), 422, "invalid_request")
    problem(capped.post("/v1/fits", json=dict.fromkeys(range(1_000_000))), 422, "invalid_request")


@pytest.mark.parametrize(
    ("path", "body", "setting"),
    [
        ("distributions/evaluate", {**EVALUATION, "times": [1] * 10_001}, "MAX_LIST_LENGTH"),
        ("plans/single", {"consumer": {"risk": 0.1, "fraction": 0.1}, "sample_size": 2**53}, "MAX_SAMPLE_SIZE"),
        ("plans/single", {"consumer": {"risk": 0.1, "fraction": 1e-12}, "acceptance_number": 0}, "MAX_SAMPLE_SIZE"),
        (
            "simulations/minification",
            {"innovation": WEIBULL, "weights": [0.5, 0.5], "length": 10_000, "replications": 10**9},
            "MAX_SIMULATION_WORK",
        ),
    ],
)
def test_too_much_work(capped, path, body, setting):
    assert_exceeds(capped.post(f"/v1/{path}", json=body), setting)


def test_too_many_table_cells(capped):
    axes = {
        "consumer_risk": [k / 200 for k in range(1, 101)],
        "acceptance_number": range(100),
        "time_ratio": range(1, 101),
    }
    query = {"family": "exponential", "measure": "mean", **{name: list(values) for name, values in axes.items()}}
    assert_exceeds(capped.get("/v1/tables/single", params=query), "MAX_TABLE_CELLS")


def test_large_bodies_share_a_budget_that_small_ones_are_outside(job):
    with rigged_server(max_body_bytes=4 * MIB, max_buffered_bytes=4 * MIB) as server, server.client() as client:

        def large_request():
            return client.post("/v1/rig/quick", content="{}" + " " * 3 * MIB)

        content = json.dumps(job.body).encode().ljust(4 * MIB)
        with open_request(server.url, content):
            job.worker()
            problem(large_request(), 503, "busy")
            assert client.post("/v1/rig/quick", content="{}" + " " * 500_000).status_code == 200
        eventually(lambda: metric(client, "lotproof_requests_total", status="499"))
        assert large_request().status_code == large_request().status_code == 200


def test_a_body_that_stalls_or_never_starts_is_given_up_at_the_deadline():
    with running_server(deadline_seconds=0.5) as server:
        for start in (b"{", b""):
            with open_request(server.url, start, declared=2) as connection:
                assert b'"code":"timed_out"' in connection.recv(4096)
