"""The parts of a recorded request and answer that a sheet prints.

Any release may have written them, so these ask for no more than the first records had, and ignore the rest.
"""

from dataclasses import replace
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

from lotproof import errors
from lotproof.api.schemas.base import Count, Flag, NonNegative, Number, PositiveCount, Probability
from lotproof.api.schemas.lots import MOST_CLASSES, MOST_RESULTS
from lotproof.api.schemas.record import Subject
from lotproof.errors import pointer_to
from lotproof.plans import decisions
from lotproof.plans.plan import MeasuredLot, Verdict
from lotproof.plans.results import Result, Stage
from lotproof.records.document import not_a_record
from lotproof.reports.sheet import lot
from lotproof.reports.sheet.heading import Heading, Provenance
from lotproof.reports.text import plain

_Part = TypeVar("_Part", bound=BaseModel)
_Quality = Annotated[NonNegative, Field(le=1e15)]


def read_recorded(schema: type[_Part], part: dict[str, Any]) -> _Part:
    try:
        return schema.model_validate(part)
    except ValidationError as error:
        raise not_a_record(f"it has a fault at {pointer_to(*error.errors()[0]['loc'])[:200]}") from None


class _Result(BaseModel):
    failures: Count | None = None
    withdrawn: Count = 0
    inspected: Count | None = None


class _DefectClass(BaseModel):
    results: list[_Result] = Field(default_factory=list, max_length=MOST_RESULTS, fail_fast=True)


class RecordedRequest(BaseModel):
    subject: Subject | None = None
    resubmitted: Flag = False
    classes: list[_DefectClass] = Field(default_factory=list, max_length=MOST_CLASSES, fail_fast=True)

    def heading(self, provenance: Provenance) -> Heading:
        return (self.subject or Subject()).heading(provenance)


class _Warning(BaseModel):
    code: str
    message: str


class _Verdict(BaseModel):
    decision: Verdict
    reason: str
    warnings: list[_Warning] = Field(default_factory=list, max_length=10 * MOST_CLASSES, fail_fast=True)


class _Bound(BaseModel):
    confidence: Probability
    fraction: _Quality | None = None
    life_ratio: NonNegative | None = None
    life: NonNegative | None = None
    reliability: Probability | None = None

    def to_core(self) -> decisions.ConfidenceBound:
        return decisions.ConfidenceBound(**vars(self))


class _MeasuredLot(BaseModel):
    mean: Number
    standard_deviation: NonNegative
    estimated_fraction: Probability | None = None


class RecordedDecision(_Verdict):
    confidence_bound: _Bound | None = None
    requirement_bound: _Bound | None = None
    variables: _MeasuredLot | None = None

    def in_place_of(self, current: decisions.Decision) -> decisions.Decision:
        """The decision as it was recorded. Only the tallies of its results are this release's."""
        measured = MeasuredLot(**vars(self.variables)) if self.variables else None
        return replace(
            current,
            finding=current.finding._replace(verdict=self.decision, reason=plain(self.reason), measured=measured),
            bound=self.confidence_bound.to_core() if self.confidence_bound else None,
            requirement_bound=self.requirement_bound.to_core() if self.requirement_bound else None,
            warnings=tuple(errors.Caution(each.code, plain(each.message)) for each in self.warnings),
        )


class _Stage(BaseModel):
    sample_size: PositiveCount
    acceptance_number: Count | None = None
    rejection_number: PositiveCount

    def to_core(self) -> Stage:
        accepted = -1 if self.acceptance_number is None else self.acceptance_number
        return Stage(self.sample_size, accepted, self.rejection_number)


class _Plan(BaseModel):
    stages: list[_Stage] = Field(min_length=1, max_length=MOST_RESULTS, fail_fast=True)
    counts: str
    lot_size: PositiveCount
    aql_percent: _Quality
    level: str
    severity: str


class _Risk(BaseModel):
    risk: Probability
    fraction: _Quality


class _Design(BaseModel):
    plan: _Plan
    consumer: _Risk
    producer: _Risk


class _State(BaseModel):
    severity: str


class _Change(BaseModel):
    reason: str


class _InspectedClass(BaseModel):
    name: str
    design: _Design
    verdict: RecordedDecision | None = None
    state: _State
    changes: list[_Change] = Field(default_factory=list, max_length=10, fail_fast=True)

    def to_core(self, asked: _DefectClass) -> lot.ClassEntry:
        design, plan, verdict = self.design, self.design.plan, self.verdict
        return lot.ClassEntry(
            name=plain(self.name),
            aql_percent=plan.aql_percent,
            severity=plain(plan.severity),
            counts=plan.counts,
            lot_size=plan.lot_size,
            stages=[stage.to_core() for stage in plan.stages],
            results=[Result(**vars(result)) for result in asked.results],
            consumer=lot.Risk(**vars(design.consumer)),
            producer=lot.Risk(**vars(design.producer)),
            verdict=verdict.decision if verdict else None,
            reason=plain(verdict.reason) if verdict else "",
            bound=verdict.confidence_bound.to_core() if verdict and verdict.confidence_bound else None,
            next_severity=plain(self.state.severity),
            changes=[plain(change.reason) for change in self.changes],
        )


class RecordedLot(_Verdict):
    classes: list[_InspectedClass] = Field(min_length=1, max_length=MOST_CLASSES, fail_fast=True)

    def to_core(self, request: RecordedRequest) -> lot.LotEntry:
        if len(request.classes) != len(self.classes):
            raise not_a_record("its request and its answer have different classes")
        plan = self.classes[0].design.plan
        return lot.LotEntry(
            verdict=self.decision,
            reason=plain(self.reason),
            lot_size=plan.lot_size,
            level=plain(plan.level),
            is_resubmitted=request.resubmitted,
            classes=[each.to_core(asked) for each, asked in zip(self.classes, request.classes, strict=True)],
            warnings=[plain(each.message) for each in self.warnings],
        )
