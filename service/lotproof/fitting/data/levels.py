"""Life data in parts: lots, suppliers or levels of stress."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lotproof.fitting.data.life_data import LifeData


@dataclass(frozen=True)
class Level:
    data: LifeData
    name: str | None = None
    stresses: Mapping[str, float] = field(default_factory=dict)


def pooled(parts: Sequence[LifeData]) -> LifeData:
    """The units of all the parts as one sample."""
    return LifeData.from_bounds(*map(np.concatenate, zip(*(part.rows() for part in parts), strict=True)))
