"""Requests for plots of levels."""

from pydantic import Field

from lotproof.api.schemas.base import example
from lotproof.api.schemas.distribution import Model
from lotproof.api.schemas.level_fits import EXAMPLE_TEST, Levels
from lotproof.api.schemas.levels import MOST_RELATIONS, Relation, Relations, Stresses, levels_to_core, relations_to_core
from lotproof.api.schemas.life_data import Label
from lotproof.api.schemas.plots import PlotRequest
from lotproof.api.schemas.uncertainty import Confidence, Percent
from lotproof.errors import InvalidRequest, LimitExceeded
from lotproof.fitting.data.levels import Level
from lotproof.fitting.intervals.confidence import IntervalMethod
from lotproof.fitting.levels.accelerated import Extrapolation

_MOST_LEVELS = 100


class _OfLevels(PlotRequest):
    levels: Levels
    """At most 100."""
    model: Model
    confidence: Confidence = 0.9
    """Of the two-sided band."""
    interval_method: IntervalMethod = "profile"

    def to_levels(self) -> list[Level]:
        if len(self.levels) > _MOST_LEVELS:
            raise LimitExceeded(f"A plot shows at most {_MOST_LEVELS} levels. Choose some, or merge them.", "/levels")
        return levels_to_core(self.levels)


class LevelsPlotRequest(_OfLevels):
    model_config = example({**EXAMPLE_TEST, "unit": "h"})

    relations: list[Relation] | None = Field(None, max_length=MOST_RELATIONS)
    """With `use`, the lines follow these, and the line at `use` is drawn with a band. Otherwise scales are free."""
    use: Stresses | None = None

    def to_extrapolation(self) -> Extrapolation | None:
        if self.relations and self.use is not None:
            return Extrapolation(relations_to_core(self.relations), self.use)
        if self.relations or self.use:
            raise InvalidRequest("relations and use go together.", "/use" if self.relations else "/relations")
        return None


class LifeStressPlotRequest(_OfLevels):
    model_config = example({**EXAMPLE_TEST, "unit": "h"})

    relations: Relations
    use: Stresses
    stress: Label | None = None
    """The one along the axis: by default, that of the first relation. Any other is held at its value in `use`."""
    percent: Percent = 50.0
    """The B-life that has the band: 10 is the time by which 10% fail."""

    def to_extrapolation(self) -> Extrapolation:
        return Extrapolation(relations_to_core(self.relations), self.use)
