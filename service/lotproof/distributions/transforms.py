"""Laws that reshape another law. Every generator is a short chain of these."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.distributions.incomplete import Gamma
from lotproof.distributions.law import Decay, Law
from lotproof.distributions.tails import (
    LOG_NEGLIGIBLE,
    Point,
    Tails,
    from_log_cumulative_hazard,
    from_logit,
    from_smaller,
    log_exprel,
)


@dataclass(frozen=True)
class Transform(Law):
    base: Law

    def log_end(self) -> Real:
        return self.base.log_end()


@dataclass(frozen=True)
class TimePower(Transform):
    """The base law at z^exponent."""

    exponent: Real

    def point(self, log_z: Array) -> Point:
        log_cdf, log_sf, log_slope = self.base.point(self.exponent * log_z)
        return Point(log_cdf, log_sf, log_slope + np.log(self.exponent))

    def cumulative_hazard(self, log_z: Array) -> Array:
        return self.base.cumulative_hazard(self.exponent * log_z)

    def log_quantile(self, tails: Tails) -> Array:
        return self.base.log_quantile(tails) / self.exponent

    def lower_tail(self) -> Decay:
        tail = self.base.lower_tail()
        return Decay(tail.power * self.exponent, tail.log_coefficient)

    def upper_tail(self) -> Decay:
        tail = self.base.upper_tail()
        bounded = np.isfinite(self.base.log_end())
        return Decay(
            np.where(bounded, tail.power, tail.power * self.exponent),
            tail.log_coefficient + np.where(bounded, tail.power, tail.log_power) * np.log(self.exponent),
            tail.log_power,
            tail.growth * self.exponent,
            tail.log_rate,
        )

    def log_end(self) -> Real:
        return self.base.log_end() / self.exponent

    def log_slope_at(self, tails: Tails) -> Array:
        return np.asarray(self.base.log_slope_at(tails) + np.log(self.exponent))


def _raise_survival(point: Point, log_exponent: Real) -> Point:
    log_cdf, log_sf = from_log_cumulative_hazard(point.tails.log_cumulative_hazard + log_exponent)
    # The gain is exactly 1 far down the lower tail, where the difference of logarithms has no digits left.
    far_down = np.maximum(point.log_cdf, log_cdf) < LOG_NEGLIGIBLE
    return Point(log_cdf, log_sf, point.log_slope + np.where(far_down, 0.0, point.log_cdf - log_cdf + log_exponent))


@dataclass(frozen=True)
class SurvivalPower(Transform):
    """S = Ḡ^exponent."""

    exponent: Real

    def point(self, log_z: Array) -> Point:
        return _raise_survival(self.base.point(log_z), np.log(self.exponent))

    def log_quantile(self, tails: Tails) -> Array:
        return self.base.log_quantile(from_log_cumulative_hazard(tails.log_cumulative_hazard - np.log(self.exponent)))

    def lower_tail(self) -> Decay:
        return self.base.lower_tail().times(np.log(self.exponent))

    def upper_tail(self) -> Decay:
        return self.base.upper_tail().raised(self.exponent)


@dataclass(frozen=True)
class CdfPower(Transform):
    """F = G^exponent."""

    exponent: Real

    def point(self, log_z: Array) -> Point:
        return _raise_survival(self.base.point(log_z).flipped(), np.log(self.exponent)).flipped()

    def log_quantile(self, tails: Tails) -> Array:
        log_reversed = tails.flipped().log_cumulative_hazard - np.log(self.exponent)
        return self.base.log_quantile(from_log_cumulative_hazard(log_reversed).flipped())

    def lower_tail(self) -> Decay:
        return self.base.lower_tail().raised(self.exponent)

    def upper_tail(self) -> Decay:
        return self.base.upper_tail().times(np.log(self.exponent))


@dataclass(frozen=True)
class Tilted(Transform):
    """The odds of survival multiplied by a constant."""

    log_tilt: Real

    def point(self, log_z: Array) -> Point:
        point = self.base.point(log_z)
        return Point(*from_logit(point.tails.logit - self.log_tilt), point.log_slope)

    def log_quantile(self, tails: Tails) -> Array:
        return self.base.log_quantile(from_logit(tails.logit + self.log_tilt))

    def lower_tail(self) -> Decay:
        return self.base.lower_tail().times(-self.log_tilt)

    def upper_tail(self) -> Decay:
        return self.base.upper_tail().times(self.log_tilt)


class MedianOfThree(Transform):
    """F = G²(3 − 2G), and by symmetry S = Ḡ²(3 − 2Ḡ)."""

    def point(self, log_z: Array) -> Point:
        point = self.base.point(log_z)
        lower, upper = np.log1p(2 * np.exp(point.log_sf)), np.log1p(2 * np.exp(point.log_cdf))
        tails = from_smaller(2 * point.log_cdf + lower, 2 * point.log_sf + upper)
        return Point(*tails, point.log_slope + (math.log(6) - lower - upper))

    def log_quantile(self, tails: Tails) -> Array:
        log_root = np.minimum(*tails) / 2
        angle = np.arcsin(np.exp(log_root)) / 3
        cubic_root = 2 * np.cos(math.pi / 6 - angle) * np.sin(angle)
        smaller = np.where(log_root < LOG_NEGLIGIBLE, log_root - math.log(3) / 2, np.log(cubic_root))
        larger = np.log1p(-cubic_root)
        lower = tails.log_cdf < tails.log_sf
        return self.base.log_quantile(Tails(np.where(lower, smaller, larger), np.where(lower, larger, smaller)))

    def lower_tail(self) -> Decay:
        return self.base.lower_tail().raised(2.0).times(math.log(3))

    def upper_tail(self) -> Decay:
        return self.base.upper_tail().raised(2.0).times(math.log(3))


def _undo_alpha_power(tails: Tails, log_alpha: Real) -> Array:
    """ln G, where G = ln(1 + F(α − 1)) / ln α."""
    excess = np.exp(tails.log_cdf) * np.expm1(log_alpha)
    log_sum = np.where(np.abs(excess) < 0.5, np.log1p(excess), np.logaddexp(tails.log_sf, tails.log_cdf + log_alpha))
    return np.where(np.abs(excess) < 1e-17, tails.log_cdf + log_exprel(log_alpha), np.log(log_sum / log_alpha))


@dataclass(frozen=True)
class AlphaPower(Transform):
    """F = (α^G − 1) / (α − 1). The survival function is the same expression in Ḡ and 1/α."""

    log_alpha: Real

    def point(self, log_z: Array) -> Point:
        point = self.base.point(log_z)
        exponent = self.log_alpha * np.exp(point.log_cdf)
        lower = log_exprel(exponent)
        upper = log_exprel(-self.log_alpha * np.exp(point.log_sf)) - log_exprel(-self.log_alpha)
        tails = from_smaller(point.log_cdf + (lower - log_exprel(self.log_alpha)), point.log_sf + upper)
        return Point(*tails, point.log_slope + (exponent - lower - upper))

    def log_quantile(self, tails: Tails) -> Array:
        log_cdf = _undo_alpha_power(tails, self.log_alpha)
        return self.base.log_quantile(from_smaller(log_cdf, _undo_alpha_power(tails.flipped(), -self.log_alpha)))

    def lower_tail(self) -> Decay:
        return self.base.lower_tail().times(-log_exprel(self.log_alpha))

    def upper_tail(self) -> Decay:
        return self.base.upper_tail().times(-log_exprel(-self.log_alpha))


def _chain(inner: Decay, outer: Decay) -> Decay:
    """The tail of an outer law that has a power tail, taken at the inner law's tail probability."""
    return inner.raised(outer.power).times(outer.log_coefficient)


