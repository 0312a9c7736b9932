"""How often the bounds and tests of fits to levels are right: python -m benchmarks.level_bounds [data sets a row]"""

import sys
from collections import defaultdict
from contextlib import suppress

import numpy as np
from scipy import stats

from benchmarks.censoring import stopped
from lotproof.errors import NoEstimate
from lotproof.fitting.data.levels import Level
from lotproof.fitting.intervals.confidence import IntervalRequest
from lotproof.fitting.levels.accelerated import Extrapolation, fit_accelerated
from lotproof.fitting.levels.analysis import analyse_accelerated, analyse_common_shape
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.levels.hypotheses import SIGNIFICANCE
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.relations import Relation

LAWS = {"weibull": stats.weibull_min(2), "lognormal": stats.lognorm(0.6)}
EXTRAPOLATION = Extrapolation([Relation("heat", "arrhenius")], {"heat": 55}, {"heat": 125})


def scale_at(celsius):
    return np.exp(0.7 / 8.617333262e-5 * (1 / (celsius + 273.15) - 1 / 358.15))


def accelerated(family, units, generator):
    """The test stops when 30% of the coolest level should have failed."""
    law = LAWS[family]
    levels = [
        Level(stopped(scale_at(heat) * law.rvs(units, random_state=generator), law.ppf(0.3)), stresses={"heat": heat})
        for heat in (85, 105, 125)
    ]
    fit = fit_accelerated(levels, Model.named(family), EXTRAPOLATION)
    found = analyse_accelerated(fit, levels, IntervalRequest(0.9, fractions=(0.1,)))
    bounds = {
        "B10 in use": (found.uncertainty.lives[0], scale_at(55) * law.ppf(0.1)),
        "factor": (found.acceleration_factor, scale_at(55) / scale_at(125)),
    }
    return bounds, {"shape": found.common_shape, "relation": found.lack_of_fit}


def lots(family, units, generator):
    law = LAWS[family]
    levels = [Level(stopped(law.rvs(units, random_state=generator), np.inf)) for _ in range(4)]
    found = analyse_common_shape(fit_common_shape(levels, Model.named(family)), levels, IntervalRequest(0.9))
    bounds = {"shape": (*found.bounds.shapes.values(), *law.args), "life ratio": (found.levels[1].intervals[0], 1)}
    return bounds, {"shape": found.common_shape, "scale": found.common_scale}


def measure(study, family, units, count):
    generator, outcomes = np.random.default_rng(0), defaultdict(list)
    for _ in range(count):
        with suppress(NoEstimate):
            bounds, tests = study(family, units, generator)
            for name, (interval, truth) in bounds.items():
                outcomes[f"{name} covered"].append(interval.lower.value <= truth <= interval.upper.value)
                outcomes[f"{name}: lower bound too high"].append(interval.lower.value > truth)
            for name, test in tests.items():
                outcomes[f"false alarm on {name}"].append(test is not None and test.adjusted_p_value < SIGNIFICANCE)
    shares = "; ".join(f"{name} {np.mean(each):.1%}" for name, each in outcomes.items())
    print(f"{study.__name__}, {family}, {units} units a level: {shares}", flush=True)


if __name__ == "__main__":
    for setting in [
        (accelerated, "weibull", 15),
        (accelerated, "lognormal", 15),
        (accelerated, "weibull", 5),
        (lots, "weibull", 5),
    ]:
        measure(*setting, int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
