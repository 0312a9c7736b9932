"""What every building block of a distribution provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.tails import Point, Tails, from_log_cumulative_hazard


@dataclass(frozen=True)
class Decay:
    """How a tail's probability vanishes: as C · w^power · ln(1/w)^log_power when w goes to 0.

    w is z − start in the lower tail, 1/z in an unbounded upper tail, and 1 − z/end in a bounded one. `power` is 0 if
    some units never fail, and infinite for a tail that outruns every power. The cumulative hazard of such an upper tail
    grows as z^growth / (ln z)^log_power, where `growth` is 0 if that is slower than any power (the lognormal) and
    infinite if faster. Where `growth` is positive and finite, `log_rate` is the logarithm of the constant in front.
    """

    power: Real = np.inf
    log_coefficient: Real = 0.0
    log_power: Real = 0.0
    growth: Real = 0.0
    log_rate: Real = 0.0

    def times(self, log_factor: Real) -> "Decay":
        return replace(self, log_coefficient=self.log_coefficient + log_factor)

    def raised(self, exponent: Real) -> "Decay":
        log_power = np.where(np.isinf(self.power), self.log_power, self.log_power * exponent)
        log_rate = self.log_rate + np.log(exponent)
        return Decay(self.power * exponent, self.log_coefficient * exponent, log_power, self.growth, log_rate)


class Law(ABC):
    """A distribution of z = time / scale. Parameters broadcast against the arguments.

    Both branches of a formula are computed before one is chosen, so callers silence numpy's warnings.
    """

    @abstractmethod
    def point(self, log_z: Array) -> Point: ...

    @abstractmethod
    def log_quantile(self, tails: Tails) -> Array: ...

    @abstractmethod
    def lower_tail(self) -> Decay: ...

    @abstractmethod
    def upper_tail(self) -> Decay: ...

    def cumulative_hazard(self, log_z: Array) -> Array:
        """H alone, which some laws give at a fraction of the cost of a `point`."""
        return -self.point(log_z).log_sf

    def log_mean(self) -> Real | None:
        """ln E[z], from a law whose quantiles are too costly to integrate."""
        return None

    def log_start(self) -> Real:
        """ln z at the lower end of the support."""
        return -np.inf

    def log_end(self) -> Real:
        """ln z at the upper end of the support."""
        return np.inf

    def log_slope_at(self, tails: Tails) -> Array:
        """The slope at a quantile. A bounded law overrides this, as its last quantiles all round to the end."""
        return self.point(self.log_quantile(tails)).log_slope


class HazardLaw(Law):
    """A law that states its cumulative hazard H and the inverse; the rest follows."""

    @abstractmethod
    def log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        """ln H, and ln(d ln H / d ln z)."""

    @abstractmethod
    def invert(self, log_cumulative_hazard: Array) -> Array:
        """ln z at ln H."""

    def point(self, log_z: Array) -> Point:
        log_cumulative_hazard, log_rate = self.log_cumulative_hazard(log_z)
        log_cdf, log_sf = from_log_cumulative_hazard(log_cumulative_hazard)
        return Point(log_cdf, log_sf, (log_cumulative_hazard - log_cdf) + log_rate)

    def cumulative_hazard(self, log_z: Array) -> Array:
        return np.exp(self.log_cumulative_hazard(log_z)[0])

    def log_quantile(self, tails: Tails) -> Array:
        return self.invert(tails.log_cumulative_hazard)
