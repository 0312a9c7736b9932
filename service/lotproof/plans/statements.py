"""Plans in plain words, for an operator."""

import math

from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan, SequentialPlan, Stage
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import counted, number, percentage, time_at_least


def procedure(plan: Plan, life_test: LifeTest | None) -> str:
    """What to test, for how long, and when to accept."""
    if isinstance(plan, MtbfPlan):
        return (
            f"Run units, repairing or replacing any that fail, until their times on test add up to "
            f"{time_at_least(plan.total_time)}. Accept the lot {_allowing(plan.acceptance_number)}; reject it as soon "
            f"as there {_are(plan.acceptance_number + 1)}."
        )
    how_long = _how_long(life_test)
    if isinstance(plan, SinglePlan | GroupPlan):
        sample, where = counted(plan.units, "unit"), ""
        if isinstance(plan, GroupPlan):
            sample = f"{counted(plan.groups, 'group')} of {plan.group_size:,} ({sample})"
            where = " in each group" if plan.rule == "per_group" else " in all"
        return (
            f"Test {sample}, drawn at random{how_long}. Accept the lot {_allowing(plan.acceptance_number)}{where}; "
            f"reject it as soon as there {_are(plan.acceptance_number + 1)}{where.replace('each', 'any one')}."
        )
    if isinstance(plan, SequentialPlan):
        return _sequential(plan, how_long)
    stages = " ".join(_stage(index, stage) for index, stage in enumerate(plan.stages))
    return f"Test units in {counted(len(plan.stages), 'stage')}, drawn at random{how_long}. {stages}"


def assurance(plan: Plan, life_test: LifeTest | None, consumer: RiskPoint, producer: RiskPoint) -> str:
    """What the risks achieved mean."""
    return (
        f"A lot {_quality(plan, life_test, consumer)} is accepted with a chance of {percentage(consumer.risk)}; "
        f"one {_quality(plan, life_test, producer)} is rejected with a chance of {percentage(producer.risk)}."
    )


def _how_long(life_test: LifeTest | None) -> str:
    if life_test is None:
        return ""
    factor = life_test.acceleration_factor
    stress = f" at an acceleration factor of {number(factor)}" if factor != 1 else ""
    return f", each for a time of {time_at_least(life_test.duration)}{stress}"


def _allowing(acceptance_number: int) -> str:
    return f"with at most {counted(acceptance_number, 'failure')}" if acceptance_number else "with no failures"


def _are(failures: int) -> str:
    return "is one" if failures == 1 else f"are {failures:,}"


def _stage(index: int, stage: Stage) -> str:
    size, acceptance_number, rejection_number = stage
    in_all = " in all" if index else ""
    accept = f"accept the lot {_allowing(acceptance_number)}{in_all}" if acceptance_number >= 0 else "do not accept yet"
    otherwise = "; otherwise go on" if rejection_number > acceptance_number + 1 else ""
    return (
        f"Stage {index + 1}, {counted(size, 'unit')}: {accept}; reject with "
        f"{counted(rejection_number, 'failure')}{in_all} or more{otherwise}."
    )


def _sequential(plan: MultiplePlan, how_long: str) -> str:
    first = next(index for index, stage in enumerate(plan.stages) if stage.acceptance_number >= 0)
    earliest = sum(stage.sample_size for stage in plan.stages[: first + 1])
    return (
        f"Test units one at a time, drawn at random{how_long}, and keep a running count of failures. Reject the lot as "
        "soon as the count reaches the current step's rejection number; accept it at the end of a step if the count is "
        f"within that step's acceptance number. The earliest acceptance is after {counted(earliest, 'unit')}, "
        f"{_allowing(plan.stages[first].acceptance_number)}. The test ends by unit {plan.units:,}, where the lot is "
        f"accepted {_allowing(plan.stages[-1].acceptance_number)}."
    )


def _quality(plan: Plan, life_test: LifeTest | None, point: RiskPoint) -> str:
    ratio = point.life_ratio
    if isinstance(plan, MtbfPlan):
        return f"whose MTBF is {number((ratio or math.inf) * plan.specified_mtbf)}"
    if life_test and ratio:
        return f"whose {life_test.measure_name} is {number(ratio * life_test.specified_life)}"
    share = percentage(float(point.quality.failing))
    return f"in which {share} of units would fail" if life_test else f"that is {share} nonconforming"
