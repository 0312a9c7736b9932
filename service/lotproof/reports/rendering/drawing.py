"""A chart as SVG or PNG. Importing this loads Matplotlib, which takes most of a second.

The layout is worked out here, in points, because Matplotlib's layout engines draw everything twice and cut no text.
"""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lotproof.reports.chart import GREY, INK, Chart, ImageFormat
from lotproof.reports.rendering.axes import Axis
from lotproof.reports.rendering.fonts import MAIN_FONT, fallback_fonts, shortened, width_of, wrapped
from lotproof.reports.rendering.marks import add_box, add_layer

WIDTH, HEIGHT = 540, 360
DEFAULT_PIXELS = {"svg": 720, "png": 1440}
_EDGE = 12
_ROOM = WIDTH - 2 * _EDGE
_TITLE_SIZE, _LABEL_SIZE, _SMALL_SIZE, _NOTE_SIZE = 12.5, 10.5, 9.5, 8.5
_LEADING = 1.4
_BOX_HEIGHT = 26
# Of the height, for a lower panel and the gap above it.
_LOWER_SHARE, _PANEL_GAP = 0.42, 14
# A legend entry's sample and the gaps around it, in letter heights.
_SAMPLE, _SAMPLE_GAP, _COLUMN_GAP = 2.8, 0.6, 1.6

_STYLE: dict[Any, Any] = {
    "font.size": _SMALL_SIZE,
    # The later names are for a browser that lacks the first.
    "font.sans-serif": [MAIN_FONT, "Helvetica", "Arial"],
    "text.parse_math": False,
    "text.color": INK,
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "svg.hashsalt": "lotproof",
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "hatch.linewidth": 0.6,
}


def draw(chart: Chart, image_format: ImageFormat = "svg", pixels: int | None = None) -> bytes:
    """The image, scaled to a width of `pixels`. The same chart gives the same bytes."""
    pixels = pixels or DEFAULT_PIXELS[image_format]
    image = io.BytesIO()
    with _styled(chart):
        figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72))
        _lay_out(figure, chart)
        if image_format == "png":
            metadata = {"Software": None, "Title": chart.title, "Description": " · ".join(chart.names) or None}
            # The excess keeps rounding from losing a pixel.
            figure.savefig(image, format="png", dpi=(pixels + 1e-6) * 72 / WIDTH, metadata=metadata)
            return image.getvalue()
        blank = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(image, format="svg", metadata={**blank, "Title": chart.title})
    svg = image.getvalue()
    size = f'width="{pixels}" height="{pixels * HEIGHT // WIDTH}"'.encode()
    # From the root element on: the doctype names a web address, and strict XML parsers refuse it.
    return re.sub(rb'width="\S+" height="\S+"', size, svg[svg.index(b"<svg") :], count=1)


@contextmanager
def _styled(chart: Chart) -> Iterator[None]:
    with mpl.rc_context(), warnings.catch_warnings():
        # A matplotlibrc on the server must not change the answer.
        mpl.rcdefaults()
        text = [chart.title, *chart.names, chart.note, chart.x.label, chart.y.label]
        fallbacks = fallback_fonts("".join(text + [layer.label for layer in chart.layers]))
        mpl.rcParams.update({**_STYLE, "font.family": ["sans-serif", *fallbacks]})
        # An SVG's text is drawn by the reader's own fonts; a PNG shows a placeholder.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def _lay_out(figure: Figure, chart: Chart) -> None:
    """Lay the chart out: text takes what it needs from the top and the bottom, and the axes have the rest."""
    top = _write(figure, wrapped(chart.title, _ROOM, _TITLE_SIZE, bold=True), HEIGHT - _EDGE + 4, _TITLE_SIZE, True)
    together = " · ".join(chart.names)
    names = [together] if 0 < width_of(together, _SMALL_SIZE) <= _ROOM else chart.names
    top = _write(figure, [shortened(name, _ROOM, _SMALL_SIZE) for name in names], top, _SMALL_SIZE) - 10
    note = wrapped(chart.note, _ROOM, _NOTE_SIZE)
    bottom = _EDGE - 3 + len(note) * _NOTE_SIZE * _LEADING
    _write(figure, note, bottom, _NOTE_SIZE, colour=GREY)

    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(0, 1))
    artists = [(add_layer(axes, layer, chart.x, chart.y, i), layer.label) for i, layer in enumerate(chart.layers)]
    bottom = _add_legend(figure, [entry for entry in artists if entry[1]], bottom + 3 * bool(note)) + 40
    height = top - bottom - _BOX_HEIGHT * bool(chart.box)

    # Each panel's axes, y axis, foot and height.
    panels = [(axes, chart.y, bottom, height)]
    if chart.below:
        lower, taken = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(0, 1)), _LOWER_SHARE * height
        for order, layer in enumerate(chart.below.layers):
            add_layer(lower, layer, chart.x, chart.below.y, order)
        panels = [(axes, chart.y, bottom + taken, height - taken), (lower, chart.below.y, bottom, taken - _PANEL_GAP)]

    y_ticks = [_spaced_ticks(y, tall, lambda _: _SMALL_SIZE * 1.5) for _, y, _, tall in panels]
    y_titles = [wrapped(y.label, tall + 14, _LABEL_SIZE) for _, y, _, tall in panels]
    widest = max(width_of(label, _SMALL_SIZE) for _, labels in y_ticks for label in labels)
    left = _EDGE + max(map(len, y_titles)) * _LABEL_SIZE * _LEADING + 12 + widest
    overhang = max(width_of(label, _SMALL_SIZE) for _, label in chart.x.ticks) / 2
    width = WIDTH - left - max(_EDGE + 4, overhang)
    x_ticks, x_labels = _spaced_ticks(chart.x, width, lambda label: width_of(label, _SMALL_SIZE) + 10)

    label: dict[str, Any] = {"size": _LABEL_SIZE, "ha": "center", "rotation_mode": "anchor"}
    figure.text(
        (left + width / 2) / WIDTH, (bottom - 31) / HEIGHT, shortened(chart.x.label, width, _LABEL_SIZE), **label
    )
    for (panel, y, foot, tall), (ticks, labels), y_title in zip(panels, y_ticks, y_titles, strict=True):
        panel.set_position((left / WIDTH, foot / HEIGHT, width / WIDTH, tall / HEIGHT))
        panel.set_xticks(x_ticks, x_labels if foot == bottom else [])
        panel.set_yticks(ticks, labels)
        _add_grid(panel, chart.x, y, x_ticks, ticks)
        for row, line in enumerate(y_title):
            baseline = _EDGE + 8 + row * _LABEL_SIZE * _LEADING
            figure.text(baseline / WIDTH, (foot + tall / 2) / HEIGHT, line, rotation=90, **label)
    if chart.box:
        place = (left / WIDTH, (top - _BOX_HEIGHT + 4) / HEIGHT, width / WIDTH, (_BOX_HEIGHT - 4) / HEIGHT)
        strip = figure.add_axes(place, xlim=(0, 1), ylim=(0, 1))
        strip.set_axis_off()
        add_box(strip, chart.box, chart.x)


