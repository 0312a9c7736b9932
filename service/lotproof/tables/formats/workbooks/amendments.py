"""What calamine leaves out of a sheet, and how it is put back.

It gives an error, or a formula that was never calculated, as a blank or as 0. Either would change the data in silence:
a blank bound is an open end, and a count of 0 drops its row.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

ERROR, UNCALCULATED = "#ERROR", "#UNCALCULATED"
Place: TypeAlias = tuple[int, int]
"""A row and a column, from 0."""
Block: TypeAlias = tuple[Place, Place]
Grid: TypeAlias = tuple[int, list[object], list[Block]]
"""A sheet's width, its values row after row, and its merged cells."""


@dataclass
class Amendments:
    marks: dict[Place, str] = field(default_factory=dict)
    """`ERROR` or `UNCALCULATED`."""
    merged: list[Block] = field(default_factory=list)
    from_1904: bool = False
    """Set on the sheet at position -1, which stands for the whole workbook."""


def mark(rows: list[list[object]], marks: dict[Place, str], most_cells: int) -> None:
    if not marks:
        return
    height = max(len(rows), 1 + max(row for row, _ in marks))
    width = max(len(rows[0]) if rows else 0, 1 + max(column for _, column in marks))
    if height * width > most_cells:
        raise MemoryError
    rows += ([] for _ in range(height - len(rows)))
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), text in marks.items():
        rows[row][column] = text


def fill_merged(rows: list[list[object]], blocks: Iterable[Block]) -> None:
    """A merged cell speaks for every row that it spans, and a number also for every headed column."""
    for (top, left), (bottom, right) in blocks:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        value, spanned = rows[top][left], range(left + 1, min(right + 1, len(rows[top])))
        headed = [c for c in spanned if type(value) in (int, float) and any(r[c] != "" for r in rows[: min(top, 150)])]
        for row in rows[top : bottom + 1]:
            for column in (left, *headed):
                row[column] = value
