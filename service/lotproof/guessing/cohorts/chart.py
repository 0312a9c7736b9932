"""Finds a warranty chart on a sheet, and proposes which way round it lies."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.datasets.cohorts.chart import Chart
from lotproof.datasets.cohorts.frame import Frame, find_frame
from lotproof.datasets.cohorts.layouts import Choices
from lotproof.datasets.cohorts.periods import NUMBER, Spacing, label_of
from lotproof.errors import AmbiguousFile, UnreadableFile
from lotproof.guessing.cohorts.groups import warn_of_groups
from lotproof.guessing.cohorts.spacing import propose_spacing
from lotproof.guessing.cohorts.words import AGE, OTHER_NUMBERS, PERIOD, QUANTITY, RETURNED, SHIPPED, names_period, says
from lotproof.tables.formats.worksheet import Worksheet, quoted
from lotproof.tables.options import FileLimits, TableOptions
from lotproof.tables.rows import is_summary_label
from lotproof.tables.table import Column
from lotproof.tables.text.numbers import readings

NO_CHART = (
    "No warranty chart or list of returns was found. A chart has a row for each shipment, with its units and then its "
    "returns in each period. A list has the periods of shipment and of return, and the units shipped. For a row of "
    "dates or an age for each unit, use /v1/data."
)
_LAYOUTS = [("calendar", "Each column is a calendar period"), ("age", "Each column is a period of service")]
# Labels that fill less of their span than this are not evenly spaced periods.
_LEAST_DENSITY = 0.3


def propose_chart(sheet: Worksheet, choices: Choices, options: TableOptions, limits: FileLimits) -> Chart:
    frames = list(_frames(sheet, choices, options, limits))
    if not frames:
        raise UnreadableFile(NO_CHART)
    # Of equals, one under periods comes first, and then one with a row for each shipment.
    frame = max(frames, key=lambda frame: _plausibility(frame, _unit_columns(frame, choices)))
    shipped = _shipped(frame, choices)
    chart = Chart.of(frame, _label(frame, shipped, choices), shipped)
    chart = replace(chart, spacing=_spacing(chart, choices))
    warn_of_groups(chart.table, [chart.label, shipped])
    if chart.spacing is None and _is_newest_first(chart):
        chart.table.assume("The rows get longer down the chart, so the newest shipment was taken to be the first.")
        chart = replace(chart, newest_first=True)
    chart = replace(chart, layout=_layout(chart, choices))
    if chart.layout == "calendar" and chart.spacing and not (chart.is_dated or choices.first_period):
        message = "The columns are not dated, so each shipment's first was taken for a whole period of service."
        chart.table.assume(message, chart.table.remedy("It is the period of shipment itself", first_period="0.5"))
    return chart


def is_chart(sheet: Worksheet, options: TableOptions, limits: FileLimits) -> bool:
    """Whether it is plainly one, though nobody has said so: under periods, with units shipped or an empty corner."""
    for transposed in (False, True):
        frame = find_frame(sheet, transposed, True, options, limits)
        if not (frame and len(frame.period_columns) > 1 and (units := _unit_columns(frame, Choices()))):
            continue
        if any(says(column, SHIPPED) for column in units):
            return True
        # Turned round, any table with numbered or dated rows lies under periods.
        if not transposed and _plausibility(frame, units)[0]:
            returns = _numbers(frame, frame.period_columns)
            corners = _corners(np.arange(len(returns)), returns.shape[1])
            return any(corner.any() and not returns[corner].any() for corner in corners)
    return False


def _frames(sheet: Worksheet, choices: Choices, options: TableOptions, limits: FileLimits) -> Iterator[Frame]:
    for transposed in (False, True):
        frame = find_frame(sheet, transposed, True, options, limits)
        if frame and _unit_columns(frame, choices):
            yield frame
        # A row of periods is no row of data, even where the units are missing.
        if not (frame and len(frame.period_columns) > 1):
            frame = find_frame(sheet, transposed, False, options, limits)
            if frame and _unit_columns(frame, choices):
                yield frame


def _numbers(frame: Frame, columns: list[int]) -> Array:
    """Roughly, and of the first rows: enough to tell units from returns."""
    rows = frame.table.sheet.cells[frame.table.rows[:200]][:, columns[:200]].tolist()
    return np.array([[max(value or 0.0 for value in readings(cell)) for cell in row] for row in rows])


def _plausibility(frame: Frame, candidates: list[Column]) -> tuple[bool, bool, bool]:
    """Whether a column has more units than any period has returns, in most rows; and whether headers bear it out."""
    best = 0.0
    for column in candidates[:10]:
        later = [other.index for other in frame.table.columns if other.index > column.index and other.has_numbers]
        if returns := frame.period_columns or later:
            values = _numbers(frame, [column.index, *returns])
            best = max(
                best, float(np.mean(values[:, 0] > np.median(values[:, 1:], axis=1) + values[:, 1:].max(axis=1) / 2))
            )
    named = any(says(column, SHIPPED | QUANTITY) for column in candidates)
    return best > 0.7 or (named and len(frame.period_columns) > 1), len(frame.period_columns) > 1, named


def _is_label(column: Column) -> bool:
    """Whether its cells are dates, or numbers that count periods."""
    found = [label for cell in column.sample if (label := label_of(cell))]
    if 2 * len(found) <= len(column.sample):
        return False
    if not column.has_numbers or names_period(column):
        return True
    steps = np.abs(np.diff([label.value for label in found]))
    if {label.unit for label in found} == {"number"}:
        return bool(steps.size) and np.mean(steps == 1) > 0.6 and not says(column, QUANTITY)
    # Such as 202401, or a spreadsheet's serial dates.
    return bool(steps.size) and bool(np.isin(steps, (1, 3, 7, 28, 29, 30, 31)).all()) and not says(column, QUANTITY)


def _unit_columns(frame: Frame, choices: Choices) -> list[Column]:
    """Those that could hold the units shipped."""
    numeric = [column for column in frame.table.columns if column.has_numbers]
    if choices.shipped_column:
        return numeric
    columns = [column for column in numeric if not says(column, RETURNED)]
    plain = [column for column in columns if not (_is_label(column) or says(column, OTHER_NUMBERS))]
    columns = plain or [column for column in columns if says(column, SHIPPED) and not names_period(column)]
    columns = [c for c in columns if says(c, SHIPPED | QUANTITY) or not is_summary_label(c.header)]
    if frame.headers == "none":
        return [column for column in columns[:1] if column.index < numeric[-1].index]
    return columns


def _shipped(frame: Frame, choices: Choices) -> Column:
    table, columns = frame.table, _unit_columns(frame, choices)
    if choices.shipped_column:
        return table.find(choices.shipped_column, "shipped_column")
    leading = [column for column in columns if column.index < min(frame.period_columns, default=np.inf)]
    named = [c for c in columns if says(c, SHIPPED)] or [c for c in columns if says(c, QUANTITY)]
    if len(likeliest := named or leading or columns) > 1:
        raise table.ask("Several columns could hold the units shipped.", "shipped_column", likeliest)
    if says(likeliest[0], OTHER_NUMBERS):
        table.assume(f"{quoted(likeliest[0].header)} was read as the units shipped, and not as money.")
    return likeliest[0]


def _label(frame: Frame, shipped: Column, choices: Choices) -> Column | None:
    table = frame.table
    if choices.ship_period_column:
        return table.find(choices.ship_period_column, "ship_period_column")
    others = [column for column in table.columns if column is not shipped]
    others = others if frame.period_columns else [column for column in others if column.index < shipped.index]
    periods = [c for c in others if _is_label(c) and not (c.has_numbers and c.index > shipped.index)]

    def merit(column: Column) -> tuple[bool, int, bool]:
        is_dated = any((label := label_of(cell)) and label.unit != "number" for cell in column.sample[:3])
        return is_dated, len(set(column.sample)), says(column, SHIPPED)

    names = [column for column in others if not column.has_numbers or column.index < shipped.index]
    return max(periods or names, key=merit, default=None)


def _spacing(chart: Chart, choices: Choices) -> Spacing | None:
    table, is_dated = chart.table, chart.frame.headers == "dates" and choices.layout != "age"
    found = propose_spacing(table, chart.names, chart.headers if is_dated else [], is_chart=True)
    if choices.period or found is None:
        return Spacing.named(choices.period or "")
    labels = [label_of(name, table.date_order) for name in chart.names]
    if found.spacing == NUMBER:
        # Lots are numbered too, and not by the period.
        header = chart.label.header if chart.label else ""
        named = not header or says(header, PERIOD) or says(chart.names[0], PERIOD)
        return NUMBER if named and all(labels) and found.density > 0.5 else None
    if not is_dated and None in labels and 2 * labels.count(None) >= len(labels):
        return None
    if found.density < _LEAST_DENSITY and len(labels) > 2:
        span = f"from {quoted(chart.names[0])} to {quoted(chart.names[-1])}"
        raise UnreadableFile(f"The periods {span} are not evenly spaced. Check them, and write their years in full.")
    own_length = max(label.length for label in labels if label)
    if not is_dated and found.spacing.unit == "month" and found.spacing.length > own_length:
        message = f"The shipments are {found.spacing.length} months apart, so each column was taken to span as long."
        table.assume(message, table.remedy("Each column is a month", period="month"))
    return found.spacing


def _corners(since_first: Integers, width: int) -> tuple[Mask, Mask]:
    """The cells that a calendar chart leaves empty, and those that a chart by age does."""
    columns = np.arange(width)
    return columns < since_first[:, None], columns + since_first[:, None] > max(since_first.max(), width - 1)


def _is_newest_first(chart: Chart) -> bool:
    values, written = chart.returns
    used, rows = written if not written.all() else values > 0, np.arange(len(values))
    emptiest = [
        min(used[corner].mean() for corner in _corners(order, used.shape[1]))
        for order in (rows, rows[::-1])
        if min(used.shape) > 2
    ]
    return bool(emptiest) and emptiest[1] == 0 < emptiest[0]


def _layout(chart: Chart, choices: Choices) -> Literal["calendar", "age"]:
    """Without dated headers, the empty corner tells."""
    if choices.layout:
        return "age" if choices.layout == "age" else "calendar"
    if chart.frame.headers == "dates":
        return "calendar"
    (values, written), periods, table = chart.returns, chart.shipments.periods, chart.table
    earlier, later = _corners(periods - periods.min(), values.shape[1])
    if chart.frame.headers == "none" and not _looks_like_a_chart(chart, earlier, later):
        raise UnreadableFile(NO_CHART)
    if not (earlier.any() and later.any()) or any(says(header, AGE) for header in chart.headers[:1]):
        return "age"
    shares = written[earlier].mean(), written[later].mean()
    if shares[0] < 0.34 and shares[1] > 0.66:
        return "calendar"
    if values[earlier].any() or shares[0] > shares[1]:
        return "age"
    if not (values[later].any() or shares[0] < shares[1]):
        raise AmbiguousFile(
            "Neither lower corner of the chart has a return, so its columns are unclear.", "/layout", _LAYOUTS
        )
    message = "The chart's lower left corner has no return, so its columns were taken for calendar periods."
    table.assume(message, table.remedy(_LAYOUTS[1][1], layout="age"))
    return "calendar"


def _looks_like_a_chart(chart: Chart, earlier: Mask, later: Mask) -> bool:
    """With no periods in its headers, any table of whole numbers could otherwise pass for a chart."""
    values = chart.returns.values
    is_named = says(chart.shipped, SHIPPED)
    return is_named or (min(values.shape) > 1 and not (values[earlier].any() and values[later].any()))
