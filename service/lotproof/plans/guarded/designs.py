"""The nominal plan, the guarded one, guarded alternatives at other test times, and which of them to use."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from lotproof.errors import NoPlan
from lotproof.plans.guarded.guard import Guard
from lotproof.plans.guarded.search import Search, TimedPlan
from lotproof.plans.life_words import SUSPICIOUS_LIVES
from lotproof.roots import least

# A plan is impractical with more units than this, or with this many times those of a test about twice as long at most.
MOST_UNITS, _MOST_TIMES = 10_000, 10
# Alternatives' test times differ by at least the first ratio, and a round time is added only if it is the second away.
_DISTINCT, _WORTH_ADDING = 1.05, 1 / 0.85
# A plan of more groups than this is not pared down to the fewest: each trial would walk over hundreds of numbers.
_MOST_PARED = 200


@dataclass(frozen=True)
class Designs:
    """Holds `NoPlan` for a plan that is infeasible."""

    guard: Guard
    nominal: TimedPlan | NoPlan
    guarded: TimedPlan | NoPlan
    # Shortest first.
    alternatives: Sequence[TimedPlan]
    # That of the request, or as solved for.
    test_time: float

    @cached_property
    def every_guarded(self) -> list[TimedPlan]:
        """Shortest first."""
        own = [self.guarded] if isinstance(self.guarded, TimedPlan) else []
        return sorted([*own, *self.alternatives], key=lambda each: each.test_time)

    @cached_property
    def _trusted(self) -> list[TimedPlan]:
        """Under a model that the data contradict, only the test whose consumer's risk needs none."""
        if not self.guard.life_test.model_contradicted:
            return self.every_guarded
        return [each for each in self.every_guarded if self.is_shape_free(each)]

    def is_shape_free(self, test: TimedPlan) -> bool:
        free_time = self.guard.shape_free_test_time
        return free_time is not None and math.isclose(test.test_time, free_time)

    def objection(self, test: TimedPlan) -> str | None:
        """Why a guarded plan is impractical, if it is."""
        units = test.plan.units
        near = [other for other in self._trusted if other.test_time <= 2 * _DISTINCT * test.test_time]
        smallest = min(near, key=lambda other: other.plan.units, default=test)
        if units > _MOST_TIMES * smallest.plan.units:
            return (
                f"takes {units:,} units, where a test of {self.guard.life_test.unit.amount(smallest.test_time)} takes "
                f"{smallest.plan.units:,}"
            )
        return f"takes {units:,} units" if units > MOST_UNITS else None

    def is_at_hand(self, test: TimedPlan) -> bool:
        return test.plan.units <= (self.guard.request.units_at_hand or math.inf)

    @cached_property
    def practical(self) -> list[TimedPlan]:
        """The guarded plans that the advice may quote, shortest first."""
        return [each for each in self._trusted if not self.objection(each)]

    @cached_property
    def recommended(self) -> TimedPlan | None:
        """The plan asked for if it is practical and its units are at hand, or else the best such alternative."""
        usable = list(filter(self.is_at_hand, self.practical))
        fewest = min((each.plan.units for each in usable), default=0)
        preferred = [
            *(each for each in usable if each is self.guarded),
            *filter(self.is_shape_free, usable),
            *(each for each in usable if each.plan.units <= 2 * fewest),
        ]
        return next(iter(preferred), None)

    @property
    def least_beyond_reach(self) -> TimedPlan | None:
        """The smallest practical plan, if even that has more units than are at hand."""
        return None if self.recommended else min(self.practical, key=lambda each: each.plan.units, default=None)

    @property
    def test_time_suggests_wrong_unit(self) -> bool:
        return self.guard.request.sample_size is None and self.test_time > SUSPICIOUS_LIVES * self.guard.time_to_life


