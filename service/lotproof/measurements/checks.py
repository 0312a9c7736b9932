"""What measurements say against the assumptions made of them: the family, a stable process and a fine gauge."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.errors import Caution
from lotproof.measurements.data import Measurements
from lotproof.measurements.family import FittedFamily
from lotproof.measurements.limits import SIDE_NAMES, SpecificationLimits
from lotproof.measurements.normal import Lognormal, Normal
from lotproof.special import betainc, log_ndtr, ndtri
from lotproof.words import number

# The checks of the family and of stability each warn of this share of the samples that meet the assumption.
FALSE_ALARMS = 0.01
# The matching point of the adjusted Anderson-Darling statistic, for a fitted normal (D'Agostino and Stephens, 1986).
_CRITICAL_ANDERSON_DARLING = 1.035
_FEWEST_TO_CHECK = 5
# With the other two checks, this keeps right data under 5% of warnings.
_SKEW_LEVEL = 0.03
_FEWEST_FOR_SKEW = 8
# Values closer than this share of their range are one reading that arithmetic has blurred, as 0.1 + 0.2 and 0.3 are.
_BLUR = 1e-9


@dataclass(frozen=True)
class Readings:
    """Values as a gauge gave them, of which not all are equal."""

    values: Array

    @cached_property
    def _ties(self) -> tuple[Array, Integers, float]:
        """The sorted values, where each run of equal ones starts, and the least gap between runs."""
        ordered = np.sort(self.values)
        gaps = np.diff(ordered)
        apart = gaps > _BLUR * (ordered[-1] - ordered[0])
        return ordered, np.flatnonzero(np.append(True, apart)), float(gaps[apart].min())

    @property
    def step(self) -> float:
        """The gauge's step; 0 unless ties show that it has one."""
        ordered, starts, gap = self._ties
        return gap if starts.size < ordered.size else 0.0

    def spread_out(self, positive: bool) -> Array:
        """In order, with tied values spread evenly over the step that they were rounded from."""
        ordered, starts, gap = self._ties
        if not self.step:
            return ordered
        counts = np.diff(starts, append=ordered.size)
        shares = (np.arange(ordered.size) - starts.repeat(counts) + 0.5) / counts.repeat(counts) - 0.5
        return np.asarray(ordered + shares * (np.minimum(gap, 2 * ordered) if positive else gap))

    def reject(self, fitted: FittedFamily) -> bool:
        """Whether an Anderson-Darling test at the 1% level rejects the family."""
        if (n := self.values.size) < _FEWEST_TO_CHECK:
            return False
        scores = _standardised(fitted.scores(self.spread_out(positive=not isinstance(fitted, Normal))))
        plain = -n - float(np.arange(1.0, 2 * n, 2) @ (log_ndtr(scores) + log_ndtr(-scores[::-1]))) / n
        return plain * (1 + 0.75 / n + 2.25 / n**2) > _CRITICAL_ANDERSON_DARLING

    def gauge_warnings(self, spread: Normal, limits: SpecificationLimits) -> Iterator[Caution]:
        """Warn of a step above the standard deviation, or above a tenth of the tolerance."""
        ordered, starts, _ = self._ties
        # In a small sample the least gap may be several steps, and the deviation small by chance.
        if self.step > spread.deviation_bound(0.9):
            fault = f"more than their standard deviation, {number(spread.deviation)}"
        elif self.step > limits.width / 10 * (1 + 1e-6) and 2 * starts.size <= ordered.size:
            fault = "more than a tenth of the distance between the limits"
        else:
            return
        message = (
            f"The readings move in steps of {number(self.step)}, {fault}. Rounding so coarse distorts the spread, and "
            "all that follows from it. Record another digit, or use a finer gauge."
        )
        yield Caution("coarse_gauge", message)


