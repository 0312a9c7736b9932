"""Raw, central and L-moments, cumulants, and the ratios between them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.moments import diverges, log_moment, moment_diverges
from lotproof.distributions.properties.values import Missing, Value, from_log, number, resolved
from lotproof.distributions.quadrature import Signed, average, log_average_exp, log_expm1
from lotproof.distributions.tails import Tails, from_probability


def raw_moment(distribution: Distribution, order: float) -> Value:
    if moment_diverges(distribution.law, order):
        return Missing.DIVERGES
    return from_log(log_moment(distribution.law, order) + order * np.log(distribution.scale))


@np.errstate(all="ignore")
def weighted_moment(distribution: Distribution, order: float, cdf_power: float, survival_power: float) -> Value:
    """E[X^order F^cdf_power S^survival_power]."""
    if order == 0 and distribution.failing_fraction < 1:
        return Missing.NEEDS_EVERY_LIFE
    law = distribution.law
    tail = law.upper_tail().raised(1 + survival_power)
    if order > 0 and np.isinf(law.log_end()) and diverges(tail.power, order, tail.log_power):
        return Missing.DIVERGES
    moment = average(lambda p: Signed(order * law.log_quantile(p) + cdf_power * p.log_cdf + survival_power * p.log_sf))
    return from_log(moment.log_size + order * np.log(distribution.scale))


class Moments:
    """The moments of a distribution, from its deviations in units of the mean: raw moments cancel if it is narrow."""

    def __init__(self, distribution: Distribution) -> None:
        self._law = distribution.law
        self._log_scale = math.log(distribution.scale)
        self._central: dict[int, Signed] = {}
        self._linear: dict[int, Signed] = {}

    @cached_property
    def log_mean_z(self) -> float:
        return log_average_exp(self._law.log_quantile)

    @property
    def _log_mean(self) -> float:
        return self.log_mean_z + self._log_scale

    def _lacking(self, order: int, measured_from: int = 1) -> Missing | None:
        if moment_diverges(self._law, measured_from):
            return Missing.NEEDS_INFINITE_MOMENT
        return Missing.DIVERGES if moment_diverges(self._law, order) else None

    def _relative_central(self, order: int) -> Signed:
        def power(tails: Tails) -> Signed:
            log_size, sign = log_expm1(self._law.log_quantile(tails) - self.log_mean_z)
            return Signed(order * log_size, sign**order)

        if order not in self._central:
            self._central[order] = average(power)
        return self._central[order]

    @cached_property
    def _log_variation(self) -> float:
        return resolved(self._relative_central(2).log_size / 2, self.log_mean_z)

    def _standardized(self, order: int) -> Signed:
        log_size, sign = self._relative_central(order)
        return Signed(log_size - order * self._log_variation, sign)

    def mean(self) -> Value:
        return Missing.DIVERGES if moment_diverges(self._law, 1) else from_log(self._log_mean)

    def coefficient_of_variation(self) -> Value:
        return self._lacking(2) or from_log(self._log_variation)

    def standard_deviation(self) -> Value:
        return self._lacking(2) or from_log(self._log_variation + self._log_mean)

    def standardized(self, order: int) -> Value:
        """Skewness at order 3, kurtosis at order 4."""
        return self._lacking(order, measured_from=2) or from_log(*self._standardized(order))

    def central(self, order: int) -> Value:
        if (lacking := self._lacking(order)) or order == 1:
            return lacking or 0.0
        log_size, sign = self._standardized(order)
        return from_log(log_size + order * (self._log_variation + self._log_mean), sign)

    @np.errstate(all="ignore")
    def cumulant(self, order: int) -> Value:
        if order <= 3:
            return self.mean() if order == 1 else self.central(order)
        if lacking := self._lacking(order, measured_from=order - 2):
            return lacking
        # In units in which the highest moment is 1, so that no product overflows.
        log_unit = self._standardized(order).log_size / order
        moments = {
            n: Signed(self._standardized(n).log_size - n * log_unit, self._standardized(n).factor).value
            for n in range(2, order + 1)
        }
        cumulants: dict[int, Array] = {}
        for n, moment in moments.items():
            cumulants[n] = moment - sum(
                math.comb(n - 1, k - 1) * cumulants[k] * moments[n - k] for k in range(2, n - 1)
            )
        return from_log(order * (log_unit + self._log_variation + self._log_mean), cumulants[order])

    @np.errstate(all="ignore")
    def _relative_linear(self, order: int) -> Signed:
        log_median = self._law.log_quantile(from_probability(0.5))

        # Any centre gives the same integral. From the mean, a far, narrow peak would not stand out to the quadrature.
        def weighted(tails: Tails) -> Signed:
            log_size, sign = log_expm1(self._law.log_quantile(tails) - log_median)
            return Signed(
                log_size + (log_median - self.log_mean_z),
                sign * special.eval_legendre(order - 1, np.tanh(tails.logit / 2)),
            )

        if order not in self._linear:
            self._linear[order] = average(weighted)
        return self._linear[order]

    @cached_property
    def _log_gini(self) -> float:
        return resolved(self._relative_linear(2).log_size, self.log_mean_z)

    def gini(self) -> Value:
        return self._lacking(1) or from_log(self._log_gini)

    def l_ratio(self, order: int) -> Value:
        if lacking := self._lacking(1):
            return lacking
        log_size, sign = self._relative_linear(order)
        return from_log(log_size - self._log_gini, sign)

    def l_moment(self, order: int) -> Value:
        if order == 1 or moment_diverges(self._law, 1):
            return self.mean()
        ratio = self.l_ratio(order)
        return ratio if isinstance(ratio, Missing) else from_log(self._log_gini + self._log_mean, ratio)


@dataclass(frozen=True)
class QuantileMeasures:
    median: Value
    interquartile_range: Value
    galton_skewness: Value
    moors_kurtosis: Value


@np.errstate(all="ignore")
def quantile_measures(distribution: Distribution) -> QuantileMeasures:
    log_z = distribution.log_z_at(from_probability(np.arange(1, 8) / 8))
    log_scale, log_upper_quartile = np.log(distribution.scale), log_z[5]
    first, lower, third, median, fifth, upper, seventh = np.expm1(log_z - log_upper_quartile)
    log_range = resolved(np.log(upper - lower), log_upper_quartile)
    reached = (log_z < np.inf) | (distribution.failing_fraction == 1)
    never, undefined = Missing.NEVER_REACHED, Missing.NEEDS_EVERY_LIFE
    return QuantileMeasures(
        median=from_log(log_z[3] + log_scale) if reached[3] else never,
        interquartile_range=from_log(log_range + log_upper_quartile + log_scale) if reached[5] else never,
        galton_skewness=number((upper + lower - 2 * median) / np.exp(log_range)) if reached[5] else undefined,
        moors_kurtosis=number((seventh - fifth + third - first) / np.exp(log_range)) if reached[6] else undefined,
    )
