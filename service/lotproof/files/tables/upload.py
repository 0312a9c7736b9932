"""An uploaded file, opened once and read as a table under whichever options are tried."""

from dataclasses import dataclass, replace

from lotproof.errors import InvalidRequest, UnreadableFile
from lotproof.files.formats.decoding import ASSUMED_CODE_PAGE, decode
from lotproof.files.formats.delimited import read_delimited
from lotproof.files.formats.multipart import without_envelope
from lotproof.files.formats.workbooks.workbook import is_workbook, read_workbook
from lotproof.files.formats.worksheet import Worksheet
from lotproof.files.options import FileLimits, ReadOptions
from lotproof.files.tables.header import find_table
from lotproof.files.tables.rows import apply_filter, skip_other_rows
from lotproof.files.tables.table import Table

# Until a text has been parted into cells, this many bytes count as one.
_BYTES_PER_CELL = 8


@dataclass(frozen=True)
class Source:
    format: str
    encoding: str | None = None
    sheet_name: str | None = None
    sheet_names: tuple[str, ...] = ()


class Upload:
    def __init__(self, body: bytes, options: ReadOptions, limits: FileLimits) -> None:
        self._content, self.limits = without_envelope(body), limits
        self._one_line = b"\n" not in body and b"\r" not in body
        workbook = is_workbook(self._content)
        for option in ("encoding", "separator") if workbook else ("sheet",):
            if getattr(options, option) is not None:
                kind = "a workbook" if workbook else "a text file"
                raise InvalidRequest(f"{option} does not apply to {kind}. Leave it out.", f"/{option}")
        self._book = read_workbook(self._content, options.sheet, limits) if workbook else None
        self._last: tuple[object, Source, Table] | None = None

    @property
    def cells(self) -> int:
        """Roughly how many cells one reading goes through."""
        if self._book:
            return max(sheet.cells.size for sheet in self._book.loaded.values())
        return self._last[2].sheet.cells.size if self._last else len(self._content) // _BYTES_PER_CELL

    def table(self, options: ReadOptions) -> tuple[Source, Table]:
        # The options that questions set and that bear on the table.
        key = (
            options.sheet,
            options.separator,
            options.decimal_mark,
            options.header_row,
            options.summary_rows,
            bool(options.codes),
        )
        if self._last is None or self._last[0] != key:
            self._last = key, *self._find_table(options)
        return self._last[1], self._last[2].copy()

    def _find_table(self, options: ReadOptions) -> tuple[Source, Table]:
        source, sheet = self._open(options)
        table = find_table(sheet, options)
        if source.encoding == ASSUMED_CODE_PAGE and options.encoding is None:
            message = "The file is not UTF-8, and was read as Windows-1252. If names look wrong, set encoding."
            table.warn("encoding_assumed", message)
        if self._one_line and not self._book:
            self._check_line(table)
        skip_other_rows(table, options.summary_rows)
        apply_filter(table, options.filter)
        self.limits.check_observations(table.rows.size)
        return source, table

    def _open(self, options: ReadOptions) -> tuple[Source, Worksheet]:
        if book := self._book:
            sheet = book.loaded[name := book.choose(options.sheet)]
            return Source(book.format, None, name, tuple(book.sheet_names)), replace(sheet, widths=sheet.widths.copy())
        text, encoding = decode(self._content, options.encoding)
        return Source("text", encoding), read_delimited(text, options, self.limits)

    def _check_line(self, table: Table) -> None:
        advice = "curl -d @file removes line breaks: use --data-binary @file."
        if table.sheet.cells.size == 1:
            raise UnreadableFile(f"The body is one number without a line break. {advice}")
        # Lists that people type have spaces, or are in brackets.
        if table.sheet.separator not in ("spaces", "none") and b" " not in self._content:
            table.warn("line_breaks_suspected", f"The body has no line break, and was read as one list. {advice}")
