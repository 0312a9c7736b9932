"""Lives and reliabilities of a series system of independent modes, with bounds that profile all modes together.

The system's cumulative hazard H is the sum of the modes', and so is its deviance. Each mode is therefore profiled
alone, at a few deviances, and a bound on H is the best way to share the allowed deviance among the modes. A bound on a
life is the time at which the bound on H reaches that life's. The cost grows with the number of modes, not its cube.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from lotproof.arrays import Array, Mask
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.parameters import THRESHOLD
from lotproof.distributions.quadrature import Signed, average
from lotproof.distributions.tails import Tails
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import (
    ConfidenceInterval,
    IntervalMethod,
    IntervalRequest,
    confidence_bound,
    confidence_intervals,
    intervals_of,
    parameter_value,
)
from lotproof.fitting.intervals.contour import Contours
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.quantities import Quantities, QuantitySet, Reliabilities
from lotproof.roots import bisect

# The signed roots of the deviance at which a mode is profiled, as shares of the allowed root.
_PROFILED = chebyshev.chebpts2(7)
# The deviance is shared out in this many parts. Each row of weights interpolates a profile at one number of parts.
_PARTS = 200
_ROOTS = np.outer([-1, 1], np.sqrt(np.linspace(0, 1, _PARTS + 1)))
_WEIGHTS = chebyshev.chebvander(_ROOTS, 6) @ np.linalg.inv(chebyshev.chebvander(_PROFILED, 6))
_NEXT_PROFILED = _PROFILED.searchsorted(_ROOTS).clip(1, 6)
# Logarithms of times and of H stay within this, and a life beyond it is infinite.
_REACH = 300.0
# A secant's error is about the product of the misses in ln H at its two points, which must be below this.
_TOLERANCE = 1e-3
# The first nodes are this far apart in ln H, and two parabolas through them must agree this well to end a search.
_SPACING, _AGREEMENT = 0.25, 3e-4
_CONDENSE_ABOVE = 300
_MOST_ROUNDS = 14


class SystemLife(NamedTuple):
    lives: list[ConfidenceInterval]
    reliabilities: list[ConfidenceInterval]
    # Not finite if it is infinite or out of reach.
    mean_life: float


class _Hazards(Reliabilities):
    """−ln H at times, which keeps its digits where a reliability rounds to 0 or 1."""

    def value(self, unconstrained: Array) -> Array:
        return unconstrained


@np.errstate(all="ignore")
def system_lives(fits: Sequence[Fit | None], request: IntervalRequest) -> list[SystemLife | None]:
    """For the whole system, then without each mode. None if a mode in it has no fit, or if no mode is left."""
    fitted = np.array([fit is not None for fit in fits])
    members = np.vstack([np.ones(len(fits), dtype=bool), ~np.eye(len(fits), dtype=bool)])
    possible = members.any(axis=1) & ~(members & ~fitted).any(axis=1)
    if not possible.any():
        return [None] * len(members)
    systems = _Systems(
        [_condensed(fit) for fit in fits if fit], members[possible][:, fitted], request.confidence, request.method
    )
    lives = np.exp(systems.log_lives(np.log(-np.log1p(-np.array(request.fractions, dtype=float)))))
    reliabilities = np.exp(-np.exp(systems.log_hazards(np.log(np.array(request.times, dtype=float)))[[0, 2, 1]]))
    found = (
        SystemLife(_intervals(lives[:, row], 0.0, math.inf), _intervals(reliabilities[:, row], 0.0, 1.0), mean)
        for row, mean in enumerate(systems.mean_lives().tolist())
    )
    systems_found = [next(found) if exists else None for exists in possible]
    return [
        _corrected(system, fits[int(row.argmax())], request) if system and row.sum() == 1 else system
        for system, row in zip(systems_found, members, strict=True)
    ]


def _corrected(system: SystemLife, only_mode: Fit | None, request: IntervalRequest) -> SystemLife:
    """A system of one mode has that mode's own bounds, which are corrected for small samples."""
    if not (only_mode and only_mode.takes_corrected_bounds and request.method == "profile"):
        return system
    own = confidence_intervals(only_mode, request._replace(mean=False))
    return SystemLife(own.lives, own.reliabilities, system.mean_life)


