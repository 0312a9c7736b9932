"""The limit of work for each stage of an analysis of levels."""

import math
from collections.abc import Sequence
from typing import Literal, TypeAlias

from lotproof.fitting.data.levels import Level
from lotproof.fitting.models.composed import Model
from lotproof.fitting.work import SECOND, Allowance

Stage: TypeAlias = Literal["fit", "own fits", "tests", "bounds", "own bounds"]

_SECONDS: dict[Stage, float] = {"fit": 1.0, "own fits": 1.1, "tests": 1.0, "bounds": 1.0, "own bounds": 0.3}
# A model of three parameters or fewer is soon fitted, and its bounds are usually worth finding.
_SMALL_MODEL_SECONDS: dict[Stage, float] = {**_SECONDS, "fit": 0.7, "own fits": 0.8, "tests": 0.6, "bounds": 2.2}
# A request of 10 KB holds about so many times, and a level takes the room of about so many.
_USUAL_TIMES, _TIMES_A_LEVEL = 2500, 7


def allowance_for(stage: Stage, model: Model, levels: Sequence[Level]) -> Allowance:
    """The plain families need no limit. Larger data get more, since a larger request may take longer."""
    if model.is_log_concave:
        return Allowance(math.inf)
    size = sum(level.data.distinct_times + _TIMES_A_LEVEL for level in levels) / _USUAL_TIMES
    seconds = _SECONDS if len(model.free) > 3 else _SMALL_MODEL_SECONDS
    return Allowance(seconds[stage] * SECOND * max(size, 1.0) ** 2)
