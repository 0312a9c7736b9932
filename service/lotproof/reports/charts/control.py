"""A control chart: its points, limits and signals, with the spread in a panel below."""

from collections.abc import Iterator, Sequence

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.measurements.control.charts import NAMES, Kind
from lotproof.measurements.control.check import Panel, Signal, Trace
from lotproof.measurements.control.rules import MEANINGS
from lotproof.reports.chart import (
    BLUE,
    GREEN,
    GUIDE_PEN,
    INK,
    PURPLE,
    VERMILION,
    Chart,
    Layer,
    Line,
    LowerPanel,
    Pen,
    Points,
)
from lotproof.reports.rendering.axes import Axis, linear_axis, signed_axis

_MOST_MARKERS, _MOST_NAMED = 150, 4
_LIMIT_PEN = Pen(VERMILION, (4, 1.6), width=1.2)
_SIGNAL_PENS = Pen(VERMILION, marker="s"), Pen(PURPLE, marker="D")
# What each kind plots, above and below.
_QUANTITIES: dict[Kind, tuple[str, str]] = {
    "i_mr": ("Value", "Moving range"),
    "xbar_r": ("Mean", "Range"),
    "xbar_s": ("Mean", "Standard deviation"),
    "ewma": ("Moving average", ""),
    "cusum": ("Sum, in standard errors", ""),
    "p": ("Fraction defective", ""),
    "np": ("Defectives", ""),
    "u": ("Defects per unit", ""),
    "c": ("Defects", ""),
}


def control_chart(trace: Trace, unit: str = "") -> Chart:
    kind, signals = trace.chart.kind, trace.signals
    numbers = np.array(trace.numbers, dtype=float)
    has_unit = unit and kind in ("i_mr", "xbar_r", "xbar_s", "ewma")
    above, under = (f"{name} ({unit})" if has_unit else name for name in _QUANTITIES[kind])
    series, lines = trace.sums or [trace.location.values], trace.location.lines
    layers: list[Layer] = []
    if max(trace.chart.rules) > 4:
        zones = (lines.center + errors * lines.error for errors in (-2, -1, 1, 2))
        layers += [_steps(numbers, zone, GUIDE_PEN, "Zones" * (not i)) for i, zone in enumerate(zones)]
    layers += _layers(numbers, trace.location, series, [signal for signal in signals if signal.panel == "location"])
    below = None
    if (spread := trace.spread) and np.isfinite(spread.values).any():
        own = [signal for signal in signals if signal.panel == "spread"]
        top = float(np.nanmax([spread.values, spread.lines.upper]))
        below = LowerPanel(signed_axis(under, 0.0, 1.04 * top), [*_layers(numbers, spread, [spread.values], own)])
        if own and not any(signal.panel == "location" and signal.rule == 1 for signal in signals):
            layers.append(Points(np.empty(0), np.empty(0), _SIGNAL_PENS[0], "Beyond a limit", prominent=True))
    x = linear_axis("Point", numbers[0] - 0.5, numbers[-1] + 0.5, whole=True)
    title = f"{NAMES[kind]} chart" + ", guarded" * bool(trace.chart.guard)
    return Chart(title, x, _axis(above, *series, lines.lower, lines.upper), layers, note=_note(signals), below=below)


def _layers(numbers: Array, panel: Panel, series: Sequence[Array], signals: Sequence[Signal]) -> Iterator[Layer]:
    yield _steps(numbers, panel.lines.center, Pen(GREEN, width=1.0), "Centre")
    yield _steps(numbers, panel.lines.upper, _LIMIT_PEN, "Control limits")
    yield _steps(numbers, panel.lines.lower, _LIMIT_PEN)
    names = ("Upper sum", "Lower sum") if len(series) > 1 else ("",)
    for values, name, colour, marker in zip(series, names, (INK, BLUE), "o^", strict=False):
        yield Line(numbers, values, Pen(colour, width=0.9 if numbers.size <= _MOST_MARKERS else 0.5), name)
        if numbers.size <= _MOST_MARKERS:
            yield Points(numbers, values, Pen(colour, marker=marker))
    beyond = {signal.point for signal in signals if signal.rule == 1}
    marked = beyond, {signal.point for signal in signals} - beyond
    for points, pen, label in zip(marked, _SIGNAL_PENS, ("Beyond a limit", "Completes a run"), strict=True):
        if points:
            index = np.array(sorted(points)) - int(numbers[0])
            yield Points(numbers[index], panel.values[index], pen, label, prominent=True)


def _steps(numbers: Array, levels: Real, pen: Pen, label: str = "") -> Line:
    """A line that is level across each point, with a corner only where it changes."""
    levels = np.broadcast_to(levels, numbers.shape)
    starts = np.flatnonzero(np.append(True, levels[1:] != levels[:-1]))
    edges = np.append(numbers[starts], numbers[-1] + 1) - 0.5
    return Line(edges.repeat(2)[1:-1], levels[starts].repeat(2), pen, label)


def _axis(label: str, *values: Real) -> Axis:
    low, high = min(float(np.min(each)) for each in values), max(float(np.max(each)) for each in values)
    room = 0.04 * (high - low) or abs(high) or 1.0
    return signed_axis(label, max(low - room, 0.0) if low >= 0 else low - room, high + room)


def _note(signals: Sequence[Signal]) -> str:
    """The first points of each kind of signal; with many kinds, by the rules' numbers."""
    points: dict[tuple[str, int], list[int]] = {}
    for point, panel, rule in signals:
        points.setdefault((panel, rule), []).append(point)
    parts = []
    for (panel_name, rule), numbers in sorted(points.items()):
        name = "Spread" if panel_name == "spread" else f"Rule {rule}" + f" ({MEANINGS[rule]})" * (len(points) < 3)
        shown = numbers[: _MOST_NAMED if len(points) < 5 else 1]
        more = f" and {len(numbers) - len(shown):,} more" * (len(numbers) > len(shown))
        parts.append(f"{name}: at {', '.join(map(str, shown))}{more}.")
    return " ".join(parts) or "No signals."
