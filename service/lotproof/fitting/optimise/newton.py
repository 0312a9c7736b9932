"""Newton's method with a trust region, advancing many searches in each array operation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.fitting.optimise.differences import STEP, BatchFunction, differentiate
from lotproof.fitting.work import can_afford, work_left

# A curvature below this share of a problem's curvature scale cannot be told from 0.
_NOISE = 1e-7
_GREATEST_RADIUS = 3.0
# The trust radius; then the last step's length, its predicted gain, and its multiple of the Newton step.
_FIRST_STEP_CONTROL = np.array([1.5, 5.0, np.inf, 1.0])
# Two searches of one problem are merged when their targets are this close, in position or in predicted value.
_SAME_POINT = 0.2
_SAME_VALUE = 0.05
# Steps for each coordinate, after which a search that trails a settled one, with no maximum in reach, is given up.
_PATIENCE = 5
_RESERVE = 12


@dataclass(frozen=True)
class LocalMaxima:
    """The best point of each search so far. The leading axes are (problems, starts)."""

    position: Array
    # −infinity for a search that never found a defined value, or that merged into another.
    value: Array
    # A generous guess at the most that it can still reach.
    ceiling: Array
    # The eigenvalues, rising, and eigenvectors, in columns, of minus the second derivatives.
    curvatures: Array
    axes: Array
    # No step gains any more.
    settled: Mask
    # Settled inside the edges, and curved downwards in every direction by more than the arithmetic's noise.
    peaked: Mask


def maximise(
    objective: BatchFunction,
    starts: Array,
    curvature_scale: Array,
    max_steps: int = 80,
    edges: Array | None = None,
    abandon: Callable[[LocalMaxima, Integers], Mask] | None = None,
    budget: float = np.inf,
    step_work: float = 0.0,
) -> LocalMaxima:
    """Search from `starts`, of the shape (problems, starts, coordinates); a start that holds NaN is skipped.

    `curvature_scale` is the order of each problem's curvature, in coordinates of order 1. No coordinate goes further
    from 0 than its edge. Now and then, `abandon` is shown the unfinished problems that have a maximum, and says which
    of their searches to stop. `budget` is the number of steps that a problem's searches may take in all: as it runs
    out, the lowest are stopped. So they are as the allowance in force runs out, if `step_work` guesses what one step of
    one search takes from it. Callers silence numpy's warnings.
    """
    searches = _Searches(starts, curvature_scale, np.inf if edges is None else edges)
    active = np.flatnonzero(np.isfinite(searches.position).all(axis=1))
    for step in range(max_steps):
        if step_work and active.size:
            active = searches.within_allowance(objective, active, step_work)
        if not active.size:
            break
        searches.steps_taken[active] += 1
        before, count = work_left(), active.size
        active = active[searches.advance(objective, active)]
        step_work = step_work and (before - work_left()) / count
        if starts.shape[1] > 1 and active.size:
            active = active[~searches.merge(active)]
            if step >= _PATIENCE * starts.shape[2]:
                active = active[~searches.trailing(active)]
        if abandon and active.size and step >= 4 and step % 2 == 0:
            problems = np.unique(searches.problem[active])
            problems = problems[searches.maxima.peaked[problems].any(axis=1)]
            if problems.size:
                stopped = np.zeros(starts.shape[:2], dtype=bool)
                stopped[problems] = abandon(searches.maxima, problems)
                active = active[~stopped.ravel()[active]]
        if budget < max_steps * starts.shape[1]:
            active = active[searches.affordable(active, budget)]
    return searches.maxima


class _Searches:
    """The state of every search, flat; `maxima` is a view of it."""

    def __init__(self, starts: Array, curvature_scale: Array, edges: Array | float) -> None:
        problems, self.each, size = starts.shape
        count = problems * self.each
        self.edges = edges
        self.position = _clip(starts.reshape(count, size), -edges, edges)
        self.target = self.position.copy()
        self.problem = np.arange(count) // self.each
        self.scale = curvature_scale[self.problem]
        self.value, self.ceiling = np.full(count, -np.inf), np.full(count, np.inf)
        self.axes = np.eye(size)[None].repeat(count, axis=0)
        self.slopes, self.curvatures = np.zeros((2, count, size))
        self.steps_taken = np.zeros(count)
        self.steps = np.full((count, size), STEP)
        self.step_control = _FIRST_STEP_CONTROL[None].repeat(count, axis=0)
        # A search is `coarse` while its derivatives come from a stencil that has since had to narrow.
        self.settled, self.peaked, self.coarse = np.zeros((3, count), dtype=bool)
        fields: tuple[Any, ...] = (
            *(self.position, self.value, self.ceiling, self.curvatures, self.axes),
            *(self.settled, self.peaked),
        )
        self.maxima = LocalMaxima(*(field.reshape(problems, self.each, *field.shape[1:]) for field in fields))

    def advance(self, objective: BatchFunction, active: Integers) -> Mask:
        """Try each search's target and choose its next. Returns which searches go on."""
        target, scale = self.target[active], self.scale[active]
        trial_value, gradient, hessian = differentiate(
            objective, target, self.problem[active], self.axes[active], self.steps[active]
        )
        rise = trial_value - self.value[active]
        better = rise > -1e-14 * scale
        accepted = better & (np.abs(hessian).max(axis=(1, 2)) < 1e290)
        if (pinned := (np.abs(target) >= self.edges) & (gradient * target > 0)).any():
            gradient[pinned], hessian[pinned], hessian.mT[pinned] = 0.0, 0.0, 0.0
        moved = active[accepted]
        self.position[moved], self.value[moved] = target[accepted], trial_value[accepted]
        self._take_derivatives(moved, gradient[accepted], hessian[accepted])
        if (blocked := better & ~accepted).any():
            # The point is defined, but its stencil reaches where the function is not.
            self.steps[active[blocked]] /= 10

        radius, step_length, predicted_gain, step_multiplier = self.step_control[active].T
        # At a search's first point nothing has been predicted yet, and the quotient is NaN.
        agreement = np.where(accepted, rise / predicted_gain, -1.0)
        grown = np.minimum(np.maximum(radius, 2 * step_length), _GREATEST_RADIUS)
        radius = np.where(
            agreement > 0.6, grown, np.where(agreement < 0.2, np.where(accepted, 0.6, 0.3) * step_length, radius)
        )
        # On an exponential, Newton's steps are too short and gain a quarter more than predicted, so lengthen them.
        step_multiplier = np.where(agreement > 1.15, 2 * step_multiplier, 1.0)
        curvatures, position, value = self.curvatures[active], self.position[active], self.value[active]
        step, predicted_gain, damped = _propose(self.slopes[active], curvatures, radius, step_multiplier, scale)
        step_length = np.abs(step).max(axis=1)
        self.step_control[active] = np.array([radius, step_length, predicted_gain, step_multiplier]).T
        self.step_control[active[value == -np.inf]] = _FIRST_STEP_CONTROL
        target = _clip(position + np.vecdot(self.axes[active], step[:, None]), -self.edges, self.edges)
        self.target[active] = target
        self.ceiling[active] = np.where(damped, np.inf, value + 10 * predicted_gain + 0.01)

        placed, curved = value > -np.inf, curvatures[:, 0] > 5 * _NOISE * scale
        closing = (step_length < 2e-4) & (predicted_gain < 1e-7 * scale)
        arrived = placed & np.where(curved & ~damped, closing, predicted_gain < 1e-7 + 1e-9 * scale)
        if (unsure := self.coarse[active] & (arrived | ~accepted)).any():
            again = active[unsure]
            self.target[again], self.step_control[again], self.coarse[again] = (
                self.position[again],
                _FIRST_STEP_CONTROL,
                False,
            )
            arrived &= ~unsure
        if arrived.any():
            # A search can also stop because its trust region has collapsed at the end of the support.
            slopes = self.slopes[active]
            level = arrived & (np.abs(slopes) < 1e-4 * np.sqrt(np.abs(curvatures * scale[:, None])) + 1e-5).all(axis=1)
            near = (np.abs(slopes) < 0.05 * curvatures).all(axis=1) & (np.abs(target) < self.edges).all(axis=1)
            peaked = arrived & curved & near & (level | ~damped)
            self.settled[active], self.peaked[active] = level | peaked, peaked
            # The last step is too short to need checking.
            self.position[active[peaked]] = target[peaked]
            self.value[active[peaked]] += predicted_gain[peaked]
        return np.asarray(~arrived & (placed | better) & (self.steps[active, -1] > 1e-11))

    def _take_derivatives(self, moved: Integers, gradient: Array, hessian: Array) -> None:
        curvatures, axes = np.linalg.eigh(-hessian)
        # A first stencil, however narrow, is not yet lined up with the steepest direction.
        used = np.where(self.curvatures[moved, -1] == 0, STEP, self.steps[moved, -1])
        self.curvatures[moved], self.axes[moved] = curvatures, axes
        self.slopes[moved] = np.vecdot(axes.mT, gradient[:, None])
        # Where the function bends sharply within the stencil, narrow the stencil in that direction alone.
        stiffness = np.sqrt(np.abs(curvatures) / self.scale[moved, None])
        steps = _clip(3 * STEP / stiffness, 1e-8, STEP)
        self.coarse[moved], self.steps[moved] = steps[:, -1] < 0.6 * used, steps

    def trailing(self, active: Integers) -> Mask:
        problem = self.problem[active]
        best = np.where(self.maxima.settled[problem], self.maxima.value[problem], -np.inf).max(axis=1)
        return np.asarray((self.value[active] < best) & np.isinf(self.ceiling[active]))

    def affordable(self, active: Integers, budget: float) -> Mask:
        """The highest searches of each problem, as many as can each still take `_RESERVE` steps."""
        left = budget - self.steps_taken.reshape(-1, self.each).sum(axis=1)[self.problem[active]]
        return np.asarray(self._ranks(active, self.value[active]) < left / _RESERVE)

    def within_allowance(self, objective: BatchFunction, active: Integers, step_work: float) -> Integers:
        """The same, for the allowance in force. A search that is stopped before its first step keeps its start."""
        if active.size * _RESERVE * step_work <= work_left():
            return active
        values, problems = self.value[active], np.unique(self.problem[active]).size
        if is_first := not self.steps_taken.any():
            values = objective(self.position[active, None], self.problem[active])[:, 0]
        kept = self._ranks(active, values) < work_left() / (problems * step_work * _RESERVE)
        kept &= can_afford(kept.sum() * step_work) and can_afford(problems * step_work)
        if is_first and not kept.any():
            self.value[active] = values
        return np.asarray(active[kept])

    def _ranks(self, active: Integers, values: Array) -> Integers:
        """How many of its problem's active searches are higher than each."""
        every = np.full(self.value.size, -np.inf)
        every[active] = values
        return np.asarray((every.reshape(-1, self.each)[self.problem[active]] > values[:, None]).sum(axis=1))

    def merge(self, active: Integers) -> Mask:
        """End each search that is heading where a better one of its problem is."""
        problem = self.problem[active]
        others = self.target.reshape(self.maxima.position.shape)[problem]
        gaps, lead = others - self.target[active, None], self.maxima.value[problem] - self.value[active, None]
        # Where the function is nearly flat, searches that are far apart can be bound for the same limit.
        bend = np.vecdot((gaps @ self.axes[active]) ** 2, np.abs(self.curvatures[active, None]))
        close = (np.abs(gaps).max(axis=2) < _SAME_POINT) | (bend + lead < _SAME_VALUE)
        overtaken: Mask = (close & (lead > 0)).any(axis=1)
        self.value[active[overtaken]] = -np.inf
        return overtaken


