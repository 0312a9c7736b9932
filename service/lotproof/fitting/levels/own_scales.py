"""The likelihood of levels that each have a scale of their own, with most of those scales maximised out.

Given the shape, each level's scale is a problem in one variable. Solving those inside the likelihood leaves the search
the coordinates of a single sample, however many levels there are.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.distributions.law import Law
from lotproof.distributions.support import Defective
from lotproof.distributions.tails import Tails, from_log_cumulative_hazard
from lotproof.fitting.data.terms import Block, Term
from lotproof.fitting.likelihood import Likelihood
from lotproof.fitting.models.coordinates import Anchor
from lotproof.fitting.work import QUANTILE_CALLS, QUANTILES, spend
from lotproof.roots import in_bracket

# In units of the law's spread: the step of the differences, the longest step of Newton's method, and its tolerance.
_STEP, _LONGEST, _TOLERANCE = 3e-3, 2.0, 1e-7
_STENCIL = _STEP * np.array([-1.0, 0.0, 1.0])[:, None, None, None]
_MOST_STEPS = 25
_COLUMNS = 1000


class ScaleMaxima(NamedTuple):
    """Each level's best scale. The arrays have the shape (rows, trials, levels)."""

    log_scale: Array
    value: Array
    # Minus the second derivative by ln(scale).
    curvature: Array
    # Half the distance between two of the law's log quantiles, the same for every level.
    spread: Array


@dataclass(frozen=True)
class OwnScalesLikelihood(Likelihood):
    """The `kept` levels have the scales that they are given, and every other level its best one.

    Each estimated scale makes its level's lives look closer together than they are, and over many small levels that
    bias outweighs the standard error. For the `corrected` levels it is removed by the adjusted profile likelihood of
    Cox and Reid (1987), in the share that `correction_shares` gives.
    """

    anchor: Anchor
    kept: Mask
    corrected: Mask
    shares: Array
    passes: ClassVar[int] = 15

    def __call__(self, law: Law, log_scale: Array, rows: Integers) -> Array:
        best = self.maxima(law, log_scale)
        total = np.where(self.kept, self._by_level(law, log_scale), best.value).sum(axis=-1)
        return np.asarray(total + self.correction(best) if self.corrected.any() else total)

    def correction(self, best: ScaleMaxima) -> Array:
        """Cox and Reid's adjustment, summed over the `corrected` levels."""
        each = (self.shares - 1) * np.log(best.spread) - np.log(best.curvature) / 2
        return np.asarray(each[..., self.corrected].sum(axis=-1))

    def level_log_scales(self, law: Law, log_scale: Array) -> Array:
        return np.where(self.kept, log_scale, self.maxima(law, log_scale).log_scale)

    def maxima(self, law: Law, log_scale: Array) -> ScaleMaxima:
        """By Newton's method, which bisects when a step leaves the bracket. `log_scale` gives only the shape."""
        quantiles = _failing_quantiles(law, self.anchor.tails)
        spend(law, QUANTILES * quantiles[..., 0].size, QUANTILE_CALLS)
        spread = (quantiles[..., 1:] - quantiles[..., :1]) / 2
        start = self.anchor.centre - quantiles[..., :1] - spread
        position = np.zeros((*log_scale.shape[:2], self.kept.size))
        low, high = position - np.inf, position + np.inf
        for _ in range(_MOST_STEPS):
            before, value, after = self._by_level(law, start + spread * (position + _STENCIL))
            slope, bend = (after - before) / (2 * _STEP), (2 * value - before - after) / _STEP**2
            # Data are impossible only past the end of a bounded support, which a larger scale moves out.
            step = np.where(np.isfinite(bend), slope / np.maximum(bend, np.abs(slope) / _LONGEST + 1e-300), _LONGEST)
            moving = (np.abs(step) > _TOLERANCE) & ~(np.abs(slope) < 1e-10) & np.isfinite(start)
            if not moving.any():
                break
            low, high = np.where(step > 0, position, low), np.where(step < 0, position, high)
            position = np.where(moving, in_bracket(position + step, low, high), position)
        return ScaleMaxima(start + spread * position, value, bend / spread**2, spread)

    def _by_level(self, law: Law, log_scale: Array) -> Array:
        """Each level's log-likelihood, along the last axis."""
        totals = np.zeros((*log_scale.shape[:-1], self.kept.size))
        spend(law, totals[..., 0].size * self.samples.width, len(self._blocks))
        for term, block, firsts in self._blocks:
            values = term.unit_values(law, term.column_scales(log_scale, block), block) * term.counts[block]
            totals[..., term.levels[block[2]][firsts]] += np.add.reduceat(values, firsts, axis=-1)
        return totals

    @cached_property
    def _blocks(self) -> list[tuple[Term, Block, Integers]]:
        """Runs of columns, each with the places in it at which a level begins."""

        def blocks(term: Term) -> Iterator[tuple[Term, Block, Integers]]:
            for first in range(0, term.levels.size, _COLUMNS):
                columns = slice(first, first + _COLUMNS)
                yield term, (slice(None), None, columns), np.flatnonzero(np.diff(term.levels[columns], prepend=-1))

        return [block for term in self.samples.terms for block in blocks(term)]


def _failing_quantiles(law: Law, tails: Tails) -> Array:
    """Where only some units can fail, they bear all of the cumulative hazard."""
    if isinstance(law, Defective):
        return law.base.log_quantile(from_log_cumulative_hazard(tails.log_cumulative_hazard - np.log(law.fraction)))
    return law.log_quantile(tails)
