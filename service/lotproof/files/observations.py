"""Observations: what a file says of its units, row by row."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.files.text.vocabulary import Censoring


class Observations(NamedTuple):
    """Units that failed within [lower, upper], as `LifeData.from_bounds` takes them, and the rows they came from."""

    lower: Array
    upper: Array
    counts: Array
    rows: Integers

    @classmethod
    def joined(cls, parts: Sequence["Observations"]) -> "Observations":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, which: Mask | Integers | slice) -> "Observations":
        return Observations._make(values[which] for values in self)

    @property
    def kinds(self) -> Integers:
        conditions = [self.lower == self.upper, np.isinf(self.upper), self.lower == 0]
        return np.select(conditions, [Censoring.FAILED, Censoring.RIGHT, Censoring.LEFT], Censoring.INTERVAL)

    def units_by_kind(self) -> list[int]:
        """The numbers of units, in the order of `Censoring`."""
        return list(map(int, np.bincount(self.kinds, self.counts, len(Censoring))))

    def grouped(self) -> tuple[Array, Array, "Observations"]:
        """The times of single failures, those of single suspensions, and the rest with equal ones merged."""
        single, kinds = self.counts == 1, self.kinds
        failures, suspensions = single & (kinds == Censoring.FAILED), single & (kinds == Censoring.RIGHT)
        rest = self.where(~(failures | suspensions))
        # As complex numbers, pairs sort far quicker than as rows.
        pairs = np.column_stack([rest.lower, rest.upper]).view(complex).ravel()
        _, first, group = np.unique(pairs, return_index=True, return_inverse=True)
        order = np.argsort(first)
        merged = rest.where(first[order])._replace(counts=np.bincount(group, rest.counts)[order].astype(float))
        return self.lower[failures], self.lower[suspensions], merged
