"""The kinds of evidence that a plan can ask for: counts, a total time, measurements or failure times.

A layout says how results are entered, in a request and on the test sheet, and reduces each entry to a `Tally`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lotproof.errors import InvalidRequest, within
from lotproof.measurements.limits import SpecificationLimits
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.life_test import LifeTest
from lotproof.plans.results import Result, Stage, Tally
from lotproof.words import counted, number

# What one entry covers: the whole test, one of its groups or stages, or one unit.
Entry: TypeAlias = Literal["test", "group", "stage", "unit"]
_MOST_NONCONFORMITIES = 10**9


class ResultLayout(ABC):
    """By default, one entry for the whole test."""

    entry: Entry = "test"
    counts: Counts = BINOMIAL
    # How many earlier lots bear on the verdict.
    previous_lots: int = 0

    @property
    def is_staged(self) -> bool:
        """Whether an entry starts only when the one before has ended."""
        return self.entry in ("stage", "unit")

    @property
    def takes_withdrawals(self) -> bool:
        return False

    @property
    def most_entries(self) -> int:
        return 1

    @abstractmethod
    def entry_size(self, index: int) -> int:
        """The units that the plan gives an entry."""

    def end(self, life_test: LifeTest | None) -> float | None:
        """The time up to which a failure counts; None if the test has no clock."""
        return None

    def tallies(self, results: Sequence[Result], end: float | None, running_for: float | None) -> list[Tally]:
        """`running_for` is the elapsed time, if that is short of the `end`."""
        found = []
        for index, result in enumerate(results):
            finished = self.is_staged and index < len(results) - 1
            with within(f"/results/{index}"):
                found.append(self._tally(index, result, end, None if finished else running_for))
                if finished and found[-1].units < self.entry_size(index):
                    message = "A stage must be finished before the next is reported. Remove this, or the later entries."
                    raise InvalidRequest(message, "/inspected")
        return found

    def check_previous_failures(self, previous_failures: Sequence[int]) -> None:
        if previous_failures and not self.previous_lots:
            raise InvalidRequest("Only a chain plan looks at earlier lots. Remove this.", "/previous_failures")
        for index, failures in enumerate(previous_failures):
            if failures > (size := self.entry_size(0)):
                message = f"A sample of {size:,} cannot have a count of {failures:,}. Give one count for each lot."
                raise InvalidRequest(message, f"/previous_failures/{index}")

    @abstractmethod
    def _tally(self, index: int, result: Result, end: float | None, running_for: float | None) -> Tally: ...


@dataclass(frozen=True)
class CountLayout(ResultLayout):
    """Counts of failed or nonconforming units, or of nonconformities. A whole test or a group is one stage."""

    stages: Sequence[Stage]
    entry: Entry = "test"
    groups: int = 1
    counts: Counts = BINOMIAL
    previous_lots: int = 0
    # The plan's own, for when there is no life test.
    test_time: float | None = None

    @property
    def takes_withdrawals(self) -> bool:
        return not self.counts.is_rate

    @property
    def most_entries(self) -> int:
        if self.entry == "unit":
            return sum(stage.sample_size for stage in self.stages)
        return self.groups * len(self.stages)

    def entry_size(self, index: int) -> int:
        return 1 if self.entry == "unit" else self.stages[index % len(self.stages)].sample_size

    def end(self, life_test: LifeTest | None) -> float | None:
        return life_test.duration if life_test else self.test_time

    def _tally(self, index: int, result: Result, end: float | None, running_for: float | None) -> Tally:
        failures, listed = _failures(result, end, running_for)
        _check_count(result, failures)
        if result.withdrawal_times:
            message = "Only a test to failure takes the times of withdrawals. Give the number withdrawn."
            raise InvalidRequest(message, "/withdrawal_times")
        if result.units is not None:
            if self.entry != "unit":
                message = "Only a sequential plan takes a run of units. For a running tally, give the number inspected."
                raise InvalidRequest(message, "/units")
            if result.units > 1 and (failures or result.withdrawn or running_for is not None):
                message = "The order of units matters, so an entry of several must be a finished run of survivors."
                raise InvalidRequest(message + " Give any other unit an entry of its own.", "/units")
        units = self._units(index, result)
        if self.counts.is_rate and result.withdrawn:
            message = "A withdrawn unit could hide any number of nonconformities. Inspect another in its place."
            raise InvalidRequest(message, "/withdrawn")
        if self.counts.is_rate and failures > _MOST_NONCONFORMITIES:
            message = f"An entry has at most {_MOST_NONCONFORMITIES:,} nonconformities. Check it."
            raise InvalidRequest(message, "/failures")
        if listed + result.withdrawn > units and not (self.counts.is_rate and units):
            field = "/withdrawn" if listed <= units else "/failure_times" if result.failure_times else "/failures"
            had = "the plan gives it" if result.inspected is None else "the number inspected is"
            message = f"This entry accounts for {counted(listed + result.withdrawn, 'unit')}, but {had} {units:,}."
            raise InvalidRequest(message, field)
        return Tally(units, failures, result.withdrawn)

    def _units(self, index: int, result: Result) -> int:
        size = result.units or self.entry_size(index)
        if result.inspected is None:
            return size
        if self.entry == "unit":
            message = "A sequential plan has an entry for each unit, in order, so it needs no running tally."
            raise InvalidRequest(f"{message} Remove this.", "/inspected")
        if result.inspected > size:
            message = (
                f"That is {result.inspected:,} inspected, but the plan's risks are those of {counted(size, 'unit')} "
                f"here. Count only the first {size:,} drawn."
            )
            raise InvalidRequest(message, "/inspected")
        return result.inspected


@dataclass(frozen=True)
class TotalTimeLayout(ResultLayout):
    """Failures in a total time on test, which any number of units may share."""

    total_time: float
    rejection_number: int

    def entry_size(self, index: int) -> int:
        return 0

    def end(self, life_test: LifeTest | None) -> float:
        return self.total_time

    def _tally(self, index: int, result: Result, end: float | None, running_for: float | None) -> Tally:
        failures, listed = _failures(result, end, running_for)
        _check_count(result, failures, listed)
        _refuse(
            "An MTBF test counts time, not units: add every unit's time to the total, and remove this.",
            withdrawn=result.withdrawn,
            withdrawal_times=result.withdrawal_times,
            inspected=result.inspected is not None,
            units=result.units,
        )
        return Tally(0, failures, 0)


@dataclass(frozen=True)
class MeasurementLayout(ResultLayout):
    """A measurement of each unit. Those outside the limits are the failures."""

    sample_size: int
    limits: SpecificationLimits

    def entry_size(self, index: int) -> int:
        return self.sample_size

    def _tally(self, index: int, result: Result, end: float | None, running_for: float | None) -> Tally:
        if (values := result.measurements) is None:
            raise InvalidRequest("A variables plan judges measurements, not counts. Give them.", "/measurements")
        if len(values) > (size := self.sample_size):
            message = (
                f"There are {len(values):,} measurements, but the plan's risks are those of exactly {size:,}. Give the "
                f"first {size:,} drawn, or design a plan for a sample size of {len(values):,}."
            )
            raise InvalidRequest(message, "/measurements")
        tally = Tally(len(values), sum(map(self.limits.excludes, values)))
        _refuse(
            "The measurements say all that a variables plan needs. Remove this.",
            failures=result.failures not in (None, tally.failures),
            inspected=result.inspected not in (None, tally.units),
            failure_times=result.failure_times,
            withdrawn=result.withdrawn,
            withdrawal_times=result.withdrawal_times,
            units=result.units,
        )
        return tally


@dataclass(frozen=True)
class FailureTimeLayout(ResultLayout):
    """The times of the first `failures` in each of so many groups of `size` units, and those of any withdrawals."""

    size: int
    failures: int
    entry: Entry = "test"
    groups: int = 1
    max_test_time: float = float("inf")

    @property
    def takes_withdrawals(self) -> bool:
        return True

    @property
    def most_entries(self) -> int:
        return self.groups

    def entry_size(self, index: int) -> int:
        return self.size

    def end(self, life_test: LifeTest | None) -> float:
        return self.max_test_time

    def _tally(self, index: int, result: Result, end: float | None, running_for: float | None) -> Tally:
        failed, left = result.failure_times or (), result.withdrawal_times or ()
        _refuse(
            "A test to failure is judged by its times alone. Remove this.",
            measurements=result.measurements,
            inspected=result.inspected is not None,
            units=result.units,
        )
        if result.failures not in (None, len(failed)):
            raise InvalidRequest(_times_wanted("failure", result.failures or 0, failed), "/failure_times")
        if result.withdrawn not in (0, len(left)):
            raise InvalidRequest(_times_wanted("withdrawal", result.withdrawn, left), "/withdrawal_times")
        if len(failed) + len(left) > self.size:
            units = counted(len(failed) + len(left), "unit")
            field = "/failure_times" if len(failed) > self.size else "/withdrawal_times"
            message = f"This entry accounts for {units}, but the plan gives it {self.size:,}."
            raise InvalidRequest(message + " Give each group an entry of its own." * (self.entry == "group"), field)
        failures = _count_until(failed, self.max_test_time, running_for, "failure")
        _count_until(left, self.max_test_time, running_for, "withdrawal")
        # Units that are taken off once the test is over have survived it.
        ended = sorted(failed)[self.failures - 1] if failures >= self.failures else self.max_test_time
        return Tally(self.size, min(failures, self.failures), sum(time < ended for time in left))


def _times_wanted(event: str, count: int, times: Sequence[float]) -> str:
    given = f"{counted(len(times), 'time')} for {counted(count, event)}"
    return f"A test to failure needs the time of each {event}, and has {given}."


def _failures(result: Result, end: float | None, running_for: float | None) -> tuple[int, int]:
    """The failures that count, and all that were reported."""
    if result.measurements:
        raise InvalidRequest("Only a variables plan takes measurements. Give the count of failures.", "/measurements")
    if result.failures is None and result.failure_times is None:
        raise InvalidRequest("Give the count (0 if there were none), or the times of the failures.", "/failures")
    if not (times := result.failure_times):
        return result.failures or 0, result.failures or 0
    if end is None:
        message = "Times need a life test, whose test time says which of them count. Add one, or give the count."
        raise InvalidRequest(message, "/failure_times")
    return _count_until(times, end, running_for, "failure"), len(times)


def _count_until(times: Sequence[float], end: float, running_for: float | None, event: str) -> int:
    if times and running_for is not None and (latest := max(times)) > running_for:
        message = f"A {event} at {number(latest)} is later than the time run, {number(running_for)}. Correct one."
        raise InvalidRequest(message, f"/{event}_times/{times.index(latest)}")
    return sum(time <= end for time in times)


def _check_count(result: Result, failures: int, *others: int) -> None:
    """Refuse a count that is neither the failures shown by the times, nor one of the other readings of them."""
    if result.failures not in (None, failures, *others):
        message = f"The times show {counted(failures, 'failure')} within the test time. Correct them, or the count."
        raise InvalidRequest(message, "/failures")


def _refuse(message: str, **is_given: object) -> None:
    for field, given in is_given.items():
        if given:
            raise InvalidRequest(message, f"/{field}")
