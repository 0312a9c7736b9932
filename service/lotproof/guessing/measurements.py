"""Proposing where a table's measurements or counts are. Each guess is stated, and a doubt becomes a question."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lotproof.arrays import Integers
from lotproof.datasets.mapping import Mapping
from lotproof.datasets.measurements import (
    ENTRIES,
    SUBJECT,
    Choices,
    Layout,
    Reading,
    has_measures,
    has_unit,
    read_layout,
)
from lotproof.errors import UnreadableFile
from lotproof.guessing.measurements_doubts import warn_of_doubts
from lotproof.guessing.measurements_words import (
    HINTS,
    WHOLE_GROUPS,
    Says,
    may_be_measured,
    names_a_limit,
    names_a_place,
    names_a_target,
    says,
    speaks_of_a_lot,
)
from lotproof.tables.factors import read_factor
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.options import EVERY_COLUMN, NO_COLUMN, FileLimits, TableOptions
from lotproof.tables.rows import ask_about_summary
from lotproof.tables.table import Column, Table, labels
from lotproof.tables.text.numbers import is_number, measure
from lotproof.tables.text.words import MISSING, forgetting, plain, words
from lotproof.tables.upload import Upload

_MOST_REMEDIES, _HEAD_ROWS = 6, 50
# Looking for units parts the file into cells once more.
_MOST_FOR_UNITS = 200_000
# Columns are of one quantity only if their medians lie within so many of their own standard deviations.
_MOST_APART = 6.0
_LABELS = Says.LABEL, Says.SUBGROUP


@forgetting()
def read_measurements(
    content: bytes, options: TableOptions, choices: Choices, stored: str | None, limits: FileLimits
) -> Reading:
    choices.check()
    if stored is not None:
        mapping = Mapping.parse(stored, SUBJECT, ENTRIES)
        options = mapping.table_options(options)
        table = Upload(content, options, limits).table(options)
        layout = Layout.stored(mapping, table, choices).overridden(table, choices)
        mapping.warn_of_new_columns(table, layout.columns)
        _skip_limits(table)
        return read_layout(table, layout)
    named = [*choices.value_column, choices.subgroup_column, choices.count_column, choices.size_column]
    options = replace(options, headers=[name for name in named if name and not name.isdigit()])
    upload = Upload(content, options, limits, HINTS)
    table = _table(upload, _allowing_units(upload, options))
    _skip_limits(table)
    reading = read_layout(table, _propose(table, Layout().overridden(table, choices), choices))
    warn_of_doubts(reading)
    return reading


def _allowing_units(upload: Upload, options: TableOptions) -> TableOptions:
    """Options under which a list such as 0.12 mm, 0.15 mm is one column of numbers, and not text or two columns."""
    if upload.cells > _MOST_FOR_UNITS or options.header_row is not None:
        return options
    sheet = upload.worksheet(options)
    lines = {
        row: " ".join(filter(None, cells)) for row, cells in enumerate(sheet.cells[:_HEAD_ROWS].tolist()) if any(cells)
    }
    measured = [row for row, line in lines.items() if has_unit(line)]
    if (sheet.separator != "spaces" and sheet.cells.shape[1] > 1) or 2 * len(measured) <= len(lines):
        return options
    above = [row + 1 for row in lines if row < measured[0]]
    return replace(
        options, separator=sheet.separator and (options.separator or "none"), header_row=max(above, default=0)
    )


def _table(upload: Upload, options: TableOptions) -> Table:
    """The table, whose header may be 1, 2, 3 and so look like data."""
    table = upload.table(options)
    if table.header_row is not None or options.header_row is not None or table.rows.size < 2:
        return table
    cells = list(filter(None, table.row(row := int(table.rows[0]))))
    numbers = [cell for cell in cells if cell.isdigit()]
    if numbers != [str(n + 1) for n in range(len(numbers))] or len(numbers) < (2 if len(numbers) < len(cells) else 3):
        return table
    table = upload.table(replace(options, header_row=row + 1))
    table.assume(f"Row {row + 1} was read as numbering the columns.", table.remedy("It is data", header_row="0"))
    return table


def _skip_limits(table: Table) -> None:
    """Inspection reports put rows such as USL and Nominal above or below the parts, in the measurements' columns."""
    ends = dict.fromkeys([*table.rows[:_HEAD_ROWS].tolist(), *table.rows[-_HEAD_ROWS:].tolist()])
    labelled = {row: next(filter(None, table.row(row)), "") for row in ends}
    names = list(labelled.values())
    # A label that many rows share is a condition, as Nominal is beside Low and High.
    named = {name for name in names if names_a_limit(name) or (names_a_target(name) and names.count(name) == 1)}
    unnumbered = _unnumbered_ends(names)
    rows = [
        row
        for row, name in labelled.items()
        if name in named or (name in unnumbered and any(map(is_number, table.row(row))))
    ]
    if not 0 < len(rows) < table.rows.size or table.options.summary_rows == "keep":
        return
    if table.options.summary_rows != "skip":
        raise ask_about_summary(table, rows[0], "could be a limit or a summary, and not a measurement")
    shown = listing((f"{row + 1} ({quoted(table.text(row))})" for row in rows), 5)
    table.warn("rows_skipped", f"These rows were each taken for a limit or a summary, not data: {shown}.")
    table.skip_rows(rows, "summary")


