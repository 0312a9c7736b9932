"""The AQL and chain kinds of plan."""

from typing import ClassVar, Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import Count, Positive, PositiveCount, Schema
from lotproof.api.schemas.plan_kinds import (
    CountsField,
    LotSizeField,
    Stage,
    core_counts,
    core_stages,
    limit_units,
    stage_numbers,
)
from lotproof.api.settings import enforce_limit
from lotproof.plans.aql.tables import Level, Severity
from lotproof.plans.kinds import aql, chain


class AqlPlan(Schema):
    """A single, double or multiple plan of MIL-STD-105E, or a zero-acceptance plan. A count that ends between the last
    stage's two numbers accepts the lot, `in_gap`. The numbers alone decide: `aql_percent`, `level` and `severity` are
    labels, and where the numbers are not theirs, answers warn `plan_differs_from_standard`."""

    kind: Literal["aql"]
    stages: list[Stage] = Field(min_length=1, fail_fast=True)
    counts: CountsField = "binomial"
    lot_size: LotSizeField = None
    aql_percent: Positive | None = None
    level: Level | None = None
    severity: Severity | None = None

    core: ClassVar = aql.AqlPlan

    def to_core(self) -> aql.AqlPlan:
        stages = core_stages([stage.sample_size for stage in self.stages], self.stages, "stages")
        counts = core_counts(self.counts, self.lot_size)
        return aql.AqlPlan(stages, counts, self.lot_size, self.aql_percent, self.level, self.severity)

    @classmethod
    def from_core(cls, plan: aql.AqlPlan) -> Self:
        return cls(
            kind="aql",
            stages=[Stage(sample_size=stage.sample_size, **stage_numbers(stage)) for stage in plan.stages],
            counts=plan.counts.name,
            lot_size=plan.lot_size,
            aql_percent=plan.aql_percent,
            level=plan.level,
            severity=plan.severity,
        )


class ChainPlan(Schema):
    """Test one sample from each of a run of lots, and let the lots before settle a doubtful one."""

    kind: Literal["chain"]
    sample_size: PositiveCount
    acceptance_number: Count
    """Accept at this many failures or fewer, whatever came before."""
    conditional_number: PositiveCount
    """Accept at up to this many, if each of the `previous_lots` had no more than `acceptance_number`."""
    previous_lots: PositiveCount
    """A lot that is missing from a decision's `previous_failures` counts against."""

    core: ClassVar = chain.ChainPlan

    def to_core(self) -> chain.ChainPlan:
        limit_units(self.sample_size, "/sample_size")
        enforce_limit("max_list_length", self.previous_lots, "lots", "/previous_lots")
        return chain.ChainPlan(self.sample_size, self.acceptance_number, self.conditional_number, self.previous_lots)

    @classmethod
    def from_core(cls, plan: chain.ChainPlan) -> Self:
        return cls(kind="chain", **vars(plan))
