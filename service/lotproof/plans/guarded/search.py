"""The search that both guards share: a walk over acceptance numbers, for the fewest units or the shortest test."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lotproof.errors import NoPlan
from lotproof.plans.guarded.request import PlanRequest
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.plan import FractionPlan
from lotproof.plans.risks import PlanTooLarge, holds
from lotproof.roots import crossing, least
from lotproof.words import counted

# So many acceptance numbers are tried in turn. Past them, in plans of thousands, the search bisects and may end a
# little above the least.
_EXACT_STEPS = 40
# A test is sought between e^−this and e^this times the first guess.
_TIME_REACH = 60.0


class Lots(Protocol):
    """The two parties' lots in a test of some duration, as the risks that they put a plan to."""

    def consumer_risk(self, plan: FractionPlan) -> float: ...

    def producer_risk(self, plan: FractionPlan) -> float: ...


class TimedPlan(NamedTuple):
    plan: FractionPlan
    test_time: float


@dataclass(frozen=True)
class Search:
    """Over single plans, or group plans if the request has a group size. Without one, each unit is a group."""

    request: PlanRequest

    def fewest_units(self, lots: Lots, failing: float) -> FractionPlan:
        """Then the least acceptance number. `failing` is about the fraction that fails in the consumer's lot."""
        request, size = self.request, self.request.group_size or 1
        most_groups, groups_a_failure = request.limits.max_units // size, 1 / (size * max(failing, 1e-30))

        def least_groups(allowed: int) -> tuple[int, Lots] | None:
            nonlocal groups_a_failure
            groups = least(
                lambda trial: holds(lots.consumer_risk(self._plan(trial, allowed)), request.consumer.risk),
                groups_a_failure * (allowed + 1),
                1 if request.group_size and request.rule == "per_group" else allowed // size + 1,
                most_groups,
            )
            groups_a_failure = groups / (allowed + 1)
            return (groups, lots) if groups <= most_groups else None

        if plan := self._walk(least_groups, self._most_allowed(most_groups)):
            return plan
        if (fixed := request.fixed_acceptance_number) is not None and least_groups(fixed):
            raise NoPlan(
                "No plan with the given acceptance number holds both risks. Leave it out, and it is solved for."
            )
        raise PlanTooLarge.past(request.limits.max_units)

    def shortest_test(self, lots_at: Callable[[float], Lots], guess: float, restart: float | None = None) -> TimedPlan:
        """The plan of the request's `sample_size` that holds the risks in the least time.

        The producer's risk rises with the time, except that it may drop at `restart`.
        """
        found = self._shortest_from(lots_at, guess, 0.0)
        if restart and (found is None or found.test_time > restart):
            later = self._shortest_from(lots_at, guess, restart)
            found = min(filter(None, [found, later]), key=lambda each: each.test_time, default=None)
        if found is None:
            risks = "both risks" if self.request.producer.life_ratio else "the consumer's risk"
            allowed = self.request.acceptance_number
            allowing = "" if allowed is None else f" with {counted(allowed, 'failure')} allowed"
            raise NoPlan(
                f"No test time lets {counted(self.request.sample_size or 0, 'unit')}{allowing} hold {risks}. Test "
                "more units, or ask for less.",
                "/sample_size",
            )
        return found

    def _plan(self, groups: int, allowed: int) -> SinglePlan | GroupPlan:
        size = self.request.group_size
        return SinglePlan(groups, allowed) if size is None else GroupPlan(groups, size, allowed, self.request.rule)

    def _most_allowed(self, groups: int) -> int:
        """The greatest acceptance number at which the plan can still reject."""
        size = self.request.group_size
        return (size if size and self.request.rule == "per_group" else groups * (size or 1)) - 1

    def _shortest_from(self, lots_at: Callable[[float], Lots], guess: float, earliest: float) -> TimedPlan | None:
        request = self.request
        assert request.sample_size is not None
        groups, times = request.sample_size // (request.group_size or 1), dict[int, float]()

        def least_time(allowed: int) -> tuple[int, Lots] | None:
            plan, start = self._plan(groups, allowed), max(times.values(), default=guess)
            time = _time_at_risk(lambda trial: lots_at(trial).consumer_risk(plan), request.consumer.risk, start)
            if time is None:
                return None
            times[allowed] = max(time, earliest)
            return groups, lots_at(times[allowed])

        plan = self._walk(least_time, self._most_allowed(groups))
        return TimedPlan(plan, times[plan.acceptance_number]) if plan else None

    def _walk(self, for_consumer: Callable[[int], tuple[int, Lots] | None], most: int) -> SinglePlan | GroupPlan | None:
        """The plan with the least acceptance number that holds the producer's risk too.

        `for_consumer` gives the groups and the lots of the least test that holds the consumer's risk with so many
        failures allowed. That test grows with the number, and so do the failures that the producer needs allowed.
        """
        plans: dict[int, SinglePlan | GroupPlan] = {}

        def needed(allowed: int) -> int:
            """The least number from this one on that the producer could accept in its test; −1 without a test."""
            if (test := for_consumer(allowed)) is None:
                return -1
            groups, lots = test
            enough = least(
                lambda trial: holds(lots.producer_risk(self._plan(groups, trial)), self.request.producer.risk),
                allowed,
                allowed,
                self._most_allowed(groups),
            )
            if enough == allowed:
                plans[allowed] = self._plan(groups, allowed)
            return enough

        fixed = self.request.fixed_acceptance_number
        allowed = fixed or 0
        for _ in range(_EXACT_STEPS if fixed is None else 1):
            if not 0 <= allowed <= most or plans:
                break
            allowed = needed(allowed)
        if fixed is None and 0 <= allowed <= most and not plans:
            least(lambda trial: needed(trial) <= trial, allowed, allowed, most)
        return plans[min(plans)] if plans else None


def _time_at_risk(risk_at: Callable[[float], float], limit: float, guess: float) -> float | None:
    """The least time at which a falling risk is within the limit."""

    def time_at(log_ratio: float) -> float:
        return min(max(guess * math.exp(log_ratio), 1e-300), 1e300)

    found = crossing(lambda x: math.log(limit / max(risk_at(time_at(x)), 1e-300)), 0.0, _TIME_REACH, 1e-10)
    # The margin lets the stored test hold the risk too, whatever the rounding on the way to its fractions.
    time = time_at(found + 1e-8)
    return time if abs(found) <= _TIME_REACH and holds(risk_at(time), limit) else None
