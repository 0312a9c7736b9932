"""CPU time of the arithmetic in designs and decisions, the least of 5 runs: python -m benchmarks.plans"""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES, POISSON, Hypergeometric
from lotproof.plans.decisions import decide
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.savings import DesignLimits, double_saving, sequential_saving
from lotproof.plans.design.variables import design_variables
from lotproof.plans.kinds.group import design_group
from lotproof.plans.kinds.single import design_single
from lotproof.plans.results import Result
from lotproof.plans.risks import Fraction, RiskPoint

MAX_UNITS = 10_000_000
LIMITS = DesignLimits(MAX_UNITS, 1e10, 10_000)


def points(good, bad):
    return RiskPoint(0.1, Fraction.of(bad)), RiskPoint(0.05, good and Fraction.of(good))


def single(good, bad, **given):
    return partial(design_single, *points(good, bad), MAX_UNITS, **given)


def staged(design, good, bad):
    return lambda: design(Requirement(*points(good, bad)), LIMITS).design.plan


def variables(good, bad, known=None):
    return lambda: design_variables(Requirement(*points(good, bad)), 8.0, 10.0, known, 10_000, MAX_UNITS).plan


def measured(plan, limits=2):
    plan = replace(plan, lower_limit=None) if limits == 1 else plan
    return plan, [Result(measurements=np.random.default_rng(0).normal(9.1, 0.3, plan.units).tolist())]


DESIGNS = {
    "single, c given": single(None, 0.1, acceptance_number=2),
    "single, c given, rare failures": single(None, 5e-6, acceptance_number=2),
    "single, n given": single(None, 0.1, sample_size=1_000_000),
    "single, both risks": single(0.05, 0.15),
    "single, both risks, rare failures": single(4e-6, 1.2e-5),
    "single, both risks, 1% fail": single(0.0097, 0.01),
    "single, both risks, half fail": single(0.4985, 0.5),
    "single, both risks, nearly all fail": single(0.9999, 0.99993),
    "single, both risks, Poisson": single(0.0097, 0.01, counts=POISSON),
    "single, both risks, lot of 1000": single(0.05, 0.15, counts=Hypergeometric(1000), lot_size=1000),
    "single, both risks, lot of ten million": single(0.0097, 0.01, counts=Hypergeometric(10**7), lot_size=10**7),
    "group of 5, per_group": partial(design_group, *points(0.05, 0.2), MAX_UNITS, group_size=5),
    "group of 5, total": partial(design_group, *points(0.0097, 0.01), MAX_UNITS, group_size=5, rule="total"),
    "double": staged(double_saving, 0.05, 0.15),
    "double, close qualities": staged(double_saving, 0.1, 0.13),
    "sequential": staged(sequential_saving, 0.05, 0.15),
    "sequential, close qualities": staged(sequential_saving, 0.1, 0.13),
    "single, nonconformities": single(1.2, 3.0, counts=NONCONFORMITIES),
    "double, nonconformities": staged(partial(double_saving, counts=NONCONFORMITIES), 1.2, 3.0),
    "variables, known deviation": variables(0.01, 0.05, 0.3),
    "variables": variables(0.01, 0.05),
    "variables, close qualities": variables(0.01, 0.0117),
}
DECISIONS = {
    "a running tally": (single(0.01, 0.05)(), [Result(1, inspected=30)]),
    "nonconformities": (DESIGNS["single, nonconformities"](), [Result(11)]),
    "variables, known deviation": measured(DESIGNS["variables, known deviation"]()),
    "variables, one limit": measured(DESIGNS["variables"](), limits=1),
    "variables, two limits": measured(DESIGNS["variables"]()),
    "variables, two limits, 261 units": measured(variables(1e-4, 6e-4)()),
}


def cpu_seconds(work, repeats):
    def once():
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(repeats))


def time_arithmetic(repeats):
    for name, design in DESIGNS.items():
        print(f"{name:40} {design().units:>10,} units {1e3 * cpu_seconds(design, repeats):9.3f} ms")
    for name, (plan, results) in DECISIONS.items():
        seconds = cpu_seconds(partial(decide, plan, None, results), 4 * repeats)
        print(f"{'decision, ' + name:44} {plan.units:>6,} units {1e3 * seconds:9.3f} ms")
    # The search is longest where the fraction is near a simple ratio, and varies from one requirement to the next.
    random = np.random.default_rng(0)
    costs = []
    for bad in random.choice([0.001, 0.01, 0.1, 0.25, 1 / 3, 0.5, 0.75, 0.99], 400).tolist():
        good = bad - random.uniform(2.8, 3.0) * (bad * (1 - bad) / 1e6) ** 0.5
        costs.append(1e3 * cpu_seconds(single(good, bad, counts=BINOMIAL), repeats))
    print(f"400 two-risk designs of about a million units: median {np.median(costs):.3f} ms, most {max(costs):.3f} ms")


if __name__ == "__main__":
    time_arithmetic(5)
