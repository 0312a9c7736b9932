"""Incoming inspection: AQL plans and their switching rules, rectifying plans and chain plans."""

import numpy as np

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.inspection import (
    AqlDesign,
    AqlRequest,
    ChainDesign,
    ChainRequest,
    RectifyingDesign,
    RectifyingRequest,
)
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.schemas.switching import ReplayRequest, SchemeCurve, SchemeRequest, Switching, SwitchingRequest
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.routing import quick_router
from lotproof.plans.aql.switching import Event, InspectionState, follow, replay
from lotproof.plans.design.chain import design_chain
from lotproof.plans.design.rectifying import design_rectifying, rectifying_work

router = quick_router("Inspection")


@router.post("/v1/plans/aql")
def look_up_aql_plan(body: AqlRequest) -> AqlDesign:
    """The MIL-STD-105E (ANSI/ASQ Z1.4) plan for a lot size, level and AQL, with its true risks: above all, the quality
    that is still accepted one time in ten. With the sampling `zero_acceptance`, a computed c = 0 plan beside it."""
    life_test = body.life_test.to_core(body.time_unit).for_new_design() if body.life_test else None
    return AqlDesign.from_lookup(body.to_core().design(body.severity, life_test))


@router.post("/v1/switching")
def switch_severity(body: SwitchingRequest) -> Switching:
    """The severity of inspection for the next lot, by the switching rules of MIL-STD-105E. Keep the `state`, and send
    it with the next lots: one at a time or all at once, they lead to the same state."""
    enforce_limit("max_list_length", len(body.lots), "lots", "/lots")
    state = body.state.to_core() if body.state else InspectionState()
    return Switching.from_core(follow(state, [lot.to_core() for lot in body.lots], body.allow_reduced, body.restart))


@router.post("/v1/switching/replay")
def replay_switching(body: ReplayRequest) -> Switching:
    """The state of one class of defect, rebuilt from its history of lots, approvals and restarts. Use it after a lot is
    voided. If that brings a stop forward, the lots before the next restart do not count, with a warning."""
    enforce_limit("max_list_length", len(body.events), "events", "/events")
    state = body.state.to_core() if body.state else InspectionState()
    events = [Event(event.kind, event.in_gap) for event in body.events]
    return Switching.from_core(replay(state, events, body.allow_reduced))


@router.post("/v1/switching/oc")
def compute_scheme_characteristic(body: SchemeRequest) -> SchemeCurve:
    """The long-run chance of accepting a lot, and the units inspected, when the switching rules are followed."""
    terms, life_test = body.to_core(), body.life_test.to_core() if body.life_test else None
    scheme, given = terms.scheme(body.allow_reduced), body.fractions or []
    enforce_limit("max_list_length", len(given), "points", "/fractions")
    expect_work(scheme.work(len(given), life_test))
    curve = scheme.curve(life_test, np.array(given) if given else None)
    warnings = life_test.warnings(1.0, life_test.fraction(1.0)) if life_test else []
    return SchemeCurve.from_core(curve, warnings + terms.warnings)


@router.post("/v1/plans/rectifying")
def design_rectifying_plan(body: RectifyingRequest) -> RectifyingDesign:
    """The single plan of least average total inspection when rejected lots are screened, for a limiting quality or for
    an average outgoing quality limit (Dodge and Romig)."""
    limit_units(body.lot_size, "/lot_size")
    limiting = body.consumer.fraction if body.consumer else body.outgoing_quality_limit
    expect_work(rectifying_work(body.lot_size, max(limiting or 0, body.process_fraction)))
    consumer = body.consumer.to_core() if body.consumer else None
    design = design_rectifying(body.lot_size, body.process_fraction, consumer, body.outgoing_quality_limit)
    return RectifyingDesign.from_search(design)


@router.post("/v1/plans/chain")
def design_chain_plan(body: ChainRequest) -> ChainDesign:
    """The chain plan with the least sample that holds both risks in a steady run of lots, and its greater risk for one
    bad lot after good ones."""
    return ChainDesign.from_search(design_chain(body.requirement(), current_settings().max_sample_size, expect_work))
