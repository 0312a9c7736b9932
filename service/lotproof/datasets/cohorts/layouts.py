"""A chart's or lists' choices as a stored mapping, and the layout that a mapping finds in another file.

cohorts/1; separator=comma; layout=calendar; shipments_in=rows; headers=dates; ship_period_column=Month;
shipped_column=Shipped; period=month; cumulative=false
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, TypeVar, get_args

from lotproof.datasets.cohorts.chart import Chart
from lotproof.datasets.cohorts.frame import Headers, find_frame
from lotproof.datasets.cohorts.lists import Lists, find_tables
from lotproof.datasets.cohorts.periods import Spacing, date_orders
from lotproof.datasets.mapping import Mapping
from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.tables.formats.worksheet import Worksheet, listing, quoted
from lotproof.tables.options import DateOrder, FileLimits, TableOptions
from lotproof.tables.table import Column, Table

LayoutName: TypeAlias = Literal["calendar", "age", "list"]
Layout: TypeAlias = Chart | Lists
_Found = TypeVar("_Found", bound=Layout)

SUBJECT = "cohorts"
_ENTRIES = (
    *("layout", "period", "cumulative", "first_period", "ship_period_column", "shipped_column"),
    *("shipments_in", "headers", "leading_columns", "order"),
    *("return_period_column", "age_column", "returns_column", "shipments_period_column"),
)
_ORDER_NAMES = {"day_first": "Day, month, year", "month_first": "Month, day, year", "year_first": "Year, month, day"}


@dataclass(frozen=True)
class Choices:
    """What the caller may settle, beyond the table's own options."""

    layout: LayoutName | None = None
    cumulative: bool | None = None
    as_of: str | None = None
    period: str | None = None
    first_period: float | None = None
    ship_period_column: str | None = None
    shipped_column: str | None = None
    return_period_column: str | None = None
    returns_column: str | None = None


def parse_mapping(text: str) -> Mapping:
    return Mapping.parse(text, SUBJECT, _ENTRIES)


def layout_name(layout: Layout) -> LayoutName:
    return layout.layout if isinstance(layout, Chart) else "list"


def mapping_of(layout: Layout, cumulative: bool, first_period: float | None) -> Mapping:
    entries: dict[str, Column | str | None] = {"layout": layout_name(layout)}
    if isinstance(layout, Chart):
        headers = layout.frame.headers
        entries |= {
            "shipments_in": "columns" if layout.frame.transposed else "rows",
            "headers": headers,
            # Unnamed columns of returns would count as namesakes of these, and there are more each month.
            "leading_columns": str(layout.shipped.index + 1) if headers == "none" else None,
            "ship_period_column": layout.label,
            "shipped_column": layout.shipped,
            "order": "newest_first" if layout.newest_first else None,
        }
    else:
        entries |= {
            "ship_period_column": layout.ship_period,
            "age_column" if layout.by_age else "return_period_column": layout.return_period,
            "returns_column": layout.returns,
        }
    rest = {"period": layout.spacing, "cumulative": str(cumulative).lower(), "first_period": first_period}
    last = [(name, str(value)) for name, value in rest.items() if value]
    if isinstance(layout, Chart):
        return Mapping.of(SUBJECT, layout.table, [*_given(entries), *last])
    own = None if layout.shipments_period is layout.ship_period else layout.shipments_period
    shipments = _given({"shipments_period_column": own, "shipped_column": layout.shipped})
    if layout.shipments is layout.table:
        return Mapping.of(SUBJECT, layout.table, [*_given(entries), *shipments, *last])
    apart = [entry for entry in Mapping.of(SUBJECT, layout.shipments, shipments).entries if entry[0] in dict(shipments)]
    found = Mapping.of(SUBJECT, layout.table, [*_given(entries), ("shipments_in", "table"), *last])
    return replace(found, entries=[*found.entries, *apart])


def _given(entries: dict[str, Column | str | None]) -> list[tuple[str, Column | str]]:
    return [(name, value) for name, value in entries.items() if value is not None]


def stored_choices(mapping: Mapping, given: Choices) -> Choices:
    """The mapping's, overridden by those that were given with it."""
    first_period, cumulative = mapping.one("first_period"), mapping.one("cumulative", ("true", "false")) == "true"
    try:
        share = None if first_period is None else float(first_period)
    except ValueError:
        share = 0.0
    layout, period = mapping.one("layout", get_args(LayoutName)), mapping.one("period")
    if not (layout and (share is None or 1e-6 <= share <= 1) and (period is None or Spacing.named(period))):
        raise InvalidRequest("The mapping is incomplete or damaged. Send it as this route gave it.", "/mapping")
    if given.layout and (given.layout == "list") != (layout == "list"):
        raise InvalidRequest("A list's mapping cannot read a chart, nor a chart's a list. Leave one out.", "/layout")
    return replace(
        given,
        layout=given.layout or next(name for name in get_args(LayoutName) if name == layout),
        cumulative=cumulative if given.cumulative is None else given.cumulative,
        period=given.period or period,
        first_period=given.first_period or share,
    )


