"""The confidence region of a fit, as parameters: those on its edge, or all of them with weights."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.evolution import can_afford_evolution, evolution_extremes
from lotproof.fitting.intervals.integrated import integrated_likelihood
from lotproof.fitting.intervals.modified_root import ShapeProfile, has_one_shape, modified_extremes
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_extremes
from lotproof.fitting.intervals.quantities import Quantities, QuantitySet
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.work import share_of_work

# Points across the interval of one shape, for quantities that are not monotone in it.
_ACROSS = np.linspace(0, 1, 17)


class ConfidenceRegion:
    """Each bound holds with the chance Φ(root). A result is None where the fit supports none.

    Callers silence numpy's warnings.
    """

    def __init__(self, fit: Fit, share: float = 1.0) -> None:
        """`share` is that of the limit of work which a search for `extremes` may take."""
        self.fit, self.model, self._share = fit, fit.estimates.model, share
        # Whether a search for `extremes` has met its limit of work, so that its bounds may fall short.
        self.was_cut_short = False
        self._intervals: dict[float, ParameterBatch | None] = {}

    @cached_property
    def is_interval(self) -> bool:
        """Whether the likelihood has the coordinates of one shape and a scale."""
        return has_one_shape(self.model) and self._likelihood[0].coordinates.edges.size == 2

    def interval(self, root: float) -> ParameterBatch | None:
        """Shapes from one bound to the other, if `is_interval`."""
        if root not in self._intervals and np.isfinite(self._profile.value[0]):
            low, high = self._profile.interval(root)[0]
            positions = np.tile(self._profile.position, (_ACROSS.size, 1))
            positions[:, 0] = low + (high - low) * _ACROSS
            self._intervals[root] = self._decode(positions[None])
        return self._intervals.get(root)

    def extremes(self, quantities: Quantities, root: float) -> ParameterBatch | None:
        """The parameters at the bounds of each quantity."""
        if self.fit.optimum > Optimum.CLOSED_LIMIT:
            return None
        objective, estimates = self._likelihood
        peak = replace(Peak.at(estimates, objective, QuantitySet([quantities])), share=self._share)
        if not math.isfinite(peak.value):
            return None
        size = peak.position.size
        can_modify = len(self.model.shapes) <= 1 < size and self.fit.optimum == Optimum.REGULAR
        if not can_modify:
            # The bias of the signed root for a normal spread beside so many other parameters, taken as always adverse.
            root += (size - self.model.has_free_scale + 1 / 3) / math.sqrt(2 * self.fit.data.failed_units)
        with self.fit.bounds_allowance().in_force(min(2 * self._share, 1.0)) as work:
            with share_of_work(0.5):
                positions, found = profile_extremes(peak, root)
            if not found.all():
                positions[~found] = evolution_extremes(peak, root, np.flatnonzero(~found), positions[~found])
                self.was_cut_short |= work.ran_out or not can_afford_evolution(peak, int((~found).sum()))
        return self._decode((modified_extremes(peak, positions, root) if can_modify else positions)[None])

    @cached_property
    def weighted(self) -> tuple[ParameterBatch, Array] | None:
        """Parameters with one shape in each row, and weights in proportion to their likelihood.

        With several shapes the weights seldom have a finite sum, and it would depend on how the shapes were written.
        """
        if (self.model.shapes and not has_one_shape(self.model)) or self.fit.optimum != Optimum.REGULAR:
            return None
        found = integrated_likelihood(*self._likelihood)
        return (self._decode(found[0]), found[1]) if found else None

    @cached_property
    def _likelihood(self) -> tuple[Objective, Estimates]:
        with self.fit.bounds_allowance().in_force(0.5) as work:
            found = self.fit.likelihood_for_bounds()
        self.was_cut_short |= work.ran_out
        return found

    @cached_property
    def _profile(self) -> ShapeProfile:
        return ShapeProfile(*self._likelihood)

    def _decode(self, positions: Array) -> ParameterBatch:
        return self._likelihood[0].coordinates.decode(positions, np.zeros(len(positions), dtype=np.int64))
