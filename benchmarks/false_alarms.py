"""How often right data get any warning that an assumption fails: one sample, lots side by side, accelerated tests.

Usage: python -m benchmarks.false_alarms [REPLICATIONS] [plain | rounded | lots | accelerated ..]
"""

import sys
from collections import Counter
from functools import partial

import numpy as np

from lotproof.errors import NoEstimate
from lotproof.fitting.checks.pooled_modes import accelerated_modes_warnings, pooled_modes_warnings
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.levels.accelerated import Extrapolation, fit_accelerated
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.levels.hypotheses import LevelTests
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.relations import Relation

RANDOM = np.random.default_rng(0)
# These say how little the data hold, which is true of right data too.
NO_ALARM = {"few_failures", "far_extrapolation"}
ARRHENIUS = Extrapolation([Relation("Temp", "arrhenius")], {"Temp": 55})


def sample(units, scale=1000.0, family="weibull", end=np.inf, step=0.0, modes=False):
    """The life data, and in a list their rows if those name modes. Two modes of one shape make a Weibull."""
    lives = scale * (RANDOM.weibull(2, units) if family == "weibull" else RANDOM.lognormal(0, 0.6, units))
    ages = np.minimum(np.maximum(np.rint(lives / step), 1) * step if step else lives, end)
    columns = ages, np.where(ages < end, ages, np.inf), np.ones(units), np.zeros(units)
    names = RANDOM.choice(["wear", "crack"], units).tolist()
    return LifeData.from_bounds(*columns), [Rows(*columns, names, "", (("intervals", units),))] * modes


def one(units, family="weibull", **options):
    data, rows = sample(units, family=family, **options)
    return Fitter(data).fit(Model.named(family)).warnings + pooled_modes_warnings(*rows)


def side_by_side(count, units, family="weibull", **options):
    data, rows = zip(*(sample(units, family=family, **options) for _ in range(count)), strict=True)
    fit = fit_common_shape([*map(Level, data)], Model.named(family))
    return fit.warnings + LevelTests(fit).warnings + pooled_modes_warnings(*(each for row in rows for each in row))


def heated(units, family="weibull", temperatures=(85, 105, 125), **options):
    scales = 3000 * np.exp(0.7 * 11604.5 * (1 / (np.array(temperatures) + 273.15) - 1 / 358.15))
    data, rows = zip(*(sample(units, scale, family, **options) for scale in scales), strict=True)
    levels = [Level(each, stresses={"Temp": heat}) for each, heat in zip(data, temperatures, strict=True)]
    fit = fit_accelerated(levels, Model.named(family), ARRHENIUS)
    return fit.warnings + LevelTests(fit).warnings + accelerated_modes_warnings([each for row in rows for each in row])


STUDIES = {
    "plain": {
        "Weibull, 30": partial(one, 30),
        "Lognormal, 100, half failing": partial(one, 100, "lognormal", end=1000),
        "Weibull, 60, two modes": partial(one, 60, modes=True),
    },
    "rounded": {
        f"Weibull, {units}, to {step / 1000:g} of the scale": partial(one, units, step=step)
        for units, step in ((20, 100), (200, 10), (200, 100), (20, 250), (200, 250), (20, 500))
    },
    "lots": {
        "2 lots of 10": partial(side_by_side, 2, 10),
        "3 lots of 40, two modes": partial(side_by_side, 3, 40, modes=True),
        "3 lots of 30, to 0.1 of the scale": partial(side_by_side, 3, 30, step=100),
        "30 lots of 4": partial(side_by_side, 30, 4),
        "20 lots of 10, 30% failing": partial(side_by_side, 20, 10, end=600),
    },
    "accelerated": {
        "85, 105 and 125 °C, 10 each, to 3,000 h": partial(heated, 10, end=3000),
        "The same, 30 each, two modes": partial(heated, 30, end=3000, modes=True),
        "The same, 20 each, lognormal, in whole days": partial(heated, 20, "lognormal", end=3000, step=24),
    },
}


def main(replications=1000, *studies):
    print("| Data | Samples | Any | By code |\n|---|---|---|---|")
    for study in studies or STUDIES:
        RANDOM.bit_generator.state = np.random.default_rng(0).bit_generator.state
        for name, warnings in STUDIES[study].items():
            seen = []
            for _ in range(int(replications)):
                try:
                    seen.append({warning.code for warning in warnings()} - NO_ALARM)
                except NoEstimate:
                    continue
            codes = Counter(code for each in seen for code in each).most_common()
            shares = ", ".join(f"{code} {count / len(seen):.1%}" for code, count in codes)
            print(f"| {name} | {len(seen)} | {np.mean([bool(each) for each in seen]):.1%} | {shares} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
