"""From a file's bytes to observations, with an account of how it was read."""

from dataclasses import dataclass

import numpy as np

from lotproof.errors import InvalidRequest, UnreadableFile
from lotproof.files.cells import MOST_UNITS, CellReader
from lotproof.files.formats.decoding import ASSUMED_CODE_PAGE, decode
from lotproof.files.formats.delimited import read_delimited
from lotproof.files.formats.multipart import without_envelope
from lotproof.files.formats.workbook import is_workbook, read_workbook
from lotproof.files.formats.worksheet import Worksheet
from lotproof.files.layouts.choice import find_layout
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.options import DecimalMark, FileLimits, ReadOptions
from lotproof.files.roles import STATUS, TIME, Content
from lotproof.files.status import CODE_OPTIONS
from lotproof.files.tables.header import find_table
from lotproof.files.tables.rows import apply_filter, note_survivors_in_titles, skip_other_rows
from lotproof.files.tables.table import Column, Table
from lotproof.files.text.vocabulary import Censoring
from lotproof.files.unused import check_unused
from lotproof.files.values import find_decimal_mark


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
    roles: dict[Column, str]
    decimal_mark: DecimalMark | None
    unit: str | None
    status_codes: dict[str, Censoring]


def read_file(body: bytes, options: ReadOptions, limits: FileLimits) -> Reading:
    source, sheet = _open(without_envelope(body), options, limits)
    table = find_table(sheet, options)
    if source.encoding == ASSUMED_CODE_PAGE and options.encoding is None:
        message = "The file is not UTF-8, and was read as Windows-1252. If names look wrong, set encoding."
        table.warn("encoding_assumed", message)
    skip_other_rows(table, options.summary_rows)
    apply_filter(table, options.filter)
    limits.check_observations(table.rows.size)
    layout, roles = find_layout(table, options)
    if roles:
        check_unused(roles)
    # In a wrapped list no column has a role of its own: all hold times.
    used = {column: role for role, column in roles.items()} or dict.fromkeys(table.columns, TIME)
    mark = options.decimal_mark or find_decimal_mark(table, [c for c in used if used[c].content is not Content.LABELS])
    cells = CellReader(roles, limits, mark or "point")
    observations = _observe(layout, cells)
    if STATUS not in roles and np.isfinite(observations.upper).all():
        note_survivors_in_titles(table)
    if sheet.cells.size == 1 and source.format == "text" and b"\n" not in body and b"\r" not in body:
        raise UnreadableFile(
            "The body is one number without a line break. curl -d @file removes line breaks: use --data-binary @file."
        )
    names = {column: role.name for column, role in used.items()}
    return Reading(observations, source, table, names, mark, cells.unit, cells.status_codes)


def _observe(layout: Layout, cells: CellReader) -> Observations:
    table = cells.roles.table
    for option in CODE_OPTIONS:
        if getattr(cells.roles.options, option) and STATUS not in cells.roles:
            raise InvalidRequest(f"{option} needs a status column. Set status_column, or drop it.", f"/{option}")
    found = layout.read(cells)
    found = found.where(found.counts > 0)
    found = found.where(np.argsort(found.rows, kind="stable"))
    table.skip(~np.isin(table.rows, found.rows), "no_units")
    if not found.rows.size:
        raise UnreadableFile("The file holds no observations: every row is blank or has a count of 0.")
    if found.counts.sum() >= MOST_UNITS:
        raise UnreadableFile("The counts add up to 2^53 or more, past which they cannot be held exactly.")
    cells.limits.check_observations(found.rows.size)
    return found


def _open(content: bytes, options: ReadOptions, limits: FileLimits) -> tuple[Source, Worksheet]:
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
