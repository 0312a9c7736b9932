"""Which column holds the units' ages, or whether the dates do."""

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import LotproofError, UnreadableFile
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.date_columns import rough_spans, tracks
from lotproof.files.factors import rough_numbers
from lotproof.files.layouts.dates import starts_and_ends
from lotproof.files.options import EVERY_COLUMN, NO_COLUMN
from lotproof.files.roles import END_DATE, ENTRY, LOWER, TIME
from lotproof.files.tables.table import Column, labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading
from lotproof.files.text.logs import Occasion, names_no_life
from lotproof.files.text.units import HOURS_IN, UNITS

# Units in service run for more than this share of the calendar, and repairs take less.
_LEAST_USE = 0.05
_TESTS = frozenset({"test", "tested", "measured", "prufdatum", "prufung", "essai", "ensayo", "prova", "ensaio"})
_DURATIONS = frozenset({"duration", "durations", "dauer", "duree", "duracion", "duracao", "durata"})


def choose_ages(roles: Assignment, named: list[Column], passed_over: list[Column]) -> Column | None:
    """The column of times, given those whose headers suggest it. None if the lives lie between dates."""
    dated = roles.free(test=lambda column: column.is_dated) if roles.is_open(END_DATE) else []
    # Numbers are preferred to h:mm:ss, which may be the time of day.
    named = [c for c in named if not c.has_durations or c.says(v.IN_USE | v.FAILED) or not _has_numbers(named)]
    unnamed = roles.free(test=lambda c: clues.may_be_times(c) and not roles.is_row_names(c) and c not in passed_over)
    starts, ends = starts_and_ends(roles) if dated else ([], [])
    # A strength is measured on the date of a test, which ends no service.
    if starts and ends and not (named + unnamed and ends[-1].occasion is Occasion.UNKNOWN and ends[-1].says(_TESTS)):
        return _beside_dates(roles, named + unnamed, starts[0], ends[-1])
    lives = [column for column in named if not names_no_life(column.header)]
    if len(lives) == 1 and lives[0].heading is Heading.TIME:
        if dated and lives[0].words <= _DURATIONS | UNITS and lives[0].says(_DURATIONS):
            _warn(roles, lives[0], "Beside one date, it may be how long a stoppage lasted.", by_dates=True)
        return lives[0]
    if dated and all(names_no_life(c.header) or (c in unnamed and _is_numbering(roles, c)) for c in named + unnamed):
        if ends and not roles.free(test=lambda c: _is_measure(c) and c not in dated and c not in passed_over):
            return None
        raise _ask(roles, named + unnamed, "No column is clearly an age.", "Use the gaps between the dates")
    column = _without_dates(roles, named + unnamed)
    if names_no_life(column.header):
        _warn(roles, column, "Its header names something else.", by_dates=False)
    elif column.heading is Heading.UNKNOWN and column.header and len(roles.table.columns) > 1:
        _warn(roles, column, "It is the only column that could be, but its header does not say so.", bool(dated))
    return column


def _is_numbering(roles: Assignment, column: Column) -> bool:
    """Whether its numbers count the rows, or are whole and as close together as those of equipment are."""
    values = rough_numbers(roles.table, column)
    if values.size < 2 or not np.isfinite(values).all() or (values % 1).any():
        return False
    return bool((np.diff(values) == 1).all() or (values.min() >= 1000 and np.ptp(values) < 0.1 * values.min()))


def _has_numbers(named: list[Column]) -> bool:
    return any(clues.is_numeric(column) and not names_no_life(column.header) for column in named)


def _is_measure(column: Column) -> bool:
    return clues.is_timed(column) and not column.says(v.IDENTIFIERS | v.ASSETS) and not clues.is_flag(column)


def _without_dates(roles: Assignment, candidates: list[Column]) -> Column:
    table = roles.table
    if not candidates and not roles.free(Heading.UNRELATED, Heading.COUNT, Heading.MAYBE_COUNT, test=clues.is_numeric):
        candidates = roles.free(test=lambda column: clues.may_list(column, v.FAILED | v.FAILURES))
    candidates = candidates or roles.free(Heading.UNKNOWN, test=lambda column: column.has_durations)
    # A column named as the time that holds no numbers is no reason to settle for another.
    unreadable = roles.free(Heading.TIME, Heading.LOWER, Heading.UPPER, test=lambda c: not clues.is_timed(c))
    if len(candidates) == 1 and not unreadable and candidates[0].heading not in (Heading.LOWER, Heading.UNRELATED):
        return candidates[0]
    if unreadable and not candidates:
        return unreadable[0]
    if len(table.columns) == 1 and not roles and not table.columns[0].says(v.IDENTIFIERS):
        return table.columns[0]
    bounds = "Two columns are bounds" if _may_be_bounds(roles) else None
    raise _ask(roles, candidates, "It is not clear which column holds the times.", bounds)


