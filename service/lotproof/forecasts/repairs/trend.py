"""Tests for a trend in the rate of repairs. Both statistics are positive where repairs come ever faster."""

import math
from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array
from lotproof.forecasts.repairs.histories import Histories

TREND_LEVEL = 0.05
# Gaps that vary by less than this share of their mean differ only by the rounding of the ages.
_LEAST_VARIATION = 1e-9


@dataclass(frozen=True)
class TrendTest:
    """A statistic that is standard normal where there is no trend."""

    statistic: float

    @property
    def p_value(self) -> float:
        """Two-sided."""
        return math.erfc(abs(self.statistic) / math.sqrt(2))

    @property
    def shows_trend(self) -> bool:
        return self.p_value < TREND_LEVEL

    @property
    def direction(self) -> str:
        return "worsening" if self.statistic > 0 else "improving"


def laplace_test(histories: Histories) -> TrendTest | None:
    """Against a constant Poisson rate in each system. Repairs that come in bursts pass for a trend."""
    systems = histories.systems[histories.is_free]
    if not systems.size:
        return None
    starts, ends = histories.starts[systems], histories.ends[systems]
    offsets = histories.ages[histories.is_free] - (starts + ends) / 2
    return TrendTest(float(offsets.sum() / np.sqrt(((ends - starts) ** 2).sum() / 12)))


def lewis_robinson_test(histories: Histories) -> TrendTest | None:
    """Against independent gaps of any one distribution in each system. None unless a system has two unequal gaps."""
    complete = ~histories.is_first | (histories.starts[histories.systems] == 0)
    gaps, systems = (histories.ages - histories.previous_ages)[complete], histories.systems[complete]

    def by_system(values: Array) -> Array:
        return np.bincount(systems, values, len(histories)).astype(float)

    counts = np.bincount(systems, minlength=len(histories))
    means = (by_system(gaps) / counts.clip(1))[systems]
    deviations = np.divide(gaps - means, means, out=np.zeros(gaps.size), where=means > 0)
    if not (np.abs(deviations) > _LEAST_VARIATION).any():
        return None
    ranks = np.arange(1, gaps.size + 1) - (counts.cumsum() - counts)[systems]
    weights = (counts[systems] + 1) / 2 - ranks
    variances = by_system(deviations**2) / (counts - 1).clip(1)
    return TrendTest(float(weights @ deviations / np.sqrt(variances @ by_system(weights**2))))
