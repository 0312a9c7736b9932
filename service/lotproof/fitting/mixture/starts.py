"""The starts of a mixture's search. Each takes a run of the failures for one population, and the rest for the other.

Callers silence numpy's warnings.
"""

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.fitting.checks.nonparametric import kaplan_meier
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.mixture.likelihood import MixtureLikelihood

# The shares of the failures at which they are split, besides after the first few and before the last few.
_SPLITS = np.array([0.05, 0.12, 0.22, 0.35, 0.5, 0.65, 0.8, 0.9])
_FEW = 5.0
_CLUSTER_SIZES, _CLUSTERS_OF_A_SIZE = 6, 3


def failure_times(data: LifeData) -> tuple[Array, Array]:
    """A time for each row of `LifeData.bounds`, and about how far in ln(time) a failure may lie from it."""
    lower, upper, _ = data.bounds()
    earliest = np.where(lower > 0, lower, upper / 5)
    latest = np.where(np.isinf(upper), lower, upper)
    return np.where(earliest == latest, latest, np.sqrt(earliest) * np.sqrt(latest)), np.log(latest / earliest) / 3


def starts(likelihood: MixtureLikelihood, least_sigma: float) -> Array:
    """Positions, in rows. `least_sigma` is in the frame's unit."""
    data, standard = likelihood.data, likelihood.standard
    (_, upper, units), (times, blurs) = data.bounds(), failure_times(data)
    failed = np.isfinite(upper)
    # Late entry is left out: it would leave a start no better, and the first risk sets small.
    rough = LifeData.from_bounds(times, np.where(failed, times, np.inf), units)
    y, counts = likelihood.frame.of(rough.failures.times), rough.failures.counts
    blurs = np.bincount(rough.failures.times.searchsorted(times[failed]), (units * blurs)[failed]) / counts
    masses = np.diff(-np.expm1(kaplan_meier(rough)), prepend=0.0)

    ranks = np.cumsum(counts)
    first, last = np.hstack([_splits(ranks[-1]), _clusters(ranks, y)])[..., None]
    inside = masses * (np.minimum(ranks, last) - np.maximum(ranks - counts, first)).clip(0) / counts
    # The other population's failures go on through a cluster.
    inside *= np.where(first > 0, 0.8, 0.98)
    share = inside.sum(axis=1)
    mean = inside @ y / share
    variance = np.vecdot(inside, (y - mean[:, None]) ** 2 + (blurs / likelihood.frame.unit) ** 2) / share
    sigma = np.maximum(np.sqrt(variance) / standard.deviation, 1.2 * least_sigma)

    # The rest may be censored, so their line is fitted on probability paper.
    rest = (masses - inside) / (1 - share[:, None])
    heights = standard.quantile((np.cumsum(rest, axis=1) - rest / 2).clip(1e-12, 1 - 1e-9))
    weights = rest / rest.sum(axis=1, keepdims=True)
    mean_y, mean_height = weights @ y, np.vecdot(weights, heights)
    offsets = heights - mean_height[:, None]
    slope = np.fmax(np.vecdot(weights * offsets, y) / np.vecdot(weights, offsets * offsets), 3 * least_sigma)
    columns = special.logit(share), mean - standard.mean * sigma, np.log(sigma), mean_y - slope * mean_height
    return np.column_stack([*columns, np.log(slope)])


def _splits(failures: float) -> Array:
    """The ranks at which runs start, and those at which they end."""
    ends = np.unique(np.rint(np.append(_SPLITS * failures, [_FEW, 2 * _FEW, failures]).clip(_FEW, failures - _FEW)))
    return np.array([np.zeros(ends.size), ends])


def _clusters(ranks: Array, y: Array) -> Array:
    """For each of several sizes, the runs that are tightest beside the failures around them, and the last run."""
    total, runs = ranks[-1], []
    for size in np.unique(np.rint(np.geomspace(_FEW, max(0.6 * total, _FEW), _CLUSTER_SIZES))):
        firsts = np.unique(np.append(0.0, ranks).clip(0, total - size))
        reach = max(size, total / 10)
        around = (firsts - reach).clip(0), (firsts + size + reach).clip(0, total)

        def spacing(first: Array, last: Array) -> Array:
            lowest, highest = y[ranks.searchsorted([first + 0.5, last - 0.5])]
            return np.asarray((highest - lowest) / (last - first - 1))

        looseness = np.nan_to_num(spacing(firsts, firsts + size) / spacing(*around), nan=1.0)
        for _ in range(_CLUSTERS_OF_A_SIZE):
            if np.isfinite(looseness[best := looseness.argmin()]):
                runs.append((firsts[best], firsts[best] + size))
                looseness[np.abs(firsts - firsts[best]) < size] = np.inf
        runs.append((total - size, total))
    return np.unique(runs, axis=0).T
