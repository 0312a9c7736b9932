"""A chart's layers as Matplotlib's artists, on axes that run from 0 to 1."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from lotproof.arrays import Array
from lotproof.reports.chart import GREY, INK, PALE_GREY, Bars, Box, Layer, Line, Points, Region
from lotproof.reports.rendering.axes import Axis

_MARKERS_ON_A_LINE = 6


def add_layer(axes: Axes, layer: Layer, x: Axis, y: Axis, order: int) -> Artist:
    """Draw a layer, and give the artist for its legend entry. `order` staggers the markers of lines that coincide."""
    if isinstance(layer, Bars):
        edges, heights = x.position(layer.edges), y.position(layer.heights)
        outline = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]]).ravel()
        base = np.full_like(heights, y.position(y.low))
        top = np.column_stack([base, heights, heights, base]).ravel()
        return axes.fill(outline, top, facecolor=PALE_GREY, edgecolor=GREY, linewidth=0.7, zorder=1)[0]
    if isinstance(layer, Region):
        return axes.fill_between(
            x.position(layer.x),
            y.position(layer.lower),
            y.position(layer.upper),
            facecolor=to_rgba(layer.colour, 0.07 if layer.hatched else 0.17),
            edgecolor=to_rgba(layer.colour, 0.35),
            linewidth=0,
            hatch="//" if layer.hatched else None,
        )
    if isinstance(layer, Points):
        return _add_points(axes, layer, x.position(layer.x), y.position(layer.y))
    return _add_line(axes, layer, x.position(layer.x), y.position(layer.y), order)


def _add_points(axes: Axes, points: Points, across: Array, up: Array) -> Artist:
    return axes.plot(
        across,
        up,
        linestyle="",
        marker=points.pen.marker,
        markersize=9 if points.prominent or points.pen.marker == "|" else 5.5 if across.size <= 60 else 3.8,
        markerfacecolor=points.pen.colour if points.prominent else to_rgba("white", 0.7),
        markeredgecolor="white" if points.prominent else points.pen.colour,
        markeredgewidth=0.7 if points.prominent else 1.0,
        zorder=4 if points.prominent else 3,
        clip_on=not points.prominent,
    )[0]


def _add_line(axes: Axes, line: Line, across: Array, up: Array, order: int) -> Artist:
    pen = line.pen
    visible = np.flatnonzero((np.abs(across - 0.5) <= 0.5) & (np.abs(up - 0.5) <= 0.5))
    travelled = np.append(0.0, np.cumsum(np.hypot(np.diff(across[visible]), np.diff(up[visible]))))
    stops = (np.arange(_MARKERS_ON_A_LINE) + (0.3 + 0.382 * order) % 1) / _MARKERS_ON_A_LINE * travelled[-1]
    return axes.plot(
        across,
        up,
        color=pen.colour,
        linewidth=pen.width,
        linestyle=(0, pen.dashes) if pen.dashes else "-",
        marker=pen.marker,
        markevery=visible[travelled.searchsorted(stops)].tolist() if visible.size else [],
        markersize=4.5 if pen.marker in "sD" else 6,
        markeredgewidth=0,
    )[0]


def add_box(axes: Axes, box: Box, x: Axis) -> None:
    def draw(times: list[float], heights: list[float], width: float = 1.0) -> None:
        axes.plot(x.position(np.array(times)), heights, color=INK, linewidth=width)

    lower, median, upper = box.quartiles
    draw([box.first, box.first, box.first, lower or box.last_seen], [0.35, 0.65, 0.5, 0.5])
    if lower is not None:
        end = upper or box.last_seen
        axes.fill_between(x.position(np.array([lower, end])), 0.15, 0.85, facecolor=PALE_GREY, linewidth=0)
        draw([end, lower, lower, end], [0.15, 0.15, 0.85, 0.85])
    if median is not None:
        draw([median, median], [0.15, 0.85], width=2.2)
    if upper is not None:
        draw([upper, upper, upper, box.last or box.last_seen], [0.15, 0.85, 0.5, 0.5])
    if box.last is None:
        axes.plot(x.position(box.last_seen), 0.5, marker=">", markersize=6, color=INK, clip_on=False)
    else:
        draw([box.last, box.last], [0.35, 0.65])
    across = x.position(box.outliers)
    axes.plot(across, np.full(across.size, 0.5), "o", markersize=3.8, markerfacecolor="none", markeredgecolor=INK)
