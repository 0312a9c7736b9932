"""The levels object: life data in parts."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Number, Schema
from lotproof.api.schemas.life_data import Label, LifeData, UnitCounts
from lotproof.api.settings import enforce_limit
from lotproof.fitting.data import levels as core

MOST_STRESSES = 20
Stresses = Annotated[dict[Label, Number], Field(max_length=MOST_STRESSES)]


class Level(Schema):
    """The units of one lot, supplier or test condition."""

    name: Annotated[str, Field(max_length=200)] | None = None
    stresses: Stresses = Field(default_factory=dict)
    """Each stress at this level, by name. Temperatures are in °C."""
    data: LifeData
    counts: UnitCounts | None = None
    """Given in answers, and ignored in requests."""


def levels_to_core(levels: Sequence[Level]) -> list[core.Level]:
    enforce_limit("max_levels", len(levels), "levels", "/levels")
    enforce_limit("max_observations", sum(level.data.row_count for level in levels), "observations", "/levels")
    return [
        core.Level(level.data.to_core(f"/levels/{index}/data"), level.name, level.stresses)
        for index, level in enumerate(levels)
    ]
