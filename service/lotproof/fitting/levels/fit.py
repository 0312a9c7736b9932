"""What the fits to levels have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lotproof.distributions.parameters import SCALE
from lotproof.errors import InvalidRequest, NoEstimate
from lotproof.fitting.checks.goodness import Goodness
from lotproof.fitting.data.condense import condense, condense_times
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import CONDENSE_ABOVE, SUPPORTED
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Estimates
from lotproof.fitting.optimise.search import Search


@dataclass(frozen=True)
class LevelsFit(Fit):
    """One shape fitted to several levels. `data` are the levels pooled, for their counts and features alone."""

    # Those that take part in the likelihood.
    levels: Sequence[Level]

    @cached_property
    def goodness(self) -> Goodness:
        """Undefined: the pooled data do not follow any one level's distribution."""
        return Goodness()

    @cached_property
    def fit_check(self) -> None:
        return None

    @cached_property
    def counts_test(self) -> None:
        return None

    def levels_for_bounds(self, condensed: bool) -> Sequence[Level]:
        return _each(condense_times, self.levels) if condensed else self.levels


def require_fit_to_levels(levels: Sequence[Level], model: Model) -> None:
    """Refuse what no fit to levels can use."""
    if not model.has_free_scale:
        message = "Each level has a scale of its own, so the scale cannot be fixed. Remove it from fixed."
        raise InvalidRequest(message, f"/model/fixed/{SCALE.name}")
    if model.composition.has_threshold:
        message = "A fit to levels cannot use the generator threshold. Fit each level on its own, with /v1/fits."
        raise InvalidRequest(message, "/model/generators")
    for index, level in enumerate(levels):
        level.data.require_only(SUPPORTED, "A fit to levels", f"/levels/{index}/data")
    if not any(level.has_failures for level in levels):
        raise NoEstimate("No unit failed at any level, so any longer life fits better.", "/levels")
    if not any(level.has_survival for level in levels):
        message = "Every unit had failed when first inspected, so any shorter life fits better. Inspect earlier."
        raise NoEstimate(message, "/levels")


def estimate(model: Model, levels: Sequence[Level], search: Callable[[Sequence[Level]], Search]) -> Estimates:
    """Large levels are explored condensed, as a single large sample is."""
    if max(level.data.distinct_times for level in levels) <= CONDENSE_ABOVE:
        return search(levels).estimate(model)
    return search(levels).refine(search(_each(condense, levels)).estimate(model))


def _each(change: Callable[[LifeData], LifeData], levels: Sequence[Level]) -> list[Level]:
    return [replace(level, data=change(level.data)) for level in levels]
