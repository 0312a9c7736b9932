"""Each plan from data as a design: its risks at the fit, their ranges, the guard's promise and its warnings."""

from dataclasses import dataclass, replace

from lotproof.errors import Caution
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.guarded.designs import Designs
from lotproof.plans.guarded.guard import Guard
from lotproof.plans.guarded.request import KnownLots
from lotproof.plans.guarded.risks import Risks, worst_risks
from lotproof.plans.guarded.search import TimedPlan
from lotproof.plans.guarded.warnings import about_size
from lotproof.plans.kinds.group import GroupPlan, with_total_rule_saving
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import FractionPlan
from lotproof.plans.risks import Range, RiskPoint
from lotproof.plans.worst_cases import for_consumer
from lotproof.titles import title
from lotproof.words import number, percentage


@dataclass(frozen=True, kw_only=True)
class RangedDesign(Design):
    """`consumer` and `producer` are at the fitted distribution, and the ranges are where the true risks may lie."""

    consumer_range: Range | None
    producer_range: Range | None
    # For the average guard.
    averages: Risks | None
    promise: str

    @property
    def basis(self) -> str:
        return self.promise


def nominal_design(guard: Guard, test: TimedPlan) -> RangedDesign:
    plan, time = test
    lots = guard.nominal_lots(time)
    design = assess(plan, replace(guard.request.requirement(lots), life_test=guard.life_test.lasting(time)))
    design = design.noting(*_total_rule_saving(guard, plan, lots))
    return _ranged(guard, test, design, None, is_guarded=False)


def guarded_design(designs: Designs, test: TimedPlan) -> RangedDesign:
    """Its life test carries the worst cases."""
    guard, (plan, time) = designs.guard, test
    life_test = guard.stored_test(time)
    asked = replace(guard.request.requirement(guard.nominal_lots(time)), life_test=life_test)
    design, good_lot_range = assess(plan, asked), None
    if asked.producer.life_ratio is None and (ratio := design.producer.life_ratio):
        # That good lot passes in every worst case, and is the one that a curve and a sheet find. Assess it at the fit.
        least = float(plan.rejection(for_consumer(life_test).fraction(ratio)))
        good_lot_range = Range(min(least, design.producer.risk), design.producer.risk)
        design = assess(plan, replace(asked, producer=RiskPoint(asked.producer.risk, life_test.fraction(ratio), ratio)))
    if isinstance(plan, GroupPlan) and isinstance(lots := guard.lots(time), KnownLots):
        design = design.noting(*_total_rule_saving(guard, plan, lots))
    return _ranged(guard, test, design.noting(*about_size(designs, test)), good_lot_range, is_guarded=True)


def under_rival(guard: Guard, test: TimedPlan, life_test: LifeTest) -> Design:
    request, (plan, time) = guard.request, test
    return assess(plan, Requirement.resolved(request.consumer, request.producer, life_test.lasting(time)))


def _total_rule_saving(guard: Guard, plan: FractionPlan, lots: KnownLots) -> tuple[Caution, ...]:
    if not isinstance(plan, GroupPlan):
        return ()
    asked = guard.request.requirement(lots)
    return with_total_rule_saving(replace(assess(plan, asked), warnings=()), asked).warnings


def _ranged(
    guard: Guard, test: TimedPlan, design: Design, good_lot_range: Range | None, *, is_guarded: bool
) -> RangedDesign:
    ranges, averages = guard.risk_ranges(*test), guard.averages(*test)
    name, factor = title(guard.chosen.fit.model.name), guard.life_test.acceleration_factor
    if guard.only_scale_is_estimated:
        promise = f"These chances take the form of the distribution, {name}, on trust."
    else:
        promise = f"These chances are for the fitted {name} distribution. "
        if good_lot_range:
            promise += f"In the worst case, the second is {percentage(good_lot_range.upper)}. "
        promise += guard.promise(worst_risks(ranges), averages, is_guarded=is_guarded)
    if factor != 1 and not guard.chosen.estimates_factor:
        promise += f" The acceleration factor of {number(factor)} is assumed, not fitted."
    return RangedDesign(
        **vars(design),
        consumer_range=ranges[0] if ranges else None,
        producer_range=ranges[1] if ranges[1:] else good_lot_range if ranges else None,
        averages=averages,
        promise=promise,
    )
