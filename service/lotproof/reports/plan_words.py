"""Names for plans and qualities, in the user's unit."""

from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import SequentialPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.words import counted, time_at_least
from lotproof.reports.text import Unit


def kind_name(plan: Plan) -> str:
    if isinstance(plan, SinglePlan | GroupPlan | MtbfPlan | SequentialPlan):
        return {SinglePlan: "Single", GroupPlan: "Group", MtbfPlan: "MTBF", SequentialPlan: "Sequential"}[type(plan)]
    return "Double" if len(plan.stages) == 2 else "Multiple"


def duration(time: float, unit: Unit) -> str:
    return unit.after(time_at_least(time))


def lasting(time: float, unit: Unit) -> str:
    return f"for {duration(time, unit)}" if unit.name else f"for a time of {duration(time, unit)}"


def limits(acceptance_number: int, rejection_number: int) -> list[str]:
    return [f"≤ {acceptance_number:,}" if acceptance_number >= 0 else "not yet", f"≥ {rejection_number:,}"]


def summary(plan: Plan, life_test: LifeTest | None, unit: Unit) -> str:
    """The plan in a few words, for a legend."""
    if isinstance(plan, MtbfPlan):
        return f"{duration(plan.total_time, unit)} in all, accept ≤ {plan.acceptance_number:,}"
    how_long = f" {lasting(life_test.duration, unit)}" if life_test else ""
    if isinstance(plan, SinglePlan):
        return f"{counted(plan.units, 'unit')}{how_long}, accept ≤ {plan.acceptance_number:,}"
    if isinstance(plan, GroupPlan):
        where = "each" if plan.rule == "per_group" else "in all"
        return f"{plan.groups:,} × {plan.group_size:,} units{how_long}, accept ≤ {plan.acceptance_number:,} {where}"
    return f"{kind_name(plan)}, up to {counted(plan.units, 'unit')}{how_long}"


def specified_life(plan: Plan, life_test: LifeTest | None) -> tuple[str, float] | None:
    """The name and value of the life that life ratios are multiples of; None where qualities are fractions."""
    if isinstance(plan, MtbfPlan):
        return "MTBF", plan.specified_mtbf
    return (life_test.measure_name, life_test.specified_life) if life_test else None
