"""How often plans from levels hold their true risks, over simulated data sets.

python -m benchmarks.guarded_levels [data sets a setting] [average|unnamed]

"Accelerated" is 15 units at each of 60, 80 and 100 °C, with an activation energy of 0.7 eV. All stop when 30% of the
coolest should have failed. Life is specified at 40 °C, and lots are tested at 80 °C. "Lots" is 6 lots of 8 units whose
scales span a factor of 3, run to failure or, if censored, until 60% of each should have failed. The model is named,
unless "unnamed" is given. The average guard, which takes twice as long, is measured only on request.
"""

import sys
import time
from collections import defaultdict
from functools import partial
from itertools import product

import numpy as np

from benchmarks.censoring import stopped
from benchmarks.guarded_plans import (
    COLUMNS,
    CONSUMER,
    LIMITS,
    ONE_RISK,
    ONE_SHAPE,
    attempt,
    cells,
    lots_under,
    outcomes,
    print_header,
    print_row,
    summary,
)
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample
from lotproof.fitting.data.levels import Level
from lotproof.fitting.levels.accelerated import Extrapolation
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.relations import Relation
from lotproof.plans.guarded.from_data import choose, guard_for
from lotproof.plans.guarded.pilot import Levels
from lotproof.plans.guarded.request import PlanRequest
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import RiskPoint
from lotproof.titles import title

# The percentile, the test time in true lives, and the request. With the truth known, each takes 30 units or more.
REQUIREMENTS = {
    "B10": (10, 0.5, ONE_RISK),
    "B1": (1, 1.5, ONE_RISK),
    "B10, both risks": (10, 1.0, PlanRequest(CONSUMER, RiskPoint(0.05, None, 3.0), LIMITS)),
}
TEMPERATURES, USE, TEST = (60.0, 80.0, 100.0), 40.0, 80.0
ARRHENIUS = Extrapolation([Relation("temperature", "arrhenius")], {"temperature": USE}, {"temperature": TEST})


def arrhenius_scale(celsius):
    return np.exp(0.7 / 8.617333262e-5 * (1 / (celsius + 273.15) - 1 / (USE + 273.15)))


def accelerated(truth, generator):
    limit = arrhenius_scale(TEMPERATURES[0]) * truth.quantile(0.3)
    levels = [
        Level(stopped(arrhenius_scale(celsius) * lives, limit), stresses={"temperature": celsius})
        for celsius, lives in zip(TEMPERATURES, sample(truth, generator, (3, 15)), strict=True)
    ]
    return Levels(levels, ARRHENIUS)


def lots(truth, generator, failing=1.0):
    scales, lives = np.geomspace(1, 3, 6), sample(truth, generator, (6, 8))
    limit = truth.quantile(failing)
    return Levels([Level(stopped(scale * row, scale * limit)) for scale, row in zip(scales, lives, strict=True)])


# What draws a pilot, and the true acceleration factor.
PILOTS = {
    "Accelerated": (accelerated, 1 / arrhenius_scale(TEST)),
    "Lots": (lots, 1.0),
    "Lots, censored": (partial(lots, failing=0.6), 1.0),
}


def measure(truth, model, pilot, count, seed=0, requirements=tuple(REQUIREMENTS), with_average=False):
    """A summary for each requirement. Without a model, one is recommended."""
    (draw, factor), generator, results, rows = PILOTS[pilot], np.random.default_rng(seed), defaultdict(list), {}
    # With this specified life, a test time is in true lives.
    terms = {
        name: partial(LifeTest, measure="percentile", percent=REQUIREMENTS[name][0], specified_life=factor)
        for name in requirements
    }
    true_lots = {
        name: lots_under(terms[name](truth, acceleration_factor=factor), REQUIREMENTS[name][2]) for name in requirements
    }
    for _ in range(count):
        if choice := attempt(choose, draw(truth, generator), None, [model] if model else ()):
            for name in requirements:
                _, test_time, request = REQUIREMENTS[name]
                guard = guard_for(choice, terms[name], request)
                results[name] += outcomes(guard, true_lots[name], [test_time], with_average)
    for name in requirements:
        _, test_time, request = REQUIREMENTS[name]
        rows[name] = summary(results[name], count, request, request.least_plan(true_lots[name](test_time)).units)
    return rows


def main(count=1000, option=None):
    print_header("Truth", "Data", *COLUMNS)
    for seed, (pilot, name) in enumerate(product(PILOTS, ONE_SHAPE)):
        model = Model.named(name)
        truth = Distribution.checked(model.composition, ONE_SHAPE[name])
        named = None if option == "unnamed" else model
        for life, row in measure(truth, named, pilot, int(count), seed, with_average=option == "average").items():
            print_row(title(name), pilot, life, f"{REQUIREMENTS[life][1]:g}", *cells(row))
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main(*sys.argv[1:])
