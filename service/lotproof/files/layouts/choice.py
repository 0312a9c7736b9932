"""Which layout a table has, and which of its columns have the layout's roles."""

from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.layouts.bounds import BOUNDS, find_bounds
from lotproof.files.layouts.layout import Layout
from lotproof.files.layouts.lists import TWO_LISTS, WRAPPED_LIST, find_suspension_times, is_wrapped_list
from lotproof.files.layouts.rows import ROWS, choose_time
from lotproof.files.layouts.tallies import TALLIES, ask_about_half_a_tally, find_tallies, refuse_lost_units
from lotproof.files.options import NO_COLUMN, ReadOptions
from lotproof.files.roles import COUNT, LOWER, STATUS, TIME, UPPER
from lotproof.files.tables.table import Column, Table, labels
from lotproof.files.text.headings import Heading
from lotproof.files.text.numbers import readings
from lotproof.files.text.vocabulary import code_of

# A table has the first of these whose needs it meets.
LAYOUTS = (TWO_LISTS, TALLIES, BOUNDS, ROWS, WRAPPED_LIST)


def find_layout(table: Table, options: ReadOptions) -> tuple[Layout, Assignment]:
    roles = Assignment(table, options, (frozenset(layout.needs + layout.allows) for layout in LAYOUTS))
    if not is_wrapped_list(roles):
        _find_times(roles)
        if TIME in roles and not options.codes:
            find_suspension_times(roles)
            find_tallies(roles)
        _find_status(roles)
        _find_count(roles)
        refuse_lost_units(roles)
        time = roles.get(TIME)
        if time and TIME not in roles.given and roles.is_open(STATUS) and clues.names_only_suspensions(time):
            raise roles.ask(f"{time.title} names suspensions, yet would be read as failures.", TIME, [time])
        ask_about_half_a_tally(roles)
    return next(layout for layout in LAYOUTS if roles.keys() >= set(layout.needs)), roles


def _find_times(roles: Assignment) -> None:
    if TIME in roles:
        return
    rivals, lowers, uppers = map(roles.candidates, (TIME, LOWER, UPPER))
    bounded = bool(lowers and uppers) and roles.is_open(LOWER) and roles.is_open(UPPER)
    if LOWER in roles or UPPER in roles or TIME in roles.given or (bounded and not rivals):
        find_bounds(roles)
    elif bounded:
        bounds = (NO_COLUMN, f"Use the bounds in {lowers[0].label} and {uppers[0].label}")
        raise roles.table.ask("The file has both times and bounds.", TIME.option, rivals, bounds)
    else:
        roles[TIME] = choose_time(roles, rivals + list(filter(clues.is_numeric, lowers + uppers)))


def _find_status(roles: Assignment) -> None:
    if not roles.is_open(STATUS):
        return
    codes = set(map(code_of, roles.options.codes))
    found = roles.candidates(STATUS) or roles.free(test=clues.is_named_status)
    hinting = roles.free(test=lambda column: clues.hints_at_status(column) and not roles.is_row_names(column))
    doubtful = [column for column in hinting if column not in roles.table.filtered]
    doubtful = doubtful or roles.free(test=lambda c: not codes.isdisjoint(c.codes) and not c.numeric_share)
    if not found and not doubtful and TIME in roles:
        doubtful = _marking_the_longest(roles)
    if not found and len(doubtful) == 1 and (codes or (roles.is_bare() and clues.is_flag(doubtful[0]))):
        found = doubtful
    if len(found) == 1:
        roles[STATUS] = found[0]
    elif found or (doubtful and (TIME in roles or codes)):
        columns = found or doubtful
        doubt = f"Which units failed may be told by {labels(columns)} (0 and 1 may also need failure_code)."
        raise roles.ask(doubt, STATUS, columns, or_none=True)


def _marking_the_longest(roles: Assignment) -> list[Column]:
    """Columns with a value found only beside the longest time, shared by several units: it may mean survived."""
    table = roles.table
    columns = roles.free(Heading.UNKNOWN, Heading.STATUS, test=lambda c: not (c in table.filtered or c.numeric_share))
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
    named = roles.candidates(COUNT)
    doubtful = roles.free(Heading.MAYBE_COUNT, test=lambda c: clues.is_whole(c) and not roles.is_serial_number(c))
    doubtful += roles.free(test=lambda c: not c.header and clues.is_whole(c) and not roles.is_row_names(c))
    if len(named) == 1 and not clues.is_doubtful_count(named[0]):
        roles[COUNT] = named[0]
    elif columns := [column for column in named + doubtful if column not in roles.table.filtered]:
        doubt = f"How many units each row stands for may be told by {labels(columns)}."
        raise roles.ask(doubt, COUNT, columns, or_none=True)
