"""The layouts whose lives are written as numbers: single times, bounds, lists, tallies and inspections."""

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.datasets.lives.cells import OR_SKIP, RoleCells
from lotproof.datasets.lives.mapping import COUNT, LOWER, STATUS, SUSPENSION_COUNT, SUSPENSION_TIME, TESTED, TIME, UPPER
from lotproof.datasets.lives.observations import Censoring, Observations
from lotproof.errors import InvalidRequest
from lotproof.tables.rows import ask_about_summary
from lotproof.tables.table import Column, Table

_FEWEST_ADDENDS = 4


def read_rows(cells: RoleCells) -> Observations:
    column = cells.roles[TIME]
    times, marks, _ = cells.times(column)
    if _skip_bare_total(cells.table, times):
        times, marks = times[:-1], marks[:-1]
    kinds = cells.kinds(_with_runouts(cells, times, marks))
    if status := cells.roles.get(STATUS):
        cells.refuse((marks != Censoring.FAILED) & (marks != kinds), column, "contradicts the row's status.")
        cells.refuse(kinds == Censoring.INTERVAL, status, "needs two bounds: a lower and an upper column.")
    return cells.with_entries(cells.at(column, times, kinds, cells.counts(COUNT)))


def _with_runouts(cells: RoleCells, times: Array, marks: Integers) -> Integers:
    if not (ends := cells.roles.options.runout_time):
        return marks
    return np.where((marks == Censoring.FAILED) & (np.isin(times, ends) | (times > max(ends))), Censoring.RIGHT, marks)


def _skip_bare_total(table: Table, times: Array) -> bool:
    """Whether the last row was left out as the sum of the others: a spreadsheet's AutoSum has no label."""
    is_sum = times.size > _FEWEST_ADDENDS and 0 < times[-1] < np.inf and np.isfinite(times).all()
    is_sum = is_sum and abs(times[:-1].sum() / times[-1] - 1) < 1e-9 and times[:-1].max() < 0.999 * times[-1]
    if table.options.summary_rows == "keep" or not is_sum:
        return False
    if table.options.summary_rows != "skip":
        raise ask_about_summary(table, int(table.rows[-1]), "is the sum of the times above it")
    table.skip_rows([table.rows[-1]], "summary")
    return True


def read_bounds(cells: RoleCells) -> Observations:
    low, high = cells.roles[LOWER], cells.roles[UPPER]
    starts, ends = cells.times(low), cells.times(high)
    for column, bounds in ((low, starts), (high, ends)):
        cells.refuse(bounds.marks != Censoring.FAILED, column, "has a censoring mark. Leave an open end blank instead.")
    counts = cells.counts(COUNT)
    used = counts > 0
    # Either infinity, in the lower column, is how some programs write an open end.
    lower = np.where(np.isfinite(starts.values), starts.values, 0.0)
    upper = np.where(np.isnan(ends.values), np.inf, ends.values)
    both_open = ~np.isfinite(starts.values) & np.isinf(upper)
    cells.refuse(used & both_open, low, f"and its upper bound are both open. Fill one in, {OR_SKIP}")
    cells.refuse(used & (upper < lower), high, "is less than the lower bound.")
    found = Observations.of(lower, upper, counts, cells.table.rows)
    if STATUS in cells.roles:
        found = _with_status(cells, found)
    cells.refuse(used & (found.upper == 0), high, f"is a failure at time 0. Give the first inspection, {OR_SKIP}")
    return cells.with_entries(found)


def _with_status(cells: RoleCells, found: Observations) -> Observations:
    """The bounds as the status qualifies them. Equal bounds are one time, of which it may say anything."""
    kinds, shapes = cells.kinds(found.kinds), found.kinds
    one_time = shapes == Censoring.FAILED
    at_upper = one_time | (cells.roles.options.survivors_at == "upper")
    suspended_at_end = (kinds == Censoring.RIGHT) & np.isfinite(found.upper) & at_upper
    failed_inside = np.isin(kinds, (Censoring.FAILED, Censoring.INTERVAL)) & (shapes != Censoring.RIGHT)
    cells.refuse(
        ~((kinds == shapes) | one_time | suspended_at_end | failed_inside) & (found.counts > 0),
        cells.roles[STATUS],
        "contradicts the row's bounds. Correct it, or go by the bounds alone, with no status column. Ages of entry "
        "and exit (left truncation) are an entry column and a time column.",
    )
    lower = np.select([suspended_at_end, one_time & (kinds == Censoring.LEFT)], [found.upper, 0.0], found.lower)
    return found._replace(lower=lower, upper=np.where(suspended_at_end, np.inf, found.upper))


