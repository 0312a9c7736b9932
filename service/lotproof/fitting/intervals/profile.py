"""The least and greatest value of each quantity among the distributions whose likelihood is near the maximum.

Maximise the log-likelihood less a quadratic penalty on the distance between a quantity and a target. At that maximum,
no nearby distribution with the same value of the quantity is more likely. So it lies on the profile, and the penalty's
slope is the profile's slope there. Newton's method then moves the target, for all bounds at once.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.fitting.intervals.direct import Target, direct_bounds
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.quantities import MeanLife, ParameterValue
from lotproof.fitting.optimise.newton import LocalMaxima, maximise

# The penalty's curvature over the profile's own.
_STIFFNESS = 10.0
_ROUNDS, _STEPS_A_ROUND, _PASSES = 30, 25, 3
# Searches that do not settle, as at the end of a support, after which a bound is given up.
_MOST_STALLS = 5
# On the root of the deviance. One more Newton step follows, which leaves about its square.
_TOLERANCE = 3e-4
# A bound still counts as found if the penalty at the search's edge has less than this slope there.
_SLIGHT_SLOPE = 0.05
# A quantity whose unconstrained form has moved this far, to a plateau or to the edge of the search, has no bound.
_RUNAWAY = 20.0
# With more quantities than this, neighbours start from each other's bounds.
_MANY = 24


def profile_bounds(peak: Peak, root: float, target: Target | None = None) -> Array:
    """Lower and upper bounds in unconstrained form, in two rows, where the deviance is root², or the `target`'s square.

    A bound is infinite where the likelihood stays that high to the end of the range, and NaN where it was not found.
    """
    count = len(peak.quantities)
    numbers, roots = np.tile(np.arange(count), 2), np.repeat([-root, root], count)
    bounds, levels = np.full(2 * count, np.nan), np.full(2 * count, root)
    if peak.is_convex:
        bounds, _, levels = direct_bounds(peak, numbers, roots, target=target)
        if not np.isnan(bounds).any():
            return bounds.reshape(2, -1)
    elif count > _MANY:
        bounds, levels = _from_a_few(peak, numbers, roots, target)
    profiler = _profiler(peak, root, np.isnan(bounds))
    plain = profiler.signs * profiler.solve()
    if target and (finite := np.flatnonzero(np.isnan(bounds) & np.isfinite(plain))).size:
        starts = profiler.extremes()[finite]
        bounds[finite], _, levels[finite] = direct_bounds(peak, numbers[finite], roots[finite], starts, target)
        # Where the steps lose their way, as when the corrected bound is infinite, the widest target stands for all.
        if (lost := np.isnan(bounds) & np.isfinite(plain) & (levels > root)).any():
            wider = _profiler(peak, float(levels[lost].max()), lost)
            plain[lost] = (wider.signs * wider.solve())[lost]
    return np.where(np.isnan(bounds), plain, bounds).reshape(2, -1)


def _from_a_few(peak: Peak, numbers: Integers, roots: Array, target: Target | None) -> tuple[Array, Array]:
    """The full search for a few quantities of each kind, and direct steps from there for all. NaN where those fail."""
    centre, quantities = peak.all_unconstrained(peak.position[None])[:, 0], peak.quantities
    few = np.zeros(len(quantities), dtype=bool)
    for first, past in pairwise(quantities.firsts):
        order = first + centre[first:past].argsort()
        few[order[np.linspace(0, order.size - 1, min(order.size, _MANY // 3)).astype(int)]] = True
    profiler = _profiler(peak, abs(roots[0]), few[numbers])
    solved = profiler.solve()
    bounds, _, levels = direct_bounds(peak, numbers, roots, profiler.extremes(), target)
    # A bound short of a position already seen lies on a lower ridge.
    seen = np.fmax.reduce(profiler.reaches(profiler.known), axis=1)
    is_short = (profiler.signs * bounds < seen - 2e-3 * profiler.widths) & (target is None)
    bounds[is_short] = np.nan
    is_final = np.isinf(solved) | (np.isfinite(solved) & (target is None))
    return np.where(is_final, profiler.signs * solved, bounds), levels


def _profiler(peak: Peak, root: float, wanted: Mask) -> "_Profiler":
    model, cost = peak.objective.coordinates.model, peak.objective.law_cost
    is_large = len(model.free) > 3 and (len(model.composition.generators) > 1 or cost > 1)
    is_large |= len(model.free) > 2 and peak.share < 1
    profiler = _Profiler(peak, root, peak.affordable_positions if is_large else np.inf)
    # A quantity that is infinite at the peak starts from where the searches for the others ended.
    if np.isfinite(profiler.origins[wanted]).all():
        profiler.given_up |= ~wanted
    return profiler


def profile_extremes(peak: Peak, root: float) -> tuple[Array, Mask]:
    """The position at which each lower bound, then each upper bound, is reached, and whether that bound was found.

    For an infinite bound it is the furthest position that the search saw in the region.
    """
    if peak.is_convex:
        count = len(peak.quantities)
        bounds, positions, _ = direct_bounds(peak, np.tile(np.arange(count), 2), np.repeat([-root, root], count))
        if not np.isnan(bounds).any():
            return positions, np.ones(2 * count, dtype=bool)
    profiler = _profiler(peak, root, np.ones(2 * len(peak.quantities), dtype=bool))
    found = ~np.isnan(profiler.solve())
    return profiler.extremes(), found


class _Point(NamedTuple):
    """One point on the profile of each of several problems."""

    position: Array
    settled: Mask
    reach: Array
    # The root of the deviance.
    level: Array
    # How fast the log-likelihood falls as the reach grows.
    slope: Array


class _Profiler:
    """The search for all bounds at once.

    A problem is one side of one quantity. Its reach is the unconstrained form, negated for a lower bound. A
    problem that is still being searched when the `budget` of positions runs out has no bound found.
    """

    def __init__(self, peak: Peak, root: float, budget: float = np.inf) -> None:
        self.peak, self.root, self.floor = peak, root, peak.value - root * root / 2
        count = len(peak.quantities)
        self.numbers, self.signs = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
        self.curvature_scale = peak.curvature_scale[0]
        groups = [peak.quantities.groups[group] for group in peak.quantities.group_of[self.numbers]]
        self.is_parameter = np.array([isinstance(group, ParameterValue) for group in groups])
        self.limits = np.array([group.limit for group in groups])
        # Each value of a mean would invert an incomplete function hundreds of times, and take the whole budget.
        skips_mean = budget < np.inf and peak.objective.law_cost > 1
        self.budget, self.given_up = budget, np.array([skips_mean and isinstance(group, MeanLife) for group in groups])
        self.ends = self._values(np.full(2 * count, np.inf))
        # Whether some distribution in the region has been seen to put the quantity at the end of its range.
        self.open = np.zeros(2 * count, dtype=bool)
        # Positions in the region: where searches ended, and where a quantity was at an end of its range.
        self.known = peak.position[None]
        self.at_range_ends: list[Array] = []
        self.origins, self.widths = self._first_guesses()

    def solve(self) -> Array:
        origins, widths = self.origins, self.widths
        # With some parameters fixed, a quantity may not depend on the others.
        varies = widths > 1e-13 * (1 + np.abs(np.nan_to_num(origins, posinf=0, neginf=0)))
        bounds, tried = np.where(varies, np.nan, origins), np.full(len(widths), -np.inf)
        # The region can have several arms, and a known position may show that a search took a short one.
        known = self.known
        for attempt in range(_PASSES + 1):
            reaches = np.nan_to_num(self.reaches(known), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
            best = reaches.max(axis=1)
            self.open |= best == np.inf
            slack = 2e-3 * np.fmax(widths, np.where(np.isfinite(origins), bounds - origins, 0.0))
            bounds[varies & (best > bounds + slack)] = np.nan
            pending = np.flatnonzero(np.isnan(bounds) & (best > tried + slack) & ~self.open & ~self.given_up)
            if attempt == _PASSES or not pending.size or self.budget < 0:
                break
            starts = known[reaches[pending].argmax(axis=1)]
            # A long first step from an arm's tip could land in another arm.
            steps = widths[pending] / (1 if attempt == 0 else 20)
            bounds[pending], ends = self._push(pending, starts, best[pending], best[pending] + steps)
            tried[pending] = self._measure(ends[:, None], pending)[1][:, 0]
            known = np.vstack([known, ends])
            if attempt == 0 and self.peak.may_have_arms and not (self.given_up & ~self.open)[pending].any():
                starts = np.vstack([ends[self.is_parameter[pending]], self._inside(self.peak.other_maxima())])
                starts = starts if len(starts) else self.peak.position[None]
                known = np.vstack([known, starts, self._probe(starts, bounds, bounds - origins)])
        self.known = known
        return np.where(self.open, np.inf, np.where(self.given_up, np.nan, bounds))

    def extremes(self) -> Array:
        """For each problem, the furthest position that `solve` saw in the region."""
        seen = np.vstack([self.known, *self.at_range_ends])
        reaches = self.reaches(seen)
        return np.asarray(seen[np.where(np.isnan(reaches), -np.inf, reaches).argmax(axis=1)])

    def _first_guesses(self) -> tuple[Array, Array]:
        """The reaches at the peak, and roughly how far each is from its bound."""
        centre, steps = self.peak.position, self.root * self.peak.deviations
        steps = np.nan_to_num(steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1.0))
        around = self.reaches(centre + np.vstack([np.zeros(centre.size), steps / 4, -steps / 4]))
        changes = np.abs(around[:, 1:] - around[:, :1])
        return around[:, 0], np.sqrt(8 * (np.where(np.isfinite(changes), changes, 0.25) ** 2).sum(axis=1))

    def _probe(self, starts: Array, bounds: Array, spans: Array) -> Array:
        """Positions in the region found by searching from every start to just past every bound."""
        problems = np.flatnonzero(np.isfinite(spans) & (spans > 0) & ~self.open)
        targets, stiffness = (bounds + 0.04 * spans)[problems], 30 * (self.root / spans[problems]) ** 2
        maxima = self._maximise_near(problems, np.tile(starts, (problems.size, 1, 1)), targets, stiffness)
        return self._inside(maxima.position[np.arange(problems.size), maxima.value.argmax(axis=1)])

    def _inside(self, positions: Array) -> Array:
        if not len(positions):
            return positions
        values = self.peak.log_likelihood(positions[:, None])
        return np.asarray(positions[values[:, 0] > self._lowest])

    @property
    def _lowest(self) -> float:
        return self.floor - 2 * self.root * _TOLERANCE

    def reaches(self, positions: Array) -> Array:
        found = self.peak.all_unconstrained(positions)
        return np.vstack([-found, found])

    def _values(self, reaches: Array) -> Array:
        return self.peak.quantities.values((self.signs * reaches).reshape(2, -1)).ravel()

    def _measure(self, positions: Array, problems: Integers) -> tuple[Array, Array]:
        """The log-likelihoods and the reaches."""
        values = self.peak.log_likelihood(positions)
        reaches = self.signs[problems, None] * self.peak.unconstrained(positions, self.numbers[problems])
        if (at_end := (reaches == np.inf) & (values > self.floor)).any():
            self.open[problems[at_end.any(axis=1)]] = True
            self.at_range_ends.append(positions[at_end])
        return values, reaches

    def _maximise_near(self, problems: Integers, starts: Array, targets: Array, stiffness: Array) -> LocalMaxima:
        def penalised(positions: Array, rows: Integers) -> Array:
            self.budget -= positions.shape[0] * positions.shape[1]
            if self.budget < 0 or not self.peak.can_afford(positions.shape[0] * positions.shape[1]):
                self.budget = -1
                self.given_up[problems[rows]] = True
                return np.full(positions.shape[:2], -np.inf)
            values, reaches = self._measure(positions, problems[rows])
            total = values - stiffness[rows, None] / 2 * (reaches - targets[rows, None]) ** 2
            return np.where(total < np.inf, total, -np.inf)

        return maximise(penalised, starts, np.full(problems.size, self.curvature_scale), _STEPS_A_ROUND)

    def _push(self, problems: Integers, starts: Array, reaches: Array, aims: Array) -> tuple[Array, Array]:
        """The bounds, and the furthest position in the region that each search came to."""
        root, count, widths = self.root, len(problems), self.widths[problems]
        origins = np.where(np.isfinite(self.origins[problems]), self.origins[problems], reaches)
        bounds, furthest, latest = np.full(count, np.nan), starts.copy(), starts.copy()
        inner, outer = reaches.copy(), np.full(count, np.inf)
        slopes, stalls, active = root * root / np.maximum(aims - origins, widths), np.zeros(count), np.arange(count)
        for _ in range(_ROUNDS):
            if not active.size:
                break
            these, span = problems[active], np.maximum(aims - origins, widths / 4)[active]
            point = self._on_profile(these, latest[active], aims[active], slopes[active], span)
            level, reach, travelled = point.level, point.reach, point.reach - origins[active]
            crossing = reach + (root - level) * level / point.slope

            further = (level < root + _TOLERANCE) & (reach >= inner[active])
            furthest[active[further]] = point.position[further]
            low = inner[active] = np.where(further & (level < root), reach, inner[active])
            high = np.where(point.settled & (level > root) & (reach > low), reach, np.inf)
            # An outer point that an inner one has passed lay on a lower ridge.
            high = outer[active] = np.where(outer[active] > low, np.minimum(high, outer[active]), high)

            close = (np.abs(level - root) < _TOLERANCE) & (np.abs(crossing - reach) < 0.01 * span)
            arrived = point.settled & close & (point.slope > 0) & (reach > low - 1e-3 * span)
            bounds[active[arrived]] = self._judge(these, point.position, crossing, travelled)[arrived]
            self.open[these] |= (level < root) & self._has_run_out(these, point, travelled)

            leap = np.minimum(low + 2 * np.maximum(low - origins[active], span), (low + high) / 2)
            usable = (point.slope > 0) & (crossing > low) & (crossing < np.where(np.isinf(high), leap, high))
            aims[active] = np.where(usable, crossing, leap)
            slopes[active] = np.where(usable, point.slope * root / level, np.clip(point.slope, 0, slopes[active]))
            # Going on from well outside the region could follow another ridge back.
            latest[active] = np.where((level < 1.1 * root)[:, None], point.position, furthest[active])
            stalls[active] += ~point.settled
            active = active[~(arrived | self.open[these] | self.given_up[these]) & (stalls[active] < _MOST_STALLS)]
        return bounds, furthest

    def _on_profile(self, problems: Integers, starts: Array, aims: Array, slopes: Array, spans: Array) -> _Point:
        """Profile points near the `aims`. `slopes` guess its slopes there; `spans` are the distances from the peak."""
        stiffness = _STIFFNESS * np.maximum(self.root / spans, slopes / self.root) ** 2
        targets = aims + slopes / stiffness
        maxima = self._maximise_near(problems, starts[:, None], targets, stiffness)
        value, reach = (column[:, 0] for column in self._measure(maxima.position, problems))
        level = np.sqrt(2 * np.maximum(self.peak.value - value, 0.0))
        return _Point(maxima.position[:, 0], maxima.settled[:, 0], reach, level, stiffness * (targets - reach))

    def _has_run_out(self, problems: Integers, point: _Point, travelled: Array) -> Mask:
        """Whether a quantity has gone so far that, if the point is in the region, it has no bound."""
        reaches = np.full(len(self.ends), np.nan)
        reaches[problems] = point.reach + 1e-7
        rounds_to_end = self._values(reaches)[problems] == self.ends[problems]
        on_plateau = point.settled & (travelled > _RUNAWAY) & (np.abs(point.slope) * travelled < 1e-4)
        return np.asarray(rounds_to_end | on_plateau | ((point.reach > self.limits[problems]) & (travelled > 5)))

    def _judge(self, problems: Integers, positions: Array, crossings: Array, travelled: Array) -> Array:
        """Keep the crossings that the likelihood made, and not the penalty with which the search is turned back."""
        overreach = self.peak.overreach(positions[:, None])[:, 0]
        held_back = 3 * self.curvature_scale * overreach ** (2 / 3) > _SLIGHT_SLOPE
        can_run = self.is_parameter[problems] | (travelled > _RUNAWAY)
        endless = can_run & (self.curvature_scale * overreach > 0.003 * self.root**2)
        return np.where(held_back, np.where(endless, np.inf, np.nan), crossings)
