"""Lists of returns, each row with its periods of shipment and of return, and the units that were shipped."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lotproof.arrays import Integers, Mask
from lotproof.datasets.cohorts.cells import Counts, read_counts, table_at
from lotproof.datasets.cohorts.periods import MONTH, Label, Spacing, label_of
from lotproof.datasets.cohorts.record import Record, Shipments
from lotproof.errors import UnreadableFile
from lotproof.tables.formats.worksheet import Cells, Worksheet
from lotproof.tables.options import FileLimits, TableOptions
from lotproof.tables.rows import apply_filter, is_summary_label
from lotproof.tables.table import Column, Table
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import MISSING, plain

_MOST_TABLES, _MOST_COLUMNS = 20, 300


def find_tables(sheet: Worksheet, options: TableOptions, limits: FileLimits) -> Iterator[Table]:
    """Each row of names heads a table, down to the next. Tables side by side are one, if their names share a row."""
    if sheet.cells.shape[1] > _MOST_COLUMNS:
        return
    filled, numeric = sheet.cells.astype(bool), np.strings.isdigit(sheet.cells.astype("U1"))
    edges = np.flatnonzero(np.diff(filled.any(axis=0), prepend=False, append=False)).reshape(-1, 2)
    spans: list[tuple[int, int, list[int]]] = []
    for first, last in edges.tolist()[:_MOST_TABLES]:
        worded = (filled[:, first:last].sum(axis=1) >= min(2, last - first)) & ~numeric[:, first:last].any(axis=1)
        rows = (row for row in np.flatnonzero(worded).tolist() if _are_names(sheet.cells[row, first:last].tolist()))
        headers = [row for row, _ in zip(rows, range(_MOST_TABLES), strict=False)]
        headers = [options.header_row - 1] if options.header_row and options.header_row - 1 not in headers else headers
        if spans and spans[-1][2][-1:] == headers[-1:]:
            first, _, headers = spans.pop()
        spans.append((first, last, headers))
    for first, last, headers in spans:
        rows_filled = np.flatnonzero(filled[:, first:last].any(axis=1))
        starts, repeats = _table_starts(sheet.cells[:, first:last], [row for row in headers if row < len(filled)])
        for header, end in pairwise([*starts, len(filled)]):
            if (body := np.setdiff1d(rows_filled[(rows_filled > header) & (rows_filled < end)], repeats)).size:
                table = table_at(sheet, header, body, options, limits)
                table.columns = [column for column in table.columns if first <= column.index < last]
                yield table


def _table_starts(cells: Cells, worded: list[int]) -> tuple[list[int], list[int]]:
    """Of rows without a number or a period: those that head a table, and those that repeat a header or give units.

    The rest lie among the data, and are refused as such.
    """
    starts, repeats, above = list[int](), list[int](), list[str]()
    for row in worded:
        names = cells[row].tolist()
        follows_data = starts and row - 1 not in worded and np.count_nonzero(cells[row - 1].astype(bool)) > 1
        if names == above or _are_units(names):
            repeats.append(row)
        elif not follows_data or set(names) & set(above) - {""}:
            starts.append(row)
            above = names
    return starts, repeats


def _are_units(cells: list[str]) -> bool:
    return all(cell[0] in "([" or cell.lower() in UNITS | MISSING for cell in cells if cell)


def _are_names(cells: list[str]) -> bool:
    """A row of data has a date, or two numbered periods."""
    found = [label for cell in cells if cell and (label := label_of(cell))]
    return len(found) < 2 and all(label.unit == "number" for label in found)


@dataclass(frozen=True)
class Lists:
    """The choices that settle how lists are read. `shipments` may be the table of returns itself."""

    table: Table
    ship_period: Column
    # The period of the return, or with `by_age` the periods of service until it.
    return_period: Column
    by_age: bool
    # None where each row is one return.
    returns: Column | None
    shipments: Table
    shipments_period: Column
    shipped: Column
    spacing: Spacing = MONTH

    def filtered(self) -> "Lists":
        """A table of shipments is filtered by the columns that it has."""
        conditions, names = self.table.options.filter, [plain(column.header) for column in self.shipments.columns]
        apply_filter(self.table, conditions)
        if self.shipments is not self.table:
            prefixes = tuple(name + sign for name in names for sign in ":=")
            apply_filter(self.shipments, [each for each in conditions if plain(each).startswith(prefixes)])
        self.table.limits.check_observations(self.table.rows.size)
        return self

    def record(self) -> Record:
        returns = _rows_with(self.table, self.ship_period, self.return_period, self.returns)
        cells = _counts(returns, self.returns) if self.returns else Counts(*np.ones((2, returns.rows.size)))
        unreturned = _is_blank(returns, self.return_period)
        returns.refuse(unreturned & (cells.values > 0) & bool(self.returns), self.return_period, "does not say when.")
        shipments = self._shipments()
        returns.skip(unreturned, "no return")
        cells = Counts(cells.values[~unreturned], cells.written[~unreturned] > 0)

        ships = self._placed(self._indices(returns, self.ship_period)[1], shipments)
        owners = shipments.periods.searchsorted(ships).clip(0, shipments.periods.size - 1)
        returns.refuse(
            shipments.periods[owners] != ships, self.ship_period, "is a period in which nothing was shipped."
        )
        lags = self._lags(returns, ships, shipments)
        returns.refuse((lags < 0) & (cells.values > 0), self.return_period, "comes before the shipment.")
        return Record.of(
            self.table, shipments, owners, lags, cells, by_age=False, counts_own_period=False, is_dated=True
        )

    def _lags(self, returns: Table, ships: Integers, shipments: Shipments) -> Integers:
        if self.by_age:
            return _counts(returns, self.return_period).values.astype(np.int64)
        lags = self._indices(returns, self.return_period)[1] - ships
        if cycle := shipments.cycle:
            lags %= cycle
            unclear = ships + lags - shipments.periods[0] >= cycle
            problem = "has no year, and is before its shipment or a year after the first. Write the years."
            returns.refuse(unclear, self.return_period, problem)
        return np.asarray(lags)

    def _shipments(self) -> Shipments:
        """In the order of time. Dates within one period are one shipment."""
        period, repeated = self.shipments_period, self.shipments_period is self.ship_period
        table = _rows_with(self.shipments, period, self.shipped)
        units, written = _counts(table, self.shipped)
        table.skip(~written, "no units")
        if not table.rows.size:
            raise UnreadableFile(f"No units shipped are given in {self.shipped.label}.")
        units, (found, indices) = units[written], self._indices(table, period)
        names, codes = table.levels(period)
        if repeated:
            _, firsts, same = np.unique(codes, return_index=True, return_inverse=True)
            problem = "is not the number of units that an earlier row gives for this shipment. Filter for one product."
            table.refuse(units != units[firsts][same], self.shipped, problem)
            units, indices, codes = units[firsts], indices[firsts], codes[firsts]
        if cycle := self.spacing.cycle(found) if self.spacing.unit == "month" else 0:
            indices = _in_one_year(indices % cycle, cycle)
        periods, firsts, same = np.unique(indices, return_index=True, return_inverse=True)
        return Shipments(
            [names[code] for code in codes[firsts]],
            np.bincount(same, units).astype(float),
            periods,
            self.spacing,
            cycle,
        )

    def _placed(self, indices: Integers, shipments: Shipments) -> Integers:
        first, cycle = shipments.periods[0], shipments.cycle
        return np.asarray(first + (indices - first) % cycle) if cycle else indices

    def _indices(self, table: Table, column: Column) -> tuple[list[Label], Integers]:
        """The different labels, and each row's period."""
        texts, codes = table.levels(column)
        # A pivot table of counts names each shipment once, and leaves the cells beneath blank.
        named_once = "" in texts and np.count_nonzero(codes != texts.index("")) == len(texts) - 1
        if named_once and self.returns and column is self.ship_period:
            codes = codes[np.maximum.accumulate(np.where(codes == texts.index(""), 0, np.arange(codes.size)))]
        found = [label_of(text, self.table.date_order) for text in texts]
        indices = np.array([self.spacing.period_of(label) for label in found], dtype=float)[codes]
        what = "a numbered period" if self.spacing.unit == "number" else f"a date or a period of one {self.spacing}"
        table.refuse(np.isnan(indices), column, f"is not {what}, as the others are.")
        return list(filter(None, found)), indices.astype(np.int64)


