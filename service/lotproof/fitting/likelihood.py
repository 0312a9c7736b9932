"""The log-likelihood: the sum of the samples' terms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.law import Law
from lotproof.fitting.data.batch import Samples

# What a search maximises. The law's parameters and ln(scale / unit) have the shape (rows, trials, 1), the indices say
# which sample each row belongs to, and the result has the shape (rows, trials). Near a maximum its curvature should be
# of the order of `Samples.curvature_scale`, as a log-likelihood's is.
Criterion: TypeAlias = Callable[[Law, Array, Integers], Array]

# Elements in one array operation: few enough that intermediate results stay in the cache, and in memory already mapped.
BLOCK = 8_000


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of the logarithms of the times, which is the same in every unit. NaN where it is undefined."""

    samples: Samples

    def __call__(self, law: Law, log_scale: Array, rows: Integers) -> Array:
        total = np.zeros(log_scale.shape[:2])
        length, chosen = max(BLOCK // total.size, 1000), slice(None) if len(self.samples) == 1 else rows
        for term in self.samples.terms:
            for first in range(0, term.counts.shape[1], length):
                total += term.total(law, log_scale, (chosen, None, slice(first, first + length)))
        return total

    def unit_values(self, law: Law, log_scale: Array) -> list[Array]:
        """For each term, the log-likelihood of one unit in each column. Each row is the sample of that number."""
        return [term.unit_values(law, log_scale) for term in self.samples.terms]

    @property
    def offset(self) -> Array:
        """What to add for the log-likelihood of the times themselves, in the caller's unit."""
        exact = self.samples.exact
        return np.asarray(-np.vecdot(exact.log_times, exact.failed) - self.samples.log_unit * exact.failed.sum(axis=1))
