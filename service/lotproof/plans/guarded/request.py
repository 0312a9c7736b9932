"""What a caller asks of a plan from data, and the least plan or shortest test that gives it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import NoPlan
from lotproof.plans.guarded.scenarios import Mixture
from lotproof.plans.kinds.group import GroupPlan, Rule, design_group
from lotproof.plans.kinds.single import SinglePlan, design_single
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint, holds
from lotproof.plans.search import crossing, least
from lotproof.plans.words import counted, percentage

GuardName: TypeAlias = Literal["worst_case", "average"]
OneStagePlan: TypeAlias = SinglePlan | GroupPlan

# So many acceptance numbers are tried in turn. Past them, in plans of thousands, the search bisects and may end a
# little above the least.
_EXACT_STEPS = 40
# A test is sought between e^−this and e^this times the first guess.
_TIME_REACH = 60.0


class Lots(NamedTuple):
    """The fractions that fail in the consumer's lot, and in the producer's if it has a life ratio."""

    bad: Fraction | Mixture
    good: Fraction | Mixture | None = None

    def consumer_risk(self, plan: OneStagePlan) -> float:
        return _mean(plan.acceptance, self.bad)

    def producer_risk(self, plan: OneStagePlan) -> float:
        return 0.0 if self.good is None else _mean(plan.rejection, self.good)


def _mean(chance: Callable[[Fraction], Real], lot: Fraction | Mixture) -> float:
    return float(np.vecdot(chance(lot.fractions), lot.weights) if isinstance(lot, Mixture) else chance(lot))


@dataclass(frozen=True)
class PlanRequest:
    """What the caller asks of a plan, apart from the life test."""

    consumer: RiskPoint
    producer: RiskPoint
    max_units: int
    confidence: float = 0.9
    acceptance_number: int | None = None
    group_size: int | None = None
    rule: Rule = "per_group"
    guard: GuardName = "worst_case"
    # A whole number of groups. With it, the test time is solved for.
    sample_size: int | None = None

    @property
    def life_ratios(self) -> list[float]:
        """The consumer's, then the producer's if there is one."""
        return [self.consumer.life_ratio or 1.0, *filter(None, [self.producer.life_ratio])]

    def points(self, bad: Fraction, good: Fraction | None) -> tuple[RiskPoint, RiskPoint]:
        return replace(self.consumer, fraction=bad), replace(self.producer, fraction=good)

    def least_plan(self, lots: Lots) -> OneStagePlan:
        """The fewest units, then the least acceptance number, that hold the risks."""
        if isinstance(lots.bad, Mixture) or isinstance(lots.good, Mixture):
            return self._least_on_average(lots)
        consumer, producer = self.points(lots.bad, lots.good)
        if self.group_size is None:
            return design_single(consumer, producer, self.max_units, acceptance_number=self._fixed_allowance)
        size, allowed = self.group_size, self._fixed_allowance
        return design_group(
            consumer, producer, self.max_units, group_size=size, rule=self.rule, acceptance_number=allowed
        )

    def shortest_test(
        self, lots_at: Callable[[float], Lots], guess: float, restart: float | None = None
    ) -> tuple[OneStagePlan, float]:
        """The plan of `sample_size` units that holds the risks in the least time, and that time.

        The producer's risk rises with the time, except that it may drop at `restart`.
        """
        found = self._shortest_from(lots_at, guess, 0.0)
        if restart and (found is None or found[1] > restart):
            later = self._shortest_from(lots_at, guess, restart)
            found = min(filter(None, [found, later]), key=lambda pair: pair[1], default=None)
        if found is None:
            risks = "both risks" if self.producer.life_ratio else "the consumer's risk"
            allowed = self.acceptance_number
            allowing = "" if allowed is None else f" with {counted(allowed, 'failure')} allowed"
            raise NoPlan(
                f"No test time lets {counted(self.sample_size or 0, 'unit')}{allowing} hold {risks}. Test more units, "
                "or ask for less.",
                "/sample_size",
            )
        return found

    @property
    def _fixed_allowance(self) -> int | None:
        return self.acceptance_number if self.producer.life_ratio else self.acceptance_number or 0

    def _plan(self, groups: int, allowed: int) -> OneStagePlan:
        """Without a group size, each unit is a group."""
        if self.group_size is None:
            return SinglePlan(groups, allowed)
        return GroupPlan(groups, self.group_size, allowed, self.rule)

    def _most_allowed(self, groups: int) -> int:
        """The greatest acceptance number at which the plan can still reject."""
        return (self.group_size if self.group_size and self.rule == "per_group" else self._plan(groups, 0).units) - 1

    def _least_on_average(self, lots: Lots) -> OneStagePlan:
        assert isinstance(lots.bad, Mixture)
        bad, size = lots.bad.quantile(self.consumer.risk), self.group_size or 1
        if isinstance(lots.good, Mixture):
            good = lots.good.quantile(1 - self.producer.risk)
            if not good.is_below(bad):
                raise NoPlan(
                    f"Too many of the likely shapes let only {percentage(float(bad.failing))} of the consumer's lot "
                    f"fail, or {percentage(float(good.failing))} of the producer's. No plan tells those apart."
                )
        most_groups, groups_a_failure = self.max_units // size, 1 / (size * max(float(bad.failing), 1e-30))

        def least_groups(allowed: int) -> tuple[int, Lots] | None:
            nonlocal groups_a_failure
            fewest = 1 if self.group_size and self.rule == "per_group" else allowed // size + 1
            groups = least(
                lambda trial: holds(lots.consumer_risk(self._plan(trial, allowed)), self.consumer.risk),
                groups_a_failure * (allowed + 1),
                fewest,
                most_groups,
            )
            groups_a_failure = groups / (allowed + 1)
            return (groups, lots) if groups <= most_groups else None

        if plan := self._first_that_holds(least_groups, self._most_allowed(most_groups)):
            return plan
        if self._fixed_allowance is not None and least_groups(self._fixed_allowance):
            raise NoPlan(
                "No plan with the given acceptance number holds both risks. Leave it out, and it is solved for."
            )
        raise PlanTooLarge.past(self.max_units)

    def _shortest_from(
        self, lots_at: Callable[[float], Lots], guess: float, earliest: float
    ) -> tuple[OneStagePlan, float] | None:
        assert self.sample_size is not None
        groups, times = self.sample_size // (self.group_size or 1), dict[int, float]()

        def least_time(allowed: int) -> tuple[int, Lots] | None:
            plan, start = self._plan(groups, allowed), max(times.values(), default=guess)
            time = _time_at_risk(lambda trial: lots_at(trial).consumer_risk(plan), self.consumer.risk, start)
            if time is None:
                return None
            times[allowed] = max(time, earliest)
            return groups, lots_at(times[allowed])

        plan = self._first_that_holds(least_time, self._most_allowed(groups))
        return (plan, times[plan.acceptance_number]) if plan else None

    def _first_that_holds(
        self, for_consumer: Callable[[int], tuple[int, Lots] | None], most: int
    ) -> OneStagePlan | None:
        """The plan with the least acceptance number that holds the producer's risk too.

        `for_consumer` gives the groups and the lots of the least test that holds the consumer's risk with so many
        failures allowed. That test grows with the number, and so do the failures that the producer needs allowed.
        """
        plans: dict[int, OneStagePlan] = {}

        def needed(allowed: int) -> int:
            """The least number from this one on that the producer could accept in its test; −1 without a test."""
            if (test := for_consumer(allowed)) is None:
                return -1
            groups, lots = test
            enough = least(
                lambda trial: holds(lots.producer_risk(self._plan(groups, trial)), self.producer.risk),
                allowed,
                allowed,
                self._most_allowed(groups),
            )
            if enough == allowed:
                plans[allowed] = self._plan(groups, allowed)
            return enough

        allowed = self._fixed_allowance or 0
        for _ in range(_EXACT_STEPS if self._fixed_allowance is None else 1):
            if not 0 <= allowed <= most or plans:
                break
            allowed = needed(allowed)
        if self._fixed_allowance is None and 0 <= allowed <= most and not plans:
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