def _unnumbered_ends(names: Sequence[str]) -> set[str]:
    """The labels without a digit above and below a run of parts that are all numbered, in whatever language."""
    numbered = [place for place, name in enumerate(names) if re.search(r"\d", name)]
    if len(numbered) < 3 or numbered[-1] - numbered[0] >= len(numbered):
        return set()
    return {name for name in (*names[: numbered[0]], *names[numbered[-1] + 1 :]) if name.lower() not in MISSING}


def _propose(table: Table, given: Layout, choices: Choices) -> Layout:
    taken = {*table.filtered, *(column.index for column in given.columns)}
    free = [column for column in table.columns if column.index not in taken]
    numeric = [column for column in free if has_measures(column)]
    if not given.value_column and not given.count_column and not choices.of_values:
        given = replace(given, count_column=_count_column(table, numeric, choices))
    if given.count_column:
        others = [column for column in numeric if column is not given.count_column]
        return given if choices.size_column or choices.sample_size else _with_sizes(table, given, others)
    if not given.value_column:
        given = replace(given, value_column=_value_columns(table, numeric, EVERY_COLUMN in choices.value_column))
        is_guessed = not choices.value_column
        if len(given.value_column) > 1 and is_guessed and not (given.grouping or given.subgroup_size):
            return given if given.subgroup_column else _with_several_grouped(table, given)
    if len(given.value_column) > 1 or given.subgroup_size or choices.subgroup_column or given.grouping == "none":
        return _with_recurring_labels(table, given)
    if given.grouping in ("rows", "columns"):
        return given
    return _with_subgroups(table, given, [column for column in free if column not in given.value_column])


def _count_column(table: Table, numeric: Sequence[Column], choices: Choices) -> Column | None:
    """Counts need two signs: the header, and whole numbers beneath it."""
    whole = [column for column in numeric if _is_whole(column, 0.5) and not _numbers_the_rows(column)]
    found = [column for column in whole if says(column.header) == Says.DEFECTS]
    found = found or [column for column in whole if says(column.header) == Says.TALLY]
    rivals = [column for column in _candidates(numeric) if column not in found and says(column.header) != Says.SIZE]
    if choices.of_counts and not found:
        found = rivals if len(rivals) == 1 else []
        if not found:
            raise table.ask("Which column has the counts?", "count_column", rivals or numeric)
    elif not found or choices.count_column or (rivals and not choices.of_counts and _yields(found, numeric)):
        return None
    if len(found) > 1:
        raise table.ask("Several columns count defects. Which is to be charted?", "count_column", found)
    remedies = [
        table.remedy(f"Read {column.label} as measurements", value_column=column) for column in [*found, *rivals]
    ]
    table.assume(f"{found[0].title} was read as counts of defects or defective units.", *remedies[:_MOST_REMEDIES])
    return found[0]


def _yields(counts: Sequence[Column], numeric: Sequence[Column]) -> bool:
    """Whether counts give way to other numbers: they do, unless they are of defects and have sizes."""
    return says(counts[0].header) != Says.DEFECTS or all(says(column.header) != Says.SIZE for column in numeric)


def _with_sizes(table: Table, layout: Layout, numeric: Sequence[Column]) -> Layout:
    sized = [column for column in numeric if says(column.header) == Says.SIZE]
    sized = [column for column in sized if not speaks_of_a_lot(column.header)] or sized
    if len(sized) == 1:
        others = [c for c in numeric if c is not sized[0] and says(c.header) != Says.DERIVED and not _only_labels(c)]
        remedies = [table.remedy(f"It is in {column.label}", size_column=column) for column in others]
        none = table.remedy("The samples have no sizes", size_column=NO_COLUMN)
        table.assume(f"{sized[0].title} was read as how much was inspected.", *remedies[:_MOST_REMEDIES], none)
        return replace(layout, size_column=sized[0])
    unknown = [column for column in numeric if says(column.header) in (Says.NOTHING, Says.TALLY, Says.VALUE)]
    if rivals := sized or [column for column in unknown if not _numbers_the_rows(column)]:
        none_of_them = NO_COLUMN, "None: every sample is of one size"
        raise table.ask("Which column says how much was inspected?", "size_column", rivals, none_of_them)
    table.assume("No column says how much was inspected, so the samples have no sizes. That suits only a c chart.")
    return layout


