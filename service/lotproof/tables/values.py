"""Columns of cells to arrays of numbers, under the one decimal mark that the file supports."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.errors import AmbiguousFile
from lotproof.tables.formats.worksheet import quoted
from lotproof.tables.options import DecimalMark
from lotproof.tables.table import Column, Table
from lotproof.tables.text.dates import hours_of, is_date, is_duration
from lotproof.tables.text.numbers import for_python, readings, to_ascii, undecorated, value_of
from lotproof.tables.text.units import UNIT_OF
from lotproof.tables.text.words import BELOW_ZERO, INFINITE, MISSING

_FIRST_ROWS = 1000
_SHAPES = str.maketrans("23456789", "11111111")
_CLOCK_LINES = re.compile(r"(?:\d{1,9}:[0-5]\d:[0-5]\d\n)++", re.ASCII).fullmatch
_OPEN_ENDS = {**dict.fromkeys(MISSING, "nan"), **dict.fromkeys(INFINITE, "inf"), **dict.fromkeys(BELOW_ZERO, "-inf")}


class Numbers(NamedTuple):
    values: Array
    """NaN where the cell is blank or marked as missing."""
    marks: Integers
    """Each cell's `Mark`."""
    unit: str


def _written(table: Table, column: Column, most: int | None = None) -> list[str]:
    """The cells, blank where a workbook holds a true number."""
    cells, stored = table.cells(column)[:most], table.sheet.stored_numbers[table.rows[:most], column.index]
    if stored.any():
        cells = cells.copy()
        cells[stored] = ""
    return cells.tolist()  # type: ignore[no-any-return]


def _evidence(cells: Iterable[str]) -> tuple[dict[DecimalMark, str], str | None]:
    """The first cell that only one of the marks can read, and the first that they read differently."""
    doubtful = None
    for cell in cells:
        if "." in cell or "," in cell or not cell.isascii():
            point, comma = readings(cell)
            if (point is None) != (comma is None):
                return {"comma" if point is None else "point": cell}, doubtful
            if point != comma:
                doubtful = doubtful or cell
    return {}, doubtful


def settle_decimal_mark(table: Table, used: Sequence[Column]) -> None:
    """Give the table the mark that these columns need, if any. Cells that contradict it are refused when read."""
    if used and not table.decimal_mark:
        table.decimal_mark = _find_decimal_mark(table, used)


def _find_decimal_mark(table: Table, used: Sequence[Column]) -> DecimalMark | None:
    # The first rows nearly always settle it.
    if marks := _evidence(_written(table, used[0], _FIRST_ROWS))[0]:
        return next(iter(marks))
    cells = [cell for column in used for cell in _written(table, column)]
    marks, doubtful = _evidence(cells)
    if marks or doubtful is None:
        return next(iter(marks), None)
    if table.sheet.separator == "comma" and not any("," in cell for cell in cells):
        return "point"
    for column in table.columns:
        if column not in used and column.numeric_share == 1:
            marks |= _evidence(_written(table, column))[0]
    if len(marks) == 1:
        return next(iter(marks))
    if "." in doubtful and not table.options.stored and _are_points_decimal(table, used[0]):
        message = f"The point in {quoted(doubtful)} was read as a decimal mark, though it may group thousands."
        remedy = table.remedy("The point groups thousands", decimal_mark="comma")
        table.warn("decimal_mark_assumed", message, remedy)
        table.assume(message, remedy)
        return "point"
    place, position = divmod(cells.index(doubtful), table.rows.size)
    point, comma = (f"{value:.15g}" for value in readings(doubtful))
    raise AmbiguousFile(
        f"Row {table.rows[position] + 1}, {used[place].label}: {quoted(doubtful)} could be {point} or {comma}.",
        "/decimal_mark",
        [("point", f"{doubtful} is {point}"), ("comma", f"{doubtful} is {comma}")],
    )


def _are_points_decimal(table: Table, column: Column) -> bool:
    """Whether all are like 1.312. With grouped thousands, some would be under 1,000, or all round, or ; in use."""
    cells = [cell for cell in _written(table, column) if cell[:1].isdigit()]
    stored = table.sheet.stored_numbers[table.rows, column.index].any()
    alike = all("." in cell for cell in cells) and not all(cell.endswith("0") for cell in cells)
    return alike and not stored and table.sheet.separator != "semicolon"


