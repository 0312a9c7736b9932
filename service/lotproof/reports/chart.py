"""What a plot shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from lotproof.arrays import Array
from lotproof.reports.rendering.axes import Axis

ImageFormat: TypeAlias = Literal["svg", "png"]

INK, GREY, PALE_GREY = "#1c2430", "#66707d", "#d5dae1"
# After Okabe and Ito's colours for the colour-blind.
BLUE, VERMILION, GREEN, PURPLE, OCHRE = "#0072b2", "#d55e00", "#009e73", "#b8578f", "#b37b00"


class Pen(NamedTuple):
    """The style of a series. `dashes` are lengths on and off, in line widths; `marker` is Matplotlib's code."""

    colour: str
    dashes: tuple[float, ...] = ()
    marker: str = ""
    width: float = 1.8


# Any two differ in dashes and marker as well as in colour.
SERIES_PENS = (
    Pen(BLUE),
    Pen(VERMILION, (4, 1.6), "s"),
    Pen(GREEN, (5, 1.4, 1, 1.4), "D"),
    Pen(PURPLE, (1, 1.3), "X"),
    Pen(OCHRE, (8, 2), "P"),
    Pen(GREY, (3, 1.2, 1, 1.2, 1, 1.2), "*"),
)
DATA_PEN = Pen(INK, marker="o", width=1.3)
GUIDE_PEN = Pen(GREY, (1.5, 2.5), width=0.9)


@dataclass(frozen=True)
class Line:
    """A curve, with a gap at each NaN. Like every layer, it is in the legend only if it has a label."""

    x: Array
    y: Array
    pen: Pen
    label: str = ""


@dataclass(frozen=True)
class Points:
    x: Array
    y: Array
    pen: Pen
    label: str = ""
    prominent: bool = False


@dataclass(frozen=True)
class Region:
    x: Array
    lower: Array
    upper: Array
    colour: str
    label: str = ""
    hatched: bool = False


@dataclass(frozen=True)
class Bars:
    edges: Array
    heights: Array
    label: str = ""


Layer: TypeAlias = Line | Points | Region | Bars


@dataclass(frozen=True)
class Box:
    """A box plot along the x axis. What the data do not reach is None, and the box is then open at `last_seen`."""

    first: float
    quartiles: tuple[float | None, float | None, float | None]
    last: float | None
    last_seen: float
    outliers: Array


class LowerPanel(NamedTuple):
    """A second plot under the first, on the same x axis. Its layers have no entries in the legend."""

    y: Axis
    layers: Sequence[Layer]


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    # The names of the product and the lot, shown under the title.
    names: Sequence[str] = ()
    note: str = ""
    box: Box | None = None
    below: LowerPanel | None = None
