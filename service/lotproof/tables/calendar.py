"""Columns of dates to instants, under the one order of day and month that the file supports."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.errors import AmbiguousFile
from lotproof.tables.formats.worksheet import quoted
from lotproof.tables.options import DateOrder
from lotproof.tables.table import Column, Table
from lotproof.tables.text.dates import WrittenDay, is_placeholder, split_at_clock, written_clock, written_day
from lotproof.tables.text.words import code_of

DAY = 86_400
_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first")
_BATCH_ROWS = 50_000
# Periods begin and end on these days, which read as years would lie close together.
_ROUND_DAYS = frozenset({"01", "15", "28", "29", "30", "31"})


class _Cells(NamedTuple):
    """A column's different days and clock times, and which of them each row has."""

    days: list[str]
    day_of: Integers
    clocks: list[str]
    clock_of: Integers


class Calendar:
    """Reads the dates of several columns alike, and gives the table its `date_order`."""

    def __init__(
        self, table: Table, columns: Sequence[Column], clocks: Mapping[Column, Column], no_dates: Iterable[str] = ()
    ) -> None:
        """`clocks` has the columns of times of day that complete any, and `no_dates` words that stand for a blank."""
        self._table, self._no_dates = table, set(map(code_of, no_dates))
        self._cells = {column: _split(table, column, clocks.get(column)) for column in columns}
        split = self._cells.values()
        self._days = {
            day: None if self._is_blank(day) else written_day(day, serial=True)
            for day in dict.fromkeys(chain(*(cells.days for cells in split)))
        }
        self._first_offset: float | None = None
        self._clocks = {c: self._clock(c) for c in dict.fromkeys(chain(*(cells.clocks for cells in split)))}
        self.order = table.date_order = table.options.date_order or self._find_order()
        self._warn_of_swapped_dates()

    def _is_blank(self, day: str) -> bool:
        return is_placeholder(day) or (bool(self._no_dates) and code_of(day) in self._no_dates)

    def has_clock(self, column: Column) -> Mask:
        cells = self._cells[column]
        return np.array(list(map(bool, cells.clocks)))[cells.clock_of]

    def seconds(self, column: Column) -> Array:
        """Since the start of year 1, in the first zone that the file names. NaN where there is no date yet."""
        cells = self._cells[column]
        days = np.array([self._ordinal(day) for day in cells.days])[cells.day_of]
        clocks = np.array([self._clocks[clock] for clock in cells.clocks])[cells.clock_of]
        if (unread := np.isinf(days) | (np.isinf(clocks) & ~np.isnan(days))).any():
            position = int(unread.argmax())
            problem = "is not a full date, such as 2024-01-31 or 2024-01-31 14:30."
            if self._days[cells.days[cells.day_of[position]]] and np.isinf(days[position]):
                order = self.order or "day_first"
                problem = f"is no date when read {order.replace('_', ' ')}, as the others are. Write all alike."
            self._table.refuse(unread, column, problem)
        return DAY * days + clocks  # type: ignore[no-any-return]

    def at(self, moment: datetime.datetime) -> float:
        offset = moment.utcoffset()
        shift = 0 if offset is None or self._first_offset is None else offset.total_seconds() - self._first_offset
        return DAY * moment.toordinal() + 3600 * moment.hour + 60 * moment.minute + moment.second - shift

    def _ordinal(self, day: str) -> float:
        """Infinite if it cannot be read."""
        if written := self._days[day]:
            shift = self._table.sheet.serial_shift if len(day) == 5 and day.isdigit() else 0
            return (written.under(self.order or "day_first") or np.inf) + shift
        return np.nan if self._is_blank(day) else np.inf

    def _clock(self, clock: str) -> float:
        if (written := written_clock(clock) if clock else (0, None)) is None:
            return np.inf
        seconds, offset = written
        if offset is None:
            return seconds
        self._first_offset = offset if self._first_offset is None else self._first_offset
        return seconds - offset + self._first_offset

    def _find_order(self) -> DateOrder | None:
        open_days = [day for day in self._days.values() if day and day.day_first != day.month_first]
        by_years = self._may_begin_with_years()
        if not open_days and not by_years:
            return None
        # Other columns, and rows that a filter left out, are of the same file.
        cells = (cell for column in self._table.columns if column.has_dates for cell in column.sample)
        others = (written_day(split_at_clock(cell)[0]) for cell in cells)
        if len(orders := _possible_orders(open_days)) > 1:
            orders = _possible_orders(filter(None, others)) if open_days else ["day_first"]
        if by_years:
            orders = [*orders, "year_first"]
        if len(orders) == 1:
            return orders[0]
        written = ((text, day) for text, day in self._days.items() if day and len({day.under(o) for o in orders}) > 1)
        text, day = next(written)
        choices = [(order, f"{text} is {_in_words(n)}") for order in orders if (n := day.under(order))]
        message = f"No date in the file shows how to read {quoted(text)}."
        raise AmbiguousFile(message, "/date_order", choices)

    def _may_begin_with_years(self) -> bool:
        """Whether dates such as 21-03-15 span fewer years with the year first."""
        days = [day for day in self._days.values() if day]
        usual = [day.day_first or day.month_first or 0 for day in days]
        first = [day.year_first or 0 for day in days]
        if all(text[:2] in _ROUND_DAYS and day[0] == day[1] for text, day in self._days.items() if day):
            return False
        return bool(days) and all(first) and max(first) - min(first) < (max(usual) - min(usual)) / 2

    def _warn_of_swapped_dates(self) -> None:
        """A spreadsheet set to the other order turns 03/02 into a wrong date, and leaves 13/02 as text."""
        if self.order is None or self._table.sheet.separator is not None:
            return
        days = [day for day in self._days.values() if day]
        typed = [day.day_first for day in days if day.day_first == day.month_first and day.day_first]
        left = all(None in (day.day_first, day.month_first) for day in days if day.day_first != day.month_first)
        if left and len(typed) > 1 and all(datetime.date.fromordinal(day).day <= 12 for day in typed):
            message = (
                "The dates with a day past the 12th are text, and the others are the workbook's own dates. If it was "
                "filled from a file in another order, those have their day and month swapped: send that file instead."
            )
            self._table.warn("dates_swapped_suspected", message)


