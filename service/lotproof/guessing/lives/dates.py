"""Which columns hold the dates in and out, or the dates of a log's events."""

from itertools import pairwise

import numpy as np

from lotproof.datasets.lives.mapping import ASSET, COUNT, DATE_ROLES, END_DATE, ENTRY, START_DATE, SUSPENSION_DATE
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues, is_open_date
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion, names_an_outage
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.options import NO_COLUMN
from lotproof.tables.text.words import code_of

# As shares of the time from one row of a unit to its next: if the header names the units, and if none does.
_LONGEST_STOPPAGE, _SURE_STOPPAGE = 0.2, 0.05
_ROWS_PER_SLIP, _MOST_DATES = 5, 12
_ENDS = (Occasion.FAILURE, Occasion.END)


def starts_and_ends(roles: Proposal) -> tuple[list[Clues], list[Clues]]:
    """The columns that may hold the dates in and the dates out: by their headers, or else by which comes first."""
    dated, given = roles.dated[:_MOST_DATES], [roles[START_DATE]] if START_DATE in roles else []
    unnamed = [column for column in dated if column.occasion is Occasion.UNKNOWN]
    ends = [roles[END_DATE]] if END_DATE in roles else roles.free(test=_may_be_ends)
    if given or not roles.is_open(START_DATE):
        starts = given
    else:
        starts = [column for column in dated if column.occasion is Occasion.START]
        starts = starts or [column for column in unnamed if any(_precedes(column, end) for end in ends or unnamed)]
    ends = ends or [column for column in dated if any(_precedes(start, column) for start in starts)]
    if starts and ends and not given:
        first = min(starts, key=lambda start: sum(_precedes(other, start) for other in starts))
        outages = roles.free(test=lambda column: names_an_outage(column.header) and _may_stop(first))
        units = [roles[ASSET]] if ASSET in roles else roles.free(test=lambda c: c.repeats_names and c.says(v.ASSETS))
        if all(map(_may_stop, starts)) and (
            any(column.tracks(first.days_to(ends[-1])) for column in outages)
            or any(_is_brief(first, ends[-1], column, _LONGEST_STOPPAGE) for column in units)
        ):
            return [], [first]
    return (starts, ends) if ends else (given, dated)


def _may_be_ends(column: Clues) -> bool:
    """Whether it is named as the end of service, and holds dates or, while no unit has ended, nothing."""
    empty = all(map(is_open_date, column.sample)) and not column.is_flag and column.heading is not Heading.TIME
    return column.occasion in _ENDS and (column.is_dated or empty)


def _precedes(column: Clues, other: Clues) -> bool:
    """Whether the column's dates come first, but for a few slips."""
    spans = column.days_to(other)
    return bool((spans > 0).sum() > _ROWS_PER_SLIP * (spans < 0).sum() + (spans == 0).sum())


def _may_stop(start: Clues) -> bool:
    return start.occasion is not Occasion.START or (start.says(v.PLAIN_STARTS) and not start.says(v.IN_USE))


def _is_brief(start: Clues, end: Clues, units: Clues | None, share: float) -> bool:
    """Whether the rows span far less than the time between them, as stoppages do and lives do not."""
    days = np.fmax.reduce(start.days)
    names = np.unique(list(map(code_of, units.head.tolist())), return_inverse=True)[1] if units else 0 * days
    order = np.lexsort((days, names))
    between = np.diff(days[order])[np.diff(names[order]) == 0]
    spans = start.days_to(end)
    # Most stoppages have ended, as many lives have not.
    return between.size > 1 and bool((spans < share * np.median(between)).mean() > 0.5)


def find_dates(roles: Proposal) -> None:
    starts, ends = starts_and_ends(roles)
    failures = [column for column in ends if column.occasion is Occasion.FAILURE]
    if len(failures) == 1 and (not starts or _has_gaps(failures[0])):
        ends = failures
    for role, columns, doubt in ((START_DATE, starts, "went into service"), (END_DATE, ends, "failed or was removed")):
        columns = [column for column in columns if column not in roles.values()]
        if role in roles or (role == START_DATE and not columns):
            continue
        if len(columns) != 1 or role in roles.given:
            raise roles.ask(
                f"It is not clear which column says when each unit {doubt}.", role, columns, role != END_DATE
            )
        roles.assign(role, columns[0])
    start, end = roles.get(START_DATE), roles[END_DATE]
    units = roles.free(test=lambda column: column.repeats_names)
    if not start and ASSET not in roles.given:
        doubt = (
            f"No column has the units' ages or dates in. The lives can be the gaps between the dates in {end.label}."
        )
        raise roles.ask(f"{doubt} Which column names the unit?", ASSET, units, or_none=True)
    if start and (_has_gaps(end) or end.says(v.FOUND)) and roles.is_open(SUSPENSION_DATE):
        if len(seen := [c for c in roles.dated if c.occasion in (Occasion.END, Occasion.LAST_SEEN)]) > 1:
            doubt = f"Several columns may say when the units with no date in {end.label} were last seen working."
            raise roles.ask(doubt, SUSPENSION_DATE, seen, or_none=True)
        if seen:
            roles[SUSPENSION_DATE] = seen[0]
    if start and not roles.given.keys() >= {START_DATE, END_DATE}:
        _doubt_the_span(roles, start, end, units)
    if not start:
        # The events of a log have no counts, and no ages of entry.
        roles.given = dict.fromkeys((COUNT, ENTRY), NO_COLUMN) | roles.given
    _complete(roles)


def _has_gaps(column: Clues) -> bool:
    return column.has_blanks or any(map(is_open_date, column.sample))


def _doubt_the_span(roles: Proposal, start: Clues, end: Clues, units: list[Clues]) -> None:
    named = START_DATE in roles.given or start.occasion is Occasion.START
    named &= END_DATE in roles.given or end.occasion in _ENDS
    brief = _may_stop(start) and any(_is_brief(start, end, column, _SURE_STOPPAGE) for column in [None, *units[:5]])
    if brief or not named:
        doubt = "they span far less than the time between rows, as stoppages do" if brief else "no header says so"
        gaps = roles.denial(START_DATE, end_date_column=start)
        message = f"Each life was read as the time from {start.label} to {end.label}, though {doubt}."
        roles.table.warn("time_column_assumed", message, gaps)


def _complete(roles: Proposal) -> None:
    """Find the dates' times of day, and the words that are written in place of a date."""
    dated = {c: role for role, c in roles.items() if role in DATE_ROLES or (role == ENTRY and c.is_dated)}
    for column, after in pairwise(roles.columns):
        beside = after.index == column.index + 1 and after in roles.times_of_day
        if column in dated and beside and not any(":" in cell for cell in column.sample):
            roles.clocks[dated[column]] = after
    # Letters sort after digits.
    worded = (cell for cells in map(roles.table.cells, dated) for cell in set(cells[cells >= "A"].tolist()))
    roles.settle(no_date_code=sorted({code for code in map(code_of, worded) if code in v.STILL_OPEN}))
    roles.settle(end_dates="found" if SUSPENSION_DATE in roles and roles[END_DATE].says(v.FOUND) else None)
