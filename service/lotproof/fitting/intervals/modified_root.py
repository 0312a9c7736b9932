"""Confidence bounds that are accurate in small samples, for a model with one shape.

With 20 failures, the signed root r of the profile deviance is off centre by about 0.2, since the fitted spread is too
small: a 90% bound then holds 84% of the time on one side and 93% on the other. The modified root r* = r + ln(q/r)/r
(Barndorff-Nielsen 1986) removes that. It needs no simulation, and so no model of how the censoring came about.
"""

from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.terms import ExactOrSurviving
from lotproof.fitting.intervals.direct import ProfilePoints
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.likelihood import Likelihood
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.differences import differentiate
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.newton import maximise
from lotproof.fitting.optimise.objective import Objective

_STEP = 1e-3
# In standard errors. The last point is the edge of the search.
_FIRST_POINTS = np.array([0.7, 1.2, 1.8, 2.8, 4.5, 8.0, 14.0, np.inf])
_REFINEMENTS = 2
# Between points whose roots are this close, a straight line is right to about 0.0003.
_LINEAR_WITHIN = 0.2
_INNER_POINTS = np.linspace(0, 1, 6)[1:-1]
# Past this, the expansion behind the correction has broken down.
_GREATEST_CORRECTION = 1.0
_RAY_STEPS = 6
# Where the data are too few for a correction. With one failure, it brings both sides of a 90% bound to 90% or more.
_WIDENING = 0.3
# With fewer failures than this, a correction may widen a bound and never narrow it.
_TRUSTED_FAILURES = 3
# A bound stays on its own side of the estimate, by this root.
_LEAST_ROOT = 0.1


def has_one_shape(model: Model) -> bool:
    return len(model.shapes) == 1 and model.has_free_scale


class ShapeProfile:
    """The profile of the first of an objective's two coordinates, for each sample. Callers silence numpy's warnings."""

    def __init__(self, objective: Objective, estimates: Estimates) -> None:
        self.objective, self.rows = objective, np.arange(len(objective.samples))
        start = objective.coordinates.encode(estimates.parameters, self.rows)
        top = maximise(objective, start, objective.samples.curvature_scale, 6, objective.coordinates.edges)
        self.position, self.value = top.position[:, 0], top.value[:, 0]
        self._regular = estimates.optimum == Optimum.REGULAR
        self._error = np.fmin(np.sqrt((top.axes[:, 0, 0] ** 2 / top.curvatures[:, 0]).sum(axis=1)), 1.0)
        self._canonical = _CanonicalParameter(objective, self.position)
        self._weight = np.sqrt(top.curvatures[:, 0].prod(axis=1)) / self._canonical.volume

    def interval(self, root: float) -> Array:
        """The least and greatest coordinate, of the shape (samples, 2), at which |r*| is within the root."""
        points, roots = self._first_pass
        for refinement in range(_REFINEMENTS + 1):
            # The outermost point within the root, since a profile may dip and rise again.
            last = roots.shape[2] - 1
            inner = last - (roots[..., ::-1] <= root).argmax(axis=2, keepdims=True)
            pair = np.minimum(inner + np.arange(2), last)
            (near, far), (low, high) = (np.split(np.take_along_axis(a, pair, 2), 2, axis=2) for a in (points, roots))
            if refinement == _REFINEMENTS or (refinement and (high - low < _LINEAR_WITHIN).all()):
                break
            between = near + (far - near) * _INNER_POINTS
            points, roots = np.dstack([near, between, far]), np.dstack([low, self._roots(between), high])
        share = np.where(np.isfinite(high) & (high > low), (root - low) / (high - low), 1.0)
        return np.asarray((near + (far - near) * np.clip(share, 0.0, 1.0))[..., 0])

    @cached_property
    def _first_pass(self) -> tuple[Array, Array]:
        """Shapes out to each edge, and |r*| at them."""
        centre, edge = self.position[:, :1, None], self.objective.coordinates.edges[0]
        offsets = self._error[:, None, None] * np.array([[-1.0], [1.0]]) * _FIRST_POINTS
        points = np.concatenate([np.repeat(centre, 2, axis=1), np.clip(centre + offsets, -edge, edge)], axis=2)
        return points, np.concatenate([np.zeros((len(points), 2, 1)), self._roots(points[..., 1:])], axis=2)

    def _roots(self, points: Array) -> Array:
        """|r*| at shapes of the shape (samples, 2, points)."""
        shapes, rows = points.ravel(), np.repeat(self.rows, points[0].size)

        def at_fixed_shape(locations: Array, problems: Integers) -> Array:
            held = np.broadcast_to(shapes[problems, None, None], locations.shape)
            return self.objective(np.concatenate([held, locations], axis=2), rows[problems])

        ridge = maximise(
            at_fixed_shape, self.position[rows, None, 1:], self.objective.samples.curvature_scale[rows], 10
        )
        plain = np.sqrt(2 * np.maximum(self.value[rows] - ridge.value[:, 0], 0.0))
        position = np.column_stack([shapes, ridge.position[:, 0, 0]])
        above, below = self._canonical(position[:, None] + _stencil(2)[1::2], rows).transpose(1, 0, 2)
        area = _cross(self._canonical.top[rows] - (above + below) / 2, (above - below) / (2 * _STEP))
        q = np.abs(area) * self._weight[rows] / np.sqrt(ridge.curvatures[:, 0, 0])
        return np.asarray(
            (plain + self._regular[rows] * self._canonical.correction(plain, q, rows)).reshape(points.shape)
        )


