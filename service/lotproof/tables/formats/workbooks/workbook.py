"""xlsx, xls and ods to a sheet of cells."""

import datetime
import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.dtypes import StringDType

from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.tables.formats.workbooks import xlsx
from lotproof.tables.formats.workbooks.amendments import Grid
from lotproof.tables.formats.worksheet import Worksheet, listing, quoted
from lotproof.tables.options import FileLimits, Heads, Hints
from lotproof.tables.text.dates import is_value
from lotproof.tables.text.numbers import is_number

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DAMAGED = "The workbook is damaged or cut short, or is not xlsx, xls or ods. Save it again, or send it as CSV."
_INTERPRETER_BYTES = 256 * 2**20
_MAIN_PART, _MOST_PARTS = "xl/workbook.xml", 10_000
_BATCH_CELLS, _HEAD_CELLS = 10_000, 200
_LOADER = "lotproof.tables.formats.workbooks.loader"
_FROM_1904 = re.compile(rb"""date1904=["'](1|true)|null-date[^<>]{,60}1904-""")
_DAYS_TO_1904, _LONGEST_DURATION_YEARS = 1462, 30


class Workbook(NamedTuple):
    loaded: dict[str, Worksheet]
    """The sheet that was asked for, or else the visible ones that hold values."""

    def choose(self, wanted: str | None) -> Worksheet:
        if wanted not in self.loaded and len(self.loaded) > 1:
            message = f"Several sheets hold numbers. Choose one of {listing(map(quoted, self.loaded))}."
            raise AmbiguousFile(message, "/sheet", [(name, name) for name in self.loaded])
        return self.loaded.get(str(wanted)) or next(iter(self.loaded.values()))


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, wanted: str | None, limits: FileLimits, hints: Hints) -> Workbook:
    file_format, content = _unpacked(content, limits) if content.startswith(_ZIP) else ("xls", content)
    names, grids, from_1904 = _load(content, file_format, wanted, limits)
    known = listing(map(quoted, names))
    if wanted is not None and not grids:
        raise InvalidRequest(f"There is no sheet {quoted(wanted)}. The sheets are {known}.", "/sheet")
    values = {name: grid[1] for name, grid in grids.items()}
    filled = [name for name, v in values.items() if len(grids) == 1 or _holds_numbers(v) or _is_log(v, hints)]
    filled = filled or [name for name in values if _holds_dates(values[name])]
    if not filled:
        raise UnreadableFile(f"No visible sheet holds a number. The sheets are {known}.", "/sheet")
    from_1904 = from_1904 or bool(_FROM_1904.search(content))
    sheets = {name: _worksheet(grids[name], from_1904) for name in filled}
    return Workbook({name: replace(s, format=file_format, name=name, sheet_names=names) for name, s in sheets.items()})


def _holds_numbers(values: list[object]) -> bool:
    return any(is_number(_as_text(value)) for value in values if value)


def _holds_dates(values: list[object]) -> bool:
    """Whether there are more dates or durations than the one on a cover."""
    return sum(is_value(_as_text(value)) for value in values[:_BATCH_CELLS]) > 1


def _is_log(values: list[object], hints: Hints) -> bool:
    """Whether it has the dates that the caller expects, as a sheet of revisions or notes does not."""
    named = [value for value in values[:_HEAD_CELLS] if isinstance(value, str) and Heads.DATES in hints.heads(value)]
    return len(set(named)) > 1 and _holds_dates(values)


def _worksheet(grid: Grid, from_1904: bool) -> Worksheet:
    width, values, blocks = grid
    for column in range(width) if {datetime.date, datetime.datetime} & set(map(type, values)) else ():
        values[column::width] = _with_durations(values[column::width], 1904 if from_1904 else 1900)
    cells = np.empty(len(values), dtype=StringDType())
    for start in range(0, len(values), _BATCH_CELLS):
        cells[start : start + _BATCH_CELLS] = list(map(_as_text, values[start : start + _BATCH_CELLS]))
    stored = np.array([type(value) is float for value in values], dtype=bool).reshape(-1, width)
    merged = np.zeros(stored.shape, dtype=bool)
    for (top, left), (bottom, right) in blocks:
        merged[top + 1 : bottom + 1, left : right + 1] = True
    widths, shift = np.full(len(stored), width), _DAYS_TO_1904 * from_1904
    return Worksheet(cells.reshape(-1, width), widths, stored, merged=merged, serial_shift=shift)