def _rows_with(table: Table, period: Column, *others: Column | None) -> Table:
    """The rows that have something beside their period, but for totals. A table beside this one may be longer."""
    table, given = table.copy(), [column for column in others if column]
    table.skip(np.all([_is_blank(table, column) for column in given], axis=0), "blank")
    if table.options.summary_rows != "keep":
        for column in (period, given[0]):
            texts, codes = table.levels(column)
            table.skip(np.array([is_summary_label(text) for text in texts], dtype=bool)[codes], "summary")
    return table


def _is_blank(table: Table, column: Column) -> Mask:
    texts, codes = table.levels(column)
    return np.asarray(np.array([text.lower() in MISSING for text in texts], dtype=bool)[codes])


def _counts(table: Table, column: Column) -> Counts:
    found = read_counts(table, np.array([column.index]), lambda row, _: f"Row {row + 1}, {column.label}")
    return Counts(found.values[:, 0], found.written[:, 0])


def _in_one_year(indices: Integers, cycle: int) -> Integers:
    """Periods without years begin after their widest gap, or failing one with the first that is written."""
    present = np.unique(indices)
    gaps = np.diff(present, prepend=present[-1] - cycle)
    first = present[gaps.argmax()] if gaps.max() > 1 else indices[0]
    return np.asarray(first + (indices - first) % cycle)
