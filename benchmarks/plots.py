"""The time to answer each plot and the test sheet, from the request's bytes to the answer's, in one process.

    python -m benchmarks.plots [--units 20 10000 1000000] [--repeats 5]

Figures are the least CPU time of the repeats. A worker's first plot also pays for loading Matplotlib, shown first.
"""

import argparse
import json
import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from lotproof.api.execution.worker_process import prepare
from lotproof.api.routes import all_routers
from lotproof.api.settings import Settings
from lotproof.api.transport.routing import answer
from tests.reports.cases import PLANS, RISKS, in_use, plot_requests

ENDPOINTS = {route.path: route.endpoint for router in all_routers() for route in router.routes}


def milliseconds(path, body, repeats):
    endpoint, content, times = ENDPOINTS[path], json.dumps(body).encode(), []
    for _ in range(repeats):
        start = time.process_time()
        answer(endpoint, endpoint.__annotations__["body"], content)
        times.append(time.process_time() - start)
    return f"{1000 * min(times):6.0f} ms"


def censored_sample(units):
    lives = 1000 * np.random.default_rng(0).weibull(1.8, units)
    return {"failures": lives[lives < 1200].tolist(), "suspensions": [1200] * int((lives >= 1200).sum())}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, nargs="+", default=[20, 10_000, 1_000_000])
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    prepare(Settings(), [0, 0])
    print(f"{'first plot':40}", milliseconds("/v1/plots/oc", plot_requests()["oc"], 1))
    for kind in PLANS:
        print(f"{'sheet, ' + kind:40}", milliseconds("/v1/sheets", in_use(kind) | RISKS, options.repeats))
    print(f"{'':40} {'SVG':>9} {'PNG':>9}")
    for name, body in plot_requests().items():
        sized = {f"{name}, {n:,} units": {"data": censored_sample(n)} for n in options.units if "data" in body}
        for label, case in (sized or {name: body}).items():
            times = (milliseconds(f"/v1/plots/{name}", case | {"format": f}, options.repeats) for f in ("svg", "png"))
            print(f"{label:40}", *times)


if __name__ == "__main__":
    main()
