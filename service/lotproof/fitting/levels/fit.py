"""What the fits to levels have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.parameters import SCALE
from lotproof.errors import InvalidRequest, NoEstimate
from lotproof.fitting.checks.fit_check import LEAST_FAILURES, FitCheck, Misfit, check_distribution
from lotproof.fitting.checks.goodness import Goodness
from lotproof.fitting.checks.nonparametric import KAPLAN_MEIER
from lotproof.fitting.data.condense import condense, condense_times
from lotproof.fitting.data.levels import Level, level_names
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import CONDENSE_ABOVE, SUPPORTED
from lotproof.fitting.fit import Fit
from lotproof.fitting.levels.allowances import allowance_for
from lotproof.fitting.levels.own_fits import OwnFits
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.search import Search
from lotproof.fitting.work import Allowance

# Levels are checked one by one if more of their failures than this share are tied, and then only the largest few.
_TIED, _MOST_CHECKED = 0.2, 20


@dataclass(frozen=True)
class LevelsFit(Fit, ABC):
    """One shape fitted to several levels. `data` are the levels pooled, for their counts and features alone."""

    # Those that take part in the likelihood.
    levels: Sequence[Level]

    @cached_property
    def goodness(self) -> Goodness:
        """Undefined: the pooled data do not follow any one level's distribution."""
        return Goodness()

    @property
    @abstractmethod
    def level_log_scales(self) -> Array:
        """ln(scale) of each of the `levels`, in the caller's unit."""

    @property
    @abstractmethod
    def reference_words(self) -> str:
        """The level or condition to which `distribution` belongs."""

    @cached_property
    def own_fits(self) -> OwnFits:
        return OwnFits(self.model, allowance_for("own fits", self.model, self.levels))

    def bounds_allowance(self) -> Allowance:
        return allowance_for("bounds", self.model, self.levels)

    @property
    def _can_pool(self) -> bool:
        """Whether the levels' times can be checked together: not if rounded, since stretching mixes up the steps."""
        failures, scales = self.data.failed_units, self.parameter_count - len(self.model.free)
        tied = sum(level.data.failed_units - level.data.failures.times.size for level in self.levels)
        # Each further estimated scale draws the times together, by a bias that must stay well below their noise.
        return self.data.features <= KAPLAN_MEIER and tied <= _TIED * failures and failures >= 25 * scales**2

    @cached_property
    @np.errstate(all="ignore")
    def fit_check(self) -> FitCheck | None:
        """Of the levels' times together, each stretched to the scale of `distribution`."""
        if not self._can_pool:
            return None
        factors = np.exp(math.log(self.distribution.scale) - self.level_log_scales)
        if not ((factors > 1e-150) & (factors < 1e150)).all():
            return None
        rows = [level.data.rows() for level in self.levels]
        lower, upper, counts, entries = map(np.concatenate, zip(*rows, strict=True))
        factors = np.repeat(factors, [each[0].size for each in rows])
        data = LifeData.from_bounds(factors * lower, factors * upper, counts, factors * entries)
        check = check_distribution(data, self.distribution, [p.name for p in self.estimates.model.free])
        return check._replace(rounding_shift=0.0) if check else None

    @cached_property
    def misfit(self) -> Misfit | None:
        if self.fit_check:
            return Misfit.worst([(f"with all times converted to {self.reference_words}", self.fit_check.misfit)])
        named = sorted(zip(level_names(self.levels), self.levels, strict=True), key=lambda n: -n[1].data.failed_units)
        named = [(name, level) for name, level in named[:_MOST_CHECKED] if level.data.failed_units >= LEAST_FAILURES]
        fits = self.own_fits.of([level for _, level in named])
        return Misfit.worst([(f"in {name}", fit.misfit) for (name, _), fit in zip(named, fits, strict=True) if fit])

    @cached_property
    def counts_test(self) -> None:
        return None

    @property
    def takes_corrected_bounds(self) -> bool:
        return False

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
    is_large = max(level.data.distinct_times for level in levels) > CONDENSE_ABOVE
    allowance = allowance_for("fit", model, levels)
    with allowance.in_force(0.5 if is_large else 1.0):
        found = search(_each(condense, levels) if is_large else levels).estimate(model)
    if is_large:
        with allowance.in_force():
            found = search(levels).refine(found)
    if allowance.ran_out and found.optimum[0] == Optimum.OPEN_LIMIT:
        return replace(found, optimum=np.array([Optimum.UNFINISHED.value]))
    return found


def _each(change: Callable[[LifeData], LifeData], levels: Sequence[Level]) -> list[Level]:
    return [replace(level, data=change(level.data)) for level in levels]
