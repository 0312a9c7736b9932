"""Reported results, their counts, and the evidence that they make."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lotproof.errors import InvalidRequest
from lotproof.plans.words import NO_UNIT, Unit


class Stage(NamedTuple):
    """The size is the stage's own. The numbers are cumulative; acceptance at −1 is not yet allowed."""

    sample_size: int
    acceptance_number: int
    rejection_number: int


class SpecificationLimits(NamedTuple):
    """A measurement conforms between these, or on one. A limit that is missing is infinite."""

    lower: float
    upper: float

    @classmethod
    def checked(cls, lower: float | None, upper: float | None) -> "SpecificationLimits":
        if lower is None and upper is None:
            raise InvalidRequest("Give upper_limit, lower_limit or both.", "/upper_limit")
        limits = cls(-math.inf if lower is None else lower, math.inf if upper is None else upper)
        if limits.width <= 0:
            raise InvalidRequest("Give an upper_limit above the lower_limit.", "/upper_limit")
        return limits

    @property
    def width(self) -> float:
        return self.upper - self.lower

    def excludes(self, measurement: float) -> bool:
        return not self.lower <= measurement <= self.upper


class Result(NamedTuple):
    """One entry, by its count or its times. `units` makes it a run of survivors; `inspected`, a running tally.

    An empty list of times says nothing against a count: some generated clients send one for a list that was not set.
    """

    failures: int | None = None
    failure_times: Sequence[float] | None = None
    withdrawn: int = 0
    units: int | None = None
    inspected: int | None = None
    measurements: Sequence[float] | None = None
    withdrawal_times: Sequence[float] | None = None


class Tally(NamedTuple):
    """The counts of one entry, or of several."""

    units: int = 0
    failures: int = 0
    withdrawn: int = 0

    @property
    def at_worst(self) -> int:
        return self.failures + self.withdrawn


@dataclass(frozen=True)
class Evidence:
    """All that a verdict rests on: the results as reported, with a tally for each."""

    results: Sequence[Result]
    tallies: Sequence[Tally]
    # While time is wanting: how far the test has come, as a clause for a reason.
    running: str | None = None
    elapsed_time: float | None = None
    # The counts of earlier lots, latest last.
    previous_failures: Sequence[int] = ()
    # For sentences: what is counted, and the unit of time.
    noun: str = "failure"
    unit: Unit = NO_UNIT

    @property
    def lost(self) -> str:
        """The noun for a unit that gave no result."""
        return "withdrawn unit" if self.noun == "failure" else "uninspected unit"

    @property
    def total(self) -> Tally:
        return Tally(*map(sum, zip(*self.tallies, strict=True)))
