"""From a lot size, level and AQL to the standard's plan, with the risks that the standard leaves unsaid."""

import math
from bisect import bisect
from dataclasses import dataclass, replace
from functools import lru_cache

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.aql.scheme import Scheme
from lotproof.plans.aql.tables import AQLS, Level, Sampling, Severity, code_letter, tabulated
from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES, Counts
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.kinds.aql import AqlPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.results import Stage
from lotproof.plans.risks import Fraction, RiskPoint
from lotproof.plans.words import chance, counted
from lotproof.plans.worst_cases import for_consumer

# The limiting quality is the one that is accepted with this chance.
LIMITING_RISK = 0.1
# Above this, the standard's AQLs are nonconformities per hundred units only.
_HIGHEST_PERCENT = 10
_SAMPLING_OF = {1: "single", 2: "double", 7: "multiple"}


@dataclass(frozen=True, kw_only=True)
class AqlDesign(Design):
    """A plan of the tables. The producer's quality is the AQL, and the consumer's the limiting quality."""

    plan: AqlPlan
    code_letter: str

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


@dataclass(frozen=True)
class AqlTerms:
    """What a contract and a lot fix; the severity then picks the plan. Make one with `checked`."""

    lot_size: int
    aql_percent: float
    level: Level
    sampling: Sampling
    counts: Counts

    @classmethod
    def checked(
        cls, lot_size: int, aql_percent: float, level: Level, sampling: Sampling, counts: Counts | None
    ) -> "AqlTerms":
        if (aql := _tabulated_aql(aql_percent)) is None:
            raise InvalidRequest(_not_tabulated(aql_percent), "/aql_percent")
        if lot_size < 2:
            raise InvalidRequest("The tables begin at a lot of 2. Inspect a single unit on its own.", "/lot_size")
        if aql > _HIGHEST_PERCENT and counts == BINOMIAL:
            message = (
                f"An AQL above {_HIGHEST_PERCENT} is in nonconformities per hundred units, not percent nonconforming."
            )
            raise InvalidRequest(f"{message} Use the counts 'nonconformities', or a lower AQL.", "/counts")
        return cls(lot_size, aql, level, sampling, counts or (NONCONFORMITIES if aql > _HIGHEST_PERCENT else BINOMIAL))

    @property
    def code_letter(self) -> str:
        return code_letter(self.lot_size, self.level)

    def plan(self, severity: Severity) -> AqlPlan:
        stages = tabulated(severity, self.code_letter, self.aql_percent, self.sampling).stages
        if sum(stage.sample_size for stage in stages) >= self.lot_size:
            (single,) = tabulated(severity, self.code_letter, self.aql_percent).stages
            stages = (single._replace(sample_size=min(single.sample_size, self.lot_size)),)
        return AqlPlan(stages, self.counts, self.lot_size, self.aql_percent, self.level, severity)

    def scheme(self, allow_reduced: bool) -> Scheme:
        return Scheme(self.plan("normal"), self.plan("tightened"), self.plan("reduced") if allow_reduced else None)

    def design(self, severity: Severity, life_test: LifeTest | None = None) -> AqlDesign:
        plan = self.plan(severity)
        consumer, producer = _risk_points(plan.stages, self.counts, self.aql_percent)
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
            message = (
                "The whole lot is inspected, and the tables' numbers still accept it with "
                f"{counted(allowed, 'failure')} in {self.lot_size:,} units. Set aside any that are found."
            )
            warnings.append(Caution("whole_lot_inspected", message))
        return AqlDesign(**vars(design.noting(*warnings)), code_letter=self.code_letter)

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


@lru_cache(1024)
def _risk_points(stages: tuple[Stage, ...], counts: Counts, aql_percent: float) -> tuple[RiskPoint, RiskPoint]:
    """The limiting quality and the AQL, each with its risk. They are most of a look-up's cost, and often asked for."""
    plan, aql = AqlPlan(stages, counts), Fraction.of(float(f"{aql_percent / 100:.6g}"))
    return RiskPoint(LIMITING_RISK, plan.fraction_accepted(LIMITING_RISK)), RiskPoint(float(plan.rejection(aql)), aql)


def _tabulated_aql(value: float) -> float | None:
    """The tolerance forgives a database's single precision."""
    return next((float(aql) for aql in AQLS if math.isclose(aql, value, rel_tol=1e-6)), None)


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

    message = f"The tables have no AQL of {value:g}: {nearest(value)}."
    if not AQLS[0] <= (percent := 100 * value) * (1 + 1e-6) <= 1.001 * _HIGHEST_PERCENT:
        return message
    meant = f"give {percent:g}" if _tabulated_aql(percent) else nearest(percent)
    return f"{message} An AQL is in percent, so if you meant {percent:g}%, {meant}."
