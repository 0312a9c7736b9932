"""What a confidence interval can be for. Each quantity is mapped onto the whole line, so no bound leaves its range."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lotproof.arrays import Array, Integers, Real
from lotproof.distributions.composition import Composition
from lotproof.distributions.elementary import Exponential
from lotproof.distributions.law import Law
from lotproof.distributions.moments import log_moment
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.tails import from_probability


@dataclass(frozen=True)
class Trial:
    """Distributions, with parameters of the shape (rows, trials, 1)."""

    composition: Composition
    # All but the scale.
    values: Mapping[str, Real]
    log_scale: Array

    @property
    def law(self) -> Law:
        return self.composition.law(self.values)

    def at(self, rows: Integers) -> "Trial":
        values = {name: v[rows] if isinstance(v, np.ndarray) and v.ndim else v for name, v in self.values.items()}
        return Trial(self.composition, values, self.log_scale[rows])


class Quantities(ABC):
    """Functions of a distribution, all of one kind. Callers silence numpy's warnings."""

    def __len__(self) -> int:
        return 1

    @property
    def limit(self) -> float:
        """How far from 0 on its line a search can follow the quantity."""
        return np.inf

    @abstractmethod
    def line(self, trial: Trial, members: Integers) -> Array:
        """Of the shape (rows, trials, 1), where `members` says which of the quantities each row is for."""

    def value(self, line: Array) -> Array:
        """Rises with the position on the line, and is the range's end at infinity."""
        return np.exp(line)


@dataclass(frozen=True)
class ParameterValue(Quantities):
    parameter: Parameter

    @property
    def limit(self) -> float:
        # The scale and a power of time are searched relative to the data.
        return np.inf if self.parameter is SCALE or self.parameter.time_power else 0.75 * self.parameter.reach

    def line(self, trial: Trial, members: Integers) -> Array:
        if self.parameter is SCALE:
            return trial.log_scale
        return self.parameter.domain.to_line(trial.values[self.parameter.name])

    def value(self, line: Array) -> Array:
        return self.parameter.domain.from_line(line)


@dataclass(frozen=True)
class ClosedParameterValue(ParameterValue):
    """For a parameter that may take its upper limit, which the domain's own line puts at infinity."""

    def line(self, trial: Trial, members: Integers) -> Array:
        return np.asarray(np.log(trial.values[self.parameter.name]))

    def value(self, line: Array) -> Array:
        return np.minimum(np.exp(line), self.parameter.domain.upper)


class MeanLife(Quantities):
    def line(self, trial: Trial, members: Integers) -> Array:
        return log_moment(trial.law) + trial.log_scale


@dataclass(frozen=True)
class Lives(Quantities):
    """The times by which these fractions fail."""

    fractions: Array

    def __len__(self) -> int:
        return self.fractions.size

    def line(self, trial: Trial, members: Integers) -> Array:
        return trial.law.log_quantile(from_probability(self.fractions[members, None, None])) + trial.log_scale


@dataclass(frozen=True)
class Reliabilities(Quantities):
    """The line is minus the log time at which the law `paper` has that reliability: by default, −ln H."""

    times: Array
    paper: Law = field(default_factory=Exponential)

    def __len__(self) -> int:
        return self.times.size

    def line(self, trial: Trial, members: Integers) -> Array:
        law, log_z = trial.law, np.log(self.times[members, None, None]) - trial.log_scale
        tails = law.point(log_z).tails
        # A hazard that overflows leaves NaN, as in `Distribution.point_at_log_z`.
        ended = (log_z >= law.log_end()) | (~(tails.log_sf > -np.inf) & (log_z > 0))
        return np.where(ended, -np.inf, np.where(tails.log_cdf > -np.inf, -self.paper.log_quantile(tails), np.inf))

    def value(self, line: Array) -> Array:
        survival = np.exp(self.paper.point(-line).log_sf)
        undefined = (-line >= self.paper.log_end()) | np.isinf(line) | np.isnan(survival)
        return np.where(undefined & ~np.isnan(line), line > 0, survival)


class Catalogue:
    """Quantities of several kinds, numbered in one run."""

    def __init__(self, groups: Sequence[Quantities]) -> None:
        self.groups = groups
        self.firsts = np.cumsum([0, *map(len, groups)])
        self.group_of = np.repeat(np.arange(len(groups)), np.diff(self.firsts))

    def __len__(self) -> int:
        return self.group_of.size

    def lines(self, trial: Trial, numbers: Integers) -> Array:
        """Of the shape (rows, trials), where `numbers` says which quantity each row is for."""
        lines, groups = np.empty(trial.log_scale.shape), self.group_of[numbers]
        for group in set(groups.tolist()):
            rows = np.flatnonzero(groups == group)
            lines[rows] = self.groups[group].line(trial.at(rows), numbers[rows] - self.firsts[group])
        return lines[..., 0]

    def values(self, lines: Array) -> Array:
        """With every quantity in turn along the last axis."""
        parts = np.split(lines, self.firsts[1:-1], axis=-1)
        return np.concatenate([group.value(part) for group, part in zip(self.groups, parts, strict=True)], axis=-1)
