"""A forecast of returns, and the request for one."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, PositiveCount, Schema, cautions, example, finite
from lotproof.api.schemas.cohorts import Cohort, cohorts_to_core
from lotproof.api.schemas.distribution import Model
from lotproof.api.schemas.fits import Fit
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.prediction import Prediction
from lotproof.api.schemas.uncertainty import Confidence
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.fitting.data.rows import Rows
from lotproof.forecasts.returns import forecast as core
from lotproof.forecasts.returns.cohorts import Cohorts

MOST_PERIODS = 240
Age = Annotated[Number, Field(ge=1e-100)]
EXAMPLE = {
    "cohorts": [
        {"name": "2023-09", "shipped": 1200, "returns": [3, 8, 2, 9, 4, 5]},
        {"name": "2023-10", "shipped": 1350, "returns": [5, 4, 5, 2, 7]},
        {"name": "2023-11", "shipped": 980, "returns": [3, 2, 5, 3]},
        {"name": "2023-12", "shipped": 1500, "returns": [4, 3, 5]},
        {"name": "2024-01", "shipped": 1420, "returns": [2, 3]},
        {"name": "2024-02", "shipped": 1610, "returns": [6]},
    ],
    "model": {"family": "weibull"},
    "periods": 6,
    "future_shipments": [1500, 1500, 1500],
    "warranty_length": 12,
}


class ReturnsQuestion(Schema):
    cohorts: list[Cohort] | None = Field(default=None, fail_fast=True)
    """Oldest first, as /v1/data/cohorts gives them. Give these or `data`."""
    ages: Literal["interval", "period_end"] = "interval"
    """When a cohort's return failed: at some time in its period, as in Minitab, or at its very end, as in Weibull++.
    The latter biases the forecast upward."""
    back_test_periods: Annotated[Count, Field(le=MOST_PERIODS)] | None = None
    """For cohorts: the latest periods to hold back and predict. By default a third of the oldest age, at most 3; 0 for
    no back-test."""
    data: LifeData | None = None
    """A fleet's lives, with any kind of censoring or late entry. Its survivors are all taken to be in service now."""
    period_length: Age = 1.0
    """For `data`: the age that every unit gains in a period."""
    model: Model | None = None
    """If left out, the one that /v1/fits/compare recommends, with bounds that also cover the Weibull and the lognormal
    unless the data reject them."""
    periods: Annotated[PositiveCount, Field(le=MOST_PERIODS)] = 12
    """How many to forecast."""
    future_shipments: list[Count] = Field(default_factory=list, max_length=MOST_PERIODS, fail_fast=True)
    """The units that begin their service in each period to come, from the first. Those past `periods` play no part."""
    warranty_length: Age | None = None
    """The age past which returns do not count: in periods for cohorts, and otherwise in the unit of `data`."""
    confidence: Confidence = 0.9
    """Of the two-sided bounds, each on its own."""

    def to_core(self) -> core.ForecastRequest:
        model, warranty = self.model.to_core() if self.model else None, self.warranty_length or math.inf
        return core.ForecastRequest(
            model, self.periods, self.period_length, self.future_shipments, warranty, self.confidence
        )

    def record(self) -> Cohorts | Rows:
        if bool(self.cohorts) == (self.data is not None):
            message = "Give either the shipments with their returns, or a fleet's life data: one, and not both."
            raise InvalidRequest(message, "/cohorts")
        if self.data is None:
            if self.period_length != 1:
                message = "The ages of shipments are counted in periods, so a period's length is only for life data."
                raise InvalidRequest(message, "/period_length")
            return cohorts_to_core(self.cohorts or [])
        if self.back_test_periods:
            message = "Life data have no calendar, so a back-test needs shipments with their returns."
            raise InvalidRequest(message, "/back_test_periods")
        if self.ages != "interval":
            raise InvalidRequest("Life data are fitted as given. Only shipments' returns can be moved.", "/ages")
        work = self.data.row_count * self.periods
        enforce_limit("max_simulation_work", work, "rows times periods", "/periods")
        return self.data.to_rows()

    def forecast_of(self, record: Cohorts | Rows) -> core.Forecast:
        if isinstance(record, Rows):
            return core.forecast_fleet(record, self.to_core())
        return core.forecast_cohorts(record, self.to_core(), self.ages == "period_end", self.back_test_periods)


class ReturnsRequest(ReturnsQuestion):
    model_config = example({**EXAMPLE, "cost_per_return": 85})

    cost_per_return: Annotated[Number, Field(ge=0)] | None = None


class ForecastPeriod(Schema):
    period: PositiveCount
    """1 is the next."""
    returns: Prediction
    cumulative: Prediction
    """From now to the end of this period. Its bounds are its own, and not sums of the periods'."""


class BackTest(Schema):
    """The same models, fitted without the latest periods, predict those periods' returns."""

    periods: PositiveCount
    observed: Number
    returns: Prediction


class ReturnsForecast(Schema):
    fit: Fit
    rivals: list[str]
    """The other models whose bounds the forecast's include. None if a model was named."""
    units_at_risk: Number
    """Survivors that are now watched and under warranty, without future shipments."""
    periods: list[ForecastPeriod]
    total: Prediction
    cost: Prediction | None
    """Of the total, at a fixed `cost_per_return`; null without one."""
    extrapolated_share: Number | None
    """The share of the total that is expected at ages that no unit has yet reached, where only the model's form
    speaks. null if the total is 0."""
    back_test: BackTest | None
    """null for life data, or when none was asked for or could be made."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, found: core.Forecast, cost_per_return: float | None) -> Self:
        pairs, total, tested = zip(found.returns, found.cumulative, strict=True), found.cumulative[-1], found.back_test
        return cls(
            fit=Fit.from_core(found.fit),
            rivals=[fit.model.name for fit in found.rivals],
            units_at_risk=found.units_at_risk,
            periods=[
                ForecastPeriod(
                    period=period, returns=Prediction.from_core(own), cumulative=Prediction.from_core(so_far)
                )
                for period, (own, so_far) in enumerate(pairs, start=1)
            ],
            total=Prediction.from_core(total),
            cost=None if cost_per_return is None else Prediction.from_core(total.times(cost_per_return)),
            extrapolated_share=finite(found.extrapolated_share),
            back_test=tested
            and BackTest(
                periods=tested.periods, observed=tested.observed, returns=Prediction.from_core(tested.returns)
            ),
            warnings=cautions(found.warnings),
        )
