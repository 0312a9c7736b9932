"""The control charts that callers store, and the limits that each gives a point of any size."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from lotproof.arrays import Array, Mask, Real
from lotproof.errors import InvalidRequest
from lotproof.measurements.constants import MOST_FOR_RANGE, c4, d2, d3, range_exceeded, range_survival
from lotproof.measurements.data import CountedSamples, Measurements
from lotproof.measurements.normal import chi_cdf, chi_survival
from lotproof.measurements.within import require_small_subgroups
from lotproof.roots import least
from lotproof.special import betainc, betaincc, gammainc, gammaincc, gammainccinv, ndtri
from lotproof.words import exactly

Kind: TypeAlias = Literal["i_mr", "xbar_r", "xbar_s", "ewma", "cusum", "p", "np", "u", "c"]
NAMES: dict[Kind, str] = {
    "i_mr": "I-MR",
    "xbar_r": "Xbar-R",
    "xbar_s": "Xbar-S",
    "ewma": "EWMA",
    "cusum": "CUSUM",
    "p": "p",
    "np": "np",
    "u": "u",
    "c": "c",
}
COUNTED_KINDS = ("p", "np", "u", "c")
# Their points carry the past with them, so they have neither run rules nor a panel for spread.
TIME_WEIGHTED_KINDS = ("ewma", "cusum")
# A value within so many standard errors of a line is on it, not beyond.
ON_THE_LINE = 1e-9
# Whole counts are exact in a double well past this.
_MOST_EXPECTED = 1e14


class Lines(NamedTuple):
    """A panel's centre line, limits and standard error: at one size, or for each point."""

    center: Real
    lower: Real
    upper: Real
    error: Real

    def exclude(self, values: Array) -> Mask:
        return np.asarray(np.maximum(values - self.upper, self.lower - values) > ON_THE_LINE * self.error)


class Guard(NamedTuple):
    """The false-alarm rate to hold, and the bounds on the standard deviation or the rate at which to hold it."""

    risk: float
    lower: float | None
    upper: float


@dataclass(frozen=True)
class MeasuredChart:
    kind: Kind
    mean: float
    standard_deviation: float
    size: int
    width: float
    rules: tuple[int, ...] = (1,)
    guard: Guard | None = None
    smoothing: float | None = None
    allowance: float | None = None

    def lines(self, size: float) -> Lines:
        """Those of an EWMA are the settled ones."""
        if self.kind == "cusum":
            return Lines(0.0, -self.width, self.width, 1.0)
        share = self.smoothing / (2 - self.smoothing) if self.smoothing else 1.0
        return self.around_mean(self.standard_deviation * math.sqrt(share / size))

    def around_mean(self, error: Real) -> Lines:
        return Lines(self.mean, self.mean - self.width * error, self.mean + self.width * error, error)

    def spread_lines(self, size: float) -> Lines | None:
        if not (n := self._spread_size(size)):
            return None
        sigma, by_deviation = self.standard_deviation, self.kind == "xbar_s"
        center, error = (c4(n), math.sqrt(1 - c4(n) ** 2)) if by_deviation else (d2(n), d3(n))
        if self.guard is None:
            lower, upper = max(center - self.width * error, 0.0) * sigma, (center + self.width * error) * sigma
        elif by_deviation:
            lower, upper = 0.0, self.guard.upper * math.sqrt(2 * gammainccinv((n - 1) / 2, self.guard.risk) / (n - 1))
        else:
            lower, upper = 0.0, self.guard.upper * range_exceeded(self.guard.risk, n)
        return Lines(center * sigma, lower, upper, error * sigma)

    def spread_false_alarm_rate(self) -> float | None:
        if (lines := self.spread_lines(self.size)) is None:
            return None
        n, lower, upper = self._spread_size(self.size), *(at / self.standard_deviation for at in lines[1:3])
        if self.kind == "xbar_s":
            return float(chi_cdf(lower, n - 1) + chi_survival(upper, n - 1))
        return float(range_survival(upper, n) + (1 - range_survival(lower, n) if lower else 0.0))

    def _spread_size(self, size: float) -> int:
        """The values in each point of the spread panel; 0 if there is none."""
        return 2 if self.kind == "i_mr" else 0 if self.kind in TIME_WEIGHTED_KINDS or size < 2 else int(size)


