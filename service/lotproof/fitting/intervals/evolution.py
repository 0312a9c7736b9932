"""Profile bounds without derivatives, for where the likely region ends at a wall that defeats Newton's method."""

import math

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.fitting.intervals.direct import wald_positions
from lotproof.fitting.intervals.peak import Peak
from lotproof.roots import bisect

_MEMBERS_A_COORDINATE, _GENERATIONS_A_COORDINATE = 12, 40
_LEAST_GENERATIONS = 20
# A start may lie this far below the region's floor, where another search stopped.
_SLACK = 2e-3


def can_afford_evolution(peak: Peak, bounds: int) -> bool:
    """Whether the limit of work allows half the generations, by when so many bounds have all but settled."""
    positions = bounds * _MEMBERS_A_COORDINATE * _GENERATIONS_A_COORDINATE * peak.position.size**2
    return peak.affordable_positions >= positions / 2


def evolution_extremes(peak: Peak, root: float, wanted: Integers, starts: Array | None = None) -> Array:
    """The `wanted` positions of `profile_extremes`, by differential evolution (Storn and Price 1997).

    Every position lies in the region, so a bound can fall a little short and never overshoot. `starts` are the
    best positions known, and none is lost when the limit of work cuts the generations short.
    """
    count, size = len(peak.quantities), peak.position.size
    numbers, signs = wanted % count, np.where(wanted < count, -1.0, 1.0)[:, None]
    floor, problems = peak.value - root * root / 2, np.arange(wanted.size)[:, None]

    def reaches(positions: Array, slack: float = 0.0) -> Array:
        inside = peak.log_likelihood(positions) >= floor - slack
        found = signs * peak.unconstrained(positions, numbers)
        return np.where(inside & ~np.isnan(found), found, -np.inf)

    generator = np.random.default_rng(0)
    shape = (wanted.size, _MEMBERS_A_COORDINATE * size)
    steps = np.nan_to_num(peak.deviations / np.maximum(np.linalg.norm(peak.deviations, axis=1, keepdims=True), 1.0))
    population = peak.position + generator.normal(size=(*shape, size)) * generator.random((*shape, 1)) @ steps
    population[:, 0], population[:, 1] = peak.position, population[:, 1] if starts is None else starts
    if not peak.can_afford(_LEAST_GENERATIONS * math.prod(shape)):
        # Too few generations are left to find the edge by chance.
        population[:, 2] = _along_rays(peak, numbers, signs[:, 0] * root, floor)
        if not peak.can_afford(math.prod(shape)):
            return np.asarray(population[problems[:, 0], reaches(population[:, :3], _SLACK).argmax(axis=1)])
    best = reaches(population, _SLACK)
    affordable = max(int(peak.affordable_positions / best.size), _LEAST_GENERATIONS)
    for _ in range(min(_GENERATIONS_A_COORDINATE * size, affordable)):
        if not peak.can_afford(best.size):
            break
        leaders = np.argsort(-best, axis=1)[problems, generator.integers(shape[1] // 4, size=shape)]
        first, second = population[problems, generator.integers(shape[1], size=(2, *shape))]
        pull, scatter = generator.uniform(0.2, 1.0, (2, *shape, 1))
        trials = population + pull * (population[problems, leaders] - population) + scatter * (first - second)
        tried = reaches(trials)
        better = (tried > best) | (best == -np.inf)
        population[better], best[better] = trials[better], tried[better]
    return np.where(
        best.max(axis=1, keepdims=True) > -np.inf, population[problems[:, 0], best.argmax(axis=1)], peak.position
    )


def _along_rays(peak: Peak, numbers: Integers, roots: Array, floor: float) -> Array:
    """Where the line from the peak through each of Wald's bounds leaves the region."""
    rays = np.nan_to_num(wald_positions(peak, numbers, roots) - peak.position)

    def is_inside(lengths: Array) -> Mask:
        return peak.log_likelihood((peak.position + lengths[:, None] * rays)[:, None])[:, 0] >= floor

    lengths, _ = bisect(is_inside, np.zeros(numbers.size), np.full(numbers.size, 2.0), 8)
    return np.asarray(peak.position + lengths[:, None] * rays)
