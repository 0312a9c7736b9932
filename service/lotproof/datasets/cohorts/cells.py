"""Cells that count units, and the tables that hold them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.errors import UnreadableFile
from lotproof.tables.formats.workbooks.amendments import UNCALCULATED
from lotproof.tables.formats.worksheet import Worksheet, quoted
from lotproof.tables.header import name_columns, requested_skips
from lotproof.tables.options import DecimalMark, FileLimits, TableOptions
from lotproof.tables.table import Table
from lotproof.tables.text.numbers import to_ascii, value_of
from lotproof.tables.text.words import MISSING

_GREATEST_COUNT = 1e15


class Counts(NamedTuple):
    # 0 where a cell is not written: blank, or a mark such as - and *.
    values: Array
    written: Mask


def without_skipped_rows(sheet: Worksheet, options: TableOptions, limits: FileLimits) -> Worksheet:
    if not options.skip_rows:
        return sheet
    cells = sheet.cells.copy()
    cells[requested_skips(Table(sheet, np.arange(len(cells)), options, limits), options)] = ""
    return replace(sheet, cells=cells)


def table_at(
    sheet: Worksheet, header_row: int | None, rows: Integers, options: TableOptions, limits: FileLimits
) -> Table:
    table = Table(sheet, rows, options, limits, header_row, decimal_mark=options.decimal_mark)
    name_columns(table, [""] * sheet.cells.shape[1] if header_row is None else table.row(header_row))
    return table


def read_counts(table: Table, columns: Integers, place: Callable[[int, int], str]) -> Counts:
    """Of the table's rows in these columns. `place` names a row and a column of the sheet for a refusal.

    Counts are whole, so 2.100 is 2100, unless another cell shows that the point is a decimal mark.
    """
    block = np.ix_(table.rows, columns)
    cells, stored = table.sheet.cells[block], table.sheet.stored_numbers[block]
    places: dict[str, int] = {}
    codes = np.reshape([places.setdefault(cell, len(places)) for cell in cells.ravel().tolist()], cells.shape).astype(
        int
    )
    spelt = [to_ascii(cell[:120]) for cell in places]
    point, comma = (
        np.array([value_of(cell, mark) for cell in spelt], dtype=float)[codes] for mark in ("point", "comma")
    )
    only: dict[DecimalMark, Mask] = {
        "point": np.isnan(comma) & ~np.isnan(point),
        "comma": np.isnan(point) & ~np.isnan(comma),
    }
    mark = table.decimal_mark or next((mark for mark, proof in only.items() if (proof & ~stored).any()), None)
    values = np.where(stored, point, {"point": point, "comma": comma, None: np.fmax(point, comma)}[mark])

    written = np.array([cell.lower() not in MISSING for cell in places], dtype=bool)[codes]
    for faulty, problem in (
        (np.isnan(values), "is not a number of units"),
        (values < 0, "is negative, where a number of units is wanted"),
        (values > _GREATEST_COUNT, "is too great for a number of units"),
        (values != np.floor(values), "is not a whole number of units. Give counts, not rates"),
    ):
        for row, column in np.argwhere(faulty & written)[:1]:
            cell = cells[row, column]
            problem = "is a formula that was never calculated" if cell == UNCALCULATED else problem
            raise UnreadableFile(f"{place(table.rows[row], columns[column])}: {quoted(cell)} {problem}.")
    return Counts(np.where(written, values, 0.0) + 0.0, written)
