"""Laws that change when and whether units can fail: a failure-free time, and a share that never fails."""

from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.law import Decay
from lotproof.distributions.tails import LOG_HALF, Point, Tails, from_smaller, log1mexp
from lotproof.distributions.transforms import Transform

# A probability this close to the failing fraction is that fraction, but for rounding.
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Shifted(Transform):
    """The base law at z − shift."""

    log_shift: Real

    def point(self, log_z: Array) -> Point:
        before = log_z <= self.log_shift
        # ln((z − shift) / z). Before the shift any finite value will do, and keeps NaN out of the base law.
        log_share = log1mexp(np.where(before, -1.0, self.log_shift - log_z))
        log_cdf, log_sf, log_slope = self.base.point(log_z + log_share)
        return Point(
            np.where(before, -np.inf, log_cdf),
            np.where(before, 0.0, log_sf),
            np.where(before, -np.inf, log_slope - log_share),
        )

    def log_quantile(self, tails: Tails) -> Array:
        return np.logaddexp(self.base.log_quantile(tails), self.log_shift)

    def log_slope_at(self, tails: Tails) -> Array:
        return self.base.log_slope_at(tails) + np.logaddexp(0.0, self.log_shift - self.base.log_quantile(tails))

    def lower_tail(self) -> Decay:
        return self.base.lower_tail()

    def upper_tail(self) -> Decay:
        tail, log_end = self.base.upper_tail(), self.base.log_end()
        return tail.times(np.where(np.isinf(log_end), 0.0, tail.power * (self.log_end() - log_end)))

    def log_start(self) -> Real:
        return self.log_shift

    def log_end(self) -> Real:
        return np.logaddexp(self.base.log_end(), self.log_shift)


@dataclass(frozen=True)
class Defective(Transform):
    """F = fraction · G. The other units never fail, so their quantiles are infinite."""

    fraction: Real

    def point(self, log_z: Array) -> Point:
        inner, log_fraction = self.base.point(log_z), np.log(self.fraction)
        # A cumulative hazard that overflows inside the chain leaves NaN in the steps after it.
        ended = (log_z >= self.base.log_end()) | (~(inner.log_sf > -np.inf) & (log_z > 0))
        log_cdf, log_sf = np.where(ended, 0.0, inner.log_cdf), np.where(ended, -np.inf, inner.log_sf)
        tails = from_smaller(log_fraction + log_cdf, np.logaddexp(np.log1p(-self.fraction), log_fraction + log_sf))
        return Point(*tails, np.where(ended, -np.inf, inner.log_slope + (log_sf - tails.log_sf)))

    def log_quantile(self, tails: Tails) -> Array:
        log_share, whole = tails.log_cdf - np.log(self.fraction), self.fraction == 1
        never = (log_share > -_ROUNDING) & ~np.asarray(whole)
        log_cdf = np.where(never, LOG_HALF, log_share)
        inner = Tails(log_cdf, np.where(whole, tails.log_sf, log1mexp(log_cdf)))
        return np.where(never, np.inf, self.base.log_quantile(inner))

    def lower_tail(self) -> Decay:
        return self.base.lower_tail().times(np.log(self.fraction))

    def upper_tail(self) -> Decay:
        tail, whole = self.base.upper_tail(), self.fraction == 1
        return replace(
            tail,
            power=np.where(whole, tail.power, 0.0),
            log_coefficient=np.where(whole, tail.log_coefficient, np.log1p(-self.fraction)),
            log_power=np.where(whole, tail.log_power, 0.0),
        )

    def log_end(self) -> Real:
        return np.where(self.fraction == 1, self.base.log_end(), np.inf)
