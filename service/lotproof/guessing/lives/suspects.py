"""Unused columns that could change the data: as a status, a count, an age of entry or other times."""

import numpy as np

from lotproof.arrays import Array
from lotproof.datasets.lives.mapping import COUNT, END_DATE, ENTRY, START_DATE, STATUS, TIME
from lotproof.datasets.lives.observations import Observations
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.doubts import spells_units
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion
from lotproof.guessing.lives.proposal import Proposal
from lotproof.guessing.lives.status import marking_the_longest
from lotproof.tables.factors import Factor
from lotproof.tables.formats.workbooks.amendments import UNCALCULATED
from lotproof.tables.table import labels

_MOST_REMEDIES, _MOST_STATUSES, _MOST_GROUPS = 5, 12, 100
_TIMED = (Heading.TIME, Heading.MAYBE_TIME, Heading.LOWER, Heading.UPPER, Heading.FAILURES, Heading.SUSPENSIONS)
_MAY = {STATUS: "say which units failed", COUNT: "count the units", TIME: "bear on the times"}
_MAY |= {ENTRY: "give the age from which they were watched"}


def warn_of_suspects(
    roles: Proposal, factors: dict[Clues, Factor], found: Observations, blamed: list[Clues]
) -> list[Clues]:
    """Returns the columns named. One that is `blamed` as a stress is not also offered as a count or as times."""
    table = roles.table
    entries = [c for c in factors if roles.is_open(ENTRY) and _may_be_entry(roles, c, factors[c], found)]
    named = [c for c in factors if (c.is_timed or c.is_dated) and c.says(v.TRUNCATION) and ENTRY not in roles.given]
    for column in named:
        message = f"{column.title} may hold the ages from which units were watched, and was not used."
        table.warn("truncation_ignored", message, *([roles.use(column, ENTRY)] if column in entries else []))
    others = [column for column in factors if column not in named]
    numbers = [c for c in others if c.is_timed and not (c.is_described or c.is_dated)]
    unknown = [c for c in numbers if c.heading in (Heading.UNKNOWN, *_TIMED) or c.occasion is Occasion.START]
    counts = [c for c in numbers if c not in blamed and _may_be_count(c, factors[c], found)]
    suspects = {
        STATUS: _possible_statuses(roles, others),
        COUNT: counts if roles.is_open(COUNT) else [],
        ENTRY: [c for c in unknown if c in entries and not c.unit and (c not in blamed or len(c.codes) > 4)],
    }
    pairs = [(column, role) for role in filter(roles.is_open, suspects) for column in suspects[role][:_MOST_REMEDIES]]
    remedies = [roles.use(c, role) for c, role in pairs if role != STATUS or len(c.codes) <= _MOST_STATUSES]
    # Other numbers may be upper bounds or, without a status, the times of other units.
    later = [c for c in unknown if STATUS not in roles or _all(factors[c], np.greater_equal, found.lower)]
    times = [c for c in unknown if (c.heading in _TIMED or c in later) and c not in blamed]
    if times and roles.keys() == {TIME} and not roles.split:
        remedies.append(table.remedy("Each column is a level of its own", level_column=[roles[TIME], *times]))
    suspects[TIME] = times + [column for column in others if UNCALCULATED in column.sample or spells_units(column)]
    if doubts := [f"{labels(own)} may {_MAY[role]}" for role, own in suspects.items() if own]:
        table.warn("unused_columns", f"Some columns went unused, though {'; '.join(doubts)}.", *remedies)
    return named + [column for own in suspects.values() for column in own]


def _all(factor: Factor, compare: np.ufunc, times: Array) -> bool:
    return factor.values is not None and bool((compare(factor.values, times) | np.isnan(factor.values)).all())


def _possible_statuses(roles: Proposal, columns: list[Clues]) -> list[Clues]:
    end = roles.get(END_DATE)
    lacking = roles.may_lack_survivors and (roles.is_open(STATUS) or roles.lists)
    if not lacking or (end and end.occasion is Occasion.FAILURE):
        return []
    # Beside dates, status_assumed has said that every mode was read as a failure.
    columns = [column for column in columns if not (end and column.says(v.MODES))]
    named = [c for c in columns if c.heading is Heading.UNRELATED or c.says(v.COMPONENTS | v.DESCRIPTIONS | v.ASSETS)]
    few = [column for column in columns if len(column.codes) <= (4 if column.is_timed else _MOST_STATUSES)]
    marking = marking_the_longest(roles, [column for column in few if not column.says(v.STRESSES)])
    coded = [c for c in columns if c not in named and (not c.is_timed or (c in few and not c.is_described))]
    return [column for column in columns if column.is_flag or column in marking or column in coded]


def _may_be_count(column: Clues, factor: Factor, found: Observations) -> bool:
    if (values := factor.values) is None or not column.is_whole or np.nanmax(values) <= 1 or np.nanmin(values) < 0:
        return False
    # Whatever the header, counts are mostly 1, and far larger in a few rows of survivors.
    failed = np.isfinite(found.upper)
    small = failed.any() and np.median(values[failed]) <= 3
    if small and (values[~failed] > 2 * values[failed].max()).any():
        return True
    # A table of large groups is short.
    named = column.heading is not Heading.UNRELATED or column.says(v.COUNT | {"of", "size"})
    return named and bool(small or values.size <= _MOST_GROUPS)


def _may_be_entry(roles: Proposal, column: Clues, factor: Factor, found: Observations) -> bool:
    """Whether its numbers are all below the times and large enough to matter, or it has dates beside dates."""
    if column.is_dated or END_DATE in roles or factor.numbers is None:
        return column.is_dated and START_DATE in roles
    ends = np.where(found.lower > 0, found.lower, found.upper)
    below = _all(factor, np.less_equal, ends) and _all(factor, np.less, found.upper)
    return bool(below and factor.numbers.min() >= 0 and factor.numbers.max() > 0.05 * np.median(ends))
