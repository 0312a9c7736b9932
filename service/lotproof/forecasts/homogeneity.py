"""Pearson's test that shipments, or systems, all follow the one model that was fitted to them together."""

from collections.abc import Callable

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import Caution
from lotproof.fitting.checks.counts import ChiSquaredTest

_LEAST_EXPECTED, _LEVEL = 5.0, 0.01


def difference_warnings(
    code: str, subject: str, label: Callable[[int], str], observed: Array, expected: Array, variances: Array
) -> list[Caution]:
    """From the total of each shipment or system. `subject` names them all, and `label` one by its index."""
    firsts = _pooled(expected, variances)
    if len(firsts) < 2:
        return []
    seen, wanted, variances = (np.add.reduceat(each, firsts) for each in (observed, expected, variances))
    squares = (seen - wanted) ** 2 / variances
    test = ChiSquaredTest(float(squares.sum()), len(firsts) - 1)
    if not test.p_value < _LEVEL:
        return []
    worst = int(squares.argmax())
    first, last = firsts[worst], [*firsts[1:], observed.size][worst] - 1
    who = label(first) if first == last else f"{label(first)} to {label(last)} together"
    chance = f"p = {test.p_value:.2g}" if test.p_value >= 1e-4 else "p < 0.0001"
    message = (
        f"The {subject} differ by more than chance ({chance}): {who} had {seen[worst]:,.0f} where the common model "
        f"expects {wanted[worst]:,.1f}. A forecast's bounds are then too narrow. Analyse unlike {subject} apart."
    )
    return [Caution(code, message)]


def _pooled(expected: Array, variances: Array) -> list[int]:
    """The first of each run of neighbours that expects five, and five survivors. What is left joins the last run."""
    firsts, total, spread = [0], 0.0, 0.0
    for index, (mean, variance) in enumerate(zip(expected.tolist(), variances.tolist(), strict=True)):
        total, spread = total + mean, spread + variance
        if total >= _LEAST_EXPECTED and spread >= _LEAST_EXPECTED / 2:
            firsts.append(index + 1)
            total = spread = 0.0
    return firsts[:-1]
