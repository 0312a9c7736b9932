"""Two times in each row, between which the units failed."""

import numpy as np

from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.cells import OR_SKIP, CellReader
from lotproof.files.layouts.entry import with_entries
from lotproof.files.layouts.layout import Layout
from lotproof.files.observations import Observations
from lotproof.files.roles import COUNT, ENTRY, LOWER, MODE, STATUS, UPPER
from lotproof.files.text.headings import Heading
from lotproof.files.text.vocabulary import Censoring, words


def find_bounds(roles: Assignment) -> None:
    for role, heading in ((LOWER, Heading.LOWER), (UPPER, Heading.UPPER)):
        if role not in roles:
            found = roles.free(heading)
            if len(found) != 1 or role in roles.given:
                doubt = f"It is not clear which column holds the {role.name} bounds."
                raise roles.ask(doubt, role, roles.free(test=clues.is_bound))
            roles.assign(role, found[0])


def _read(cells: CellReader) -> Observations:
    low, high = cells.roles[LOWER], cells.roles[UPPER]
    starts, ends = cells.times(low), cells.times(high)
    for column, bounds in ((low, starts), (high, ends)):
        cells.refuse(bounds.marks != Censoring.FAILED, column, "has a censoring mark. Leave an open end blank instead.")
    counts = cells.counts(COUNT)
    used = counts > 0
    # Either infinity, in the lower column, is how some programs write an open end.
    lower = np.where(np.isfinite(starts.values), starts.values, 0.0)
    upper = np.where(np.isnan(ends.values), np.inf, ends.values)
    both_open = ~np.isfinite(starts.values) & np.isinf(upper)
    cells.refuse(used & both_open, low, f"and its upper bound are both open. Fill one in, {OR_SKIP}")
    cells.refuse(used & (upper < lower), high, "is less than the lower bound.")
    found = Observations.of(lower, upper, counts, cells.roles.table.rows)
    if STATUS in cells.roles:
        found = _with_status(cells, found)
    at_zero = used & (found.upper == 0)
    cells.refuse(at_zero, high, f"is a failure at time 0. Give the first time it could be seen, {OR_SKIP}")
    return with_entries(cells, found)


def _with_status(cells: CellReader, found: Observations) -> Observations:
    """The bounds as the status qualifies them. Equal bounds are one time, of which it may say anything."""
    kinds, shapes = cells.status(), found.kinds
    one_time = shapes == Censoring.FAILED
    # Weibull++ gives a suspension's time as the end of its state, whenever it was last inspected.
    inspected = "inspected" in words(cells.roles[LOWER].header)
    suspended_at_end = (kinds == Censoring.RIGHT) & np.isfinite(found.upper) & (one_time | inspected)
    failed_inside = np.isin(kinds, (Censoring.FAILED, Censoring.INTERVAL)) & (shapes != Censoring.RIGHT)
    agrees = (kinds == shapes) | one_time | suspended_at_end | failed_inside
    cells.refuse(
        ~agrees & (found.counts > 0),
        cells.roles[STATUS],
        "contradicts the row's bounds. Correct it, or set status_column to none to go by the bounds alone. For "
        "ages of entry and exit (left truncation), set entry_column and time_column.",
    )
    lower = np.select([suspended_at_end, one_time & (kinds == Censoring.LEFT)], [found.upper, 0.0], found.lower)
    return found._replace(lower=lower, upper=np.where(suspended_at_end, np.inf, found.upper))


BOUNDS = Layout((LOWER, UPPER), (STATUS, COUNT, ENTRY, MODE), _read)
