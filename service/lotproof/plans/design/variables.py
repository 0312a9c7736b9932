"""The least variables plan that holds both risks, and what it saves over counting nonconforming units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from lotproof.errors import Caution, InvalidRequest, NoPlan
from lotproof.measurements.limits import SpecificationLimits
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.two_risks import least_plan
from lotproof.plans.kinds.variables import MOST_DISTANCE, VariablesPlan, fewest_units, normal_distance
from lotproof.plans.risks import PlanTooLarge, Range, RiskPoint
from lotproof.plans.search import least
from lotproof.plans.special import nctdtrit, ndtr, ndtri
from lotproof.plans.words import counted, number, percentage


@dataclass(frozen=True)
class VariablesDesign:
    design: Design
    plan: VariablesPlan
    # The critical distances that hold both risks with this many units.
    distances: Range
    # The least single plan's for the same risks, if that is within the limit.
    single_units: int | None

    @property
    def statement(self) -> str:
        statement = (
            self.design.statement + " With two limits, these chances are approximate." * self.plan.has_two_limits
        )
        if self.single_units is None:
            return statement
        saved = self.single_units - self.plan.units
        saving = f", so measuring saves {saved:,}" if saved > 0 else ""
        units = counted(self.single_units, "unit")
        return f"{statement} Counting nonconforming units would take {units} for the same risks{saving}."


def design_variables(
    asked: Requirement,
    lower_limit: float | None,
    upper_limit: float | None,
    known_deviation: float | None,
    max_measurements: int,
    max_units: int,
) -> VariablesDesign:
    """The least sample at which some critical distance holds both risks, with the one in the middle of that range."""
    SpecificationLimits.checked(lower_limit, upper_limit)
    consumer, producer, is_known = asked.consumer, asked.producer, known_deviation is not None
    for party, point in (("consumer", consumer), ("producer", producer)):
        if point.fraction is None or 0 in point.fraction:
            message = f"Give the {party} a fraction between 0 and 1: a normal lot always has some units on each side."
            raise InvalidRequest(message, f"/{party}/fraction")

    @cache
    def distances(n: int) -> Range:
        return Range(_distance(consumer, n, is_known, -1), _distance(producer, n, is_known, 1))

    guess = _wallis_sample_size(consumer, producer, is_known)
    n = least(lambda n: distances(n).lower <= distances(n).upper, guess, fewest_units(is_known), max_measurements)
    if n > max_measurements:
        raise PlanTooLarge(
            f"These risks need more than the limit of {max_measurements:,} measurements (LOTPROOF_MAX_LIST_LENGTH). "
            "Allow more risk, or move the producer's quality further from the consumer's."
        )
    if not 0 < (k := sum(distances(n)) / 2) <= MOST_DISTANCE:
        fault = "accepts a lot whose mean is beyond the limit" if k <= 0 else f"has a distance over {MOST_DISTANCE:g}"
        raise NoPlan(f"The plan for these risks {fault}. Check the fractions (0.05 is 5%), or use /v1/plans/single.")
    plan = VariablesPlan(n, k, lower_limit, upper_limit, known_deviation)
    single = least_plan(BINOMIAL, consumer, producer, max_units)
    found = VariablesDesign(assess(plan, asked), plan, distances(n), single and single[0])
    return replace(found, design=found.design.noting(*_warnings(found)))


def _distance(point: RiskPoint, n: int, is_known: bool, side: int) -> float:
    """The critical distance that just holds the consumer's risk (side −1) or the producer's (1)."""
    z, root = side * float(normal_distance(point.quality)), math.sqrt(n)
    return side * float(z + ndtri(point.risk) / root if is_known else nctdtrit(n - 1, z * root, point.risk) / root)


def _wallis_sample_size(consumer: RiskPoint, producer: RiskPoint, is_known: bool) -> float:
    """Wallis's normal approximation, which is a few units short where the deviation is unknown."""
    bad, good = float(normal_distance(consumer.quality)), float(normal_distance(producer.quality))
    z_bad, z_good = -float(ndtri(consumer.risk)), -float(ndtri(producer.risk))
    if z_bad + z_good <= 0 or good <= bad:
        return 0.0
    k = (bad * z_good + good * z_bad) / (z_bad + z_good)
    return ((z_bad + z_good) / (good - bad)) ** 2 * (1 if is_known else 1 + k * k / 2)


def _warnings(found: VariablesDesign) -> Iterator[Caution]:
    plan, good = found.plan, float(found.design.producer.quality.failing)
    if found.single_units is not None and found.single_units <= plan.units:
        message = f"A single plan holds the same risks with {counted(found.single_units, 'unit')}, normal or not."
        yield Caution("single_plan_as_good", message)
    if (known := plan.standard_deviation) and (widest := plan.maximum_standard_deviation):
        centred = 2 * float(ndtr(-plan.limits.width / (2 * known)))
        if centred > good or known > widest:
            none = f" The plan accepts none: that needs {number(widest)} or less." if known > widest else ""
            message = (
                f"With a standard deviation of {number(known)}, even a lot centred between the limits is "
                f"{percentage(centred)} nonconforming, so the producer's risk is for a lot that cannot occur.{none}"
            )
            yield Caution("limits_too_close", message)
