"""A parameter is one piece of data that drives validation, the catalogue, the optimiser and the tests."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real


@dataclass(frozen=True)
class Domain(ABC):
    """An interval, with an unconstrained form such as ln(value), in which Wald's bounds are symmetric."""

    words: str
    lower: float
    upper: float
    includes_upper: bool = False
    includes_lower: bool = False

    def contains(self, value: float) -> bool:
        return self.lower < value < self.upper or value == self.closed_end

    @property
    def closed_end(self) -> float | None:
        """The end that the parameter may take, if any."""
        return self.upper if self.includes_upper else self.lower if self.includes_lower else None

    @abstractmethod
    def to_unconstrained(self, value: Real) -> Array: ...

    @abstractmethod
    def from_unconstrained(self, position: Real) -> Array: ...

    @abstractmethod
    def slope(self, value: Real) -> Real:
        """The derivative of the value by its unconstrained form."""


class _Above(Domain):
    def to_unconstrained(self, value: Real) -> Array:
        return np.asarray(np.log(value - self.lower))

    def from_unconstrained(self, position: Real) -> Array:
        return np.asarray(self.lower + np.exp(position))

    def slope(self, value: Real) -> Real:
        return value - self.lower


class _Below(Domain):
    def to_unconstrained(self, value: Real) -> Array:
        return np.asarray(-np.log(self.upper - value))

    def from_unconstrained(self, position: Real) -> Array:
        return np.asarray(self.upper - np.exp(-position))

    def slope(self, value: Real) -> Real:
        return self.upper - value


class _Unit(Domain):
    def to_unconstrained(self, value: Real) -> Array:
        return np.asarray(special.logit(value))

    def from_unconstrained(self, position: Real) -> Array:
        return np.asarray(special.expit(position))

    def slope(self, value: Real) -> Real:
        return value * (1 - value)


POSITIVE = _Above("greater than 0", 0.0, math.inf)
NON_NEGATIVE = _Above("at least 0", 0.0, math.inf, includes_lower=True)
UNIT = _Unit("greater than 0 and at most 1", 0.0, 1.0, includes_upper=True)
BELOW_TWO = _Below("less than 2", -math.inf, 2.0)


@dataclass(frozen=True)
class Parameter:
    name: str
    # The range that a fit's starting values cover.
    typical: tuple[float, float] = (0.1, 10.0)
    domain: Domain = POSITIVE
    # How far from 0, in unconstrained form, a fit follows the likelihood before calling it a limit.
    reach: float = 20.0
    # For a generator: the value at which, together with its other parameters', it changes nothing.
    identity: float | None = None
    # 1 if the law depends on time only through z^parameter, −1 if through z^(1/parameter), otherwise 0.
    time_power: int = 0
    # Whether it is a power of time in only one term of the law, and so can still make a spike.
    sharpens: bool = False
    # The part of the domain where the arithmetic keeps its digits. Values outside it are refused.
    limits: tuple[float, float] = (1e-100, 1e100)


SCALE = Parameter("scale", reach=450.0, limits=(0.0, math.inf))
# A time in the caller's unit, like the scale.
THRESHOLD = Parameter("threshold", domain=NON_NEGATIVE, identity=0.0, limits=(0.0, 1e100))
FAILING_FRACTION = Parameter("failing_fraction", (0.01, 0.98), UNIT, reach=45.0, identity=1.0)
