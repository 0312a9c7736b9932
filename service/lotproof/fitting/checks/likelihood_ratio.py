"""Likelihood-ratio tests of whether a model needs the parameters that it adds to its parent."""

import math
from dataclasses import dataclass

from scipy import special

from lotproof.errors import NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.nesting import NullModel, null_models
from lotproof.fitting.optimise.estimates import Optimum

# A statistic this small is 0 but for where a search stopped.
_NIL = 1e-4


@dataclass(frozen=True)
class RatioTest:
    parent: Fit
    statistic: float
    degrees_of_freedom: int
    # NaN where the statistic has no known distribution.
    p_value: float
    # How the p-value was found, or why there is none.
    basis: str


def likelihood_ratio_tests(fit: Fit) -> list[RatioTest]:
    """One test for each parent that has an estimate and fewer parameters."""
    model, fitter, tests = fit.estimates.model, Fitter(fit.data), []
    for parent in null_models(model):
        try:
            simpler = fitter.fit(parent.model)
        except NoEstimate:
            continue
        if (added := len(model.free) - len(simpler.estimates.model.free)) > 0:
            tests.append(_test(fit, simpler, added, parent))
    return tests


def _test(fit: Fit, simpler: Fit, added: int, parent: NullModel) -> RatioTest:
    statistic = max(2 * (fit.log_likelihood - simpler.log_likelihood), 0.0)
    p_value = float(special.chdtrc(added, statistic))
    if not parent.identified:
        p_value, basis = math.nan, "None: where the model equals its parent, some parameters cannot be told apart."
    elif simpler.optimum != Optimum.REGULAR:
        p_value, basis = math.nan, "None: the parent has no regular interior maximum."
    elif parent.on_boundary and statistic < _NIL:
        statistic, p_value, basis = 0.0, 1.0, "The best fit is the parent itself, at an end of a parameter's range."
    elif fit.optimum > Optimum.CLOSED_LIMIT:
        p_value, basis = math.nan, "None: the model has no regular maximum."
    elif parent.on_boundary:
        p_value /= 2
        basis = "Half the chi-squared tail, since the parent lies at an end of a parameter's range."
    else:
        basis = "The chi-squared tail."
    return RatioTest(simpler, statistic, added, p_value, basis)
