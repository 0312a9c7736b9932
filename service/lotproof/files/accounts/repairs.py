"""Repeated ids with rising times: the rows are one unit's history, not independent lives."""

import re

import numpy as np
from scipy.special import gammaln

from lotproof.arrays import Array, Integers
from lotproof.files.assignment import Assignment
from lotproof.files.date_columns import rough_days
from lotproof.files.factors import Factor
from lotproof.files.observations import Observations
from lotproof.files.options import NO_COLUMN
from lotproof.files.roles import ASSET, END_DATE, START_DATE, STATUS, TIME
from lotproof.files.tables.table import Column
from lotproof.files.text import vocabulary as v
from lotproof.files.text.units import UNITS

# These name a population, whose lives are often listed in order.
_GROUPS = (v.UNRELATED | v.DESCRIPTIONS | v.STRESSES | v.MODES | {"type", "maker", "brand", "class", "level"}) - (
    v.IDENTIFIERS | v.ASSETS | v.PIECES | {"line", "station", "position"}
)
_GAPS = frozenset({"between", "tbf", "gap", "interval", "entre", "zwischen"})
# Under a header that says nothing, the order must be less likely than this by chance.
_BY_CHANCE = 0.002
# Ages that fall or tie in this share of steps may be slips.
_MOST_SLIPS = 0.1


def is_history(
    roles: Assignment, column: Column, factor: Factor, found: Observations, stresses: dict[Column, Factor]
) -> bool:
    """`stresses` are the columns with which the lives differ, as they do between populations."""
    related, time = column in stresses, roles.get(TIME)
    # Specimens are often numbered afresh at each level.
    if (time and time.says(_GAPS)) or any(_is_unique_within(factor, stresses[c]) for c in stresses if c is not column):
        return False
    named = column.says(v.ASSETS | v.IDENTIFIERS) or bool(re.search(r"(nummer|nr|id)$", column.header.lower()))
    fractional = factor.numbers is not None and bool((factor.numbers % 1).any())
    if column.says(_GROUPS) or column.is_dated or fractional or (found.counts > 1).any() or (related and not named):
        return False
    if not (TIME in roles or START_DATE in roles) or not roles.is_open(ASSET):
        return False
    if not factor.names or column.codes <= UNITS:
        return False
    kept = factor.codes >= 0
    found, assets = found.where(kept), factor.codes[kept]
    if START_DATE in roles:
        # With a date in for each life, the rows are lives already.
        days = np.nan_to_num(np.fmax.reduce(rough_days(roles.table, roles[START_DATE], found.rows)))
        parts = np.unique(assets + 1j * days, return_inverse=True)[1]
        return named and 2 * (parts.size - parts.max(initial=0) - 1) > assets.size - len(factor.names) > 0
    if not named and (len(factor.names) < 2 or _is_sorted(found.times)):
        return False
    dates = roles.free(test=lambda other: other.is_dated)[:2] if named else []
    orders = [found.rows, -found.rows, *(day for other in dates for day in rough_days(roles.table, other, found.rows))]
    by_chance = np.exp(-gammaln(np.bincount(assets) + 1).sum())
    # A few rows will rise in one order or another.
    if (repeats := assets.size - np.unique(assets).size) < 3:
        orders = orders[: repeats // 2]
    return any(_rises(found, assets, order) for order in orders) and (named or by_chance < _BY_CHANCE)


def _is_unique_within(ids: Factor, levels: Factor) -> bool:
    return np.unique(ids.codes + 1j * levels.codes).size == ids.codes.size > 2 * len(levels.names)


def _is_sorted(times: Array) -> bool:
    return bool((np.diff(times) >= 0).all() or (np.diff(times) <= 0).all())


def _rises(found: Observations, assets: Integers, sequence: Array | Integers) -> bool:
    order = np.lexsort((sequence, assets))
    same = np.diff(assets[order]) == 0
    steps, survived = np.diff(found.times[order])[same], np.isinf(found.upper[order][:-1])[same]
    # Units of one lot that survive a test tie, and more of them follow.
    slips = (steps < 0) | ((steps == 0) & survived)
    return bool(steps.size and slips.mean() <= _MOST_SLIPS and (steps > 0).mean() > 0.5)


def warn_of_history(roles: Assignment, columns: list[Column]) -> None:
    table = roles.table
    table.warn(
        "repair_history_suspected",
        f"The names in {columns[0].label} repeat with rising times, as in the history of repaired units. Such ages are "
        "not independent lives, and overstate the life. Set asset_column to read the gaps between them, or to none.",
    )
    settled = [(role.option, roles[role]) for role in (TIME, START_DATE, END_DATE, STATUS) if role in roles]
    for column in columns:
        table.offer(f"Read the gaps between the rows of each {column.name}", (ASSET.option, column), *settled)
    table.offer("The rows are separate units", (ASSET.option, NO_COLUMN))
