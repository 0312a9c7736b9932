"""The units that may yet return, and the number expected to in a span of periods."""

from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array, Integers, Real
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.likelihood import BLOCK
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.forecasts.prediction import ExpectedCounts


@dataclass(frozen=True)
class Fleet:
    """Groups of working units. A unit that returns is not replaced."""

    counts: Array
    # Negative for units whose service begins that much later.
    ages: Array
    # The age past which a group's returns do not count.
    limits: Array

    @classmethod
    def of(cls, counts: Array, ages: Array, limits: Real) -> "Fleet":
        """Without the groups that can have no return, and with equal groups as one."""
        kept = (counts > 0) & (np.maximum(ages, 0.0) < limits)
        pairs = ages.astype(complex)
        pairs.imag = limits
        pairs, index = np.unique(pairs[kept], return_inverse=True)
        return cls(np.bincount(index, counts[kept], pairs.size).astype(float), pairs.real.copy(), pairs.imag.copy())

    def joined(self, other: "Fleet") -> "Fleet":
        pairs = ((self.counts, other.counts), (self.ages, other.ages), (self.limits, other.limits))
        return Fleet.of(*map(np.concatenate, pairs))

    def up_to(self, age: float) -> "Fleet":
        return Fleet.of(self.counts, self.ages, np.minimum(self.limits, age))

    def condensed(self) -> "Fleet":
        """Those in service under the greatest limit become a hundred or so weighted ages."""
        limit = self.limits.max(initial=0.0)
        alike = (self.ages > 0) & (self.limits == limit)
        survivors = LifeData.from_bounds(self.ages[alike], np.full(alike.sum(), np.inf), self.counts[alike])
        ages, counts = condense_times(survivors).right_censored
        return Fleet.of(counts, ages, limit).joined(Fleet(self.counts[~alike], self.ages[~alike], self.limits[~alike]))


@dataclass(frozen=True)
class ExpectedReturns(ExpectedCounts):
    """The fleet's returns from each of `starts` to each of `ends`, which are times from now."""

    fleet: Fleet
    starts: Array
    ends: Array

    def __len__(self) -> int:
        return self.starts.size

    def condensed(self) -> "ExpectedReturns":
        return replace(self, fleet=self.fleet.condensed())

    def moments(self, parameters: ParameterBatch, members: Integers) -> tuple[Array, Array]:
        means, squares = np.zeros((2, *parameters.log_scale.shape))
        length = max(4 * BLOCK // max(means.shape[1] * self.fleet.counts.size, 1), 1)
        for first in range(0, members.size, length):
            rows = slice(first, first + length)
            chances = self._chances(parameters.at(rows), members[rows])
            means[rows, :, 0], squares[rows, :, 0] = chances @ self.fleet.counts, chances**2 @ self.fleet.counts
        return means, np.where(means > 0, squares / means, 0.0).clip(0, 1)

    def _chances(self, parameters: ParameterBatch, members: Integers) -> Array:
        """For one unit of each group, along the last axis."""
        fleet, law = self.fleet, parameters.law

        def log_survival(ahead: Real) -> Array:
            log_z = np.log((fleet.ages + ahead).clip(0, fleet.limits)) - parameters.log_scale
            log_sf = law.point(log_z).log_sf
            # A hazard that overflows leaves NaN.
            ended = np.isnan(log_sf) | (log_z >= law.log_end()) & np.isfinite(log_z)
            return np.where(log_z == -np.inf, 0.0, np.where(ended, np.where(log_z > 0, -np.inf, 0.0), log_sf))

        now, end = log_survival(0.0), log_survival(self.ends[members, None, None])
        start = log_survival(self.starts[members, None, None]) if self.starts[members].any() else now
        return np.asarray(np.fmax(np.exp(start - now) * -np.expm1(end - start), 0.0))
