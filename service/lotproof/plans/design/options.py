"""One requirement, met in different ways: the trade-off among units, time and allowed failures, and its cost.

All the units of a stage are tested at once, and stages follow one another. Costs are averages for lots of the
producer's quality; caps apply to the worst case.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

from lotproof.errors import Caution, LimitExceeded, NoPlan
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.savings import DesignLimits, double_saving, sequential_saving
from lotproof.plans.kinds.group import Rule, design_group
from lotproof.plans.kinds.shared.fixed import FixedPlan
from lotproof.plans.kinds.single import design_single, shortest_test
from lotproof.plans.layouts import CountLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Fraction, RiskPoint, confidence_warnings
from lotproof.words import number

DesignKind: TypeAlias = Literal["single", "group", "double", "sequential"]
_Designer: TypeAlias = Callable[[RiskPoint, RiskPoint], FixedPlan]

_RULES: tuple[Rule, ...] = ("per_group", "total")
DEFAULT_TIME_RATIOS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)
# The search over time ends when nothing can be cheaper by this share, or after so many splits.
_COST_TOLERANCE, _MAX_SPLITS = 1e-4, 600


@dataclass(frozen=True)
class Costs:
    per_unit: float = 0.0
    per_tester: float = 0.0
    per_hour: float = 0.0


@dataclass(frozen=True)
class Caps:
    units: int | None = None
    testers: int | None = None
    duration: float | None = None


@dataclass(frozen=True)
class Usage:
    """`testers` is None without a group size, and the durations without a life test."""

    units: int
    average_units: float
    testers: int | None
    duration: float | None
    average_duration: float | None

    def cost(self, costs: Costs) -> float:
        time = costs.per_hour * self.average_duration if costs.per_hour and self.average_duration else 0.0
        return costs.per_unit * self.average_units + costs.per_tester * (self.testers or 0) + time

    def is_within(self, caps: Caps) -> bool:
        used = (self.units, caps.units), (self.testers, caps.testers), (self.duration, caps.duration)
        return all(amount is None or cap is None or amount <= cap for amount, cap in used)


@dataclass(frozen=True)
class Option:
    design: Design
    usage: Usage
    cost: float
    within_caps: bool


@dataclass(frozen=True)
class PlanOptions:
    options: list[Option]
    cheapest: Option | None
    warnings: list[Caution]


@dataclass(frozen=True)
class OptionSearch:
    """The search, for points as the caller gave them. `acceptance_numbers` are for a producer without a quality."""

    consumer: RiskPoint
    producer: RiskPoint
    life_test: LifeTest | None
    limits: DesignLimits
    kinds: frozenset[DesignKind]
    acceptance_numbers: Sequence[int]
    group_size: int | None
    costs: Costs
    caps: Caps

    def run(self, test_times: Sequence[float] = ()) -> PlanOptions:
        """The options at each test time. Unless times are given, the cheapest may use any up to the longest tried."""
        tests: list[LifeTest | None] = [None]
        if self.life_test:
            tests = [self.life_test.lasting(time) for time in sorted(set(test_times or self._times(self.life_test)))]
        options: list[Option] = []
        refusals: list[NoPlan | LimitExceeded] = []
        for test in tests:
            for design in self._designs(Requirement.resolved(self.consumer, self.producer, test), len(tests)):
                try:
                    options.append(self._option(design()))
                except (NoPlan, LimitExceeded) as refusal:
                    refusals.append(refusal)
        cheapest = min((option for option in options if option.within_caps), key=_rank, default=None)
        if (longest := tests[-1]) and not test_times:
            longest = longest.lasting(min(longest.duration, self.caps.duration or math.inf))
            # The rule 'total' is a single plan in whole testers, so it cannot undercut one.
            rules = _RULES[:1] if "single" in self.kinds else _RULES
            for designer in self._fixed_designers(self.acceptance_numbers[:1], rules):
                cheapest = self._cheapest_over_time(designer, longest, cheapest)
        if not options and cheapest is None:
            raise refusals[-1]
        warnings = confidence_warnings(self.consumer.risk, self.producer.risk)
        warnings += _model_warnings([*options, *filter(None, [cheapest])])
        advised = cheapest and _cheapest_sound([cheapest, *(option for option in options if option.within_caps)])
        return PlanOptions(options, advised, [*warnings, *_warnings(cheapest, advised, refusals)])

    def _times(self, test: LifeTest) -> list[float]:
        ratios = [*DEFAULT_TIME_RATIOS, *[self.consumer.life_ratio or 1.0] * test.model_contradicted]
        usual = (ratio * test.specified_life / test.acceleration_factor for ratio in ratios)
        cap = self.caps.duration
        # Half the cap is the longest test that a double plan can use.
        times = [*usual, test.test_time, cap, cap and cap / 2]
        return [time for time in times if time and time < math.inf] or [test.specified_life]

    def _designs(self, requirement: Requirement, sharing: int) -> Iterator[Callable[[], Design]]:
        def assessed(designer: _Designer) -> Design:
            return assess(designer(requirement.consumer, requirement.producer), requirement)

        for designer in self._fixed_designers(self.acceptance_numbers, _RULES):
            yield partial(assessed, designer)
        limits = replace(self.limits, max_work=self.limits.max_work / (2 * sharing))
        if "double" in self.kinds:
            yield lambda: double_saving(requirement, limits).design
        if "sequential" in self.kinds:
            yield lambda: sequential_saving(requirement, limits, self.caps.units).design

    def _fixed_designers(self, acceptance_numbers: Sequence[int], rules: Sequence[Rule]) -> Iterator[_Designer]:
        given: Sequence[int | None] = acceptance_numbers
        for c in given or [None]:
            if "single" in self.kinds:
                yield partial(design_single, max_units=self.limits.max_units, acceptance_number=c)
            if "group" in self.kinds and (size := self.group_size):
                grouped = partial(design_group, max_units=self.limits.max_units, group_size=size, acceptance_number=c)
                yield from (partial(grouped, rule=rule) for rule in rules if rule == "total" or (c or 0) < size)

    def _option(self, design: Design) -> Option:
        plan, time = design.plan, design.life_test.duration if design.life_test else None
        usage, layout = self._usage(plan.units, time), plan.result_layout()
        if isinstance(layout, CountLayout) and layout.is_staged:
            average = design.average_units(design.producer)
            if layout.entry == "unit":
                at_once, rounds, average_rounds = 1, plan.units, average
            else:
                first, second = (stage.sample_size for stage in layout.stages)
                at_once, rounds, average_rounds = max(first, second), 2, 1 + (average - first) / second
            testers = self._usage(at_once, time).testers
            usage = Usage(plan.units, average, testers, time and time * rounds, time and time * average_rounds)
        return Option(design, usage, usage.cost(self.costs), usage.is_within(self.caps))

    def _usage(self, units: int, time: float | None) -> Usage:
        return Usage(units, units, self.group_size and -(-units // self.group_size), time, time)

    def _cheapest_over_time(self, designer: _Designer, longest: LifeTest, best: Option | None) -> Option | None:
        """Branch and bound over the test time.

        No test between two times needs fewer units than one with the consumer's fraction at the later time and the
        producer's at the earlier.
        """
        queue: list[tuple[float, float, float]] = []
        ranges = [(0.0, longest.duration)]
        for _ in range(_MAX_SPLITS):
            for start, end in ranges:
                late = Requirement.resolved(self.consumer, self.producer, longest.lasting(end))
                best = self._improved(best, designer, late)
                early = late.producer
                if early.life_ratio:
                    fraction = longest.lasting(start).fraction(early.life_ratio) if start else Fraction(0.0, 1.0)
                    early = replace(early, fraction=fraction)
                with suppress(NoPlan):
                    if (usage := self._usage(designer(late.consumer, early).units, start)).is_within(self.caps):
                        heapq.heappush(queue, (usage.cost(self.costs), start, end))
            if not queue or (best and queue[0][0] >= best.cost * (1 - _COST_TOLERANCE)):
                break
            _, start, end = heapq.heappop(queue)
            middle = start / 2 + end / 2
            ranges = [(start, middle), (middle, end)] if start < middle < end else []
        return best

    def _improved(self, best: Option | None, designer: _Designer, requirement: Requirement) -> Option | None:
        """The plan for this requirement, cut to its shortest test, if that beats `best`."""
        assert requirement.life_test is not None
        with suppress(NoPlan):
            plan = designer(requirement.consumer, requirement.producer)
            test = shortest_test(plan, requirement.life_test, self.consumer.life_ratio or 1.0, self.consumer.risk)
            usage = self._usage(plan.units, test.duration)
            if usage.is_within(self.caps) and (best is None or (usage.cost(self.costs), test.duration) < _rank(best)):
                return self._option(assess(plan, Requirement.resolved(self.consumer, self.producer, test)))
        return best


def _rank(option: Option) -> tuple[float, float]:
    return option.cost, option.usage.duration or 0.0


def _is_unguarded(option: Option) -> bool:
    return any(warning.code == "guard_out_of_range" for warning in option.design.warnings)


def _cheapest_sound(options: Sequence[Option]) -> Option | None:
    """One that its guard covers, if there is one; and never one that rests on a model that the data contradict."""

    def is_trusted(option: Option) -> bool:
        test = option.design.life_test
        return not (test and test.model_contradicted) or test.is_shape_free(option.design.consumer.life_ratio)

    return min(filter(is_trusted, options), key=lambda option: (_is_unguarded(option), _rank(option)), default=None)


def _model_warnings(options: Sequence[Option]) -> Iterator[Caution]:
    """Those of the options, once for all of them."""
    if any(map(_is_unguarded, options)):
        others = "" if all(map(_is_unguarded, options)) else " The cheapest is one of the others, if the caps allow."
        message = (
            "The worst cases of this life test were not made for the options that repeat this warning, whose true "
            f"risks may be well above those stated.{others} For another test time, make a plan from the life data."
        )
        yield Caution("guard_out_of_range", message)
    yield from (warning for warning in options[0].design.warnings if warning.code == "model_contradicted")


def _warnings(cheapest: Option | None, advised: Option | None, refusals: Sequence[Exception]) -> Iterator[Caution]:
    if skipped := sum(isinstance(refusal, LimitExceeded) for refusal in refusals):
        message = (
            f"Double or sequential plans too costly to design here were left out ({skipped:,}). Ask for fewer "
            "test times, or use their own routes."
        )
        yield Caution("options_left_out", message)
    if cheapest is None:
        yield Caution("nothing_within_caps", "No plan is within the caps. The options show what each way would need.")
    test = advised.design.life_test if advised else None
    if test and not test.worst_cases and abs(log_ratio := test.log_time_ratio(test.duration)) > math.log(2):
        message = (
            f"The cheapest test stands for {number(math.exp(min(log_ratio, 700)))} times the specified life, so its "
            "risks lean on the distribution's shape. If that is an estimate, make the plan from the life data."
        )
        yield Caution("leans_on_shape", message)