class ModifiedRoot:
    """r* on the profile of any quantity, whose gradient gives q as in Fraser, Reid and Wu (1999)."""

    def __init__(self, peak: Peak) -> None:
        self._peak, self._canonical = peak, _CanonicalParameter(peak.objective, peak.position[None])

    @property
    def exists(self) -> bool:
        return bool(self._canonical.exists[0] and 0 < self._canonical.volume[0] < np.inf)

    def correction(self, points: ProfilePoints) -> Array:
        """|r*| − |r|."""
        canonical, first = self._canonical, np.zeros(len(points.level), dtype=np.int64)
        here, slopes = canonical.with_slopes(points.position, first)
        q = np.abs(_bordered(slopes.mT, canonical.top - here, points.gradient)) / canonical.volume
        q /= np.abs(np.linalg.det(self._peak.deviations))
        q /= np.sqrt(-_bordered(points.curvature, points.gradient, points.gradient))
        return canonical.correction(points.level, q, first)

    def target(self, points: ProfilePoints, roots: Array) -> Array:
        """The plain roots at which |r*| would be these."""
        is_trusted = self._peak.objective.samples.failed_units[0] >= _TRUSTED_FAILURES
        return np.maximum(roots - self.correction(points), np.minimum(roots, _LEAST_ROOT) if is_trusted else roots)


def modified_extremes(peak: Peak, positions: Array, root: float) -> Array:
    """The positions of `profile_extremes`, moved along their rays from the peak to where |r*| is the root."""
    count, size = positions.shape
    numbers, first = np.arange(count) % len(peak.quantities), np.zeros(count, dtype=np.int64)
    axes, steps = np.tile(np.eye(size), (count, 1, 1)), np.full((count, size), _STEP)
    value, score, hessian = differentiate(lambda at, _: peak.log_likelihood(at), positions, first, axes, steps)
    _, gradient, bend = differentiate(peak.unconstrained, positions, numbers, axes, steps)
    multiplier = np.vecdot(score, gradient) / np.vecdot(gradient, gradient)
    curvature = multiplier[:, None, None] * bend - hessian

    plain = np.sqrt(2 * np.maximum(peak.value - value, 0.0))
    correction = ModifiedRoot(peak).correction(ProfilePoints(positions, plain, gradient, curvature))
    # A position well inside the region stands for an infinite bound, and stays.
    target = np.where(plain > 0.98 * root, np.maximum(root - correction, 0.0), plain)

    rays, lengths = positions - peak.position, np.ones(count)
    for _ in range(_RAY_STEPS):
        lengths *= np.nan_to_num(target / plain, nan=1.0).clip(0.3, 2.0) ** 0.8
        moved = peak.position + lengths[:, None] * rays
        plain = np.sqrt(2 * np.maximum(peak.value - peak.log_likelihood(moved[:, None])[:, 0], 0.0))
    return np.asarray(moved)


class _CanonicalParameter:
    """The parameter of the exponential family nearest to the model: the likelihood's derivatives along the nudges."""

    def __init__(self, objective: Objective, peaks: Array) -> None:
        self.objective = objective
        samples = objective.samples
        movable = _stopped_by_count(samples.exact) & (not samples.others)
        self._nudged = _nudged(objective, peaks, movable[:, None])
        # The scores sum to 0, so they span the coordinates only if there are more distinct ones than coordinates.
        self.exists = movable | (_distinct_outcomes(samples) > peaks.shape[1])
        self.top, slopes = self.with_slopes(peaks, np.arange(len(peaks)))
        self.volume = np.abs(np.linalg.det(slopes))

    def __call__(self, positions: Array, rows: Integers) -> Array:
        parameters = self.objective.coordinates.decode(positions, rows)
        values = np.dstack([self.objective.evaluate(nudged, parameters, rows) for nudged in self._nudged])
        return np.asarray(np.subtract(*np.split(values, 2, axis=2)))

    def correction(self, plain: Array, q: Array, rows: Integers) -> Array:
        """|r*| − |r|, or 0 where it cannot be found."""
        correction = np.clip(np.log(q / plain) / plain, -_GREATEST_CORRECTION, _GREATEST_CORRECTION)
        correction = np.where(np.isfinite(correction) & (plain > 0.05), correction, 0.0)
        return np.where(self.exists[rows], correction, -_WIDENING)

    def with_slopes(self, positions: Array, rows: Integers) -> tuple[Array, Array]:
        """Its values at one position a row, and its derivatives with a row for each coordinate."""
        size = positions.shape[1]
        values = self(positions[:, None] + np.vstack([np.zeros(size), _stencil(size)]), rows)
        return values[:, 0], np.subtract(*np.split(values[:, 1:], 2, axis=1)) / (2 * _STEP)


