"""Life data as read from a file, and how it was read."""

from collections.abc import Iterator
from itertools import compress
from math import inf

from lotproof.api.schemas.base import Caution, Count, Number, Schema, finite
from lotproof.api.schemas.histories import RepairHistory
from lotproof.api.schemas.levels import Level
from lotproof.api.schemas.life_data import LifeData, UnitCounts
from lotproof.api.schemas.uploads import FileRemedy, ReadingAssumption
from lotproof.datasets.lives.mapping import ALL_ROLES, TIME
from lotproof.datasets.lives.observations import Censoring, Observations
from lotproof.datasets.lives.reading import Lives
from lotproof.guessing.lives.reader import Reading
from lotproof.tables.formats.worksheet import shorten
from lotproof.tables.table import Column, Table

MOST_SKIPPED_ROWS, PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 10, 50
_KIND_NAMES = {
    Censoring.FAILED: "failure",
    Censoring.RIGHT: "right_censored",
    Censoring.LEFT: "left_censored",
    Censoring.INTERVAL: "interval_censored",
}
_EXPLANATIONS = {
    "used": "It was read.",
    "split": "It parts the data into levels.",
    "filter": "It chose the rows.",
    "constant": "It is the same in every row.",
    "identifier": "It numbers or names the rows.",
    "date": "It holds dates or times of day, which the lives were not read from.",
    "derived": "It is an exact function of the life.",
    "outcome": "It says how the units ended, which does not cause their lives.",
    "unrelated": "A rank test finds no clear relation to the lives.",
    "unused": "It was not used.",
    "warning": "A warning names it.",
}


def unit_counts(observations: Observations) -> UnitCounts:
    return UnitCounts.from_core(observations.units_by_kind())


class FileColumn(Schema):
    number: Count
    """From 1."""
    name: str
    """Its header; empty if it has none."""
    reference: str
    """The value that chooses this column in an option."""
    role: str
    """`unused`, or a role that, followed by `_column`, names an option: `time`, `lower`, `upper`, `status`, `count`,
    `suspension_time`, `suspension_count`, `tested`, `start_date`, `end_date`, `suspension_date`, `entry`, `mode` or
    `asset`. A column that is both status and mode is `status`."""
    roles: list[str]
    """All its roles: `status` and `mode` for a column that is both, and none for an unused one."""
    account: str
    """What became of it: `used`, `split` or `filter`; harmless, as `constant`, `identifier`, `date` or `derived`; an
    `outcome`, as is a status that lists failure modes; `unrelated` by a rank test; merely `unused`; or named in a
    `warning`. Up to 200 unused columns are examined, in a large file by 2,000 rows or more at random."""
    explanation: str
    """The account, for people."""


class StatusCode(Schema):
    value: str
    """As the file writes it."""
    meaning: str
    """`failure`, `right_censored`, `left_censored` or `interval_censored`."""


class SkippedRow(Schema):
    row: Count
    """From 1, as a spreadsheet numbers it."""
    reason: str
    """`blank`, `title`, `units`, `header` (a repeated one), `note`, `summary`, `no_units`, `requested` or
    `unreadable`."""
    text: str
    """The start of the row."""


class PreviewRow(Schema):
    """An observation beside the cells that it was read from."""

    row: Count
    cells: list[str]
    """One for each of `columns`, up to 50."""
    kind: str
    """`failure`, `right_censored`, `left_censored` or `interval_censored`."""
    lower: Number
    upper: Number | None
    """null if right-censored."""
    count: Count
    entry: Number | None
    """null if watched from new."""
    mode: str | None


class FileReading(Schema):
    """How the file was read."""

    format: str
    """`text`, `xlsx`, `xls` or `ods`."""
    encoding: str | None
    """null for a workbook."""
    separator: str | None
    """As the option of this name has it; null for a workbook."""
    decimal_mark: str | None
    """`point` or `comma`; null if no number depends on it."""
    date_order: str | None
    """As the option of this name has it; null if no date depends on it."""
    unit: str | None
    """The unit written in the time cells, as in `120 h`; `days` or `hours` for dates and durations; else null."""
    stated_unit: str | None
    """The unit that the cells, the header or the dates give: `seconds`, `minutes`, `hours`, `days`, `weeks`, `months`,
    `years`, `milliseconds`, `cycles`, `kilocycles`, `revolutions`, `kilometres` or `miles`. null if none does, or if
    the header multiplies it, as in `Thousands of cycles`."""
    sheet: str | None
    """null for a text file."""
    sheets: list[str]
    header_row: Count | None
    """From 1; null if there is no header."""
    columns: list[FileColumn]
    status_codes: list[StatusCode]
    used_row_count: Count
    filtered_row_count: Count
    """Rows that `filter` left out."""
    skipped_row_count: Count
    skipped_rows: list[SkippedRow]
    """Up to 50 of them, blank ones last."""
    preview: list[PreviewRow]
    """The first 10 observations."""

    @classmethod
    def from_core(cls, reading: Reading) -> "FileReading":
        table, cells, roles = reading.table, reading.lives.cells, _roles_of_columns(reading)
        return cls(
            format=table.sheet.format,
            encoding=table.sheet.encoding,
            separator=table.sheet.separator,
            decimal_mark=table.decimal_mark,
            date_order=table.date_order,
            unit=cells.unit,
            stated_unit=reading.stated_unit,
            sheet=table.sheet.name,
            sheets=list(table.sheet.sheet_names),
            header_row=None if table.header_row is None else table.header_row + 1,
            columns=[
                FileColumn(
                    number=column.index + 1,
                    name=shorten(column.header, 200),
                    reference=table.reference(column),
                    role=next(iter(roles.get(column, ())), "unused"),
                    roles=roles.get(column, []),
                    account=account,
                    explanation=_EXPLANATIONS[account],
                )
                for column, account in reading.accounts.items()
            ],
            status_codes=[StatusCode(value=shorten(v), meaning=_KIND_NAMES[k]) for v, k in cells.statuses.items()],
            used_row_count=table.rows.size,
            filtered_row_count=table.filtered_rows,
            skipped_row_count=sum(rows.size for _, rows in table.skipped),
            skipped_rows=[
                SkippedRow(row=row + 1, reason=reason, text=shorten(table.text(row), 120))
                for row, reason in _first_skipped(table)
            ],
            preview=list(_preview(reading)),
        )


