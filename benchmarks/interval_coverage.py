"""How often each side of a 90% interval misses, for the B10 life and for the reliability at the true median.

Usage: python -m benchmarks.interval_coverage [REPLICATIONS] [METHOD] [FAMILY ..]

The method is `profile` (the default), `plain_profile` or `wald`. Each side should miss 5% of the time.
"""

import sys

import numpy as np
from scipy import stats

from benchmarks.censoring import stopped
from lotproof.errors import NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import intervals_of
from lotproof.fitting.intervals.quantities import Lives, QuantitySet, Reliabilities
from lotproof.fitting.models.composed import Model

# Coverage is the same for every scale, and but for the gamma's for every shape.
LAWS = {"weibull": stats.weibull_min(2.0), "lognormal": stats.lognorm(0.5), "gamma": stats.gamma(2.0)}
# The units, and when each leaves the test, given their lives, the law and a uniform number for each.
TESTS = {
    "5, complete": (5, lambda lives, law, uniform: np.inf),
    "10, complete": (10, lambda lives, law, uniform: np.inf),
    "20, to the 5th failure": (20, lambda lives, law, uniform: np.sort(lives)[4]),
    "20, until 30% should fail": (20, lambda lives, law, uniform: law.ppf(0.3)),
    "100, until 8% should fail": (100, lambda lives, law, uniform: law.ppf(0.08)),
    "14, half withdrawn at random": (14, lambda lives, law, uniform: law.ppf(uniform)),
}


def misses(family, test, method, replications, seed=0):
    """The shares of too high a lower bound and too low an upper one, for each quantity, and the samples counted."""
    law, (units, ends), generator = LAWS[family], TESTS[test], np.random.default_rng(seed)
    quantities = QuantitySet([Lives(np.array([0.1])), Reliabilities(np.array([law.median()]))])
    truths, outcomes = (law.ppf(0.1), 0.5), []
    for lives in law.rvs((replications, units), random_state=generator):
        try:
            fit = Fitter(stopped(lives, ends(lives, law, generator.random(units)))).fit(Model.named(family))
        except NoEstimate:
            continue
        with np.errstate(all="ignore"):
            found = intervals_of(fit, quantities, 0.9, method)
        outcomes.append([(i.lower.value > t, i.upper.value < t) for i, t in zip(found, truths, strict=True)])
    return np.mean(outcomes, axis=0).ravel(), len(outcomes)


def main(replications=2000, method="profile", *families):
    print("| Family | Units | Samples | B10, lower | B10, upper | Reliability, lower | Reliability, upper |")
    print("|---|---|---|---|---|---|---|")
    for family in families or LAWS:
        for seed, test in enumerate(TESTS):
            shares, count = misses(family, test, method, int(replications), seed)
            print(f"| {family} | {test} | {count} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
