"""A fit to levels together with its tests and confidence intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution
from lotproof.fitting.data.levels import Level
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import (
    ConfidenceBound,
    ConfidenceInterval,
    IntervalRequest,
    Uncertainty,
    confidence_intervals,
)
from lotproof.fitting.intervals.quantities import Coefficient, LifeRatio
from lotproof.fitting.levels.accelerated import AcceleratedFit
from lotproof.fitting.levels.bounds import LevelBounds, level_bounds
from lotproof.fitting.levels.common_shape import CommonShapeFit
from lotproof.fitting.levels.hypotheses import AdjustedTest, LevelTests
from lotproof.fitting.models.regression import coefficient_names
from lotproof.fitting.models.relations import Relation

_MOST_NAMED = 5


class LevelResult(NamedTuple):
    level: Level
    # Under the fit to all the levels.
    distribution: Distribution | None
    own_fit: Fit | None
    # Under a common shape, as in `LevelBounds.levels`. Otherwise, and without a distribution, empty.
    intervals: Sequence[ConfidenceInterval] = ()


class CommonShapeAnalysis(NamedTuple):
    fit: CommonShapeFit
    levels: list[LevelResult]
    bounds: LevelBounds
    common_shape: AdjustedTest | None
    common_scale: AdjustedTest | None
    warnings: list[Caution]


class CoefficientEstimate(NamedTuple):
    relation: Relation
    standard_error: float
    interval: ConfidenceInterval
    is_fixed: bool = False

    @classmethod
    def fixed(cls, relation: Relation, value: float) -> "CoefficientEstimate":
        bound = ConfidenceBound(value, "found")
        return cls(relation, np.nan, ConfidenceInterval(value, bound, bound), is_fixed=True)


class AcceleratedAnalysis(NamedTuple):
    fit: AcceleratedFit
    levels: list[LevelResult]
    coefficients: list[CoefficientEstimate]
    # None without a test condition.
    acceleration_factor: ConfidenceInterval | None
    uncertainty: Uncertainty
    common_shape: AdjustedTest | None
    lack_of_fit: AdjustedTest | None
    warnings: list[Caution]


def analyse_common_shape(fit: CommonShapeFit, levels: Sequence[Level], request: IntervalRequest) -> CommonShapeAnalysis:
    """`levels` are all that the fit was given."""
    tests, bounds = LevelTests(fit, levels), level_bounds(fit, request)
    fitted = iter(zip(fit.distributions, bounds.levels, strict=True))
    results = []
    for level, own_fit in zip(levels, tests.own_fits, strict=True):
        distribution, intervals = next(fitted) if level.has_scale else (None, ())
        results.append(LevelResult(level, distribution, own_fit, intervals))
    warnings = [*fit.warnings, *_left_out(levels), *tests.warnings, *bounds.warnings]
    return CommonShapeAnalysis(fit, results, bounds, tests.common_shape, tests.common_scale, warnings)


def analyse_accelerated(fit: AcceleratedFit, levels: Sequence[Level], request: IntervalRequest) -> AcceleratedAnalysis:
    """`levels` are all that the fit was given."""
    tests, errors = LevelTests(fit, levels), fit.coefficient_errors
    units = np.where(errors > 0, errors, 1.0).tolist()
    others = [*map(Coefficient, coefficient_names(len(units)), units), LifeRatio()]
    uncertainty = confidence_intervals(fit, request, others)
    estimated = zip(errors.tolist(), uncertainty.others, strict=False)
    coefficients = [
        CoefficientEstimate(each, *next(estimated))
        if each.coefficient is None
        else CoefficientEstimate.fixed(each, each.coefficient)
        for each in fit.extrapolation.relations
    ]
    distributions = fit.distributions_at([level.stresses for level in levels])
    return AcceleratedAnalysis(
        fit,
        list(map(LevelResult, levels, distributions, tests.own_fits)),
        coefficients,
        None if fit.extrapolation.test is None else uncertainty.others[-1],
        uncertainty,
        tests.common_shape,
        tests.lack_of_fit,
        [*fit.warnings, *tests.warnings, *uncertainty.warnings],
    )


def _left_out(levels: Sequence[Level]) -> list[Caution]:
    names = [level.name or f"level {index + 1}" for index, level in enumerate(levels) if not level.has_scale]
    if not names:
        return []
    listed = ", ".join(names[:_MOST_NAMED]) + (f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED))
    message = (
        f"No scale can be estimated for {listed}: either no unit failed there, or all had failed when first inspected. "
        "A level without failures may well be the best: /v1/fits/weibayes, with the common shape, bounds its life."
    )
    return [Caution("levels_without_estimate", message)]
