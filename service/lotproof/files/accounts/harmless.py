"""Unused columns whose cells show that they are no stress, however closely they follow the lives."""

import re

import numpy as np

from lotproof.arrays import Array
from lotproof.files.factors import Factor
from lotproof.files.observations import Observations
from lotproof.files.tables.table import Column
from lotproof.files.text import vocabulary as v
from lotproof.files.text.headings import Heading
from lotproof.files.text.logs import Occasion, names_an_effect
from lotproof.files.text.units import UNITS
from lotproof.files.text.vocabulary import Censoring, code_of

_SHORTEST_RUN, _NEARLY_LINEAR = 4, 0.98
_RANKS = frozenset({"rank", "rang", "rango", "order", "percentile", "quantile", "probability", "cdf", "unreliability"})
_RANGE = re.compile(r"(?:[<>≤≥(\[]=? ?|(?=[\d.]+k? ?(?:[-–+]|to)))\d")
_NO_FAILURE = (
    v.MISSING
    | v.NOTHING_WRONG
    | {code for code, kind in v.STATUS_WORDS.items() if kind is Censoring.RIGHT and len(code) > 1}
)


def numbers_of(factor: Factor) -> Array | None:
    """One for each row, with NaN for a blank."""
    return None if factor.numbers is None else np.append(factor.numbers, np.nan)[factor.codes]


def is_identifier(column: Column, factor: Factor, found: Observations) -> bool:
    """Whether it numbers or names the rows, through the file or afresh within each sorted group."""
    values, distinct = numbers_of(factor), len(factor.names) == np.unique(found.rows[factor.codes >= 0]).size
    if values is None:
        return distinct and all(re.search(r"\d", name) for name in factor.names)
    if column.says(v.STRESSES) or not (values == values.round()).all():
        return False
    steps = np.diff(values)
    if distinct:
        named = column.says(v.IDENTIFIERS) or (column.says(v.ASSETS) and column.words <= v.ASSETS)
        consecutive = np.ptp(values) == values.size - 1 and ((steps == 1).all() or values.size > _SHORTEST_RUN)
        # Serial numbers are large beside their range. Round numbers, such as 300, 350, 400, are settings.
        serial = (steps > 0).all() and values[0] > max(100, np.ptp(values)) and (values % 5).any()
        return bool(named or (values.size > 2 and consecutive) or (values.size > _SHORTEST_RUN and serial))
    restarts = (steps == 1) | (values[1:] == values[0])
    rising = (np.diff(found.times)[steps == 1] >= 0).all()
    return bool(restarts.all() and values[0] <= 1 and values.max() >= _SHORTEST_RUN and rising)


def describes_outcome(column: Column, factor: Factor, found: Observations) -> bool:
    """Whether it says how or when the units failed, which is an effect of their lives and not a cause."""
    failed = np.isfinite(found.upper)
    codes = np.unique(factor.codes[~failed])
    of_failure = column.says(v.FAILED | v.MODES) and codes.size < 2 and not column.says(v.IN_USE)
    of_end = column.occasion in (Occasion.FAILURE, Occasion.END) and column.says(v.DATES | UNITS)
    if (of_failure or of_end or names_an_effect(column.header)) and not column.says(v.STRESSES):
        return True
    if codes.size != 1 or not failed.any() or (factor.codes[failed] == codes[0]).any():
        return False
    return bool(codes[0] < 0 or code_of(factor.names[codes[0]]) in _NO_FAILURE)


def is_derived(column: Column, factor: Factor, found: Observations) -> bool:
    """Whether it restates the life: in another unit, as a logarithm, a rank, a plotting position or a class."""
    values = numbers_of(factor)
    if values is None:
        return _is_class_of_life(column, factor, found)
    known = np.isfinite(values) & (found.times > 0)
    values, times = values[known], found.times[known]
    if values.size < 3 or np.ptp(values) == 0 or np.ptp(times) == 0 or column.says(v.STRESSES):
        return False
    distinct, order = np.unique(values).size, np.lexsort((values, times))
    if (np.diff(values[order]) >= 0).all():
        # A few settings that happen to part the lives cleanly are still stresses.
        in_units = distinct > 2 and column.says(UNITS) and column.words <= UNITS | v.TIME | v.AGES | v.GLUE | v.IN_USE
        return 2 * distinct > np.unique(times).size or in_units or _is_rounded(values, times)
    if (np.diff(values[np.lexsort((-values, times))]) <= 0).all() and 2 * distinct > np.unique(times).size:
        # A reliability or the number still at risk; but a stress falls with the life too.
        falling = values.max() <= max(1, found.counts.sum()) or (values.max() <= 100 and (values % 1).any())
        return bool(falling or _is_linear(values, times) or _is_linear(values, 1 / times))
    # Another meter on the same units, or ranks within groups.
    named = column.heading is Heading.TIME or column.says(v.AGES | v.CUMULATIVE | v.LOGARITHM | _RANKS)
    varied = distinct > max(_SHORTEST_RUN, len(set(times)) / 4)
    return varied and _correlation(values, times) > (0 if named else _NEARLY_LINEAR)


def _is_class_of_life(column: Column, factor: Factor, found: Observations) -> bool:
    """Whether its labels are ranges, such as 0-500 or >1000, that never overlap in life; or its header says so."""
    if not all(map(_RANGE.match, factor.names)):
        return column.says(frozenset({"life", "lifetime"}))
    changes = np.count_nonzero(np.diff(factor.codes[np.lexsort((factor.codes, found.times))]))
    return bool(changes <= len(factor.names) and not column.says(v.STRESSES))


def is_surely_derived(column: Column, factor: Factor, found: Observations) -> bool:
    """Whether a derived column cannot be counts or entries that happen to rise with the life."""
    values = numbers_of(factor)
    if values is None or column.heading is not Heading.UNKNOWN or column.says(v.LOGARITHM | _RANKS):
        return True
    return len(factor.names) > _SHORTEST_RUN and (bool((values % 1 > 0).any()) or _is_linear(values, found.times))


def _correlation(one: Array, other: Array) -> float:
    # Scaled first, since the squares of times may overflow.
    return float(np.corrcoef(one / np.abs(one).max(), other / np.abs(other).max())[0, 1])


def _is_linear(values: Array, times: Array) -> bool:
    return abs(_correlation(values, times)) > 0.9999


def _is_rounded(values: Array, times: Array) -> bool:
    """Whether whole numbers are the times in a coarser unit, rounded one way or another."""
    sizes = np.unique(values, return_counts=True)[1]
    # Groups of one size are an experiment's.
    if (values % 1).any() or sizes.size < _SHORTEST_RUN or np.ptp(sizes) == 0:
        return False
    steps = values / np.gcd.reduce(np.minimum(np.abs(values), 2**53).astype(np.int64))
    for shift in (0, 0.5, 1):
        least, most = (steps - shift) / times, (steps - shift + 1) / times
        if least.max() <= most.min():
            return True
    return False
