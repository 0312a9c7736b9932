"""Errors and uncalculated formulas in xls, from its records as Microsoft's [MS-XLS] describes them."""

import struct
from collections import defaultdict
from collections.abc import Iterator
from io import BytesIO

import olefile

from lotproof.tables.formats.workbooks.amendments import ERROR, UNCALCULATED, Amendments, Place

_FORMULA, _DATE_SYSTEM, _SHEET_ENTRY, _BOOLEAN_OR_ERROR = 0x06, 0x22, 0x85, 0x205
# The last two bytes of a formula's result say that it is no number, and the first says what it is instead.
_NO_NUMBER, _ERROR_RESULT, _EMPTY_RESULT = b"\xff\xff", 2, 3
_RECALCULATE = 0b11


def find_amendments(content: bytes) -> dict[int, Amendments]:
    """By the sheet's position in the workbook."""
    found: dict[int, Amendments] = defaultdict(Amendments)
    sheets: dict[int, int] = {}
    placeholders: list[tuple[int, Place]] = []
    sheet, calculated = -1, False
    for offset, kind, record in _records(content):
        sheet = sheets.get(offset, sheet)
        if kind == _SHEET_ENTRY:
            sheets[int.from_bytes(record[:4], "little")] = len(sheets)
        elif kind == _DATE_SYSTEM:
            found[-1].from_1904 = any(record)
        elif kind in (_FORMULA, _BOOLEAN_OR_ERROR):
            place, result = struct.unpack_from("<HH", record), record[6:14]
            special = result[0] if result.endswith(_NO_NUMBER) else None
            if record[7] if kind == _BOOLEAN_OR_ERROR else special == _ERROR_RESULT:
                found[sheet].marks[place] = ERROR
            elif kind == _FORMULA and (special == _EMPTY_RESULT or (not any(result) and record[14] & _RECALCULATE)):
                placeholders.append((sheet, place))
            elif kind == _FORMULA:
                calculated = True
    # Libraries that cannot calculate store an empty text, or 0 and a flag, for every formula.
    for sheet, place in () if calculated else placeholders:
        found[sheet].marks[place] = UNCALCULATED
    return found


def _records(content: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The offset, type and content of each record."""
    with olefile.OleFileIO(BytesIO(content)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    offset = 0
    while offset + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, offset)
        yield offset, kind, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length
