"""Designing a test to failure, and setting it beside the plan that counts failures."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from lotproof.errors import Caution, InvalidRequest, NoPlan
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.answer import Design, assess_as_asked
from lotproof.plans.design.requirement import checked_life_ratios
from lotproof.plans.kinds.shared.exact_test import Curve
from lotproof.plans.kinds.single import SinglePlan, design_single
from lotproof.plans.kinds.to_failure import LEAST_FAILURES, MOST_FAILURES, ToFailurePlan, limit_failures
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint, holds
from lotproof.plans.words import Unit, chance
from lotproof.roots import least
from lotproof.words import counted, percentage

LEAST_RISK, MOST_RISK = 0.001, 0.5
# A rough risk settles a size if it is this many of the binomial's standard deviations from the limit.
_CLEAR = 0.03
# The size at which a first curve is taken, to guess the size needed.
_FIRST_GUESS = 12
# A design takes about this many curves.
_USUAL_CURVES = 12


@dataclass(frozen=True)
class Stop:
    """Where a test stops: at a share of its units, at so many failures, or at the first in each group."""

    failure_share: float | None = None
    failures: int | None = None
    group_size: int | None = None

    def check(self, sample_size: int | None) -> None:
        if len(given := [name for name, value in vars(self).items() if value is not None]) > 1:
            message = "Say in one way where the test stops: a share of the units, a number of failures, or groups."
            raise InvalidRequest(message, f"/{given[-1]}")
        if self.failures is not None and sample_size is None:
            message = "A number of failures needs the number of units. To solve for the units, give a share of them."
            raise InvalidRequest(message, "/failures")

    def failures_of(self, units: int) -> int:
        if self.group_size:
            return units // self.group_size
        if self.failures is not None:
            return self.failures
        return max(LEAST_FAILURES, math.ceil((self.failure_share or 1.0) * units - 1e-9))

    def sizes(self, failures: int, max_units: int) -> range:
        """The sample sizes, within the limit, that stop at this many failures."""
        if self.group_size:
            return range(failures * self.group_size, min(failures * self.group_size, max_units) + 1)

        def first_with(count: int) -> int:
            guess = count / (self.failure_share or 1.0)
            return least(lambda units: self.failures_of(units) >= count, guess, LEAST_FAILURES, max_units)

        return range(first_with(failures), first_with(failures + 1))


@dataclass(frozen=True)
class ToFailureDesign:
    """The times are for a lot of the producer's quality. `counting` holds the same risks in a test of one life."""

    design: Design
    average_duration: float | None
    average_total_time: float | None
    counting: SinglePlan | None

    @property
    def comparison(self) -> str:
        """What the test saves and what it costs."""
        units, amount = self.design.plan.units, self.design.unit.amount
        words = f"This test takes {counted(units, 'unit')}"
        if self.average_duration and self.average_total_time:
            duration, total = (amount(_rough(time)) for time in (self.average_duration, self.average_total_time))
            words += f" and, for the producer's lot, lasts about {duration} ({total} summed over the units)."
        else:
            words += ", and lasts longer the better the lot is."
        if (other := self.counting) is None or other.test_time is None:
            return f"{words} No plan within the limit on units could do the same by counting failures."
        risks = "the same risks" if self.design.producer.life_ratio else "the same consumer's risk"
        allowed = counted(other.acceptance_number, "failure")
        return (
            f"{words} Counting failures holds {risks} with {counted(other.units, 'unit')} "
            f"{self.design.unit.lasting(other.test_time)} ({amount(_rough(other.units * other.test_time))} summed), "
            f"with {allowed} allowed, and its consumer's risk needs no family of life."
        )