def is_unstable(data: Measurements, scores: Array) -> bool:
    """Whether subgroups differ by analysis of variance, or neighbours are alike by von Neumann's ratio, at 1%."""
    if data.sizes.size < (n := scores.size):
        return chance_of_differences(data, scores) < FALSE_ALARMS
    z = _standardised(scores)
    likeness = 1 - float(np.square(np.diff(z)).sum()) / (2 * (n - 1))
    return bool(z.any() and likeness * math.sqrt((n * n - 1) / (n - 2)) > -ndtri(FALSE_ALARMS))


def chance_of_differences(data: Measurements, scores: Array) -> float:
    """The p-value of a one-way analysis of variance, for scores that go with the subgroups' values."""
    n, groups = scores.size, data.sizes.size
    between = float((data.totals(_standardised(scores)) ** 2 / data.sizes).sum()) / (n - 1)
    return float(betainc((n - groups) / 2, (groups - 1) / 2, max(1 - between, 0.0))) if groups > 1 else 1.0


def instability(data: Measurements, consequence: str) -> Caution:
    evidence = (
        "The subgroups differ by more than the spread within them explains (analysis of variance, 1% level)"
        if data.sizes.size < data.values.size
        else "Neighbouring measurements are too alike, as when a process drifts, the values have been sorted, or the "
        "first or last is far from the rest (von Neumann's test, 1% level)"
    )
    return Caution("unstable", f"{evidence}, so the process was not stable. {consequence}")


def lognormal_rival(values: Array, limits: SpecificationLimits) -> Lognormal | None:
    """The lognormal, if the values and limits allow one: a sample can seldom tell it from the normal."""
    if min(values.min(), *limits.given.values()) <= 0:
        return None
    return rival if (rival := Lognormal.of(values)).logarithms.deviation else None


def skew_warnings(values: Array, normal: Normal, limits: SpecificationLimits, needed: float) -> Iterator[Caution]:
    """Warn where a sample passed by lying `needed` deviations inside a limit, and its skew says that is too few.

    The skew must be beyond chance, and a shifted lognormal with it must reach past the limit.
    """
    if (n := values.size) < _FEWEST_FOR_SKEW:
        return
    skew = float((_standardised(values) ** 3).mean()) * (n / (n - 1)) ** 1.5
    side = 1 if skew > 0 else -1
    if side not in limits.given or _skew_score(abs(skew), n) < -ndtri(_SKEW_LEVEL / len(limits.given)):
        return
    # A sample that passes tends to have missed the tail, and so to understate the skew.
    if side * normal.scores(limits.given[side]) < _skewed_quantile(needed, abs(skew) + math.sqrt(6 / n)):
        message = (
            f"The measurements are skewed toward the {SIDE_NAMES[side]} limit (skewness {skew:.2g}), and would not "
            "pass if that is their true shape: far more may lie beyond the limit than a normal distribution says. "
            "Check the shape on a larger sample, or count nonconforming units."
        )
        yield Caution("skewed_toward_limit", message)


def _standardised(values: Array) -> Array:
    normal = Normal.of(values)
    return normal.scores(values) if normal.deviation else np.zeros_like(values)


def _skew_score(skew: float, n: int) -> float:
    """D'Agostino's (1970) transformation of a normal sample's skewness to a standard normal."""
    scaled = skew * math.sqrt((n + 1) * (n + 3) / (6 * (n - 2)))
    kurtosis = 3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    w = math.sqrt(2 * (kurtosis - 1)) - 1
    return math.asinh(scaled * math.sqrt((w - 1) / 2)) / math.sqrt(math.log(w) / 2)


def _skewed_quantile(score: float, skew: float) -> float:
    """The standardised quantile of the lognormal with this skewness, which is 3v + v³ at a variation of v."""
    variation = 2 * math.sinh(math.asinh(skew / 2) / 3)
    sigma = math.sqrt(math.log1p(variation**2))
    return math.expm1(min(sigma * score - sigma**2 / 2, 700.0)) / variation
