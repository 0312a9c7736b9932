"""How long plans from data take: python -m benchmarks.guarded_speed [requests a row]"""

import sys
import time
from itertools import product

import numpy as np
import psutil

from benchmarks.guarded_plans import print_header, print_row
from tests.support.server import running_server


def main(count=15):
    """Over HTTP, on fresh Weibull pilots, for both risks in a test of half the specified life."""
    weibull, life = {"model": {"family": "weibull"}}, {"measure": "median", "specified_life": 1}
    median, mean = ({"life_test": life | {"measure": each, "test_time": 0.5}} for each in ("median", "mean"))
    requests = {
        "Weibull named": median | weibull,
        "Weibull named, average guard": median | weibull | {"guard": "average"},
        "Weibull named, 40 units at hand": weibull | {"life_test": life, "sample_size": 40},
        "No model named": median,
        "No model named, average guard": median | {"guard": "average"},
        "No model named, 40 units at hand": {"life_test": life, "sample_size": 40},
        "No model named, for the mean": mean,
        "Beta Weibull named, for the mean": mean | {"model": {"family": "weibull", "generators": ["beta"]}},
    }
    generator, risks = (
        np.random.default_rng(0),
        {"consumer": {"risk": 0.1}, "producer": {"risk": 0.05, "life_ratio": 2}},
    )
    print_header("Request", "Units", "Median ms", "Most ms", "Processor ms")
    with running_server() as server, server.client() as client:

        def seconds(body, units):
            """On the clock, and of the processor in the server and its workers."""
            lives, parent = generator.weibull(2, units), psutil.Process(server.process.pid)
            limit, family = np.inf if units == 20 else np.median(lives), [parent, *parent.children(recursive=True)]
            data = {"failures": lives[lives <= limit].tolist(), "suspensions": [limit] * int((lives > limit).sum())}
            before, began = sum(sum(each.cpu_times()[:2]) for each in family), time.perf_counter()
            client.post("/v1/plans/from-data", json={"data": data} | risks | body).raise_for_status()
            return time.perf_counter() - began, sum(sum(each.cpu_times()[:2]) for each in family) - before

        for (name, body), units in product(requests.items(), (20, 100)):
            clock, processor = 1000 * np.transpose([seconds(body, units) for _ in range(int(count))])
            figures = (f"{each:,.0f}" for each in (np.median(clock), clock.max(), processor.mean()))
            print_row(name, "20, complete" if units == 20 else "100, half censored", *figures)


if __name__ == "__main__":
    main(*sys.argv[1:])
