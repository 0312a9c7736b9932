"""One time in each row, with or without a status and a count."""

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import UnreadableFile
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.cells import CellReader
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.options import EVERY_COLUMN
from lotproof.files.roles import COUNT, STATUS, TIME
from lotproof.files.tables.rows import ask_about_summary
from lotproof.files.tables.table import Column, labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading
from lotproof.files.text.vocabulary import Censoring

_FEWEST_ADDENDS = 4


def choose_time(roles: Assignment, named: list[Column]) -> Column:
    """The column of times, given those whose headers suggest it."""
    table = roles.table
    if len(named) == 1 and named[0].heading is Heading.TIME:
        return named[0]
    candidates = named + roles.free(test=lambda c: clues.may_be_times(c) and not roles.is_row_names(c))
    if not candidates and not roles.free(Heading.UNRELATED, Heading.COUNT, Heading.MAYBE_COUNT, test=clues.is_numeric):
        candidates = roles.free(test=lambda column: clues.may_list(column, v.FAILED | v.FAILURES))
    # A column named as the time that holds no numbers is no reason to settle for another.
    unreadable = roles.free(Heading.TIME, Heading.LOWER, Heading.UPPER, test=lambda c: not clues.is_numeric(c))
    if len(candidates) == 1 and not unreadable and candidates[0].heading not in (Heading.LOWER, Heading.UNRELATED):
        return candidates[0]
    if unreadable and not candidates:
        return unreadable[0]
    if len(table.columns) == 1 and not roles and not table.columns[0].says(v.IDENTIFIERS):
        return table.columns[0]
    numeric = roles.free(test=lambda column: column.numeric_share > 0)
    if not numeric:
        raise UnreadableFile(
            f"No column is left that holds numbers, among {labels(table.columns)}. Times must be plain "
            "numbers, not dates or h:mm:ss. Set separator if the columns were not told apart."
        )
    doubt = "It is not clear which column holds the times (for bounds, set lower_column and upper_column instead)."
    every = [(EVERY_COLUMN, "Every number is a time")] if roles.is_bare() and not roles else []
    raise table.ask(doubt, TIME.option, list(dict.fromkeys(candidates + numeric)), *every)


def _read(cells: CellReader) -> Observations:
    column = cells.roles[TIME]
    times, marks, _ = cells.times(column)
    if _skip_bare_total(cells.roles, times):
        times, marks = times[:-1], marks[:-1]
    kinds = marks
    if status := cells.roles.get(STATUS):
        kinds = cells.status()
        cells.refuse((marks != Censoring.FAILED) & (marks != kinds), column, "contradicts the row's status.")
        cells.refuse(kinds == Censoring.INTERVAL, status, "needs two bounds. Set lower_column and upper_column.")
    return cells.at(column, times, kinds, cells.counts(COUNT))


def _skip_bare_total(roles: Assignment, times: Array) -> bool:
    """Whether the last row was left out as the sum of the others: a spreadsheet's AutoSum has no label."""
    last, choice = int(roles.table.rows[-1]), roles.options.summary_rows
    is_sum = times.size > _FEWEST_ADDENDS and 0 < times[-1] < np.inf and np.isfinite(times).all()
    is_sum = is_sum and abs(times[:-1].sum() / times[-1] - 1) < 1e-9 and times[:-1].max() < 0.999 * times[-1]
    if choice == "keep" or not is_sum:
        return False
    if choice is None:
        raise ask_about_summary(roles.table, last, "is the sum of the times above it")
    roles.table.skip_rows([last], "summary")
    return True


ROWS = Layout((TIME,), (STATUS, COUNT), _read)
