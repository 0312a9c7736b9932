"""Gamma bounds for a complete sample, from the modified likelihood root r* of Barndorff-Nielsen.

The shape and the rate are the canonical parameters of a full exponential family, so r* has a closed form (Fraser, Reid
and Wu, 1999). Values are in units of their mean, and the rate is written as shape·exp(δ).
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import digamma, gammaln, polygamma

from lotproof.arrays import Array, Real
from lotproof.distributions import incomplete
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import log_ratio
from lotproof.errors import NoEstimate
from lotproof.measurements.family import scores_of, tails_at
from lotproof.measurements.normal import scaled_exp
from lotproof.roots import crossing
from lotproof.special import ndtr, ndtri

# Five-point differences in ln shape.
_STEP = 0.01
_OFFSETS = _STEP * np.arange(-2.0, 3.0)
_SLOPE = np.array([1, -8, 0, 8, -1]) / (12 * _STEP)
_CURVATURE = np.array([-1, 16, -30, 16, -1]) / (12 * _STEP**2)
# Nearer to the estimate than this, ln(q/r)/r is 0/0.
_LEAST_ROOT = 0.03
# Above this shape, asymptotic series keep the digits that the direct forms cancel.
_LARGE_SHAPE = 1e3
_LOG_SHAPES = -600.0, 32.0


class Gamma:
    def __init__(self, values: Array, distribution: Distribution) -> None:
        self.distribution, self._size, self._mean = distribution, values.size, float(values.mean())
        logs = log_ratio(values, self._mean)
        # ln(arithmetic mean / geometric mean), which is all that the likelihood knows of the spread.
        self._gap = float((np.expm1(logs) - logs).mean())
        # r is the root of a difference from the maximum, so it needs the shape to more digits than a fit does.
        shape = float(distribution.parameters["shape"])
        self._shape = shape * math.exp((_expected_gap(shape) - self._gap) / _information(shape))
        self._peak = float(self._log_likelihood(np.array(self._shape), 0.0))

    @np.errstate(all="ignore")
    def scores(self, values: Real) -> Array:
        return self._scores(log_ratio(values, self._mean))

    @np.errstate(all="ignore")
    def quantile(self, score: float) -> float:
        return scaled_exp(self._mean, float(_log_quantile(np.array(self._shape), score)))

    @np.errstate(all="ignore")
    def confidence(self, value: float, score: float) -> float:
        return float(ndtr(-self._modified_root(float(log_ratio(value, self._mean)), score)))

    @np.errstate(all="ignore")
    def score_bound(self, value: float, confidence: float) -> float:
        log_value, wanted = float(log_ratio(value, self._mean)), float(ndtri(confidence))
        fitted = float(self._scores(log_value))
        error = self._standard_error(fitted)

        def excess(step: float) -> float:
            return -self._modified_root(log_value, fitted + error * step) - wanted

        return fitted + error * _root_of(excess, wanted, 1e3)

    @np.errstate(all="ignore")
    def value_bound(self, score: float, confidence: float) -> float:
        shape, wanted = np.array(self._shape), float(ndtri(confidence))
        fitted = float(_log_quantile(shape, score))
        error = float(_log_quantile(shape, score + self._standard_error(score))) - fitted

        def excess(step: float) -> float:
            return -self._modified_root(fitted - error * step, score) - wanted

        return scaled_exp(self._mean, fitted - error * _root_of(excess, wanted, 1e6))

    def _scores(self, log_values: Real) -> Array:
        log_z = np.asarray(log_values + math.log(self._shape))
        return scores_of(incomplete.Gamma(self._shape).point(log_z).tails)

    def _standard_error(self, score: float) -> float:
        return math.sqrt((1 + score**2 / 2) / self._size)

    def _log_likelihood(self, shapes: Array, deltas: Real) -> Array:
        """For each value, less a constant."""
        return np.asarray(_log_peak(shapes) - shapes * (self._gap + np.expm1(deltas) - deltas))

    def _modified_root(self, log_value: float, score: float) -> float:
        root, correction = self._root_and_correction(log_value, score)
        if abs(root) < _LEAST_ROOT:
            aside = 5 * _LEAST_ROOT * self._standard_error(score)
            correction = sum(self._root_and_correction(log_value, score + side * aside)[1] for side in (-1, 1)) / 2
        return root + correction

    def _root_and_correction(self, log_value: float, score: float) -> tuple[float, float]:
        """r and ln(q/r)/r, at the greatest likelihood among the laws that give the value this score."""

        def along(log_shape: float) -> tuple[Array, Array, Array]:
            shapes = np.exp(min(max(log_shape, _LOG_SHAPES[0]), _LOG_SHAPES[1]) + _OFFSETS)
            deltas = np.minimum(_log_quantile(shapes, score) - log_value, 600.0)
            return shapes, deltas, self._log_likelihood(shapes, deltas)

        def descent(log_shape: float) -> float:
            # The slope grows exponentially on either side, which would slow the search.
            return math.asinh(-float(_SLOPE @ along(log_shape)[2]))

        shapes, deltas, profile = along(crossing(descent, math.log(self._shape), 700.0, 1e-9))
        size, shape, excess_rates = self._size, shapes[2], shapes * np.expm1(deltas)
        root = math.sqrt(2 * size * max(self._peak - profile[2], 0.0))
        root = math.copysign(root, float(self._scores(log_value)) - score)
        determinant = (self._shape - shape) * (_SLOPE @ excess_rates) + excess_rates[2] * shape
        q = abs(determinant) / self._shape * np.sqrt(size * _information(self._shape) / -(_CURVATURE @ profile))
        correction = float(np.log(q / abs(root)) / root)
        return root, correction if math.isfinite(correction) else 0.0


def _root_of(excess: Callable[[float], float], guess: float, reach: float) -> float:
    step = crossing(excess, guess, reach, 1e-6)
    if not abs(excess(step)) < 0.01:
        message = (
            "The gamma's bounds cannot be worked out so far from the data. Check the limits, or use the lognormal."
        )
        raise NoEstimate(message, "/family")
    return step


def _log_quantile(shapes: Array, score: float) -> Array:
    """Of the laws of mean 1."""
    return np.asarray(incomplete.Gamma(shapes).log_quantile(tails_at(score)) - np.log(shapes))


def _log_peak(shapes: Array) -> Array:
    """ln(a^a·exp(−a)/Γ(a))."""
    series = np.log(shapes / (2 * math.pi)) / 2 - (1 - 1 / (30 * shapes**2)) / (12 * shapes)
    return np.asarray(np.where(shapes > _LARGE_SHAPE, series, shapes * np.log(shapes) - shapes - gammaln(shapes)))


def _expected_gap(shape: float) -> float:
    """ln a − ψ(a)."""
    return (1 + 1 / (6 * shape)) / (2 * shape) if shape > _LARGE_SHAPE else math.log(shape) - float(digamma(shape))


def _information(shape: float) -> float:
    """a·ψ′(a) − 1: the determinant of one value's information, times a²."""
    return (1 + 1 / (3 * shape)) / (2 * shape) if shape > _LARGE_SHAPE else shape * float(polygamma(1, shape)) - 1
