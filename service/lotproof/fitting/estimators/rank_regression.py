"""Median rank regression: a straight line through the failures on probability paper."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.tails import Tails, from_smaller
from lotproof.errors import InvalidRequest, NoEstimate
from lotproof.fitting.checks.ranks import Ranks
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.methods import RankFit, require_rankable
from lotproof.fitting.likelihood import Likelihood
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Estimates, Optimum

_STRAIGHT = ("weibull", *(name for name, family in FAMILIES.items() if family.own_paper))
# From this rank on, at both ends, (rank − 1/3) / (n + 1/3) is the beta median to 8 digits, and far quicker.
_LARGE_RANK = 2000


class RankConventions(NamedTuple):
    direction: Literal["x_on_y", "y_on_x"] = "x_on_y"
    positions: Literal["benard", "exact"] = "benard"
    ties: Literal["all", "highest"] = "all"


@dataclass(frozen=True)
class RankRegressionFit(RankFit):
    r_squared: float
    # The time and the median rank of each failure that the line was fitted to.
    points: tuple[Array, Tails]


@np.errstate(all="ignore")
def regress_ranks(model: Model, data: LifeData, conventions: RankConventions) -> RankRegressionFit:
    if model.fixed or model.composition.name not in _STRAIGHT:
        message = (
            f"rank_regression fits a straight line on probability paper, so it takes {', '.join(_STRAIGHT)}, with "
            "no generators and nothing fixed. For other models use maximum_likelihood."
        )
        raise InvalidRequest(message, "/model")
    samples = Samples.of(data)
    require_rankable("rank_regression", model, data, samples, one_by_one=conventions.ties == "all")
    times, positions = _median_ranks(data, conventions)
    (parameter,) = model.shapes
    log_times = np.log(times / times[0])
    heights = model.composition.law({parameter.name: 1.0}).log_quantile(positions)
    (time_variance, covariance), (_, height_variance) = np.cov(log_times, heights)
    slope = height_variance / covariance if conventions.direction == "x_on_y" else covariance / time_variance
    scale = times[0] * np.exp(log_times.mean() - heights.mean() / slope)
    if not (0 < scale < np.inf and 0 < slope < np.inf):
        raise NoEstimate("The line needs parameters beyond the range of a number. Check the times.", "/data")

    values, likelihood = {parameter.name: slope**parameter.time_power, "scale": scale}, Likelihood(samples)
    log_scale = (np.log(scale) - samples.log_unit)[:, None, None]
    score = likelihood(model.composition.law(values), log_scale, np.zeros(1, dtype=np.int64))[0]
    parameters = {name: np.array([value]) for name, value in values.items()}
    regular, unknown = np.array([Optimum.REGULAR]), np.full((1, 2, 2), np.nan)
    estimates = Estimates(model, parameters, regular, score, score + likelihood.offset, unknown)
    r_squared = min(float(covariance**2 / (time_variance * height_variance)), 1.0)
    return RankRegressionFit(model, data, estimates, r_squared, (times, positions))


def _median_ranks(data: LifeData, conventions: RankConventions) -> tuple[Array, Tails]:
    ranks, units = Ranks.of(data), data.units
    times, mean = ranks.one_by_one() if conventions.ties == "all" else (ranks.times, ranks.position(ranks.counts))
    # Johnson's adjusted ranks, counted from the first unit and from the last.
    from_first, from_last = both = (units + 1) * np.exp(mean)
    if conventions.positions == "benard":
        medians = (both - 0.3) / (units + 0.4)
    else:
        medians, near = (both - 1 / 3) / (units + 1 / 3), both.min(axis=0) < _LARGE_RANK
        medians[:, near] = special.betaincinv(both[:, near], [from_last[near], from_first[near]], 0.5)
    return times, from_smaller(*np.log(medians))
