"""Reliability demonstrations, such as R90/C90: success runs, tests to a bogey and extended tests."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution, InvalidRequest
from lotproof.fitting.estimators.weibayes import Shapes
from lotproof.plans.design.answer import Design, assess, assess_as_asked
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.kinds.single import SinglePlan, design_single, shortest_test
from lotproof.plans.life_test import EVERY_TEST, LifeTest, WorstCase
from lotproof.plans.life_words import percent_slips
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint
from lotproof.plans.words import Unit, chance, complement
from lotproof.words import number, percentage

_PRODUCER = RiskPoint(0.05)
# How far off the shape is taken to be, to show what rests on it.
_SHAPE_ERROR = 1.5
# A test time up to this reads as a number of lives, if as a time it is under this share of one.
_MOST_LIVES, _BRIEF = 10.0, 0.05


@dataclass(frozen=True)
class Claim:
    """At least `reliability` of the units survive `life`, with this `confidence`."""

    reliability: float
    confidence: float
    life: float
    acceleration_factor: float
    unit: Unit

    @property
    def risk(self) -> float:
        return complement(self.confidence)

    @property
    def one_life(self) -> float:
        """The time on test that stands for the life."""
        return self.life / self.acceleration_factor

    def life_test(self, shape: float, test_time: float | None) -> LifeTest:
        percent = float(f"{100 * complement(self.reliability):.12g}")
        test = LifeTest(
            _weibull(shape), "percentile", test_time, self.life, self.acceleration_factor, percent, self.unit
        )
        # The caller gave a reliability, so the percent is no slip, here or in a verdict.
        return replace(test, percent_confirmed=bool(percent_slips(percent)))


@dataclass(frozen=True)
class Demonstration:
    claim: Claim
    shapes: Shapes | None
    design: Design
    test_time: float

    @property
    def statement(self) -> str:
        claim, design = self.claim, self.design
        text = design.plan.describe(design.life_test, claim.unit)
        is_in_lives = claim.life == 1 and not claim.unit.name
        life = "one life (a time of 1)" if is_in_lives else claim.unit.amount(claim.life)
        proviso = "whatever the distribution of life"
        if self.shapes and not _lasts_one_life(claim, self.test_time):
            proviso = f"if lives are Weibull with {self.shapes.in_words}"
        if (factor := claim.acceleration_factor) != 1:
            proviso += f", given that units age {number(factor)} times as fast on test as in use"
        words = (
            f"{text.sampling} {text.rule} Passing shows, with {percentage(claim.confidence, 10)} confidence, that at "
            f"least {percentage(claim.reliability, 10)} of units survive {life}, {proviso}."
        )
        good = design.producer
        if good.life_ratio:
            return f"{words} To pass with a chance of {chance(1 - good.risk)}, it takes a lot {design.quality(good)}."
        surviving = percentage(float(good.quality.surviving), 4)
        return f"{words} To pass with a chance of {chance(1 - good.risk)}, it takes a lot of which {surviving} survive."


def design_demonstration(
    claim: Claim,
    shapes: Shapes | None,
    failures_allowed: int,
    max_units: int,
    sample_size: int | None = None,
    test_time: float | None = None,
) -> Demonstration:
    """The fewest units for a time, or the least time for so many units. With neither, the test lasts one life."""
    if sample_size is not None and test_time is not None:
        raise InvalidRequest("Give the number of units or the test time: the other is solved for.", "/test_time")
    if sample_size is not None and sample_size <= failures_allowed:
        raise InvalidRequest(f"Test more units than the {failures_allowed:,} that may fail.", "/sample_size")
    try:
        if shapes is None:
            design, time = _without_shape(claim, failures_allowed, max_units, sample_size, test_time)
        else:
            design, time = _with_shape(claim, shapes, failures_allowed, max_units, sample_size, test_time)
    except PlanTooLarge:
        raise PlanTooLarge(
            f"This takes more than the limit of {max_units:,} units (LOTPROOF_MAX_SAMPLE_SIZE). Test for longer with a "
            "known shape, or ask for less reliability or confidence. Check that life and test time have one unit."
        ) from None
    warnings = *_slips(claim, test_time), *_shape_warnings(claim, shapes, design, time), *design.warnings
    return Demonstration(claim, shapes, replace(design, warnings=warnings, unit=claim.unit), time)


def _without_shape(
    claim: Claim, allowed: int, max_units: int, sample_size: int | None, test_time: float | None
) -> tuple[Design, float]:
    if sample_size is not None:
        message = "Trading units for time takes a Weibull shape, or a range of them. Give one, or leave the units out."
        raise InvalidRequest(message, "/sample_size")
    time = test_time or claim.one_life
    if time < claim.one_life * (1 - 1e-12):
        message = (
            f"A test shorter than one life, {claim.unit.duration(claim.one_life)} on test, shows nothing without a "
            "Weibull shape. Give one, or a range of them, or test for longer."
        )
        raise InvalidRequest(message, "/test_time")
    consumer = RiskPoint(claim.risk, Fraction(complement(claim.reliability), claim.reliability))
    plan = design_single(consumer, _PRODUCER, max_units, acceptance_number=allowed)
    return assess(replace(plan, test_time=time), Requirement(consumer, _PRODUCER)), time


def _with_shape(
    claim: Claim, shapes: Shapes, allowed: int, max_units: int, sample_size: int | None, test_time: float | None
) -> tuple[Design, float]:
    life_test = claim.life_test(shapes.lower, test_time or claim.one_life)
    if shapes.is_range:
        # The fraction failing is monotone in the shape, so the ends are the worst cases for every lot and time.
        ends = tuple(WorstCase(_weibull(shape)) for shape in (shapes.lower, shapes.upper))
        life_test = replace(life_test, worst_cases=ends, guard_range=EVERY_TEST)
    if sample_size is not None:
        life_test = shortest_test(SinglePlan(sample_size, allowed), life_test, 1.0, claim.risk)
    if life_test.duration < claim.one_life and not _lasts_one_life(claim, life_test.duration):
        life_test = replace(life_test, distribution=_weibull(shapes.upper))
    asked = Requirement.resolved(RiskPoint(claim.risk), _PRODUCER, life_test)
    if sample_size is None:
        plan = design_single(asked.consumer, asked.producer, max_units, acceptance_number=allowed)
        return assess(plan, asked), life_test.duration
    return assess(SinglePlan(sample_size, allowed), asked), life_test.duration


def _slips(claim: Claim, test_time: float | None) -> Iterator[Caution]:
    if claim.reliability < 0.5:
        message = (
            f"A reliability of {percentage(claim.reliability, 6)} lets most units fail. If that is the share that may "
            f"fail, the reliability is {percentage(complement(claim.reliability), 6)}."
        )
        yield Caution("reliability_may_be_fraction_failing", message)
    if test_time is not None and 1 <= test_time <= _MOST_LIVES and test_time < _BRIEF * claim.one_life:
        message = (
            f"The test time, {number(test_time)}, is in the unit of the life, {number(claim.life)}. If you meant "
            f"{number(test_time)} times the life, give {number(test_time * claim.one_life)}."
        )
        yield Caution("test_time_may_be_lives", message)


def _shape_warnings(claim: Claim, shapes: Shapes | None, design: Design, time: float) -> Iterator[Caution]:
    if _lasts_one_life(claim, time):
        return
    lives = f"The test lasts {number(float(f'{time / claim.one_life:.4g}'))} lives"
    if shapes is None:
        message = f"{lives}, but without a Weibull shape the extra time saves no units. Give one, or a range of them."
        yield Caution("no_credit_without_shape", message)
        return
    is_long = time > claim.one_life
    other = float(f"{shapes.lower / _SHAPE_ERROR if is_long else shapes.upper * _SHAPE_ERROR:.3g}")
    risk = assess_as_asked(design.plan, claim.life_test(other, time), RiskPoint(claim.risk), _PRODUCER).consumer.risk
    message = (
        f"{lives}, so its confidence holds only if the shape is at {'least' if is_long else 'most'} "
        f"{shapes.lower if is_long else shapes.upper:g}, which the test does not check. At a shape of {other:g}, a lot "
        f"that just misses the reliability passes with a chance of {chance(risk)}."
    )
    yield Caution("shape_assumed", message)


def _lasts_one_life(claim: Claim, time: float) -> bool:
    return math.isclose(time, claim.one_life, rel_tol=1e-12)


def _weibull(shape: float) -> Distribution:
    return Distribution.checked(Composition("weibull"), {"shape": shape})