def _candidates(numeric: Sequence[Column]) -> list[Column]:
    """The columns that may be measurements: not labels, limits or summaries."""

    def is_aside(column: Column) -> bool:
        is_constant = len(column.sample) > 2 and len(column.codes) == 1 and not _stem(column)
        return is_constant or says(column.header) == Says.DERIVED or _is_label(column)

    return [column for column in numeric if not is_aside(column)]


def _is_label(column: Column) -> bool:
    """Whether its numbers name the rows or their groups, or say how many were inspected."""
    meaning = says(column.header)
    is_named = meaning in _LABELS or (meaning == Says.SIZE and not may_be_measured(column.header))
    return (is_named and _is_whole(column) and not _stem(column)) or _numbers_the_rows(column)


def _value_columns(table: Table, numeric: Sequence[Column], every: bool) -> list[Column]:
    if not numeric:
        raise UnreadableFile(f"No column holds numbers. The file has {labels(table.columns)}.")
    candidates = _candidates(numeric)
    series = _series(candidates)
    if every or len(table.columns) == 1:
        return candidates or list(numeric)
    candidates = candidates or [c for c in numeric if not _is_label(c)]
    named = [column for column in candidates if says(column.header) == Says.VALUE]
    if series and _are_alike(series) and (len(series) > 2 or series[0].header):
        chosen = series
    elif len(candidates) == 1 or len(named) == 1:
        chosen = named or candidates
    else:
        all_of_them = [(EVERY_COLUMN, "All of them: each row is a subgroup")] * (len(candidates) > 1)
        raise table.ask("Which column has the measurements?", "value_column", candidates or numeric, *all_of_them)
    if others := [c for c in numeric if c not in chosen and len(c.codes) > 1 and not _only_labels(c)]:
        remedies = [table.remedy(f"They are in {column.label}", value_column=column) for column in others]
        message = f"The measurements were read from {labels(chosen)}, and not from {labels(others)}."
        table.assume(message, *remedies[:_MOST_REMEDIES])
    sizes = [c for c in numeric if c not in chosen and says(c.header) == Says.SIZE and not may_be_measured(c.header)]
    if sizes and len(chosen) == 1 and _is_whole(chosen[0]) and says(chosen[0].header) != Says.VALUE:
        table.assume(
            f"{chosen[0].title} was read as measurements, and {sizes[0].label} was not used. A chart of counts needs "
            "the number of defects or defective units in each sample.",
            table.remedy("It is that number", count_column=chosen[0]),
        )
    return chosen


def _with_several_grouped(table: Table, layout: Layout) -> Layout:
    """Columns such as x1, x2 and x3 hold a subgroup in each row; those such as Lot 1 and Lot 2, in each column."""
    columns = layout.value_column
    by_columns = not WHOLE_GROUPS.isdisjoint(words(columns[0].header)) or _is_chart_form(table, columns)
    remedies = [
        table.remedy("Each row is a subgroup", grouping="rows")
        if by_columns
        else table.remedy("Each column is a subgroup", grouping="columns"),
        table.remedy("They are single values, row by row", grouping="none"),
        *(table.remedy(f"Read only {column.label}", value_column=column) for column in columns[:_MOST_REMEDIES]),
    ]
    each = "column" if by_columns else "row"
    table.assume(f"Each {each} was read as a subgroup of one quantity, in {labels(columns)}.", *remedies)
    return replace(layout, grouping="columns" if by_columns else "rows")


def _is_chart_form(table: Table, columns: Sequence[Column]) -> bool:
    """Whether the samples run across, numbered, with a row for each of x1, x2 and so on, as on a paper chart."""
    are_samples = all(c.header.isdigit() or says(re.sub(r"\d", "", c.header)) == Says.SUBGROUP for c in columns)
    is_wide = len(columns) > table.rows.size
    return are_samples and is_wide and all(map(names_a_place, table.cells(table.columns[0]).tolist()))


def _with_subgroups(table: Table, layout: Layout, others: Sequence[Column]) -> Layout:
    groupings = [column for column in others if says(column.header) != Says.DERIVED and _repeats(table, column)]
    named = [column for column in groupings if says(column.header) == Says.SUBGROUP]
    if len(named) > 1 or (layout.grouping and not named):
        single = [(NO_COLUMN, "None: they are single values")] * (not layout.grouping)
        raise table.ask("Which column names the subgroups?", "subgroup_column", named or groupings or others, *single)
    remedies = [table.remedy(f"Group by {c.label}", subgroup_column=c) for c in groupings if c not in named]
    remedies = remedies[:_MOST_REMEDIES]
    if not named:
        if remedies:
            table.assume("No column is named as the subgroup, so the rows were read as single values.", *remedies)
        return layout
    single_values = table.remedy("They are single values", subgroup_column=NO_COLUMN)
    table.assume(f"Rows that are alike in {named[0].label} were read as one subgroup.", single_values, *remedies)
    return _with_recurring_labels(table, replace(layout, subgroup_column=named[0]))


