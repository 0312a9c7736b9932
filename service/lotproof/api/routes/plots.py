"""Plots of plans and of life data."""

from fastapi import Response

from lotproof.api.execution.plan_work import budget
from lotproof.api.schemas.decision import results_to_core
from lotproof.api.schemas.level_plots import LevelsPlotRequest, LifeStressPlotRequest
from lotproof.api.schemas.life_plots import (
    DataPlotRequest,
    FitPlotRequest,
    HazardPlotRequest,
    ProbabilityPlotRequest,
    SurvivalPlotRequest,
)
from lotproof.api.schemas.modes import ModesPlotRequest
from lotproof.api.schemas.plots import OcPlotRequest, SequentialPlotRequest, TradeOffPlotRequest
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.images import image_response, plot_route
from lotproof.api.transport.routing import heavy_router
from lotproof.errors import within
from lotproof.fitting.levels.accelerated import fit_accelerated
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.modes import fit_modes
from lotproof.plans.plan import PASSES_PER_ROOT
from lotproof.reports.charts.boundary import boundary_chart
from lotproof.reports.charts.fit import pp_chart, probability_chart, qq_chart, total_time_chart
from lotproof.reports.charts.fitted import plottable
from lotproof.reports.charts.levels import levels_chart, life_stress_chart
from lotproof.reports.charts.modes import modes_chart
from lotproof.reports.charts.oc import CURVE_POINTS, oc_chart
from lotproof.reports.charts.over_time import hazard_chart, histogram_chart, survival_chart
from lotproof.reports.charts.trade_off import trade_off_chart

router = heavy_router("Reports")


@plot_route(router, "oc")
def plot_operating_characteristic(body: OcPlotRequest) -> Response:
    """The chance of accepting a lot against its quality, for up to six plans, with both risk points marked."""
    plans = body.shown_plans()
    for index, shown in enumerate(plans):
        with within(f"/plans/{index}"):
            budget(shown.plan.work(4 * PASSES_PER_ROOT, 4 * PASSES_PER_ROOT + 3 * CURVE_POINTS))
    return image_response(oc_chart(plans, body.risk_points(), body.time_unit), body)


@plot_route(router, "sequential")
def plot_boundaries(body: SequentialPlotRequest) -> Response:
    """The acceptance and rejection boundaries of a sequential or multiple plan, and the path of any results."""
    plan, life_test = body.to_core()
    budget(plan.work(PASSES_PER_ROOT, PASSES_PER_ROOT))
    return image_response(boundary_chart(plan, life_test, results_to_core(body.results, plan), body.time_unit), body)


@plot_route(router, "trade-off")
def plot_trade_off(body: TradeOffPlotRequest) -> Response:
    """The units that a single plan needs against the test time, for each number of failures allowed."""
    allowed, max_units = body.acceptance_numbers or [0, 1, 2, 5], current_settings().max_sample_size
    enforce_limit("max_sample_size", max(allowed), "failures", "/acceptance_numbers")
    return image_response(
        trade_off_chart(body.life_test.to_core(), *body.points(), allowed, max_units, body.time_unit), body
    )


@plot_route(router, "probability")
def plot_probability(body: ProbabilityPlotRequest) -> Response:
    """The failures on the probability paper of the first curve, with the fitted curves and a confidence band."""
    data = plottable(body.data.to_core())
    return image_response(probability_chart(data, *body.to_curves().fitted_to(data), body.time_unit), body)


@plot_route(router, "modes")
def plot_failure_modes(body: ModesPlotRequest) -> Response:
    """Each failure mode's points and fit, and the system that they make up, on one probability paper."""
    fits = fit_modes(body.data.to_rows(), body.model.to_core(), body.own_models())
    plottable(fits.data)
    return image_response(modes_chart(fits, body.time_unit), body)


@plot_route(router, "levels")
def plot_levels(body: LevelsPlotRequest) -> Response:
    """Lots or stress levels on one probability paper, under one shape. With relations, also the line in use."""
    levels, model, extrapolation = body.to_levels(), body.model.to_core(), body.to_extrapolation()
    fit = fit_accelerated(levels, model, extrapolation) if extrapolation else fit_common_shape(levels, model)
    return image_response(levels_chart(fit, levels, body.confidence, body.interval_method, body.time_unit), body)


@plot_route(router, "life-stress")
def plot_life_against_stress(body: LifeStressPlotRequest) -> Response:
    """Life against a stress, on the axes that make its relation straight, with a confidence band out to use."""
    fit = fit_accelerated(body.to_levels(), body.model.to_core(), body.to_extrapolation())
    chart = life_stress_chart(
        fit, body.stress, body.percent / 100, body.confidence, body.interval_method, body.time_unit
    )
    return image_response(chart, body)


@plot_route(router, "histogram")
def plot_histogram(body: FitPlotRequest) -> Response:
    """A histogram and a box plot that allow for censoring, with the fitted densities."""
    data = plottable(body.data.to_core())
    return image_response(histogram_chart(data, body.to_curves().fitted_to(data)[0], body.time_unit), body)


@plot_route(router, "survival")
def plot_survival(body: SurvivalPlotRequest) -> Response:
    """The fitted survival with its confidence band, against the Kaplan-Meier estimate, or Turnbull's for intervals."""
    data = plottable(body.data.to_core()) if body.data else None
    return image_response(survival_chart(data, *body.to_curves().fitted_to(data), body.time_unit), body)


@plot_route(router, "hazard")
def plot_hazard(body: HazardPlotRequest) -> Response:
    """The fitted hazards, against the data's failures per time at risk."""
    data = plottable(body.data.to_core()) if body.data else None
    return image_response(hazard_chart(data, body.to_curves().fitted_to(data)[0], body.time_unit), body)


@plot_route(router, "pp")
def plot_probabilities_against_model(body: FitPlotRequest) -> Response:
    """The P-P plot: the fraction failed by each failure time, in the data against the model."""
    data = plottable(body.data.to_core())
    return image_response(pp_chart(data, body.to_curves().fitted_to(data)[0]), body)


@plot_route(router, "qq")
def plot_quantiles_against_model(body: FitPlotRequest) -> Response:
    """The Q-Q plot: each failure time against the model's quantile at its plotting position."""
    data = plottable(body.data.to_core())
    return image_response(qq_chart(data, body.to_curves().fitted_to(data)[0], body.time_unit), body)


@plot_route(router, "total-time-on-test")
def plot_total_time_on_test(body: DataPlotRequest) -> Response:
    """The scaled total time on test, which shows the hazard's shape without a model. Every failure must be exact."""
    return image_response(total_time_chart(plottable(body.data.to_core())), body)
