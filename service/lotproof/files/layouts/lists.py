"""Lists of times: failures beside suspensions, or one list wrapped over several columns."""

import numpy as np

from lotproof.errors import InvalidRequest, UnreadableFile
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.cells import CellReader
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.options import EVERY_COLUMN
from lotproof.files.roles import SUSPENSION_TIME, TIME
from lotproof.files.tables.table import Column, labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading
from lotproof.files.text.vocabulary import Censoring

_NARROWEST_WRAPPED_LIST = 5


def is_wrapped_list(roles: Assignment) -> bool:
    if roles.given.get(TIME) == EVERY_COLUMN:
        if roles:
            raise InvalidRequest("time_column=all leaves no column for anything else.", "/time_column")
        return True
    # A list wrapped over lines, as papers print it, has full lines and then ends part of the way through one.
    columns, widths = roles.table.columns, roles.table.sheet.widths[roles.table.rows]
    wrapped = widths.size > 1 and widths[-1] < widths[:-1].min() and len(columns) >= _NARROWEST_WRAPPED_LIST
    return bool(wrapped) and not roles.given and roles.is_bare() and not any(map(clues.is_flag, columns))


def find_two_lists(roles: Assignment, named: list[Column]) -> bool:
    """Whether the two columns named as times are failures and suspensions, in lists of different lengths."""
    failures = [column for column in named if column.says(v.FAILED | v.FAILURES) and not column.says(v.SURVIVAL)]
    suspensions = [column for column in named if clues.names_only_suspensions(column)]
    if not (len(named) == 2 and len(failures) == len(suspensions) == 1 and roles.is_open(SUSPENSION_TIME)):
        return False
    others = roles.free(Heading.COUNT, Heading.MAYBE_COUNT, Heading.FAILURES, Heading.SUSPENSIONS, Heading.STATUS)
    if others or roles.options.codes or not any(column.has_blanks for column in named):
        return False
    roles.update({TIME: failures[0], SUSPENSION_TIME: suspensions[0]})
    return True


def find_suspension_times(roles: Assignment) -> None:
    time, lists = roles[TIME], roles.candidates(SUSPENSION_TIME)
    if not (lists and roles.is_open(SUSPENSION_TIME)):
        return
    if set(roles.free(Heading.SUSPENSIONS)) - set(lists):
        raise UnreadableFile(
            f"The suspensions in {labels(lists)} seem to be a list with counts of its own. Put all the times in "
            "one column, with a status and a count beside it."
        )
    if roles.free(Heading.FAILURES, test=clues.is_whole):
        return
    others = roles.free(Heading.COUNT, Heading.MAYBE_COUNT, Heading.FAILURES, Heading.STATUS)
    lists_failures = time.says(v.FAILED | v.FAILURES) and time.heading is not Heading.TIME
    if lists_failures and len(lists) == 1 and set(others) <= set(lists):
        roles[SUSPENSION_TIME] = lists[0]
    elif timed := [column for column in lists if column.heading is Heading.TIME or time.heading is not Heading.TIME]:
        doubt = f"The suspensions may be listed apart from the failures in {time.label}."
        raise roles.ask(doubt, SUSPENSION_TIME, timed, or_none=True)


def _listed(cells: CellReader, column: Column, kind: Censoring = Censoring.FAILED) -> Observations:
    """The units of a column that may be shorter than its neighbours."""
    times, marks, _ = cells.times(column)
    return cells.at(column, times, np.where(marks == Censoring.FAILED, kind, marks), (~np.isnan(times)).astype(float))


def _read_two(cells: CellReader) -> Observations:
    failures = _listed(cells, cells.roles[TIME])
    return Observations.joined([failures, _listed(cells, cells.roles[SUSPENSION_TIME], Censoring.RIGHT)])


def _read_wrapped(cells: CellReader) -> Observations:
    return Observations.joined([_listed(cells, column) for column in cells.roles.table.columns])


TWO_LISTS = Layout((TIME, SUSPENSION_TIME), (), _read_two)
WRAPPED_LIST = Layout((), (), _read_wrapped)
