"""Simulations of the analyses of field data: python -m benchmarks.field_data [counts] [bounds] [warnings]

counts: how often the test against counts rejects. bounds: how often 90% intervals hold the truth. warnings: how often
the comparison suspects a threshold or a limited failing fraction.
"""

import argparse

import numpy as np
from scipy import optimize

from benchmarks.censoring import stopped
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample
from lotproof.errors import NoEstimate
from lotproof.fitting.checks.support import suspected_generators
from lotproof.fitting.comparison import STANDARD, compare
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.intervals.system import system_lives
from lotproof.fitting.models.composed import Model

WEIBULL = Model.named("weibull")


def law(name, **parameters):
    return Distribution.checked(Model.named(name).composition, parameters)


def inspected(lives, schedules, entries=None):
    """Each unit has a row of inspection ages."""
    ages = np.column_stack([np.zeros(lives.size), np.broadcast_to(schedules, (lives.size, schedules.shape[-1]))])
    ages, rows = np.column_stack([ages, np.full(lives.size, np.inf)]), np.arange(lives.size)
    passed = (ages < lives[:, None]).sum(axis=1)
    return LifeData.from_bounds(ages[rows, passed - 1], ages[rows, passed], np.ones(lives.size), entries)


def entered_late(lives, rng):
    entries = rng.uniform(0, 1.5, lives.size)
    lives, entries = lives[lives > entries], entries[lives > entries]
    failed = lives <= entries + 0.7
    return LifeData.from_bounds(
        np.minimum(lives, entries + 0.7), np.where(failed, lives, np.inf), np.ones(lives.size), entries
    )


SCHEDULES = [
    ("6 shared inspections", 60, lambda lives, rng: inspected(lives, np.arange(1, 7) / 4)),
    ("6 shared inspections", 300, lambda lives, rng: inspected(lives, np.arange(1, 7) / 4)),
    ("8 shared, 11% failing", 1000, lambda lives, rng: inspected(lives, np.arange(1, 9) * 0.03)),
    ("40 shared inspections", 200, lambda lives, rng: inspected(lives, np.arange(1, 41) / 15)),
    ("Each unit its own 5", 200, lambda lives, rng: inspected(lives, rng.uniform(0.1, 0.5, (lives.size, 5)).cumsum(1))),
    ("Each unit once, at 8 ages", 1000, lambda lives, rng: inspected(lives, rng.integers(1, 9, (lives.size, 1)) / 5)),
    ("Exact times, late entry", 300, entered_late),
]


