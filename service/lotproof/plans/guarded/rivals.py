"""Which model the plans are made for, and which other models the data cannot reject."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from lotproof.errors import NoEstimate
from lotproof.fitting.comparison import DECISIVE, STANDARD, Comparison, Ranked
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.fit import LevelsFit

# Up to this far behind, a rival with one shape is guarded against as fully as the chosen model.
_CLOSE = 2.0
# Small samples often favour the wrong one of these two, and they disagree most about early failures.
_ALWAYS_COVERED, _ALWAYS_COVERED_WITHIN = STANDARD[:2], 10.0
# What a named model is checked against.
CHECKS = STANDARD[:4]


class Rival(NamedTuple):
    ranked: Ranked
    # Subtracted from the deviance that its bounds allow.
    deviance_offset: float
    # Whether twice the data, and so twice its distance behind, would reject it.
    is_marginal: bool


def recommended_fit(comparison: Comparison) -> Fit:
    if not comparison.ranking:
        raise comparison.failures[0].error
    if comparison.recommended is None:
        pointer = "/levels" if isinstance(comparison.ranking[0].fit, LevelsFit) else "/data"
        raise NoEstimate("These data determine the shape of no model. Add data, or name a model.", pointer)
    return comparison.recommended.fit


def rivals_of(fit: Fit, comparison: Comparison) -> Iterator[Rival]:
    """The other regular fits that are not decisively behind the best one that could be recommended, best first."""
    reference, larger_is_bounded = comparison.reference, len(fit.model.shapes) > 1
    for entry in comparison.ranking:
        model = entry.fit.model
        if reference is None or model == fit.model or not entry.fit.is_regular:
            continue
        behind = comparison.behind(entry, reference)
        if model in _ALWAYS_COVERED and behind <= _ALWAYS_COVERED_WITHIN:
            yield Rival(entry, 0.0, 2 * behind > _ALWAYS_COVERED_WITHIN)
        elif behind <= DECISIVE and len(model.shapes) <= 1:
            yield Rival(entry, max(behind - _CLOSE, 0.0), 2 * behind > DECISIVE)
        elif behind <= DECISIVE:
            # A larger model's bounds are wide wherever it extrapolates, so they count only for the best one, and only
            # if the data call for it.
            yield Rival(entry, math.inf if larger_is_bounded or behind >= 0 else 0.0, 2 * behind > DECISIVE)
            larger_is_bounded = True