def _with_durations(column: list[object], first_year: int) -> list[object]:
    """A column in a clock's format, whose durations from 24 hours on arrive as the workbook's earliest dates."""
    dates = {cell for cell in column if isinstance(cell, datetime.date)}
    years = [date.year - first_year for date in dates]
    # One bare date, and no time beside it, is a database's way to write a blank.
    varied = len(dates) > 1 or not {datetime.time, datetime.timedelta, datetime.datetime}.isdisjoint(map(type, column))
    if not (years and varied and min(years) <= 1 and max(years) < _LONGEST_DURATION_YEARS):
        return column

    def duration(date: datetime.date) -> datetime.timedelta:
        moment = datetime.datetime.fromisoformat(date.isoformat())
        # Spreadsheets count 1 January 1900 as day 1, and a 29 February 1900 that never was.
        days = 0 if first_year == 1904 else 1 + (moment >= datetime.datetime(1900, 3, 1))
        return moment - datetime.datetime(first_year, 1, 1) + datetime.timedelta(days)

    return [duration(cell) if isinstance(cell, datetime.date) else cell for cell in column]


def _unpacked(content: bytes, limits: FileLimits) -> tuple[str, bytes]:
    """The format, and the archive without compression, so that what is loaded is exactly what was measured."""
    result = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
            parts = {part.filename: part for part in source.infolist()}
            size = sum(part.file_size for part in parts.values())
            if size > limits.unpacked_bytes:
                raise limits.too_large(f"The workbook unpacks to {size:,} bytes")
            file_format = _format_of(parts.values())
            flagged = _MAIN_PART in parts and xlsx.asks_for_calculation(_read(source, parts[_MAIN_PART]))
            for name, part in parts.items():
                xml = _read(source, part)
                target.writestr(name, xlsx.with_faults_shown(xml, flagged) if "worksheets" in name else xml)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise UnreadableFile(_DAMAGED) from None
    return file_format, result.getvalue()


def _read(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """No more than the size that the archive declares, which is what was measured."""
    with archive.open(part) as stream:
        return stream.read(part.file_size)


def _format_of(parts: Iterable[zipfile.ZipInfo]) -> str:
    methods = {part.filename.replace("\\", "/").lower(): part.compress_type for part in parts}
    if len(methods) <= _MOST_PARTS and set(methods.values()) <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        if _MAIN_PART in methods:
            return "xlsx"
        if "content.xml" in methods:
            return "ods"
    raise UnreadableFile("The file is a zip archive, but not an xlsx or ods workbook. Send one of those, xls or CSV.")


def _load(
    content: bytes, file_format: str, wanted: str | None, limits: FileLimits
) -> tuple[list[str], dict[str, Grid], bool]:
    memory = _INTERPRETER_BYTES + 4 * limits.unpacked_bytes
    # -P keeps the working folder off the path.
    command = [sys.executable, "-P", "-m", _LOADER, *map(str, (os.getpid(), memory, limits.cells))]
    request = pickle.dumps((content, file_format, wanted))
    process = subprocess.run(command, input=request, capture_output=True, check=False)
    if process.returncode == 0:
        return pickle.loads(process.stdout)  # type: ignore[no-any-return]
    if re.search(rb"MemoryError|memory allocation|capacity overflow|(?i:cell ?limit)", process.stderr):
        raise limits.too_large("The workbook's extent or repeated cells make it too large to load")
    if b"PasswordError" in process.stderr:
        raise UnreadableFile("The workbook is protected by a password. Save a copy without one.")
    raise UnreadableFile(_DAMAGED)


def _as_text(cell: object) -> str:
    """Dates in ISO form, which no order of day and month can mistake, and durations as h:mm:ss."""
    if type(cell) is float:
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return "-" * (cell.days < 0) + clock
    return str(cell).strip()
