"""From life to the fraction that fails by the end of a test, and back."""

import math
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
from lotproof.plans.counts import Counts
from lotproof.plans.risks import Fraction
from lotproof.plans.words import NO_UNIT, Unit, number, percentage
from lotproof.titles import title

Measure: TypeAlias = Literal["mean", "median", "percentile", "scale"]
_HALF = Fraction(0.5, 0.5)
# A slip in the unit of time, as of weeks for days, makes a test longer than this many lives.
SUSPICIOUS_LIVES = 5.0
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
    # Whether the distribution was fitted in this very request. For warnings only.
    is_from_data: bool = False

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

    def guarded_by(self, worst_cases: tuple[WorstCase, ...]) -> "LifeTest":
        """The same test, with worst cases that were made for it alone."""
        ratio = self._time_ratio
        return replace(self, worst_cases=worst_cases, guard_range=GuardRange(ratio, ratio, self.measure, self.percent))

    def for_new_design(self) -> "LifeTest":
        """Worst cases that do not say which tests they cover may have been made for any other."""
        return replace(self, guard_range=NO_TEST) if self.worst_cases and self.guard_range is None else self

    @property
    def is_out_of_range(self) -> bool:
        """Whether it has worst cases that were not made for this test."""
        if not self.worst_cases or (made := self.guard_range) is None:
            return False
        is_within = made.lower * (1 - _TIME_SLACK) <= self._time_ratio <= made.upper * (1 + _TIME_SLACK)
        return not (is_within and self._is_life_guarded(made))

    def is_shape_free(self, life_ratio: float | None) -> bool:
        """Whether it runs to the percentile of a lot of this life ratio, whose fraction then needs no distribution."""
        has_one_factor = all(case.acceleration_ratio == 1 for case in self.worst_cases)
        return self.is_percentile and has_one_factor and math.isclose(self._time_ratio, life_ratio or 0.0)

    def _is_life_guarded(self, made: GuardRange) -> bool:
        def life(measure: Measure | None, percent: float | None) -> object:
            return 50 if measure == "median" else percent or measure

        return made.measure is None or life(made.measure, made.percent) == life(self.measure, self.percent)

    @property
    def _time_ratio(self) -> float:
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
        value = self._log_life(own)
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

    def assumptions(self, life_ratio: float | None) -> str:
        """What a plan's two risks take for granted, in words. The life ratio is the consumer's."""
        shapes = [
            # A lot's threshold stretches with its scale, so only their ratio is part of the shape.
            f"threshold / scale = {value / self.distribution.scale:.4g}"
            if name == "threshold"
            else f"{name} = {value:.4g}"
            for name, value in self.distribution.parameters.items()
            if name != "scale"
        ]
        words = f"that lives follow the {title(self.distribution.composition.name)} distribution"
        words += f" with {', '.join(shapes)}" if shapes else ""
        if self.acceleration_factor != 1:
            words += f", and that units age {number(self.acceleration_factor)} times as fast on test as in use"
        if self.worst_cases:
            words += ", or else the worst case for each party"
        free = " The first holds for any distribution." if self.is_shape_free(life_ratio) else ""
        return f"These chances assume {words}.{free}"

    def warnings(self, life_ratio: float, fraction: Fraction) -> list[Caution]:
        return [*self.model_warnings(), *self.slips(life_ratio, fraction)]

    def slips(self, life_ratio: float, fraction: Fraction) -> list[Caution]:
        """Likely mistakes in the request, given the life ratio that the test is to assure and its fraction failing."""
        found = []
        if self.measure == "scale":
            found.append(Caution("scale_is_not_life", self._what_scale_assures(life_ratio)))
        if self.percent is not None and self.percent < 1:
            message = (
                f"A percent of {self.percent:g} means the life by which {self.percent:g}% of units fail. "
                f"For B{100 * self.percent:g} life, give {100 * self.percent:g}."
            )
            found.append(Caution("percent_below_one", message))
        # A heavy tail leaves some survivors however long the test.
        log_lives = self.log_time_ratio(self.duration)
        very_long = fraction.failing > 0.9 and log_lives > math.log(20)
        # A fitted shape may be the overstated one of sparse data, so the test's length must be suspicious too.
        is_fitted = self.is_from_data or bool(self.worst_cases)
        is_excused = is_fitted and log_lives <= math.log(SUSPICIOUS_LIVES * life_ratio)
        if (fraction.failing > 0.99 and not is_excused) or very_long:
            message = (
                f"{percentage(float(fraction.failing))} of units would fail this test. Check that the specified life "
                f"({number(self.specified_life)}) is given, in the same unit as the test time "
                f"({number(self.duration)})."
            )
            found.append(Caution("nearly_all_fail", message))
        if self.acceleration_factor < 1:
            question = "Are use and test swapped?" if self.test_condition else "Did you mean its inverse?"
            message = f"The acceleration factor is below 1: units live longer on test than in use. {question}"
            found.append(Caution("test_milder_than_use", message))
        return found

    def model_warnings(self) -> list[Caution]:
        """Why the risks under this test may not be the true ones. Whatever states a risk or a bound repeats them."""
        found = []
        if self.is_out_of_range:
            found.append(Caution("guard_out_of_range", self._what_is_guarded()))
        if self.model_contradicted:
            message = (
                "The life data contradict the distribution of this test, so the risks and lives that follow from it "
                "may be far from the true ones."
            )
            if self.is_percentile:
                message += " Only in a test that runs to the life assured is the consumer's risk free of it."
            found.append(Caution("model_contradicted", message))
        return found

    def _what_is_guarded(self) -> str:
        made = self.guard_range or NO_TEST
        if made.upper == 0:
            fault = "do not say which test time they were made for"
        elif not self._is_life_guarded(made):
            fault = f"were made for another measure of life than the {self.measure_name}"
        else:
            lower, upper = (end * self.specified_life / self.acceleration_factor for end in made[:2])
            start = "" if lower == upper else f"{number(lower)} to "
            times = f"{start}{self.unit.amount(upper)}" if upper < math.inf else f"{self.unit.amount(lower)} or more"
            fault = f"were made for a test time of {times}, not {self.unit.amount(self.duration)}"
        return (
            f"The worst cases of this life test {fault}, so the true risks may be well above those stated. Make a plan "
            "from the life data for the test that you mean to run."
        )

    def _what_scale_assures(self, life_ratio: float) -> str:
        scale = life_ratio * self.specified_life
        with np.errstate(all="ignore"):
            mean, median = scale * np.exp([self._log_life(None), self._log_life(_HALF)])
        of_mean = f"a mean life of {self.unit.amount(mean)}" if math.isfinite(mean) else "no finite mean life"
        return (
            f"The scale is not the average life: a scale of {self.unit.amount(scale)} assures {of_mean} and a "
            f"median life of {self.unit.amount(median)}. To assure one of those, use the measure 'mean' or 'median'."
        )

    @property
    def _own_fraction(self) -> Fraction | None:
        """The fraction that defines the measure. A test to that very life must give it exactly, or ties would break."""
        if self.percent is not None:
            return Fraction(self.percent / 100, (100 - self.percent) / 100)
        return _HALF if self.measure == "median" else None

    def _log_life(self, failed: Fraction | None) -> float:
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
        value = 0.0 if self.measure == "scale" else self._log_life(self._own_fraction)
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
