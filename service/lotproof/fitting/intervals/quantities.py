"""What a confidence interval can be for. Each quantity has an unconstrained form, so no bound leaves its range."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.elementary import Exponential
from lotproof.distributions.law import Law
from lotproof.distributions.moments import log_moment
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.tails import from_probability
from lotproof.fitting.models.coordinates import ParameterBatch


class Quantities(ABC):
    """Functions of a distribution, all of one kind. Callers silence numpy's warnings."""

    def __len__(self) -> int:
        return 1

    @property
    def limit(self) -> float:
        """How far from 0 a search can follow the unconstrained form."""
        return np.inf

    @abstractmethod
    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        """Of the shape (rows, trials, 1), where `members` says which of the quantities each row is for."""

    def value(self, unconstrained: Array) -> Array:
        """The quantity itself. It rises with the unconstrained form, and is the range's end at infinity."""
        return np.exp(unconstrained)


@dataclass(frozen=True)
class ParameterValue(Quantities):
    parameter: Parameter

    @property
    def limit(self) -> float:
        # The scale and a power of time are searched relative to the data.
        return np.inf if self.parameter is SCALE or self.parameter.time_power else 0.75 * self.parameter.reach

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        if self.parameter is SCALE:
            return parameters.log_scale
        return self.parameter.domain.to_unconstrained(parameters.values[self.parameter.name])

    def value(self, unconstrained: Array) -> Array:
        return self.parameter.domain.from_unconstrained(unconstrained)


@dataclass(frozen=True)
class ClosedParameterValue(ParameterValue):
    """For a parameter that may take its upper limit, which the domain's own unconstrained form puts at infinity."""

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return np.asarray(np.log(parameters.values[self.parameter.name]))

    def value(self, unconstrained: Array) -> Array:
        return np.minimum(np.exp(unconstrained), self.parameter.domain.upper)


@dataclass(frozen=True)
class ThresholdValue(ParameterValue):
    """A threshold, which lies between 0 and the first failure."""

    first_failure: float

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return np.asarray(-np.log1p(-parameters.values[self.parameter.name] / self.first_failure))

    def value(self, unconstrained: Array) -> Array:
        return np.maximum(-np.expm1(-unconstrained), 0.0) * self.first_failure


@dataclass(frozen=True)
class Coefficient(Quantities):
    """A regression's coefficient. Its unconstrained form is in multiples of `unit`, such as its standard error."""

    name: str
    unit: float

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return np.asarray(parameters.values[self.name] / self.unit)

    def value(self, unconstrained: Array) -> Array:
        return unconstrained * self.unit


class LifeRatio(Quantities):
    """The ratio of the lives at two conditions of a regression, such as an acceleration factor."""

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return np.asarray(parameters.log_acceleration + np.zeros(parameters.log_scale.shape))


class MeanLife(Quantities):
    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return log_moment(parameters.law) + parameters.log_scale


@dataclass(frozen=True)
class Lives(Quantities):
    """The times by which these fractions fail."""

    fractions: Array

    def __len__(self) -> int:
        return self.fractions.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return parameters.law.log_quantile(from_probability(self.fractions[members, None, None])) + parameters.log_scale


@dataclass(frozen=True)
class Reliabilities(Quantities):
    """Reliabilities at times. The unconstrained form is minus their log quantile under `paper`: by default, −ln H."""

    times: Array
    paper: Law = field(default_factory=Exponential)

    def __len__(self) -> int:
        return self.times.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        law, log_z = parameters.law, np.log(self.times[members, None, None]) - parameters.log_scale
        tails = law.point(log_z).tails
        # A hazard that overflows leaves NaN, as in `Distribution.point_at_log_z`.
        ended = (log_z >= law.log_end()) | (~(tails.log_sf > -np.inf) & (log_z > 0))
        return np.where(ended, -np.inf, np.where(tails.log_cdf > -np.inf, -self.paper.log_quantile(tails), np.inf))

    def value(self, unconstrained: Array) -> Array:
        survival = np.exp(self.paper.point(-unconstrained).log_sf)
        undefined = (-unconstrained >= self.paper.log_end()) | np.isinf(unconstrained) | np.isnan(survival)
        return np.where(undefined & ~np.isnan(unconstrained), unconstrained > 0, survival)


class QuantitySet:
    """Quantities of several kinds, numbered in one run."""

    def __init__(self, groups: Sequence[Quantities]) -> None:
        self.groups = groups
        self.firsts = np.cumsum([0, *map(len, groups)])
        self.group_of = np.repeat(np.arange(len(groups)), np.diff(self.firsts))

    def __len__(self) -> int:
        return self.group_of.size

    def unconstrained(self, parameters: ParameterBatch, numbers: Integers) -> Array:
        """Of the shape (rows, trials), where `numbers` says which quantity each row is for."""
        found, groups = np.empty(parameters.log_scale.shape), self.group_of[numbers]
        for group in set(groups.tolist()):
            rows = np.flatnonzero(groups == group)
            found[rows] = self.groups[group].unconstrained(parameters.at(rows), numbers[rows] - self.firsts[group])
        return found[..., 0]

    def values(self, unconstrained: Array) -> Array:
        """With every quantity in turn along the last axis."""
        parts = np.split(unconstrained, self.firsts[1:-1], axis=-1)
        return np.concatenate([group.value(part) for group, part in zip(self.groups, parts, strict=True)], axis=-1)
