"""What each value in the status column means."""

import numpy as np

from lotproof.arrays import Integers
from lotproof.errors import AmbiguousFile, InvalidRequest
from lotproof.files.formats.worksheet import listing, quoted
from lotproof.files.options import NO_COLUMN, ReadOptions
from lotproof.files.tables.table import Column, Table
from lotproof.files.text.headings import meaning_of_true
from lotproof.files.text.numbers import is_number
from lotproof.files.text.vocabulary import BLANK_CODE, MISSING, STATUS_WORDS, Censoring, code_of, words

CODE_OPTIONS = ("failure_code", "censored_code", "left_censored_code")
_BINARY = {"0", "1"}
_MOST_VALUES = 200
# R's short form of TRUE and FALSE, in which F is no failure.
_LOGICALS = {"t": "1", "f": "0"}


def read_status(table: Table, column: Column, options: ReadOptions) -> tuple[Integers, dict[str, Censoring]]:
    """The `Censoring` of each row, and of each value as it is first written."""
    distinct, levels = table.levels(column)
    if len(distinct) > _MOST_VALUES:
        others = [other for other in table.columns if other is not column]
        doubt = f"{column.title} has too many different values for a status."
        raise table.ask(doubt, "status_column", others, (NO_COLUMN, "No column gives the status"))
    aliases = _LOGICALS if "t" in map(code_of, [*distinct, *column.sample]) else {}
    codes = {cell: aliases.get(code_of(cell), code_of(cell)) for cell in distinct}
    spelling = dict(sorted({code: cell or BLANK_CODE for cell, code in reversed(codes.items())}.items()))

    # Under 'Left censored', the units that are not failures are not survivors either.
    censored = Censoring.LEFT if {"left", "right"} & set(words(column.header)) == {"left"} else Censoring.RIGHT
    given: dict[str, Censoring] = {}
    for option, kind in zip(CODE_OPTIONS, (Censoring.FAILED, censored, Censoring.LEFT), strict=True):
        for value in getattr(options, option):
            code = aliases.get(code_of(value), code_of(value))
            _check_code(column, option, value, code, spelling)
            if given.setdefault(code, kind) != kind:
                raise InvalidRequest(f"{quoted(value)} is given two meanings. Keep one.", f"/{option}")
    meanings = _from_options(given, spelling, censored) if given else _from_file(column, spelling, censored)

    if unknown := spelling.keys() - meanings.keys():
        known_failure = Censoring.FAILED in meanings.values()
        if not (given or known_failure or unknown <= MISSING | {BLANK_CODE}):
            raise _ask_for_failure_code(column, spelling)
        raise table.fault(
            int(np.array([codes[cell] in unknown for cell in distinct])[levels].argmax()),
            column,
            f"is not a known status. Correct it, or list it under failure_code or censored_code (a blank as "
            f"{BLANK_CODE}), or set status_column.",
        )
    kinds = np.array([meanings[codes[cell]] for cell in distinct], dtype=np.int64)
    return kinds[levels], {cell: meanings[code] for code, cell in spelling.items()}


def _check_code(column: Column, option: str, value: str, code: str, spelling: dict[str, str]) -> None:
    # A lot without a failure has only the other of 0 and 1, or of F and S.
    familiar = {code, *spelling} <= _BINARY or {code, *spelling} <= STATUS_WORDS.keys()
    if code not in spelling and not familiar:
        present = listing(map(quoted, spelling.values()))
        raise InvalidRequest(f"No row has {quoted(value)} in {column.label}, which holds {present}.", f"/{option}")


def _from_file(column: Column, spelling: dict[str, str], censored: Censoring) -> dict[str, Censoring]:
    in_words = {code: STATUS_WORDS[code] for code in spelling if code in STATUS_WORDS}
    true = meaning_of_true(column.header)
    # Beside a 2, as in R's other coding, 1 may be the survivor whatever the header says.
    other_numbers = any(code.lstrip("-").isdigit() for code in spelling.keys() - _BINARY)
    if in_words or true is None or other_numbers or not spelling.keys() & _BINARY:
        return in_words
    return dict(zip("10" if true is Censoring.FAILED else "01", (Censoring.FAILED, censored), strict=True))


def _from_options(given: dict[str, Censoring], spelling: dict[str, str], censored: Censoring) -> dict[str, Censoring]:
    meanings = {code: STATUS_WORDS[code] for code in spelling if code in STATUS_WORDS}
    # Once the caller has said what stands for a kind, a mere letter does not: with failure_code=S, F is in doubt.
    unsure = {code for code, kind in meanings.items() if len(code) == 1 and kind in given.values()}
    meanings = {code: kind for code, kind in meanings.items() if code not in unsure} | given
    left_over = spelling.keys() - meanings.keys()
    lacking = {Censoring.FAILED, censored} - set(meanings.values())
    # The one value left over is the one kind still lacking. But beside 0, SurPyval's -1 and 2 are other kinds.
    unsafe = left_over & (MISSING | unsure) or ("0" in meanings and left_over != {"1"})
    # Where a blank is the survivor, every failure has its own mode or date.
    described = given == {BLANK_CODE: censored} and meanings == given and not any(map(is_number, left_over))
    if len(lacking) == 1 and (len(left_over) == 1 or described) and not unsafe:
        meanings |= dict.fromkeys(left_over, lacking.pop())
    return meanings


def _ask_for_failure_code(column: Column, spelling: dict[str, str]) -> AmbiguousFile:
    values, reason = list(spelling.values()), ""
    if BLANK_CODE in spelling and len(values) > 2 and not any(map(is_number, values)):
        return AmbiguousFile(
            f"{column.title} holds {listing(map(quoted, values))}. If only the survivors are blank, set censored_code "
            f"to {BLANK_CODE}. Otherwise list the values under failure_code and censored_code.",
            "/censored_code",
            [(BLANK_CODE, "A blank is a survivor, and every other value a failure")],
        )
    if spelling.keys() <= _BINARY:
        values = list(({"0": "0", "1": "1"} | spelling).values())
        reason = " (1 does in R and lifelines, and 0 in SAS and SurPyval)"
    return AmbiguousFile(
        f"{column.title} holds {listing(map(quoted, spelling.values()))}, and nothing says which value means "
        f"failed{reason}. Set failure_code to it, or status_column to none if this is no status.",
        "/failure_code",
        [(value, f"{value} means failed") for value in values],
    )
