"""What a search finds, for each of many samples."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.distributions.distribution import Distribution
from lotproof.fitting.models.composed import Model


class Optimum(IntEnum):
    """The kinds of point at which a search ends, from best to worst.

    NumPy converts a member ten times as slowly as its `value`, which a fit of under a millisecond notices.
    """

    REGULAR = 0
    # At a value that the parameter may take, such as muth_a = 1.
    CLOSED_LIMIT = 1
    FLAT = 2
    # On the way to 0 or infinity.
    OPEN_LIMIT = 3
    # Where the limit of work stopped the search.
    UNFINISHED = 4
    # A spike or wall that rests on one or two observations.
    SPIKE = 5
    NONE = 6


@dataclass(frozen=True)
class Estimates:
    """One entry a sample; NaN where the optimum is NONE."""

    # The model searched: the one asked for, with any parameter that merely repeats others held fixed.
    model: Model
    # All of the composition's, in the caller's unit of time.
    parameters: dict[str, Array]
    optimum: Integers
    # The value of the criterion that was maximised.
    score: Array
    log_likelihood: Array
    # The inverse of the criterion's curvature, for `model.free` in unconstrained form (ln scale, logit muth_a and
    # so on). NaN unless the optimum is regular or a closed limit; 0 for a parameter that lies at its closed limit.
    covariance: Array

    @property
    def distribution(self) -> Distribution:
        """With parameters of the shape (samples, 1)."""
        return Distribution(self.model.composition, {name: row[:, None] for name, row in self.parameters.items()})

    def of_sample(self, row: int) -> "Estimates":
        rows = slice(row, row + 1)
        parameters = {name: values[rows] for name, values in self.parameters.items()}
        return Estimates(
            self.model,
            parameters,
            self.optimum[rows],
            self.score[rows],
            self.log_likelihood[rows],
            self.covariance[rows],
        )

    @property
    def has_curvature(self) -> Mask:
        return np.asarray(self.optimum <= Optimum.CLOSED_LIMIT.value)
