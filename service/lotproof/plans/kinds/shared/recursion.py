"""The exact outcomes of a plan with stages, by carrying the chance of each undecided count from one to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.plans.counts import Counts, Hypergeometric, Poisson, Whole
from lotproof.plans.plan import WORK_PER_POINT
from lotproof.plans.results import Stage
from lotproof.plans.risks import Fraction, Outcomes

# Fractions are taken in batches whose transition matrices have about this many cells.
_BATCH_CELLS = 100_000
_REMEMBERED_TABLES = 64


class Move(NamedTuple):
    """A stage as the recursion sees it: undecided lots have `low` failures or more, in `before` possible counts."""

    drawn: int
    size: int
    low: int
    before: int
    after: int
    accepted: int
    # A stage that ends in a verdict for every lot needs only the two tails, however many counts it accepts.
    closing: bool

    @property
    def columns(self) -> int:
        return 1 if self.closing else self.after


@dataclass(frozen=True)
class Recursion:
    stages: Sequence[Stage]
    counts: Counts
    # Whether testing stops at the very unit that reaches the rejection number.
    curtailed: bool

    def outcomes(self, fraction: Fraction) -> Outcomes:
        failing, surviving = np.atleast_1d(fraction.failing), np.atleast_1d(fraction.surviving)
        batch = max(1, _BATCH_CELLS // max(move.before * move.columns for move in self.moves))
        parts = [
            self._recurse(Fraction(failing[start : start + batch], surviving[start : start + batch]))
            for start in range(0, max(len(failing), 1), batch)
        ]
        columns = np.concatenate(parts, axis=1)
        columns[:2] = np.minimum(columns[:2], 1.0)
        return Outcomes(*(columns if np.ndim(fraction.failing) else columns[:, 0].tolist()))

    def work(self, passes: int, points: int, per_tail: int) -> int:
        moves = self.moves
        shapes = {(move.size, move.before, move.columns) for move in moves}
        # A table of transitions is reused only while it stays among the most recent.
        tables = shapes if len(shapes) <= _REMEMBERED_TABLES else [(0, move.before, move.columns) for move in moves]
        per_pass = 6_000 * len(moves) + 60_000 * len(tables)
        per_point = sum(100 + move.before * (move.columns + 2 * per_tail) for move in moves)
        per_point += sum(100 * width + before * (3_000 * (width == 1) + 20 * width) for _, before, width in tables)
        # A table that fills memory is refused however few times it is needed.
        memory = (sum(before * columns for _, before, columns in shapes) // 100) ** 2
        return passes * per_pass + points * (WORK_PER_POINT + per_point) + memory

    @cached_property
    def moves(self) -> list[Move]:
        moves, drawn, low, before = [], 0, 0, 1
        for size, acceptance_number, rejection_number in self.stages:
            after, accepted = rejection_number - low, max(acceptance_number + 1 - low, 0)
            moves.append(Move(drawn, size, low, before, after, accepted, accepted == after and not self.curtailed))
            drawn, low, before = drawn + size, low + accepted, after - accepted
            if before <= 0:
                break
        return moves

    def _recurse(self, fraction: Fraction) -> Array:
        """The rows of `Outcomes`."""
        independent = lru_cache(_REMEMBERED_TABLES)(lambda *shape: self._transitions(fraction, *shape))
        undecided = np.ones((np.size(fraction.failing), 1, 1))
        acceptance, weighted, totals = np.zeros(len(undecided)), np.zeros(len(undecided)), np.zeros((len(undecided), 2))
        for move in self.moves:
            if move.closing:
                reached = undecided @ _closing_transitions(self.counts, fraction, move)
            elif isinstance(self.counts, Hypergeometric):
                reached = undecided @ _depleting_transitions(self.counts, fraction, move)
            else:
                reached = undecided @ independent(move.size, move.before, move.after)
            totals += reached[:, 0, -2:]
            if move.accepted:
                accepted = reached[:, 0, : min(move.accepted, move.columns)].sum(axis=1)
                acceptance += accepted
                weighted += accepted * (move.drawn + move.size)
            undecided = reached[:, :, move.accepted : -2]
        return np.array([acceptance, totals[:, 0], totals[:, 1], weighted])

    def _transitions(self, fraction: Fraction, size: int, before: int, after: int) -> Array:
        """For each fraction and count before: the chance of each count after, of rejection, and the units tested."""
        exactly, more = self.counts.table(after - 1, size, fraction)
        steps = np.arange(after) - np.arange(before)[:, None]
        matrix = np.empty((len(exactly), before, after + 2))
        matrix[..., :-2] = exactly[:, np.maximum(steps, 0)] * (steps >= 0)
        matrix[..., -2] = more[:, steps[:, -1]]
        matrix[..., -1] = size
        if self.curtailed:
            # Wald's identity: the failures seen before stopping average the fraction times the units tested.
            failing = np.asarray(fraction.failing)[:, None]
            np.divide(np.cumsum(more, axis=1)[:, steps[:, -1]], failing, out=matrix[..., -1], where=failing > 1e-100)
        return matrix


def depleted(lot: Hypergeometric, fraction: Fraction, drawn: int, found: Whole) -> tuple[Hypergeometric, Fraction]:
    """What is left of the lot. A history that cannot occur gets the nearest lot that can, and has no weight."""
    rest = Hypergeometric(lot.lot_size - drawn)
    return rest, rest.holding(np.clip(lot.defectives(fraction) - found, 0, rest.lot_size))


def _closing_transitions(counts: Counts, fraction: Fraction, move: Move) -> Array:
    matrix = np.full((np.size(fraction.failing), move.before, 3), float(move.size))
    room = move.after - 1 - np.arange(move.before)
    if isinstance(counts, Hypergeometric):
        for row, c in enumerate(room.tolist()):
            rest, left = depleted(counts, fraction, move.drawn, move.low + row)
            matrix[:, row, 0], matrix[:, row, 1] = rest.at_most(c, move.size, left), rest.more_than(c, move.size, left)
        return matrix
    # Only a Poisson count can exceed its sample.
    tight = (room < move.size) | isinstance(counts, Poisson)
    column = Fraction(*(np.asarray(tail)[:, None] for tail in fraction))
    matrix[..., :2] = 1.0, 0.0
    matrix[:, tight, 0] = counts.at_most(room[tight], move.size, column)
    matrix[:, tight, 1] = counts.more_than(room[tight], move.size, column)
    return matrix


def _depleting_transitions(lot: Hypergeometric, fraction: Fraction, move: Move) -> Array:
    matrix = np.zeros((np.size(fraction.failing), move.before, move.after + 2))
    for row in range(move.before):
        rest, left = depleted(lot, fraction, move.drawn, move.low + row)
        exactly, more = rest.table(move.after - 1 - row, move.size, left)
        matrix[:, row, row:-2], matrix[:, row, -2] = exactly, more[:, -1]
    matrix[..., -1] = move.size
    return matrix
