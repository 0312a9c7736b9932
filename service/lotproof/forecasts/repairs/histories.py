"""Repair histories: the ages at which each of several systems was repaired, while it was watched."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.errors import InvalidRequest
from lotproof.fitting.data.rows import LONGEST_TIME, SHORTEST_TIME

# The share by which rounded times between repairs may overrun the watch.
_ROUNDING = 0.01


@dataclass(frozen=True)
class Histories:
    """Each system is watched over (start, end]. The events of all lie in one array, by system and then by age."""

    names: Sequence[str | None]
    starts: Array
    # The last event's age where `has_end` is false.
    ends: Array
    has_end: Mask
    ages: Array
    # The system of each event.
    systems: Integers
    # Whether the order in which the events were given suggests times between repairs.
    may_be_gaps: bool = False

    @classmethod
    def of(cls, names: Sequence[str | None], starts: Array, ends: Array, ages: Array, systems: Integers) -> "Histories":
        """From events in any order. An end is NaN where watching stopped at the system's last event.

        A history that contradicts itself is refused, with a pointer into a request's `histories`.
        """
        gaps = _may_be_gaps(ends - starts, ages, systems)
        order = np.lexsort((ages, systems))
        ages, systems, has_end = ages[order], systems[order], ~np.isnan(ends)
        last_events = np.full(len(names), -np.inf)
        np.maximum.at(last_events, systems, ages)
        histories = cls(names, starts, np.where(has_end, ends, last_events), has_end, ages, systems, gaps)
        histories._check()
        return histories

    def __len__(self) -> int:
        return len(self.names)

    def label(self, system: int) -> str:
        """The system, for a message."""
        return f"'{name}'" if (name := self.names[system]) else f"system {system + 1}"

    @cached_property
    def counts(self) -> Integers:
        """The number of events of each system."""
        return np.bincount(self.systems, minlength=len(self))

    @cached_property
    def events(self) -> list[Array]:
        """Each system's ages at its events, rising."""
        return np.split(self.ages, self.counts.cumsum()[:-1])

    @cached_property
    def is_first(self) -> Mask:
        """Whether an event is its system's first."""
        return np.asarray(np.diff(self.systems, prepend=-1) != 0)

    @cached_property
    def is_free(self) -> Mask:
        """Whether an event could have fallen anywhere in its system's watch, which one that ended it could not."""
        return ~np.roll(self.is_first, -1) | self.has_end[self.systems]

    @cached_property
    def previous_ages(self) -> Array:
        """For each event, the age at its system's event before, or at the start."""
        return np.where(self.is_first, self.starts[self.systems], np.roll(self.ages, 1))

    def _check(self) -> None:
        for system in np.flatnonzero(np.isinf(self.ends))[:1]:
            message = f"The history of {self.label(system)} has no repairs, so it needs the age when watching ended."
            raise InvalidRequest(message, f"/histories/{system}/end")
        starts, ends = self.starts[self.systems], self.ends[self.systems]
        for event in np.flatnonzero((self.ages <= starts) | (self.ages > ends))[:1]:
            system, age = self.systems[event], self.ages[event]
            early = age <= starts[event]
            when = f"not after watching began, at {starts[event]:g}" if early else f"after its end, at {ends[event]:g}"
            message = f"The repair of {self.label(system)} at age {age:g} is {when}. All three are ages from new."
            raise InvalidRequest(message, f"/histories/{system}/events")
        for system in np.flatnonzero(self.ends <= self.starts)[:1]:
            message = f"The watch of {self.label(system)} must end after it starts. Both are ages from new."
            raise InvalidRequest(message, f"/histories/{system}/end")
        times = np.concatenate([self.starts, self.ends, self.ages])
        if (((times > 0) & (times < SHORTEST_TIME)) | (times > LONGEST_TIME)).any():
            message = f"Ages must lie between {SHORTEST_TIME:g} and {LONGEST_TIME:g}. Change the unit."
            raise InvalidRequest(message, "/histories")


def _may_be_gaps(spans: Array, ages: Array, systems: Integers) -> bool:
    """Ages come oldest or newest first. Falling ones are in doubt too, unless they add up to more than the watch."""
    order = systems.argsort(kind="stable")
    steps = np.diff(ages[order])[np.diff(systems[order]) == 0]
    too_long = (np.bincount(systems, ages, spans.size) > spans * (1 + _ROUNDING)).any()
    return bool((steps < 0).any() and ((steps > 0).any() or not too_long))
