"""Reported results, checked against the plan and reduced to counts."""

from collections.abc import Sequence
from typing import NamedTuple

from lotproof.errors import InvalidRequest, within
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan, SequentialPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.words import counted, number


class Result(NamedTuple):
    """One group, stage or sequential unit, by its count or its times. `units` makes it a run of survivors.

    An empty list of times says nothing against a count: some generated clients send one for a list that was not set.
    """

    failures: int | None = None
    failure_times: Sequence[float] | None = None
    withdrawn: int = 0
    units: int | None = None


class Tally(NamedTuple):
    units: int
    failures: int
    withdrawn: int

    @property
    def at_worst(self) -> int:
        return self.failures + self.withdrawn


def end_of_test(plan: Plan, life_test: LifeTest | None) -> float | None:
    """The time up to which a failure counts; None for an inspection without one."""
    return plan.total_time if isinstance(plan, MtbfPlan) else life_test.duration if life_test else None


def tallies(plan: Plan, results: Sequence[Result], end: float | None, running_for: float | None) -> list[Tally]:
    """`end` is from `end_of_test`; `running_for` is the elapsed time, if that is short of it."""
    most, each = _entries(plan)
    if len(results) > most:
        raise InvalidRequest(f"This plan takes at most {most:,} of these: one entry for {each}.", f"/results/{most}")
    found = []
    for index, result in enumerate(results):
        # The stages before the last one reported are finished.
        finished = isinstance(plan, MultiplePlan) and index < len(results) - 1
        with within(f"/results/{index}"):
            found.append(_tally(plan, index, result, end, None if finished else running_for))
    if isinstance(plan, SequentialPlan) and sum(tally.units for tally in found) > plan.units:
        raise InvalidRequest(f"The entries cover more than the plan's {counted(plan.units, 'unit')}.", "/results")
    return found


def _entries(plan: Plan) -> tuple[int, str]:
    if isinstance(plan, SequentialPlan):
        return plan.units, "each unit"
    if isinstance(plan, MultiplePlan):
        return len(plan.stages), "each stage"
    return (plan.groups, "each group") if isinstance(plan, GroupPlan) else (1, "the whole test")


def _tally(plan: Plan, index: int, result: Result, end: float | None, running_for: float | None) -> Tally:
    if result.failures is None and result.failure_times is None:
        raise InvalidRequest("Give failures (0 if there were none) or failure_times.", "/failures")
    failures = listed = result.failures or 0
    if result.failure_times:
        failures, listed = _count_failures(result.failure_times, end, running_for), len(result.failure_times)
        if result.failures not in (None, failures):
            message = f"failure_times has {counted(failures, 'failure')} within the test time. Correct one of the two."
            raise InvalidRequest(message, "/failures")
    if result.units is not None:
        if not isinstance(plan, SequentialPlan):
            raise InvalidRequest("Only a sequential plan takes units. Remove it.", "/units")
        if result.units > 1 and (failures or result.withdrawn or running_for is not None):
            message = "The order of units matters, so an entry of several must be a finished run of survivors."
            raise InvalidRequest(message + " Give any other unit an entry of its own.", "/units")
    if isinstance(plan, MtbfPlan):
        if result.withdrawn:
            message = "An mtbf test counts time, not units: add a withdrawn unit's time to the total, and remove this."
            raise InvalidRequest(message, "/withdrawn")
        return Tally(0, failures, 0)

    if isinstance(plan, SequentialPlan):
        units = result.units or 1
    elif isinstance(plan, MultiplePlan):
        units = plan.stages[index].sample_size
    else:
        units = plan.sample_size if isinstance(plan, SinglePlan) else plan.group_size
    if listed + result.withdrawn > units:
        field = "/withdrawn" if listed <= units else "/failure_times" if result.failure_times else "/failures"
        message = (
            f"This entry accounts for {counted(listed + result.withdrawn, 'unit')}, but the plan gives it {units:,}."
        )
        raise InvalidRequest(message, field)
    return Tally(units, failures, result.withdrawn)


def _count_failures(times: Sequence[float], end: float | None, running_for: float | None) -> int:
    if end is None:
        message = "failure_times need a life_test, whose test_time says which of them count. Add it, or give failures."
        raise InvalidRequest(message, "/failure_times")
    if running_for is not None and (latest := max(times)) > running_for:
        message = f"A failure at {number(latest)} is later than the elapsed_time, {number(running_for)}. Correct one."
        raise InvalidRequest(message, f"/failure_times/{times.index(latest)}")
    return sum(time <= end for time in times)
