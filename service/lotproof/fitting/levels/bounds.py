"""Confidence intervals under a common shape: for the shape, and for each level's lives and its ratio to the first.

They follow the likelihood that is corrected for the bias of the levels' own scales, so with many small levels they lie
to one side of the maximum-likelihood estimates.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.errors import Caution
from lotproof.fitting.data.levels import side_by_side
from lotproof.fitting.intervals.confidence import (
    ConfidenceInterval,
    IntervalMethod,
    IntervalRequest,
    as_intervals,
    interval_warnings,
    life_quantities,
    parameter_value,
)
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_bounds
from lotproof.fitting.intervals.quantities import LifeRatio, QuantitySet
from lotproof.fitting.levels.common_shape import CommonShapeFit
from lotproof.fitting.levels.own_scales import OwnScalesLikelihood
from lotproof.fitting.levels.pairs import pair_likelihoods
from lotproof.fitting.likelihood import Likelihood
from lotproof.fitting.models.coordinates import LOG_ACCELERATION, ParameterBatch
from lotproof.fitting.models.regression import Linear, Regression
from lotproof.fitting.models.support import coordinates_for
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.optimise.search import Search

# At worst a profile for each level reads every level, so its work grows with their square. This much takes 2 s.
_MOST_PROFILE_WORK = 2.5e6
# A call of the likelihood costs as much as this many of its terms, however small the data.
_CALL = 4000
# In standard errors.
_GRADIENT_STEP = 1e-3
# A bias of this many standard errors makes a one-sided 95% bound miss about one time in eight.
_NOTABLE_BIAS = 0.5


class LevelBounds(NamedTuple):
    method: IntervalMethod
    shapes: dict[str, ConfidenceInterval]
    # For each of the fit's levels: the life ratio, the lives, the reliabilities, and the mean if it was asked for.
    levels: list[list[ConfidenceInterval]]
    # The shapes at the corrected likelihood's maximum; empty without a regular one.
    corrected_shapes: dict[str, float]
    warnings: list[Caution]


@np.errstate(all="ignore")
def level_bounds(fit: CommonShapeFit, request: IntervalRequest) -> LevelBounds:
    warnings = []
    if request.method != "wald" and _profile_work(fit, request) > _MOST_PROFILE_WORK:
        request = request._replace(method="wald")
        message = (
            "These levels are too many or too large for profile bounds, so the bounds are Wald's. Those are somewhat "
            "too narrow for a level with under about ten failures. Compare fewer levels to get profile bounds."
        )
        warnings.append(Caution("wald_bounds_used", message))
    found = _Bounds(fit, request)
    shape_bounds, bounds = np.full((2, len(found.shapes)), np.nan), np.full((2, *found.estimates.shape), np.nan)
    corrected = {}
    with fit.bounds_allowance().in_force():
        if fit.optimum <= Optimum.CLOSED_LIMIT and found.corrected.has_curvature[0]:
            shape_bounds, bounds = found.wald() if request.method == "wald" else found.profile()
            corrected = {name: float(found.corrected.parameters[name][0]) for name in found.shape_names}
            warnings += found.bias_warnings(corrected)
    shapes = as_intervals(found.shapes, found.shape_estimates, shape_bounds)
    shapes = [
        each._replace(estimate=float(fit.distribution.parameters[n]))
        for n, each in zip(found.shape_names, shapes, strict=True)
    ]
    levels = [as_intervals(found.lives, found.estimates[i], bounds[:, i]) for i in range(len(fit.levels))]
    warnings += interval_warnings(fit, [*shapes, *(each for level in levels for each in level)], request)
    return LevelBounds(request.method, dict(zip(found.shape_names, shapes, strict=True)), levels, corrected, warnings)


def _profile_work(fit: CommonShapeFit, request: IntervalRequest) -> float:
    size, quantities = len(fit.model.free) + 1, 1 + len(request.fractions) + len(request.times) + request.mean
    width = sum(level.data.distinct_times for level in fit.levels_for_bounds(True))
    # Models without a closed form, or with several shapes, cost several times as much.
    effort = 1 if all(shape.time_power for shape in fit.model.shapes) else 4 * len(fit.model.shapes)
    return effort * len(fit.levels) * (_CALL + 6 * quantities * (size * size + size + 1) * width)


class _Bounds:
    """Quantities and bounds are in unconstrained form. Those of the levels have the shape (levels, quantities)."""

    def __init__(self, fit: CommonShapeFit, request: IntervalRequest) -> None:
        self.fit, self.root = fit, math.sqrt(2) * special.erfinv(request.confidence)
        shapes = [shape for shape in fit.model.shapes if shape.name not in fit.confounded]
        self.shape_names = [shape.name for shape in shapes]
        self.shapes = QuantitySet([parameter_value(fit, shape, request.method) for shape in shapes])
        self.lives = QuantitySet([LifeRatio(), *life_quantities(fit, request)])
        fitted = fit.parameter_batch(len(shapes))
        self.shape_estimates = self.shapes.unconstrained(fitted, np.arange(len(shapes)))[:, 0]
        self.estimates = self._at_levels(fitted, fit.log_scales[None])[..., 0]

    @cached_property
    def likelihood(self) -> OwnScalesLikelihood:
        return self.fit.corrected_likelihood(0, np.ones(len(self.fit.levels), dtype=bool))

    @cached_property
    def _search(self) -> Search:
        return Search(self.likelihood.samples, self.likelihood)

    @cached_property
    def corrected(self) -> Estimates:
        return self._search.refine(self.fit.estimates)

    @cached_property
    def _peak(self) -> Peak:
        """Of the shapes and the first level's scale."""
        return Peak.at(self.corrected, self._search.objective(self.corrected.model), self.shapes)

    def profile(self) -> tuple[Array, Array]:
        """The first level's bounds come with the shapes'. Each other's come from a regression on it and the first."""
        count = len(self.shapes)
        first = profile_bounds(
            replace(self._peak, quantities=QuantitySet([*self.shapes.groups, *self.lives.groups])), self.root
        )
        bounds, log_scales = [first[:, count:]], self._log_scales(self._peak.position[None])[0][0]
        levels, log_units = self.fit.levels_for_bounds(True), self.fit.log_scales
        of_pair = pair_likelihoods(self.likelihood, self._peak, self.root) if len(levels) > 2 else None
        for level in range(1, len(levels)):
            likelihood: Likelihood
            if of_pair:
                samples = side_by_side([levels[0], levels[level]], log_units[[0, level]], log_units[0])
                is_level, likelihood = np.array([False, True]), of_pair(samples, level)
            else:
                is_level = np.arange(len(levels)) == level
                likelihood = replace(self.likelihood, kept=self.likelihood.kept | is_level)
            start, slope = log_units[[level]] - log_units[0], Linear(np.ones(1))
            regression = Regression(start, np.ones((1, 1)), is_level[:, None].astype(float), slope, slope)
            coordinates = coordinates_for(self.corrected.model, self._search.anchor, likelihood.samples)
            objective = Objective(regression.around(coordinates), likelihood)
            there = {"scale": np.exp(log_scales[[level]]), regression.names[0]: log_scales[[level]] - log_scales[0]}
            estimates = replace(self.corrected, parameters=self.corrected.parameters | there)
            bounds.append(profile_bounds(Peak.at(estimates, objective, self.lives), self.root))
        return first[:, :count], np.stack(bounds, axis=1)

    def wald(self) -> tuple[Array, Array]:
        """A level's scale errs with the shapes, and beyond that on its own, independently of the other levels."""
        peak, steps = self._peak, _GRADIENT_STEP * self._peak.deviations
        positions = peak.position + np.vstack([np.zeros(len(steps)), steps, -steps])
        log_scales, errors = self._log_scales(positions)
        shared = self._at_levels(peak.parameters(positions[None]), log_scales)
        own = log_scales[0] + _GRADIENT_STEP * np.array([[1.0], [-1.0]]) * errors
        alone = self._at_levels(peak.parameters(positions[None, :1]), own)
        variance = _variance(shared[..., 1:]) + _variance(alone)
        shapes = peak.all_unconstrained(positions)
        sides = np.array([-self.root, self.root])
        return (
            shapes[:, 0] + sides[:, None] * np.sqrt(_variance(shapes[:, 1:])),
            shared[..., 0] + sides[:, None, None] * np.sqrt(variance),
        )

    def bias_warnings(self, corrected: dict[str, float]) -> list[Caution]:
        errors, fitted = self.fit.standard_errors, self.fit.distribution.parameters
        biased = [
            n for n, value in corrected.items() if abs(value - float(fitted[n])) > _NOTABLE_BIAS * errors.get(n, np.inf)
        ]
        if not biased or len(self.fit.levels) < 2:
            return []
        values = ", ".join(f"{name} is {corrected[name]:.3g} in place of {fitted[name]:.3g}" for name in biased)
        message = (
            "With few failures at each level, maximum likelihood makes the spread of lives too small. Corrected for "
            f"that, {values}. The bounds are corrected; the estimates are not."
        )
        return [Caution("shape_biased", message)]

    def _log_scales(self, positions: Array) -> tuple[Array, Array]:
        """Each level's at each position, and at the first position their standard errors if the shapes were known."""
        parameters = self._peak.parameters(positions[None])
        best = self.likelihood.maxima(parameters.law, parameters.observed_log_scale)
        log_scales, errors = best.log_scale[0] + self.fit.log_scales, best.curvature[0, 0] ** -0.5
        # The first level's is a coordinate, and has its error from there.
        log_scales[:, 0], errors[0] = parameters.log_scale[0, :, 0], 0.0
        return log_scales, errors

    def _at_levels(self, parameters: ParameterBatch, log_scales: Array) -> Array:
        """Of the shape (levels, quantities, trials), from one row of shapes and ln(scale) for each trial and level."""
        log_scale = log_scales.T[..., None]
        values = {**parameters.values, LOG_ACCELERATION: log_scale - log_scale[0]}
        batch = ParameterBatch(parameters.composition, values, log_scale, log_scale)
        each = [group.unconstrained(batch, np.array([i])) for group in self.lives.groups for i in range(len(group))]
        return np.stack(each, axis=1)[..., 0]


def _variance(moved: Array) -> Array:
    """From values a small step along each independent direction, and then a step back along each."""
    forward, back = np.split(moved, 2, axis=-1)
    variance = (((forward - back) / (2 * _GRADIENT_STEP)) ** 2).sum(axis=-1)
    return np.where(np.isfinite(variance), variance, np.nan)
