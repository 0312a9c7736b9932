"""From a file's bytes to observations, with an account of how it was read."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Integers
from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.files.accounts.account import Account, account_for_columns
from lotproof.files.accounts.used import refuse_mixed_units, warn_of_reading
from lotproof.files.cells import MOST_UNITS, CellReader
from lotproof.files.factors import read_factor
from lotproof.files.formats.worksheet import shorten
from lotproof.files.layouts.choice import find_layout
from lotproof.files.layouts.layout import Layout
from lotproof.files.levels import LONGEST_NAME, LevelRows, split_into_levels
from lotproof.files.observations import Observations
from lotproof.files.options import DateOrder, DecimalMark, FileLimits, ReadOptions
from lotproof.files.questions import without_dead_ends
from lotproof.files.roles import MODE, STATUS, Content
from lotproof.files.status import CODE_OPTIONS
from lotproof.files.tables.table import Column, Table
from lotproof.files.tables.upload import Source, Upload
from lotproof.files.text.memo import forgetting
from lotproof.files.text.vocabulary import Censoring
from lotproof.files.values import find_decimal_mark


@dataclass(frozen=True)
class Reading:
    observations: Observations
    modes: list[str]
    levels: list[LevelRows]
    source: Source
    table: Table
    accounts: dict[Column, Account]
    decimal_mark: DecimalMark | None
    date_order: DateOrder | None
    unit: str | None
    status_codes: dict[str, Censoring]


class _Read(NamedTuple):
    """What is known once nothing more can be refused."""

    source: Source
    cells: CellReader
    mark: DecimalMark | None
    observations: Observations
    modes: list[str]
    levels: list[LevelRows]
    level_of: Integers


@forgetting()
def read_file(body: bytes, options: ReadOptions, limits: FileLimits) -> Reading:
    upload = Upload(body, options, limits)
    try:
        source, cells, mark, observations, modes, levels, level_of = _read(upload, options)
    except AmbiguousFile as question:
        asked = question.with_traceback(None)
    else:
        warn_of_reading(cells, observations)
        accounts = account_for_columns(cells, observations, level_of)
        table, conventions = cells.roles.table, (mark, cells.date_order, cells.unit, cells.status_codes)
        return Reading(observations, modes, levels, source, table, accounts, *conventions)
    raise without_dead_ends(asked, options, lambda answered: _read(upload, answered), upload.cells)


def _read(upload: Upload, options: ReadOptions) -> _Read:
    source, table = upload.table(options)
    layout, roles = find_layout(table, options)
    refuse_mixed_units(roles)
    numeric = [c for role, c in roles.items() if role.content in (Content.TIMES, Content.COUNTS) and not c.is_dated]
    numeric += [column for column in roles.split if column.numeric_share == 1]
    # In a wrapped list no column has a role of its own: all hold times.
    mark = options.decimal_mark or find_decimal_mark(table, numeric if roles else table.columns)
    cells = CellReader(roles, upload.limits, mark or "point")
    found, modes = _with_modes(cells, _observe(layout, cells))
    levels, level_of = split_into_levels(cells, found)
    table.skip(~np.isin(table.rows, found.rows), "no_units")
    return _Read(source, cells, mark, found, modes, levels, level_of)


def _observe(layout: Layout, cells: CellReader) -> Observations:
    for option in CODE_OPTIONS:
        if getattr(cells.roles.options, option) and STATUS not in cells.roles:
            raise InvalidRequest(f"{option} needs a status column. Set status_column, or drop it.", f"/{option}")
    found = layout.read(cells)
    kept = np.flatnonzero(found.counts > 0)
    found = found.where(kept[np.argsort(found.rows[kept], kind="stable")])
    if not found.rows.size:
        raise UnreadableFile("The file holds no observations: every row is blank, has a count of 0, or ends no life.")
    if found.counts.sum() >= MOST_UNITS:
        raise UnreadableFile("The counts add up to 2^53 or more, past which they cannot be held exactly.")
    cells.limits.check_observations(found.rows.size)
    return found


def _with_modes(cells: CellReader, found: Observations) -> tuple[Observations, list[str]]:
    if (column := cells.roles.get(MODE)) is None:
        return found, []
    table, failed = cells.roles.table, np.isfinite(found.upper)
    names, codes, _ = read_factor(table, column, cells.mark)
    modes = np.where(failed, codes[np.searchsorted(table.rows, found.rows)], -1)
    if (rows := found.rows[failed & (modes < 0)]).size:
        message = f"{rows.size:,} of the failures have no mode in {column.label}, the first in row {rows[0] + 1}."
        table.warn("modes_missing", f"{message} A fit by modes needs one for each, if only 'unknown'.")
    return found._replace(modes=modes), [shorten(name, LONGEST_NAME) for name in names]
