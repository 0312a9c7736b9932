"""Unused columns that explain the lives, so that the data are several samples pooled."""

import numpy as np

from lotproof.arrays import Integers
from lotproof.datasets.lives.observations import Observations
from lotproof.fitting.checks.log_rank import difference_p_value, trend_p_value
from lotproof.fitting.data.risk_set import RiskSets
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.factors import Factor, read_groups
from lotproof.tables.table import Remedy, labels

# The chance that a file whose columns are all unrelated gets the warning, shared among its tests.
_LEVEL = 0.01
_MOST_GROUPS, _FEWEST_UNITS, _TREND_GROUPS, _MOST_STRESSES = 50, 3, 12, 3


def _groups_of(factor: Factor, found: Observations) -> Integers | None:
    """The largest groups, with the small ones as one more. None if there are not two to compare."""
    if len(factor.names) == 1:
        # A blank is the opposite of the only mark.
        factor = Factor([*factor.names, ""], np.where(factor.codes < 0, 1, 0), None)
    filled = factor.codes >= 0
    sizes = np.bincount(factor.codes[filled], found.counts[filled], len(factor.names))
    largest = np.argsort(-sizes, kind="stable")[: min(_MOST_GROUPS, int((sizes >= _FEWEST_UNITS).sum()))]
    groups = np.full(sizes.size, largest.size)
    groups[largest] = np.arange(largest.size)
    return np.where(filled, groups[factor.codes], -1) if largest.size > 1 else None


def _ranks_of(factor: Factor) -> Integers | None:
    if factor.numbers is None or factor.numbers.size < 3:
        return None
    ranks = factor.numbers.argsort().argsort() * min(_TREND_GROUPS, factor.numbers.size) // factor.numbers.size
    return np.where(factor.codes >= 0, ranks[factor.codes], -1)


def _p_values(factors: dict[Clues, Factor], found: Observations, strata: Integers) -> dict[Clues, float]:
    """For each column that can be tested, corrected for the number of tests (Bonferroni)."""
    risk_sets, results = RiskSets(found.entries, found.times, np.isfinite(found.upper), found.counts, strata), {}
    for column, factor in factors.items():
        tests = ((difference_p_value, _groups_of(factor, found)), (trend_p_value, _ranks_of(factor)))
        if values := [test(*risk_sets.tables(groups)) for test, groups in tests if groups is not None]:
            results[column] = min(values) * len(values)
    return {column: value * len(results) for column, value in results.items()}


def warn_of_pooling(
    roles: Proposal, factors: dict[Clues, Factor], found: Observations, strata: Integers
) -> list[Clues]:
    """Returns the columns that are related to the lives."""
    table = roles.table
    values = _p_values(factors, found, strata) if factors else {}
    related = [column for column, value in values.items() if value < _LEVEL]
    tested, chosen = list(values), list[Clues]()
    # A strong stress hides a weaker one, which shows within its levels. One that merely repeats it does not.
    while len(chosen) < _MOST_STRESSES and (clear := [column for column in values if values[column] < _LEVEL]):
        best = min(clear, key=lambda column: (not column.says(v.STRESSES), values[column]))
        chosen.append(best)
        strata = np.unique(strata * (len(factors[best].names) + 1) + factors[best].codes + 1, return_inverse=True)[1]
        values = _p_values({column: factors[column] for column in tested if column not in chosen}, found, strata)
    if related := list(dict.fromkeys(chosen + related)):
        splits = [chosen] * (len(chosen) > 1) + [[column] for column in related]
        table.warn(
            "levels_pooled",
            f"The lives differ clearly with {labels(related)}, yet were read as one sample. A fit to them describes "
            "no real population, and a plan from it misstates its risks. Split them into levels, or keep only one.",
            *(remedy for split in splits for remedy in _ways_to_part(roles, split)),
        )
    return related


def _ways_to_part(roles: Proposal, split: list[Clues]) -> list[Remedy]:
    """Levels that are whole columns cannot be split further, so there the ways are to keep one value's rows."""
    table = roles.table
    if roles.levels:
        values = split[0].common_values if len(split) == 1 else []
        return [table.remedy(f"Keep only {cell}", filter=f"{table.reference(split[0])}:{cell}") for cell in values]
    # Counted over every row, and with the caller's own split, as the limit is.
    levels = np.zeros(table.rows.size, dtype=np.int64)
    for names, codes, _ in (read_groups(table.copy(), column) for column in roles.split + split):
        levels = np.unique(levels * (len(names) + 1) + codes + 1, return_inverse=True)[1]
    label = f"Split by {' and '.join(column.name for column in split)}"
    return [table.remedy(label, split_by=split)] if levels.max() < table.limits.levels else []
