"""What both kinds of confidence interval start from."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.fitting.intervals.quantities import QuantitySet
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.models.starts import choose_starts
from lotproof.fitting.optimise.estimates import Estimates
from lotproof.fitting.optimise.newton import LocalMaxima, maximise
from lotproof.fitting.optimise.objective import Objective

# A curvature this many times the usual one is that of a spike or a wall.
_WALL = 300.0
# About two seconds' worth, for an elementary law on a hundred units.
_MOST_POSITIONS = 100_000


@dataclass(frozen=True)
class Peak:
    """One sample's likelihood around its maximum, and the quantities of interest there.

    A profile reads the likelihood and the quantities through these methods alone.
    """

    objective: Objective
    quantities: QuantitySet
    position: Array
    # Of the limit of work, where one request makes several searches.
    share: float = field(default=1.0, kw_only=True)

    @classmethod
    def at(cls, estimates: Estimates, objective: Objective, quantities: QuantitySet) -> "Peak":
        position = objective.coordinates.encode(estimates.parameters, np.zeros(1, dtype=np.int64))[0, 0]
        return cls(objective, quantities, position)

    @property
    def curvature_scale(self) -> Array:
        return self.objective.samples.curvature_scale

    def log_likelihood(self, positions: Array) -> Array:
        """At positions of the shape (rows, trials, coordinates), less the penalty for `overreach`."""
        return self.objective(positions, _only_sample(positions))

    def parameters(self, positions: Array) -> ParameterBatch:
        return self.objective.coordinates.decode(positions, _only_sample(positions))

    def overreach(self, positions: Array) -> Array:
        return self.objective.coordinates.overreach(positions, self.parameters(positions))

    def unconstrained(self, positions: Array, numbers: Integers) -> Array:
        """The quantity numbered for each row."""
        return self.quantities.unconstrained(self.parameters(positions), numbers)

    def all_unconstrained(self, positions: Array) -> Array:
        """Every quantity, in rows, at each of a list of positions."""
        count = len(self.quantities)
        return self.unconstrained(np.broadcast_to(positions, (count, *positions.shape)), np.arange(count))

    @cached_property
    def _maximum(self) -> LocalMaxima:
        # One step will do, unless the function bends so sharply that the stencil must narrow.
        return maximise(lambda x, _: self.log_likelihood(x), self.position[None, None], self.curvature_scale, 12)

    def refined(self) -> "Peak":
        """The same, at this objective's own maximum, when the position came from a likelihood that resembles it."""
        return replace(self, position=self._maximum.position[0, 0])

    @property
    def value(self) -> float:
        """The maximum of the log-likelihood."""
        return float(self._maximum.value[0, 0])

    @property
    def deviations(self) -> Array:
        """Steps of one standard error along independent directions, in rows."""
        return np.asarray((self._maximum.axes[0, 0] / np.sqrt(self._maximum.curvatures[0, 0])).T)

    @property
    def may_have_arms(self) -> bool:
        """Whether the likely region may branch, as with several shapes. A regression's coefficients add no branches."""
        return len(self.objective.coordinates.model.free) > 2

    @property
    def is_convex(self) -> bool:
        """Whether the likely region is convex in some coordinates, so that a local bound is the bound."""
        return not self.may_have_arms and self.objective.coordinates.model.is_log_concave

    @property
    def affordable_positions(self) -> float:
        """At how many positions a search with a limit of work may evaluate the likelihood."""
        cost = self.objective.law_cost * self.objective.passes * max(self.objective.samples.width / 100, 1.0)
        return self.share * _MOST_POSITIONS / cost

    def can_afford(self, positions: int) -> bool:
        """Whether the allowance in force, if there is one, covers the likelihood at so many positions."""
        return self.objective.can_afford(positions)

    def other_maxima(self) -> Array:
        """The positions to which the fit's own starts lead, except for spikes and walls."""
        scale = self.curvature_scale
        starts = choose_starts(self.objective, np.zeros(1, dtype=np.int64), np.array([self.value]))
        edges, step_work = self.objective.coordinates.edges, self.objective.step_work
        maxima = maximise(self.objective, starts, scale, 25, edges, step_work=step_work)
        return np.asarray(maxima.position[maxima.settled & (maxima.curvatures[..., -1] < _WALL * scale)])


def _only_sample(positions: Array) -> Integers:
    return np.zeros(len(positions), dtype=np.int64)
