"""Errors and uncalculated formulas in xlsx, rewritten as text so that calamine shows them."""

import re

from lotproof.tables.formats.workbooks.amendments import UNCALCULATED

_ERROR = re.compile(rb""" t=["']e["'](?=[^<>]*>)""")
_FORMULA = re.compile(
    rb'<c r="(?P<place>(?P<column>[A-Z]+)\d+)"(?P<attributes>[^<>]*)><f[^<]*(?:</f>|/>)'
    rb"(?:<v ?/>|<v>(?P<value>[^<]*)</v>)?</c>"
)
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


def asks_for_calculation(workbook_part: bytes) -> bool:
    return bool(_RECALCULATE.search(workbook_part))


def with_faults_shown(part: bytes, flagged: bool) -> bytes:
    """A worksheet's XML. Libraries that cannot calculate store no result, or store 0 and flag the workbook."""
    if b"<f" in part:
        # Where the writer gave some results in a column, its zeros are results too.
        given = {cell["column"] for cell in _FORMULA.finditer(part) if cell["value"] not in (None, b"", b"0")}

        def shown(cell: re.Match[bytes]) -> bytes:
            doubted = flagged and cell["column"] not in given
            if doubted or not (cell["value"] or b't="str"' in cell["attributes"]):
                return b'<c r="%b" t="str"><v>%b</v></c>' % (cell["place"], UNCALCULATED.encode())
            return cell[0]

        part = _FORMULA.sub(shown, part)
    return _ERROR.sub(b' t="str"', part)
