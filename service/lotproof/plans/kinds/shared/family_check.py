"""Whether the failure times of a test contradict the family that its plan assumes."""

import math
from collections.abc import Sequence

import numpy as np

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.rows import LONGEST_TIME, SHORTEST_TIME
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.plans.kinds.shared.conditional import FAMILIES, Family, Resolution
from lotproof.titles import title

# If the plan's family is right, the other is this many times as likely to give its lives well under 1% of the time.
_RIVAL_ODDS = 20.0
# Odds need far fewer digits than a bound.
_COARSE = Resolution(nodes=40, depth=14.0, table=21, tolerance=1.0)
_REMEDY = "Look for a second failure mode or for weak units, and judge the lot by a plan that counts failures."


def family_warnings(family: Family, failed: tuple[float, ...], withdrawn: Sequence[float], units: int) -> list[Caution]:
    """The check that every fit has, then the most powerful test against the other family. `failed` is in order, and the
    units that neither failed nor were withdrawn were stopped at its last."""
    left = [time for time in withdrawn if time < failed[-1]]
    found = _contradiction(family, failed, left, units) or (None if left else _rival(family, failed, units))
    return [found] if found else []


def _contradiction(family: Family, failed: Sequence[float], left: Sequence[float], units: int) -> Caution | None:
    ages = np.array([*failed, *left, failed[-1]])
    if ages.min() < SHORTEST_TIME or ages.max() > LONGEST_TIME:
        return None
    counts = np.append(np.ones(ages.size - 1), units - ages.size + 1)
    data = LifeData.from_bounds(ages, np.where(np.arange(ages.size) < len(failed), ages, np.inf), counts)
    try:
        check = Fitter(data).fit(Model.named(family)).fit_check
    except NoEstimate:
        return None
    return check.warning(title(family), _REMEDY) if check else None


def _rival(family: Family, failed: tuple[float, ...], units: int) -> Caution | None:
    rival: Family = "lognormal" if family == "weibull" else "weibull"
    own, other = (float(FAMILIES[each](np.log([failed]), units, _COARSE).log_evidence[0]) for each in (family, rival))
    if not other - own > math.log(_RIVAL_ODDS):
        return None
    odds = f"{math.exp(other - own):.0f}" if other - own < math.log(1000) else "over 1,000"
    message = (
        f"These failure times are {odds} times as likely from a {title(rival)} as from a {title(family)}, so the risk "
        "may not be the one stated. Plan the next test with that family."
    )
    return Caution("model_contradicted", message)
