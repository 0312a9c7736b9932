"""Fitting distributions to life data."""

from typing import cast

from lotproof.api.execution.offload import expect_work, report_progress
from lotproof.api.schemas.comparison import Comparison, ComparisonRequest
from lotproof.api.schemas.fits import DetailedFit, FitRequest
from lotproof.api.schemas.rank_regression import conventions_for
from lotproof.api.transport.routing import heavy_router, mixed_router
from lotproof.fitting.analysis import analyse, analysis_work
from lotproof.fitting.checks.pooled_modes import pooled_modes_warnings
from lotproof.fitting.comparison import compare, support_warnings
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.estimators.methods import Method, fit_by
from lotproof.fitting.estimators.rank_regression import regress_ranks

router, mixed = heavy_router("Fits"), mixed_router("Fits")


@mixed.post("/v1/fits")
def fit_model(body: FitRequest) -> DetailedFit:
    """Fit a model to complete or censored life data. It needs no starting values. Read `status` first."""
    model, request = body.model.to_core(), body.to_core()
    rows, conventions = body.data.to_rows(), conventions_for(body.method, body.rank_regression)
    data = rows.life_data()
    expect_work(analysis_work(body.method, model, data, request))
    fit = regress_ranks(model, data, conventions) if conventions else fit_by(cast(Method, body.method), model, data)
    for options in (body.bootstrap, body.uncertainty):
        if options:
            options.check_limit(fit)
    return DetailedFit.from_analysis(analyse(fit, request, report_progress), body, pooled_modes_warnings(rows))


@router.post("/v1/fits/compare")
def compare_models(body: ComparisonRequest) -> Comparison:
    """Fit several models by maximum likelihood, rank them, and recommend one: a standard model, unless another is
    decisively better."""
    slate, rows = body.slate(), body.data.to_rows()
    fitter = Fitter(rows.life_data())
    comparison = compare(fitter, slate, body.criterion, report_progress)
    return Comparison.from_core(comparison, pooled_modes_warnings(rows) + support_warnings(fitter, comparison))
