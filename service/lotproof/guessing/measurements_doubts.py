"""What the columns that went unused say against a reading of measurements: its order, and that it is of one thing."""

import re
from dataclasses import replace

import numpy as np

from lotproof.arrays import Array
from lotproof.datasets.measurements import Reading
from lotproof.errors import LotproofError
from lotproof.guessing.measurements_words import UNIT_SYMBOLS, Says, says
from lotproof.measurements.checks import chance_of_differences
from lotproof.measurements.data import Measurements
from lotproof.tables.calendar import Calendar
from lotproof.tables.factors import read_factor
from lotproof.tables.formats.worksheet import quoted
from lotproof.tables.options import DateOrder
from lotproof.tables.table import Column, Remedy, Table
from lotproof.tables.text.words import plain, words

# So small that a dozen harmless columns seldom give one warning.
_LEVEL = 0.001
_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first")
_MOST_GROUPS, _MOST_COLUMNS, _MOST_REMEDIES = 12, 30, 6


def warn_of_doubts(reading: Reading) -> None:
    table, layout = reading.table, reading.layout
    unused = [c for c in table.columns if c not in layout.columns and c.index not in table.filtered][:_MOST_COLUMNS]
    if layout.row_order is None and (dated := next((column for column in unused if column.has_dates), None)):
        _check_order(table, dated)
    if table.header_row is not None and table.options.header_row is None and len(table.columns) == 1:
        _check_header(table, table.columns[0].header)
    for column in unused if isinstance(reading.data, Measurements) else ():
        if says(column.header) == Says.TALLY and len(words(column.header)[0]) > 1 and column.has_numbers:
            message = f"{column.title} may say how often each value occurred. It was not used: each row was read once."
            table.warn("unused_columns", message)
        elif (
            len(units := set(column.sample)) > 1 and set(map(plain, units)) <= UNIT_SYMBOLS and max(map(len, units)) > 1
        ):
            message = f"{column.title} names different units, and the values were not converted. Read one at a time."
            table.warn("units_differ", message, *_filters(table, column, sorted(units)))
        elif not column.has_dates and not any(re.search(r"\d[.,]\d", cell) for cell in column.sample[:50]):
            _check_pooling(reading, column)


def _check_header(table: Table, header: str) -> None:
    """In a bare list, a mistyped first value looks like a header."""
    if re.search(r"\d[.,]\d", header) and len(words(header)) < 2:
        message = f"{quoted(header)} was taken for the list's name. If it is a measurement, write only its number."
        table.warn("rows_skipped", message)
        table.assume(message)


def _check_order(table: Table, column: Column) -> None:
    """Charts and the test of stability take the rows to be in time order."""
    if not (readings := [times for order in _ORDERS if (times := _times(table, column, order)) is not None]):
        return
    steps = [np.diff(times[~np.isnan(times)]) for times in readings]
    if any((each >= 0).all() for each in steps):
        return
    if any((each <= 0).all() for each in steps):
        message = f"The dates in {column.label} run backward, but the rows were read from the top as oldest first."
        remedies = [table.remedy("The newest is at the top", row_order="newest_first")]
    else:
        message = (
            f"The dates in {column.label} are out of order, and the rows were read as they stand. Sort them by time."
        )
        remedies = []
    table.warn("not_in_time_order", message, *remedies)
    table.assume(message, *remedies, table.remedy("The order is right", row_order="oldest_first"))


def _times(table: Table, column: Column, order: DateOrder) -> Array | None:
    trial = replace(table.copy(), options=replace(table.options, date_order=table.options.date_order or order))
    try:
        return Calendar(trial, [column], {}).seconds(column)
    except LotproofError:
        return None


def _check_pooling(reading: Reading, column: Column) -> None:
    """Warn if the column parts the values into a few groups that differ, as machines or characteristics may."""
    table = reading.table
    if len(column.codes) > _MOST_GROUPS:
        return
    factor, present = read_factor(table, column), ~np.isnan(reading.grid)
    codes = (factor.filled_down() or factor).codes
    present &= (codes >= 0)[:, None]
    each = codes.repeat(present.sum(axis=1))
    sizes = np.bincount(each)
    if not 2 <= np.count_nonzero(sizes) <= min(_MOST_GROUPS, each.size / 3):
        return
    values = reading.grid[present][each.argsort(kind="stable")]
    if chance_of_differences(Measurements(values, sizes[sizes > 0]), values) < _LEVEL:
        message = (
            f"The measurements differ by {column.label}, which was not used. If it tells different characteristics or "
            "processes apart, read one at a time."
        )
        table.warn("groups_pooled", message, *_filters(table, column, factor.names))


def _filters(table: Table, column: Column, values: list[str]) -> list[Remedy]:
    return [
        table.remedy(f"Read only {quoted(value)}", filter=f"{table.reference(column)}:{value}")
        for value in values[:_MOST_REMEDIES]
    ]
