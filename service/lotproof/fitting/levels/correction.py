"""How much of a degree of freedom each level's scale takes from the spread."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import legendre

from lotproof.arrays import Array
from lotproof.distributions.law import Law
from lotproof.distributions.tails import from_probability
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData

# Gauss-Legendre, on (0, 1).
_NODES, _WEIGHTS = (np.array(legendre.leggauss(48)) + np.array([[1.0], [0.0]])) / 2
# As a share of the range of the log times at the nodes.
_STEP = 1e-3


def correction_shares(levels: Sequence[Level], law: Law) -> Array:
    """Each level's Cox-Reid weight: 1 unless it is Type I censored. Callers silence numpy's warnings.

    When nearly all units outlast the test, the scale is fixed by how many failed and the spread by when they did, so
    the scale costs little. The share is the expected slope of Severini's (1998) adjustment, E[(u u' − u'') (z − z̄)]
    over E[u'], where z is ln(time), u is a unit's score for ln(scale), and z̄ is the mean of z weighted by u'.
    """
    failing = np.array([[1 - _share_outlasting(level.data)] for level in levels])
    times = law.log_quantile(from_probability(failing * np.append(_NODES, 1.0)))
    weights = np.hstack([failing * _WEIGHTS, 1 - failing])
    step = _STEP * np.ptp(times, axis=1, keepdims=True)
    point = law.point(times + step * np.arange(-2.0, 3.0)[:, None, None])
    is_failure = np.arange(times.shape[1]) < _NODES.size
    values = point.tails.log_sf + np.where(is_failure, point.tails.log_cdf + point.log_slope, 0.0)

    score = (values[1] - values[3]) / (2 * step)
    slope = -np.diff(values, 2, axis=0) / step**2
    bend, information = (slope[2] - slope[0]) / (2 * step), np.vecdot(weights, slope[1])
    centred = times - (np.vecdot(weights, slope[1] * times) / information)[:, None]
    shares = np.vecdot(weights, (score * slope[1] - bend) * centred) / information
    return np.where(np.isfinite(shares) & (failing[:, 0] < 1), np.clip(shares, 0.0, 1.0), 1.0)


def _share_outlasting(data: LifeData) -> float:
    last_exact = data.failures.times.max(initial=0.0)
    last_inspected = max(data.left_censored.times.max(initial=0.0), data.intervals.upper.max(initial=0.0))
    times, counts = data.right_censored
    return float(counts[(times > last_exact) & (times >= last_inspected)].sum() / data.units)
