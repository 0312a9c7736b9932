"""The single plan: test n units, and accept the lot when at most c fail."""

import math
from dataclasses import dataclass

from lotproof.arrays import Real
from lotproof.errors import InvalidRequest, NoPlan
from lotproof.plans.counts import BINOMIAL, Counts, Hypergeometric
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement, checked_life_ratios
from lotproof.plans.design.two_risks import largest_acceptance_number, least_plan, least_sample_size
from lotproof.plans.kinds.shared.fixed import FixedPlan, check_can_reject, check_within_lot
from lotproof.plans.kinds.shared.instructions import counting_text, fixed_figures, fixed_rule
from lotproof.plans.layouts import CountLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PlanText
from lotproof.plans.results import Stage
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint, holds, nudged
from lotproof.plans.words import Unit, chance
from lotproof.plans.worst_cases import for_consumer
from lotproof.words import counted, percentage, plural


@dataclass(frozen=True)
class SinglePlan(FixedPlan):
    sample_size: int
    acceptance_number: int
    counts: Counts = BINOMIAL
    lot_size: int | None = None
    # For a life test with no model, whose qualities are fractions failing by this time. A life test's own overrides it.
    test_time: float | None = None

    @property
    def units(self) -> int:
        return self.sample_size

    def check(self) -> None:
        check_within_lot(self.units, self.lot_size, "/sample_size")
        check_can_reject(self.acceptance_number, self.units, counts=self.counts)
        if self.test_time and self.counts.is_rate:
            raise InvalidRequest("In a life test a unit fails once at most. Use binomial counts.", "/test_time")

    def acceptance(self, fraction: Fraction) -> Real:
        return self.counts.at_most(self.acceptance_number, self.sample_size, fraction)

    def rejection(self, fraction: Fraction) -> Real:
        return self.counts.more_than(self.acceptance_number, self.sample_size, fraction)

    def fraction_accepted(self, risk: float) -> Fraction:
        return self.counts.fraction_accepted(self.acceptance_number, self.sample_size, risk)

    def fraction_rejected(self, risk: float) -> Fraction:
        return self.counts.fraction_rejected(self.acceptance_number, self.sample_size, risk)

    def result_layout(self) -> CountLayout:
        stage = Stage(self.units, self.acceptance_number, self.acceptance_number + 1)
        return CountLayout([stage], counts=self.counts, test_time=self.test_time)

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        sample, allowed = counted(self.units, "unit"), self.acceptance_number
        noun = self.counts.noun_for(bool(life_test or self.test_time))
        return counting_text(
            self,
            life_test,
            unit,
            name="Single",
            summary=(sample, f", accept ≤ {allowed:,}"),
            figures=[("Units", f"{self.units:,}"), *fixed_figures(allowed, noun=noun)],
            sample=sample,
            rule=fixed_rule(allowed, noun=noun),
        )


def design_single(
    consumer: RiskPoint,
    producer: RiskPoint,
    max_units: int,
    *,
    sample_size: int | None = None,
    acceptance_number: int | None = None,
    counts: Counts = BINOMIAL,
    lot_size: int | None = None,
) -> SinglePlan:
    """Solve for one number or both. The points' fractions must be attainable under `counts`."""
    require_failures(consumer)
    available = min(max_units, lot_size or max_units)
    if sample_size is not None:
        acceptance_number = largest_acceptance_number(counts, sample_size, consumer)
        if acceptance_number < 0:
            needed = least_sample_size(counts, 0, consumer, available)
            raise NoPlan(
                f"A sample of {sample_size:,} cannot hold the consumer's risk even with no {plural(counts.noun)} "
                f"allowed. That takes {'more than ' * (needed > available)}"
                f"{counted(min(needed, available), 'unit')}.",
                "/sample_size",
            )
        if acceptance_number > max_units:
            raise PlanTooLarge.past(max_units)
    elif acceptance_number is not None:
        sample_size = least_sample_size(counts, acceptance_number, consumer, available)
        if sample_size > available:
            raise out_of_units(counts, max_units, lot_size)
    elif producer.fraction is not None:
        return least_single(consumer, producer, max_units, counts, lot_size)
    else:
        raise InvalidRequest(
            "Give the acceptance number (0 for the smallest test), the sample size, or the producer's quality.",
            "/acceptance_number",
        )
    plan = SinglePlan(sample_size, acceptance_number, counts, lot_size)
    require_producer_risk(plan, consumer, producer, max_units)
    return plan


