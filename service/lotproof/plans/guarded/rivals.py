"""Which model the plans are made for, and which other models the guard covers.

The rule: every model that the data cannot reject is covered at its estimate. The main ones are covered up to their
confidence bounds too: the Weibull, the lognormal, the best that could be recommended, and any that the caller listed.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lotproof.errors import NoEstimate
from lotproof.fitting.comparison import DECISIVE, STANDARD, Comparison
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.models.composed import Model

# Small samples often favour the wrong one of these two, and they disagree most about early failures.
_WEIBULL_AND_LOGNORMAL, _REJECTS_EITHER = STANDARD[:2], 10.0
# What a named model is checked against.
CHECKS = STANDARD[:4]


class Rival(NamedTuple):
    fit: Fit
    # Whether its confidence bounds are covered, and not only its estimate.
    is_main: bool = True
    # Whether twice the data, and so twice its distance behind, would reject the model.
    is_marginal: bool = False


def recommended_fit(comparison: Comparison) -> Fit:
    if not comparison.ranking:
        raise comparison.failures[0].error
    if comparison.recommended is None:
        pointer = "/levels" if isinstance(comparison.ranking[0].fit, LevelsFit) else "/data"
        raise NoEstimate("These data determine the shape of no model. Add data, or name a model.", pointer)
    return comparison.recommended.fit


def rivals_of(fit: Fit, comparison: Comparison, listed: Sequence[Model] = ()) -> Iterator[Rival]:
    """The other regular fits that are not decisively behind the best one that could be recommended, best first."""
    if (best := comparison.reference) is None:
        return
    main = {*_WEIBULL_AND_LOGNORMAL, best.fit.model, *listed}
    for entry in comparison.ranking:
        model, behind = entry.fit.model, comparison.behind(entry, best)
        limit = _REJECTS_EITHER if model in _WEIBULL_AND_LOGNORMAL else DECISIVE
        if model != fit.model and entry.fit.is_regular and behind <= limit:
            yield Rival(entry.fit, model in main, 2 * behind > limit)
