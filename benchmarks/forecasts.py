"""Simulations of forecasts and mixtures: python -m benchmarks.forecasts [STUDY ...]

How often 90% bounds hold, and how often warnings fire on data that meet every assumption. A prediction's coverage is
the mean, over the samples, of the true chance that the count falls within that sample's bounds. ± is a standard error.
"""

import argparse
import math
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import optimize, stats

from lotproof.datasets.cohorts.layouts import Choices
from lotproof.errors import AmbiguousFile, NoEstimate
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.intervals.confidence import IntervalRequest
from lotproof.fitting.mixture.bounds import mixture_intervals
from lotproof.fitting.mixture.fit import fit_mixture
from lotproof.fitting.models.composed import Model
from lotproof.forecasts.repairs.analysis import RepairAnalysis
from lotproof.forecasts.repairs.histories import Histories
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.forecasts.returns.forecast import ForecastRequest, forecast_cohorts
from lotproof.forecasts.returns.misentries import padding_warnings, running_total_warnings
from lotproof.guessing.cohorts.reader import read_cohorts
from lotproof.tables.options import FileLimits, TableOptions

MONTHS, FUTURES = 12, 2000
LIMITS = FileLimits(unpacked_bytes=2**20, observations=10_000, levels=100)
LAWS = {"weibull": stats.weibull_min(1.5, scale=150), "lognormal": stats.lognorm(1.8, scale=450)}


class Tally:
    """Shares, by name, over the samples that had an answer."""

    def __init__(self):
        self.held, self.warnings, self.answered = defaultdict(list), Counter(), 0

    def warned(self, warnings):
        self.answered += 1
        self.warnings.update({warning.code for warning in warnings})

    def report(self, setting, samples):
        print(f"{setting}: {self.answered} of {samples} answered", flush=True)
        for name, shares in self.held.items():
            print(f"    {name}: {np.mean(shares):.1%} ± {stats.sem(shares):.1%}")
        print("    warnings:", ", ".join(f"{code} {n / self.answered:.1%}" for code, n in self.warnings.most_common()))


def monthly_cohorts(law, shipped, months, rng):
    """One shipment a month, oldest first."""
    ages = np.arange(months, 0, -1)
    returns = [rng.multinomial(shipped, np.diff(law.cdf([*range(age + 1), np.inf])))[:-1] for age in ages]
    return Cohorts(
        [None] * months, np.full(months, float(shipped)), np.ones(months), ages, ages, np.hstack(returns) * 1.0
    )


def forecast_coverage(truth, shipped, model, samples):
    law, rng, tally = LAWS[truth], np.random.default_rng(shipped), Tally()
    request = ForecastRequest(model and Model.named(model), MONTHS)
    for _ in range(samples):
        cohorts = monthly_cohorts(law, shipped, MONTHS, rng)
        try:
            found = forecast_cohorts(cohorts, request)
        except NoEstimate:
            continue
        tally.warned(found.warnings)
        survivors, ages = (cohorts.shipped - cohorts.totals).astype(int), cohorts.ages
        for name, start, end, (estimate, lower, upper) in [
            ("period 1", 0, 1, found.returns[0]),
            ("period 12", 11, 12, found.returns[11]),
            ("periods 1 to 12", 0, 12, found.cumulative[11]),
        ]:
            chances = (law.sf(ages + start) - law.sf(ages + end)) / law.sf(ages)
            counts = rng.binomial(survivors, chances, (FUTURES, MONTHS)).sum(axis=1)
            tally.held[name].append(np.mean((lower <= counts) & (counts <= upper)))
            if start == 0 and end == 12:
                lower, upper = stats.poisson.interval(0.9, estimate)
                tally.held[f"{name}, plug-in"].append(np.mean((lower <= counts) & (counts <= upper)))
    expected = shipped * law.cdf(np.arange(1, MONTHS + 1)).sum()
    tally.report(f"{truth}, {expected:.0f} returns, {model or 'no model'} named", samples)


def returns():
    for truth, shipped in [("weibull", 100), ("weibull", 2500), ("lognormal", 200)]:
        forecast_coverage(truth, shipped, truth, 500)


def unnamed():
    for truth, shipped in [("weibull", 100), ("weibull", 2500), ("lognormal", 100), ("lognormal", 2500)]:
        forecast_coverage(truth, shipped, None, 150)


def charts():
    """How often the reader warns of a sound chart, in which a blank stands for no return."""
    for shipped in (100, 500, 2500):
        rng, tally, months = np.random.default_rng(shipped), Tally(), [f"2024-{m:02}" for m in range(1, 13)]
        for _ in range(500):
            rows = [["Month", "Shipped", *months[1:], "2025-01"]]
            for i, counts in enumerate(monthly_cohorts(LAWS["weibull"], shipped, MONTHS, rng).each_returns):
                rows.append([months[i], str(shipped), *[""] * i, *(f"{n:.0f}" if n else "" for n in counts)])
            text = "\n".join(map(",".join, rows)).encode()
            with suppress(AmbiguousFile):
                tally.warned(read_cohorts(text, TableOptions(), Choices(), None, LIMITS).table.warnings)
        tally.report(f"{shipped} units a month", 500)


