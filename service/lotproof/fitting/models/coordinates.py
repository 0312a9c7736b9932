"""The coordinates in which a search moves.

In a model's own parameters the likelihood is a narrow, bent ridge: change a generator's parameter, and the scale and
shape must follow to keep the distribution on the data. Here the scale is replaced by the position of two quantiles, and
a power of time by the distance between them. The ridge is then nearly straight, and the unit of time drops out.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask, Real
from lotproof.distributions.composition import Composition
from lotproof.distributions.law import Law
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.tails import Tails, from_log_cumulative_hazard
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.models.composed import Model

# The two quantiles lie this far either side of the typical failure, in ln H: 17% and 82% for complete data.
HALF_SPAN = 1.1
# The unconstrained form is STRETCH · sinh(position / STRETCH), since some limits are neared only as 1 / ln θ.
_STRETCH = 4.0
_SPREAD_REACH = 12.0
# The share of a parameter's reach at which the search starts to be turned back.
_EDGE = 0.8
# Beyond this unconstrained value (a factor of 1000), a parameter along which the likelihood is flat is at a limit.
FAR = 7.0
_JACOBIAN_STEP = 1e-5
LOG_ACCELERATION = "log_acceleration"


class ParameterBatch(NamedTuple):
    """Many distributions of one composition, with parameters of the shape (rows, trials, 1)."""

    composition: Composition
    # All but the scale, and for a regression its coefficients and `LOG_ACCELERATION`.
    values: Mapping[str, Real]
    # In the caller's unit of time; for a regression, at the use condition.
    log_scale: Array
    # ln(scale / unit) for the observations, as a criterion takes it.
    observed_log_scale: Array

    @property
    def law(self) -> Law:
        # A threshold is a time, and the law holds it in units of the scale.
        with_scale = {**self.values, "scale": np.exp(self.log_scale)} if self.composition.has_threshold else self.values
        return self.composition.law(with_scale)

    @property
    def log_acceleration(self) -> Real:
        """ln(scale at the use condition / scale at the test condition)."""
        return self.values.get(LOG_ACCELERATION, 0.0)

    def at(self, rows: Integers | slice) -> "ParameterBatch":
        values = {name: v[rows] if isinstance(v, np.ndarray) and v.ndim else v for name, v in self.values.items()}
        return ParameterBatch(self.composition, values, self.log_scale[rows], self.observed_log_scale[rows])


class Anchor(NamedTuple):
    """For each sample: two probabilities, and where a Weibull distribution near the data puts their quantiles."""

    tails: Tails
    centre: Array
    shape: Array

    @classmethod
    def from_weibull(cls, samples: Samples, shape: Array, log_scale: Array) -> "Anchor":
        """`log_scale` is ln(scale / unit)."""
        log_cumulative_hazard = np.clip(shape * (samples.mean_log_failure - log_scale), -40.0, -0.3)
        tails = from_log_cumulative_hazard(log_cumulative_hazard[:, None] + np.array([-HALF_SPAN, HALF_SPAN]))
        return cls(tails, log_scale + log_cumulative_hazard / shape, shape)


def to_position(parameter: Parameter, value: Real) -> Array:
    if parameter.domain.includes_upper:
        # Folded at the closed limit, which so becomes an ordinary stationary point.
        return np.asarray(np.arccosh(parameter.domain.upper / np.asarray(value)))
    return _STRETCH * np.arcsinh(parameter.domain.to_unconstrained(value) / _STRETCH)


def from_position(parameter: Parameter, position: Array) -> Array:
    if parameter.domain.includes_upper:
        return parameter.domain.upper / np.cosh(position)
    return parameter.domain.from_unconstrained(_STRETCH * np.sinh(position / _STRETCH))


def _position_at(parameter: Parameter, distance: float) -> float:
    return distance if parameter.domain.includes_upper else _STRETCH * float(np.arcsinh(distance / _STRETCH))


@dataclass(frozen=True)
class Coordinates:
    """The map between a model's parameters and positions: all that a search or a profile knows of a model.

    A position lists the `direct` shapes, then the spread if there is a `power`, then the location if the scale is free.
    Positions have the shape (rows, trials, coordinates), and `rows` says which sample each row belongs to.
    """

    model: Model
    anchor: Anchor
    samples: Samples

    @cached_property
    def power(self) -> Parameter | None:
        """The shape that is searched as the distance between the two quantiles."""
        return next((p for p in self.model.shapes if p.time_power and self.model.has_free_scale), None)

    @cached_property
    def direct(self) -> tuple[Parameter, ...]:
        """The other shapes, which each have a coordinate of their own."""
        return tuple(p for p in self.model.shapes if p is not self.power)

    @cached_property
    def edges(self) -> Array:
        """How far from 0 each coordinate may go."""
        direct = [_position_at(p, _EDGE * p.reach) for p in self.direct]
        return np.array(direct + [_SPREAD_REACH] * (self.power is not None) + [np.inf] * self.model.has_free_scale)

    def decode(self, positions: Array, rows: Integers) -> ParameterBatch:
        values: dict[str, Real] = {name: np.float64(value) for name, value in self.model.fixed}
        for index, parameter in enumerate(self.direct):
            values[parameter.name] = self._from_position(parameter, positions[..., index, None], rows)
        log_unit = self.samples.log_unit[rows, None, None]
        if not self.model.has_free_scale:
            log_scale = np.full((*positions.shape[:2], 1), np.log(values.pop("scale")))
            return ParameterBatch(self.model.composition, values, log_scale, log_scale - log_unit)
        (middle, half_width), (centre, shape) = self._quantiles(values, rows), self._target(values, rows)
        if self.power:
            exponent = half_width * np.exp(-positions[..., -2, None]) * (shape / HALF_SPAN)
            exponent[(exponent < self.power.limits[0]) | (exponent > self.power.limits[1])] = np.nan
            values[self.power.name] = exponent if self.power.time_power > 0 else 1 / exponent
            middle, half_width = middle / exponent, half_width / exponent
        observed = centre + positions[..., -1, None] * half_width - middle
        return ParameterBatch(self.model.composition, values, observed + log_unit, observed)

    def encode(self, parameters: Mapping[str, Real], rows: Integers) -> Array:
        """The positions, of the shape (rows, 1, coordinates), of one set of parameters in the caller's unit a row."""
        given, zeros = {**parameters, **dict(self.model.fixed)}, np.zeros((len(rows), 1, 1))
        values = {name: np.asarray(v).reshape(-1, 1, 1) + zeros for name, v in given.items()}
        columns = [self._to_position(parameter, values[parameter.name], rows) for parameter in self.direct]
        if self.model.has_free_scale:
            (middle, half_width), (centre, shape) = self._quantiles(values, rows), self._target(values, rows)
            if self.power:
                exponent = values[self.power.name] ** self.power.time_power
                middle, half_width = middle / exponent, half_width / exponent
                columns.append(np.log(half_width * shape / HALF_SPAN))
            log_scale = np.log(values["scale"]) - self.samples.log_unit[rows, None, None]
            columns.append((log_scale + middle - centre) / half_width)
        return np.concatenate(columns, axis=-1)

    def named(self, parameters: ParameterBatch) -> dict[str, Array]:
        """Every parameter of a batch with one trial a row, as `encode` takes them."""
        values = {**parameters.values, "scale": dict(self.model.fixed).get("scale") or np.exp(parameters.log_scale)}
        return {p.name: np.ravel(values[p.name]) for p in self.model.composition.parameters}

    def unconstrained(self, parameters: ParameterBatch) -> Array:
        """The estimated parameters in unconstrained form, along the last axis."""
        shapes = [p.domain.to_unconstrained(parameters.values[p.name]) for p in self.model.shapes]
        return np.concatenate(shapes + [parameters.log_scale] * self.model.has_free_scale, axis=-1)

    def jacobian(self, position: Array, rows: Integers) -> Array:
        """The derivatives of the `unconstrained` parameters by the coordinates: one matrix a row."""
        size = position.shape[-1]
        steps = _JACOBIAN_STEP * np.eye(size)
        moved = self.unconstrained(self.decode(position[:, None] + np.concatenate([steps, -steps]), rows))
        return (moved[:, :size] - moved[:, size:]).mT / (2 * _JACOBIAN_STEP)

    def overreach(self, positions: Array, parameters: ParameterBatch, margin: float = 0.0) -> Array:
        """A smooth measure of how far a position is past the edges; 0 up to them, infinite if the scale overflows.

        The `margin` moves the edge of ln(scale) inwards.
        """
        excess = np.maximum(np.abs(positions) - (self.edges + 0.01), 0.0)
        total: Array = np.vecdot(excess * excess, excess)
        size = np.abs(parameters.observed_log_scale[..., 0]) + margin
        if self.model.has_free_scale and (size > _EDGE * SCALE.reach).any():
            scale_excess = np.log(np.maximum(size / (_EDGE * SCALE.reach), 1.0))
            return np.where(size > SCALE.reach, np.inf, total + 30 * scale_excess**3)
        return total

    def is_far(self, positions: Array) -> Mask:
        far = [_position_at(p, FAR) for p in self.direct] + [FAR / 2] * (self.power is not None)
        return np.asarray((np.abs(positions) > far + [FAR] * self.model.has_free_scale).any(axis=-1))

    @property
    def usual_shape(self) -> Array:
        """For each sample, the power of time beside which a far greater one is a spike."""
        return self.anchor.shape

    def _from_position(self, parameter: Parameter, position: Array, rows: Integers) -> Array:
        return from_position(parameter, position)

    def _to_position(self, parameter: Parameter, value: Array, rows: Integers) -> Array:
        return to_position(parameter, value)

    def _target(self, values: Mapping[str, Real], rows: Integers) -> tuple[Array, Array]:
        """The anchor's centre and shape, which say where the quantiles lie at a spread and a location of 0."""
        return self.anchor.centre[rows, None, None], self.anchor.shape[rows, None, None]

    def _tails(self, values: Mapping[str, Real], rows: Integers) -> Tails:
        """The probabilities of the two quantiles."""
        return Tails(self.anchor.tails.log_cdf[rows, None], self.anchor.tails.log_sf[rows, None])

    def _quantiles(self, values: Mapping[str, Real], rows: Integers) -> tuple[Array, Array]:
        """The middle of the two log quantiles and half their distance, at scale 1 and with any free power at 1."""
        law = self.model.composition.plain.law({**values, self.power.name: 1.0} if self.power else values)
        quantiles = law.log_quantile(self._tails(values, rows))
        half_width = (quantiles[..., 1:] - quantiles[..., :1]) / 2
        return quantiles[..., :1] + half_width, half_width
