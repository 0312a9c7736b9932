"""What both kinds of confidence interval start from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.fitting.intervals.quantities import Catalogue, Trial
from lotproof.fitting.models.starts import choose_starts
from lotproof.fitting.optimise.estimates import Estimates
from lotproof.fitting.optimise.newton import Summits, ascend
from lotproof.fitting.optimise.objective import Surface

# A curvature this many times the usual one is that of a spike or a wall.
_WALL = 300.0


@dataclass(frozen=True)
class Peak:
    """One sample's likelihood around its maximum, and the quantities of interest there."""

    surface: Surface
    catalogue: Catalogue
    position: Array

    @classmethod
    def at(cls, estimates: Estimates, surface: Surface, catalogue: Catalogue) -> "Peak":
        position = surface.coordinates.encode(estimates.parameters, np.zeros(1, dtype=np.int64))[0, 0]
        return cls(surface, catalogue, position)

    @cached_property
    def _summit(self) -> Summits:
        # One step will do, unless a wall is so near that the stencil must narrow.
        return ascend(self.surface, self.position[None, None], self.surface.samples.information, max_steps=12)

    @property
    def height(self) -> float:
        return float(self._summit.value[0, 0])

    @property
    def deviations(self) -> Array:
        """Steps of one standard error along independent directions, in rows."""
        return np.asarray((self._summit.axes[0, 0] / np.sqrt(self._summit.curvatures[0, 0])).T)

    def other_summits(self) -> Array:
        """Where the fit's own starts lead, but for spikes and walls."""
        information = self.surface.samples.information
        starts = choose_starts(self.surface, np.zeros(1, dtype=np.int64), np.array([self.height]))
        summits = ascend(self.surface, starts, information, 25, self.surface.coordinates.edges)
        return np.asarray(summits.position[summits.settled & (summits.curvatures[..., -1] < _WALL * information)])

    def lines(self, positions: Array, numbers: Integers) -> Array:
        """The quantity numbered for each row, at positions of the shape (rows, trials, coordinates)."""
        coordinates = self.surface.coordinates
        values, log_scale = coordinates.decode(positions, np.zeros_like(numbers))
        trial = Trial(coordinates.model.composition, values, log_scale + coordinates.log_unit[0])
        return self.catalogue.lines(trial, numbers)

    def all_lines(self, positions: Array) -> Array:
        """Every quantity, in rows, at each of the positions."""
        count = len(self.catalogue)
        return self.lines(np.broadcast_to(positions, (count, *positions.shape)), np.arange(count))
