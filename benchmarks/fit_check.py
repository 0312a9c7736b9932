"""How often a fit warns of what it assumes: on right data, on rounded data, and where the model is wrong.

Usage: python -m benchmarks.fit_check [REPLICATIONS] [right | rounded | wrong | modes | levels ..]
"""

import sys
from itertools import product

import numpy as np

from benchmarks.censoring import stopped
from lotproof.errors import NoEstimate
from lotproof.fitting.checks.pooled_modes import accelerated_modes_warnings, pooled_modes_warnings
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.estimators.rank_regression import RankConventions, regress_ranks
from lotproof.fitting.levels.accelerated import Extrapolation, fit_accelerated
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.relations import Relation
from lotproof.fitting.optimise.weibull import WEIBULL

RANDOM = np.random.default_rng(0)
CODES = ("model_contradicted", "times_rounded", "modes_pooled")
ROUNDINGS = {
    "to the nearest": lambda times, step: np.maximum(np.rint(times / step), 1) * step,
    "up": lambda times, step: np.ceil(times / step) * step,
    "down": lambda times, step: np.maximum(np.floor(times / step), 0.5) * step,
}


def report(name, warnings, replications):
    seen = []
    for _ in range(replications):
        try:
            seen.append({warning.code for warning in warnings()})
        except NoEstimate:
            continue
    shares = " | ".join(f"{np.mean([code in each for each in seen]):.1%}" for code in CODES)
    print(f"| {name} | {len(seen)} | {shares} |", flush=True)


def fitted(data, family="weibull"):
    return Fitter(data).fit(Model.named(family)).warnings


def weibull(units, shape=2.0):
    return RANDOM.weibull(shape, units)


def to_failure(lives, failures):
    return stopped(lives, np.sort(lives)[failures - 1])


def entered_late(units):
    lives, entries = weibull(units), RANDOM.uniform(0, 1, units)
    seen = lives > entries
    return LifeData.from_bounds(lives[seen], lives[seen], np.ones(seen.sum()), entries[seen])


def weak_tenth(units):
    return np.append(weibull(units // 10, 1.2) * 170, weibull(units - units // 10, 3) * 4000)


def right(replications):
    for units in (5, 10, 30, 200, 2000):
        report(f"Weibull, {units}", lambda units=units: fitted(stopped(weibull(units))), replications)
    report("Weibull, 10 failures of 40", lambda: fitted(to_failure(weibull(40), 10)), replications)
    report("Weibull, 2% of 2000 failing", lambda: fitted(stopped(weibull(2000), 0.142)), replications)
    report("Weibull, 100, half withdrawn", lambda: fitted(stopped(weibull(100), weibull(100))), replications)
    report("Weibull, 100, late entry", lambda: fitted(entered_late(100)), replications)
    report("Lognormal, 50", lambda: fitted(stopped(RANDOM.lognormal(0, 1, 50)), "lognormal"), replications // 2)
    report("Gamma, 50", lambda: fitted(stopped(RANDOM.gamma(2, 1, 50)), "gamma"), replications // 2)
    by_ranks = lambda: regress_ranks(WEIBULL, stopped(weibull(30)), RankConventions()).warnings  # noqa: E731
    report("Weibull, 30, by rank regression", by_ranks, replications // 2)


def rounded(replications):
    for (name, rule), (shape, step), units in product(ROUNDINGS.items(), ((1, 0.5), (2, 0.25)), (50, 1000)):
        draw = lambda r=rule, b=shape, h=step, n=units: fitted(stopped(r(weibull(n, b), h)))  # noqa: E731
        report(f"Shape {shape}, {units}, rounded {name} by {step} of the scale", draw, replications // 4)


def wrong(replications):
    coarse = ROUNDINGS["to the nearest"]
    for name, lives in {
        "20 weak units in 200": lambda: weak_tenth(200),
        "The same, rounded to 250": lambda: coarse(weak_tenth(200), 250),
        "3 weak units in 30": lambda: weak_tenth(30),
        "A threshold of half the scale, 100": lambda: 0.5 + weibull(100, 1.3),
        "Lognormal lives, 100": lambda: RANDOM.lognormal(0, 1, 100),
        "Lognormal lives, 20": lambda: RANDOM.lognormal(0, 1, 20),
    }.items():
        report(name, lambda lives=lives: fitted(stopped(lives())), replications // 4)


def competing(units, shapes, scales, end=np.inf):
    lives = np.array([weibull(units, shape) * scale for shape, scale in zip(shapes, scales, strict=True)])
    ages, modes = np.minimum(lives.min(axis=0), end), [f"mode {mode}" for mode in lives.argmin(axis=0)]
    upper = np.where(ages < end, ages, np.inf)
    return Rows(ages, upper, np.ones(units), np.zeros(units), modes, "", (("intervals", units),))


def modes(replications):
    for name, setting in {
        "2 modes of one shape, 12": (12, (2, 2), (1, 1)),
        "5 modes of one shape, 40": (40, (2,) * 5, (1, 1.2, 1.5, 2, 3)),
        "2 modes of one shape, a tenth of 200 failing": (200, (2, 2), (1, 1.3), 0.26),
        "Shapes 0.67 and 4.3, 30": (30, (0.67, 4.3), (450, 340), 300),
    }.items():
        report(name, lambda setting=setting: pooled_modes_warnings(competing(*setting)), replications)
    three = lambda: accelerated_modes_warnings([competing(15, (2, 2), (1, 1.2)) for _ in range(3)])  # noqa: E731
    report("2 modes of one shape at 3 levels of 15", three, replications // 2)


def levels(replications):
    def lots(count, draw):
        return fit_common_shape([Level(draw()) for _ in range(count)], WEIBULL).warnings

    def accelerated(draw):
        tested = [Level(draw(), stresses={"load": load}) for load in (2.0, 3.0, 4.0)]
        return fit_accelerated(
            tested, WEIBULL, Extrapolation([Relation("load", "inverse_power")], {"load": 1})
        ).warnings

    for name, warnings in {
        "2 lots, 13 failures of 40 each": lambda: lots(2, lambda: to_failure(weibull(40), 13)),
        "20 lots of 10": lambda: lots(20, lambda: stopped(weibull(10))),
        "3 stresses, 9 failures of 20 each": lambda: accelerated(lambda: to_failure(weibull(20), 9)),
        "3 stresses, 5 weak units of 50 each": lambda: accelerated(lambda: stopped(weak_tenth(50))),
    }.items():
        report(name, warnings, replications // 5)


def main(replications=2000, *studies):
    print(f"| Data | Samples | {' | '.join(CODES)} |\n|---|---|---|---|---|")
    for study in (right, rounded, wrong, modes, levels):
        if not studies or study.__name__ in studies:
            RANDOM.bit_generator.state = np.random.default_rng(0).bit_generator.state
            study(int(replications))


if __name__ == "__main__":
    main(*sys.argv[1:])
