"""The confidence region of a fit, as scenarios: those on its edge, or all of them with weights."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.evolution import evolution_extremes
from lotproof.fitting.intervals.integrated import integrated_likelihood
from lotproof.fitting.intervals.modified_root import ShapeProfile, has_one_shape, modified_extremes
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_extremes
from lotproof.fitting.intervals.quantities import Quantities, QuantitySet
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.objective import Objective
from lotproof.plans.guarded.scenarios import Scenarios
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Fraction

# Points across the interval of one shape. With a mean or a scale, the fraction need not be monotone in it.
_ACROSS = np.linspace(0, 1, 17)
# A later decision asks about other fractions than the design did, so the edge is found at these too.
_OTHER_FRACTIONS = Fraction.of(np.array([0.01, 0.15, 0.7]))


class Region:
    """What the data allow under one model. The life test has the fit's distribution and acceleration factor."""

    def __init__(self, fit: Fit, life_test: LifeTest) -> None:
        self.fit, self.life_test = fit, life_test
        self.estimates_factor = False
        self._edges: dict[tuple[float, ...], Scenarios | None] = {}

    @property
    def is_uncertain(self) -> bool:
        return bool(self.fit.estimates.model.shapes) or self.estimates_factor

    @property
    def is_interval(self) -> bool:
        """Whether one shape is all that is uncertain, so that its two ends bound the fraction at every age."""
        return has_one_shape(self.fit.estimates.model) and not self.estimates_factor

    @cached_property
    def estimate(self) -> Scenarios:
        distribution = self.fit.distribution
        log_scale = np.full((1, 1, 1), np.log(distribution.scale))
        values = {name: value for name, value in distribution.parameters.items() if name != "scale"}
        return Scenarios(self.life_test, ParameterBatch(distribution.composition, values, log_scale, log_scale))

    @np.errstate(all="ignore")
    def edge(self, root: float, ages: tuple[float, ...]) -> Scenarios | None:
        """Scenarios that bound the fraction failing at each age, on each side with the chance Φ(root).

        None where the fit supports no bounds.
        """
        if not self.is_uncertain:
            return self.estimate
        key = (root,) if self.is_interval else (root, *ages)
        if key not in self._edges:
            positions = self._interval(root) if self.is_interval else self._extremes(root, ages)
            found = None if positions is None else self.scenarios(self._decode(positions[None]))
            self._edges[key] = None if found is None or np.isnan(found.log_offsets).any() else found
        return self._edges[key]

    @cached_property
    @np.errstate(all="ignore")
    def weighted(self) -> Scenarios | None:
        """Scenarios with weights in proportion to their likelihood; None where those have no finite sum.

        With several shapes they seldom have one, and the sum would depend on how the shapes were written.
        """
        if not self.is_uncertain:
            return self.estimate
        if self.fit.estimates.model.shapes and not has_one_shape(self.fit.estimates.model):
            return None
        if self.fit.optimum != Optimum.REGULAR or not (found := integrated_likelihood(*self._likelihood)):
            return None
        positions, weights = found
        # The law is the same along each row.
        parameters = self._decode(positions[:, :1])
        if self.estimates_factor:
            scenarios = Scenarios(
                self.life_test, parameters, self._log_factors(self._decode(positions)), weights.ravel()
            )
        else:
            scenarios = Scenarios(self.life_test, parameters, weights=weights.sum(axis=1))
        return None if np.isnan(scenarios.log_offsets).any() else scenarios

    @cached_property
    def _likelihood(self) -> tuple[Objective, Estimates]:
        return self.fit.likelihood_for_bounds()

    @cached_property
    def _profile(self) -> ShapeProfile:
        return ShapeProfile(*self._likelihood)

    def _decode(self, positions: Array) -> ParameterBatch:
        return self._likelihood[0].coordinates.decode(positions, np.zeros(len(positions), dtype=np.int64))

    def _log_factors(self, parameters: ParameterBatch) -> Array:
        return np.zeros(1)

    def scenarios(self, parameters: ParameterBatch) -> Scenarios:
        return Scenarios(self.life_test, parameters, self._log_factors(parameters) if self.estimates_factor else 0.0)

    def _interval(self, root: float) -> Array | None:
        if not np.isfinite(self._profile.value[0]):
            return None
        low, high = self._profile.interval(root)[0]
        positions = np.tile(self._profile.position, (_ACROSS.size, 1))
        positions[:, 0] = low + (high - low) * _ACROSS
        return positions

    def _extremes(self, root: float, ages: tuple[float, ...]) -> Array | None:
        if self.fit.optimum > Optimum.CLOSED_LIMIT:
            return None
        objective, estimates = self._likelihood
        others = np.asarray(self.life_test.log_age(_OTHER_FRACTIONS))
        logits = _Logits(self, np.concatenate([ages, others[np.isfinite(others)]]))
        peak = Peak.at(estimates, objective, QuantitySet([logits]))
        if not math.isfinite(peak.value):
            return None
        can_modify = len(estimates.model.shapes) <= 1 and self.estimates_factor and self.fit.optimum == Optimum.REGULAR
        if not can_modify:
            # The bias of the signed root for a normal spread beside so many other parameters, taken as always adverse.
            nuisances = max(peak.position.size - estimates.model.has_free_scale, 1)
            root += (nuisances + 1 / 3) / math.sqrt(2 * self.fit.data.failed_units)
        positions, found = profile_extremes(peak, root)
        if not found.all():
            positions[~found] = evolution_extremes(peak, root, np.flatnonzero(~found))
        return modified_extremes(peak, positions, root) if can_modify else positions


@dataclass(frozen=True)
class _Logits(Quantities):
    """The logit of the fraction failing at each age."""

    region: Region
    ages: Array

    def __len__(self) -> int:
        return self.ages.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return self.region.scenarios(parameters).logits(self.ages[members, None, None])

    def value(self, unconstrained: Array) -> Array:
        return np.asarray(special.expit(unconstrained))
