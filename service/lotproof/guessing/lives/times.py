"""Where the lives are written: in one column, in bounds, in lists or between dates; and from which age on."""

import numpy as np

from lotproof.datasets.lives.mapping import DATE_ROLES, END_DATE, ENTRY, LOWER, STATUS, SUSPENSION_TIME, TIME, UPPER
from lotproof.datasets.lives.observations import Censoring
from lotproof.errors import UnreadableFile
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.ages import choose_ages, may_list
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.dates import find_dates
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.options import NO_COLUMN
from lotproof.tables.table import labels
from lotproof.tables.text.words import BELOW_ZERO, INFINITE, MISSING

_NARROWEST_WRAPPED_LIST = 5
# A slip in this share of the rows is refused by row. With more, the column is something else.
_MOST_SLIPS = 0.1
_TALLIES = (Heading.COUNT, Heading.MAYBE_COUNT, Heading.FAILURES, Heading.STATUS)


def find_lists(roles: Proposal) -> bool:
    """Whether every cell is a life. A list wrapped over lines, as papers print it, ends part of the way through one."""
    columns, widths = roles.columns, roles.table.sheet.widths[roles.table.rows]
    wrapped = widths.size > 1 and widths[-1] < widths[:-1].min() and len(columns) >= _NARROWEST_WRAPPED_LIST
    if wrapped and not (roles.given or roles.used) and roles.is_bare and not any(c.is_flag for c in columns):
        roles.lists = columns
    # Under headers of their own, the lists may be of different lots.
    if len(roles.lists) > 1 and not (roles.levels or roles.split) and all(column.header for column in columns):
        roles.levels = roles.lists
    return bool(roles.lists)


def find_times(roles: Proposal) -> None:
    entries = roles.free(test=_may_be_entry)
    if TIME not in roles:
        _find_lives(roles, entries)
    if TIME in roles and not roles.options.codes:
        _find_suspension_times(roles)
    times, entries = roles.get(TIME) or roles.get(UPPER), [c for c in entries if c not in roles.values()]
    if times and len(entries) == 1 and roles.is_open(ENTRY) and _precedes(entries[0], times):
        roles[ENTRY] = entries[0]


def _find_lives(roles: Proposal, entries: list[Clues]) -> None:
    rivals = roles.free(Heading.TIME, Heading.MAYBE_TIME, test=lambda c: c.is_timed and c not in entries)
    bounds = roles.free(test=lambda column: _is_bound(column) and column not in entries)
    lowers, uppers = ([c for c in bounds if c.heading is side] for side in (Heading.LOWER, Heading.UPPER))
    # In a long header, such as 'Burst pressure lower (bar)', a bound is told by its twin.
    twins = [c for c in bounds if c.says(v.PLAIN_BOUNDS) or (c.heading is Heading.UNKNOWN and c.sample)]
    if len(twins) == 2 and set(rivals) <= set(twins) and set() < twins[0].words ^ twins[1].words <= v.PLAIN_BOUNDS:
        lowers, uppers = ([c for c in twins if c.says(side & v.PLAIN_BOUNDS)] for side in (v.LOWER, v.UPPER))
        rivals = []
    elif len(lowers + uppers) == 1 and not roles.dated and all(column.is_described for column in rivals):
        others = [column for column in bounds if column.heading is Heading.UNKNOWN]
        lowers = lowers or [column for column in others if _are_bounds(column, uppers[0])]
        uppers = uppers or [column for column in others if _are_bounds(lowers[0], column)]
    bounded = bool(lowers and uppers) and roles.is_open(LOWER) and roles.is_open(UPPER)
    dated = roles.is_open(END_DATE) and not bounded and roles.dated
    # A downtime is no rival to the bounds, and neither is a column with negative numbers.
    rivals = [c for c in rivals if not (bounded and (c.is_described or (c.numbers < 0).mean() > _MOST_SLIPS))]
    if not roles.keys().isdisjoint(DATE_ROLES) or (TIME in roles.given and dated):
        find_dates(roles)
    elif LOWER in roles or UPPER in roles or TIME in roles.given or (bounded and not rivals):
        for role, found in ((LOWER, lowers or roles.free(Heading.LOWER)), (UPPER, uppers or roles.free(Heading.UPPER))):
            if role not in roles and (len(found) != 1 or role in roles.given):
                doubt = f"It is not clear which column holds the {role} bounds."
                raise roles.ask(doubt, role, roles.free(test=_is_bound))
            if role not in roles:
                roles.assign(role, found[0])
    elif bounded:
        other = (NO_COLUMN, f"Use the bounds in {lowers[0].label} and {uppers[0].label}")
        raise roles.table.ask("The file has both times and bounds.", "time_column", rivals, other)
    elif ENTRY in roles and len(uppers) == 1 and not rivals and not lowers:
        roles[TIME] = uppers[0]
    elif not _find_two_lists(roles, rivals):
        if ages := choose_ages(roles, rivals + [c for c in lowers + uppers if c.is_timed], entries):
            roles[TIME] = ages
        else:
            find_dates(roles)


