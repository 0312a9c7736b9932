"""What a caller asks of a plan from data, and the least plan that gives it when the lots' fractions are known."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from lotproof.errors import LimitExceeded
from lotproof.plans.design.chain import design_chain
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.savings import DesignLimits, double_saving, sequential_saving
from lotproof.plans.kinds.group import Rule, design_group
from lotproof.plans.kinds.single import design_single
from lotproof.plans.plan import FractionPlan
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint

Kind: TypeAlias = Literal["single", "double", "sequential", "chain"]

# An answer takes up to nine designs, which together stay within the work allowed for one.
_SHARE_OF_WORK = 1 / 10


class KnownLots(NamedTuple):
    """The fractions that fail in the consumer's lot, and in the producer's if it has a life ratio."""

    bad: Fraction
    good: Fraction | None = None

    def consumer_risk(self, plan: FractionPlan) -> float:
        return float(plan.acceptance(self.bad))

    def producer_risk(self, plan: FractionPlan) -> float:
        return 0.0 if self.good is None else float(plan.rejection(self.good))


@dataclass(frozen=True)
class PlanRequest:
    """What the caller asks of a plan, apart from the life test."""

    consumer: RiskPoint
    producer: RiskPoint
    limits: DesignLimits
    confidence: float = 0.9
    acceptance_number: int | None = None
    group_size: int | None = None
    rule: Rule = "per_group"
    # A whole number of groups. With it, the test time is solved for.
    sample_size: int | None = None
    max_units: int | None = None
    # Any but a single plan needs the producer's life ratio, and takes neither a size nor an acceptance number.
    kind: Kind = "single"

    @property
    def life_ratios(self) -> list[float]:
        """The consumer's, then the producer's if there is one."""
        return [self.consumer.life_ratio or 1.0, *filter(None, [self.producer.life_ratio])]

    @property
    def units_at_hand(self) -> int | None:
        """The most units that a recommended plan may have."""
        return min(filter(None, (self.sample_size, self.max_units)), default=None)

    @property
    def fixed_acceptance_number(self) -> int | None:
        """None if it is to be solved for."""
        return self.acceptance_number if self.producer.life_ratio else self.acceptance_number or 0

    def requirement(self, lots: KnownLots) -> Requirement:
        return Requirement(replace(self.consumer, fraction=lots.bad), replace(self.producer, fraction=lots.good))

    def least_plan(self, lots: KnownLots) -> FractionPlan:
        """The plan that the kind's own design gives for these fractions."""
        asked, most, allowed = self.requirement(lots), self.limits.max_units, self.fixed_acceptance_number
        if self.kind != "single":
            return self._least_staged(asked)
        if (size := self.group_size) is None:
            return design_single(asked.consumer, asked.producer, most, acceptance_number=allowed)
        return design_group(
            asked.consumer, asked.producer, most, group_size=size, rule=self.rule, acceptance_number=allowed
        )

    def _least_staged(self, asked: Requirement) -> FractionPlan:
        limits = replace(self.limits, max_work=self.limits.max_work * _SHARE_OF_WORK)
        try:
            if self.kind == "chain":
                plan = design_chain(asked, limits.max_units, lambda work: None).plan
            else:
                plan = (double_saving if self.kind == "double" else sequential_saving)(asked, limits).design.plan
        except LimitExceeded as refusal:
            message = f"A {self.kind} plan of this size is too costly to design from data. Ask for a single plan."
            raise PlanTooLarge(message, "/kind") from refusal
        assert isinstance(plan, FractionPlan)
        return plan
