"""A date in and a date out in each row: the life is the time between them."""

import datetime
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.datasets.lives.cells import OR_SKIP, RoleCells
from lotproof.datasets.lives.mapping import ASSET, COUNT, DATE_ROLES, END_DATE, ENTRY, START_DATE, SUSPENSION_DATE
from lotproof.datasets.lives.observations import Censoring, Observations
from lotproof.errors import AmbiguousFile
from lotproof.tables.calendar import DAY, Calendar
from lotproof.tables.table import Column, Table
from lotproof.tables.text.dates import is_date

_DECADES = 20 * 365
_BEFORE_START = f"is before the row's start date. Correct it, {OR_SKIP}"


class DatedRows(NamedTuple):
    observations: Observations
    starts: Array
    """In the unit of the ages. Without a column of them, the day before the first date."""
    as_of: Array | None
    """The age of each row's unit at `as_of`."""


def read_dated_rows(cells: RoleCells) -> DatedRows:
    roles, table, options = cells.roles, cells.table, cells.roles.options
    dated = {role: column for role, column in roles.items() if role in DATE_ROLES}
    # An entry may be an age, or a date. Numbers such as 45322 are dates only beside others like them.
    if (entry := roles.get(ENTRY)) and entry.mostly(lambda cell: is_date(cell, serial=roles[END_DATE].has_numbers)):
        dated[ENTRY] = entry
    clocks = {roles[role]: clock for role, clock in roles.clocks.items()}
    calendar = Calendar(table, list(dated.values()), clocks, options.no_date_code)
    seconds = {role: calendar.seconds(column) for role, column in dated.items()}
    cells.unit = options.age_unit or "days"
    unit, as_of = DAY if cells.unit == "days" else 3600, calendar.at(options.as_of) if options.as_of else None
    _warn_of_implausible(table, np.array([np.floor(each / DAY) for each in seconds.values()], dtype=np.float32), as_of)
    start, end, ends = roles.get(START_DATE), roles[END_DATE], seconds[END_DATE]
    working = np.isnan(ends)
    cells.refuse(np.isnan(seconds.get(START_DATE, ends)), start or end, f"is no date. Fill it in, {OR_SKIP}")
    starts = seconds[START_DATE] if start else np.full(ends.size, ends.min() - DAY)
    # A date without a clock time stands for its whole day.
    same_day = (ends // DAY == starts // DAY) & (~calendar.has_clock(end) | (ends % DAY == 0))
    cells.refuse((ends < starts) & ~same_day, end, _BEFORE_START)
    if (seen := seconds.get(SUSPENSION_DATE)) is not None:
        ends = np.where(working, seen, ends)
        cells.refuse(ends // DAY < starts // DAY, roles[SUSPENSION_DATE], _BEFORE_START)

    kinds = cells.kinds(np.where(working, Censoring.RIGHT, Censoring.FAILED))
    cells.refuse(working & (kinds != Censoring.RIGHT), end, f"is no date, yet the unit failed. Fill it in, {OR_SKIP}")
    cells.refuse(kinds == Censoring.INTERVAL, end, "is one date, but the row's status needs two bounds.")
    if (still_open := np.isnan(ends)).any():
        if as_of is None:
            raise _ask_for_as_of(end, int(still_open.sum()), max(starts.max(), np.nanmax(ends, initial=0)))
        problem = f"is after the date up to which units were watched. Give a later one, {OR_SKIP}"
        cells.refuse(still_open & (starts // DAY > as_of // DAY), start or end, problem)
        if later := int((ends // DAY > as_of // DAY).sum()):
            message = f"{later:,} of the rows end after the date up to which units were watched, so those with no end"
            table.warn("as_of_early", f"{message} date may be older than read.")
        ends = np.where(still_open, as_of, ends)

    ages = np.maximum(ends - starts, 0) / unit
    if (first_day := same_day & (kinds != Censoring.RIGHT) & (ASSET not in roles)).any():
        message = f"{first_day.sum():,} of the rows failed on their first day, and were read as failed within one day."
        table.warn("same_day_failures", message)
        ages, kinds = np.where(first_day, DAY / unit, ages), np.where(first_day, Censoring.LEFT, kinds)
    found = cells.at(end, ages, kinds, cells.counts(COUNT))
    if seen is not None and options.end_dates == "found":
        # A failure that was found at an inspection happened since the one before.
        between = (kinds == Censoring.FAILED) & (starts <= seen) & (seen < ends)
        found = found._replace(lower=np.where(between, (seen - starts) / unit, found.lower))
    found = cells.with_entries(found, np.maximum(seconds[ENTRY] - starts, 0) / unit if ENTRY in seconds else None)
    return DatedRows(found, starts / unit, None if as_of is None else (as_of - starts) / unit)


def _far_from_the_rest(days: Array) -> Mask:
    """The days, by column and row, that decades part from the largest run of the others."""
    distinct = np.flatnonzero(np.bincount(days[days > 0].astype(np.int32)))
    usual = max(np.split(distinct, np.flatnonzero(np.diff(distinct) > _DECADES) + 1), key=len)
    if usual.size < 2:
        return np.zeros(days.shape, dtype=bool)
    reach = max(_DECADES, np.ptp(usual))
    far: Mask = (days < usual[0] - reach) | (days > usual[-1] + reach)
    # A whole column that lies apart shows long lives.
    return far & ~far.all(axis=1, keepdims=True)


def _warn_of_implausible(table: Table, days: Array, as_of: float | None) -> None:
    far = _far_from_the_rest(days)
    late = ~far & (days > (as_of // DAY if as_of else np.inf))
    for which, where in ((far, "decades from all the others"), (late, "after the date up to which units were watched")):
        if which.any():
            rows, remedy = table.leaving_out(np.asarray(which.any(axis=0)))
            day = datetime.date.fromordinal(int(days[which][0]))
            message = f"A date such as {day} lies {where}, and may stand for a blank. See rows {rows}."
            table.warn("implausible_dates", message, remedy)


def _ask_for_as_of(end: Column, rows: int, latest: float) -> AmbiguousFile:
    day = datetime.date.fromordinal(int(latest // DAY)).isoformat()
    return AmbiguousFile(
        f"{end.title} has no date in {rows:,} of the rows. Give the date up to which those units were watched, such "
        f"as the day of the export. The latest date in the file is {day}.",
        "/as_of",
        [(day, f"They were still working on {day}, the latest date in the file")],
    )
