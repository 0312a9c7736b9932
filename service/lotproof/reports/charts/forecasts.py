"""The plots of forecasts: returns so far and ahead, and the mean cumulative function of repairs."""

import math
from collections.abc import Iterable

import numpy as np

from lotproof.errors import Caution
from lotproof.fitting.checks.diagnostics import thin
from lotproof.forecasts.repairs.analysis import RepairAnalysis
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.forecasts.returns.forecast import Forecast
from lotproof.reports.chart import BLUE, DATA_PEN, GREY, GUIDE_PEN, Bars, Chart, Layer, Line, Pen, Points, Region
from lotproof.reports.charts.fitted import parameter_list
from lotproof.reports.rendering.axes import Axis, linear_axis, round_step
from lotproof.reports.text import Unit
from lotproof.titles import title
from lotproof.words import number, percentage

_MOST_PAST_PERIODS, _MOST_STEPS = 120, 400
# A plot travels without its answer's warnings, so it repeats those that undermine its bounds.
_DOUBTS = {
    "model_contradicted": "the data contradict the model",
    "cohorts_differ": "the shipments differ",
    "running_totals_suspected": "the returns look like running totals",
    "padding_suspected": "the returns look padded with zeros",
    "history_unordered": "the ages may be times between repairs",
    "systems_differ": "the systems differ",
    "back_test_missed": "the back-test missed",
    "ages_rounded_up": "ages were rounded up",
    "rivals_not_covered": "the data do not determine the model's shape",
    "spread_not_determined": "the data do not determine the model's shape",
    "no_intervals": "the data do not determine the model",
    "bounds_not_found": "some bounds were not found",
    "one_population_suffices": "one population explains the data",
}


def doubts_note(warnings: Iterable[Caution]) -> str:
    doubts = dict.fromkeys(_DOUBTS[warning.code] for warning in warnings if warning.code in _DOUBTS)
    return f"Not to be relied on: {'; '.join(doubts)}." if doubts else ""


def returns_chart(found: Forecast, cohorts: Cohorts | None, confidence: float, period_name: str) -> Chart:
    """The present is at 0, and period j spans j − 1 to j. Life data have no calendar, and so no past."""
    estimates, lower, upper = np.array(found.returns).T
    ahead, layers, past = np.arange(estimates.size + 1.0), list[Layer](), np.zeros(0)
    if cohorts:
        shown = cohorts.periods_ago < _MOST_PAST_PERIODS
        length = min(int(cohorts.ages.max()), _MOST_PAST_PERIODS)
        past = np.bincount(cohorts.periods_ago[shown], cohorts.returns[shown], length)[::-1].astype(float)
        layers.append(Bars(np.arange(-past.size, 1.0), past, "Returns so far"))
    heights = np.concatenate([past, estimates, upper])
    top = 1.05 * max(heights[np.isfinite(heights)].max(initial=0.0), 1.0)
    if not np.isnan(lower).all():
        band = (np.repeat(bound.clip(0, 2 * top), 2) for bound in (lower, upper))
        label = f"{percentage(confidence)} prediction bounds"
        layers.append(Region(np.repeat(ahead, 2)[1:-1], next(band), next(band), BLUE, label))
    layers.append(Line(np.zeros(2), np.array([0.0, top]), GUIDE_PEN))
    layers.append(Line(np.repeat(ahead, 2)[1:-1], np.repeat(estimates, 2), Pen(BLUE), "Expected"))
    x = _period_axis(period_name, -past.size, estimates.size)
    y = linear_axis("Returns in each period", 0.0, top, whole=True)
    return Chart("Returns so far and ahead" if cohorts else "Returns ahead", x, y, layers, note=_returns_note(found))


def _period_axis(label: str, first: int, last: int) -> Axis:
    step = int(round_step(max((last - first) / 12, 1.0)))
    values = sorted(range(-(-first // step) * step, last + 1, step), key=abs)
    ticks = tuple((value, f"{value:+}".replace("-", "−") if value else "now") for value in values)
    return Axis(label, first, last, ticks)


def _returns_note(found: Forecast) -> str:
    estimate, lower, upper = found.cumulative[-1]
    bounds = f" ({number(lower)} to {number(upper)})" if math.isfinite(upper) else ""
    rivals = " and the ".join(title(fit.model.name) for fit in found.rivals)
    notes = [f"In all, {number(round(estimate, 1))} are expected{bounds}, by the {title(found.fit.model.name)}."]
    notes += [f"The bounds also cover the {rivals}."] * bool(rivals)
    if found.extrapolated_share >= 0.005:
        notes.append(f"{found.extrapolated_share:.0%} of them fall at ages that no unit has reached.")
    return " ".join([*notes, doubts_note(found.warnings)]).strip()


@np.errstate(all="ignore")
def repairs_chart(found: RepairAnalysis, unit: Unit) -> Chart:
    """Both curves count from the earliest age watched."""
    steps, histories, law = found.mean_cumulative, found.histories, found.power_law
    start, end, shown = histories.starts.min(), histories.ends.max(), thin(steps.time.size, _MOST_STEPS)
    corners = np.repeat(np.concatenate([[start], steps.time[shown], [end]]), 2)[1:-1]
    curves = steps.estimate, steps.lower, steps.upper
    mean, lower, upper = (np.repeat(np.append(0.0, curve[shown]), 2) for curve in curves)
    x, layers, notes = linear_axis(unit.label("Age"), 0.0, end), list[Layer](), []
    if np.isfinite(steps.upper).any():
        layers.append(Region(corners, lower, upper, GREY, f"{percentage(found.confidence)} pointwise bounds"))
    layers.append(Line(corners, mean, DATA_PEN._replace(marker=""), "Mean cumulative function"))
    if shown.size <= 60:
        layers.append(Points(steps.time[shown], steps.estimate[shown], DATA_PEN))
    top = max(mean[-1], min(np.nanmax(upper), 1.6 * mean[-1]))
    if law:
        ages = np.linspace(start, end, 200)
        expected = law.expected_by(ages) - law.expected_by(ages[:1])
        layers.append(Line(ages, expected, Pen(BLUE), f"Power law: {parameter_list(law.fit.distribution)}"))
        top = max(top, min(expected[-1], 3 * mean[-1]))
    trend = "No trend is shown." if found.trend == "not_shown" else f"The trend is {found.trend}."
    notes += ["A curve that bends up shows wear, and one that levels off shows growth in reliability.", trend]
    notes += [f"Repairs are counted from an age of {unit.amount(start)}."] * bool(start)
    y = linear_axis("Repairs for each system", 0.0, 1.05 * top)
    return Chart("Mean cumulative repairs", x, y, layers, note=" ".join([*notes, doubts_note(found.warnings)]).strip())
