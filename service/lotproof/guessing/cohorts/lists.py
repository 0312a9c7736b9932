"""Finds a list of returns among a file's tables, and the units shipped that go with it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from lotproof.datasets.cohorts.layouts import Choices, period_texts
from lotproof.datasets.cohorts.lists import Lists
from lotproof.datasets.cohorts.periods import Spacing, label_of
from lotproof.errors import UnreadableFile
from lotproof.guessing.cohorts.groups import warn_of_groups
from lotproof.guessing.cohorts.spacing import propose_spacing
from lotproof.guessing.cohorts.words import (
    AGE,
    OTHER_NUMBERS,
    QUANTITY,
    RETURNED,
    SHIPPED,
    is_serial,
    names_period,
    says,
)
from lotproof.tables.table import Column, Table
from lotproof.tables.text.words import MISSING

_CONTENTS = {
    "ship_period_column": "the period of shipment",
    "shipped_column": "the units shipped",
    "return_period_column": "the period of return, or the age then",
    "returns_column": "the number of returns",
}
_NO_UNITS = (
    "The returns are listed, but not how many units were shipped in each period. Add a column of them, or a second "
    "table. For a row of dates for every unit, returned or not, use /v1/data."
)


def is_list(table: Table, choices: Choices) -> bool:
    """Whether it has two periods in each row, or a period and an age, and is not a chart under periods."""
    if sum(label_of(column.header) is not None for column in table.columns) > 1:
        return False
    if choices.return_period_column:
        return any(choices.return_period_column in (c.header, str(c.index + 1)) for c in table.columns)
    periods = _periods(table)
    return len(periods) > 1 or bool(periods and _ages(table))


def propose_lists(table: Table, others: Callable[[], Iterable[Table]], choices: Choices) -> Lists:
    """`others` gives every table of the file."""
    periods, counts = _periods(table), _counts(table)
    others_than_returns = [column for column in counts if not says(column, RETURNED)]
    named = [column for column in others_than_returns if says(column, SHIPPED)]
    if not named and len(counts) > len(others_than_returns):
        named = [column for column in others_than_returns if says(column, QUANTITY)]
    units = _chosen(table, choices.shipped_column, "shipped_column", must=False)
    units = units or _one(table, named, "shipped_column")
    beside = _own_period(table, units, periods) if units else None
    periods = [column for column in periods if column is not beside]
    ship, returned, by_age = _ship_and_return(table, periods, choices)
    counts = [column for column in counts if column not in (ship, returned, units)]

    shipments, period = table, beside or ship
    if units is None and (apart := _shipments_apart(table, others(), choices)):
        shipments, period, units = apart
    if units is None:
        units = _one(table, [c for c in counts if _follows(table, c, ship) and not says(c, RETURNED)], "shipped_column")
    if units is None:
        raise UnreadableFile(_NO_UNITS)
    returns = _returns(table, [column for column in counts if column is not units], choices)
    lists = Lists(table, ship, returned, by_age, returns, shipments, period, units).filtered()
    warn_of_groups(table, [ship, returned, period])
    return replace(lists, spacing=_spacing(lists, choices))


def _periods(table: Table) -> list[Column]:
    def holds_periods(column: Column) -> bool:
        found = [label_of(cell) for cell in column.sample[:50] if cell.lower() not in MISSING]
        if not any(found) or 2 * sum(map(bool, found)) < len(found) or (says(column, AGE) and column.has_numbers):
            return False
        is_dated = not column.has_numbers and any(label and label.unit != "number" for label in found)
        return is_dated or names_period(column)

    return list(filter(holds_periods, table.columns))


def _ages(table: Table) -> list[Column]:
    return [
        column for column in table.columns if column.has_numbers and says(column, AGE) and not says(column, QUANTITY)
    ]


def _counts(table: Table) -> list[Column]:
    taken = _periods(table) + _ages(table)
    numeric = [c for c in table.columns if c.has_numbers and c not in taken and not says(c, OTHER_NUMBERS)]
    # Such as the numbers of claims, which never repeat.
    return [c for c in numeric if not (is_serial(c.header) and len(set(c.sample)) == len(c.sample))]


def _chosen(table: Table, reference: str | None, option: str, must: bool = True) -> Column | None:
    """Without `must`, None if the table has no such column."""
    present = any(reference in (column.header, str(column.index + 1)) for column in table.columns)
    return table.find(reference, option) if reference and (must or present) else None


def _one(table: Table, columns: Sequence[Column], option: str) -> Column | None:
    if len(columns) > 1:
        raise table.ask(f"Several columns could hold {_CONTENTS[option]}.", option, columns)
    return next(iter(columns), None)


def _own_period(table: Table, units: Column, periods: list[Column]) -> Column | None:
    """The period of a table of shipments that stands beside the returns: it is filled in the units' rows alone."""
    if len(periods) + len(_ages(table)) < 3:
        return None
    filled = table.cells(units).astype(bool)
    beside = [
        c for c in periods if abs(c.index - units.index) <= 2 and np.mean(table.cells(c).astype(bool) == filled) > 0.9
    ]
    apart = not filled.all() or any(len(set(c.sample)) == len(c.sample) for c in beside)
    return min(beside, key=lambda c: (abs(c.index - units.index), c.index), default=None) if apart else None


