"""A test of a fitted model against its own data, with no simulation.

Time is cut at failures, more finely among the early ones. Under the right model, the cumulative hazard that all units
accrue in a bin of m failures is a gamma variable of shape m. Each becomes a normal score, the part that estimation has
absorbed is projected out, and the statistic is the largest standardised running sum. Its p-value is Hunter's (1976)
bound in Efron's (1997) form, from the length of the path that the sums' directions trace.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution
from lotproof.fitting.checks.counts import ChiSquaredTest
from lotproof.fitting.checks.exposure import Bins, exact_bins, rounded_bins
from lotproof.fitting.checks.nonparametric import KAPLAN_MEIER, Unwatched, kaplan_meier
from lotproof.fitting.data.life_data import LifeData

# Takes small changes of the estimated parameters, of the shape (rows, parameters), and times. Gives the cumulative
# hazards, of the shape (rows, times). A change of 0 is the fit, and one of −1e-6 must stay in the parameter's range.
CumulativeHazard: TypeAlias = Callable[[Array, Array], Array]

# The bound is conservative: at this level, right models are contradicted 1% to 2% of the time.
SIGNIFICANCE = 0.025
# The counts test is no bound, so it takes a lower level.
_COUNTS_SIGNIFICANCE = 0.01
LEAST_FAILURES = 5
_STEP = -1e-6
_REFITS = 3
# A direction is taken to repeat others if less than this share of it is new.
_REPEATS = 1e-5
_REMEDIES = (
    "Look at the probability plot. Early failures of a weak few call for two populations (/v1/fits/mixture), and a "
    "failure-free time for a threshold. Give times that were rounded, or found at inspections, as intervals. A life "
    "test that lasts the shape-free test time needs no model."
)


class Misfit(NamedTuple):
    """The outcome of whichever test suits the data."""

    # The p-value over the level at which the test warns.
    margin: float
    # Worded only when needed.
    evidence: Callable[[], str]

    @classmethod
    def of_counts(cls, test: ChiSquaredTest) -> "Misfit":
        evidence = f"the failures found at each age are not those that it expects ({p_value_words(test.p_value)})"
        return cls(test.p_value / _COUNTS_SIGNIFICANCE, lambda: evidence)

    @classmethod
    def worst(cls, parts: Sequence[tuple[str, "Misfit | None"]]) -> "Misfit | None":
        """Of several parts, each with words such as "in lot A", at Bonferroni's level for them all."""
        if not (tested := [(misfit, words) for words, misfit in parts if misfit]):
            return None
        (margin, evidence), words = min(tested, key=lambda part: part[0].margin)
        return cls(margin * len(tested), lambda: f"{words}, {evidence()}")

    def warning(self, model: str, remedies: str = _REMEDIES) -> Caution | None:
        """`model_contradicted`, if it is. `model` is its name in a sentence, such as "Weibull"."""
        return contradiction(model, self.evidence(), remedies) if self.margin < 1 else None


class FitCheck(NamedTuple):
    p_value: float
    # The age of the worst disagreement, and the fractions failed by then: Kaplan-Meier's and the model's.
    time: float
    empirical: float
    fitted: float
    # The fewest standard errors by which the estimates would move, were tied times read as rounded.
    rounding_shift: float = 0.0

    @property
    def contradicts(self) -> bool:
        return self.p_value < SIGNIFICANCE

    @property
    def evidence(self) -> str:
        return (
            f"by an age of {self.time:.6g}, {100 * self.empirical:.3g}% of the units had failed, where it expects "
            f"{100 * self.fitted:.3g}% ({p_value_words(self.p_value)})"
        )

    @property
    def misfit(self) -> Misfit:
        return Misfit(self.p_value / SIGNIFICANCE, lambda: self.evidence)

    def warning(self, model: str, remedies: str = _REMEDIES) -> Caution | None:
        return self.misfit.warning(model, remedies) if self.contradicts else None


def contradiction(model: str, evidence: str, remedies: str = _REMEDIES) -> Caution:
    message = f"The data contradict the {model}: {evidence}. Its lives, bounds and risks cannot be trusted. {remedies}"
    return Caution("model_contradicted", message)


def p_value_words(p_value: float) -> str:
    return f"p = {p_value:.2g}" if p_value >= 1e-4 else "p < 0.0001"


def check_distribution(data: LifeData, distribution: Distribution, estimated: Sequence[str]) -> FitCheck | None:
    """`check_fit` for a distribution whose named parameters were estimated from these data."""

    def cumulative_hazard(changes: Array, times: Array) -> Array:
        values, factors = dict(distribution.parameters), np.exp(changes)
        for index, name in enumerate(estimated):
            values[name] = values[name] * factors[:, index, None]
        law, log_z = distribution.composition.law(values), np.log(times) - np.log(values["scale"])
        return law.cumulative_hazard(log_z if log_z.ndim > 1 else log_z + np.zeros((len(changes), 1)))

    return check_fit(data, cumulative_hazard, len(estimated))