def _is_bound(column: Clues) -> bool:
    return column.is_timed or column.codes <= MISSING | INFINITE | BELOW_ZERO


def _are_bounds(lower: Clues, upper: Clues) -> bool:
    """Whether only the upper has open ends, and is otherwise a little above the lower."""
    closed = np.isfinite(upper.numbers)
    near = (lower.numbers <= upper.numbers) & (upper.numbers <= 2 * lower.numbers)
    return bool(2 < closed.sum() < closed.size and np.isfinite(lower.numbers).all() and near[closed].all())


def names_only_suspensions(column: Clues) -> bool:
    suspensions = (v.SUSPENDED | v.SUSPENSIONS) - {"running", "working", "survived"}
    return column.says(suspensions) and not column.says(v.FAILED | v.FAILURES | {"f"})


def _find_two_lists(roles: Proposal, named: list[Clues]) -> bool:
    """Whether the two columns named as times are failures and suspensions, in lists of different lengths."""
    failures = [column for column in named if column.says(v.FAILED | v.FAILURES) and not column.says(v.SURVIVAL)]
    suspensions = list(filter(names_only_suspensions, named))
    paired = len(named) == 2 and len(failures) == len(suspensions) == 1 and any(c.has_blanks for c in named)
    counted = roles.free(*_TALLIES, Heading.SUSPENSIONS) or roles.options.codes
    if paired and roles.is_open(SUSPENSION_TIME) and not counted:
        roles.update({TIME: failures[0], SUSPENSION_TIME: suspensions[0]})
    return TIME in roles


def _find_suspension_times(roles: Proposal) -> None:
    time, lists = roles[TIME], roles.free(test=lambda c: may_list(c, v.SUSPENDED | v.SUSPENSIONS | {"censoring"}))
    if not (lists and roles.is_open(SUSPENSION_TIME)):
        return
    if set(roles.free(Heading.SUSPENSIONS)) - set(lists):
        raise UnreadableFile(
            f"The suspensions in {labels(lists)} seem to be a list with counts of its own. Put all the times in "
            "one column, with a status and a count beside it."
        )
    if roles.free(Heading.FAILURES, test=lambda column: column.is_whole):
        return
    lists_failures = time.says(v.FAILED | v.FAILURES) and time.heading is not Heading.TIME
    if lists_failures and len(lists) == 1 and set(roles.free(*_TALLIES)) <= set(lists):
        roles[SUSPENSION_TIME] = lists[0]
    elif timed := [column for column in lists if column.heading is Heading.TIME or time.heading is not Heading.TIME]:
        doubt = f"The suspensions may be listed apart from the failures in {time.label}."
        raise roles.ask(doubt, SUSPENSION_TIME, timed, or_none=True)


def _may_be_entry(column: Clues) -> bool:
    named = column.says(v.TRUNCATION - {"tr"}) and not column.says(v.IDENTIFIERS | {"right", "upper"})
    watched = column.occasion is Occasion.START and column.says(v.WATCHING) and not column.is_dated
    return (named or watched) and column.is_timed and not column.is_flag


def _precedes(column: Clues, times: Clues) -> bool:
    """Whether the column's numbers are below the times, as ages of entry must be, and do not just number the rows."""
    entries, ages = column.numbers, times.numbers
    numbering = len(column.words) == 1 and 2 * (np.diff(entries) == 1).sum() >= entries.size
    slips = (entries > ages).sum()
    below = slips <= max(1, _MOST_SLIPS * entries.size) and (entries < ages).sum() > slips
    return bool(below and not numbering and not (entries < 0).any())


def tell_spells_from_bounds(roles: Proposal) -> None:
    """'start, stop, event' are the ages between which a unit was watched, not bounds on its failure."""
    if not (LOWER in roles and STATUS in roles):
        return
    start, stop, status = roles[LOWER], roles[UPPER], roles[STATUS]
    kinds = {v.STATUS_WORDS.get(code) for code in status.codes}
    inspected = stop.has_blanks or kinds & {Censoring.LEFT, Censoring.INTERVAL}
    closed = (start.numbers < stop.numbers).all() and not inspected
    if "inspected" in start.words:
        # Weibull++ gives a suspension's time as the end of its state, whenever it was last inspected.
        roles.settle(survivors_at="upper")
    elif not closed or not roles.is_open(ENTRY) or {LOWER, UPPER} & roles.given.keys() or roles.options.survivors_at:
        return
    elif "stop" in stop.words:
        roles[ENTRY], roles[TIME] = roles.pop(LOWER), roles.pop(UPPER)
    elif Censoring.RIGHT in kinds or (status.is_flag and len(status.codes) > 1):
        doubt = f"Survivors have an end in {stop.label}, so {start.label} may be the age from which units were watched."
        raise roles.ask(doubt, ENTRY, [start], or_none=True)
    elif not start.says({"lower", "left", "l", "xl"}):
        roles.table.warn(
            "truncation_ignored",
            f"Each unit was read as failed at some time between {start.label} and {stop.label}. Those may instead be "
            "the ages at which watching began and the unit failed.",
            roles.table.remedy(f"Units were watched from {start.name} on", entry_column=start, time_column=stop),
        )
