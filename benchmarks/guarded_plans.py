"""How often plans from data hold their true risks, and how large they are, over simulated data sets.

python -m benchmarks.guarded_plans [named|unnamed|other|larger|sparse|mean|skewed] [data sets a setting]

The requirements are at confidence 0.9. "Median" has a consumer's risk of 10% at the median life, and a producer's risk
of 5% at twice that; "Mean" has the same at the mean life. "B10" has a consumer's risk of 10% at B10 life, with no
failures allowed. True risks come from the distribution that made the data.
"""

import sys
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.censoring import stopped
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample
from lotproof.errors import LotproofError, NoPlan
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.models.composed import Model
from lotproof.plans.design.savings import DesignLimits
from lotproof.plans.guarded.average import AverageGuard
from lotproof.plans.guarded.designs import Designs, other_times
from lotproof.plans.guarded.from_data import choose, guard_for
from lotproof.plans.guarded.pilot import OneSample
from lotproof.plans.guarded.request import KnownLots, PlanRequest
from lotproof.plans.guarded.search import TimedPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import RiskPoint, holds
from lotproof.titles import title

LIMITS = DesignLimits(10_000_000, 1e10, 10_000)
CONSUMER = RiskPoint(0.1, None, 1.0)
ONE_RISK = PlanRequest(CONSUMER, RiskPoint(0.05), LIMITS)
TWO_RISKS = PlanRequest(CONSUMER, RiskPoint(0.05, None, 2.0), LIMITS)
# The life test under any distribution, and the request.
REQUIREMENTS = {
    "Median": (partial(LifeTest, measure="median"), TWO_RISKS),
    "B10": (partial(LifeTest, measure="percentile", percent=10), ONE_RISK),
    "Mean": (partial(LifeTest, measure="mean"), TWO_RISKS),
}
TEST_TIMES = (0.5, 1.0, 2.0)
ONE_SHAPE = {"weibull": {"shape": 2.0}, "lognormal": {"sigma": 0.5}}
OTHER_TRUTHS = {"loglogistic": {"shape": 3.0}, "inverse_weibull": {"shape": 2.5}, "gamma": {"shape": 3.0}}
TWO_SHAPES = {"weibull+exponentiated": {"shape": 2.0, "power": 0.6}, "weibull+mit": {"shape": 2, "mit_alpha": 3}}


def inspected(truth, lives):
    """Four times, evenly spaced up to the true B80 life."""
    edges = np.append(np.linspace(0, truth.quantile(0.8), 5), np.inf)
    return LifeData.from_bounds(edges[:-1], edges[1:], np.histogram(lives, edges)[0].astype(float))


def entered_late(truth, lives):
    """Units that had lasted to ages of up to the true median, followed until they fail."""
    missed = np.linspace(0, 0.5, lives.size)
    seen = truth.quantile(missed + (1 - missed) * truth.cdf(lives))
    return LifeData.from_bounds(seen, seen, np.ones(lives.size), truth.quantile(missed))


# What a pilot records of its units' lives.
RECORDS = {
    "complete": lambda truth, lives: stopped(lives, np.inf),
    "half censored": lambda truth, lives: stopped(lives, truth.quantile(0.5)),
    "95% censored": lambda truth, lives: stopped(lives, truth.quantile(0.05)),
    "inspected": inspected,
    "late entry": entered_late,
}


class Study(NamedTuple):
    truths: dict
    # The units of each pilot, and what it records.
    pilots: list
    count: int
    # Whether the true model is named. If not, one is recommended.
    is_named: bool
    requirements: tuple = ("Median", "B10")


PILOTS = list(product((20, 100), ("complete", "half censored")))
STUDIES = {
    "named": Study(ONE_SHAPE, PILOTS, 1000, is_named=True),
    "unnamed": Study(ONE_SHAPE, PILOTS, 300, is_named=False),
    "other": Study(OTHER_TRUTHS, PILOTS[::3], 100, is_named=False),
    "larger": Study(TWO_SHAPES, PILOTS[::3], 100, is_named=True),
    "sparse": Study(ONE_SHAPE, [(100, "95% censored"), (40, "inspected"), (30, "late entry")], 500, is_named=True),
    "mean": Study(ONE_SHAPE, PILOTS[::3], 500, is_named=True, requirements=("Mean",)),
    "skewed": Study({"lognormal": {"sigma": 1.0}}, PILOTS[::3], 100, is_named=False, requirements=("Mean",)),
}
COLUMNS = ["Life", "Test time", "Nominal holds", "Given", "Guarded holds", "Advised holds", "Usable", "Known n"]
COLUMNS += ["Guarded n", "Advised n", "Average given", "Average's mean risks", "Average n"]
AVERAGES = ["Average guard: consumer's risk", "Producer's"]


def attempt(solve, *arguments):
    with suppress(LotproofError):
        return solve(*arguments)
    return None


