"""What the test sheet tells the operator, and what it assumes."""

from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan, SequentialPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan, SamplingPlan
from lotproof.plans.words import counted, number
from lotproof.reports.plan_words import duration, lasting, limits
from lotproof.reports.text import Unit

_COUNTS = {
    "binomial": "Failures are counted as binomial: the lot is taken to be large beside the sample.",
    "poisson": "Failures are counted as Poisson, an approximation that suits a small fraction failing.",
    "hypergeometric": "Failures are counted as hypergeometric: each quality is a whole number of the lot's units.",
}


def key_figures(plan: Plan, life_test: LifeTest | None, unit: Unit) -> list[tuple[str, str]]:
    """(name, value), to be read at a glance."""
    if isinstance(plan, MtbfPlan):
        figures = [("Total time on test", duration(plan.total_time, unit))]
    elif isinstance(plan, MultiplePlan):
        figures = [("Units, at most", f"{plan.units:,}")]
    elif isinstance(plan, GroupPlan):
        figures = [("Groups × units", f"{plan.groups:,} × {plan.group_size:,}")]
    else:
        figures = [("Units", f"{plan.units:,}")]
    if life_test:
        figures.append(("Test time of each", duration(life_test.duration, unit)))
    if isinstance(plan, MultiplePlan) and not plan.curtailed and len(plan.stages) == 2:
        for tested, (_, *numbers) in zip((plan.stages[0].sample_size, plan.units), plan.stages, strict=True):
            figures.append((f"After {tested:,}: accept / reject", " / ".join(limits(*numbers))))
        return figures
    if isinstance(plan, MultiplePlan):
        how = "Unit by unit" if isinstance(plan, SequentialPlan) else counted(len(plan.stages), "stage")
        return [*figures, ("Decided", how)]
    where = "" if not isinstance(plan, GroupPlan) else " in all" if plan.rule == "total" else " per group"
    allowed = plan.acceptance_number
    return [
        *figures,
        (f"Accept: failures{where}", f"≤ {allowed:,}"),
        (f"Reject: failures{where}", f"≥ {allowed + 1:,}"),
    ]


def steps(plan: Plan, life_test: LifeTest | None, unit: Unit) -> list[str]:
    if isinstance(plan, MtbfPlan):
        return [
            "Draw units at random from the lot. Any number of them may share the test.",
            f"Run them until their times on test add up to {duration(plan.total_time, unit)}. Record each failure, and "
            "repair or replace the unit. Time spent out of service does not count.",
            _fixed_rule(plan.acceptance_number, "", ""),
        ]
    withdrawals = (
        "Record a unit that leaves the test early without failing as withdrawn. A verdict stands only if it would be "
        "the same whether such units failed or not."
    )
    return [_drawing(plan), _testing(life_test, unit), _rule(plan), withdrawals]


def assumptions(plan: Plan, life_test: LifeTest | None) -> list[str]:
    if isinstance(plan, MtbfPlan):
        return [
            "The failure rate is constant: there are no early failures and no wear-out during the test.",
            "Failures are independent, and a repaired or replaced unit has the same failure rate.",
        ]
    found = ["Units are drawn at random and fail independently.", _COUNTS[plan.counts.name]]
    if life_test:
        found.append(
            "Lots differ only in their scale of life. The shape is the same for all, and this test does not check it."
        )
        if (factor := life_test.acceleration_factor) != 1:
            found.append(f"Units age {number(factor)} times as fast on test as in use, and fail in the same way.")
    return found


def _drawing(plan: SamplingPlan) -> str:
    lot = f"at random from the lot of {plan.lot_size:,}" if plan.lot_size else "at random from the lot"
    if isinstance(plan, SequentialPlan):
        return f"Draw units {lot}, one at a time, and number them in that order."
    if isinstance(plan, MultiplePlan):
        return (
            f"Draw {counted(plan.stages[0].sample_size, 'unit')} {lot} for stage 1, and new units for any later stage."
        )
    grouping = f", as {counted(plan.groups, 'group')} of {plan.group_size:,}" if isinstance(plan, GroupPlan) else ""
    return f"Draw {counted(plan.units, 'unit')} {lot}{grouping}."


def _testing(life_test: LifeTest | None, unit: Unit) -> str:
    if life_test is None:
        return "Inspect each unit, and record each nonconforming one as a failure."
    factor = life_test.acceleration_factor
    stress = f", at the stress that gives an acceleration factor of {number(factor)}" if factor != 1 else ""
    return (
        f"Test each unit {lasting(life_test.duration, unit)}{stress}. Record each failure at or before that "
        "time. Do not replace failed units."
    )


def _rule(plan: SamplingPlan) -> str:
    if isinstance(plan, SinglePlan):
        return _fixed_rule(plan.acceptance_number, "", "")
    if isinstance(plan, GroupPlan):
        places = (" in each group", " in any one group") if plan.rule == "per_group" else (" in all", " in all")
        return _fixed_rule(plan.acceptance_number, *places)
    row = "step" if isinstance(plan, SequentialPlan) else "stage"
    return (
        f"Keep a running total of failures in the record. Reject the lot as soon as it reaches the current {row}'s "
        f"rejection number. At the end of a {row}, accept the lot if the total is within the acceptance number; "
        "otherwise go on."
    )


def _fixed_rule(allowed: int, accepting: str, rejecting: str) -> str:
    within = f"at most {counted(allowed, 'failure')}" if allowed else "no failures"
    return (
        f"Accept the lot if the test ends with {within}{accepting}. Reject it as soon as there "
        f"{'are' if allowed else 'is'} {counted(allowed + 1, 'failure')}{rejecting}."
    )
