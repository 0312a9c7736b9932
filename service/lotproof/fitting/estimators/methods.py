"""The methods of estimation: maximum likelihood, and three that match a law to plotting positions."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.tails import from_probability
from lotproof.errors import Caution, LimitExceeded, NoEstimate
from lotproof.fitting.checks.ranks import Ranks
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import EXACT_FAILURES, LifeData
from lotproof.fitting.estimators.distances import Distance, ProbabilityDistance, TimeDistance, weigh_by_variance
from lotproof.fitting.estimators.maximum_likelihood import Fitter, require_estimate, require_found
from lotproof.fitting.estimators.restarts import minimise
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.identifiability import find_redundancy
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.search import Search

Method: TypeAlias = Literal["maximum_likelihood", "least_squares", "weighted_least_squares", "percentile"]

# For the methods that need a position for every failure, tied or not.
MAX_RANKED_FAILURES = 2_000_000
_CONDENSE_ABOVE = 500


@dataclass(frozen=True)
class RankFit(Fit):
    """A fit to plotting positions. The likelihood's curvature says nothing of its precision."""

    @property
    def warnings(self) -> list[Caution]:
        message = "This method gives no standard errors or confidence bounds. For those, use maximum_likelihood."
        warnings = [*super().warnings, Caution("no_standard_errors", message)]
        if not np.isfinite(self.log_likelihood):
            message = "Some units lived longer than the fitted distribution allows. Use maximum_likelihood."
            warnings.append(Caution("data_impossible_under_fit", message))
        return warnings


def fit_by(method: Method, model: Model, data: LifeData) -> Fit:
    if method == "maximum_likelihood":
        return Fitter(data).fit(model)
    samples = Samples.of(data)
    require_rankable(method, model, data, samples, one_by_one=method == "percentile")
    distance = _distance(method, Ranks.of(data), samples)
    if distance.log_times.size <= _CONDENSE_ABOVE:
        estimates = minimise(distance, model, samples)
    else:
        estimates = Search(samples, distance).refine(minimise(distance.condensed(), model, samples))
    return RankFit(model, data, require_found(model, _without_covariance(estimates)))


def estimate_each(method: Method, model: Model, samples: Samples) -> Estimates:
    """Fit samples of one unit an entry, each in rising order, with no ties and no suspension before a failure."""
    if method == "maximum_likelihood":
        return Search(samples).estimate(model)
    positions = np.arange(1, samples.width + 1) / (samples.width + 1)
    weights = samples.exact.failed / (positions * (1 - positions) if method == "weighted_least_squares" else 1.0)
    kind = TimeDistance if method == "percentile" else ProbabilityDistance
    distance = kind(samples.exact.log_times, from_probability(positions), weights, samples.curvature_scale)
    estimates = _without_covariance(minimise(distance, model, samples))
    enough = samples.failed_units >= len(estimates.model.free)
    return replace(
        estimates,
        parameters={name: np.where(enough, values, np.nan) for name, values in estimates.parameters.items()},
        optimum=np.where(enough, estimates.optimum, Optimum.NONE),
    )


def require_rankable(method: str, model: Model, data: LifeData, samples: Samples, one_by_one: bool) -> None:
    advice = "It ranks the failures, so it needs exact times of units watched from new. Use maximum_likelihood."
    data.require_only(EXACT_FAILURES, method, "/method", advice)
    require_estimate(model, data, samples)
    distinct, needed = data.failures.times.size, max(len(find_redundancy(model).model.free), 1)
    if distinct < needed:
        message = (
            f"{method} needs as many distinct failure times as the model has parameters, {needed}, and the data have "
            f"{distinct}. Use maximum_likelihood, which also learns from the survivors' times, or fix a parameter."
        )
        raise NoEstimate(message, "/data")
    if one_by_one and data.failed_units > MAX_RANKED_FAILURES:
        message = (
            f"{method} ranks the failures one by one, and {data.failed_units:,.0f} exceed its limit of "
            f"{MAX_RANKED_FAILURES:,}. maximum_likelihood takes counts of any size."
        )
        raise LimitExceeded(message, "/method")


def _distance(method: Method, ranks: Ranks, samples: Samples) -> Distance:
    log_times: Array = samples.exact.log_times[:, : ranks.times.size]
    if method == "percentile":
        log_times = np.repeat(log_times, ranks.counts.astype(np.int64), axis=1)
        return TimeDistance(log_times, ranks.one_by_one()[1], np.ones(log_times.shape), samples.curvature_scale)
    positions, weights = (ranks.middle, ranks.counts) if method == "least_squares" else weigh_by_variance(ranks)
    return ProbabilityDistance(log_times, positions, weights[None], samples.curvature_scale)


def _without_covariance(estimates: Estimates) -> Estimates:
    return replace(estimates, covariance=np.full_like(estimates.covariance, np.nan))
