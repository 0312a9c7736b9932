"""A mapping applied to its table."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lotproof.arrays import Integers
from lotproof.datasets.lives import times
from lotproof.datasets.lives.cells import MOST_UNITS, RoleCells
from lotproof.datasets.lives.dates import read_dated_rows
from lotproof.datasets.lives.histories import read_history
from lotproof.datasets.lives.levels import LONGEST_NAME, Level, Levels
from lotproof.datasets.lives.mapping import ASSET, CODE_OPTIONS, DATE_ROLES, MODE, STATUS, Layout, LifeMapping
from lotproof.datasets.lives.observations import Observations
from lotproof.errors import InvalidRequest, UnreadableFile
from lotproof.forecasts.repairs.histories import Histories
from lotproof.tables.factors import read_factor
from lotproof.tables.formats.worksheet import shorten
from lotproof.tables.table import BadRows
from lotproof.tables.values import settle_decimal_mark

_READERS: dict[Layout, Callable[[RoleCells], Observations]] = {
    Layout.TWO_LISTS: times.read_two_lists,
    Layout.TALLIES: times.read_tallies,
    Layout.BOUNDS: times.read_bounds,
    Layout.ROWS: times.read_rows,
    Layout.DATES: lambda cells: read_dated_rows(cells).observations,
    Layout.LISTS: times.read_lists,
}
# Each kind of fault takes one more pass.
_MOST_PASSES = 12


class Lives(NamedTuple):
    observations: Observations
    modes: list[str]
    levels: list[Level]
    level_of: Integers
    """Of each observation."""
    histories: Histories | None
    cells: RoleCells


def read_lives(roles: LifeMapping[Any]) -> Lives:
    table, causes = roles.table, list[str]()
    roles.check_layout()
    _refuse_idle_options(roles)
    while True:
        notes = len(table.warnings), len(table.remedies), len(table.assumptions)
        try:
            lives = _read(roles)
            break
        except BadRows as fault:
            some = len(fault.rows) < table.rows.size
            if roles.options.bad_rows != "skip" or not some or len(causes) == _MOST_PASSES:
                raise UnreadableFile(fault.message, "/bad_rows" if some else None) from None
            causes.append(fault.message.partition(". ")[0].rstrip(".") + ".")
            table.skip_rows(fault.rows, "unreadable")
            del table.warnings[notes[0] :], table.remedies[notes[1] :], table.assumptions[notes[2] :]
    if causes:
        message = f"{len(table.skipped_as('unreadable')):,} of the rows could not be read, and were left out."
        table.warn("rows_skipped", f"{message} If they differ from the rest, the fit is biased. {' '.join(causes)}")
    return lives


def _refuse_idle_options(roles: LifeMapping[Any]) -> None:
    for option in CODE_OPTIONS:
        if getattr(roles.options, option) and STATUS not in roles:
            raise InvalidRequest("A status's meaning needs a status column. Name one, or drop it.", f"/{option}")
    if roles.options.rows_are and roles.is_history != (roles.options.rows_are == "repairs"):
        message = "A repaired system's history needs one column of its ages, and separate units need no asset column."
        raise InvalidRequest(message, "/rows_are")
    told = roles.tells_survivors
    for option, idle in (("all_units", told), ("runout_time", told or not roles.keys().isdisjoint(DATE_ROLES))):
        if idle and getattr(roles.options, option):
            raise InvalidRequest("This is for a file of times that does not say which units failed.", f"/{option}")


def _read(roles: LifeMapping[Any]) -> Lives:
    table, cells, layout, histories = roles.table, RoleCells(roles), roles.layout, None
    numeric = [c for role, c in roles.items() if role not in (STATUS, ASSET, MODE, *DATE_ROLES) and not c.has_dates]
    settle_decimal_mark(table, numeric + roles.lists + [column for column in roles.split if column.numeric_share == 1])
    if roles.is_history:
        found, levels, parts, histories = read_history(cells)
    else:
        levels = Levels(table, roles.split, roles.levels)
        levels.warn_of_missing()
        inspected = layout is Layout.INSPECTIONS
        found = times.read_inspections(cells, levels.of_rows(table.rows)) if inspected else _READERS[layout](cells)
    kept = np.flatnonzero(found.counts > 0)
    kept = kept[np.argsort(found.rows[kept], kind="stable")]
    found = found if np.array_equal(kept, np.arange(found.rows.size)) else found.where(kept)
    if not found.rows.size:
        raise UnreadableFile("The file holds no observations: every row is blank, has a count of 0, or ends no life.")
    if found.counts.sum() >= MOST_UNITS:
        raise UnreadableFile("The counts add up to 2^53 or more, past which they cannot be held exactly.")
    table.limits.check_observations(found.rows.size)
    # Lists are read one after another, each as long as the table.
    level_of = kept // table.rows.size if roles.levels else levels.of_rows(found.rows)
    level_of = parts[kept] if roles.is_history else level_of
    found, modes = _with_modes(roles, found)
    table.skip(~np.isin(table.rows, found.rows), "no_units")
    return Lives(found, modes, levels.parted(found, level_of), level_of, histories, cells)


def _with_modes(roles: LifeMapping[Any], found: Observations) -> tuple[Observations, list[str]]:
    if (column := roles.get(MODE)) is None:
        return found, []
    table, failed = roles.table, np.isfinite(found.upper)
    names, codes, _ = read_factor(table, column)
    modes = np.where(failed, codes[np.searchsorted(table.rows, found.rows)], -1)
    if (rows := found.rows[failed & (modes < 0)]).size:
        message = f"{rows.size:,} of the failures have no mode in {column.label}, the first in row {rows[0] + 1}."
        table.warn("modes_missing", f"{message} A fit by modes needs one for each, if only 'unknown'.")
    return found._replace(modes=modes), [shorten(name, LONGEST_NAME) for name in names]
