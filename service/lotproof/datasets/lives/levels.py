"""Levels: the parts into which some columns' values divide the rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Integers, Mask
from lotproof.datasets.lives.observations import Observations
from lotproof.errors import LimitExceeded
from lotproof.tables.factors import Factor, read_groups
from lotproof.tables.formats.worksheet import shorten
from lotproof.tables.table import Column, Table
from lotproof.tables.text.numbers import measure
from lotproof.tables.text.units import temperature_unit
from lotproof.tables.text.words import BLANK_CODE, SPREADSHEET_ERROR

LONGEST_NAME = 200


class Level(NamedTuple):
    name: str
    stresses: dict[str, float]
    units: dict[str, str]
    observations: Observations


def in_order_of_appearance(values: Integers) -> tuple[Integers, Integers]:
    """The values renumbered from 0, and the place at which each first appears."""
    _, first, groups = np.unique(values, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[groups], np.sort(first)


class Levels:
    """Those of a table's rows, by the `split` columns; or one for each of the `lists`, named by its header."""

    def __init__(
        self, table: Table, split: Sequence[Column], lists: Sequence[Column], optional: Mask | bool = False
    ) -> None:
        """The `optional` rows may speak for several levels, and so name none."""
        self._table, self._rows, self._groups = table, table.rows, np.zeros(table.rows.size * bool(split), np.int64)
        factors, first = [read_groups(table, column, optional) for column in split], self._groups
        for factor in factors:
            self._groups, first = in_order_of_appearance(self._groups * (len(factor.names) + 1) + factor.codes + 1)
        if (size := first.size + len(lists)) > table.limits.levels:
            message = f"{size:,} levels exceed the limit of {table.limits.levels:,} (LOTPROOF_MAX_LEVELS)."
            raise LimitExceeded(f"{message} Split by a column with fewer values.", "/split_by" if split else None)
        cells = [[f.names[code] if code >= 0 else "" for code in f.codes[first].tolist()] for f in factors]
        names = (" / ".join(cell or BLANK_CODE for cell in level) for level in zip(*cells, strict=True))
        self.names = [shorten(name, LONGEST_NAME) for name in names] or [column.name for column in lists]
        self._stresses: list[dict[str, float]] = [{} for _ in self.names]
        self._units: list[dict[str, str]] = [{} for _ in self.names]
        self._codes = np.array([factor.codes[first] for factor in factors]).T
        self._missing: dict[Column, Mask] = {}
        headers = [column.name for column in split]
        for column, factor, written in zip(split, factors, cells, strict=True):
            # Two stresses must not share a key.
            key = column.name if headers.count(column.name) == 1 else f"column {column.index + 1}"
            odd = self._add_stress(key, column, factor, written)
            self._missing[column] = np.array([*(name in odd for name in factor.names), True])[factor.codes]
        if others := {unit for units in self._units for unit in units.values()} - {"°C"}:
            table.warn(
                "temperature_not_celsius",
                f"The temperatures are in {' and '.join(sorted(others))}. Keep each level's unit when you pass the "
                "levels on: a client generated for an earlier release drops it, and they are then taken for °C.",
            )

    def _add_stress(self, key: str, column: Column, factor: Factor, cells: list[str]) -> set[str]:
        """Returns the cells that are no numbers, if they are a few among numbers."""
        mark, header = self._table.decimal_mark or "point", f"{column.header} {column.subheader}"
        if factor.numbers is not None:
            numbers = dict(zip(factor.names, factor.numbers.tolist(), strict=True))
        else:
            found = {c: m for c in factor.names if (m := measure(c, mark) or measure(c, "comma")) and len(c) < 16}
            # 1, 1a and 2 are names. Temperatures in several scales are kept, each with its own.
            alike = len({unit for _, unit in found.values()}) == 1 or all(temperature_unit(header, c) for c in found)
            others = [name for name in factor.names if name not in found and not SPREADSHEET_ERROR.fullmatch(name)]
            numbers = {cell: value for cell, (value, _) in found.items() if alike and len(found) >= len(others)}
        for cell, stresses, units in zip(cells, self._stresses, self._units, strict=True):
            if cell in numbers:
                stresses[key] = numbers[cell]
                units |= {key: unit} if (unit := temperature_unit(header, cell)) else {}
        return {name for name in factor.names if (numbers and name not in numbers) or SPREADSHEET_ERROR.fullmatch(name)}

    def warn_of_missing(self, excused: Mask | bool = False) -> None:
        for column, missing in self._missing.items():
            if (which := missing & np.logical_not(excused)).any():
                rows, remedy = self._table.leaving_out(which)
                message = f"{column.title} is blank, or no number among numbers, in rows {rows}. Those units form"
                self._table.warn("level_missing", f"{message} levels of their own, with no stress.", remedy)

    def completions(self) -> Mask:
        """For each pair of levels, whether the first has blanks, and the second is the same with them filled in."""
        blank = self._codes < 0
        agree = ((self._codes[:, None] == self._codes) | blank[:, None]).all(axis=2)
        partial = np.asarray(blank.any(axis=1))
        return np.asarray(agree & partial[:, None] & ~partial)

    def of_rows(self, rows: Integers) -> Integers:
        return self._groups[np.searchsorted(self._rows, rows)] if self._groups.size else np.broadcast_to(0, rows.size)

    def parted(self, found: Observations, level_of: Integers) -> list[Level]:
        """Those that have units."""
        if not self.names:
            return []
        members = np.split(np.argsort(level_of, kind="stable"), np.bincount(level_of).cumsum()[:-1])
        described = zip(self.names, self._stresses, self._units, members, strict=False)
        return [Level(name, stresses, units, found.where(own)) for name, stresses, units, own in described if own.size]
