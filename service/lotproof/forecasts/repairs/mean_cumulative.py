"""The mean cumulative function: the repairs that a system has had by each age, on average and without a model."""

from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.forecasts.repairs.histories import Histories

# A variance below this share of a Poisson process's is what rounding leaves of 0.
_ROUNDING = 1e-10


class MeanCumulative(NamedTuple):
    """At each distinct age of a repair. NaN where an error or a bound cannot be had."""

    time: Array
    at_risk: Array
    estimate: Array
    standard_error: Array
    lower: Array
    upper: Array


@np.errstate(all="ignore")
def mean_cumulative(histories: Histories, confidence: float) -> MeanCumulative:
    """Nelson's estimate with Lawless and Nadeau's (1995) variance, and pointwise bounds on the log scale."""
    times, events = np.unique(histories.ages, return_counts=True)
    at_risk = (np.sort(histories.starts).searchsorted(times) - np.sort(histories.ends).searchsorted(times)) * 1.0
    estimate, poisson_variance = np.cumsum(events / at_risk), np.cumsum(events / at_risk**2)
    variance = _variance(histories, times, events / at_risk**2, at_risk)
    # The variance is in effect estimated from this many systems.
    systems = estimate / poisson_variance
    error = np.sqrt(np.where(variance > _ROUNDING * poisson_variance, variance, 0.0))
    error[np.maximum.accumulate(at_risk) == 1] = np.nan
    student = special.stdtrit(systems - 1, (1 + confidence) / 2)
    factor = np.exp(student * np.sqrt(systems / (systems - 1)) * error / estimate)
    factor[~((factor > 1) & np.isfinite(factor * estimate))] = np.nan
    return MeanCumulative(times, at_risk, estimate, error, estimate / factor, estimate * factor)


def _variance(histories: Histories, times: Array, shares: Array, at_risk: Array) -> Array:
    """Σ Rᵢ², where system i's residual Rᵢ gains 1/Y at each of its repairs, and loses `shares` while it is watched.

    It is summed by its rise at each age, which reads only the systems repaired then. The residuals add up to 0, so the
    sum of those still watched is known from those that have left.
    """
    count, steps = len(histories), times.searchsorted(histories.ages)
    pairs, repairs = np.unique(histories.systems * times.size + steps, return_counts=True)
    systems, steps = np.divmod(pairs, times.size)
    gains, lost = repairs / at_risk[steps], np.append(0.0, np.cumsum(shares))
    joins, leaves = times.searchsorted(histories.starts, "right"), times.searchsorted(histories.ends, "right")

    totals = np.bincount(systems, gains, count)
    before = np.cumsum(gains) - gains - (np.cumsum(totals) - totals)[systems] - (lost[steps] - lost[joins][systems])
    of_leavers = np.cumsum(np.bincount(leaves, totals - (lost[leaves] - lost[joins]), times.size + 1))[:-1]
    own = np.bincount(steps, gains * (2 * before + gains), times.size)
    return np.asarray(np.cumsum(own + 2 * shares * of_leavers - shares * shares * at_risk))
