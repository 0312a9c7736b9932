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
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.tails import Tails, from_log_cumulative_hazard
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.models.composed import Model

# The two quantiles lie this far either side of the typical failure, in ln H: 17% and 82% for complete data.
_HALF_SPAN = 1.1
# A domain's line is followed as STRETCH · sinh(position / STRETCH), since some limits are neared only as 1 / ln θ.
_STRETCH = 4.0
_SPREAD_REACH = 12.0
# The share of a parameter's reach at which the search starts to be turned back.
_EDGE = 0.8
# Beyond this point on its line (a factor of 1000), a parameter along which the likelihood is flat is at a limit.
FAR = 7.0


class Anchor(NamedTuple):
    """For each sample: two probabilities, and where a Weibull distribution near the data puts their quantiles."""

    tails: Tails
    centre: Array
    shape: Array

    @classmethod
    def from_weibull(cls, samples: Samples, shape: Array, log_scale: Array) -> "Anchor":
        """`log_scale` is ln(scale / unit)."""
        log_cumulative_hazard = np.clip(shape * (samples.mean_log_failure - log_scale), -40.0, -0.3)
        tails = from_log_cumulative_hazard(log_cumulative_hazard[:, None] + np.array([-_HALF_SPAN, _HALF_SPAN]))
        return cls(tails, log_scale + log_cumulative_hazard / shape, shape)


def to_position(parameter: Parameter, value: Real) -> Array:
    if parameter.domain.includes_upper:
        # Folded at the closed limit, which so becomes an ordinary stationary point.
        return np.asarray(np.arccosh(parameter.domain.upper / np.asarray(value)))
    return _STRETCH * np.arcsinh(parameter.domain.to_line(value) / _STRETCH)


def from_position(parameter: Parameter, position: Array) -> Array:
    if parameter.domain.includes_upper:
        return parameter.domain.upper / np.cosh(position)
    return parameter.domain.from_line(_STRETCH * np.sinh(position / _STRETCH))


def _position_at(parameter: Parameter, distance: float) -> float:
    return distance if parameter.domain.includes_upper else _STRETCH * float(np.arcsinh(distance / _STRETCH))


@dataclass(frozen=True)
class Coordinates:
    """A position lists the `shapes`, then the spread if there is a `power`, then the location if the scale is free.

    Positions have the shape (rows, trials, coordinates), and `rows` says which sample each row belongs to.
    """

    model: Model
    anchor: Anchor
    log_unit: Array

    @cached_property
    def has_location(self) -> bool:
        return SCALE in self.model.free

    @cached_property
    def power(self) -> Parameter | None:
        return next((p for p in self.model.free if p.time_power and self.has_location), None)

    @cached_property
    def shapes(self) -> tuple[Parameter, ...]:
        return tuple(p for p in self.model.free if p not in (SCALE, self.power))

    @cached_property
    def edges(self) -> Array:
        """How far from 0 each coordinate may go."""
        shapes = [_position_at(p, _EDGE * p.reach) for p in self.shapes]
        return np.array(shapes + [_SPREAD_REACH] * (self.power is not None) + [np.inf] * self.has_location)

    def decode(self, positions: Array, rows: Integers) -> tuple[dict[str, Real], Array]:
        """The parameters but the scale, and ln(scale / unit), each of the shape (rows, trials, 1)."""
        values: dict[str, Real] = {name: np.float64(value) for name, value in self.model.fixed}
        for index, parameter in enumerate(self.shapes):
            values[parameter.name] = from_position(parameter, positions[..., index, None])
        if not self.has_location:
            log_scale = np.log(values.pop("scale")) - self.log_unit[rows, None, None]
            return values, np.broadcast_to(log_scale, (*positions.shape[:2], 1))
        middle, half_width = self._quantiles(values, rows)
        if self.power:
            exponent = (
                half_width * np.exp(-positions[..., -2, None]) * (self.anchor.shape[rows, None, None] / _HALF_SPAN)
            )
            exponent[(exponent < self.power.limits[0]) | (exponent > self.power.limits[1])] = np.nan
            values[self.power.name] = exponent if self.power.time_power > 0 else 1 / exponent
            middle, half_width = middle / exponent, half_width / exponent
        return values, self.anchor.centre[rows, None, None] + positions[..., -1, None] * half_width - middle

    def encode(self, parameters: Mapping[str, Real], rows: Integers) -> Array:
        """The positions, of the shape (rows, 1, coordinates), of one set of parameters in the caller's unit a row."""
        given = {**parameters, **dict(self.model.fixed)}
        values = {name: np.broadcast_to(np.reshape(v, (-1, 1, 1)), (len(rows), 1, 1)) for name, v in given.items()}
        columns = [to_position(parameter, values[parameter.name]) for parameter in self.shapes]
        if self.has_location:
            middle, half_width = self._quantiles(values, rows)
            if self.power:
                exponent = values[self.power.name] ** self.power.time_power
                middle, half_width = middle / exponent, half_width / exponent
                columns.append(np.log(half_width * self.anchor.shape[rows, None, None] / _HALF_SPAN))
            log_scale = np.log(values["scale"]) - self.log_unit[rows, None, None]
            columns.append((log_scale + middle - self.anchor.centre[rows, None, None]) / half_width)
        return np.concatenate(columns, axis=-1)

    def overreach(self, positions: Array, log_scale: Array) -> Array:
        """A smooth measure of how far a position is past the edges; 0 up to them, infinite if the scale overflows."""
        excess = np.maximum(np.abs(positions) - (self.edges + 0.01), 0.0)
        total: Array = np.vecdot(excess * excess, excess)
        if self.has_location and ((size := np.abs(log_scale[..., 0])) > _EDGE * SCALE.reach).any():
            scale_excess = np.log(np.maximum(size / (_EDGE * SCALE.reach), 1.0))
            return np.where(size > SCALE.reach, np.inf, total + 30 * scale_excess**3)
        return total

    def is_far(self, positions: Array) -> Mask:
        far = [_position_at(p, FAR) for p in self.shapes] + [FAR / 2] * (self.power is not None)
        return np.asarray((np.abs(positions[..., : len(far)]) > far).any(axis=-1))

    def _quantiles(self, values: Mapping[str, Real], rows: Integers) -> tuple[Array, Array]:
        """The middle of the two log quantiles and half their distance, at scale 1 and with any free power at 1."""
        law = self.model.composition.law({**values, self.power.name: 1.0} if self.power else values)
        quantiles = law.log_quantile(Tails(*(tail[rows, None] for tail in self.anchor.tails)))
        half_width = (quantiles[..., 1:] - quantiles[..., :1]) / 2
        return quantiles[..., :1] + half_width, half_width
