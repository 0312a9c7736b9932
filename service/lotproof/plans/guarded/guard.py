"""The guarded plan: one that holds its risks although the shape is only an estimate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

from scipy import special

from lotproof.errors import NoPlan, Notice
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.modified_root import has_one_shape
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.guarded.fraction_bounds import FractionBounds, fraction_bounds, is_shape_free, log_age
from lotproof.plans.kinds.group import GroupPlan, Rule, design_group, with_total_rule_saving
from lotproof.plans.kinds.single import SinglePlan, design_single
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Range, RiskPoint
from lotproof.plans.words import percentage

# A fraction below this would take a test of billions of units.
_NEGLIGIBLE = 1e-9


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

    @property
    def life_ratios(self) -> list[float]:
        """The consumer's, then the producer's if there is one."""
        return [self.consumer.life_ratio or 1.0, *filter(None, [self.producer.life_ratio])]

    def least_plan(self, consumer: RiskPoint, producer: RiskPoint) -> SinglePlan | GroupPlan:
        allowed = self.acceptance_number if producer.fraction else self.acceptance_number or 0
        if self.group_size is None:
            return design_single(consumer, producer, self.max_units, acceptance_number=allowed)
        return design_group(
            consumer, producer, self.max_units, group_size=self.group_size, rule=self.rule, acceptance_number=allowed
        )


@dataclass(frozen=True)
class Candidate:
    """A fitted model, with the life test under it."""

    fit: Fit
    life_test: LifeTest
    # Subtracted from the deviance that the bounds allow, because this model fits worse than another.
    deviance_offset: float = 0.0

    def bounds(self, request: PlanRequest) -> list[FractionBounds] | None:
        """The fractions that the data allow at the request's life ratios."""
        miss = (1 - request.confidence) / self._ways_to_miss(request.life_ratios)
        if (deviance := special.ndtri(miss) ** 2 - self.deviance_offset) < 0:
            return self.estimates(request)
        return fraction_bounds(self.fit, self.life_test, request.life_ratios, math.sqrt(deviance))

    def estimates(self, request: PlanRequest) -> list[FractionBounds]:
        return [FractionBounds(fraction, fraction) for fraction in map(self.life_test.fraction, request.life_ratios)]

    def _ways_to_miss(self, life_ratios: list[float]) -> int:
        """The number of one-sided bounds that must hold together, and so share the allowed miss (Bonferroni)."""
        ages = [log_age(self.life_test, ratio) for ratio in life_ratios if not is_shape_free(self.life_test, ratio)]
        # In a test that ends between the two parties' percentiles, a wider spread harms both and a narrower neither.
        between = len(ages) == 2 and ages[0] > 0 > ages[1] and self.life_test.measure in ("median", "percentile")
        return 1 if between and has_one_shape(self.fit.estimates.model) else max(len(ages), 1)


class RangedDesign(NamedTuple):
    """A design at the estimate, with the ranges of its true risks where they are known."""

    design: Design
    consumer_risk: Range | None
    producer_risk: Range | None
    # The sentence that follows the design's statement.
    guarantee: str


