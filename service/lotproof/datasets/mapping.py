"""The stored format of a mapping, and the part of it that every kind of data shares: how the table is found.

    life/1; separator=comma; time_column=Hours; status_column=Status; failure_code=F; unused_column=Serial

It is a subject with the format's version, and then entries, which are named as the options are and may repeat. A column
is its header; one without a header of its own is the header and its place among its namesakes, as `Hours#2` or `#3`.
In a value, `%`, `;`, a header's own `#` and control characters are written as in a URL.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args
from urllib.parse import unquote

from lotproof.errors import InvalidRequest, UnreadableFile
from lotproof.tables.formats.decoding import ASSUMED_CODE_PAGE
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.options import DateOrder, DecimalMark, Separator, SummaryRows, TableOptions
from lotproof.tables.table import Column, Table, labels
from lotproof.tables.text.words import plain

UNUSED = "unused_column"
_VERSION, _LONGEST_HEADER = 1, 200
# A mapping must fit in a URL. Unused columns past this many characters are not listed, and so count as new.
_UNUSED_CHARACTERS = 8_000
_CHOICES = {"separator": Separator, "decimal_mark": DecimalMark, "date_order": DateOrder, "summary_rows": SummaryRows}
_TABLE_ENTRIES = ("sheet", "encoding", *_CHOICES, "header_row", "title_rows")


@dataclass(frozen=True)
class Mapping:
    subject: str
    entries: Sequence[tuple[str, str]]
    """Names and values. Those whose names end in `_column` or `_by` are columns."""

    @classmethod
    def of(cls, subject: str, table: Table, entries: Iterable[tuple[str, Column | str]]) -> "Mapping":
        """That of a table that has been read, with the subject's own entries."""
        options, keys, entries = table.options, _keys(table), list(entries)
        assumed = ASSUMED_CODE_PAGE if table.sheet.encoding == ASSUMED_CODE_PAGE else None
        found = {
            "sheet": options.sheet,
            "encoding": options.encoding or assumed,
            "separator": table.sheet.separator,
            "decimal_mark": table.decimal_mark,
            "date_order": table.date_order or options.date_order,
            "summary_rows": options.summary_rows or ("at_foot" if table.skipped_as("summary") else None),
            "header_row": options.header_row,
            "title_rows": len(table.skipped_as("title")) or None if table.header_row is None else None,
        }
        own = [(name, keys[value.index] if isinstance(value, Column) else value) for name, value in entries]
        used, length = {value.index for _, value in entries if isinstance(value, Column)}, 0
        unused = [k for i, k in keys.items() if i not in used and (length := length + len(k) + 16) < _UNUSED_CHARACTERS]
        conventions = [(name, str(value)) for name, value in found.items() if value is not None]
        conventions += [("filter", condition) for condition in options.filter]
        return cls(subject, [*conventions, *own, *((UNUSED, key) for key in unused)])

    @classmethod
    def parse(cls, text: str, subject: str, names: Iterable[str]) -> "Mapping":
        """`names` are those of the subject's own entries."""
        head, *parts = (part.strip() for part in text.strip().rstrip(";").split(";"))
        if head != f"{subject}/{_VERSION}":
            raise _invalid(f"does not begin with '{subject}/{_VERSION}'")
        known, entries = {*names, *_TABLE_ENTRIES, "filter", UNUSED}, []
        for name, sign, value in (part.partition("=") for part in parts):
            if name not in known or not sign:
                raise _invalid(f"has the unknown entry {quoted(name)}")
            entries.append((name, value if _is_column(name) else unquote(value)))
        return cls(subject, entries)

    def __str__(self) -> str:
        entries = (f"{name}={value if _is_column(name) else _escaped(value)}" for name, value in self.entries)
        return "; ".join([f"{self.subject}/{_VERSION}", *entries])

    def all(self, name: str) -> list[str]:
        return [value for entry, value in self.entries if entry == name]

    def one(self, name: str, choices: Sequence[str] = ()) -> str | None:
        if len(values := self.all(name)) > 1 or (choices and not set(values) <= set(choices)):
            raise _invalid(f"has several values for {name}, or one that is not allowed")
        return values[0] if values else None

    def numbers(self, name: str) -> list[float]:
        if not all(re.fullmatch(r"[0-9]{1,30}(\.[0-9]+)?(e[+-]?[0-9]{1,3})?", value) for value in self.all(name)):
            raise _invalid(f"has no number for {name}")
        return list(map(float, self.all(name)))

    def table_options(self, given: TableOptions) -> TableOptions:
        """The mapping's, overridden by those that were given with it."""
        found: dict[str, Any] = {name: self.one(name, get_args(_CHOICES.get(name))) for name in _TABLE_ENTRIES}
        for name in ("header_row", "title_rows"):
            if found[name] is not None and not re.fullmatch("[0-9]{1,9}", found[name]):
                raise _invalid(f"has no whole number for {name}")
            found[name] = found[name] and int(found[name])
        headers = [unquote(value.partition("#")[0]) for name, value in self.entries if _is_column(name)]
        found |= {"filter": self.all("filter"), "headers": list(filter(None, headers)), "stored": True}
        unset = {name for name in found if getattr(given, name) in (None, (), [])} | {"title_rows", "headers", "stored"}
        return replace(given, **{name: found[name] for name in unset if found[name] is not None})

    def columns(self, table: Table, name: str) -> list[Column]:
        """The table's columns for the entries of this name. One that is missing is refused."""
        keys, wanted = _keys(table), self.all(name)
        present = {plain(keys[column.index]): column for column in table.columns}
        if missing := [key for key in wanted if plain(key) not in present]:
            shown = listing(quoted(unquote(key)) for key in missing)
            raise UnreadableFile(f"The mapping needs {shown}, and the file has {labels(table.columns)}.", "/mapping")
        # Only their order tells namesakes apart, so one more could have moved them.
        numbered = {plain(key.partition("#")[0]) for key in wanted if "#" in key}
        if any(plain(keys[column.index].partition("#")[0]) in numbered for column in self.new_columns(table)):
            raise UnreadableFile("The file has more unnamed or alike-named columns than the mapping knows.", "/mapping")
        return [present[plain(key)] for key in wanted]

    def new_columns(self, table: Table) -> list[Column]:
        known, keys = {plain(value) for name, value in self.entries if _is_column(name)}, _keys(table)
        return [column for column in table.columns if plain(keys[column.index]) not in known]

    def warn_of_new_columns(self, table: Table, used: Iterable[Column] = ()) -> list[Column]:
        """Returns them, but for those that other options have put to use."""
        taken = {column.index for column in used}
        if new := [column for column in self.new_columns(table) if column.index not in taken]:
            table.warn("unused_columns", f"The mapping does not know these, so they went unused: {labels(new)}.")
        return new


def _is_column(name: str) -> bool:
    return name.endswith(("_column", "_by"))


def _escaped(text: str, also: str = "") -> str:
    return re.sub(rf"[%;\x00-\x1f{also}]|^ | $", lambda found: f"%{ord(found[0]):02X}", text)


def _keys(table: Table) -> dict[int, str]:
    """How a mapping names each column, by its index."""
    headers = {column.index: " ".join(column.header.split())[:_LONGEST_HEADER].strip() for column in table.columns}
    counts, seen, keys = Counter(map(plain, headers.values())), Counter[str](), {}
    for index in range(max(headers, default=-1) + 1):
        seen[name := plain(headers.get(index, ""))] += 1
        if index in headers:
            keys[index] = _escaped(headers[index], "#") + ("" if name and counts[name] == 1 else f"#{seen[name]}")
    return keys


def _invalid(fault: str) -> InvalidRequest:
    return InvalidRequest(f"The mapping {fault}. Send it as an earlier answer of this route gave it.", "/mapping")
