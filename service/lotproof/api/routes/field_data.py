"""Analyses of field data: failure modes, and what running hours demonstrate."""

from lotproof.api.schemas.base import finite
from lotproof.api.schemas.modes import Modes, ModesRequest
from lotproof.api.schemas.uncertainty import UncertaintyOptions
from lotproof.api.schemas.weibayes import MtbfBounds, MtbfBoundsRequest, Weibayes, WeibayesRequest
from lotproof.api.settings import enforce_limit
from lotproof.api.transport.routing import heavy_router, quick_router
from lotproof.fitting.estimators.weibayes import mtbf_bounds, weibayes
from lotproof.fitting.modes import analyse_modes, fit_modes

router, quick = heavy_router("Fits"), quick_router("Fits")


@router.post("/v1/fits/modes")
def fit_failure_modes(body: ModesRequest) -> Modes:
    """Fit each failure mode, and give the life of the system, and its life with each mode removed."""
    asked = body.uncertainty or UncertaintyOptions()
    fits = fit_modes(body.data.to_rows(), body.model.to_core(), body.own_models())
    count = (len(fits.modes) + 1) * len(asked.percents) + len(asked.times)
    enforce_limit("max_confidence_intervals", count, "times, and percents of every system,", "/uncertainty")
    return Modes.from_core(analyse_modes(fits, asked.to_core(), body.uncertainty is not None), asked)


@router.post("/v1/fits/weibayes")
def fit_weibayes(body: WeibayesRequest) -> Weibayes:
    """The lives that the data demonstrate if the Weibull shape is known, or lies in a known range. It works with few
    failures, or none."""
    enforce_limit("max_list_length", len(body.percents), "percents", "/percents")
    enforce_limit("max_list_length", len(body.times), "times", "/times")
    data, fractions = body.data.to_core(), [percent / 100 for percent in body.percents]
    found = weibayes(data, body.needed_shapes(), body.count_of(data.failed_units), fractions, body.times)
    return Weibayes.from_core(found, body)


@quick.post("/v1/fits/mtbf")
def bound_mtbf(body: MtbfBoundsRequest) -> MtbfBounds:
    """The mean time between failures that a total running time and a number of failures demonstrate."""
    estimate, lower, upper = mtbf_bounds(body.total_time, body.count_of(body.failures))
    return MtbfBounds(confidence=body.confidence, estimate=finite(estimate), lower=lower, upper=finite(upper))
