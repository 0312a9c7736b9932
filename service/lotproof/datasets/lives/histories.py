"""Repair histories: several rows for each repairable unit, whose lives are the gaps between them."""

from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.datasets.lives.cells import OR_SKIP, RoleCells
from lotproof.datasets.lives.dates import DatedRows, read_dated_rows
from lotproof.datasets.lives.levels import Levels, in_order_of_appearance
from lotproof.datasets.lives.mapping import ASSET, COUNT, END_DATE, START_DATE, TIME
from lotproof.datasets.lives.observations import Censoring, Observations
from lotproof.datasets.lives.times import read_rows
from lotproof.forecasts.repairs.histories import Histories
from lotproof.forecasts.repairs.trend import lewis_robinson_test
from lotproof.tables.factors import read_groups

# A difference keeps the rounding error of the ages: 930.3 - 410.1 is 520.1999999999999.
_DIGITS = 13


class _Events(NamedTuple):
    """Failures and ends of watching. One row may give several."""

    places: Integers
    """Of each one's row, among the table's."""
    assets: Integers
    levels: Integers


def read_history(cells: RoleCells) -> tuple[Observations, Levels, Integers, Histories]:
    """The gaps of each unit, or of each of its parts if those are the levels; their levels; and the ages at repairs."""
    table, dated = cells.table, None if TIME in cells.roles else read_dated_rows(cells)
    found = dated.observations if dated else read_rows(cells)
    assets, names = _assets(cells)
    cells.refuse(found.kinds >= Censoring.LEFT, cells.roles.get(TIME) or cells.roles[END_DATE], "is no exact time.")
    levels = Levels(table, cells.roles.split, (), optional=np.isinf(found.upper))
    events = _Events(np.arange(assets.size), assets, levels.of_rows(table.rows))
    if COUNT in cells.roles:
        found, events = _one_for_each_failure(cells, found, events)
    events = _with_every_part_ended(cells, levels, events, np.isinf(found.upper))
    units, unit_names = _units(events, names, levels)
    # Until the gaps are found, each event's `rows` is its own number.
    found = found.where(events.places)._replace(rows=np.arange(units.size))
    if dated:
        dated = DatedRows(
            found, dated.starts[events.places], None if dated.as_of is None else dated.as_of[events.places]
        )
        # Rows with different dates in are different parts, already with a life each.
        _, parts, sizes = np.unique(units + 1j * dated.starts, return_inverse=True, return_counts=True)
        replaced = np.bincount(units)[units] > sizes[parts]
        gaps = _gaps(cells, found, parts, None if dated.as_of is None else np.where(replaced, 0, dated.as_of))
        # Without a date in, a unit's age counts from its first date.
        origins = dated.starts if START_DATE in cells.roles else dated.starts + found.lower
        offsets = dated.starts - _least(origins, units)[units]
        as_of = None if dated.as_of is None else _rounded(dated.as_of + offsets)
        histories = _histories(unit_names, _rounded(found.lower + offsets), found, units, as_of)
    else:
        order = np.argsort(units, kind="stable")
        steps = np.diff(found.lower[order])[np.diff(units[order]) == 0]
        if (steps > 0).any() and (steps < 0).any():
            asset = cells.roles.get(ASSET)
            whose = f"some unit in {asset.label}" if asset else "the system"
            table.warn(
                "history_unordered",
                f"The ages of {whose} both rise and fall down the file, and were "
                "sorted. They may already be the times between failures, or a meter may have been reset.",
                table.remedy(
                    "The rows are separate lives", **({"asset_column": "none"} if asset else {"rows_are": "units"})
                ),
            )
        gaps, histories = _gaps(cells, found, units), _histories(unit_names, found.lower, found, units)
    if (trend := lewis_robinson_test(histories)) and trend.shows_trend:
        table.warn(
            "repairs_trend",
            f"The times between repairs are {trend.direction} with age (p = {trend.p_value:.2g}), so they are not "
            "lives from one distribution, and a fit to them misleads. Fit the repair histories (/v1/fits/repairs).",
        )
    return gaps._replace(rows=table.rows[events.places[gaps.rows]]), levels, events.levels[gaps.rows], histories


def _assets(cells: RoleCells) -> tuple[Integers, list[str]]:
    if (column := cells.roles.get(ASSET)) is None:
        return np.zeros(cells.table.rows.size, dtype=np.int64), [""]
    names, assets, _ = read_groups(cells.table, column)
    cells.refuse(assets < 0, column, f"names no unit. Fill it in, {OR_SKIP}")
    return assets, names


def _one_for_each_failure(cells: RoleCells, found: Observations, events: _Events) -> tuple[Observations, _Events]:
    """A row that counts none still shows how long the system was watched."""
    found = found._replace(upper=np.where(found.counts > 0, found.upper, np.inf))
    repeats = np.where(np.isinf(found.upper), 1, found.counts)
    cells.table.limits.check_observations(int(repeats.sum()))
    if (repeats > 1).any():
        message = "Failures that share a row were all placed at its age. If they came earlier, a power law's shape"
        cells.table.warn("ages_rounded_up", f"{message} comes out too high: give each failure's own age.")
    return found, _Events._make(each.repeat(repeats.astype(int)) for each in events)


