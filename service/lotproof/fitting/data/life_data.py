"""Observed lifetimes in one canonical form, whatever way they were given."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import InvalidRequest


class Feature(Enum):
    """Something in life data beyond exact failure times, in the words that a refusal uses.

    Each method lists the features that it supports, so a new feature is refused until a method takes it up.
    """

    RIGHT_CENSORING = "suspensions"
    LEFT_CENSORING = "left-censored units"
    INTERVAL_CENSORING = "interval-censored units"


EXACT_FAILURES = frozenset({Feature.RIGHT_CENSORING})
ANY_CENSORING = EXACT_FAILURES | {Feature.LEFT_CENSORING, Feature.INTERVAL_CENSORING}


class Times(NamedTuple):
    """Distinct times in increasing order, each with the number of units there."""

    times: Array
    counts: Array


class Intervals(NamedTuple):
    """Distinct intervals, 0 < lower < upper < infinity, each with the number of units that failed inside it."""

    lower: Array
    upper: Array
    counts: Array


@dataclass(frozen=True)
class LifeData:
    """Ties are merged, and counts are weights that are never expanded."""

    failures: Times
    right_censored: Times
    left_censored: Times
    intervals: Intervals

    @classmethod
    def from_bounds(cls, lower: Array, upper: Array, counts: Array) -> "LifeData":
        """Each unit failed within [lower, upper]: equal bounds are exact, 0 and infinity are open ends.

        The caller has checked that 0 ≤ lower ≤ upper and upper > 0. Rows that say nothing (no units, or survival to
        time 0) are left out.
        """
        counted, opens, endless = counts > 0, lower == 0, np.isinf(upper)
        exact = counted & (lower == upper)
        right, left = counted & endless & ~opens, counted & opens & ~endless
        between = counted & ~(exact | opens | endless)
        # Complex numbers sort by real part, then imaginary: far quicker than `unique` over rows.
        pairs, index = np.unique(lower[between] + 1j * upper[between], return_inverse=True)
        return cls(
            _merged(lower[exact], counts[exact]),
            _merged(lower[right], counts[right]),
            _merged(upper[left], counts[left]),
            Intervals(pairs.real.copy(), pairs.imag.copy(), np.bincount(index, counts[between]).astype(float)),
        )

    @classmethod
    def from_times(cls, failures: Sequence[float] | Array, suspensions: Sequence[float] | Array = ()) -> "LifeData":
        lower = np.concatenate([failures, suspensions]).astype(float)
        upper = np.concatenate([failures, np.full(len(suspensions), np.inf)])
        return cls.from_bounds(lower, upper, np.ones(lower.size))

    def bounds(self) -> tuple[Array, Array, Array]:
        """Lower bounds, upper bounds and counts, as `from_bounds` takes them."""
        exact, right, left, between = self.failures, self.right_censored, self.left_censored, self.intervals
        return (
            np.concatenate([exact.times, right.times, np.zeros(left.times.size), between.lower]),
            np.concatenate([exact.times, np.full(right.times.size, np.inf), left.times, between.upper]),
            np.concatenate([exact.counts, right.counts, left.counts, between.counts]),
        )

    @property
    def failed_units(self) -> float:
        """Units known to have failed, whether or not the time is exact."""
        return float(self.failures.counts.sum() + self.left_censored.counts.sum() + self.intervals.counts.sum())

    @property
    def units(self) -> float:
        return self.failed_units + float(self.right_censored.counts.sum())

    @property
    def distinct_times(self) -> int:
        """How many times one evaluation of the likelihood reads."""
        single = (self.failures, self.right_censored, self.left_censored)
        return sum(each.times.size for each in single) + 2 * self.intervals.counts.size

    @property
    def features(self) -> frozenset[Feature]:
        rows = {
            Feature.RIGHT_CENSORING: self.right_censored.counts,
            Feature.LEFT_CENSORING: self.left_censored.counts,
            Feature.INTERVAL_CENSORING: self.intervals.counts,
        }
        return frozenset(feature for feature, counts in rows.items() if counts.size)

    def require_only(self, supported: Set[Feature], method: str, pointer: str, advice: str = "") -> None:
        """Refuse, by name, each feature that the method does not list as supported."""
        if others := [feature.value for feature in Feature if feature in self.features - supported]:
            message = f"{method} cannot use {' or '.join(others)}, which these data have. {advice}"
            raise InvalidRequest(message.strip(), pointer)

    @property
    def has_exact_failures_only(self) -> bool:
        """Whether the data hold exact failures and suspensions, and have no other feature."""
        return self.features <= EXACT_FAILURES

    @property
    def is_complete(self) -> bool:
        return not self.features


def _merged(times: Array, counts: Array) -> Times:
    if (counts == 1).all():
        distinct, repeats = np.unique(times, return_counts=True)
        return Times(distinct, repeats.astype(float))
    distinct, index = np.unique(times, return_inverse=True)
    return Times(distinct, np.bincount(index, counts).astype(float))
