"""Survival, density and hazard against time, beside what the data show without a model."""

import math
from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array
from lotproof.fitting.checks.diagnostics import empirical_points, thin
from lotproof.fitting.checks.nonparametric import KAPLAN_MEIER
from lotproof.fitting.data.life_data import LifeData
from lotproof.reports.chart import DATA_PEN, Bars, Chart, Layer, Line, Points, Region
from lotproof.reports.charts.fitted import BandWanted, Series, unwatched_note
from lotproof.reports.charts.observed import Observed, corners
from lotproof.reports.rendering.axes import LARGEST, SMALLEST, Axis, linear_axis, log_axis, percent_axis
from lotproof.reports.text import Unit
from lotproof.words import percentage

_CURVE_POINTS, _MOST_STEPS, _MOST_MARKS = 300, 1000, 100
_SPREAD_EVENLY = "Failures in an interval are spread evenly over it."


@np.errstate(all="ignore")
def survival_chart(data: LifeData | None, series: Sequence[Series], band: BandWanted | None, unit: Unit) -> Chart:
    layers: list[Layer] = []
    if data is None:
        x = _time_axis(*_span_of(series), unit)
    else:
        seen = empirical_points(data, _MOST_STEPS)
        times, failed = corners(seen.unwatched.filled_steps(series[0].distribution, seen.steps), data)
        x = _time_axis(times[1], times[failed.searchsorted(failed[-1] / 2, "right") - 1], times[-1], unit)
        name = "Kaplan-Meier estimate" if seen.estimator == "kaplan_meier" else "Turnbull estimate"
        layers.append(Line(times, 1 - failed, DATA_PEN._replace(marker=""), name))
        if seen.estimator == "turnbull" and seen.steps.end.size <= _MOST_MARKS:
            # The estimate is known only at these times; the lines between them are for the eye.
            layers.append(Points(seen.steps.end, 1 - np.interp(seen.steps.end, times, failed), DATA_PEN))
        if (suspended := data.right_censored.times).size:
            at = suspended[thin(suspended.size, _MOST_MARKS)]
            layers.append(Points(at, 1 - np.interp(at, times, failed), DATA_PEN._replace(marker="|"), "Suspended"))
    grid, note = _grid(x), ""
    layers += [Line(grid, distribution.survival(grid), pen, label) for distribution, pen, label, _ in series]
    lowest = min(float(layer.y.min()) for layer in layers if isinstance(layer, Line))
    if band:
        at, least, most, label, note = band.across(x)
        layers.append(Region(at, np.exp(most.log_sf), np.exp(least.log_sf), series[0].pen.colour, label))
        lowest = float(np.nanmin([lowest, *np.exp(most.log_sf)]))
    y = percent_axis("Units surviving", lowest if 0.6 < lowest < 1 else 0.0)
    return Chart("Survival", x, y, layers, note=f"{note} {unwatched_note(data)}".strip() if data else note)


@np.errstate(all="ignore")
def histogram_chart(data: LifeData, series: Sequence[Series], unit: Unit) -> Chart:
    observed = Observed(data, series[0].distribution)
    logarithmic = _time_axis(*observed.span, unit).logarithmic
    edges, shares = observed.histogram(logarithmic)
    x = (log_axis if logarithmic else linear_axis)(unit.label("Time"), edges[0], edges[-1])
    bars = Bars(edges, shares / np.diff(np.log10(edges) if logarithmic else edges), _data_label(data))
    grid = _grid(x)
    stretch = grid * math.log(10) if logarithmic else 1.0
    lines = [Line(grid, stretch * each.distribution.functions(grid).pdf, each.pen, each.label) for each in series]
    quantity = "Density (per tenfold of time)" if logarithmic else unit.rate_label("Density")
    notes = _notes(data)
    if observed.outliving:
        notes.append(
            f"An estimated {percentage(observed.outliving)} of units outlive the last bar, as the arrow shows."
        )
    y = linear_axis(quantity, 0.0, _top(bars.heights, [line.y for line in lines]))
    return Chart("Histogram and box plot", x, y, [bars, *lines], note=" ".join(notes), box=observed.box())


@np.errstate(all="ignore")
def hazard_chart(data: LifeData | None, series: Sequence[Series], unit: Unit) -> Chart:
    observed = Observed(data, series[0].distribution) if data else None
    x = _time_axis(*(observed.span if observed else _span_of(series)), unit)
    grid, label = _grid(x), unit.rate_label("Hazard")
    lines, telling = [], []
    for distribution, pen, name, _ in series:
        at = distribution.functions(grid)
        lines.append(Line(grid, np.where(np.isinf(at.hazard), np.nan, at.hazard), pen, name))
        # Once nearly every unit has failed a hazard may rise without bound, so that part does not set the scale.
        telling.append(np.where(at.survival > 0.004, at.hazard, 0.0))
    bars = [Bars(*observed.rates(x.low, x.logarithmic), "Data: failures per time at risk")] if observed else []
    rates = bars[0].heights if bars else np.empty(0)
    top = _top(rates, telling)
    if x.logarithmic:
        values = np.concatenate([rates, *telling])
        y = log_axis(label, max(values[values > 0].min(initial=top / 10) / 1.5, top * 1e-12), top)
    else:
        y = linear_axis(label, 0.0, top)
    return Chart("Hazard", x, y, [*bars, *lines], note=" ".join(_notes(data)) if data else "")


def _notes(data: LifeData) -> list[str]:
    return [note for note in ("" if data.features <= KAPLAN_MEIER else _SPREAD_EVENLY, unwatched_note(data)) if note]


def _data_label(data: LifeData) -> str:
    failed = "" if data.failed_units == data.units else f", {data.failed_units:,.0f} failed"
    return f"Data: {data.units:,.0f} unit{'s' * (data.units != 1)}{failed}"


def _span_of(series: Sequence[Series]) -> tuple[float, float, float]:
    quantiles = np.array(
        [distribution.failing_part.quantile(np.array([0.005, 0.5, 0.995])) for distribution, *_ in series]
    )
    first, typical, last = np.clip(quantiles.T, SMALLEST, LARGEST)
    return first.min(), typical.min(), last.max()


def _time_axis(first: float, typical: float, last: float, unit: Unit) -> Axis:
    """From 0, unless that would crowd the failures into one end."""
    label = unit.label("Time")
    if first > 0 and last > 30 * typical:
        return log_axis(label, first / 1.3, last)
    return linear_axis(label, first - (last - first) / 8 if last > first > 0.6 * last else 0.0, last)


def _grid(x: Axis) -> Array:
    """Never at 0, where a density or a hazard may be infinite."""
    grid = x.grid(_CURVE_POINTS)
    return np.where(grid > 0, grid, grid[1] / 100)


def _top(bars: Array, heights: Sequence[Array]) -> float:
    """A curve that runs off to infinity at an end may leave the plot, rather than flatten everything else."""
    curves = np.nan_to_num(heights, posinf=0.0)
    edge, tallest = _CURVE_POINTS // 30, float(bars.max(initial=0.0))
    wanted = min(float(curves.max()), 1.5 * float(curves[:, edge:-edge].max()))
    return 1.04 * (max(tallest, min(wanted, 3 * tallest)) if tallest else wanted or 1.0)
