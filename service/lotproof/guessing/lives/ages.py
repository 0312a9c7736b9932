"""Which column holds the units' ages, or whether the dates do."""

import numpy as np

from lotproof.arrays import Array
from lotproof.datasets.lives.mapping import END_DATE, ENTRY, LOWER, TIME
from lotproof.errors import LotproofError, UnreadableFile
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.dates import starts_and_ends
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion, names_no_life
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.options import EVERY_COLUMN, NO_COLUMN
from lotproof.tables.table import labels
from lotproof.tables.text.units import UNITS

# Units in service run for more than this share of the calendar, and repairs take less.
_LEAST_USE = 0.05
_HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "days": 24, "weeks": 168, "months": 730, "years": 8766}


def choose_ages(roles: Proposal, named: list[Clues], passed_over: list[Clues]) -> Clues | None:
    """The column of times, given those whose headers suggest it. None if the lives lie between dates."""
    dated = roles.dated if roles.is_open(END_DATE) else []
    if any(column.has_numbers and not names_no_life(column.header) for column in named):
        # Numbers are preferred to h:mm:ss, which may be the time of day.
        named = [column for column in named if not column.has_durations or column.says(v.IN_USE | v.FAILED)]
    passed_over = passed_over + roles.free(
        test=lambda column: named and (column.counts_the_tested or column.says(v.DEFECTS))
    )
    unnamed = roles.free(test=lambda c: _may_be_times(c) and not roles.is_row_names(c) and c not in passed_over)
    starts, ends = starts_and_ends(roles) if dated else ([], [])
    # A strength is measured on the date of a test, which ends no service.
    if starts and ends and not (named + unnamed and ends[-1].occasion is Occasion.UNKNOWN and ends[-1].says(v.TESTS)):
        return _beside_dates(roles, named + unnamed, starts[0], ends[-1])
    lives = [column for column in named if not names_no_life(column.header)]
    # In a statistician's table of 'time, status, age', the age is a covariate.
    usual = [column for column in lives if column.words != {"age"}]
    if len(usual) == 1 and usual[0].header in ("t", "time") and roles.free(Heading.STATUS) and not dated:
        return usual[0]
    if len(lives) == 1 and lives[0].heading is Heading.TIME:
        if dated and lives[0].words <= v.DURATIONS | UNITS and lives[0].says(v.DURATIONS):
            _warn(roles, lives[0], "Beside one date, it may be how long a stoppage lasted.", by_dates=True)
        return lives[0]
    if dated and all(names_no_life(c.header) or (c in unnamed and _numbers_equipment(c)) for c in named + unnamed):
        measures = roles.free(test=lambda c: c.is_timed and not (c.says(v.IDENTIFIERS | v.ASSETS) or c.is_flag))
        if ends and set(measures) <= {*dated, *passed_over}:
            return None
        raise _ask(roles, named + unnamed, "No column is clearly an age.", "Use the gaps between the dates")
    rest = [column for column in named + unnamed if not names_no_life(column.header)]
    # Beside a status, a downtime or a cost is no rival to the one other number.
    sole = len(rest) == 1 and not _numbers_equipment(rest[0]) and roles.free(Heading.STATUS) and not dated
    column = _without_dates(roles, rest if sole else named + unnamed)
    if names_no_life(column.header):
        _warn(roles, column, "Its header names something else.", by_dates=False)
    elif column.heading is Heading.UNKNOWN and column.header and len(roles.columns) > 1:
        _warn(roles, column, "It is the only column that could be, but its header does not say so.", bool(dated))
    return column


def _may_be_times(column: Clues) -> bool:
    """Whether a column not named as times may hold them: 'Week' may be, and so may 'Lot A' if it holds measurements."""
    if not column.has_numbers or column.is_flag or column.is_dated:
        return False
    if column.heading is Heading.UNRELATED:
        return column.says(v.PERIODS) or not (column.is_whole or column.says(v.IDENTIFIERS))
    return column.heading is Heading.UNKNOWN


def _numbers_equipment(column: Clues) -> bool:
    """Whether its numbers count the rows, or are whole and as close together as those of equipment are."""
    values = column.numbers
    close = (np.diff(values) == 1).all() or (values.min() >= 1000 and np.ptp(values) < 0.1 * values.min())
    return values.size > 1 and column.is_whole and bool(close)


