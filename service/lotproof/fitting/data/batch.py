"""Life data laid out for arithmetic: one sample a row, so that thousands are fitted in the same array operations."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.terms import ExactOrSurviving, IntervalCensored, LateEntry, LeftCensored, Term


@dataclass(frozen=True)
class Samples:
    """A batch of samples, as the terms of their likelihoods.

    Times are held as ln(time / unit), where each row's unit is one of its own typical times.
    """

    log_unit: Array
    exact: ExactOrSurviving
    others: tuple[Term, ...] = ()
    # For a single row of levels: ln(each level's own unit / the row's).
    level_log_units: Array | None = None

    @classmethod
    def of(cls, data: LifeData) -> "Samples":
        """The data as a single row, with the columns in the order of `LifeData.bounds`."""
        failures, right, left, between = data.failures, data.right_censored, data.left_censored, data.intervals
        typical = next((t for t in (failures.times, between.upper, left.times, right.times) if t.size), np.ones(1))
        unit = typical[typical.size // 2]

        def logs(times: Array) -> Array:
            return np.asarray(np.log(times / unit)[None])

        exact = ExactOrSurviving(
            logs(np.concatenate([failures.times, right.times])),
            np.concatenate([failures.counts, right.counts])[None],
            np.concatenate([failures.counts, np.zeros(right.times.size)])[None],
        )
        others: list[Term] = []
        if left.counts.size:
            others.append(LeftCensored(logs(left.times), left.counts[None]))
        if between.counts.size:
            others.append(IntervalCensored(logs(between.upper), between.counts[None], logs(between.lower)))
        if (late := data.late_entries).counts.size:
            others.append(LateEntry(logs(late.times), late.counts[None], late.outcomes))
        return cls(np.log([unit]), exact, tuple(others))

    @classmethod
    def from_log_times(cls, log_times: Array, failed: Mask | None = None) -> "Samples":
        """One unit an entry: a failure, or a survivor where `failed` is false."""
        log_unit, counts = log_times.mean(axis=1), np.ones(log_times.shape)
        failures = counts if failed is None else failed.astype(float)
        return cls(log_unit, ExactOrSurviving(log_times - log_unit[:, None], counts, failures))

    def __len__(self) -> int:
        return len(self.log_unit)

    @property
    def terms(self) -> tuple[Term, ...]:
        return (self.exact, *self.others)

    @cached_property
    def width(self) -> int:
        """How many times a row holds."""
        return sum(term.counts.shape[1] * (1 + isinstance(term, IntervalCensored)) for term in self.terms)

    @cached_property
    def failed_units(self) -> Array:
        return np.asarray(reduce(np.add, (term.failed.sum(axis=1) for term in self.terms)))

    @cached_property
    def surviving_units(self) -> Array:
        return np.asarray((self.exact.counts - self.exact.failures).sum(axis=1))

    @cached_property
    def curvature_scale(self) -> Array:
        """The order of a log-likelihood's curvature, which grows with the failures and hardly with the survivors."""
        if not self.others:
            return np.maximum(self.failed_units, 1.0)
        # Many units that had failed before the first inspection say as little as many survivors.
        left_censored = sum(term.counts.sum(axis=1) for term in self.others if isinstance(term, LeftCensored))
        others = self.failed_units - left_censored
        return np.asarray(np.maximum(others + np.minimum(left_censored, 10 * (others + self.surviving_units)), 1.0))

    @cached_property
    def mean_log_failure(self) -> Array:
        total = sum(np.vecdot(term.log_failure_times, term.failed) for term in self.terms)
        return np.asarray(total / np.maximum(self.failed_units, 1.0))

    @cached_property
    def latest_survival(self) -> Array:
        """The latest time that a unit is known to have reached."""
        return _latest((times, term.counts) for term in self.terms if (times := term.log_survived_to) is not None)

    @cached_property
    def earliest_failure(self) -> Array:
        """The earliest time by which a unit is known to have failed."""
        return -_latest((-term.log_times, term.failed) for term in self.terms)

    def unit_scores(self, scores: Array) -> Array:
        """For each column, the mean score of its units, from the score of one unit in each column of every term.

        A unit that entered late is in two columns, and its score is the sum of both. NaN where that link is lost.
        """
        late = self.terms[-1]
        if not isinstance(late, LateEntry):
            return scores
        if late.outcomes is None:
            return scores * np.nan
        of_outcomes, of_entries = np.split(scores, [-late.outcomes.size], axis=-1)
        carried = np.zeros(of_outcomes.shape)
        np.add.at(carried.T, late.outcomes, (of_entries * late.counts[0]).T)
        counts = np.concatenate([term.counts[0] for term in self.terms[:-1]])
        return np.concatenate([of_outcomes + carried / counts, of_entries + of_outcomes[..., late.outcomes]], axis=-1)

    def determine(self, parameters: int) -> Mask:
        """Whether a row can give estimates of this many parameters."""
        if parameters == 0:
            return np.ones(len(self), dtype=bool)
        return np.isfinite(self._outlived) if parameters == 1 else self._has_spread

    @cached_property
    def _outlived(self) -> Array:
        """How far the latest survival is past the earliest failure. Not finite without both."""
        return self.latest_survival - self.earliest_failure

    @cached_property
    def _has_spread(self) -> Mask:
        # Otherwise every unit may have had the same life, to the digits that a fitted scale can hold.
        return self._outlived > 1e-10


def _latest(columns: Iterable[tuple[Array, Array]]) -> Array:
    """The latest time that holds a unit, over pairs of times and counts."""
    each = (np.where(counts > 0, times, -np.inf).max(axis=1, initial=-np.inf) for times, counts in columns)
    return np.asarray(reduce(np.maximum, each))
