"""A date in and a date out in each row: the life is the time between them."""

import datetime
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import AmbiguousFile
from lotproof.files.assignment import Assignment
from lotproof.files.cells import OR_SKIP, CellReader
from lotproof.files.date_columns import DAY, Calendar, rough_days, rough_spans, tracks
from lotproof.files.factors import read_factor
from lotproof.files.layouts.entry import with_entries
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.roles import ASSET, COUNT, END_DATE, ENTRY, MODE, START_DATE, STATUS, SUSPENSION_DATE, Content
from lotproof.files.tables.table import JUDGED_ROWS, Column
from lotproof.files.text.dates import is_open_date
from lotproof.files.text.logs import Occasion, names_an_outage
from lotproof.files.text.vocabulary import ASSETS, Censoring

_PLAIN_STARTS = frozenset({"start", "started", "begin", "from", "beginn", "von", "debut", "inicio", "desde", "inizio"})
_FOUND = frozenset({"found", "detected", "discovered", "festgestellt", "entdeckt", "constatee", "detectada"})
# As a share of the time from one stoppage to the next.
_LONGEST_STOPPAGE = 0.2
_ROWS_PER_SLIP, _MOST_DATES = 5, 12


def starts_and_ends(roles: Assignment) -> tuple[list[Column], list[Column]]:
    """The columns that may hold the dates in and the dates out."""
    starts, ends = _as_headed(roles)
    if len(starts) == len(ends) == 1 and roles.is_open(START_DATE) and _span_stoppages(roles, starts[0], ends[0]):
        return [], starts
    return starts, ends


def _span_stoppages(roles: Assignment, start: Column, end: Column) -> bool:
    """Whether 'Start, End' are those of repairs: the downtime matches them, or a unit's rows lie far apart."""
    if start.occasion is Occasion.START and not start.says(_PLAIN_STARTS):
        return False
    table, spans = roles.table, rough_spans(roles.table, start, end)
    if any(tracks(table, column, spans) for column in roles.free(test=lambda c: names_an_outage(c.header))):
        return True
    rows = table.rows[:JUDGED_ROWS]
    days = np.fmax.reduce(rough_days(table, start, rows))
    for column in [roles[ASSET]] if ASSET in roles else [c for c in roles.candidates(ASSET) if c.says(ASSETS)]:
        units = read_factor(table, column, "point", rows).codes
        order = np.lexsort((days, units))
        between = np.diff(days[order])[np.diff(units[order]) == 0]
        if between.size > 1 and np.median(np.nan_to_num(spans)) < _LONGEST_STOPPAGE * np.median(between):
            return True
    return False


def _as_headed(roles: Assignment) -> tuple[list[Column], list[Column]]:
    """By their headers, or else by which comes first."""
    starts = [roles[START_DATE]] if START_DATE in roles else roles.candidates(START_DATE)
    ends = [roles[END_DATE]] if END_DATE in roles else roles.candidates(END_DATE)
    dated = roles.free(test=lambda column: column.is_dated)[:_MOST_DATES]
    unnamed = [column for column in dated if column.occasion is Occasion.UNKNOWN]
    if START_DATE not in roles and not roles.is_open(START_DATE):
        starts = []
    elif not starts:
        later = ends or unnamed
        starts = [column for column in unnamed if any(_precedes(roles, column, other) for other in later)]
    if not ends:
        ends = [column for column in dated if any(_precedes(roles, start, column) for start in starts)]
    return (starts, ends) if ends else ([roles[START_DATE]] if START_DATE in roles else [], dated)


def _precedes(roles: Assignment, column: Column, other: Column) -> bool:
    """Whether the column's dates come first, but for a few slips."""
    spans = rough_spans(roles.table, column, other)
    return bool((spans > 0).sum() > _ROWS_PER_SLIP * (spans < 0).sum() + (spans == 0).sum())


def find_dates(roles: Assignment) -> None:
    starts, ends = starts_and_ends(roles)
    failures = [column for column in ends if column.occasion is Occasion.FAILURE]
    if len(failures) == 1 and (not starts or _has_gaps(failures[0])):
        ends = failures
    for role, columns, doubt in ((START_DATE, starts, "went into service"), (END_DATE, ends, "failed or was removed")):
        columns = [column for column in columns if column not in roles.values()]
        if role in roles or (role is START_DATE and not columns):
            continue
        if len(columns) != 1 or role in roles.given:
            raise roles.ask(f"It is not clear which column says when each unit {doubt}.", role, columns)
        roles.assign(role, columns[0])
    end = roles[END_DATE]
    if START_DATE not in roles and ASSET not in roles.given:
        doubt = (
            f"No column has the age of the units, or their dates in (else set start_date_column). The lives can be the "
            f"gaps between the dates in {end.label}, for each unit."
        )
        raise roles.ask(doubt, ASSET, roles.candidates(ASSET), or_none=True)
    if START_DATE in roles and (_has_gaps(end) or end.says(_FOUND)) and roles.is_open(SUSPENSION_DATE):
        if len(last_seen := roles.candidates(SUSPENSION_DATE)) > 1:
            doubt = f"Several columns may say when the units with no date in {end.label} were last seen working."
            raise roles.ask(doubt, SUSPENSION_DATE, last_seen, or_none=True)
        if last_seen:
            roles[SUSPENSION_DATE] = last_seen[0]
    _warn_of_guesses(roles)


