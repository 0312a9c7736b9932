"""The options for reading a warranty chart or a list of returns, and the answer."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from lotproof.api.schemas.base import Caution, Schema, cautions
from lotproof.api.schemas.cohorts import Cohort, cohorts_from_core
from lotproof.api.schemas.life_data import Interval, LifeData
from lotproof.api.schemas.uploads import FileRemedy, ReadingAssumption, TableQuery, Text, assumptions, remedies
from lotproof.datasets.cohorts.layouts import Choices, LayoutName
from lotproof.guessing.cohorts.reader import CohortReading

# Not strict, as a query is text.
_Share = Annotated[float, Field(ge=1e-6, le=1, allow_inf_nan=False, json_schema_extra={"format": "double"})]
_Layout = Annotated[str, Field(json_schema_extra={"x-extensible-enum": ["calendar", "age", "list"]})]


class CohortQuery(TableQuery):
    layout: LayoutName | None = None
    """A chart whose columns are `calendar` periods of return (a Nevada chart) or periods of service (`age`), or a
    `list` with a row for each period of shipment and of return."""
    cumulative: bool | None = None
    """Whether each shipment's returns are running totals. It is asked for if ten or more steps never fall."""
    as_of: Text | None = None
    """The last period watched, written like the shipments' labels or as an ISO date. By default the latest with a
    written cell. Later returns are left out."""
    period: Literal["day", "week", "month", "quarter", "year"] | None = None
    """The period in which dates are counted. By default the one that spaces the shipments evenly."""
    first_period: _Share | None = None
    """The share of a period that units serve in their first. By default 0.5 if the file counts returns in the period
    of shipment itself, and otherwise 1."""
    ship_period_column: Text | None = None
    """The shipments' labels. Like every column, by its header or its number from 1."""
    shipped_column: Text | None = None
    """The units shipped."""
    return_period_column: Text | None = None
    """In a list: the period of each return."""
    returns_column: Text | None = None
    """In a list: the number of returns, or `none` if each row is one."""

    def choices(self) -> Choices:
        return Choices(**self.model_dump(exclude=set(TableQuery.model_fields)))


class FileCohorts(Schema):
    cohorts: list[Cohort]
    """Oldest first, as /v1/forecasts/returns takes them."""
    data: LifeData
    """The same as life data, in periods: each return failed within its period of service."""
    layout: _Layout
    period: str | None
    """The length of a period: `day`, `week`, `month`, `quarter`, `year`, or such as `14 days`. It is `number` for
    labels that only count periods, and null for labels that are not periods."""
    mapping: str
    """Every choice behind this reading but `as_of` and `skip_rows`. Send it with the next file of the kind."""
    assumptions: list[ReadingAssumption]
    warnings: list[Caution]
    remedies: list[FileRemedy]

    @classmethod
    def from_core(cls, reading: CohortReading) -> Self:
        rows = np.column_stack(reading.cohorts.life_data().bounds()).tolist()
        intervals = [Interval(lower, None if upper == np.inf else upper, int(count)) for lower, upper, count in rows]
        return cls(
            cohorts=cohorts_from_core(reading.cohorts),
            data=LifeData(intervals=intervals),
            layout=reading.layout,
            period=str(reading.spacing) if reading.spacing else None,
            mapping=str(reading.mapping),
            assumptions=assumptions(reading.table.assumptions),
            warnings=cautions(reading.table.warnings),
            remedies=remedies(reading.table),
        )
