"""The request for a test sheet."""

from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Count, NonNegative, OpenProbability, Schema, example
from lotproof.api.schemas.decision import Result
from lotproof.api.schemas.design import LIFE_TEST_EXAMPLE, RISKS_EXAMPLE
from lotproof.api.schemas.from_data import RiskRange
from lotproof.api.schemas.life_test import Risks
from lotproof.api.schemas.oc import PLAN_EXAMPLE, PlanInUse
from lotproof.api.schemas.plots import Labels
from lotproof.errors import InvalidRequest
from lotproof.plans.risks import Range
from lotproof.reports.sheet import risk_table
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


class SheetRequest(Labels, Risks, PlanInUse):
    """`consumer` and `producer` are the requirement, as in the design request. The sheet computes what is achieved."""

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

    def content(self) -> SheetContent:
        self._refuse_contradictions()
        return SheetContent(
            *self.to_core(self.time_unit),
            *self.points(),
            producer_is_stated=self.producer is not None,
            ranges=self.risk_ranges.to_core() if self.risk_ranges else None,
            results=[result.to_core() for result in self.results],
            elapsed_time=self.elapsed_time,
            confidence=self.confidence,
            previous_failures=self.previous_failures,
            product=plain(self.product),
            lot=plain(self.lot),
            unit=self.time_unit,
            model_basis=paragraphs(self.model_basis),
            notes=paragraphs(self.notes),
            data_warnings=list(filter(None, map(plain, self.data_warnings))),
            request=self.model_dump(exclude_defaults=True),
        )

    def _refuse_contradictions(self) -> None:
        if self.elapsed_time is not None and not self.results:
            raise InvalidRequest('Add results, such as [{"failures": 0}], or remove elapsed_time.', "/results")
        if self.risk_ranges and not self.life_test:
            raise InvalidRequest("Only a life_test has a shape to be uncertain of. Remove risk_ranges.", "/risk_ranges")
        if self.risk_ranges and self.risk_ranges.producer and not (self.producer and self.producer.life_ratio):
            raise InvalidRequest("Add the life_ratio that the producer's range is for.", "/producer/life_ratio")
