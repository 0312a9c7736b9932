"""What each value in the status column means."""

from itertools import islice

import numpy as np

from lotproof.arrays import Integers, Mask
from lotproof.errors import AmbiguousFile, InvalidRequest
from lotproof.files.formats.worksheet import listing, quoted
from lotproof.files.options import NO_COLUMN, NO_OTHER_CODE, ReadOptions
from lotproof.files.tables.table import MOST_CHOICES, Column, Table
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import meaning_of_true
from lotproof.files.text.numbers import is_number
from lotproof.files.text.vocabulary import BLANK_CODE, MISSING, STATUS_WORDS, Censoring, code_of, words

CODE_OPTIONS = ("failure_code", "censored_code", "left_censored_code")
_BINARY = {"0", "1"}
_MOST_VALUES = 200
# R's short form of TRUE and FALSE, in which F is no failure.
_LOGICALS = {"t": "1", "f": "0"}
# SurPyval's code for left-censored.
_MINUS_ONE = "-1"


def read_status(
    table: Table, column: Column, options: ReadOptions, survivors: Mask | None
) -> tuple[Integers, dict[str, Censoring]]:
    """The `Censoring` of each row, and of up to 200 values as they are first written."""
    distinct, levels = table.levels(column)

    def first_row(which: list[bool]) -> int:
        return int(np.array(which)[levels].argmax())

    if any(errors := [bool(v.SPREADSHEET_ERROR.fullmatch(cell)) and not options.codes for cell in distinct]):
        raise table.fault(first_row(errors), column, "is a spreadsheet's error. Correct it.")
    if len(distinct) > _MOST_VALUES and not (options.censored_code or "" in distinct or column.codes & v.CENSORED):
        others = [other for other in table.columns if other is not column]
        doubt = f"{column.title} has too many different values for a status."
        if "status_column" in options.columns:
            raise InvalidRequest(f"{doubt} Name another, or list the survivors' in censored_code.", "/status_column")
        raise table.ask(doubt, "status_column", others, (NO_COLUMN, "No column gives the status"))
    status = _Status(column, distinct)
    # A value that only units without an end date have is a word for survivors.
    at_work = set() if survivors is None else status.codes_of(levels[survivors]) - status.codes_of(levels[~survivors])
    if options.codes:
        status.take_options(options, at_work)
    else:
        status.take_file(at_work)
        if assumed := status.assume_failures(at_work):
            message = f"In {column.label}, these were read as failures: {assumed}. List any others in censored_code."
            table.warn("status_assumed", message)
    if status.unknown:
        raise status.question(bool(options.codes)) or table.fault(
            first_row([code in status.unknown for code in status.codes]),
            column,
            f"is not a known status. Correct it, or list it under failure_code or censored_code (a blank as "
            f"{BLANK_CODE}), or set status_column.",
        )
    kinds = np.array([status.meanings[code] for code in status.codes], dtype=np.int64)
    return kinds[levels], {cell: status.meanings[code] for code, cell in islice(status.spelling.items(), _MOST_VALUES)}


