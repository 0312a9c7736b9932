"""Observations in parts, by the values of some columns."""

from typing import NamedTuple

import numpy as np

from lotproof.arrays import Integers
from lotproof.errors import LimitExceeded
from lotproof.files.cells import CellReader
from lotproof.files.factors import read_groups
from lotproof.files.formats.worksheet import shorten
from lotproof.files.observations import Observations
from lotproof.files.text.vocabulary import BLANK_CODE

LONGEST_NAME = 200


class LevelRows(NamedTuple):
    name: str
    stresses: dict[str, float]
    observations: Observations


def split_into_levels(cells: CellReader, found: Observations) -> tuple[list[LevelRows], Integers]:
    """The levels in order of first appearance, and which of them each observation belongs to."""
    table, columns = cells.roles.table, cells.roles.split
    groups = np.zeros(found.rows.size, dtype=np.int64)
    if not columns:
        return [], groups
    positions = np.searchsorted(table.rows, found.rows)
    factors = [read_groups(table, column, cells.mark) for column in columns]
    for factor in factors:
        pairs = groups * (len(factor.names) + 1) + factor.codes[positions] + 1
        _, first, groups = np.unique(pairs, return_index=True, return_inverse=True)
    if first.size > cells.limits.levels:
        message = f"{first.size:,} levels exceed the limit of {cells.limits.levels:,} (LOTPROOF_MAX_LEVELS)."
        raise LimitExceeded(f"{message} Split by a column with fewer values.", "/split_by")
    members = np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])
    headers = [column.name for column in columns]
    # Two stresses must not share a key.
    keys = [
        name if headers.count(name) == 1 else f"column {c.index + 1}" for name, c in zip(headers, columns, strict=True)
    ]
    levels = []
    for group in np.argsort(first):
        names, stresses = [], {}
        for key, factor in zip(keys, factors, strict=True):
            code = factor.codes[positions[first[group]]]
            names.append(factor.names[code] if code >= 0 else BLANK_CODE)
            if code >= 0 and factor.numbers is not None:
                stresses[key] = float(factor.numbers[code])
        levels.append(LevelRows(shorten(" / ".join(names), LONGEST_NAME), stresses, found.where(members[group])))
    return levels, groups