def _without_dates(roles: Proposal, candidates: list[Clues]) -> Clues:
    others = roles.free(Heading.UNRELATED, Heading.COUNT, Heading.MAYBE_COUNT, test=lambda column: column.has_numbers)
    if not candidates and not others:
        candidates = roles.free(test=lambda column: may_list(column, v.FAILED | v.FAILURES))
    candidates = candidates or roles.free(Heading.UNKNOWN, test=lambda column: column.has_durations)
    # A column named as the time that holds no numbers is no reason to settle for another.
    unreadable = roles.free(Heading.TIME, Heading.LOWER, Heading.UPPER, test=lambda column: not column.is_timed)
    if len(candidates) == 1 and not unreadable and candidates[0].heading not in (Heading.LOWER, Heading.UNRELATED):
        return candidates[0]
    if unreadable and not candidates:
        return unreadable[0]
    if len(roles.columns) == 1 and not roles and not roles.columns[0].says(v.IDENTIFIERS):
        return roles.columns[0]
    timed = roles.free(test=lambda column: column.is_timed and column.heading is not Heading.UNRELATED)
    paired = len(timed) > len({column.unit for column in timed} - {None}) and len(timed) > 1
    bounds = "Two columns are bounds" if paired and roles.is_open(LOWER) and not roles.dated else None
    raise _ask(roles, candidates, "It is not clear which column holds the times.", bounds)


def may_list(column: Clues, outcomes: frozenset[str]) -> bool:
    """Whether the column may hold the times of the units with these outcomes."""
    return column.is_timed and not column.is_flag and column.says(outcomes) and not column.says(v.AMOUNTS)


def _ask(roles: Proposal, likely: list[Clues], doubt: str, otherwise: str | None) -> LotproofError:
    columns = list(dict.fromkeys(likely + roles.free(test=lambda c: c.numeric_share > 0 or c.has_durations)))
    if not columns and not otherwise:
        return UnreadableFile(f"No column is left that holds numbers, durations or dates: {labels(roles.columns)}.")
    lists = roles.free(Heading.UNKNOWN, Heading.UNRELATED, test=lambda c: c.has_numbers and not c.is_flag)
    others = (
        [(EVERY_COLUMN, "Every number is a time")] if (roles.is_bare or lists == roles.columns) and not roles else []
    )
    return roles.table.ask(doubt, "time_column", columns, *others, *([(NO_COLUMN, otherwise)] if otherwise else []))


def _beside_dates(roles: Proposal, candidates: list[Clues], start: Clues, end: Clues) -> Clues | None:
    """A real age beats the dates, and no other number does."""
    spans = start.days_to(end)
    tracking, brief = {c for c in candidates if c.tracks(spans)}, {c for c in candidates if _is_brief(c, spans)}
    # 'Hours to repair' may be an age if it grows with the time in service.
    candidates = [c for c in candidates if c in tracking - brief or not _names_something_else(c)]
    # The t of 'Lost production (t)' names no time.
    named = [c for c in candidates if c.heading not in (Heading.UNKNOWN, Heading.UNRELATED)]
    named = [c for c in named if len(c.words) <= 1 or c.says(v.TIME | v.AGES)]
    if len(named) == 1 and (named[0].heading is Heading.TIME or named[0].says(v.AGES)):
        candidates = named
    by_dates = f"Use the time from {start.name} to {end.name}"
    if len(candidates) != 1:
        if not named and tracking.isdisjoint(candidates):
            return None
        raise _ask(roles, candidates, "It is not clear which column holds the ages.", by_dates)
    column = candidates[0]
    says_age = column.says(v.IN_USE | v.AGES | v.FAILED | (v.TIME - UNITS - v.DURATIONS - v.CLOCK))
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


def _names_something_else(column: Clues) -> bool:
    described = column.heading is Heading.UNKNOWN and column.says(v.DESCRIPTIONS)
    return described or column.heading is Heading.UNRELATED or names_no_life(column.header)


def _is_brief(column: Clues, spans: Array) -> bool:
    """Whether the column's times are a tiny share of the days between the dates."""
    hours = _HOURS_IN.get("hours" if column.has_durations else column.unit or "days")
    known = np.isfinite(column.numbers) & (spans > 0)
    if not hours or not known.any() or column.says(v.MULTIPLES):
        return False
    return bool(np.median(hours * column.numbers[known] / (24 * spans[known])) < _LEAST_USE)


def _warn(roles: Proposal, column: Clues, reason: str, by_dates: bool) -> None:
    remedies = [roles.denial(TIME)] if by_dates and ENTRY not in roles else []
    roles.table.warn("time_column_assumed", f"{column.title} was read as the life. {reason}", *remedies)
