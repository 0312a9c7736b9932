"""One time in each row, with or without a status and a count."""

import numpy as np

from lotproof.arrays import Array
from lotproof.files.assignment import Assignment
from lotproof.files.cells import CellReader
from lotproof.files.layouts.entry import with_entries
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.roles import COUNT, ENTRY, MODE, STATUS, TIME
from lotproof.files.tables.rows import ask_about_summary
from lotproof.files.text.vocabulary import Censoring

_FEWEST_ADDENDS = 4


def read_rows(cells: CellReader) -> Observations:
    column = cells.roles[TIME]
    times, marks, _ = cells.times(column)
    if _skip_bare_total(cells.roles, times):
        times, marks = times[:-1], marks[:-1]
    kinds = marks
    if status := cells.roles.get(STATUS):
        kinds = cells.status()
        cells.refuse((marks != Censoring.FAILED) & (marks != kinds), column, "contradicts the row's status.")
        cells.refuse(kinds == Censoring.INTERVAL, status, "needs two bounds. Set lower_column and upper_column.")
    return with_entries(cells, cells.at(column, times, kinds, cells.counts(COUNT)))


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


ROWS = Layout((TIME,), (STATUS, COUNT, ENTRY, MODE), read_rows)
