"""Requests for AQL, rectifying and chain plans, and their answers."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Count,
    Flag,
    Number,
    OpenProbability,
    PositiveCount,
    Probability,
    Schema,
    example,
)
from lotproof.api.schemas.design import Design, DesignRequest
from lotproof.api.schemas.life_test import AchievedRisk, LifeTest, RiskPoint
from lotproof.api.schemas.plan import Plan, plan_from_core
from lotproof.api.schemas.plan_kinds import core_counts
from lotproof.api.schemas.unit import WithUnit
from lotproof.plans.aql import lookup
from lotproof.plans.aql.tables import Level, Severity, TableCell
from lotproof.plans.counts import Counts
from lotproof.plans.design import answer, chain, rectifying

AqlPercent = Annotated[
    # The table refuses what is not above 0, and can name the ways out.
    Number,
    Field(json_schema_extra={"format": "double", "exclusiveMinimum": 0.0}),
    Field(
        description="One of the 26 tabulated AQLs, from 0.01 to 1000: 0.65 is 0.65%. With nonconformities, it is their "
        "number per hundred units. Any other is refused, with its neighbours."
    ),
]
AnySampling = Annotated[
    lookup.AnySampling,
    Field(
        description="Where the tables or the lot have no room for a `double` or `multiple` plan, the plan is a simpler "
        "one, with a warning. `zero_acceptance` (c = 0) is computed: it is the least sample that protects against the "
        "standard single plan's limiting lot as well as that plan does. It counts only nonconforming units."
    ),
]
AqlCounts = Annotated[
    Literal["binomial", "nonconformities"] | None,
    Field(
        description="`binomial` counts nonconforming units: the default up to an AQL of 10. `nonconformities` counts "
        "flaws, any number to a unit: the only choice above that."
    ),
]


def aql_counts(name: AqlCounts) -> Counts | None:
    return core_counts(name, None) if name else None


class AqlTerms(Schema):
    """What picks the plans of MIL-STD-105E, apart from the severity."""

    lot_size: PositiveCount
    aql_percent: AqlPercent
    level: Level = "II"
    sampling: AnySampling = "single"
    counts: AqlCounts = None
    life_test: LifeTest | None = None
    """With one, a nonconforming unit is one that fails the test, and qualities are also given as lives."""

    def to_core(self) -> lookup.AqlTerms:
        counts = aql_counts(self.counts)
        return lookup.AqlTerms.checked(self.lot_size, self.aql_percent, self.level, self.sampling, counts)


class AqlRequest(WithUnit, AqlTerms):
    model_config = example({"lot_size": 1200, "aql_percent": 1.5})

    severity: Severity = "normal"
    """As `/v1/switching` last answered it."""


class StandardPlan(Schema):
    """The single plan of MIL-STD-105E that a zero-acceptance plan stands in for, judged at the same two qualities."""

    plan: Plan
    consumer: AchievedRisk
    """Exact for one lot of this size (hypergeometric)."""
    producer: AchievedRisk
    """For lots from a process at the AQL (binomial)."""

    @classmethod
    def from_core(cls, design: answer.Design) -> Self:
        consumer, producer = map(AchievedRisk.from_core, (design.consumer, design.producer))
        return cls(plan=plan_from_core(design.plan), consumer=consumer, producer=producer)


class AqlDesign(Design):
    """A plan by AQL. `producer` is its risk at the AQL; `consumer`, the quality that passes one time in ten."""

    code_letter: str
    """That of the lot size and level, before any arrow is followed."""
    full_inspection: Flag
    """Whether the sample is the whole lot. The risks then describe the process that made it."""
    standard: StandardPlan | None = None
    """Null unless the sampling is `zero_acceptance`."""

    @classmethod
    def from_lookup(cls, design: lookup.AqlDesign) -> Self:
        return cls(
            **dict(Design.from_core(design)),
            code_letter=design.code_letter,
            full_inspection=design.plan.inspects_whole_lot,
            standard=StandardPlan.from_core(design.standard) if design.standard else None,
        )


class AqlTableQuery(Schema):
    severity: Severity = "normal"
    format: Literal["json", "csv"] = "json"
    """A generated client reads only JSON here. It gets CSV from this path with `.csv` added."""


class AqlTableRow(Schema):
    code_letter: str
    aql_percent: Number
    sample_size: PositiveCount
    acceptance_number: Count
    rejection_number: PositiveCount
    plan_letter: str
    """The row that the arrows lead to, whose sample size applies."""


class AqlTable(Schema):
    """A master table of single sampling, with arrows followed."""

    severity: Severity
    rows: list[AqlTableRow]
    """By code letter, then AQL."""

    @classmethod
    def from_core(cls, severity: Severity, cells: list[tuple[str, float, TableCell]]) -> Self:
        rows = [
            AqlTableRow(code_letter=letter, aql_percent=aql, plan_letter=cell.letter, **cell.stages[0]._asdict())
            for letter, aql, cell in cells
        ]
        return cls(severity=severity, rows=rows)

    def lines(self) -> Iterator[list[object]]:
        yield list(AqlTableRow.model_fields)
        yield from ([value for _, value in row] for row in self.rows)


class RectifyingRequest(Schema):
    """Give `consumer` or `outgoing_quality_limit`."""

    model_config = example({"lot_size": 5000, "process_fraction": 0.01, "outgoing_quality_limit": 0.03})

    lot_size: PositiveCount
    process_fraction: Probability
    """The fraction nonconforming that lots usually have, at which inspection is to be least."""
    consumer: RiskPoint | None = None
    """The limiting quality (LTPD) and its risk, which hold for each lot."""
    outgoing_quality_limit: OpenProbability | None = None
    """The AOQL: the greatest fraction nonconforming that may go out, on average over many lots."""


class RectifyingDesign(Design):
    """A single plan whose rejected lots are screened. `producer` is its risk at the process's fraction."""

    average_total_inspection: Number
    """Units inspected per lot at `process_fraction`, screening included."""
    average_outgoing_quality_limit: Number
    """The AOQL that the plan achieves."""

    @classmethod
    def from_search(cls, design: rectifying.RectifyingDesign) -> Self:
        return cls(
            **dict(Design.from_core(design)),
            average_total_inspection=design.average_total_inspection,
            average_outgoing_quality_limit=design.outgoing_quality_limit,
        )


class ChainRequest(DesignRequest):
    """The producer needs a quality."""

    model_config = example({"consumer": {"risk": 0.1, "fraction": 0.05}, "producer": {"risk": 0.05, "fraction": 0.01}})


class ChainDesign(Design):
    """A chain plan. `consumer` and `producer` are its risks in a run of lots of one quality."""

    isolated_lot_risk: Probability
    """The chance of accepting one lot of the consumer's quality that follows good ones."""
    single_sample_size: PositiveCount
    """The least single plan for the same risks, for comparison. It holds them for every lot."""

    @classmethod
    def from_search(cls, design: chain.ChainDesign) -> Self:
        return cls(
            **dict(Design.from_core(design)),
            isolated_lot_risk=design.isolated_lot_risk,
            single_sample_size=design.single.units,
        )