def _write(figure: Figure, lines: list[str], top: float, size: float, bold: bool = False, colour: str = INK) -> float:
    """Write lines downward from `top`, and give the height at which they end."""
    for line in lines:
        top -= size * _LEADING
        weight = "bold" if bold else "normal"
        figure.text(_EDGE / WIDTH, (top + 0.3 * size) / HEIGHT, line, size=size, weight=weight, color=colour)
    return top


def _add_legend(figure: Figure, entries: Sequence[tuple[Artist, str]], bottom: float) -> float:
    """Put the legend below the axes, where it hides nothing, and give the height of its top."""
    if not entries:
        return bottom
    extra = (_SAMPLE + _SAMPLE_GAP + _COLUMN_GAP) * _SMALL_SIZE
    room = _ROOM + _COLUMN_GAP * _SMALL_SIZE
    widths = np.array([width_of(label, _SMALL_SIZE) + extra for _, label in entries])
    # For one row, two rows and so on, the fewest columns that make it.
    choices = (-(-len(entries) // rows) for rows in range(1, len(entries) + 1))
    fitting = (n for n in choices if sum(map(np.max, np.array_split(widths, n))) <= room)
    columns = next(fitting, 1)
    # Cutting labels is better than squeezing the plot.
    halved = columns == 1 and len(entries) > 4
    columns, each = (2, room / 2 - extra) if halved else (columns, room - extra)
    legend = figure.legend(
        [artist for artist, _ in entries],
        # Matplotlib drops a label that begins with an underscore, so the real ones are set afterwards.
        ["entry"] * len(entries),
        loc="lower center",
        bbox_to_anchor=(0.5, bottom / HEIGHT),
        ncols=columns,
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        labelspacing=0.35,
        handlelength=_SAMPLE,
        handletextpad=_SAMPLE_GAP,
        columnspacing=_COLUMN_GAP,
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(shortened(label, each, _SMALL_SIZE))
    return bottom + -(-len(entries) // columns) * _SMALL_SIZE * _LEADING


def _spaced_ticks(axis: Axis, length: float, extent: Callable[[str], float]) -> tuple[list[float], list[str]]:
    """The positions and labels of the ticks that keep clear of more important ones."""
    kept: list[tuple[float, str, float]] = []
    for value, label in axis.ticks:
        position, reach = float(axis.position(value)), extent(label) / 2 / length
        if all(abs(position - other) >= reach + other_reach for other, _, other_reach in kept):
            kept.append((position, label, reach))
    return [tick[0] for tick in sorted(kept)], [tick[1] for tick in sorted(kept)]


def _add_grid(axes: Axes, x: Axis, y: Axis, x_ticks: list[float], y_ticks: list[float]) -> None:
    for rule, axis, major in ((axes.vlines, x, x_ticks), (axes.hlines, y, y_ticks)):
        rule(axis.position(np.array(axis.minor_ticks)), 0, 1, colors="#f0f2f5", linewidths=0.5, zorder=0)
        rule(major, 0, 1, colors="#e1e5ea", linewidths=0.6, zorder=0)
