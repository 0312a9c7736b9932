"""Where the hazard and the density rise and fall, found on a grid of s = asinh(logit p) over the whole support."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution, density_at_limit
from lotproof.distributions.properties.upper_tail import log_final_hazard
from lotproof.distributions.properties.values import Missing, Value, from_log, number
from lotproof.distributions.tails import from_logit, softplus

# Out to a logit of 1e208, past the peak of the narrowest lognormal's hazard.
_HALF_GRID = np.concatenate([np.arange(1 / 512, 4, 1 / 256), np.arange(4, 10, 1 / 32), np.geomspace(10, 480, 90)])
_GRID = np.concatenate([-_HALF_GRID[::-1], _HALF_GRID])
_WINDOW = chebyshev.chebpts2(33)

# From s to a curve's logarithm and a bound on the rounding in it.
_LogCurve = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Turn:
    time: Value
    cdf: float


@dataclass(frozen=True)
class Shape:
    """The shape of a curve: `runs` alternate between increasing and decreasing at the turns, or are ["constant"]."""

    runs: list[str]
    turns: list[Turn]
    log_heights: list[float]


def _curve(distribution: Distribution, survival_power: int) -> _LogCurve:
    """The hazard of z, times S to a power of 0 or 1, at quantiles of the units that fail."""
    failing, fraction = _unshifted(distribution).failing_part, distribution.failing_fraction

    def curve(s: Array) -> tuple[Array, Array]:
        tails = from_logit(np.sinh(s))
        log_z, log_slope = failing.log_z_and_slope_at(tails)
        log_share = survival_power * tails.log_sf
        if fraction < 1 and not survival_power:
            # The share of the survivors that can still fail.
            log_share = -softplus(np.log(1 / fraction - 1) - tails.log_sf)
        terms = np.stack([log_slope, -log_z, tails.log_cdf, log_share])
        return terms.sum(axis=0), 1e-10 + 1e-13 * np.abs(terms).sum(axis=0)

    return curve


def _unshifted(distribution: Distribution) -> Distribution:
    """A threshold only moves a curve along."""
    return replace(distribution, parameters={**distribution.parameters, "threshold": 0.0})


def _find_turns(heights: Array, noise: Array) -> tuple[int, list[int]]:
    """The first direction (1, −1 or 0) and the index of each turn, counting only moves that rounding cannot explain."""
    floors, ceilings = (heights - noise).tolist(), (heights + noise).tolist()
    first = direction = top = bottom = 0
    turns = []
    for index, (floor, ceiling) in enumerate(zip(floors, ceilings, strict=True)):
        move = (
            1 if direction <= 0 and floor > ceilings[bottom] else -1 if direction >= 0 and ceiling < floors[top] else 0
        )
        if move:
            if direction:
                turns.append(bottom if move > 0 else top)
            first, direction, top, bottom = first or move, move, index, index
        top = index if floor > floors[top] else top
        bottom = index if ceiling < ceilings[bottom] else bottom
    return first, turns


def _polish(curve: _LogCurve, centre: float, radius: float, sign: int) -> float:
    """The maximum of sign · curve, as a root of a local polynomial's derivative: the values are flat to 8 digits."""
    for _ in range(12):
        heights, noise = curve(centre + radius * _WINDOW)
        if not np.isfinite(heights).all():
            break
        heights = sign * (heights - heights[len(heights) // 2])
        fitted = Chebyshev(chebyshev.chebfit(_WINDOW, heights, 10))
        if np.abs(fitted(_WINDOW) - heights).max() < noise.max() / 100:
            candidates = np.clip([*fitted.deriv().roots().real, -1.0, 1.0], -1, 1)
            return float(centre + radius * candidates[fitted(candidates).argmax()])
        centre, radius = centre + radius * _WINDOW[heights.argmax()], radius / 6
    return centre


@np.errstate(all="ignore")
def _shape(distribution: Distribution, curve: _LogCurve) -> Shape:
    heights, noise = curve(_GRID)
    usable = np.isfinite(heights)
    grid = _GRID[usable]
    first, indices = _find_turns(heights[usable], noise[usable])
    directions = [first * (-1) ** run for run in range(len(indices) + 1)]
    s = np.array([_polish(curve, grid[i], grid[i + 1] - grid[i - 1], directions[n]) for n, i in enumerate(indices)])
    tails = from_logit(np.sinh(s))
    log_times = distribution.failing_part.log_z_at(tails) + np.log(distribution.scale)
    failed = distribution.failing_fraction * np.exp(tails.log_cdf)
    return Shape(
        runs=[("decreasing", "constant", "increasing")[direction + 1] for direction in directions],
        turns=[Turn(from_log(time), float(cdf)) for time, cdf in zip(log_times, failed, strict=True)],
        log_heights=curve(s)[0].tolist(),
    )


def hazard_shape(distribution: Distribution) -> Shape:
    shape, log_limit = _shape(distribution, _curve(distribution, 0)), log_final_hazard(distribution.law)
    last_run = "increasing" if log_limit > 0 else "decreasing"
    if np.isfinite(log_limit) or shape.runs[-1] in (last_run, "constant"):
        return shape
    # The tail's order shows that there is one more turn, beyond the grid.
    last_turn = Turn(Missing.OUT_OF_REACH, float(distribution.failing_fraction))
    return Shape([*shape.runs, last_run], [*shape.turns, last_turn], [*shape.log_heights, np.nan])


def density_shape(distribution: Distribution) -> Shape:
    return _shape(distribution, _curve(distribution, 1))


@np.errstate(all="ignore")
def mode(distribution: Distribution, density: Shape) -> Value:
    """The time of the density's highest peak, which may be at an end of the support."""
    failing = distribution.failing_part
    law = failing.law
    at_start = np.log(density_at_limit(law.lower_tail()))
    at_end = np.log(density_at_limit(law.upper_tail())) - law.log_end() if np.isfinite(law.log_end()) else -np.inf
    if density.runs == ["constant"] or at_start == at_end == np.inf:
        return Missing.NO_SINGLE_PEAK
    times = [float(failing.threshold), number(failing.end()), *(turn.time for turn in density.turns)]
    return times[np.array([at_start, at_end, *density.log_heights]).argmax()]
