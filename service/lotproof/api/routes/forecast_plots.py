"""Plots of returns, repairs and two populations."""

from fastapi import Response

from lotproof.api.schemas.forecast_plots import MixturePlotRequest, RepairsPlotRequest, ReturnsPlotRequest
from lotproof.api.transport.images import image_response, plot_route
from lotproof.api.transport.routing import heavy_router
from lotproof.fitting.mixture.fit import fit_mixture
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.reports.charts.fitted import plottable
from lotproof.reports.charts.forecasts import repairs_chart, returns_chart
from lotproof.reports.charts.mixture import mixture_chart

router = heavy_router("Reports")


@plot_route(router, "returns")
def plot_returns(body: ReturnsPlotRequest) -> Response:
    """The returns in each period so far, and those ahead with their prediction bounds."""
    record = body.record()
    cohorts = record if isinstance(record, Cohorts) else None
    return image_response(returns_chart(body.forecast_of(record), cohorts, body.confidence, body.period_name), body)


@plot_route(router, "repairs")
def plot_repairs(body: RepairsPlotRequest) -> Response:
    """The mean cumulative function of repairs, with its confidence bounds and the power law."""
    return image_response(repairs_chart(body.to_core(), body.time_unit), body)


@plot_route(router, "mixture")
def plot_two_populations(body: MixturePlotRequest) -> Response:
    """The failures on probability paper, with the mixture of two populations and the line of one."""
    fit = fit_mixture(plottable(body.data.to_core()), body.model.to_core())
    return image_response(mixture_chart(fit, body.time_unit), body)
