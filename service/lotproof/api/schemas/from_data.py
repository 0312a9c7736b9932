"""Plans made straight from life data."""

from dataclasses import replace
from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Count,
    Flag,
    Number,
    PositiveCount,
    Probability,
    Schema,
    cautions,
    example,
    finite,
)
from lotproof.api.schemas.comparison import models_to_core
from lotproof.api.schemas.design import Design
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.fits import EXAMPLE_DATA, Fit
from lotproof.api.schemas.levels import Level, Relation, Stresses, levels_to_core, relations_to_core, rows_with_modes
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.life_test import AchievedRisk, LifeTestTerms, Risks
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.schemas.unit import WithUnit
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.distributions import distribution as distributions
from lotproof.errors import InvalidRequest
from lotproof.fitting.levels.accelerated import Extrapolation
from lotproof.fitting.models import composed as fitting
from lotproof.plans.design.requirement import checked_life_ratios
from lotproof.plans.design.savings import DesignLimits
from lotproof.plans.guarded import answer
from lotproof.plans.guarded import from_data as core
from lotproof.plans.guarded.pilot import Levels, OneSample, Pilot
from lotproof.plans.guarded.request import Kind, PlanRequest
from lotproof.plans.kinds.group import Rule
from lotproof.plans.kinds.shared.fixed import check_can_reject
from lotproof.plans.life_test import LifeTest


class FromDataRequest(WithUnit, Risks):
    model_config = example(
        {
            "data": EXAMPLE_DATA,
            "model": {"family": "weibull"},
            "life_test": {"measure": "percentile", "percent": 10, "specified_life": 150, "test_time": 300},
            "consumer": {"risk": 0.1},
        }
    )

    data: LifeData | None = None
    """Give this or `levels`."""
    levels: list[Level] = Field(default_factory=list, fail_fast=True)
    """Lots or stress levels that share a shape, each with a scale of its own."""
    relations: list[Relation] = Field(default_factory=list, max_length=3)
    """With `levels`, `use` and `test`: the acceleration factor is then fitted, and guarded along with the shape."""
    use: Stresses = Field(default_factory=dict)
    """The stresses at which the life is specified."""
    test: Stresses = Field(default_factory=dict)
    """The stresses at which the lot's units will be tested."""
    model: Model | None = None
    """If left out, the recommended model is used, and the guarded plan covers its rivals too."""
    models: list[Model] | None = Field(None, fail_fast=True)
    """Without `model`: the models to choose among and to cover. If left out or empty, those of /v1/fits/compare
    for `data`, and its six standard models for `levels`. Each one listed is covered up to its confidence bounds."""
    cover_rivals: Flag = False
    """With `model`: keep that model, and guard against its rivals among the default ones too."""
    life_test: LifeTestTerms
    sample_size: PositiveCount | None = None
    """The units at hand, in place of `life_test.test_time`. The designs are then the shortest tests, and no plan
    of more units is recommended."""
    max_units: PositiveCount | None = None
    """No plan of more units is recommended."""
    kind: Kind = "single"
    """Of every design. Any but `single` needs the producer's life ratio, a test time and the guard `worst_case`, and
    takes neither `acceptance_number` nor `group_size`."""
    acceptance_number: Count | None = None
    """Solved for if left out; it is then 0 unless the producer has a life ratio."""
    group_size: PositiveCount | None = None
    """Gives group plans for testers of this size."""
    rule: Rule | None = None
    """With `group_size`. Defaults to `per_group`."""
    confidence: Number = Field(0.9, ge=0.5, le=0.9999)
    """Over the data that might have been drawn, the chance of being given a guarded plan that does not hold every
    risk asked is at most 1 − this."""
    guard: core.GuardName = "worst_case"
    """`average` holds each risk only on average over the likely shapes, under the chosen model, the
    Weibull and the lognormal each: a weaker promise, for fewer units."""

    def pilot(self) -> Pilot:
        """An empty list or map counts as none: some generated clients send one for a field that was not set."""
        if bool(self.levels) == (self.data is not None):
            raise InvalidRequest("Give either data or levels.", "/levels" if self.levels else "/data")
        together = {"levels": self.levels, "relations": self.relations, "use": self.use, "test": self.test}
        if not (self.relations or self.use or self.test):
            if self.data is None:
                return Levels(levels_to_core(self.levels), None, rows_with_modes(self.levels))
            rows = self.data.to_rows()
            return OneSample(rows.life_data(), [rows])
        if missing := [name for name, given in together.items() if not given]:
            message = f"An accelerated test needs levels, relations, use and test. Add {' and '.join(missing)}."
            raise InvalidRequest(message, f"/{missing[0]}")
        if self.life_test.acceleration_factor != 1:
            message = "The relations give the acceleration factor. Remove it, or hold a relation's coefficient."
            raise InvalidRequest(message, "/life_test/acceleration_factor")
        levels = levels_to_core(self.levels)
        extrapolation = Extrapolation(relations_to_core(self.relations), self.use, self.test)
        return Levels(levels, extrapolation, rows_with_modes(self.levels))

    def models_to_core(self) -> tuple[fitting.Model | None, tuple[fitting.Model, ...]]:
        if self.model and self.models:
            raise InvalidRequest("Give model to assume one, or models to choose among and cover, not both.", "/models")
        return self.model.to_core() if self.model else None, models_to_core(self.models or [])

    def terms(self, distribution: distributions.Distribution) -> LifeTest:
        return replace(self.life_test.with_distribution(distribution), unit=self.time_unit)

    def to_core(self) -> PlanRequest:
        """Refuses what it can before any fitting."""
        self.life_test.check_percent()
        if self.life_test.test_time is None and self.sample_size is None:
            message = (
                "Add the test time: how long each unit is tested. Or give the number of units, and it is solved for."
            )
            raise InvalidRequest(message, "/life_test/test_time")
        if self.life_test.test_time and self.sample_size:
            raise InvalidRequest(
                "Give the number of units or the test time, and the other is solved for.", "/sample_size"
            )
        if self.sample_size and self.sample_size % (self.group_size or 1):
            raise InvalidRequest(f"Give a whole number of groups of {self.group_size:,}.", "/sample_size")
        if self.rule and not self.group_size:
            raise InvalidRequest("A rule applies to groups. Add the group size, or remove it.", "/rule")
        rule, c = self.rule or "per_group", self.acceptance_number
        limit_units(self.group_size, "/group_size")
        limit_units(self.sample_size, "/sample_size")
        check_can_reject(c, (self.group_size if rule == "per_group" else None) or self.sample_size)
        enforce_limit("max_sample_size", c or 0, "failures", "/acceptance_number")
        consumer, producer = self.points()
        consumer, settings = checked_life_ratios(consumer, producer), current_settings()
        if self.kind != "single":
            self._check_kind(has_good_lot=producer.life_ratio is not None)
        limits = DesignLimits(settings.max_sample_size, settings.max_plan_work, settings.max_list_length)
        sizes = c, self.group_size, rule, self.sample_size, self.max_units
        return PlanRequest(consumer, producer, limits, self.confidence, *sizes, self.kind)

    def _check_kind(self, *, has_good_lot: bool) -> None:
        for pointer, is_at_fault, fault in (
            ("/producer/life_ratio", not has_good_lot, "needs the life of a good lot"),
            ("/sample_size", self.sample_size, "needs a test time, not a number of units"),
            ("/acceptance_number", self.acceptance_number is not None, "solves for the failures allowed"),
            ("/group_size", self.group_size, "has no groups"),
            ("/guard", self.guard != "worst_case", "takes only the worst-case guard"),
        ):
            if is_at_fault:
                raise InvalidRequest(f"A {self.kind} plan from data {fault}.", pointer)


