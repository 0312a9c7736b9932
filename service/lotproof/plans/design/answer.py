"""The answer to a design: a plan, the risks that it achieves, its statement and its warnings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lotproof.errors import Notice
from lotproof.plans.design.requirement import Requirement, checked_life_ratios
from lotproof.plans.kinds.group import GroupPlan, least_group_plan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan, require_producer_risk, shortest_test
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan, SamplingPlan
from lotproof.plans.risks import Fraction, RiskPoint, holds, nudged
from lotproof.plans.statements import assurance, procedure
from lotproof.plans.words import counted, percentage

# A least life ratio that is sent back must hold its risk, whatever the rounding on the way to its fraction.
LIFE_RATIO_MARGIN = 1 + 1e-12


@dataclass(frozen=True)
class Design:
    """`consumer` and `producer` hold the risks achieved."""

    plan: Plan
    life_test: LifeTest | None
    consumer: RiskPoint
    producer: RiskPoint
    notices: tuple[Notice, ...]

    @property
    def statement(self) -> str:
        promise = assurance(self.plan, self.life_test, self.consumer, self.producer)
        return f"{procedure(self.plan, self.life_test)} {promise}"

    def noting(self, *notices: Notice) -> "Design":
        return replace(self, notices=(*self.notices, *notices))


def assess(plan: Plan, requirement: Requirement) -> Design:
    """What any plan achieves at the requirement's qualities."""
    consumer, producer, life_test = requirement.consumer, requirement.producer, requirement.life_test
    if isinstance(plan, MtbfPlan):
        bad, good = consumer.life_ratio or 1.0, producer.life_ratio or plan.life_ratio_rejected(producer.risk)
        consumer = RiskPoint(float(plan.acceptance(bad)), None, bad)
        producer = RiskPoint(float(plan.rejection(good)), None, good)
    else:
        consumer = RiskPoint(float(plan.acceptance(consumer.quality)), consumer.fraction, consumer.life_ratio)
        if producer.fraction is None:
            producer = _poorest_safe_quality(plan, producer.risk, life_test)
        else:
            producer = RiskPoint(float(plan.rejection(producer.fraction)), producer.fraction, producer.life_ratio)
    consumer, producer = _settled(consumer, requirement.consumer), _settled(producer, requirement.producer)
    notices = life_test.notices(consumer.life_ratio or 1.0, consumer.quality) if life_test else []
    return Design(plan, life_test, consumer, producer, (*notices, *_missed(requirement, consumer, producer)))


def design_shortest_test(
    plan: SinglePlan, life_test: LifeTest, consumer: RiskPoint, producer: RiskPoint, max_units: int
) -> Design:
    """The plan at the least `test_time` that holds the consumer's risk. The points are as the caller gave them."""
    life_ratio = checked_life_ratios(consumer, producer).life_ratio or 1.0
    life_test = shortest_test(plan, life_test, life_ratio, consumer.risk)
    requirement = Requirement.resolved(consumer, producer, life_test, plan.counts)
    require_producer_risk(plan, requirement.consumer, requirement.producer, max_units)
    return assess(plan, requirement)


def with_total_rule_saving(design: Design, requirement: Requirement) -> Design:
    """Add a warning where judging the groups together would give the same protection with fewer units."""
    plan = design.plan
    if not isinstance(plan, GroupPlan) or plan.rule == "total" or plan.groups == 1:
        return design
    producer = RiskPoint(requirement.producer.risk, design.producer.fraction)
    other = least_group_plan(requirement.consumer, producer, plan.units - 1, plan.group_size, "total")
    if other is None:
        return design
    message = (
        f"The rule 'total' holds the same risks with {counted(other.units, 'unit')} instead of {plan.units:,}, which "
        f"is {plan.units - other.units:,} fewer: {counted(other.groups, 'group')}, with "
        f"{counted(other.acceptance_number, 'failure')} allowed in all."
    )
    return design.noting(Notice("total_rule_needs_fewer_units", message))


def _poorest_safe_quality(plan: SamplingPlan, risk: float, life_test: LifeTest | None) -> RiskPoint:
    """The greatest fraction, and the least life ratio, at which the producer's risk holds."""
    fraction = plan.fraction_rejected(risk)
    achieved = float(plan.rejection(fraction))
    if not holds(achieved, risk):
        failing = nudged(float(fraction.failing), lambda trial: holds(plan.rejection(Fraction.of(trial)), risk), -1)
        fraction = Fraction.of(failing)
        achieved = float(plan.rejection(fraction))
    life_ratio = float(life_test.life_ratio(fraction)) * LIFE_RATIO_MARGIN if life_test else math.nan
    return RiskPoint(achieved, fraction, life_ratio if 0 < life_ratio < math.inf else None)


def _settled(achieved: RiskPoint, asked: RiskPoint) -> RiskPoint:
    """A tie is reported as one, not as a rounding error above the limit."""
    tied = achieved.risk > asked.risk and holds(achieved.risk, asked.risk)
    return replace(achieved, risk=asked.risk) if tied else achieved


def _missed(asked: Requirement, consumer: RiskPoint, producer: RiskPoint) -> Iterator[Notice]:
    for party, limit, risk in (
        ("consumer", asked.consumer.risk, consumer.risk),
        ("producer", asked.producer.risk, producer.risk),
    ):
        if not holds(risk, limit):
            message = f"The {party}'s risk is {percentage(risk)}, above the {percentage(limit)} asked for."
            yield Notice(f"{party}_risk_missed", message)