def design(guard: Guard) -> Designs:
    """At the life test's time, or for the request's `sample_size`."""
    request = guard.request
    if (size := request.sample_size) is None:
        time = guard.life_test.duration
        guard = replace(guard, times=[time, *other_times(guard, time)])
        nominal = _attempt(lambda: TimedPlan(request.least_plan(guard.nominal_lots(time)), time))
        guarded = _attempt(lambda: TimedPlan(guard.least_plan(time), time))
    else:
        time = guard.time_to_life
        if not 1e-300 < time < 1e300:
            raise NoPlan("The test time would be beyond the range of a number. Change the unit of time.")
        guard = replace(guard, times=[each * time for each in (0.5, 0.75, 1.0, 1.5, 2.0)])
        if guard.chosen.searches_each_age:
            # A first solution says at which times the bounds must be exact.
            with suppress(NoPlan):
                time = guard.shortest_test(size).test_time
            guard = replace(guard, times=[time, *other_times(guard, time)])
        nominal = _attempt(lambda: Search(request).shortest_test(guard.nominal_lots, time))
        guarded = _attempt(lambda: guard.shortest_test(size))
        time = guarded.test_time if isinstance(guarded, TimedPlan) else time
    times = other_times(guard, time)
    if size is not None and isinstance(guarded, NoPlan):
        times = sorted([time, *times])
    return _with_fewest_units(Designs(guard, nominal, guarded, list(_alternatives(guard, times)), time))


def other_times(guard: Guard, time: float) -> list[float]:
    """The shape-free time, twice the time, and round times between those and beyond the life."""
    life = guard.time_to_life
    if not 1e-300 < life < 1e300:
        return [2 * time] if 2 * time < math.inf else []
    # An uncertain factor calls for a longer test, and no time is free of it.
    lives = [1.0, 1.5] + [3.0] * guard.chosen.estimates_factor
    extras = map(_rounded, (*(each * life for each in lives), math.sqrt(time) * math.sqrt(life)))
    twice = _rounded(2 * time) if guard.request.sample_size else 2 * time
    times = list(filter(None, [guard.shape_free_test_time]))
    for extra, apart in [(twice, _DISTINCT), *((extra, _WORTH_ADDING) for extra in extras)]:
        if not any(_are_within(apart, extra, other) for other in (time, *times)):
            times.append(extra)
    return sorted(other for other in times if other < math.inf and not math.isclose(other, time))


def _attempt(solve: Callable[[], TimedPlan]) -> TimedPlan | NoPlan:
    try:
        return solve()
    except NoPlan as refusal:
        return refusal


def _rounded(time: float) -> float:
    return float(f"{time:.2g}")


def _are_within(ratio: float, one: float, other: float) -> bool:
    return one < ratio * other and other < ratio * one


def _alternatives(guard: Guard, times: Sequence[float]) -> Iterator[TimedPlan]:
    """Each keeps the caller's acceptance number if that can hold both risks."""
    any_number = replace(guard, request=replace(guard.request, acceptance_number=None))
    for time in times:
        for each in [guard, any_number] if guard.request.acceptance_number is not None else [guard]:
            with suppress(NoPlan):
                yield TimedPlan(each.least_plan(time), time)
                break


def _with_fewest_units(designs: Designs) -> Designs:
    """If no plan's units are at hand, a test time between or beyond those tried may take fewer. Adds the least such."""
    guard, smallest = designs.guard, designs.least_beyond_reach
    size, found = guard.request.group_size or 1, dict[int, TimedPlan]()
    if smallest is None or smallest.plan.units > _MOST_PARED * size:
        return designs
    if guard.request.kind != "single" or guard.life_test.model_contradicted:
        return designs
    at_hand = (guard.request.units_at_hand or 0) // size
    # Bounds that take a search at each test time hold only up to the times searched.
    longest = max(*guard.times, SUSPICIOUS_LIVES * guard.time_to_life * guard.is_exact_at_any_time)

    def will_do(groups: int) -> bool:
        with suppress(NoPlan):
            test = guard.shortest_test(groups * size)
            if test.test_time <= longest:
                found[groups] = test
        return groups in found

    least(will_do, at_hand, max(at_hand, 1), smallest.plan.units // size - 1)
    if not found:
        return designs
    added = found[min(found)]
    kept = (
        each
        for each in designs.alternatives
        if designs.is_shape_free(each) or not _are_within(_DISTINCT, each.test_time, added.test_time)
    )
    return replace(designs, alternatives=sorted([*kept, added], key=lambda each: each.test_time))
