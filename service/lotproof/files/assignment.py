"""The roles that columns have so far: first those that the caller gave, then those that are found."""

from collections.abc import Callable, Iterable, Sequence

from lotproof.errors import InvalidRequest, LotproofError, pointer_to
from lotproof.files import clues
from lotproof.files.date_columns import is_clock
from lotproof.files.options import EVERY_COLUMN, NO_COLUMN, ReadOptions
from lotproof.files.roles import MODE, ROLES, STATUS, TIME, Content, Role
from lotproof.files.tables.table import Column, Table
from lotproof.files.text.headings import Heading
from lotproof.files.text.vocabulary import IDENTIFIERS


class Assignment(dict[Role, Column]):
    def __init__(self, table: Table, options: ReadOptions, layouts: Iterable[frozenset[Role]]) -> None:
        """`layouts` are the sets of roles that may go together."""
        self.table, self.options, self._layouts = table, options, list(layouts)
        self.given = {role: options.columns[role.option] for role in ROLES if role.option in options.columns}
        for role, reference in self.given.items():
            if reference != NO_COLUMN and (role, reference) != (TIME, EVERY_COLUMN):
                self.assign(role, table.find(reference, role.option))
        self.split = list(dict.fromkeys(table.find(reference, "split_by") for reference in options.split_by))
        self.clocks = [column for column in table.columns if is_clock(table, column)]
        for role, column in self.items():
            if column in self.split and role.content is not Content.LABELS:
                raise InvalidRequest(f"split_by and {role.option} name the same column. Give one.", "/split_by")

    def assign(self, role: Role, column: Column) -> None:
        for other, taken in self.items():
            # A column of modes may have a word for survivors too.
            if (taken is column and {role, other} != {STATUS, MODE}) or self._clash(role, other):
                how = "name the same column" if taken is column else "belong to different layouts"
                raise InvalidRequest(f"{role.option} and {other.option} {how}. Give one.", pointer_to(role.option))
        self[role] = column

    def _clash(self, role: Role, other: Role) -> bool:
        return not any(role in roles and other in roles for roles in self._layouts)

    def is_open(self, role: Role) -> bool:
        """Whether the role is still to be found."""
        return role not in self.given and not any(other is role or self._clash(role, other) for other in self)

    def free(self, *headings: Heading, test: Callable[[Column], bool] = lambda column: True) -> list[Column]:
        """The columns without a role that pass the test, and have one of these headings if any are given."""
        taken = {*self.values(), *self.split, *self.clocks}
        unused = (column for column in self.table.columns if column not in taken)
        return [column for column in unused if (not headings or column.heading in headings) and test(column)]

    def candidates(self, role: Role) -> list[Column]:
        return self.free(test=role.is_candidate)

    def ask(self, doubt: str, role: Role, columns: Sequence[Column], or_none: bool = False) -> LotproofError:
        return self.table.ask(doubt, role.option, columns, *[(NO_COLUMN, role.denial)] * or_none)

    def is_bare(self) -> bool:
        """Whether the table is nothing but numbers, with no header to say what they are."""
        return all(not column.header and clues.is_numeric(column) for column in self.table.columns)

    def is_row_names(self, column: Column) -> bool:
        """Whether the column holds the row numbers that pandas and R write under a blank header."""
        unheaded = self.table.header_row is not None and column.index == 0 and not column.header
        return unheaded and clues.is_whole(column) and clues.is_distinct(column)

    def is_serial_number(self, column: Column) -> bool:
        return column is self.table.columns[0] and column.says(IDENTIFIERS) and clues.is_distinct(column)
