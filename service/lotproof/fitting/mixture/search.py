"""The search for the local maxima of a mixture's likelihood that can stand as an estimate.

The likelihood has no upper limit, since one population can shrink onto a single failure. So the estimate is the best
strict local maximum at which neither population is a handful of failures or a spike.
"""

from dataclasses import replace

import numpy as np

from lotproof.arrays import Array
from lotproof.fitting.data.condense import condense
from lotproof.fitting.estimators.maximum_likelihood import CONDENSE_ABOVE
from lotproof.fitting.mixture.likelihood import MixtureLikelihood
from lotproof.fitting.mixture.starts import starts
from lotproof.fitting.optimise.newton import maximise

LEAST_FAILURES = 4.5
# A population's shape may be so many times that of one population for all.
GREATEST_SHAPE_RATIO = 50.0
_SWAPPED = np.array([0, 3, 4, 1, 2])
_MOST_STEPS, _MOST_REFINED = 60, 4


def local_maxima(likelihood: MixtureLikelihood, least_sigma: float) -> Array:
    """Their positions, best first, each with its populations by rising scale. `least_sigma` is in the frame's unit."""
    if likelihood.data.distinct_times <= CONDENSE_ABOVE:
        return climb(likelihood, starts(likelihood, least_sigma), least_sigma)
    explored = replace(likelihood, data=condense(likelihood.data))
    found = climb(explored, starts(explored, least_sigma), least_sigma)
    return climb(likelihood, found[:_MOST_REFINED], least_sigma)


def climb(likelihood: MixtureLikelihood, positions: Array, least_sigma: float) -> Array:
    """The distinct maxima that these starts lead to, as `local_maxima` gives them. Callers silence numpy's warnings."""
    if not len(positions):
        return positions
    edge = max(abs(np.log(least_sigma)) + 0.1, 4.0)
    edges = np.array([np.log(likelihood.data.units) + 3, np.inf, edge, np.inf, edge])
    # Each start is a problem of its own: merging them would confuse tight clusters that lie side by side.
    scales = np.full(len(positions), 10.0)
    maxima = maximise(lambda x, _: likelihood(x), positions[:, None], scales, _MOST_STEPS, edges)
    found = maxima.position[maxima.peaked][np.argsort(-maxima.value[maxima.peaked])]
    found = np.where(found[:, 1:2] > found[:, 3:4], found[:, _SWAPPED] * [-1, 1, 1, 1, 1], found)
    found = found[~np.tril(np.abs(found[:, None] - found).max(axis=2) < 1e-2, -1).any(axis=1)]
    held = likelihood.expansion(found).failures.min(axis=1) >= LEAST_FAILURES
    return np.asarray(found[held & (found[:, 2::2].min(axis=1) >= np.log(least_sigma))])
