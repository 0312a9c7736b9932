"""One log-likelihood for every kind of censoring."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.law import Law
from lotproof.distributions.tails import log1mexp
from lotproof.fitting.data.batch import Samples

# What a search maximises. The law's parameters and ln(scale / unit) have the shape (rows, trials, 1), the indices say
# which sample each row belongs to, and the result has the shape (rows, trials). Near a maximum its curvature should be
# of the order of `Samples.information`, as a log-likelihood's is.
Criterion: TypeAlias = Callable[[Law, Array, Integers], Array]

# Elements in one array operation: few enough that intermediate results stay in the cache, and in memory already mapped.
BLOCK = 8_000
# Across an interval this narrow on the logit scale, the density is more accurate than a difference of probabilities.
_NARROW = 1e-5


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of the logarithms of the times, which is the same in every unit. NaN where it is undefined."""

    samples: Samples

    def __call__(self, law: Law, log_scale: Array, rows: Integers) -> Array:
        samples = self.samples
        total = np.zeros(log_scale.shape[:2])
        columns = max(BLOCK // total.size, 1000)
        for terms, arrays in (
            (_exact_or_surviving, (samples.log_times, samples.failed, samples.at_risk)),
            (_failed_by, (samples.log_left, samples.left_counts)),
            (_failed_between, (samples.log_lower, samples.log_upper, samples.interval_counts)),
        ):
            for first in range(0, arrays[0].shape[1], columns):
                block = (slice(None) if len(samples) == 1 else rows, None, slice(first, first + columns))
                total += terms(law, log_scale, *(array[block] for array in arrays))
        return total

    @property
    def offset(self) -> Array:
        """What to add for the log-likelihood of the times themselves, in the caller's unit."""
        samples = self.samples
        return np.asarray(-np.vecdot(samples.log_times, samples.failed) - samples.log_unit * samples.failed.sum(axis=1))


def unit_terms(law: Law, log_scale: Array, samples: Samples) -> Array:
    """Each unit's own log-likelihood, along the last axis: at `log_times`, then left-censored, then in intervals."""
    log_cdf, log_sf, log_slope = law.point(samples.log_times[:, None] - log_scale)
    return np.dstack(
        [
            log_sf + np.where(samples.failed[:, None] > 0, log_slope + log_cdf, 0.0),
            _log_failed_by(law, samples.log_left[:, None] - log_scale),
            _log_failed_between(law, log_scale, samples.log_lower[:, None], samples.log_upper[:, None]),
        ]
    )


def _weighted_sum(terms: Array, counts: Array) -> Array:
    total: Array = np.vecdot(terms, counts)
    # An impossible event that no unit met costs nothing.
    return np.vecdot(np.where(counts != 0, terms, 0.0), counts) if np.isnan(total).any() else total


def _exact_or_surviving(law: Law, log_scale: Array, *columns: Array) -> Array:
    log_times, failed, at_risk = columns
    log_cdf, log_sf, log_slope = law.point(log_times - log_scale)
    return _weighted_sum(log_sf, at_risk) + _weighted_sum(log_slope + log_cdf, failed)


def _failed_by(law: Law, log_scale: Array, *columns: Array) -> Array:
    log_times, counts = columns
    return _weighted_sum(_log_failed_by(law, log_times - log_scale), counts)


def _failed_between(law: Law, log_scale: Array, *columns: Array) -> Array:
    log_lower, log_upper, counts = columns
    return _weighted_sum(_log_failed_between(law, log_scale, log_lower, log_upper), counts)


def _log_failed_by(law: Law, log_z: Array) -> Array:
    return np.where(log_z >= law.log_end(), 0.0, law.point(log_z).log_cdf)


def _log_failed_between(law: Law, log_scale: Array, log_lower: Array, log_upper: Array) -> Array:
    start, end = law.point(log_lower - log_scale), law.point(log_upper - log_scale)
    # F(b) − F(a) = F(b) S(a) (1 − exp(logit F(a) − logit F(b))), which loses no digits in either tail.
    width = end.tails.logit - start.tails.logit
    narrow_width = (log_upper - log_lower) * np.exp((start.log_slope + end.log_slope) / 2)
    terms = end.log_cdf + start.log_sf + log1mexp(-np.where(width < _NARROW, narrow_width, width))
    terms = np.where(start.log_cdf == -np.inf, end.log_cdf, terms)
    past_end = (log_upper - log_scale >= law.log_end()) | ~(end.log_sf > -np.inf)
    return np.where(past_end, start.log_sf, terms)
