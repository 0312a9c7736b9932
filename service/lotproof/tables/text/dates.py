"""Dates, clock times and durations as they are written."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from dateutil import parser

from lotproof.tables.options import DateOrder
from lotproof.tables.text.numbers import has_number, is_number, to_ascii
from lotproof.tables.text.units import UNIT_OF
from lotproof.tables.text.words import MISSING, memoised, plain

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "jan january januar janner janv janvier ene enero gen gennaio janeiro januari",
    "feb february februar febr fev fevr fevrier febrero febbraio fevereiro februari",
    "mar march marz mrz maerz mars marzo marco mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio maio mei",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dicembre dezembro",
)
_MONTH_NAMES = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_MONTH_STEM = re.compile("|".join(sorted({name[:3] for name in _MONTH_NAMES})), re.IGNORECASE).search
# Only differences between times count, so it matters little which country's CST is meant.
_ZONES = {-8: "pst", -7: "pdt mst", -6: "mdt cst", -5: "cdt est", -4: "edt", -3: "brt", 0: "z utc gmt wet"}
_ZONES |= {1: "west bst cet mez", 2: "cest mesz eet", 3: "eest msk", 9: "jst kst", 10: "aest", 11: "aedt"}
_ZONE_HOURS = {name: hours for hours, names in _ZONES.items() for name in names.split()} | {"ist": 5.5}
_WIDEST_OFFSET = 14

_LONGEST, _LAST_ROWS = 80, 10
_FIRST_YEAR, _LAST_YEAR = 1800, 2199
# As POSIX reads two digits. A pivot that moved with today's date would change the answer to the same request.
_FIRST_SHORT_YEAR = 1969
# Day 0 of a spreadsheet's serial numbers, and the serial numbers of 1954 and 2064.
_SERIAL_ZERO, _SERIALS = datetime.date(1899, 12, 30).toordinal(), range(20_000, 60_000)

_BEFORE_CLOCK = re.compile(r"[ Tt_:](?=\d\d?:\d\d)").search
_DATE_LIKE = re.compile(r"\d.*\b(19|20)\d\d|(19|20)\d\d\b.*\d|\d[-/.]\w+[-/.]\d").search
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?|(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]?")
_MONTH = re.compile(r"(?:19|20)\d\d[-/][01]\d|[01]?\d/(?:19|20)\d\d|([^\W\d]{3,10})\.?[- ](?:\d\d){1,2}")
_SHORT_NAMED = re.compile(r"(\d\d)[-/ .]?([^\W\d_]{3,10})\.?[-/ .]?(\d\d)")
_TIMED_SERIAL = re.compile(r"(\d{5})([.,]\d+)").fullmatch
_PLACEHOLDER = re.compile(
    r"[-0./: –]+|.*\b(0001|1753|2099|2999|9999)\b.*|99991231|1900-01-0[01]|0?[01]\D0?[01]\D1900|1899-12-3[01]|nat|"
    r"2079-?06-?06|0?6\D0?6\D2079"
)
_WEEKDAY = re.compile(r"[^\W\d]{2,10}\.?,? (?=\d+[-/.]\d)")
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))? ?(?:([ap])\.? ?m\.?|uhr|h)? ?([a-z]{0,4}) ?"
    r"(?:([+-])(\d\d?):?(\d\d)?)?(?:\[[\w/]+\])?"
)
_DURATION = re.compile(
    r"(?:(\d{1,7})(?: ?([^\W\d]{1,7}),? |\.(?=\d\d:\d\d:)))?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?h)?"
)
_SPELT_DURATION = re.compile(
    r"(?i)P?(?:(\d{1,7}) ?d ?)?T?(?:(\d{1,9}(?:\.\d{1,9})?) ?h ?)?(?:(\d{1,4}) ?m(?:in)? ?)?"
    r"(?:(\d{1,4}(?:\.\d{1,9})?) ?s)?"
)
# In ISO 8601 an M before the T is months.
_CALENDAR_DURATION = re.compile(r"(?i)P(?:\d+[YM]){1,2}(?:\d+D)?(?:T[\dHMS.]+)?").fullmatch


class _Languages(parser.parserinfo):
    MONTHS = [tuple(names.split()) for names in _MONTHS]  # type: ignore[misc]  # noqa: RUF012
    JUMP = [*parser.parserinfo.JUMP, "de", "del", "er"]  # noqa: RUF012

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified else full_year(year)


_PARSER = parser.parser(_Languages(dayfirst=True))
_FILLERS = datetime.datetime(1904, 1, 1), datetime.datetime(1908, 3, 2)


def full_year(year: int) -> int:
    return year if year > 99 else _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100


def month_number(name: str) -> int | None:
    return _MONTH_NAMES.get(plain(name))


def _day(year: int, month: int, day: int) -> int | None:
    try:
        return datetime.date(year, month, day).toordinal() if _FIRST_YEAR <= year <= _LAST_YEAR else None
    except ValueError:
        return None


class WrittenDay(NamedTuple):
    """The ordinal of a day under each `DateOrder`; None where it is no date in that order."""

    day_first: int | None
    month_first: int | None
    year_first: int | None

    def under(self, order: DateOrder) -> int | None:
        return getattr(self, order)  # type: ignore[no-any-return]


def split_at_clock(text: str) -> tuple[str, str]:
    """The day, and the clock time or else nothing."""
    if not (found := _BEFORE_CLOCK(text)):
        return (found[1], found[2]) if (found := _TIMED_SERIAL(text)) else (text, "")
    day, clock = text[: found.start()], text[found.end() :]
    # C and Java write the year last: Fri Jan 1 08:00:00 2021.
    return (day + clock[-5:], clock[:-5]) if clock[-5:-3] in (" 1", " 2") else (day, clock)


def written_day(text: str, serial: bool = False) -> WrittenDay | None:
    """A date without its clock time. With `serial`, 20240131 and a spreadsheet's 45322 are dates too."""
    if len(text) > _LONGEST:
        return None
    text = to_ascii(text).rstrip(" ,-").removesuffix(" at").removesuffix(" um")
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if (found := _SHORT_NAMED.fullmatch(text)) and (month := month_number(found[2])):
        usual, by_year = (_day(full_year(int(y)), month, int(d)) for y, d in (found.group(3, 1), found.group(1, 3)))
        return WrittenDay(usual, usual, by_year) if usual or by_year else None
    if not (found := _NUMERIC.fullmatch(text)):
        day = _serial_day(text) if serial and text.isascii() and text.isdigit() else _named_day(text)
        return WrittenDay(day, day, day) if day else None
    first, middle, last = found.group(1, 3, 4) if found[1] else found.group(5, 6, 7)
    a, b, c = int(first), int(middle), int(last)
    if len(first) == 4:
        days = WrittenDay(*[_day(a, b, c)] * 3)
    elif len(first) > 2 or len(last) % 2:
        return None
    else:
        year = full_year(c) if len(last) == 2 else c
        days = WrittenDay(_day(year, b, a), _day(year, a, b), _day(full_year(a), b, c) if len(first) == 2 else None)
    return days if any(days) else None


