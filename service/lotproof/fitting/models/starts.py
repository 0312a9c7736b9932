"""Starting points: many candidates are valued once, and the best that lie apart are searched from."""

from functools import cache

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.distributions.parameters import Parameter
from lotproof.fitting.models.coordinates import to_position
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.work import work_left

# By the number of shape coordinates, then of all coordinates: how many candidates are valued, and how many are kept.
_EFFORT_BY_SHAPES = {0: (1, 1), 1: (17, 4)}
_EFFORT_BY_SIZE = {2: (96, 12), 3: (96, 12), 4: (128, 12), 5: (256, 22)}
# Larger models also start from each of their parents.
_MOST_EFFORT = (384, 14)
# Evaluations of an elementary law for the candidates of a fit to levels, where each is a search for every scale.
_MOST_SCREENING = 4e5
# Of what is left of an allowance.
_SCREENING_SHARE = 0.2
# Starts differ by this share of a typical range.
_APART = 0.3
_WIDE_CANDIDATES = 400
# Candidates valued in one call.
_TRIALS = 64
# A candidate whose criterion is this far below a Weibull's, for each failure, is nowhere near the data.
_ASTRAY = 10.0


def choose_starts(objective: Objective, rows: Integers, weibull_score: Array) -> Array:
    """Positions of the shape (rows, starts, coordinates), NaN where a row has fewer."""
    coordinates = objective.coordinates
    size = len(coordinates.model.free)
    valued, kept = _EFFORT_BY_SHAPES.get(len(coordinates.direct)) or _EFFORT_BY_SIZE.get(size, _MOST_EFFORT)
    if objective.passes > 1 and len(coordinates.direct) > 1:
        cost = objective.passes * objective.law_cost * objective.samples.width
        valued = min(valued, max(int(_MOST_SCREENING / cost), kept))
    affordable = np.inf
    if work_left() < np.inf and len(coordinates.direct) > 1:
        affordable = _SCREENING_SHARE * work_left() / (objective.position_work * len(rows))
        valued = int(np.clip(affordable, 2, valued))
    candidates = _typical(coordinates.direct, size, valued)
    values = _values(objective, candidates, rows)
    # With no direct shape there is one maximum, and Newton's method finds it from any start that is not absurd.
    floor = weibull_score - (_ASTRAY if coordinates.direct else 1e9) * objective.samples.curvature_scale[rows]
    # Without a free scale, nothing has brought the candidates to the data.
    astray = ~(values.max(axis=1) > floor) | (not coordinates.model.has_free_scale)
    if astray.any() and affordable > _WIDE_CANDIDATES:
        wide = _wide(coordinates.edges[:size], len(coordinates.direct))
        wide_values = np.full((len(rows), len(wide)), -np.inf)
        wide_values[astray] = _values(objective, wide, rows[astray])
        candidates, values, kept = np.vstack([candidates, wide]), np.hstack([values, wide_values]), kept + 2

    values[values < np.minimum(floor, 10 * values.max(axis=1))[:, None]] = -np.inf
    if len(coordinates.direct) == 1:
        # Along one line, a poor candidate on a slope leads only to where its better neighbour does.
        line = values[:, :valued]
        beside = np.concatenate([line[:, :1], line, line[:, -1:]], axis=1)
        poor = line < (line.max(axis=1) - 1 - 0.03 * objective.samples.curvature_scale[rows])[:, None]
        line[poor & (np.maximum(beside[:, :-2], beside[:, 2:]) > line)] = -np.inf
    starts = np.full((len(rows), kept, candidates.shape[1]), np.nan)
    scaled = candidates / _spans(coordinates.direct, size)
    for index in range(kept):
        best = values.argmax(axis=1)
        if not (found := values.max(axis=1) > -np.inf).any():
            break
        starts[found, index] = candidates[best[found]]
        values[np.abs(scaled - scaled[best, None]).max(axis=2) < _APART] = -np.inf
    return _padded(starts, objective)


def _values(objective: Objective, candidates: Array, rows: Integers) -> Array:
    positions = _padded(candidates, objective)[None].repeat(len(rows), axis=0)
    parts = [objective(positions[:, first : first + _TRIALS], rows) for first in range(0, len(candidates), _TRIALS)]
    return np.concatenate(parts, axis=1)


@cache
def _spans(shapes: tuple[Parameter, ...], size: int) -> Array:
    """The typical range of each coordinate."""
    return np.array([np.ptp(to_position(p, np.array(p.typical))) for p in shapes] + [4.0] * (size - len(shapes)))


def _padded(positions: Array, objective: Objective) -> Array:
    """A regression's coefficients start at 0, which is their starting estimate."""
    missing = objective.coordinates.edges.size - positions.shape[-1]
    return np.concatenate([positions, np.zeros((*positions.shape[:-1], missing))], axis=-1)


def _evenly_spread(count: int, dimensions: int) -> Array:
    """Points in [−1, 1]ᵈ, by the additive recurrence on the generalised golden ratio (Roberts 2018)."""
    if dimensions <= 1:
        return np.linspace(-1, 1, count)[:, None][:, :dimensions]
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return np.asarray((0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1 * 2 - 1)


@cache
def _typical(shapes: tuple[Parameter, ...], size: int, count: int) -> Array:
    """Shapes over their typical ranges and somewhat beyond, with the quantiles where the Weibull fit has them."""
    candidates = np.zeros((count, size))
    for index, (parameter, spread) in enumerate(zip(shapes, _evenly_spread(count, len(shapes)).T, strict=True)):
        ends = to_position(parameter, np.array(parameter.typical))
        candidates[:, index] = ends.mean() + np.ptp(ends) / 2 * (spread + spread**3 / 3)
        if parameter.domain.includes_upper:
            candidates[:, index] = np.abs(candidates[:, index])
    return candidates


def _wide(edges: Array, shapes: int) -> Array:
    spread = _evenly_spread(_WIDE_CANDIDATES, len(edges))
    candidates = spread * np.abs(spread) * edges
    if len(edges) > shapes:
        candidates[:, -1] = np.sinh(12 * spread[:, -1] ** 3)
    return candidates
