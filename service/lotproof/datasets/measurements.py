"""A table as measurements, subgroups or counted samples, by a layout that leaves nothing to guess."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.datasets.mapping import Mapping
from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.measurements.data import CountedSamples, Measurements
from lotproof.tables.factors import read_groups
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.options import EVERY_COLUMN, NO_COLUMN
from lotproof.tables.table import BadRows, Column, Table
from lotproof.tables.text.numbers import is_number, measure
from lotproof.tables.text.words import MISSING
from lotproof.tables.values import read_numbers, settle_decimal_mark
from lotproof.words import counted

SUBJECT = "measurements"
Grouping: TypeAlias = Literal["none", "rows", "columns", "labels", "runs"]
RowOrder: TypeAlias = Literal["oldest_first", "newest_first"]
BadRowsChoice: TypeAlias = Literal["refuse", "skip"]
_LARGEST_VALUE, _LARGEST_COUNT = 1e100, 1e12
_SINGLE_COLUMNS = ("subgroup_column", "count_column", "size_column")
_CHOICES = {"grouping": Grouping, "row_order": RowOrder, "bad_rows": BadRowsChoice}
_NUMBERS = {"subgroup_size": (int, "[1-9][0-9]{0,8}"), "sample_size": (float, r"[0-9]+(\.[0-9]*)?(e[+-][0-9]+)?")}
ENTRIES = ("value_column", *_SINGLE_COLUMNS, *_CHOICES, *_NUMBERS)


@dataclass(frozen=True)
class Choices:
    """The caller's options, with columns by name or number."""

    value_column: Sequence[str] = ()
    subgroup_column: str | None = None
    count_column: str | None = None
    size_column: str | None = None
    grouping: Grouping | None = None
    subgroup_size: int | None = None
    sample_size: float | None = None
    row_order: RowOrder | None = None
    bad_rows: BadRowsChoice | None = None

    @property
    def of_values(self) -> bool:
        return bool(self.value_column or _names(self.subgroup_column) or self.grouping or self.subgroup_size)

    @property
    def of_counts(self) -> bool:
        return bool(_names(self.count_column) or _names(self.size_column) or self.sample_size)

    def check(self) -> None:
        if self.of_values and self.of_counts:
            message = "Some options are for measurements, and some for counts. A file is read as one or the other."
            raise InvalidRequest(message, "/count_column")
        if self.sample_size and _names(self.size_column):
            raise InvalidRequest("Give the samples a column of sizes or one size, not both.", "/sample_size")
        if self.subgroup_size and (_names(self.subgroup_column) or self.grouping not in (None, "none")):
            raise InvalidRequest("Make subgroups by their size or in another way, not both.", "/subgroup_size")


