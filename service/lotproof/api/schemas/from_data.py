"""Plans made straight from life data."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Count,
    Number,
    PositiveCount,
    Probability,
    Schema,
    cautions,
    example,
    finite,
)
from lotproof.api.schemas.design import Design
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.fits import EXAMPLE_DATA, Fit
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.life_test import AchievedRisk, LifeTestTerms, Risks
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.plans.design.requirement import checked_life_ratios
from lotproof.plans.guarded import from_data as core
from lotproof.plans.guarded import guard
from lotproof.plans.kinds.group import Rule
from lotproof.plans.kinds.shared.fixed import check_can_reject


class FromDataRequest(Risks):
    model_config = example(
        {
            "data": EXAMPLE_DATA,
            "model": {"family": "weibull"},
            "life_test": {"measure": "percentile", "percent": 10, "specified_life": 150, "test_time": 300},
            "consumer": {"risk": 0.1},
        }
    )

    data: LifeData
    model: Model | None = None
    """If left out, the recommended model is used, and the guarded plan covers its rivals too."""
    life_test: LifeTestTerms
    acceptance_number: Count | None = None
    """Solved for if left out; it is then 0 unless the producer has a life ratio."""
    group_size: PositiveCount | None = None
    """Gives group plans for testers of this size."""
    rule: Rule | None = None
    """With `group_size`. Defaults to `per_group`."""
    confidence: Number = Field(0.9, ge=0.5, le=0.9999)
    """The chance, over the data that might have been drawn, that the guarded plan holds every risk asked of it."""

    def to_core(self) -> guard.PlanRequest:
        """Refuses what it can before any fitting."""
        self.life_test.check_percent()
        if self.life_test.test_time is None:
            raise InvalidRequest("Add test_time: how long each unit is tested.", "/life_test/test_time")
        if self.rule and not self.group_size:
            raise InvalidRequest("A rule applies to groups. Add group_size, or remove it.", "/rule")
        rule, c = self.rule or "per_group", self.acceptance_number
        limit_units(self.group_size, "/group_size")
        check_can_reject(c, self.group_size if rule == "per_group" else None)
        enforce_limit("max_sample_size", c or 0, "failures", "/acceptance_number")
        consumer, producer = self.points()
        consumer, max_units = checked_life_ratios(consumer, producer), current_settings().max_sample_size
        return guard.PlanRequest(consumer, producer, max_units, self.confidence, c, self.group_size, rule)


class RiskRange(Schema):
    """Where the true risk may lie. Each end alone holds with at least the request's confidence."""

    lower: Probability
    upper: Probability


class RangedDesign(Design):
    """`consumer` and `producer` are the risks at the fitted distribution; the ranges allow for its uncertainty."""

    consumer_risk_range: RiskRange | None
    """null when the fit gives no confidence bounds."""
    producer_risk_range: RiskRange | None
    """Also null when the producer has no life ratio."""

    @classmethod
    def from_ranged(cls, ranged: guard.RangedDesign) -> Self:
        design = Design.from_core(ranged.design)
        design.statement += " " + ranged.guarantee
        consumer, producer = (RiskRange(**risks._asdict()) if risks else None for risks in ranged[1:3])
        return cls(**vars(design), consumer_risk_range=consumer, producer_risk_range=producer)


class Rival(Schema):
    """The nominal plan's risks under another model that the data cannot reject."""

    name: str
    distribution: Distribution
    delta: Number | None
    """Its AICc less the best model's; null with too few units for one."""
    consumer: AchievedRisk
    producer: AchievedRisk

    @classmethod
    def from_core(cls, rival: core.Rival) -> Self:
        return cls(
            name=rival.ranked.fit.model.name,
            distribution=Distribution.from_core(rival.ranked.fit.distribution),
            delta=finite(rival.ranked.delta),
            consumer=AchievedRisk.from_core(rival.design.consumer),
            producer=AchievedRisk.from_core(rival.design.producer),
        )


class PlansFromData(Schema):
    fit: Fit
    reason: str | None
    """Why this model was chosen; null when the request named it."""
    confidence: Number
    nominal: RangedDesign
    """The least plan if the fitted shape were exact."""
    guarded: RangedDesign | None
    """The least plan whose ranges stay within the risks asked for; null, with a warning, if the data support none."""
    rivals: list[Rival]
    """Best first. A named model is checked against the classic families only, and `guarded` does not cover them."""
    shape_free_test_time: Number | None
    """The test time at which the consumer's risk does not depend on the distribution; null for a mean or a scale."""
    advice: list[str]
    warnings: list[Caution]

    @classmethod
    def from_core(cls, plans: core.PlansFromData) -> Self:
        source = plans.guard
        return cls(
            fit=Fit.from_core(source.chosen.fit),
            reason=plans.reason,
            confidence=source.request.confidence,
            nominal=RangedDesign.from_ranged(source.nominal),
            guarded=RangedDesign.from_ranged(plans.guarded) if plans.guarded else None,
            rivals=[Rival.from_core(rival) for rival in plans.rivals],
            shape_free_test_time=source.shape_free_test_time,
            advice=plans.advice,
            warnings=cautions(plans.notices),
        )
