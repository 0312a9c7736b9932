"""The cells of each role's column as arrays, with every cell checked."""

from typing import Any

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.datasets.lives.mapping import ENTRY, STATUS, LifeMapping
from lotproof.datasets.lives.observations import Censoring, Observations
from lotproof.errors import UnreadableFile
from lotproof.fitting.data.rows import LONGEST_TIME, SHORTEST_TIME
from lotproof.tables.table import Column, labels
from lotproof.tables.text.units import UNIT_OF
from lotproof.tables.text.words import BLANK_CODE, code_of
from lotproof.tables.values import Numbers, read_numbers

MOST_UNITS = 2**53
OR_SKIP = "or leave the row out."


class RoleCells:
    def __init__(self, roles: LifeMapping[Any]) -> None:
        self.roles, self.table, self.refuse = roles, roles.table, roles.table.refuse
        self.unit: str | None = None
        """As the time cells write it, or that of the ages between dates."""
        self.units: dict[str, Column] = {}
        """The one unit that cells or headers state, with a column that does."""
        self.statuses: dict[str, Censoring] = {}
        """The values that the status column holds, as each is first written."""

    def times(self, column: Column) -> Numbers:
        times = read_numbers(self.table, column)
        values, finite = times.values, np.isfinite(times.values)
        self.refuse(finite & (values < 0), column, "is negative. Mark a suspension with a status column, or as 120+.")
        beyond = finite & (values > 0) & ((values < SHORTEST_TIME) | (values > LONGEST_TIME))
        self.refuse(beyond, column, f"is not between {SHORTEST_TIME:g} and {LONGEST_TIME:g}. Change the unit.")
        if unit := UNIT_OF.get(times.unit) or column.unit:
            self.units.setdefault(unit, column)
        if len(self.units) > 1:
            columns, units = labels(self.units.values()), " and ".join(self.units)
            raise UnreadableFile(f"The times in {columns} are in different units, {units}. Convert them to one.")
        if times.unit and unit != (mapped := self.roles.cell_unit or unit):
            raise UnreadableFile(
                f"The times in {column.label} are in {unit}, and the mapping's in {mapped}.", "/mapping"
            )
        if times.unit:
            self.unit, self.roles.cell_unit = self.unit or times.unit, unit
        # Adding zero turns -0.0 into 0.0.
        return times._replace(values=values + 0.0)

    def counts(self, role: str, blank_is_none: bool = False) -> Array:
        """One for each row, if no column has the role."""
        if (column := self.roles.get(role)) is None:
            return np.ones(self.table.rows.size)
        values, marks, unit = read_numbers(self.table, column)
        if blank_is_none:
            values[np.isnan(values)] = 0
        whole = (values >= 0) & (values < MOST_UNITS) & (values == np.floor(values)) & (marks == 0) & (not unit)
        self.refuse(~whole, column, f"is not a whole number of units. Correct it, {OR_SKIP}")
        if (merged := self.table.sheet.merged) is not None and (repeats := merged[self.table.rows, column.index]).any():
            # A record that is merged throughout is one row. Otherwise nothing says how its rows share the units.
            whole_row = merged[np.ix_(self.table.rows, [other.index for other in self.roles.values()])].all(axis=1)
            problem = "is merged over several rows, so it may count each of them or all. Give each row its own count."
            self.refuse(repeats & ~whole_row & (values > 1), column, problem)
            values[whole_row] = 0
        return values

    def kinds(self, otherwise: Integers) -> Integers:
        """The `Censoring` of each row: by its status, or else as given, unless all units are said to have survived."""
        if (column := self.roles.get(STATUS)) is None:
            survived = self.roles.options.all_units == "survived"
            return np.where(otherwise == Censoring.FAILED, Censoring.RIGHT, otherwise) if survived else otherwise
        cells, levels = self.table.levels(column)
        meanings = {code_of(value): kind for value, kind in self.roles.codes.items()}
        codes, other = list(map(code_of, cells)), Censoring.FAILED if self.roles.others_failed else -1
        kinds = np.array([meanings.get(code, other) for code in codes], dtype=np.int64)
        self.refuse(kinds[levels] < 0, column, f"is not a known status. Say what it means, correct it, {OR_SKIP}")
        first = dict(zip(reversed(codes), reversed(range(len(cells))), strict=True))
        self.statuses = {cells[at] or BLANK_CODE: Censoring(kinds[at]) for _, at in sorted(first.items())[:200]}
        return kinds[levels]

    def at(self, column: Column, times: Array, kinds: Integers, counts: Array) -> Observations:
        """Units that each have one time, read from this column."""
        used = counts > 0
        self.refuse(used & ~np.isfinite(times), column, f"is not a time. Fill it in, {OR_SKIP}")
        self.refuse(
            used & (times == 0) & (kinds != Censoring.RIGHT),
            column,
            "is a failure at time 0, which has no density. Record it as left-censored at the first time a failure "
            f"could have been seen, such as <1, {OR_SKIP}",
        )
        lower, upper = np.where(kinds == Censoring.LEFT, 0.0, times), np.where(kinds == Censoring.RIGHT, np.inf, times)
        return Observations.of(lower, upper, counts, self.table.rows)

    def with_entries(self, found: Observations, entries: Array | None = None) -> Observations:
        """`found` has one observation for each row. A blank entry is 0."""
        if (column := self.roles.get(ENTRY)) is None:
            return found
        if entries is None:
            entries, marks, _ = self.times(column)
            self.refuse(np.isinf(entries) | (marks != Censoring.FAILED), column, "is not an age.")
        entries = np.nan_to_num(entries)
        # A unit that was found failed was still working when watching began.
        lower = np.where((found.lower == 0) & np.isfinite(found.upper), entries, found.lower)
        late = (found.counts > 0) & ((entries > lower) | (entries >= found.upper))
        self.refuse(late, column, f"is not before the row's time, as an age of entry must be. Correct it, {OR_SKIP}")
        return found._replace(lower=lower, entries=entries)
