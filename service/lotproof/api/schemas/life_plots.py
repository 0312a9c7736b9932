"""Requests for plots of life data."""

from pydantic import Field

from lotproof.api.schemas.base import OpenProbability, example
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.fits import EXAMPLE_DATA
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.plots import MOST_SERIES, PlotRequest
from lotproof.errors import InvalidRequest, NoEstimate
from lotproof.fitting.data import life_data as core
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import IntervalMethod
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.reports.charts.fitted import BandWanted, Series, all_series

# Beyond this, one unit's share is lost in rounding.
_MOST_UNITS = 10**12
_EXAMPLE = {"data": EXAMPLE_DATA, "models": [{"family": "weibull"}, {"family": "lognormal"}], "unit": "h"}


def with_failures(data: LifeData) -> core.LifeData:
    observed = data.to_core()
    if not observed.failed_units:
        raise NoEstimate("No unit failed, so there is nothing to plot. Give data with a failure.", "/data")
    if observed.units > _MOST_UNITS:
        raise InvalidRequest(f"A plot takes at most {_MOST_UNITS:,} units. Check the counts.", "/data/intervals")
    return observed


class _Curves(PlotRequest):
    models: list[Model] = Field(default_factory=list, max_length=MOST_SERIES, fail_fast=True)
    """Fitted to the data by maximum likelihood. With no `distributions` either, a Weibull is."""
    distributions: list[Distribution] = Field(default_factory=list, max_length=MOST_SERIES, fail_fast=True)
    """Drawn as they stand, such as those of earlier fits. At most six, together with `models`."""

    def curves(self, data: core.LifeData | None) -> tuple[list[Series], list[Fit]]:
        if len(self.models) + len(self.distributions) > MOST_SERIES:
            raise InvalidRequest(f"Give at most {MOST_SERIES} models and distributions in all.", "/distributions")
        given = [each.to_core(f"/distributions/{index}") for index, each in enumerate(self.distributions)]
        models = [each.to_core(f"/models/{index}") for index, each in enumerate(self.models)]
        if given and not models:
            return all_series([], given), []
        if data is None:
            raise InvalidRequest("Add data to fit, or give only distributions.", "/data")
        fitter, fits = Fitter(data), []
        for index, model in enumerate(models or [WEIBULL]):
            try:
                fits.append(fitter.fit(model))
            except NoEstimate as error:
                error.pointer = f"/models/{index}" if models and error.pointer == "/model" else "/data"
                raise
        return all_series(fits, given), fits


class _Banded(_Curves):
    confidence: OpenProbability = 0.9
    """Of the two-sided band around the first of `models`. A distribution that is given has no band."""
    interval_method: IntervalMethod = "profile"
    """How the band is found, as in a fit's `uncertainty`. `wald` is quicker, and too narrow for small samples."""

    def banded_curves(self, data: core.LifeData | None) -> tuple[list[Series], BandWanted | None]:
        series, fits = self.curves(data)
        if not fits and (self.confidence, self.interval_method) != (0.9, "profile"):
            raise InvalidRequest("A band needs a model to fit. Add one, or leave the band's options out.", "/models")
        return series, BandWanted(fits[0], self.confidence, self.interval_method) if fits else None


class DataPlotRequest(PlotRequest):
    model_config = example({"data": EXAMPLE_DATA})

    data: LifeData


class FitPlotRequest(_Curves):
    model_config = example(_EXAMPLE)

    data: LifeData


class ProbabilityPlotRequest(_Banded):
    model_config = example(_EXAMPLE)

    data: LifeData


class HazardPlotRequest(_Curves):
    model_config = example(_EXAMPLE)

    data: LifeData | None = None
    """May be left out when only `distributions` are given."""


class SurvivalPlotRequest(_Banded):
    model_config = example(_EXAMPLE)

    data: LifeData | None = None
    """May be left out when only `distributions` are given."""
