"""Which model the plans are made for, and which other models the data cannot reject."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lotproof.errors import NoEstimate
from lotproof.fitting.comparison import DECISIVE, STANDARD, Comparison
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.models.composed import Model

# Up to this far behind, a rival with one shape is guarded against as fully as the chosen model.
_CLOSE = 2.0
# Small samples often favour the wrong one of these two, and they disagree most about early failures.
ALWAYS_COVERED, _ALWAYS_WITHIN = STANDARD[:2], 10.0
# What a named model is checked against.
CHECKS = STANDARD[:4]


class Cover(NamedTuple):
    """How far the guard follows a model from its estimate, which is always covered. By default, in full."""

    # Subtracted from the deviance that the confidence allows.
    deviance_offset: float = 0.0
    # The most deviance in a shape-free test, where the model bears on the producer's risk alone.
    shape_free_deviance: float = math.inf
    # Whether twice the data, and so twice its distance behind, would reject the model.
    is_marginal: bool = False


class Rival(NamedTuple):
    fit: Fit
    cover: Cover


def recommended_fit(comparison: Comparison) -> Fit:
    if not comparison.ranking:
        raise comparison.failures[0].error
    if comparison.recommended is None:
        pointer = "/levels" if isinstance(comparison.ranking[0].fit, LevelsFit) else "/data"
        raise NoEstimate("These data determine the shape of no model. Add data, or name a model.", pointer)
    return comparison.recommended.fit


def rivals_of(fit: Fit, comparison: Comparison, asked_for: Sequence[Model] = ()) -> Iterator[Rival]:
    """The other regular fits that are not decisively behind the best one that could be recommended, best first."""
    reference, may_bound_larger = comparison.reference, len(fit.model.shapes) <= 1
    chosen = next(entry for entry in comparison.ranking if entry.fit.model == fit.model)
    for entry in comparison.ranking:
        model = entry.fit.model
        if reference is None or entry is chosen or not entry.fit.is_regular:
            continue
        behind, limit = comparison.behind(entry, reference), _ALWAYS_WITHIN if model in ALWAYS_COVERED else DECISIVE
        if behind > limit:
            continue
        offset = 0.0 if model in ALWAYS_COVERED else max(behind - _CLOSE, 0.0)
        if len(model.shapes) > 1 and model not in asked_for:
            # A larger model's bounds are wide wherever it extrapolates, and take a search of their own. They count
            # only for the best one, and only if the data call for it.
            offset, may_bound_larger = 0.0 if may_bound_larger and behind < 0 else math.inf, False
        # The shape-free test is the way out for a small pilot. Every rival's bounds at once would multiply its units
        # and hold the producer's risk far more surely than asked, so there they count only for a clear lead.
        lead = max(comparison.behind(chosen, entry) - _CLOSE, 0.0)
        lead = math.inf if model == STANDARD[0] or model in asked_for else lead
        yield Rival(entry.fit, Cover(offset, lead, 2 * behind > limit))
