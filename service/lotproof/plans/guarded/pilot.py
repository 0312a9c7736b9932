"""The pilot: the life data that plans are made from, as one sample or as levels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.checks.pooled_modes import accelerated_modes_warnings, pooled_modes_warnings
from lotproof.fitting.comparison import DEFAULT_SLATE, STANDARD, Comparison, can_displace, support_warnings
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.accelerated import AcceleratedFit, Extrapolation, fit_accelerated
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.levels.hypotheses import LevelTests
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.relations import describe
from lotproof.plans.life_test import LifeTest

# A factor must leave room for its bounds inside a double.
_GREATEST_LOG_FACTOR = 200.0


@dataclass(frozen=True)
class OneSample:
    """Units of one population."""

    data: LifeData
    # The same data, with any modes that their failures name.
    rows_with_modes: Sequence[Rows] = ()

    @cached_property
    def _fitter(self) -> Fitter:
        return Fitter(self.data)

    def fit(self, model: Model) -> Fit:
        return self._fitter.fit(model)

    @property
    def slate(self) -> Sequence[Model]:
        """The default models that these data could get recommended. The others are not even fitted."""
        failures = self.data.failed_units
        return [model for model in DEFAULT_SLATE if model in STANDARD or can_displace(model, failures)]

    def warnings(self, fit: Fit, comparison: Comparison | None) -> list[Caution]:
        """Of what the fit assumes. The `comparison` is the one that recommended it, if any did."""
        suspected = support_warnings(self._fitter, comparison) if comparison else []
        return pooled_modes_warnings(*self.rows_with_modes) + suspected


@dataclass(frozen=True)
class Levels:
    """Lots or stress levels that share a shape. With an `extrapolation`, their scales follow its relations."""

    levels: Sequence[Level]
    extrapolation: Extrapolation | None = None
    rows_with_modes: Sequence[Rows] = ()

    slate = STANDARD

    def fit(self, model: Model) -> Fit:
        if self.extrapolation is None:
            return fit_common_shape(self.levels, model)
        fit = fit_accelerated(self.levels, model, self.extrapolation)
        if not math.exp(-_GREATEST_LOG_FACTOR) < fit.acceleration_factor < math.exp(_GREATEST_LOG_FACTOR):
            raise NoEstimate("The acceleration factor is beyond the range of a number. Check these stresses.", "/test")
        return fit

    def warnings(self, fit: Fit, comparison: Comparison | None) -> list[Caution]:
        assert isinstance(fit, LevelsFit)
        found = LevelTests(fit, self.levels).warnings
        if isinstance(fit, AcceleratedFit):
            return found + accelerated_modes_warnings(self.rows_with_modes) + _about_test(fit)
        return found + pooled_modes_warnings(*self.rows_with_modes)


Pilot: TypeAlias = OneSample | Levels


def _about_test(fit: AcceleratedFit) -> list[Caution]:
    shortest = min(float(each.scale) for each in fit.distributions_at([level.stresses for level in fit.levels]))
    if fit.acceleration_factor >= 1 and fit.distribution.scale / fit.acceleration_factor < 0.99 * shortest:
        message = "The test is harsher than every level in the data, so units may fail there in a way that none showed."
        return [Caution("test_harsher_than_levels", message)]
    return []


def at_test_condition(life_test: LifeTest, fit: Fit) -> LifeTest:
    """The life test with the fit's acceleration factor, if the fit has one."""
    if not isinstance(fit, AcceleratedFit):
        return life_test
    condition = describe(fit.extrapolation.relations, fit.extrapolation.test or fit.extrapolation.use)
    return replace(life_test, acceleration_factor=fit.acceleration_factor, test_condition=condition)


def estimates_factor(fit: Fit) -> bool:
    """Whether the test condition differs from use in a stress whose coefficient was estimated."""
    if not isinstance(fit, AcceleratedFit) or fit.extrapolation.test is None:
        return False
    return bool(fit.extrapolation.covariates([fit.extrapolation.test])[0].any())


def fraction_seen(fit: Fit) -> float:
    """About how many of the units had failed when the longest observation ended."""
    if isinstance(fit, LevelsFit):
        return max(level.data.failed_units / (level.data.units + 1) for level in fit.levels)
    lower, upper, _ = fit.data.bounds()
    return float(fit.distribution.cdf(max(lower.max(), upper[upper < math.inf].max(initial=0.0))))
