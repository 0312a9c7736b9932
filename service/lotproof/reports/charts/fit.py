"""The plots on which a good fit is a straight line, and the total time on test."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.tails import from_probability
from lotproof.errors import InvalidRequest
from lotproof.fitting.checks.diagnostics import EmpiricalPoints, Paper, empirical_points
from lotproof.fitting.data.life_data import EXACT_FAILURES, LifeData
from lotproof.fitting.estimators.rank_regression import RankRegressionFit
from lotproof.reports.chart import BLUE, DATA_PEN, GREY, Chart, Layer, Line, Pen, Points, Region
from lotproof.reports.charts.fitted import BandWanted, Series, unwatched_note
from lotproof.reports.rendering.axes import Axis, linear_axis, linear_or_log_axis, log_axis, percent_axis, tick_label
from lotproof.reports.text import Unit, capitalised
from lotproof.titles import title

_MOST_POINTS = 200
_DIAGONAL_PEN = Pen(GREY, (5, 3), width=1.0)
# The most important first.
_PAPER_PERCENTS = [
    *map(Decimal, ("50", "10", "1", "90", "99", "99.9")),
    *(Decimal(1).scaleb(-power) for power in range(1, 12)),
    *(100 - Decimal(1).scaleb(-power) for power in range(2, 12)),
    *map(Decimal, ("5", "20", "2", "70", "30", "80", "95", "0.5", "0.2", "40", "60", "0.05", "0.02")),
]


@np.errstate(all="ignore")
def probability_chart(data: LifeData, series: Sequence[Series], band: BandWanted | None, unit: Unit) -> Chart:
    first = series[0]
    seen, paper = plotted(data, first), Paper.for_family(first.distribution.composition.family)
    heights, x = paper.height(seen.positions), time_axis(seen.times, unit)
    grid, notes = x.grid(150), _notes(data, seen)
    label = "Failures" if seen.estimator == "kaplan_meier" else "Turnbull estimate"
    layers: list[Layer] = [Points(seen.times, heights, DATA_PEN, label)]
    for distribution, pen, label, _ in series:
        # Down to a threshold a curve plunges, and would otherwise stop short.
        times = (
            np.union1d(grid, distribution.threshold * (1 + np.geomspace(1e-9, 0.1, 40)))
            if distribution.threshold
            else grid
        )
        layers.append(Line(times, paper.height(distribution.point(times).tails), pen, label))
    if isinstance(first.fit, RankRegressionFit):
        notes = f"Median rank regression: r² = {first.fit.r_squared:.4f}. The points are its median ranks. {notes}"
    if band:
        times, least, most, label, band_note = band.across(x)
        layers.append(Region(times, paper.height(least), paper.height(most), first.pen.colour, label))
        notes = f"{band_note} {notes}"
    return Chart(paper_title(paper), x, paper_axis(paper, heights), layers, note=notes.strip())


def pp_chart(data: LifeData, series: Sequence[Series]) -> Chart:
    seen = plotted(data, series[0])
    observed = np.exp(seen.positions.log_cdf)
    fitted = [distribution.cdf(seen.times) for distribution, *_ in series]
    highest = float(np.max([observed, *fitted]))
    x = percent_axis("Failed according to the model", 0.0, 1.1 * highest if highest < 0.7 else 1.0)
    return _against_diagonal("P-P plot", x, "Failed in the data", fitted, observed, series, _notes(data, seen))


@np.errstate(all="ignore")
def qq_chart(data: LifeData, series: Sequence[Series], unit: Unit) -> Chart:
    seen = plotted(data, series[0])
    fitted = [np.exp(d.log_z_at(seen.positions) + np.log(d.scale)) for d, *_ in series]
    times = np.concatenate([seen.times, *fitted])
    times = times[(times > 0) & np.isfinite(times)]
    low, high, label = float(times.min()), float(times.max()), unit.label("Time according to the model")
    crowded = high > 10 * np.median(seen.times)
    x = linear_or_log_axis(label, low, high) if crowded else linear_axis(label, low if low > high / 4 else 0.0, high)
    return _against_diagonal(
        "Q-Q plot", x, unit.label("Time in the data"), fitted, seen.times, series, _notes(data, seen)
    )


def total_time_chart(data: LifeData) -> Chart:
    data.require_only(EXACT_FAILURES, "The total time on test", "/data/intervals", "Plot the hazard instead.")
    failures, time = empirical_points(data, _MOST_POINTS).total_time
    layers: list[Layer] = [Line(failures, time, Pen(BLUE), "Data"), _diagonal(0.0, 1.0, "Constant hazard")]
    if failures.size <= 60:
        layers.append(Points(failures[1:], time[1:], Pen(BLUE, marker="o")))
    note = "A curve that bows above the diagonal suggests a rising hazard; one that sags below it, a falling hazard."
    x, y = percent_axis("Share of the failures"), percent_axis("Share of the total time on test")
    return Chart("Total time on test", x, y, layers, note=note)


@np.errstate(all="ignore")
def plotted(data: LifeData, first: Series) -> EmpiricalPoints:
    """The data's points, with the first curve standing in where no unit was watched."""
    seen = empirical_points(data, _MOST_POINTS, first.fit)
    if not seen.times.size:
        message = "These data give no time by which some units had failed and others had not, so no point to plot."
        raise InvalidRequest(f"{message} Plot the survival instead.", "/data")
    positions = seen.unwatched.filled(first.distribution, seen.times, seen.positions)
    if np.isinf(positions.log_sf).any():
        raise InvalidRequest(
            "Under the first curve no unit lives until these were first watched. Check its unit.", "/data"
        )
    return replace(seen, positions=positions)


