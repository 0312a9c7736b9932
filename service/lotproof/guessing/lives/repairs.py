"""Times that rise, under repeated ids or down the whole file: the rows may be a history, not independent lives."""

import re

import numpy as np
from scipy.special import gammaln

from lotproof.arrays import Array, Integers
from lotproof.datasets.lives.mapping import ASSET, COUNT, END_DATE, ENTRY, START_DATE, STATUS, TIME, Layout
from lotproof.datasets.lives.observations import Censoring, Observations
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.logs import names_an_outage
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
_SYSTEM_AGES = v.CUMULATIVE | {"system"}


def doubt_one_history(roles: Proposal, found: Observations) -> list[Clues]:
    """Times that rise row by row are sorted lives, or one system's ages at its repairs. Returns the columns named."""
    table, time, count = roles.table, roles.get(TIME), roles.get(COUNT)
    if not time or roles.layout is not Layout.ROWS or ENTRY in roles or ASSET in roles.given or roles.options.rows_are:
        return []
    # A system is still running only at the end of its history.
    rising = (np.diff(found.times) >= 0).all() and found.times[-1] > found.times[0]
    if not rising or time.says(v.GAPS) or (found.lower != found.upper)[:-1].any() or found.kinds[-1] > Censoring.RIGHT:
        return []
    history = table.remedy("They are one repaired system's ages at its failures", rows_are="repairs")
    counters = roles.free(test=lambda column: column.counts_the_rows and _counts_repairs(column, time))
    if counters or time.says(_SYSTEM_AGES):
        beside = f", and {counters[0].label} numbers the failures" if counters else ""
        table.warn(
            "repair_history_suspected",
            f"{time.title} rises row by row{beside}. It may be the history of one repaired system. Such ages are not "
            "independent lives, and overstate the life.",
            history,
            table.remedy("The rows are separate units", rows_are="units"),
        )
    elif found.rows.size > 2 and not (roles.free(test=_names_each_unit) or (count and not count.says(v.LIVES))):
        message = f"{time.title} rises row by row. It was read as the sorted lives of separate units"
        table.assume(f"{message}, not as the running total of one system that was repaired.", history)
    return counters


def _counts_repairs(column: Clues, time: Clues) -> bool:
    """Sorted lives have their failures numbered too, but their header mostly says that they are lives."""
    return names_an_outage(column.header) or (column.says(v.FAILED | v.FAILURES) and not time.says(v.LIVES))


def _names_each_unit(column: Clues) -> bool:
    return column.is_distinct and column.says(v.ASSETS | v.PIECES | {"serial", "sn"}) and not column.says(v.COMPONENTS)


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
