"""What a column's header and cells suggest about its role."""

from lotproof.files.tables.header import is_numbering
from lotproof.files.tables.table import Column
from lotproof.files.text import vocabulary as v
from lotproof.files.text.dates import is_open_date
from lotproof.files.text.headings import Heading, meaning_of_true
from lotproof.files.text.logs import Occasion
from lotproof.files.text.numbers import readings
from lotproof.files.text.units import UNITS, VAGUE_UNITS, units_among
from lotproof.files.text.vocabulary import Censoring, code_of, plain, words

_MARKS = {"+", "*", "x", ">", "<", "="}
_SOUND = {"ok", "good", "operating", "operational", "functional", "functioning", "ongoing", "in use", "in operation"}
# These head other things as often as they head a status.
_LOOSE_STATUS_NAMES = {"state", "result", "delta", "ergebnis", "resultat", "resultado"}
_VERDICTS = (
    {"f", "s"},
    {"f", "c"},
    {"f", "p"},
    {"ok", "ng"},
    {"ok", "nok"},
    {"ok", "ko"},
    {"i.o", "n.i.o"},
    {"io", "nio"},
)
# Units that may head times even beside words such as "lot".
_PERIODS = frozenset(
    {"d", "y", "ms", "mo", "mi", "min", "rev", "second", "minute", "day", "week", "month", "year", "wk", "yr", "std"}
)
_OF = frozenset({"of", "de", "di"})
_DATES = frozenset({"date", "datum", "fecha"})


def is_numeric(column: Column) -> bool:
    """Whether most cells are numbers: most, so that a bad cell is refused rather than its column passed over."""
    return column.numeric_share >= 0.5


def is_timed(column: Column) -> bool:
    """Whether it holds numbers or durations."""
    return is_numeric(column) or column.has_durations


def is_bound(column: Column) -> bool:
    return is_timed(column) or column.codes <= v.MISSING | v.INFINITE | v.BELOW_ZERO


def is_whole(column: Column) -> bool:
    possible = ([value for value in readings(cell) if value is not None] for cell in set(column.sample))
    return is_numeric(column) and all(any(map(float.is_integer, values)) for values in possible if values)


def is_flag(column: Column) -> bool:
    """Whether the cells are 0 and 1, or true and false, but for the odd cell."""
    found = column.codes - v.MISSING
    flags = sum(code_of(cell) in ("0", "1", "-1") for cell in column.sample)
    return (bool(found) and found <= {"0", "1"}) or (flags >= 0.8 * len(column.sample) and "0" in found)


def is_distinct(column: Column) -> bool:
    return len(set(column.sample)) == len(column.sample)


def may_be_times(column: Column) -> bool:
    """Whether a column not named as times may hold them: 'Week' may be, and so may 'Lot A' if it holds measurements."""
    if not is_numeric(column) or is_flag(column) or column.is_dated:
        return False
    if column.heading is Heading.UNRELATED:
        return column.says(_PERIODS) or not (is_whole(column) or column.says(v.IDENTIFIERS))
    return column.heading is Heading.UNKNOWN


def names_only_suspensions(column: Column) -> bool:
    suspensions = (v.SUSPENDED | v.SUSPENSIONS) - {"running", "working", "survived"}
    return column.says(suspensions) and not column.says(v.FAILED | v.FAILURES | {"f"})


def may_list(column: Column, outcomes: frozenset[str]) -> bool:
    """Whether the column may hold the times of the units with these outcomes."""
    return is_timed(column) and not is_flag(column) and column.says(outcomes) and not column.says(v.AMOUNTS)


def may_list_suspensions(column: Column) -> bool:
    return may_list(column, v.SUSPENDED | v.SUSPENSIONS | {"censoring"})


def _may_tally(column: Column, plural: Heading, singular: frozenset[str]) -> bool:
    """Whether the column may hold the numbers of units with one outcome."""
    named = column.heading is plural or (column.heading is Heading.STATUS and set(words(column.header)) <= singular)
    return named and is_whole(column)


def may_tally_failures(column: Column) -> bool:
    return _may_tally(column, Heading.FAILURES, v.FAILED)


def may_tally_suspensions(column: Column) -> bool:
    return _may_tally(column, Heading.SUSPENSIONS, v.SUSPENDED)


def is_named_count(column: Column) -> bool:
    return column.heading is Heading.COUNT or (column.heading is Heading.FAILURES and is_numeric(column))


def counts_pieces(column: Column) -> bool:
    """Whether it counts the units of each row under a longer name, such as 'Part count' or 'Number of pumps'."""
    nouns = {word for word in column.words if word in v.PIECES or word.removesuffix("s") in v.ASSETS}
    amounts = column.words - nouns - v.GLUE
    counting = amounts <= v.COUNT - {"n", "freq", "frequency"} or (amounts <= v.AMOUNTS and column.says(_OF))
    return bool(nouns and amounts) and counting and is_whole(column) and not is_numbering(column.sample[:5])


def is_doubtful_count(column: Column) -> bool:
    """Whether it only looks like a count: N that numbers the rows, or a fatigue test's unchanging frequency."""
    numbering = words(column.header) == ["n"] and is_numbering(column.sample)
    steady = column.header.lower().startswith("fr") and len(column.codes) == 1 and not is_flag(column)
    return len(column.sample) > 2 and (numbering or steady)