def _condensed(fit: Fit) -> Fit:
    return replace(fit, data=condense_times(fit.data, 0)) if fit.data.distinct_times > _CONDENSE_ABOVE else fit


def _intervals(rows: Array, *ends: float) -> list[ConfidenceInterval]:
    return [
        ConfidenceInterval(estimate, confidence_bound(lower, *ends), confidence_bound(upper, *ends))
        for estimate, lower, upper in rows.T.tolist()
    ]


@dataclass(frozen=True)
class _Systems:
    """Systems that each lack at most one mode. Results have the estimate and both bounds along their first axis."""

    fits: Sequence[Fit]
    # Of the shape (systems, modes).
    members: Mask
    confidence: float
    method: IntervalMethod

    @cached_property
    def _root(self) -> float:
        return float(math.sqrt(2) * special.erfinv(self.confidence))

    @cached_property
    def _contours(self) -> list[Contours | None]:
        """Of each mode, at the roots at which it is profiled."""

        def contours(fit: Fit) -> Contours | None:
            objective, estimates = fit.likelihood_for_bounds(condensed=False)
            return Contours.of(Peak.at(estimates, objective, QuantitySet([])), self._root * _PROFILED[4:])

        return [contours(fit) if fit.takes_corrected_bounds else None for fit in self.fits]

    def log_hazards(self, log_times: Array) -> Array:
        """ln H, of the shape (3, systems, times)."""
        if not log_times.size:
            return np.empty((3, len(self.members), 0))
        each = np.broadcast_to(log_times, (len(self.members), log_times.size))
        estimate = self._estimate(each)
        if self.method == "wald":
            return np.asarray(estimate + np.array([0, -1, 1])[:, None, None] * self._wald_margin(each))
        return np.concatenate([estimate[None], self._profile_bounds(log_times)])

    def log_lives(self, targets: Array) -> Array:
        """ln of the times at which ln H reaches the targets, of the shape (3, systems, targets)."""
        if not targets.size:
            return np.empty((3, len(self.members), 0))
        low, high = np.full((2, len(self.members), targets.size), [[[-_REACH]], [[_REACH]]])
        _, high = bisect(lambda at: self._estimate(at) < targets, low, high, 56)
        slope = (self._estimate(high + 1e-6) - self._estimate(high - 1e-6)) / 2e-6
        estimate = np.where(high < _REACH, high, np.inf)
        bounds = estimate + np.array([-1, 1])[:, None, None] * self._wald_margin(high) / slope
        if self.method != "wald":
            # A life may have bounds and no estimate, so the oldest age is tried too.
            guesses = np.append([estimate, *bounds], np.log(self.fits[0].data.bounds()[0].max()))
            spacing = _SPACING / np.nanmax(slope, initial=1.0)
            guesses = (np.floor(guesses / spacing)[:, None] + np.arange(-1, 3)).ravel() * spacing
            bounds = _invert(lambda at: self._profile_bounds(at)[::-1], targets, guesses, bounds.shape)
        return np.concatenate([estimate[None], bounds])

    def mean_lives(self) -> Array:
        """The sum, over the modes, of the mean life under that mode weighted by the chance of outliving the rest."""
        total = np.zeros(len(self.members))
        for index, fit in enumerate(self.fits):
            failing, others = fit.distribution.failing_part, self.members & (np.arange(len(self.fits)) != index)

            def weighted_life(tails: Tails, failing: Distribution = failing, others: Mask = others) -> Signed:
                log_times = failing.log_z_at(tails) + np.log(failing.scale)
                hazards = np.where(others[..., None], np.exp(self._each_mode(log_times, reach=np.inf)), 0.0)
                return Signed(log_times - hazards.sum(axis=1))

            share = fit.distribution.failing_fraction * average(weighted_life).value[:, 0]
            total += np.where(self.members[:, index], share, 0.0)
        all_fail = np.array([fit.distribution.failing_fraction == 1 for fit in self.fits])
        return np.where((self.members & all_fail).any(axis=1), total, np.inf)

    def _each_mode(self, log_times: Array, reach: float = _REACH) -> Array:
        """Each mode's estimate of ln H, along a new first axis."""
        points = (fit.distribution.point_at_log_z(log_times - np.log(fit.distribution.scale)) for fit in self.fits)
        return np.clip([point.tails.log_cumulative_hazard for point in points], -reach, reach)

    def _estimate(self, log_times: Array) -> Array:
        """ln H at times of the shape (systems, times)."""
        return np.asarray(np.log((np.exp(self._each_mode(log_times)) * self.members.T[..., None]).sum(axis=0)))

    def _wald_margin(self, log_times: Array) -> Array:
        """The half-width of Wald's interval for ln H, at times of the shape (systems, times)."""
        each = self._each_mode(log_times)
        margins = np.reshape([np.ptp(_mode_bounds(f, log_times, self._root, "wald"), 0) for f in self.fits], each.shape)
        weights = np.exp(each - self._estimate(log_times)) * self.members.T[..., None]
        return np.asarray(np.linalg.norm(np.where(weights > 1e-30, weights * margins / 2, 0.0), axis=0))

    def _profile_bounds(self, log_times: Array) -> Array:
        """The least and the greatest ln H, of the shape (2, systems, times)."""
        gains = [
            _gains(_mode_profile(fit, contours, log_times, self._root), centre)
            for fit, contours, centre in zip(self.fits, self._contours, self._each_mode(log_times), strict=True)
        ]
        nothing = np.zeros(gains[0].shape)
        before = [nothing, gains[0], *list(accumulate(gains[:-1], _share))[1:]]
        after = [*list(accumulate(gains[:0:-1], _share))[::-1], nothing]
        bounds = []
        for members in self.members:
            left_out = int(members.argmin())
            first, second = (gains[0], after[0]) if members.all() else (before[left_out], after[left_out])
            bounds.append((first + second[..., ::-1]).max(axis=-1))
        log_bounds = np.log(np.abs(np.stack(bounds, axis=1)))
        return np.asarray(np.where(np.abs(log_bounds) > _REACH - 5, np.copysign(_REACH, log_bounds), log_bounds))


