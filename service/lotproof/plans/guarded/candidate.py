"""A model that the guard covers, and the scenarios that the data allow under it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.quantities import Quantities
from lotproof.fitting.intervals.region import ConfidenceRegion
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.plans.guarded.pilot import estimates_factor
from lotproof.plans.guarded.rivals import Cover
from lotproof.plans.guarded.scenarios import Scenarios
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Fraction

# A later decision asks about other fractions than the design did, so the edge is found at these too.
_OTHER_FRACTIONS = Fraction.of(np.array([0.01, 0.15, 0.7]))


@dataclass(frozen=True, eq=False)
class Candidate:
    """The life test has the fit's distribution and acceleration factor."""

    region: ConfidenceRegion
    life_test: LifeTest
    # As for a `Rival`.
    cover: Cover = Cover.BOTH
    is_marginal: bool = False
    _edges: dict[tuple[float, ...], Scenarios | None] = field(default_factory=dict)

    @property
    def fit(self) -> Fit:
        return self.region.fit

    @cached_property
    def estimates_factor(self) -> bool:
        return estimates_factor(self.fit)

    @property
    def is_uncertain(self) -> bool:
        return bool(self.region.model.shapes) or self.estimates_factor

    @property
    def searches_each_age(self) -> bool:
        return self.is_uncertain and len(self.region.model.shapes) <= 1 and not self.region.is_interval

    def log_ages(self, time: float, life_ratios: Sequence[float]) -> Array:
        return np.asarray(self.life_test.log_time_ratio(time) - np.log(life_ratios))

    def known_at(self, log_ages: Array) -> list[bool]:
        """Whether the test runs to the very percentile that defines each life, where no estimate matters."""
        possible = self.life_test.is_percentile and not self.estimates_factor
        return [possible and abs(log_age) < 1e-15 for log_age in log_ages]

    def bounds_needed(self, time: float, life_ratios: Sequence[float]) -> int:
        """How many bounds must hold together. Where each takes a search of its own, one number serves every time."""
        return self.life_test.lasting(time).bounds_needed(life_ratios) if self.region.is_interval else len(life_ratios)

    @cached_property
    def estimate(self) -> Scenarios:
        distribution = self.fit.distribution
        log_scale = np.full((1, 1, 1), np.log(distribution.scale))
        values = {name: value for name, value in distribution.parameters.items() if name != "scale"}
        return Scenarios(self.life_test, ParameterBatch(distribution.composition, values, log_scale, log_scale))

    @np.errstate(all="ignore")
    def edge(self, root: float, log_ages: tuple[float, ...]) -> Scenarios | None:
        """Scenarios that bound the fraction failing at each age, on each side with the chance Φ(root).

        None where the fit supports no bounds. With several shapes the search is costly, and is made only once.
        """
        if not self.is_uncertain:
            return self.estimate
        key = (root, *log_ages) if self.searches_each_age else (root,)
        if key not in self._edges:
            if self.region.is_interval:
                parameters = self.region.interval(root)
            else:
                parameters = self.region.extremes(_Logits(self, self._searched(log_ages)), root)
            self._edges[key] = _if_known(self.scenarios(parameters)) if parameters else None
        return self._edges[key]

    def _searched(self, log_ages: tuple[float, ...]) -> Array:
        """The log ages at which the edge is sought."""
        if isinstance(self.fit, LevelsFit) and len(self.region.model.shapes) > 2 and log_ages:
            # Each age takes seconds here, and its worst case is nearly that of its neighbours.
            return np.unique(np.quantile(log_ages, [0.0, 0.5, 1.0]))
        others = np.asarray(self.life_test.log_age(_OTHER_FRACTIONS))
        return np.append(log_ages, others[np.isfinite(others)])

    @cached_property
    @np.errstate(all="ignore")
    def weighted(self) -> Scenarios | None:
        """Scenarios with weights in proportion to their likelihood; None where those have no finite sum."""
        if not self.is_uncertain:
            return self.estimate
        if self.region.weighted is None:
            return None
        parameters, weights = self.region.weighted
        # One law for each row is enough, and a mean takes a quadrature for each.
        values = {
            name: np.asarray(value)[:, :1] if np.ndim(value) else value for name, value in parameters.values.items()
        }
        laws = parameters._replace(values=values, log_scale=parameters.log_scale[:, :1])
        weights = weights.ravel() if self.estimates_factor else weights.sum(axis=1)
        return _if_known(Scenarios(self.life_test, laws, self.scenarios(parameters).log_factors, weights))

    def scenarios(self, parameters: ParameterBatch) -> Scenarios:
        if not self.estimates_factor:
            return Scenarios(self.life_test, parameters)
        log_factors = parameters.log_acceleration - math.log(self.life_test.acceleration_factor)
        return Scenarios(self.life_test, parameters, log_factors)


def _if_known(scenarios: Scenarios) -> Scenarios | None:
    return None if np.isnan(scenarios.log_offsets).any() else scenarios


@dataclass(frozen=True)
class _Logits(Quantities):
    """The logit of the fraction failing at each age."""

    candidate: Candidate
    log_ages: Array

    def __len__(self) -> int:
        return self.log_ages.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        scenarios = replace(self.candidate.scenarios(parameters), is_rough=True)
        return scenarios.logits(self.log_ages[members, None, None])

    def value(self, unconstrained: Array) -> Array:
        return np.asarray(special.expit(unconstrained))
