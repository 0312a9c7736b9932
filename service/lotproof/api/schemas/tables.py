"""Plan tables, as JSON and as CSV."""

import csv
import io
import math
from collections.abc import Iterator
from typing import Any

from lotproof.api.schemas.base import Caution, Count, Number, Schema, cautions
from lotproof.api.schemas.distribution import Distribution
from lotproof.plans.design.tables import PlanTable, Tabulation


class TableEntry(Schema):
    name: str
    title: str
    url: str
    """From the root of the host. Add `&format=csv` for CSV."""


class TableList(Schema):
    tables: list[TableEntry]


class SingleTableRow(Schema):
    consumer_risk: Number
    acceptance_number: Count
    time_ratio: Number
    sample_size: Count | None
    """The least that holds the consumer's risk; null when that is past the limit on units."""
    least_life_ratio: Number | None
    """The least at which the producer's risk holds; null without a plan, or when there is no such ratio."""
    oc: list[Number]
    """The chance of accepting a lot at each of the table's `life_ratios`; empty without a plan."""


class GroupTableRow(Schema):
    """The last three fields are null where no plan holds both risks."""

    consumer_risk: Number
    life_ratio: Number
    group_size: Count
    time_ratio: Number
    groups: Count | None
    acceptance_number: Count | None
    """Failures allowed in each group, or in all, as the table's `rule` says."""
    acceptance_probability: Number | None
    """Of a lot with this `life_ratio`."""


class _Table(Schema):
    distribution: Distribution
    measure: str
    percent: Number | None
    producer_risk: Number
    warnings: list[Caution]


class SingleTable(_Table):
    counts: str
    life_ratios: list[Number]
    rows: list[SingleTableRow]
    """By consumer's risk, then acceptance number, then time ratio, each in the order given."""

    def lines(self) -> Iterator[list[object]]:
        *names, _ = SingleTableRow.model_fields
        yield [*names, *(f"oc_{ratio!r}".removesuffix(".0") for ratio in self.life_ratios)]
        for row in self.rows:
            yield [*(getattr(row, name) for name in names), *row.oc, *[None] * (len(self.life_ratios) - len(row.oc))]


class GroupTable(_Table):
    rule: str
    rows: list[GroupTableRow]
    """By consumer's risk, then life ratio, then group size, then time ratio, each in the order given."""

    def lines(self) -> Iterator[list[object]]:
        yield list(GroupTableRow.model_fields)
        for row in self.rows:
            yield [value for _, value in row]


def table_fields(tabulation: Tabulation, table: PlanTable) -> dict[str, Any]:
    """The fields that both kinds of table have."""
    columns = table.asked | table.found
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)]
    for row, has_plan in zip(rows, table.has_plan.tolist(), strict=True):
        row |= {name: _cell(row[name], has_plan) for name in table.found}
    return {
        "distribution": Distribution.from_core(tabulation.life_test.distribution),
        "measure": tabulation.life_test.measure,
        "percent": tabulation.life_test.percent,
        "producer_risk": tabulation.producer_risk,
        "warnings": cautions(table.warnings),
        "rows": rows,
    }


def _cell(value: float | list[float], has_plan: bool) -> object:
    """Processors differ in the last bits of a logarithm. Without those, replicas give the same bytes and ETag."""
    if isinstance(value, list):
        return [float(f"{each:.11g}") for each in value] if has_plan else []
    if not (has_plan and math.isfinite(value)):
        return None
    return value if isinstance(value, int) else float(f"{value:.11g}")


def as_csv(lines: Iterator[list[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    return text.getvalue()
