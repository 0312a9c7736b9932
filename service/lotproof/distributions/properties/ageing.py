"""Averages over the lives on one side of an age or a quantile."""

from collections.abc import Callable

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.moments import moment_diverges
from lotproof.distributions.properties.moments import raw_moment
from lotproof.distributions.properties.values import Missing, Value, from_log, resolved
from lotproof.distributions.quadrature import Signed, above, average, below, log_expm1
from lotproof.distributions.tails import Tails, from_probability, log_ratio


@np.errstate(all="ignore")
def _mean_distance(distribution: Distribution, age: float, side: Callable[[Tails, Tails], Tails]) -> Value:
    """E|X − age| over the lives on one side of the age: `above` or `below`."""
    point, log_z = distribution.point(age), float(log_ratio(age, distribution.scale))
    # Positions in `Tails` of this side's probability and of the other's.
    own, other = (1, 0) if side is above else (0, 1)
    if point[own] == -np.inf:
        return Missing.OUT_OF_REACH

    def inverse_hazard(tails: Tails) -> Signed:
        lives = side(point.tails, tails)
        log_life, log_slope = distribution.log_z_and_slope_at(lives)
        return Signed(log_life - log_slope - lives[other])

    # In a steep tail, differences from the age lose their digits. The mean of 1 / hazard above the age, or of
    # 1 / reversed hazard below it, is the same quantity.
    if point[own] < point[other] and point.log_slope + np.log(abs(log_z)) > 9:
        return from_log(average(inverse_hazard).log_size + np.log(distribution.scale))
    gap = average(lambda tails: log_expm1(distribution.log_z_at(side(point.tails, tails)) - log_z))
    return from_log(resolved(gap.log_size, log_z) + np.log(age))


def mean_residual_life(distribution: Distribution, age: float) -> Value:
    """E[X − age | X > age]."""
    if age == 0 or moment_diverges(distribution.law, 1):
        return raw_moment(distribution, 1)
    return Missing.NO_SURVIVORS if age >= distribution.end() else _mean_distance(distribution, age, above)


def mean_waiting_time(distribution: Distribution, age: float) -> Value:
    """E[age − X | X ≤ age], and its limit at the start of the support."""
    if age <= distribution.threshold:
        return 0.0 if age == distribution.threshold else Missing.NO_FAILURES
    return _mean_distance(distribution.failing_part, age, below)


def _log_moment_below(distribution: Distribution, stop: Tails, order: float) -> float:
    """ln E[z^order], given a life below `stop`."""
    moment = average(lambda tails: Signed(order * distribution.log_z_at(below(stop, tails))))
    return float(np.asarray(moment.log_size).item())


def incomplete_moment(distribution: Distribution, age: float, order: float) -> Value:
    """The integral of x^order f(x) from 0 to the age."""
    failing = distribution.failing_part
    stop = failing.point(age).tails
    log_bound = stop.log_cdf + order * np.log(max(age, 1.0))
    if np.exp(min(log_bound, 0.0)) == 0:
        return 0.0
    log_moment = stop.log_cdf + _log_moment_below(failing, stop, order) + order * np.log(distribution.scale)
    return from_log(log_moment, distribution.failing_fraction)


def lorenz_and_bonferroni(distribution: Distribution, log_mean_z: float, probability: float) -> tuple[Value, Value]:
    """The share of all life that the shortest-lived fraction has, and that share over the fraction."""
    if moment_diverges(distribution.law, 1):
        return Missing.NEEDS_INFINITE_MOMENT, Missing.NEEDS_INFINITE_MOMENT
    if probability in (0, 1):
        return probability, probability or from_log(distribution.law.log_start() - log_mean_z)
    log_share = np.minimum(_log_moment_below(distribution, from_probability(probability), 1) - log_mean_z, 0.0)
    return from_log(log_share, probability), from_log(log_share)
