"""What every route that reads a file shares: its body, its table's options, and the ways to overrule a reading."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from lotproof.api.schemas.base import Schema
from lotproof.tables import table as core
from lotproof.tables.options import DateOrder, DecimalMark, Separator, TableOptions

Text = Annotated[str, Field(max_length=500)]
FILE_BODY = {
    "description": "A CSV, TSV, text, xlsx, xls or ods file: its bytes or an EncodedFile, whatever the content type.",
    "required": True,
    "content": {
        # First, because Java's generator takes the first type, and cannot send the other.
        "application/json": {"schema": {"$ref": "#/components/schemas/EncodedFile"}},
        "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
    },
}


class TableQuery(Schema):
    mapping: Annotated[str, Field(max_length=40_000)] | None = None
    """The `mapping` of an earlier answer. The file is read by it, with no guess: columns are found by their headers, in
    any order, and a missing one is refused. Other options override it."""
    sheet: Text | None = None
    """A workbook's sheet, by name or by number from 1. A hidden one is read only if it is named."""
    separator: Separator | None = None
    """What parts the columns of a text file. `none` is one cell to a line."""
    encoding: Text | None = None
    """Of a text file, such as `cp1251` or `shift_jis`. Unless set, UTF-8 or UTF-16, and failing those Windows-1252."""
    decimal_mark: DecimalMark | None = None
    """The other of the two may group thousands. It applies to text, not to a workbook's true numbers."""
    date_order: DateOrder | None = None
    """Of dates such as 03/02/21. It is asked for only when no date in the file settles it. Two-digit years run from
    1969 to 2068."""
    header_row: int | None = Field(default=None, ge=0, le=10**9)
    """The row of column names, from 1; 0 if there is none. Rows above it are skipped."""
    skip_rows: list[Text] = Field(default=[], max_length=200)
    """Rows to leave out, such as `7` or `7,10-12`."""
    summary_rows: Literal["skip", "keep"] | None = None
    """What to do with rows that look like totals or averages."""
    filter: list[Text] = Field(default=[], max_length=50)
    """`column:value`, such as `Supplier:Acme`, in any letter case. A row is kept if each column named has one of its
    values."""

    def table_options(self) -> TableOptions:
        return TableOptions(**self.model_dump(include=TableQuery.model_fields.keys() - {"mapping"}))


class OptionValue(Schema):
    name: str
    value: str


class ReadingRemedy(Schema):
    """Send the file again with these options. Each replaces an option of its name, unless that may be repeated."""

    label: str
    """For people, as on a button."""
    options: list[OptionValue]


def option_values(remedy: core.Remedy) -> list[OptionValue]:
    return [OptionValue(name=name, value=value) for name, value in remedy.options]


class ReadingAssumption(Schema):
    """A choice that the reader made unasked, and that could change the data."""

    message: str
    remedies: list[ReadingRemedy]
    """The ways to overrule it."""


def assumptions(found: Iterable[core.Assumption]) -> list[ReadingAssumption]:
    return [
        ReadingAssumption(
            message=message, remedies=[ReadingRemedy(label=r.label, options=option_values(r)) for r in ways]
        )
        for message, ways in found
    ]


class FileRemedy(Schema):
    """A way to deal with a warning: send the file again with these options added."""

    warning: str
    """The warning's code."""
    label: str
    """For people, as on a button."""
    options: list[OptionValue]


def remedies(table: core.Table) -> list[FileRemedy]:
    return [FileRemedy(warning=code, label=r.label, options=option_values(r)) for code, r in table.remedies]
