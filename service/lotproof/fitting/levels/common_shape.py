"""Levels that share a shape, each with a scale of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.distributions.distribution import Distribution
from lotproof.errors import NoEstimate
from lotproof.fitting.data.levels import Level, level_names, pooled, side_by_side
from lotproof.fitting.estimators.maximum_likelihood import require_found
from lotproof.fitting.levels.correction import correction_shares
from lotproof.fitting.levels.fit import LevelsFit, estimate, require_fit_to_levels
from lotproof.fitting.levels.own_scales import OwnScalesLikelihood
from lotproof.fitting.levels.starts import starting_scales
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Estimates
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.optimise.search import Search


@dataclass(frozen=True)
class CommonShapeFit(LevelsFit):
    """`levels` are those that have a scale, and `distribution` is that of the first."""

    @property
    def parameter_count(self) -> int:
        return len(self.model.shapes) + len(self.levels)

    @cached_property
    @np.errstate(all="ignore")
    def log_scales(self) -> Array:
        """Of each level, in the caller's unit."""
        log_units = starting_scales(self.levels)
        likelihood = own_scales_likelihood(self.levels, log_units)
        best = likelihood.maxima(self.distribution.law, np.zeros((1, 1, 1))).log_scale[0, 0]
        log_scales: Array = best + log_units
        log_scales[0] = np.log(self.distribution.scale)
        return log_scales

    @property
    def level_log_scales(self) -> Array:
        return self.log_scales

    @property
    def reference_words(self) -> str:
        return level_names(self.levels)[0]

    @property
    @np.errstate(over="ignore")
    def distributions(self) -> list[Distribution]:
        return [self.distribution.with_scale(scale) for scale in np.exp(self.log_scales)]

    @np.errstate(all="ignore")
    def corrected_likelihood(self, kept: int, corrected: Mask, condensed: bool = True) -> OwnScalesLikelihood:
        plain = own_scales_likelihood(self.levels_for_bounds(condensed), self.log_scales, kept)
        return replace(plain, corrected=corrected, shares=correction_shares(self.levels, self.distribution.law))

    def likelihood_for_bounds(self, condensed: bool = True) -> tuple[Objective, Estimates]:
        """Of the shapes and the scale of the level with most failures, corrected for every other level's scale."""
        kept = int(np.argmax([level.data.failed_units for level in self.levels]))
        likelihood = self.corrected_likelihood(kept, np.arange(len(self.levels)) != kept, condensed)
        search = Search(likelihood.samples, likelihood)
        start = self.estimates.parameters | {"scale": np.exp(self.log_scales[[kept]])}
        return search.objective(self.estimates.model), search.refine(replace(self.estimates, parameters=start))


def fit_common_shape(levels: Sequence[Level], model: Model) -> CommonShapeFit:
    """A level without a scale adds nothing: its likelihood nears 1 as its scale runs to 0 or infinity."""
    require_fit_to_levels(levels, model)
    usable = [level for level in levels if level.has_scale]
    if not usable:
        message = "At each level, either no unit failed or all had failed when first inspected, so none has a scale."
        raise NoEstimate(message, "/levels")
    if model.shapes and not any(level.samples.determine(2)[0] for level in usable):
        message = (
            "Within each level every unit may have had the same life (none is known to have outlived a failure), so "
            "the data say nothing of the spread. Add data, merge levels, or fix the shape."
        )
        raise NoEstimate(message, "/levels")

    log_units = starting_scales(usable)

    def search(parts: Sequence[Level]) -> Search:
        likelihood = own_scales_likelihood(parts, log_units)
        return Search(likelihood.samples, likelihood)

    return CommonShapeFit(model, pooled(usable), require_found(model, estimate(model, usable, search)), usable)


@np.errstate(all="ignore")
def own_scales_likelihood(levels: Sequence[Level], log_units: Array, kept: int = 0) -> OwnScalesLikelihood:
    """Uncorrected. The scale that the search reports is that of the level kept."""
    samples, numbers = side_by_side(levels, log_units, log_units[kept]), np.arange(len(levels))
    return OwnScalesLikelihood(samples, Search(samples).anchor, numbers == kept, numbers < 0, np.empty(0))
