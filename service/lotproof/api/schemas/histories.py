"""The history object: one repairable system's repairs."""

from collections.abc import Sequence
from itertools import chain
from typing import Annotated

import numpy as np
from pydantic import Field

from lotproof.api.schemas.base import NonNegative, Schema
from lotproof.api.settings import enforce_limit
from lotproof.forecasts.repairs.histories import Histories


class RepairHistory(Schema):
    """One system, watched after age `start` and up to age `end`. It needs `events` or an `end`."""

    name: Annotated[str, Field(max_length=200)] | None = None
    events: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    """Its ages from new at each repair, in any order: not the times between repairs."""
    start: NonNegative = 0.0
    """Its age when watching began."""
    end: NonNegative | None = None
    """Its age when watching ended. null if that was at its last repair, as in a test stopped at a failure."""


def histories_to_core(given: Sequence[RepairHistory]) -> Histories:
    counts = [len(history.events) for history in given]
    enforce_limit("max_observations", len(given) + sum(counts), "systems and repairs", "/histories")
    return Histories.of(
        [history.name for history in given],
        np.array([history.start for history in given], dtype=float),
        np.array([history.end for history in given], dtype=float),
        np.fromiter(chain.from_iterable(history.events for history in given), float, sum(counts)),
        np.repeat(np.arange(len(given)), counts),
    )


def histories_from_core(found: Histories) -> list[RepairHistory]:
    columns = (found.names, found.events, found.starts.tolist(), found.ends.tolist(), found.has_end)
    return [
        RepairHistory(name=name and name[:200], events=events.tolist(), start=start, end=end if has_end else None)
        for name, events, start, end, has_end in zip(*columns, strict=False)
    ]
