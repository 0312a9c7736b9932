"""Exact bounds from the first r of n Weibull or lognormal lives, by Lawless's conditional method.

With x = ln t, z = ηx − γ follows the family's standard law, and a fraction p has failed by its quantile w. Each (η, γ)
is weighed by its likelihood, flat in ln scale and ln η. The weight of ηx − γ ≥ w is then exactly the chance that a
lower bound of x on that life is wrong, whatever the shape (Lawless, Technometrics 20, 1978).

Everything works on many samples at once, a row each. η is summed by the trapezoid rule in ln η.
"""

import math
from abc import ABC, abstractmethod
from functools import lru_cache
from typing import ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.roots import crossing, solve_increasing
from lotproof.special import gammainc, gammaincc, gammainccinv, gammaincinv, log_ndtr, ndtri

Family: TypeAlias = Literal["weibull", "lognormal"]
_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)
_GOLDEN = (math.sqrt(5) - 1) / 2
_TINY = 1e-300


class Resolution(NamedTuple):
    """The sum over η has so many nodes, and leaves out densities that are `depth` below the greatest, in logarithm."""

    nodes: int
    depth: float
    # The points of each table of the lognormal's γ.
    table: int
    # A root is found once a step is this small, in standard normal deviates.
    tolerance: float


EXACT = Resolution(nodes=320, depth=30.0, table=97, tolerance=1e-5)


class Conditional(ABC):
    """The weights that samples give to (η, γ). Log lives are measured from each sample's last."""

    family: ClassVar[Family]

    def __init__(self, log_lives: Array, units: int, resolution: Resolution = EXACT) -> None:
        """Each row of `log_lives` is sorted, and its ends differ. The other units were stopped at its last."""
        self.units, self.failures, self._resolution = units, log_lives.shape[1], resolution
        self._last = log_lives[:, -1]
        self._offsets = log_lives - log_lives[:, -1:]
        self._likeliest_eta = self._mode()
        low, high = _span(self.failures, resolution.depth)
        # Staggered from row to row, so that the errors of a coarse rule cancel over the rows.
        places = np.arange(resolution.nodes) + (0.5 + _GOLDEN * np.arange(len(log_lives))[:, None]) % 1
        step = (high - low) / resolution.nodes
        self._eta = self._likeliest_eta[:, None] * np.exp(low + step * places)
        log_weights = (self.failures - 1) * np.log(self._eta) + self._integrate_location()
        peak = log_weights.max(axis=1, keepdims=True)
        total = (weights := np.exp(log_weights - peak)).sum(axis=1, keepdims=True)
        self._weights = weights / total
        # The ratio of two families' is the most powerful invariant test between them.
        self.log_evidence: Array = (peak + np.log(total * step))[:, 0]

    @staticmethod
    @abstractmethod
    def quantile(log_survival: Real) -> Real:
        """The z of the standard law at which this is the log of the share surviving."""

    @staticmethod
    @abstractmethod
    def log_survival(z: Real) -> Real: ...

    @staticmethod
    @abstractmethod
    def log_density(z: Real) -> Real: ...

    @abstractmethod
    def _mode(self) -> Array:
        """Each row's likeliest η."""

    @abstractmethod
    def _integrate_location(self) -> Array:
        """ln of the likelihood without its factor η^r, integrated over γ at each node. It sets `_centre` and
        `_spread`, about the mean and the standard deviation there of s, the last life's z."""

    @abstractmethod
    def _above(self, s: Array) -> tuple[Array, Array]:
        """At each node, the weight of the last life's z being above s, and its density at s."""

    @abstractmethod
    def _histogram(self, shifts: Array, bins: int) -> tuple[Array, Array]:
        """The edges and the weights of the bins of s + shift, over all rows and nodes."""

    _centre: Array
    _spread: Real

    def log_life_bound(self, w: float, risk: float) -> Array:
        """Each row's lower bound on ln of the life at the quantile w."""
        return self._last + self._root(np.full_like(self._eta, w), self._eta, risk)

    def quantile_bound(self, log_life: float, risk: float) -> Array:
        """Each row's upper bound on the z of this life."""
        return -self._root(self._eta * (self._last[:, None] - log_life), np.ones_like(self._eta), risk)

    def z_histogram(self, log_lives: Array, bins: int) -> tuple[Array, Array]:
        """The edges and the weights of the bins of the z of each row's log life, averaged over the rows."""
        edges, weights = self._histogram(self._eta * (log_lives - self._last)[:, None], bins)
        return edges, weights / weights.sum()

    @np.errstate(all="ignore")
    def _root(self, start: Array, slope: Array, risk: float) -> Array:
        """The t at which s ≥ start − slope·t has the weight `risk`. Slopes are positive."""
        target, weights = float(ndtri(risk)), self._weights
        # Each node alone is crossed at its own t. The root lies among those, as a normal quantile nearly does.
        crossed, width = (start - self._centre) / slope, self._spread / slope
        low, high = (crossed - 60 * width).min(axis=1), (crossed + 60 * width).max(axis=1)
        typical = (weights * slope).sum(axis=1)
        t = (weights * slope * crossed).sum(axis=1) / typical
        variance = (weights * ((slope * (crossed - t[:, None])) ** 2 + np.square(self._spread))).sum(axis=1)
        t = np.clip(t + target * np.sqrt(variance) / typical, low, high)
        for _ in range(100):
            above, density = self._above(start - slope * t[:, None])
            deviate = ndtri(np.clip((weights * above).sum(axis=1), _TINY, 1 - 1e-16))
            excess = deviate - target
            step = excess * np.exp(-0.5 * deviate**2 - _LOG_ROOT_2PI) / (weights * density * slope).sum(axis=1)
            low, high = np.where(excess < 0, t, low), np.where(excess > 0, t, high)
            trial, settled = t - step, np.abs(excess) < self._resolution.tolerance
            t = np.where((trial >= low) & (trial <= high), trial, np.where(settled, t, (low + high) / 2))
            if settled.all():
                break
        return np.asarray(t)


