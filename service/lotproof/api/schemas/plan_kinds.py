"""The kinds of plan. Each names its `core` class, and converts to and from it within the service's limits."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import Count, Number, Positive, PositiveCount, Schema
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.plans import results
from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES, POISSON, Counts, CountsName, Hypergeometric
from lotproof.plans.kinds import group, mtbf, multiple, sequential, single, variables

CountsField = Annotated[
    CountsName,
    Field(
        description="The law of the count of failures. `hypergeometric` is exact for one lot, and needs `lot_size`. "
        "`nonconformities` counts flaws, any number to a unit: a `fraction` is then a rate per unit."
    ),
]
LotSizeField = Annotated[
    PositiveCount | None,
    Field(description="The units in the lot. With it, the curve includes outgoing quality and total inspection."),
]

# Differences and squares of these stay finite.
Measurement = Annotated[Number, Field(ge=-1e100, le=1e100)]


class Sampled(Schema):
    """The part of a design request that says how units are drawn from the lot."""

    counts: CountsField = "binomial"
    lot_size: LotSizeField = None

    def core_counts(self) -> Counts:
        return core_counts(self.counts, self.lot_size)


def core_counts(name: CountsName, lot_size: int | None) -> Counts:
    if name != "hypergeometric":
        return {"binomial": BINOMIAL, "poisson": POISSON, "nonconformities": NONCONFORMITIES}[name]
    if lot_size is None:
        raise InvalidRequest("Hypergeometric counts need the lot size. Add it.", "/lot_size")
    return Hypergeometric(lot_size)


def limit_units(units: int | None, pointer: str) -> None:
    enforce_limit("max_sample_size", units or 0, "units", pointer)


class SinglePlan(Schema):
    """Test one sample, and accept the lot at `acceptance_number` failures or fewer."""

    kind: Literal["single"]
    sample_size: PositiveCount
    acceptance_number: Count
    counts: CountsField = "binomial"
    lot_size: LotSizeField = None
    test_time: Positive | None = Field(None, exclude_if=lambda time: time is None)
    """How long each unit is tested, in a demonstration with no shape. A `life_test` has its own, which overrides it."""

    core: ClassVar = single.SinglePlan

    def to_core(self) -> single.SinglePlan:
        limit_units(self.sample_size, "/sample_size")
        if self.counts == "nonconformities":
            enforce_limit("max_sample_size", self.acceptance_number, "nonconformities", "/acceptance_number")
        counts = core_counts(self.counts, self.lot_size)
        return single.SinglePlan(self.sample_size, self.acceptance_number, counts, self.lot_size, self.test_time)

    @classmethod
    def from_core(cls, plan: single.SinglePlan) -> Self:
        return cls(kind="single", **vars(plan) | {"counts": plan.counts.name})


class GroupPlan(Schema):
    """Test `groups` of `group_size` units each, a group to a tester."""

    kind: Literal["group"]
    groups: PositiveCount
    group_size: PositiveCount
    acceptance_number: Count
    rule: group.Rule = "per_group"
    """Whether the acceptance number applies to every group, or to their total."""

    core: ClassVar = group.GroupPlan

    def to_core(self) -> group.GroupPlan:
        limit_units(self.groups * self.group_size, "/groups")
        return group.GroupPlan(self.groups, self.group_size, self.acceptance_number, self.rule)

    @classmethod
    def from_core(cls, plan: group.GroupPlan) -> Self:
        return cls(kind="group", **vars(plan))


class Stage(Schema):
    sample_size: PositiveCount
    """The units of this stage alone."""
    acceptance_number: Count | None = None
    """Accept at this many failures or fewer, over all stages so far. Null where acceptance is not yet allowed."""
    rejection_number: PositiveCount
    """Reject at this many failures or more, over all stages so far."""


class MultiplePlan(Schema):
    """Test in stages, until the failures so far accept or reject the lot. A double plan has two stages."""

    kind: Literal["multiple"]
    stages: list[Stage] = Field(min_length=1, fail_fast=True)
    counts: CountsField = "binomial"
    lot_size: LotSizeField = None

    core: ClassVar = multiple.MultiplePlan

    def to_core(self) -> multiple.MultiplePlan:
        stages = core_stages([stage.sample_size for stage in self.stages], self.stages, "stages")
        return multiple.MultiplePlan(stages, core_counts(self.counts, self.lot_size), self.lot_size)

    @classmethod
    def from_core(cls, plan: multiple.MultiplePlan) -> Self:
        stages = [Stage(sample_size=stage.sample_size, **stage_numbers(stage)) for stage in plan.stages]
        return cls(kind="multiple", stages=stages, counts=plan.counts.name, lot_size=plan.lot_size)


class Step(Schema):
    """The units after the step before, up to and including unit number `last_unit`."""

    last_unit: PositiveCount
    acceptance_number: Count | None = None
    """At `last_unit`, accept at this many failures so far or fewer. Null where acceptance is not yet allowed."""
    rejection_number: PositiveCount
    """At any unit of the step, reject as soon as the failures so far reach this."""


class SequentialPlan(Schema):
    """Test units one at a time, until the failures so far accept or reject the lot."""

    kind: Literal["sequential"]
    steps: list[Step] = Field(min_length=1, fail_fast=True)
    lot_size: PositiveCount | None = None
    """With it, the operating characteristic includes outgoing quality and total inspection. Counts stay binomial."""

    core: ClassVar = sequential.SequentialPlan

    def to_core(self) -> sequential.SequentialPlan:
        sizes = [end - start for start, end in pairwise([0, *(step.last_unit for step in self.steps)])]
        return sequential.SequentialPlan(core_stages(sizes, self.steps, "steps"), BINOMIAL, self.lot_size)

    @classmethod
    def from_core(cls, plan: sequential.SequentialPlan) -> Self:
        ends = accumulate(stage.sample_size for stage in plan.stages)
        steps = [Step(last_unit=end, **stage_numbers(stage)) for end, stage in zip(ends, plan.stages, strict=True)]
        return cls(kind="sequential", steps=steps, lot_size=plan.lot_size)


class MtbfPlan(Schema):
    """Run repairable units for a total time, and accept at `acceptance_number` failures or fewer."""

    kind: Literal["mtbf"]
    specified_mtbf: Positive
    total_time: Positive
    """The time on test, summed over all units."""
    acceptance_number: Count

    core: ClassVar = mtbf.MtbfPlan

    def to_core(self) -> mtbf.MtbfPlan:
        enforce_limit("max_sample_size", self.acceptance_number, "failures", "/acceptance_number")
        return mtbf.MtbfPlan(self.specified_mtbf, self.total_time, self.acceptance_number)

    @classmethod
    def from_core(cls, plan: mtbf.MtbfPlan) -> Self:
        return cls(kind="mtbf", **vars(plan))


class Specified(Schema):
    """The limits of a measurement, one or both, in its own unit."""

    lower_limit: Measurement | None = None
    upper_limit: Measurement | None = None
    standard_deviation: Annotated[Number, Field(ge=1e-100, le=1e100)] | None = None
    """The process's own, if it is known. Otherwise each sample's is used, which takes more units."""


class VariablesPlan(Specified):
    """Measure a sample, and accept the lot if its mean is `critical_distance` standard deviations inside the limits."""

    kind: Literal["variables"]
    sample_size: PositiveCount
    critical_distance: Positive = Field(le=variables.MOST_DISTANCE)

    core: ClassVar = variables.VariablesPlan

    def to_core(self) -> variables.VariablesPlan:
        enforce_limit("max_list_length", self.sample_size, "measurements", "/sample_size")
        return variables.VariablesPlan(**self.model_dump(exclude={"kind"}))

    @classmethod
    def from_core(cls, plan: variables.VariablesPlan) -> Self:
        return cls(kind="variables", **vars(plan))


def core_stages(sizes: Sequence[int], rows: Sequence[Stage | Step], field: str) -> tuple[results.Stage, ...]:
    enforce_limit("max_list_length", len(rows), field, f"/{field}")
    limit_units(sum(sizes), f"/{field}")
    return tuple(
        results.Stage(size, -1 if row.acceptance_number is None else row.acceptance_number, row.rejection_number)
        for size, row in zip(sizes, rows, strict=True)
    )


def stage_numbers(stage: results.Stage) -> dict[str, Any]:
    accepted = stage.acceptance_number if stage.acceptance_number >= 0 else None
    return {"acceptance_number": accepted, "rejection_number": stage.rejection_number}
