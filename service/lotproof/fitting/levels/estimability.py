"""Whether levels can give estimates of a relation's coefficients, and why not."""

from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import NoEstimate
from lotproof.fitting.data.levels import Level

_FIX_IT = "or give the relation a known coefficient."


def require_estimable(
    levels: Sequence[Level], stresses: Sequence[str], covariates: Array, known: Array, has_spread: bool
) -> None:
    """The covariates have a row for each level and a column for each stress; `known` is the rest of ln(scale)."""
    failing = np.array([level.has_failures for level in levels])
    for stress, values in zip(stresses, covariates[failing].T, strict=True):
        if np.ptp(values) <= 1e-9 * np.abs(values).max():
            message = (
                f"Units failed at only one value of {stress}, so the data cannot say how life changes with it. Test "
                f"until units fail at a second value, {_FIX_IT}"
            )
            raise NoEstimate(message, "/levels")
    centred = covariates - covariates[failing].mean(axis=0)
    rows = np.column_stack([np.ones(len(levels)), centred / np.abs(centred[failing]).max(axis=0)])
    if len(stresses) > 1 and not _has_full_rank(rows[failing]):
        message = (
            f"{' and '.join(stresses)} change together across the levels with failures, so their effects cannot be "
            f"told apart. Add a level that changes one without the other, {_FIX_IT}"
        )
        raise NoEstimate(message, "/levels")
    if _has_monotone_likelihood(levels, rows):
        message = (
            "An ever steeper relation fits ever better, because at some level every unit had failed when first "
            f"inspected. Inspect that level earlier, add another, {_FIX_IT}"
        )
        raise NoEstimate(message, "/levels")
    if has_spread and _can_pass_through_every_failure(levels, rows, known):
        message = (
            "The relation can pass through every failure with no survivor outliving it, so the data say nothing of "
            "the spread of lives. Add failures, or fix the shape."
        )
        raise NoEstimate(message, "/levels")


def _has_full_rank(rows: Array) -> bool:
    return len(rows) >= rows.shape[1] and bool(np.linalg.svd(rows, compute_uv=False)[-1] > 1e-7)


def _has_monotone_likelihood(levels: Sequence[Level], rows: Array) -> bool:
    """Whether the coefficients can move so that scales rise only where none failed, and fall only where all did."""
    failures, survival = np.array([(level.has_failures, level.has_survival) for level in levels]).T
    if survival[failures].all() or _has_full_rank(rows[failures & survival]):
        return False
    harms = np.vstack([rows[failures], -rows[survival]])
    return _is_feasible(np.vstack([harms, harms.sum(axis=0)]), np.append(np.zeros(len(harms)), -1.0))


def _can_pass_through_every_failure(levels: Sequence[Level], rows: Array, known: Array) -> bool:
    """Whether one life for each level, on the relation, agrees with all of that level's observations."""
    if any(level.samples.determine(2)[0] for level in levels):
        return False
    log_units = np.array([level.samples.log_unit[0] for level in levels]) - known
    earliest, latest = np.hstack([(level.samples.earliest_failure, level.samples.latest_survival) for level in levels])
    limits = np.concatenate([earliest + log_units, -latest - log_units]) + 1e-9
    return _is_feasible(np.vstack([rows, -rows])[np.isfinite(limits)], limits[np.isfinite(limits)])


def _is_feasible(rows: Array, limits: Array) -> bool:
    """Whether some x has rows @ x ≤ limits."""
    from scipy.optimize import linprog  # Too slow an import for start-up.

    return bool(linprog(np.zeros(rows.shape[1]), rows, limits, bounds=(None, None)).success)
