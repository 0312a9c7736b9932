"""Plotting positions i / (n + 1), where i is Johnson's (1964) adjusted rank if some units were suspended."""

from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.tails import Tails, from_smaller
from lotproof.fitting.checks.nonparametric import product_limit
from lotproof.fitting.data.life_data import LifeData


@dataclass(frozen=True)
class Ranks:
    """Plotting positions, with one entry for each distinct failure time. Tied failures take consecutive ranks."""

    times: Array
    counts: Array
    # The position of the last failure before this time.
    below: Array
    # One minus the position of the last failure at this time.
    above: Array
    # The distance between the positions at this time.
    step: Array

    @classmethod
    def of(cls, data: LifeData) -> "Ranks":
        """For data whose failures are all exact."""
        (times, counts), outliving = data.failures, data.outliving
        log_above = np.append(0.0, product_limit(counts, outliving + 1))
        above = np.exp(log_above[1:])
        return cls(times, counts, np.abs(np.expm1(log_above[:-1])), above, above / (outliving + 1))

    def position(self, place: Real) -> Tails:
        """The position of the failure in this place, from 1 to its count, among those at each time."""
        return _tails(self.below + place * self.step, self.above + (self.counts - place) * self.step)

    @property
    def middle(self) -> Tails:
        """The mean position at each time."""
        return self.position((self.counts + 1) / 2)

    def one_by_one(self) -> tuple[Array, Tails]:
        """The time and position of every failure. Memory grows with the sum of the counts, which callers bound."""
        whole = self.counts.astype(np.int64)
        entry = np.repeat(np.arange(whole.size), whole)
        later = np.cumsum(whole)[entry] - np.arange(1, entry.size + 1)
        step = self.step[entry]
        return self.times[entry], _tails(
            self.below[entry] + (whole[entry] - later) * step, self.above[entry] + later * step
        )


def _tails(cdf: Array, sf: Array) -> Tails:
    return from_smaller(np.log(cdf), np.log(sf))
