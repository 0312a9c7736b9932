"""Specification limits."""

import math
from typing import NamedTuple

from lotproof.errors import InvalidRequest


class SpecificationLimits(NamedTuple):
    """A measurement conforms between these, or on one. A limit that is missing is infinite."""

    lower: float
    upper: float

    @classmethod
    def checked(cls, lower: float | None, upper: float | None) -> "SpecificationLimits":
        if lower is None and upper is None:
            raise InvalidRequest("Give an upper limit, a lower limit or both.", "/upper_limit")
        limits = cls(-math.inf if lower is None else lower, math.inf if upper is None else upper)
        if limits.width <= 0:
            raise InvalidRequest("Give an upper limit above the lower limit.", "/upper_limit")
        return limits

    @property
    def width(self) -> float:
        return self.upper - self.lower

    @property
    def given(self) -> dict[int, float]:
        """The limits that exist, by side: −1 for the lower and 1 for the upper."""
        return {side: limit for side, limit in zip((-1, 1), self, strict=True) if math.isfinite(limit)}

    def excludes(self, measurement: float) -> bool:
        return not self.lower <= measurement <= self.upper


NO_LIMITS = SpecificationLimits(-math.inf, math.inf)
SIDE_NAMES = {-1: "lower", 1: "upper"}
