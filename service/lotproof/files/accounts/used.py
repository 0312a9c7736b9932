"""What the columns that were read leave in doubt."""

import numpy as np

from lotproof.errors import UnreadableFile
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.cells import CellReader
from lotproof.files.observations import Observations
from lotproof.files.options import NO_COLUMN
from lotproof.files.roles import ASSET, END_DATE, ENTRY, STATUS, TIME, Content
from lotproof.files.tables.rows import note_survivors_in_titles
from lotproof.files.text import vocabulary as v
from lotproof.files.text.logs import Occasion, names_no_life
from lotproof.files.text.units import units_among
from lotproof.files.text.vocabulary import plain


def refuse_mixed_units(roles: Assignment) -> None:
    times = [column for role, column in roles.items() if role.content is Content.TIMES]
    for column in roles.free(test=lambda column: bool(times) and column not in roles.table.filtered):
        follows = any(other.index + 1 == column.index and not other.unit for other in times)
        if column.says(v.UNIT_HEADERS) or (follows and clues.spells_units(column)):
            # Units after some other number are that number's.
            before = next((other for other in roles.table.columns if other.index + 1 == column.index), None)
            if before and before not in times and names_no_life(before.header):
                continue
            if len(units_among(plain(cell).rstrip(".") for cell in roles.table.levels(column)[0])) > 1:
                raise UnreadableFile(f"{column.title} gives the times several units. Convert them to one.")


def warn_of_reading(cells: CellReader, found: Observations) -> None:
    """Warn of what the used columns leave in doubt."""
    roles, table = cells.roles, cells.roles.table
    if (time := roles.get(TIME)) and set(v.words(time.header)[:1]) & v.LOGARITHM:
        message = f"{time.title} may hold logarithms, and was read as it stands. Fits need the times themselves."
        table.warn("logarithms_suspected", message)
    if time and time.has_durations and any(cell.count(":") == 1 for cell in time.sample):
        table.warn("time_column_assumed", f"{time.title} was read as hours and minutes, not as minutes and seconds.")
    elif time and time.has_durations and found.times.max() < 24 and time.words <= v.CLOCK:
        table.warn(
            "time_column_assumed", f"{time.title} was read as durations in hours, though it may be times of day."
        )
    if time and time.says(v.CUMULATIVE) and roles.is_open(ASSET) and (np.diff(found.times) > 0).all():
        message = f"{time.title} may be the history of one repaired unit, not independent lives. To read the gaps"
        table.warn("repair_history_suspected", f"{message}, name the unit in a column, and set asset_column.")
    if STATUS not in roles and np.isfinite(found.upper).all():
        note_survivors_in_titles(table)
    if (end := roles.get(END_DATE)) and roles.is_open(STATUS) and end.occasion is not Occasion.FAILURE:
        message = (
            f"Every date in {end.label} was read as a failure. If some units were still sound, add a status column."
        )
        table.warn("status_assumed", message)
    if found.entries.any():
        table.warn(
            "late_entry_read",
            f"Units were read as watched only from the ages in {roles[ENTRY].label}. Keep each row's entry when you "
            "pass the data on: a client generated for release 0.1 drops it, and the fit then overstates the life.",
        )
        table.offer(ENTRY.denial, (ENTRY.option, NO_COLUMN), *([(TIME.option, time)] if time else []))
    ignored = [option for option in ("as_of", "age_unit") if getattr(roles.options, option)]
    if ignored and not end and not (time and time.has_durations):
        table.warn("options_ignored", f"The ages were not read from dates, so {' and '.join(ignored)} did not apply.")
