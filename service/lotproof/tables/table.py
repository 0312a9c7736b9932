"""A sheet's typed columns and its rows of data, with the refusals, questions and notes that name them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Integers, Mask
from lotproof.errors import AmbiguousFile, Caution, InvalidRequest, LotproofError, UnreadableFile, pointer_to
from lotproof.tables.formats.workbooks.amendments import UNCALCULATED
from lotproof.tables.formats.worksheet import Cells, Worksheet, listing, quoted, shorten
from lotproof.tables.options import EVERY_COLUMN, NO_COLUMN, DateOrder, DecimalMark, FileLimits, TableOptions
from lotproof.tables.text.dates import is_date, is_duration
from lotproof.tables.text.numbers import is_number
from lotproof.tables.text.units import unit_in
from lotproof.tables.text.words import INFINITE, MISSING, code_of, plain

MOST_CHOICES = 50
_FEW_VALUES, _TRIED_CELLS, _MOST_SKIPS = 8, 30, 200


@dataclass(frozen=True, eq=False)
class Column:
    """Its type is that of most of its cells, so that a bad cell is refused rather than its column passed over."""

    index: int
    header: str
    sample: list[str]
    """The filled cells of rows spread over the table."""
    has_blanks: bool
    subheader: str = ""
    """Its cell in a row of units below the header."""

    @cached_property
    def numeric_share(self) -> float:
        known = [cell for cell in self.sample if cell.lower() not in MISSING | INFINITE]
        return sum(map(is_number, known)) / len(known) if known else 0.0

    @property
    def has_numbers(self) -> bool:
        return self.numeric_share >= 0.5

    @cached_property
    def has_dates(self) -> bool:
        return not self.has_numbers and self.mostly(is_date)

    @cached_property
    def has_durations(self) -> bool:
        return not self.has_numbers and self.mostly(is_duration)

    def mostly(self, test: Callable[[str], bool]) -> bool:
        """Whether most of the first cells with digits pass. Those like 00.00.0000 and 9999-12-31 stand for blanks."""
        cells = list(islice((c for c in self.sample if re.search("[1-9]", c) and "9999" not in c), _TRIED_CELLS))
        return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)

    @property
    def unit(self) -> str | None:
        """Of time or use, as the header states it."""
        return unit_in(f"({self.subheader})") or unit_in(self.header)

    @cached_property
    def codes(self) -> frozenset[str]:
        """The sample's different values, each in one spelling."""
        return frozenset(map(code_of, set(self.sample)))

    @cached_property
    def common_values(self) -> list[str]:
        """The sample's different values, if they are few."""
        values = list(dict.fromkeys(self.sample))
        return values if len(values) <= _FEW_VALUES else []

    @property
    def label(self) -> str:
        return f"column {self.index + 1}" + (f" ({quoted(self.header)})" if self.header else "")

    @property
    def name(self) -> str:
        """The header, or the number if there is none."""
        return shorten(self.header, 200) or f"column {self.index + 1}"

    @property
    def title(self) -> str:
        return "C" + self.label[1:]


def labels(columns: Iterable[Column]) -> str:
    return listing(column.label for column in columns)


class Remedy(NamedTuple):
    """Options that would read the file another way."""

    label: str
    options: Sequence[tuple[str, str]]


class Assumption(NamedTuple):
    """A choice that was made unasked, and could change the data."""

    message: str
    remedies: Sequence[Remedy]


class BadRows(UnreadableFile):
    """A refusal that names the first of the sheet's `rows` that have one fault."""

    rows: Sequence[int] = ()


