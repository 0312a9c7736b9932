"""A column as a factor: its different values, which of them each row has, and their numbers if they are measures."""

from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.tables.options import DecimalMark
from lotproof.tables.table import Column, Table
from lotproof.tables.text.numbers import measure
from lotproof.tables.text.words import MISSING, plain

# A double holds 15 digits, so longer serial numbers are names.
_MOST_DIGITS = 15
_BLANKS = MISSING - {"none", "*"}


class Factor(NamedTuple):
    names: list[str]
    """As each is first written. Letter case and the form of a number make no difference."""
    codes: Integers
    """-1 where the cell is blank."""
    numbers: Array | None
    """One for each name, if all are numbers in one unit."""

    @property
    def values(self) -> Array | None:
        """The number in each row, with NaN for a blank."""
        return None if self.numbers is None else np.append(self.numbers, np.nan)[self.codes]

    def filled_down(self) -> "Factor | None":
        """With each name carried down its group, if names are written on the first row of each group only."""
        written = np.flatnonzero(self.codes >= 0)
        heads = self.codes[written]
        sparse = 1 < written.size <= self.codes.size / 2 and written[0] == 0 and (np.diff(heads) != 0).all()
        return self._replace(codes=np.repeat(heads, np.diff(written, append=self.codes.size))) if sparse else None


def read_factor(table: Table, column: Column, rows: Integers | None = None) -> Factor:
    """For these rows of the sheet, or else for all the table's."""
    cells, levels = table.levels(column, rows)
    filled = [cell for cell in cells if cell.lower() not in _BLANKS]
    stored, mark = table.sheet.stored_numbers[:, column.index].any(), table.decimal_mark or "point"
    numbers = _numbers(filled, "point" if stored else mark) or _numbers(filled, "comma" if mark == "point" else "point")
    keys: list[object] = [*(numbers or map(plain, filled))]
    index = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    code_of = dict(zip(filled, map(index.__getitem__, keys), strict=True))
    names = dict(zip(reversed(keys), reversed(filled), strict=True))
    codes = np.array([code_of.get(cell, -1) for cell in cells], dtype=np.int64)[levels]
    return Factor([names[key] for key in index], codes, np.array(list(index), dtype=float) if numbers else None)


def _numbers(cells: list[str], mark: DecimalMark) -> list[float]:
    """Empty unless every cell is a number, and no two name different units."""
    numbers, units = [], set()
    for cell in cells:
        if (found := measure(cell, mark)) is None or (len(cell) > _MOST_DIGITS and cell.isdigit()):
            return []
        numbers.append(found[0])
        units.add(found[1])
    # 1, 1a and 2 are names.
    return numbers if len(units) == 1 else []


def read_groups(table: Table, column: Column, optional: Mask | bool = False) -> Factor:
    """The factor by which the caller asked to group the rows. The `optional` rows may well belong to no group."""
    factor = read_factor(table, column)
    if ((factor.codes >= 0) | optional).all():
        return factor
    if filled := factor.filled_down():
        message = f"Most cells of {column.label} are blank. Each was read as the value last written above it."
        table.warn("blanks_filled", message)
    return filled or factor