def _with_every_part_ended(cells: RoleCells, levels: Levels, events: _Events, survived: Mask) -> _Events:
    """A survivor's row that names no part speaks for all of its machine's, whether they ever failed or not."""
    if not cells.roles.split:
        return events
    completions = levels.completions()
    partial = np.asarray(completions.any(axis=1))
    whole = survived[events.places] & partial[events.levels]
    owned = np.unique(events.assets[~whole] + 1j * events.levels[~whole])
    named = owned[~partial[owned.imag.astype(int)]]
    cells.table.limits.check_observations(int(whole.sum()) * len(completions))
    closers = np.flatnonzero(whole)
    among, ended = (completions | np.eye(len(completions), dtype=bool))[events.levels[closers]].nonzero()
    closers = closers[among]
    # Where no machine has two levels, they are kinds of machine, and not parts.
    in_parts = np.unique(named.real).size < named.size
    kept = np.isin(events.assets[closers] + 1j * ended, owned) | (in_parts & (ended != events.levels[closers]))
    closers, ended = closers[kept], ended[kept]
    spent = np.isin(np.arange(whole.size), closers)
    excused = np.isin(np.arange(survived.size), events.places[spent])
    levels.warn_of_missing(excused)
    if in_parts and closers.size and not cells.table.options.stored:
        cells.table.assume(
            "A survivor's row that names no part was read as the end of every part's history on that machine, even "
            "of parts that never failed there. If a machine lacks some, give each of its parts a row.",
            cells.table.leaving_out(excused)[1],
        )
    sources = np.concatenate([np.flatnonzero(~spent), closers])
    order = sources.argsort(kind="stable")
    parts = np.concatenate([events.levels[~spent], ended])
    return _Events(events.places[sources[order]], events.assets[sources[order]], parts[order])


def _units(events: _Events, names: list[str], levels: Levels) -> tuple[Integers, list[str | None]]:
    """Each event's history, and their names."""
    _, assets, parts = events
    units, first = in_order_of_appearance(assets * (parts.max() + 1) + parts)
    in_parts = first.size > np.unique(assets).size
    spelt = ((names[assets[row]], levels.names[parts[row]] if in_parts else "") for row in first)
    return units, [" / ".join(filter(None, name)) or None for name in spelt]


def _least(values: Array, units: Integers) -> Array:
    least = np.full(units.max() + 1, np.inf)
    np.minimum.at(least, units, values)
    return least


def _rounded(ages: Array) -> Array:
    """To the second, or a little finer: ages between dates keep the rounding error of the dates."""
    return ages.round(7)


def _histories(
    names: list[str | None], ages: Array, found: Observations, units: Integers, as_of: Array | None = None
) -> Histories:
    """A unit is watched up to `as_of`, or to its last row if that is a survivor's."""
    failed, latest = np.isfinite(found.upper), -_least(-ages, units)
    ends = np.where(-_least(np.where(failed, np.inf, -ages), units) == latest, latest, np.nan)
    if as_of is not None:
        ends = np.where(np.isnan(ends), np.maximum(-_least(-as_of, units), latest), ends)
    kept, events = np.fmax(ends, latest) > 0, failed & (ages > 0)
    names = [name for name, keep in zip(names, kept, strict=True) if keep]
    return Histories.of(names, np.zeros(len(names)), ends[kept], ages[events], (kept.cumsum() - 1)[units[events]])


def _gaps(cells: RoleCells, found: Observations, units: Integers, as_of: Array | None = None) -> Observations:
    """The gaps between each unit's cumulative ages, and from the last to its age `as_of` some date."""
    roles, table, order = cells.roles, cells.table, np.lexsort((found.upper, found.lower, units))
    found, first = found.where(order), np.diff(units[order], prepend=-1) != 0
    gaps = np.diff(found.lower, prepend=0).round(_DIGITS - int(np.ceil(np.log10(found.lower.max() or 1))))
    gaps, failed = np.where(first, found.lower, gaps), np.isfinite(found.upper)
    if twice := int((failed & (gaps == 0)).sum()):
        message = f"{twice:,} of the rows repeat a failure of the same unit at the same age, and so end no gap."
        table.warn("rows_skipped", message)
    if not (from_new := TIME in roles or START_DATE in roles):
        table.warn("rows_skipped", "The first date of each unit only starts its first gap, since no age is known then.")
    counts = ((gaps > 0) & (from_new | ~first)).astype(float)
    lives, last = Observations.of(gaps, np.where(failed, gaps, np.inf), counts, found.rows), np.roll(first, -1) & failed
    if as_of is not None:
        since = (as_of[order] - found.lower)[last]
        running = Observations.of(since, np.full(since.size, np.inf), (since > 0).astype(float), found.rows[last])
        return Observations.joined([lives, running])
    if last.any():
        lacking = "a survivor's row with its present age" if TIME in roles else "the date up to which they were watched"
        table.warn(
            "survivors_not_listed",
            f"{last.sum():,} of the units end on a failure, so the time that they have run since is missing, and the "
            f"fit will understate the life. Give {lacking}.",
        )
    return lives
