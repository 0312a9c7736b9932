"""From a lot size, level and AQL to the standard's plan, with the risks that the standard leaves unsaid."""

import math
from bisect import bisect
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.aql.scheme import Scheme
from lotproof.plans.aql.tables import AQLS, Level, Sampling, Severity, code_letter, stages_for_lot, tabulated_aql
from lotproof.plans.aql.zero_acceptance import limiting_lot, zero_acceptance_stage
from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES, Counts, Hypergeometric
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.kinds.aql import COMPUTED, AqlPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import chance
from lotproof.plans.worst_cases import for_consumer
from lotproof.words import counted, percentage

AnySampling: TypeAlias = Literal[Sampling, "zero_acceptance"]

# Above this, the standard's AQLs are nonconformities per hundred units only.
_HIGHEST_PERCENT = 10
_SAMPLING_OF = {1: "single", 2: "double", 7: "multiple"}


@dataclass(frozen=True, kw_only=True)
class AqlDesign(Design):
    """A plan of the tables. The producer's quality is the AQL, and the consumer's the limiting quality."""

    plan: AqlPlan
    code_letter: str
    # For zero acceptance: the standard's single plan, judged at the same qualities.
    standard: Design | None = None

    @property
    def statement(self) -> str:
        plan, text = self.plan, self.plan.describe(self.life_test, self.unit)
        # Nothing is left to chance in a lot that is inspected whole, but lots vary about their process.
        lot = "a lot from a process" if plan.inspects_whole_lot else "a lot"
        words = (
            f"{text.sampling} {text.rule} The AQL is no guarantee: {lot} {self.quality(self.consumer)} is still "
            f"accepted one time in ten. At the AQL, {lot} {self.quality(self.producer)} is rejected with a chance of "
            f"{chance(self.producer.risk)}."
        )
        if self.life_test is None:
            return words
        at_specified = float(plan.acceptance(for_consumer(self.life_test).fraction(1.0)))
        specified = self.unit.amount(self.life_test.specified_life)
        return f"{words} One with just the specified {specified} is accepted with a chance of {chance(at_specified)}."


@dataclass(frozen=True, kw_only=True)
class ZeroAcceptanceDesign(AqlDesign):
    """The consumer's quality is that of the standard plan's limiting lot."""

    standard: Design

    @property
    def statement(self) -> str:
        text = self.plan.describe(None, self.unit)
        aql = percentage(float(self.producer.quality.failing))
        return (
            f"{text.sampling} {text.rule} A lot {self.quality(self.consumer)} is "
            f"{self._fate('accepted', self.consumer)}, no more often than by the standard plan. At the AQL, a lot "
            f"from a process that is {aql} nonconforming is rejected with a chance of {chance(self.producer.risk)}; "
            f"by the standard plan, {chance(self.standard.producer.risk)}. {COMPUTED}"
        )


def check_lot_size(lot_size: int) -> None:
    if lot_size < 2:
        raise InvalidRequest("The tables begin at a lot of 2. Inspect a single unit on its own.", "/lot_size")


