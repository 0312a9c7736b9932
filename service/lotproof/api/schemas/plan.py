"""The plan object: a union on `kind`."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypeAliasType

from lotproof.api.schemas.base import Count, Positive, PositiveCount, Schema
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.plans import plan as core
from lotproof.plans.counts import BINOMIAL, POISSON, Counts, CountsName, Hypergeometric
from lotproof.plans.kinds import group, mtbf, single, staged

_Counts = Annotated[
    CountsName,
    Field(description="The law of the count of failures. `hypergeometric` is exact for one lot, and needs `lot_size`."),
]
_LotSize = Annotated[
    PositiveCount | None,
    Field(description="The units in the lot. With it, the curve includes outgoing quality and total inspection."),
]


class Sampled(Schema):
    """The part of a design request that says how units are drawn from the lot."""

    counts: _Counts = "binomial"
    lot_size: _LotSize = None

    def core_counts(self) -> Counts:
        return _core_counts(self.counts, self.lot_size, "/lot_size")


def _core_counts(name: CountsName, lot_size: int | None, pointer: str = "/plan/lot_size") -> Counts:
    if name != "hypergeometric":
        return BINOMIAL if name == "binomial" else POISSON
    if lot_size is None:
        raise InvalidRequest("Hypergeometric counts need lot_size. Add it.", pointer)
    return Hypergeometric(lot_size)


def check_units(units: int | None, lot_size: int | None, pointer: str) -> None:
    if units is not None:
        enforce_limit("max_sample_size", units, "units", pointer)
        if lot_size is not None and units > lot_size:
            raise InvalidRequest(f"The plan tests up to {units:,} units, but the lot has {lot_size:,}.", pointer)


def check_can_reject(acceptance_number: int | None, units: int | None, pointer: str) -> None:
    if acceptance_number is not None and units is not None and acceptance_number >= units:
        message = f"This would accept every lot. Give a number below the {units:,} units that it applies to."
        raise InvalidRequest(message, f"{pointer}/acceptance_number")


class SinglePlan(Schema):
    """Test one sample, and accept the lot at `acceptance_number` failures or fewer."""

    kind: Literal["single"]
    sample_size: PositiveCount
    acceptance_number: Count
    counts: _Counts = "binomial"
    lot_size: _LotSize = None

    def to_core(self) -> single.SinglePlan:
        check_units(self.sample_size, self.lot_size, "/plan/sample_size")
        check_can_reject(self.acceptance_number, self.sample_size, "/plan")
        return single.SinglePlan(
            self.sample_size, self.acceptance_number, _core_counts(self.counts, self.lot_size), self.lot_size
        )


class GroupPlan(Schema):
    """Test `groups` of `group_size` units each, a group to a tester."""

    kind: Literal["group"]
    groups: PositiveCount
    group_size: PositiveCount
    acceptance_number: Count
    rule: group.Rule = "per_group"
    """Whether the acceptance number applies to every group, or to their total."""

    def to_core(self) -> group.GroupPlan:
        plan = group.GroupPlan(self.groups, self.group_size, self.acceptance_number, self.rule)
        check_units(plan.units, None, "/plan/groups")
        check_can_reject(self.acceptance_number, self.group_size if self.rule == "per_group" else plan.units, "/plan")
        return plan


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
    counts: _Counts = "binomial"
    lot_size: _LotSize = None

    def to_core(self) -> staged.MultiplePlan:
        stages = _checked_stages([stage.sample_size for stage in self.stages], self.stages, self.lot_size, "stages")
        return staged.MultiplePlan(stages, _core_counts(self.counts, self.lot_size), self.lot_size)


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

    def to_core(self) -> staged.SequentialPlan:
        ends = [step.last_unit for step in self.steps]
        sizes = [end - start for start, end in zip([0, *ends], ends, strict=False)]
        if (smallest := min(sizes)) < 1:
            message = "last_unit counts from the start of the test, so it must rise from step to step."
            raise InvalidRequest(message, f"/plan/steps/{sizes.index(smallest)}/last_unit")
        return staged.SequentialPlan(
            _checked_stages(sizes, self.steps, self.lot_size, "steps"), BINOMIAL, self.lot_size
        )


class MtbfPlan(Schema):
    """Run repairable units for a total time, and accept at `acceptance_number` failures or fewer."""

    kind: Literal["mtbf"]
    specified_mtbf: Positive
    total_time: Positive
    """The time on test, summed over all units."""
    acceptance_number: Count

    def to_core(self) -> mtbf.MtbfPlan:
        enforce_limit("max_sample_size", self.acceptance_number, "failures", "/plan/acceptance_number")
        if not 1e-300 < self.total_time / self.specified_mtbf < 1e300:
            raise InvalidRequest("Give total_time and specified_mtbf in the same unit.", "/plan/total_time")
        return mtbf.MtbfPlan(self.specified_mtbf, self.total_time, self.acceptance_number)


Plan = TypeAliasType(
    "Plan", Annotated[SinglePlan | GroupPlan | MultiplePlan | SequentialPlan | MtbfPlan, Field(discriminator="kind")]
)


def plan_from_core(plan: core.Plan) -> Plan:
    if isinstance(plan, single.SinglePlan):
        return SinglePlan(
            kind="single",
            sample_size=plan.sample_size,
            acceptance_number=plan.acceptance_number,
            counts=plan.counts.name,
            lot_size=plan.lot_size,
        )
    if isinstance(plan, group.GroupPlan):
        return GroupPlan(kind="group", **vars(plan))
    if isinstance(plan, mtbf.MtbfPlan):
        return MtbfPlan(kind="mtbf", **vars(plan))
    sizes = [stage.sample_size for stage in plan.stages]
    numbers = [{"acceptance_number": a if a >= 0 else None, "rejection_number": r} for _, a, r in plan.stages]
    if isinstance(plan, staged.SequentialPlan):
        steps = [Step(last_unit=end, **row) for end, row in zip(accumulate(sizes), numbers, strict=True)]
        return SequentialPlan(kind="sequential", steps=steps, lot_size=plan.lot_size)
    stages = [Stage(sample_size=size, **row) for size, row in zip(sizes, numbers, strict=True)]
    return MultiplePlan(kind="multiple", stages=stages, counts=plan.counts.name, lot_size=plan.lot_size)


def _checked_stages(
    sizes: Sequence[int], rows: Sequence[Stage | Step], lot_size: int | None, field: str
) -> tuple[staged.Stage, ...]:
    enforce_limit("max_list_length", len(rows), field, f"/plan/{field}")
    check_units(sum(sizes), lot_size, f"/plan/{field}")
    stages, accepted, rejected = [], 0, 0
    for index, (size, units, row) in enumerate(zip(sizes, accumulate(sizes), rows, strict=True)):
        here, acceptance = f"/plan/{field}/{index}", -1 if row.acceptance_number is None else row.acceptance_number
        check_can_reject(row.acceptance_number, units, here)
        if row.rejection_number <= acceptance:
            raise InvalidRequest("Give a rejection_number above the acceptance_number.", f"{here}/rejection_number")
        if 0 <= acceptance < accepted or row.rejection_number < rejected:
            raise InvalidRequest("Acceptance and rejection numbers are cumulative, so they cannot fall.", here)
        accepted, rejected = max(accepted, acceptance), row.rejection_number
        stages.append(staged.Stage(size, acceptance, rejected))
    if stages[-1].acceptance_number != rejected - 1:
        message = "The plan must end in a verdict: make the last rejection_number one more than its acceptance_number."
        raise InvalidRequest(message, f"/plan/{field}/{len(rows) - 1}")
    return tuple(stages)
