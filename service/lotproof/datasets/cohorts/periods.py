"""The labels of periods as people write them, and their places on one line of time."""

import datetime
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

import numpy as np

from lotproof.arrays import Integers
from lotproof.tables.options import DateOrder
from lotproof.tables.text.dates import WrittenDay, full_year, month_number, split_at_clock, written_day
from lotproof.tables.text.numbers import to_ascii
from lotproof.tables.text.words import memoised, plain, words

Unit = Literal["day", "month", "number"]

_YEAR, _SHORT_YEAR, _NAME = (
    r"(?P<year>(?:19|20|21)\d\d)",
    r"'?(?P<year>(?:19|20|21)?\d\d)",
    r"(?P<name>[^\W\d_]{3,10})\.?",
)
_GAP, _WEEK = r"[-/., ]{0,2}", r"(?:w|wk|ww|cw|kw|week|woche|sem|s)[-. ]?(?P<part>\d\d?)"
_QUARTER = r"(?:q|qtr|quarter|quartal|t)[. ]?(?P<part>[1-4])"
_FORMS = {
    "month": (
        rf"{_YEAR}(?:[-/m ]| ?[年년] ?)(?P<part>\d\d?)[月월]?",
        rf"{_YEAR}\.?(?P<part>\d\d)",
        rf"(?P<part>\d\d?)[-/. ]{_YEAR}",
        r"(?P<part>\d\d?)/(?P<year>\d\d)",
        rf"{_NAME}(?:{_GAP}{_SHORT_YEAR})?",
        rf"{_SHORT_YEAR}{_GAP}{_NAME}",
    ),
    "quarter": (
        rf"{_QUARTER}(?:{_GAP}(?:fy)?{_SHORT_YEAR})?",
        rf"(?:fy ?)?{_SHORT_YEAR}{_GAP}{_QUARTER}",
        rf"(?P<part>[1-4])\.? ?(?:q|quartal)(?:{_GAP}{_SHORT_YEAR})?",
    ),
    "week": (rf"{_SHORT_YEAR}{_GAP}{_WEEK}", rf"{_WEEK}[-/., ]{{1,2}}{_SHORT_YEAR}"),
}
_PATTERNS = [(kind, re.compile(form)) for kind, forms in _FORMS.items() for form in forms]
_NUMBERED = re.compile(r"[^\d<>+≥≤-]*?(?:(?<=[^\W\d])[-+])?(\d{1,6})(?:\.0)?(?:st|nd|rd|th)?[^\d<>+%≥≤]*")
_NAMED: dict[str, tuple[Unit, int]] = {
    "day": ("day", 1),
    "week": ("day", 7),
    "month": ("month", 1),
    "quarter": ("month", 3),
    "year": ("month", 12),
    "number": ("number", 1),
}
# Numbered periods start again after one of these: quarters, months, four-week periods and weeks.
_YEAR_LENGTHS = (4, 12, 13, 52, 53)


class Label(NamedTuple):
    unit: Unit
    # A day's ordinal, months since the year 0, or a plain number.
    value: int
    length: int = 1
    has_year: bool = True
    # How the words beside a number begin, which 'Month 1' and '2 months' share.
    words: str = ""


@memoised
def _written(text: str) -> Label | WrittenDay | None:
    spelt = plain(to_ascii(text[:80]))
    for kind, pattern in _PATTERNS:
        if (found := pattern.fullmatch(spelt.removesuffix(".0"))) and (
            label := _calendar_label(kind, found.groupdict())
        ):
            return label
    if day := written_day(split_at_clock(text[:160])[0], serial=True):
        return day
    if found := _NUMBERED.fullmatch(spelt):
        stems = (word[:3] for word in words(spelt) if word not in ("st", "nd", "rd", "th"))
        return Label("number", int(found[1]), words=" ".join(stems))
    return None


def _calendar_label(kind: str, parts: dict[str, str | None]) -> Label | None:
    year = full_year(int(parts["year"])) if parts["year"] else 0
    part = month_number(parts["name"] or "") or 0 if "name" in parts else int(parts["part"] or 0)
    if kind == "week":
        try:
            return Label("day", datetime.date.fromisocalendar(year, part, 1).toordinal(), 7)
        except ValueError:
            return None
    length = 3 if kind == "quarter" else 1
    return Label("month", 12 * year + length * (part - 1), length, bool(year)) if 1 <= part <= 12 else None


def label_of(text: str, order: DateOrder | None = None) -> Label | None:
    """Without an order, a date is read in the first that it allows."""
    found = _written(text)
    if not isinstance(found, WrittenDay):
        return found
    return Label("day", day) if (day := found.under(order) if order else next(filter(None, found))) else None


def date_orders(texts: Iterable[str]) -> list[DateOrder]:
    """The orders that all of the dates allow. Empty if none of the dates depends on one, or no order fits all."""
    days = [found for found in map(_written, texts) if isinstance(found, WrittenDay) and len(set(found)) > 1]
    return [order for order in get_args(DateOrder) if days and all(day.under(order) for day in days)]


class Spacing(NamedTuple):
    """The length of a period. Months and weeks begin as the calendar's do."""

    unit: Unit
    length: int

    @classmethod
    def named(cls, name: str) -> "Spacing | None":
        if found := re.fullmatch(r"([1-9]\d{0,2}) (day|month)s", name):
            return cls(_NAMED[found[2]][0], int(found[1]))
        return cls(*_NAMED[name]) if name in _NAMED else None

    def __str__(self) -> str:
        return next((name for name in _NAMED if _NAMED[name] == self), f"{self.length} {self.unit}s")

    def period_of(self, label: Label | None) -> int | None:
        """None for a label that does not lie within one such period."""
        if label and (self.unit, label.unit, label.length) == ("month", "day", 1):
            date = datetime.date.fromordinal(label.value)
            return (12 * date.year + date.month - 1) // self.length
        if label is None or label.unit != self.unit or label.length > self.length:
            return None
        return (label.value - (self.unit == "day")) // self.length

    def cycle(self, *series: Sequence[Label]) -> int:
        """The periods after which these labels start again; 0 if they never do."""
        if self.unit == "month":
            return 0 if all(label.has_year for labels in series for label in labels) else max(12 // self.length, 1)
        steps = (sorted(pair) for labels in series for pair in pairwise(label.value for label in labels))
        ends = [high for low, high in steps if low == 1 and high in _YEAR_LENGTHS]
        greatest = max((label.value for labels in series for label in labels), default=0)
        return greatest if self.unit == "number" and greatest in ends else 0


DAY, WEEK, MONTH, NUMBER = Spacing("day", 1), Spacing("day", 7), Spacing("month", 1), Spacing("number", 1)


def rolled_over(indices: Integers, cycle: int) -> Integers:
    """Periods without years, in the order written, which may be newest first."""
    if not cycle:
        return indices
    forward, backward = np.diff(indices) % cycle, -np.diff(indices) % cycle
    steps = forward if forward.sum() <= backward.sum() else -backward
    return np.asarray(indices[0] + np.append(0, np.cumsum(steps)))