@dataclass(frozen=True)
class AqlTerms:
    """What a contract and a lot fix; the severity then picks the plan. Make one with `checked`."""

    lot_size: int
    aql_percent: float
    level: Level
    sampling: AnySampling
    counts: Counts

    @classmethod
    def checked(
        cls, lot_size: int, aql_percent: float, level: Level, sampling: AnySampling, counts: Counts | None
    ) -> "AqlTerms":
        if (aql := tabulated_aql(aql_percent)) is None:
            raise InvalidRequest(_not_tabulated(aql_percent), "/aql_percent")
        check_lot_size(lot_size)
        if sampling == "zero_acceptance" and (aql > _HIGHEST_PERCENT or counts == NONCONFORMITIES):
            message = f"Zero acceptance counts nonconforming units, at an AQL of up to {_HIGHEST_PERCENT}."
            pointer = "/aql_percent" if aql > _HIGHEST_PERCENT else "/counts"
            raise InvalidRequest(f"{message} To count nonconformities, choose another sampling.", pointer)
        if aql > _HIGHEST_PERCENT and counts == BINOMIAL:
            message = (
                f"An AQL above {_HIGHEST_PERCENT} is in nonconformities per hundred units, not percent nonconforming."
            )
            raise InvalidRequest(f"{message} Count nonconformities, or give a lower AQL.", "/counts")
        return cls(lot_size, aql, level, sampling, counts or (NONCONFORMITIES if aql > _HIGHEST_PERCENT else BINOMIAL))

    @property
    def code_letter(self) -> str:
        return code_letter(self.lot_size, self.level)

    def plan(self, severity: Severity) -> AqlPlan:
        label = self.lot_size, self.aql_percent, self.level, severity
        if self.sampling == "zero_acceptance":
            (single,) = stages_for_lot(severity, self.code_letter, self.aql_percent, "single", self.lot_size)
            return AqlPlan((zero_acceptance_stage(single, self.lot_size),), Hypergeometric(self.lot_size), *label)
        stages = stages_for_lot(severity, self.code_letter, self.aql_percent, self.sampling, self.lot_size)
        return AqlPlan(stages, self.counts, *label)

    def scheme(self, allow_reduced: bool) -> Scheme:
        return Scheme(self.plan("normal"), self.plan("tightened"), self.plan("reduced") if allow_reduced else None)

    def design(self, severity: Severity, life_test: LifeTest | None = None) -> AqlDesign:
        if self.sampling == "zero_acceptance":
            if life_test:
                message = "Zero acceptance by AQL is for inspection. For a life test, design a single plan."
                raise InvalidRequest(message, "/life_test")
            return self._zero_acceptance_design(severity)
        plan = self.plan(severity)
        consumer, producer = plan.rated_points()[0], _at_aql(plan)
        design = Design(plan, None, consumer, producer, ())
        if lives := plan.life_scale(life_test):
            # The least life that passes one time in ten, under whichever of a guarded test's cases allows it.
            least = float(for_consumer(lives).life_ratio(consumer.quality))
            consumer = replace(consumer, life_ratio=least if 0 < least < math.inf else None)
            design = assess(plan, Requirement(consumer, replace(producer, risk=1.0), life_test))
        warnings = self.warnings
        if (given := _SAMPLING_OF[len(plan.stages)]) != self.sampling:
            message = f"The tables have no {self.sampling} plan here that fits in the lot, so this is the {given} plan."
            warnings.append(Caution("simpler_sampling", message))
        if plan.inspects_whole_lot and (allowed := plan.gap.stop - 1) and self.counts == BINOMIAL:
            found = counted(allowed, self.counts.noun_for(life_test is not None))
            message = (
                f"The whole lot of {self.lot_size:,} is inspected, and the tables' numbers still accept it with "
                f"{found}. Set aside any that are found."
            )
            warnings.append(Caution("whole_lot_inspected", message))
        return AqlDesign(**vars(design.noting(*warnings)), code_letter=self.code_letter)

    def _zero_acceptance_design(self, severity: Severity) -> ZeroAcceptanceDesign:
        plan, single = self.plan(severity), replace(self, sampling="single").plan(severity)
        standard = Design(single, None, limiting_lot(single.stages[0], self.lot_size), _at_aql(single), ())
        consumer, producer = plan.rated_points()[0], _at_aql(plan)
        warnings = self.warnings
        if plan.stages != single.stages and producer.risk > standard.producer.risk:
            message = (
                f"At the AQL, zero acceptance rejects {chance(producer.risk)} of lots. The standard plan, which "
                f"inspects {counted(single.units, 'unit')}, rejects {chance(standard.producer.risk)}."
            )
            warnings.append(Caution("producer_risk_raised", message))
        return ZeroAcceptanceDesign(
            plan=plan,
            life_test=None,
            consumer=consumer,
            producer=producer,
            warnings=tuple(warnings),
            code_letter=self.code_letter,
            standard=standard,
        )

    @property
    def warnings(self) -> list[Caution]:
        """A warning for a tabulated AQL that could as well be a fraction."""
        if (aql := self.aql_percent) > _HIGHEST_PERCENT / 100:
            return []
        message = (
            f"An AQL of {aql:g} is {aql:g}%, or {aql * 1e4:,.0f} in a million. If you meant "
            f"{100 * aql:g}%, give {100 * aql:g}."
        )
        return [Caution("aql_may_be_fraction", message)]


def _at_aql(plan: AqlPlan) -> RiskPoint:
    producer = plan.rated_points()[1]
    assert producer is not None
    return producer


def _not_tabulated(value: float) -> str:
    def nearest(aql: float) -> str:
        place = bisect(AQLS, aql)
        neighbours = AQLS[max(place - 1, 0) : place + 1]
        end = "lowest" if place == 0 else "highest"
        return (
            f"the {end} is {neighbours[0]:g}"
            if len(neighbours) == 1
            else "the nearest are {:g} and {:g}".format(*neighbours)
        )

    if value == 0:
        return (
            "No sample can show that a lot has none: that takes inspecting every unit. To allow none in the sample, "
            f"give an AQL, the lowest being {AQLS[0]:g}, and choose zero acceptance."
        )
    message = f"The tables have no AQL of {value:g}: {nearest(value)}."
    if not AQLS[0] <= (percent := 100 * value) * (1 + 1e-6) <= 1.001 * _HIGHEST_PERCENT:
        return message
    meant = f"give {percent:g}" if tabulated_aql(percent) else nearest(percent)
    return f"{message} An AQL is in percent, so if you meant {percent:g}%, {meant}."