def mapped_layout(
    sheets: Sequence[Worksheet],
    every_sheet: Callable[[], Sequence[Worksheet]],
    mapping: Mapping,
    choices: Choices,
    options: TableOptions,
    limits: FileLimits,
) -> Layout:
    """`choices` are the `stored_choices`. The units shipped may be on any of `every_sheet`."""
    spacing = Spacing.named(choices.period or "")
    if choices.layout != "list":
        chart = only_one(sheets, lambda sheet: _mapped_chart(sheet, mapping, choices, options, limits))
        _settle_date_order(chart.table, [*chart.names, *chart.headers] if spacing else [])
        mapping.warn_of_new_columns(chart.table, filter(None, [chart.label, chart.shipped]))
        return replace(chart, spacing=spacing)

    def others() -> Iterable[Table]:
        return (table for sheet in every_sheet() for table in find_tables(sheet, options, limits))

    tables = [table for sheet in sheets for table in find_tables(sheet, options, limits)]
    lists = only_one(tables, lambda table: _mapped_lists(table, others, mapping, choices)).filtered()
    _settle_date_order(lists.table, [text for texts in period_texts(lists) for text in texts])
    mapping.warn_of_new_columns(
        lists.table, filter(None, [lists.ship_period, lists.return_period, lists.returns, lists.shipped])
    )
    return replace(lists, spacing=spacing or lists.spacing)


_Place = TypeVar("_Place", Worksheet, Table)


def only_one(places: Sequence[_Place], read: Callable[[_Place], _Found]) -> _Found:
    """The layout of the one sheet or table that has one. If none has, the first one's refusal."""
    found, faults = [], []
    for place in places:
        try:
            found.append(read(place))
        except UnreadableFile as error:
            faults.append(error)
    if not found:
        raise faults[0] if faults else UnreadableFile("The file has no table with a row of names.", "/mapping")
    if len(names := dict.fromkeys(str(layout.table.sheet.name) for layout in found)) > 1:
        message = f"Several sheets hold returns. Choose one of {listing(map(quoted, names))}."
        raise AmbiguousFile(message, "/sheet", [(name, name) for name in names])
    if len(found) > 1:
        raise UnreadableFile("The file has several lists of returns. Leave out the rows of all but one.", "/skip_rows")
    return found[0]


def period_texts(lists: Lists) -> tuple[list[str], list[str]]:
    """The different labels of the shipments, and then the others."""
    others = lists.table.levels(lists.ship_period)[0] + lists.table.levels(lists.return_period)[0] * (not lists.by_age)
    return lists.shipments.levels(lists.shipments_period)[0], others


def ask_date_order(orders: Iterable[DateOrder]) -> AmbiguousFile:
    message = "The dates could have the day or the month first, and are not evenly spaced in only one way."
    return AmbiguousFile(message, "/date_order", [(order, _ORDER_NAMES[order]) for order in orders])


def _settle_date_order(table: Table, texts: list[str]) -> None:
    if len(orders := date_orders(texts)) > 1 and not table.options.date_order:
        raise ask_date_order(orders)
    table.date_order = table.options.date_order or next(iter(orders), None)


def _column(table: Table, mapping: Mapping, choices: Choices, name: str) -> Column | None:
    if reference := getattr(choices, name, None):
        return table.find(reference, name)
    return next(iter(mapping.columns(table, name)), None) if mapping.one(name) else None


def _needed(column: Column | None) -> Column:
    if column is None:
        raise InvalidRequest("The mapping lacks a column. Send it as this route gave it.", "/mapping")
    return column


def _mapped_chart(
    sheet: Worksheet, mapping: Mapping, choices: Choices, options: TableOptions, limits: FileLimits
) -> Chart:
    headers, transposed = mapping.one("headers", get_args(Headers)), mapping.one("shipments_in") == "columns"
    frame = find_frame(sheet, transposed, headers != "none", options, limits)
    if frame is None or frame.headers != headers:
        raise UnreadableFile("The file has no chart whose returns are headed as the mapping's were.", "/mapping")
    leading = mapping.one("leading_columns") or ""
    known = [c for c in frame.table.columns if not leading.isdecimal() or len(leading) > 5 or c.index < int(leading)]
    named = replace(frame.table, columns=known)
    label, shipped = (_column(named, mapping, choices, name) for name in ("ship_period_column", "shipped_column"))
    newest_first = mapping.one("order", ["newest_first"]) is not None
    layout: Literal["age", "calendar"] = "age" if choices.layout == "age" else "calendar"
    return replace(Chart.of(frame, label, _needed(shipped)), layout=layout, newest_first=newest_first)


def _mapped_lists(table: Table, others: Callable[[], Iterable[Table]], mapping: Mapping, choices: Choices) -> Lists:
    names = ("ship_period_column", "return_period_column", "age_column", "returns_column")
    ship, returned, age, returns = (_column(table, mapping, choices, name) for name in names)
    columns = _needed(ship), _needed(returned or age), returned is None, returns

    def with_shipments(shipments: Table) -> Lists:
        period, units = (_column(shipments, mapping, choices, n) for n in ("shipments_period_column", "shipped_column"))
        return Lists(table, *columns, shipments, period or columns[0], _needed(units))

    if mapping.one("shipments_in") != "table":
        return with_shipments(table)
    found = []
    for other in others():
        with suppress(UnreadableFile, InvalidRequest):
            if (other.sheet.name, other.header_row) != (table.sheet.name, table.header_row):
                found.append(with_shipments(other))
    if len(found) != 1:
        raise UnreadableFile(
            f"The mapping needs one table of units shipped, and the file has {len(found)}.", "/mapping"
        )
    return found[0]
