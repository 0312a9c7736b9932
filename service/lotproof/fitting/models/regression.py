"""A scale that differs from level to level: its logarithm is linear in coefficients that join the search."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask, Real
from lotproof.distributions.parameters import Parameter
from lotproof.fitting.models.coordinates import FAR, HALF_SPAN, LOG_ACCELERATION, Coordinates, ParameterBatch


class Linear(NamedTuple):
    """A linear function of the coefficients."""

    slopes: Array
    constant: float = 0.0

    def at(self, coefficients: Array) -> Array:
        return np.asarray(coefficients @ self.slopes[:, None] + self.constant)


def coefficient_names(count: int) -> list[str]:
    """Their keys among a fit's parameters."""
    return [f"coefficient_{index}" for index in range(count)]


@dataclass(frozen=True)
class Regression:
    """The levels' units of time already hold the `start` coefficients, and the search moves on from there."""

    start: Array
    # How the coefficients change along each direction of the search, in columns.
    directions: Array
    # How each level's ln(scale) changes along each direction. The columns are of order 1, and nearly uncorrelated.
    design: Array
    # ln(scale) at the use condition, less ln(scale) at the centre of the design.
    log_use: Linear
    # ln(scale at use / scale at the test condition).
    log_acceleration: Linear

    @property
    def names(self) -> list[str]:
        return coefficient_names(self.start.size)

    def around(self, plain: Coordinates) -> "RegressionCoordinates":
        return RegressionCoordinates(plain.model, plain.anchor, plain.samples, plain, self)


@dataclass(frozen=True)
class RegressionCoordinates(Coordinates):
    """The `plain` coordinates of the distribution at the centre of the design, then one for each coefficient.

    The parameters that go in and come out are those at the use condition.
    """

    plain: Coordinates
    regression: Regression

    @cached_property
    def direct(self) -> tuple[Parameter, ...]:
        return self.plain.direct

    @property
    def usual_shape(self) -> Array:
        return self.plain.usual_shape

    @cached_property
    def edges(self) -> Array:
        return np.append(self.plain.edges, np.full(self.regression.start.size, np.inf))

    @cached_property
    def _step(self) -> float:
        """The change of ln(scale) for a unit of a coefficient's coordinate: about the spread of ln(life)."""
        return HALF_SPAN / float(self.anchor.shape[0])

    def decode(self, positions: Array, rows: Integers) -> ParameterBatch:
        regression, size = self.regression, self.plain.edges.size
        centre, moves = self.plain.decode(positions[..., :size], rows), self._step * positions[..., size:]
        coefficients = regression.start + moves @ regression.directions.T
        values = {**centre.values, LOG_ACCELERATION: regression.log_acceleration.at(coefficients)}
        values.update((name, coefficients[..., index, None]) for index, name in enumerate(regression.names))
        log_scale = centre.log_scale + regression.log_use.at(coefficients)
        observed = centre.observed_log_scale + moves @ regression.design.T
        return ParameterBatch(centre.composition, values, log_scale, observed)

    def encode(self, parameters: Mapping[str, Real], rows: Integers) -> Array:
        regression = self.regression
        coefficients = np.reshape([parameters[name] for name in regression.names], -1)
        centre = {**parameters, "scale": parameters["scale"] / np.exp(regression.log_use.at(coefficients))}
        moves = np.linalg.solve(regression.directions, coefficients - regression.start)
        return np.concatenate([self.plain.encode(centre, rows), moves[None, None] / self._step], axis=-1)

    def named(self, parameters: ParameterBatch) -> dict[str, Array]:
        others = {name: np.ravel(parameters.values[name]) for name in (*self.regression.names, LOG_ACCELERATION)}
        return self.plain.named(parameters) | others

    def unconstrained(self, parameters: ParameterBatch) -> Array:
        coefficients = [parameters.values[name] for name in self.regression.names]
        return np.concatenate([self.plain.unconstrained(parameters), *coefficients], axis=-1)

    def is_far(self, positions: Array) -> Mask:
        size = self.plain.edges.size
        return np.asarray(self.plain.is_far(positions[..., :size]) | (np.abs(positions[..., size:]) > FAR).any(axis=-1))