class _Status:
    def __init__(self, column: Column, cells: list[str]) -> None:
        self.column = column
        self._aliases = _LOGICALS if "t" in column.codes or "t" in map(code_of, cells[:_MOST_VALUES]) else {}
        self.codes = list(map(self._code, cells))
        first = {code: cell or BLANK_CODE for code, cell in zip(reversed(self.codes), reversed(cells), strict=True)}
        self.spelling = dict(sorted(first.items()))
        self.meanings = {code: STATUS_WORDS[code] for code in self.spelling if code in STATUS_WORDS}
        # Under 'Left censored', the units that are not failures are not survivors either.
        self._censored = Censoring.LEFT if {"left", "right"} & column.words == {"left"} else Censoring.RIGHT

    def _code(self, cell: str) -> str:
        return self._aliases.get(code := code_of(cell), code)

    def codes_of(self, levels: Integers) -> set[str]:
        return {self.codes[level] for level in np.unique(levels).tolist()}

    @property
    def unknown(self) -> set[str]:
        return self.spelling.keys() - self.meanings.keys()

    def _shown(self, codes: set[str] | None = None) -> str:
        return listing(quoted(cell) for code, cell in self.spelling.items() if codes is None or code in codes)

    def take_file(self, at_work: set[str]) -> None:
        true = meaning_of_true(self.column.header)
        # Beside a 2, as in R's other coding, 1 may be the survivor whatever the header says.
        other_numbers = any(code.lstrip("-").isdigit() for code in self.spelling.keys() - _BINARY)
        if not (self.meanings or true is None or other_numbers) and self.spelling.keys() & _BINARY:
            codes = "10" if true is Censoring.FAILED else "01"
            self.meanings = dict(zip(codes, (Censoring.FAILED, self._censored), strict=True))
        self.meanings |= dict.fromkeys(at_work & self.unknown, Censoring.RIGHT)

    def assume_failures(self, at_work: set[str]) -> str:
        """Read the unknown words beside a word for survivors as failure modes. Returns those that are in any doubt."""
        unknown, named = self.unknown, self.column.says(v.MODES)
        survivors = {
            code for code, kind in self.meanings.items() if kind is Censoring.RIGHT and len(code) > 2
        } | at_work
        implied = named or not survivors.isdisjoint(v.CENSORED) or (bool(at_work) and len(unknown) == 1)
        mixed = Censoring.FAILED in {kind for code, kind in self.meanings.items() if len(code) > 1 or len(unknown) == 1}
        doubtful = any(
            code in MISSING | v.NOTHING_WRONG | {BLANK_CODE} or (v.NOT_FAILURES | v.SURVIVAL).intersection(words(code))
            for code in unknown - (_BINARY if at_work else set())
        )
        if not (unknown and survivors and implied) or doubtful or (mixed and not named):
            return ""
        self._fail(unknown)
        return "" if named else self._shown(unknown)

    def _fail(self, codes: set[str]) -> None:
        # Among modes A and B, the letters C, I and L are modes too.
        if any(len(code) == 1 and code.isalpha() for code in codes):
            codes = codes | {code for code in self.meanings if len(code) == 1 and code in STATUS_WORDS}
        self.meanings |= dict.fromkeys(codes, Censoring.FAILED)

    def take_options(self, options: ReadOptions, at_work: set[str]) -> None:
        given = self._given(options)
        # Once the caller has said what stands for a kind, a mere letter does not: with failure_code=S, F is in doubt.
        unsure = {code for code, kind in self.meanings.items() if len(code) == 1 and kind in given.values()} - {*given}
        self.meanings = {code: kind for code, kind in self.meanings.items() if code not in unsure} | given
        self.meanings |= dict.fromkeys(at_work & self.unknown, Censoring.RIGHT)
        rest, lacking = self.unknown, {Censoring.FAILED, self._censored} - set(self.meanings.values())
        if NO_OTHER_CODE in options.censored_code:
            self.meanings |= dict.fromkeys(rest, Censoring.FAILED)
        elif options.censored_code and not options.failure_code:
            doubtful = MISSING | {_MINUS_ONE} | (unsure if rest <= unsure else set())
            if rest != {BLANK_CODE} or not lacking:
                doubtful |= {BLANK_CODE}
            self._fail(rest - doubtful)
            self.meanings |= given
        elif len(rest) == len(lacking) == 1 and not rest & (MISSING | unsure):
            # The other of two values, or a blank or a flag. Beside 0, SurPyval's -1 and 2 are other kinds.
            other = len(self.spelling) == 2 or rest <= {BLANK_CODE, *_BINARY}
            if other and (rest == {"1"} or "0" not in self.meanings):
                self.meanings[rest.pop()] = lacking.pop()

    def _given(self, options: ReadOptions) -> dict[str, Censoring]:
        given: dict[str, Censoring] = {}
        for option, kind in zip(CODE_OPTIONS, (Censoring.FAILED, self._censored, Censoring.LEFT), strict=True):
            for value in getattr(options, option):
                if (option, value) == ("censored_code", NO_OTHER_CODE):
                    continue
                # A lot without a failure has only the other of 0 and 1, or of F and S.
                codes = {code := self._code(value), *self.spelling}
                if code not in self.spelling and not (codes <= _BINARY or codes <= STATUS_WORDS.keys()):
                    message = f"No row has {quoted(value)} in {self.column.label}, which holds {self._shown()}."
                    raise InvalidRequest(message, f"/{option}")
                if given.setdefault(code, kind) != kind:
                    raise InvalidRequest(f"{quoted(value)} is given two meanings. Keep one.", f"/{option}")
        return given

    def question(self, told: bool) -> AmbiguousFile | None:
        """None if the unknown values look like slips, which are better refused by row."""
        unknown, holds = self.unknown, f"{self.column.title} holds {self._shown()}"
        values = [cell for code, cell in self.spelling.items() if code in unknown][:MOST_CHOICES]
        if told and unknown == {_MINUS_ONE}:
            message = f"{holds}. If -1 means failed at some earlier time, as in SurPyval, set left_censored_code to it."
            return AmbiguousFile(message, "/left_censored_code", [(values[0], "-1 means failed before this time")])
        if told or Censoring.FAILED in self.meanings.values():
            if not told and any(len(code) == 1 or code in MISSING | {BLANK_CODE} for code in unknown):
                return None
            return AmbiguousFile(
                f"{holds}, and nothing explains {self._shown(unknown)}. Add each that means still working to "
                f"censored_code, and {NO_OTHER_CODE} to it if the rest are failures; or list those in failure_code.",
                "/censored_code",
                [*((value, f"{value} means still working") for value in values), (NO_OTHER_CODE, "All are failures")],
            )
        if unknown <= MISSING | {BLANK_CODE}:
            return None
        if len(self.spelling) <= 2:
            return self._ask_for_failure_code(holds, values)
        if BLANK_CODE in unknown and not any(map(is_number, values)):
            values = [BLANK_CODE]
        choices = [(value, f"{value} means still working, and the other values failed") for value in values]
        return AmbiguousFile(
            f"{holds}. Set censored_code to each value that means still working, and the rest are read as failures; "
            f"or to {NO_OTHER_CODE} if all of {self._shown(unknown)} are failures.",
            "/censored_code",
            [*choices, (NO_OTHER_CODE, "All are failures")],
        )

    def _ask_for_failure_code(self, holds: str, values: list[str]) -> AmbiguousFile:
        reason = ""
        if self.spelling.keys() <= _BINARY:
            values = list(({"0": "0", "1": "1"} | self.spelling).values())
            reason = " (1 does in R and lifelines, and 0 in SAS and SurPyval)"
        return AmbiguousFile(
            f"{holds}, and nothing says which value means failed{reason}. Set failure_code to it, or status_column to "
            "none if this is no status.",
            "/failure_code",
            [(value, f"{value} means failed") for value in values],
        )