@np.errstate(all="ignore")
def check_fit(data: LifeData, cumulative_hazard: CumulativeHazard, parameters: int) -> FitCheck | None:
    """None with under five failures, no more bins than parameters, or left- or interval-censored units.

    Tied times may have been rounded, to the nearest, up or down. The p-value is that of the kindest reading.
    """
    if not data.features <= KAPLAN_MEIER or data.failed_units < LEAST_FAILURES:
        return None
    bins = exact_bins(data)
    if bins.failures.size <= parameters or not (found := _test(bins, cumulative_hazard, parameters)):
        return None
    p_value, time, shifts = found.p_value, found.time, []
    for reading in rounded_bins(data):
        if reading.failures.size <= parameters:
            return None
        if other := _test(reading, cumulative_hazard, parameters, _REFITS):
            p_value, time = max((p_value, time), (other.p_value, other.time))
            shifts += [other.shift] * (other.p_value >= SIGNIFICANCE)
    log_sf = kaplan_meier(data)[data.failures.times.searchsorted(time, "right") - 1]
    hazard = (
        found.hazard if time == found.time else cumulative_hazard(np.zeros((1, parameters)), np.array([time]))[0, 0]
    )
    if data.late_entries.counts.size:
        log_sf -= _unwatched_hazard(data, time, cumulative_hazard, parameters)
    return FitCheck(p_value, time, -math.expm1(log_sf), -math.expm1(-hazard), min(shifts, default=0.0))


class _Result(NamedTuple):
    p_value: float
    time: float
    # The model's cumulative hazard at the end of that bin.
    hazard: float
    # How far the fit is from the best for these bins, in standard errors.
    shift: float


def _test(bins: Bins, cumulative_hazard: CumulativeHazard, parameters: int, refits: int = 0) -> _Result | None:
    """A fit to other readings of the times than the bins' is first moved towards them, by Gauss-Newton steps."""
    weights, changes = np.sqrt(bins.failures), _nudges(parameters)
    best = math.inf
    result: _Result | None = None
    for refit in range(refits + 1):
        at_ends, expected = bins.accrued(cumulative_hazard(changes, bins.times))
        scores, slopes = _normal_scores(bins.failures, expected[0]), weights * np.log(expected[1:] / expected[0])
        if not (size := float(scores @ scores)) < best:
            break
        p_value, worst, shift = _largest_running_sum(scores.tolist(), weights.tolist(), _orthonormal(slopes.tolist()))
        result = _Result(p_value, float(bins.ages[worst]), float(at_ends[0, worst]), result.shift if result else shift)
        if refit == refits or shift < 0.5:
            break
        step = np.linalg.lstsq(np.nan_to_num(slopes.T, posinf=0.0, neginf=0.0), scores, rcond=_REPEATS)[0]
        best, changes = size, changes - np.clip(_STEP * step, -1.0, 1.0)
    return result


@cache
def _nudges(parameters: int) -> Array:
    """No change, and then a small one in each parameter."""
    return _STEP * np.eye(parameters + 1, parameters, -1)


def _normal_scores(failures: Array, expected: Array) -> Array:
    below = special.gammainc(failures, expected)
    scores = special.ndtri(below)
    if not scores @ scores < 49:
        # Wilson and Hilferty's approximation goes on where the tails round off.
        far = 3 * np.sqrt(failures) * (np.cbrt(expected / failures) - 1 + 1 / (9 * failures))
        far = np.where(below > 0.5, np.clip(far, 7.0, 1e6), np.minimum(far, -37.0))
        scores = np.where(np.isinf(scores) | (below > 1 - 1e-12), far, scores)
    return np.asarray(scores)


# There are about ten bins, on which plain floats are quicker than arrays. A small fit would notice.
def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return float(sum(map(mul, first, second)))


def _orthonormal(rows: list[list[float]]) -> list[list[float]]:
    """By Gram-Schmidt. A parameter that only repeats others, or lies at 0, adds no direction."""
    basis: list[list[float]] = []
    for given in rows:
        row = given if math.isfinite(sum(given)) else [value if math.isfinite(value) else 0.0 for value in given]
        least = _REPEATS * math.hypot(*row)
        for earlier in basis:
            along = _dot(row, earlier)
            row = [value - along * other for value, other in zip(row, earlier, strict=True)]
        if (size := math.hypot(*row)) > least:
            basis.append([value / size for value in row])
    return basis


def _largest_running_sum(
    scores: list[float], weights: list[float], basis: list[list[float]]
) -> tuple[float, int, float]:
    """The p-value, the bin at which the sum is reached, and the length of the scores' part along the basis."""
    absorbed = [_dot(row, scores) for row in basis]
    loadings = zip(*(accumulate(map(mul, row, weights)) for row in basis), strict=True) if basis else repeat(())
    running = zip(accumulate(map(mul, weights, scores)), accumulate(map(mul, weights, weights)), loadings, strict=False)
    largest, worst, length, previous = 0.0, 0, 0.0, None
    for index, (total, failures, loading) in enumerate(running):
        if (variance := failures - _dot(loading, loading)) > 1e-8 * failures:
            deviation = math.sqrt(variance)
            if (size := abs(total - _dot(loading, absorbed)) / deviation) > largest:
                largest, worst = size, index
            if previous:
                correlation = (previous[0] - _dot(previous[1], loading)) / (previous[2] * deviation)
                length += math.acos(min(abs(correlation), 1.0))
            previous = failures, loading, deviation
    p_value = math.erfc(largest / math.sqrt(2)) + length * math.exp(-largest * largest / 2) / math.pi
    return min(p_value, 1.0), worst, math.hypot(*absorbed)


def _unwatched_hazard(data: LifeData, time: float, cumulative_hazard: CumulativeHazard, parameters: int) -> float:
    """The model stands in for the data at the ages at which no unit was watched."""
    start, end = Unwatched.of(data)
    spans = np.minimum(np.concatenate([start, end]), time)
    hazards = np.where(spans > 0, cumulative_hazard(np.zeros((1, parameters)), spans)[0], 0.0)
    return float(hazards[start.size :].sum() - hazards[: start.size].sum())