@dataclass(frozen=True)
class Guard:
    """The plans for the chosen model's estimate, and for everything that the data allow under it and its rivals."""

    request: PlanRequest
    chosen: Candidate
    covered_rivals: Sequence[Candidate] = ()

    @cached_property
    def requirement(self) -> Requirement:
        return self.requirement_under(self.chosen)

    def requirement_under(self, candidate: Candidate) -> Requirement:
        return Requirement.resolved(self.request.consumer, self.request.producer, candidate.life_test)

    @property
    def life_test_notices(self) -> list[Notice]:
        return self.chosen.life_test.notices(self.request.life_ratios[0], self.requirement.consumer.quality)

    @cached_property
    def nominal(self) -> RangedDesign:
        return self._least(self.requirement)

    def guarded(self) -> RangedDesign:
        """Raises `NoPlan`, saying why, when the data support none."""
        if self._envelope is None:
            raise NoPlan(f"The fit of {self.chosen.fit.model.name} gives no bounds for its shape. Use a simpler model.")
        consumer = replace(self.requirement.consumer, fraction=self._envelope[0].least)
        producer = self.requirement.producer
        if consumer.quality.failing < _NEGLIGIBLE:
            raise NoPlan(
                f"The data allow shapes of {self.strictest.fit.model.name} at which almost none of the consumer's lot "
                "fails within the test time. Test for longer."
            )
        if producer.fraction is not None:
            producer = replace(producer, fraction=self._envelope[1].greatest)
            if not producer.quality.is_below(consumer.quality):
                raise NoPlan(
                    f"The data allow shapes at which only {percentage(float(consumer.quality.failing))} of the "
                    f"consumer's lot fails, and shapes at which {percentage(float(producer.quality.failing))} of the "
                    "producer's lot does. No plan tells those apart."
                )
        return self._least(Requirement(consumer, producer))

    @property
    def shape_free_test_time(self) -> float | None:
        """The test time at which the consumer's risk is the same under every distribution."""
        test = self.chosen.life_test
        time = test.specified_life * self.request.life_ratios[0] / test.acceleration_factor
        return time if test.measure in ("median", "percentile") and 0 < time < math.inf else None

    @property
    def takes_shape_on_trust(self) -> bool:
        """Whether nothing about the form of the distribution was estimated, so that there is nothing to guard."""
        return not (self.chosen.fit.estimates.model.shapes or self.covered_rivals)

    @property
    def unbounded_rivals(self) -> list[Candidate]:
        """Those that are covered at their estimates alone."""
        return [rival for rival, bounds in self._bounds[1:] if bounds is None]

    @property
    def strictest(self) -> Candidate:
        """The model under which the fewest units of the consumer's lot may fail."""
        return min(self._allowed, key=lambda pair: float(pair[1][0].least.failing))[0]

    @cached_property
    def _bounds(self) -> list[tuple[Candidate, list[FractionBounds] | None]]:
        return [(candidate, candidate.bounds(self.request)) for candidate in (self.chosen, *self.covered_rivals)]

    @cached_property
    def _allowed(self) -> list[tuple[Candidate, list[FractionBounds]]]:
        return [(candidate, bounds or candidate.estimates(self.request)) for candidate, bounds in self._bounds]

    @cached_property
    def _envelope(self) -> list[FractionBounds] | None:
        if self._bounds[0][1] is None:
            return None
        return [
            reduce(FractionBounds.joined, column)
            for column in zip(*(bounds for _, bounds in self._allowed), strict=True)
        ]

    def _least(self, asked: Requirement) -> RangedDesign:
        plan = self.request.least_plan(asked.consumer, asked.producer)
        consumer = producer = None
        if self._envelope:
            consumer = Range(*(float(plan.acceptance(end)) for end in reversed(self._envelope[0])))
        if self._envelope and len(self._envelope) > 1:
            producer = Range(*(float(plan.rejection(end)) for end in self._envelope[1]))
        design = assess(plan, self.requirement)
        if isinstance(plan, GroupPlan):
            design = design.noting(*with_total_rule_saving(replace(assess(plan, asked), notices=()), asked).notices)
        return RangedDesign(design, consumer, producer, self._guarantee(consumer, producer))

    def _guarantee(self, consumer: Range | None, producer: Range | None) -> str:
        fit = self.chosen.fit
        if self.takes_shape_on_trust:
            return f"These chances take the form of the distribution, {fit.model.name}, on trust."
        if consumer is None:
            return "These chances take the fitted shape as exact."
        limits = f"the consumer's risk is at most {percentage(consumer.upper)}"
        if producer:
            limits += f" and the producer's at most {percentage(producer.upper)}"
        doubts = (("its shape", fit.estimates.model.shapes), ("the rival models", self.covered_rivals))
        scope = " and ".join(doubt for doubt, present in doubts if present)
        return (
            f"These chances are for the fitted {fit.model.name} distribution. With "
            f"{percentage(self.request.confidence)} confidence over {scope}, {limits}."
        )
