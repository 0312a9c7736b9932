import asyncio
import json
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lotproof.api.execution.pool import Pool
from lotproof.api.settings import Settings
from tests.api.helpers import has_ended, log_entries, metric, open_request, problem, rigged_server
from tests.support.server import eventually

# These start servers of their own.
pytestmark = pytest.mark.slow

NDJSON = {"Accept": "application/x-ndjson"}


@pytest.fixture(scope="module")
def server():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPENBLAS_NUM_THREADS", "4")
        with rigged_server(pool_size=1, max_queue=1, max_worker_bytes=2**30) as running:
            patch.undo()
            yield running


@pytest.fixture
def client(server):
    with server.client() as client:
        eventually(lambda: requests_in_pool(client) == 0)
        yield client


def requests_in_pool(client):
    return metric(client, "lotproof_pool_requests", pool="heavy")


def process_of(client, route, **job):
    return client.post(f"/v1/rig/{route}", json=job).raise_for_status().json()["process"]


def test_heavy_work_runs_in_a_lasting_worker_with_one_blas_thread(server, client):
    done = client.post("/v1/rig/heavy", json={}).json()
    assert done["blas_threads"] == "1"
    assert server.process.pid != done["process"] == process_of(client, "heavy")


def test_a_quick_request_leaves_the_loop_only_when_costly_or_large(server, client):
    assert process_of(client, "quick") == server.process.pid
    assert process_of(client, "quick", costly=True) != server.process.pid
    assert client.post("/v1/rig/quick", content="{}" + " " * 40_000).json()["process"] != server.process.pid


def test_a_small_request_of_a_mixed_route_stays_on_the_loop_only_while_the_pool_is_idle(server, client, job):
    assert process_of(client, "mixed") == server.process.pid
    assert process_of(client, "mixed", costly=True) == process_of(client, "heavy")
    with job.sent_to(server), ThreadPoolExecutor(1) as threads:
        worker = job.worker()
        waiting = threads.submit(process_of, client, "mixed")
        eventually(lambda: requests_in_pool(client) == 2)
        job.release()
    assert waiting.result() == worker


def test_a_plain_fit_is_the_same_from_the_loop_and_from_a_worker(client):
    fit = {"data": {"failures": [410, 620, 750], "suspensions": [800]}, "model": {"family": "weibull"}}
    assert client.post("/v1/fits", json=fit, headers=NDJSON).json() == {
        "result": client.post("/v1/fits", json=fit).json()
    }


def test_of_requests_that_arrive_together_only_one_bypasses_the_pool():
    async def two_turns():
        pool = Pool("test", 1, Settings())
        together = [pool.may_bypass(), pool.may_bypass()]
        await asyncio.sleep(0)
        return [*together, pool.may_bypass()]

    assert asyncio.run(two_turns()) == [True, False, True]


def test_a_full_queue_turns_away_heavy_work_and_nothing_else(server, client, job, other_job):
    with job.sent_to(server) as running, other_job.sent_to(server) as waiting:
        eventually(lambda: requests_in_pool(client) == 2)
        refused = client.post("/v1/rig/heavy", json={})
        problem(refused, 503, "busy")
        assert int(refused.headers["retry-after"]) >= 1
        assert process_of(client, "quick") != process_of(client, "quick", costly=True)
        assert client.get("/health").status_code == 200
        job.release()
    assert running.result().status_code == waiting.result().status_code == 200


def test_work_stops_when_its_caller_disconnects(server, client, job):
    with open_request(server.url, json.dumps(job.body).encode()):
        worker = job.worker()
    eventually(lambda: has_ended(worker))
    assert process_of(client, "heavy") != worker
    assert metric(client, "lotproof_requests_total", status="499") >= 1


def test_a_waiting_request_gives_up_its_place_when_its_caller_disconnects(server, client, job, other_job):
    with job.sent_to(server) as running:
        worker = job.worker()
        with open_request(server.url, json.dumps(other_job.body).encode()):
            eventually(lambda: requests_in_pool(client) == 2)
        eventually(lambda: requests_in_pool(client) == 1)
    assert running.result().json()["process"] == process_of(client, "heavy") == worker


