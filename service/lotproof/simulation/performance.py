"""How near an estimator came to the truth, with the Monte Carlo standard error of each figure."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array

# Among fewer replications than this, one sample can give half of a sum of squares by ordinary chance.
_MANY = 20


class MonteCarloEstimate(NamedTuple):
    """A simulated value and its Monte Carlo standard error. Either is NaN without enough replications."""

    value: float
    error: float


@dataclass(frozen=True)
class Performance:
    """The bias, error and coverage of one parameter's estimates."""

    true_value: float
    mean: MonteCarloEstimate
    bias: MonteCarloEstimate
    mse: MonteCarloEstimate
    rmse: MonteCarloEstimate
    interval_count: int
    coverage: MonteCarloEstimate
    average_width: MonteCarloEstimate
    dominated_by_one_sample: bool

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, true_value: float, estimates: Array, lower: Array, upper: Array) -> "Performance":
        """The performance of estimates and their intervals. The bounds are NaN for an estimate without an interval."""
        errors, has_interval = estimates - true_value, ~np.isnan(lower)
        largest = _largest(errors)
        squares, widths = (errors / largest) ** 2, (upper - lower)[has_interval]
        square = _mean(squares)
        root = np.sqrt(square.value)
        return cls(
            true_value,
            mean=_mean(estimates),
            bias=_mean(errors),
            mse=MonteCarloEstimate(square.value * largest * largest, square.error * largest * largest),
            rmse=MonteCarloEstimate(root * largest, square.error / (2 * root) * largest),
            interval_count=widths.size,
            coverage=_mean(((lower <= true_value) & (true_value <= upper))[has_interval].astype(float)),
            average_width=_mean(widths),
            dominated_by_one_sample=any(x.size >= _MANY and x.max() > x.sum() / 2 for x in (squares, widths)),
        )


def _largest(values: Array) -> float:
    """A unit in which no square of the values overflows or underflows."""
    return float(np.abs(values).max(initial=0.0)) or 1.0


def _mean(values: Array) -> MonteCarloEstimate:
    unit, count = _largest(values), values.size
    return MonteCarloEstimate(
        float(np.mean(values / unit)) * unit if count else math.nan,
        float(np.std(values / unit, ddof=1)) * unit / math.sqrt(count) if count > 1 else math.nan,
    )
