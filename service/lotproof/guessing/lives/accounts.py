"""The account of every column: what became of it, and what its cells show if it went unused."""

import re

import numpy as np

from lotproof.arrays import Array
from lotproof.datasets.lives.mapping import STATUS, TIME
from lotproof.datasets.lives.observations import Observations
from lotproof.datasets.lives.reading import Lives
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.assumptions import lists_modes
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion, names_an_effect
from lotproof.guessing.lives.pooling import warn_of_pooling
from lotproof.guessing.lives.proposal import Proposal
from lotproof.guessing.lives.repairs import warn_of_histories
from lotproof.guessing.lives.suspects import warn_of_suspects
from lotproof.tables.factors import Factor, read_factor
from lotproof.tables.table import labels
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import MISSING, code_of

_MOST_COLUMNS, _MOST_CELLS, _FEW_CELLS, _OLDEST = 200, 200_000, 20, 120
# A larger file is judged by a sample of this many rows, or by more if it takes more to hold the failures.
_SAMPLE_ROWS, _SAMPLE_FAILURES = 2_000, 500
_RANGE = re.compile(r"(?:[<>≤≥(\[]=? ?|(?=[\d.]+k? ?(?:[-–+]|to)))\d")


def account_for_columns(roles: Proposal, lives: Lives, warned: list[Clues]) -> dict[Clues, str]:
    """`warned` are the columns that a warning has named already."""
    accounts = dict.fromkeys(warned, "warning") | dict.fromkeys(roles.times_of_day, "date")
    accounts |= {column: "filter" for column in roles.columns if column.index in roles.table.filtered}
    accounts |= dict.fromkeys(roles.used, "used") | {c: "split" for c in roles.split if c not in roles.values()}
    if STATUS in roles and lists_modes(roles, lives):
        accounts[roles[STATUS]] = "outcome"
    if unused := [column for column in roles.columns if column not in accounts]:
        accounts |= _judge(roles, unused[:_MOST_COLUMNS], lives)
    if rest := unused[_MOST_COLUMNS:]:
        roles.table.warn("unused_columns", f"Only {_MOST_COLUMNS} unused columns are examined, and not {labels(rest)}.")
    return {column: accounts.get(column, "warning") for column in roles.columns}


def _factors(roles: Proposal, columns: list[Clues], found: Observations) -> dict[Clues, Factor]:
    table, factors = roles.table, {}
    for column in columns:
        # A value written only at the head of its group speaks for rows that may not be among these.
        sparse = column.has_blanks and len(column.sample) <= _FEW_CELLS
        factor = read_factor(table, column, None if sparse else found.rows)
        factors[column] = factor = factor.filled_down() or factor
        if sparse:
            factors[column] = factor._replace(codes=factor.codes[np.searchsorted(table.rows, found.rows)])
    return factors


