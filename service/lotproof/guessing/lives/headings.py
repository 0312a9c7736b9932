"""What a header says about its column."""

import re
from enum import Enum, auto

from lotproof.datasets.lives.observations import Censoring
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.logs import Occasion, occasion_of
from lotproof.tables.options import Heads
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import code_of, memoised, words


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
_LEGEND = re.compile(r"(?<![\w.])(\d) ?[=:-]? ?([^\W\d][^\d,;/)\]=]*)|\b([^\W\d][^\d,;/(\[=:]*)[=:] ?(\d)\b")
_HEADS = {Heading.TIME: Heads.MAIN | Heads.NUMBERS, Heading.MAYBE_TIME: Heads.PERHAPS_MAIN, Heading.STATUS: Heads.CODES}
_HEADS |= {Heading[name]: Heads.NUMBERS for name in ("LOWER", "UPPER", "COUNT", "FAILURES", "SUSPENSIONS")}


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
    amounts = v.AMOUNTS | v.FAILURES | v.SUSPENSIONS
    if said & amounts and said <= amounts | v.COUNT_QUALIFIERS | _OUTCOMES | {"right"}:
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


def meanings_in(header: str) -> dict[str, Censoring]:
    """What 1 (or yes) and 0 mean under this header, if it leaves no doubt: 'Failed', or 'Status (0 = broken)'."""
    legend = {a or d: code_of((b or c).strip()) for a, b, c, d in _LEGEND.findall(header[:200])}
    name = _LEGEND.sub("", header[:200])
    said = set(words(name)) - v.GLUE - v.STATUS_QUALIFIERS
    failed = bool(said & v.FAILED) or words(name) in (["observed"], ["uncensored"])
    truth = {"1": Censoring(not failed), "0": Censoring(failed)}
    truth = truth if len(said) <= 1 and "=" not in name and (failed or said & v.SUSPENDED) else {}
    if not legend or not set(legend.values()) <= {*truth, *v.STATUS_WORDS}:
        return {} if legend else truth
    meanings = {digit: (v.STATUS_WORDS | truth)[word] for digit, word in legend.items()}
    if len(meanings) == 1 and (digit := min(meanings)) in "01" and meanings[digit] <= Censoring.RIGHT:
        meanings[str(1 - int(digit))] = Censoring(1 - meanings[digit])
    return meanings


def heads(header: str) -> Heads:
    """The hint that helps to find the row of headers."""
    dates = Heads.NOTHING if occasion_of(header) is Occasion.UNKNOWN else Heads.DATES
    return dates | _HEADS.get(classify(header), Heads.NOTHING)
