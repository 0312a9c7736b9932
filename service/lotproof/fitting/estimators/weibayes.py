"""What a total time on test demonstrates when the shape is known: Weibayes (Nelson 1985), and MTBF bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.errors import Caution, InvalidRequest, NoEstimate
from lotproof.fitting.data.life_data import EXACT_FAILURES, Feature, LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import percent_warnings
from lotproof.fitting.optimise.weibull import WEIBULL

# The level at which the data's own shape is said to contradict the one assumed.
_CONTRADICTED = 0.01


class Demonstrated(NamedTuple):
    """An estimate, NaN without failures, and its one-sided lower bound."""

    estimate: float
    lower: float


@dataclass(frozen=True)
class FailureCount:
    """Failures in a Poisson process that was stopped by the clock, or at the last of them."""

    failures: float
    confidence: float
    stopped_at_failure: bool

    def __post_init__(self) -> None:
        if self.stopped_at_failure and not self.failures:
            message = "A test without a failure cannot have stopped at one. Leave stopped_at_failure out."
            raise InvalidRequest(message, "/stopped_at_failure")

    @property
    def most_expected(self) -> float:
        """The upper bound on the expected number of failures: half a chi-squared quantile."""
        return float(special.gammaincinv(self.failures + (not self.stopped_at_failure), self.confidence))

    @property
    def least_expected(self) -> float:
        return float(special.gammainccinv(self.failures, self.confidence)) if self.failures else 0.0


def mtbf_bounds(total_time: float, count: FailureCount) -> tuple[float, float, float]:
    """The estimate, and the lower and upper one-sided bounds. The first and last are infinite without failures."""
    if not count.failures:
        return math.inf, total_time / count.most_expected, math.inf
    return total_time / count.failures, total_time / count.most_expected, total_time / count.least_expected


@dataclass(frozen=True)
class Weibayes:
    scale: Demonstrated
    mean_life: Demonstrated
    lives: list[Demonstrated]
    reliabilities: list[Demonstrated]
    warnings: list[Caution]


@np.errstate(all="ignore")
def weibayes(
    data: LifeData, shape: float, count: FailureCount, fractions: Sequence[float], times: Sequence[float]
) -> Weibayes:
    """A Weibull of known shape is an exponential in time^shape."""
    advice = "It adds up the time that each unit ran. Use /v1/fits, with a weibull whose shape is fixed."
    data.require_only(EXACT_FAILURES | {Feature.LATE_ENTRY}, "Weibayes", "/data/intervals", advice)
    ages, _, counts = data.bounds()
    # In units of the greatest age, no power overflows.
    oldest = ages.max(initial=0.0)
    exposure = counts @ (ages / oldest) ** shape - data.entries.counts @ (data.entries.times / oldest) ** shape
    if not exposure > 0:
        raise NoEstimate("The data hold no running time. Give the age that each unit reached.", "/data")
    log_scale = np.log(oldest) + np.log(exposure / np.array([count.failures or np.nan, count.most_expected])) / shape

    def life(log_z: float) -> Demonstrated:
        return Demonstrated(*np.exp(log_scale + log_z).tolist())

    return Weibayes(
        life(0.0),
        life(special.gammaln(1 + 1 / shape)),
        [life(np.log(-np.log1p(-fraction)) / shape) for fraction in fractions],
        [Demonstrated(*np.exp(-np.exp(shape * (np.log(time) - log_scale))).tolist()) for time in times],
        _warnings(data, shape, count) + percent_warnings(fractions),
    )


def _warnings(data: LifeData, shape: float, count: FailureCount) -> list[Caution]:
    message = (
        f"The bounds hold only if the shape is {shape:g}. Too high a shape flatters lives shorter than the units' "
        "ages, and too low a shape flatters longer ones. Try the least and greatest shapes that you believe."
    )
    warnings = [Caution("shape_assumed", message)]
    try:
        fitter = Fitter(data)
        free, held = fitter.fit(WEIBULL), fitter.fit(WEIBULL.holding({"shape": shape}))
    except NoEstimate:
        pass
    else:
        if special.chdtrc(1, 2 * (free.log_likelihood - held.log_likelihood)) < _CONTRADICTED:
            message = (
                f"The failures suggest a shape of {free.distribution.parameters['shape']:.3g}, and rule out "
                f"{shape:g} at the {_CONTRADICTED:.0%} level. Use /v1/fits, which estimates the shape."
            )
            warnings.append(Caution("shape_contradicted", message))
    if count.stopped_at_failure and data.right_censored.times.max(initial=0.0) > data.failures.times[-1]:
        message = (
            "Some units are older than the last failure. Unless watching really ended at a failure, leave "
            "stopped_at_failure out: it raises the bounds."
        )
        warnings.append(Caution("survivors_past_last_failure", message))
    return warnings
