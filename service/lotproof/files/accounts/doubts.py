"""Warnings of what the reading may have missed: a status, a count or an entry in a column that went unused."""

import numpy as np

from lotproof.files import clues
from lotproof.files.accounts.harmless import numbers_of
from lotproof.files.assignment import Assignment
from lotproof.files.factors import Factor
from lotproof.files.formats.workbooks.amendments import UNCALCULATED
from lotproof.files.layouts.choice import marking_the_longest
from lotproof.files.observations import Observations
from lotproof.files.roles import COUNT, END_DATE, ENTRY, MODE, START_DATE, STATUS, TIME
from lotproof.files.tables.table import Column, labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading
from lotproof.files.text.logs import Occasion, names_no_life

_MOST_REMEDIES, _MOST_STATUSES = 5, 12
_TIMED = (Heading.TIME, Heading.MAYBE_TIME, Heading.LOWER, Heading.UPPER, Heading.FAILURES, Heading.SUSPENSIONS)


def warn_of_doubts(roles: Assignment, factors: dict[Column, Factor], found: Observations) -> set[Column]:
    """Warn of those among these columns that could change the data. Returns them."""
    table = roles.table
    entries = [column for column in factors if _may_be_entry(roles, column, factors[column], found)]
    timed = [column for column in factors if clues.is_timed(column) or column.is_dated]
    truncating = [column for column in timed if column.says(v.TRUNCATION) and ENTRY not in roles.given]
    for column in truncating:
        message = f"{column.title} may hold truncation times, and was not used. For late entry, set entry_column."
        table.warn("truncation_ignored", message)
        if column in entries:
            table.offer(f"Units were watched from {column.name} on", (ENTRY.option, column))

    others, named = [column for column in factors if column not in truncating], set(truncating)
    unknown = [c for c in others if c.heading in (Heading.UNKNOWN, *_TIMED) and not (_is_described(c) or c.is_dated)]
    doubts = (
        (STATUS, "No status column was found", _possible_statuses(roles, others)),
        (COUNT, "Each row was read as one unit", [c for c in others if _may_be_count(roles, c, factors[c], found)]),
        (ENTRY, "Every unit was read as watched from new", [c for c in unknown if c in entries and not c.unit]),
    )
    for role, reading, columns in (doubt for doubt in doubts if doubt[2]):
        table.warn("unused_columns", f"{reading}, and these went unused: {labels(columns)}. Check {role.option}.")
        for column in [c for c in columns if role is not STATUS or len(c.codes) <= _MOST_STATUSES][:_MOST_REMEDIES]:
            table.offer(f"Read {column.name} as the {role.name}", (role.option, column))
        named.update(columns)

    # Without a status, other numbers may be the times of other units, or of the survivors.
    times = [c for c in unknown if _may_be_times(c, factors[c], found) or (c in timed and STATUS not in roles)]
    if rest := [
        c for c in others if c not in named and (c in times or UNCALCULATED in c.sample or clues.spells_units(c))
    ]:
        table.warn("unused_columns", f"These may bear on the times, and went unused: {labels(rest)}.")
    return named | set(rest)


def _is_described(column: Column) -> bool:
    return column.says(v.STRESSES) or names_no_life(column.header)


def _possible_statuses(roles: Assignment, columns: list[Column]) -> list[Column]:
    if not roles.is_open(STATUS) or not (TIME in roles or END_DATE in roles):
        return []
    if END_DATE in roles and roles[END_DATE].occasion is Occasion.FAILURE:
        return []
    # Beside dates, status_assumed has said that every mode was read as a failure.
    columns = [column for column in columns if TIME in roles or not MODE.is_candidate(column)]
    few = [column for column in columns if len(column.codes) <= (4 if clues.is_timed(column) else _MOST_STATUSES)]
    # Under any header, a value found only beside the longest, shared time.
    marking = marking_the_longest(roles, [c for c in few if not c.says(v.STRESSES)]) if TIME in roles else []
    coded = [
        column for column in columns if not clues.is_timed(column) or (column in few and not _is_described(column))
    ]
    return [
        c for c in columns if clues.is_flag(c) or c in marking or (c in coded and c.heading is not Heading.UNRELATED)
    ]


def _may_be_count(roles: Assignment, column: Column, factor: Factor, found: Observations) -> bool:
    values = factor.numbers
    if (
        not roles.is_open(COUNT)
        or values is None
        or not clues.is_numeric(column)
        or (values % 1).any()
        or values.max() <= 1
    ):
        return False
    if values.min() < 0 or _is_described(column) or column.is_dated:
        return False
    if column.heading is not Heading.UNRELATED or column.says(v.COUNT | {"of", "size"}):
        return True
    # Whatever the header, counts are mostly 1, and far larger in a few rows of survivors.
    numbers, failed = np.append(values, np.nan)[factor.codes], np.isfinite(found.upper)
    return bool(
        failed.any() and np.median(numbers[failed]) <= 3 and (numbers[~failed] > 2 * numbers[failed].max()).any()
    )


def _may_be_entry(roles: Assignment, column: Column, factor: Factor, found: Observations) -> bool:
    """Whether its numbers are all below the times and large enough to matter, or it has dates beside dates."""
    if column.is_dated:
        return START_DATE in roles and roles.is_open(ENTRY)
    values = numbers_of(factor)
    if values is None or not roles.is_open(ENTRY) or END_DATE in roles:
        return False
    values, ends = np.nan_to_num(values), np.where(found.lower > 0, found.lower, found.upper)
    return bool(
        ((values >= 0) & (values <= ends) & (values < found.upper)).all() and values.max() > 0.05 * np.median(ends)
    )


def _may_be_times(column: Column, factor: Factor, found: Observations) -> bool:
    """Whether it is named as times, or could hold upper bounds."""
    values = numbers_of(factor)
    return column.heading in _TIMED or (values is not None and not (values < found.lower).any())