def outcomes(guard, true_lots, times=TEST_TIMES, with_average=True):
    """For each test time, what the route would give for one data set. The times share its fits and bounds."""
    request, offered = guard.request, {each: [each, *other_times(guard, each)] for each in times}
    guard = replace(guard, times=sorted({other for others in offered.values() for other in others}))
    guarded = cache(partial(attempt, guard.least_plan))
    average = AverageGuard(request, guard.chosen, guard.rivals)

    def result(plan, test_time):
        lots = true_lots(test_time)
        return plan and (plan.units, lots.consumer_risk(plan), lots.producer_risk(plan))

    def is_usable(test_time):
        plan, known = guarded(test_time), attempt(request.least_plan, true_lots(test_time))
        return bool(plan and known) and plan.units <= 5 * known.units

    def advised(test_time):
        found = {each: TimedPlan(guarded(each), each) for each in offered[test_time] if guarded(each)}
        own = found.pop(test_time, NoPlan(""))
        chosen = Designs(guard, NoPlan(""), own, list(found.values()), test_time).recommended
        return chosen and result(*chosen)

    for each in times:
        yield {
            "nominal": result(attempt(request.least_plan, guard.nominal_lots(each)), each),
            "guarded": result(guarded(each), each),
            "average": result(with_average and guard.chosen.weighted and attempt(average.least_plan, each), each),
            "advised": advised(each),
            "usable": any(map(is_usable, offered[each])),
        }


def summary(results, count, request, known_units):
    """Shares of data sets are of all `count`, including those that the route refuses."""
    row = {"usable": sum(result["usable"] for result in results) / count, "known_units": known_units}
    for kind in ("nominal", "guarded", "advised", "average"):
        given = np.array([result[kind] for result in results if result[kind]] or [[np.nan] * 3])
        held = [holds(bad, request.consumer.risk) and holds(good, request.producer.risk) for _, bad, good in given]
        row[kind] = {
            "given": np.isfinite(given[:, 0]).sum() / count,
            "holds": np.mean(held) if np.isfinite(given).all() else np.nan,
            "misled": (len(held) - sum(held)) / count if np.isfinite(given).all() else 0.0,
            "units": np.median(given[:, 0]),
            "risks": given[:, 1:].mean(axis=0),
        }
    return row


def lots_under(life_test, request):
    return cache(lambda test_time: KnownLots(*map(life_test.lasting(test_time).fraction, request.life_ratios)))


def measure(truth, model, units, record, count, seed=0, requirements=("Median", "B10"), times=TEST_TIMES):
    """A summary for each requirement and test time. Without a model, one is recommended."""
    results = defaultdict(list)
    true_lots = {name: lots_under(terms(truth), request) for name, (terms, request) in REQUIREMENTS.items()}
    for lives in sample(truth, np.random.default_rng(seed), (count, units)):
        # A named model gives the plans that it gives as the only candidate, without the fits that merely check it.
        if choice := attempt(choose, OneSample(RECORDS[record](truth, lives)), None, [model] if model else ()):
            for name in requirements:
                guard = guard_for(choice, *REQUIREMENTS[name])
                # The route refuses a fit that has no such life.
                if attempt(guard.nominal_lots, 1.0) is None:
                    continue
                found = outcomes(guard, true_lots[name], times)
                for test_time, result in zip(times, found, strict=True):
                    results[name, test_time].append(result)
    return {
        (name, test_time): summary(found, count, request, request.least_plan(true_lots[name](test_time)).units)
        for (name, test_time), found in results.items()
        for request in [REQUIREMENTS[name][1]]
    }


def cells(row):
    nominal, guarded, advised, average = (row[kind] for kind in ("nominal", "guarded", "advised", "average"))
    shares = nominal["holds"], guarded["given"], guarded["holds"], advised["holds"], row["usable"]
    risks = ", ".join(f"{risk:.1%}" for risk in average["risks"] if risk > 0)
    found = [f"{share:.1%}" for share in shares]
    found += [f"{units:,.0f}" for units in (row["known_units"], guarded["units"], advised["units"])]
    found += [f"{average['given']:.1%}", risks, f"{average['units']:,.0f}"]
    return ["" if "nan" in cell else cell for cell in found]


def worst_cells(rows):
    """The worst of a pilot's settings. "Misled" is the share of all data sets given a plan that does not hold."""

    def figures(kind, name):
        return [row[kind][name] for row in rows]

    shares = max(figures("guarded", "misled")), *(np.nanmin(figures(kind, "holds")) for kind in ("guarded", "advised"))
    risks = np.nanmax([row["average"]["risks"] for row in rows if row["average"]["given"] >= 0.1] or [[np.nan] * 2], 0)
    return [f"{share:.1%}" for share in (*shares, min(row["usable"] for row in rows), *risks)]


def print_row(*values):
    print(f"| {' | '.join(map(str, values))} |", flush=True)


def print_header(*names):
    print_row(*names)
    print("|---" * len(names) + "|")


def main(study="named", count=None):
    truths, pilots, default_count, is_named, requirements = STUDIES[study]
    print_header("Truth", "Units", "Data", *COLUMNS)
    worst = []
    for seed, (name, (units, record)) in enumerate(product(truths, pilots)):
        model = Model.named(name)
        truth = Distribution.checked(model.composition, truths[name])
        rows = measure(
            truth, model if is_named else None, units, record, int(count or default_count), seed, requirements
        )
        for (life, test_time), row in rows.items():
            print_row(title(name), units, record, life, f"{test_time:g}", *cells(row))
        worst.append([title(name), units, record, *worst_cells(rows.values())])
    print("\nThe worst setting of each. The average guard's are of those in which a tenth or more get a plan.\n")
    print_header("Truth", "Units", "Data", "Misled", "Guarded holds", "Advised holds", "Usable", *AVERAGES)
    for row in worst:
        print_row(*row)
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main(*sys.argv[1:])
