"""What a column's header and cells suggest about its role."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.headings import Heading, classify
from lotproof.guessing.lives.logs import Occasion, names_no_life, occasion_of
from lotproof.tables.calendar import DAY
from lotproof.tables.formats.worksheet import Cells
from lotproof.tables.header import is_numbering
from lotproof.tables.table import Column, Table
from lotproof.tables.text import dates
from lotproof.tables.text.numbers import readings
from lotproof.tables.text.words import MISSING, code_of, words

# How many of the first rows are compared, to tell what a column holds.
_JUDGED_ROWS = 200
_COMPACT_DATE = re.compile(r"0+|9999\d{4}|(19|20)\d\d[01]\d[0-3]\d").fullmatch


@dataclass(frozen=True, eq=False, kw_only=True)
class Clues(Column):
    head: Cells
    """Its cells in the first rows."""
    in_log: bool
    """Whether its table has dates under a header such as 'Installed'."""
    comma_likely: bool

    @cached_property
    def heading(self) -> Heading:
        return classify(self.header)

    @cached_property
    def occasion(self) -> Occasion:
        return occasion_of(self.header)

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(words(self.header))

    def says(self, vocabulary: frozenset[str] | set[str]) -> bool:
        return not vocabulary.isdisjoint(self.words)

    @property
    def is_described(self) -> bool:
        """Whether it is named as a stress, or as a number that logs keep beside the life."""
        return self.says(v.STRESSES) or names_no_life(self.header)

    @cached_property
    def numbers(self) -> Array:
        """Those of the first rows, before the decimal mark is known. NaN for the unreadable."""
        if self.has_durations:
            return np.array(list(map(dates.hours_of, self.head.tolist())), dtype=float)
        point, comma = np.array(list(map(readings, self.head.tolist())), dtype=float).T
        return np.asarray(comma if np.isfinite(comma).sum() + self.comma_likely > np.isfinite(point).sum() else point)

    @cached_property
    def days(self) -> Array:
        """The dates in the first rows: a row for each order of day and month, with NaN for the unreadable."""
        parts = list(map(dates.split_at_clock, self.head.tolist()))
        days = [(not dates.is_placeholder(d) and dates.written_day(d, serial=True)) or (None,) * 3 for d, _ in parts]
        clocks = [(dates.written_clock(clock) or (0,))[0] / DAY for _, clock in parts]
        return np.asarray(np.array(days, dtype=float).T[:2] + np.array(clocks, dtype=float))

    def days_to(self, end: "Clues") -> Array:
        """In the order of day and month that makes most of them positive."""
        spans = end.days - self.days
        return np.asarray(spans[(spans >= 0).sum(axis=1).argmax()])

    def tracks(self, spans: Array) -> bool:
        """Whether its numbers are roughly in proportion to these days."""
        known = (self.numbers > 0) & (spans > 0) & np.isfinite(self.numbers)
        lengths = np.log(spans[known])
        return lengths.size > 2 and bool((np.log(self.numbers[known]) - lengths).std() <= 0.7 * lengths.std() + 0.01)

    @cached_property
    def is_dated(self) -> bool:
        """Whether it holds dates, or what its header says are dates and will be refused by row."""
        named = self.says(v.DATES) or self.occasion not in (Occasion.UNKNOWN, Occasion.OTHER)
        if self.says(v.CODES) and not named:
            return False
        if not self.has_numbers:
            return self.has_dates or (named and self.mostly(lambda c: dates.resembles_date(c) or dates.is_date(c)))
        # Cycles under 'Start' or 'Failed' may well be in the range of a spreadsheet's serial numbers.
        serial = (self.says(v.DATES - {"data", "dt"}) or (named and self.in_log)) and not self.says(v.TIME - v.CLOCK)
        compact = self.heading is not Heading.TIME and len(self.sample) > 1 and all(map(_COMPACT_DATE, self.sample))
        return (serial or compact) and self.mostly(lambda cell: dates.is_date(cell, serial=True))

    @property
    def is_timed(self) -> bool:
        return self.has_numbers or self.has_durations

    @cached_property
    def is_whole(self) -> bool:
        possible = ([value for value in readings(cell) if value is not None] for cell in set(self.sample))
        return self.has_numbers and all(any(map(float.is_integer, values)) for values in possible if values)

    @cached_property
    def is_flag(self) -> bool:
        """Whether the cells are 0 and 1, or true and false, but for the odd cell."""
        found, flags = self.codes - MISSING, sum(code_of(cell) in ("0", "1", "-1") for cell in self.sample)
        return (bool(found) and found <= {"0", "1"}) or (flags >= 0.8 * len(self.sample) and "0" in found)

    @property
    def is_distinct(self) -> bool:
        return len(set(self.sample)) == len(self.sample)

    @property
    def counts_the_rows(self) -> bool:
        return is_numbering(self.sample)

    @property
    def counts_the_tested(self) -> bool:
        named = (self.says(v.EXPOSED) and self.words != {"sample"}) or (self.says({"test"}) and self.says({"units"}))
        return named and self.is_whole and not self.says(v.IDENTIFIERS - v.AMOUNTS | v.TIME)

    @cached_property
    def status_share(self) -> float:
        return sum(code_of(cell) in v.STATUS_WORDS for cell in self.sample) / max(1, len(self.sample))

    @property
    def repeats_names(self) -> bool:
        """Whether it could name a repairable unit in each of its rows."""
        named = not self.has_numbers or (self.is_whole and not self.is_flag)
        return named and not self.is_dated and len(self.codes) < len(self.sample) and self.status_share < 0.7


def is_open_date(cell: str) -> bool:
    return dates.is_placeholder(cell) or code_of(cell) in v.STILL_OPEN


def with_clues(table: Table) -> list[Clues]:
    head = table.sheet.cells[table.rows[:_JUDGED_ROWS]]
    in_log = any(
        occasion_of(c.header) is Occasion.START
        and classify(c.header) is not Heading.LOWER
        and dates.is_date(next(iter(c.sample), ""), serial=True)
        for c in table.columns
    )
    shared = {"in_log": in_log, "comma_likely": table.sheet.separator == "semicolon"}
    return [
        Clues(c.index, c.header, c.sample, c.has_blanks, c.subheader, head=head[:, c.index], **shared)
        for c in table.columns
    ]
