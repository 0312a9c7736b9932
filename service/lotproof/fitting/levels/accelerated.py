"""Levels of stress with one shape, and scales that follow relations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.data.levels import Level, common_units, pooled, side_by_side
from lotproof.fitting.estimators.maximum_likelihood import require_found
from lotproof.fitting.intervals.confidence import ConfidenceInterval, IntervalMethod, intervals_of
from lotproof.fitting.intervals.quantities import Lives, QuantitySet
from lotproof.fitting.levels.estimability import require_estimable
from lotproof.fitting.levels.fit import LevelsFit, estimate, require_fit_to_levels
from lotproof.fitting.levels.starts import starting_regression
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.coordinates import LOG_ACCELERATION, ParameterBatch
from lotproof.fitting.models.regression import Linear, Regression, coefficient_names
from lotproof.fitting.models.relations import (
    Condition,
    Relation,
    check_relations,
    describe,
    relation_warnings,
    relative_covariates,
    with_units,
)
from lotproof.fitting.optimise.estimates import Estimates
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.optimise.search import Search

# Use lies far outside the data when it is this many times further from their centre than any level with failures. For
# one stress, that is about twice the tested range beyond its end.
_FAR_OUTSIDE = 5.0
# Past this variance inflation factor, a coefficient's standard error is over seven times that of a balanced design.
_NEARLY_CONFOUNDED = 50.0
# ln(scale) at the use condition must leave room for its bounds inside a double.
_GREATEST_LOG_SCALE = 500.0


@dataclass(frozen=True)
class Extrapolation:
    """How life depends on stress, the condition at which it is wanted, and that of a life test if there is one."""

    relations: Sequence[Relation]
    use: Condition
    test: Condition | None = None

    @property
    def estimated(self) -> list[Relation]:
        return [relation for relation in self.relations if relation.coefficient is None]

    def covariates(self, conditions: Sequence[Condition]) -> tuple[Array, Array]:
        return relative_covariates(self.relations, conditions, self.use)


@dataclass(frozen=True)
class _LivesAt(Lives):
    """Lives away from the use condition, one for each row of covariates."""

    covariates: Array
    known: Array

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        log_lives = super().unconstrained(parameters, members) + self.known[members, None, None]
        for name, column in zip(coefficient_names(self.covariates.shape[1]), self.covariates.T, strict=True):
            log_lives = log_lives + parameters.values[name] * column[members, None, None]
        return log_lives


class _Design:
    """The levels' covariates, centred on the failures and made uncorrelated over them."""

    def __init__(self, levels: Sequence[Level], extrapolation: Extrapolation) -> None:
        self.extrapolation = extrapolation
        self.covariates, self.known = extrapolation.covariates([level.stresses for level in levels])
        failures = np.array([level.data.failed_units for level in levels])
        self.weights = failures / failures.sum()
        self.centre, self.known_centre = self.weights @ self.covariates, float(self.weights @ self.known)

    @cached_property
    def directions(self) -> Array:
        return _whitening(self.covariates - self.centre, self.weights)

    def start(self, levels: Sequence[Level]) -> tuple[float, Array]:
        """ln(scale) at the use condition, and the coefficients."""
        intercept, slopes = starting_regression(levels, (self.covariates - self.centre) @ self.directions, self.known)
        coefficients = self.directions @ slopes
        return intercept - float(self.centre @ coefficients), coefficients

    def search(self, levels: Sequence[Level], log_scale: float, start: Array) -> Search:
        """Around these coefficients and this ln(scale) at the use condition."""
        centred, log_use = self.covariates - self.centre, Linear(-self.centre, -self.known_centre)
        tested, known = self.extrapolation.covariates([self.extrapolation.test or self.extrapolation.use])
        regression = Regression(
            start, self.directions, centred @ self.directions, log_use, Linear(-tested[0], -known[0])
        )
        log_units = log_scale + self.covariates @ start + self.known
        return Search(side_by_side(levels, log_units, float(self.weights @ log_units)), regression=regression)


