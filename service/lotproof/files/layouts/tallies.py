"""The numbers of units failed and suspended at each time."""

import numpy as np

from lotproof.errors import UnreadableFile
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.cells import CellReader
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.roles import COUNT, LOWER, STATUS, SUSPENSION_COUNT, SUSPENSION_TIME, TIME
from lotproof.files.tables.table import labels
from lotproof.files.text.headings import Heading
from lotproof.files.text.vocabulary import Censoring


def find_tallies(roles: Assignment) -> None:
    failed, suspended = roles.free(test=clues.may_tally_failures), roles.candidates(SUSPENSION_COUNT)
    both_open = roles.is_open(COUNT) and roles.is_open(SUSPENSION_COUNT)
    if both_open and len(failed) == len(suspended) == 1 and not roles.free(Heading.COUNT):
        roles.update({COUNT: failed[0], SUSPENSION_COUNT: suspended[0]})


def refuse_lost_units(roles: Assignment) -> None:
    """Refuse a summary table that would lose units, unless the caller has chosen its columns."""
    if COUNT in roles.given or STATUS in roles or SUSPENSION_COUNT in roles:
        return
    count, apart = roles.get(COUNT), roles.free(Heading.SUSPENSIONS, test=clues.is_numeric)
    failures_only = count is not None and count.heading is Heading.FAILURES and not apart
    rows = "Give the survivors rows of their own, with a status, or a blank upper bound."
    if count is None and (totals := roles.free(test=clues.is_running_total)):
        lost, remedy = f"The counts in {labels(totals)} are cumulative.", "Give the number failed in each row."
    elif apart and LOWER in roles:
        lost, remedy = f"Nothing says when, between the bounds, the units in {labels(apart)} were suspended.", rows
    elif failures_only and (on_test := roles.free(test=clues.counts_the_exposed)):
        lost, remedy = f"The survivors among the units in {labels(on_test)} would be left out.", rows
    else:
        return
    raise UnreadableFile(f"{lost} {remedy} To read the file as it is, set count_column.", "/count_column")


def ask_about_half_a_tally(roles: Assignment) -> None:
    if SUSPENSION_COUNT in roles and COUNT not in roles:
        raise roles.ask("A column with the numbers failed is needed too.", COUNT, roles.free())
    apart = roles.free(Heading.SUSPENSIONS, test=clues.is_numeric)
    if apart and roles.is_open(SUSPENSION_COUNT) and SUSPENSION_TIME not in roles.given:
        doubt = f"Suspensions may be counted in {labels(apart)} (for their times, set suspension_time_column)."
        raise roles.ask(doubt, SUSPENSION_COUNT, apart, or_none=True)


def _read(cells: CellReader) -> Observations:
    column = cells.roles[TIME]
    times, marks, _ = cells.times(column)
    cells.refuse(marks != Censoring.FAILED, column, "has a censoring mark, which the counts beside it rule out.")
    return Observations.joined(
        [
            cells.at(column, times, np.full(times.size, kind), cells.counts(role, blank_is_none=True))
            for role, kind in ((COUNT, Censoring.FAILED), (SUSPENSION_COUNT, Censoring.RIGHT))
        ]
    )


TALLIES = Layout((TIME, COUNT, SUSPENSION_COUNT), (), _read)
