"""The risks of tests to failure, from the service's own verdicts on simulated lots, and their speed.

Usage: python benchmarks/tests_to_failure.py [exact | withdrawals | peeking | dates | wrong | speed ...]
"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
from scipy import stats

from lotproof.api.routes.plans.demonstration import design_demonstration_plan
from lotproof.api.routes.rate import bound_failure_rate
from lotproof.api.schemas.demonstration import DemonstrationRequest
from lotproof.api.schemas.rate import RateRequest
from lotproof.api.settings import Settings, active_settings
from lotproof.arrays import Array
from lotproof.plans.decisions import decide
from lotproof.plans.design.to_failure import Stop, design_to_failure
from lotproof.plans.kinds.shared.conditional import Family
from lotproof.plans.kinds.to_failure import ToFailurePlan
from lotproof.plans.results import Evidence, Result
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import NO_UNIT

LOTS = 10_000
Quantiles = Callable[[Array], Array]
# From a lot's lives to the times at which its units would be withdrawn.
Withdrawals = Callable[[Array, np.random.Generator], Array]


# It takes most of a verdict's time, and only adds a warning.
without_family_check = patch("lotproof.plans.kinds.to_failure.family_warnings", lambda *arguments: [])


def plan_of(family: Family, units: int, failures: int, percent: float = 10, size: int | None = None) -> ToFailurePlan:
    return ToFailurePlan(family, percent, 1.0, 0.9, units, failures, size)


def weibull(shape: float) -> Quantiles:
    return lambda p: (-np.log1p(-p)) ** (1 / shape)


def lognormal(sigma: float) -> Quantiles:
    return lambda p: np.exp(sigma * stats.norm.ppf(p))


def weak_eighth(p: Array) -> Array:
    """An eighth of the units last a fifth as long as the rest, and both are Weibull of shape 3."""
    times = np.geomspace(1e-3, 3, 4000)
    return np.asarray(np.interp(p, 1 - 0.125 * np.exp(-((5 * times) ** 3)) - 0.875 * np.exp(-(times**3)), times))


def run(lives: Array, leaving: Array, failures: int, end: float) -> Result:
    """The events of one test or group, as a laboratory would report them."""
    failed: list[float] = []
    left: list[float] = []
    for life, leaves in sorted(zip(lives.tolist(), leaving.tolist(), strict=True), key=min):
        if len(failed) == failures or min(life, leaves) > end:
            break
        (failed if life <= leaves else left).append(min(life, leaves))
    return Result(failure_times=failed, withdrawal_times=left)


def report(
    name: str, plan: ToFailurePlan, law: Quantiles, ratio: float = 1, lots: int = LOTS, leave: Withdrawals | None = None
) -> None:
    rng, layout = np.random.default_rng(list(name.encode())), plan.result_layout()
    end = layout.max_test_time
    lives = ratio * law(rng.random((lots, layout.groups, layout.size))) / law(np.array(plan.percent / 100))
    accepted = unwarned = undecided = warned = 0
    for lot in lives:
        leaving = leave(lot, rng) if leave else np.full_like(lot, np.inf)
        results = [run(*group, layout.failures, end) for group in zip(lot, leaving, strict=True)]
        finding = plan.decide(Evidence(results, layout.tallies(results, end, None), None, plan.max_test_time))
        is_warned = any(warning.code == "model_contradicted" for warning in finding.warnings)
        assert finding.verdict != "continue"
        accepted += finding.verdict == "accept"
        unwarned += finding.verdict == "accept" and not is_warned
        undecided += finding.verdict == "inconclusive"
        warned += is_warned
    stated = float(plan.acceptance(float(ratio)))
    print(
        f"{name:<58} {lots:>6} lots: accepted {accepted / lots:6.2%} (stated {stated:.2%}), without a warning "
        f"{unwarned / lots:6.2%}, inconclusive {undecided / lots:6.2%}, family contradicted {warned / lots:6.2%}",
        flush=True,
    )


def exact() -> None:
    report("Weibull 0.7, B10, 17 of 17", plan_of("weibull", 17, 17), weibull(0.7))
    report("Weibull 2.44, B10, 13 of 26", plan_of("weibull", 26, 13), weibull(2.44))
    report("Weibull 8, median, 3 of 5", plan_of("weibull", 5, 3, 50), weibull(8))
    report("lognormal 0.2, B10, 14 of 14", plan_of("lognormal", 14, 14), lognormal(0.2))
    report("lognormal 1.5, B1, 4 of 40", plan_of("lognormal", 40, 4, 1), lognormal(1.5))
    report("sudden death 1, B10, 8 × 4", plan_of("weibull", 32, 8, size=4), weibull(1))
    report("sudden death 4, B10, 4 × 10", plan_of("weibull", 40, 4, size=10), weibull(4))
    good = replace(plan_of("weibull", 26, 13), planning=2.44)
    report("Weibull 2.44, B10, 13 of 26, 2.5 times the life", good, weibull(2.44), 2.5)


@without_family_check
def withdrawals() -> None:
    def at_random(lot: Array, rng: np.random.Generator) -> Array:
        return rng.exponential(12.0, lot.shape)

    def ailing(lot: Array, rng: np.random.Generator) -> Array:
        return np.where(rng.random(lot.shape) < 0.15, 0.9 * lot, np.inf)

    report("17 of 17, withdrawn at random", plan_of("weibull", 17, 17), weibull(2.44), leave=at_random)
    report("13 of 26, 15% withdrawn just before failing", plan_of("weibull", 26, 13), weibull(2.44), leave=ailing)
    report("8 × 4, withdrawn at random", plan_of("weibull", 32, 8, size=4), weibull(2.44), leave=at_random)
    report("lognormal 4 of 10, withdrawn at random", plan_of("lognormal", 10, 4), lognormal(0.5), leave=at_random)


@without_family_check
def peeking() -> None:
    """The laboratory withdraws all that are left at the first failure after which that would pass the lot."""
    lots, law = 2000, weibull(2.44)
    for units, failures in (17, 17), (26, 13):
        plan, rng = plan_of("weibull", units, failures), np.random.default_rng(units)
        layout, accepted = plan.result_layout(), 0
        for lot in np.sort(law(rng.random((lots, units))) / law(np.array(0.1))).tolist():
            stops = (
                [Result(failure_times=lot[:seen], withdrawal_times=[lot[seen - 1]] * (units - seen))]
                for seen in range(3, failures + 1)
            )
            findings = (plan.decide(Evidence(stop, layout.tallies(stop, None, None), None, None)) for stop in stops)
            accepted += any(finding.verdict == "accept" for finding in findings)
        print(f"{failures} of {units}, withdrawn once the bound passes: accepted {accepted / lots:.2%} of {lots} lots")


@without_family_check
def dates() -> None:
    # The last three are the sizes at which counting alone takes nearly all of the risk.
    tried = (17, 17, 1.5), (26, 13, 1.0), (26, 13, 1.5), (40, 5, 1.0), (22, 11, 1.0), (38, 19, 1.0), (52, 26, 1.0)
    for units, failures, lives in tried:
        plan = replace(plan_of("weibull", units, failures), max_test_time=lives)
        report(f"{failures} of {units}, ended at {lives} lives", plan, weibull(2.44))


def wrong() -> None:
    lots = 2000
    for percent, units, failures in (10, 17, 17), (10, 26, 13), (50, 11, 6):
        what = f"B{percent}, {failures} of {units}"
        tried = partial(report, lots=lots)
        as_weibull, as_lognormal = (plan_of(family, units, failures, percent) for family in FAMILIES)
        tried(f"Weibull plan, {what}, lognormal lives", as_weibull, lognormal(0.5))
        tried(f"Weibull plan, {what}, an eighth weak", as_weibull, weak_eighth)
        tried(f"lognormal plan, {what}, Weibull lives", as_lognormal, weibull(2.44))


def timed(name: str, work: Callable[[], object], repeats: int = 1) -> None:
    start = time.process_time()
    for _ in range(repeats):
        found = work()
    units = f", {found.design.plan.units} units" if hasattr(found, "design") else ""
    print(f"{name:<48} {1000 * (time.process_time() - start) / repeats:8.1f} ms{units}")


def speed() -> None:
    active_settings.set(Settings())
    ranged = {"reliability": 0.9, "confidence": 0.9, "shape_range": {"lower": 1.5, "upper": 3}, "sample_size": 6}
    timed("demonstration", lambda: design_demonstration_plan(DemonstrationRequest.model_validate(ranged)), 100)
    htol = RateRequest.model_json_schema()["examples"][0]
    timed("rate", lambda: bound_failure_rate(RateRequest.model_validate(htol)), 100)
    rng = np.random.default_rng(0)
    for family in FAMILIES:
        for units, failures in (26, 13), (1000, 1000):
            plan = plan_of(family, units, failures)
            lots = [[Result(failure_times=np.sort(rng.weibull(2, units))[:failures].tolist())] for _ in range(20)]
            timed(f"{family} verdict, {failures} of {units}", lambda p=plan, r=lots: decide(p, None, r.pop()), 20)  # type: ignore[misc]
        terms = replace(plan_of(family, 3, 3), planning=2.44 if family == "weibull" else 0.5)
        for ratio, share in (2.0, 1.0), (2.5, 0.5), (1.4, 1.0), (1.45, 0.5), (1.1, 1.0):
            risks = RiskPoint(0.1), RiskPoint(0.05, None, ratio)
            design = partial(design_to_failure, terms, *risks, Stop(share), None, 10**7, NO_UNIT)
            timed(f"{family} design, ratio {ratio}, share {share}", design)


FAMILIES: tuple[Family, Family] = ("weibull", "lognormal")
PARTS = {part.__name__: part for part in (exact, withdrawals, peeking, dates, wrong, speed)}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
