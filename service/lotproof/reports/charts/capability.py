"""A histogram of measurements, against their limits and the fitted density."""

import math

import numpy as np

from lotproof.arrays import Array
from lotproof.measurements.capability import Capability
from lotproof.measurements.family import FittedFamily
from lotproof.measurements.limits import SIDE_NAMES
from lotproof.measurements.normal import Normal
from lotproof.measurements.words import rounded
from lotproof.reports.chart import BLUE, GREEN, OCHRE, VERMILION, Bars, Chart, Layer, Line, Pen
from lotproof.reports.rendering.axes import linear_axis, signed_axis
from lotproof.special import ndtr
from lotproof.titles import title
from lotproof.words import exactly, percentage

_MOST_BARS, _CURVE_POINTS = 60, 240
# A limit further than so many spans of the data would squeeze them to a line, and is only named.
_FURTHEST_LIMIT = 6
_VERDICTS = {"capable": "Capable of", "not_capable": "Not capable of", "not_shown": "Not shown to reach"}
_DOUBTS = {
    "not_normal": "not normal",
    "model_fits_poorly": "the family fits poorly",
    "unstable": "not stable",
    "coarse_gauge": "a coarse gauge",
    "skewed_toward_limit": "skewed toward a limit",
    "leans_on_normality": "the lognormal would not pass",
}


def capability_chart(found: Capability, target: float | None = None, unit: str = "") -> Chart:
    study, values = found.study, found.study.data.values
    edges = _edges(values, study.readings.step)
    heights, per_bar = np.histogram(values, edges)[0].astype(float), values.size * (edges[1] - edges[0])
    layers: list[Layer] = [Bars(edges, heights, "Measurements")]
    curves = [(study.fitted, Pen(BLUE), f"Fitted {title(study.family)}")]
    if found.within:
        within = Normal(study.normal.mean, found.within.standard_deviation, values.size, values.size - 1)
        curves.append((within, Pen(GREEN, (5, 1.4, 1, 1.4), width=1.3), "Short-term spread"))
    span = edges[-1] - edges[0]
    low = max(min(edges[0], study.fitted.quantile(-3.2)), edges[0] - span)
    high = min(max(edges[-1], study.fitted.quantile(3.2)), edges[-1] + span)
    lines = [Line(*_density(fitted, low, high, per_bar), pen, label) for fitted, pen, label in curves]
    # A density may rise without end at 0.
    top = 1.08 * max(heights.max(), min(max(line.y.max() for line in lines), 2 * heights.max()))
    marks = [
        (limit, Pen(VERMILION, (4, 1.6) if side < 0 else ()), f"{SIDE_NAMES[side].capitalize()} limit")
        for side, limit in study.limits.given.items()
    ]
    for at, pen, name in marks + ([] if target is None else [(target, Pen(OCHRE, (1, 1.3)), "Target")]):
        is_near = edges[0] - _FURTHEST_LIMIT * span <= at <= edges[-1] + _FURTHEST_LIMIT * span
        label = f"{name} {exactly(at)}" + ", off the scale" * (not is_near)
        lines.append(Line(np.full(2, at if is_near else np.nan), np.array([0.0, top]), pen, label))
        low, high = (min(low, at), max(high, at)) if is_near else (low, high)
    x = signed_axis(f"Measurement ({unit})" if unit else "Measurement", low, high)
    name = f"Process capability: Ppk {rounded(found.overall.nearer.estimate)}"
    name += f", Cpk {rounded(found.short_term.nearer.estimate)}" if found.short_term else ""
    return Chart(name, x, linear_axis("Units", 0, top, whole=True), [*layers, *lines], note=_note(found))


def _edges(values: Array, step: float) -> Array:
    """Each bar is a whole number of the gauge's steps: otherwise some would hold a step more than others."""
    low, span = float(values.min()), float(np.ptp(values))
    width = span / min(max(math.ceil(2 * values.size ** (1 / 3)), 5), _MOST_BARS)
    if step:
        width, low, span = step * max(round(width / step), 1), low - step / 2, span + step
    edges = low + width * np.arange(math.ceil(span / width - 1e-6) + 1)
    return np.append(edges[:-1], max(edges[-1], values.max()))


def _density(fitted: FittedFamily, low: float, high: float, scale: float) -> tuple[Array, Array]:
    grid = np.unique(np.linspace(low if isinstance(fitted, Normal) else max(low, high * 1e-9), high, _CURVE_POINTS))
    return (grid[1:] + grid[:-1]) / 2, scale * np.diff(ndtr(fitted.scores(grid))) / np.diff(grid)


def _note(found: Capability) -> str:
    """The verdict and what the data say against it, in two lines: a plot is often passed on alone."""
    bound = f"Ppk ≥ {rounded(found.overall.nearer.lower, -1)} with {percentage(found.confidence, 6)} confidence"
    verdict = f"{_VERDICTS[found.verdict]} {exactly(found.required_index or 0)}. " if found.verdict else ""
    doubts = [_DOUBTS[warning.code] for warning in found.warnings]
    warning = f" Warning: {'; '.join(doubts)}." * bool(doubts)
    return f"{verdict}{bound}, if the process is stable and {title(found.study.family)}.{warning}"
