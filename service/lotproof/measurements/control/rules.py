"""Nelson's (1984) run rules, 2 to 8. Rule 1 is the limits themselves."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.measurements.control.charts import ON_THE_LINE

# The points that the longest rule needs before the one that completes it.
MEMORY = 14
_ON_ONE_SIDE = 9


@dataclass(frozen=True)
class Run:
    """Plotted values in order, with each one's centre line and standard error."""

    values: Array
    centers: Array
    errors: Array

    def beyond(self, errors: float, side: int) -> Mask:
        return np.asarray(side * (self.values - self.centers) > (errors + ON_THE_LINE) * self.errors)

    @property
    def steps(self) -> Array:
        """1 where a point is above the one before, −1 below, and 0 for a tie or the first point."""
        change = np.diff(self.values, prepend=self.values[0])
        return np.where(np.abs(change) > ON_THE_LINE * self.errors, np.sign(change), 0.0)


def _among_last(marked: Mask, count: int, window: int) -> Mask:
    """Where a point is marked, as are at least `count` of the last `window`, itself included."""
    return np.asarray(marked & (np.convolve(marked, np.ones(window))[: marked.size] >= count))


def _on_one_side(run: Run, errors: float, count: int, window: int) -> Mask:
    return _among_last(run.beyond(errors, 1), count, window) | _among_last(run.beyond(errors, -1), count, window)


def one_sided_run_length(below: float, above: float) -> float:
    """The average number of points to rule 2's first signal, given each point's chance of lying on either side."""
    # The wait for k in a row is the sum of p⁻¹ to p⁻ᵏ, and the rates of the two sides add.
    rate = sum(p**_ON_ONE_SIDE / sum(p**power for power in range(_ON_ONE_SIDE)) for p in (below, above))
    return 1 / rate if rate else math.inf


def _trend(run: Run) -> Mask:
    steps = run.steps
    return _among_last(steps > 0, 5, 5) | _among_last(steps < 0, 5, 5)


def _alternation(run: Run) -> Mask:
    steps = run.steps
    return _among_last(np.append(False, steps[1:] * steps[:-1] < 0), 12, 12)


RULES: dict[int, Callable[[Run], Mask]] = {
    2: lambda run: _on_one_side(run, 0, _ON_ONE_SIDE, _ON_ONE_SIDE),
    3: _trend,
    4: _alternation,
    5: lambda run: _on_one_side(run, 2, 2, 3),
    6: lambda run: _on_one_side(run, 1, 4, 5),
    7: lambda run: _among_last(~(run.beyond(1, 1) | run.beyond(1, -1)), 15, 15),
    8: lambda run: _among_last(run.beyond(1, 1) | run.beyond(1, -1), 8, 8),
}
MEANINGS = {
    1: "a point beyond a limit",
    2: "9 in a row on one side of the centre",
    3: "6 in a row rising, or falling",
    4: "14 in a row going up and down by turns",
    5: "2 of 3 beyond two standard errors, on one side",
    6: "4 of 5 beyond one standard error, on one side",
    7: "15 in a row within one standard error",
    8: "8 in a row beyond one standard error",
}
