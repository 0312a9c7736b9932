"""What each value in the status column means."""

import numpy as np

from lotproof.datasets.lives.mapping import CODE_OPTIONS, END_DATE, LOWER, MODE, NO_OTHER_CODE, STATUS, TIME
from lotproof.datasets.lives.observations import Censoring
from lotproof.errors import AmbiguousFile, InvalidRequest
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import is_open_date
from lotproof.guessing.lives.headings import meanings_in
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.table import MOST_CHOICES
from lotproof.tables.text.dates import split_at_clock
from lotproof.tables.text.numbers import is_number
from lotproof.tables.text.words import BLANK_CODE, MISSING, SPREADSHEET_ERROR, code_of, words

_BINARY, _BLANKS, _MOST_VALUES = {"0", "1"}, MISSING | {BLANK_CODE}, 200
_MOST_CHARACTERS = 6_000
# SurPyval's code for left-censored.
_MINUS_ONE = "-1"
FAILED, RIGHT, LEFT, INTERVAL = Censoring


def find_codes(roles: Proposal) -> None:
    """A value that is left without a meaning looks like a slip, and is refused by its row."""
    column, options, status = roles[STATUS], roles.options, _Status(roles)
    has_survivors = options.censored_code or column.has_blanks or column.codes & v.CENSORED
    if len(status.spelling) > _MOST_VALUES and not has_survivors:
        doubt = f"{column.title} has too many different values for a status."
        if STATUS in roles.given:
            raise InvalidRequest(f"{doubt} Name another, or say which value means still working.", "/status_column")
        raise roles.ask(doubt, STATUS, [other for other in roles.columns if other is not column], or_none=True)
    if options.codes:
        status.take_options()
    else:
        status.take_file()
    if status.unknown and (question := status.question()):
        raise question
    roles.codes = {status.spelling.get(code, code): kind for code, kind in status.meanings.items()}
    # Too many to list, as the dates of failures are. Else a later file's new word would be taken for a failure.
    roles.others_failed = sum(len(value) + 15 for value in roles.codes) > _MOST_CHARACTERS and not status.unknown
    if roles.others_failed:
        roles.codes = {value: kind for value, kind in roles.codes.items() if kind is not FAILED}


