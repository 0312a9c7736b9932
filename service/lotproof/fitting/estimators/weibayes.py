"""What a total time on test demonstrates when the shape is known: Weibayes (Nelson 1985), and MTBF bounds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.errors import Caution, InvalidRequest, NoEstimate
from lotproof.fitting.data.life_data import EXACT_FAILURES, Feature, LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import percent_warnings
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.roots import crossing

# The level at which the data's own shape is said to contradict the one assumed.
_CONTRADICTED = 0.01
# These hold ln A to about eight digits, and the worst shape to five.
_DEGREE_AN_E_FOLD, _POINTS, _ROUNDS = 10, 17, 6


class Shapes(NamedTuple):
    """The Weibull shapes that are believed. One that is known is both ends, and no range."""

    lower: float
    upper: float
    is_range: bool = True

    @classmethod
    def known(cls, shape: float) -> "Shapes":
        return cls(shape, shape, is_range=False)

    @property
    def in_words(self) -> str:
        return f"a shape from {self.lower:g} to {self.upper:g}" if self.is_range else f"a shape of {self.lower:g}"


class Demonstrated(NamedTuple):
    """An estimate and its one-sided lower bound. The estimate is NaN without failures, and for a range of shapes."""

    estimate: float
    lower: float
    # The shape in a range at which the bound is least.
    worst_shape: float | None = None


@dataclass(frozen=True)
class FailureCount:
    """Failures in a Poisson process that was stopped by the clock, or at the last of them."""

    failures: float
    confidence: float
    stopped_at_failure: bool

    def __post_init__(self) -> None:
        if self.stopped_at_failure and not self.failures:
            message = "A test without a failure cannot have stopped at one. Remove this."
            raise InvalidRequest(message, "/stopped_at_failure")

    @property
    def most_expected(self) -> float:
        """The upper bound on the expected number of failures: half a chi-squared quantile."""
        return float(special.gammaincinv(self.failures + (not self.stopped_at_failure), self.confidence))

    @property
    def least_expected(self) -> float:
        return float(special.gammainccinv(self.failures, self.confidence)) if self.failures else 0.0


def mtbf_bounds(total_time: float, count: FailureCount) -> tuple[float, float, float]:
    """The estimate, and the lower and upper one-sided bounds. The first and last are infinite without failures."""
    if not count.failures:
        return math.inf, total_time / count.most_expected, math.inf
    return total_time / count.failures, total_time / count.most_expected, total_time / count.least_expected


@dataclass(frozen=True)
class Weibayes:
    scale: Demonstrated
    mean_life: Demonstrated
    lives: list[Demonstrated]
    reliabilities: list[Demonstrated]
    warnings: list[Caution]


@np.errstate(all="ignore")
def weibayes(
    data: LifeData,
    shapes: Shapes,
    count: FailureCount,
    fractions: Sequence[float],
    times: Sequence[float],
) -> Weibayes:
    """A Weibull of known shape is an exponential in time^shape.

    In the bounds, a failure that was found at an inspection counts at the start of its interval, which can only lower
    them. Over a range of shapes each bound is its own least, often inside the range.
    """
    if count.stopped_at_failure:
        advice = "Watching cannot have ended at a failure whose time is not known."
        data.require_only(
            EXACT_FAILURES | {Feature.LATE_ENTRY}, "A test stopped at a failure", "/data/intervals", advice
        )
    exposure = _Exposure(data)
    figures = _Figures(np.log(-np.log1p(-np.asarray(fractions))), np.log(times) - exposure.log_oldest)
    log_most = math.log(count.most_expected)
    if shapes.is_range:
        log_exposure = exposure.log_over(shapes)
        worst, least = _least(lambda shape: figures.at(shape, log_exposure(shape) - log_most), shapes, figures.size)
        estimates, worst_shapes = np.full(figures.size, np.nan), worst.tolist()
    else:
        shape, worst_shapes = np.full((figures.size, 1), shapes.lower), [None] * figures.size
        least = figures.at(shape, exposure.log_at(shapes.lower) - log_most)[:, 0]
        estimates = figures.at(shape, exposure.likeliest_log_power(shapes.lower))[:, 0]
    values = (figures.values(each, exposure.log_oldest) for each in (estimates, least))
    scale, mean_life, *rest = map(Demonstrated, *values, worst_shapes)
    warnings = _warnings(data, shapes, count) + percent_warnings(fractions)
    return Weibayes(scale, mean_life, rest[: len(fractions)], rest[len(fractions) :], warnings)


class _Exposure:
    """A = Σ (age^shape − entry^shape). In units of the greatest age, no power overflows."""

    def __init__(self, data: LifeData) -> None:
        self._data, (lower, upper, self._counts) = data, data.bounds()
        oldest = lower.max(initial=0.0)
        self.log_oldest = float(np.log(oldest))
        self._lower, self._upper, self._entries = lower / oldest, upper / oldest, data.entries.times / oldest

    def log_at(self, shape: float) -> float:
        exposure = self._counts @ self._lower**shape - self._data.entries.counts @ self._entries**shape
        if not exposure > 0:
            raise NoEstimate("The data hold no running time. Give the age at which each unit last worked.", "/data")
        return math.log(exposure)

    def log_over(self, shapes: Shapes) -> Callable[[Array], Array]:
        """ln A as a polynomial in ln shape, so that many bounds cost no more passes over the data than one."""
        low, high = math.log(shapes.lower) - 1e-9, math.log(shapes.upper) + 1e-9
        degree = math.ceil(16 + _DEGREE_AN_E_FOLD * (high - low))
        smooth = Chebyshev.interpolate(lambda at: np.vectorize(self.log_at)(np.exp(at)), degree, (low, high))
        return lambda shape: np.asarray(smooth(np.log(shape)))

    def likeliest_log_power(self, shape: float) -> float:
        """ln scale^shape at the maximum of the likelihood; NaN without failures."""
        log_exposure, failed = self.log_at(shape), self._data.failed_units
        inexact = (self._lower < self._upper) & np.isfinite(self._upper)
        if not failed or not inexact.any():
            return log_exposure - math.log(failed) if failed else math.nan
        lower, upper, counts = self._lower[inexact], self._upper[inexact], self._counts[inexact]
        log_widths = shape * np.log(upper) + np.log(-np.expm1(shape * np.log(lower / upper)))

        def score(log_power: float) -> float:
            hazards = np.exp(np.clip(log_widths - log_power, -700.0, 6.5))
            credited = self._data.failures.counts.sum() + counts @ (hazards / np.expm1(hazards))
            return math.log(credited) + log_power - log_exposure

        return crossing(score, log_exposure - math.log(failed), reach=1e7)


class _Figures(NamedTuple):
    """The scale, the mean, the B-lives and the reliabilities, a row each, on scales along which more is better."""

    # ln of the cumulative hazard at each B-life, and ln of each time over the greatest age.
    log_hazards: Array
    log_times: Array

    @property
    def size(self) -> int:
        return 2 + self.log_hazards.size + self.log_times.size

    def at(self, shape: Array, log_power: Real) -> Array:
        """ln of each life, and −ln of the cumulative hazard at each time, given ln scale^shape."""
        lives, log_power = 2 + self.log_hazards.size, log_power + np.zeros_like(shape)
        log_lives = (log_power[:lives] + np.append([0.0, 0.0], self.log_hazards)[:, None]) / shape[:lives]
        log_lives[1] += special.gammaln(1 + 1 / shape[1])
        return np.concatenate([log_lives, log_power[lives:] - shape[lives:] * self.log_times[:, None]])

    def values(self, found: Array, log_oldest: float) -> list[float]:
        lives = 2 + self.log_hazards.size
        return [*np.exp(found[:lives] + log_oldest).tolist(), *np.exp(-np.exp(-found[lives:])).tolist()]


def _least(at: Callable[[Array], Array], shapes: Shapes, rows: int) -> tuple[Array, Array]:
    """For each row, the shape that gives its least value, and that value. Each grid closes in on the last's best."""
    low, high, row = np.full(rows, shapes.lower), np.full(rows, shapes.upper), np.arange(rows)
    for _ in range(_ROUNDS):
        grid = np.geomspace(low, high, _POINTS, axis=1)
        best = (values := at(grid)).argmin(axis=1)
        low, high = grid[row, np.maximum(best - 1, 0)], grid[row, np.minimum(best + 1, _POINTS - 1)]
    return grid[row, best], values[row, best]


