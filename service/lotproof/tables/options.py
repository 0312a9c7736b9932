"""What the caller may settle about a table, what it expects to find, and what the service allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any, Literal, NamedTuple, TypeAlias

from lotproof.errors import LimitExceeded

DecimalMark: TypeAlias = Literal["point", "comma"]
Separator: TypeAlias = Literal["comma", "semicolon", "tab", "pipe", "spaces", "none"]
DateOrder: TypeAlias = Literal["day_first", "month_first", "year_first"]
SummaryRows: TypeAlias = Literal["skip", "keep", "at_foot"]

# In place of a column's name.
NO_COLUMN, EVERY_COLUMN = "none", "all"
_BYTES_PER_CELL = 16


@dataclass(frozen=True)
class TableOptions:
    """Whatever is left out is worked out from the file, or asked for."""

    sheet: str | None = None
    encoding: str | None = None
    separator: Separator | None = None
    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
    header_row: int | None = None
    skip_rows: Sequence[str] = ()
    summary_rows: SummaryRows | None = None
    filter: Sequence[str] = ()
    headers: Sequence[str] = ()
    """Names that the header is known to have."""
    title_rows: int = 0
    """The most rows of titles, above a stored table that has no header."""
    stored: bool = False
    """Whether these come from a mapping: what they leave open must then be proved by the file, or is asked for."""

    def answered(self, option: str, value: str) -> "TableOptions":
        """These options with one of a question's choices."""
        changes: dict[str, Any] = {option: int(value) if option == "header_row" else value}
        return replace(self, **changes)


class Heads(Flag):
    """What a header leads one to expect beneath it."""

    NOTHING = 0
    NUMBERS = auto()
    MAIN = auto()
    """The numbers that the file is about."""
    PERHAPS_MAIN = auto()
    DATES = auto()
    CODES = auto()


class Hints(NamedTuple):
    """The caller's words, which help to tell a header from titles and data. Without them, shape alone decides."""

    heads: Callable[[str], Heads] = lambda header: Heads.NOTHING
    is_code: Callable[[str], bool] = lambda cell: False
    """Whether the cell is a word that only a row of data would hold."""
    has_flags: bool = False
    """Whether a column of 0 and 1 is expected."""


@dataclass(frozen=True)
class FileLimits:
    unpacked_bytes: int
    observations: int
    levels: int

    @property
    def cells(self) -> int:
        return self.unpacked_bytes // _BYTES_PER_CELL

    def too_large(self, finding: str) -> LimitExceeded:
        return LimitExceeded(
            f"{finding}, past the limit of {self.unpacked_bytes:,} unpacked bytes or {self.cells:,} cells "
            "(LOTPROOF_MAX_UNPACKED_BYTES). Save only the rows and columns that hold the data, as CSV."
        )

    def check_observations(self, observations: int) -> None:
        if observations > self.observations:
            raise LimitExceeded(
                f"{observations:,} observations exceed the limit of {self.observations:,} (LOTPROOF_MAX_OBSERVATIONS). "
                "Filter the rows, or merge equal ones with a count column."
            )