def status_share(column: Column) -> float:
    return sum(code_of(cell) in v.STATUS_WORDS for cell in column.sample) / max(1, len(column.sample))


def is_surely_status(column: Column) -> bool:
    if column.heading is Heading.STATUS and meaning_of_true(column.header) is not None and is_flag(column):
        return True
    if column.heading is Heading.STATUS:
        return status_share(column) > 0.5
    # By its cells alone. L and R may be sides, S a size, F and M sexes, and a pass may be of another test.
    found = column.codes
    telling = {code for code in found & v.STATUS_WORDS.keys() if code == "f" or len(code) > 2} - {"left", "right"}
    lettered = column.heading is Heading.UNRELATED and telling == {"f"}
    return status_share(column) > 0.7 and bool(telling) and not lettered and not found & {"pass", "passed", "m", "t"}


def lists_modes(column: Column) -> bool:
    """Whether it says how each unit failed, with one known word for those that did not."""
    survivors = [code for code in column.codes if len(code) > 2 and v.STATUS_WORDS.get(code) is Censoring.RIGHT]
    return len(survivors) == 1 and not column.has_blanks and (column.says(v.MODES) or survivors[0] in v.CENSORED)


def may_be_entry(column: Column) -> bool:
    """Whether it is named as the age from which each unit was watched."""
    named = column.says(v.TRUNCATION - {"tr"}) and not column.says(v.IDENTIFIERS | {"right", "upper"})
    return named and is_timed(column) and not is_flag(column)


def may_be_end_dates(column: Column) -> bool:
    """Whether it is named as the end of service, and holds dates or, while no unit has ended, nothing."""
    if column.occasion not in (Occasion.FAILURE, Occasion.END):
        return False
    return column.is_dated or (
        all(map(is_open_date, column.sample)) and not is_flag(column) and column.heading is not Heading.TIME
    )


def repeats_names(column: Column) -> bool:
    """Whether it could name a repairable unit in each of its rows."""
    named = not is_numeric(column) or (is_whole(column) and not is_flag(column))
    return named and not column.is_dated and len(column.codes) < len(column.sample) and status_share(column) < 0.7


def is_named_status(column: Column) -> bool:
    clear = meaning_of_true(column.header) is not None or column.says(v.STATUS - _LOOSE_STATUS_NAMES)
    return column.heading is Heading.STATUS and (clear or is_flag(column))


def _may_be_outcomes(column: Column) -> bool:
    """Whether two words divide the units. No vocabulary has every word for failed and survived."""
    found = column.codes
    if is_numeric(column):
        return False
    if len(found) != 2:
        return not found.isdisjoint(_SOUND) and not found <= _SOUND
    labels = found == {"a", "b"} or all(any(map(str.isdigit, code)) for code in found) or column.says(v.DESCRIPTIONS)
    return not plain(column.header).isascii() or not found.isdisjoint(_SOUND) or not (labels or is_distinct(column))


def hints_at_status(column: Column) -> bool:
    found = column.codes
    in_words = any(v.STATUS_WORDS.get(code, Censoring.FAILED) != Censoring.FAILED for code in found if len(code) > 5)
    remarks = any(set(words(code)) & v.SURVIVAL or "not fail" in code for code in found)
    some_failed = not found.isdisjoint(v.FAILED) and not found <= v.FAILED
    if in_words or remarks or some_failed or found in _VERDICTS:
        return True
    if column.says(v.FAILED) and column.says(_DATES):
        return column.has_blanks
    if column.says(v.MODES) and "none" in found and len(found) > 1:
        return True
    if column.heading is Heading.UNKNOWN and _may_be_outcomes(column):
        return True
    if column.heading in (Heading.UNRELATED, Heading.COUNT) or not found:
        return False
    if column.heading is Heading.STATUS:
        # Such as 'Failure mode', which is no status if every unit has one.
        gaps = column.has_blanks or bool(found & (v.MISSING | v.NOTHING_WRONG))
        return gaps or (column.says(v.STATUS) and len(found) <= 3)
    return found <= _MARKS or status_share(column) > 0.5 or is_flag(column)


def counts_the_exposed(column: Column) -> bool:
    """Whether it counts the units on test, as under 'At risk' or 'Sample size'."""
    said = set(words(column.header))
    return (
        is_whole(column)
        and bool(said & v.EXPOSED)
        and said != {"sample"}
        and not column.says(v.IDENTIFIERS - v.AMOUNTS)
    )


def is_running_total(column: Column) -> bool:
    """Whether it adds up counts of several units to a row: 1, 2, 3 merely ranks the failures."""
    counts = column.says(v.FAILED | v.FAILURES | v.AMOUNTS) and "%" not in column.header
    return counts and column.says(v.CUMULATIVE) and is_whole(column) and not is_numbering(column.sample)


def spells_units(column: Column) -> bool:
    """Whether its cells are several units. Letters may be anything, and 'week' or 'month' a schedule."""
    plural = any(code not in VAGUE_UNITS or code == "min" for code in column.codes if len(code) > 1)
    return column.codes <= UNITS and len(units_among(column.codes)) > 1 and plural
