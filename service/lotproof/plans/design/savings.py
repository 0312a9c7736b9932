"""Double and sequential designs from a requirement, with what they save over the single plan."""

from dataclasses import dataclass

from lotproof.errors import Caution, InvalidRequest, LimitExceeded
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.double import design_double, double_design_work
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.sequential import design_sequential, sequential_design_work, truncation
from lotproof.plans.kinds.single import SinglePlan, least_single
from lotproof.plans.plan import FractionPlan
from lotproof.words import counted


@dataclass(frozen=True)
class DesignLimits:
    """The most units, operations and steps that a design may take."""

    max_units: int
    max_work: float
    max_steps: int

    def afford(self, work: float, single: SinglePlan, steps: int = 2) -> None:
        if work > self.max_work or steps > self.max_steps:
            limit = (
                f"{self.max_work:,.0f} operations (LOTPROOF_MAX_PLAN_WORK)"
                if work > self.max_work
                else f"{self.max_steps:,} steps (LOTPROOF_MAX_LIST_LENGTH)"
            )
            raise LimitExceeded(
                f"This design would exceed the limit of {limit}. Move the producer's quality further from the "
                f"consumer's, or use the single plan: {counted(single.units, 'unit')} with "
                f"{counted(single.acceptance_number, single.counts.noun)} allowed."
            )


@dataclass(frozen=True)
class Saving:
    """A staged design, its average sample numbers at the two qualities, and the least single plan for its risks."""

    design: Design
    consumer_average: float
    producer_average: float
    single: SinglePlan


def double_saving(
    requirement: Requirement,
    limits: DesignLimits,
    multiple: float = 1.0,
    counts: Counts = BINOMIAL,
    lot_size: int | None = None,
) -> Saving:
    single = single_to_beat(requirement, limits.max_units, counts, lot_size)
    limits.afford(double_design_work(single, requirement.consumer, multiple), single)
    plan = design_double(requirement.consumer, requirement.producer, single, limits.max_units, multiple)
    return _saving(plan, requirement, single)


def sequential_saving(
    requirement: Requirement, limits: DesignLimits, max_sample_size: int | None = None, lot_size: int | None = None
) -> Saving:
    single = single_to_beat(requirement, limits.max_units, BINOMIAL, lot_size)
    units = truncation(single, limits.max_units, max_sample_size)
    # A step begins wherever either number rises.
    steps = min(units, 2 * (single.acceptance_number + 2) * units // single.units)
    limits.afford(sequential_design_work(single, steps), single, steps)
    plan = design_sequential(requirement.consumer, requirement.producer, units, lot_size)
    return _saving(plan, requirement, single)


def single_to_beat(
    requirement: Requirement, max_units: int, counts: Counts = BINOMIAL, lot_size: int | None = None
) -> SinglePlan:
    if requirement.producer.fraction is None:
        field = "life_ratio" if requirement.life_test else "fraction"
        name = field.replace("_", " ")
        message = f"This kind of plan is designed between two qualities. Give the producer a risk and a {name}."
        raise InvalidRequest(message, f"/producer/{field}")
    return least_single(requirement.consumer, requirement.producer, max_units, counts, lot_size)


def _saving(plan: FractionPlan, requirement: Requirement, single: SinglePlan) -> Saving:
    design = assess(plan, requirement)
    at_bad, at_good = (
        float(plan.outcomes(point.quality).average_sample_number) for point in (design.consumer, design.producer)
    )
    if at_good > 0.95 * single.units:
        message = (
            f"Good lots take {at_good:,.1f} units on average. The single plan takes {single.units:,}, with "
            f"{counted(single.acceptance_number, single.counts.noun)} allowed, and is simpler to run."
        )
        design = design.noting(Caution("single_plan_as_good", message))
    return Saving(design, at_bad, at_good, single)
