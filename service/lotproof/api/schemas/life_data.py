"""The life data object."""

import numpy as np
from pydantic import Field
from pydantic.dataclasses import dataclass

from lotproof.api.schemas.base import Count, NonNegative, Schema
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest, within
from lotproof.fitting.data import life_data as core

# Wide enough for any unit, and narrow enough that squares and fitted scales stay inside a double.
SHORTEST_TIME, LONGEST_TIME = 1e-100, 1e100


# A million of these take a third of the memory that as many models would.
@dataclass(slots=True, config=Schema.model_config)
class Interval:
    """Units that failed after `lower` and by `upper`. Equal bounds are an exact failure."""

    lower: NonNegative
    """0 for left-censored units."""
    upper: NonNegative | None
    """null for units still working at `lower`."""
    count: Count = 1


class LifeData(Schema):
    """Observed lifetimes, all in one unit of time."""

    failures: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    """Exact failure times."""
    suspensions: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    """Times at which units were last seen working."""
    intervals: list[Interval] = Field(default_factory=list, fail_fast=True)

    def to_core(self, pointer: str = "/data") -> core.LifeData:
        plain = len(self.failures) + len(self.suspensions)
        enforce_limit("max_observations", plain + len(self.intervals), "observations", pointer)
        ends = [np.inf if row.upper is None else row.upper for row in self.intervals]
        lower = np.concatenate([self.failures, self.suspensions, [row.lower for row in self.intervals]])
        upper = np.concatenate([lower[: len(self.failures)], np.full(len(self.suspensions), np.inf), ends])
        counts = np.concatenate([np.ones(plain), [row.count for row in self.intervals]])

        known = np.where(np.isinf(upper), lower, upper)
        too_short = ((lower > 0) & (lower < SHORTEST_TIME)) | ((known > 0) & (known < SHORTEST_TIME))
        faults = (
            (upper < lower, "upper is less than lower. Swap them, or use null for a unit that has not failed."),
            (
                upper == 0,
                "A failure at time 0 has no density. Record it as left-censored: an interval with lower 0 and, as "
                "upper, the first time at which a failure could have been seen.",
            ),
            (
                too_short | (known > LONGEST_TIME),
                f"Times must lie between {SHORTEST_TIME:g} and {LONGEST_TIME:g}. Change the unit.",
            ),
        )
        with within(pointer):
            for rows, message in faults:
                if rows.any():
                    raise InvalidRequest(message, self._pointer_to_row(int(rows.argmax())))
        return core.LifeData.from_bounds(lower, upper, counts)

    def _pointer_to_row(self, row: int) -> str:
        for name, length in (("failures", len(self.failures)), ("suspensions", len(self.suspensions))):
            if row < length:
                return f"/{name}/{row}"
            row -= length
        return f"/intervals/{row}"