def _with_recurring_labels(table: Table, layout: Layout) -> Layout:
    """A label that comes back may be the same subgroup, or tomorrow's of the same name."""
    if layout.subgroup_column and not layout.grouping:
        codes = read_factor(table, layout.subgroup_column).codes
        codes = codes[codes >= 0]
        if np.count_nonzero(np.diff(codes)) >= np.unique(codes).size > 0:
            message = (
                f"Some values of {layout.subgroup_column.label} come back after others. All rows with one value were "
                "put in one subgroup, wherever they stand."
            )
            remedy = table.remedy("Start a new subgroup at each change", grouping="runs")
            table.warn("subgroups_merged", message, remedy)
            table.assume(message, remedy)
    return layout


def _repeats(table: Table, column: Column) -> bool:
    """Whether the column parts the rows into two groups or more, of two rows or more on average."""
    if not _is_whole(column) and column.has_numbers:
        return False
    factor = read_factor(table, column)
    codes = (factor.filled_down() or factor).codes
    filled = int(np.count_nonzero(codes >= 0))
    return 2 <= len(factor.names) <= filled / 1.5 and 2 * filled > codes.size


def _is_whole(column: Column, share: float = 0.9) -> bool:
    """Whether this share of its numbers are whole. 1,200 counts only beside some under 1,000, or if all are round."""
    cells = [cell for cell in column.sample[:200] if re.search(r"\d", cell)]
    plain_ones = sum(bool(re.fullmatch(r"\d+([.,]00?)?", cell)) for cell in cells)
    grouped = [cell for cell in cells if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+", cell)]
    is_trusted = 4 * plain_ones > len(cells) or all(cell.endswith("0") for cell in grouped)
    return plain_ones + len(grouped) * is_trusted >= share * len(cells)


def _integers(column: Column) -> Integers:
    """Its first cells, if all are whole numbers. The sample of a long column has every so-manyth row."""
    cells = column.sample[:200]
    return np.array(cells if all(re.fullmatch("[0-9]{1,15}", cell) for cell in cells) else [], dtype=np.int64)


def _numbers_the_rows(column: Column) -> bool:
    """Whether it counts up in even steps, or from 1 again and again, as the places in a subgroup do."""
    numbers, meaning = _integers(column), says(column.header)
    if numbers.size < 3 or meaning == Says.DEFECTS:
        return False
    steps = np.diff(numbers)
    if (period := int(numbers.max())) > 1 and 2 * period <= numbers.size:
        return bool((numbers == np.arange(numbers.size) % period + 1).all())
    is_even = steps[0] > 0 and (steps == steps[0]).all() and (numbers.size > 5 or (numbers[0] <= 1 == steps[0]))
    return bool(is_even) and meaning != Says.VALUE


def _only_labels(column: Column) -> bool:
    is_rising = (numbers := _integers(column)).size and (np.diff(numbers) >= 0).all()
    return _numbers_the_rows(column) or (bool(is_rising) and says(column.header) in _LABELS)


def _stem(column: Column) -> str:
    """The header without its number, with # in its place; nothing if it has none."""
    stem, numbers = re.subn(r"\d+", "#", plain(column.header), count=1)
    return stem if numbers and not stem.startswith("unnamed") else ""


def _series(candidates: Sequence[Column]) -> list[Column]:
    """The one set of columns whose headers differ only by a number, or that have none."""
    alike = defaultdict(list)
    for column in candidates:
        if _stem(column) or not column.header:
            alike[_stem(column)].append(column)
    found = [columns for columns in alike.values() if len(columns) > 1]
    return found[0] if len(found) == 1 else []


def _are_alike(columns: Sequence[Column]) -> bool:
    """Whether the cells could be of one quantity, as those of Diameter 1 and Diameter 2 need not be."""
    samples = [np.array([_roughly(cell) for cell in column.sample[:200]] or [np.nan]) for column in columns]
    if not (samples := [each[~np.isnan(each)] for each in samples if not np.isnan(each).all()]):
        return False
    spread = float(np.sqrt(np.mean([each.var() for each in samples])))
    return min(map(len, samples)) < 3 or float(np.ptp([np.median(each) for each in samples])) <= _MOST_APART * spread


def _roughly(cell: str) -> float:
    """The cell's number, with either mark taken as the decimal one."""
    found = measure(cell, "comma" if cell.rfind(",") > cell.rfind(".") else "point")
    return found[0] if found else np.nan
