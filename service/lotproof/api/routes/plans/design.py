"""Designing plans, and their operating characteristic."""

from dataclasses import replace

from lotproof.api.execution.offload import expect_work
from lotproof.api.execution.plan_work import budget
from lotproof.api.schemas.design import Design, GroupRequest, MtbfRequest, SingleRequest
from lotproof.api.schemas.oc import OcRequest, OperatingCharacteristic
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.routing import quick_router
from lotproof.plans.design.answer import assess, assess_as_asked
from lotproof.plans.design.requirement import checked_life_ratios
from lotproof.plans.design.two_risks import search_work
from lotproof.plans.kinds.group import design_group, group_design_work, with_total_rule_saving
from lotproof.plans.kinds.mtbf import design_mtbf
from lotproof.plans.kinds.shared.fixed import check_can_reject, check_within_lot
from lotproof.plans.kinds.single import SinglePlan, design_shortest_test, design_single
from lotproof.plans.oc import curve_work, operating_characteristic, outgoing_quality_limit
from lotproof.plans.plan import FractionPlan

router = quick_router("Plans")


@router.post("/v1/plans/single")
def design_single_plan(body: SingleRequest) -> Design:
    """The least single plan that holds the risks. Give `acceptance_number` for the least sample size, the producer's
    quality for both, `sample_size` for the largest acceptance number, or both numbers for the shortest test or,
    without a life test, for the qualities at which the risks hold."""
    n, c, counts, max_units = body.sample_size, body.acceptance_number, body.core_counts(), _max_units()
    limit_units(n, "/sample_size")
    check_within_lot(n, body.lot_size, "/sample_size")
    check_can_reject(c, n, counts=counts)
    enforce_limit("max_sample_size", c or 0, "failures", "/acceptance_number")
    expect_work(search_work(counts, *body.points()))
    if n is not None and c is not None:
        plan, life_test = SinglePlan(n, c, counts, body.lot_size), body.core_life_test()
        if plan.life_scale(life_test) and life_test and life_test.test_time is None:
            return Design.from_core(design_shortest_test(plan, life_test, *body.points(), max_units))
        return Design.from_core(assess_as_asked(plan, life_test, *body.points()))
    asked = body.requirement(counts)
    plan = design_single(
        asked.consumer,
        asked.producer,
        max_units,
        sample_size=n,
        acceptance_number=c,
        counts=counts,
        lot_size=body.lot_size,
    )
    return Design.from_core(assess(plan, asked))


@router.post("/v1/plans/group")
def design_group_plan(body: GroupRequest) -> Design:
    """The least number of groups, then the least acceptance number, that hold the risks for a tester size."""
    size, c = body.group_size, body.acceptance_number
    limit_units(size, "/group_size")
    check_can_reject(c, size if body.rule == "per_group" else None)
    enforce_limit("max_sample_size", c or 0, "failures", "/acceptance_number")
    expect_work(group_design_work(*body.points(), size))
    asked = body.requirement()
    plan = design_group(
        asked.consumer, asked.producer, _max_units(), group_size=size, rule=body.rule, acceptance_number=c
    )
    return Design.from_core(with_total_rule_saving(assess(plan, asked), asked))


@router.post("/v1/plans/mtbf")
def design_mtbf_plan(body: MtbfRequest) -> Design:
    """The shortest fixed-duration test of a mean time between failures, for a constant failure rate."""
    enforce_limit("max_sample_size", body.acceptance_number or 0, "failures", "/acceptance_number")
    consumer, producer = body.points()
    consumer = checked_life_ratios(consumer, producer)
    plan = design_mtbf(body.specified_mtbf, consumer, producer, _max_units(), body.acceptance_number)
    return Design.from_core(replace(assess_as_asked(plan, None, consumer, producer), unit=body.time_unit))


@router.post("/v1/plans/oc")
def compute_operating_characteristic(body: OcRequest) -> OperatingCharacteristic:
    """The chance of accepting a lot, and the units tested, at each quality. With a `lot_size` in the plan, also the
    average outgoing quality, its limit, and the average total inspection."""
    plan, life_test = body.to_core()
    plan = plan.seeded(body.seed)
    life_ratios, fractions = body.grid("life_ratios"), body.grid("fractions")
    budget(curve_work(plan, len(body.life_ratios or body.fractions or ())))
    curve = operating_characteristic(plan, life_test, life_ratios, fractions)
    warnings = life_test.warnings(1.0, life_test.fraction(1.0)) if life_test else []
    limit = outgoing_quality_limit(plan) if isinstance(plan, FractionPlan) and plan.lot_size else None
    return OperatingCharacteristic.from_core(curve, limit, [*warnings, *plan.warnings()])


def _max_units() -> int:
    return current_settings().max_sample_size
