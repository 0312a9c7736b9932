"""How often 90% intervals for B10 life hold the true value, on Weibull tests stopped at a fixed time.

Usage: interval_coverage.py [REPLICATIONS]
"""

import sys
from itertools import product

import numpy as np

from benchmarks.censoring import stopped
from lotproof.errors import NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.optimise.weibull import WEIBULL

# Coverage is the same for every shape and scale, given the fraction that fails.
SHAPE = 2.0
METHODS = ("profile", "wald")


def life(fraction: float) -> float:
    return float((-np.log1p(-fraction)) ** (1 / SHAPE))


def main(replications: int = 1000) -> None:
    print("| Units | Failing | Method | Covered | Lower bound too high | Upper bound too low | No interval |")
    print("|---|---|---|---|---|---|---|")
    for seed, (units, failing) in enumerate(product((30, 100), (0.2, 0.5))):
        end, truth = life(failing), life(0.1)
        bounds = np.full((len(METHODS), 2, replications), np.nan)
        for index, times in enumerate(np.random.default_rng(seed).weibull(SHAPE, (replications, units))):
            try:
                fit = Fitter(stopped(times, end)).fit(WEIBULL)
            except NoEstimate:
                continue
            for row, method in enumerate(METHODS):
                b10 = confidence_intervals(fit, IntervalRequest(0.9, method, fractions=[0.1])).lives[0]
                bounds[row, :, index] = b10.lower.value, b10.upper.value
        for method, (lower, upper) in zip(METHODS, bounds, strict=True):
            outcomes = (lower <= truth) & (truth <= upper), lower > truth, upper < truth, np.isnan(lower + upper)
            shares = " | ".join(f"{outcome.mean():.1%}" for outcome in outcomes)
            print(f"| {units} | {failing:.0%} | {method} | {shares} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
