"""From life to the fraction that fails by the end of a test, and back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, Protocol, TypeAlias

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.moments import log_moment
from lotproof.distributions.tails import Tails, from_probability
from lotproof.errors import Caution, InvalidRequest
from lotproof.plans import life_words
from lotproof.plans.counts import Counts
from lotproof.plans.risks import Fraction
from lotproof.plans.words import NO_UNIT, Unit
from lotproof.words import percentage

Measure: TypeAlias = Literal["mean", "median", "percentile", "scale"]
_HALF = Fraction(0.5, 0.5)
# A plant plans many tests around few shapes, and a mean or a quantile can cost more than the rest of a design.
_REMEMBERED_LIVES = 1024
_log_lives: dict[tuple[object, ...], float] = {}
# A test time that was copied from a statement, to six digits, is still the one that its guard was made for.
_TIME_SLACK = 1e-4
# As the share that can fail falls to the percent specified, that very share fails by every test time. This does too.
_FLAT = Distribution.checked(Composition("weibull"), {"shape": 1e-9})


class LifeScale(Protocol):
    """What turns a lot's life into its quality, and back: a `LifeTest`, or the envelope of its worst cases."""

    @property
    def measure_name(self) -> str: ...

    @property
    def specified_life(self) -> float: ...

    @property
    def duration(self) -> float: ...

    def fraction(self, life_ratio: float) -> Fraction: ...

    def fractions(self, life_ratios: Array) -> Fraction: ...

    def life_ratio(self, fraction: Fraction) -> Real: ...


class WorstCase(NamedTuple):
    """Another distribution that may be the true one, with its acceleration factor as a multiple of the test's own."""

    distribution: Distribution
    acceleration_ratio: float = 1.0
    # Whether the producer's risk is not guarded against it.
    consumer_only: bool = False


class GuardRange(NamedTuple):
    """The tests that worst cases were made for. By default, all of them.

    The ends are times in normal use over the specified life, so they survive a change of unit, life or factor.
    """

    lower: float = 0.0
    upper: float = math.inf
    # The life that was specified; None for any.
    measure: Measure | None = None
    percent: float | None = None
    # Whether the cases lie at bounds that each hold with the confidence, but not both together.
    one_sided: bool = False

    def covers_time(self, time_ratio: float) -> bool:
        return self.lower * (1 - _TIME_SLACK) <= time_ratio <= self.upper * (1 + _TIME_SLACK)

    def covers_life(self, measure: Measure, percent: float | None) -> bool:
        own, other = (50 if m == "median" else p or m for m, p in ((self.measure, self.percent), (measure, percent)))
        return self.measure is None or own == other


EVERY_TEST, NO_TEST = GuardRange(), GuardRange(0.0, 0.0)


