"""The length of a period, and the order of day and month, from how evenly they space the labels."""

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.datasets.cohorts.layouts import ask_date_order
from lotproof.datasets.cohorts.periods import (
    DAY,
    MONTH,
    NUMBER,
    WEEK,
    Label,
    Spacing,
    date_orders,
    label_of,
    rolled_over,
)
from lotproof.tables.options import DateOrder
from lotproof.tables.table import Table

# Dates of shipment at no set interval are counted by the month or the week, once they span this many days.
_MONTHS_FROM, _WEEKS_FROM = 120, 28


class Proposal(NamedTuple):
    spacing: Spacing
    # Each different label's period, counted from the first.
    periods: tuple[int, ...]
    # Whether the labels follow the spacing, and were not merely grouped by it.
    is_regular: bool

    @property
    def density(self) -> float:
        """The share of the periods, from the first to the last, that have a label."""
        return len(set(self.periods)) / (max(self.periods) + 1)


def propose_spacing(table: Table, ships: Sequence[str], others: Sequence[str], is_chart: bool) -> Proposal | None:
    """From the labels of the shipments and of the returns; None if none is a period. Sets the table's date order."""
    orders: Sequence[DateOrder | None] = date_orders([*ships, *others]) or [None]
    orders = [table.options.date_order] if table.options.date_order else orders
    proposals = {order: found for order in orders if (found := _propose(ships, others, order, is_chart))}

    def merit(order: DateOrder | None) -> tuple[float, bool, bool]:
        found = proposals[order]
        return found.density * found.is_regular, found.spacing == MONTH, order != "year_first"

    if not proposals:
        return None
    best = max(proposals, key=merit)
    # The first of each month in one year is also a run of days in January, which makes the same cohorts.
    rivals = [order for order, found in proposals.items() if order and found.periods != proposals[best].periods]
    if any(merit(order)[0] > 0.8 * merit(best)[0] - 1e-9 for order in rivals):
        raise ask_date_order(filter(None, proposals))
    table.date_order = best
    return proposals[best]


def _propose(ships: Sequence[str], others: Sequence[str], order: DateOrder | None, is_chart: bool) -> Proposal | None:
    shipped, returned = ([label for text in texts if (label := label_of(text, order))] for texts in (ships, others))
    dated = [label for label in shipped if label.unit != "number"]
    if not shipped:
        return None
    if 2 * len(dated) < len(shipped):
        spacing, is_regular = NUMBER, True
    else:
        spacing, is_regular = _calendar_spacing(dated, [each for each in returned if each.unit != "number"], is_chart)
    placed = [[i for label in labels if (i := spacing.period_of(label)) is not None] for labels in (shipped, returned)]
    cycle = spacing.cycle(shipped, returned)
    indices = rolled_over(np.array(placed[0] or [0]), cycle).tolist() + placed[1] * (not cycle)
    return Proposal(spacing, tuple(np.subtract(indices, min(indices)).tolist()), is_regular)


def _calendar_spacing(shipped: list[Label], returned: list[Label], is_chart: bool) -> tuple[Spacing, bool]:
    everything = shipped + returned
    if (longest := max(everything, key=lambda label: label.length)).length > 1:
        return Spacing(longest.unit, longest.length), True
    # A list's returns may be dated to the day, whatever the shipments' periods.
    days = sorted({label.value for label in (everything if is_chart or len(shipped) == 1 else shipped)})
    gaps, step = np.diff(days), math.gcd(*np.diff(days).tolist())
    if any(label.unit == "month" for label in everything) or ((gaps >= 25).all() and not _four_weekly(days, step)):
        months = sorted({MONTH.period_of(label) or 0 for label in everything})
        return Spacing("month", math.gcd(12, *np.diff(months).tolist()) if len(months) > 2 else 1), True
    if step % 7 == 0:
        return Spacing("day", step if is_chart else 7), True
    if is_chart:
        return (WEEK, True) if gaps.min() >= 4 else (DAY, True)
    span = days[-1] - days[0]
    return MONTH if span >= _MONTHS_FROM else WEEK if span >= _WEEKS_FROM else DAY, False


def _four_weekly(days: list[int], step: int) -> bool:
    return step == 28 and len({datetime.date.fromordinal(day).day for day in days}) > 2
