"""The group plan: g testers of r units each. The acceptance number applies to every group, or to the total."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import Caution, NoPlan
from lotproof.plans.counts import BINOMIAL, Whole
from lotproof.plans.design.answer import Design
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.two_risks import least_plan, least_sample_size, search_work
from lotproof.plans.kinds.shared.fixed import FixedPlan, check_can_reject
from lotproof.plans.kinds.shared.instructions import counting_text, fixed_figures, fixed_rule
from lotproof.plans.kinds.single import require_distinct, require_failures
from lotproof.plans.layouts import CountLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PlanText
from lotproof.plans.results import Evidence, Stage, Tally
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint, holds
from lotproof.plans.words import Unit, chance
from lotproof.roots import least
from lotproof.words import counted

Rule: TypeAlias = Literal["per_group", "total"]


@dataclass(frozen=True)
class GroupPlan(FixedPlan):
    groups: int
    group_size: int
    acceptance_number: int
    rule: Rule = "per_group"

    @property
    def units(self) -> int:
        return self.groups * self.group_size

    def check(self) -> None:
        check_can_reject(self.acceptance_number, self._parts[1])

    def acceptance(self, fraction: Fraction) -> Real:
        return np.exp(self._log_acceptance(fraction))

    def rejection(self, fraction: Fraction) -> Real:
        return 0.0 - np.expm1(self._log_acceptance(fraction))

    def fraction_accepted(self, risk: float) -> Fraction:
        return self._fraction_at(math.log(risk))

    def fraction_rejected(self, risk: float) -> Fraction:
        return self._fraction_at(math.log1p(-risk))

    def result_layout(self) -> CountLayout:
        stage = Stage(self.group_size, self.acceptance_number, self.acceptance_number + 1)
        return CountLayout([stage], "group", self.groups)

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        allowed, size, apart = self.acceptance_number, f"{self.groups:,} × {self.group_size:,}", self.rule != "total"
        noun = self.counts.noun_for(life_test is not None)
        accepting, rejecting = (" in each group", " in any one group") if apart else (" in all", " in all")
        return counting_text(
            self,
            life_test,
            unit,
            name="Group",
            summary=(f"{size} units", f", accept ≤ {allowed:,} {'each' if apart else 'in all'}"),
            figures=[("Groups × units", size), *fixed_figures(allowed, " per group" if apart else " in all", noun)],
            sample=f"{counted(self.groups, 'group')} of {self.group_size:,} ({counted(self.units, 'unit')})",
            rule=fixed_rule(allowed, accepting, rejecting, noun),
        )

    def _judged(self, evidence: Evidence) -> tuple[Tally, str]:
        if self.rule == "total":
            return evidence.total, " in all"
        found = evidence.tallies
        index = max(range(len(found)), key=lambda i: (found[i].failures > self.acceptance_number, found[i].at_worst))
        return found[index], f" in the worst group (number {index + 1:,})"

    @property
    def _parts(self) -> tuple[int, int]:
        """How many samples are judged on their own, and their size."""
        return (self.groups, self.group_size) if self.rule == "per_group" else (1, self.units)

    def _log_acceptance(self, fraction: Fraction) -> Real:
        parts, size = self._parts
        return parts * log_group_acceptance(self.acceptance_number, size, fraction)

    def _fraction_at(self, log_acceptance: float) -> Fraction:
        parts, size = self._parts
        if (log_each := log_acceptance / parts) < -1:
            return BINOMIAL.fraction_accepted(self.acceptance_number, size, math.exp(log_each))
        return BINOMIAL.fraction_rejected(self.acceptance_number, size, -math.expm1(log_each))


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
            f"{counted(plan.groups, 'group')}, and the producer's risk is then {chance(float(risk))}. "
            + _remedy(consumer, producer, max_units, group_size, rule)
        )
    return plan


def group_design_work(consumer: RiskPoint, producer: RiskPoint, group_size: int) -> int:
    """The most operations that a design should take. Group by group, the search may try every acceptance number."""
    return search_work(BINOMIAL, consumer, producer) + 18_000 * group_size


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
    return design.noting(Caution("total_rule_needs_fewer_units", message))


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