def _propose(
    slopes: Array, curvatures: Array, radius: Array, step_multiplier: Array, scale: Array
) -> tuple[Array, Array, Mask]:
    """The step along each principal axis, its predicted gain before the multiplier, and whether it was damped."""
    radius, step_multiplier, scale = radius[:, None], step_multiplier[:, None], scale[:, None]
    bend = np.where(curvatures < -5 * _NOISE * scale, curvatures, np.maximum(np.abs(curvatures), _NOISE * scale))
    # The nudge leaves a saddle that has no slope.
    slopes = slopes + np.copysign(1e-12 * np.maximum(-bend, 0.0), slopes)
    needed = np.abs(slopes) / radius
    # The least damping that keeps every component within the radius.
    damping = np.maximum((needed - bend).max(axis=1, keepdims=True), 0.0)
    step = slopes / np.maximum(bend + damping, needed)
    gains = step * (slopes - bend * step / 2)
    # Limit the step near the data, where a long one can jump past a low maximum.
    factor = np.where(
        gains > scale, step_multiplier, np.where(np.abs(step) > 0.1, np.minimum(step_multiplier, 3.0), 1.0)
    )
    return _clip(step * factor, -radius, radius), gains.sum(axis=1), damping[:, 0] > 0


def _clip(values: Array, least: Array | float, most: Array | float) -> Array:
    """As `np.clip`, which takes several times as long on small arrays."""
    return np.minimum(np.maximum(values, least), most)
