"""Which columns count units: those of each row, those failed and suspended, or those tested."""

import numpy as np

from lotproof.datasets.lives.mapping import COUNT, LOWER, STATUS, SUSPENSION_COUNT, SUSPENSION_TIME, TESTED, TIME
from lotproof.errors import AmbiguousFile, UnreadableFile
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.header import is_numbering
from lotproof.tables.table import labels

TESTED_UNITS = {
    "separate": "Each row counts other units, inspected once at that age",
    "remaining": "The same units were read out again, and each row counts those still on test",
    "same": "The same units were read out again, and each row counts the new failures",
    "cumulative": "The same units were read out again, and each row counts all failures so far",
}
# These also head a load in newtons, or a rate of cycling.
_TWO_MEANINGS = frozenset({"n", "freq", "frequency", "frequence", "frecuencia", "frequenza"})
_PLAIN_AMOUNTS = frozenset({"n", "units", "total", "count", "qty", "quantity", "number", "anzahl"})
# Ratings of condition are low beside failures too.
_TOP_RATING = 10
_EVENTS = frozenset({"event", "evento", "ereignis", "evenement"})


def find_tallies(roles: Proposal) -> None:
    """The number failed at each time: beside the number suspended or tested, or under a header such as 'fail'."""
    if TIME not in roles or roles.options.codes or STATUS in roles or not roles.is_open(COUNT):
        return
    failed, suspended = _tallies(roles, Heading.FAILURES, v.FAILED), _tallies(roles, Heading.SUSPENSIONS, v.SUSPENDED)
    if roles.is_open(SUSPENSION_COUNT) and len(failed) == len(suspended) == 1:
        if not roles.free(Heading.COUNT):
            roles.update({COUNT: failed[0], SUSPENSION_COUNT: suspended[0]})
        return
    if tested := [roles[TESTED]] if TESTED in roles else _tested(roles):
        worded = roles.free(test=lambda c: c.is_whole and not c.is_flag and c.says(v.FAILED | v.FAILURES | v.DEFECTS))
        failed = failed or [c for c in worded if not (c.numbers > tested[0].numbers).any()]
    elif len(failed) == 1 and not failed[0].is_flag and TESTED not in roles.given:
        # Under a plain 'n' or 'Units', the number tested is told by never being less than the number failed.
        amounts = roles.free(Heading.COUNT, Heading.MAYBE_COUNT, test=lambda c: c.words <= _PLAIN_AMOUNTS)
        tested = [c for c in amounts if (c.numbers >= failed[0].numbers).all() and c.numbers.min() > 2]
    if len(failed) != 1 or roles.free(Heading.SUSPENSIONS) or roles.free(test=lambda c: c.status_share > 0.7):
        return
    [column], steps = failed, np.diff(roles[TIME].numbers)
    singular = column.heading is Heading.STATUS
    counted = TESTED in roles or not (singular and column.is_flag)
    if len(tested) == 1 and roles.keys() <= {TIME, TESTED} and (counted or _falls_by_failures(tested[0], column)):
        roles.update({COUNT: column, TESTED: tested[0]})
    elif singular and (column.numbers > 2).any() and not (column.says(_EVENTS) or roles.free(Heading.COUNT)):
        # Codes of outcomes come in any order. Counts stand in a table with even steps of time.
        if (steps <= 0).any() or np.unique(steps).size > max(1, steps.size / 2):
            doubt = f"{column.title} may count the failures, or say how each unit ended."
            raise roles.ask(doubt, COUNT, failed, or_none=True)
        roles[COUNT] = column


def _tallies(roles: Proposal, plural: Heading, singular: frozenset[str]) -> list[Clues]:
    return roles.free(
        plural, Heading.STATUS, test=lambda c: c.is_whole and (c.heading is plural or c.words <= singular)
    )


def _tested(roles: Proposal) -> list[Clues]:
    return roles.free(test=lambda column: column.counts_the_tested and TESTED not in roles.given)


def _falls_by_failures(tested: Clues, failed: Clues) -> bool:
    """Whether 0 and 1 are counts. In a table of single units, the number at risk would fall after a 0 too."""
    steps = np.diff(tested.numbers)
    return bool((steps == -failed.numbers[:-1]).all() and 0 in steps and -1 in steps)


def _is_running_total(column: Clues) -> bool:
    """Whether it adds up counts of several units to a row: 1, 2, 3 merely ranks the failures."""
    counts = column.says(v.FAILED | v.FAILURES | v.AMOUNTS) and "%" not in column.header
    return counts and column.says(v.CUMULATIVE) and column.is_whole and not column.counts_the_rows


def _whose_tests(roles: Proposal) -> str:
    """The same units can only become fewer, by at least those that failed."""
    order = sorted(range(roles[TIME].head.size), key=lambda row: [column.head[row] for column in roles.split])
    times, failed, tested = (np.nan_to_num(roles[role].numbers[order]) for role in (TIME, COUNT, TESTED))
    later = np.diff(times) > 0
    removed, steady = (-np.diff(tested) - failed[:-1])[later], (np.diff(tested)[later] == 0).all()
    if roles[COUNT].says(v.CUMULATIVE) and steady:
        return "cumulative"
    # Where a time recurs from row to row, the series of several lots may be mixed.
    if not later.any() or ((removed < 0).any() and not steady and np.diff(times).all()):
        return "separate"
    if (removed >= 0).all() and ((removed == 0).mean() >= 0.5 or roles[TESTED].says({"risk", "entering"})):
        return "remaining"
    choices = [(how, label) for how, label in TESTED_UNITS.items() if how != "remaining" or not steady]
    raise AmbiguousFile(
        f"{roles[TESTED].title} may count the same units in each row, or others.", "/tested_units", choices
    )


