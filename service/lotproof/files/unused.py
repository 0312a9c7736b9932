"""What to say of the columns that have no role."""

from lotproof.errors import UnreadableFile
from lotproof.files import clues
from lotproof.files.assignment import Assignment
from lotproof.files.roles import COUNT, STATUS, TIME
from lotproof.files.tables.table import labels
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading


def check_unused(roles: Assignment) -> None:
    table, time = roles.table, roles.get(TIME)
    if time and set(v.words(time.header)[:1]) & v.LOGARITHM:
        message = f"{time.title} may hold logarithms, and was read as it stands. Fits need the times themselves."
        table.warn("logarithms_suspected", message)
    unused = roles.free(test=lambda column: bool(column.sample) and column not in table.filtered)
    for column in unused:
        if clues.mixes_units(column):
            raise UnreadableFile(f"{column.title} gives the times several units. Convert them to one.")
        if column.says(v.TRUNCATION) and clues.is_numeric(column):
            message = f"{column.title} may hold truncation times, which no fit here takes into account."
            table.warn("truncation_ignored", message)
    unused = [c for c in unused if not roles.is_row_names(c) and (clues.is_flag(c) or not roles.is_serial_number(c))]
    unexplained = [c for c in unused if c.heading is not Heading.UNRELATED or clues.is_flag(c)]
    if roles.is_open(STATUS) and time and unexplained:
        message = f"No status column was found, and these went unused: {labels(unexplained)}. Check status_column."
        table.warn("unused_columns", message)
    whole = [column for column in unexplained if clues.is_whole(column) and not clues.is_flag(column)]
    if COUNT not in roles and COUNT not in roles.given and whole:
        message = f"Each row was read as one unit, and these went unused: {labels(whole)}. Check count_column."
        table.warn("unused_columns", message)