@dataclass
class Table:
    """The data of a worksheet. Each row is in exactly one of: the header, `rows`, `skipped` and `filtered_rows`."""

    sheet: Worksheet
    rows: Integers
    options: TableOptions
    limits: FileLimits
    header_row: int | None = None
    columns: Sequence[Column] = ()
    decimal_mark: DecimalMark | None = None
    """None until a number that was read depends on it; likewise `date_order`."""
    date_order: DateOrder | None = None
    skipped: list[tuple[str, Integers]] = field(default_factory=list)
    filtered: Sequence[int] = ()
    """The indices of the columns that the filter names."""
    filtered_rows: int = 0
    warnings: list[Caution] = field(default_factory=list)
    remedies: list[tuple[str, Remedy]] = field(default_factory=list)
    """Each with the code of its warning."""
    assumptions: list[Assumption] = field(default_factory=list)

    def copy(self) -> "Table":
        """A table that can be read without changing this one."""
        lists = ("skipped", "warnings", "remedies", "assumptions")
        return replace(self, **{name: getattr(self, name).copy() for name in lists})

    def cells(self, column: Column) -> Cells:
        """Not to be written to: rows that follow one another are a view of the sheet."""
        if self.rows.size and self.rows[-1] - self.rows[0] == self.rows.size - 1:
            return self.sheet.cells[self.rows[0] : self.rows[-1] + 1, column.index]
        in_use = np.zeros(len(self.sheet.cells), dtype=bool)
        in_use[self.rows] = True
        # numpy copies strings far faster by a mask than by positions.
        return self.sheet.cells[:, column.index][in_use]

    def levels(self, column: Column, rows: Integers | None = None) -> tuple[list[str], Integers]:
        """The column's different cells, and which of them each row has: of the table, or of these in the sheet."""
        cells = self.cells(column) if rows is None else self.sheet.cells[rows, column.index]
        levels = np.full(cells.size, -1)
        places: dict[str, int] = {}
        # Comparing a whole column with a value costs an eighth of turning it into Python strings.
        for value in column.common_values:
            if (equal := cells == value).any():
                levels[equal] = places[value] = len(places)
        rest = levels < 0
        levels[rest] = [places.setdefault(cell, len(places)) for cell in cells[rest].tolist()]
        return list(places), levels

    def row(self, row: int) -> list[str]:
        return self.sheet.cells[row].tolist()  # type: ignore[no-any-return]

    def text(self, row: int) -> str:
        return " | ".join(filter(None, self.row(row)))

    def skip(self, which: Mask, reason: str) -> None:
        if which.any():
            self.skipped.append((reason, self.rows[which]))
            self.rows = self.rows[~which]

    def skip_rows(self, rows: Sequence[int], reason: str) -> None:
        self.skip(np.isin(self.rows, rows), reason)

    def skipped_as(self, reason: str) -> list[int]:
        return [row for why, rows in self.skipped if why == reason for row in rows.tolist()]

    def warn(self, code: str, message: str, *remedies: Remedy) -> None:
        self.warnings.append(Caution(code, message))
        self.remedies += [(code, remedy) for remedy in remedies]

    def assume(self, message: str, *remedies: Remedy) -> None:
        self.assumptions.append(Assumption(message, remedies))

    def remedy(self, label: str, **options: Column | str | Sequence[Column | str]) -> Remedy:
        """A list stands for an option that is repeated."""
        pairs = [(name, one) for name, v in options.items() for one in ([v] if isinstance(v, Column | str) else v)]
        return Remedy(label, [(name, one if isinstance(one, str) else self.reference(one)) for name, one in pairs])

    def leaving_out(self, which: Mask) -> tuple[str, Remedy]:
        """The numbers of these `rows` for a message, and the remedy that skips them."""
        numbers = [str(row + 1) for row in self.rows[which][:_MOST_SKIPS].tolist()]
        return listing(numbers), self.remedy("Leave those rows out", skip_rows=numbers)

    def refuse(self, which: Mask, column: Column, problem: str) -> None:
        """Refuse these of the `rows`, if there are any, by the first one's cell in this column."""
        if not which.any():
            return
        row = int(self.rows[which.argmax()])
        cell = self.row(row)[column.index]
        if cell == UNCALCULATED:
            problem = "is a formula that was never calculated. Open the workbook in a spreadsheet, and save it again."
        error = BadRows(f"Row {row + 1}, {column.label}: {quoted(cell) if cell else 'a blank cell'} {problem}")
        error.rows = self.rows[which].tolist()
        raise error

    def find(self, reference: str, option: str) -> Column:
        """The column with this header or, failing that, this number."""
        found = [column for column in self.columns if column.header and plain(column.header) == plain(reference)]
        found = found or [column for column in self.columns if str(column.index + 1) == reference.strip()]
        if len(found) > 1:
            raise self.ask(f"Several columns are named {quoted(reference)}.", option, found)
        if not found:
            message = f"There is no column {quoted(reference)}. Give the name or number of: {labels(self.columns)}."
            raise InvalidRequest(message, pointer_to(option))
        return found[0]

    @cached_property
    def header_counts(self) -> Counter[str]:
        return Counter(plain(column.header) for column in self.columns)

    def reference(self, column: Column) -> str:
        """What an option should say to choose this column."""
        usable = self.header_counts[plain(column.header)] == 1 and column.header not in (NO_COLUMN, EVERY_COLUMN)
        return column.header if usable and 0 < len(column.header) < 200 else str(column.index + 1)

    def ask(self, doubt: str, option: str, columns: Sequence[Column], *others: tuple[str, str]) -> LotproofError:
        """A question whose choices are these columns, and then other values with their labels."""
        choices = [
            (self.reference(c), f"{c.title}: {listing(map(quoted, c.sample), 3)}") for c in columns[:MOST_CHOICES]
        ]
        if not choices and not others:
            return UnreadableFile(f"{doubt} No other column could serve.", pointer_to(option))
        return AmbiguousFile(doubt, pointer_to(option), [*choices, *others])
