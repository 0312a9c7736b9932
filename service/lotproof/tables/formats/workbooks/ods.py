"""Errors, uncalculated formulas and merged cells in ods."""

import zipfile
from collections import defaultdict
from io import BytesIO
from itertools import product
from xml.parsers import expat

from lotproof.tables.formats.workbooks.amendments import ERROR, UNCALCULATED, Amendments

_SIGNS = (b"table:formula=", b"-spanned=", b'value-type="error"')
_CELLS = ("table:table-cell", "table:covered-table-cell")


def find_amendments(content: bytes) -> dict[int, Amendments]:
    """By the sheet's position in the workbook."""
    with zipfile.ZipFile(BytesIO(content)) as archive:
        xml = archive.read("content.xml")
    scan = _Scan()
    if any(sign in xml for sign in _SIGNS):
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
        parser.Parse(xml, True)
    return scan.found


class _Scan:
    def __init__(self) -> None:
        self.found: dict[int, Amendments] = defaultdict(Amendments)
        self.sheet, self.rows, self.columns = -1, range(0), range(0)
        self.cell: dict[str, str] = {}
        self.has_text = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self.columns = _following(self.columns, attributes.get("table:number-columns-repeated", "1"))
            self.cell, self.has_text = attributes, False
        elif name == "text:p":
            self.has_text = True
        elif name == "table:table-row":
            self.rows, self.columns = _following(self.rows, attributes.get("table:number-rows-repeated", "1")), range(0)
        elif name == "table:table":
            self.sheet, self.rows = self.sheet + 1, range(0)

    def end(self, name: str) -> None:
        if name != _CELLS[0]:
            return
        cell, found, (top, left) = self.cell, self.found[self.sheet], (self.rows.start, self.columns.start)
        height, width = (int(cell.get(f"table:number-{side}-spanned", "1")) for side in ("rows", "columns"))
        if height * width > 1:
            found.merged.append(((top, left), (top + height - 1, left + width - 1)))
        if cell.get("calcext:value-type") == "error":
            found.marks |= dict.fromkeys(product(self.rows, self.columns), ERROR)
        elif "table:formula" in cell and not self.has_text and not _has_result(cell):
            found.marks |= dict.fromkeys(product(self.rows, self.columns), UNCALCULATED)


def _following(previous: range, repeats: str) -> range:
    return range(previous.stop, previous.stop + int(repeats))


def _has_result(cell: dict[str, str]) -> bool:
    """Whether a formula that shows no text has a value, other than the 0 that libraries store."""
    values = (value for key, value in cell.items() if key.startswith("office:") and key.endswith("value"))
    return any(value not in ("0", "0.0") for value in values)
