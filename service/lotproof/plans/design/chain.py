"""The least chain plan for two risks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

from lotproof.errors import Caution
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.savings import single_to_beat
from lotproof.plans.design.two_risks import least_plan, least_sample_size
from lotproof.plans.kinds.chain import ChainPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.risks import PlanTooLarge, RiskPoint, holds
from lotproof.plans.words import chance
from lotproof.roots import least
from lotproof.words import counted

MOST_PREVIOUS_LOTS = 10
# Chain plans are for small samples, and the search grows with the failures allowed.
MOST_FAILURES = 200


@dataclass(frozen=True, kw_only=True)
class ChainDesign(Design):
    """A chain plan's design. Its two risks are those of a run of lots of one quality."""

    # The chance of accepting one lot of the consumer's quality that follows good ones.
    isolated_lot_risk: float
    # The least single plan for the same risks.
    single: SinglePlan

    @property
    def statement(self) -> str:
        return (
            f"{super().statement} Those chances are for a run of lots of one quality. After good lots, a single lot "
            f"{self.quality(self.consumer)} is accepted with a chance of {chance(self.isolated_lot_risk)}."
        )


def design_chain(requirement: Requirement, max_units: int, budget: Callable[[float], None]) -> ChainDesign:
    """`budget` is told the operations to expect before the search."""
    single = single_to_beat(requirement, max_units)
    if single.acceptance_number > MOST_FAILURES:
        raise PlanTooLarge(
            f"Chain plans are for small samples: the search is limited to risks that a single plan holds with at most "
            f"{MOST_FAILURES} failures allowed. These take {counted(single.units, 'unit')} with "
            f"{single.acceptance_number:,} allowed. Use that plan, or move the two qualities apart."
        )
    # The looser the risks, the more acceptance numbers come close to holding them.
    budget(single.acceptance_number * (requirement.consumer.risk + requirement.producer.risk) * 1_000_000)
    plan = least_chain(requirement.consumer, requirement.producer, max_units)
    design = assess(plan, requirement)
    if plan.units >= single.units:
        noun = single.counts.noun_for(requirement.life_test is not None)
        message = (
            f"This chain saves no units. The single plan takes {single.units:,}, with "
            f"{counted(single.acceptance_number, noun)} allowed, and holds the consumer's risk for every lot."
        )
        design = design.noting(Caution("single_plan_as_good", message))
    isolated = float(plan.after_good_lots.acceptance(requirement.consumer.quality))
    return ChainDesign(**vars(design), isolated_lot_risk=isolated, single=single)


def least_chain(consumer: RiskPoint, producer: RiskPoint, max_units: int) -> ChainPlan:
    """The least sample size, then conditional number, previous lots and acceptance number, that hold both risks."""
    # With A the chance of acceptance outright, a chain accepts with at least A and rejects with at least (1 − A)².
    # So its sample and acceptance number make a single plan with the square root of the producer's risk.
    lowest = least_plan(BINOMIAL, consumer, replace(producer, risk=math.sqrt(producer.risk)), max_units)
    best, most_units = None, max_units
    for outright in count(lowest[1]) if lowest else ():
        fewest = max(least_sample_size(BINOMIAL, outright, consumer, most_units), outright + 2)
        if fewest > most_units:
            break
        for previous in range(1, MOST_PREVIOUS_LOTS + 1):
            if not _may_suit_producer(fewest, outright, previous, producer):
                break
            if plan := _walk(ChainPlan(fewest, outright, outright + 1, previous), consumer, producer, most_units):
                best = min(plan, best or plan, key=_preference)
                most_units = best.units
    if best is None:
        raise PlanTooLarge.past(max_units)
    return best


def _preference(plan: ChainPlan) -> tuple[int, ...]:
    return plan.sample_size, plan.conditional_number, plan.previous_lots, plan.acceptance_number


def _may_suit_producer(n: int, outright: int, previous: int, producer: RiskPoint) -> bool:
    """Whether the producer's risk would hold with no limit on the conditional number."""
    doubtful = float(BINOMIAL.more_than(outright, n, producer.quality))
    return doubtful < 1 and holds(doubtful * -math.expm1(previous * math.log1p(-doubtful)), producer.risk)


def _walk(start: ChainPlan, consumer: RiskPoint, producer: RiskPoint, most_units: int) -> ChainPlan | None:
    """Raise the sample for the consumer and the conditional number for the producer, in turn, until both hold."""
    n, outright, conditional, previous = vars(start).values()

    def suits_consumer(units: int) -> bool:
        return holds(ChainPlan(units, outright, conditional, previous).acceptance(consumer.quality), consumer.risk)

    def suits_producer(allowed: int) -> bool:
        return holds(ChainPlan(n, outright, allowed, previous).rejection(producer.quality), producer.risk)

    while True:
        n = least(suits_consumer, n, max(n, conditional + 1), most_units)
        if n > most_units or not _may_suit_producer(n, outright, previous, producer):
            return None
        if suits_producer(conditional):
            return ChainPlan(n, outright, conditional, previous)
        conditional = least(suits_producer, conditional + 1, conditional + 1, n - 1)
