"""Maximum-likelihood fits to one data set, and the refusal of data that have none."""

from functools import cached_property

import numpy as np

from lotproof.errors import NoEstimate
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.condense import condense
from lotproof.fitting.data.life_data import ANY_CENSORING, Feature, LifeData
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.search import Search
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.titles import title

SUPPORTED = ANY_CENSORING | {Feature.LATE_ENTRY}
# With more distinct times than this, the search explores a condensed copy and only finishes on the data themselves.
CONDENSE_ABOVE = 500


class Fitter:
    """The maximum-likelihood fits of one data set, which share the work that they have in common."""

    def __init__(self, data: LifeData) -> None:
        data.require_only(SUPPORTED, "Maximum likelihood", "/data")
        self.data = data
        self.search = Search(Samples.of(data))

    @cached_property
    def _explorer(self) -> Search:
        return Search(Samples.of(condense(self.data)))

    def fit(self, model: Model) -> Fit:
        require_estimate(model, self.data, self.search.samples)
        solved_directly = model == WEIBULL and self.data.has_exact_failures_only
        if self.search.samples.width <= CONDENSE_ABOVE or solved_directly:
            estimates = self.search.estimate(model)
        else:
            estimates = self.search.refine(self._explorer.estimate(model))
        return Fit(model, self.data, require_found(model, estimates))


def require_estimate(model: Model, data: LifeData, samples: Samples) -> None:
    """Refuse data that cannot determine the model, saying why."""
    if data.units == 0:
        raise NoEstimate("The data hold no units. Give failures, suspensions or intervals.", "/data")
    if samples.determine(len(model.free))[0]:
        return
    if data.failed_units == 0:
        reason = (
            "No unit failed, so any longer life fits better. For the life that these hours demonstrate, use "
            "/v1/fits/weibayes with a known shape, or /v1/fits/mtbf. To prove a life by a test, design a plan."
        )
    elif samples.latest_survival[0] == -np.inf:
        reason = "Every unit had failed when first inspected, so any shorter life fits better. Inspect earlier."
    else:
        reason = (
            "Every unit may have had the same life (no unit is known to have outlived a failure), so the data say "
            "nothing of the spread. Add data, or fix every parameter but the scale."
        )
    raise NoEstimate(reason, "/data")


def require_found(model: Model, estimates: Estimates) -> Estimates:
    if estimates.optimum[0] == Optimum.NONE.value:
        reason = f"The data are impossible under the {title(model.name)}, or need parameters beyond the range of"
        remedy = "Check the fixed values and the unit of time." if model.fixed else "Try another model."
        raise NoEstimate(f"{reason} a number. {remedy}", "/model")
    return estimates
