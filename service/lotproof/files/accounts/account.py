"""The account of every column."""

from typing import NamedTuple

import numpy as np

from lotproof.arrays import Integers
from lotproof.files.accounts.doubts import warn_of_doubts
from lotproof.files.accounts.harmless import describes_outcome, is_derived, is_identifier, is_surely_derived
from lotproof.files.accounts.pooling import warn_of_pooling
from lotproof.files.accounts.repairs import is_history, warn_of_history
from lotproof.files.cells import CellReader
from lotproof.files.date_columns import clock_beside
from lotproof.files.factors import Factor, read_factor
from lotproof.files.observations import Observations
from lotproof.files.roles import MODE, STATUS, TIME, Content
from lotproof.files.tables.table import Column, labels
from lotproof.files.text.logs import Occasion
from lotproof.files.text.vocabulary import STATUS_WORDS, TRUNCATION, Censoring, code_of

UNUSED = "unused"
_MOST_COLUMNS, _MOST_CELLS, _FEW_CELLS = 200, 200_000, 20
# A larger file is judged by a sample of this many rows, or by more if it takes more to hold the failures.
_SAMPLE_ROWS, _SAMPLE_FAILURES = 2_000, 500
_EXPLANATIONS = {
    "used": "It was read.",
    "split": "It parts the data into levels.",
    "filter": "It chose the rows.",
    "constant": "It is the same in every row.",
    "identifier": "It numbers, names or describes single rows.",
    "date": "It holds dates or times of day, which the lives were not read from.",
    "derived": "It restates the life.",
    "outcome": "It says how the units ended, which does not cause their lives.",
    "unrelated": "A rank test finds no clear relation to the lives.",
    "warning": "A warning names it.",
}


class Account(NamedTuple):
    role: str
    verdict: str

    @property
    def explanation(self) -> str:
        return _EXPLANATIONS[self.verdict]


def account_for_columns(cells: CellReader, found: Observations, level_of: Integers) -> dict[Column, Account]:
    roles, table = cells.roles, cells.roles.table
    if not roles:
        return dict.fromkeys(table.columns, Account(TIME.name, "used"))
    accounts = dict.fromkeys(table.filtered, Account(UNUSED, "filter"))
    accounts |= dict.fromkeys(roles.split, Account(UNUSED, "split"))
    for role, column in sorted(roles.items(), key=lambda item: item[0] is STATUS):
        accounts[column] = Account(role.name, "outcome" if role is STATUS and _lists_modes(cells) else "used")
        if role.content is Content.DATES and (clock := clock_beside(table, column)):
            accounts[clock] = accounts[column]
    accounts = dict.fromkeys(roles.clocks, Account(UNUSED, "date")) | accounts
    if unused := [column for column in table.columns if column not in accounts]:
        verdicts = _judge(cells, unused[:_MOST_COLUMNS], found, level_of)
        accounts |= {column: Account(UNUSED, verdicts.get(column, "warning")) for column in unused}
    if unjudged := unused[_MOST_COLUMNS:]:
        table.warn("unused_columns", f"Only {_MOST_COLUMNS} unused columns are examined, and not {labels(unjudged)}.")
    return {column: accounts[column] for column in table.columns}


def _lists_modes(cells: CellReader) -> bool:
    """Whether the status says how units failed, and has not been read for that."""
    failures = [code_of(cell) for cell, kind in cells.status_codes.items() if kind is Censoring.FAILED]
    return MODE not in cells.roles and len(set(failures) - STATUS_WORDS.keys()) > 1 and not cells.roles[STATUS].is_dated


class _Rows(NamedTuple):
    """Some of the observations, with the unused columns' cells in their rows."""

    observations: Observations
    factors: dict[Column, Factor]


def _take(cells: CellReader, columns: list[Column], found: Observations) -> _Rows:
    table, factors = cells.roles.table, {}
    for column in columns:
        if column.has_blanks and len(column.sample) <= _FEW_CELLS:
            # A value written only at the head of its group speaks for rows that may not be among these.
            factor = read_factor(table, column, cells.mark)
            factor = factor.filled_down() or factor
            factors[column] = factor._replace(codes=factor.codes[np.searchsorted(table.rows, found.rows)])
        else:
            factor = read_factor(table, column, cells.mark, found.rows)
            factors[column] = factor.filled_down() or factor
    return _Rows(found, factors)


def _sample(found: Observations, columns: int) -> Integers:
    """Rows at random, and the last, which in a sorted file counts the survivors."""
    failing = max(float(np.isfinite(found.upper).mean()), 1e-9)
    size = int(min(max(_SAMPLE_ROWS, _SAMPLE_FAILURES / failing), _MOST_CELLS / columns))
    if found.rows.size <= size:
        return np.arange(found.rows.size)
    return np.union1d(np.random.default_rng(0).choice(found.rows.size, size, replace=False), [found.rows.size - 1])


def _judge(cells: CellReader, columns: list[Column], found: Observations, level_of: Integers) -> dict[Column, str]:
    roles, chosen = cells.roles, _sample(found, len(columns))
    sample = _take(cells, columns, found.where(chosen))
    # Patterns from row to row need rows that follow one another.
    head = sample if chosen.size == found.rows.size else _take(cells, columns, found.where(slice(_SAMPLE_ROWS // 2)))
    verdicts = {column: _verdict(column, sample, head) for column in columns}
    tested = {column: sample.factors[column] for column in columns if verdicts[column] is None}
    related = warn_of_pooling(roles.table, tested, sample.observations, level_of[chosen], cells.limits.levels)
    stresses = {column: head.factors[column] for column in related if related[column]}
    histories = [
        column
        for column in columns
        if verdicts[column] in (None, "constant")
        and is_history(roles, column, head.factors[column], head.observations, stresses)
    ]
    if histories:
        warn_of_history(roles, histories)
    doubtful = {c: sample.factors[c] for c in columns if c.sample and not _is_beyond_doubt(c, verdicts[c], sample)}
    warned = {*warn_of_doubts(roles, doubtful, sample.observations), *histories, *stresses}
    for column, factor in tested.items():
        verdicts[column] = (
            "identifier" if column not in related and 2 * len(factor.names) > chosen.size else "unrelated"
        )
    return {column: "warning" if column in warned else str(verdicts[column]) for column in columns}


def _is_beyond_doubt(column: Column, verdict: str | None, sample: _Rows) -> bool:
    if column.is_dated:
        # Dates that only some units have may be those of failures.
        return not (column.has_blanks or column.says(TRUNCATION))
    return verdict == "identifier" or (
        verdict == "derived" and is_surely_derived(column, sample.factors[column], sample.observations)
    )


def _verdict(column: Column, sample: _Rows, head: _Rows) -> str | None:
    """Why the column is harmless, if its cells show that without a test."""
    factor, first = sample.factors[column], head.factors[column]
    if not factor.names or (len(factor.names) == 1 and (factor.codes >= 0).all()):
        return "constant"
    if column.is_dated:
        # A few dates of manufacture or of test are batches like any others.
        batches = 4 * len(factor.names) <= factor.codes.size and column.occasion in (Occasion.START, Occasion.UNKNOWN)
        return None if batches else "date"
    if len(first.names) > 1 and is_identifier(column, first, head.observations):
        return "identifier"
    if describes_outcome(column, factor, sample.observations):
        return "outcome"
    return "derived" if is_derived(column, factor, sample.observations) else None
