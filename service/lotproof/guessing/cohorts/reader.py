"""From a file to cohorts: by the caller's mapping, or by a layout that is proposed from the file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from lotproof.datasets.cohorts.cells import without_skipped_rows
from lotproof.datasets.cohorts.layouts import (
    Choices,
    Layout,
    LayoutName,
    layout_name,
    mapped_layout,
    mapping_of,
    only_one,
    parse_mapping,
    stored_choices,
)
from lotproof.datasets.cohorts.lists import Lists, find_tables
from lotproof.datasets.cohorts.periods import Spacing
from lotproof.datasets.cohorts.record import Record
from lotproof.datasets.mapping import Mapping
from lotproof.errors import AmbiguousFile, UnreadableFile
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.guessing.cohorts.chart import NO_CHART, propose_chart
from lotproof.guessing.cohorts.lists import is_list, propose_lists
from lotproof.guessing.questions import Answers, without_refused_choices
from lotproof.tables.formats.worksheet import Worksheet
from lotproof.tables.options import FileLimits, Separator, TableOptions
from lotproof.tables.table import Table
from lotproof.tables.text.words import forgetting
from lotproof.tables.upload import Upload

# Steps along the rows, none of which falls, from which running totals are asked about, and from which mentioned.
_ASK_FROM, _MENTION_FROM = 10, 3
_MARKS: dict[Separator, bytes] = {"tab": b"\t", "semicolon": b";", "pipe": b"|", "comma": b","}
_HEAD_BYTES = 200_000
# A trial finds the layout anew, which takes about as long as reading the cells this many times.
_TRIAL_COST = 4


class CohortReading(NamedTuple):
    cohorts: Cohorts
    layout: LayoutName
    spacing: Spacing | None
    mapping: Mapping
    # With the warnings and the assumptions.
    table: Table


@forgetting()
def read_cohorts(
    content: bytes, options: TableOptions, choices: Choices, mapping: str | None, limits: FileLimits
) -> CohortReading:
    stored = None if mapping is None else parse_mapping(mapping)
    if stored:
        options, choices = stored.table_options(options), stored_choices(stored, choices)
    # A workbook is slow to load, so trials share it.
    opened = cache(lambda sheet: Upload(content, replace(options, sheet=sheet), limits))
    separator = options.separator or _separator(content)

    def read(answers: Answers) -> CohortReading:
        table, own = replace(options, separator=separator), choices
        for option, value in answers:
            if hasattr(own, option):
                given: Any = value == "true" if option == "cumulative" else value
                own = replace(own, **{option: given})
            else:
                table = table.answered(option, value)
        return _read(opened, table, own, stored)

    try:
        return read(())
    except AmbiguousFile as question:
        asked = question.with_traceback(None)
    if asked.pointer == "/sheet":
        # Each sheet would be loaded anew.
        raise asked
    raise without_refused_choices(asked, read, opened(options.sheet).cells * _TRIAL_COST)


def _read(
    opened: Callable[[str | None], Upload], options: TableOptions, choices: Choices, stored: Mapping | None
) -> CohortReading:
    sheets, limits = _sheets(opened(options.sheet), options), opened(options.sheet).limits
    every_sheet = cache(lambda: _sheets(opened(None), replace(options, sheet=None)) if options.sheet else sheets)
    if stored:
        layout = mapped_layout(sheets, every_sheet, stored, choices, options, limits)
    else:
        layout = _proposed_layout(sheets, every_sheet, choices, options, limits)

    record = layout.record()
    counted = not isinstance(layout, Lists) or layout.returns is not None
    if choices.cumulative is None and counted:
        _doubt_running_totals(record, choices)
    if isinstance(layout, Lists) and not (stored or choices.as_of):
        record.table.assume(
            "A list shows only the periods that had returns, so watching was taken to end with the last."
        )
    cohorts = (record.from_running_totals() if choices.cumulative else record).cohorts(
        choices.as_of, choices.first_period
    )
    found = mapping_of(layout, bool(choices.cumulative), choices.first_period)
    return CohortReading(cohorts, layout_name(layout), layout.spacing, found, layout.table)


def _sheets(upload: Upload, options: TableOptions) -> list[Worksheet]:
    sheets = list(upload.book.loaded.values()) if upload.book else [upload.worksheet(options)]
    if not sheets[0].cells.astype(bool).any():
        raise UnreadableFile("The file is empty. Send its bytes as the body, as curl --data-binary @returns.csv does.")
    if options.skip_rows and len(sheets) > 1:
        names = [(str(sheet.name), str(sheet.name)) for sheet in sheets]
        raise AmbiguousFile("Several sheets hold numbers. Say on which the rows are to be left out.", "/sheet", names)
    return [without_skipped_rows(sheet, options, upload.limits) for sheet in sheets]


def _separator(content: bytes) -> Separator | None:
    """The first mark that most lines have. A chart has no row of names by which to tell, but always several columns."""
    lines = [line for line in content[:_HEAD_BYTES].splitlines() if line.strip(b" \0")]
    return next((name for name, mark in _MARKS.items() if 2 * sum(mark in line for line in lines) > len(lines)), None)


def _proposed_layout(
    sheets: Sequence[Worksheet],
    every_sheet: Callable[[], Sequence[Worksheet]],
    choices: Choices,
    options: TableOptions,
    limits: FileLimits,
) -> Layout:
    def tables(sheets: Iterable[Worksheet]) -> list[Table]:
        return [table for sheet in sheets for table in find_tables(sheet, options, limits)]

    if choices.layout in (None, "list"):
        if lists := [table for table in tables(sheets) if is_list(table, choices)]:
            return only_one(lists, lambda table: propose_lists(table, lambda: tables(every_sheet()), choices))
        if choices.layout:
            raise UnreadableFile(NO_CHART)
    return only_one(sheets, lambda sheet: propose_chart(sheet, choices, options, limits))


def _doubt_running_totals(record: Record, choices: Choices) -> None:
    steps, own, running = record.rising_steps(choices.as_of), "Each is one period's returns", "They are running totals"
    if steps >= _ASK_FROM:
        message = f"In {steps:,} steps from one period to the next, the returns never fall. Are they running totals?"
        raise AmbiguousFile(message, "/cumulative", [("true", running), ("false", own)])
    if steps >= _MENTION_FROM:
        message = "The returns never fall from one period to the next, but were read as each period's own."
        record.table.assume(message, record.table.remedy(running, cumulative="true"))
