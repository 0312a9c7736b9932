"""Reported results, their counts, and the evidence that they make."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lotproof.plans.words import NO_UNIT, Unit


class Stage(NamedTuple):
    """The size is the stage's own. The numbers are cumulative; acceptance at −1 is not yet allowed."""

    sample_size: int
    acceptance_number: int
    rejection_number: int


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