class RiskRange(Schema):
    """Where the true risk may lie. Each end alone holds with at least the request's confidence."""

    lower: Probability
    upper: Probability


class RangedDesign(Design):
    """`consumer` and `producer` are the risks at the fitted distribution; the ranges allow for its uncertainty."""

    consumer_risk_range: RiskRange | None
    """null when the fit gives no confidence bounds."""
    producer_risk_range: RiskRange | None
    """Also null for a nominal design whose producer was given no life ratio. A guarded one then has the poorest life
    that holds the risk in all its worst cases."""
    average_consumer_risk: Probability | None
    """Averaged over the likely shapes, under the worst of the models covered; null unless `guard` is `average`."""
    average_producer_risk: Probability | None
    """Also null when the producer has no life ratio."""

    @classmethod
    def from_ranged(cls, ranged: answer.RangedDesign) -> Self:
        consumer, producer = (r and RiskRange(**r._asdict()) for r in (ranged.consumer_range, ranged.producer_range))
        return cls(
            **vars(Design.from_core(ranged)),
            consumer_risk_range=consumer,
            producer_risk_range=producer,
            average_consumer_risk=ranged.averages.consumer if ranged.averages else None,
            average_producer_risk=ranged.averages.producer if ranged.averages else None,
        )


class Rival(Schema):
    """The nominal plan's risks under another model that the data cannot reject."""

    name: str
    distribution: Distribution
    delta: Number | None
    """Its AICc less the best model's; null with too few units for one."""
    consumer: AchievedRisk
    producer: AchievedRisk

    @classmethod
    def from_core(cls, rival: core.RivalDesign) -> Self:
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
    guard: str
    """As in the request."""
    nominal: RangedDesign | None
    """The least plan if the fit were exact; null, with a warning, if there is none within the limits."""
    guarded: RangedDesign | None
    """The least plan that holds the risks under the guard; null, with a warning, if the data support none."""
    alternatives: list[RangedDesign]
    """Guarded designs at other test times, shortest first: the shape-free time, twice the time asked, and a few near
    the specified life. Each holds every risk asked, if need be with another acceptance number."""
    recommended_test_time: Number | None
    """That of the guarded design or alternative that the advice says to use; null if none is practical with
    the units at hand. If the data contradict the model, it is the shape-free test time or null."""
    least_sample_size: PositiveCount | None = None
    """If `sample_size` or `max_units` is too few for any plan, the units of the smallest one found; otherwise null."""
    rivals: list[Rival]
    """Best first. Without `cover_rivals`, a named model is only checked, against four classic families."""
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
            guard=source.name,
            nominal=RangedDesign.from_ranged(plans.nominal) if plans.nominal else None,
            guarded=RangedDesign.from_ranged(plans.guarded) if plans.guarded else None,
            alternatives=[RangedDesign.from_ranged(alternative) for alternative in plans.alternatives],
            recommended_test_time=plans.recommended_test_time,
            least_sample_size=plans.least_sample_size,
            rivals=[Rival.from_core(rival) for rival in plans.rivals],
            shape_free_test_time=source.shape_free_test_time,
            advice=plans.advice,
            warnings=cautions(plans.warnings),
        )