def _may_be_bounds(roles: Assignment) -> bool:
    columns = roles.free(test=lambda column: clues.is_timed(column) and column.heading is not Heading.UNRELATED)
    return roles.is_open(LOWER) and len(columns) > 1 and not roles.free(test=lambda column: column.is_dated)


def _ask(roles: Assignment, likely: list[Column], doubt: str, otherwise: str | None) -> LotproofError:
    columns = list(dict.fromkeys(likely + roles.free(test=lambda c: c.numeric_share > 0 or c.has_durations)))
    if not columns and not otherwise:
        return UnreadableFile(
            f"No column is left that holds numbers, durations or dates, among {labels(roles.table.columns)}. Set "
            "separator if the columns were not told apart."
        )
    others = [(EVERY_COLUMN, "Every number is a time")] if roles.is_bare() and not roles else []
    return roles.table.ask(doubt, TIME.option, columns, *others, *([(NO_COLUMN, otherwise)] if otherwise else []))


def _beside_dates(roles: Assignment, candidates: list[Column], start: Column, end: Column) -> Column | None:
    """A real age beats the dates, and no other number does."""
    spans = rough_spans(roles.table, start, end)
    tracking = {column for column in candidates if tracks(roles.table, column, spans)}
    brief = {column for column in candidates if _is_brief(roles, column, spans)}
    # 'Hours to repair' may be an age if it grows with the time in service.
    candidates = [c for c in candidates if (c in tracking and c not in brief) or not _names_something_else(c)]
    named = list(filter(_names_a_time, candidates))
    if len(named) == 1 and (named[0].heading is Heading.TIME or named[0].says(v.AGES)):
        candidates = named
    by_dates = f"Use the time from {start.name} to {end.name}"
    if len(candidates) != 1:
        if not named and tracking.isdisjoint(candidates):
            return None
        raise _ask(roles, candidates, "It is not clear which column holds the ages.", by_dates)

    column = candidates[0]
    says_age = column.says(v.IN_USE | v.AGES | v.FAILED | (v.TIME - UNITS - _DURATIONS - v.CLOCK))
    # A bare 'Hours' beside the dates of service is often the labour or the downtime.
    too_brief = column in brief and not says_age and Occasion.UNKNOWN not in (start.occasion, end.occasion)
    if names_no_life(column.header) or (column not in tracking and (too_brief or not named)):
        raise _ask(roles, [column], f"{column.title} may not be the units' age.", by_dates)
    sure = column.heading is Heading.TIME and (says_age or column.unit) and column not in brief
    if not named:
        _warn(roles, column, "It grows with the time between the dates, but is not named as an age.", by_dates=True)
    elif not sure and column not in tracking:
        _warn(roles, column, "It does not grow with the time between the dates.", by_dates=True)
    return column


def _names_a_time(column: Column) -> bool:
    # The t of 'Lost production (t)' is none.
    vague = len(column.words) > 1 and not column.says(v.TIME | v.AGES)
    return column.heading not in (Heading.UNKNOWN, Heading.UNRELATED) and not vague


def _names_something_else(column: Column) -> bool:
    described = column.heading is Heading.UNRELATED or (
        column.heading is Heading.UNKNOWN and column.says(v.DESCRIPTIONS)
    )
    return described or names_no_life(column.header)


def _is_brief(roles: Assignment, column: Column, spans: Array) -> bool:
    """Whether the column's times are a tiny share of the days between the dates."""
    values = rough_numbers(roles.table, column)
    hours = HOURS_IN.get("hours" if column.has_durations else column.unit or "days")
    known = np.isfinite(values) & (spans > 0)
    if not hours or not known.any() or column.says(v.MULTIPLES):
        return False
    return bool(np.median(hours * values[known] / (24 * spans[known])) < _LEAST_USE)


def _warn(roles: Assignment, column: Column, reason: str, by_dates: bool) -> None:
    roles.table.warn("time_column_assumed", f"{column.title} was read as the life. {reason} Check time_column.")
    if by_dates and ENTRY not in roles:
        roles.table.offer("Use the dates instead", (TIME.option, NO_COLUMN))
