"""Repair histories: several rows for each repairable unit, whose lives are the gaps between them."""

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.files.cells import OR_SKIP, CellReader
from lotproof.files.factors import read_groups
from lotproof.files.layouts.dates import read_dated_rows
from lotproof.files.layouts.layout import Layout
from lotproof.files.layouts.rows import read_rows
from lotproof.files.observations import Observations
from lotproof.files.roles import ASSET, END_DATE, MODE, START_DATE, STATUS, SUSPENSION_DATE, TIME
from lotproof.files.text.vocabulary import Censoring

# A difference keeps the rounding error of the ages: 930.3 - 410.1 is 520.1999999999999.
_DIGITS = 13


def _assets(cells: CellReader) -> Integers:
    table = cells.roles.table
    if (column := cells.roles.get(ASSET)) is None:
        return np.zeros(table.rows.size, dtype=np.int64)
    codes = read_groups(table, column, cells.mark).codes
    cells.refuse(codes < 0, column, f"names no unit. Fill it in, {OR_SKIP}")
    return codes


def _gaps(cells: CellReader, found: Observations, assets: Integers, as_of: Array | None = None) -> Observations:
    """The gaps between each unit's cumulative ages, and from the last to its age `as_of` some date."""
    roles, table = cells.roles, cells.roles.table
    timed = roles.get(TIME) or roles[END_DATE]
    cells.refuse(found.kinds >= Censoring.LEFT, timed, "is no exact time, so the next gap has no start.")
    order = np.lexsort((found.upper, found.lower, assets))
    found, assets = found.where(order), assets[order]
    first = np.diff(assets, prepend=-1) != 0
    gaps = np.where(first, found.lower, np.diff(found.lower, prepend=0))
    gaps = np.where(first, gaps, gaps.round(_DIGITS - int(np.ceil(np.log10(found.lower.max() or 1)))))
    failed, from_new = np.isfinite(found.upper), TIME in roles or START_DATE in roles
    if twice := int((failed & (gaps == 0)).sum()):
        message = f"{twice:,} of the rows repeat a failure of the same unit at the same age, and were left out."
        table.warn("rows_skipped", message)
    if not from_new:
        table.warn("rows_skipped", "The first date of each unit only starts its first gap, since no age is known then.")
    counts = ((gaps > 0) & (from_new | ~first)).astype(float)
    lives = Observations.of(gaps, np.where(failed, gaps, np.inf), counts, found.rows)
    last = np.roll(first, -1) & failed
    if as_of is not None:
        since = (as_of[order] - found.lower)[last]
        running = Observations.of(since, np.full(since.size, np.inf), (since > 0).astype(float), found.rows[last])
        return Observations.joined([lives, running])
    if last.any():
        remedy = "a row with its present age and a survivor's status" if TIME in roles else "as_of"
        message = (
            f"{last.sum():,} of the units end on a failure, so the time that they have run since is missing, and the "
            f"fit will understate the life. Give {remedy}."
        )
        table.warn("survivors_not_listed", message)
    return lives


def _read_ages(cells: CellReader) -> Observations:
    found, assets = read_rows(cells), _assets(cells)
    order = np.argsort(assets, kind="stable")
    steps = np.diff(found.lower[order])[np.diff(assets[order]) == 0]
    if (steps > 0).any() and (steps < 0).any():
        message = (
            f"The ages of some unit in {cells.roles[ASSET].label} both rise and fall down the file, and were sorted. "
            "If they are already the times between failures, or a meter was reset, leave out asset_column."
        )
        cells.roles.table.warn("history_unordered", message)
    return _gaps(cells, found, assets)


def _read_dates(cells: CellReader) -> Observations:
    found, starts, as_of = read_dated_rows(cells)
    assets = _assets(cells)
    # Rows with different dates in are different parts, already with a life each.
    _, parts, sizes = np.unique(assets + 1j * starts, return_inverse=True, return_counts=True)
    replaced = np.bincount(assets)[assets] > sizes[parts]
    return _gaps(cells, found, parts, None if as_of is None else np.where(replaced, 0, as_of))


AGE_HISTORY = Layout((TIME, ASSET), (STATUS, MODE), _read_ages)
DATED_HISTORY = Layout((START_DATE, END_DATE, ASSET), (SUSPENSION_DATE, STATUS, MODE), _read_dates)
EVENT_LOG = Layout((END_DATE,), (ASSET, STATUS, MODE), _read_dates)
