"""From a file's bytes to observations, with an account of how it was read."""

from dataclasses import dataclass

import numpy as np

from lotproof.errors import InvalidRequest, Notice, UnreadableFile
from lotproof.files.formats.decoding import ASSUMED_CODE_PAGE, decode
from lotproof.files.formats.delimited import read_delimited
from lotproof.files.formats.multipart import without_envelope
from lotproof.files.formats.sheet import Sheet
from lotproof.files.formats.workbook import is_workbook, read_workbook
from lotproof.files.header import find_table
from lotproof.files.layout import Layout, find_layout
from lotproof.files.observations import Observations, Observer
from lotproof.files.options import DecimalMark, Limits, Options
from lotproof.files.rows import apply_filter, note_survivors_in_titles, skip_other_rows
from lotproof.files.table import Table
from lotproof.files.values import find_decimal_mark
from lotproof.files.vocabulary import Kind


@dataclass(frozen=True)
class Source:
    format: str
    encoding: str | None = None
    sheet_name: str | None = None
    sheet_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    observations: Observations
    source: Source
    table: Table
    layout: Layout
    decimal_mark: DecimalMark | None
    unit: str | None
    status_codes: dict[str, Kind]


def read_file(body: bytes, options: Options, limits: Limits) -> Reading:
    source, sheet = _open(without_envelope(body), options, limits)
    table = find_table(sheet, options)
    if source.encoding == ASSUMED_CODE_PAGE and options.encoding is None:
        message = "The file is not UTF-8, and was read as Windows-1252. If names look wrong, set encoding."
        table.notices.append(Notice("encoding_assumed", message))
    skip_other_rows(table, options.summary_rows)
    filtered = apply_filter(table, options.filter)
    limits.check_observations(table.rows.size)
    layout = find_layout(table, options, filtered)
    numeric = table.columns if layout.is_list else [c for role, c in layout.roles.items() if role != "status"]
    mark = options.decimal_mark or find_decimal_mark(table, numeric)
    observer = Observer(table, options, limits, mark or "point")
    observations = observer.observe(layout)
    if "status" not in layout.roles and np.isfinite(observations.upper).all():
        note_survivors_in_titles(table)
    if sheet.cells.size == 1 and source.format == "text" and b"\n" not in body and b"\r" not in body:
        raise UnreadableFile(
            "The body is one number without a line break. curl -d @file removes line breaks: use --data-binary @file."
        )
    return Reading(observations, source, table, layout, mark, observer.unit, observer.status_codes)


def _open(content: bytes, options: Options, limits: Limits) -> tuple[Source, Sheet]:
    workbook = is_workbook(content)
    for option in ("encoding", "separator") if workbook else ("sheet",):
        if getattr(options, option) is not None:
            kind = "a workbook" if workbook else "a text file"
            raise InvalidRequest(f"{option} does not apply to {kind}. Leave it out.", f"/{option}")
    if workbook:
        book = read_workbook(content, options.sheet, limits)
        return Source(book.format, None, book.sheet_name, tuple(book.sheet_names)), book.sheet
    text, encoding = decode(content, options.encoding)
    return Source("text", encoding), read_delimited(text, options, limits)