@dataclass(frozen=True)
class Layout:
    """Where the data are. It has columns of values, or one of counts."""

    value_column: Sequence[Column] = ()
    subgroup_column: Column | None = None
    count_column: Column | None = None
    size_column: Column | None = None
    # None until it is settled.
    grouping: Grouping | None = None
    subgroup_size: int | None = None
    sample_size: float | None = None
    row_order: RowOrder | None = None
    bad_rows: BadRowsChoice | None = None

    @classmethod
    def stored(cls, mapping: Mapping, table: Table, overridden: Choices) -> "Layout":
        """A mapping's, less the columns that options replace, which the file then need not have."""
        other_form: tuple[str, ...] = ("count_column", "size_column", "sample_size") if overridden.value_column else ()
        if _names(overridden.count_column):
            other_form = ("value_column", "subgroup_column", "grouping", "subgroup_size")
        found: dict[str, Any] = {}
        for name in ENTRIES:
            if getattr(overridden, name) or name in other_form or not mapping.all(name):
                continue
            if name == "value_column":
                found[name] = mapping.columns(table, name)
            elif (text := mapping.one(name, get_args(_CHOICES.get(name)))) and name in _NUMBERS:
                convert, pattern = _NUMBERS[name]
                if not re.fullmatch(pattern, text) or not 1e-12 <= convert(text) <= _LARGEST_COUNT:
                    raise InvalidRequest(f"The mapping has no usable number for {name}.", "/mapping")
                found[name] = convert(text)
            else:
                found[name] = mapping.columns(table, name)[0] if name in _SINGLE_COLUMNS else text
        return cls(**found)

    def overridden(self, table: Table, choices: Choices) -> "Layout":
        found: dict[str, Any] = {name: value for name in (*_CHOICES, *_NUMBERS) if (value := getattr(choices, name))}
        for name in _SINGLE_COLUMNS:
            if (reference := getattr(choices, name)) is not None:
                found[name] = None if reference == NO_COLUMN else table.find(reference, name)
        if choices.value_column and EVERY_COLUMN not in choices.value_column:
            found["value_column"] = list(
                dict.fromkeys(table.find(each, "value_column") for each in choices.value_column)
            )
        # An option also undoes the choices that it stands in place of.
        undone: dict[str, Any] = {}
        if choices.subgroup_size:
            undone = {"grouping": "none", "subgroup_column": None}
        elif choices.grouping:
            undone = {"subgroup_size": None} | (
                {} if choices.grouping in ("labels", "runs") else {"subgroup_column": None}
            )
        elif choices.subgroup_column is not None or choices.value_column:
            is_kept = self.grouping in ("labels", "runs") and choices.subgroup_column != NO_COLUMN
            undone = {"grouping": self.grouping if is_kept else None}
            undone |= {"subgroup_size": None} if _names(choices.subgroup_column) else {}
        if choices.sample_size or choices.size_column is not None:
            undone |= {"size_column": None, "sample_size": None}
        return replace(self, **(undone | found))

    def completed(self) -> "Layout":
        """With the grouping that its columns imply, if it has none."""
        if self.count_column:
            if self.value_column:
                raise InvalidRequest("The mapping has both measurements and counts.", "/mapping")
            return replace(self, grouping=None, subgroup_column=None, subgroup_size=None)
        if not self.value_column:
            raise InvalidRequest("Say which column has the measurements, or the counts.", "/value_column")
        if len(set(self.columns)) < len(self.columns):
            raise InvalidRequest("One column cannot be both the measurements and their subgroups.", "/subgroup_column")
        by_rows = len(self.value_column) > 1 and not self.subgroup_size
        grouping = self.grouping or ("labels" if self.subgroup_column else "rows" if by_rows else "none")
        if (grouping in ("labels", "runs")) != bool(self.subgroup_column):
            message = "A column that names the subgroups goes with grouping by labels or by runs, and only with those."
            raise InvalidRequest(message, "/subgroup_column")
        return replace(self, grouping=grouping, size_column=None, sample_size=None)

    @property
    def columns(self) -> list[Column]:
        return [*self.value_column, *filter(None, (self.subgroup_column, self.count_column, self.size_column))]

    def entries(self) -> Iterator[tuple[str, Column | str]]:
        yield from (("value_column", column) for column in self.value_column)
        for name in ENTRIES[1:]:
            if (value := getattr(self, name)) is not None:
                yield name, value if isinstance(value, Column | str) else f"{value:.15g}"


@dataclass(frozen=True)
class Reading:
    table: Table
    layout: Layout
    data: Measurements | CountedSamples
    # The values of each of the table's rows, NaN where blank; empty for counts.
    grid: Array
    subgroup_names: Sequence[str] = field(default_factory=list)
    unit: str | None = None

    @property
    def mapping(self) -> Mapping:
        return Mapping.of(SUBJECT, self.table, self.layout.entries())