def design_to_failure(
    terms: ToFailurePlan,
    consumer: RiskPoint,
    producer: RiskPoint,
    stop: Stop,
    sample_size: int | None,
    max_units: int,
    unit: Unit,
    budget: Callable[[int], None] = lambda operations: None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> ToFailureDesign:
    """`terms` is the plan but for its size. `budget` is told the operations so far before each simulation."""
    _check_risks(consumer, producer)
    stop.check(sample_size)

    def sized(units: int) -> ToFailurePlan:
        return replace(terms, sample_size=units, failures=stop.failures_of(units), group_size=stop.group_size)

    if sample_size is None:
        if not terms.has_curve or producer.life_ratio is None:
            message = "To solve for the units, give a shape for planning and the life of a good lot. Or give the units."
            raise InvalidRequest(message, "/producer/life_ratio" if terms.has_curve else "/planning")
        sized(LEAST_FAILURES * (stop.group_size or 1)).check()
        sample_size = _least_size(sized, stop, producer.risk, producer.life_ratio, max_units, budget, progress)
    plan = sized(sample_size)
    plan.check()
    limit_failures(plan.failures, "/sample_size" if stop.failures is None else "/failures")
    budget(plan.work(1, 1))
    design = replace(assess_as_asked(plan, None, consumer, producer), unit=unit)
    if (ratio := design.producer.life_ratio) is None:
        return ToFailureDesign(design, None, None, _counting(plan, RiskPoint(producer.risk), max_units))
    duration, total = (time if time < math.inf else None for time in plan.mean_times(ratio))
    good = RiskPoint(producer.risk, _failed_by(plan, 1 / ratio))
    design = design.noting(*_date_warnings(plan, ratio, producer.risk, unit))
    return ToFailureDesign(design, duration, total, _counting(plan, good, max_units))


def _check_risks(consumer: RiskPoint, producer: RiskPoint) -> None:
    if checked_life_ratios(consumer, producer).life_ratio != 1:
        message = "The consumer's lot has just the specified life. Change that life, and leave its ratio out."
        raise InvalidRequest(message, "/consumer/life_ratio")
    for party, point in (("consumer", consumer), ("producer", producer)):
        if not LEAST_RISK <= point.risk <= MOST_RISK:
            message = f"A test to failure takes risks from {percentage(LEAST_RISK)} to {percentage(MOST_RISK)}."
            raise InvalidRequest(f"{message} A confidence of 90% is a risk of 10%.", f"/{party}/risk")


def _least_size(
    sized: Callable[[int], ToFailurePlan],
    stop: Stop,
    risk: float,
    life_ratio: float,
    max_units: int,
    budget: Callable[[int], None],
    progress: Callable[[int, int], None],
) -> int:
    """The producer's risk is not monotone in the units. Among the sizes that stop at r failures it has one low point,
    and that falls with r, except from the first r, whose sizes are not tied to the share."""
    terms, spent = sized(LEAST_FAILURES * (stop.group_size or 1)), []
    margin = terms.eta * math.log(life_ratio)

    @cache
    def curve(units: int, rough: bool) -> Curve:
        spent.append((test := sized(units).test).curve_work(rough=rough))
        budget(sum(spent))
        progress(len(spent), max(len(spent) + 2, _USUAL_CURVES))
        return test.curve(terms.seed, rough=rough)

    def margin_needed(units: int) -> float:
        return curve(units, True).margin_rejected(risk)

    def is_enough(units: int) -> bool:
        is_clear = abs(float(curve(units, True).rejection(margin)) - risk) > _CLEAR * math.sqrt(risk * (1 - risk))
        return holds(curve(units, is_clear).rejection(margin), risk)

    @cache
    def best_size(failures: int) -> int | None:
        return _lowest(margin_needed, sizes) if (sizes := stop.sizes(failures, max_units)) else None

    def can_hold(failures: int) -> bool:
        """True past the limit on units, so that the search stops there."""
        return (units := best_size(failures)) is None or is_enough(units)

    failures = LEAST_FAILURES
    if not can_hold(failures):
        # The margin that a test needs falls as the root of its failures.
        first = stop.sizes(_FIRST_GUESS, max_units)
        guess = _FIRST_GUESS * min(margin_needed(first[0]) / margin, 100.0) ** 2 if first else 0.0
        failures = least(can_hold, guess, LEAST_FAILURES + 1, MOST_FAILURES)
    if failures > MOST_FAILURES:
        raise PlanTooLarge(
            f"These risks need more than the limit of {MOST_FAILURES:,} failures. Allow more risk, or move the "
            "producer's life further from the specified one."
        )
    if (best := best_size(failures)) is None:
        raise PlanTooLarge.past(max_units)
    start = stop.sizes(failures, max_units)[0]
    return least(is_enough, start, start, best - 1)


def _lowest(at: Callable[[int], float], sizes: range) -> int:
    """Where a function with one low point is least, to within a few percent of the size."""
    low, high = sizes[0], sizes[-1]
    while high - low > 3 and high > 1.08 * low:
        left, right = (round(low * (high / low) ** share) for share in (0.382, 0.618))
        low, high = (low, min(right, high - 1)) if at(left) < at(right) else (max(left, low + 1), high)
    return min(range(low, high + 1) if high - low <= 3 else (low, high), key=at)


def _failed_by(plan: ToFailurePlan, lives: float, group_size: int = 1) -> Fraction:
    """The share of units, or of groups, that fails within so many of the lot's own lives, at the planning shape."""
    law = plan.test.law
    z = float(law.quantile(math.log1p(-plan.percent / 100))) + plan.eta * math.log(max(lives, 1e-300))
    log_survival = group_size * float(law.log_survival(min(z, 600.0)))
    return Fraction(-math.expm1(log_survival), math.exp(log_survival))


def _counting(plan: ToFailurePlan, producer: RiskPoint, max_units: int) -> SinglePlan | None:
    """The least plan that counts the failures within the specified life, where the consumer's risk needs no model."""
    consumer = RiskPoint(plan.test.risk, Fraction(plan.percent / 100, (100 - plan.percent) / 100))
    try:
        found = design_single(consumer, producer, max_units, acceptance_number=None if producer.fraction else 0)
    except NoPlan:
        return None
    return replace(found, test_time=plan.one_life)


def _date_warnings(plan: ToFailurePlan, life_ratio: float, risk: float, unit: Unit) -> Iterator[Caution]:
    if plan.max_test_time is None:
        return
    failed = _failed_by(plan, plan.max_test_time / plan.one_life / life_ratio, plan.group_size or 1)
    if (unfinished := float(BINOMIAL.at_most(plan.failures - 1, plan.test.units, failed))) > risk:
        message = (
            f"For the producer's lot, {unit.duration(plan.max_test_time)} ends the test short of its failures with a "
            f"chance of {chance(unfinished)}. Good lots then pass less often than stated. Allow more time, or stop at "
            "a smaller share of the units."
        )
        yield Caution("max_test_time_too_short", message)


def _rough(time: float) -> float:
    return float(f"{time:.3g}")
