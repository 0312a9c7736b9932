"""Newton's method with a trust region, advancing many searches in each array operation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.fitting.optimise.differences import STEP, Objective, differentiate

# A curvature below this share of a problem's information cannot be told from 0.
_NOISE = 1e-7
_GREATEST_RADIUS = 3.0
# The trust radius; then the last step's length, its promised gain, and its multiple of the Newton step.
_FIRST_PACE = np.array([1.5, 5.0, np.inf, 1.0])
# Searches of one problem that are heading for points this close will end at the same one.
_SAME_POINT = 0.2
_SAME_PLAIN = 0.05
# Steps for each coordinate, after which a search that trails a settled one, with no peak in sight, is given up.
_PATIENCE = 5


@dataclass(frozen=True)
class Summits:
    """Where each search stands. The leading axes are (problems, starts)."""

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


def ascend(
    objective: Objective,
    starts: Array,
    information: Array,
    max_steps: int = 80,
    edges: Array | None = None,
    abandon: Callable[[Summits, Integers], Mask] | None = None,
) -> Summits:
    """Climb from `starts`, of the shape (problems, starts, coordinates); a start that holds NaN is skipped.

    `information` is the order of each problem's curvature, in coordinates of order 1. No coordinate goes further from 0
    than its edge. Now and then, `abandon` is shown the unfinished problems that have a peak, and says which of their
    searches to stop. Callers silence numpy's warnings.
    """
    climb = _Climb(starts, information, np.inf if edges is None else edges)
    active = np.flatnonzero(np.isfinite(climb.position).all(axis=1))
    for step in range(max_steps):
        if not active.size:
            break
        active = active[climb.advance(objective, active)]
        if starts.shape[1] > 1 and active.size:
            active = active[~climb.merge(active)]
            if step >= _PATIENCE * starts.shape[2]:
                active = active[~climb.trailing(active)]
        if abandon and active.size and step >= 4 and step % 2 == 0:
            problems = np.unique(climb.problem[active])
            problems = problems[climb.summits.peaked[problems].any(axis=1)]
            if problems.size:
                stopped = np.zeros(starts.shape[:2], dtype=bool)
                stopped[problems] = abandon(climb.summits, problems)
                active = active[~stopped.ravel()[active]]
    return climb.summits


class _Climb:
    """The state of every search, flat; `summits` is a view of it."""

    def __init__(self, starts: Array, information: Array, edges: Array | float) -> None:
        problems, self.each, size = starts.shape
        count = problems * self.each
        self.edges = edges
        self.position = np.clip(starts.reshape(count, size), -edges, edges)
        self.target = self.position.copy()
        self.problem = np.arange(count) // self.each
        self.order = information[self.problem]
        self.value, self.ceiling = np.full(count, -np.inf), np.full(count, np.inf)
        self.axes = np.tile(np.eye(size), (count, 1, 1))
        self.slopes, self.curvatures = np.zeros((2, count, size))
        self.steps = np.full((count, size), STEP)
        self.pace = np.tile(_FIRST_PACE, (count, 1))
        # A search is `coarse` while its derivatives come from a stencil that has since had to narrow.
        self.settled, self.peaked, self.coarse = np.zeros((3, count), dtype=bool)
        fields: tuple[Any, ...] = (
            *(self.position, self.value, self.ceiling, self.curvatures, self.axes),
            *(self.settled, self.peaked),
        )
        self.summits = Summits(*(field.reshape(problems, self.each, *field.shape[1:]) for field in fields))

    def advance(self, objective: Objective, active: Integers) -> Mask:
        """Try each search's target and choose its next. Returns which searches go on."""
        target, order = self.target[active], self.order[active]
        height, gradient, hessian = differentiate(
            objective, target, self.problem[active], self.axes[active], self.steps[active]
        )
        rise = height - self.value[active]
        better = rise > -1e-14 * order
        accepted = better & (np.abs(hessian).max(axis=(1, 2)) < 1e290)
        if (pinned := (np.abs(target) >= self.edges) & (gradient * target > 0)).any():
            gradient[pinned], hessian[pinned], hessian.mT[pinned] = 0.0, 0.0, 0.0
        moved = active[accepted]
        self.position[moved], self.value[moved] = target[accepted], height[accepted]
        self._take_derivatives(moved, gradient[accepted], hessian[accepted])
        if (blocked := better & ~accepted).any():
            # The point is defined, but its stencil crosses a wall.
            self.steps[active[blocked]] /= 10

        radius, stride, promise, haste = self.pace[active].T
        # At a search's first point there is no promise yet, and the quotient is NaN.
        agreement = np.where(accepted, rise / promise, -1.0)
        grown = np.minimum(np.maximum(radius, 2 * stride), _GREATEST_RADIUS)
        radius = np.where(
            agreement > 0.6, grown, np.where(agreement < 0.2, np.where(accepted, 0.6, 0.3) * stride, radius)
        )
        # Along an exponential, Newton's method gains one e-fold a step, and a quarter more than it promises.
        haste = np.where(agreement > 1.15, 2 * haste, 1.0)
        curvatures, position, value = self.curvatures[active], self.position[active], self.value[active]
        step, promise, damped = _propose(self.slopes[active], curvatures, radius, haste, order)
        stride = np.abs(step).max(axis=1)
        self.pace[active] = np.array([radius, stride, promise, haste]).T
        self.pace[active[value == -np.inf]] = _FIRST_PACE
        target = np.clip(position + np.vecdot(self.axes[active], step[:, None]), -self.edges, self.edges)
        self.target[active] = target
        self.ceiling[active] = np.where(damped, np.inf, value + 10 * promise + 0.01)

        placed, curved = value > -np.inf, curvatures[:, 0] > 5 * _NOISE * order
        closing = (stride < 2e-4) & (promise < 1e-7 * order)
        arrived = placed & np.where(curved & ~damped, closing, promise < 1e-7 + 1e-9 * order)
        if (unsure := self.coarse[active] & (arrived | ~accepted)).any():
            again = active[unsure]
            self.target[again], self.pace[again], self.coarse[again] = self.position[again], _FIRST_PACE, False
            arrived &= ~unsure
        if arrived.any():
            # A search can also stop because its trust region has collapsed against a wall.
            slopes = self.slopes[active]
            level = arrived & (np.abs(slopes) < 1e-4 * np.sqrt(np.abs(curvatures * order[:, None])) + 1e-5).all(axis=1)
            near = (np.abs(slopes) < 0.05 * curvatures).all(axis=1) & (np.abs(target) < self.edges).all(axis=1)
            peaked = arrived & curved & near & (level | ~damped)
            self.settled[active], self.peaked[active] = level | peaked, peaked
            # The last step is too short to need checking.
            self.position[active[peaked]] = target[peaked]
            self.value[active[peaked]] += promise[peaked]
        return np.asarray(~arrived & (placed | better) & (self.steps[active, -1] > 1e-11))

    def _take_derivatives(self, moved: Integers, gradient: Array, hessian: Array) -> None:
        curvatures, axes = np.linalg.eigh(-hessian)
        # A first stencil, however narrow, is not yet lined up with any wall.
        used = np.where(self.curvatures[moved, -1] == 0, STEP, self.steps[moved, -1])
        self.curvatures[moved], self.axes[moved] = curvatures, axes
        self.slopes[moved] = np.vecdot(axes.mT, gradient[:, None])
        # Across a wall the function bends within the stencil, which must narrow in that direction alone.
        stiffness = np.sqrt(np.abs(curvatures) / self.order[moved, None])
        steps = np.clip(3 * STEP / stiffness, 1e-8, STEP)
        self.coarse[moved], self.steps[moved] = steps[:, -1] < 0.6 * used, steps

    def trailing(self, active: Integers) -> Mask:
        problem = self.problem[active]
        best = np.where(self.summits.settled[problem], self.summits.value[problem], -np.inf).max(axis=1)
        return np.asarray((self.value[active] < best) & np.isinf(self.ceiling[active]))

    def merge(self, active: Integers) -> Mask:
        """End each search that is heading where a better one of its problem is."""
        problem = self.problem[active]
        others = self.target.reshape(self.summits.position.shape)[problem]
        gaps, lead = others - self.target[active, None], self.summits.value[problem] - self.value[active, None]
        # Out on a plain, searches that are far apart can be bound for the same limit.
        bend = np.vecdot((gaps @ self.axes[active]) ** 2, np.abs(self.curvatures[active, None]))
        close = (np.abs(gaps).max(axis=2) < _SAME_POINT) | (bend + lead < _SAME_PLAIN)
        overtaken: Mask = (close & (lead > 0)).any(axis=1)
        self.value[active[overtaken]] = -np.inf
        return overtaken


def _propose(slopes: Array, curvatures: Array, radius: Array, haste: Array, order: Array) -> tuple[Array, Array, Mask]:
    """The step along each principal axis, the gain that it promises without the haste, and whether it was damped."""
    radius, haste, order = radius[:, None], haste[:, None], order[:, None]
    bend = np.where(curvatures < -5 * _NOISE * order, curvatures, np.maximum(np.abs(curvatures), _NOISE * order))
    # The nudge leaves a saddle that has no slope.
    slopes = slopes + np.copysign(1e-12 * np.maximum(-bend, 0.0), slopes)
    needed = np.abs(slopes) / radius
    # The least damping that keeps every component within the radius.
    damping = np.maximum((needed - bend).max(axis=1, keepdims=True), 0.0)
    step = slopes / np.maximum(bend + damping, needed)
    gains = step * (slopes - bend * step / 2)
    # Far from the data, haste has no limit. Near them it could overshoot a low peak onto the plain beyond.
    factor = np.where(gains > order, haste, np.where(np.abs(step) > 0.1, np.minimum(haste, 3.0), 1.0))
    return np.minimum(np.maximum(step * factor, -radius), radius), gains.sum(axis=1), damping[:, 0] > 0
