"""Likelihood-ratio tests of what a fit to levels assumes: one shape, and a relation or one scale."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.checks.counts import ChiSquaredTest
from lotproof.fitting.checks.fit_check import p_value_words
from lotproof.fitting.data.levels import Level, pooled
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.accelerated import AcceleratedFit, fit_accelerated
from lotproof.fitting.levels.allowances import allowance_for
from lotproof.fitting.levels.common_shape import CommonShapeFit, fit_common_shape
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.optimise.estimates import Optimum
from lotproof.fitting.work import Allowance

# Of the claim that levels' lives differ.
SIGNIFICANCE = 0.05
# Of the warnings on shape and relation. With the checks of fit and of modes, under 5% of right data then get any.
_WARNING_SIGNIFICANCE = 0.01
# Of what is left of the tests' allowance.
_SHARE_A_FIT = 0.7


class AdjustedTest(NamedTuple):
    """A likelihood-ratio test with its correction for small samples."""

    plain: ChiSquaredTest
    # Bartlett's factor: how much larger the statistic runs in samples this small than its chi-squared limit.
    inflation: float

    @property
    def adjusted_p_value(self) -> float:
        return self.plain._replace(statistic=self.plain.statistic / self.inflation).p_value

    @property
    def evidence(self) -> str:
        return p_value_words(self.adjusted_p_value)


@dataclass(frozen=True)
class LevelTests:
    """Each test is None where it cannot be made. `levels` are all that were given, where the fit left some out."""

    fit: LevelsFit
    levels: Sequence[Level] = ()

    @property
    def _levels(self) -> Sequence[Level]:
        return self.levels or self.fit.levels

    @cached_property
    def own_fits(self) -> list[Fit | None]:
        return self.fit.own_fits.of(self._levels)

    @cached_property
    def _allowance(self) -> Allowance:
        return allowance_for("tests", self.fit.model, self.fit.levels)

    @cached_property
    def common_shape(self) -> AdjustedTest | None:
        """Separate fits against one shape, over the levels whose own fit has a regular maximum."""
        shapes = len(self.fit.estimates.model.shapes)
        own = [
            (level, fit) for level, fit in zip(self._levels, self.own_fits, strict=True) if fit and _has_maximum(fit)
        ]
        if not shapes or len(own) < 2 or not (common := self._own_scales([level for level, _ in own])):
            return None
        # For normal samples of r units: the fitted mean takes one degree of freedom, and the rest is skewness.
        spare = np.array([max(level.data.failed_units - shapes, 1.0) for level, _ in own])
        inflation = float(np.mean((1 + shapes / spare) * (1 + 1 / (3 * spare))))
        return _test(sum(fit.log_likelihood for _, fit in own), common, shapes * (len(own) - 1), inflation)

    @cached_property
    def common_scale(self) -> AdjustedTest | None:
        """A scale for each level against one pooled fit, over the levels with failures."""
        failing = [level for level in self._levels if level.has_failures]
        return self._against_own_scales(failing, 1, lambda: Fitter(pooled(failing)).fit(self.fit.model))

    @cached_property
    def lack_of_fit(self) -> AdjustedTest | None:
        """A scale for each level against the relations, over the levels that have a scale."""
        if not isinstance(fit := self.fit, AcceleratedFit):
            return None
        scaled, extrapolation = [level for level in fit.levels if level.has_scale], fit.extrapolation

        def on_the_relations() -> Fit:
            return fit if len(scaled) == len(fit.levels) else fit_accelerated(scaled, fit.model, extrapolation)

        return self._against_own_scales(scaled, 1 + len(extrapolation.estimated), on_the_relations)

    def scale_test(self, levels: Sequence[Level]) -> AdjustedTest | None:
        """Whether some levels' lives differ, under a shape fitted to them alone."""
        fit = self._if_regular(lambda: fit_common_shape(levels, self.fit.model))
        with self._allowance.in_force():
            return LevelTests(fit).common_scale if isinstance(fit, LevelsFit) else None

    @property
    def shapes_differ(self) -> bool:
        return self.common_shape is not None and self.common_shape.adjusted_p_value < _WARNING_SIGNIFICANCE

    @property
    def warnings(self) -> list[Caution]:
        warnings = list(self._refutations())
        lacks_fits = any(level.has_scale and not fit for level, fit in zip(self._levels, self.own_fits, strict=True))
        lacks_tests = not (self.common_shape and (self.lack_of_fit or not isinstance(self.fit, AcceleratedFit)))
        if (self.fit.own_fits.allowance.ran_out and lacks_fits) or (self._allowance.ran_out and lacks_tests):
            message = (
                "The limit of work was reached before every level had its own fit and every test was made, so what "
                "the fit assumes is not fully checked. Use a simpler model, or fewer levels."
            )
            warnings.append(Caution("checks_incomplete", message))
        return warnings

    @property
    def refute_fit(self) -> bool:
        return any(self._refutations())

    def _refutations(self) -> Iterator[Caution]:
        if (test := self.common_shape) and self.shapes_differ:
            message = (
                f"The levels do not seem to share a shape ({test.evidence}), which every result here assumes. They "
                "may fail by different mechanisms. Compare their own fits, and leave out a level that stands apart."
            )
            yield Caution("shapes_differ", message)
        if (test := self.lack_of_fit) and test.adjusted_p_value < _WARNING_SIGNIFICANCE:
            message = (
                f"The levels' lives do not follow the relation ({test.evidence}), so life at the use condition may be "
                "far from the estimate. Plot life against stress: the harshest level often fails by another mechanism."
            )
            yield Caution("relation_does_not_fit", message)

    def _against_own_scales(self, levels: list[Level], scales: int, smaller: Callable[[], Fit]) -> AdjustedTest | None:
        """`scales` is the number of parameters that set the scales in the smaller model."""
        freedom = len(levels) - scales
        if freedom < 1 or not (larger := self._own_scales([level for level in levels if level.has_scale])):
            return None
        inflation, failures = 1.0, sum(level.data.failed_units for level in levels)
        if self.fit.model.shapes and failures < 1e9:
            # The statistic's exact mean for a normal regression on this many units.
            residual = max(failures - len(levels), 1.0)
            inflation = failures * float(np.ptp(special.digamma([residual / 2, (residual + freedom) / 2]))) / freedom
        return _test(larger.log_likelihood, self._if_regular(smaller), freedom, inflation)

    def _own_scales(self, levels: list[Level]) -> Fit | None:
        """Of some of the levels that have a scale."""
        if len(levels) == sum(level.has_scale for level in self._levels):
            return self._all_own_scales
        return self._if_regular(lambda: fit_common_shape(levels, self.fit.model))

    @cached_property
    def _all_own_scales(self) -> Fit | None:
        fit = self.fit
        return self._if_regular(
            lambda: fit if isinstance(fit, CommonShapeFit) else fit_common_shape(fit.levels, fit.model)
        )

    def _if_regular(self, make: Callable[[], Fit]) -> Fit | None:
        try:
            with self._allowance.in_force(_SHARE_A_FIT):
                fit = make()
        except NoEstimate:
            return None
        return fit if _has_maximum(fit) else None


def _has_maximum(fit: Fit) -> bool:
    return fit.optimum <= Optimum.CLOSED_LIMIT


def _test(larger: float, smaller: Fit | None, freedom: int, inflation: float) -> AdjustedTest | None:
    if smaller is None:
        return None
    return AdjustedTest(ChiSquaredTest(max(2 * (larger - smaller.log_likelihood), 0.0), freedom), inflation)
