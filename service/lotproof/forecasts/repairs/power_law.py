"""The power law (Crow-AMSAA): each system expects (age / scale)^shape repairs by an age, as a Poisson process.

Its likelihood is that of a Weibull with late entry, so the fitter and the profile of lives serve it.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.errors import NoEstimate
from lotproof.fitting.checks.fit_check import FitCheck, check_distribution
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import ConfidenceInterval, confidence_bound, intervals_of
from lotproof.fitting.intervals.quantities import ParameterValue, Quantities, QuantitySet
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.forecasts.prediction import ExpectedCounts
from lotproof.forecasts.repairs.crow import failure_terminated_factors, time_terminated_factors
from lotproof.forecasts.repairs.histories import Histories


@dataclass(frozen=True)
class PowerLaw:
    histories: Histories
    # Of a few rows of life data that have the histories' likelihood.
    fit: Fit

    @classmethod
    def fitted_to(cls, histories: Histories) -> "PowerLaw | None":
        """None where the likelihood has no maximum."""
        # The repairs' ages matter only through their geometric mean. Units that enter and fail there add no exposure.
        typical = np.exp(np.log(histories.ages).mean())
        data = LifeData.from_bounds(
            np.append(histories.ends, typical),
            np.append(np.full(len(histories), np.inf), typical),
            np.append(np.ones(len(histories)), histories.ages.size),
            np.append(histories.starts, np.nextafter(typical, 0)),
        )
        try:
            fit = Fitter(data).fit(WEIBULL)
        except NoEstimate:
            return None
        return cls(histories, fit) if fit.is_regular else None

    @property
    def shape(self) -> float:
        return float(self.fit.distribution.parameters["shape"])

    @property
    def scale(self) -> float:
        return float(self.fit.distribution.scale)

    def expected_by(self, ages: Array) -> Array:
        return np.asarray(-self.fit.distribution.point(ages).log_sf)

    def shape_interval(self, confidence: float) -> ConfidenceInterval:
        """Exact if all systems were watched from new, unless that would leave out the estimate."""
        histories = self.histories
        if not histories.starts.any() and (free := int(histories.is_free.sum())):
            total = np.log(histories.ends[histories.systems] / histories.ages).sum()
            lower, upper = special.gammaincinv(free, np.array([1 - confidence, 1 + confidence]) / 2) / total
            if lower <= self.shape <= upper:
                return _interval(self.shape, lower, upper)
        return self._profiled(ParameterValue(WEIBULL.shapes[0]), confidence)

    def current_mtbf(self, confidence: float) -> ConfidenceInterval:
        """One system's, at the latest end. The bounds are exact if all were watched from new and stopped together."""
        histories, end = self.histories, float(self.histories.ends.max())
        together = len(histories) == 1 or (histories.has_end.all() and (histories.ends == end).all())
        if histories.starts.any() or not together:
            return self._profiled(_CurrentMtbf(end), confidence)
        factors = time_terminated_factors if histories.has_end[0] else failure_terminated_factors
        lower, upper = factors(histories.ages.size, (1 - confidence) / 2)
        estimate = end / self.shape / float(self.expected_by(np.array(end)))
        return _interval(estimate, lower * estimate, upper * estimate)

    @cached_property
    def fit_check(self) -> FitCheck | None:
        """With each repair as a failure that entered at the one before."""
        histories = self.histories
        last = histories.starts.copy()
        np.maximum.at(last, histories.systems, histories.ages)
        gaps = LifeData.from_bounds(
            np.append(histories.ages, histories.ends),
            np.append(histories.ages, np.full(len(histories), np.inf)),
            np.ones(histories.ages.size + len(histories)),
            np.append(np.minimum(histories.previous_ages, np.nextafter(histories.ages, 0)), last),
        )
        return check_distribution(gaps, self.fit.distribution, ["shape", "scale"])

    @np.errstate(all="ignore")
    def _profiled(self, quantity: Quantities, confidence: float) -> ConfidenceInterval:
        # The small-sample correction reads each unit's own outcome, which these rows do not keep.
        return intervals_of(self.fit, QuantitySet([quantity]), confidence, "plain_profile")[0]


def _interval(estimate: float, lower: float, upper: float) -> ConfidenceInterval:
    return ConfidenceInterval(estimate, confidence_bound(lower, 0.0), confidence_bound(upper, math.inf))


@dataclass(frozen=True)
class _CurrentMtbf(Quantities):
    age: float

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        shape, log_age = parameters.values["shape"], math.log(self.age)
        return np.asarray(log_age - np.log(shape) - shape * (log_age - parameters.log_scale))


@dataclass(frozen=True)
class ExpectedRepairs(ExpectedCounts):
    """The repairs of so many systems at each of these ages, as every one ages by the `horizon`."""

    ages: Array
    systems: Array
    horizon: float

    def condensed(self) -> "ExpectedRepairs":
        running = LifeData.from_bounds(self.ages, np.full(self.ages.size, np.inf), self.systems)
        ages, systems = condense_times(running).right_censored
        return replace(self, ages=ages, systems=systems)

    def moments(self, parameters: ParameterBatch, members: Integers) -> tuple[Array, Array]:
        shape = parameters.values["shape"]
        by_then = np.exp(shape * (np.log(self.ages + self.horizon) - parameters.log_scale))
        means = (by_then * -np.expm1(-shape * np.log1p(self.horizon / self.ages))) @ self.systems
        return means[..., None], np.zeros((*means.shape, 1))
