"""Which layout a table has, and which of its columns have the layout's roles."""

import numpy as np

from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.date_columns import rough_days
from lotproof.files.layouts.ages import choose_ages
from lotproof.files.layouts.bounds import BOUNDS, find_bounds
from lotproof.files.layouts.dates import DATES, find_dates
from lotproof.files.layouts.entry import find_entry, tell_spells_from_bounds
from lotproof.files.layouts.histories import AGE_HISTORY, DATED_HISTORY, EVENT_LOG
from lotproof.files.layouts.layout import Layout
from lotproof.files.layouts.lists import TWO_LISTS, WRAPPED_LIST, find_suspension_times, find_two_lists, is_wrapped_list
from lotproof.files.layouts.rows import ROWS
from lotproof.files.layouts.tallies import TALLIES, ask_about_half_a_tally, find_tallies, refuse_lost_units
from lotproof.files.options import NO_COLUMN, ReadOptions
from lotproof.files.roles import COUNT, END_DATE, ENTRY, LOWER, MODE, STATUS, TIME, UPPER, Content
from lotproof.files.tables.table import JUDGED_ROWS, Column, Table, labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading
from lotproof.files.text.logs import Occasion
from lotproof.files.text.numbers import readings
from lotproof.files.text.vocabulary import code_of, words

# A table has the first of these whose needs it meets.
LAYOUTS = (TWO_LISTS, TALLIES, BOUNDS, AGE_HISTORY, ROWS, DATED_HISTORY, DATES, EVENT_LOG, WRAPPED_LIST)


def find_layout(table: Table, options: ReadOptions) -> tuple[Layout, Assignment]:
    roles = Assignment(table, options, (frozenset(layout.needs + layout.allows) for layout in LAYOUTS))
    if not is_wrapped_list(roles):
        entries = roles.candidates(ENTRY)
        _find_times(roles, entries)
        if TIME in roles and not options.codes:
            find_suspension_times(roles)
            find_tallies(roles)
        find_entry(roles, [column for column in entries if column not in roles.values()])
        _find_status(roles)
        tell_spells_from_bounds(roles)
        _find_count(roles)
        refuse_lost_units(roles)
        time = roles.get(TIME)
        if time and TIME not in roles.given and roles.is_open(STATUS) and clues.names_only_suspensions(time):
            raise roles.ask(f"{time.title} names suspensions, yet would be read as failures.", TIME, [time])
        ask_about_half_a_tally(roles)
    return next(layout for layout in LAYOUTS if roles.keys() >= set(layout.needs)), roles


def _find_times(roles: Assignment, entries: list[Column]) -> None:
    """Find the column of times, the bounds or the dates."""
    if TIME in roles:
        return
    rivals, lowers, uppers = ([c for c in roles.candidates(r) if c not in entries] for r in (TIME, LOWER, UPPER))
    bounded = bool(lowers and uppers) and roles.is_open(LOWER) and roles.is_open(UPPER)
    dated = roles.is_open(END_DATE) and not bounded and roles.free(test=lambda column: column.is_dated)
    if any(role.content is Content.DATES for role in roles) or (TIME in roles.given and dated):
        find_dates(roles)
    elif LOWER in roles or UPPER in roles or TIME in roles.given or (bounded and not rivals):
        find_bounds(roles)
    elif bounded:
        bounds = (NO_COLUMN, f"Use the bounds in {lowers[0].label} and {uppers[0].label}")
        raise roles.table.ask("The file has both times and bounds.", TIME.option, rivals, bounds)
    elif ENTRY in roles and len(uppers) == 1 and not rivals and not lowers:
        roles[TIME] = uppers[0]
    elif find_two_lists(roles, rivals):
        return
    elif ages := choose_ages(roles, rivals + list(filter(clues.is_timed, lowers + uppers)), entries):
        roles[TIME] = ages
    else:
        find_dates(roles)


