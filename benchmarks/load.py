"""The service under load, on loopback: python -m benchmarks.load [start] [throughput] [latency] [operations] [memory]

Logs, metrics and request ids are on, as by default. Linux only. The exit status is 1 if a figure misses its limit
or its floor. A floor is a quarter under the ratio in docs/performance.md; a goal is only printed.
"""

import argparse
import json
import multiprocessing
import random
import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice, takewhile
from pathlib import Path
from statistics import median, quantiles

import psutil

from benchmarks.traffic import drive, raw_request
from tests.api.helpers import metric
from tests.support.examples import example_requests
from tests.support.server import eventually, running_server

MIB = 2**20
PLAIN_ROUTE_GOAL = 0.7
rng = random.Random(0)


def post(path, **body):
    return raw_request("POST", path, json.dumps(body).encode())


def life_test(measure="median", generated=False):
    """A different one each time, so that no cache can help."""
    distribution = {"family": "weibull", "parameters": {"shape": rng.uniform(1, 3)}}
    if generated:
        distribution["generators"], distribution["parameters"]["muth_a"] = ["odd_muth"], 0.5
    return {
        "distribution": distribution,
        "measure": measure,
        "specified_life": 1000,
        "test_time": rng.uniform(300, 900),
    }


def plan(path="/v1/plans/single", **kind):
    return post(path, life_test=life_test(**kind), consumer={"risk": 0.1}, acceptance_number=rng.randrange(5))


def two_risk_plan(path="/v1/plans/single"):
    return post(path, life_test=life_test(), consumer={"risk": 0.1}, producer={"risk": 0.05, "life_ratio": 2})


def decision():
    single = {"kind": "single", "sample_size": 40, "acceptance_number": 3}
    return post("/v1/decisions", plan=single, life_test=life_test(), results=[{"failures": rng.randrange(6)}])


def failures(count):
    return {"failures": [round(1 + rng.weibullvariate(1000, 1.7), 4) for _ in range(count)]}


def fit():
    return post("/v1/fits", data=failures(50), model={"family": "weibull"})


def new_table():
    query = f"family=weibull&parameter=shape:{rng.uniform(1, 3)}&measure=median&consumer_risk=0.1&time_ratio=0.5"
    return raw_request("GET", f"/v1/tables/single?{query}")


def report(text, holds):
    print(f"{'ok  ' if holds else 'MISS'} {text}", flush=True)
    return holds


def family_of(server):
    parent = psutil.Process(server.process.pid)
    return [parent, *parent.children(recursive=True)]


def start():
    """From the command to the first 200 of /health, and the memory of each process at that moment."""
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        with running_server() as server:
            seconds.append(time.perf_counter() - began)
            memory = [(process.ppid(), process.memory_full_info()) for process in family_of(server)]
    for index, (parent, info) in enumerate(memory):
        role = "server" if index == 0 else "helper" if parent == server.process.pid else "worker"
        print(f"     {role}: {info.rss / MIB:.0f} MiB resident, {info.uss / MIB:.0f} MiB of it unshared")
    print(f"     in all: {sum(info.pss for _, info in memory) / MIB:.0f} MiB, counting shared pages once")
    return report(f"healthy in {median(seconds):.2f} s (median of 5; target 2 s)", median(seconds) < 2)


def cost(server, requests):
    """Seconds per request: on the clock, and of the server's CPU."""
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    outcome = drive(server.url, requests)
    assert outcome.statuses == {200: len(requests)}, outcome.statuses
    return outcome.seconds / len(requests), (sum(process.cpu_times()[:2]) - before) / len(requests)


def throughput():
    """Requests per second against plain FastAPI: medians of 9 interleaved rounds of 2,000, on 8 connections."""
    with running_server() as server, server.client() as client, tempfile.NamedTemporaryFile() as table:
        table_url = client.get("/v1/tables").json()["tables"][0]["url"]
        table.write(client.get(table_url).raise_for_status().content)
        table.flush()
        contests = {
            "plan, given c": (plan, lambda: plan("/empty"), 0.34),
            "plan, two risks": (two_risk_plan, lambda: two_risk_plan("/empty"), 0.31),
            "plan, given c, for the mean": (lambda: plan(measure="mean"), lambda: plan("/empty"), 0.21),
            "plan, given c, OMW": (lambda: plan(generated=True), lambda: plan("/empty"), 0.18),
            f"cached table of {table.tell():,} bytes": (
                lambda: raw_request("GET", table_url),
                lambda: raw_request("GET", "/table"),
                0.68,
            ),
        }
        with running_server(command=[sys.executable, "-m", "benchmarks.plain_service", table.name]) as plain:
            results = [contest(name, server, plain, *terms) for name, terms in contests.items()]
    return all(results)