@dataclass(frozen=True)
class OnOdds(Transform):
    """The outer law at the odds G/Ḡ."""

    outer: Law

    def point(self, log_z: Array) -> Point:
        inner = self.base.point(log_z)
        log_cdf, log_sf, log_slope = self.outer.point(inner.tails.logit)
        return Point(log_cdf, log_sf, log_slope + inner.log_slope)

    def log_quantile(self, tails: Tails) -> Array:
        return self.base.log_quantile(from_logit(self.outer.log_quantile(tails)))

    def lower_tail(self) -> Decay:
        return _chain(self.base.lower_tail(), self.outer.lower_tail())

    def upper_tail(self) -> Decay:
        inner, outer = self.base.upper_tail(), self.outer.upper_tail()
        if np.all(np.isfinite(outer.power)):
            return _chain(inner, outer)
        # The outer laws without a power tail have growth 1 or infinity.
        return Decay(log_power=inner.log_power, growth=inner.power * outer.growth, log_rate=-inner.log_coefficient)


@dataclass(frozen=True)
class GammaOnHazard(Transform):
    """F = P(shape, −ln Ḡ)."""

    shape: Real

    def point(self, log_z: Array) -> Point:
        inner = self.base.point(log_z)
        log_cumulative_hazard = inner.tails.log_cumulative_hazard
        log_cdf, log_sf, log_slope = Gamma(self.shape).point(log_cumulative_hazard)
        gain = np.where(np.isinf(inner.log_sf), 0.0, log_slope + (inner.log_cdf - log_cumulative_hazard))
        return Point(log_cdf, log_sf, inner.log_slope + gain)

    def log_quantile(self, tails: Tails) -> Array:
        return self.base.log_quantile(from_log_cumulative_hazard(Gamma(self.shape).log_quantile(tails)))

    def lower_tail(self) -> Decay:
        return _chain(self.base.lower_tail(), Gamma(self.shape).lower_tail())

    def upper_tail(self) -> Decay:
        # S → Ḡ (−ln Ḡ)^(shape − 1) / Γ(shape)
        tail = self.base.upper_tail()
        extra = np.where(np.isinf(tail.power), 0.0, self.shape - 1)
        log_factor = special.xlogy(extra, tail.power) - special.gammaln(self.shape)
        return replace(tail.times(log_factor), log_power=tail.log_power + extra)
