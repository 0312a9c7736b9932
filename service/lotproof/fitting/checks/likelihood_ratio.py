"""Likelihood-ratio tests of whether a model needs the parameters that it adds to its parent."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from scipy import special

from lotproof.errors import NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.identifiability import find_redundancy
from lotproof.fitting.models.nesting import parents
from lotproof.fitting.optimise.estimates import Optimum

# The family that another equals when this parameter is 1.
_AT_ONE = {
    "weibull": ("exponential", "shape"),
    "gamma": ("exponential", "shape"),
    "nadarajah_haghighi": ("exponential", "shape"),
    "general_bilal": ("bilal", "shape"),
    "q_weibull": ("weibull", "q"),
}
# The family that another reaches at an end of a parameter's range, where that parameter's information is finite.
_AT_AN_END = {"lomax": "exponential", "muth": "exponential", "weibull_extension": "weibull"}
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


class _Parent(NamedTuple):
    model: Model
    on_boundary: bool = False
    # Whether the added parameters can still be told from the rest where they give the parent.
    identified: bool = True


def likelihood_ratio_tests(fit: Fit) -> list[RatioTest]:
    """One test for each parent that has an estimate and fewer parameters."""
    model, fitter, tests = fit.estimates.model, Fitter(fit.data), []
    for parent in _parents(model):
        try:
            simpler = fitter.fit(parent.model)
        except NoEstimate:
            continue
        if (added := len(model.free) - len(simpler.estimates.model.free)) > 0:
            tests.append(_test(fit, simpler, added, parent))
    return tests


def _parents(model: Model) -> Iterator[_Parent]:
    family, generators, fixed = model.composition.family, model.composition.generators, dict(model.fixed)
    for parent, identity in parents(model):
        yield _Parent(parent, identified=_stays_identified(model, identity))
    if "topp_leone" in generators and "tl_alpha" not in fixed:
        # No value removes this generator. At 1 it only doubles the hazard.
        yield _Parent(model.holding({"tl_alpha": 1.0}))
    if not generators and family in _AT_ONE and _AT_ONE[family][1] not in fixed:
        yield _Parent(Model.named(_AT_ONE[family][0]).holding(fixed))
    if not generators and family in _AT_AN_END and not fixed:
        yield _Parent(Model.named(_AT_AN_END[family]), on_boundary=True)


def _stays_identified(model: Model, identity: dict[str, float]) -> bool:
    """False for kumaraswamy over weibull, say: at kw_a = 1, kw_b only repeats the scale."""
    subsets = (subset for size in range(1, len(identity)) for subset in combinations(identity.items(), size))
    return not any(find_redundancy(model.holding(dict(subset))).confounded for subset in subsets)


def _test(fit: Fit, simpler: Fit, added: int, parent: _Parent) -> RatioTest:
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
