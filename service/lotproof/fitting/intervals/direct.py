"""Profile bounds by Newton's method on their own equations (Venzon and Moolgavkar 1988).

At a bound, the gradients of the log-likelihood and of the quantity are parallel, and the root of the deviance has the
value wanted. It takes a few steps, but is local: it needs a convex region, or a start from the search in `profile`.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.optimise.differences import STEP, differentiate

_MOST_STEPS = 16
# On the root of the deviance. The last step is taken unchecked, and leaves about its square.
_TOLERANCE = 1e-3
# A correction is worth its cost once a point is this near the profile and the root.
_NEAR = 0.3


class ProfilePoints(NamedTuple):
    """Points on or near a profile, one a row."""

    position: Array
    # The root of the deviance.
    level: Array
    # Of the quantity.
    gradient: Array
    # Minus the Hessian of the Lagrangian.
    curvature: Array


# The plain root that each point's bound should have, in place of the nominal one.
Target: TypeAlias = Callable[[ProfilePoints, Array], Array]


class DirectBounds(NamedTuple):
    # In unconstrained form; NaN where the steps did not settle.
    bounds: Array
    positions: Array
    # The plain root last aimed at.
    levels: Array


def direct_bounds(
    peak: Peak, numbers: Integers, roots: Array, starts: Array | None = None, target: Target | None = None
) -> DirectBounds:
    """A bound for each numbered quantity, at its signed root: negative for a lower one. Callers silence warnings."""
    count, size = numbers.size, peak.position.size
    signs, nominal = np.sign(roots), np.abs(roots)
    positions = wald_positions(peak, numbers, roots) if starts is None else starts.copy()
    bounds, levels = np.full(count, np.nan), nominal.copy()
    axes, steps = np.tile(np.eye(size), (count, 1, 1)), np.full((count, size), STEP)
    active = np.flatnonzero(np.isfinite(positions).all(axis=1))
    for _ in range(_MOST_STEPS):
        if not (active.size and peak.can_afford(active.size * (size * size + size + 1))):
            break
        here, sign, stencil = positions[active], signs[active], (axes[: active.size], steps[: active.size])
        value, score, hessian = differentiate(lambda at, _: peak.log_likelihood(at), here, active, *stencil)
        quantity, gradient, bend = differentiate(peak.unconstrained, here, numbers[active], *stencil)
        multiplier = np.vecdot(score, gradient) / np.vecdot(gradient, gradient)
        curvature = multiplier[:, None, None] * bend - hessian
        onto, along = _steps(curvature, score, gradient)
        gain, slope = np.vecdot(score, onto) / 2, -np.vecdot(score, along)
        level = np.sqrt(2 * (peak.value - value - gain))
        near = (np.abs(level - levels[active]) < _NEAR) & (np.abs(gain) < _NEAR**2)
        if target and near.any():
            points = ProfilePoints(here, np.sqrt(2 * (peak.value - value)), gradient, curvature)
            levels[active[near]] = target(ProfilePoints(*(each[near] for each in points)), nominal[active[near]])
        miss = levels[active] - level
        change = miss * level / slope
        step = onto + change[:, None] * along

        sound = np.isfinite(step).all(axis=1) & (sign * slope > 0) & (gain > -(_TOLERANCE**2))
        arrived = sound & near & (np.abs(miss) < _TOLERANCE) & (gain < _TOLERANCE**2)
        bounds[active[arrived]] = (quantity + change)[arrived]
        ray = here - peak.position
        longest = 0.6 * np.abs(ray).max(axis=1)
        step /= np.maximum(np.abs(step).max(axis=1) / longest, 1.0)[:, None]
        positions[active] = here + np.where(sound[:, None], step, -0.4 * ray)
        active = active[~arrived & np.isfinite(value + quantity) | (value == -np.inf)]
    # Past its edge the search is turned back by a penalty, and not by the data.
    bounds[peak.overreach(np.nan_to_num(positions)[:, None])[:, 0] > 0] = np.nan
    return DirectBounds(bounds, positions, levels)


def wald_positions(peak: Peak, numbers: Integers, roots: Array) -> Array:
    offsets = STEP * np.vstack([np.eye(peak.position.size), -np.eye(peak.position.size)])
    around = np.broadcast_to(peak.position + offsets, (numbers.size, *offsets.shape))
    changes = np.subtract(*np.split(peak.unconstrained(around, numbers), 2, axis=1)) @ peak.deviations.T
    steps = roots[:, None] * (changes / np.linalg.norm(changes, axis=1, keepdims=True)) @ peak.deviations
    return np.asarray(peak.position + steps / np.maximum(np.abs(steps).max(axis=1, keepdims=True) / 2, 1.0))


def _steps(curvature: Array, score: Array, gradient: Array) -> tuple[Array, Array]:
    """The step onto the profile with the quantity held, and the step along it that raises the quantity by 1."""
    count, size = score.shape
    system, sides = np.zeros((count, size + 1, size + 1)), np.zeros((count, size + 1, 2))
    system[:, :size, :size], system[:, size, :size], system[:, :size, size] = curvature, gradient, gradient
    sides[:, :size, 0], sides[:, size, 1] = score, 1.0
    # The determinant is negative where the point is a maximum with the quantity held.
    unusable = ~(np.linalg.det(np.nan_to_num(system, nan=0.0, posinf=0.0, neginf=0.0)) < -1e-200)
    unusable |= ~np.isfinite(system).all(axis=(1, 2))
    system[unusable], sides[unusable] = np.eye(size + 1), np.nan
    solved = np.linalg.solve(system, sides)
    return solved[:, :size, 0], solved[:, :size, 1]
