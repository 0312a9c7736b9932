"""What every plot request has, and the requests for plots of plans."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Count, PositiveCount, Schema, example
from lotproof.api.schemas.decision import Result
from lotproof.api.schemas.design import LIFE_TEST_EXAMPLE, RISKS_EXAMPLE
from lotproof.api.schemas.life_test import LifeTest, RiskPoint, Risks
from lotproof.api.schemas.oc import PLAN_EXAMPLE, PlanInUse
from lotproof.api.schemas.unit import WithUnit
from lotproof.errors import InvalidRequest, within
from lotproof.plans import risks
from lotproof.reports.chart import SERIES_PENS, Chart, ImageFormat
from lotproof.reports.charts.oc import ShownPlan
from lotproof.reports.text import plain

MOST_SERIES = len(SERIES_PENS)
Name = Annotated[str, Field(max_length=200)]


class _Names(Schema):
    product: Name | None = None
    lot: Name | None = None


# The order of the fields is part of the request that a sheet prints, and so of the sheet's number.
class Labels(WithUnit, _Names):
    """Names to show. They are always plain text."""


class PlotRequest(Labels):
    format: ImageFormat = "svg"
    width: Annotated[PositiveCount, Field(ge=240, le=3600)] | None = None
    """In pixels: by default 720 for SVG and 1440 for PNG. The whole drawing scales, and is two thirds as high."""
    title: Name | None = None
    """In place of the plot's own. An empty one leaves it out."""

    def headed(self, chart: Chart) -> Chart:
        product, lot = plain(self.product), plain(self.lot)
        names = [name for name in (product, lot and f"Lot {lot}") if name]
        return replace(chart, title=chart.title if self.title is None else plain(self.title), names=names)


class PlottedPlan(PlanInUse):
    label: Name | None = None
    """For the legend. By default, the plan in a few words."""


class OcPlotRequest(PlotRequest):
    model_config = example(
        {"plans": [{"plan": PLAN_EXAMPLE, "life_test": LIFE_TEST_EXAMPLE}], **RISKS_EXAMPLE, "unit": "h"}
    )

    plans: list[PlottedPlan] = Field(min_length=1, max_length=MOST_SERIES, fail_fast=True)
    """All judged by one measure of life, or all by the fraction nonconforming."""
    consumer: RiskPoint | None = None
    """As in a design request; life ratios are of the first plan's specified life. Without it, no point is marked."""
    producer: RiskPoint | None = None
    """Defaults to a risk of 0.05. Without a quality, it is marked where the first plan just holds the risk."""

    def shown_plans(self) -> list[ShownPlan]:
        shown = []
        for index, entry in enumerate(self.plans):
            with within(f"/plans/{index}"):
                shown.append(ShownPlan(*entry.to_core(), plain(entry.label)))
        return shown

    def risk_points(self) -> tuple[risks.RiskPoint, risks.RiskPoint] | None:
        if self.consumer is None and self.producer is not None:
            raise InvalidRequest("The risk points are marked together. Add consumer.", "/consumer")
        return Risks(consumer=self.consumer, producer=self.producer).points() if self.consumer else None


class SequentialPlotRequest(PlotRequest, PlanInUse):
    model_config = example(
        {
            "plan": {
                "kind": "sequential",
                "steps": [
                    {"last_unit": 16, "acceptance_number": 0, "rejection_number": 2},
                    {"last_unit": 28, "acceptance_number": 1, "rejection_number": 3},
                    {"last_unit": 40, "acceptance_number": 3, "rejection_number": 4},
                ],
            },
            "results": [{"failures": 0, "units": 8}, {"failures": 1}, {"failures": 0, "units": 19}],
        }
    )

    results: list[Result] = Field(default_factory=list, fail_fast=True)
    """The finished entries so far, as for a decision. They are drawn as a path."""


class TradeOffPlotRequest(PlotRequest, Risks):
    model_config = example({"life_test": LIFE_TEST_EXAMPLE, **RISKS_EXAMPLE, "unit": "h"})

    life_test: LifeTest
    """Its `test_time` is marked, and may be left out."""
    acceptance_numbers: list[Count] = Field(default_factory=list, max_length=MOST_SERIES, fail_fast=True)
    """A curve for each. By default 0, 1, 2 and 5."""
