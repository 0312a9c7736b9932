"""A warranty chart: a row for each shipment with its units, and a column of returns for each period or age."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.datasets.cohorts.cells import Counts, read_counts
from lotproof.datasets.cohorts.frame import Frame
from lotproof.datasets.cohorts.periods import NUMBER, Label, Spacing, label_of, rolled_over
from lotproof.datasets.cohorts.record import Record, Shipments
from lotproof.errors import UnreadableFile
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.rows import apply_filter, is_summary_label
from lotproof.tables.table import Column, Table
from lotproof.tables.text.numbers import is_number, readings
from lotproof.tables.text.words import MISSING


@dataclass(frozen=True)
class Chart:
    """The choices that settle how a frame is read."""

    frame: Frame
    label: Column | None
    shipped: Column
    # None where the labels are not periods.
    spacing: Spacing | None = None
    layout: Literal["calendar", "age"] = "calendar"
    # For labels that are not periods.
    newest_first: bool = False

    @classmethod
    def of(cls, frame: Frame, label: Column | None, shipped: Column) -> "Chart":
        """Takes totals and notes out of the frame's table, and what the filter leaves out."""
        table = frame.table
        if frame.headers == "none":
            later = [column for column in table.columns if column.index > shipped.index]
            counted = [c for c in later if (c.has_numbers or c.codes <= MISSING) and not is_summary_label(c.header)]
            table.columns = [column for column in table.columns if column.index <= shipped.index]
            frame = frame._replace(period_columns=[column.index for column in counted])
        chart = cls(frame, label, shipped)
        chart._skip_other_rows()
        apply_filter(table, table.options.filter)
        table.limits.check_observations(table.rows.size * len(frame.period_columns))
        return chart._without_unnamed_totals()

    @property
    def table(self) -> Table:
        return self.frame.table

    @property
    def names(self) -> list[str]:
        return self.table.cells(self.label).tolist() if self.label else []

    @property
    def headers(self) -> list[str]:
        if self.table.header_row is None or self.frame.headers == "none":
            return []
        cells = self.table.row(self.table.header_row)
        return [cells[column] for column in self.frame.period_columns]

    @cached_property
    def cells(self) -> Counts:
        """The units shipped, and then the returns."""
        return read_counts(self.table, np.array([self.shipped.index, *self.frame.period_columns]), self._place)

    @property
    def returns(self) -> Counts:
        return Counts(self.cells.values[:, 1:], self.cells.written[:, 1:])

    @property
    def shipments(self) -> Shipments:
        count = self.table.rows.size
        names = [name or None for name in self.names or [""] * count]
        if not (self.spacing and self.label):
            return Shipments(names, self.cells.values[:, 0], np.arange(count)[:: -1 if self.newest_first else 1], None)
        found, indices = self._periods(self.names, [(row, self.label.index) for row in self.table.rows])
        cycle = self.spacing.cycle(
            found, [label for header in self.headers if self.is_dated and (label := label_of(header))]
        )
        return Shipments(names, self.cells.values[:, 0], rolled_over(indices, cycle), self.spacing, cycle)

    @cached_property
    def is_dated(self) -> bool:
        """Whether the headers are periods on the labels' own line of time."""
        if self.layout == "age" or self.frame.headers != "numbers":
            return self.layout == "calendar" and self.frame.headers == "dates"
        ships, returns = (list(filter(None, map(label_of, texts))) for texts in (self.names, self.headers))
        if self.spacing != NUMBER or {label.words for label in ships} != {returns[0].words}:
            return False
        shipped, returned = ({label.value for label in labels} for labels in (ships, returns))
        # Rows and columns that are both simply numbered from 1 need not count the same periods.
        return not shipped.isdisjoint(returned) and not (min(shipped) == min(returned) == 1 and not returns[0].words)

    def record(self) -> Record:
        self._check_other_columns()
        shipments, returns = self.shipments, self.returns
        for row in self.table.rows[~self.cells.written[:, 0]][:1]:
            raise UnreadableFile(f"{self._place(row, self.shipped.index)}: there are returns, but no number of units.")
        since_first = shipments.periods[:, None] - shipments.periods.min()
        lags = self._ages() + 0 * since_first if self.layout == "age" else self._return_periods(shipments) - since_first
        # In an undated chart the first period of service is the one after shipment.
        earliest = 1 if self.layout == "calendar" and not self.is_dated else 0
        for row, column in np.argwhere((lags < earliest) & (returns.values > 0))[:1]:
            place = self._place(self.table.rows[row], self.frame.period_columns[column])
            raise UnreadableFile(f"{place}: these returns come before their shipment, {shipments.label(row)}.")
        latest = (lags + shipments.periods[:, None])[returns.written].max(initial=shipments.periods.min())
        own = self.is_dated and ((lags == 0) & returns.written).any(axis=1)[shipments.periods <= latest].all()
        owners = np.repeat(np.arange(len(lags)), lags.shape[1])
        return Record.of(
            self.table,
            shipments,
            owners,
            np.where(lags < earliest, -1, lags).ravel(),
            Counts(returns.values.ravel(), returns.written.ravel()),
            by_age=self.layout == "age",
            counts_own_period=bool(own or (self.layout == "age" and lags.min() == 0)),
            is_dated=self.is_dated,
        )

    def _header_numbers(self) -> Integers:
        """Those of the headers, or else the columns' order, from 1."""
        if self.frame.headers != "numbers":
            return np.arange(1, len(self.frame.period_columns) + 1)
        found = [label for header in self.headers if (label := label_of(header))]
        cycle = NUMBER.cycle(found) * (self.layout == "calendar")
        return rolled_over(np.array([label.value for label in found]), cycle)

    def _ages(self) -> Integers:
        ages = self._header_numbers()
        if ages.min() > 1 or (np.diff(np.sort(ages)) != 1).any():
            raise UnreadableFile(
                f"The ages run from {quoted(self.headers[0])} to {quoted(self.headers[-1])} in {ages.size} columns. A "
                "chart by age needs one column for each period of service, numbered from 0 or 1."
            )
        return ages

    def _return_periods(self, shipments: Shipments) -> Integers:
        """Counted from the first shipment."""
        since_first, returns = shipments.periods[:, None] - shipments.periods.min(), self.returns
        if not self.is_dated:
            periods = self._header_numbers() - self._header_numbers().min()
            # A diagonal that nobody wrote in holds the periods of shipment themselves.
            unwritten = not returns.written[periods == since_first].any() and len(since_first) > 2
            return np.asarray(periods + (0 if unwritten else 1))
        assert self.table.header_row is not None
        _, indices = self._periods(
            self.headers, [(self.table.header_row, column) for column in self.frame.period_columns]
        )
        periods = rolled_over(indices, shipments.cycle) - shipments.periods.min()
        if np.unique(periods).size < periods.size:
            raise UnreadableFile(
                f"Two of the chart's periods of return fall in one {self.spacing}. Check their headers."
            )
        if cycle := shipments.cycle:
            periods -= periods.min() // cycle * cycle
            # A chart may begin with the year, before its first shipment.
            if periods.min() > 1 and not returns.values[periods - cycle < since_first].any():
                periods -= cycle
        return np.asarray(periods)

    def _periods(self, texts: list[str], places: list[tuple[int, int]]) -> tuple[list[Label], Integers]:
        if self.spacing is None:
            raise UnreadableFile("The returns are dated, so each shipment needs a label that says its period.")
        found = [label_of(text, self.table.date_order) for text in texts]
        indices = [self.spacing.period_of(label) for label in found]
        if None in indices:
            text, place = texts[position := indices.index(None)], self._place(*places[position])
            what = "a numbered period" if self.spacing.unit == "number" else f"a period of one {self.spacing}"
            raise UnreadableFile(
                f"{place}: {quoted(text) if text else 'a blank cell'} is not {what}, as the others are."
            )
        return list(filter(None, found)), np.array(indices)

    def _place(self, row: int, column: int) -> str:
        row, column = (column, row) if self.frame.transposed else (row, column)
        return f"Row {row + 1}, column {column + 1}"

    def _skip_other_rows(self) -> None:
        table = self.table
        counts = table.sheet.cells[table.rows][:, [self.shipped.index, *self.frame.period_columns]].tolist()
        # A template lists the periods to come, with no units.
        empty = [
            cells[0].lower() in MISSING and not any(is_number(c) and c.strip("0.,") for c in cells) for cells in counts
        ]
        worded = [not any(map(is_number, cells)) and not any(c[:1].isdigit() for c in cells[:1]) for cells in counts]
        table.skip(np.logical_or(empty, worded), "note")
        if table.options.summary_rows != "keep":
            leading = table.sheet.cells[table.rows][:, [column.index for column in table.columns]].tolist()
            table.skip(np.array([any(map(is_summary_label, cells)) for cells in leading], dtype=bool), "summary")
        if not (table.rows.size and self.frame.period_columns):
            raise UnreadableFile("The chart has no shipment with a number of units and a column of returns.")

    def _without_unnamed_totals(self) -> "Chart":
        """A last row or column without a label, which adds up the others."""
        values, table, frame = self.cells.values, self.table, self.frame
        returns, unnamed = values[:, 1:], table.options.summary_rows != "keep" and not "".join(self.names[-1:])
        if unnamed and _ends_in_total(returns):
            table.skip(table.rows == table.rows[-1], "summary")
        if frame.headers == "none" and len(returns) > 3 and _ends_in_total(returns.T):
            frame = frame._replace(period_columns=frame.period_columns[:-1])
        return replace(self, frame=frame)

    def _check_other_columns(self) -> None:
        """Numbers among the returns, or beside them, whose header is no period may be returns all the same."""
        table, first, last = self.table, self.frame.period_columns[0], self.frame.period_columns[-1]
        line, totals = "row" if self.frame.transposed else "column", self.returns.values.sum(axis=1)
        others = [
            column
            for column in table.columns
            if column.index > min(first, self.shipped.index) and column not in (self.shipped, self.label)
            if column.has_numbers and not is_summary_label(column.header)
            if [readings(cell)[0] or 0.0 for cell in table.cells(column).tolist()] != totals.tolist()
        ]
        for column in others:
            if first < column.index < last:
                raise UnreadableFile(
                    f"{line.title()} {column.index + 1} lies among the returns, but {quoted(column.header)} is not a "
                    "period like those beside it. Correct its header, or remove it."
                )
        if others:
            named = listing(f"{line} {column.index + 1} ({quoted(column.header)})" for column in others)
            table.warn("unused_columns", f"These numbers have no period, and were not read as returns: {named}.")


def _ends_in_total(rows: Array) -> bool:
    return bool(len(rows) > 2 and np.count_nonzero(rows[-1]) > 1 and (rows[:-1].sum(axis=0) == rows[-1]).all())