def _notes(data: LifeData, seen: EmpiricalPoints) -> str:
    thinning = f"Thinned to {seen.times.size} points, keeping the tails." if seen.thinned else ""
    return f"{thinning} {unwatched_note(data)}".strip()


def time_axis(times: Array, unit: Unit) -> Axis:
    ratio = float(np.log(times.max() / times.min()))
    room = np.exp(0.08 * ratio if ratio > 1e-9 else 0.5)
    return log_axis(unit.label("Time"), times.min() / room, times.max() * room)


def paper_title(paper: Paper) -> str:
    return f"{capitalised(title(paper.name))} probability plot"


def _diagonal(low: float, high: float, label: str) -> Line:
    return Line(np.array([low, high]), np.array([low, high]), _DIAGONAL_PEN, label)


def _against_diagonal(
    name: str,
    x: Axis,
    y_label: str,
    fitted: Sequence[Array],
    observed: Array,
    series: Sequence[Series],
    note: str,
) -> Chart:
    layers: list[Layer] = [
        Points(values, observed, pen._replace(marker=pen.marker or "o"), label)
        for values, (_, pen, label, _) in zip(fitted, series, strict=True)
    ]
    layers.append(_diagonal(x.low, x.high, "Perfect fit"))
    return Chart(name, x, replace(x, label=y_label), layers, note=note)


def paper_axis(paper: Paper, heights: Array) -> Axis:
    """In the paper's heights, from one tick past the points on either side."""
    places = paper.height(from_probability(np.array(_PAPER_PERCENTS, dtype=float) / 100))
    room = 0.05 * float(np.ptp(heights)) + 0.2
    low, high = heights.min() - room, heights.max() + room
    low = places[places <= low].max(initial=-np.inf) if low > places.min() else low
    high = places[places >= high].min(initial=np.inf) if high < places.max() else high
    ticks = [
        (float(place), f"{tick_label(percent, scientific=percent < Decimal('0.0001'))}%")
        for place, percent in zip(places, _PAPER_PERCENTS, strict=True)
        if low <= place <= high
    ]
    return Axis("Units failed", float(low), float(high), tuple(ticks))
