"""Processor time of fits with bounds, as the modes and the lots grow in number.

Usage: python -m benchmarks.fitting_speed
"""

import time

import numpy as np

from benchmarks.censoring import stopped
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.levels.analysis import analyse_common_shape
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.models.composed import Model
from lotproof.fitting.modes import analyse_modes, fit_modes

USUAL = IntervalRequest(0.9, fractions=[0.1, 0.5], mean=True)


def lives(*shape):
    return np.random.default_rng(0).weibull(2, shape)


def one_sample(name, units):
    return lambda: confidence_intervals(Fitter(stopped(lives(units))).fit(Model.named(name)), USUAL)


def modes(count, name):
    ages, names = lives(5 * count), [str(row % count) for row in range(5 * count)]
    rows = Rows(ages, ages, np.ones(ages.size), np.zeros(ages.size), names, "", (("intervals", ages.size),))
    request = USUAL._replace(fractions=[0.01, 0.05, 0.1, 0.2, 0.5, 0.9])
    return lambda: analyse_modes(fit_modes(rows, Model.named(name), {}), request, own_intervals=True)


def lots(count, name="weibull"):
    levels = [Level(stopped(each)) for each in lives(count, 10)]
    return lambda: analyse_common_shape(fit_common_shape(levels, Model.named(name)), levels, IntervalRequest(0.9))


def main():
    print("| Work | Least of 3 |\n|---|---|")
    for name, work in {
        "Weibull with bounds, 20 units": one_sample("weibull", 20),
        "Gamma with bounds, 20 units": one_sample("gamma", 20),
        "weibull+beta with bounds, 1,500 units": one_sample("weibull+beta", 1500),
        "30 Weibull modes, 6 percents": modes(30, "weibull"),
        "5 lots of 10": lots(5),
        "50 lots of 10": lots(50),
        "weibull+beta, 50 lots of 10": lots(50, "weibull+beta"),
    }.items():
        times = []
        for _ in range(3):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
        print(f"| {name} | {1000 * min(times):,.0f} ms |", flush=True)


if __name__ == "__main__":
    main()
