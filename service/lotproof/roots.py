"""Searches along one axis, for a whole number, a real one, or an array of real ones."""

import math
from collections.abc import Callable

import numpy as np

from lotproof.arrays import Array, Mask, Real


def least(is_enough: Callable[[int], bool], guess: float, low: int, high: int) -> int:
    """The least integer in [low, high] that passes a monotone test, or high + 1. A right guess costs two tests."""
    below, above = low - 1, high + 1
    trial = math.ceil(min(guess, high)) if guess > low else low
    step = 1
    while above - below > 1:
        if is_enough(trial):
            above, trial = trial, trial - step
        else:
            below, trial = trial, trial + step
        step *= 2
        if not below < trial < above:
            trial = (below + above) // 2
    return above


def crossing(at: Callable[[float], float], guess: float, reach: float, tolerance: float = 1e-13) -> float:
    """Where an increasing function crosses 0; a point further than `reach` from 0 if it does not.

    This is the Illinois method; importing scipy.optimize would stall the event loop for longer than any request does.
    """
    far, at_far = guess, at(guess)
    step = -0.25 if at_far > 0 else 0.25
    near, at_near = far, at_far
    while (at_near > 0) == (at_far > 0):
        if abs(near) > reach:
            return near
        far, at_far, near = near, at_near, near + step
        at_near, step = at(near), 2 * step
    for _ in range(200):
        if abs(near - far) < tolerance or abs(at_near) < tolerance:
            break
        share = at_near / (at_near - at_far)
        trial = near + (share if 0 < share < 1 else 0.5) * (far - near)
        at_trial = at(trial)
        far, at_far = (near, at_near) if (at_trial > 0) != (at_near > 0) else (far, at_far / 2)
        near, at_near = trial, at_trial
    return near


def solve_increasing(function: Callable[[Array], tuple[Array, Real]], target: Array, start: Array) -> Array:
    """Solve function(x)[0] = target by Newton's method, bisecting when a step leaves the bracket found so far.

    The function returns its value and the logarithm of its derivative. An infinite target gives an infinite root,
    and a search that does not settle gives NaN.
    """
    x, target = np.broadcast_arrays(start, target)
    low, high = np.full(x.shape, -np.inf), np.full(x.shape, np.inf)
    for _ in range(100):
        value, log_derivative = function(x)
        excess = value - target
        step = excess * np.exp(-log_derivative)
        # Convergence is quadratic, so the step after one this small is below rounding.
        settled = ~(np.abs(step) > 1e-9 * np.exp(-np.maximum(log_derivative, 0.0)) + 1e-15 * np.abs(x))
        # Where the function is flat, or its own rounding is larger than that, the steps get no smaller.
        settled |= (np.abs(excess) <= 1e-14 * np.abs(target)) | (high - low <= 1e-13 * np.abs(x))
        trial = x - step
        if settled.all():
            break
        low, high = np.where(excess < 0, x, low), np.where(excess > 0, x, high)
        x = np.where(settled, trial, in_bracket(trial, low, high))
    return np.where(np.isinf(target), target, np.where(settled, trial, np.nan))


def in_bracket(trial: Array, low: Array, high: Array) -> Array:
    """The trial, or the middle of its bracket if it lies outside."""
    return np.where((trial > low) & (trial < high), trial, (low + high) / 2)


def bisect(is_below: Callable[[Array], Mask], low: Array, high: Array, halvings: int) -> tuple[Array, Array]:
    """The brackets of many roots after so many halvings. It needs no slope, and a plateau does it no harm."""
    for _ in range(halvings):
        middle = (low + high) / 2
        below = is_below(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return low, high
