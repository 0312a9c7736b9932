"""Switching between normal, tightened and reduced inspection, and the curve of the whole scheme."""

from typing import Literal, Self

from pydantic import Field

from lotproof import errors
from lotproof.api.schemas.base import Caution, Count, Flag, Number, Schema, cautions, example, finite
from lotproof.api.schemas.inspection import AqlTerms
from lotproof.api.schemas.life_test import Quality
from lotproof.errors import within
from lotproof.plans.aql import scheme
from lotproof.plans.aql import switching as core
from lotproof.plans.aql.tables import Sampling

ALLOW_REDUCED = (
    "Your word that production is steady, that reduced inspection is approved, and that the standard's limit numbers "
    "are met or waived."
)


class SwitchingState(Schema):
    """All that the rules remember. Keep one for each supplier, part and class of defect, and send it back unchanged."""

    severity: core.Standing
    accepted_in_a_row: Count = 0
    """Since the last rejection or switch, up to 10. Always 0 on reduced inspection."""
    rejections: Count = 0
    """On normal inspection, among the last four lots; on tightened, since it began."""

    def to_core(self) -> core.InspectionState:
        state = core.InspectionState(self.severity, self.accepted_in_a_row, self.rejections)
        with within("/state"):
            state.check()
        return state


class InspectedLot(Schema):
    """A lot's first inspection, as `/v1/decisions` answered it. Leave out a lot that is submitted again."""

    decision: Literal["accept", "reject"]
    in_gap: Flag = False

    def to_core(self) -> core.LotOutcome:
        return core.LotOutcome(self.decision == "accept", self.in_gap)


class SwitchingRequest(Schema):
    model_config = example({"lots": [{"decision": "reject"}, {"decision": "accept"}, {"decision": "reject"}]})

    lots: list[InspectedLot] = Field(default_factory=list, fail_fast=True)
    """The lots since `state`, oldest first."""
    state: SwitchingState | None = None
    """From the last answer. Without one, inspection begins on normal."""
    allow_reduced: Flag = Field(False, description=f"{ALLOW_REDUCED} Send it with every request while that is so.")
    restart: Flag = False
    """Resume a stopped `state` on tightened inspection, before these lots."""


class SwitchingEvent(Schema):
    kind: core.EventKind
    """A lot's verdict in this class, at its first inspection; the approval of reduced inspection, or its withdrawal; or
    a restart after a stop."""
    in_gap: Flag = False
    """With `accept`, as the verdict had it."""


class ReplayRequest(Schema):
    model_config = example({"events": [{"kind": kind} for kind in ("approve", "reject", "accept", "reject")]})

    events: list[SwitchingEvent] = Field(default_factory=list, fail_fast=True)
    """Oldest first. Leave out lots that were voided or resubmitted."""
    state: SwitchingState | None = None
    """Before these events. Without one, inspection begins on normal."""
    allow_reduced: Flag = False
    """Whether reduced inspection was approved before these events."""


class SeverityChange(Schema):
    after_lot: Count
    """Counted from 1 within this request; in a replay, over all events. A change before any lot is after lot 0."""
    severity: core.Standing
    reason: str


class Switching(Schema):
    severity: core.Standing
    """For the next lot. `stopped`: accept no lots until the supplier has acted, and then send `restart`."""
    state: SwitchingState
    changes: list[SeverityChange]
    warnings: list[Caution]

    @classmethod
    def from_core(cls, history: core.SwitchingHistory) -> Self:
        return cls(
            severity=history.state.severity,
            state=SwitchingState(**history.state._asdict()),
            changes=[SeverityChange(**switch._asdict()) for switch in history.switches],
            warnings=cautions(history.warnings),
        )


class SchemeRequest(AqlTerms):
    model_config = example({"lot_size": 1200, "aql_percent": 1.5, "fractions": [0.015, 0.03, 0.06]})

    sampling: Sampling = "single"
    """Where the tables or the lot have no room for it, the plan is a simpler one."""
    allow_reduced: Flag = Field(False, description=ALLOW_REDUCED)
    fractions: list[Quality] | None = Field(None, fail_fast=True)
    """Fractions nonconforming, or nonconformities per unit. By default, they span the fall of the curve."""


class SchemePoint(Schema):
    """A long run of lots of one quality, with inspection restarted at once after each stop."""

    fraction: Number
    life_ratio: Number | None = None
    """Null without a life test, and where it is infinite."""
    acceptance_probability: Number
    """Under the life test's own distribution, if there is one."""
    least_acceptance_probability: Number | None = Field(None, exclude_if=lambda value: value is None)
    """Over the life test's `worst_cases`: what a producer can count on at this life. Left out without them."""
    greatest_acceptance_probability: Number | None = Field(None, exclude_if=lambda value: value is None)
    """Likewise, what a consumer can count on."""
    average_sample_number: Number
    normal_share: Number
    """The share of the lots that are on normal inspection."""
    tightened_share: Number
    reduced_share: Number
    stops_per_lot: Number
    """How often the rules stop inspection: 0.01 is once in 100 lots."""


class SchemeCurve(Schema):
    points: list[SchemePoint]
    warnings: list[Caution]

    @classmethod
    def from_core(cls, curve: scheme.SchemeCurve, warnings: list[errors.Caution]) -> Self:
        columns = {name: column.tolist() for name, column in vars(curve).items() if column is not None}
        rows = zip(*columns.values(), strict=True)
        points = [SchemePoint(**dict(zip(columns, map(finite, row), strict=True))) for row in rows]
        return cls(points=points, warnings=cautions(warnings))
