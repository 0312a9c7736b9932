"""Probabilities carried as both tails on the log scale, so that neither is ever found by subtraction from 1."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real

LOG_HALF = -math.log(2)
# Below this logarithm, 1 + x rounds to 1.
LOG_NEGLIGIBLE = -37.0


def _if_negligible(logarithm: Array, otherwise: Array) -> Array:
    """Where F is negligible beside 1, it equals H."""
    negligible = logarithm < LOG_NEGLIGIBLE
    # Usually nowhere, and `np.where` costs as much as a logarithm.
    return np.where(negligible, logarithm, otherwise) if np.count_nonzero(negligible) else otherwise


class Tails(NamedTuple):
    log_cdf: Array
    log_sf: Array

    @property
    def logit(self) -> Array:
        return self.log_cdf - self.log_sf

    @property
    def log_cumulative_hazard(self) -> Array:
        return _if_negligible(self.log_cdf, np.log(-self.log_sf))

    def flipped(self) -> "Tails":
        return Tails(self.log_sf, self.log_cdf)


class Point(NamedTuple):
    """A distribution at a time t. `log_slope` is ln(d logit F / d ln t), which is ln(t f / (F S)).

    Density, hazard and reversed hazard are each the slope times a tail. Carrying the density instead would lose the
    hazard, as ln f − ln S, wherever ln S is huge.
    """

    log_cdf: Array
    log_sf: Array
    log_slope: Array

    @property
    def tails(self) -> Tails:
        return Tails(self.log_cdf, self.log_sf)

    def flipped(self) -> "Point":
        return Point(self.log_sf, self.log_cdf, self.log_slope)


def log1mexp(x: Real) -> Array:
    """ln(1 − exp x) for x ≤ 0. The second term puts back what rounding took from a difference near 1."""
    rest = -np.expm1(x)
    result: Array = np.log(rest) + ((1 - rest) - np.exp(x))
    return result


@np.errstate(all="ignore")
def log_ratio(times: Real, scale: Real) -> Array:
    """ln(time / scale), with the digits near 1 that a steep law needs, and past the range of a float."""
    ratio = np.divide(times, scale)
    plain = np.where((ratio > 1e-300) & (ratio < 1e300), np.log(ratio), np.log(times) - np.log(scale))
    return np.where((ratio > 0.5) & (ratio < 2), np.log1p(np.subtract(times, scale) / scale), plain)


def softplus(x: Real) -> Array:
    """ln(1 + exp x); several times faster than `np.logaddexp`."""
    return np.asarray(np.maximum(x, 0.0) + np.log1p(np.exp(-np.abs(x))))


def log_exprel(x: Real) -> Array:
    """ln((exp x − 1) / x), without overflow."""
    return np.asarray(np.maximum(x, 0.0) + np.log(special.exprel(-np.abs(x))))


def from_probability(probability: Real) -> Tails:
    with np.errstate(divide="ignore"):
        return Tails(np.asarray(np.log(probability)), np.asarray(np.log1p(-probability)))


def from_logit(logit: Real) -> Tails:
    shared = np.log1p(np.exp(-np.abs(logit)))
    return Tails(np.minimum(logit, 0.0) - shared, -np.maximum(logit, 0.0) - shared)


def from_log_cumulative_hazard(log_cumulative_hazard: Array) -> Tails:
    log_sf = -np.exp(log_cumulative_hazard)
    return Tails(_if_negligible(log_cumulative_hazard, log1mexp(log_sf)), log_sf)


def from_smaller(log_cdf: Array, log_sf: Array) -> Tails:
    """Keep the smaller tail and derive the larger, whose logarithm would otherwise have no relative accuracy."""
    larger = np.log1p(-np.exp(np.minimum(log_cdf, log_sf)))
    lower = log_cdf <= log_sf
    return Tails(np.where(lower, log_cdf, larger), np.where(lower, larger, log_sf))
