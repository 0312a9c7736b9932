"""The least variables plan that holds both risks, or the plan for a sample size, and what it saves over counting."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from lotproof.errors import Caution, InvalidRequest, NoPlan
from lotproof.measurements.limits import SpecificationLimits
from lotproof.measurements.normal import distance_quantile
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.two_risks import least_plan, least_sample_size
from lotproof.plans.kinds.variables import MOST_DISTANCE, VariablesPlan, fewest_units, normal_distance
from lotproof.plans.risks import PlanTooLarge, Range, RiskPoint, holds, nudged
from lotproof.roots import least
from lotproof.special import ndtr, ndtri
from lotproof.words import counted, number, percentage


@dataclass(frozen=True)
class VariablesDesign:
    design: Design
    plan: VariablesPlan
    # The critical distances that hold both risks with this many units; the plan's alone, if none does.
    distances: Range
    # The least single plan's for the same risks, if that is within the limit.
    single_units: int | None
    # Whether the producer gave a quality, so that both risks were designed for.
    has_two_risks: bool = True

    @property
    def statement(self) -> str:
        statement = (
            f"{self.design.statement} These chances hold only if the measurements are normal: a skewed or mixed lot "
            "can pass far more often." + " With two limits, they are approximate." * self.plan.has_two_limits
        )
        if self.single_units is None:
            return statement
        saved = self.single_units - self.plan.units
        saving = f", so measuring saves {saved:,}" if saved > 0 else ""
        units = counted(self.single_units, "unit")
        risks = "risks" if self.has_two_risks else "consumer's risk"
        return f"{statement} Counting nonconforming units would take {units} for the same {risks}{saving}."


def design_variables(
    asked: Requirement,
    lower_limit: float | None,
    upper_limit: float | None,
    known_deviation: float | None,
    max_measurements: int,
    max_units: int,
    sample_size: int | None = None,
) -> VariablesDesign:
    """The least sample at which some critical distance holds both risks, with the one in the middle of that range.

    With a `sample_size` that cannot hold both, or no quality for the producer, it just holds the consumer's risk.
    """
    SpecificationLimits.checked(lower_limit, upper_limit)
    consumer, producer, is_known = asked.consumer, asked.producer, known_deviation is not None
    has_two_risks = producer.fraction is not None
    if not has_two_risks and sample_size is None:
        raise InvalidRequest("Give the producer's fraction nonconforming, or a sample size.", "/producer/fraction")
    for party, point in (("consumer", consumer), ("producer", producer)):
        if point.fraction is not None and 0 in point.fraction:
            message = f"Give the {party} a fraction between 0 and 1: a normal lot always has some units on each side."
            raise InvalidRequest(message, f"/{party}/fraction")

    @cache
    def distances(n: int) -> Range:
        lower = _distance(consumer, n, is_known, -1)
        return Range(lower, _distance(producer, n, is_known, 1) if has_two_risks else lower)

    def least_size() -> int:
        guess = _wallis_sample_size(consumer, producer, is_known)
        return least(
            lambda n: distances(n).lower <= distances(n).upper, guess, fewest_units(is_known), max_measurements
        )

    if (n := sample_size or least_size()) > max_measurements:
        raise PlanTooLarge(
            f"These risks need more than the limit of {max_measurements:,} measurements (LOTPROOF_MAX_LIST_LENGTH). "
            "Allow more risk, or move the producer's quality further from the consumer's."
        )
    plan = VariablesPlan(n, 1.0, lower_limit, upper_limit, known_deviation)
    plan.check()
    lower, upper = distances(n)
    k = _checked_distance(max(lower, (lower + upper) / 2), sample_size)
    if is_tight := upper <= lower:
        k = nudged(
            k, lambda at: holds(replace(plan, critical_distance=at).acceptance(consumer.quality), consumer.risk), 1
        )
    plan = replace(plan, critical_distance=k)
    if has_two_risks:
        single = (least_plan(BINOMIAL, consumer, producer, max_units) or (None,))[0]
    else:
        single = units if (units := least_sample_size(BINOMIAL, 0, consumer, max_units)) <= max_units else None
    found = VariablesDesign(assess(plan, asked), plan, Range(k, k) if is_tight else distances(n), single, has_two_risks)
    warnings = list(_warnings(found))
    if upper < lower and (enough := least_size()) <= max_measurements:
        message = f"With {counted(n, 'unit')} the plan holds only the consumer's risk. Holding both takes {enough:,}."
        warnings.append(Caution("sample_too_small", message))
    return replace(found, design=found.design.noting(*warnings))


def _distance(point: RiskPoint, n: int, is_known: bool, side: int) -> float:
    """The critical distance that just holds the consumer's risk (side −1) or the producer's (1)."""
    z = side * float(normal_distance(point.quality))
    return side * (
        z + float(ndtri(point.risk)) / math.sqrt(n) if is_known else distance_quantile(point.risk, z, n, n - 1)
    )


def _checked_distance(k: float, sample_size: int | None) -> float:
    if k <= 0:
        fault = "accepts a lot whose mean is beyond the limit"
    elif k <= MOST_DISTANCE:
        return k
    else:
        fault = f"has a distance over {MOST_DISTANCE:g}"
    remedy = "measure more units" if sample_size and k > 0 else "count nonconforming units instead"
    raise NoPlan(f"The plan for these risks {fault}. Check the fractions (0.05 is 5%), or {remedy}.")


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
        risks = "risks" if found.has_two_risks else "consumer's risk"
        message = f"A single plan holds the same {risks} with {counted(found.single_units, 'unit')}, normal or not."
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
