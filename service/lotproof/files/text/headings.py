"""What a header says about its column."""

import re
from enum import Enum, auto

from lotproof.files.text import vocabulary as v
from lotproof.files.text.memo import memoised
from lotproof.files.text.units import UNITS, VAGUE_UNITS, units_among
from lotproof.files.text.vocabulary import Censoring, words


class Heading(Enum):
    """What a header names."""

    TIME = auto()
    MAYBE_TIME = auto()
    """'Age' or 'Repair time': a rival to any other column of numbers."""
    LOWER = auto()
    UPPER = auto()
    STATUS = auto()
    FAILURES = auto()
    """The failures' times, or how many there were."""
    SUSPENSIONS = auto()
    COUNT = auto()
    MAYBE_COUNT = auto()
    UNRELATED = auto()
    UNKNOWN = auto()


_OUTCOMES = v.FAILED | v.SUSPENDED | v.FAILURES | v.SUSPENSIONS
_SHORT_STATUS_NAMES = ({"c"}, {"f", "s"}, {"f", "c"}, {"observed"}, {"uncensored"})
_MINITAB_COLUMN = re.compile(r"C\d+")


@memoised
def classify(header: str) -> Heading:
    every = set(words(header))
    said = every - v.GLUE or every
    if not said:
        return Heading.UNKNOWN
    if bound := _bound(header):
        return bound
    if said & v.TIME and not said & {"date", "timestamp", "stamp", "id"}:
        sure = said <= v.TIME | UNITS | v.TIME_QUALIFIERS | v.MAYBE_TIME | _OUTCOMES
        return Heading.TIME if sure else Heading.MAYBE_TIME
    if said <= v.AMOUNTS | v.COUNT_QUALIFIERS | _OUTCOMES | {"right"} and said & (
        v.AMOUNTS | v.FAILURES | v.SUSPENSIONS
    ):
        return _amount(header, said)
    if said & v.MAYBE_TIME and not said & v.IDENTIFIERS:
        return Heading.MAYBE_TIME
    if said & (v.STATUS | _OUTCOMES) or (said in _SHORT_STATUS_NAMES and not _MINITAB_COLUMN.fullmatch(header)):
        return Heading.UNRELATED if said & {"date", "datum", "fecha", "id"} else Heading.STATUS
    if said == {"group", "size"}:
        return Heading.MAYBE_COUNT
    if said & v.UNRELATED or said <= v.ASSETS:
        return Heading.UNRELATED
    return Heading.MAYBE_COUNT if said & (v.COUNT - {"n"}) and "hz" not in said else Heading.UNKNOWN


def _bound(header: str) -> Heading | None:
    said = words(re.sub(r"[(\[].*", "", header[:200]))
    rest = set(said) - v.TIME - (UNITS - {"min"}) - v.BOUND_QUALIFIERS - v.MULTIPLES - {"of"}
    if rest & v.PLAIN_BOUNDS:
        rest -= v.GLUE | v.TIME_QUALIFIERS | v.FAILED | {"min"}
    # 'Time min' is in minutes, and 'Time left' is no bound.
    if len(rest) != 1 or (rest == {"min"} and said[-1] == "min" and set(said) & v.TIME):
        return None
    return Heading.LOWER if rest <= v.LOWER else Heading.UPPER if rest <= v.UPPER else None


def _amount(header: str, said: set[str]) -> Heading:
    if said & (v.SUSPENDED | v.SUSPENSIONS):
        return Heading.SUSPENSIONS
    if said & {"event", "events"} and said & v.AMOUNTS:
        return Heading.COUNT
    if said & (v.FAILED | v.FAILURES):
        return Heading.MAYBE_COUNT if said & {"no", "#", "number"} and "failure" in said else Heading.FAILURES
    if said & v.COUNT or (len(said) > 1 and set(words(header)) & {"of", "in", "de"}):
        return Heading.COUNT
    return Heading.UNRELATED if len(said) > 1 and said & v.UNRELATED - v.AMOUNTS else Heading.MAYBE_COUNT


def unit_in(header: str) -> str | None:
    """The one unit that a header names. 'Min' may be a bound, and the S of 'Suspensions (S)' is no second."""
    bracketed = " ".join(re.findall(r"(?:(?:^| )\(|\[|\((?!s\)))([^)\]]*)", header[:200].replace("(S)", "")))
    said = words(header)
    bound = not v.PLAIN_BOUNDS.isdisjoint(said)
    spelt = [word for word in said if word not in VAGUE_UNITS or bound]
    units = units_among(words(bracketed)) or units_among(spelt)
    return units.pop() if len(units) == 1 else None


def meaning_of_true(header: str) -> Censoring | None:
    """What 1, true or yes means under this header, if the header leaves no doubt."""
    said = set(words(header)) - v.GLUE - v.STATUS_QUALIFIERS
    if "=" in header or len(said) > 1:
        return None
    if said & v.SUSPENDED:
        return Censoring.RIGHT
    return Censoring.FAILED if said & v.FAILED or words(header) in (["observed"], ["uncensored"]) else None
