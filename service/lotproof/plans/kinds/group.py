"""The group plan: g testers of r units each. The acceptance number applies to every group, or to the total."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import NoPlan
from lotproof.plans.counts import BINOMIAL, Counts, Whole
from lotproof.plans.design.two_risks import least_plan, least_sample_size
from lotproof.plans.kinds.single import SinglePlan, require_distinct, require_failures
from lotproof.plans.risks import Fraction, Outcomes, PlanTooLarge, RiskPoint, holds
from lotproof.plans.search import least
from lotproof.plans.words import counted, percentage

Rule: TypeAlias = Literal["per_group", "total"]


@dataclass(frozen=True)
class GroupPlan:
    groups: int
    group_size: int
    acceptance_number: int
    rule: Rule = "per_group"

    counts: ClassVar[Counts] = BINOMIAL
    lot_size: ClassVar[None] = None

    @property
    def units(self) -> int:
        return self.groups * self.group_size

    def acceptance(self, fraction: Fraction) -> Real:
        return np.exp(self._log_acceptance(fraction))

    def rejection(self, fraction: Fraction) -> Real:
        return 0.0 - np.expm1(self._log_acceptance(fraction))

    def outcomes(self, fraction: Fraction) -> Outcomes:
        acceptance = self.acceptance(fraction)
        return Outcomes(acceptance, self.rejection(fraction), self.units, acceptance * self.units)

    def fraction_accepted(self, risk: float) -> Fraction:
        return self._fraction_at(math.log(risk))

    def fraction_rejected(self, risk: float) -> Fraction:
        return self._fraction_at(math.log1p(-risk))

    @property
    def _parts(self) -> tuple[int, int]:
        """How many samples are judged on their own, and their size."""
        return (self.groups, self.group_size) if self.rule == "per_group" else (1, self.units)

    def _log_acceptance(self, fraction: Fraction) -> Real:
        parts, size = self._parts
        return parts * log_group_acceptance(self.acceptance_number, size, fraction)

    def _fraction_at(self, log_acceptance: float) -> Fraction:
        parts, size = self._parts
        part, log_each = SinglePlan(size, self.acceptance_number), log_acceptance / parts
        if log_each < -1:
            return part.fraction_accepted(math.exp(log_each))
        return part.fraction_rejected(-math.expm1(log_each))


def log_group_acceptance(c: Whole, size: Whole, fraction: Fraction) -> Real:
    """ln of the chance that one group passes. Millions of groups magnify its error, so it is from the smaller tail."""
    rejection = BINOMIAL.more_than(c, size, fraction)
    if isinstance(rejection, float) and rejection < 0.5:
        return math.log1p(-rejection)
    with np.errstate(divide="ignore"):
        return np.where(rejection < 0.5, np.log1p(-rejection), np.log(BINOMIAL.at_most(c, size, fraction)))[()]


def design_group(
    consumer: RiskPoint,
    producer: RiskPoint,
    max_units: int,
    *,
    group_size: int,
    rule: Rule = "per_group",
    acceptance_number: int | None = None,
) -> GroupPlan:
    """The least number of groups, then the least acceptance number, that hold the risks."""
    require_failures(consumer)
    if acceptance_number is None and producer.fraction is not None:
        require_distinct(consumer, producer)
        if plan := least_group_plan(consumer, producer, max_units, group_size, rule):
            return plan
        if rule == "total":
            raise PlanTooLarge.past(max_units)
        raise NoPlan(
            f"No plan that judges groups of {group_size:,} one by one holds both risks within {max_units:,} units. "
            + _remedy(consumer, producer, max_units, group_size, rule)
        )
    plan = _least_groups(consumer, max_units, group_size, acceptance_number or 0, rule)
    if plan.units > max_units:
        raise PlanTooLarge.past(max_units)
    if producer.fraction is not None and not holds(risk := plan.rejection(producer.fraction), producer.risk):
        raise NoPlan(
            f"With an acceptance number of {plan.acceptance_number:,}, the consumer's risk takes "
            f"{counted(plan.groups, 'group')}, and the producer's risk is then {percentage(float(risk))}. "
            + _remedy(consumer, producer, max_units, group_size, rule)
        )
    return plan


def least_group_plan(
    consumer: RiskPoint, producer: RiskPoint, max_units: int, group_size: int, rule: Rule
) -> GroupPlan | None:
    """The least plan that holds both risks, if there is one."""
    if rule == "total":
        found = least_plan(BINOMIAL, consumer, producer, max_units, group_size)
        return found and GroupPlan(found[0] // group_size, group_size, found[1], rule)
    c = 0
    # Each party in turn demands the least that the other's demand forces, so no smaller plan is passed over.
    while c < group_size and (plan := _least_groups(consumer, max_units, group_size, c, rule)).units <= max_units:
        if (c := _least_allowance(plan, producer)) == plan.acceptance_number:
            return plan
    return None


def _least_allowance(plan: GroupPlan, producer: RiskPoint) -> int:
    """The least acceptance number per group, from the plan's own on, that holds the producer's risk."""

    def is_enough(c: int) -> bool:
        log_acceptance = plan.groups * log_group_acceptance(c, plan.group_size, producer.quality)
        return holds(-math.expm1(log_acceptance), producer.risk)

    return least(is_enough, 0, plan.acceptance_number, plan.group_size - 1)


def _least_groups(consumer: RiskPoint, max_units: int, group_size: int, c: int, rule: Rule) -> GroupPlan:
    """The least plan that holds the consumer's risk; one of more than `max_units` if there is none."""
    if rule == "total":
        groups = -(-least_sample_size(BINOMIAL, c, consumer, max_units) // group_size)
    else:
        log_each = float(log_group_acceptance(c, group_size, consumer.quality))
        guess = math.log(consumer.risk) / min(log_each, -1e-100)
        groups = least(lambda g: holds(math.exp(g * log_each), consumer.risk), guess, 1, max_units // group_size)
    return GroupPlan(groups, group_size, c, rule)


def _remedy(consumer: RiskPoint, producer: RiskPoint, max_units: int, group_size: int, rule: Rule) -> str:
    for other in (rule, "total"):
        if plan := least_group_plan(consumer, producer, max_units, group_size, other):
            return (
                f"The rule '{other}' holds both with {counted(plan.groups, 'group')} and an acceptance number of "
                f"{plan.acceptance_number:,}."
            )
    return "Test for longer, allow more risk, or move the producer's quality further from the consumer's."
