"""A fit to levels together with its tests and confidence intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution
from lotproof.fitting.data.levels import Level, level_names, listed
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import (
    ConfidenceInterval,
    IntervalRequest,
    Uncertainty,
    confidence_intervals,
    search_cost,
)
from lotproof.fitting.intervals.quantities import Coefficient, LifeRatio
from lotproof.fitting.levels.accelerated import AcceleratedFit
from lotproof.fitting.levels.allowances import allowance_for
from lotproof.fitting.levels.bounds import LevelBounds, level_bounds
from lotproof.fitting.levels.common_shape import CommonShapeFit
from lotproof.fitting.levels.hypotheses import AdjustedTest, LevelTests
from lotproof.fitting.levels.statements import accelerated_statement, ranking_statement
from lotproof.fitting.models.regression import coefficient_names
from lotproof.fitting.models.relations import Relation

# Each level's own intervals are found where their `search_cost` comes to at most this, which takes about 2 s.
_MOST_OWN_COST = 100


class LevelResult(NamedTuple):
    level: Level
    # Under the fit to all the levels.
    distribution: Distribution | None
    own_fit: Fit | None
    # Under a common shape, as in `LevelBounds.levels`. Otherwise, and without a distribution, empty.
    intervals: Sequence[ConfidenceInterval] = ()
    # Of the own fit, where the shapes differ.
    own_intervals: Uncertainty | None = None


class CommonShapeAnalysis(NamedTuple):
    fit: CommonShapeFit
    levels: list[LevelResult]
    bounds: LevelBounds
    common_shape: AdjustedTest | None
    common_scale: AdjustedTest | None
    shapes_differ: bool
    statement: str
    warnings: list[Caution]


class CoefficientEstimate(NamedTuple):
    relation: Relation
    standard_error: float
    interval: ConfidenceInterval
    is_fixed: bool = False

    @classmethod
    def fixed(cls, relation: Relation, value: float) -> "CoefficientEstimate":
        return cls(relation, np.nan, ConfidenceInterval.assumed(value), is_fixed=True)


class AcceleratedAnalysis(NamedTuple):
    fit: AcceleratedFit
    levels: list[LevelResult]
    coefficients: list[CoefficientEstimate]
    # None without a test condition.
    acceleration_factor: ConfidenceInterval | None
    uncertainty: Uncertainty
    common_shape: AdjustedTest | None
    lack_of_fit: AdjustedTest | None
    shapes_differ: bool
    statement: str
    warnings: list[Caution]


def analyse_common_shape(
    fit: CommonShapeFit, levels: Sequence[Level], request: IntervalRequest, own_request: IntervalRequest | None = None
) -> CommonShapeAnalysis:
    """`levels` are all that the fit was given. `own_request` is for their own fits, should the shapes differ."""
    tests, bounds = LevelTests(fit, levels), level_bounds(fit, request)
    fitted = iter(zip(fit.distributions, bounds.levels, strict=True))
    results = []
    if (
        not tests.shapes_differ
        or sum(search_cost(own, own_request) for own in tests.own_fits if own and own_request) > _MOST_OWN_COST
    ):
        own_request = None
    allowance = allowance_for("own bounds", fit.model, fit.levels)
    for level, own_fit in zip(levels, tests.own_fits, strict=True):
        distribution, intervals = next(fitted) if level.has_scale else (None, ())
        with allowance.in_force():
            own_intervals = confidence_intervals(own_fit, own_request) if own_fit and own_request else None
        results.append(LevelResult(level, distribution, own_fit, intervals, own_intervals))
    warnings = [*fit.warnings, *_left_out(levels), *tests.warnings, *bounds.warnings]
    statement = ranking_statement(fit, tests, levels)
    return CommonShapeAnalysis(
        fit, results, bounds, tests.common_shape, tests.common_scale, tests.shapes_differ, statement, warnings
    )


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
    factor = ConfidenceInterval.assumed(fit.acceleration_factor) if fit.factor_is_assumed else uncertainty.others[-1]
    return AcceleratedAnalysis(
        fit,
        list(map(LevelResult, levels, distributions, tests.own_fits)),
        coefficients,
        None if fit.extrapolation.test is None else factor,
        uncertainty,
        tests.common_shape,
        tests.lack_of_fit,
        tests.shapes_differ,
        accelerated_statement(fit, tests),
        [*fit.warnings, *tests.warnings, *uncertainty.warnings],
    )


def _left_out(levels: Sequence[Level]) -> list[Caution]:
    names = [name for name, level in zip(level_names(levels), levels, strict=True) if not level.has_scale]
    if not names:
        return []
    message = (
        f"No scale can be estimated for {listed(names)}: either no unit failed there, or all had failed when first "
        "inspected. A level without failures may well be the best: /v1/fits/weibayes, with the common shape, "
        "bounds its life."
    )
    return [Caution("levels_without_estimate", message)]
