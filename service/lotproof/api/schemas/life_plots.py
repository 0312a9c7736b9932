"""Requests for plots of life data."""

from typing import Literal

from pydantic import Field

from lotproof.api.schemas.base import OpenProbability, example
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.fits import EXAMPLE_DATA
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.plots import MOST_SERIES, PlotRequest
from lotproof.api.schemas.rank_regression import RankRegressionOptions, conventions_for
from lotproof.errors import InvalidRequest
from lotproof.fitting.intervals.confidence import IntervalMethod
from lotproof.reports.charts.fitted import CurveRequest

_EXAMPLE = {"data": EXAMPLE_DATA, "models": [{"family": "weibull"}, {"family": "lognormal"}], "unit": "h"}


class _Curves(PlotRequest):
    models: list[Model] = Field(default_factory=list, max_length=MOST_SERIES, fail_fast=True)
    """Fitted to the data by maximum likelihood. With no `distributions` either, a Weibull is."""
    distributions: list[Distribution] = Field(default_factory=list, max_length=MOST_SERIES, fail_fast=True)
    """Drawn as they stand, such as those of earlier fits. At most six, together with `models`."""

    def to_curves(self) -> CurveRequest:
        if len(self.models) + len(self.distributions) > MOST_SERIES:
            raise InvalidRequest(f"Give at most {MOST_SERIES} models and distributions in all.", "/distributions")
        given = [each.to_core(f"/distributions/{index}") for index, each in enumerate(self.distributions)]
        return CurveRequest([each.to_core(f"/models/{index}") for index, each in enumerate(self.models)], given)


class _Banded(_Curves):
    confidence: OpenProbability = 0.9
    """Of the two-sided band around the first of `models`. A distribution that is given has no band."""
    interval_method: IntervalMethod = "profile"
    """How the band is found, as in a fit's `uncertainty`. `wald` is quicker, and too narrow for small samples."""

    @property
    def sets_band(self) -> bool:
        return (self.confidence, self.interval_method) != (0.9, "profile")

    def to_curves(self) -> CurveRequest:
        if self.distributions and not self.models and self.sets_band:
            raise InvalidRequest("A band needs a model to fit. Add one, or leave the band's options out.", "/models")
        return super().to_curves()._replace(confidence=self.confidence, interval_method=self.interval_method)


class DataPlotRequest(PlotRequest):
    model_config = example({"data": EXAMPLE_DATA})

    data: LifeData


class FitPlotRequest(_Curves):
    model_config = example(_EXAMPLE)

    data: LifeData


class ProbabilityPlotRequest(_Banded):
    model_config = example(_EXAMPLE)

    data: LifeData
    method: Literal["maximum_likelihood", "rank_regression"] = "maximum_likelihood"
    """How `models` are fitted. Rank regression plots the failures at its own positions, and has no band."""
    rank_regression: RankRegressionOptions | None = None

    def to_curves(self) -> CurveRequest:
        conventions = conventions_for(self.method, self.rank_regression)
        if conventions and self.distributions and not self.models:
            raise InvalidRequest("Rank regression needs a model to fit. Add one, or leave method out.", "/models")
        if conventions and self.sets_band:
            raise InvalidRequest("Rank regression has no band. Leave the band's options out.", "/method")
        return super().to_curves()._replace(conventions=conventions)


class HazardPlotRequest(_Curves):
    model_config = example(_EXAMPLE)

    data: LifeData | None = None
    """May be left out when only `distributions` are given."""


class SurvivalPlotRequest(_Banded):
    model_config = example(_EXAMPLE)

    data: LifeData | None = None
    """May be left out when only `distributions` are given."""
