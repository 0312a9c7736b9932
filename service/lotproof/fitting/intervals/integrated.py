"""The likelihood as weights on the parameters, flat in their unconstrained forms: ln shape, ln scale, coefficients.

For a log-location-scale family these are the weights whose intervals are exact on complete data (Lawless 1972).
"""

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.quantities import QuantitySet
from lotproof.fitting.optimise.estimates import Estimates
from lotproof.fitting.optimise.newton import maximise
from lotproof.fitting.optimise.objective import Objective

# Shapes in standard errors: 0.09 apart near the estimate, and out to 13.
_SHAPES = np.sinh(np.linspace(-3.3, 3.3, 75))
# For each shape: Gauss-Hermite nodes if the location is the only other coordinate, and otherwise quasi-random points.
_NODES, _POINTS = 5, 96
# Those follow Student's t, whose tails are heavier than the likelihood's.
_FREEDOM = 4
# If the outermost shapes hold more of the weight than this, the sum depends on where they were cut off.
_AT_ENDS = 1e-4


def integrated_likelihood(objective: Objective, estimates: Estimates) -> tuple[Array, Array] | None:
    """Positions of the shape (shapes, points, coordinates), and their weights, for one sample.

    The model has at most one shape, which is the same along each row. None if the weights have no finite sum. Callers
    silence numpy's warnings.
    """
    peak, edge = Peak.at(estimates, objective, QuantitySet([])), objective.coordinates.edges[0]
    held = len(estimates.model.shapes)
    if any(shape.domain.includes_upper for shape in estimates.model.shapes) or not np.isfinite(peak.value):
        return None
    shapes, widths = np.empty((1, 0)), np.ones(1)
    if held:
        grid = peak.position[0] + min(float(np.linalg.norm(peak.deviations[:, 0])), 1.0) * _SHAPES
        if (grid := grid[np.abs(grid) < edge]).size < 2:
            return None
        shapes, widths = grid[:, None], np.gradient(grid)

    def with_shape(others: Array, rows: Integers) -> Array:
        return np.concatenate([np.broadcast_to(shapes[rows, None], (*others.shape[:2], held)), others], axis=2)

    rows, size = np.arange(len(shapes)), peak.position.size - held
    starts, scale = np.tile(peak.position[held:], (len(rows), 1, 1)), np.repeat(peak.curvature_scale, len(rows))
    ridge = maximise(lambda others, rows: peak.log_likelihood(with_shape(others, rows)), starts, scale, 8)
    steps = (ridge.axes / np.sqrt(ridge.curvatures[..., None, :]))[:, 0]
    points, log_density = _integration_points(len(rows), size)
    positions = with_shape(ridge.position + points @ steps.mT, rows)
    jacobian = objective.coordinates.jacobian(with_shape(ridge.position, rows)[:, 0], np.zeros_like(rows))
    log_volume = np.log(widths * np.abs(np.linalg.det(steps) * np.linalg.det(jacobian)))
    weights = np.exp(peak.log_likelihood(positions) - peak.value - log_density + log_volume[:, None])
    weights = np.where(np.isfinite(weights), weights, 0.0)
    kept = np.flatnonzero(weights.sum(axis=1) > 0)
    if not kept.size or (held and weights[kept[[0, -1]]].sum() > _AT_ENDS * weights.sum()):
        return None
    # The laws at the far ends may be beyond the arithmetic.
    kept = np.flatnonzero(weights.sum(axis=1) > 1e-9 * weights.sum())
    return positions[kept], weights[kept] / weights[kept].sum()


def _integration_points(rows: int, size: int) -> tuple[Array, Array]:
    """For each row, points for integrating what is roughly a standard normal density, and ln of their own density."""
    if size == 1:
        nodes, weights = special.roots_hermitenorm(_NODES)
        return np.tile(nodes[:, None], (rows, 1, 1)), -nodes * nodes / 2 - np.log(weights)
    # A Kronecker sequence, which runs on from row to row.
    count = _POINTS * (rows if rows > 1 else _SHAPES.size)
    uniform = np.outer(np.arange(1.0, count + 1), np.sqrt([2, 3, 5, 7][:size])) % 1
    points = special.stdtrit(_FREEDOM, uniform.reshape(rows, -1, size))
    return points, -(_FREEDOM + 1) / 2 * np.log1p(points * points / _FREEDOM).sum(axis=2)
