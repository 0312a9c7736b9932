"""The options for reading a file, and what was read."""

from collections.abc import Iterator
from math import inf
from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, Schema, finite
from lotproof.api.schemas.life_data import LifeData, UnitCounts
from lotproof.files import reader
from lotproof.files.formats.worksheet import shorten
from lotproof.files.observations import Observations
from lotproof.files.options import DecimalMark, ReadOptions, Separator, SummaryRows
from lotproof.files.roles import ROLES
from lotproof.files.text.vocabulary import Censoring

MOST_SKIPPED_ROWS, PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 10, 50
_KIND_NAMES = {
    Censoring.FAILED: "failure",
    Censoring.RIGHT: "right_censored",
    Censoring.LEFT: "left_censored",
    Censoring.INTERVAL: "interval_censored",
}

Text = Annotated[str, Field(max_length=500)]


class FileOptions(Schema):
    """A column is given by its header or its number, from 1; `none` says that no column has the role."""

    sheet: Text | None = None
    """A workbook's sheet, by name or by number from 1."""
    time_column: Text | None = None
    """The column of times, by header or by number from 1. `all` reads every cell as a time; `none` uses the bounds."""
    lower_column: Text | None = None
    """The column of lower bounds."""
    upper_column: Text | None = None
    """The column of upper bounds."""
    status_column: Text | None = None
    """The column that says which units failed, or `none`."""
    count_column: Text | None = None
    """The column that says how many units a row stands for, or `none`."""
    suspension_time_column: Text | None = None
    """A list of suspension times, beside the failure times in `time_column`; or `none`."""
    suspension_count_column: Text | None = None
    """The number of units suspended at each time, beside the number of failures in `count_column`; or `none`."""
    failure_code: list[Text] = Field(default=[], max_length=200)
    """The status that means failed, such as 1. Repeat it for several. `(blank)` stands for an empty cell."""
    censored_code: list[Text] = Field(default=[], max_length=200)
    """The status that means still working. Repeat it for several."""
    left_censored_code: list[Text] = Field(default=[], max_length=200)
    """The status that means failed at some time before this one, such as SurPyval's -1."""
    decimal_mark: DecimalMark | None = None
    """The other of the two may group thousands."""
    filter: list[Text] = Field(default=[], max_length=50)
    """`column:value`, such as `Supplier:Acme`. A row is kept if each column named has one of its values."""
    separator: Separator | None = None
    """What parts the columns of a text file. `none` is one cell to a line."""
    encoding: Text | None = None
    """Of a text file, such as `cp1251` or `shift_jis`."""
    header_row: int | None = Field(default=None, ge=0, le=10**9)
    """The row of column names, from 1; 0 if there is none. Rows above it are skipped."""
    skip_rows: list[Text] = Field(default=[], max_length=200)
    """Rows to leave out, such as `7` or `7,10-12`."""
    summary_rows: SummaryRows | None = None
    """What to do with rows that look like totals or averages."""

    def to_core(self) -> ReadOptions:
        given = self.model_dump(exclude_none=True)
        columns = {role.option: given.pop(role.option) for role in ROLES if role.option in given}
        return ReadOptions(columns=columns, **given)


class FileColumn(Schema):
    number: Count
    """From 1."""
    name: str
    """Its header; empty if it has none."""
    reference: str
    """The value that chooses this column in an option."""
    role: str
    """`time`, `lower`, `upper`, `status`, `count`, `suspension_time`, `suspension_count` or `unused`. Each but the
    last, followed by `_column`, names an option."""


class StatusCode(Schema):
    value: str
    """As the file writes it."""
    meaning: str
    """`failure`, `right_censored`, `left_censored` or `interval_censored`."""


class SkippedRow(Schema):
    row: Count
    """From 1, as a spreadsheet numbers it."""
    reason: str
    """`blank`, `title`, `units`, `header` (a repeated one), `note`, `summary`, `no_units` or `requested`."""
    text: str
    """The start of the row."""


