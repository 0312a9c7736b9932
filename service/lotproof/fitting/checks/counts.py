"""A likelihood-ratio test of a fit against the failures counted in bins of age.

The alternative multiplies the fitted hazard by a free factor in each bin. If all units share their inspections, that
is the usual G² test of observed against expected counts. It also allows staggered inspections and late entry.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.fitting.checks.nonparametric import Survival
from lotproof.fitting.data.life_data import ANY_CENSORING, Feature, LifeData

_SUPPORTED = ANY_CENSORING | {Feature.LATE_ENTRY}
_MOST_BINS, _MOST_TIMES = 20, 50_000
# Bins are merged until each tells as much about its factor as this many expected failures would.
_LEAST_EXPECTED = 4.0
# Between two inspections, a greater cumulative hazard makes failure certain.
_CERTAIN = 200.0


class ChiSquaredTest(NamedTuple):
    statistic: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.degrees_of_freedom, self.statistic))


@np.errstate(all="ignore")
def counts_test(distribution: Survival, estimated: int, data: LifeData) -> ChiSquaredTest | None:
    """For a maximum-likelihood fit of so many parameters. None if the data fill no more bins than that."""
    if not data.features <= _SUPPORTED or data.distinct_times > _MOST_TIMES or not data.failed_units:
        return None
    bins = _Bins.of(distribution, data)
    while bins.size > estimated and (worth := bins.worth()).min() < _LEAST_EXPECTED:
        weakest, beside = int(worth.argmin()), np.concatenate([[np.inf], worth, [np.inf]])
        if bins.size == 1:
            return None
        bins = bins.merged(weakest - 1 if beside[weakest] <= beside[weakest + 2] else weakest)
    if bins.size <= estimated or not math.isfinite(gain := bins.greatest_gain()):
        return None
    return ChiSquaredTest(2 * gain, bins.size - estimated)


@dataclass(frozen=True)
class _Bins:
    """The log-likelihood, which is concave in the bins' factors."""

    # For each bin: the fitted cumulative hazard that units survived, and the exact failures.
    survived: Array
    exact: Array
    # For each interval that holds failures: the fitted cumulative hazard in each bin, and the units.
    spans: Array
    counts: Array

    @classmethod
    def of(cls, distribution: Survival, data: LifeData) -> "_Bins":
        lower, upper, counts = data.bounds()
        failed = np.flatnonzero(np.isfinite(upper))
        cuts = np.unique(np.concatenate([lower[lower > 0], upper[failed]]))[:-1]
        if cuts.size >= _MOST_BINS or data.failures.times.size:
            # About as many failures in each bin.
            order = failed[upper[failed].argsort()]
            bins = int(np.clip(data.failed_units / 8, 1, _MOST_BINS / 2))
            shares = np.arange(1, bins) / bins * data.failed_units
            cuts = np.unique(upper[order][np.cumsum(counts[order]).searchsorted(shares)])
        at_cuts = np.concatenate([[0.0], -distribution.point(cuts).log_sf, [np.inf]])

        def by_bin(times: Array) -> Array:
            hazards = np.minimum(-distribution.point(times).log_sf, 1e100)
            return np.asarray(np.clip(hazards[:, None] - at_cuts[:-1], 0.0, np.diff(at_cuts)))

        reached, inexact = by_bin(lower), np.isfinite(upper) & (lower < upper)
        return cls(
            counts @ reached - data.entries.counts @ by_bin(data.entries.times),
            np.bincount(cuts.searchsorted(data.failures.times), data.failures.counts, cuts.size + 1).astype(float),
            np.minimum(by_bin(upper[inexact]) - reached[inexact], _CERTAIN),
            counts[inexact],
        )

    @property
    def size(self) -> int:
        return self.survived.size

    def merged(self, first: int) -> "_Bins":
        """With this bin and the next as one."""
        kept = np.delete(np.arange(self.size), first + 1)
        survived, exact, spans = (np.add.reduceat(a, kept, axis=-1) for a in (self.survived, self.exact, self.spans))
        return _Bins(survived, exact, spans, self.counts)

    def worth(self) -> Array:
        """The information on each factor, less what overlapping intervals leave to be shared with other bins."""
        slopes, curvature = self._derivatives(np.ones(self.size))
        sizes = np.sqrt(curvature.diagonal()) + 1e-100
        correlation = curvature / sizes / sizes[:, None]
        np.fill_diagonal(correlation, 1 + 1e-9)
        # With the slope taken off, a count is the expected one. Merging by the observed one would bias the test.
        return np.asarray(np.nan_to_num((curvature.diagonal() - slopes) / np.linalg.inv(correlation).diagonal()))

    def greatest_gain(self) -> float:
        """By Newton's method. A factor may fall towards 0, by a limited ratio in each step."""
        factors = np.ones(self.size)
        start = value = self._value(factors)
        for _ in range(100):
            slopes, curvature = self._derivatives(factors)
            # The added diagonal vanishes at an interior maximum, and keeps a falling factor above 0.
            step = np.linalg.solve(curvature + np.diag(np.maximum(-slopes, 0) / factors + 1e-9), slopes)
            if not slopes @ step > 1e-9:
                break
            for _ in range(40):
                trial = np.maximum(factors + step, factors / 100)
                if (reached := self._value(trial)) > value:
                    factors, value = trial, reached
                    break
                step /= 2
            else:
                break
        return value - start

    def _value(self, factors: Array) -> float:
        in_intervals = self.counts @ np.log(-np.expm1(-self.spans @ factors))
        return float(in_intervals + self.exact @ np.log(factors) - self.survived @ factors)

    def _derivatives(self, factors: Array) -> tuple[Array, Array]:
        """The gradient, and minus the Hessian."""
        odds = 1 / np.expm1(self.spans @ factors)
        slopes = (self.counts * odds) @ self.spans + self.exact / factors - self.survived
        curvature = (self.spans.T * (self.counts * odds * (1 + odds))) @ self.spans
        return slopes, curvature + np.diag(self.exact / factors**2)
