"""The analysis of repairable systems, and the request for it."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field
from pydantic.dataclasses import dataclass

from lotproof.api.schemas.base import ROW_CONFIG, Caution, Count, Number, Schema, cautions, example, finite
from lotproof.api.schemas.histories import RepairHistory, histories_to_core
from lotproof.api.schemas.prediction import Prediction
from lotproof.api.schemas.uncertainty import Confidence, ConfidenceInterval
from lotproof.forecasts.repairs import power_law, trend
from lotproof.forecasts.repairs.analysis import RepairAnalysis

EXAMPLE = {
    "histories": [
        {"name": "Press A", "events": [410, 690, 820, 930, 985], "end": 1000},
        {"name": "Press B", "events": [260, 610, 745, 880, 1040, 1115, 1170], "end": 1200},
        {"name": "Press C", "events": [530, 780], "end": 850},
    ]
}
_Trend = Annotated[str, Field(json_schema_extra={"x-extensible-enum": ["worsening", "improving", "not_shown"]})]


class RepairsQuestion(Schema):
    histories: list[RepairHistory] = Field(min_length=1, fail_fast=True)
    """Every system, those with no repair too. /v1/data gives them for a file with `asset_column`."""
    confidence: Confidence = 0.9
    """Of the two-sided bounds, each on its own."""

    def to_core(self, horizon: float | None = None) -> RepairAnalysis:
        return RepairAnalysis(histories_to_core(self.histories), self.confidence, horizon)


class RepairsRequest(RepairsQuestion):
    model_config = example({**EXAMPLE, "horizon": 200})

    horizon: Annotated[Number, Field(ge=1e-100)] | None = None
    """Ask for the repairs ahead, while every system ages by this much more."""


# There is one for each repair, and these take a third of the memory that as many models would.
@dataclass(slots=True, config=ROW_CONFIG)
class MeanCumulativePoint:
    """The mean number of repairs that a system has had by an age, without a model. The bounds are pointwise."""

    time: Number
    at_risk: Count
    """The systems watched at this age."""
    estimate: Number
    standard_error: Number | None
    """Lawless and Nadeau's, which allows systems to differ. null while only one system has been watched at a time."""
    lower: Number | None
    """null then too, or if the systems have not yet differed at all, or are too few to bound the mean."""
    upper: Number | None


class TrendTest(Schema):
    """A small p-value is evidence of a trend."""

    statistic: Number
    """Standard normal without a trend, and positive where repairs come ever faster."""
    degrees_of_freedom: Count | None
    """Always null."""
    p_value: Number
    """Two-sided."""

    @classmethod
    def from_core(cls, test: trend.TrendTest | None) -> Self | None:
        return cls(statistic=test.statistic, degrees_of_freedom=None, p_value=test.p_value) if test else None


class PowerLaw(Schema):
    """Crow-AMSAA: a system expects (age / scale)^shape repairs by an age. Its bias is not corrected."""

    shape: ConfidenceInterval
    """Above 1 for wear, and below 1 for reliability growth, whose rate is 1 − shape."""
    scale: Number
    current_mtbf: ConfidenceInterval
    """One system's mean time between failures at the latest age watched, were its rate to stay as it is then."""

    @classmethod
    def from_core(cls, law: power_law.PowerLaw, confidence: float) -> Self:
        return cls(
            shape=ConfidenceInterval.from_core(law.shape_interval(confidence)),
            scale=law.scale,
            current_mtbf=ConfidenceInterval.from_core(law.current_mtbf(confidence)),
        )


class Repairs(Schema):
    mean_cumulative: list[MeanCumulativePoint]
    """At each distinct age of a repair."""
    laplace_test: TrendTest | None
    """Against a constant Poisson rate. null if every repair ended its system's watch."""
    lewis_robinson_test: TrendTest | None
    """Against independent gaps of any distribution. null unless some system has two unequal gaps."""
    trend: _Trend
    """`not_shown` unless Lewis and Robinson's test has p < 0.05."""
    power_law: PowerLaw | None
    """null, with a warning, if the data determine none."""
    repairs_ahead: Prediction | None
    """Of all systems together, over the `horizon`; null without one."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, found: RepairAnalysis) -> Self:
        return cls(
            mean_cumulative=[
                MeanCumulativePoint(time, int(at_risk), estimate, finite(error), finite(lower), finite(upper))
                for time, at_risk, estimate, error, lower, upper in np.column_stack(found.mean_cumulative).tolist()
            ],
            laplace_test=TrendTest.from_core(found.laplace_test),
            lewis_robinson_test=TrendTest.from_core(found.lewis_robinson_test),
            trend=found.trend,
            power_law=found.power_law and PowerLaw.from_core(found.power_law, found.confidence),
            repairs_ahead=(ahead := found.repairs_ahead) and Prediction.from_core(ahead),
            warnings=cautions(found.warnings),
        )
