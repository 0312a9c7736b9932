"""The options for reading measurements or counts from a file, and the answer."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, Schema, cautions
from lotproof.api.schemas.measurements import CountedSample, Subgroup
from lotproof.api.schemas.uploads import FileRemedy, ReadingAssumption, TableQuery, Text, assumptions, remedies
from lotproof.datasets import measurements as core
from lotproof.measurements.data import Measurements
from lotproof.tables.formats.worksheet import shorten

_MOST_COLUMNS, _SHOWN_CELLS = 200, 3


class MeasurementsQuery(TableQuery):
    """Columns are named by their header, or by their number from 1."""

    value_column: list[Text] = Field(default=[], max_length=_MOST_COLUMNS)
    """The measurements. Repeat it for a subgroup in each row; `all` takes every column of measurements."""
    subgroup_column: Text | None = None
    """Names each row's subgroup. `none` reads single values."""
    count_column: Text | None = None
    """Counts of defects or defective units, in place of measurements."""
    size_column: Text | None = None
    """How much was inspected for each count, or `none`."""
    grouping: core.Grouping | None = None
    """What a subgroup is: each of the `rows`, each of the `columns`, all rows with one of the `labels` in
    `subgroup_column`, or each of the `runs` of one label. `none` reads single values, row by row."""
    subgroup_size: int | None = Field(default=None, ge=1, le=10**8)
    """Makes a subgroup of each so many cells in turn."""
    sample_size: float | None = Field(default=None, ge=1e-12, le=1e12, json_schema_extra={"format": "double"})
    """How much was inspected for every count, where no column says."""
    row_order: core.RowOrder | None = None
    """`newest_first` reads from the bottom up. The answer is always oldest first."""
    bad_rows: core.BadRowsChoice | None = None
    """`refuse` (the default), or `skip` rows that cannot be read, which are then counted and named in a warning."""

    def choices(self) -> core.Choices:
        return core.Choices(**self.model_dump(include=set(core.ENTRIES)))


class MeasurementsColumn(Schema):
    name: str
    """What an option should say to choose it."""
    header: str
    role: str | None
    """`value`, `subgroup`, `count`, `size` or `filter`. Null if it was not used."""
    has_numbers: bool
    first_cells: list[str]


class MeasurementsFile(Schema):
    """One of `measurements`, `subgroups` and `samples` holds the data, as the other routes take them."""

    measurements: list[Number] | None
    subgroups: list[Subgroup] | None
    samples: list[CountedSample] | None
    subgroup_names: list[str]
    """One for each subgroup, if the file names them."""
    unit: str | None
    """If the cells are written with one, as in 10.02 mm."""
    rows: Count
    """The rows of data."""
    rows_skipped: Count
    """Those left out as unreadable."""
    columns: list[MeasurementsColumn]
    """The file's first 200."""
    mapping: str
    """Every choice behind this reading. Store it, and send it with later files of the same layout."""
    assumptions: list[ReadingAssumption]
    warnings: list[Caution]
    remedies: list[FileRemedy]


def answer_fields(reading: core.Reading) -> dict[str, Any]:
    """Those of a `MeasurementsFile`, whose long lists are left as plain values, which are quicker to write."""
    table, data = reading.table, reading.data
    found: dict[str, Any] = dict.fromkeys(("measurements", "subgroups", "samples"))
    if not isinstance(data, Measurements):
        pairs = zip(data.counts.tolist(), data.sizes.tolist(), strict=True)
        found["samples"] = [{"count": int(count), "size": None if math.isnan(size) else size} for count, size in pairs]
    elif data.is_grouped:
        values, ends = data.values.tolist(), [0, *data.sizes.cumsum().tolist()]
        found["subgroups"] = [{"measurements": values[start:end]} for start, end in pairwise(ends)]
    else:
        found["measurements"] = data.values.tolist()
    return found | {
        "subgroup_names": reading.subgroup_names,
        "unit": reading.unit,
        "rows": table.rows.size,
        "rows_skipped": len(table.skipped_as("unreadable")),
        "columns": list(_columns(reading)),
        "mapping": str(reading.mapping),
        "assumptions": assumptions(table.assumptions),
        "warnings": cautions(table.warnings),
        "remedies": remedies(table),
    }


def _columns(reading: core.Reading) -> Iterator[MeasurementsColumn]:
    table, entries = reading.table, reading.layout.entries()
    roles: dict[int, Any] = dict.fromkeys(table.filtered, "filter")
    roles |= {column.index: name.removesuffix("_column") for name, column in entries if not isinstance(column, str)}
    for column in table.columns[:_MOST_COLUMNS]:
        yield MeasurementsColumn(
            name=table.reference(column),
            header=shorten(column.header, 200),
            role=roles.get(column.index),
            has_numbers=core.has_measures(column),
            first_cells=[shorten(table.row(row)[column.index]) for row in table.rows[:_SHOWN_CELLS].tolist()],
        )
