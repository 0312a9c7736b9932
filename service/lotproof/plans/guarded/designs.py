"""The nominal design, the guarded one, and guarded alternatives at other test times."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from lotproof.errors import NoPlan
from lotproof.plans.guarded.guard import Guard, RangedDesign
from lotproof.plans.guarded.request import OneStagePlan

# A plan is impractical with more units than this, or with this many times those of a test at most twice as long.
MOST_UNITS, _MOST_TIMES = 10_000, 10


@dataclass(frozen=True)
class Designs:
    """A design that does not exist is the refusal that says why."""

    guard: Guard
    nominal: RangedDesign | NoPlan
    guarded: RangedDesign | NoPlan
    # Shortest first.
    alternatives: Sequence[RangedDesign]
    # That of the request, or as solved for.
    test_time: float

    @cached_property
    def every_guarded(self) -> list[RangedDesign]:
        """Shortest first."""
        own = [self.guarded] if isinstance(self.guarded, RangedDesign) else []
        return sorted([*own, *self.alternatives], key=lambda design: design.test_time)

    def objection(self, design: RangedDesign) -> str | None:
        """Why a guarded design is impractical, if it is."""
        units = design.plan.units
        near = [other for other in self.every_guarded if other.test_time <= 2 * design.test_time]
        smallest = min(near, key=lambda other: other.plan.units)
        if units > _MOST_TIMES * smallest.plan.units:
            return (
                f"takes {units:,} units, where a test of {self.guard.life_test.unit.amount(smallest.test_time)} takes "
                f"{smallest.plan.units:,}"
            )
        return f"takes {units:,} units" if units > MOST_UNITS else None

    @cached_property
    def recommended(self) -> RangedDesign | None:
        """The design asked for if it is practical, and otherwise the practical alternative that serves best."""
        practical = [design for design in self.every_guarded if not self.objection(design)]
        fewest = min((design.plan.units for design in practical), default=0)
        preferred = [
            *(design for design in practical if design is self.guarded),
            *(design for design in practical if design.test_time == self.guard.shape_free_test_time),
            *(design for design in practical if design.plan.units <= 2 * fewest),
        ]
        return next(iter(preferred), None)


def design(guard: Guard) -> Designs:
    """At the life test's time, or for the request's `sample_size`."""
    request = guard.request
    if request.sample_size is None:
        time = guard.life_test.duration
        guard = replace(guard, times=[time, *other_times(guard, time)])
        nominal = _attempt(guard, lambda: (request.least_plan(guard.nominal_lots(time)), time), guarded=False)
        guarded = _attempt(guard, lambda: (guard.least_plan(time), time), guarded=True)
    else:
        time = guard.time_to_life
        if not 1e-300 < time < 1e300:
            raise NoPlan("The test time would be beyond the range of a number. Change the unit of time.")
        guard = replace(guard, times=[each * time for each in (0.5, 0.75, 1.0, 1.5, 2.0)])
        if guard.chosen.searches_each_age:
            # A first solution says at which times the bounds must be exact.
            with suppress(NoPlan):
                time = shortest_guarded(guard)[1]
            guard = replace(guard, times=[time, *other_times(guard, time)])
        nominal = _attempt(guard, lambda: request.shortest_test(guard.nominal_lots, time), guarded=False)
        guarded = _attempt(guard, lambda: shortest_guarded(guard), guarded=True)
        time = guarded.test_time if isinstance(guarded, RangedDesign) else time
    times = other_times(guard, time)
    if request.sample_size is not None and isinstance(guarded, NoPlan):
        times = sorted([time, *times])
    return Designs(guard, nominal, guarded, list(_alternatives(guard, times)), time)


def _attempt(guard: Guard, solve: Callable[[], tuple[OneStagePlan, float]], *, guarded: bool) -> RangedDesign | NoPlan:
    try:
        return guard.assess(*solve(), guarded=guarded)
    except NoPlan as refusal:
        return refusal


def shortest_guarded(guard: Guard) -> tuple[OneStagePlan, float]:
    # From the shape-free time on, one bound serves both parties.
    restart = guard.shape_free_test_time if guard.request.producer.life_ratio else None
    return guard.request.shortest_test(guard.guarded_lots, guard.time_to_life, restart)


def other_times(guard: Guard, time: float) -> list[float]:
    """Twice the time, the specified life, and round times between those and beyond the life."""
    life = guard.time_to_life
    if not 1e-300 < life < 1e300:
        return [2 * time] if 2 * time < math.inf else []
    twice = _rounded(2 * time) if guard.request.sample_size else 2 * time
    times, lives = list(filter(None, [twice, guard.shape_free_test_time])), [1.0, 1.5]
    # An uncertain factor calls for a longer test, and no time is free of it.
    lives += [3.0] * guard.chosen.estimates_factor
    for extra in map(_rounded, (*(each * life for each in lives), math.sqrt(time) * math.sqrt(life))):
        if all(not 0.85 < extra / other < 1 / 0.85 for other in (time, *times)):
            times.append(extra)
    return sorted({other for other in times if other < math.inf and not math.isclose(other, time)})


def _rounded(time: float) -> float:
    return float(f"{time:.2g}")


def _alternatives(guard: Guard, times: Sequence[float]) -> Iterator[RangedDesign]:
    """Each keeps the caller's acceptance number if that can hold both risks."""
    any_number = replace(guard, request=replace(guard.request, acceptance_number=None))
    for time in times:
        for each in [guard, any_number] if guard.request.acceptance_number is not None else [guard]:
            with suppress(NoPlan):
                yield each.assess(each.least_plan(time), time, guarded=True)
                break