class WeibullConditional(Conditional):
    """Given η, A·exp(s) is a gamma variable of shape r, where A = Σ exp(η·offset) over all the units."""

    family = "weibull"

    @staticmethod
    def quantile(log_survival: Real) -> Real:
        return np.log(-log_survival)

    @staticmethod
    def log_survival(z: Real) -> Real:
        return -np.exp(z)

    @staticmethod
    def log_density(z: Real) -> Real:
        return z - np.exp(z)

    def _mode(self) -> Array:
        r, depth = self.failures, -self._offsets.sum(axis=1)

        def score(log_eta: Array) -> tuple[Array, Array]:
            # ln of η·(Σ depths − r·mean depth at risk), which is r − 1 at the mode.
            scaled = np.exp(log_eta)[:, None] * self._offsets
            powers = np.exp(scaled)
            total = powers.sum(axis=1) + (self.units - r)
            mean, square = ((powers * scaled**k).sum(axis=1) / total for k in (1, 2))
            value = np.exp(log_eta) * depth + r * mean
            return np.log(value), np.log1p(r * np.maximum(square - mean**2, 0.0) / value)

        return np.exp(solve_increasing(score, np.array(math.log(r - 1)), np.log(2 * r / depth)))

    def _integrate_location(self) -> Array:
        r, total = self.failures, np.full_like(self._eta, self.units - self.failures)
        for offset in self._offsets.T:
            total += np.exp(self._eta * offset[:, None])
        self._log_total = np.log(total)
        self._centre, self._spread = math.log(r - 0.5) - self._log_total, 1 / math.sqrt(r - 0.5)
        return np.asarray(self._eta * self._offsets.sum(axis=1, keepdims=True) - r * self._log_total + math.lgamma(r))

    def _above(self, s: Array) -> tuple[Array, Array]:
        r, log_gamma = self.failures, np.minimum(s + self._log_total, 700.0)
        gamma = np.exp(log_gamma)
        return np.asarray(gammaincc(r, gamma)), np.exp(r * log_gamma - gamma - math.lgamma(r))

    def _histogram(self, shifts: Array, bins: int) -> tuple[Array, Array]:
        r, values = self.failures, shifts - self._log_total
        low, high = math.log(gammaincinv(r, 1e-12)), math.log(gammainccinv(r, 1e-12))
        step = (np.ptp(values) + high - low) / bins
        atoms = np.bincount(np.rint((values - values.min()) / step).astype(np.int64).ravel(), self._weights.ravel())
        kernel = np.diff(gammainc(r, np.exp(np.arange(low, high + step, step))))
        weights = np.convolve(atoms, kernel)
        return values.min() + low + step * np.arange(weights.size + 1), np.asarray(weights, dtype=float)