def find_count(roles: Proposal) -> None:
    """To multiply units takes two signs: a header that names a count, and cells that look like counts."""
    if roles.is_open(COUNT):
        columns = roles.free(test=lambda c: _signs_of_settings(c) < 2 or len(c.codes) == 1)
        columns = [column for column in columns if len(column.sample) < 6 or not column.counts_the_rows]
        named = [c for c in columns if c.heading is Heading.COUNT or (c.heading is Heading.FAILURES and c.has_numbers)]
        named = named or list(filter(_counts_pieces, columns))
        serial = [c for c in roles.columns[:1] if c.is_distinct and (c.says(v.IDENTIFIERS) or roles.is_row_names(c))]
        doubtful = [c for c in columns if c.is_whole and c not in serial and _may_count(roles, c)]
        if len(named) == 1 and not _is_no_count(named[0]):
            roles[COUNT] = named[0]
            if _signs_of_settings(named[0]):
                message = "was read as the number of units in each row, but its cells look like a test's settings."
                roles.table.warn("count_assumed", f"{named[0].title} {message}", roles.denial(COUNT))
        elif columns := [c for c in dict.fromkeys(named + doubtful) if c.index not in roles.table.filtered]:
            doubt = f"How many units each row stands for may be told by {labels(columns)}."
            raise roles.ask(doubt, COUNT, columns, or_none=True)
    _keep_every_unit(roles)
    if TESTED in roles and not roles.options.tested_units:
        roles.settle(tested_units=_whose_tests(roles))


def _counts_pieces(column: Clues) -> bool:
    """Whether it counts the units of each row under a longer name, such as 'Part count' or 'Number of pumps'."""
    nouns = {word for word in column.words if word in v.PIECES or word.removesuffix("s") in v.ASSETS}
    amounts = column.words - nouns - v.GLUE
    counting = amounts <= v.COUNT - _TWO_MEANINGS or (amounts <= v.AMOUNTS and column.says({"of", "de", "di"}))
    return bool(nouns and amounts) and counting and column.is_whole and not is_numbering(column.sample[:5])


def _may_count(roles: Proposal, column: Clues) -> bool:
    """Whatever the header, counts are small beside failures, and all far larger beside survivors."""
    if column.heading is not Heading.UNKNOWN or column.is_described or not column.header:
        return column.heading is Heading.MAYBE_COUNT or not column.header
    failed, numbers = roles.failed_in_head(), column.numbers
    apart = 2 <= failed.sum() <= failed.size - 2 and numbers[~failed].min() > numbers[failed].max()
    if not (apart and 1 <= numbers.min() <= 3 and numbers.max() > max(2 * numbers[failed].max() + 2, _TOP_RATING)):
        return False
    # A tally of services or starts grows with the age, among the failures too.
    growing = TIME in roles and (np.diff(numbers[np.lexsort((numbers, roles[TIME].numbers))]) >= 0).all()
    return (
        not (growing and np.unique(numbers[failed]).size > 2) and "(" not in column.header and "%" not in column.header
    )


def _is_no_count(column: Clues) -> bool:
    """Whether it is an N that numbers the rows, or a fatigue test's unchanging frequency."""
    steady = column.header.lower().startswith("fr") and len(column.codes) == 1 and not column.is_flag
    return len(column.sample) > 2 and (steady or (column.words == {"n"} and column.counts_the_rows))


def _signs_of_settings(column: Clues) -> int:
    """Under N or Frequency. Counts vary, and some are small; settings are round or large, and are few and repeated."""
    if not (column.heading is Heading.COUNT and column.words <= _TWO_MEANINGS and column.has_numbers):
        return 0
    values = np.nan_to_num(column.numbers).clip(0, 2**53)
    if (values % 1 > 0).mean() > 0.5:
        return 2
    repeated = 2 * np.unique(values).size <= values.size and np.median(values) >= 5
    return int(repeated) + int(values.min() >= 20 or not (values % 5).any())


def _keep_every_unit(roles: Proposal) -> None:
    """Refuse a summary table that would lose units, or ask for its other half."""
    count, apart = roles.get(COUNT), roles.free(Heading.SUSPENSIONS, test=lambda column: column.has_numbers)
    rows = "Give the survivors rows of their own, with a status or a blank upper bound."
    if not (COUNT in roles.given or roles.keys() & {STATUS, SUSPENSION_COUNT, TESTED}):
        if not count and (totals := roles.free(test=_is_running_total)):
            raise UnreadableFile(f"The counts in {labels(totals)} are cumulative, not each row's.", "/count_column")
        if apart and LOWER in roles:
            lost = f"Nothing says when, between the bounds, the units in {labels(apart)} were suspended."
            raise UnreadableFile(f"{lost} {rows}", "/count_column")
        if count and count.heading is Heading.FAILURES and not apart and (tested := _tested(roles)):
            raise UnreadableFile(f"The survivors among {labels(tested)} would be left out. {rows}", "/count_column")
    if roles.keys() & {SUSPENSION_COUNT, TESTED} and not count:
        raise roles.ask("A column with the numbers failed is needed too.", COUNT, roles.free())
    if apart and roles.is_open(SUSPENSION_COUNT) and SUSPENSION_TIME not in roles.given:
        raise roles.ask(f"Suspensions may be counted in {labels(apart)}.", SUSPENSION_COUNT, apart, or_none=True)