def _ship_and_return(table: Table, periods: list[Column], choices: Choices) -> tuple[Column, Column, bool]:
    """And whether the second is an age."""
    ship = _chosen(table, choices.ship_period_column, "ship_period_column")
    returned = _chosen(table, choices.return_period_column, "return_period_column")
    free = [column for column in periods if column not in (ship, returned)]
    returned = returned or _one(table, [c for c in free if says(c, RETURNED)], "return_period_column")
    free = [column for column in free if column is not returned]
    ship = ship or _one(table, [c for c in free if says(c, SHIPPED)], "ship_period_column")
    free = [column for column in free if column is not ship]
    if not (ship or returned) and len(free) == 2:
        first, second = sorted(free, key=_typical_period)
        return first, second, False
    ship = ship or _one(table, free, "ship_period_column")
    returned = returned or _one(table, [c for c in free if c is not ship], "return_period_column")
    age = None if returned else _one(table, _ages(table), "return_period_column")
    if not (ship and (when := returned or age)):
        raise UnreadableFile("A list needs each return's period of shipment, and its period of return or its age.")
    return ship, when, when in _ages(table)


def _typical_period(column: Column) -> float:
    return float(np.mean([label.value for cell in column.sample if (label := label_of(cell))]))


def _follows(table: Table, column: Column, ship: Column) -> bool:
    """Whether it has one value for each shipment, though shipments have several rows."""
    ships = table.levels(ship)[1]
    return bool(np.unique(ships + 1j * table.levels(column)[1]).size == np.unique(ships).size < ships.size)


def _shipments_apart(table: Table, others: Iterable[Table], choices: Choices) -> tuple[Table, Column, Column] | None:
    found = []
    for other in others:
        periods, counts = _periods(other), [c for c in _counts(other) if not says(c, RETURNED)]
        if _corner(other) == _corner(table) or len(periods) != 1 or not counts:
            continue
        named = [c for c in counts if says(c, SHIPPED)] or [c for c in counts if says(c, QUANTITY)] or counts
        if units := _chosen(other, choices.shipped_column, "shipped_column", must=False) or _one(
            other, named, "shipped_column"
        ):
            found.append((other, periods[0], units))
    found = [each for each in found if says(each[2], SHIPPED)] or found
    if len(found) > 1:
        raise UnreadableFile("Several tables could hold the units shipped. Leave all but one out of the file.")
    return next(iter(found), None)


def _corner(table: Table) -> tuple[str | None, int | None, int]:
    return table.sheet.name, table.header_row, table.columns[0].index


def _returns(table: Table, counts: list[Column], choices: Choices) -> Column | None:
    if choices.returns_column:
        return None if choices.returns_column == "none" else table.find(choices.returns_column, "returns_column")
    named = [c for c in counts if says(c, RETURNED)] or [c for c in counts if says(c, QUANTITY)]
    if named:
        return _one(table, named, "returns_column")
    if counts:
        raise table.ask(
            "No header says which column counts the returns.",
            "returns_column",
            counts,
            ("none", "Each row is one return"),
        )
    table.assume("No column counts the returns, so each row was read as one.")
    return None


def _spacing(lists: Lists, choices: Choices) -> Spacing:
    table, found = lists.table, propose_spacing(lists.table, *period_texts(lists), is_chart=False)
    if given := Spacing.named(choices.period or ""):
        return given
    if found is None:
        raise UnreadableFile(f"No cell of {lists.shipments_period.label} is a date or a period.")
    if not found.is_regular:
        remedies = [
            table.remedy(f"By the {name}", period=name)
            for name in ("week", "month", "quarter")
            if name != str(found.spacing)
        ]
        table.assume(f"The dates were grouped by the {found.spacing}, each shipment under its first date.", *remedies)
    return found.spacing
