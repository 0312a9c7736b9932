"""A sheet's columns and its rows of data, with the refusals and questions that name them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Integers, Mask
from lotproof.errors import AmbiguousFile, Caution, InvalidRequest, LotproofError, UnreadableFile, pointer_to
from lotproof.files.formats.workbooks.amendments import UNCALCULATED
from lotproof.files.formats.worksheet import Cells, Worksheet, listing, quoted, shorten
from lotproof.files.options import EVERY_COLUMN, NO_COLUMN
from lotproof.files.text.dates import is_date, is_duration, resembles_date
from lotproof.files.text.headings import Heading, classify, unit_in
from lotproof.files.text.logs import Occasion, occasion_of
from lotproof.files.text.numbers import is_number
from lotproof.files.text.vocabulary import CLOCK, CODES, DATES, INFINITE, MISSING, TIME, code_of, plain, words

MOST_CHOICES = 50
# How many of the first rows are compared, to tell what a column holds.
JUDGED_ROWS = 200
_FEW_VALUES, _TRIED_CELLS = 8, 30
_COMPACT_DATE = re.compile(r"0+|9999\d{4}|(19|20)\d\d[01]\d[0-3]\d").fullmatch


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: str
    sample: list[str]
    """The filled cells of rows spread over the table."""
    has_blanks: bool
    subheader: str = ""
    """Its cell in a row of units below the header."""
    in_log: bool = False
    """Whether its table has dates under a header such as 'Installed'."""

    @cached_property
    def heading(self) -> Heading:
        return classify(self.header)

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(words(self.header))

    @cached_property
    def occasion(self) -> Occasion:
        return occasion_of(self.header)

    @property
    def unit(self) -> str | None:
        return unit_in(f"({self.subheader})") or unit_in(self.header)

    @cached_property
    def is_dated(self) -> bool:
        """Whether it holds dates, or what its header says are dates and will be refused by row."""
        named = self.says(DATES) or self.occasion not in (Occasion.UNKNOWN, Occasion.OTHER)
        if self.says(CODES) and not named:
            return False
        if self.numeric_share < 0.5:
            return self._mostly(lambda cell: is_date(cell) or (named and resembles_date(cell)))
        # Cycles under 'Start' or 'Failed' may well be in the range of a spreadsheet's serial numbers.
        serial = (self.says(DATES - {"data", "dt"}) or (named and self.in_log)) and not self.says(TIME - CLOCK)
        compact = self.heading is not Heading.TIME and len(self.sample) > 1 and all(map(_COMPACT_DATE, self.sample))
        return (serial or compact) and self._mostly(lambda cell: is_date(cell, serial=True))

    @cached_property
    def has_durations(self) -> bool:
        return self.numeric_share < 0.5 and self._mostly(is_duration)

    def _mostly(self, test: Callable[[str], bool]) -> bool:
        """Whether most of the first cells with digits pass. Those like 00.00.0000 and 9999-12-31 stand for blanks."""
        cells = list(islice((c for c in self.sample if re.search("[1-9]", c) and "9999" not in c), _TRIED_CELLS))
        return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)

    @cached_property
    def numeric_share(self) -> float:
        known = [cell for cell in self.sample if cell.lower() not in MISSING | INFINITE]
        return sum(map(is_number, known)) / len(known) if known else 0.0

    @cached_property
    def codes(self) -> frozenset[str]:
        """The sample's different values, each spelt as a status."""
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

    def says(self, vocabulary: frozenset[str]) -> bool:
        return not vocabulary.isdisjoint(self.words)


def labels(columns: Iterable[Column]) -> str:
    return listing(column.label for column in columns)


class Remedy(NamedTuple):
    """Options that would deal with a warning."""

    warning: str
    label: str
    options: Sequence[tuple[str, str]]


@dataclass
class Table:
    """The data of a worksheet. Each row is in exactly one of: the header, `rows`, `skipped` and `filtered_rows`."""

    sheet: Worksheet
    rows: Integers
    header_row: int | None = None
    columns: list[Column] = field(default_factory=list)
    skipped: list[tuple[str, Integers]] = field(default_factory=list)
    filtered: list[Column] = field(default_factory=list)
    """The columns that the filter names."""
    filtered_rows: int = 0
    warnings: list[Caution] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)

    def copy(self) -> "Table":
        """A table that can be read without changing this one."""
        return replace(self, skipped=[*self.skipped], warnings=[*self.warnings], remedies=[*self.remedies])

    def cells(self, column: Column) -> Cells:
        in_use = np.zeros(len(self.sheet.cells), dtype=bool)
        in_use[self.rows] = True
        # numpy copies strings far faster by a mask than by positions.
        return self.sheet.cells[:, column.index][in_use]

    def levels(self, column: Column) -> tuple[list[str], Integers]:
        """The column's different cells, and which of them each row has."""
        cells = self.cells(column)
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

    def skip_rows(self, rows: list[int], reason: str) -> None:
        self.skip(np.isin(self.rows, rows), reason)

    def first_skipped(self, most: int) -> list[tuple[int, str]]:
        """Skipped rows with their reasons, blank ones last."""
        skipped = [(why == "blank", int(row), why) for why, rows in self.skipped for row in rows[:most]]
        return [(row, why) for _, row, why in sorted(skipped)[:most]]

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Caution(code, message))

    def offer(self, label: str, *options: tuple[str, Column | str]) -> None:
        """Add a remedy to the last warning."""
        values = [(name, value if isinstance(value, str) else self.reference(value)) for name, value in options]
        self.remedies.append(Remedy(self.warnings[-1].code, label, values))

    def fault(self, position: int, column: Column, problem: str) -> UnreadableFile:
        """A refusal of the cell at this position among `rows`."""
        row = int(self.rows[position])
        cell = self.row(row)[column.index]
        if cell == UNCALCULATED:
            problem = "is a formula that was never calculated. Open the workbook in a spreadsheet, and save it again."
        return UnreadableFile(f"Row {row + 1}, {column.label}: {quoted(cell) if cell else 'a blank cell'} {problem}")

    def find(self, reference: str, option: str) -> Column:
        """The column with this header or, failing that, this number."""
        found = [column for column in self.columns if column.header and plain(column.header) == plain(reference)]
        found = found or [column for column in self.columns if str(column.index + 1) == reference.strip()]
        if len(found) > 1:
            raise self.ask(f"Several columns are named {quoted(reference)}.", option, found)
        if not found:
            known = listing(column.label for column in self.columns)
            message = f"There is no column {quoted(reference)}. Give {option} the name or number of one of: {known}."
            raise InvalidRequest(message, pointer_to(option))
        return found[0]

    def reference(self, column: Column) -> str:
        """What an option should say to choose this column."""
        unique = sum(plain(other.header) == plain(column.header) for other in self.columns) == 1
        usable = unique and column.header not in (NO_COLUMN, EVERY_COLUMN)
        return column.header if usable and 0 < len(column.header) < 200 else str(column.index + 1)

    def ask(self, doubt: str, option: str, columns: Sequence[Column], *others: tuple[str, str]) -> LotproofError:
        choices = [
            (self.reference(c), f"{c.title}: {listing(map(quoted, c.sample), 3)}") for c in columns[:MOST_CHOICES]
        ]
        choices += others
        if not choices:
            return UnreadableFile(f"{doubt} No other column could be the {option}.", pointer_to(option))
        values = listing(quoted(value) for value, _ in choices)
        return AmbiguousFile(f"{doubt} Set {option} to one of {values}.", pointer_to(option), choices)
