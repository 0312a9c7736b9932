"""Which model the plans are made for, and which other models the guard covers.

The rule: the consumer's risk is guarded up to the confidence bounds of every standard model that the data cannot
reject, and the producer's up to those of the chosen model and the Weibull. Every other rival counts at its estimate.

Of the standard models, the Weibull fails the most units on either side of a percentile, so the producer needs no other.
Their bounds would only multiply the units of a shape-free test, which is the way out for a small pilot. That is not so
for a mean, or with a fitted acceleration factor, so there the producer has the lognormal's bounds too.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from lotproof.errors import NoEstimate
from lotproof.fitting.comparison import DECISIVE, STANDARD, Comparison
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.models.composed import Model
from lotproof.plans.guarded.pilot import estimates_factor
from lotproof.plans.life_test import LifeTest

# Small samples often favour the wrong one of these two, and they disagree most about early failures.
WEIBULL_AND_LOGNORMAL, _REJECTS_EITHER = STANDARD[:2], 10.0
# What a named model is checked against.
CHECKS = STANDARD[:4]


class Cover(Enum):
    """For whom a model's confidence bounds are covered. Its estimate always is, for both parties."""

    NEITHER = auto()
    CONSUMER = auto()
    BOTH = auto()


class Rival(NamedTuple):
    fit: Fit
    cover: Cover = Cover.BOTH
    # Whether twice the data, and so twice its distance behind, would reject the model.
    is_marginal: bool = False

    def cover_for(self, life_test: LifeTest) -> Cover:
        has_shape_free_test = life_test.is_percentile and not estimates_factor(self.fit)
        return Cover.BOTH if self.fit.model in WEIBULL_AND_LOGNORMAL and not has_shape_free_test else self.cover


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
    # A model that the caller listed is as good as chosen.
    covers = dict.fromkeys(STANDARD, Cover.CONSUMER) | dict.fromkeys([STANDARD[0], *listed], Cover.BOTH)
    for entry in comparison.ranking:
        model, behind = entry.fit.model, comparison.behind(entry, best)
        limit = _REJECTS_EITHER if model in WEIBULL_AND_LOGNORMAL else DECISIVE
        if model != fit.model and entry.fit.is_regular and behind <= limit:
            yield Rival(entry.fit, covers.get(model, Cover.NEITHER), 2 * behind > limit)
