"""What is observed, in time order: measurements, singly or in subgroups, and counts in samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers


@dataclass(frozen=True)
class Measurements:
    values: Array
    # Of each subgroup. None for single values.
    subgroup_sizes: Integers | None = None

    @classmethod
    def single(cls, values: Sequence[float] | Array) -> "Measurements":
        return cls(np.asarray(values, dtype=float))

    @classmethod
    def grouped(cls, subgroups: Sequence[Sequence[float]]) -> "Measurements":
        sizes = np.fromiter(map(len, subgroups), np.int64, len(subgroups))
        return cls(np.fromiter(chain.from_iterable(subgroups), float), sizes)

    @property
    def is_grouped(self) -> bool:
        return self.subgroup_sizes is not None

    @property
    def pointer(self) -> str:
        return "/subgroups" if self.is_grouped else "/measurements"

    def pointer_at(self, index: int) -> str:
        if not self.is_grouped:
            return f"/measurements/{index}"
        subgroup = int(self._starts.searchsorted(index, "right")) - 1
        return f"/subgroups/{subgroup}/measurements/{index - self._starts[subgroup]}"

    @cached_property
    def sizes(self) -> Integers:
        """Of each subgroup; a single value is one by itself."""
        return np.ones(self.values.size, np.int64) if self.subgroup_sizes is None else self.subgroup_sizes

    @cached_property
    def means(self) -> Array:
        if not self.is_grouped:
            return self.values
        return self._least + self.totals(self._offsets) / self.sizes

    @cached_property
    def ranges(self) -> Array:
        return np.asarray(np.maximum.reduceat(self._offsets, self._starts))

    @cached_property
    def deviations(self) -> Array:
        """Each subgroup's standard deviation, with n − 1 in the denominator; 0 for a subgroup of one."""
        # In units of the range, so that no square underflows.
        scaled = self._offsets / np.where(self.ranges > 0, self.ranges, 1.0).repeat(self.sizes)
        residuals = scaled - (self.totals(scaled) / self.sizes).repeat(self.sizes)
        return np.asarray(self.ranges * np.sqrt(self.totals(residuals**2) / np.maximum(self.sizes - 1, 1)))

    def totals(self, values: Array) -> Array:
        """Each subgroup's sum of figures that go with its values."""
        return np.asarray(np.add.reduceat(values, self._starts))

    @cached_property
    def _starts(self) -> Integers:
        return np.asarray(self.sizes.cumsum() - self.sizes)

    @cached_property
    def _least(self) -> Array:
        return np.asarray(np.minimum.reduceat(self.values, self._starts))

    @cached_property
    def _offsets(self) -> Array:
        """From each subgroup's least value, which keeps the digits of a small spread far from 0."""
        return self.values - self._least.repeat(self.sizes)


class CountedSamples(NamedTuple):
    """Defectives or defects, each with the size of its sample: NaN where none was given."""

    counts: Array
    sizes: Array