@dataclass(frozen=True)
class AcceleratedFit(LevelsFit):
    """`levels` are those that hold units, and `distribution` is that at the use condition."""

    extrapolation: Extrapolation

    @property
    def parameter_count(self) -> int:
        return len(self.model.free) + len(self.extrapolation.estimated)

    @property
    def coefficients(self) -> Array:
        """The estimated ones."""
        names = coefficient_names(len(self.extrapolation.estimated))
        return np.array([self.estimates.parameters[name][0] for name in names])

    @property
    def relations(self) -> list[Relation]:
        """Each with its coefficient, estimated or given."""
        found = iter(self.coefficients.tolist())
        given = self.extrapolation.relations
        return [replace(each, coefficient=next(found)) if each.coefficient is None else each for each in given]

    @property
    @np.errstate(invalid="ignore")
    def coefficient_errors(self) -> Array:
        """The standard errors of the `coefficients`; NaN without a regular maximum."""
        return np.asarray(np.sqrt(self.estimates.covariance[0].diagonal()[len(self.estimates.model.free) :]))

    @property
    @np.errstate(over="ignore")
    def acceleration_factor(self) -> float:
        """Life at the use condition over life at the test condition; 1 if there is none."""
        return float(np.exp(self.estimates.parameters[LOG_ACCELERATION][0]))

    @property
    def factor_is_assumed(self) -> bool:
        """Whether the test differs from use only in stresses whose coefficients were given."""
        relations, use, test = self.extrapolation.relations, self.extrapolation.use, self.extrapolation.test
        differing = [each for each in relations if test and test[each.stress] != use[each.stress]]
        return bool(differing) and all(each.coefficient is not None for each in differing)

    @property
    def level_log_scales(self) -> Array:
        return self.log_scales_at([level.stresses for level in self.levels])

    @property
    def reference_words(self) -> str:
        return describe(self.extrapolation.relations, self.extrapolation.use)

    def log_scales_at(self, conditions: Sequence[Condition]) -> Array:
        covariates, known = self.extrapolation.covariates(conditions)
        return np.asarray(np.log(self.distribution.scale) + covariates @ self.coefficients + known)

    @np.errstate(over="ignore", under="ignore")
    def distributions_at(self, conditions: Sequence[Condition]) -> list[Distribution]:
        return [self.distribution.with_scale(scale) for scale in np.exp(self.log_scales_at(conditions))]

    @np.errstate(all="ignore")
    def lives_at(
        self, conditions: Sequence[Condition], fraction: float, confidence: float, method: IntervalMethod
    ) -> list[ConfidenceInterval]:
        """The time by which this fraction fails at each condition, with two-sided bounds."""
        lives = _LivesAt(np.full(len(conditions), fraction), *self.extrapolation.covariates(conditions))
        return intervals_of(self, QuantitySet([lives]), confidence, method)

    def likelihood_for_bounds(self, condensed: bool = True) -> tuple[Objective, Estimates]:
        design, log_scale = _Design(self.levels, self.extrapolation), math.log(self.distribution.scale)
        search = design.search(self.levels_for_bounds(condensed), log_scale, self.coefficients)
        return search.objective(self.estimates.model), self.estimates

    @property
    def warnings(self) -> list[Caution]:
        use, test = self.extrapolation.use, self.extrapolation.test
        tested = [level.stresses for level in self.levels] + [test] * (test is not None)
        about_relations = relation_warnings(self.relations, [each for each in tested if each], use)
        return [*super().warnings, *about_relations, *self._design_warnings()]

    def _design_warnings(self) -> Iterator[Caution]:
        estimated, use = self.extrapolation.estimated, self.extrapolation.use
        if not estimated:
            return
        failing = [level.stresses for level in self.levels if level.has_failures]
        covariates = self.extrapolation.covariates(failing)[0]
        centre, weights = covariates.mean(axis=0), np.full(len(failing), 1 / len(failing))
        directions = _whitening(covariates - centre, weights)
        reach = np.linalg.norm((covariates - centre) @ directions, axis=1).max()
        if np.linalg.norm(centre @ directions) > _FAR_OUTSIDE * reach:
            ranges = ", ".join(
                f"{each.words(min(c[each.stress] for c in failing))} to "
                f"{max(c[each.stress] for c in failing):g} {each.shown_unit}".rstrip()
                for each in estimated
            )
            message = (
                f"The use condition ({describe(estimated, use)}) lies far outside the levels with failures ({ranges}). "
                "The bounds take the relation as exact all the way there, which these data cannot check."
            )
            yield Caution("far_extrapolation", message)
        if ((directions**2).sum(axis=1) * covariates.var(axis=0)).max() > _NEARLY_CONFOUNDED:
            message = (
                f"{' and '.join(each.stress for each in estimated)} change nearly together across the levels, so each "
                "coefficient alone is poorly known. Add a level that changes one without the other."
            )
            yield Caution("stresses_nearly_confounded", message)


def fit_accelerated(levels: Sequence[Level], model: Model, extrapolation: Extrapolation) -> AcceleratedFit:
    conditions = {f"/levels/{index}/stresses": level.stresses for index, level in enumerate(levels)}
    conditions["/use"] = extrapolation.use
    if extrapolation.test is not None:
        conditions["/test"] = extrapolation.test
    relations = with_units(extrapolation.relations, common_units(levels), "/levels/0/units")
    extrapolation = replace(extrapolation, relations=relations)
    check_relations(relations, conditions)
    require_fit_to_levels(levels, model)
    levels = [level for level in levels if level.data.units]
    design, stresses = _Design(levels, extrapolation), [relation.stress for relation in extrapolation.estimated]
    if not np.abs(design.known).max() < _GREATEST_LOG_SCALE:
        message = "The coefficients given put lives beyond the range of a number. Activation energies are in eV."
        raise NoEstimate(message, "/relations")
    require_estimable(levels, stresses, design.covariates, design.known, bool(model.shapes))
    log_scale, start = design.start(levels)
    if not abs(log_scale) < _GREATEST_LOG_SCALE:
        message = "Life at the use condition is beyond the range of a number. Check its stresses and their units."
        raise NoEstimate(message, "/use")
    estimates = require_found(model, estimate(model, levels, lambda parts: design.search(parts, log_scale, start)))
    if not math.exp(-_GREATEST_LOG_SCALE) < estimates.parameters["scale"][0] < math.exp(_GREATEST_LOG_SCALE):
        raise NoEstimate("Life at the use condition is beyond the range of a number. Try another model.", "/use")
    return AcceleratedFit(model, pooled(levels), estimates, levels, extrapolation)


def _whitening(centred: Array, weights: Array) -> Array:
    """The matrix that takes centred covariates to ones of variance 1 and no correlation."""
    return np.linalg.inv(np.linalg.qr(centred * np.sqrt(weights)[:, None], mode="r"))