def read_layout(table: Table, layout: Layout) -> Reading:
    """Read the table, leaving out rows that cannot be read if the layout says so."""
    layout, skipped = layout.completed(), list[int]()
    while True:
        try:
            reading = (_read_counts if layout.count_column else _read_values)(table.copy(), layout)
            break
        except BadRows as error:
            if layout.bad_rows != "skip" or len(error.rows) == table.rows.size:
                error.pointer = "/bad_rows" if len(error.rows) < table.rows.size else None
                raise
            skipped += error.rows
            table.skip_rows(error.rows, "unreadable")
    if skipped:
        rows = listing(str(row + 1) for row in sorted(skipped))
        reading.table.warn("rows_skipped", f"Left out as unreadable: {counted(len(skipped), 'row')} ({rows}).")
    return reading


def has_measures(column: Column) -> bool:
    """Whether most cells are numbers, with or without a unit such as mm."""
    known = [cell for cell in column.sample[:100] if cell.lower() not in MISSING]
    return column.has_numbers or (not column.has_dates and 2 * sum(map(has_unit, known)) > len(known))


def has_unit(cell: str) -> bool:
    return not is_number(cell) and bool(measure(cell, "point") or measure(cell, "comma"))


def _names(reference: str | None) -> bool:
    return reference not in (None, NO_COLUMN)


