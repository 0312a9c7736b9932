"""A criterion as a function of the search's coordinates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.incomplete import BETA_LIMITS, GAMMA_LIMITS
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.likelihood import BLOCK, Criterion, Likelihood
from lotproof.fitting.models.coordinates import Coordinates, ParameterBatch
from lotproof.fitting.work import QUANTILE_CALLS, QUANTILES, can_afford, law_work, spend, work_left


@dataclass(frozen=True)
class Objective:
    """The function that a fit maximises. Callers silence numpy's warnings."""

    coordinates: Coordinates
    criterion: Criterion

    @property
    def samples(self) -> Samples:
        return self.coordinates.samples

    @property
    def law_cost(self) -> float:
        """The work of evaluating the law, as a multiple of an elementary one's."""
        parameters = self.coordinates.model.composition.parameters
        return 1 + 1.5 * sum(parameter.limits in (BETA_LIMITS, GAMMA_LIMITS) for parameter in parameters)

    @property
    def passes(self) -> int:
        return self.criterion.passes if isinstance(self.criterion, Likelihood) else 1

    @property
    def step_cost(self) -> float:
        """The work of one step of Newton's method, in evaluations of an elementary law at one time."""
        size = self.coordinates.edges.size
        return (size * size + size + 1) * self.samples.width * self.law_cost * self.passes

    @cached_property
    def position_work(self) -> float:
        """What one position is expected to take from an allowance."""
        origin = self.coordinates.decode(np.zeros((1, 1, self.coordinates.edges.size)), np.zeros(1, dtype=np.int64))
        return law_work(origin.law) * (self.samples.width * self.passes + QUANTILES)

    @property
    def step_work(self) -> float:
        """The same for a step of Newton's method; 0 if no allowance is in force."""
        size = self.coordinates.edges.size
        return (size * size + size + 1) * self.position_work if work_left() < math.inf else 0.0

    def can_afford(self, positions: int) -> bool:
        return work_left() == math.inf or can_afford(positions * self.position_work)

    def __call__(self, positions: Array, rows: Integers) -> Array:
        """The criterion, less a penalty that keeps the parameters within their reach."""
        parameters = self.coordinates.decode(positions, rows)
        if work_left() < math.inf:
            spend(parameters.law, QUANTILES * parameters.log_scale.size, QUANTILE_CALLS)
        penalty = self.coordinates.overreach(positions, parameters) * self.samples.curvature_scale[rows, None]
        values = self.evaluate(self.criterion, parameters, rows) - penalty
        return np.where(values < np.inf, values, -np.inf)

    def evaluate(self, criterion: Criterion, parameters: ParameterBatch, rows: Integers) -> Array:
        """Any criterion at decoded positions."""
        length = max(BLOCK // max(parameters.log_scale.shape[1] * self.samples.width, 1), 1)
        if len(rows) <= length:
            return criterion(parameters.law, parameters.observed_log_scale, rows)
        results = []
        for first in range(0, len(rows), length):
            part = parameters.at(slice(first, first + length))
            results.append(criterion(part.law, part.observed_log_scale, rows[first : first + length]))
        return np.concatenate(results)
