"""The log-likelihood: the sum of the samples' terms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.law import Law
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.work import spend

# What a search maximises. The law's parameters have the shape (rows, trials, 1), and so has ln(scale / unit) unless it
# has one entry a level. The indices say which sample each row belongs to, and the result has the shape (rows, trials).
# Near a maximum its curvature should be of the order of `Samples.curvature_scale`, as a log-likelihood's is.
Criterion: TypeAlias = Callable[[Law, Array, Integers], Array]

# Elements in one array operation: few enough that intermediate results stay in the cache, and in memory already mapped.
BLOCK = 8_000


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of the logarithms of the times, which is the same in every unit. NaN where it is undefined."""

    samples: Samples
    # How many times a call evaluates the law at each observation.
    passes: ClassVar[int] = 1

    def __call__(self, law: Law, log_scale: Array, rows: Integers) -> Array:
        total = np.zeros(log_scale.shape[:2])
        spend(law, total.size * self.samples.width, len(self.samples.terms))
        length, chosen = max(BLOCK // total.size, 1000), slice(None) if len(self.samples) == 1 else rows
        for term in self.samples.terms:
            for first in range(0, term.counts.shape[1], length):
                block = (chosen, None, slice(first, first + length))
                total += term.total(law, term.column_scales(log_scale, block), block)
        return total

    def level_log_scales(self, law: Law, log_scale: Array) -> Array:
        """The ln(scale / unit) at which the levels are evaluated, when the likelihood is called with this one."""
        return log_scale

    def unit_values(self, law: Law, log_scale: Array) -> list[Array]:
        """For each term, the log-likelihood of one unit in each column. Each row is the sample of that number."""
        log_scale = self.level_log_scales(law, log_scale)
        return [term.unit_values(law, term.column_scales(log_scale)) for term in self.samples.terms]

    @property
    def offset(self) -> Array:
        """What to add for the log-likelihood of the times themselves, in the caller's unit."""
        samples, exact = self.samples, self.samples.exact
        levels = 0.0 if samples.level_log_units is None else exact.failed @ samples.level_log_units[exact.levels]
        return np.asarray(
            -np.vecdot(exact.log_times, exact.failed) - samples.log_unit * exact.failed.sum(axis=1) - levels
        )
