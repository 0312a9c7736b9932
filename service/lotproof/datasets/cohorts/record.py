"""Shipments and their returns on one line of time, whatever the layout, and the cohorts that they make."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.datasets.cohorts.cells import Counts
from lotproof.datasets.cohorts.periods import Spacing, label_of
from lotproof.errors import InvalidRequest, LimitExceeded, UnreadableFile
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.tables.formats.worksheet import quoted
from lotproof.tables.table import Table
from lotproof.words import counted

# Where so many returns are expected, none at all has a chance under 0.1%.
_SURELY_SOME = 7.0
MOST_PERIODS = 10_000


class Shipments(NamedTuple):
    names: Sequence[str | None]
    units: Array
    periods: Integers
    # None where the labels are not periods, and the shipments are taken to follow one another.
    spacing: Spacing | None
    # The periods in a year, where labels have no year.
    cycle: int = 0

    def label(self, index: int) -> str:
        return quoted(name) if (name := self.names[index]) else f"shipment {index + 1}"


@dataclass(frozen=True)
class Record:
    """A row for each shipment, and a column for each period after it, from its own."""

    # For warnings, and the date order.
    table: Table
    shipments: Shipments
    counts: Array
    written: Mask
    # Whether the columns were ages, so that the record ends with them.
    by_age: bool
    # Whether a shipment's own period is one of service, even with no return in it.
    counts_own_period: bool
    # Whether the file says how long after its shipment each return came.
    is_dated: bool

    @classmethod
    def of(
        cls, table: Table, shipments: Shipments, owners: Integers, lags: Integers, cells: Counts, **kind: bool
    ) -> "Record":
        """From cells, each with its shipment and the periods since. Those before their shipment are empty."""
        count, kept = len(shipments.names), (lags >= 0) & (cells.written | kind["by_age"])
        width = int(lags[kept].max(initial=0)) + 1
        _check_size(table, count, width)
        places = owners[kept] * width + lags[kept]
        counts, written = (np.bincount(places, each[kept], count * width).reshape(count, width) for each in cells)
        return cls(table, shipments, counts.astype(float), written > 0, **kind)

    @cached_property
    def periods(self) -> Integers:
        """The calendar period of each cell."""
        return np.asarray(self.shipments.periods[:, None] + np.arange(self.counts.shape[1]))

    @cached_property
    def _latest_written(self) -> int:
        return int(self.periods[self.written].max(initial=self.shipments.periods.max() * (not self.written.any())))

    @cached_property
    def _latest_return(self) -> int:
        return int(self.periods[self.counts > 0].max()) if self.counts.any() else self._latest_written

    @cached_property
    def _is_zero_filled(self) -> bool:
        """Whether an age chart is written out to its later corner, which is all zeros."""
        rows = np.flatnonzero(self.written.any(axis=1))
        if not (self.by_age and rows.size and self.counts.shape[1] > 2):
            return False
        newest = rows[self.shipments.periods[rows].argmax()]
        return bool(self.written[newest, -1]) and self._latest_return < self._latest_written

    def present(self, as_of: str | None) -> int:
        """The last period watched."""
        found = self._latest_return if self._is_zero_filled else self._latest_written
        if as_of is None:
            return found
        spacing, cycle, label = self.shipments.spacing, self.shipments.cycle, label_of(as_of, self.table.date_order)
        if spacing is None:
            message = "The shipments are not labelled with periods, so the last period watched cannot be placed."
            raise InvalidRequest(message, "/as_of")
        if label is None or (index := spacing.period_of(label)) is None:
            message = (
                f"Write the last period watched as the shipments are labelled, such as {self.shipments.label(-1)}."
            )
            raise InvalidRequest(message, "/as_of")
        cycle = cycle or spacing.cycle([label])
        return found + (index - found + (cycle - 1) // 2) % cycle - (cycle - 1) // 2 if cycle else index

    def rising_steps(self, as_of: str | None) -> int:
        """The steps along the rows, if none falls and running totals would be other data; otherwise 0."""
        # Past the last written period or age, a record of running totals is blank too.
        last_age = np.flatnonzero(self.written.any(axis=0)).max(initial=0)
        within = (self.periods <= min(self.present(as_of), self._latest_written)) & (
            np.arange(self.counts.shape[1]) <= last_age
        )
        first = 0 if self._serves_own_period else 1
        earlier, later, steps = self.counts[:, first:-1], self.counts[:, first + 1 :], within[:, first + 1 :]
        return int(steps.sum()) if (later >= earlier)[steps].all() and earlier[steps].any() else 0

    def from_running_totals(self) -> "Record":
        """A blank cell, or a zero after the row's last total, adds nothing."""
        totals = np.maximum.accumulate(self.counts, axis=1)
        more_follow = np.logical_or.accumulate(self.counts[:, ::-1] > 0, axis=1)[:, ::-1]
        for row, lag in np.argwhere(self.written & more_follow & (self.counts < totals))[:1]:
            message = (
                f"The returns from {self.shipments.label(row)} fall from {totals[row, lag]:,.0f} to "
                f"{self.counts[row, lag]:,.0f}, so they cannot be running totals."
            )
            raise UnreadableFile(message, "/cumulative")
        return replace(self, counts=np.diff(totals, axis=1, prepend=0.0))

    @property
    def _serves_own_period(self) -> bool:
        return self.counts_own_period or bool(self.counts[:, 0].any())

    def cohorts(self, as_of: str | None, first_period: float | None) -> Cohorts:
        """Oldest first."""
        shipments, present, own = self.shipments, self.present(as_of), self._serves_own_period
        for row in np.flatnonzero((totals := self.counts.sum(axis=1)) > shipments.units)[:1]:
            raise UnreadableFile(
                f"There are {totals[row]:,.0f} returns from {shipments.label(row)}, which had only "
                f"{shipments.units[row]:,.0f} units. Check the column of units shipped, and for running totals."
            )
        first = 0 if own or (self.is_dated and (first_period or 1) < 1) else 1
        ages = (present - shipments.periods + 1 - first).clip(0)
        recorded = ages.clip(0, self.counts.shape[1] - first) if self.by_age else ages
        _check_size(self.table, ages.size, int(ages.max()))
        self._warn(present, as_of, first)

        order = shipments.periods.argsort(kind="stable")
        counts = np.pad(
            self.counts[order, first:], [(0, 0), (0, max(recorded.max() + first - self.counts.shape[1], 0))]
        )
        returns = counts[np.arange(counts.shape[1]) < recorded[order, None]]
        first_periods = np.full(ages.size, first_period or (0.5 if own else 1.0))
        names = [shipments.names[row] for row in order]
        return Cohorts(names, shipments.units[order], first_periods, ages[order], recorded[order], returns)

    def _warn(self, present: int, as_of: str | None, first: int) -> None:
        table, watched = self.table, (self.periods <= present) & (np.arange(self.counts.shape[1]) >= first)
        if as_of is None and self._is_zero_filled:
            message = (
                "The zeros after the latest return were taken for periods still to come, not for periods without a "
                "return. If some of them were watched, give the last period watched."
            )
            table.warn("zeros_ignored", message)
        if late := self.counts[self.periods > present].sum():
            table.warn(
                "implausible_dates", f"{late:,.0f} returns came after the last period watched, and were left out."
            )
        gaps = np.diff(np.unique(np.append(self.shipments.periods, self.periods[self.counts > 0])))
        if (gap := int(gaps.max(initial=0))) > max(24, gaps.sum() - gap):
            message = f"For {gap - 1:,} periods nothing is shipped or returned. Check the dates on either side."
            table.warn("implausible_dates", message)
        self._warn_of_missing_returns(present, watched)

    def _warn_of_missing_returns(self, present: int, watched: Mask) -> None:
        """Beside the rate at which the same ages return in all the shipments."""
        table = self.table
        exposed = self.shipments.units[:, None] * watched
        expected = exposed * (self.counts * watched).sum(axis=0) / exposed.sum(axis=0).clip(1)
        quiet = watched & (self.periods > self._latest_return)
        if expected[quiet].sum() > _SURELY_SOME:
            message = (
                f"No return is recorded in the last {counted(present - self._latest_return, 'period')} watched, where "
                f"about {expected[quiet].sum():,.0f} would be usual. If they are not in yet, the forecast will be too "
                "low: give the last period whose returns are complete."
            )
            table.warn("returns_missing", message)
        elif (doubtful := ~self.written & (expected > _SURELY_SOME + np.log(max(watched.sum(), 1)) / 2)).any():
            row, lag = np.argwhere(doubtful)[0]
            message = (
                f"{counted(int(doubtful.sum()), 'empty cell')} read as no return, where several would be usual: the "
                f"first is {counted(lag, 'period')} after {self.shipments.label(row)}. If returns are missing "
                "there, or shipments and returns are counted in periods of different lengths, the forecast will be "
                "too low."
            )
            table.warn("returns_missing", message)


def _check_size(table: Table, shipments: int, periods: int) -> None:
    if shipments > table.limits.levels:
        message = f"{shipments:,} shipments exceed the limit of {table.limits.levels:,} (LOTPROOF_MAX_LEVELS)."
        raise LimitExceeded(f"{message} Count them in longer periods.")
    if periods > MOST_PERIODS or shipments * periods > table.limits.observations:
        raise LimitExceeded(
            f"The record spans {periods:,} periods for {counted(shipments, 'shipment')}. The limits are "
            f"{MOST_PERIODS:,} periods and {table.limits.observations:,} cells (LOTPROOF_MAX_OBSERVATIONS). Check the "
            "earliest and the latest dates, or count in longer periods."
        )