def contest(name, server, plain, our_request, plain_request, floor):
    rounds = [
        (*cost(server, [our_request() for _ in range(2000)]), *cost(plain, [plain_request() for _ in range(2000)]))
        for _ in range(9)
    ]
    ours, our_cpu, theirs, their_cpu = map(median, zip(*rounds, strict=True))
    ratio = median(their / our for our, _, their, _ in rounds)
    return report(
        f"{name}: {1 / ours:,.0f}/s against {1 / theirs:,.0f}/s, ratio {ratio:.2f} "
        f"(floor {floor}, goal {PLAIN_ROUTE_GOAL}); "
        f"CPU {our_cpu * 1e6:.0f} µs against {their_cpu * 1e6:.0f} µs, ratio {their_cpu / our_cpu:.2f}",
        ratio >= floor,
    )


def saturate(url, request, connections, finished):
    return drive(url, takewhile(lambda _: not finished.is_set(), [request] * 1_000_000), connections).statuses


def latency():
    """Plans and decisions, one at a time, while long requests, then short ones, fill the pool and its queue."""
    loads = {"comparisons of 20,000 units": post("/v1/fits/compare", data=failures(20_000)), "small fits": fit()}
    return all([latency_beside(*load) for load in loads.items()])  # noqa: C419


def latency_beside(load, heavy):
    with (
        running_server() as server,
        server.client() as client,
        multiprocessing.Manager() as manager,
        ProcessPoolExecutor(1) as other_caller,
    ):
        workers, finished = int(metric(client, "lotproof_pool_workers", pool="heavy")), manager.Event()
        answered = other_caller.submit(saturate, server.url, heavy, workers + 30, finished)
        try:
            eventually(lambda: metric(client, "lotproof_pool_requests", pool="heavy") > workers)
            outcomes, in_pool = {}, []
            for name, make in {"plan": two_risk_plan, "decision": decision}.items():
                outcomes[name] = drive(server.url, [make() for _ in range(2000)], connections=1, pause=0.005)
                in_pool.append(metric(client, "lotproof_pool_requests", pool="heavy"))
        finally:
            finished.set()
        print(f"     {workers} workers; {load} answered, by status: {dict(answered.result())}")
    assert min(in_pool) > workers, "the pool was not saturated"
    results = []
    for name, outcome in outcomes.items():
        assert set(outcome.statuses) == {200}, outcome.statuses
        cuts = [1000 * cut for cut in quantiles(outcome.latencies, n=100)]
        text = f"median {cuts[49]:.1f} ms, p99 {cuts[98]:.1f} ms, worst {1000 * max(outcome.latencies):.0f} ms"
        results.append(report(f"{name} beside {load}: {text} (target p99 50 ms)", cuts[98] < 50))
    return all(results)


def operations():
    """The example of every operation in the document: 5 times alone, then 24 times on 8 connections."""
    results = []
    with running_server() as server, server.client() as client:
        for method, target, body in example_requests(client.get("/openapi.json").json()):
            request = raw_request(method, target, body)
            alone, together = drive(server.url, [request] * 5, connections=1), drive(server.url, [request] * 24)
            statuses = alone.statuses + together.statuses
            text = f"{1000 * median(alone.latencies):.1f} ms alone, {24 / together.seconds:,.0f}/s, {dict(statuses)}"
            holds = set(statuses) == {200} and max(alone.latencies) < 5
            results.append(report(f"{method} {target.partition('?')[0]}: {text}", holds))
    return all(results)


def mixed_requests(examples):
    """Mostly plans and decisions, with fits, new tables, refusals, unknown paths and every operation's example."""
    makers = {
        plan: 30,
        two_risk_plan: 15,
        decision: 35,
        fit: 6,
        new_table: 6,
        lambda: post("/v1/decisions", **{f"unknown{rng.random()}": 1}): 4,
        lambda: raw_request("GET", f"/unknown/{rng.random()}"): 3.5,
        lambda: next(examples): 0.5,
    }
    while True:
        yield rng.choices(list(makers), list(makers.values()))[0]()


def own_memory(process):
    """MiB of heap and stack. Pages of libraries are left out: their share moves with what else the machine runs."""
    return int(re.search(r"Pss_Anon: +(\d+)", Path(f"/proc/{process.pid}/smaps_rollup").read_text())[1]) / 1024


def memory():
    """All processes together, over 100,000 mixed requests after a warm-up that also fills a small table cache."""
    with running_server(table_cache_bytes=MIB) as server, server.client() as client:
        examples = [raw_request(*example) for example in example_requests(client.get("/openapi.json").json())]
        drive(server.url, examples * 6)
        requests, sizes = mixed_requests(cycle(examples)), []
        for _ in range(12):
            outcome = drive(server.url, islice(requests, 10_000))
            assert set(outcome.statuses) == {200, 404, 422}, outcome.statuses
            sizes.append([own_memory(process) for process in family_of(server)])
    print("     server, MiB after each 10,000:", " ".join(f"{each[0]:.1f}" for each in sizes[1:]))
    sizes = [sum(each) for each in sizes[1:]]
    print("     all processes:", " ".join(f"{size:.1f}" for size in sizes))
    growth = median(sizes[-3:]) - median(sizes[:3])
    return report(f"memory grew by {growth:.1f} MiB (flat: within 5%)", growth < 0.05 * sizes[0])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, throughput, latency, operations, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    results = [parts[name]() for name in parser.parse_args().parts]
    sys.exit(not all(results))
