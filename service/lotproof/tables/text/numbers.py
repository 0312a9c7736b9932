"""Numbers as they are written: decimal marks, digit groups, units and marks such as > and +."""

import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from lotproof.tables.options import DecimalMark
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import memoised, plain


def _grammar(point: str, group: str) -> re.Pattern[str]:
    # Groups of three, or India's groups of two before the last.
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '’])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else "(?!)"
    ungrouped = rf"(?:\d+(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{ungrouped}|(?:{grouped}|{indian})(?:[{point}]\d*)?)", re.ASCII)


_GRAMMARS: dict[DecimalMark, re.Pattern[str]] = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_TO_PYTHON: dict[DecimalMark, dict[int, int | None]] = {
    "point": str.maketrans("", "", ", '’"),
    "comma": str.maketrans(",", ".", ". '’"),
}
_DECORATED = re.compile(r"(>=?|≥|<=?|≤)? ?([+-]?[\d.,][\d.,'’ ]*?(?:[eE][+-]?\d+)?) ?(\+)? ?([^\W\d_]*) ?(\+)?")
_MEASURE = re.compile(r"([+-]?[\d.,'’ ]*[\d.](?:[eE][+-]?\d+)?) ?((?:[^\W\d]|[°℃℉%/ ²]){0,8})")
_LONGEST, _LARGEST_MEASURE = 120, 1e100
_WIDE_FORMS = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFF5F)}
_TO_ASCII = _WIDE_FORMS | dict.fromkeys(map(ord, "\u00a0\u202f\u2009\u2007"), " ") | {ord("−"): "-"}


class Mark(IntEnum):
    """What a cell says of its value: 120+ and >120 are above 120, and <120 is below."""

    EXACT = 0
    ABOVE = 1
    BELOW = 2


class WrittenNumber(NamedTuple):
    digits: str
    mark: Mark
    unit: str


def undecorated(cell: str) -> WrittenNumber | None:
    found = _DECORATED.fullmatch(to_ascii(cell)) if len(cell) < _LONGEST else None
    if not found:
        return None
    before, digits, plus, unit, last_plus = found.groups()
    unit = unit and plain(unit)
    left = before is not None and before[0] in "<≤"
    if (unit and unit not in UNITS) or (left and (plus or last_plus)):
        return None
    return WrittenNumber(
        digits, Mark.BELOW if left else Mark.ABOVE if before or plus or last_plus else Mark.EXACT, unit
    )


def value_of(digits: str, mark: DecimalMark) -> float | None:
    return float(for_python(digits, mark)) if _GRAMMARS[mark].fullmatch(digits) else None


def to_ascii(text: str) -> str:
    """Full-width digits, no-break spaces and the minus sign as their plain forms."""
    return text if text.isascii() else text.translate(_TO_ASCII)


def for_python(digits: str, mark: DecimalMark) -> str:
    return digits.translate(_TO_PYTHON[mark])


@memoised
def readings(cell: str) -> tuple[float | None, float | None]:
    """The cell's value with a decimal point, and with a decimal comma."""
    written = undecorated(cell)
    return (value_of(written.digits, "point"), value_of(written.digits, "comma")) if written else (None, None)


def measure(cell: str, mark: DecimalMark) -> tuple[float, str] | None:
    """A number with whatever unit follows it, such as 85 °C or 1,5 kV."""
    found = _MEASURE.fullmatch(to_ascii(cell)) if len(cell) < _LONGEST else None
    value = value_of(found[1], mark) if found else None
    if not found or value is None or abs(value) >= _LARGEST_MEASURE:
        return None
    return value, plain(found[2]).lstrip("°o ")


@memoised
def is_number(cell: str) -> bool:
    return readings(cell) != (None, None)


def has_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))
