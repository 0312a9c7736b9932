"""The levels object: life data in parts."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Number, Schema
from lotproof.api.schemas.life_data import Label, LifeData, UnitCounts
from lotproof.api.settings import enforce_limit
from lotproof.fitting.data import levels as core
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.models import relations

MOST_STRESSES = 20
Stresses = Annotated[dict[Label, Number], Field(max_length=MOST_STRESSES)]
StressUnits = Annotated[
    dict[Label, Annotated[str, Field(min_length=1, max_length=20)]], Field(max_length=MOST_STRESSES)
]


class Level(Schema):
    """The units of one lot, supplier or test condition."""

    name: Annotated[str, Field(max_length=200)] | None = None
    stresses: Stresses = Field(default_factory=dict)
    """Each stress at this level, by name."""
    units: StressUnits = Field(default_factory=dict)
    """The unit of any stress, by name, and the same at every level. A temperature is in `°C` (the default), `°F` or
    `K`. `use` and `test` are in these units too."""
    data: LifeData
    counts: UnitCounts | None = None
    """Given in answers, and ignored in requests."""


def levels_to_core(levels: Sequence[Level]) -> list[core.Level]:
    enforce_limit("max_levels", len(levels), "levels", "/levels")
    enforce_limit("max_observations", sum(level.data.row_count for level in levels), "observations", "/levels")
    found = [
        core.Level(level.data.to_core(f"/levels/{index}/data"), level.name, level.stresses, level.units)
        for index, level in enumerate(levels)
    ]
    core.common_units(found)
    return found


def rows_with_modes(levels: Sequence[Level]) -> list[Rows]:
    return [level.data.to_rows() for level in levels if level.data.has_modes]


class Relation(Schema):
    """How life depends on one stress."""

    stress: Label
    """Its name in `stresses`, `use` and `test`."""
    relation: relations.RelationName
    """`arrhenius` or `eyring` for a temperature; `inverse_power` for voltage, humidity, load or thermal range;
    `exponential` for ln(life) linear in the stress."""
    coefficient: Annotated[Number, Field(ge=-1e100, le=1e100)] | None = None
    """Held at this value, in place of an estimate: the activation energy in eV, the exponent, or the fall in ln(life)
    for each unit of stress. A positive one shortens life as the stress rises."""


MOST_RELATIONS = 3
Relations = Annotated[list[Relation], Field(min_length=1, max_length=MOST_RELATIONS)]


def relations_to_core(given: Sequence[Relation]) -> list[relations.Relation]:
    return [relations.Relation(each.stress, each.relation, each.coefficient) for each in given]
