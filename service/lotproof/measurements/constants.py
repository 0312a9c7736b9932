"""The laws of a normal subgroup's range and standard deviation, and the control-chart constants that follow."""

import math
from functools import cache, lru_cache

import numpy as np
from scipy.special import poch

from lotproof.arrays import Array, Real
from lotproof.measurements.family import probit_excess
from lotproof.measurements.normal import density, legendre_nodes
from lotproof.roots import crossing
from lotproof.special import ndtr

# The tables of d₂ end here, and beyond it a range wastes most of what a subgroup knows.
MOST_FOR_RANGE = 25
_STEP = 0.125
# The least value of a subgroup, in standard deviations.
_LEAST = np.arange(-14.0, 8.0, _STEP)


def c4(size: float) -> float:
    """The mean of s/σ."""
    half = (size - 1) / 2
    return float(poch(half, 0.5)) / math.sqrt(half)


def d2(size: int) -> float:
    """The mean of R/σ, to the three decimals of the tables, by which every other tool divides."""
    return round(_range_moments(size)[0], 3)


def d3(size: int) -> float:
    """The standard deviation of R/σ."""
    return _range_moments(size)[1]


@np.errstate(divide="ignore")
def range_survival(ratios: Real, size: int) -> Array:
    """The chance that R/σ exceeds each ratio: given the least value, not all of the others are within it."""
    above = ndtr(-_LEAST)
    beyond = np.minimum(ndtr(-np.add.outer(ratios, _LEAST)) / above, 1.0)
    weights = _STEP * size * density(_LEAST) * above ** (size - 1)
    return np.asarray(-np.expm1((size - 1) * np.log1p(-beyond)) @ weights)


@lru_cache(maxsize=1024)
def range_exceeded(chance: float, size: int) -> float:
    """The R/σ that is exceeded with this chance."""

    def excess(log_ratio: float) -> float:
        return -probit_excess(range_survival(math.exp(log_ratio), size), chance)

    return math.exp(crossing(excess, math.log(d2(size) + 3 * d3(size)), 50.0, 1e-11))


@cache
def _range_moments(size: int) -> tuple[float, float]:
    ratios, weights = legendre_nodes(0.0, 13.0, 48)
    shares = weights * range_survival(ratios, size)
    mean = float(shares.sum())
    return mean, math.sqrt(2 * float(shares @ ratios) - mean**2)