def _has_gaps(column: Column) -> bool:
    return column.has_blanks or any(map(is_open_date, column.sample))


def _warn_of_guesses(roles: Assignment) -> None:
    named = {START_DATE: (Occasion.START,), END_DATE: (Occasion.FAILURE, Occasion.END)}
    if START_DATE in roles and any(r not in roles.given and roles[r].occasion not in named[r] for r in named):
        message = (
            f"Each life was read as the time from {roles[START_DATE].label} to {roles[END_DATE].label}, though the "
            "headers do not say so. Check that these are the dates into and out of service."
        )
        roles.table.warn("time_column_assumed", message)


class DatedRows(NamedTuple):
    observations: Observations
    starts: Array
    """In seconds. Without a column of them, the day before the first date."""
    as_of: Array | None
    """The age of each row's unit at `as_of`."""


def read_dated_rows(cells: CellReader) -> DatedRows:
    roles, options = cells.roles, cells.roles.options
    dated = [
        column for role, column in roles.items() if role.content is Content.DATES or (role is ENTRY and column.is_dated)
    ]
    calendar = Calendar(roles.table, dated, options.date_order)
    cells.date_order, cells.unit = calendar.order, options.age_unit or "days"
    unit = DAY if cells.unit == "days" else 3600
    end = roles[END_DATE]
    ends = calendar.seconds(end)
    working = np.isnan(ends)
    if start := roles.get(START_DATE):
        starts = calendar.seconds(start)
        cells.refuse(np.isnan(starts), start, f"is no date. Fill it in, {OR_SKIP}")
    else:
        cells.refuse(working, end, f"is no date. Fill it in, {OR_SKIP}")
        starts = np.full(ends.size, ends.min() - DAY)
    # A date without a clock time stands for its whole day.
    same_day = (ends // DAY == starts // DAY) & (~calendar.has_clock(end) | (ends % DAY == 0))
    cells.refuse((ends < starts) & ~same_day, end, f"is before the row's start date. Correct it, {OR_SKIP}")
    if last_seen := roles.get(SUSPENSION_DATE):
        seen = calendar.seconds(last_seen)
        ends = np.where(working, seen, ends)
        cells.refuse(ends // DAY < starts // DAY, last_seen, f"is before the row's start date. Correct it, {OR_SKIP}")

    kinds = np.where(working, Censoring.RIGHT, Censoring.FAILED)
    if status := roles.get(STATUS):
        kinds = cells.status(working)
        cells.refuse(
            working & (kinds != Censoring.RIGHT), end, f"is no date, yet the unit failed. Fill it in, {OR_SKIP}"
        )
        cells.refuse(kinds == Censoring.INTERVAL, status, "needs two ages, which dates in and out do not give.")
    as_of = None if options.as_of is None else calendar.at(options.as_of)
    if (still_open := np.isnan(ends)).any():
        if as_of is None:
            raise _ask_for_as_of(end, int(still_open.sum()), max(starts.max(), np.nanmax(ends, initial=0)))
        cells.refuse(
            still_open & (starts // DAY > as_of // DAY), start or end, f"is after as_of. Set a later one, {OR_SKIP}"
        )
        if (later := ends // DAY > as_of // DAY).any():
            message = (
                f"{later.sum():,} of the rows end after as_of, so the units with no end date may be older than read."
            )
            roles.table.warn("as_of_early", message)
        ends = np.where(still_open, as_of, ends)

    ages = np.maximum(ends - starts, 0) / unit
    if (first_day := same_day & (kinds != Censoring.RIGHT) & (ASSET not in roles)).any():
        message = f"{first_day.sum():,} of the rows failed on their first day, and were read as failed within one day."
        roles.table.warn("same_day_failures", message)
        ages, kinds = np.where(first_day, DAY / unit, ages), np.where(first_day, Censoring.LEFT, kinds)
    found = cells.at(end, ages, kinds, cells.counts(COUNT))
    if last_seen and end.says(_FOUND):
        # A failure that was found at an inspection happened since the one before.
        between = (kinds == Censoring.FAILED) & (starts <= seen) & (seen < ends)
        found = found._replace(lower=np.where(between, (seen - starts) / unit, found.lower))
    entry = roles.get(ENTRY)
    entries = np.maximum(calendar.seconds(entry) - starts, 0) / unit if entry and entry.is_dated else None
    return DatedRows(with_entries(cells, found, entries), starts, None if as_of is None else (as_of - starts) / unit)


def _ask_for_as_of(end: Column, rows: int, latest: float) -> AmbiguousFile:
    day = datetime.date.fromordinal(int(latest // DAY)).isoformat()
    return AmbiguousFile(
        f"{end.title} has no date in {rows:,} of the rows. Set as_of to the date on which those units were still "
        f"working, such as the day of the export. The latest date in the file is {day}.",
        "/as_of",
        [(day, f"They were still working on {day}, the latest date in the file")],
    )


DATES = Layout(
    (START_DATE, END_DATE),
    (SUSPENSION_DATE, STATUS, COUNT, ENTRY, MODE),
    lambda cells: read_dated_rows(cells).observations,
)
