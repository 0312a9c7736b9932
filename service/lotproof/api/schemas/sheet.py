"""The request for a test sheet."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from lotproof.api.schemas.base import Count, NonNegative, OpenProbability, Schema, example
from lotproof.api.schemas.decision import DecisionRequest, Result
from lotproof.api.schemas.design import LIFE_TEST_EXAMPLE, RISKS_EXAMPLE
from lotproof.api.schemas.from_data import RiskRange
from lotproof.api.schemas.life_test import RiskPoint
from lotproof.api.schemas.oc import PLAN_EXAMPLE, PlanInUse
from lotproof.api.schemas.plots import Labels
from lotproof.api.schemas.record import Subject
from lotproof.errors import InvalidRequest
from lotproof.plans.decisions import Decision
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.risks import Range
from lotproof.plans.risks import RiskPoint as CorePoint
from lotproof.reports.sheet import risk_table
from lotproof.reports.sheet.heading import Provenance
from lotproof.reports.sheet.page import SheetContent
from lotproof.reports.text import paragraphs, plain

_Prose = Annotated[str, Field(max_length=4000)]


class RiskRanges(Schema):
    """What /v1/plans/from-data found for this plan, nominal or guarded, over the uncertainty in the model."""

    confidence: OpenProbability
    """That answer's `confidence`."""
    consumer: RiskRange
    """The design's `consumer_risk_range`."""
    producer: RiskRange | None = None
    """The design's `producer_risk_range`."""

    def to_core(self) -> risk_table.RiskRanges:
        producer = Range(**vars(self.producer)) if self.producer else None
        return risk_table.RiskRanges(self.confidence, Range(**vars(self.consumer)), producer)


class _Requirement(Schema):
    consumer: RiskPoint | None = None
    """The requirement, as in the design request. The sheet computes what is achieved, flags a miss, and gives its claim
    at this confidence too. Without it, or for an `aql` plan, the sheet prints only what the plan achieves."""
    producer: RiskPoint | None = None
    """Without a quality, the sheet gives the poorest one at which the risk holds, by default 0.05."""


class SheetRequest(Labels, _Requirement, PlanInUse):
    """A plan of any kind. A name that is left out leaves a line to write on."""

    model_config = example(
        {
            "plan": PLAN_EXAMPLE,
            "life_test": LIFE_TEST_EXAMPLE,
            **RISKS_EXAMPLE,
            "results": [{"failure_times": [212, 431]}],
            "product": "Coolant pump P-40",
            "lot": "2291",
            "unit": "h",
        }
    )

    risk_ranges: RiskRanges | None = None
    """Their upper ends are quoted as the worst case, beside the risks at the life test's own shape."""
    model_basis: _Prose | None = None
    """Where the model came from, in your own words."""
    notes: _Prose | None = None
    data_warnings: list[Annotated[str, Field(max_length=1000)]] = Field(default_factory=list, max_length=20)
    """Warnings about the data behind the plan, such as the messages of /v1/data. Each is printed as plain text."""
    results: list[Result] = Field(default_factory=list, fail_fast=True)
    """As for a decision. With them the sheet has the verdict; without, it is a blank form."""
    elapsed_time: NonNegative | None = None
    """As for a decision."""
    confidence: OpenProbability = 0.9
    """The level of the confidence bound beside the verdict."""
    previous_failures: list[Count] = Field(default_factory=list, fail_fast=True)
    """As for a decision."""
    subject: Subject | None = None
    """For the supplier, inspector, date and reference. Its `product` and `lot` serve where those above are left out."""

    def content(self, budget: Callable[[int], None]) -> SheetContent:
        self._refuse_contradictions()
        asked = DecisionRequest.model_construct(
            **{name: value for name, value in self if name in DecisionRequest.model_fields}
        )
        content = content_of(asked, asked.decide(budget), self.model_dump(exclude_defaults=True))
        named = content.heading
        return replace(
            content,
            heading=replace(named, product=plain(self.product) or named.product, lot=plain(self.lot) or named.lot),
            ranges=self.risk_ranges.to_core() if self.risk_ranges else None,
            model_basis=paragraphs(self.model_basis),
            notes=paragraphs(self.notes),
            data_warnings=list(filter(None, map(plain, self.data_warnings))),
        )

    def _refuse_contradictions(self) -> None:
        if self.elapsed_time is not None and not self.results:
            raise InvalidRequest('Add results, such as [{"failures": 0}], or remove elapsed_time.', "/results")
        if self.risk_ranges and not self.life_test:
            raise InvalidRequest("Only a life_test has a shape to be uncertain of. Remove risk_ranges.", "/risk_ranges")
        if self.risk_ranges and self.risk_ranges.producer and not (self.producer and self.producer.life_ratio):
            raise InvalidRequest("Add the life_ratio that the producer's range is for.", "/producer/life_ratio")


def plan_and_requirement(asked: DecisionRequest) -> tuple[Plan, LifeTest | None, CorePoint | None, CorePoint | None]:
    consumer, producer = (point.to_core() if point else None for point in (asked.consumer, asked.producer))
    return *asked.to_core(asked.time_unit), consumer, producer


def content_of(
    asked: DecisionRequest, decision: Decision, request: dict[str, Any], record: Provenance | None = None
) -> SheetContent:
    """The sheet of a decision. `request` is the one to print."""
    heading = (asked.subject or Subject()).heading(record)
    return SheetContent(*plan_and_requirement(asked), decision, heading, asked.time_unit, request)
