"""The terms of the log-likelihood, one for each kind of observation.

Times are logarithms, in arrays of the shape (samples, columns). A law's parameters and ln(scale) have the shape
(rows, trials, 1), or for ln(scale) one entry a column. Callers silence numpy's warnings.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.law import Law
from lotproof.distributions.tails import log1mexp

# An index that picks samples and columns, and inserts the axis of trials between them.
Block: TypeAlias = tuple[Integers | slice, None, slice]
WHOLE: Block = (slice(None), None, slice(None))

# Across an interval this narrow on the logit scale, the density is more accurate than a difference of probabilities.
_NARROW = 1e-5


@dataclass(frozen=True)
class Term(ABC):
    """Observations of one kind. Each column holds a time and the units there, which may be none."""

    log_times: Array
    counts: Array
    # The level of each column, in rising order. Empty where the data are not in levels.
    levels: Integers = field(default_factory=lambda: np.empty(0, dtype=np.int64), kw_only=True)

    @staticmethod
    def joined(parts: Mapping[int, "Term"], log_shifts: Array) -> "Term":
        """One term from those of the same kind at several levels, with each level's shift added to its log times."""
        first = next(iter(parts.values()))
        levels = np.repeat(list(parts), [part.counts.size for part in parts.values()])
        columns: dict[str, Any] = {"levels": levels}
        for name in {each.name for each in fields(first)} - {"levels"}:
            arrays = [getattr(part, name) for part in parts.values()]
            joined = None if any(array is None for array in arrays) else np.concatenate(arrays, axis=-1)
            columns[name] = joined + log_shifts[levels] if name.startswith("log_") else joined
        return replace(first, **columns)

    def column_scales(self, log_scale: Array, block: Block = WHOLE) -> Array:
        """ln(scale) for each column, from one for each level or one for all."""
        return log_scale if log_scale.shape[-1] == 1 else log_scale[..., self.levels[block[2]]]

    @abstractmethod
    def unit_values(self, law: Law, log_scale: Array, block: Block = WHOLE) -> Array:
        """The log-likelihood of one unit in each column."""

    def total(self, law: Law, log_scale: Array, block: Block) -> Array:
        return weighted_sum(self.unit_values(law, log_scale, block), self.counts[block])

    def reweighted(self, factors: Array) -> Self:
        return replace(self, counts=self.counts * factors)

    @property
    def failed(self) -> Array:
        """How many of each column's units had failed by its time."""
        return self.counts

    @property
    def log_failure_times(self) -> Array:
        """About when those units failed."""
        return self.log_times

    @property
    def log_survived_to(self) -> Array | None:
        """The times that the units are known to have reached, if any."""
        return None


@dataclass(frozen=True)
class ExactOrSurviving(Term):
    """Units that lived until the time. The `failures` among them failed then, and the others were last seen working."""

    failures: Array

    def unit_values(self, law: Law, log_scale: Array, block: Block = WHOLE) -> Array:
        """For columns that hold failures or survivors, not both."""
        log_cdf, log_sf, log_slope = law.point(self.log_times[block] - log_scale)
        return log_sf + np.where(self.failures[block] > 0, log_slope + log_cdf, 0.0)

    def total(self, law: Law, log_scale: Array, block: Block) -> Array:
        log_cdf, log_sf, log_slope = law.point(self.log_times[block] - log_scale)
        return weighted_sum(log_sf, self.counts[block]) + weighted_sum(log_slope + log_cdf, self.failures[block])

    def reweighted(self, factors: Array) -> Self:
        return replace(self, counts=self.counts * factors, failures=self.failures * factors)

    @property
    def failed(self) -> Array:
        return self.failures

    @property
    def log_survived_to(self) -> Array:
        return self.log_times


class LeftCensored(Term):
    """Units that had failed by the time."""

    def unit_values(self, law: Law, log_scale: Array, block: Block = WHOLE) -> Array:
        log_z = self.log_times[block] - log_scale
        return np.where(log_z >= law.log_end(), 0.0, law.point(log_z).log_cdf)


@dataclass(frozen=True)
class IntervalCensored(Term):
    """Units that failed after `log_lower` and by the time."""

    log_lower: Array

    def unit_values(self, law: Law, log_scale: Array, block: Block = WHOLE) -> Array:
        log_lower, log_upper = self.log_lower[block], self.log_times[block]
        start, end = law.point(log_lower - log_scale), law.point(log_upper - log_scale)
        # F(b) − F(a) = F(b) S(a) (1 − exp(logit F(a) − logit F(b))), which loses no digits in either tail.
        width = end.tails.logit - start.tails.logit
        narrow_width = (log_upper - log_lower) * np.exp((start.log_slope + end.log_slope) / 2)
        values = end.log_cdf + start.log_sf + log1mexp(-np.where(width < _NARROW, narrow_width, width))
        values = np.where(start.log_cdf == -np.inf, end.log_cdf, values)
        past_end = (log_upper - log_scale >= law.log_end()) | ~(end.log_sf > -np.inf)
        return np.where(past_end, start.log_sf, values)

    @property
    def log_failure_times(self) -> Array:
        return (self.log_lower + self.log_times) / 2

    @property
    def log_survived_to(self) -> Array:
        return self.log_lower


@dataclass(frozen=True)
class LateEntry(Term):
    """Units that are in the data only because they lived until the time: the likelihood is conditional on that."""

    # The column, counting through all the other terms, that says what became of them. None if it is not known.
    outcomes: Integers | None

    def unit_values(self, law: Law, log_scale: Array, block: Block = WHOLE) -> Array:
        return -law.point(self.log_times[block] - log_scale).log_sf

    @property
    def failed(self) -> Array:
        return np.zeros(self.counts.shape)


def weighted_sum(values: Array, counts: Array) -> Array:
    total: Array = np.vecdot(values, counts)
    # An impossible event that no unit met costs nothing.
    return np.vecdot(np.where(counts != 0, values, 0.0), counts) if np.isnan(total).any() else total