def misentries():
    """How often sound returns are taken for running totals, and how often running totals and padding are caught."""
    settings = [(0.7, 1000, 6), (1.5, 100, 12), (1.5, 200, 3), (1.5, 1000, 4), (3, 1000, 6), (3, 100_000, 6)]
    for shape, shipped, months in settings:
        rng, found = np.random.default_rng(shipped), Counter()
        for _ in range(200):
            own = monthly_cohorts(stats.weibull_min(shape, scale=months * 30 ** (1 / shape)), shipped, months, rng)
            totals = replace(own, returns=np.hstack([each.cumsum() for each in own.each_returns]))
            padded = np.hstack([np.pad(each, (0, months - each.size)) for each in own.each_returns])
            full = np.full(months, months)
            found["false alarms"] += bool(running_total_warnings(own))
            found["totals caught"] += bool(running_total_warnings(totals))
            found["padding caught"] += bool(padding_warnings(replace(own, ages=full, recorded=full, returns=padded)))
        print(f"shape {shape}, {shipped} x {months}:", ", ".join(f"{name} {n / 200:.1%}" for name, n in found.items()))


def power_law_histories(shape, starts, ends, rng):
    """At a scale of 1."""
    systems = np.repeat(np.arange(ends.size), rng.poisson(ends**shape - starts**shape))
    ages = rng.uniform(starts[systems] ** shape, ends[systems] ** shape) ** (1 / shape)
    return Histories.of([None] * ends.size, starts, ends, ages, systems)


def repairs():
    for setting, shape, starts, ends, samples in [
        ("one system, 10 repairs", 0.6, np.zeros(1), np.array([10 ** (1 / 0.6)]), 600),
        ("6 systems, staggered, 60 repairs", 2.0, np.linspace(0, 3, 6), np.linspace(2.5, 4.5, 6), 600),
        ("40 systems, 60 repairs", 1.4, np.zeros(40), np.linspace(0.6, 2, 40), 2000),
    ]:
        rng, tally, horizon = np.random.default_rng(ends.size), Tally(), ends.max() / 2
        ahead = stats.poisson(((ends + horizon) ** shape - ends**shape).sum())
        for _ in range(samples):
            histories = power_law_histories(shape, starts, ends, rng)
            found = RepairAnalysis(histories, 0.9, horizon) if histories.ages.size else None
            if not (found and found.power_law):
                continue
            tally.warned(found.warnings)
            _, lower, upper = found.repairs_ahead
            tally.held["repairs ahead"].append(ahead.cdf(upper) - ahead.cdf(lower - 1))
            tally.held["shape"].append(holds(found.power_law.shape_interval(0.9), shape))
            mtbf = ends.max() ** (1 - shape) / shape
            tally.held["current MTBF"].append(holds(found.power_law.current_mtbf(0.9), mtbf))
        tally.report(setting, samples)


def holds(interval, truth):
    """A bound that was not found counts as a miss."""
    return interval.lower.value <= truth <= interval.upper.value


def stopped_at(lives, end):
    return LifeData.from_times(lives[lives <= end], np.full((lives > end).sum(), end))


def mixture():
    weibull, lognormal = stats.weibull_min, stats.lognorm
    for setting, family, units, share, weak, sound, end in [
        ("a weak tenth of 200", "weibull", 200, 0.1, weibull(1.5, scale=200), weibull(4, scale=5400), 5000),
        ("30% of 60", "lognormal", 60, 0.3, lognormal(0.6, scale=25), lognormal(0.45, scale=400), 500),
        ("30% of 200, overlapping", "weibull", 200, 0.3, weibull(1.5, scale=1000), weibull(4, scale=4000), 5000),
    ]:
        rng, tally, samples = np.random.default_rng(units), Tally(), 1500 if "overlapping" in setting else 500
        b5 = optimize.brentq(lambda t, w, a, b: w * a.cdf(t) + (1 - w) * b.cdf(t) - 0.05, 0, end, (share, weak, sound))
        for _ in range(samples):
            lives = np.where(
                rng.random(units) < share, weak.rvs(units, random_state=rng), sound.rvs(units, random_state=rng)
            )
            try:
                fit = fit_mixture(stopped_at(lives, end), Model.named(family))
            except NoEstimate:
                continue
            found = mixture_intervals(fit, IntervalRequest(0.9, fractions=[0.05]))
            tally.warned(fit.warnings + found.warnings)
            tally.held["share"].append(holds(found.share, share))
            tally.held["B5"].append(holds(found.lives[0], b5))
        tally.report(f"{family}, {setting}", samples)


def null():
    """How often the test calls one population two."""
    for family, units, failed in [("weibull", 40, 1.0), ("weibull", 200, 0.6), ("lognormal", 100, 0.8)]:
        rng, law, samples, rejected = np.random.default_rng(units), LAWS[family], 400, 0
        for _ in range(samples):
            try:
                fit = fit_mixture(stopped_at(law.rvs(units, random_state=rng), law.ppf(failed)), Model.named(family))
            except NoEstimate:
                continue
            rejected += fit.one_population_test.p_value <= 0.05
        error = math.sqrt(rejected * (1 - rejected / samples)) / samples
        print(f"one {family}, {units} units, {failed:.0%} failed: p ≤ 0.05 in {rejected / samples:.1%} ± {error:.1%}")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (returns, unnamed, charts, misentries, repairs, mixture, null)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"any of {', '.join(studies)}; all by default")
    for name in parser.parse_args().studies or studies:
        studies[name]()
