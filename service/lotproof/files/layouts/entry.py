"""Late entry: the age from which each unit was watched."""

import numpy as np

from lotproof.arrays import Array
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.cells import OR_SKIP, CellReader
from lotproof.files.factors import rough_numbers
from lotproof.files.observations import Observations
from lotproof.files.roles import ENTRY, LOWER, STATUS, TIME, UPPER
from lotproof.files.tables.table import Column
from lotproof.files.text.vocabulary import STATUS_WORDS, Censoring

# A slip in this share of the rows is refused by row. With more, the column is something else.
_MOST_SLIPS = 0.1


def _precedes(roles: Assignment, column: Column, times: Column) -> bool:
    """Whether the column's numbers are below the times, as ages of entry must be, and do not just number the rows."""
    entries, ages = rough_numbers(roles.table, column), rough_numbers(roles.table, times)
    numbering = len(column.words) == 1 and 2 * (np.diff(entries) == 1).sum() >= entries.size
    slips = (entries > ages).sum()
    below = slips <= max(1, _MOST_SLIPS * entries.size) and (entries < ages).sum() > slips
    return bool(below and not numbering and not (entries < 0).any())


def find_entry(roles: Assignment, named: list[Column]) -> None:
    times = roles.get(TIME) or roles.get(UPPER)
    if times and len(named) == 1 and roles.is_open(ENTRY) and _precedes(roles, named[0], times):
        roles[ENTRY] = named[0]


def tell_spells_from_bounds(roles: Assignment) -> None:
    """'start, stop, event' are the ages between which a unit was watched, not bounds on its failure."""
    if not (LOWER in roles and STATUS in roles and roles.is_open(ENTRY)) or {LOWER, UPPER} & roles.given.keys():
        return
    table, start, stop, status = roles.table, roles[LOWER], roles[UPPER], roles[STATUS]
    kinds = {STATUS_WORDS.get(code) for code in status.codes}
    closed = (rough_numbers(table, start) < rough_numbers(table, stop)).all() and not stop.has_blanks
    if not closed or kinds & {Censoring.LEFT, Censoring.INTERVAL} or "inspected" in start.words:
        return
    if "stop" in stop.words:
        roles[ENTRY], roles[TIME] = roles.pop(LOWER), roles.pop(UPPER)
    elif Censoring.RIGHT in kinds or (clues.is_flag(status) and len(status.codes) > 1):
        doubt = f"Survivors have an end in {stop.label}, so {start.label} may be the age from which units were watched."
        raise roles.ask(doubt, ENTRY, [start], or_none=True)
    elif not start.says(frozenset({"lower", "left", "l", "xl"})):
        table.warn(
            "truncation_ignored",
            f"Each unit was read as failed at some time between {start.label} and {stop.label}. If those are instead "
            "the ages at which watching began and the unit failed, set entry_column.",
        )
        table.offer(f"Units were watched from the age in {start.name}", (ENTRY.option, start), (TIME.option, stop))


def with_entries(cells: CellReader, found: Observations, entries: Array | None = None) -> Observations:
    """`found` has one observation for each row. A blank entry is 0."""
    if (column := cells.roles.get(ENTRY)) is None:
        return found
    if entries is None:
        entries, marks, _ = cells.times(column)
        cells.refuse(np.isinf(entries) | (marks != Censoring.FAILED), column, "is not an age.")
    entries = np.nan_to_num(entries)
    # A unit that was found failed was still working when watching began.
    lower = np.where((found.lower == 0) & np.isfinite(found.upper), entries, found.lower)
    late = (found.counts > 0) & ((entries > lower) | (entries >= found.upper))
    cells.refuse(late, column, f"is not before the row's time, as an age of entry must be. Correct it, {OR_SKIP}")
    return found._replace(lower=lower, entries=entries)
