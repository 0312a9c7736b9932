"""Starting values for the levels' scales, from a Weibull fit that takes every failure as exact and ignores entry.

Typical failure times would not do: censoring cuts them all off at the end of the test, and so flattens every relation.
"""

from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.terms import LateEntry

_MOST_STEPS = 30
# In one step, no unit's cumulative hazard grows by more than the exponential of this.
_GREATEST_RISE = 3.0


def starting_scales(levels: Sequence[Level]) -> Array:
    """ln(scale) of each level. Every level has failures."""
    return _fit(levels, np.empty((len(levels), 0)), np.zeros(len(levels)), np.arange(len(levels)))[0]


def starting_regression(levels: Sequence[Level], design: Array, known: Array) -> tuple[float, Array]:
    """The intercept and the slopes in ln(scale) = intercept + design @ slopes + known."""
    intercepts, slopes = _fit(levels, design, known, np.zeros(len(levels), dtype=np.int64))
    return float(intercepts[0]), slopes


@np.errstate(all="ignore")
def _fit(levels: Sequence[Level], design: Array, known: Array, groups: Integers) -> tuple[Array, Array]:
    """By Newton's method on the shape and shape · slopes, in which the likelihood is concave.

    Each group of levels has an intercept, which is maximised out.
    """
    terms = [(i, term) for i, level in enumerate(levels) for term in level.samples.terms if type(term) is not LateEntry]
    times, counts, failed = np.concatenate(
        [np.concatenate([term.log_failure_times, term.counts, term.failed]) for _, term in terms], axis=1
    )
    level = np.array([i for i, _ in terms]).repeat([term.counts.size for _, term in terms])
    times += (np.array([each.samples.log_unit[0] for each in levels]) - known)[level]
    columns, group = np.concatenate([times[None], -design.T[:, level]]), groups[level]
    firsts = group.searchsorted(np.arange(groups[-1] + 1))
    failures, total = np.add.reduceat(failed, firsts), failed.sum()
    spread = np.maximum.reduceat(times, firsts) - np.minimum.reduceat(times, firsts)
    estimate, ridge = np.zeros(len(columns)), 1e-9 * np.eye(len(columns))
    estimate[0] = 4 / (spread.max() or 1.0)
    for _ in range(_MOST_STEPS):
        shape, exponents = estimate[0], estimate @ columns
        largest = np.maximum.reduceat(exponents, firsts)
        hazards = counts * np.exp(exponents - largest[group])
        excess = np.add.reduceat(hazards, firsts) / failures
        hazards /= excess[group]
        centred = columns - (np.add.reduceat(columns * hazards, firsts, axis=1) / failures)[:, group]
        gradient, information = centred @ failed, (centred * hazards) @ centred.T + ridge
        gradient[0] += total / shape
        information[0, 0] += total / shape**2
        step = np.linalg.solve(information, gradient)
        found = (largest + np.log(excess)) / shape, estimate[1:] / shape
        # Lives that all lie on the relation send the shape to infinity, long after the slopes have settled.
        if not step @ gradient > 1e-9 or shape * spread.max() > 1e6:
            break
        estimate = estimate + step / max(1.0, (step @ centred).max() / _GREATEST_RISE, -1.5 * step[0] / shape)
    return found