def _roles_of_columns(reading: Reading) -> dict[Column, list[str]]:
    found: dict[Column, list[str]] = {column: [TIME] for column in reading.roles.lists}
    for role in ALL_ROLES:
        for column in filter(None, (reading.roles.get(role), reading.roles.clocks.get(role))):
            found.setdefault(column, []).append(role)
    return found


def _first_skipped(table: Table) -> list[tuple[int, str]]:
    skipped = [(why == "blank", int(row), why) for why, rows in table.skipped for row in rows[:MOST_SKIPPED_ROWS]]
    return [(row, why) for _, row, why in sorted(skipped)[:MOST_SKIPPED_ROWS]]


def _preview(reading: Reading) -> Iterator[PreviewRow]:
    first = reading.lives.observations.where(slice(PREVIEW_ROWS))
    columns = (values.tolist() for values in (*first, first.kinds))
    for lower, upper, count, row, entry, mode, kind in zip(*columns, strict=True):
        cells = reading.table.row(row)
        yield PreviewRow(
            row=row + 1,
            cells=[shorten(cells[column.index]) for column in reading.table.columns[:PREVIEW_COLUMNS]],
            kind=_KIND_NAMES[kind],
            lower=lower,
            upper=finite(upper),
            count=count,
            entry=entry or None,
            mode=reading.lives.modes[mode] if mode >= 0 else None,
        )


def life_data_json(observations: Observations, modes: list[str]) -> dict[str, object]:
    """A `LifeData` as plain values, since a million models would take seconds to build."""
    failures, suspensions, rest = observations.grouped()
    bounds = zip(rest.lower.tolist(), rest.upper.tolist(), rest.counts.astype(int).tolist(), strict=True)
    rows = [
        {"lower": lower, "upper": None if upper == inf else upper, "count": count} for lower, upper, count in bounds
    ]
    for row, entry in zip(compress(rows, rest.entries), rest.entries[rest.entries > 0].tolist(), strict=True):
        row["entry"] = entry
    for row, mode in zip(compress(rows, rest.modes >= 0), rest.modes[rest.modes >= 0].tolist(), strict=True):
        row["mode"] = modes[mode]
    return {"failures": failures.tolist(), "suspensions": suspensions.tolist(), "intervals": rows}


def levels_json(lives: Lives) -> list[dict[str, object]] | None:
    """Each `Level` as plain values."""
    return [
        {
            "name": name,
            "stresses": stresses,
            "units": units,
            "data": life_data_json(part, lives.modes),
            "counts": unit_counts(part),
        }
        for name, stresses, units, part in lives.levels
    ] or None


def histories_json(lives: Lives) -> list[dict[str, object]] | None:
    """Each `RepairHistory` as plain values."""
    if not (found := lives.histories):
        return None
    return [
        {"name": name and shorten(name, 200), "events": events.tolist(), "start": 0.0, "end": end if has_end else None}
        for name, events, end, has_end in zip(
            found.names, found.events, found.ends.tolist(), found.has_end, strict=True
        )
    ]


class FileData(Schema):
    data: LifeData
    """Valid input elsewhere, unchanged. A row that counts several units is an entry in `intervals`."""
    levels: list[Level] | None
    """The same data in parts, in order of first appearance; null without `split_by` or `level_column`. A column of
    numbers goes into `stresses` under its header, unconverted. A value written only at the head of its group is carried
    down."""
    histories: list[RepairHistory] | None
    """With `asset_column` or a log of dates: each unit's ages at its failures, in order of first appearance, for
    `/v1/fits/repairs`. A last survivor's row, or `as_of`, gives the `end`. Without a date in, a unit's age counts from
    its first date. With `split_by`, each part of a unit has its own."""
    counts: UnitCounts
    reading: FileReading
    mapping: str
    """Every choice behind this reading, but for `as_of` and `skip_rows`. Store it, and send it with later files of the
    same kind: they are read the same way or refused, by this release and by later ones."""
    assumptions: list[ReadingAssumption]
    """Empty when a `mapping` was given."""
    warnings: list[Caution]
    """Evidence that the reading may be wrong."""
    remedies: list[FileRemedy]