def read_numbers(table: Table, column: Column) -> Numbers:
    """After `settle_decimal_mark`. Durations are in hours."""
    cells, mark = _written(table, column), table.decimal_mark or "point"
    plain = _plain_durations(cells) if column.has_durations else _plain_numbers(cells, mark)
    numbers = plain or _any_numbers(table, column, cells, mark)
    stored = table.sheet.stored_numbers[table.rows, column.index]
    if stored.any():
        numbers.values[stored] = table.cells(column)[stored].astype(float)
    return numbers


def _plain_numbers(cells: list[str], mark: DecimalMark) -> Numbers | None:
    """The numbers of a column without marks or units. Only their few shapes, such as 1,101.11, need checking."""
    text = to_ascii("\n".join(cells))
    shapes = set(text.translate(_SHAPES).split("\n"))
    others = {shape for shape in shapes if value_of(shape, mark) is None}
    if text.count("\n") >= len(cells) or not all(shape.lower() in _OPEN_ENDS for shape in others):
        return None
    spelt = for_python(text, mark).split("\n")
    open_ends = {for_python(shape, mark): _OPEN_ENDS[shape.lower()] for shape in others}
    values = np.fromiter(map(float, map(open_ends.get, spelt, spelt) if others else spelt), dtype=float)
    overflowed = any(cells[position][-1].isdigit() for position in np.flatnonzero(np.isinf(values)).tolist())
    return None if overflowed else Numbers(values, np.zeros(values.size, dtype=np.int64), "")


def _plain_durations(cells: list[str]) -> Numbers | None:
    """The hours of a column in which every cell is h:mm:ss."""
    text = "\n".join(cells) + "\n"
    if text.count("\n") != len(cells) or not _CLOCK_LINES(text):
        return None
    hours = np.fromstring(text.replace(":", " "), sep=" ").reshape(-1, 3) @ [3600.0, 60.0, 1.0] / 3600
    return Numbers(hours, np.zeros(hours.size, dtype=np.int64), "hours")


def _any_numbers(table: Table, column: Column, cells: list[str], mark: DecimalMark) -> Numbers:
    values = np.full(len(cells), np.nan)
    marks = np.zeros(len(cells), dtype=np.int64)
    ungrouped = re.compile(r"\d{1,100}(?:\.\d*)?" if mark == "point" else r"\d{1,100}(?:,\d*)?", re.ASCII).fullmatch
    unit, timed = None, column.has_durations
    unread, other_unit = np.zeros((2, len(cells)), dtype=bool)
    for position, cell in enumerate(cells):
        if not unit and ungrouped(cell):
            values[position], unit = float(cell.replace(",", ".")), ""
        elif (word := cell.lower()) in _OPEN_ENDS:
            values[position] = float(_OPEN_ENDS[word])
        elif (found := _decorated(cell, mark, timed)) is None:
            unread[position] = True
        elif unit is not None and UNIT_OF.get(found[2]) != UNIT_OF.get(unit):
            other_unit[position] = True
        else:
            values[position], marks[position], unit = found
    table.refuse(unread, column, _why_no_number(cells[unread.argmax()], mark))
    table.refuse(other_unit, column, "is not in the unit of the cells above it. Convert them to one.")
    return Numbers(values, marks, unit or "")


def _decorated(cell: str, mark: DecimalMark, timed: bool) -> tuple[float, int, str] | None:
    """The cell's value, `Mark` and unit."""
    if timed and (hours := hours_of(cell.removesuffix("+").removeprefix(">"))) is not None:
        return hours, int(cell[0] == ">" or cell[-1] == "+"), "hours"
    if (written := undecorated(cell)) and (value := value_of(written.digits, mark)) is not None and np.isfinite(value):
        return value, written.mark, written.unit
    return None


def _why_no_number(cell: str, mark: DecimalMark) -> str:
    if readings(cell)[mark == "point"] not in (None, np.inf):
        return f"does not fit the decimal {mark} that the file is read with. Use one decimal mark throughout."
    if is_date(cell):
        return "is a date, where a number is wanted."
    if is_duration(cell) and hours_of(cell) is None:
        return "counts months or years, which have no fixed length. Write plain numbers in one unit."
    return "is a duration, among plain numbers. Write them all one way." if is_duration(cell) else "is not a number."
