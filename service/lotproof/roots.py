"""Searches along one axis, for a whole number and for a real one."""

import math
from collections.abc import Callable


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
