"""Reported results, checked against the layout that the plan asks for and reduced to counts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lotproof.errors import InvalidRequest, within
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.words import NO_UNIT, Unit, counted, number

_MOST_NONCONFORMITIES = 10**9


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


@dataclass(frozen=True)
class ResultLayout:
    """How a plan's results are entered, in a request and on the test sheet."""

    # What one entry covers: the whole test, one of its groups or stages, or one unit.
    entry: Literal["test", "group", "stage", "unit"]
    # A whole test or a group is one stage. A test that counts time has a stage of no units.
    stages: Sequence[Stage]
    groups: int = 1
    counts: Counts = BINOMIAL
    # How many earlier lots bear on the verdict.
    previous_lots: int = 0
    # Set if units are measured. Those outside the limits are then the failures.
    limits: SpecificationLimits | None = None

    @property
    def is_staged(self) -> bool:
        """Whether an entry starts only when the one before has ended."""
        return self.entry in ("stage", "unit")

    @property
    def takes_withdrawals(self) -> bool:
        return self.entry_size(0) > 0 and not self.counts.is_rate and self.limits is None

    @property
    def most_entries(self) -> int:
        if self.entry == "unit":
            return sum(stage.sample_size for stage in self.stages)
        return self.groups * len(self.stages)

    def entry_size(self, index: int) -> int:
        return 1 if self.entry == "unit" else self.stages[index % len(self.stages)].sample_size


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


def tallies(
    layout: ResultLayout, results: Sequence[Result], end: float | None, running_for: float | None
) -> list[Tally]:
    """`end` is the time up to which a failure counts; `running_for` is the elapsed time, if that is short of it."""
    found = []
    for index, result in enumerate(results):
        finished = layout.is_staged and index < len(results) - 1
        with within(f"/results/{index}"):
            found.append(_tally(layout, index, result, end, None if finished else running_for))
            if finished and found[-1].units < layout.entry_size(index):
                message = "A stage must be finished before the next is reported. Remove this, or the later entries."
                raise InvalidRequest(message, "/inspected")
    return found


def check_previous_failures(layout: ResultLayout, previous_failures: Sequence[int]) -> None:
    if previous_failures and not layout.previous_lots:
        raise InvalidRequest("Only a chain plan looks at earlier lots. Remove this.", "/previous_failures")
    for index, failures in enumerate(previous_failures):
        if failures > (size := layout.entry_size(0)):
            message = f"A sample of {size:,} cannot have {counted(failures, 'failure')}. Give one count for each lot."
            raise InvalidRequest(message, f"/previous_failures/{index}")


def _tally(layout: ResultLayout, index: int, result: Result, end: float | None, running_for: float | None) -> Tally:
    if layout.limits:
        return _measured(layout.limits, layout.entry_size(index), result)
    if result.measurements:
        raise InvalidRequest("Only a variables plan takes measurements. Give the count of failures.", "/measurements")
    if result.failures is None and result.failure_times is None:
        raise InvalidRequest("Give the count (0 if there were none), or the times of the failures.", "/failures")
    failures = listed = result.failures or 0
    if result.failure_times:
        failures, listed = _count_failures(result.failure_times, end, running_for), len(result.failure_times)
        if result.failures not in (None, failures, failures if layout.entry_size(index) else listed):
            message = f"The times show {counted(failures, 'failure')} within the test time. Correct them, or the count."
            raise InvalidRequest(message, "/failures")
    if result.units is not None:
        if layout.entry != "unit":
            raise InvalidRequest("Only a sequential plan takes units. For a running tally, give inspected.", "/units")
        if result.units > 1 and (failures or result.withdrawn or running_for is not None):
            message = "The order of units matters, so an entry of several must be a finished run of survivors."
            raise InvalidRequest(message + " Give any other unit an entry of its own.", "/units")
    if not layout.entry_size(index):
        if result.withdrawn or result.inspected is not None:
            message = "An mtbf test counts time, not units: add every unit's time to the total, and remove this."
            raise InvalidRequest(message, "/withdrawn" if result.withdrawn else "/inspected")
        return Tally(0, failures, 0)
    units = _units(layout, index, result)
    if layout.counts.is_rate and result.withdrawn:
        message = "A withdrawn unit could hide any number of nonconformities. Inspect another in its place."
        raise InvalidRequest(message, "/withdrawn")
    if layout.counts.is_rate and failures > _MOST_NONCONFORMITIES:
        raise InvalidRequest(f"An entry has at most {_MOST_NONCONFORMITIES:,} nonconformities. Check it.", "/failures")
    if listed + result.withdrawn > units and not (layout.counts.is_rate and units):
        field = "/withdrawn" if listed <= units else "/failure_times" if result.failure_times else "/failures"
        had = "the plan gives it" if result.inspected is None else "the number inspected is"
        message = f"This entry accounts for {counted(listed + result.withdrawn, 'unit')}, but {had} {units:,}."
        raise InvalidRequest(message, field)
    return Tally(units, failures, result.withdrawn)


def _measured(limits: SpecificationLimits, size: int, result: Result) -> Tally:
    if (values := result.measurements) is None:
        raise InvalidRequest("A variables plan judges measurements, not counts. Give them.", "/measurements")
    if len(values) > size:
        message = (
            f"There are {len(values):,} measurements, but the plan's risks are those of exactly {size:,}. Give the "
            f"first {size:,} drawn, or a plan for this many."
        )
        raise InvalidRequest(message, "/measurements")
    tally = Tally(len(values), sum(map(limits.excludes, values)))
    for field, contradicts in (
        ("failures", result.failures not in (None, tally.failures)),
        ("inspected", result.inspected not in (None, tally.units)),
        ("failure_times", result.failure_times),
        ("withdrawn", result.withdrawn),
        ("units", result.units),
    ):
        if contradicts:
            raise InvalidRequest("The measurements say all that a variables plan needs. Remove this.", f"/{field}")
    return tally


def _units(layout: ResultLayout, index: int, result: Result) -> int:
    size = result.units or layout.entry_size(index)
    if result.inspected is None:
        return size
    if layout.entry == "unit":
        message = "A sequential plan has an entry for each unit, in order, so it needs no running tally. Remove this."
        raise InvalidRequest(message, "/inspected")
    if result.inspected > size:
        message = (
            f"That is {result.inspected:,} inspected, but the plan's risks are those of {counted(size, 'unit')} here. "
            f"Count only the first {size:,} drawn."
        )
        raise InvalidRequest(message, "/inspected")
    return result.inspected


def _count_failures(times: Sequence[float], end: float | None, running_for: float | None) -> int:
    if end is None:
        message = "Times need a life test, whose test time says which of them count. Add one, or give the count."
        raise InvalidRequest(message, "/failure_times")
    if running_for is not None and (latest := max(times)) > running_for:
        message = f"A failure at {number(latest)} is later than the time run, {number(running_for)}. Correct one."
        raise InvalidRequest(message, f"/failure_times/{times.index(latest)}")
    return sum(time <= end for time in times)