def test_a_killed_worker_costs_one_request(server, client, job, other_job):
    with job.sent_to(server) as running:
        worker = job.worker()
        with other_job.sent_to(server) as waiting:
            eventually(lambda: requests_in_pool(client) == 2)
            os.kill(worker, signal.SIGKILL)
            problem(running.result(), 503, "worker_lost")
    assert waiting.result().json()["process"] != worker


def test_the_pool_heals_after_an_idle_worker_is_killed(client):
    worker = process_of(client, "heavy")
    os.kill(worker, signal.SIGKILL)
    client.post("/v1/rig/heavy", json={})
    assert process_of(client, "heavy") != worker


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_work_that_outgrows_its_memory_is_refused(client):
    refusal = problem(client.post("/v1/rig/heavy", json={"allocate": 2**31}), 422, "limit_exceeded")
    assert "LOTPROOF_MAX_WORKER_BYTES" in refusal["detail"]


def test_a_refusal_keeps_its_pointer_across_processes(client):
    refusal = problem(client.post("/v1/rig/heavy", json={"end": "refuse"}), 422, "no_estimate")
    assert refusal["errors"] == [{"pointer": "/data", "message": "Too few failures."}]


@pytest.mark.parametrize("route", ["quick", "heavy"])
def test_a_crash_tells_its_cause_to_the_log_alone(server, client, route):
    response = client.post(f"/v1/rig/{route}", json={"end": "crash"})
    problem(response, 500, "internal_error")
    assert "secret" not in response.text
    logged = [entry for entry in log_entries(server) if entry["request_id"] == response.headers["x-request-id"]]
    assert "an internal secret" in logged[0]["exception"]


def test_a_warning_in_a_worker_is_logged_as_json(server, client):
    process_of(client, "heavy", end="warn")
    assert [entry["level"] for entry in log_entries(server) if "an overflow" in entry["message"]] == ["warning"]


@pytest.mark.parametrize(("end", "last"), [("answer", "result"), ("refuse", "problem"), ("crash", "problem")])
def test_progress_arrives_while_the_work_runs(client, job, end, last):
    with client.stream("POST", "/v1/rig/heavy", json={**job.body, "progress": 3, "end": end}, headers=NDJSON) as stream:
        assert stream.headers["content-type"] == "application/x-ndjson"
        lines = map(json.loads, stream.iter_lines())
        assert next(lines) == {"progress": {"done": 3, "total": 10}}
        job.release()
        assert [list(line) for line in lines] == [[last]]


def test_a_streamed_result_is_the_plain_answer(client):
    plain = client.post("/v1/rig/heavy", json={"progress": 3}).json()
    assert client.post("/v1/rig/heavy", json={}, headers=NDJSON).json() == {"result": plain}


@pytest.mark.parametrize(
    ("accept", "streams"),
    [
        ("Application/X-NDJSON; charset=utf-8", True),
        ("application/problem+json, application/x-ndjson", True),
        ("application/json;q=0.5, application/x-ndjson", True),
        ("application/x-ndjson, application/json", True),
        ("*/*, application/x-ndjson", True),
        ("application/json, application/x-ndjson", False),
        ("application/x-ndjson;q=0", False),
        ("application/x-ndjson;q=0.1, application/json", False),
        ("application/x-ndjson;q=0.1, application/*", False),
        ("application/x-ndjson-seq", False),
        ("*/*", False),
    ],
)
def test_accept_is_read_with_its_weights(client, accept, streams):
    assert ("result" in client.post("/v1/rig/heavy", json={}, headers={"Accept": accept}).json()) == streams


def test_a_stream_refused_before_any_progress_has_its_proper_status(client):
    problem(client.post("/v1/rig/heavy", json={"wrong": 1}, headers=NDJSON), 422, "invalid_request")


def test_closing_a_stream_stops_the_work(client, job):
    with client.stream("POST", "/v1/rig/heavy", json={**job.body, "progress": 1}, headers=NDJSON):
        worker = job.worker()
    eventually(lambda: has_ended(worker))


@pytest.mark.slow
def test_the_deadline_stops_the_work(job):
    with rigged_server(pool_size=1, deadline_seconds=2) as server, server.client() as client:
        refusal = problem(client.post("/v1/rig/heavy", json=job.body), 503, "timed_out")
        assert "LOTPROOF_DEADLINE_SECONDS" in refusal["detail"]
        eventually(lambda: has_ended(job.worker()))
        assert eventually(lambda: client.post("/v1/rig/heavy", json={}).status_code == 200)
