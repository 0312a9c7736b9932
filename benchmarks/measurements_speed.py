"""Processor time for measurements, from JSON to JSON: python -m benchmarks.measurements_speed [PEER_PYTHON]

PEER_PYTHON is an interpreter that has capstat-core, whose functions are then timed beside ours. It exits with 1 if a
goal is missed.
"""

import json
import subprocess
import sys
import time

import numpy as np

from lotproof.api.execution.worker_process import prepare
from lotproof.api.routes import measurements as routes
from lotproof.api.routes.plans.decisions import decide_lot
from lotproof.api.settings import Settings
from lotproof.api.transport.routing import answer
from lotproof.measurements.capability import assess_capability
from lotproof.measurements.control.design import Choices, chart_from_measurements
from lotproof.measurements.data import Measurements
from lotproof.measurements.limits import SpecificationLimits
from lotproof.measurements.study import Study

PEER = """
import timeit, time, numpy as np, capstat_core as peer
groups = np.random.default_rng(0).normal(10, 1, (25, 5))
calls = {"capability": lambda: peer.capability(groups, lsl=5, usl=15), "Xbar-R": lambda: peer.xbar_r_chart(groups)}
for name, call in calls.items():
    print(f"capstat, {name}: {min(timeit.repeat(call, timer=time.process_time, number=20, repeat=5)) * 50:.2f} ms")
"""


def milliseconds(call):
    """The least of several runs, after the first."""
    call()
    times = []
    while len(times) < 3 or (sum(times) < 0.2 and len(times) < 500):
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return 1e3 * min(times)


def route(endpoint, body):
    content = json.dumps(body).encode()
    return lambda: answer(endpoint, endpoint.__annotations__["body"], content)


def rows():
    """Names, calls and goals in milliseconds."""
    values = np.random.default_rng(0).normal(10, 1, 1_000_000)
    few, limits = values[:125].tolist(), {"lower_limit": 5, "upper_limit": 15, "required_index": 1.33}
    subgroups = [{"measurements": few[at : at + 5]} for at in range(0, 125, 5)]
    capability, set_limits = routes.assess_process_capability, routes.set_control_limits
    plan = {"kind": "variables", "sample_size": 55, "critical_distance": 1.95, "upper_limit": 15}
    yield (
        "a decision on 55 measurements",
        route(decide_lot, {"plan": plan, "results": [{"measurements": few[:55]}]}),
        None,
    )
    plan = {"kind": "single", "sample_size": 50, "acceptance_number": 1}
    yield "a decision on a count", route(decide_lot, {"plan": plan, "results": [{"failures": 1}]}), None
    state = {"count": 14, "recent": [{"value": value, "size": 1} for value in few[:14]]}
    for rules in ([1], list(range(1, 9))):
        chart = {"kind": "i_mr", "mean": 10, "standard_deviation": 1, "size": 1, "width": 3, "rules": rules}
        body = {"chart": chart, "state": state, "measurements": [10.5]}
        yield f"one point, {len(rules)} of the rules", route(routes.check_control_points, body), None
    yield "normal capability, 125 values", route(capability, {"subgroups": subgroups, **limits}), 10
    yield "normal capability, a million", route(capability, {"measurements": values.round(6).tolist(), **limits}), 1000
    for family in ("weibull", "gamma"):
        yield f"{family} capability, 125", route(capability, {"measurements": few, "family": family, **limits}), None
    yield "normal 95/95 interval, 125", route(routes.compute_tolerance_interval, {"measurements": few}), None
    yield "Xbar-R limits", route(set_limits, {"kind": "xbar_r", "subgroups": subgroups}), None
    for chart in ({"kind": "ewma"}, {"kind": "ewma", "smoothing": 0.05}, {"kind": "cusum"}):
        for n in (125, 20):
            body = {**chart, "measurements": few[:n], "guarded": True}
            yield f"guarded {' '.join(map(str, chart.values()))}, {n} values", route(set_limits, body), 2000
    data, both = (lambda: Measurements(values[:125], np.full(25, 5))), SpecificationLimits(5, 15)
    yield "in process, capability", lambda: assess_capability(Study(data(), both, None), 0.95), None
    yield "in process, Xbar-R", lambda: chart_from_measurements(Choices("xbar_r", 3), data()), None


if __name__ == "__main__":
    prepare(Settings(), [0, 0])
    missed = False
    for name, call, goal in rows():
        taken = milliseconds(call)
        missed |= bool(goal and taken > goal)
        print(f"{name}: {taken:.2f} ms" + (f" (goal {goal:,})" if goal else ""))
    if len(sys.argv) > 1:
        subprocess.run([sys.argv[1], "-c", PEER], check=True)
    sys.exit(missed)
