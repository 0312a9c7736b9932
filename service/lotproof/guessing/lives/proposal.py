"""A mapping in the making: the roles that the caller gave, and the columns that are still free."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lotproof.arrays import Mask
from lotproof.datasets.lives import mapping as m
from lotproof.datasets.lives.observations import Censoring
from lotproof.errors import LotproofError
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues, with_clues
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion, names_no_life
from lotproof.tables.options import NO_COLUMN
from lotproof.tables.table import Remedy, Table
from lotproof.tables.text.words import code_of

# What it means for no column to have the role.
_DENIALS = {
    m.TIME: "Use the dates instead",
    m.STATUS: "No column gives the status",
    m.COUNT: "Each row is one unit",
    m.ENTRY: "Every unit was watched from new",
    m.ASSET: "All rows are events of one unit",
    m.START_DATE: "The lives are the gaps between one row's date and the next",
    m.SUSPENSION_DATE: "None says when units were last seen working",
    m.TESTED: "It does not count the units tested",
}


class Proposal(m.LifeMapping[Clues]):
    def __init__(self, table: Table, options: m.LifeOptions) -> None:
        table.columns = self.columns = with_clues(table)
        super().__init__(table, options)
        self.asked = options
        """The caller's own. `options` gains what is proposed."""
        self.times_of_day = list(filter(self._is_clock, self.columns))

    def _is_clock(self, column: Clues) -> bool:
        if not column.has_durations or column.says(v.IN_USE) or names_no_life(column.header):
            return False
        named = (column.says(v.CLOCK) or not column.header) and any(other.is_dated for other in self.columns)
        return (named or column.occasion in (Occasion.START, Occasion.END)) and not (column.numbers > 24).any()

    def settle(self, **settings: Any) -> None:
        """Propose these, unless the caller has set them."""
        self.options = replace(self.options, **{k: getattr(self.asked, k) or value for k, value in settings.items()})

    def free(self, *headings: Heading, test: Callable[[Clues], object] = lambda column: True) -> list[Clues]:
        """The columns without a role that pass the test, and have one of these headings if any are given."""
        taken = {*self.used, *self.times_of_day}
        return [c for c in self.columns if c not in taken and (not headings or c.heading in headings) and test(c)]

    @property
    def dated(self) -> list[Clues]:
        return self.free(test=lambda column: column.is_dated)

    def ask(self, doubt: str, role: str, columns: Sequence[Clues], or_none: bool = False) -> LotproofError:
        others = [(NO_COLUMN, _DENIALS.get(role, "They are not"))] if or_none else []
        return self.table.ask(doubt, f"{role}_column", columns, *others)

    def denial(self, role: str, **others: Any) -> Remedy:
        return self.table.remedy(_DENIALS.get(role, "They are not"), **{f"{role}_column": NO_COLUMN}, **others)

    def use(self, column: Clues, role: str) -> Remedy:
        return self.table.remedy(f"Read {column.name} as the {role.replace('_', ' ')}", **{f"{role}_column": column})

    @property
    def is_bare(self) -> bool:
        """Whether the table is nothing but numbers, with no header to say what they are."""
        return all(not column.header and column.has_numbers for column in self.columns)

    @property
    def may_lack_survivors(self) -> bool:
        """Whether nothing, in the file or from the caller, says which units survived."""
        return not (self.tells_survivors or self.options.all_units or self.options.runout_time)

    def failed_in_head(self) -> Mask:
        """Roughly which of the first rows are failures."""
        if m.STATUS in self:
            survivors = {code_of(value) for value, kind in self.codes.items() if kind is Censoring.RIGHT}
            return np.array([code_of(cell) not in survivors for cell in self[m.STATUS].head.tolist()])
        ends = self[m.END_DATE].days if m.END_DATE in self else [(self.get(m.UPPER) or self[m.TIME]).numbers]
        return np.asarray(np.isfinite(ends).any(axis=0))

    def is_row_names(self, column: Clues) -> bool:
        """Whether the column holds the row numbers that pandas and R write under a blank header."""
        unheaded = self.table.header_row is not None and column.index == 0 and not column.header
        return unheaded and column.is_whole and column.is_distinct
