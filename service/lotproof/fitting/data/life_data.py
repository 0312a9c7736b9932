"""Observed lifetimes in one canonical form, whatever way they were given."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotproof.arrays import Array, Integers
from lotproof.errors import InvalidRequest
from lotproof.fitting.data.risk_set import later_in_row, units_from


class Feature(Enum):
    """Something in life data beyond exact failure times, in the words that a refusal uses.

    Each method lists the features that it supports, so a new feature is refused until a method takes it up.
    """

    RIGHT_CENSORING = "suspensions"
    LEFT_CENSORING = "left-censored units"
    INTERVAL_CENSORING = "interval-censored units"
    LATE_ENTRY = "late entry"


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


class LateEntries(NamedTuple):
    """The ages above 0 from which units were watched, each with the number of units."""

    times: Array
    counts: Array
    # The row of `LifeData.bounds` that says what became of them. None in condensed data, which have lost that link.
    outcomes: Integers | None


_NONE = np.empty(0)
_NO_TIMES, _NO_INTERVALS = Times(_NONE, _NONE), Intervals(_NONE, _NONE, _NONE)
_NO_LATE_ENTRIES = LateEntries(_NONE, _NONE, np.empty(0, dtype=np.int64))


@dataclass(frozen=True)
class LifeData:
    """Ties are merged, and counts are weights that are never expanded."""

    failures: Times
    right_censored: Times
    left_censored: Times
    intervals: Intervals
    late_entries: LateEntries = _NO_LATE_ENTRIES

    @classmethod
    def from_bounds(cls, lower: Array, upper: Array, counts: Array, entries: Array | None = None) -> "LifeData":
        """Each unit failed within [lower, upper]: equal bounds are exact, 0 and infinity are open ends.

        The caller has checked that 0 ≤ lower ≤ upper, that entry < upper, and that no survivor's entry is after its
        lower. Rows that say nothing (no units, or survival only to the entry) are left out.
        """
        if entries is not None and entries.any():
            return cls._with_entries(np.maximum(lower, entries), upper, counts, entries)
        counted, endless = counts > 0, upper == np.inf
        exact, right = counted & (lower == upper), counted & endless & (lower > 0)
        timed = _merged(lower[exact], counts[exact]), _merged(lower[right], counts[right])
        if not np.count_nonzero(inexact := counted & ~(exact | endless)):
            return cls(*timed, _NO_TIMES, _NO_INTERVALS)
        left, between = inexact & (lower == 0), inexact & (lower > 0)
        pairs, index = np.unique(_as_pairs(lower[between], upper[between]), return_inverse=True)
        intervals = Intervals(pairs.real.copy(), pairs.imag.copy(), np.bincount(index, counts[between]).astype(float))
        return cls(*timed, _merged(upper[left], counts[left]), intervals)

    @classmethod
    def _with_entries(cls, lower: Array, upper: Array, counts: Array, entries: Array) -> "LifeData":
        counts = np.where(np.isinf(upper) & (lower == entries), 0.0, counts)
        data, late = cls.from_bounds(lower, upper, counts), (entries > 0) & (counts > 0)
        merged, wanted = _as_pairs(*data.bounds()[:2]), _as_pairs(lower[late], upper[late])
        order = merged.argsort()
        outcomes = order[merged[order].searchsorted(wanted)]
        pairs, index = np.unique(_as_pairs(entries[late], outcomes.astype(float)), return_inverse=True)
        total = np.bincount(index, counts[late]).astype(float)
        return replace(data, late_entries=LateEntries(pairs.real.copy(), total, pairs.imag.astype(np.int64)))

    @classmethod
    def from_times(cls, failures: Sequence[float] | Array, suspensions: Sequence[float] | Array = ()) -> "LifeData":
        lower = np.concatenate([failures, suspensions], dtype=float)
        upper = lower.copy()
        upper[len(failures) :] = np.inf
        return cls.from_bounds(lower, upper, np.ones(lower.size))

    def bounds(self) -> tuple[Array, Array, Array]:
        """Lower bounds, upper bounds and counts, as `from_bounds` takes them."""
        exact, right, left, between = self.failures, self.right_censored, self.left_censored, self.intervals
        return (
            np.concatenate([exact.times, right.times, np.zeros(left.times.size), between.lower]),
            np.concatenate([exact.times, np.full(right.times.size, np.inf), left.times, between.upper]),
            np.concatenate([exact.counts, right.counts, left.counts, between.counts]),
        )

    def rows(self) -> tuple[Array, Array, Array, Array]:
        """The `bounds` and the entry of every unit, as `from_bounds` takes them. Not for condensed data."""
        (lower, upper, counts), (ages, late, outcomes) = self.bounds(), self.late_entries
        assert outcomes is not None
        return (
            np.concatenate([lower, lower[outcomes]]),
            np.concatenate([upper, upper[outcomes]]),
            np.concatenate([counts - np.bincount(outcomes, late, counts.size), late]),
            np.concatenate([np.zeros(counts.size), ages]),
        )

    @cached_property
    def entries(self) -> Times:
        """The ages above 0 from which units were watched, whatever became of them."""
        return (
            _merged(self.late_entries.times, self.late_entries.counts) if self.late_entries.counts.size else _NO_TIMES
        )

    @cached_property
    def outliving(self) -> Array:
        """How many units outlive each exact failure time. One suspended at that very time counts as outliving it."""
        times, counts = self.failures
        outliving = later_in_row(counts) + units_from(self.right_censored, times)
        return outliving - units_from(self.entries, times) if self.late_entries.counts.size else outliving

    @property
    def units_by_kind(self) -> list[float]:
        """Exact failures, then right-, left- and interval-censored units."""
        kinds = (self.failures, self.right_censored, self.left_censored, self.intervals)
        return [float(kind.counts.sum()) for kind in kinds]

    @cached_property
    def failed_units(self) -> float:
        """Units known to have failed, whether or not the time is exact."""
        return float(self.failures.counts.sum() + self.left_censored.counts.sum() + self.intervals.counts.sum())

    @cached_property
    def units(self) -> float:
        return self.failed_units + float(self.right_censored.counts.sum())

    @property
    def first_failure(self) -> float:
        """The earliest time by which a unit is known to have failed."""
        ends = (self.failures.times, self.left_censored.times, self.intervals.upper)
        return min(float(times.min(initial=np.inf)) for times in ends)

    @property
    def distinct_times(self) -> int:
        """How many times one evaluation of the likelihood reads."""
        single = (self.failures, self.right_censored, self.left_censored, self.late_entries)
        return sum(each.times.size for each in single) + 2 * self.intervals.counts.size

    @cached_property
    def features(self) -> frozenset[Feature]:
        rows = {
            Feature.RIGHT_CENSORING: self.right_censored.counts,
            Feature.LEFT_CENSORING: self.left_censored.counts,
            Feature.INTERVAL_CENSORING: self.intervals.counts,
            Feature.LATE_ENTRY: self.late_entries.counts,
        }
        return frozenset(feature for feature, counts in rows.items() if counts.size)

    def require_only(self, supported: Set[Feature], method: str, pointer: str, advice: str = "") -> None:
        """Refuse, by name, each feature that the method does not list as supported."""
        if not self.features <= supported:
            others = [feature.value for feature in Feature if feature in self.features - supported]
            message = f"{method} cannot use {' or '.join(others)}, which these data have. {advice}"
            raise InvalidRequest(message.strip(), pointer)

    @property
    def has_exact_failures_only(self) -> bool:
        """Whether the data hold exact failures and suspensions, and have no other feature."""
        return self.features <= EXACT_FAILURES

    @property
    def is_complete(self) -> bool:
        return not self.features


def _as_pairs(first: Array, second: Array) -> NDArray[np.complex128]:
    """Complex numbers sort by real part, then imaginary: far quicker than sorting rows."""
    pairs = first.astype(complex)
    pairs.imag = second
    return pairs


def _merged(times: Array, counts: Array) -> Times:
    if np.count_nonzero(counts != 1):
        order = times.argsort()
        times, counts = times[order], counts[order].astype(float)
    else:
        times, counts = np.sort(times), counts.astype(float)
    if not np.count_nonzero(tied := times[1:] == times[:-1]):
        return Times(times, counts)
    firsts = np.concatenate([[True], ~tied]).nonzero()[0]
    return Times(times[firsts], np.add.reduceat(counts, firsts))