@dataclass(frozen=True)
class LifeTest:
    """Only the distribution's shape matters. `test_time` is None while it is still to be solved for."""

    distribution: Distribution
    measure: Measure
    test_time: float | None = None
    specified_life: float = 1.0
    acceleration_factor: float = 1.0
    percent: float | None = None
    # For sentences only.
    unit: Unit = NO_UNIT
    # The methods here use `distribution` alone; `plans.worst_cases` reads the test over these too.
    worst_cases: tuple[WorstCase, ...] = ()
    # The stresses at which units are tested, in words.
    test_condition: str = ""
    # None if the worst cases were stored without one. They are then trusted, except in a new design.
    guard_range: GuardRange | None = None
    # Whether the data that the distribution was fitted to contradict it.
    model_contradicted: bool = False
    # For warnings only: whether the distribution was fitted in this very request, or it is to serve a new design.
    is_from_data: bool = False
    is_for_new_design: bool = False
    # Whether a percent that looks like a slip is known to be meant.
    percent_confirmed: bool = False

    @cached_property
    def cases(self) -> list["LifeTest"]:
        """The test under its own distribution alone, then under each worst case."""
        alone = replace(self, worst_cases=())
        fields = {name: getattr(alone, name) for name in ("measure", "test_time", "specified_life", "percent")}
        others = (
            _Case(distribution, acceleration_factor=self.acceleration_factor * ratio, **fields)
            for distribution, ratio, _ in self.worst_cases
        )
        return [alone, *(case.with_a_life() for case in others)]

    def guarded_by(self, worst_cases: tuple[WorstCase, ...], *, one_sided: bool) -> "LifeTest":
        """The same test, with worst cases that were made for it alone."""
        made = GuardRange(self.time_ratio, self.time_ratio, self.measure, self.percent, one_sided)
        return replace(self, worst_cases=worst_cases, guard_range=made)

    def for_new_design(self) -> "LifeTest":
        """Worst cases that do not say which tests they cover may have been made for any other."""
        if not self.worst_cases:
            return self
        return replace(self, guard_range=self.guard_range or NO_TEST, is_for_new_design=True)

    @property
    def is_out_of_range(self) -> bool:
        """Whether it has worst cases that were not made for this test."""
        if not self.worst_cases or (made := self.guard_range) is None:
            return False
        return not (made.covers_time(self.time_ratio) and made.covers_life(self.measure, self.percent))

    def is_shape_free(self, life_ratio: float | None) -> bool:
        """Whether it runs to the percentile of a lot of this life ratio, whose fraction then needs no distribution."""
        return self._has_one_percentile and math.isclose(self.time_ratio, life_ratio or 0.0)

    def bounds_needed(self, life_ratios: Sequence[float]) -> int:
        """How many of the shape's two confidence bounds must hold, for the consumer's risk and any producer's."""
        if len(life_ratios) < 2 or any(map(self.is_shape_free, life_ratios)):
            return 1
        # Between the two parties' percentiles, a wider spread harms both and a narrower neither.
        return 1 if self._has_one_percentile and life_ratios[0] < self.time_ratio < life_ratios[1] else 2

    @property
    def _has_one_percentile(self) -> bool:
        return self.is_percentile and all(case.acceleration_ratio == 1 for case in self.worst_cases)

    @property
    def time_ratio(self) -> float:
        """The time in normal use that the test stands for, over the specified life."""
        return math.exp(min(max(self.log_time_ratio(self.duration), -700.0), 700.0))

    @property
    def is_percentile(self) -> bool:
        """Whether the specified life is the time by which a known fraction fails."""
        return self._own_fraction is not None

    @property
    def duration(self) -> float:
        """The test time of a test that must have one."""
        if self.test_time is None:
            raise InvalidRequest("Add test_time: how long each unit is tested.", "/life_test/test_time")
        return self.test_time

    @property
    def measure_name(self) -> str:
        if self.percent is not None:
            return f"B{self.percent:g} life"
        return "scale parameter" if self.measure == "scale" else f"{self.measure} life"

    @cached_property
    def log_measure(self) -> float:
        """ln of the measure of life at scale 1."""
        if self.measure == "scale":
            return 0.0
        own = self._own_fraction
        value = self.log_life(own)
        if value == math.inf and (share := float(self.distribution.failing_fraction)) < 1:
            message = (
                f"Only {percentage(share)} of the units can fail, so there is no {self.measure_name}. Use the measure "
                "'percentile', with a smaller percent."
            )
            raise InvalidRequest(message, "/life_test/measure" if self.percent is None else "/life_test/percent")
        if not math.isfinite(value):
            fault = "is infinite" if own is None and value > 0 else "is beyond the range of the arithmetic"
            message = f"The {self.measure_name} of this distribution {fault}. Use another measure, such as the median."
            raise InvalidRequest(message, "/life_test/measure")
        return value

    def lasting(self, test_time: float) -> "LifeTest":
        """The same test with another duration."""
        return replace(self, test_time=test_time)

    def log_time_ratio(self, test_time: float) -> float:
        """ln of the time in normal use that the test stands for, over the specified life."""
        ratio = test_time / self.specified_life * self.acceleration_factor
        if 1e-150 < ratio < 1e150 and 1e-150 < self.acceleration_factor < 1e150:
            return math.log(ratio)
        return math.log(test_time) - math.log(self.specified_life) + math.log(self.acceleration_factor)

    def fraction(self, life_ratio: float) -> Fraction:
        """The fraction failing in a lot whose life is this multiple of the specified life."""
        log_age = self.log_time_ratio(self.duration) - math.log(life_ratio)
        if abs(log_age) < 1e-15 and self._own_fraction is not None:
            return self._own_fraction
        law, log_z = self.distribution.law, np.float64(self.log_measure + log_age)
        with np.errstate(all="ignore"):
            log_cdf, log_sf, _ = law.point(np.asarray(log_z))
            inside = log_z < law.log_end() and math.isfinite(log_cdf) and math.isfinite(log_sf)
        # Care at the ends of the support costs more than the law itself, and is seldom needed.
        if not inside:
            log_cdf, log_sf, _ = self.distribution.point_at_log_z(log_z)
        return Fraction(math.exp(log_cdf), math.exp(log_sf))

    def fractions_at(self, log_ages: Array) -> Fraction:
        """As `fraction`, for an array of ln(time ratio / life ratio)."""
        log_cdf, log_sf, _ = self.distribution.point_at_log_z(self.log_measure + log_ages)
        failing, surviving = np.exp(log_cdf), np.exp(log_sf)
        if (own := self._own_fraction) is None:
            return Fraction(failing, surviving)
        exact = np.abs(log_ages) < 1e-15
        return Fraction(np.where(exact, own.failing, failing), np.where(exact, own.surviving, surviving))

    def fractions(self, life_ratios: Array) -> Fraction:
        return self.fractions_at(self.log_time_ratio(self.duration) - np.log(life_ratios))

    def log_age(self, fraction: Fraction) -> Real:
        """ln(time ratio / life ratio) at which this fraction has failed: the inverse of `fractions_at`."""
        return _log_z_at(self.distribution, fraction) - self.log_measure

    def life_ratio(self, fraction: Fraction) -> Real:
        """The life ratio at which this fraction fails: infinite for a fraction of 0."""
        with np.errstate(over="ignore"):
            return np.exp(self.log_time_ratio(self.duration) - self.log_age(fraction))

    def time_to(self, fraction: Fraction, life_ratio: float) -> Real:
        """The test time by which this fraction of a lot with this life ratio fails."""
        with np.errstate(over="ignore"):
            return np.exp(self.log_age(fraction) + math.log(life_ratio) - self.log_time_ratio(1.0))

    def warnings(self, life_ratio: float, fraction: Fraction) -> list[Caution]:
        """Its `model_warnings` and likely slips, given the life ratio to be assured and its fraction failing."""
        return [*self.model_warnings(), *life_words.slips(self, life_ratio, fraction)]

    def model_warnings(self, life_ratios: Sequence[float] = ()) -> list[Caution]:
        """Why the risks under this test may not be the true ones. Whatever states a risk or a bound repeats them.

        A design gives the life ratios at which its risks were asked for.
        """
        return life_words.model_warnings(self, life_ratios)

    @property
    def _own_fraction(self) -> Fraction | None:
        """The fraction that defines the measure. A test to that very life must give it exactly, or ties would break."""
        if self.percent is not None:
            return Fraction(self.percent / 100, (100 - self.percent) / 100)
        return _HALF if self.measure == "median" else None

    def log_life(self, failed: Fraction | None) -> float:
        """ln of the life at scale 1 by which this fraction has failed; of the mean life, for None."""
        distribution = self.distribution
        key = (distribution.composition, failed, *((name, float(x)) for name, x in distribution.parameters.items()))
        if (value := _log_lives.get(key)) is None:
            if len(_log_lives) >= _REMEMBERED_LIVES:
                _log_lives.clear()
            value = float(log_moment(distribution.law).item() if failed is None else _log_z_at(distribution, failed))
            _log_lives[key] = value
        return value