def least_single(
    consumer: RiskPoint, producer: RiskPoint, max_units: int, counts: Counts = BINOMIAL, lot_size: int | None = None
) -> SinglePlan:
    """The least sample size, then the least acceptance number, that hold both risks."""
    require_distinct(consumer, producer)
    found = least_plan(counts, consumer, producer, min(max_units, lot_size or max_units))
    if found is None:
        raise out_of_units(counts, max_units, lot_size)
    return SinglePlan(*found, counts, lot_size)


def design_shortest_test(
    plan: SinglePlan, life_test: LifeTest, consumer: RiskPoint, producer: RiskPoint, max_units: int
) -> Design:
    """The plan at the least `test_time` that holds the consumer's risk. The points are as the caller gave them."""
    life_ratio = checked_life_ratios(consumer, producer).life_ratio or 1.0
    life_test = shortest_test(plan, life_test, life_ratio, consumer.risk)
    requirement = Requirement.resolved(consumer, producer, life_test, plan.counts)
    require_producer_risk(plan, requirement.consumer, requirement.producer, max_units)
    return assess(plan, requirement)


def shortest_test(plan: FixedPlan, life_test: LifeTest, life_ratio: float, risk: float) -> LifeTest:
    """The life test with the least `test_time` at which the plan holds the consumer's risk."""

    def is_long_enough(time: float) -> bool:
        if not 0 < time < math.inf:
            return False
        fraction = plan.counts.attainable(for_consumer(life_test.lasting(time)).fraction(life_ratio), math.ceil)
        return holds(plan.acceptance(fraction), risk)

    needed = plan.fraction_accepted(risk)
    time = nudged(max(float(case.time_to(needed, life_ratio)) for case in life_test.cases), is_long_enough, 1)
    if not is_long_enough(time):
        raise NoPlan(
            f"No finite test time lets {counted(plan.units, 'unit')} with {counted(plan.acceptance_number, 'failure')} "
            "allowed hold the consumer's risk. Test more units or allow fewer failures."
        )
    return life_test.lasting(time)


def require_producer_risk(plan: SinglePlan, consumer: RiskPoint, producer: RiskPoint, max_units: int) -> None:
    """Refuse a plan, solved around the caller's numbers, that misses the producer's risk; say which would not."""
    if producer.fraction is None or holds(risk := plan.rejection(producer.fraction), producer.risk):
        return
    found = least_plan(plan.counts, consumer, producer, min(max_units, plan.lot_size or max_units))
    remedy = (
        f"{counted(found[0], 'unit')} with {counted(found[1], plan.counts.noun)} allowed would hold both"
        if found
        else "Allow more risk, or move the producer's quality further from the consumer's"
    )
    raise NoPlan(
        f"No plan with the given numbers holds both risks: the best, {counted(plan.units, 'unit')} with "
        f"{counted(plan.acceptance_number, plan.counts.noun)} allowed, has a producer's risk of "
        f"{chance(float(risk))}. {remedy}."
    )


def require_failures(consumer: RiskPoint) -> None:
    if consumer.quality.failing == 0:
        raise NoPlan(
            "No unit fails at the consumer's quality, so no plan can reject such a lot. Test for longer, or give the "
            "consumer a worse quality."
        )


def require_distinct(consumer: RiskPoint, producer: RiskPoint) -> None:
    require_failures(consumer)
    if not producer.quality.is_below(consumer.quality):
        raise NoPlan(
            f"{percentage(float(producer.quality.failing))} of units fail at the producer's quality, no fewer than at "
            "the consumer's, so no plan can tell them apart. Move the qualities apart; in a life test, check that "
            "the test time and the specified life are in the same unit."
        )


def out_of_units(counts: Counts, max_units: int, lot_size: int | None, remedy: str | None = None) -> NoPlan:
    if lot_size is None or lot_size > max_units:
        return PlanTooLarge.past(max_units)
    remedy = remedy or (
        "Allow fewer failures: a lot of the consumer's quality holds no more than are allowed."
        if isinstance(counts, Hypergeometric)
        else "Allow more risk, or move the producer's quality further from the consumer's."
        if counts.is_rate
        else "Use hypergeometric counts, which allow for the size of the lot, or allow more risk."
    )
    return NoPlan(f"The plan would need more units than the lot of {lot_size:,} has. {remedy}", "/lot_size")
