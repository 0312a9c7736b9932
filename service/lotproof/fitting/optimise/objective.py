"""A criterion as a function of the search's coordinates."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array, Integers, Real
from lotproof.distributions.parameters import SCALE
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.likelihood import BLOCK, Criterion
from lotproof.fitting.models.coordinates import Coordinates

_JACOBIAN_STEP = 1e-5


@dataclass(frozen=True)
class Surface:
    """An objective for `ascend`. Callers silence numpy's warnings."""

    coordinates: Coordinates
    criterion: Criterion
    samples: Samples

    def __call__(self, positions: Array, rows: Integers) -> Array:
        """The criterion, less a penalty that keeps the parameters within their reach."""
        values, log_scale = self.coordinates.decode(positions, rows)
        penalty = self.coordinates.overreach(positions, log_scale) * self.samples.information[rows, None]
        heights = self.evaluate(self.criterion, values, log_scale, rows) - penalty
        return np.where(heights < np.inf, heights, -np.inf)

    def evaluate(self, criterion: Criterion, values: Mapping[str, Real], log_scale: Array, rows: Integers) -> Array:
        """Any criterion at decoded positions."""
        build = self.coordinates.model.composition.law
        length = max(BLOCK // max(log_scale.shape[1] * self.samples.width, 1), 1)
        if len(rows) <= length:
            return criterion(build(values), log_scale, rows)
        blocks = []
        for first in range(0, len(rows), length):
            block = slice(first, first + length)
            law = build({name: v[block] if isinstance(v, np.ndarray) else v for name, v in values.items()})
            blocks.append(criterion(law, log_scale[block], rows[block]))
        return np.concatenate(blocks)

    def jacobian(self, position: Array, rows: Integers) -> Array:
        """The derivatives of the free parameters, on their lines, by the coordinates: one matrix a row."""
        size = position.shape[-1]
        offsets = _JACOBIAN_STEP * np.vstack([np.eye(size), -np.eye(size)])
        values, log_scale = self.coordinates.decode(position[:, None] + offsets, rows)
        free = self.coordinates.model.free
        lines = np.concatenate([log_scale if p is SCALE else p.domain.to_line(values[p.name]) for p in free], axis=-1)
        return (lines[:, :size] - lines[:, size:]).transpose(0, 2, 1) / (2 * _JACOBIAN_STEP)