class PreviewRow(Schema):
    """An observation beside the cells that it was read from."""

    row: Count
    cells: list[str]
    """One for each of `columns`, up to 50."""
    kind: str
    """`failure`, `right_censored`, `left_censored` or `interval_censored`."""
    lower: Number
    upper: Number | None
    """null if right-censored."""
    count: Count


class FileReading(Schema):
    """How the file was read."""

    format: str
    """`text`, `xlsx`, `xls` or `ods`."""
    encoding: str | None
    """null for a workbook."""
    separator: str | None
    """As the option of this name has it; null for a workbook."""
    decimal_mark: str | None
    """`point` or `comma`; null if no number depends on it."""
    unit: str | None
    """The unit written in the time cells, as in `120 h`; null if there is none. Times are never converted."""
    sheet: str | None
    """null for a text file."""
    sheets: list[str]
    header_row: Count | None
    """From 1; null if there is no header."""
    columns: list[FileColumn]
    status_codes: list[StatusCode]
    used_row_count: Count
    filtered_row_count: Count
    """Rows that `filter` left out."""
    skipped_row_count: Count
    skipped_rows: list[SkippedRow]
    """Up to 50 of them, blank ones last."""
    preview: list[PreviewRow]
    """The first 10 observations."""

    @classmethod
    def from_core(cls, reading: reader.Reading) -> "FileReading":
        table, source = reading.table, reading.source
        return cls(
            format=source.format,
            encoding=source.encoding,
            separator=table.sheet.separator,
            decimal_mark=reading.decimal_mark,
            unit=reading.unit,
            sheet=source.sheet_name,
            sheets=list(source.sheet_names),
            header_row=None if table.header_row is None else table.header_row + 1,
            columns=[
                FileColumn(
                    number=c.index + 1,
                    name=shorten(c.header, 200),
                    reference=table.reference(c),
                    role=reading.roles.get(c, "unused"),
                )
                for c in table.columns
            ],
            status_codes=[
                StatusCode(value=shorten(v), meaning=_KIND_NAMES[k]) for v, k in reading.status_codes.items()
            ],
            used_row_count=table.rows.size,
            filtered_row_count=table.filtered_rows,
            skipped_row_count=sum(rows.size for _, rows in table.skipped),
            skipped_rows=[
                SkippedRow(row=row + 1, reason=reason, text=shorten(table.text(row), 120))
                for row, reason in table.first_skipped(MOST_SKIPPED_ROWS)
            ],
            preview=list(_preview(reading)),
        )


def _preview(reading: reader.Reading) -> Iterator[PreviewRow]:
    first = reading.observations.where(slice(PREVIEW_ROWS))
    for lower, upper, count, row, kind in zip(*(values.tolist() for values in (*first, first.kinds)), strict=True):
        cells = reading.table.row(row)
        shown = [shorten(cells[column.index]) for column in reading.table.columns[:PREVIEW_COLUMNS]]
        yield PreviewRow(
            row=row + 1, cells=shown, kind=_KIND_NAMES[kind], lower=lower, upper=finite(upper), count=count
        )


def life_data_json(observations: Observations) -> dict[str, object]:
    """A `LifeData` as plain values, since a million models would take seconds to build."""
    failures, suspensions, (lower, upper, counts, _) = observations.grouped()
    return {
        "failures": failures.tolist(),
        "suspensions": suspensions.tolist(),
        "intervals": [
            {"lower": start, "upper": None if end == inf else end, "count": count}
            for start, end, count in zip(lower.tolist(), upper.tolist(), counts.astype(int).tolist(), strict=True)
        ],
    }


class FileData(Schema):
    data: LifeData
    """Valid input elsewhere, unchanged. A row that counts several units is an entry in `intervals`."""
    counts: UnitCounts
    reading: FileReading
    warnings: list[Caution]