def checked_life_test(life_test: LifeTest | None, counts: Counts) -> LifeTest | None:
    if life_test and counts.is_rate:
        message = "In a life test a unit fails once at most. Use binomial counts, or remove life_test."
        raise InvalidRequest(message, "/life_test")
    return life_test


class _Case(LifeTest):
    """A test under a worst case, where a mean life may be infinite: every unit that can fail then does."""

    @cached_property
    def log_measure(self) -> float:
        value = 0.0 if self.measure == "scale" else self.log_life(self._own_fraction)
        return math.inf if math.isnan(value) else value

    def with_a_life(self) -> "_Case":
        """Itself; or, if too few of its units can fail to have the percentile, the limit of the cases that have it."""
        return replace(self, distribution=_FLAT) if self.is_percentile and self.log_measure == math.inf else self


@np.errstate(all="ignore")
def _log_z_at(distribution: Distribution, fraction: Fraction) -> Array:
    """Both logarithms come from the smaller tail, which has all its digits."""
    failing, surviving = fraction
    if isinstance(failing, float) and failing > 0 and surviving > 0:
        smaller = min(failing, float(surviving))
        tails = Tails(np.log(smaller), np.log1p(-smaller))
        return distribution.law.log_quantile(tails if failing <= 0.5 else tails.flipped())
    lower, upper = from_probability(failing), from_probability(surviving).flipped()
    return distribution.log_z_at(Tails(*np.where(failing <= 0.5, lower, upper)))