def _read_values(table: Table, layout: Layout) -> Reading:
    columns = layout.value_column
    table.limits.check_observations(table.rows.size * len(columns))
    settle_decimal_mark(table, columns)
    for row in table.skipped_as("units"):
        if any(measure(table.row(row)[column.index].strip("()[]"), "point") for column in columns):
            raise UnreadableFile(f"Row {row + 1} has a number in brackets. If it is negative, write it with a minus.")
    numbers, units = zip(*(_numbers(table, column) for column in columns), strict=True)
    if len(set(filter(None, units))) > 1:
        raise UnreadableFile(f"The columns are in different units: {listing(map(quoted, filter(None, units)))}.")
    grid = np.column_stack(numbers)
    present = ~np.isnan(grid)
    if not present.any():
        raise UnreadableFile("Every cell of the measurements is blank.", "/value_column")
    _warn_of_blanks(table, layout, present)
    step = -1 if layout.row_order == "newest_first" else 1
    unit = next(filter(None, units), None)
    if layout.grouping == "columns":
        values, sizes = grid[::step].T[present[::step].T], present.sum(axis=0)
        names = [column.name for column, size in zip(columns, sizes, strict=True) if size]
        return Reading(table, layout, Measurements(values, sizes[sizes > 0]), grid, names, unit)
    values, per_row = grid[::step][present[::step]], present[::step].sum(axis=1)
    if layout.subgroup_column:
        codes, names = _subgroups(table, layout, layout.subgroup_column, per_row[::step] > 0, step)
        each = codes.repeat(per_row[per_row > 0])
        data = Measurements(values[each.argsort(kind="stable")], np.bincount(each))
        return Reading(table, layout, data, grid, names, unit)
    if layout.subgroup_size:
        # Blanks keep their places, so that later subgroups are not shifted.
        sizes = np.bincount(np.flatnonzero(present[::step].ravel()) // layout.subgroup_size)
        return Reading(table, layout, Measurements(values, sizes[sizes > 0]), grid, [], unit)
    data = Measurements(values, per_row[per_row > 0] if layout.grouping == "rows" else None)
    return Reading(table, layout, data, grid, [], unit)


def _subgroups(table: Table, layout: Layout, column: Column, used: Mask, step: int) -> tuple[Integers, list[str]]:
    """The subgroup of each row that has values, numbered in time order, and the subgroups' names."""
    factor = read_groups(table, column)
    table.refuse(used & (factor.codes < 0), column, "does not say which subgroup the row belongs to.")
    codes = factor.codes[used][::step]
    if layout.grouping == "runs":
        starts = np.append(True, np.diff(codes) != 0)
        return starts.cumsum() - 1, [factor.names[code] for code in codes[starts].tolist()]
    distinct, first, index = np.unique(codes, return_index=True, return_inverse=True)
    order = first.argsort()
    return order.argsort()[index], [factor.names[code] for code in distinct[order].tolist()]


def _warn_of_blanks(table: Table, layout: Layout, present: Mask) -> None:
    """Columns of subgroups may end where they like; elsewhere a blank is a measurement that is missing."""
    missing = ~present
    if layout.grouping == "columns":
        missing &= np.logical_or.accumulate(present[::-1])[::-1]
    if missing.any():
        rows = listing(str(row + 1) for row in table.rows[missing.any(axis=1)][:13].tolist())
        cells = counted(int(missing.sum()), "cell")
        table.warn("values_missing", f"No measurement was in {cells}, in these rows: {rows}. The rest were read.")


def _read_counts(table: Table, layout: Layout) -> Reading:
    assert layout.count_column
    if layout.count_column is layout.size_column:
        raise InvalidRequest("One column cannot be both the counts and their sizes.", "/size_column")
    settle_decimal_mark(table, layout.columns)
    counts = _numbers(table, layout.count_column)[0]
    # A blank may be a 0, or a sample that was never taken.
    table.refuse(np.isnan(counts), layout.count_column, "is no count. Write 0 if nothing was found.")
    is_whole = (counts >= 0) & (counts <= _LARGEST_COUNT) & (counts == counts.round())
    table.refuse(~is_whole, layout.count_column, "is not a whole number of 0 or more.")
    sizes = np.full(counts.size, layout.sample_size or np.nan)
    if layout.size_column:
        sizes = _numbers(table, layout.size_column)[0]
        table.refuse(~((sizes >= 1e-12) & (sizes <= _LARGEST_COUNT)), layout.size_column, "is not a size above 0.")
    step = -1 if layout.row_order == "newest_first" else 1
    return Reading(table, layout, CountedSamples(counts[::step], sizes[::step]), np.empty((0, 0)))


def _numbers(table: Table, column: Column) -> tuple[Array, str]:
    """The column's numbers, NaN where blank, and the unit that its cells are written with."""
    if not column.has_numbers and not column.has_durations and has_measures(column):
        return _measures(table, column)
    values, marks, unit = read_numbers(table, column)
    table.refuse(marks != 0, column, "is a bound, not a measurement. Leaving it out would hide a value in the tail.")
    table.refuse(np.abs(values) > _LARGEST_VALUE, column, "is beyond the range of a measurement.")
    return values, unit


def _measures(table: Table, column: Column) -> tuple[Array, str]:
    """Cells such as 10.02 mm, which must all have one unit."""
    cells, index = table.levels(column)
    if not table.decimal_mark:
        readings = [(cell, measure(cell, "point"), measure(cell, "comma")) for cell in cells]
        if proof := next(((point, comma) for _, point, comma in readings if (point is None) != (comma is None)), None):
            table.decimal_mark = "point" if proof[0] else "comma"
        elif doubt := next((each for each in readings if each[1] != each[2]), None):
            choices = [("point", "The decimal mark is a point"), ("comma", "The decimal mark is a comma")]
            raise AmbiguousFile(f"{column.title}: {quoted(doubt[0])} can be read two ways.", "/decimal_mark", choices)
    found = [measure(cell, table.decimal_mark or "point") for cell in cells]
    is_blank = np.array([cell.lower() in MISSING for cell in cells])
    table.refuse((np.array([each is None for each in found]) & ~is_blank)[index], column, "is not a number.")
    # Letter case tells mV from MV.
    units = np.array([re.sub(r"^.*[\d.] ?", "", cell) for cell in cells])
    unit = str(units[index[~is_blank[index]][0]]) if not is_blank[index].all() else ""
    table.refuse(((units != unit) & ~is_blank)[index], column, "is not in the unit of the cells above it.")
    return np.array([each[0] if each else np.nan for each in found])[index], unit