def _stencil(size: int) -> Array:
    """A small step along each coordinate, and then each step back."""
    return _STEP * np.vstack([np.eye(size), -np.eye(size)])


def _nudged(objective: Objective, position: Array, movable: Mask) -> list[Likelihood]:
    """The likelihood of the data as each step of the stencil would have changed them.

    Where no test was stopped by the clock, the times move at fixed probabilities (Fraser, Reid and Wu 1999). Otherwise
    they stay, and each unit's weight changes by its score (Severini 1999).
    """
    likelihood, samples, exact, size = (
        objective.criterion,
        objective.samples,
        objective.samples.exact,
        position.shape[1],
    )
    assert isinstance(likelihood, Likelihood)
    parameters = objective.coordinates.decode(position[:, None] + _stencil(size), np.arange(len(samples)))
    law, log_scale = parameters.law, parameters.observed_log_scale
    point = law.point(exact.log_times[:, None] - exact.column_scales(likelihood.level_log_scales(law, log_scale)))
    moves = -_directions(point.tails.logit * np.exp(-point.log_slope.mean(axis=1, keepdims=True)))
    scores = samples.unit_scores(_directions(np.dstack(likelihood.unit_values(law, log_scale))))

    ends = np.cumsum([term.counts.shape[1] for term in samples.terms[:-1]], dtype=int)
    nudged = []
    for sign, index in product((1, -1), range(size)):
        first, *rest = np.split(1 + sign * np.where(movable, 0.0, scores[:, index]), ends, axis=1)
        moved = replace(exact, log_times=exact.log_times + sign * np.where(movable, moves[:, index], 0.0))
        others = tuple(term.reweighted(factors) for term, factors in zip(samples.others, rest, strict=True))
        nudged.append(replace(likelihood, samples=replace(samples, exact=moved.reweighted(first), others=others)))
    return nudged


def _stopped_by_count(exact: ExactOrSurviving) -> Mask:
    """For each sample, whether every survivor left the test at the last failure of its level."""
    levels = exact.levels if exact.levels.size else np.zeros(exact.counts.shape[1], dtype=np.int64)
    last_failures = np.full((levels.max(initial=0) + 1, len(exact.counts)), -np.inf)
    np.maximum.at(last_failures, levels, np.where(exact.failed > 0, exact.log_times, -np.inf).T)
    return np.asarray(((exact.counts == exact.failed) | (exact.log_times == last_failures[levels].T)).all(axis=1))


def _distinct_outcomes(samples: Samples) -> Array:
    """For each sample, how many different things were seen to happen to its units."""
    exact = samples.exact
    survivals = np.sort(np.where(exact.counts > exact.failed, exact.log_times, np.inf), axis=1)
    distinct = (np.diff(survivals, axis=1, prepend=-np.inf) > 0) & (survivals < np.inf)
    return np.asarray(distinct.sum(axis=1) + sum(np.count_nonzero(term.failed, axis=1) for term in samples.terms))


def _directions(across: Array) -> Array:
    """The changes along each coordinate, from values on the stencil."""
    changes = np.subtract(*np.split(across, 2, axis=1)) / 2
    changes = np.where(np.isfinite(changes), changes, 0.0)
    # Any multiple of a direction will do, and a weak shape's own would drown in rounding.
    sizes = np.abs(changes).max(axis=2, keepdims=True, initial=1e-300)
    return np.asarray(changes * (sizes[:, -1:] / sizes))


def _cross(first: Array, second: Array) -> Array:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _bordered(matrices: Array, column: Array, row: Array) -> Array:
    """The determinants of [[matrix, column], [row, 0]], which are −|matrix| · row · matrix⁻¹ · column."""
    corner = np.zeros((len(matrices), 1, 1))
    return np.asarray(np.linalg.det(np.block([[matrices, column[:, :, None]], [row[:, None], corner]])))
