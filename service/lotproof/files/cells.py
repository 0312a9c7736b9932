"""The cells of each role's column as arrays, with every cell checked."""

from dataclasses import dataclass, field

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.errors import UnreadableFile
from lotproof.files.assignment import Assignment
from lotproof.files.observations import Observations
from lotproof.files.options import DateOrder, DecimalMark, FileLimits
from lotproof.files.roles import STATUS, Role
from lotproof.files.status import read_status
from lotproof.files.tables.table import Column, labels
from lotproof.files.text.units import UNIT_OF
from lotproof.files.text.vocabulary import Censoring
from lotproof.files.values import Numbers, read_numbers

MOST_UNITS = 2**53
OR_SKIP = "or leave the row out with skip_rows."


@dataclass
class CellReader:
    roles: Assignment
    limits: FileLimits
    mark: DecimalMark
    status_codes: dict[str, Censoring] = field(default_factory=dict)
    unit: str | None = None
    """As the time cells write it, or that of the ages between dates."""
    date_order: DateOrder | None = None
    _units: dict[str, Column] = field(default_factory=dict)

    def refuse(self, which: Mask, column: Column, problem: str) -> None:
        """Refuse the column's cell in the first of these rows, if there is any."""
        if which.any():
            raise self.roles.table.fault(int(which.argmax()), column, problem)

    def times(self, column: Column) -> Numbers:
        times = read_numbers(self.roles.table, column, self.mark)
        values, (shortest, longest) = times.values, (self.limits.shortest_time, self.limits.longest_time)
        finite = np.isfinite(values)
        self.refuse(finite & (values < 0), column, "is negative. Mark a suspension with a status column, or as 120+.")
        beyond = finite & (values > 0) & ((values < shortest) | (values > longest))
        self.refuse(beyond, column, f"is not between {shortest:g} and {longest:g}. Change the unit.")
        if unit := UNIT_OF.get(times.unit) or column.unit:
            self._units.setdefault(unit, column)
        if len(self._units) > 1:
            columns, units = labels(self._units.values()), " and ".join(self._units)
            raise UnreadableFile(f"The times in {columns} are in different units, {units}. Convert them to one.")
        self.unit = self.unit or times.unit or None
        # Adding zero turns -0.0 into 0.0.
        return times._replace(values=values + 0.0)

    def counts(self, role: Role, blank_is_none: bool = False) -> Array:
        """One for each row, if no column has the role."""
        if (column := self.roles.get(role)) is None:
            return np.ones(self.roles.table.rows.size)
        values, marks, unit = read_numbers(self.roles.table, column, self.mark)
        if blank_is_none:
            values[np.isnan(values)] = 0
        whole = (values >= 0) & (values < MOST_UNITS) & (values == np.floor(values)) & (marks == 0) & (not unit)
        self.refuse(~whole, column, "is not a whole number of units. Correct it, or set count_column.")
        return values

    def status(self, survivors: Mask | None = None) -> Integers:
        """The `Censoring` of each row. `survivors` are the rows already known to be so."""
        kinds, self.status_codes = read_status(self.roles.table, self.roles[STATUS], self.roles.options, survivors)
        return kinds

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
        lower = np.where(kinds == Censoring.LEFT, 0.0, times)
        upper = np.where(kinds == Censoring.RIGHT, np.inf, times)
        return Observations.of(lower, upper, counts, self.roles.table.rows)
