"""Advice in words on plans made from data."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lotproof.errors import NoPlan
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.guarded.fraction_bounds import count_shapes, is_shape_free
from lotproof.plans.guarded.guard import Guard, RangedDesign
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.risks import RiskPoint, holds
from lotproof.plans.words import counted, number, percentage

# A guarded plan this many times the nominal one is no plan to recommend.
_OUT_OF_PROPORTION = 20


def shape_free_test_time(guard: Guard) -> float | None:
    """The test time at which the consumer's risk is the same under every distribution."""
    test = guard.chosen.life_test
    time = test.specified_life * guard.brief.life_ratios[0] / test.acceleration_factor
    return time if test.measure in ("median", "percentile") and 0 < time < math.inf else None


def guarantee(guard: Guard, ranged: RangedDesign) -> str:
    """The sentence that follows a design's statement."""
    if guard.takes_shape_on_trust:
        return f"These chances take the form of the distribution, {guard.chosen.fit.model.name}, on trust."
    if ranged.consumer_risk is None:
        return "These chances take the fitted shape as exact."
    limits = f"the consumer's risk is at most {percentage(ranged.consumer_risk.upper)}"
    if ranged.producer_risk:
        limits += f" and the producer's at most {percentage(ranged.producer_risk.upper)}"
    doubts = (("its shape", count_shapes(guard.chosen.fit)), ("the rival models", guard.covered_rivals))
    scope = " and ".join(doubt for doubt, present in doubts if present)
    return (
        f"These chances are for the fitted {guard.chosen.fit.model.name} distribution. With "
        f"{percentage(guard.brief.confidence)} confidence over {scope}, {limits}."
    )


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
    if guard.strictest is not guard.chosen and not is_shape_free(test, guard.brief.life_ratios[0]):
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
            ("consumer", nominal.consumer_risk, guard.brief.consumer),
            ("producer", nominal.producer_risk, guard.brief.producer),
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
    test, brief, time = guard.chosen.life_test, guard.brief, shape_free_test_time(guard)
    if time is None:
        return (
            f"For the {test.measure_name}, the shape matters at every test time. For the median or a percentile it "
            "does not, in a test that runs to the specified life."
        )
    if is_shape_free(test, brief.life_ratios[0]):
        return "The test runs to the life that it assures, so the consumer's risk holds whatever the distribution."
    advice = f"At a test time of {number(time)}, the shape stops mattering to the consumer's risk."
    plan = guard.nominal.design.plan
    assert isinstance(plan, SinglePlan | GroupPlan)
    asked = Requirement.resolved(brief.consumer, RiskPoint(brief.producer.risk), test.lasting(time))
    with suppress(NoPlan):
        other = replace(brief, acceptance_number=plan.acceptance_number).least_plan(asked.consumer, asked.producer)
        where = " in each group" if isinstance(other, GroupPlan) and other.rule == "per_group" else ""
        advice += (
            f" There, {counted(other.units, 'unit')} with {counted(other.acceptance_number, 'failure')} "
            f"allowed{where} hold it under any distribution."
        )
    return advice