def counts(data_sets):
    print(
        "| Data | Units | With a test | p ≤ 0.1 | p ≤ 0.01 | p ≤ 0.1 for lognormal lives |\n|---|---|---|---|---|---|"
    )
    for setting, (name, units, observe) in enumerate(SCHEDULES):
        rng, found = np.random.default_rng([2, setting]), []
        for truth, size in ((law("weibull", shape=1.5), data_sets), (law("lognormal", sigma=0.9), data_sets // 4)):
            tests = [
                Fitter(observe(lives, rng)).fit(WEIBULL).counts_test for lives in sample(truth, rng, (size, units))
            ]
            found.append(np.array([test.p_value for test in tests if test]))
        right, wrong = found
        shares = (right.size / data_sets, np.mean(right <= 0.1), np.mean(right <= 0.01), np.mean(wrong <= 0.1))
        print(f"| {name} | {units} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


def _coverage(intervals, truth):
    """Among the intervals whose bounds were both found: the share with each bound on the right side."""
    lower, upper = np.array([(each.lower.value, each.upper.value) for each in intervals]).T
    known = ~np.isnan(lower) & ~np.isnan(upper)
    return f"{known.mean():.0%} | {np.mean(lower[known] <= truth):.1%} | {np.mean(upper[known] >= truth):.1%}"


def bounds(data_sets):
    print("| Lives | Units | Regular fits | Quantity | Both found | Lower holds | Upper holds |\n" + "|---" * 7 + "|")
    for setting, (truth, units, end, fraction) in enumerate(
        [
            (law("weibull+threshold", shape=2, threshold=2), 30, np.inf, 0.1),
            (law("weibull+threshold", shape=2, threshold=2), 150, np.inf, 0.1),
            (law("lognormal+threshold", sigma=0.6, threshold=1), 50, np.inf, 0.1),
            (law("weibull+limited_failure", shape=1.5, failing_fraction=0.1), 300, 2.5, 0.05),
        ]
    ):
        rng, model = np.random.default_rng([3, setting]), Model(truth.composition)
        fits = [Fitter(stopped(lives, end)).fit(model) for lives in sample(truth, rng, (data_sets, units))]
        found = [
            confidence_intervals(fit, IntervalRequest(0.9, fractions=[fraction])) for fit in fits if fit.is_regular
        ]
        name, start = (
            truth.composition.parameters[-2].name,
            f"| {model.name} | {units} | {len(found) / data_sets:.0%} |",
        )
        print(f"{start} {name} | {_coverage([each.parameters[name] for each in found], truth.parameters[name])} |")
        print(
            f"{start} B{100 * fraction:g} | {_coverage([each.lives[0] for each in found], truth.quantile(fraction))} |",
            flush=True,
        )

    modes = [law("weibull", shape=0.8, scale=4), law("weibull", shape=3)]
    truth = optimize.brentq(lambda time: np.prod([mode.survival(time) for mode in modes]) - 0.9, 1e-9, 9)
    for units in (30, 100):
        rng, found = np.random.default_rng([4, units]), []
        for _ in range(data_sets):
            own = np.array([sample(mode, rng, units) for mode in modes])
            ends = np.minimum(own.min(axis=0), 1.2)
            try:
                fits = [Fitter(stopped(lives, ends)).fit(WEIBULL) for lives in own]
            except NoEstimate:
                continue
            found.append(system_lives(fits, IntervalRequest(0.9, fractions=[0.1]))[0].lives[0])
        print(
            f"| two Weibull modes | {units} | {len(found) / data_sets:.0%} | system B10 | {_coverage(found, truth)} |",
            flush=True,
        )


def warnings(data_sets):
    codes = ("threshold_suspected", "limited_failure_suspected", "limited_failure_possible")
    print(f"| Lives | Units | Stopped at | {' | '.join(codes)} |\n|---|---|---|---|---|---|")
    for setting, (truth, units, end) in enumerate(
        [
            (law("weibull", shape=0.7), 30, np.inf),
            (law("weibull", shape=2), 100, 1.0),
            (law("lognormal", sigma=1), 300, 0.5),
            (law("weibull+threshold", shape=1.2, threshold=1), 100, np.inf),
            (law("weibull+limited_failure", shape=1.5, failing_fraction=0.1), 300, 5.0),
        ]
    ):
        rng, seen = np.random.default_rng([5, setting]), []
        for lives in sample(truth, rng, (data_sets, units)):
            fitter = Fitter(stopped(lives, end))
            warnings = suspected_generators(fitter, compare(fitter, STANDARD).recommended.fit, "aicc", "AICc")
            seen.append(np.isin(codes, [warning.code for warning in warnings]))
        shape = ", ".join(f"{name} {value:g}" for name, value in truth.parameters.items() if name != "scale")
        shares = " | ".join(f"{share:.1%}" for share in np.mean(seen, axis=0))
        print(f"| {truth.composition.name}: {shape} | {units} | {end:g} | {shares} |", flush=True)


if __name__ == "__main__":
    parts = {"counts": (counts, 2000), "bounds": (bounds, 300), "warnings": (warnings, 300)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--data-sets", type=int, help="for each setting, in place of the part's own number")
    arguments = parser.parse_args()
    for part, data_sets in map(parts.__getitem__, arguments.parts):
        part(arguments.data_sets or data_sets)
