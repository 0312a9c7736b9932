"""Warnings of what the reading may have missed: a status, a count or an entry in a column that went unused."""

import numpy as np

from lotproof.errors import UnreadableFile
from lotproof.files import clues
from lotproof.files.accounts.harmless import numbers_of
from lotproof.files.assignment import Assignment
from lotproof.files.cells import CellReader
from lotproof.files.factors import Factor
from lotproof.files.formats.workbooks.amendments import UNCALCULATED
from lotproof.files.layouts.choice import marking_the_longest
from lotproof.files.observations import Observations
from lotproof.files.options import NO_COLUMN
from lotproof.files.roles import ASSET, COUNT, END_DATE, ENTRY, MODE, START_DATE, STATUS, TIME, Content, Role
from lotproof.files.tables.rows import note_survivors_in_titles
from lotproof.files.tables.table import Column, labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading, Occasion, names_no_life
from lotproof.files.text.units import UNITS, VAGUE_UNITS, units_among
from lotproof.files.text.vocabulary import plain

_MOST_REMEDIES, _MOST_STATUSES = 5, 12
_TIMED = (Heading.TIME, Heading.MAYBE_TIME, Heading.LOWER, Heading.UPPER, Heading.FAILURES, Heading.SUSPENSIONS)


def _spells_units(column: Column) -> bool:
    """Whether its cells are several units. Letters may be anything, and 'week' or 'month' a schedule."""
    plural = any(code not in VAGUE_UNITS or code == "min" for code in column.codes if len(code) > 1)
    return column.codes <= UNITS and len(units_among(column.codes)) > 1 and plural


def refuse_mixed_units(roles: Assignment) -> None:
    times = [column for role, column in roles.items() if role.content is Content.TIMES]
    for column in roles.free(test=lambda column: bool(times) and column not in roles.table.filtered):
        follows = any(other.index + 1 == column.index and not other.unit for other in times)
        if column.says(v.UNIT_HEADERS) or (follows and _spells_units(column)):
            # Units after some other number are that number's.
            before = next((other for other in roles.table.columns if other.index + 1 == column.index), None)
            if before and before not in times and names_no_life(before.header):
                continue
            if len(units_among(plain(cell).rstrip(".") for cell in roles.table.levels(column)[0])) > 1:
                raise UnreadableFile(f"{column.title} gives the times several units. Convert them to one.")


def warn_of_reading(cells: CellReader, found: Observations) -> None:
    """Warn of what the used columns leave in doubt."""
    roles, table = cells.roles, cells.roles.table
    if (time := roles.get(TIME)) and set(v.words(time.header)[:1]) & v.LOGARITHM:
        message = f"{time.title} may hold logarithms, and was read as it stands. Fits need the times themselves."
        table.warn("logarithms_suspected", message)
    if time and time.has_durations and any(cell.count(":") == 1 for cell in time.sample):
        table.warn("time_column_assumed", f"{time.title} was read as hours and minutes, not as minutes and seconds.")
    elif time and time.has_durations and found.times.max() < 24 and time.words <= v.CLOCK:
        table.warn(
            "time_column_assumed", f"{time.title} was read as durations in hours, though it may be times of day."
        )
    if time and time.says(v.CUMULATIVE) and roles.is_open(ASSET) and (np.diff(found.times) > 0).all():
        message = f"{time.title} may be the history of one repaired unit, not independent lives. To read the gaps"
        table.warn("repair_history_suspected", f"{message}, name the unit in a column, and set asset_column.")
    if STATUS not in roles and np.isfinite(found.upper).all():
        note_survivors_in_titles(table)
    if (end := roles.get(END_DATE)) and roles.is_open(STATUS) and end.occasion is not Occasion.FAILURE:
        message = (
            f"Every date in {end.label} was read as a failure. If some units were still sound, add a status column."
        )
        table.warn("status_assumed", message)
    if found.entries.any():
        table.warn(
            "late_entry_read",
            f"Units were read as watched only from the ages in {roles[ENTRY].label}. Keep each row's entry when you "
            "pass the data on: a client generated for release 0.1 drops it, and the fit then overstates the life.",
        )
        table.offer(ENTRY.denial, (ENTRY.option, NO_COLUMN), *([(TIME.option, time)] if time else []))
    ignored = [option for option in ("as_of", "age_unit") if getattr(roles.options, option)]
    if ignored and not end and not (time and time.has_durations):
        table.warn("options_ignored", f"The ages were not read from dates, so {' and '.join(ignored)} did not apply.")


def warn_of_doubts(roles: Assignment, factors: dict[Column, Factor], found: Observations) -> set[Column]:
    """Warn of those among these columns that could change the data. Returns them."""
    table = roles.table
    truncating = [
        c for c in factors if c.says(v.TRUNCATION) and (clues.is_timed(c) or c.is_dated) and ENTRY not in roles.given
    ]
    for column in truncating:
        message = f"{column.title} may hold truncation times, and was not used. For late entry, set entry_column."
        table.warn("truncation_ignored", message)
        if _may_be_entry(roles, factors[column], found) or (column.is_dated and START_DATE in roles):
            table.offer(f"Units were watched from {column.name} on", (ENTRY.option, column))

    def warn(role: Role | None, opening: str, columns: list[Column], offered: list[Column]) -> list[Column]:
        if columns:
            check = f" Check {role.option}." if role else ""
            table.warn("unused_columns", f"{opening}, and these went unused: {labels(columns)}.{check}")
            for column in offered[:_MOST_REMEDIES] if role else ():
                table.offer(f"Read {column.name} as the {role.name}", (role.option, column))  # type: ignore[union-attr]
        return columns

    others = [column for column in factors if column not in truncating]
    statuses = _possible_statuses(roles, others)
    counts = [column for column in others if _may_be_count(roles, column, factors[column], found)]
    unknown = [c for c in others if c.heading in (Heading.UNKNOWN, *_TIMED) and not _is_described(c)]
    entries = [column for column in unknown if not column.unit and _may_be_entry(roles, factors[column], found)]
    named = {
        *truncating,
        *warn(
            STATUS, "No status column was found", statuses, [c for c in statuses if 0 < len(c.codes) <= _MOST_STATUSES]
        ),
        *warn(COUNT, "Each row was read as one unit", counts, [c for c in counts if (factors[c].codes >= 0).all()]),
        *warn(ENTRY, "Every unit was read as watched from new", entries, entries),
    }
    # Without a status, other numbers may be the times of other units, or of the survivors.
    times = [c for c in unknown if _may_be_times(c, factors[c], found) or (clues.is_timed(c) and STATUS not in roles)]
    rest = [c for c in others if c not in named and (c in times or UNCALCULATED in c.sample or _spells_units(c))]
    return named | {*warn(None, "Other columns may bear on the times", rest, [])}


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


def _may_be_entry(roles: Assignment, factor: Factor, found: Observations) -> bool:
    """Whether its numbers are all below the times, and large enough to matter."""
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
