"""Columns of cells to arrays of numbers, under the one decimal mark that the file supports."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.errors import AmbiguousFile, UnreadableFile
from lotproof.files.formats.worksheet import quoted
from lotproof.files.options import DecimalMark
from lotproof.files.tables.table import Column, Table
from lotproof.files.text.dates import hours_of, is_date, is_duration
from lotproof.files.text.numbers import for_python, readings, to_ascii, undecorated, value_of
from lotproof.files.text.units import UNIT_OF
from lotproof.files.text.vocabulary import BELOW_ZERO, INFINITE, MISSING, Censoring

_OTHER_UNIT = "is not in the unit of the cells above it. Convert them to one."
_FIRST_ROWS = 1000
_SHAPES = str.maketrans("23456789", "11111111")
_OPEN_ENDS = {**dict.fromkeys(MISSING, "nan"), **dict.fromkeys(INFINITE, "inf"), **dict.fromkeys(BELOW_ZERO, "-inf")}


class Numbers(NamedTuple):
    values: Array
    """NaN where the cell is blank or marked as missing."""
    marks: Integers
    """The `Censoring` that each cell's own mark gives it."""
    unit: str


def _written(table: Table, column: Column, most: int | None = None) -> list[str]:
    """The cells, blank where a workbook holds a true number."""
    cells = table.cells(column)
    cells[table.sheet.stored_numbers[table.rows, column.index]] = ""
    return cells[:most].tolist()  # type: ignore[no-any-return]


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


def find_decimal_mark(table: Table, used: list[Column]) -> DecimalMark | None:
    """The file's decimal mark, or None if no number depends on it. Cells that contradict it are refused later."""
    if not used:
        return None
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
    if "." in doubtful and _are_points_decimal(table, used[0]):
        message = (
            f"The point in {quoted(doubtful)} was read as a decimal mark. If it groups thousands, set decimal_mark."
        )
        table.warn("decimal_mark_assumed", message)
        return "point"
    position, column = cells.index(doubtful) % table.rows.size, used[cells.index(doubtful) // table.rows.size]
    point, comma = (f"{value:.15g}" for value in readings(doubtful))
    raise AmbiguousFile(
        table.fault(position, column, f"could be {point} or {comma}. Set decimal_mark to point or comma.").message,
        "/decimal_mark",
        [("point", f"{doubtful} is {point}"), ("comma", f"{doubtful} is {comma}")],
    )


def _are_points_decimal(table: Table, column: Column) -> bool:
    """Whether all are like 1.312. With grouped thousands, some would be under 1,000, or all round, or ; in use."""
    cells = [cell for cell in _written(table, column) if cell[:1].isdigit()]
    stored = table.sheet.stored_numbers[table.rows, column.index].any()
    alike = all("." in cell for cell in cells) and not all(cell.endswith("0") for cell in cells)
    return alike and not stored and table.sheet.separator != "semicolon"


def read_numbers(table: Table, column: Column, mark: DecimalMark) -> Numbers:
    cells = _written(table, column)
    numbers = (not column.has_durations and _plain_numbers(cells, mark)) or _any_numbers(table, column, cells, mark)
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


def _any_numbers(table: Table, column: Column, cells: list[str], mark: DecimalMark) -> Numbers:
    values = np.full(len(cells), np.nan)
    marks = np.zeros(len(cells), dtype=np.int64)
    ungrouped = re.compile(r"\d{1,100}(?:\.\d*)?" if mark == "point" else r"\d{1,100}(?:,\d*)?", re.ASCII).fullmatch
    unit, timed = None, column.has_durations
    for position, cell in enumerate(cells):
        if not unit and ungrouped(cell):
            values[position], unit = float(cell.replace(",", ".")), ""
        elif (word := cell.lower()) in _OPEN_ENDS:
            values[position] = float(_OPEN_ENDS[word])
        elif timed and (hours := hours_of(cell.removesuffix("+").removeprefix(">"))) is not None:
            if unit is not None and UNIT_OF.get(unit) != "hours":
                raise table.fault(position, column, _OTHER_UNIT)
            values[position], unit = hours, "hours"
            if cell[0] == ">" or cell[-1] == "+":
                marks[position] = Censoring.RIGHT
        else:
            written = undecorated(cell)
            value = value_of(written.digits, mark) if written else None
            if written is None or value is None or np.isinf(value):
                raise _not_a_number(table, position, column, cell, mark)
            if unit is not None and UNIT_OF.get(written.unit) != UNIT_OF.get(unit):
                raise table.fault(position, column, _OTHER_UNIT)
            values[position], unit = value, written.unit
            if written.kind is not Censoring.FAILED:
                marks[position] = written.kind
    return Numbers(values, marks, unit or "")


def _not_a_number(table: Table, position: int, column: Column, cell: str, mark: DecimalMark) -> UnreadableFile:
    if readings(cell)[mark == "point"] not in (None, np.inf):
        problem = f"does not fit the decimal {mark} that the file is read with. Use one decimal mark throughout."
    elif is_date(cell):
        problem = (
            "is a date, where a time is wanted. For lives between dates, set start_date_column and end_date_column."
        )
    elif is_duration(cell):
        problem = "is a duration, among plain numbers. Write them all one way."
    else:
        problem = "is not a number. Correct it, or leave the row out with skip_rows."
    return table.fault(position, column, problem)
