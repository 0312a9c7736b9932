"""The distribution of a mixture of two populations: F = w F₁ + (1 − w) F₂."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import Point, Tails, from_smaller
from lotproof.fitting.mixture.standard import Standard
from lotproof.roots import bisect, solve_increasing


@dataclass(frozen=True)
class Mixture:
    """One mixture, or many: the leading axes of `values` broadcast against the times."""

    standard: Standard
    # Along the last axis: logit w, then ln(scale) and ln(sigma) of the first population, then those of the second.
    values: Array

    @property
    def shares(self) -> Array:
        return np.asarray(special.expit(np.array([1.0, -1.0]) * self.values[..., :1]))

    @property
    def populations(self) -> list[Distribution]:
        """Of a single mixture."""
        composition, shape = Composition(self.standard.family), self.standard.shape_parameter
        pairs = np.exp(self.values[1:]).reshape(2, 2)
        return [Distribution(composition, {**shape(sigma), "scale": scale}) for scale, sigma in pairs]

    @np.errstate(all="ignore")
    def point(self, times: Real) -> Point:
        log_cdf, log_sf, log_slope = self._at(np.log(times))
        return Point(log_cdf, np.where(np.isinf(times), -np.inf, log_sf), log_slope)

    @np.errstate(all="ignore")
    def log_life(self, fractions: Array) -> Array:
        """ln of the times by which these fractions fail."""
        own = self.values[..., 1::2] + np.exp(self.values[..., 2::2]) * self.standard.quantile(fractions[..., None])
        # The life lies between the populations' own, where a plateau would throw Newton's method far off.
        low, high, target = own.min(axis=-1), own.max(axis=-1), special.logit(fractions)
        low, high = bisect(lambda at: self._at(at).tails.logit < target, low, high, 12)

        def logit(log_times: Array) -> tuple[Array, Array]:
            point = self._at(log_times)
            return point.tails.logit, point.log_slope

        found = solve_increasing(logit, target, (low + high) / 2)
        return np.where((found >= low) & (found <= high), found, (low + high) / 2)

    def _at(self, log_times: Array) -> Point:
        log_sigmas, log_shares = self.values[..., 2::2], special.log_expit(np.array([1.0, -1.0]) * self.values[..., :1])
        z = (np.asarray(log_times)[..., None] - self.values[..., 1::2]) * np.exp(-log_sigmas)

        def mixed(logs: Array) -> Array:
            return np.asarray(np.logaddexp.reduce(log_shares + logs, axis=-1))

        log_cdf, log_sf = tails = from_smaller(*Tails(*map(mixed, self.standard.tails(z))))
        return Point(*tails, mixed(self.standard.density(z)[0] - log_sigmas) - log_cdf - log_sf)