def _find_status(roles: Assignment) -> None:
    if not roles.is_open(STATUS):
        return
    codes, timed = set(map(code_of, roles.options.codes)), TIME in roles or END_DATE in roles
    columns = [*roles.free(), *([roles[MODE]] if MODE in roles else [])]
    found = list(filter(STATUS.is_candidate, columns + roles.split)) or list(filter(clues.is_named_status, columns))
    if not found and timed and len(modes := list(filter(clues.lists_modes, columns + roles.split))) == 1:
        found = modes
    hinting = [c for c in columns if _hints_at_status(roles, c) and c not in roles.table.filtered]
    doubtful = hinting or [c for c in columns if not codes.isdisjoint(c.codes) and not c.numeric_share]
    if not found and not doubtful and TIME in roles:
        unknown = roles.free(Heading.UNKNOWN, Heading.STATUS, test=lambda column: not column.numeric_share)
        doubtful = marking_the_longest(roles, [column for column in unknown if column not in roles.table.filtered])
    if not found and len(doubtful) == 1 and (codes or (roles.is_bare() and clues.is_flag(doubtful[0]))):
        found = doubtful
    if len(found := list(dict.fromkeys(found))) == 1:
        roles[STATUS] = found[0]
    elif found or (doubtful and (timed or codes)):
        columns = found or doubtful
        doubt = f"Which units failed may be told by {labels(columns)} (0 and 1 may also need failure_code)."
        raise roles.ask(doubt, STATUS, columns, or_none=True)


def _hints_at_status(roles: Assignment, column: Column) -> bool:
    if roles.is_row_names(column):
        return False
    if END_DATE not in roles:
        return clues.hints_at_status(column)
    if column.is_dated:
        return False
    # Among the units with an end date, does it tell failures from other removals?
    rows = roles.table.rows[:JUDGED_ROWS]
    ended = rows[np.isfinite(rough_days(roles.table, roles[END_DATE], rows)).any(axis=0)]
    cells = roles.table.sheet.cells[ended, column.index].tolist()
    among = Column(column.index, column.header, list(filter(None, cells)), "" in cells)
    planned = 1 < len(among.codes) < 12 and any(v.NOT_FAILURES.intersection(words(code)) for code in among.codes)
    if planned and column.heading is not Heading.UNRELATED:
        return True
    if MODE.is_candidate(column) and among.codes.isdisjoint(v.NOTHING_WRONG | v.SURVIVAL) and not among.has_blanks:
        return False
    return roles[END_DATE].occasion is not Occasion.FAILURE and clues.hints_at_status(among)


def marking_the_longest(roles: Assignment, columns: list[Column]) -> list[Column]:
    """Those with a value found only beside the longest time, shared by several units: it may mean survived."""
    table = roles.table
    if not columns:
        return []
    longest = max(roles[TIME].sample, key=lambda cell: max(x or 0 for x in readings(cell)), default="")
    at_end = table.cells(roles[TIME]) == longest
    if not 1 < at_end.sum() < at_end.size:
        return []
    return [c for c in columns if (((cells := table.cells(c)) == cells[at_end.argmax()]) == at_end).all()]


def _find_count(roles: Assignment) -> None:
    if not roles.is_open(COUNT):
        return
    named = roles.candidates(COUNT) or roles.free(test=clues.counts_pieces)
    doubtful = roles.free(Heading.MAYBE_COUNT, test=lambda c: clues.is_whole(c) and not roles.is_serial_number(c))
    doubtful += roles.free(test=lambda c: not c.header and clues.is_whole(c) and not roles.is_row_names(c))
    if len(named) == 1 and not clues.is_doubtful_count(named[0]):
        roles[COUNT] = named[0]
    elif columns := [column for column in named + doubtful if column not in roles.table.filtered]:
        doubt = f"How many units each row stands for may be told by {labels(columns)}."
        raise roles.ask(doubt, COUNT, columns, or_none=True)