def _warnings(data: LifeData, shapes: Shapes, count: FailureCount) -> list[Caution]:
    message = (
        f"The bounds hold only for {shapes.in_words}. Too high a shape flatters lives shorter than the units' ages, "
        "and too low a shape flatters longer ones."
    )
    advice = "" if shapes.is_range else " If you are unsure, give the range of shapes that you believe."
    warnings = [Caution("shape_assumed", message + advice)]
    if inexact := data.failed_units - data.failures.counts.sum():
        message = (
            f"{inexact:,.0f} of the failures have no exact time. The bounds count each at the last age at which it "
            "was seen working, which errs on the safe side."
        )
        warnings.append(Caution("failures_counted_early", message))
    try:
        fitter = Fitter(data)
        free = fitter.fit(WEIBULL)
        suggested = float(free.distribution.parameters["shape"])
        held = fitter.fit(WEIBULL.holding({"shape": min(max(suggested, shapes.lower), shapes.upper)}))
    except NoEstimate:
        pass
    else:
        if special.chdtrc(1, 2 * (free.log_likelihood - held.log_likelihood)) < _CONTRADICTED:
            message = (
                f"The failures suggest a shape of {suggested:.3g}, and rule out {shapes.in_words} at the "
                f"{_CONTRADICTED:.0%} level. Make an ordinary fit, which estimates the shape."
            )
            warnings.append(Caution("shape_contradicted", message))
    if count.stopped_at_failure and data.right_censored.times.max(initial=0.0) > data.failures.times[-1]:
        message = (
            "Some units are older than the last failure. Say that the test stopped at a failure only if it was "
            "planned to: that raises the bounds."
        )
        warnings.append(Caution("survivors_past_last_failure", message))
    return warnings
