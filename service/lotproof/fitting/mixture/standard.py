"""The standard distributions of z = ln(time / scale) / sigma, with the derivatives that a mixture's search needs.

Callers silence numpy's warnings.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.distributions.tails import Tails, from_log_cumulative_hazard, log1mexp

# Past this z a Weibull's unit is as good as impossible, and the squares of its derivatives still fit a double.
_GREATEST_Z = 100.0


class Standard(ABC):
    family: ClassVar[str]
    mean: ClassVar[float]
    deviation: ClassVar[float]

    @abstractmethod
    def density(self, z: Array) -> tuple[Array, Array, Real]:
        """ln f, and its first and second derivatives."""

    @abstractmethod
    def log_sf(self, z: Array) -> Array: ...

    @abstractmethod
    def tails(self, z: Array) -> Tails: ...

    @abstractmethod
    def quantile(self, probabilities: Real) -> Array: ...

    @abstractmethod
    def shape_parameter(self, sigma: float) -> dict[str, float]:
        """The family's own parameter for this sigma."""

    def log_between(self, lower: Array, upper: Array) -> Array:
        """F(b) − F(a) = F(b) S(a) (1 − exp(logit F(a) − logit F(b))), which loses no digits in either tail."""
        start, end = self.tails(lower), self.tails(upper)
        return np.asarray(end.log_cdf + start.log_sf + log1mexp(np.minimum(start.logit - end.logit, -1e-300)))


class SmallestExtremeValue(Standard):
    family, mean, deviation = "weibull", -np.euler_gamma, math.pi / math.sqrt(6)

    def density(self, z: Array) -> tuple[Array, Array, Real]:
        log_sf = self.log_sf(z)
        return np.minimum(z, _GREATEST_Z) + log_sf, 1 + log_sf, log_sf

    def log_sf(self, z: Array) -> Array:
        return np.asarray(-np.exp(np.minimum(z, _GREATEST_Z)))

    def tails(self, z: Array) -> Tails:
        return from_log_cumulative_hazard(np.minimum(z, _GREATEST_Z))

    def quantile(self, probabilities: Real) -> Array:
        return np.asarray(np.log(-np.log1p(-probabilities)))

    def shape_parameter(self, sigma: float) -> dict[str, float]:
        return {"shape": 1 / sigma}


class Normal(Standard):
    family, mean, deviation = "lognormal", 0.0, 1.0

    def density(self, z: Array) -> tuple[Array, Array, Real]:
        return -(z * z + math.log(2 * math.pi)) / 2, -z, -1.0

    def log_sf(self, z: Array) -> Array:
        return np.asarray(special.log_ndtr(-z))

    def tails(self, z: Array) -> Tails:
        return Tails(self.log_sf(-z), self.log_sf(z))

    def quantile(self, probabilities: Real) -> Array:
        return np.asarray(special.ndtri(probabilities))

    def shape_parameter(self, sigma: float) -> dict[str, float]:
        return {"sigma": sigma}


STANDARDS = {standard.family: standard for standard in (SmallestExtremeValue(), Normal())}