def _possible_orders(days: Iterable[WrittenDay]) -> list[DateOrder]:
    """Both, unless some day can be read in only one. If days conflict the commoner wins."""
    votes = Counter(order for day in days for order in _ORDERS if day.under(order) and None in day[:2])
    return [votes.most_common(1)[0][0]] if votes else list(_ORDERS)


def _in_words(ordinal: int) -> str:
    day = datetime.date.fromordinal(ordinal)
    return f"{day.day} {day:%B %Y}"


def _split(table: Table, column: Column, beside: Column | None) -> _Cells:
    cells = table.cells(column)
    days: dict[str, int] = defaultdict(count().__next__)
    clocks: dict[str, int] = defaultdict(count().__next__)
    day_of, clock_of = np.zeros((2, cells.size), dtype=np.int64)
    # In batches, since a million Python strings take several times the memory of the sheet.
    for start in range(0, cells.size, _BATCH_ROWS):
        rows = slice(start, start + _BATCH_ROWS)
        parted = _parted(cells[rows].tolist(), serial=column.has_numbers)
        for places, found, parts in zip((days, clocks), (day_of, clock_of), parted, strict=True):
            found[rows] = np.fromiter(map(places.__getitem__, parts), np.int64)
    if beside:
        return _Cells(list(days), day_of, *table.levels(beside))
    return _Cells(list(days), day_of, list(clocks), clock_of)


def _parted(texts: list[str], serial: bool) -> tuple[list[str], list[str]]:
    """The day of each cell, and its clock time. One clock time stands for all if none has any."""
    timed = next((text for text in texts if ":" in text), None)
    if timed is None and not serial:
        return texts, [""]
    timed = timed or ""
    # Most programs write every date with one width, and slices are far quicker than a pattern.
    cut = len(day := split_at_clock(timed)[0])
    if timed != day and timed.startswith(day) and {text[cut : cut + 4 : 3] for text in texts} <= {"T:", " :", ""}:
        return [text[:cut] for text in texts], [text[cut + 1 :] for text in texts]
    parts = list(map(split_at_clock, texts))
    return [part[0] for part in parts], [part[1] for part in parts]
