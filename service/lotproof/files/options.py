"""What the caller may settle, and what the service allows."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from lotproof.errors import LimitExceeded

DecimalMark: TypeAlias = Literal["point", "comma"]
Separator: TypeAlias = Literal["comma", "semicolon", "tab", "pipe", "spaces", "none"]
DateOrder: TypeAlias = Literal["day_first", "month_first", "year_first"]
AgeUnit: TypeAlias = Literal["days", "hours"]
SummaryRows: TypeAlias = Literal["skip", "keep"]

# In place of a column's name.
NO_COLUMN, EVERY_COLUMN = "none", "all"
# As a censored_code: every value that is still unexplained is a failure.
NO_OTHER_CODE = "(none)"
_BYTES_PER_CELL = 16


@dataclass(frozen=True)
class ReadOptions:
    """The caller's options. Whatever is left out is worked out from the file, or asked for."""

    sheet: str | None = None
    encoding: str | None = None
    separator: Separator | None = None
    decimal_mark: DecimalMark | None = None
    header_row: int | None = None
    skip_rows: Sequence[str] = ()
    summary_rows: SummaryRows | None = None
    filter: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    """The column given for each role, by the role's option."""
    split_by: Sequence[str] = ()
    as_of: datetime.datetime | None = None
    date_order: DateOrder | None = None
    age_unit: AgeUnit | None = None
    failure_code: Sequence[str] = ()
    censored_code: Sequence[str] = ()
    left_censored_code: Sequence[str] = ()

    @property
    def codes(self) -> list[str]:
        return [*self.failure_code, *self.censored_code, *self.left_censored_code]

    def answered(self, option: str, value: str) -> "ReadOptions":
        """These options with one of a question's choices, as a caller would send it."""
        if option.endswith("_column"):
            return replace(self, columns={**self.columns, option: value})
        parse: Any = {"header_row": int, "as_of": datetime.datetime.fromisoformat}.get(option, str)
        given = getattr(self, option)
        changes: dict[str, Any] = {option: [*given, value] if isinstance(given, list | tuple) else parse(value)}
        return replace(self, **changes)


@dataclass(frozen=True)
class FileLimits:
    unpacked_bytes: int
    observations: int
    shortest_time: float
    longest_time: float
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
