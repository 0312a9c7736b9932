"""Life data laid out for arithmetic: one sample a row, so that thousands are fitted in the same array operations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.fitting.data.life_data import LifeData


@dataclass(frozen=True)
class Samples:
    """Times are held as ln(time / unit), where each row's unit is one of its own typical times. Counts may be 0."""

    log_unit: Array
    # Exact failures and survivors.
    log_times: Array
    failed: Array
    survived: Array
    # Units that had failed by a time.
    log_left: Array
    left_counts: Array
    # Units that failed between two times.
    log_lower: Array
    log_upper: Array
    interval_counts: Array

    @classmethod
    def of(cls, data: LifeData) -> "Samples":
        """The data as a single row."""
        exact, right, left, between = data.failures, data.right_censored, data.left_censored, data.intervals
        typical = next(
            (times for times in (exact.times, between.upper, left.times, right.times) if times.size), np.ones(1)
        )
        unit = typical[typical.size // 2]
        return cls(
            np.log([unit]),
            np.log(np.concatenate([exact.times, right.times]) / unit)[None],
            np.concatenate([exact.counts, np.zeros(right.times.size)])[None],
            np.concatenate([np.zeros(exact.times.size), right.counts])[None],
            np.log(left.times / unit)[None],
            left.counts[None],
            np.log(between.lower / unit)[None],
            np.log(between.upper / unit)[None],
            between.counts[None],
        )

    @classmethod
    def from_log_times(cls, log_times: Array, failed: Mask | None = None) -> "Samples":
        """One unit an entry: a failure, or a survivor where `failed` is false."""
        log_unit = log_times.mean(axis=1)
        weights = np.ones(log_times.shape) if failed is None else failed.astype(float)
        none = np.empty((len(log_times), 0))
        return cls(log_unit, log_times - log_unit[:, None], weights, 1 - weights, none, none, none, none, none)

    def __len__(self) -> int:
        return len(self.log_unit)

    @property
    def width(self) -> int:
        """How many times a row holds."""
        return int(self.log_times.shape[1] + self.log_left.shape[1] + 2 * self.log_lower.shape[1])

    @property
    def has_exact_failures_only(self) -> bool:
        return self.width == int(self.log_times.shape[1])

    @cached_property
    def at_risk(self) -> Array:
        """Units that lived until each of `log_times`."""
        return self.failed + self.survived

    @cached_property
    def failed_units(self) -> Array:
        return np.asarray(self.failed.sum(axis=1) + self.left_counts.sum(axis=1) + self.interval_counts.sum(axis=1))

    @cached_property
    def information(self) -> Array:
        """The size of a log-likelihood's curvature. It grows with the failures, and hardly with the survivors.

        A crowd that had failed before it was inspected says as little as a crowd of survivors.
        """
        crowd = self.left_counts.sum(axis=1)
        others = self.failed_units - crowd
        return np.asarray(np.maximum(others + np.minimum(crowd, 10 * (others + self.survived.sum(axis=1))), 1.0))

    @cached_property
    def mean_log_failure(self) -> Array:
        middles = (self.log_lower + self.log_upper) / 2
        total = np.vecdot(self.log_times, self.failed) + np.vecdot(self.log_left, self.left_counts)
        return np.asarray((total + np.vecdot(middles, self.interval_counts)) / np.maximum(self.failed_units, 1.0))

    @cached_property
    def latest_survival(self) -> Array:
        """The latest time that a unit is known to have reached."""
        return np.maximum(_latest(self.log_times, self.at_risk), _latest(self.log_lower, self.interval_counts))

    @cached_property
    def earliest_failure(self) -> Array:
        """The earliest time by which a unit is known to have failed."""
        inexact = np.maximum(_latest(-self.log_left, self.left_counts), _latest(-self.log_upper, self.interval_counts))
        return -np.maximum(_latest(-self.log_times, self.failed), inexact)

    def determine(self, parameters: int) -> Mask:
        """Whether a row can give estimates of this many parameters."""
        if parameters == 0:
            return np.ones(len(self), dtype=bool)
        bounded = np.isfinite(self.earliest_failure) & np.isfinite(self.latest_survival)
        # Otherwise every unit may have had the same life, to the digits that a fitted scale can hold.
        return np.asarray(bounded & ((parameters == 1) | (self.latest_survival > self.earliest_failure + 1e-10)))


def _latest(log_times: Array, counts: Array) -> Array:
    return np.asarray(np.where(counts > 0, log_times, -np.inf).max(axis=1, initial=-np.inf))
