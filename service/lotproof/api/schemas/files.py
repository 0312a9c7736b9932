"""The options for reading a file, and what was read."""

import datetime
import re
from collections.abc import Iterator
from itertools import compress
from math import inf
from typing import Annotated

from pydantic import AfterValidator, Field

from lotproof.api.schemas.base import Caution, Count, Number, Schema, finite
from lotproof.api.schemas.levels import Level
from lotproof.api.schemas.life_data import LifeData, UnitCounts
from lotproof.api.schemas.uploads import FileRemedy, OptionValue
from lotproof.files import reader
from lotproof.files.formats.worksheet import shorten
from lotproof.files.observations import Observations
from lotproof.files.options import AgeUnit, DateOrder, DecimalMark, ReadOptions, Separator, SummaryRows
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


def _iso_date(text: str) -> str:
    # In a query, the + of a zone arrives as a space unless it was escaped.
    text = re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)", "+", text)
    try:
        datetime.datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("Give an ISO date, such as 2024-06-30 or 2024-06-30T14:00.") from None
    return text


class FileOptions(Schema):
    """A column is given by its header or its number, from 1; `none` says that no column has the role."""

    sheet: Text | None = None
    """A workbook's sheet, by name or by number from 1."""
    time_column: Text | None = None
    """The column of times, by header or by number from 1. `all` reads every cell as a time; `none` uses the bounds,
    or the dates."""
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
    start_date_column: Text | None = None
    """The dates on which units went into service, or `none`."""
    end_date_column: Text | None = None
    """The dates on which they failed or were removed. The life is the time between the two."""
    suspension_date_column: Text | None = None
    """The dates on which units with no end date were last seen working, or `none`."""
    as_of: Annotated[Text, AfterValidator(_iso_date)] | None = None
    """An ISO date, such as 2024-06-30: units with no end date were still working then."""
    date_order: DateOrder | None = None
    """Of dates such as 03/02/21. It is asked for only when no date in the file settles it."""
    age_unit: AgeUnit | None = None
    """Of the time between dates: `days` unless set. Durations such as 812:30:00 are always hours."""
    entry_column: Text | None = None
    """The age (or, beside dates, the date) from which each unit was watched, or `none`."""
    mode_column: Text | None = None
    """Why each unit failed, or `none`. Modes are read only if this is given; failures are then in `intervals`."""
    asset_column: Text | None = None
    """The repairable unit whose cumulative age or date of failure each row holds, or `none`. The lives are the gaps."""
    split_by: list[Text] = Field(default=[], max_length=20)
    """A column whose values part the data into `levels`, such as a temperature or a supplier. Repeat it for several."""
    failure_code: list[Text] = Field(default=[], max_length=200)
    """The status that means failed, such as 1. Repeat it for several. `(blank)` stands for an empty cell."""
    censored_code: list[Text] = Field(default=[], max_length=200)
    """The status that means still working. Repeat it for several. Given alone, or with `(none)` among its values, it
    makes the other statuses failures."""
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
        given["as_of"] = self.as_of and datetime.datetime.fromisoformat(self.as_of)
        return ReadOptions(columns=columns, **given)


def unit_counts(observations: Observations) -> UnitCounts:
    return UnitCounts.from_core(observations.units_by_kind())


class FileColumn(Schema):
    number: Count
    """From 1."""
    name: str
    """Its header; empty if it has none."""
    reference: str
    """The value that chooses this column in an option."""
    role: str
    """`unused`, or a role that, followed by `_column`, names an option: `time`, `lower`, `upper`, `status`, `count`,
    `suspension_time`, `suspension_count`, `start_date`, `end_date`, `suspension_date`, `entry`, `mode` or `asset`."""
    account: str
    """What became of it: `used`, `split` or `filter`; harmless, as `constant`, `identifier`, `date`, `derived`,
    `outcome` or `unrelated`; or named in a `warning`. A status that lists failure modes is an `outcome` too."""
    explanation: str
    """The account, for people."""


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
    entry: Number | None
    """null if watched from new."""
    mode: str | None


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
    date_order: str | None
    """As the option of this name has it; null if no date depends on it."""
    unit: str | None
    """The unit written in the time cells, as in `120 h`; `days` or `hours` for dates and durations; else null."""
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
            date_order=reading.date_order,
            unit=reading.unit,
            sheet=source.sheet_name,
            sheets=list(source.sheet_names),
            header_row=None if table.header_row is None else table.header_row + 1,
            columns=[
                FileColumn(
                    number=c.index + 1,
                    name=shorten(c.header, 200),
                    reference=table.reference(c),
                    role=account.role,
                    account=account.verdict,
                    explanation=account.explanation,
                )
                for c, account in reading.accounts.items()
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
    columns = (values.tolist() for values in (*first, first.kinds))
    for lower, upper, count, row, entry, mode, kind in zip(*columns, strict=True):
        cells = reading.table.row(row)
        yield PreviewRow(
            row=row + 1,
            cells=[shorten(cells[column.index]) for column in reading.table.columns[:PREVIEW_COLUMNS]],
            kind=_KIND_NAMES[kind],
            lower=lower,
            upper=finite(upper),
            count=count,
            entry=entry or None,
            mode=reading.modes[mode] if mode >= 0 else None,
        )


def life_data_json(observations: Observations, modes: list[str]) -> dict[str, object]:
    """A `LifeData` as plain values, since a million models would take seconds to build."""
    failures, suspensions, rest = observations.grouped()
    bounds = zip(rest.lower.tolist(), rest.upper.tolist(), rest.counts.astype(int).tolist(), strict=True)
    rows = [
        {"lower": lower, "upper": None if upper == inf else upper, "count": count} for lower, upper, count in bounds
    ]
    for row, entry in zip(compress(rows, rest.entries), rest.entries[rest.entries > 0].tolist(), strict=True):
        row["entry"] = entry
    for row, mode in zip(compress(rows, rest.modes >= 0), rest.modes[rest.modes >= 0].tolist(), strict=True):
        row["mode"] = modes[mode]
    return {"failures": failures.tolist(), "suspensions": suspensions.tolist(), "intervals": rows}


def levels_json(reading: reader.Reading) -> list[dict[str, object]] | None:
    """Each `Level` as plain values."""
    levels = [
        {"name": name, "stresses": stresses, "data": life_data_json(part, reading.modes), "counts": unit_counts(part)}
        for name, stresses, part in reading.levels
    ]
    return levels or None


def remedies(reading: reader.Reading) -> list[FileRemedy]:
    return [
        FileRemedy(warning=code, label=label, options=[OptionValue(name=name, value=value) for name, value in options])
        for code, label, options in reading.table.remedies
    ]


class FileData(Schema):
    data: LifeData
    """Valid input elsewhere, unchanged. A row that counts several units is an entry in `intervals`."""
    levels: list[Level] | None
    """The same data in parts, in order of first appearance; null without `split_by`."""
    counts: UnitCounts
    reading: FileReading
    warnings: list[Caution]
    remedies: list[FileRemedy]