def _judge(roles: Proposal, columns: list[Clues], lives: Lives) -> dict[Clues, str]:
    every, chosen = lives.observations, np.arange(lives.level_of.size)
    failing = max(float(np.isfinite(every.upper).mean()), 1e-9)
    if chosen.size > (size := int(min(max(_SAMPLE_ROWS, _SAMPLE_FAILURES / failing), _MOST_CELLS / len(columns)))):
        # With the last row, which in a sorted file counts the survivors.
        chosen = np.union1d(np.random.default_rng(0).choice(chosen.size, size, replace=False), chosen[-1:])
    factors = _factors(roles, columns, found := every.where(chosen))
    # Patterns from row to row need rows that follow one another.
    head = found if chosen.size == every.rows.size else every.where(slice(_SAMPLE_ROWS // 2))
    first = factors if head is found else _factors(roles, columns, head)
    verdicts = {c: "identifier" if _names_rows(c, first[c], head) else _verdict(c, factors[c], found) for c in columns}
    tested = {column: factors[column] for column in columns if verdicts[column] == "unrelated"}
    related = warn_of_pooling(roles, tested, found, lives.level_of[chosen])
    named = {column: first[column] for column in columns if verdicts[column] in ("unrelated", "constant")}
    warned = related + warn_of_histories(roles, named, head, {column: first[column] for column in related})
    if not roles.table.options.stored:
        doubtful = {column: factors[column] for column in columns if not _is_harmless(roles, column, verdicts[column])}
        warned += warn_of_suspects(roles, doubtful, found, related)
    untested = [c for c, factor in tested.items() if factor.numbers is None and 2 * len(factor.names) > chosen.size]
    return verdicts | dict.fromkeys(untested, "unused") | dict.fromkeys(warned, "warning")


def _is_harmless(roles: Proposal, column: Clues, verdict: str) -> bool:
    if column.is_dated:
        # Dates that only some units have may be those of failures.
        return not (column.has_blanks or column.says(v.TRUNCATION))
    # Another meter than the one that the caller chose, or a patient's age beside the time.
    meter = verdict == "unused" and column.says(v.TIME | v.AGES) and TIME in roles.given
    covariate = column.words == {"age"} and STATUS in roles and not (column.numbers > _OLDEST).any()
    return verdict in ("identifier", "derived") or meter or covariate or column.says(v.RANKS) or not column.sample


def _names_rows(column: Clues, factor: Factor, found: Observations) -> bool:
    """Whether it numbers or names the rows, through the file or afresh within each sorted group."""
    values, distinct = factor.values, len(factor.names) == np.unique(found.rows[factor.codes >= 0]).size
    if len(factor.names) < 2 or column.is_dated:
        return False
    if values is None:
        return distinct and all(re.search(r"\d", name) for name in factor.names)
    if column.says(v.STRESSES) or not (values == values.round()).all():
        return False
    steps = np.diff(values)
    if not distinct:
        restarts, rising = (steps == 1) | (values[1:] == values[0]), (np.diff(found.times)[steps == 1] >= 0).all()
        return bool(restarts.all() and values[0] <= 1 and values.max() >= 4 and rising)
    named = column.says(v.IDENTIFIERS - {"obs", "observation"}) or set() < column.words <= v.ASSETS | v.IDENTIFIERS
    consecutive = values.size > 2 and np.ptp(values) == values.size - 1 and ((steps == 1).all() or values.size > 4)
    # Serial numbers are large beside their range. Round numbers, such as 300, 350, 400, are settings.
    serial = values.size > 4 and (steps > 0).all() and values[0] > max(100, np.ptp(values)) and (values % 5).any()
    return bool(named or consecutive or serial)


def _verdict(column: Clues, factor: Factor, found: Observations) -> str:
    """What its cells show. `unused` goes with the life without causing it, and `unrelated` is still to be tested."""
    if not factor.names or (len(factor.names) == 1 and (factor.codes >= 0).all()):
        return "constant"
    if column.is_dated:
        # A few dates of manufacture or of test are batches like any others.
        batches = 4 * len(factor.names) <= factor.codes.size and column.occasion in (Occasion.START, Occasion.UNKNOWN)
        return "unrelated" if batches else "date"
    if column.says(v.STRESSES):
        return "unrelated"
    if _describes_outcome(column, factor, found):
        return "outcome"
    if (values := factor.values) is None:
        return "unused" if all(map(_RANGE.match, factor.names)) or column.says({"life", "lifetime"}) else "unrelated"
    values, times = values[known := np.isfinite(values) & (found.times > 0)], found.times[known]
    if values.size < 3 or np.ptp(values) == 0 or np.ptp(times) == 0:
        return "unrelated"
    forms = (times, np.log(times), times.min() / times, times.argsort(kind="stable").argsort().astype(float))
    if len(factor.names) > 4 and max(abs(_correlation(values, form)) for form in forms) > 0.9999:
        return "derived"
    # Another meter on the same units, a rank or a rounded age. A few settings that part the lives are still stresses.
    named = column.heading is Heading.TIME or column.says(v.AGES | v.CUMULATIVE | v.LOGARITHM | v.RANKS | UNITS)
    varied = 2 * len(factor.names) > np.unique(times).size
    steady = (np.diff(values[np.lexsort((values, times))]) >= 0).all()
    follows = (steady and (varied or (named and len(factor.names) > 2))) or column.says(v.RANKS)
    return "unused" if follows or (varied and _correlation(values, times) > (0 if named else 0.98)) else "unrelated"


def _correlation(one: Array, other: Array) -> float:
    # Scaled first, since the squares of times may overflow.
    return float(np.corrcoef(one / np.abs(one).max(), other / np.abs(other).max())[0, 1]) if np.ptp(other) else 0.0


def _describes_outcome(column: Clues, factor: Factor, found: Observations) -> bool:
    """Whether it says how or when the units failed, which is an effect of their lives and not a cause."""
    failed = np.isfinite(found.upper)
    codes = np.unique(factor.codes[~failed])
    of_failure = column.says(v.FAILED | v.MODES) and codes.size < 2 and not column.says(v.IN_USE)
    of_end = column.occasion in (Occasion.FAILURE, Occasion.END) and column.says(v.DATES | UNITS)
    apart = codes.size == 1 and failed.any() and (factor.codes[failed] != codes[0]).all()
    sound = apart and (codes[0] < 0 or code_of(factor.names[codes[0]]) in MISSING | v.NOTHING_WRONG | v.SURVIVOR_WORDS)
    return bool(of_failure or of_end or sound or names_an_effect(column.header))
