"""Where a chart lies on a sheet: its row of periods, and the rows beneath it."""

from collections import defaultdict
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from lotproof.datasets.cohorts.cells import table_at
from lotproof.datasets.cohorts.periods import NUMBER, label_of, rolled_over
from lotproof.tables.formats.worksheet import Worksheet
from lotproof.tables.options import FileLimits, TableOptions
from lotproof.tables.table import Table
from lotproof.tables.text.numbers import is_number
from lotproof.tables.text.words import MISSING

# What heads the columns of returns.
Headers = Literal["dates", "numbers", "none"]
_HEAD_ROWS, _HEAD_CELLS = 60, 200_000
# As many as a spreadsheet has.
_MOST_COLUMNS = 16_384


class Frame(NamedTuple):
    """Where a chart lies. The table has a row for each shipment, and lacks the columns that are headed by periods."""

    table: Table
    transposed: bool
    headers: Headers
    period_columns: list[int]


def find_frame(
    sheet: Worksheet, transposed: bool, headed: bool, options: TableOptions, limits: FileLimits
) -> Frame | None:
    """With `headed`, under the longest row of periods; otherwise from the first row with two numbers."""
    if not sheet.cells.size or (transposed and len(sheet.cells) > _MOST_COLUMNS):
        return None
    if transposed:
        cells = sheet.cells.T
        sheet = replace(
            sheet, cells=cells, widths=np.full(len(cells), cells.shape[1]), stored_numbers=sheet.stored_numbers.T
        )
    filled = np.flatnonzero(sheet.cells.astype(bool).any(axis=1))
    given = None if transposed else options.header_row
    filled = filled[filled >= (given or 1) - 1]
    head = {
        int(row): sheet.cells[row].tolist() for row in filled[: min(_HEAD_ROWS, _HEAD_CELLS // sheet.cells.shape[1])]
    }
    runs = {row: _periods_in(cells) for row, cells in head.items() if given in (None, row + 1)} if headed else {}
    if headed:
        header = max(runs, key=lambda row: len(runs[row][1]), default=None)
        if header is None or not runs[header][1]:
            return None
        kind, columns = runs[header]
    else:
        first = next((row for row, cells in head.items() if sum(map(is_number, cells)) > 1), None)
        if first is None:
            return None
        named = [row for row in head if row < first and sum(map(bool, head[row])) > 1 and given != 0]
        header, kind, columns = given - 1 if given else max(named, default=None), "none", []
        filled = filled[filled >= first]
    if not (rows := filled[filled > (-1 if header is None else header)]).size:
        return None
    table, taken = table_at(sheet, header, rows, options, limits), set(columns)
    beneath = [cell for column in table.columns if column.index in taken for cell in column.sample[:50]]
    if 2 * sum(is_number(cell) or cell.lower() in MISSING for cell in beneath) < len(beneath):
        return None
    table.columns = [column for column in table.columns if column.sample and column.index not in taken]
    return Frame(table, transposed, kind, columns)


def _periods_in(cells: list[str]) -> tuple[Headers, list[int]]:
    """The most cells of the row that are periods of one kind, unless it has other numbers, as a row of data does."""
    kinds: dict[str | None, list[int]] = defaultdict(list)
    for index, cell in enumerate(cells):
        if cell and (label := label_of(cell)):
            kinds[label.words if label.unit == "number" else None].append(index)
    words = max(kinds, key=lambda words: len(kinds[words]), default=None)
    columns = kinds[words]
    # A last column such as 12+ is open-ended, and no count.
    if any(is_number(cell) and not {"+", ">"} & set(cell) for cell in set(cells) - {cells[i] for i in columns}):
        return "none", []
    if words == "":
        numbers = [label for index in columns if (label := label_of(cells[index]))]
        steps = np.diff(rolled_over(np.array([label.value for label in numbers]), NUMBER.cycle(numbers)))
        if len(set(steps.tolist())) > 1 or (steps.size == 1 and abs(steps[0]) != 1) or not steps.all():
            return "none", []
    return "dates" if words is None else "numbers", columns
