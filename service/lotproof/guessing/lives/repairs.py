"""Repeated ids with rising times: the rows are one unit's history, not independent lives."""

import re

import numpy as np
from scipy.special import gammaln

from lotproof.arrays import Array, Integers
from lotproof.datasets.lives.mapping import ASSET, END_DATE, START_DATE, STATUS, TIME
from lotproof.datasets.lives.observations import Observations
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.factors import Factor
from lotproof.tables.text.units import UNITS

# These name a population, whose lives are often listed in order.
_GROUPS = (v.UNRELATED | v.DESCRIPTIONS | v.STRESSES | v.MODES | {"type", "maker", "brand", "class", "level"}) - (
    v.IDENTIFIERS | v.ASSETS | v.PIECES | {"line", "station", "position"}
)
# Under a header that says nothing, the order must be less likely than this by chance.
_BY_CHANCE = 0.002
# Ages that fall or tie in this share of steps may be slips.
_MOST_SLIPS = 0.1


def warn_of_histories(
    roles: Proposal, factors: dict[Clues, Factor], found: Observations, stresses: dict[Clues, Factor]
) -> list[Clues]:
    """Returns the columns named. `stresses` are those with which the lives differ, as they do between populations."""
    table, time = roles.table, roles.get(TIME)
    if not (time or START_DATE in roles) or not roles.is_open(ASSET) or (time and time.says(v.GAPS)):
        return []
    columns = [c for c, factor in factors.items() if factor.names and _is_history(roles, c, factor, found, stresses)]
    if columns:
        settled = {f"{role}_column": roles[role] for role in (TIME, START_DATE, END_DATE, STATUS) if role in roles}
        table.warn(
            "repair_history_suspected",
            f"The names in {columns[0].label} repeat with rising times, as in the history of repaired units. Such ages "
            "are not independent lives, and overstate the life.",
            *(table.remedy(f"Read the gaps of each {c.name}", asset_column=c, **settled) for c in columns),
            table.remedy("The rows are separate units", asset_column="none"),
        )
    return columns


def _is_history(
    roles: Proposal, column: Clues, ids: Factor, found: Observations, stresses: dict[Clues, Factor]
) -> bool:
    named = column.says(v.ASSETS | v.IDENTIFIERS) or bool(re.search(r"(nummer|nr|id)$", column.header.lower()))
    # Specimens are often numbered afresh at each level.
    levels = (level for other, level in stresses.items() if other is not column)
    afresh = any(np.unique(ids.codes + 1j * at.codes).size == ids.codes.size > 2 * len(at.names) for at in levels)
    if afresh or column.says(_GROUPS) or column.is_dated or (column.has_numbers and not column.is_whole):
        return False
    if (found.counts > 1).any() or column.codes <= UNITS or (column in stresses and not named):
        return False
    # Dates are known for the first rows.
    dated = [roles[START_DATE]] if START_DATE in roles else roles.dated[: 2 * named]
    places = np.searchsorted(roles.table.rows, found.rows)
    kept = (ids.codes >= 0) & (places < column.head.size if dated else True)
    found, assets, places = found.where(kept), ids.codes[kept], places[kept]
    repeats = assets.size - np.unique(assets).size
    if START_DATE in roles:
        # With a date in for each life, the rows are lives already.
        parts = np.unique(assets + 1j * np.nan_to_num(np.fmax.reduce(dated[0].days))[places])
        return named and 2 * (assets.size - parts.size) > repeats > 0
    steps = np.diff(found.times)
    by_chance = np.exp(-gammaln(np.bincount(assets) + 1).sum())
    if not named and (len(ids.names) < 2 or (steps >= 0).all() or (steps <= 0).all() or by_chance >= _BY_CHANCE):
        return False
    orders = [found.rows, -found.rows, *(days[places] for other in dated for days in other.days)]
    # A few rows will rise in one order or another.
    return any(_rises(found, assets, order) for order in (orders if repeats > 2 else orders[: repeats // 2]))


def _rises(found: Observations, assets: Integers, sequence: Array | Integers) -> bool:
    order = np.lexsort((sequence, assets))
    same = np.diff(assets[order]) == 0
    steps, survived = np.diff(found.times[order])[same], np.isinf(found.upper[order][:-1])[same]
    # Units of one lot that survive a test tie, and more of them follow.
    slips = (steps < 0) | ((steps == 0) & survived)
    return bool(steps.size and slips.mean() <= _MOST_SLIPS and (steps > 0).mean() > 0.5 and survived.mean() < 0.75)