def _mode_bounds(fit: Fit, log_times: Array, root: float, method: IntervalMethod) -> Array:
    """The least and the greatest ln H of one mode, in two rows."""
    # The bounds of a threshold say from what age on H can be above 0.
    groups: list[Quantities] = [parameter_value(fit, THRESHOLD, method)] if THRESHOLD in fit.model.free else []
    quantities = QuantitySet([*groups, _Hazards(np.exp(log_times.ravel()))])
    intervals = intervals_of(fit, quantities, float(special.erf(root / math.sqrt(2))), method)[len(groups) :]
    bounds = np.array([[each.upper.value, each.lower.value] for each in intervals])
    return np.asarray(np.clip(-bounds.T, -_REACH, _REACH))


def _mode_profile(fit: Fit, contours: Contours | None, log_times: Array, root: float) -> Array:
    """The least and the greatest ln H of one mode at each root that is profiled: (2, roots, times)."""
    bounds = np.full((2, _PROFILED[4:].size, log_times.size), np.nan)
    if contours:
        bounds = np.clip(-contours.bounds(_Hazards(np.exp(log_times)))[::-1], -_REACH, _REACH)
    if (unsure := np.isnan(bounds).any(axis=(0, 1))).any():
        each = [_mode_bounds(fit, log_times[unsure], root * share, "plain_profile") for share in _PROFILED[4:]]
        bounds[..., unsure] = np.stack(each, axis=1)
    return bounds


def _gains(bounds: Array, estimate: Array) -> Array:
    """Minus the least H, and the greatest H, for each number of parts of the deviance: (2, times, parts)."""
    lower, upper = bounds
    profile = np.vstack([lower[::-1], estimate, upper])
    below, above = profile[_NEXT_PROFILED - 1], profile[_NEXT_PROFILED]
    share = (_ROOTS - _PROFILED[_NEXT_PROFILED - 1]) / np.diff(_PROFILED)[_NEXT_PROFILED - 1]
    # A polynomial would swing where a profile runs to an end of its range, and would spread a gap to both sides.
    smooth = (np.abs(profile) < _REACH).all(axis=0)
    between = np.where(smooth, np.clip(_WEIGHTS @ profile, below, above), below + share[..., None] * (above - below))
    between[:, 0] = estimate
    return np.asarray(np.array([-1, 1])[:, None, None] * np.exp(between).mT)


