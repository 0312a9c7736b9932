"""Laws with elementary formulas, from which the families are built."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.distributions.law import Decay, HazardLaw, Law
from lotproof.distributions.tails import LOG_NEGLIGIBLE, Point, Tails, from_logit, log1mexp, log_exprel, softplus
from lotproof.roots import solve_increasing


class Exponential(HazardLaw):
    def log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        return log_z, 0.0

    def invert(self, log_cumulative_hazard: Array) -> Array:
        return log_cumulative_hazard

    def lower_tail(self) -> Decay:
        return Decay(1.0)

    def upper_tail(self) -> Decay:
        return Decay(growth=1.0)


class InverseExponential(Law):
    """F = exp(−1/z)."""

    def point(self, log_z: Array) -> Point:
        return Exponential().point(-log_z).flipped()

    def log_quantile(self, tails: Tails) -> Array:
        return -tails.flipped().log_cumulative_hazard

    def lower_tail(self) -> Decay:
        return Decay()

    def upper_tail(self) -> Decay:
        return Decay(1.0)


class LogLogistic(Law):
    """F = z / (1 + z)."""

    def point(self, log_z: Array) -> Point:
        return Point(*from_logit(log_z), np.zeros_like(log_z))

    def log_quantile(self, tails: Tails) -> Array:
        return tails.logit

    def lower_tail(self) -> Decay:
        return Decay(1.0)

    def upper_tail(self) -> Decay:
        return Decay(1.0)


class LogNormal(Law):
    """F = Φ(ln z)."""

    def point(self, log_z: Array) -> Point:
        log_scaled_tail = np.log(special.erfcx(np.abs(log_z) * math.sqrt(0.5)) / 2)
        smaller = log_scaled_tail - log_z * log_z / 2
        larger = np.log1p(-np.exp(smaller))
        lower = log_z < 0
        log_slope = -math.log(2 * math.pi) / 2 - log_scaled_tail - larger
        return Point(np.where(lower, smaller, larger), np.where(lower, larger, smaller), log_slope)

    def log_quantile(self, tails: Tails) -> Array:
        depth = special.ndtri_exp(np.minimum(*tails))
        return np.where(tails.log_cdf < tails.log_sf, depth, -depth)

    def lower_tail(self) -> Decay:
        return Decay()

    def upper_tail(self) -> Decay:
        return Decay()


@dataclass(frozen=True)
class Muth(HazardLaw):
    """H = (exp(αz) − 1)/α − αz, computed as z(1 − α + g(αz)) with g(w) = (exp w − 1 − w)/w: no term is negative."""

    alpha: Real

    def log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        log_alpha = np.log(self.alpha)
        log_w = log_z + log_alpha
        # H is a pure power of z below the floor, and exp(w)/α once w passes 600.
        below_floor = np.minimum(log_w + 300.0, 0.0)
        w = np.exp(np.maximum(log_w, -300.0))
        growth = np.expm1(w)
        series = w * (1 / 2 + w * (1 / 6 + w * (1 / 24 + w * (1 / 120 + w * (1 / 720 + w * (1 / 5040 + w / 40320))))))
        mean_hazard = (1 - self.alpha) + np.where(w < 0.03, series, growth / w - 1)
        rate = ((1 - self.alpha) + growth) / mean_hazard
        log_cumulative_hazard = log_z + np.log(mean_hazard) + np.where(self.alpha == 1, below_floor, 0.0)
        steep = w > 600
        return np.where(steep, w - log_alpha, log_cumulative_hazard), np.where(steep, log_w, np.log(rate))

    def invert(self, log_cumulative_hazard: Array) -> Array:
        # Lambert's W underflows near α = 0 and loses half its digits near α = 1. ln H is convex in ln z, so Newton's
        # method falls straight to the root from an upper bound.
        log_alpha = np.log(self.alpha)
        bound = np.fmin(
            log_cumulative_hazard - np.log1p(-self.alpha), (log_cumulative_hazard + math.log(2) - log_alpha) / 2
        )
        for _ in range(2):
            log_growth = log_alpha + np.logaddexp(log_cumulative_hazard, log_alpha + bound)
            bound = np.minimum(bound, np.log(softplus(np.maximum(log_growth, -600.0))) - log_alpha)
        return solve_increasing(self.log_cumulative_hazard, log_cumulative_hazard, bound)

    def lower_tail(self) -> Decay:
        at_limit = self.alpha == 1
        return Decay(np.where(at_limit, 2.0, 1.0), np.log(np.where(at_limit, 0.5, 1 - self.alpha)))

    def upper_tail(self) -> Decay:
        return Decay(growth=np.inf)


@dataclass(frozen=True)
class QExponential(HazardLaw):
    """H = (2 − q) ln(1 + (q − 1) z) / (q − 1)."""

    q: Real

    def log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        log_bend = np.log(np.abs(self.q - 1))
        log_v = log_z + log_bend
        log_base = np.where(self.q > 1, softplus(log_v), log1mexp(np.minimum(log_v, 0.0)))
        log_size = np.log(np.abs(log_base))
        straight = (log_v < LOG_NEGLIGIBLE) | (self.q == 1)
        log_cumulative_hazard = np.log(2 - self.q) + np.where(straight, log_z, log_size - log_bend)
        return log_cumulative_hazard, np.where(straight, 0.0, log_v - log_base - log_size)

    def invert(self, log_cumulative_hazard: Array) -> Array:
        log_bend = np.log(np.abs(self.q - 1))
        log_straight = log_cumulative_hazard - np.log(2 - self.q)
        size = np.exp(log_straight + log_bend)
        log_v = log1mexp(-size) + np.where(self.q > 1, size, 0.0)
        return np.where((size < 1e-17) | (self.q == 1), log_straight, log_v - log_bend)

    def lower_tail(self) -> Decay:
        return Decay(1.0, np.log(2 - self.q))

    def upper_tail(self) -> Decay:
        power = np.divide(2 - self.q, np.abs(self.q - 1))
        log_coefficient = np.where(self.q > 1, -power * np.log(np.abs(self.q - 1)), 0.0)
        return Decay(power, log_coefficient, growth=np.where(self.q == 1, 1.0, 0.0))

    def log_slope_at(self, tails: Tails) -> Array:
        # d ln H / d ln z is (exp w − 1) / w at w = H (1 − q) / (2 − q).
        log_cumulative_hazard = tails.log_cumulative_hazard
        return (log_cumulative_hazard - tails.log_cdf) + log_exprel(-tails.log_sf * (1 - self.q) / (2 - self.q))

    @np.errstate(divide="ignore")
    def log_end(self) -> Real:
        return np.asarray(-np.log(np.maximum(1 - self.q, 0.0)))


@dataclass(frozen=True)
class LinearPlusPower(HazardLaw):
    """H = linear·z + z^shape."""

    shape: Real
    linear: Real

    def log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        linear_term, power_term = np.log(self.linear) + log_z, self.shape * log_z
        # The smaller term over the larger; 0 where both are infinite.
        ratio = np.fmax(np.exp(-np.abs(linear_term - power_term)), 0.0)
        rate = np.where(linear_term > power_term, 1 + self.shape * ratio, self.shape + ratio) / (1 + ratio)
        return np.maximum(linear_term, power_term) + np.log1p(ratio), np.log(rate)

    def invert(self, log_cumulative_hazard: Array) -> Array:
        bound = np.minimum(log_cumulative_hazard - np.log(self.linear), log_cumulative_hazard / self.shape)
        return solve_increasing(self.log_cumulative_hazard, log_cumulative_hazard, bound)

    def lower_tail(self) -> Decay:
        coefficient = np.where(self.shape >= 1, self.linear, 0.0) + np.where(self.shape <= 1, 1.0, 0.0)
        return Decay(np.minimum(self.shape, 1.0), np.log(coefficient))

    def upper_tail(self) -> Decay:
        rate = np.where(self.shape <= 1, self.linear, 0.0) + np.where(self.shape >= 1, 1.0, 0.0)
        return Decay(growth=np.maximum(self.shape, 1.0), log_rate=np.log(rate))


@dataclass(frozen=True)
class ErlangMixture(HazardLaw):
    """An exponential mixed with an Erlang of 2 or 3 `stages`, at one `rate`; `odds` favour the exponential."""

    stages: int
    rate: Real
    odds: Real

    def log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        log_y = log_z + np.log(self.rate)
        # H is proportional to y outside this range.
        clipped = np.clip(log_y, -300.0, 100.0)
        y = np.exp(clipped)
        exponential, erlang = 1 / (1 + 1 / self.odds), 1 / (1 + self.odds)
        last_term = y if self.stages == 2 else y * y / 2
        extra_survival = erlang * (y if self.stages == 2 else y + last_term)
        cdf = -exponential * np.expm1(-y) + erlang * special.gammainc(self.stages, y)
        cumulative = np.where(cdf < 0.5, -np.log1p(-cdf), y - np.log1p(extra_survival))
        hazard = (exponential + erlang * last_term) / (1 + extra_survival)
        return np.log(cumulative) + (log_y - clipped), np.log(hazard * (y / cumulative))

    def invert(self, log_cumulative_hazard: Array) -> Array:
        exponential_alone = log_cumulative_hazard + np.log1p(1 / self.odds)
        erlang_alone = np.logaddexp(
            log_cumulative_hazard, (log_cumulative_hazard + math.lgamma(self.stages + 1)) / self.stages
        )
        start = np.minimum(exponential_alone, erlang_alone) - np.log(self.rate)
        return solve_increasing(self.log_cumulative_hazard, log_cumulative_hazard, start)

    def lower_tail(self) -> Decay:
        return Decay(1.0, np.log(self.rate) - np.log1p(1 / self.odds))

    def upper_tail(self) -> Decay:
        return Decay(growth=1.0, log_rate=np.log(self.rate))
