"""The ways to meet one requirement, and their cost."""

from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Count,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Schema,
    cautions,
    example,
    finite,
)
from lotproof.api.schemas.design import RISKS_EXAMPLE, Design, DesignRequest
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.plans.design import options as core
from lotproof.plans.design.savings import DesignLimits

# Their sum over ten million units must stay finite.
_Price = Annotated[NonNegative, Field(le=1e100)]
_DEFAULT_ACCEPTANCE_NUMBERS = (0, 1, 2, 3)


class Costs(Schema):
    """In any one currency."""

    per_unit: _Price = 0.0
    """For each unit tested."""
    per_tester: _Price = 0.0
    """For each tester needed. Needs `group_size`."""
    per_hour: _Price = 0.0
    """For each unit of time that the whole test lasts, in the life test's own unit."""


class OptionsRequest(DesignRequest):
    """The life test needs no `test_time`; one that it has is tried among the others."""

    model_config = example(
        {
            "life_test": {
                "distribution": {"family": "weibull", "parameters": {"shape": 2}},
                "measure": "median",
                "specified_life": 1000,
            },
            **RISKS_EXAMPLE,
            "group_size": 5,
            "costs": {"per_unit": 40, "per_tester": 100, "per_hour": 1},
            "max_duration": 1500,
        }
    )

    test_times: list[Positive] = Field(default_factory=list, max_length=50)
    """Try only these. By default: a quarter of the specified life to three times it, over the acceleration factor; the
    life test's own time; and `max_duration` and half of it."""
    acceptance_numbers: list[Count] = Field(default_factory=list, max_length=20)
    """Tried when the producer has no quality; by default 0 to 3."""
    kinds: list[core.DesignKind] = Field(default_factory=list, max_length=4)
    """By default all that apply: `group` needs `group_size`; `double` and `sequential`, the producer's quality."""
    group_size: PositiveCount | None = None
    """The units that one tester holds."""
    costs: Costs | None = None
    """By default each unit costs 1, and nothing else costs anything."""
    max_units: PositiveCount | None = None
    max_testers: PositiveCount | None = None
    """Needs `group_size`. All the units of a stage are tested at once."""
    max_duration: Positive | None = None
    """For the whole test, when every stage is needed."""

    def to_core(self, limits: DesignLimits) -> core.OptionSearch:
        limit_units(self.group_size, "/group_size")
        enforce_limit("max_sample_size", max(self.acceptance_numbers, default=0), "failures", "/acceptance_numbers")
        consumer, producer = self.points()
        both_risks = producer.fraction is not None or producer.life_ratio is not None
        costs = self.costs or Costs(per_unit=1.0)
        self._check_needs(costs, both_risks)
        kinds: set[core.DesignKind] = {"single", "group", *(("double", "sequential") if both_risks else ())}
        return core.OptionSearch(
            consumer,
            producer,
            self.core_life_test(),
            limits,
            frozenset(self.kinds or kinds),
            () if both_risks else sorted(set(self.acceptance_numbers or _DEFAULT_ACCEPTANCE_NUMBERS)),
            self.group_size,
            core.Costs(**dict(costs)),
            core.Caps(self.max_units, self.max_testers, self.max_duration),
        )

    def _check_needs(self, costs: Costs, both_risks: bool) -> None:
        """Refuse a field that would otherwise be ignored."""
        unit_bound = costs.per_unit or costs.per_tester or self.max_units or self.max_testers or self.test_times
        for pointer, given, need, met in (
            ("/test_times", self.test_times, "a life_test", self.life_test),
            ("/max_duration", self.max_duration, "a life_test", self.life_test),
            ("/costs/per_hour", costs.per_hour, "a life_test", self.life_test),
            ("/costs", self.costs, "a cost or a cap on units or testers, or there is no cheapest plan", unit_bound),
            ("/costs/per_tester", costs.per_tester, "group_size", self.group_size),
            ("/max_testers", self.max_testers, "group_size", self.group_size),
            ("/kinds", "group" in self.kinds, "group_size", self.group_size),
            ("/kinds", {"double", "sequential"} & set(self.kinds), "the producer's quality", both_risks),
            ("/acceptance_numbers", self.acceptance_numbers, "a producer without a quality", not both_risks),
        ):
            if given and not met:
                raise InvalidRequest(f"This needs {need}. Give that, or remove this.", pointer)


class PlanOption(Design):
    """A design, with what it takes. Averages are for lots of the producer's quality. A stage's units run at once for
    the whole test time, and stages follow one another; a sequential plan runs one unit at a time."""

    units: PositiveCount
    """The most that the plan can test."""
    average_units: Number
    testers: PositiveCount | None
    """Null without `group_size`."""
    duration: Number | None
    """The longest that the whole test can last. Null without a life test, or if infinite."""
    average_duration: Number | None
    cost: Number | None
    """From the average units, the testers and the average duration. Null if infinite."""
    within_caps: bool

    @classmethod
    def from_option(cls, option: core.Option) -> Self:
        usage = option.usage
        return cls(
            **dict(Design.from_core(option.design)),
            units=usage.units,
            average_units=usage.average_units,
            testers=usage.testers,
            duration=finite(usage.duration),
            average_duration=finite(usage.average_duration),
            cost=finite(option.cost),
            within_caps=option.within_caps,
        )


class PlanOptions(Schema):
    options: list[PlanOption]
    """The least plan of each kind at each test time, shortest time first. Those that do not exist are left out."""
    cheapest: PlanOption | None
    """Unless `test_times` were given, its test time may lie between those of `options`. Null if none fits the caps.
    With `worst_cases`, one that they cover is preferred; with `model_contradicted`, only a shape-free test counts."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, options: core.PlanOptions) -> Self:
        return cls(
            options=[PlanOption.from_option(option) for option in options.options],
            cheapest=options.cheapest and PlanOption.from_option(options.cheapest),
            warnings=cautions(options.warnings),
        )
