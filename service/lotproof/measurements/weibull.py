"""Exact Weibull bounds for a complete sample, by Lawless's conditional method.

Given the shape β, the sum of the values' cumulative hazards has a gamma law. So the confidence in a claim about the
hazard at x is an incomplete gamma function, averaged over shapes with density ∝ β^(N−2)·Πxᵢ^β/(Σxᵢ^β)^N.
"""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev

from lotproof.arrays import Array, Real
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import Tails, log1mexp, log_ratio
from lotproof.measurements.family import probit_excess, scores_of, tails_at
from lotproof.measurements.normal import scaled_exp
from lotproof.roots import crossing
from lotproof.special import gammainc, ndtri

# Shapes are averaged over where their density is within this logarithm of its peak.
_DEPTH = 21.0
_FEWEST_NODES, _MOST_NODES = 64, 16_384
# Beyond this, the score of a hazard is past MOST_SCORE.
_MOST_LOG_HAZARD = 470.0


class Weibull:
    """Works with y = β̂·ln(x/scale), the fitted log hazard, and with shapes as multiples of the fitted one."""

    def __init__(self, values: Array, distribution: Distribution) -> None:
        self.distribution, self._size = distribution, values.size
        self._shape, self._scale = float(distribution.parameters["shape"]), float(distribution.scale)
        self._logs = self._log_hazard(values)
        self._grids: dict[int, tuple[Array, Array, Array]] = {}

    def scores(self, values: Real) -> Array:
        return _scores(self._log_hazard(values))

    def quantile(self, score: float) -> float:
        return scaled_exp(self._scale, _log_hazard_at(score) / self._shape)

    def confidence(self, value: float, score: float) -> float:
        return self._confidence(float(self._log_hazard(value)), _log_hazard_at(score))

    def score_bound(self, value: float, confidence: float) -> float:
        fitted = float(self._log_hazard(value))
        error = self._standard_error(fitted)

        def excess(step: float) -> float:
            return probit_excess(self._confidence(fitted, fitted + error * step), confidence)

        return float(_scores(fitted + error * crossing(excess, float(ndtri(confidence)), 1e3, 1e-9)))

    def value_bound(self, score: float, confidence: float) -> float:
        true = _log_hazard_at(score)
        error = self._standard_error(true)

        def excess(step: float) -> float:
            return probit_excess(self._confidence(true - error * step, true), confidence)

        step = crossing(excess, float(ndtri(confidence)), 1e6, 1e-9)
        return scaled_exp(self._scale, (true - error * step) / self._shape)

    def _log_hazard(self, values: Real) -> Array:
        return self._shape * log_ratio(values, self._scale)

    def _standard_error(self, log_hazard: float) -> float:
        return math.sqrt((1 + 0.6 * log_hazard**2) / self._size)

    @np.errstate(over="ignore")
    def _confidence(self, fitted: float, true: float) -> float:
        # The further the value, the more steeply the gamma function turns with the shape.
        wanted = _FEWEST_NODES * (1 + max(abs(fitted), abs(true)) / 4) * (1 + 10 / self._size)
        shapes, log_means, weights = self._grid(min(2 ** math.ceil(math.log2(wanted)), _MOST_NODES))
        return float(weights @ gammainc(self._size, self._size * np.exp(true + log_means - shapes * fitted)))

    def _grid(self, count: int) -> tuple[Array, Array, Array]:
        """Shapes that are even on the log scale, with ln mean(exp(shape·y)) and their weights."""
        if count not in self._grids:
            low, high = self._log_mean.domain
            log_shapes = np.linspace(low, high, count)
            shapes = np.exp(log_shapes)
            log_means = self._log_mean(log_shapes)
            log_density = self._log_density(log_shapes, log_means)
            weights = np.exp(log_density - log_density.max())
            self._grids[count] = shapes, log_means, weights / weights.sum()
        return self._grids[count]

    @cached_property
    def _log_mean(self) -> Chebyshev:
        """An interpolant in ln shape, so that a fine grid costs no more passes over the data than a coarse one."""

        def fall(log_shape: float) -> float:
            return peak - float(self._log_density(log_shape, self._exact_log_mean(log_shape)))

        def end(side: int) -> float:
            reach = 5.5 / math.sqrt(self._size)
            while fall(side * reach) < _DEPTH:
                reach *= 1.2
            return side * reach

        peak = float(self._log_density(0.0, self._exact_log_mean(0.0)))
        degree = 64 if self._size < 100 else 24 if self._size < 10_000 else 10
        return Chebyshev.interpolate(np.vectorize(self._exact_log_mean), degree, [end(-1), end(1)])

    def _exact_log_mean(self, log_shape: float) -> float:
        shape, greatest = math.exp(log_shape), float(self._logs.max())
        return shape * greatest + math.log(np.exp(shape * (self._logs - greatest)).mean())

    def _log_density(self, log_shapes: Real, log_means: Real) -> Array:
        n = self._size
        return np.asarray((n - 1) * log_shapes + n * (np.exp(log_shapes) * self._logs.mean() - log_means))


@np.errstate(divide="ignore", under="ignore")
def _scores(log_hazards: Real) -> Array:
    hazards = np.exp(np.minimum(log_hazards, _MOST_LOG_HAZARD))
    return scores_of(Tails(np.where(hazards < 1e-17, log_hazards, log1mexp(-hazards)), -hazards))


@np.errstate(divide="ignore")
def _log_hazard_at(score: float) -> float:
    return float(tails_at(score).log_cumulative_hazard)