class LognormalConditional(Conditional):
    """Given η, s has the log density −r·s²/2 − s·η·Σ offsets + (n − r)·ln Φ(−s), which is tabulated."""

    family = "lognormal"

    @staticmethod
    def quantile(log_survival: Real) -> Real:
        return np.where(log_survival < -1, -ndtri(np.exp(log_survival)), ndtri(-np.expm1(log_survival)))[()]

    @staticmethod
    def log_survival(z: Real) -> Real:
        return log_ndtr(-z)

    @staticmethod
    def log_density(z: Real) -> Real:
        return -0.5 * z * z - _LOG_ROOT_2PI

    def _mode(self) -> Array:
        r, depth, square = self.failures, -self._offsets.sum(axis=1), np.square(self._offsets).sum(axis=1)

        def eta_at(s: Array) -> Array:
            return np.asarray(2 * (r - 1) / (np.hypot(s * depth, 2 * np.sqrt((r - 1) * square)) - s * depth))

        def score(s: Array) -> tuple[Array, Array]:
            eta = eta_at(s)
            _, slope, curvature = self._log_kernel(s, eta * depth)
            return -slope, np.log(curvature - depth**2 / (square + (r - 1) / eta**2))

        return eta_at(solve_increasing(score, np.array(0.0), np.full(len(depth), ndtri(r / (self.units + 1)))))

    def _log_kernel(self, s: Array, pull: Array) -> tuple[Array, Array, Array]:
        """The log density of s, its slope, and the size of its curvature. `pull` is −η·Σ offsets."""
        r, stopped = self.failures, self.units - self.failures
        if not stopped:
            return s * (pull - 0.5 * r * s), pull - r * s, np.full_like(s, r)
        log_sf = log_ndtr(-s)
        hazard = np.exp(self.log_density(s) - log_sf)
        value = s * (pull - 0.5 * r * s) + stopped * log_sf
        return value, pull - r * s - stopped * hazard, r + stopped * hazard * (hazard - s)

    def _integrate_location(self) -> Array:
        r, depth, points = self.failures, self._resolution.depth, self._resolution.table
        pull = -self._eta * self._offsets.sum(axis=1, keepdims=True)

        def score(s: Array) -> tuple[Array, Array]:
            _, slope, curvature = self._log_kernel(s, pull)
            return -slope, np.log(curvature)

        self._centre = solve_increasing(score, np.array(0.0), np.full_like(pull, ndtri(r / (self.units + 1))))
        peak, _, curvature = self._log_kernel(self._centre, pull)
        self._spread = curvature**-0.5
        ends = []
        for side in (-1, 1):
            # The density is log-concave, so Newton's steps never stop short of the end.
            end = self._centre + side * math.sqrt(2 * depth) * self._spread
            for _ in range(3):
                value, slope, _ = self._log_kernel(end, pull)
                end = end - (value - peak + depth) / slope
            ends.append(end)
        self._start, self._step = ends[0], (ends[1] - ends[0]) / (points - 1)
        grid = self._start[..., None] + self._step[..., None] * np.arange(points)
        value, slope, _ = self._log_kernel(grid, pull[..., None])
        density = np.exp(value - peak[..., None])
        # The trapezoid rule from the top, with Euler and Maclaurin's first correction.
        above = np.cumsum(density[..., ::-1], axis=-1)[..., ::-1] + density * (slope * self._step[..., None] / 12 - 0.5)
        total = above[..., :1]
        self._table, self._slopes = above / total, density / total
        squares = np.square(self._offsets).sum(axis=1, keepdims=True) * self._eta**2
        return np.asarray(peak + np.log(total[..., 0] * self._step) - 0.5 * squares - r * _LOG_ROOT_2PI)

    def _above(self, s: Array) -> tuple[Array, Array]:
        """By cubic Hermite interpolation."""
        points = self._resolution.table
        place = np.clip((s - self._start) / self._step, 0, points - 1)
        cell = np.minimum(place.astype(np.int64), points - 2)
        t, index = place - cell, cell + points * np.arange(cell.size).reshape(cell.shape)
        left, first, second = self._table.take(index), self._slopes.take(index), self._slopes.take(index + 1)
        fall = left - self._table.take(index + 1)
        square, cube = 3 * fall - 2 * first - second, first + second - 2 * fall
        above = left - t * (first + t * (square + t * cube))
        return np.clip(above, 0.0, 1.0), np.maximum(first + t * (2 * square + 3 * t * cube), 0.0) / self._step

    def _histogram(self, shifts: Array, bins: int) -> tuple[Array, Array]:
        values = (shifts + self._start)[..., None] + self._step[..., None] * np.arange(self._resolution.table)
        weights, edges = np.histogram(values, bins, weights=self._slopes * self._weights[..., None])
        return edges, weights


FAMILIES: dict[Family, type[Conditional]] = {"weibull": WeibullConditional, "lognormal": LognormalConditional}


@lru_cache(maxsize=4)
def weighed(family: Family, times: tuple[float, ...], units: int) -> Conditional:
    """The weights that one sample's sorted times give. They are remembered, since a verdict asks for several bounds."""
    return FAMILIES[family](np.log([times]), units)


def _span(failures: int, depth: float) -> tuple[float, float]:
    """How far ln η reaches below and above its mode. Its density is η^(r−1) times a log-concave function of η, and so
    falls at least as fast as a gamma's."""

    def reach(side: int) -> float:
        def excess(log_size: float) -> float:
            return (failures - 1) * (math.expm1(side * math.exp(log_size)) - side * math.exp(log_size)) - depth

        return side * math.exp(crossing(excess, 0.0, 10.0, 1e-3))

    return reach(-1), reach(1)
