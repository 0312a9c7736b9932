"""Plan tables, as JSON and as CSV."""

import csv
import io
import math
from collections.abc import Iterator
from typing import Self

from lotproof.api.schemas.base import Caution, Count, Number, Schema, cautions
from lotproof.api.schemas.distribution import Distribution
from lotproof.plans.design import tables as core

# Enough to stay on the safe side of `_rounded`, so that a least life ratio that is sent back holds its risk.
_UPWARDS = 1 + 6e-11


def _rounded(value: float) -> float:
    """Processors differ in the last bits of a logarithm. Without those, replicas give the same bytes and ETag."""
    return float(f"{value:.11g}")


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


def _heading(tabulation: core.Tabulation, table: core.SingleTable | core.GroupTable) -> _Table:
    return _Table(
        distribution=Distribution.from_core(tabulation.life_test.distribution),
        measure=tabulation.life_test.measure,
        percent=tabulation.life_test.percent,
        producer_risk=tabulation.producer_risk,
        warnings=cautions(table.notices),
    )


class SingleTable(_Table):
    counts: str
    life_ratios: list[Number]
    rows: list[SingleTableRow]
    """By consumer's risk, then acceptance number, then time ratio, each in the order given."""

    @classmethod
    def from_core(cls, tabulation: core.Tabulation, table: core.SingleTable, counts: str) -> Self:
        asked = (table.consumer_risk, table.acceptance_number, table.time_ratio)
        found = (table.has_plan, table.sample_size, table.least_life_ratio * _UPWARDS, table.oc)
        rows = [
            SingleTableRow(
                consumer_risk=risk,
                acceptance_number=c,
                time_ratio=time,
                sample_size=n if has_plan else None,
                least_life_ratio=_rounded(least) if has_plan and math.isfinite(least) else None,
                oc=[_rounded(chance) for chance in oc] if has_plan else [],
            )
            for risk, c, time, has_plan, n, least, oc in zip(*(each.tolist() for each in asked + found), strict=True)
        ]
        return cls(
            **dict(_heading(tabulation, table)), counts=counts, life_ratios=list(tabulation.life_ratios), rows=rows
        )

    def lines(self) -> Iterator[list[object]]:
        *names, _ = SingleTableRow.model_fields
        yield [*names, *(f"oc_{ratio!r}".removesuffix(".0") for ratio in self.life_ratios)]
        for row in self.rows:
            yield [*(getattr(row, name) for name in names), *row.oc, *[None] * (len(self.life_ratios) - len(row.oc))]


class GroupTable(_Table):
    rule: str
    rows: list[GroupTableRow]
    """By consumer's risk, then life ratio, then group size, then time ratio, each in the order given."""

    @classmethod
    def from_core(cls, tabulation: core.Tabulation, table: core.GroupTable, rule: str) -> Self:
        asked = (table.consumer_risk, table.life_ratio, table.group_size, table.time_ratio)
        found = (table.has_plan, table.groups, table.acceptance_number, table.acceptance_probability)
        rows = [
            GroupTableRow(
                consumer_risk=risk,
                life_ratio=life,
                group_size=size,
                time_ratio=time,
                groups=groups if has_plan else None,
                acceptance_number=c if has_plan else None,
                acceptance_probability=_rounded(chance) if has_plan else None,
            )
            for risk, life, size, time, has_plan, groups, c, chance in zip(
                *(each.tolist() for each in asked + found), strict=True
            )
        ]
        return cls(**dict(_heading(tabulation, table)), rule=rule, rows=rows)

    def lines(self) -> Iterator[list[object]]:
        yield list(GroupTableRow.model_fields)
        for row in self.rows:
            yield [value for _, value in row]


def as_csv(table: SingleTable | GroupTable) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(table.lines())
    return text.getvalue()