class _Status:
    def __init__(self, roles: Proposal) -> None:
        self.roles, self.column, self.options = roles, roles[STATUS], roles.options
        self.cells, self.levels = roles.table.levels(self.column)
        # Beside R's short form of TRUE, F is no failure.
        self._aliases = {"t": "1", "f": "0"} if "t" in map(code_of, self.cells[:_MOST_VALUES]) else {}
        cells = [cell for cell in self.cells if self.options.codes or not SPREADSHEET_ERROR.fullmatch(cell)]
        self.spelling = dict(sorted({self._code(cell): cell or BLANK_CODE for cell in reversed(cells)}.items()))
        self.meanings = {code: v.STATUS_WORDS[code] for code in self.spelling if code in v.STATUS_WORDS}
        # Under 'Left censored', the units that are not failures are not survivors either.
        self._censored = LEFT if {"left", "right"} & self.column.words == {"left"} else RIGHT

    def _code(self, cell: str) -> str:
        return self._aliases.get(code := code_of(cell), code)

    @property
    def unknown(self) -> set[str]:
        return self.spelling.keys() - self.meanings.keys()

    def _shown(self, codes: set[str] | None = None) -> str:
        return listing(quoted(cell) for code, cell in self.spelling.items() if codes is None or code in codes)

    def _take_survivors(self) -> set[str]:
        """An unknown value that only units without an end date have is a word for survivors; so is a blank mode."""
        modes = self.column is self.roles.get(MODE) or self.column.says(v.MODES)
        found = {BLANK_CODE} if modes and not self.options.codes and RIGHT not in self.meanings.values() else set()
        if self.unknown and END_DATE in self.roles:
            ends = self.roles.table.cells(self.roles[END_DATE]).tolist()
            working = np.array([is_open_date(split_at_clock(end)[0]) for end in ends])
            ended = {self._code(self.cells[level]) for level in np.unique(self.levels[~working])}
            found = {self._code(self.cells[level]) for level in np.unique(self.levels[working])} - ended
        self.meanings |= dict.fromkeys(found & self.unknown, RIGHT)
        return found & self.spelling.keys()

    def take_file(self) -> None:
        legend, numbers = meanings_in(self.column.header), {c for c in self.spelling if c.lstrip("-").isdigit()}
        # Beside a 2, as in R's other coding, 1 may be the survivor whatever the header says.
        if not self.meanings and numbers and numbers <= legend.keys():
            self.meanings = {code: self._censored if kind is RIGHT else kind for code, kind in legend.items()}
        at_work, doubts = self._take_survivors(), self._doubtful_words()
        # Unknown words beside a word for survivors are failure modes.
        unknown, named = self.unknown, self.column.says(v.MODES)
        survivors = {code for code, kind in self.meanings.items() if kind is RIGHT and len(code) > 2} | at_work
        implied = named or survivors & v.CENSORED or (at_work and len(unknown) == 1)
        mixed = FAILED in {kind for code, kind in self.meanings.items() if len(code) > 1 or len(unknown) == 1}
        doubtful = any(
            code in _BLANKS | v.NOTHING_WRONG or (v.NOT_FAILURES | v.SURVIVAL).intersection(words(code))
            for code in unknown - (_BINARY if at_work else set())
        )
        if unknown and survivors and implied and not doubtful and (named or not mixed):
            self._fail(unknown)
            doubts = {code for code in doubts if self.meanings[code] is not FAILED}
            if not named:
                self._warn(f"these were read as failures: {self._shown(unknown)}", unknown, RIGHT)
        for kind, reading in ((RIGHT, "still working"), (LEFT, "failed before that time")):
            if found := {code for code in doubts if self.meanings[code] is kind}:
                self._warn(f"{self._shown(found)} was read as {reading}, but may name a failure", found, FAILED)

    def _doubtful_words(self) -> set[str]:
        """Those with two meanings, which the other values do not settle: R may be 'repaired', and L a leak."""
        codes, kinds = self.meanings.keys(), list(self.meanings.values())
        doubts = codes & {"r", "c"} if kinds.count(RIGHT) > 1 or codes == {"r"} else set()
        doubts |= codes & {"l"} if not codes & {"r", "i"} and LOWER not in self.roles else set()
        # Among names of failures, a part or a blank stands for survivors only if they are the oldest units.
        among = set() if STATUS in self.roles.given else codes & {"suspension", BLANK_CODE}
        if among and self.unknown and TIME in self.roles:
            times = np.nan_to_num(self.roles[TIME].numbers)
            own = np.array([self._code(cell) in among for cell in self.column.head.tolist()])
            doubts |= among if 2 * (times[own] < times[~own].max(initial=0)).sum() > own.sum() else set()
        return doubts

    def _warn(self, reading: str, codes: set[str], meaning: Censoring) -> None:
        """With a remedy for each of these values, that gives it this other meaning."""
        table, remedies = self.roles.table, []
        survivors = [cell for code, cell in self.spelling.items() if self.meanings.get(code) is RIGHT]
        for value in sorted(self.spelling[code] for code in codes)[:5]:
            given = {"censored_code": [*(cell for cell in survivors if cell != value), NO_OTHER_CODE]}
            given.setdefault(CODE_OPTIONS[meaning], []).append(value)
            label = f"{value} means {'a failure' if meaning is FAILED else 'still working'}"
            remedies.append(table.remedy(label, status_column=self.column, **given))
        table.warn("status_assumed", f"In {self.column.label}, {reading}.", *remedies)

    def _fail(self, codes: set[str]) -> None:
        # Among modes A and B, the letters C, I and L are modes too.
        if any(len(code) == 1 and code.isalpha() for code in codes):
            codes = codes | {code for code in self.meanings if len(code) == 1 and code in v.STATUS_WORDS}
        self.meanings |= dict.fromkeys(codes, FAILED)

    def take_options(self) -> None:
        options, given = self.options, self._given()
        # Once the caller has said what stands for a kind, a mere letter does not: if S is failed, F is in doubt.
        unsure = {code for code, kind in self.meanings.items() if len(code) == 1 and kind in given.values()} - {*given}
        self.meanings = {code: kind for code, kind in self.meanings.items() if code not in unsure} | given
        self._take_survivors()
        rest, lacking = self.unknown, {FAILED, self._censored} - set(self.meanings.values())
        if NO_OTHER_CODE in options.censored_code:
            self.meanings |= dict.fromkeys(rest, FAILED)
        elif options.censored_code and not options.failure_code:
            doubtful = MISSING | {_MINUS_ONE} | (unsure if rest <= unsure else set())
            self._fail(rest - doubtful - ({BLANK_CODE} if rest != {BLANK_CODE} or not lacking else set()))
            self.meanings |= given
        elif len(rest) == len(lacking) == 1 and not rest & (MISSING | unsure):
            # The other of two values, or a blank or a flag. Beside 0, SurPyval's -1 and 2 are other kinds.
            other = len(self.spelling) == 2 or rest <= {BLANK_CODE, *_BINARY}
            if other and (rest == {"1"} or "0" not in self.meanings):
                self.meanings[rest.pop()] = lacking.pop()

    def _given(self) -> dict[str, Censoring]:
        given: dict[str, Censoring] = {}
        for option, kind in zip(CODE_OPTIONS, (FAILED, self._censored, LEFT, INTERVAL), strict=True):
            for value in (value for value in getattr(self.options, option) if value != NO_OTHER_CODE):
                # A lot without a failure has only the other of 0 and 1, or of F and S.
                codes = {code := self._code(value), *self.spelling}
                if code not in self.spelling and not (codes <= _BINARY or codes <= v.STATUS_WORDS.keys()):
                    message = f"No row has {quoted(value)} in {self.column.label}, which holds {self._shown()}."
                    raise InvalidRequest(message, f"/{option}")
                if given.setdefault(code, kind) != kind:
                    raise InvalidRequest(f"{quoted(value)} is given two meanings. Keep one.", f"/{option}")
        return given

    def question(self) -> AmbiguousFile | None:
        unknown, told, holds = self.unknown, bool(self.options.codes), f"{self.column.title} holds {self._shown()}"
        values = [cell for code, cell in self.spelling.items() if code in unknown][:MOST_CHOICES]
        if told and unknown == {_MINUS_ONE}:
            message = f"{holds}. In SurPyval, -1 means failed at some earlier time."
            return AmbiguousFile(message, "/left_censored_code", [(values[0], "-1 means failed before this time")])
        known = told or FAILED in self.meanings.values()
        if not told and (unknown <= _BLANKS or (known and any(len(code) == 1 or code in _BLANKS for code in unknown))):
            return None
        binary = self.spelling.keys() <= _BINARY
        if not known and (binary or len(self.spelling) == 2):
            values = list(({"0": "0", "1": "1"} | self.spelling).values()) if binary else values
            reason = " (1 does in R and lifelines, and 0 in SAS and SurPyval)" if binary else ""
            message = f"{holds}, and nothing says which value means failed{reason}."
            return AmbiguousFile(message, "/failure_code", [(value, f"{value} means failed") for value in values])
        if not known and BLANK_CODE in unknown and not any(map(is_number, values)):
            values = [BLANK_CODE]
        choices = [
            (value, f"{value} means still working{'' if known else ', and the others failed'}") for value in values
        ]
        message = f"{holds}, and nothing explains {self._shown(unknown)}. Which of them mean still working?"
        return AmbiguousFile(message, "/censored_code", [*choices, (NO_OTHER_CODE, "All are failures")])
