"""Sums of squares between a law and plotting positions, as criteria for a search."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.distributions.law import Law
from lotproof.distributions.tails import Tails, from_smaller
from lotproof.fitting.checks.ranks import Ranks
from lotproof.fitting.likelihood import BLOCK

_BINS = 200


@dataclass(frozen=True)
class Distance(ABC):
    """Minus half a weighted sum of squares, scaled so that its curvature is of the order of `curvature_scale`."""

    # ln(time / unit) of the failures, rising along each sample's row.
    log_times: Array
    # One for each column, shared by the samples.
    positions: Tails
    # Of the shape of `log_times`. A row may end in zeros.
    weights: Array
    curvature_scale: Array

    @abstractmethod
    def _residuals(self, law: Law, log_scale: Array, rows: Integers | slice, columns: slice) -> Array: ...

    @abstractmethod
    def _sensitivities(self) -> Array:
        """How much each residual changes when the law moves by its own spread."""

    @abstractmethod
    def windows(self) -> list[Integers]:
        """Pairs of columns, one pair a sample, such that a law through both points may be near another minimum."""

    @cached_property
    def _last(self) -> Integers:
        """The column of each sample's latest failure."""
        return np.asarray(np.maximum(np.count_nonzero(self.weights, axis=1) - 1, 0))

    @cached_property
    def _scaled_weights(self) -> Array:
        curvature = np.sum(self.weights * self._sensitivities() ** 2, axis=1)
        return np.asarray(self.weights * (self.curvature_scale / curvature / 2)[:, None])

    def __call__(self, law: Law, log_scale: Array, rows: Integers) -> Array:
        total = np.zeros(log_scale.shape[:2])
        length, chosen = max(BLOCK // total.size, 1000), slice(None) if len(self.log_times) == 1 else rows
        for first in range(0, self.log_times.shape[1], length):
            columns = slice(first, first + length)
            weights = self._scaled_weights[chosen, None, columns]
            residuals = np.where(weights == 0, 0.0, self._residuals(law, log_scale, chosen, columns))
            total -= np.vecdot(residuals * residuals, weights)
        return total

    def condensed(self) -> Self:
        """Nearly the same criterion on a few hundred points. Bins narrow to single failures in the tails."""
        size = self.log_times.shape[1]
        edges = size * special.expit(np.linspace(-1, 1, _BINS) * np.log(size))
        starts = np.unique(np.append(edges.astype(np.int64), [0, size - 1]))
        weights = np.add.reduceat(self.weights, starts, axis=1)
        log_times, log_cdf, log_sf = (
            np.add.reduceat(self.weights * values, starts, axis=1) / weights
            for values in (self.log_times, *self.positions)
        )
        return replace(self, log_times=log_times, positions=from_smaller(log_cdf[0], log_sf[0]), weights=weights)


class ProbabilityDistance(Distance):
    """Σ weight · (F(time) − position)²."""

    @cached_property
    def _probabilities(self) -> Array:
        return np.asarray(np.exp(self.positions.log_cdf))

    def _residuals(self, law: Law, log_scale: Array, rows: Integers | slice, columns: slice) -> Array:
        log_z = self.log_times[rows, None, columns] - log_scale
        cdf = np.where(log_z >= law.log_end(), 1.0, np.exp(law.point(log_z).log_cdf))
        # A cumulative hazard that overflows inside the chain leaves NaN in the steps after it.
        return np.asarray(np.where(np.isnan(cdf), np.heaviside(log_z, 0.0), cdf) - self._probabilities[columns])

    def _sensitivities(self) -> Array:
        return np.asarray(np.exp(self.positions.log_sf) * self.positions.log_sf)

    def windows(self) -> list[Integers]:
        # A residual is bounded, so it can pay to give up on the earliest or the latest failures altogether.
        reached = self._probabilities[self._last, None]
        shares = ((0.1, 0.4), (0.6, 0.9), (0.3, 0.7), (0.0, 1.0))
        ends = [self._probabilities.searchsorted(reached * np.array(pair)) for pair in shares]
        return [np.column_stack([np.minimum(first, last - 1).clip(0), last]) for first, last in map(np.transpose, ends)]


class TimeDistance(Distance):
    """Σ weight · (Q(position) − time)², in units of the latest failure."""

    @cached_property
    def _latest(self) -> Array:
        return np.take_along_axis(self.log_times, self._last[:, None], axis=1)

    @cached_property
    def _shortfalls(self) -> Array:
        return np.asarray(np.expm1(np.minimum(self.log_times - self._latest, 0.0)))

    def _residuals(self, law: Law, log_scale: Array, rows: Integers | slice, columns: slice) -> Array:
        log_z = law.log_quantile(Tails(*(tail[columns] for tail in self.positions)))
        return np.asarray(
            np.expm1(log_z + (log_scale - self._latest[rows, None])) - self._shortfalls[rows, None, columns]
        )

    def _sensitivities(self) -> Array:
        # The spread of the log times, near 1 when they differ by orders of magnitude; 1 when they are all tied.
        spread = np.sum(self.weights * -self._shortfalls, axis=1) / self.weights.sum(axis=1)
        return np.asarray((1 + self._shortfalls) * np.where(spread > 0, spread, 1.0)[:, None])

    def windows(self) -> list[Integers]:
        # When the times span orders of magnitude, the last two outweigh all the others.
        return [np.column_stack([np.maximum(self._last - 1, 0), self._last])]


def weigh_by_variance(ranks: Ranks) -> tuple[Tails, Array]:
    """For each time: the sum of its failures' weights 1 / (p (1 − p)), and the mean of their positions so weighted.

    A sum of squares about one value of F differs from the square about that mean only by a constant.
    """
    over_cdf = _harmonic_sum(ranks.below / ranks.step + 1, ranks.counts) / ranks.step
    over_sf = _harmonic_sum(ranks.above / ranks.step, ranks.counts) / ranks.step
    weights = over_cdf + over_sf
    with np.errstate(divide="ignore"):
        return from_smaller(np.log(over_sf / weights), np.log(over_cdf / weights)), weights


def _harmonic_sum(first: Array, count: Array) -> Array:
    """1/first + 1/(first + 1) + …, to `count` terms. Far out, a difference of digammas would cancel."""
    start, end = first - 0.5, first - 0.5 + count
    far = np.log1p(count / start) - count * (start + end) / (24 * (start * end) ** 2)
    return np.where(first > 500, far, special.digamma(first + count) - special.digamma(first))
