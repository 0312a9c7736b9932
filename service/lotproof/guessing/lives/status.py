"""Which column says which units failed."""

from dataclasses import replace

import numpy as np

from lotproof.datasets.lives.mapping import END_DATE, MODE, STATUS, TIME
from lotproof.datasets.lives.observations import Censoring
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.headings import Heading, meanings_in
from lotproof.guessing.lives.logs import Occasion
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.table import labels
from lotproof.tables.text.numbers import readings
from lotproof.tables.text.words import MISSING, code_of, plain, words

_MARKS = {"+", "*", "x", ">", "<", "="}
# These head other things as often as they head a status.
_LOOSE_NAMES = {"state", "result", "delta", "ergebnis", "resultat", "resultado"}


def find_status(roles: Proposal) -> None:
    if not roles.is_open(STATUS):
        return
    codes, timed = set(map(code_of, roles.options.codes)), TIME in roles or END_DATE in roles
    columns = [c for c in [*roles.free(), *([roles[MODE]] if MODE in roles else [])] if not _names_parts(c)]
    found = list(filter(_is_surely_status, columns + roles.split)) or list(filter(_is_named_status, columns))
    if not found and timed and len(modes := list(filter(_lists_modes, columns + roles.split))) == 1:
        found = modes
    unfiltered = [column for column in columns if column.index not in roles.table.filtered]
    doubtful = [column for column in unfiltered if not roles.is_row_names(column) and _hints_among_ended(roles, column)]
    doubtful = doubtful or [c for c in columns if not codes.isdisjoint(c.codes) and not c.numeric_share]
    if not found and not doubtful and TIME in roles:
        unknown = [c for c in unfiltered if c.heading in (Heading.UNKNOWN, Heading.STATUS) and not c.numeric_share]
        doubtful = marking_the_longest(roles, unknown)
    if not found and len(doubtful) == 1:
        # A unit without a mode has not failed, if the caller has named the modes or such units are the oldest.
        oldest = doubtful[0].says(v.MODES) and marking_the_longest(roles, doubtful)
        modeless = (oldest or doubtful[0] is roles.get(MODE)) and TIME in roles and doubtful[0].has_blanks
        found = doubtful if codes or modeless or (roles.is_bare and doubtful[0].is_flag) else []
    if len(found := list(dict.fromkeys(found))) == 1:
        roles[STATUS] = found[0]
    elif found or (doubtful and (timed or codes) and not (roles.options.all_units or roles.options.runout_time)):
        raise roles.ask(
            f"Which units failed may be told by {labels(found or doubtful)}.", STATUS, found or doubtful, True
        )


def _names_parts(column: Clues) -> bool:
    """Whether its only word for a status is 'Suspension', as a part of a vehicle."""
    return column.says(v.COMPONENTS) and column.codes & v.STATUS_WORDS.keys() == {"suspension"}


def _is_surely_status(column: Clues) -> bool:
    if column.heading is Heading.STATUS:
        return column.status_share > 0.5 or (column.is_flag and bool(meanings_in(column.header)))
    # By its cells alone. L and R may be sides, S a size, F and M sexes, and a pass may be of another test.
    telling = {code for code in column.codes & v.STATUS_WORDS.keys() if code == "f" or len(code) > 2} - {
        "left",
        "right",
    }
    lettered = column.heading is Heading.UNRELATED and telling == {"f"}
    return column.status_share > 0.7 and bool(telling) and not (lettered or column.codes & {"pass", "passed", "m", "t"})


def _is_named_status(column: Clues) -> bool:
    clear = bool(meanings_in(column.header)) or column.says(v.STATUS - _LOOSE_NAMES)
    return column.heading is Heading.STATUS and (clear or column.is_flag)


def _lists_modes(column: Clues) -> bool:
    """Whether it says how each unit failed, with one known word for those that did not."""
    survivors = [code for code in column.codes & v.SURVIVOR_WORDS if len(code) > 2]
    return len(survivors) == 1 and not column.has_blanks and (column.says(v.MODES) or survivors[0] in v.CENSORED)


def _hints_among_ended(roles: Proposal, column: Clues) -> bool:
    """Beside dates, only a column that tells failures from other removals is a status."""
    if END_DATE not in roles or column.is_dated:
        return END_DATE not in roles and _hints_at_status(column)
    cells = column.head[np.isfinite(roles[END_DATE].days).any(axis=0)].tolist()
    among = replace(column, sample=list(filter(None, cells)), has_blanks="" in cells)
    planned = 1 < len(among.codes) < 12 and any(v.NOT_FAILURES.intersection(words(code)) for code in among.codes)
    if planned and column.heading is not Heading.UNRELATED:
        return True
    if column.says(v.MODES) and among.codes.isdisjoint(v.NOTHING_WRONG | v.SURVIVAL) and not among.has_blanks:
        return False
    return roles[END_DATE].occasion is not Occasion.FAILURE and _hints_at_status(among)


def _hints_at_status(column: Clues) -> bool:
    found = column.codes
    in_words = any(v.STATUS_WORDS.get(code, Censoring.FAILED) != Censoring.FAILED for code in found if len(code) > 5)
    remarks = any(set(words(code)) & v.SURVIVAL or "not fail" in code for code in found)
    if in_words or remarks or (found & v.FAILED and found - v.FAILED) or found in v.VERDICTS:
        return True
    if column.says(v.FAILED) and column.says(v.DATES - {"data", "dt"}):
        return column.has_blanks
    if (column.says(v.MODES) and found > {"none"}) or (column.heading is Heading.UNKNOWN and _may_be_outcomes(column)):
        return True
    if column.heading is Heading.STATUS:
        # Such as 'Failure mode', which is no status if every unit has one.
        gaps = column.has_blanks or found & (MISSING | v.NOTHING_WRONG)
        return bool(found and (gaps or (column.says(v.STATUS) and len(found) <= 3)))
    marked = found <= _MARKS or column.status_share > 0.5 or column.is_flag
    return bool(found) and marked and column.heading not in (Heading.UNRELATED, Heading.COUNT)


def _may_be_outcomes(column: Clues) -> bool:
    """Whether two words divide the units. No vocabulary has every word for failed and survived."""
    found = column.codes
    if column.has_numbers or len(found) != 2:
        return not column.has_numbers and bool(found & v.SOUND and found - v.SOUND)
    names = found == {"a", "b"} or all(any(map(str.isdigit, code)) for code in found) or column.says(v.DESCRIPTIONS)
    return not plain(column.header).isascii() or bool(found & v.SOUND) or not (names or column.is_distinct)


def marking_the_longest(roles: Proposal, columns: list[Clues]) -> list[Clues]:
    """Those with a value found only beside the longest time, shared by several units: it may mean survived."""
    if not columns or TIME not in roles:
        return []
    longest = max(roles[TIME].sample, key=lambda cell: max(x or 0 for x in readings(cell)), default="")
    if not 1 < (at_end := roles.table.cells(roles[TIME]) == longest).sum() < at_end.size:
        return []
    return [c for c in columns if (((cells := roles.table.cells(c)) == cells[at_end.argmax()]) == at_end).all()]