def _listed(cells: RoleCells, column: Column, kind: Censoring = Censoring.FAILED) -> Observations:
    """One observation for each row, with no units where the column is shorter than its neighbours."""
    times, marks, _ = cells.times(column)
    kinds = cells.kinds(_with_runouts(cells, times, np.where(marks == Censoring.FAILED, kind, marks)))
    return cells.at(column, times, kinds, (~np.isnan(times)).astype(float))


def read_lists(cells: RoleCells) -> Observations:
    return Observations.joined([_listed(cells, column) for column in cells.roles.lists])


def read_two_lists(cells: RoleCells) -> Observations:
    failures = _listed(cells, cells.roles[TIME])
    return Observations.joined([failures, _listed(cells, cells.roles[SUSPENSION_TIME], Censoring.RIGHT)])


def _tallied(cells: RoleCells, *tallies: tuple[Censoring, Array]) -> list[Observations]:
    times, marks, _ = cells.times(column := cells.roles[TIME])
    cells.refuse(marks != Censoring.FAILED, column, "has a censoring mark, which the counts beside it rule out.")
    return [cells.at(column, times, np.full(times.size, kind), counts) for kind, counts in tallies]


def read_tallies(cells: RoleCells) -> Observations:
    failed, suspended = (cells.counts(role, blank_is_none=True) for role in (COUNT, SUSPENSION_COUNT))
    return Observations.joined(_tallied(cells, (Censoring.FAILED, failed), (Censoring.RIGHT, suspended)))


def read_inspections(cells: RoleCells, levels: Integers) -> Observations:
    """Units tested and found failed: other units in each row, or the same ones read out again as they age."""
    if (how := cells.roles.options.tested_units) is None:
        raise InvalidRequest("Say whether the rows count the same units, or different ones.", "/tested_units")
    failed, tested = cells.counts(COUNT, blank_is_none=True), cells.counts(TESTED)
    cells.refuse(failed > tested, cells.roles[COUNT], "is more than the units tested.")
    if how == "separate":
        return Observations.joined(_tallied(cells, (Censoring.LEFT, failed), (Censoring.RIGHT, tested - failed)))
    times = cells.times(cells.roles[TIME]).values
    cells.refuse(~np.isfinite(times), cells.roles[TIME], f"is not a time. Fill it in, {OR_SKIP}")
    # A series of read-outs ends with its level, or where the time falls back.
    order = np.argsort(levels, kind="stable")
    first = (np.diff(levels[order], prepend=-1) != 0) | (np.diff(times[order], prepend=0) <= 0)
    back, failed, tested, last = np.argsort(order), failed[order], tested[order], np.roll(first, -1)
    if how != "remaining":
        changed = ~first & (tested != np.roll(tested, 1))
        cells.refuse(changed[back], cells.roles[TESTED], "is not the number above it.")
        if how == "cumulative":
            failed = np.where(first, failed, failed - np.roll(failed, 1))
        earlier = failed.cumsum() - failed
        tested = tested - (earlier - earlier[first][first.cumsum() - 1])
        cells.refuse(((failed < 0) | (failed > tested))[back], cells.roles[COUNT], "does not fit the rows above it.")
    removed = tested - failed - np.where(last, 0, np.roll(tested, -1))
    cells.refuse(np.roll(removed < 0, 1)[back], cells.roles[TESTED], "is more than were left at the read-out before.")
    failures, survivors = _tallied(cells, (Censoring.LEFT, failed[back]), (Censoring.RIGHT, removed[back]))
    return Observations.joined([failures._replace(lower=np.where(first, 0, np.roll(times[order], 1))[back]), survivors])
