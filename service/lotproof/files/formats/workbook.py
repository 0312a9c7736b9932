"""xlsx, xls and ods to a sheet of cells."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.dtypes import StringDType

from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.files.formats.worksheet import Worksheet, listing, quoted
from lotproof.files.options import FileLimits
from lotproof.files.text.numbers import is_number

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DAMAGED = "The workbook is damaged or cut short, or is not xlsx, xls or ods. Save it again, or send it as CSV."
_INTERPRETER_BYTES = 256 * 2**20
_MOST_PARTS = 10_000
_BATCH_CELLS = 10_000
# A sheet's width, and its values row after row.
Grid: TypeAlias = tuple[int, list[object]]

# calamine gives an error, or a formula that was never calculated, as a blank: and a blank bound is an open end.
_XLSX_ERROR = re.compile(rb""" t=["']e["'](?=[^<>]*>)""")
_XLSX_UNCALCULATED = re.compile(rb'(<c r="\w+")(?: s="\d+"| t="n")*><f[^<]*(?:</f>|/>)(?:<v ?/>|<v></v>)?</c>')
_ODS_ERROR = re.compile(rb'(?: office:[\w-]+="[^"<>]*"){0,4} calcext:value-type="error"')
_XLS_ERROR = re.compile(rb"(?s)\x05\x02\x08\x00(..)(.)\x00...\x01|\x06\x00..(..)(.)\x00..\x02.{5}\xff\xff")


class Workbook(NamedTuple):
    format: str
    sheet_names: list[str]
    sheet_name: str
    sheet: Worksheet


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, wanted: str | None, limits: FileLimits) -> Workbook:
    file_format, content = _unpacked(content, limits) if content.startswith(_ZIP) else ("xls", content)
    names, sheets = _load(content, wanted, limits)
    name = _choose(names, sheets, wanted)
    width, values = sheets[name]
    if file_format == "xls":
        _show_xls_errors(content, width, values)
    cells = np.empty(len(values), dtype=StringDType())
    for start in range(0, len(values), _BATCH_CELLS):
        cells[start : start + _BATCH_CELLS] = list(map(_as_text, values[start : start + _BATCH_CELLS]))
    stored = np.array([type(value) is float for value in values], dtype=bool)
    sheet = Worksheet(cells.reshape(-1, width), np.full(len(values) // width, width), stored.reshape(-1, width))
    return Workbook(file_format, names, name, sheet)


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
            for name, part in parts.items():
                with source.open(part) as stream:
                    target.writestr(name, _with_errors_shown(name, stream.read(part.file_size)))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise UnreadableFile(_DAMAGED) from None
    return file_format, result.getvalue()


def _format_of(parts: Iterable[zipfile.ZipInfo]) -> str:
    methods = {part.filename.replace("\\", "/").lower(): part.compress_type for part in parts}
    if len(methods) <= _MOST_PARTS and set(methods.values()) <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        if "xl/workbook.xml" in methods:
            return "xlsx"
        if "content.xml" in methods:
            return "ods"
    raise UnreadableFile("The file is a zip archive, but not an xlsx or ods workbook. Send one of those, xls or CSV.")


def _with_errors_shown(name: str, part: bytes) -> bytes:
    if name == "content.xml":
        shown = b' office:value-type="string" office:string-value="#ERROR"'
        return _ODS_ERROR.sub(shown, part) if b'value-type="error"' in part else part
    if "worksheets" not in name:
        return part
    if b"<f" in part:
        part = _XLSX_UNCALCULATED.sub(rb'\1 t="str"><v>#UNCALCULATED</v></c>', part)
    return _XLSX_ERROR.sub(b' t="str"', part)


def _show_xls_errors(content: bytes, width: int, values: list[object]) -> None:
    """The records do not name their sheet, so an error on another one may mark a blank here: a refusal at worst."""
    for record in _XLS_ERROR.finditer(content):
        row, column = int.from_bytes(record[1] or record[3], "little"), ord(record[2] or record[4])
        if column < width and row * width < len(values) and values[row * width + column] == "":
            values[row * width + column] = "#ERROR"


def _load(content: bytes, wanted: str | None, limits: FileLimits) -> tuple[list[str], dict[str, Grid]]:
    memory = _INTERPRETER_BYTES + 4 * limits.unpacked_bytes
    script = Path(__file__).with_name("workbook_process.py")
    # -P keeps this folder, whose modules shadow the standard library's, off the path.
    command = [sys.executable, "-P", str(script), str(memory), str(limits.cells)]
    process = subprocess.run(command, input=pickle.dumps((content, wanted)), capture_output=True, check=False)
    if process.returncode == 0:
        return pickle.loads(process.stdout)  # type: ignore[no-any-return]
    if re.search(rb"MemoryError|memory allocation|capacity overflow|(?i:cell ?limit)", process.stderr):
        raise limits.too_large("The workbook's extent or repeated cells make it too large to load")
    if b"PasswordError" in process.stderr:
        raise UnreadableFile("The workbook is protected by a password. Save a copy without one.")
    raise UnreadableFile(_DAMAGED)


def _choose(names: list[str], sheets: dict[str, Grid], wanted: str | None) -> str:
    if wanted is not None:
        if not sheets:
            known = listing(map(quoted, names))
            raise InvalidRequest(f"There is no sheet {quoted(wanted)}. Set sheet to one of {known}.", "/sheet")
        return next(iter(sheets))
    filled = [name for name, (_, values) in sheets.items() if any(is_number(_as_text(v)) for v in values if v)]
    if len(filled) > 1:
        message = f"Several sheets hold numbers. Set sheet to one of {listing(map(quoted, filled))}."
        raise AmbiguousFile(message, "/sheet", [(name, name) for name in filled])
    if not filled and len(sheets) != 1:
        raise UnreadableFile(
            f"No visible sheet holds a number. The sheets are {listing(map(quoted, names))}.", "/sheet"
        )
    return (filled or list(sheets))[0]


def _as_text(cell: object) -> str:
    return repr(cell).removesuffix(".0") if type(cell) is float else str(cell).strip()
