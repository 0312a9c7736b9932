"""Observations: what a file says of its units, row by row."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask


class Censoring(IntEnum):
    """The kind of an observation. The first three are a cell's `Mark`."""

    FAILED = 0
    RIGHT = 1
    LEFT = 2
    INTERVAL = 3


class Observations(NamedTuple):
    """Units that failed within [lower, upper], as `LifeData.from_bounds` takes them, and the rows they came from."""

    lower: Array
    upper: Array
    counts: Array
    rows: Integers
    entries: Array
    """The age from which each was watched."""
    modes: Integers
    """Each failure's mode, as an index into a list of names; -1 if it has none."""

    @classmethod
    def of(cls, lower: Array, upper: Array, counts: Array, rows: Integers) -> "Observations":
        """Units that were watched from new, without modes."""
        return cls(lower, upper, counts, rows, np.zeros(rows.size), np.full(rows.size, -1))

    @classmethod
    def joined(cls, parts: Sequence["Observations"]) -> "Observations":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, which: Mask | Integers | slice) -> "Observations":
        return Observations._make(values[which] for values in self)

    @property
    def times(self) -> Array:
        """One time for each, to rank them by: the middle of an interval."""
        return np.where(np.isinf(self.upper), self.lower, (self.lower + self.upper) / 2)

    @property
    def kinds(self) -> Integers:
        conditions = [self.lower == self.upper, np.isinf(self.upper), self.lower == 0]
        return np.select(conditions, [Censoring.FAILED, Censoring.RIGHT, Censoring.LEFT], Censoring.INTERVAL)

    def units_by_kind(self) -> list[int]:
        """The numbers of units, in the order of `Censoring`."""
        return list(map(int, np.bincount(self.kinds, self.counts, len(Censoring))))

    def grouped(self) -> tuple[Array, Array, "Observations"]:
        """The times of single failures, those of single suspensions, and the rest with equal ones merged."""
        single, kinds = (self.counts == 1) & (self.entries == 0) & (self.modes < 0), self.kinds
        failures, suspensions = single & (kinds == Censoring.FAILED), single & (kinds == Censoring.RIGHT)
        rest = self.where(~(failures | suspensions))
        # As complex numbers, pairs sort far quicker than as rows.
        pairs = np.column_stack([rest.lower, rest.upper]).view(complex).ravel()
        if rest.entries.any() or (rest.modes >= 0).any():
            extras = np.unique(rest.entries + 1j * rest.modes, return_inverse=True)[1]
            pairs = np.unique(pairs, return_inverse=True)[1] + 1j * extras
        _, first, group = np.unique(pairs, return_index=True, return_inverse=True)
        order = np.argsort(first)
        merged = rest.where(first[order])._replace(counts=np.bincount(group, rest.counts)[order].astype(float))
        return self.lower[failures], self.lower[suspensions], merged
