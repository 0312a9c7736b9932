"""The coordinates of a model with a threshold or a limited failing fraction, whose ranges the data set.

Each is searched as a share that starts at 1, where the generator changes nothing: the failing fraction itself, or the
share of the first failure's age that lies past the threshold. The quantiles are those of the plain model beneath.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers, Real
from lotproof.distributions.parameters import FAILING_FRACTION, THRESHOLD, UNIT, Parameter
from lotproof.distributions.tails import Tails, from_log_cumulative_hazard
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.coordinates import HALF_SPAN, Anchor, Coordinates

# Each share is 1 / cosh(rate · position), with the rate that puts a sample's least share at this position.
_EDGE = 12.0
_SHARES = {p.name: Parameter(p.name, (0.01, 0.9), UNIT, reach=_EDGE / 0.8) for p in (THRESHOLD, FAILING_FRACTION)}


def coordinates_for(model: Model, anchor: Anchor, samples: Samples) -> Coordinates:
    kind = Coordinates if model.composition.plain is model.composition else SupportCoordinates
    return kind(model, anchor, samples)


class SupportCoordinates(Coordinates):
    @cached_property
    def direct(self) -> tuple[Parameter, ...]:
        return tuple(_SHARES.get(p.name, p) for p in self.model.shapes if p is not self.power)

    @cached_property
    def usual_shape(self) -> Array:
        # With many units that never fail, a plain Weibull is far wider than the failures.
        terms, centre = self.samples.terms, self.samples.mean_log_failure[:, None]
        squares = sum(np.vecdot((term.log_failure_times - centre) ** 2, term.failed) for term in terms)
        own = np.where((self.samples.failed_units > 2) & (squares > 0), np.sqrt(self.samples.failed_units / squares), 0)
        return np.maximum(self.anchor.shape, own)

    @cached_property
    def _first_failure(self) -> Array:
        return np.exp(self.samples.earliest_failure + self.samples.log_unit)

    @cached_property
    def _rates(self) -> dict[str, Array]:
        first, spacing = self.samples.earliest_failure[:, None], np.ones(len(self.samples))
        for term in self.samples.terms:
            later = (term.failed > 0) & (term.log_times > first)
            spacing = np.minimum(spacing, (term.log_times - first).min(axis=1, where=later, initial=1.0))
        least = {
            # A regular maximum lies further from the first failure than this share of the way to the second.
            THRESHOLD.name: np.maximum(1e-3 * spacing, 1e-9),
            FAILING_FRACTION.name: 1e-3 * np.exp(self.anchor.tails.log_cdf[:, 1]),
        }
        return {name: np.arccosh(1 / share) / _EDGE for name, share in least.items()}

    def _from_position(self, parameter: Parameter, position: Array, rows: Integers) -> Array:
        if parameter.name not in _SHARES:
            return super()._from_position(parameter, position, rows)
        angle = self._rates[parameter.name][rows, None, None] * position
        if parameter.name == FAILING_FRACTION.name:
            return np.asarray(1 / np.cosh(angle))
        return np.asarray(self._first_failure[rows, None, None] * (np.tanh(angle) * np.tanh(angle / 2)))

    def _to_position(self, parameter: Parameter, value: Array, rows: Integers) -> Array:
        if parameter.name not in _SHARES:
            return super()._to_position(parameter, value, rows)
        share = 1 - value / self._first_failure[rows, None, None] if parameter.name == THRESHOLD.name else value
        return np.asarray(np.arccosh(1 / share) / self._rates[parameter.name][rows, None, None])

    @cached_property
    def _quantile_ranges(self) -> tuple[Array, Array]:
        """The anchor's quantiles past a threshold of 0, and past one at the first failure, in units of that age."""
        offsets = np.array([-HALF_SPAN, HALF_SPAN]) / self.anchor.shape[:, None]
        plain = np.exp((self.anchor.centre - self.samples.earliest_failure)[:, None] + offsets)
        low, high = plain.T
        # The Weibull's quantiles may lie before the first failure.
        upper = np.maximum(high - 1, 0.3 * (high - low))
        return plain, np.column_stack([np.maximum(low - 1, np.minimum(0.1 * upper, low)), upper])

    def _target(self, values: Mapping[str, Real], rows: Integers) -> tuple[Array, Array]:
        if not self.model.composition.has_threshold:
            return super()._target(values, rows)
        plain, shifted = (times[rows, None] for times in self._quantile_ranges)
        used = np.minimum(values[THRESHOLD.name] / self._first_failure[rows, None, None], 1.0)
        logs = np.log(plain + used * (shifted - plain)) + self.samples.earliest_failure[rows, None, None]
        half_width = (logs[..., 1:] - logs[..., :1]) / 2
        return logs[..., :1] + half_width, HALF_SPAN / half_width

    def _tails(self, values: Mapping[str, Real], rows: Integers) -> Tails:
        tails = super()._tails(values, rows)
        if not self.model.composition.has_limited_failure:
            return tails
        # The units that can fail bear all of the cumulative hazard.
        return from_log_cumulative_hazard(tails.log_cumulative_hazard - np.log(values[FAILING_FRACTION.name]))
