"""Advice in words on plans made from data."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lotproof.errors import NoPlan
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.guarded.fraction_bounds import is_shape_free
from lotproof.plans.guarded.guard import Guard, RangedDesign
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.risks import RiskPoint, holds
from lotproof.plans.words import counted, number, percentage

# A guarded plan this many times the nominal one is no plan to recommend.
_OUT_OF_PROPORTION = 20


def advise(guard: Guard, guarded: RangedDesign | None) -> Iterator[str]:
    test, nominal = guard.chosen.life_test, guard.nominal
    if guard.takes_shape_on_trust:
        yield (
            f"The model, {guard.chosen.fit.model.name}, has no shape to estimate, so the two plans are the same and "
            "both take its form on trust."
        )
    elif guarded:
        yield _choice(guard, guarded)
    elif nominal.consumer_risk:
        yield (
            f"The nominal plan's consumer's risk may be as high as {percentage(nominal.consumer_risk.upper)}. Gather "
            "more failures, change the test time, or ask for less."
        )
    if guard.strictest is not guard.chosen and not is_shape_free(test, guard.request.life_ratios[0]):
        yield (
            f"The worst case for the consumer comes from {guard.strictest.fit.model.name}, which the data cannot "
            "reject. If you know the form of the distribution on other grounds, choose that model yourself."
        )
    yield _test_time(guard)
    if test.acceleration_factor != 1:
        yield "Both plans take the acceleration factor as exact, and the shape under stress as that of the data."


def _choice(guard: Guard, guarded: RangedDesign) -> str:
    nominal, plan = guard.nominal, guarded.design.plan
    if plan == nominal.design.plan:
        return (
            "The nominal plan already holds the risks over the uncertainty in the shape, so it is also the guarded one."
        )
    assert isinstance(plan, SinglePlan | GroupPlan)
    assert isinstance(nominal.design.plan, SinglePlan | GroupPlan)
    dangers = [
        f"its {party}'s risk may be as high as {percentage(risks.upper)}"
        for party, risks, asked in (
            ("consumer", nominal.consumer_risk, guard.request.consumer),
            ("producer", nominal.producer_risk, guard.request.producer),
        )
        if risks and not holds(risks.upper, asked.risk)
    ]
    if plan.units > _OUT_OF_PROPORTION * nominal.design.plan.units:
        return (
            f"The data say too little for this test: the guarded plan takes {plan.units:,} units. The nominal one has "
            f"{nominal.design.plan.units:,}, but {' and '.join(dangers)}. Gather more failures, change the test time, "
            "or ask for less."
        )
    return (
        f"Use the guarded plan, of {counted(plan.units, 'unit')}. The nominal one has {nominal.design.plan.units:,}, "
        f"but {' and '.join(dangers)}. More failures in the data would narrow the gap."
    )


def _test_time(guard: Guard) -> str:
    test, request, time = guard.chosen.life_test, guard.request, guard.shape_free_test_time
    if time is None:
        return (
            f"For the {test.measure_name}, the shape matters at every test time. For the median or a percentile it "
            "does not, in a test that runs to the specified life."
        )
    if is_shape_free(test, request.life_ratios[0]):
        return "The test runs to the life that it assures, so the consumer's risk holds whatever the distribution."
    advice = f"At a test time of {number(time)}, the shape stops mattering to the consumer's risk."
    plan = guard.nominal.design.plan
    assert isinstance(plan, SinglePlan | GroupPlan)
    asked = Requirement.resolved(request.consumer, RiskPoint(request.producer.risk), test.lasting(time))
    with suppress(NoPlan):
        other = replace(request, acceptance_number=plan.acceptance_number).least_plan(asked.consumer, asked.producer)
        where = " in each group" if isinstance(other, GroupPlan) and other.rule == "per_group" else ""
        advice += (
            f" There, {counted(other.units, 'unit')} with {counted(other.acceptance_number, 'failure')} "
            f"allowed{where} hold it under any distribution."
        )
    return advice