def _share(first: Array, second: Array) -> Array:
    """The greatest sum of two gains for each number of parts: their max-plus convolution."""
    total = first + second[..., :1]
    for parts in range(1, _PARTS + 1):
        np.maximum(total[..., parts:], first[..., :-parts] + second[..., parts, None], out=total[..., parts:])
    return total


def _invert(curves: Callable[[Array], Array], targets: Array, wanted: Array, shape: tuple[int, ...]) -> Array:
    """Where rising curves reach the targets, from first guesses; NaN where that is not found.

    The curves are costly, and all come at once, so every search uses every node.
    """
    nodes, values = np.empty(0), np.empty((*shape[:-1], 0))
    roots, pending = np.full(shape, np.nan), np.ones(shape, dtype=bool)
    for _ in range(_MOST_ROUNDS):
        new = np.setdiff1d(np.round(np.clip(wanted[np.isfinite(wanted)], -_REACH, _REACH), 9), nodes)
        if not new.size:
            break
        nodes, values = np.append(nodes, new), np.concatenate([values, curves(new)], axis=-1)
        order, asked = nodes.argsort(), []
        for *curve, target in np.argwhere(pending):
            root, found = _next_guess(nodes[order], values[*curve][order] - targets[target])
            if found:
                roots[*curve, target], pending[*curve, target] = root, False
            else:
                asked.append(root)
        wanted = np.array(asked)
    return roots


def _parabola_roots(nodes: list[float], excess: list[float]) -> tuple[float, float]:
    """By inverse quadratic interpolation through the first three of four points, and through the last three."""
    if not excess[0] < excess[1] < excess[2] < excess[3]:
        return math.nan, math.nan
    slopes = [(nodes[i + 1] - nodes[i]) / (excess[i + 1] - excess[i]) for i in range(3)]
    secant, product = nodes[1] - excess[1] * slopes[1], excess[1] * excess[2]
    first, second = (secant + product * (slopes[i + 1] - slopes[i]) / (excess[i + 2] - excess[i]) for i in range(2))
    return first, second


def _next_guess(nodes: Array, excess: Array) -> tuple[float, bool]:
    """A guess at the root of a rising function that is known at the nodes, and whether it is final."""
    known = ~np.isnan(excess)
    nodes, excess = nodes[known], excess[known]
    if nodes.size < 2:
        return (nodes[0] - np.sign(excess[0]), False) if nodes.size else (math.nan, True)
    after = int((excess < 0).sum())
    pair = slice(first := min(max(after - 1, 0), nodes.size - 2), first + 2)
    (early, late), (below, above) = nodes[pair], excess[pair]
    secant, near = early - below * (late - early) / (above - below), abs(below * above) < _TOLERANCE
    if 1 < after < nodes.size - 1 and not near:
        around = slice(after - 2, after + 2)
        first_root, second_root = _parabola_roots(nodes[around].tolist(), excess[around].tolist())
        if early <= min(first_root, second_root) <= max(first_root, second_root) <= late and above - below < 1:
            disagreement = abs(first_root - second_root) * (above - below) / (late - early)
            return (first_root + second_root) / 2, disagreement < _AGREEMENT
    if 0 < after < nodes.size:
        # Where one end is far out, as before a threshold, the secant would creep.
        lopsided = not near and max(-below, above) > 30
        return (early + late) / 2 if lopsided else secant, near or late - early < 1e-5
    side, end = (-1, early) if after == 0 else (1, late)
    if abs(end) >= _REACH:
        return side * math.inf, True
    step = side * (secant - end)
    if near and 0 <= step < 0.05:
        return secant, True
    return end + side * min(1.05 * step if step > 0 else math.inf, 1 + 3 * (nodes[-1] - nodes[0])), False
