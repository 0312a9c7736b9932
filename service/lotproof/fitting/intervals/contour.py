"""Contours of a convex likelihood in two coordinates, from which bounds on any number of quantities are read off."""

from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.quantities import Quantities
from lotproof.fitting.models.coordinates import ParameterBatch

_ANGLES = np.linspace(0, 2 * np.pi, 96, endpoint=False)
_MOST_STEPS = 12
# On the logarithm of the root. The last step is taken unchecked.
_TOLERANCE = 1e-4
# A parabola that rises further than this above its three points shows that they are too far apart.
_GREATEST_RISE = 0.02


@dataclass(frozen=True)
class Contours:
    """Callers silence numpy's warnings."""

    # One row, whose trials go round each contour in turn.
    parameters: ParameterBatch

    @classmethod
    def of(cls, peak: Peak, roots: Array) -> "Contours | None":
        """Where the deviance is each root's square. None unless every contour closes."""
        if not (peak.is_convex and peak.position.size == 2 and np.isfinite(peak.value)):
            return None
        rays = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) @ peak.deviations
        log_roots = np.log(roots)[:, None] + np.zeros(_ANGLES.size)
        log_lengths, previous = log_roots, None
        for _ in range(_MOST_STEPS):
            positions = peak.position + np.exp(log_lengths)[..., None] * rays
            misses = np.minimum(np.log(2 * (peak.value - peak.log_likelihood(positions))) / 2 - log_roots, 5.0)
            # The secant method on logarithms, in which a quadratic likelihood has the slope 1.
            slopes = 1.0 if previous is None else (misses - previous[1]) / (log_lengths - previous[0])
            steps = misses / np.clip(np.nan_to_num(slopes, nan=1.0), 0.3, 20.0)
            previous, log_lengths = (log_lengths, misses), log_lengths - np.clip(steps, -0.7, 0.7)
            if (np.abs(misses) < _TOLERANCE).all():
                positions = (peak.position + np.exp(log_lengths)[..., None] * rays).reshape(1, -1, 2)
                return None if peak.overreach(positions).any() else cls(peak.parameters(positions))
        return None

    def bounds(self, quantities: Quantities) -> Array:
        """Lower and upper bounds in unconstrained form, of the shape (2, contours, quantities). NaN where unsure."""
        values = quantities.unconstrained(self.parameters, np.arange(len(quantities)))
        reaches = np.multiply.outer([-1.0, 1.0], values.reshape(len(quantities), -1, _ANGLES.size))
        around = (reaches.argmax(axis=-1, keepdims=True) + np.arange(-1, 2)) % _ANGLES.size
        before, top, after = np.moveaxis(np.take_along_axis(reaches, around, -1), -1, 0)
        rise = (after - before) ** 2 / (8 * (2 * top - before - after))
        return np.asarray(np.array([-1, 1])[:, None, None] * np.where(rise < _GREATEST_RISE, top + rise, np.nan).mT)
