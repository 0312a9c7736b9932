"""Exact normal theory: the noncentral t for one limit, the tolerance factor for two, and the lognormal."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import log_ratio
from lotproof.measurements.family import MOST_SCORE, probit_excess
from lotproof.roots import crossing
from lotproof.special import gammainc, gammaincc, gammaincinv, nctdtr, ndtr, ndtri

# Past so many standard deviations a normal density adds nothing to an integral.
_REACH = 7.0
# SciPy's noncentral t sums a series whose length grows with t.
_LONG_SERIES = 100.0


@dataclass(frozen=True)
class Normal:
    """A mean of `size` values, and an independent deviation that is distributed as σ√(χ²/ν)."""

    mean: float
    deviation: float
    size: int
    degrees_of_freedom: float
    distribution = None

    @classmethod
    def of(cls, values: Array) -> "Normal":
        """Offsets from the least value keep the digits of a small spread far from 0; scaled, their squares exist."""
        least, n = float(values.min()), values.size
        if not (span := float(values.max()) - least):
            return cls(least, 0.0, n, n - 1)
        scaled = (values - least) / span
        return cls(least + span * float(scaled.mean()), span * float(scaled.std(ddof=1)), n, n - 1)

    @np.errstate(over="ignore")
    def scores(self, values: Real) -> Array:
        return np.asarray(np.clip(np.subtract(values, self.mean) / self.deviation, -MOST_SCORE, MOST_SCORE))

    def quantile(self, score: float) -> float:
        return self.mean + score * self.deviation

    def confidence(self, value: float, score: float) -> float:
        return score_confidence(float(self.scores(value)), score, self.size, self.degrees_of_freedom)

    def score_bound(self, value: float, confidence: float) -> float:
        return score_bound(float(self.scores(value)), confidence, self.size, self.degrees_of_freedom)

    def value_bound(self, score: float, confidence: float) -> float:
        return self.quantile(distance_quantile(1 - confidence, score, self.size, self.degrees_of_freedom))

    def deviation_bound(self, confidence: float) -> float:
        """What the true deviation is at most, with this confidence."""
        return self.deviation / chi_quantile(1 - confidence, self.degrees_of_freedom)


@dataclass(frozen=True)
class Lognormal:
    # Logarithms are of ratios to this, which keeps the digits of a small spread.
    unit: float
    logarithms: Normal

    @classmethod
    def of(cls, values: Array) -> "Lognormal":
        return cls(unit := float(values[0]), Normal.of(log_ratio(values, unit)))

    @property
    def distribution(self) -> Distribution:
        parameters: dict[str, Real] = {"sigma": self.logarithms.deviation, "scale": self.quantile(0.0)}
        return Distribution(Composition("lognormal", ()), parameters)

    def scores(self, values: Real) -> Array:
        return self.logarithms.scores(log_ratio(values, self.unit))

    def quantile(self, score: float) -> float:
        return scaled_exp(self.unit, self.logarithms.quantile(score))

    def confidence(self, value: float, score: float) -> float:
        return self.logarithms.confidence(float(log_ratio(value, self.unit)), score)

    def score_bound(self, value: float, confidence: float) -> float:
        return self.logarithms.score_bound(float(log_ratio(value, self.unit)), confidence)

    def value_bound(self, score: float, confidence: float) -> float:
        return scaled_exp(self.unit, self.logarithms.value_bound(score, confidence))


@np.errstate(over="ignore")
def scaled_exp(unit: float, logarithm: float) -> float:
    """unit · exp(logarithm), which is infinite only if the product is."""
    return unit * math.exp(logarithm) if abs(logarithm) < 100 else float(np.exp(math.log(unit) + logarithm))


def chi_quantile(probability: float, degrees_of_freedom: float) -> float:
    """A quantile of s/σ, which is √(χ²/ν)."""
    return math.sqrt(2 * float(gammaincinv(degrees_of_freedom / 2, probability)) / degrees_of_freedom)


def chi_cdf(ratio: Real, degrees_of_freedom: float) -> Real:
    """The chance that s/σ is at most this ratio."""
    return gammainc(degrees_of_freedom / 2, degrees_of_freedom / 2 * np.square(ratio))


def chi_survival(ratio: Real, degrees_of_freedom: float) -> Real:
    return gammaincc(degrees_of_freedom / 2, degrees_of_freedom / 2 * np.square(ratio))


def distance_cdf(distance: float, score: Real, size: int, degrees_of_freedom: float) -> Real:
    """The chance that a value with this true score is seen less than so many deviations above the sample's mean.

    Negating both gives the other tail, with its own relative accuracy.
    """
    root = math.sqrt(size)
    chance = nctdtr(degrees_of_freedom, root * np.where(np.isinf(score), 0.0, score), root * distance)
    # SciPy gives NaN only so far out in a tail that the side settles it.
    return np.where(np.isnan(chance) | np.isinf(score), score < distance, chance)[()]


def distance_quantile(chance: float, score: float, size: int, degrees_of_freedom: float) -> float:
    """The inverse of `distance_cdf`, which is also the one-sided tolerance factor.

    SciPy's own inverse stops at a chance of about 1e-9 before version 1.16.
    """
    if chance > 0.5:
        return -distance_quantile(1 - chance, -score, size, degrees_of_freedom)
    error = _standard_error(score, size, degrees_of_freedom)

    # With few degrees of freedom the tail is a power, so the search is along sinh.
    def distance(step: float) -> float:
        return score + error * math.sinh(step)

    def excess(step: float) -> float:
        return probit_excess(distance_cdf(distance(step), score, size, degrees_of_freedom), chance)

    return distance(crossing(excess, math.asinh(float(ndtri(chance))), 200.0))


def score_confidence(distance: float, score: float, size: int, degrees_of_freedom: float) -> float:
    """The confidence that a value seen at this distance has a true score of at most this."""
    root = math.sqrt(size)
    if abs(distance) * root < max(_LONG_SERIES, math.sqrt(2 * degrees_of_freedom)):
        return float(distance_cdf(-distance, -score, size, degrees_of_freedom))
    if distance < 0:
        return 1 - score_confidence(-distance, -score, size, degrees_of_freedom)
    # So far out, the deviation's error is the greater, and its chance is a smooth function of the mean's.
    errors, weights = normal_nodes(min(max(-score * root, -_REACH), _REACH), _REACH, 48)
    return float(weights @ chi_cdf((score + errors / root) / distance, degrees_of_freedom))


def score_bound(distance: float, confidence: float, size: int, degrees_of_freedom: float) -> float:
    error = _standard_error(distance, size, degrees_of_freedom)

    def excess(step: float) -> float:
        return probit_excess(score_confidence(distance, distance + error * step, size, degrees_of_freedom), confidence)

    return distance + error * crossing(excess, float(ndtri(confidence)), 1e3, 1e-10)


def _standard_error(distance: float, size: int, degrees_of_freedom: float) -> float:
    return math.sqrt(1 / size + distance**2 / (2 * degrees_of_freedom))


def interval_confidence(factor: float, outside: float, size: float, degrees_of_freedom: float) -> float:
    """The chance that the mean ± factor deviations leaves at most a fraction `outside`."""
    half_widths, weights = _half_widths(outside, size)
    return float(weights @ chi_survival(half_widths / factor, degrees_of_freedom))


def interval_factor(confidence: float, outside: float, size: float, degrees_of_freedom: float) -> float:
    """The two-sided tolerance factor, which inverts `interval_confidence`."""
    half_widths, weights = _half_widths(outside, size)

    def excess(log_factor: float) -> float:
        return probit_excess(weights @ chi_survival(half_widths / math.exp(log_factor), degrees_of_freedom), confidence)

    guess = float(weights @ half_widths) / chi_quantile(1 - confidence, degrees_of_freedom)
    return math.exp(crossing(excess, math.log(guess), 100.0, 1e-11))


def _half_widths(outside: float, size: float) -> tuple[Array, Array]:
    """For each error of the mean, the half-width that leaves just this fraction outside; and the errors' weights."""
    errors, weights = normal_nodes(0.0, _REACH, 128)
    offsets = errors / math.sqrt(size)
    # Both starts are short of the root, and Newton's method climbs to it from there.
    widths = np.maximum(offsets - ndtri(outside), -ndtri(outside / 2))
    for _ in range(60):
        beyond = ndtr(offsets - widths) + ndtr(-offsets - widths)
        step = (beyond - outside) / (density(widths - offsets) + density(widths + offsets))
        widths = widths + step
        if np.abs(step).max() < 1e-9:
            break
    return widths, 2 * weights


def density(scores: Real) -> Array:
    return np.asarray(np.exp(-0.5 * np.square(scores)) / math.sqrt(2 * math.pi))


def legendre_nodes(low: float, high: float, count: int) -> tuple[Array, Array]:
    """The nodes and weights of Gauss-Legendre quadrature."""
    nodes, weights = _legendre(count)
    return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2


def normal_nodes(low: float, high: float, count: int) -> tuple[Array, Array]:
    """Nodes and weights that integrate against the standard normal density."""
    nodes, weights = legendre_nodes(low, high, count)
    return nodes, weights * density(nodes)


@cache
def _legendre(count: int) -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(count)
