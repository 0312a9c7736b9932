"""An uploaded file, opened once and read as a table under whichever options are tried."""

from dataclasses import replace

from lotproof.errors import InvalidRequest, UnreadableFile
from lotproof.tables.formats.decoding import ASSUMED_CODE_PAGE, decode, without_envelope
from lotproof.tables.formats.delimited import read_delimited
from lotproof.tables.formats.workbooks.workbook import is_workbook, read_workbook
from lotproof.tables.formats.worksheet import Worksheet
from lotproof.tables.header import find_table
from lotproof.tables.options import FileLimits, Hints, TableOptions
from lotproof.tables.rows import apply_filter, skip_other_rows
from lotproof.tables.table import Table

# Until a text has been parted into cells, this many bytes count as one.
_BYTES_PER_CELL = 8
_OTHER_CODE_PAGES = {"cp1250": "Central European", "cp1251": "Cyrillic", "shift_jis": "Japanese", "gbk": "Chinese"}


class Upload:
    def __init__(self, body: bytes, options: TableOptions, limits: FileLimits, hints: Hints | None = None) -> None:
        self._content, self.limits, self._hints = without_envelope(body), limits, hints or Hints()
        self._one_line = b"\n" not in body and b"\r" not in body
        workbook = is_workbook(self._content)
        # A mapping serves for the same table in any format.
        for option in () if options.stored else ("encoding", "separator") if workbook else ("sheet",):
            if getattr(options, option) is not None:
                kind = "a workbook" if workbook else "a text file"
                raise InvalidRequest(f"The {option} does not apply to {kind}. Leave it out.", f"/{option}")
        self.book = read_workbook(self._content, options.sheet, limits, self._hints) if workbook else None
        self._last: tuple[TableOptions, Table] | None = None

    @property
    def cells(self) -> int:
        """Roughly how many cells one reading goes through."""
        if self.book:
            return max(sheet.cells.size for sheet in self.book.loaded.values())
        return self._last[1].sheet.cells.size if self._last else len(self._content) // _BYTES_PER_CELL

    def worksheet(self, options: TableOptions) -> Worksheet:
        """Every cell, before any row is taken for the header."""
        if self.book:
            sheet = self.book.choose(options.sheet)
            return replace(sheet, widths=sheet.widths.copy())
        text, encoding = decode(self._content, options.encoding)
        return replace(read_delimited(text, options, self.limits, self._hints), encoding=encoding)

    def table(self, options: TableOptions) -> Table:
        """The header's columns, and the rows beneath it but for notes, totals and what the filter leaves out."""
        key = replace(options, date_order=None, headers=())
        if self._last is None or self._last[0] != key:
            self._last = key, self._find_table(options)
        return replace(self._last[1].copy(), options=options, decimal_mark=options.decimal_mark)

    def _find_table(self, options: TableOptions) -> Table:
        table = find_table(self.worksheet(options), options, self.limits, self._hints)
        if table.sheet.encoding == ASSUMED_CODE_PAGE and options.encoding is None:
            message = "The file is not UTF-8, and was read as Western European (Windows-1252). Names may look wrong."
            remedies = [table.remedy(f"It is {name}", encoding=page) for page, name in _OTHER_CODE_PAGES.items()]
            table.warn("encoding_assumed", message, *remedies)
            if not options.stored:
                table.assume(message, *remedies)
        if self._one_line and not self.book:
            self._check_line(table)
        skip_other_rows(table, self._hints)
        apply_filter(table, options.filter)
        self.limits.check_observations(table.rows.size)
        return table

    def _check_line(self, table: Table) -> None:
        advice = "curl -d @file removes line breaks: use --data-binary @file."
        if table.sheet.cells.size == 1:
            raise UnreadableFile(f"The body is one number without a line break. {advice}")
        # Lists that people type have spaces, or are in brackets.
        if table.sheet.separator not in ("spaces", "none") and b" " not in self._content:
            table.warn("line_breaks_suspected", f"The body has no line break, and was read as one list. {advice}")
