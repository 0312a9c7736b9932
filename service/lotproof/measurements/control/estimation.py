"""How the errors of a baseline's estimates move a chart's true run length, and the width that guards against them.

The mean's error is normal, and the ratio of the estimated deviation to the true one is an independent χ. Guarding is
Gandy and Kvaløy's (2013) criterion, by quadrature in place of their bootstrap.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array
from lotproof.measurements.control.charts import TIME_WEIGHTED_KINDS, MeasuredChart
from lotproof.measurements.control.run_lengths import LONGEST, run_lengths
from lotproof.measurements.family import probit_excess
from lotproof.measurements.normal import chi_cdf, chi_quantile, density, interval_confidence, interval_factor
from lotproof.measurements.within import Within
from lotproof.roots import crossing
from lotproof.special import ndtr, ndtri

MOST_GUARDED_WIDTH = 30.0
# The table's errors of the mean and its ratios, and how many times finer it is made by interpolation.
_ERRORS, _RATIOS, _FINER = 21, 25, 8
_MOST_ERROR, _LEAST_CHANCE = 4.6, 4e-6


@dataclass(frozen=True)
class Baseline:
    """The precision of the estimates, from so many values in all."""

    values: int
    within: Within

    def run_length_quantiles(self, chart: MeasuredChart, *probabilities: float) -> list[float]:
        if chart.kind in TIME_WEIGHTED_KINDS:
            chance_below = _Table(chart, self).chance_below
        else:
            chance_below = _Shewhart(chart, self).chance_below
        return [_run_length_at(chance_below, probability) for probability in probabilities]

    def guarded_width(self, chart: MeasuredChart, nominal: float, confidence: float) -> float | None:
        """The width at which the true run length reaches the nominal with this confidence, unless it is too great."""
        if chart.kind not in TIME_WEIGHTED_KINDS:
            factor = interval_factor(confidence, 1 / nominal, self.values / chart.size, self.within.degrees_of_freedom)
            width = factor * self.within.bias
            return width if width <= MOST_GUARDED_WIDTH else None
        needed, most = float(_equivalent_width(np.array(nominal))), math.log(MOST_GUARDED_WIDTH)

        def excess(log_width: float) -> float:
            wider = replace(chart, width=math.exp(min(log_width, most)))
            return -probit_excess(_Table(wider, self, 1e3 * nominal).chance_below(needed), 1 - confidence)

        guess = math.log(chart.width / chi_quantile(1 - confidence, self.within.degrees_of_freedom))
        log_width = crossing(excess, min(guess, most), most, 2e-4)
        return math.exp(log_width) if log_width <= most else None


class _Shewhart:
    """Its limits are a tolerance interval for the points, whose coverage gives the run length."""

    def __init__(self, chart: MeasuredChart, baseline: Baseline) -> None:
        self._factor, self._size = chart.width / baseline.within.bias, baseline.values / chart.size
        self._freedom = baseline.within.degrees_of_freedom

    def chance_below(self, equivalent_width: float) -> float:
        return 1 - interval_confidence(self._factor, 2 * float(ndtr(-equivalent_width)), self._size, self._freedom)


class _Table:
    """Run lengths over both errors, as equivalent widths, which are nearly straight along the ratio."""

    def __init__(self, chart: MeasuredChart, baseline: Baseline, longest: float = LONGEST) -> None:
        self._freedom = freedom = baseline.within.degrees_of_freedom
        ratios = np.linspace(chi_quantile(_LEAST_CHANCE, freedom), chi_quantile(1 - _LEAST_CHANCE, freedom), _RATIOS)
        # Errors go as sinh of an even grid, since the run length turns most sharply near 0.
        grid = np.linspace(0.0, math.asinh(2 * _MOST_ERROR), _ERRORS)
        shifts = np.sinh(grid) / 2 * math.sqrt(chart.size / baseline.values)
        table, is_short = np.zeros((_ERRORS, _RATIOS)), np.ones(_ERRORS, dtype=bool)
        for column, ratio in enumerate((ratios / baseline.within.bias).tolist()):
            if column > 1:
                # Past the longest run that matters, a row goes on in a straight line.
                table[:, column] = 2 * table[:, column - 1] - table[:, column - 2]
            if is_short.any():
                lengths = run_lengths(chart, shifts[is_short], ratio)
                widths = _equivalent_width(lengths)
                table[is_short, column] = np.where(
                    lengths < LONGEST, widths, np.maximum(widths, table[is_short, column])
                )
                is_short[is_short] = (lengths < longest) | (column == 0)
        self._widths = np.maximum.accumulate(_refined(_refined(table).T).T, axis=1)
        self._ratios, grid = _refined(ratios), _refined(grid)
        weights = density(np.sinh(grid) / 2) * np.cosh(grid)
        weights[0] /= 2
        self._weights = weights / weights.sum()

    def chance_below(self, equivalent_width: float) -> float:
        ratios = np.array([np.interp(equivalent_width, row, self._ratios) for row in self._widths])
        return float(self._weights @ chi_cdf(ratios, self._freedom))


def _equivalent_width(lengths: Array) -> Array:
    """The width of the Shewhart chart that has this run length."""
    return np.asarray(-ndtri(0.5 / lengths))


def _run_length_at(chance_below: Callable[[float], float], probability: float) -> float:
    most = float(_equivalent_width(np.array(LONGEST)))

    def excess(log_width: float) -> float:
        return probit_excess(chance_below(min(math.exp(log_width), most)), probability)

    return 0.5 / float(ndtr(-min(math.exp(crossing(excess, 1.0, 10.0, 1e-8)), most)))


def _refined(table: Array) -> Array:
    """A table with more rows between its own, each from the cubic through the four nearest."""
    places = np.arange((len(table) - 1) * _FINER + 1) / _FINER
    first = np.clip(places.astype(int) - 1, 0, len(table) - 4)
    t = places - first
    weights = [
        -(t - 1) * (t - 2) * (t - 3),
        3 * t * (t - 2) * (t - 3),
        -3 * t * (t - 1) * (t - 3),
        t * (t - 1) * (t - 2),
    ]
    return np.asarray(sum(weight / 6 * table[first + k].T for k, weight in enumerate(weights))).T