@dataclass(frozen=True)
class CountChart:
    kind: Kind
    rate: float
    size: float
    width: float
    rules: tuple[int, ...] = (1,)
    guard: Guard | None = None

    @property
    def is_binomial(self) -> bool:
        return self.kind in ("p", "np")

    @property
    def plots_rates(self) -> bool:
        return self.kind in ("p", "u")

    def checked(self) -> "CountChart":
        if self.is_binomial and self.rate >= 1:
            raise InvalidRequest("The rate is the fraction of units that are defective: 0.02 is 2%.", "/rate")
        if guard := self.guard:
            most = 1 if self.is_binomial else math.inf
            if guard.lower is None or not guard.lower <= self.rate <= guard.upper <= most:
                raise InvalidRequest("A guard's lower and upper rates lie on either side of the chart's.", "/guard")
        self.require_countable(self.size, "/size")
        return self

    def lines(self, size: float) -> Lines:
        return Lines(*(line / (size if self.plots_rates else 1) for line in self._count_lines(size)))

    def signal_chance(self, rate: float) -> float:
        """The exact chance that a sample of the chart's size is beyond a limit, at this true rate."""
        _, lower, upper, error = self._count_lines(self.size)
        fewest, most = math.ceil(lower - ON_THE_LINE * error), math.floor(upper + ON_THE_LINE * error)
        return min(self._below(fewest, self.size, rate) + self._above(most, self.size, rate), 1.0)

    def side_chances(self) -> tuple[float, float]:
        """The exact chances that a sample of the chart's size is below its centre, and above it."""
        center, _, _, error = self._count_lines(self.size)
        fewest, most = math.ceil(center - ON_THE_LINE * error), math.floor(center + ON_THE_LINE * error)
        return self._below(fewest, self.size, self.rate), self._above(most, self.size, self.rate)

    def can_plot(self, value: float, size: float) -> bool:
        """Whether the value is within the range of a sample of this size."""
        return 0 <= value <= {"p": 1, "np": size}.get(self.kind, math.inf)

    def deviation(self, sizes: Real, rate: float) -> Real:
        """Of a count."""
        return np.sqrt(sizes * rate * (1 - rate if self.is_binomial else 1))

    def require_countable(self, size: float, pointer: str) -> None:
        if size * (self.guard.upper if self.guard else self.rate) > _MOST_EXPECTED:
            raise InvalidRequest(f"A sample of this size would count over {_MOST_EXPECTED:g}. Check it.", pointer)

    def _count_lines(self, size: float) -> Lines:
        center, error = size * self.rate, float(self.deviation(size, self.rate))
        most = int(size) if self.is_binomial else 2**53
        if self.guard is None:
            return Lines(center, max(center - self.width * error, 0.0), min(center + self.width * error, most), error)
        risk, low, high = self.guard.risk / 2, self.guard.lower or 0.0, self.guard.upper
        reach = -float(ndtri(risk)) * error
        lower = least(lambda count: self._below(count + 1, size, low) > risk, size * low - reach, 0, most)
        upper = least(lambda count: self._above(count, size, high) <= risk, size * high + reach, 0, most)
        return Lines(center, float(lower), float(upper), error)

    def _below(self, count: int, size: float, rate: float) -> float:
        if count <= 0 or (self.is_binomial and count > size):
            return float(count > 0)
        return float(betaincc(count, size - count + 1, rate) if self.is_binomial else gammaincc(count, size * rate))

    def _above(self, count: int, size: float, rate: float) -> float:
        if self.is_binomial:
            return float(betainc(count + 1, size - count, rate)) if count < size else 0.0
        return float(gammainc(count + 1, size * rate))


ControlChart: TypeAlias = MeasuredChart | CountChart


def checked_rules(kind: Kind, rules: list[int]) -> tuple[int, ...]:
    if kind in TIME_WEIGHTED_KINDS and max(rules) > 1:
        raise InvalidRequest(f"The {NAMES[kind]} chart has only rule 1: its points depend on each other.", "/rules")
    if kind in COUNTED_KINDS and max(rules) > 4:
        raise InvalidRequest("Charts of counts have rules 1 to 4. The zones of the others need normal data.", "/rules")
    return tuple(sorted(set(rules)))


def checked_size(kind: Kind, size: float | None, pointer: str = "/size") -> float:
    """A size that suits the kind. Only a kind that has a natural one may leave it out."""
    if size is None:
        if kind in ("i_mr", "c", *TIME_WEIGHTED_KINDS):
            return 1
        raise InvalidRequest(f"The {NAMES[kind]} chart needs the size of a sample.", pointer)
    if kind in ("i_mr", "c") and size != 1:
        other = "a u chart" if kind == "c" else "an Xbar chart"
        raise InvalidRequest(f"The {NAMES[kind]} chart has points of size 1. For other sizes, use {other}.", pointer)
    if kind != "u" and size != int(size):
        raise InvalidRequest(f"The size is a number of units, so it cannot be {exactly(size)}.", pointer)
    if kind == "xbar_r" and size > MOST_FOR_RANGE:
        raise InvalidRequest(f"Ranges are for subgroups of up to {MOST_FOR_RANGE}. Use an Xbar-S chart.", pointer)
    return size


def checked_measurements(kind: Kind, data: Measurements | CountedSamples) -> Measurements:
    if isinstance(data, CountedSamples):
        message = f"The {NAMES[kind]} chart takes measurements. Counts go on a p, np, u or c chart."
        raise InvalidRequest(message, "/samples")
    if kind == "i_mr" and data.is_grouped:
        raise InvalidRequest("The I-MR chart takes single measurements. Subgroups go on an Xbar chart.", data.pointer)
    if kind in ("xbar_r", "xbar_s") and not data.is_grouped:
        message = f"The {NAMES[kind]} chart takes subgroups. Single measurements go on an I-MR chart."
        raise InvalidRequest(message, data.pointer)
    if kind == "xbar_r":
        require_small_subgroups(data, "Use an Xbar-S chart.")
    return data


def checked_samples(kind: Kind, data: Measurements | CountedSamples) -> CountedSamples:
    """The samples, each with its size."""
    if isinstance(data, Measurements):
        raise InvalidRequest(f"The {NAMES[kind]} chart takes samples with counts, not measurements.", data.pointer)
    for size, index in zip(*np.unique(data.sizes, return_index=True), strict=True):
        checked_size(kind, None if math.isnan(size) else float(size), f"/samples/{index}/size")
    if kind in ("p", "np") and (excess := data.counts > data.sizes).any():
        index = int(excess.argmax())
        message = (
            f"Sample {index + 1:,} has {data.counts[index]:,.0f} defectives among {data.sizes[index]:,.0f} units. If a "
            "unit can have several defects, use a u chart."
        )
        raise InvalidRequest(message, f"/samples/{index}/count")
    return CountedSamples(data.counts, np.ones(data.sizes.size)) if kind == "c" else data