def _serial_day(digits: str) -> int | None:
    if len(digits) == 8:
        return _day(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
    return _SERIAL_ZERO + int(digits) if int(digits) in _SERIALS else None


def _named_day(text: str) -> int | None:
    if text.isascii() and not _MONTH_STEM(text):
        return None
    parts = re.findall(r"[^\W\d_]+|\d+", plain(text))
    # A weekday, in any language.
    parts = parts[1:] if len(parts) > 3 and parts[0].isalpha() and parts[0] not in _MONTH_NAMES else parts
    if _MONTH_NAMES.keys().isdisjoint(parts) or sum(map(str.isdigit, parts)) != 2:
        return None
    # dateutil fills in what a date lacks. If two different fillers give one date, nothing was lacking.
    try:
        one, other = (_PARSER.parse(" ".join(parts), default=filler, ignoretz=True) for filler in _FILLERS)
    except (ValueError, OverflowError):
        return None
    return _day(one.year, one.month, one.day) if one == other else None


def written_clock(text: str) -> tuple[float, float | None] | None:
    """Seconds since midnight, and the zone's offset in seconds if it is given."""
    if re.fullmatch(r"[.,][0-9]+", text):
        # The fraction of a serial date.
        return round(86_400 * float(text.replace(",", ".")), 3), None
    found = _CLOCK.fullmatch(to_ascii(text).lower()) if len(text) < _LONGEST else None
    if not found:
        return None
    hours, minutes, seconds, half, zone, sign, zone_hours, zone_minutes = found.groups("")
    if int(hours) > (12 if half else 24) or (zone and not sign and zone not in _ZONE_HOURS):
        return None
    if sign and (int(zone_hours) > _WIDEST_OFFSET or int(zone_minutes or 0) > 59):
        return None
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    clock = 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", ".") or 0)
    if sign:
        return clock, int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    return clock, 3600 * _ZONE_HOURS[zone] if zone else None


def is_date(cell: str, serial: bool = False) -> bool:
    day, clock = split_at_clock(cell[: 2 * _LONGEST])
    if month := _MONTH.fullmatch(day):
        # Told from other text, so that it is refused for lacking its day.
        return not month[1] or plain(month[1]) in _MONTH_NAMES
    return written_day(day, serial) is not None and (not clock or written_clock(clock) is not None)


def resembles_date(cell: str) -> bool:
    return bool(_DATE_LIKE(cell[:_LONGEST]))


def is_placeholder(text: str) -> bool:
    """Whether it is what databases write for a date that has not come."""
    return (text := text[:_LONGEST].lower()) in MISSING or bool(_PLACEHOLDER.fullmatch(text))


def hours_of(cell: str) -> float | None:
    """A duration: 812:30:00, 812:30, '33 days 20:30:00', '812h 30m' or PT812H30M."""
    if len(cell) > _LONGEST or (cell[:1] in "Pp" and _CALENDAR_DURATION(cell)):
        return None
    if found := _DURATION.fullmatch(cell):
        days, word, hours, minutes, seconds = found.groups("0")
        if found[2] and UNIT_OF.get(plain(word)) != "days":
            return None
    elif (found := _SPELT_DURATION.fullmatch(cell)) and sum(map(bool, found.groups())) > (cell[:1] != "P"):
        days, hours, minutes, seconds = found.groups("0")
    else:
        return None
    return (3600 * (24 * int(days) + float(hours)) + 60 * int(minutes) + float(seconds.replace(",", "."))) / 3600


def is_duration(cell: str) -> bool:
    return hours_of(cell) is not None or bool(_CALENDAR_DURATION(cell[:_LONGEST]))


@memoised
def is_value(cell: str) -> bool:
    """Whether the cell is a number, a date or a duration."""
    return is_number(cell) or is_date(cell) or is_duration(cell)


def hold_values(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Which rows could be data. Dates count only if they are common, since titles have them too."""
    numeric = list(map(has_number, rows))
    # The last rows stand for the data, which spares looking for dates in every cell.
    last = rows[-_LAST_ROWS:]
    dated = sum(any(is_value(cell) and not is_number(cell) for cell in row) for row in last)
    if 2 * dated <= sum(numeric[-_LAST_ROWS:]):
        return numeric
    return [found or any(map(is_value, row)) for row, found in zip(rows, numeric, strict=True)]
