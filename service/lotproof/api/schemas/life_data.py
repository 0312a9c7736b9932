"""The life data object."""

from collections.abc import Iterable
from typing import Annotated, Self

import numpy as np
from pydantic import Field
from pydantic.dataclasses import dataclass

from lotproof.api.schemas.base import ROW_CONFIG, Count, NonNegative, Schema
from lotproof.api.settings import enforce_limit
from lotproof.fitting.data import life_data as core
from lotproof.fitting.data.rows import Rows

Label = Annotated[str, Field(min_length=1, max_length=200)]


# A million of these take a third of the memory that as many models would.
@dataclass(slots=True, config=ROW_CONFIG)
class Interval:
    """Units that failed after `lower` and by `upper`. Equal bounds are an exact failure."""

    lower: NonNegative
    """0 for left-censored units."""
    upper: NonNegative | None
    """null for units still working at `lower`."""
    count: Count = 1
    entry: NonNegative | None = Field(default=None, exclude_if=lambda entry: entry is None)
    """The age from which these units were watched: had they failed before it, they would not be in the data."""
    mode: Label | None = Field(default=None, exclude_if=lambda mode: mode is None)
    """Why they failed. Only the fit by modes separates them. Other fits pool them, and warn if that misleads."""


class LifeData(Schema):
    """Observed lifetimes, all in one unit of time."""

    failures: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    """Exact failure times."""
    suspensions: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    """Times at which units were last seen working."""
    intervals: list[Interval] = Field(default_factory=list, fail_fast=True)

    @property
    def row_count(self) -> int:
        return len(self.failures) + len(self.suspensions) + len(self.intervals)

    @property
    def has_modes(self) -> bool:
        return any(row.mode for row in self.intervals)

    def to_rows(self, pointer: str = "/data") -> Rows:
        enforce_limit("max_observations", self.row_count, "observations", pointer)
        failed, suspended, rows = len(self.failures), len(self.suspensions), self.intervals
        lower = np.concatenate([self.failures, self.suspensions, [row.lower for row in rows]])
        ends = [np.inf if row.upper is None else row.upper for row in rows]
        return Rows(
            lower,
            np.concatenate([lower[:failed], np.full(suspended, np.inf), ends]),
            np.concatenate([np.ones(failed + suspended), [row.count for row in rows]]),
            np.concatenate([np.zeros(failed + suspended), [row.entry or 0.0 for row in rows]]),
            [None] * (failed + suspended) + [row.mode for row in rows],
            pointer,
            (("failures", failed), ("suspensions", suspended), ("intervals", len(rows))),
        )

    def to_core(self, pointer: str = "/data") -> core.LifeData:
        return self.to_rows(pointer).life_data()


class UnitCounts(Schema):
    """Numbers of units, not of rows."""

    failures: Count
    right_censored: Count
    left_censored: Count
    interval_censored: Count

    @classmethod
    def from_core(cls, units_by_kind: Iterable[float]) -> Self:
        return cls(**dict(zip(cls.model_fields, map(int, units_by_kind), strict=True)))
