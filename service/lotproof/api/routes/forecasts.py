"""Forecasts from field data: warranty returns, and the repairs of repairable systems."""

from lotproof.api.schemas.repairs import Repairs, RepairsRequest
from lotproof.api.schemas.returns import ReturnsForecast, ReturnsRequest
from lotproof.api.transport.routing import heavy_router

router = heavy_router("Fits")


@router.post("/v1/forecasts/returns")
def forecast_returns(body: ReturnsRequest) -> ReturnsForecast:
    """Forecast warranty returns and their cost, period by period, with prediction bounds and a back-test."""
    return ReturnsForecast.from_core(body.forecast_of(body.record()), body.cost_per_return)


@router.post("/v1/fits/repairs")
def fit_repairs(body: RepairsRequest) -> Repairs:
    """Repairable systems and reliability growth: the mean cumulative function, trend tests, the power law (Crow-AMSAA),
    the current MTBF and the repairs ahead."""
    return Repairs.from_core(body.to_core(body.horizon))
