"""Designing reliability demonstrations."""

from lotproof.api.schemas.demonstration import Demonstration, DemonstrationRequest
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.routing import quick_router
from lotproof.plans.design.demonstration import design_demonstration

router = quick_router("Plans")


@router.post("/v1/plans/demonstration")
def design_demonstration_plan(body: DemonstrationRequest) -> Demonstration:
    """The test that shows a reliability at a confidence, such as R90/C90: a success run, a test to a bogey or an
    extended test, solved for its units or its time. A range of Weibull shapes gives a plan that holds for them all."""
    limit_units(body.sample_size, "/sample_size")
    enforce_limit("max_sample_size", body.failures_allowed, "failures", "/failures_allowed")
    most, allowed = current_settings().max_sample_size, body.failures_allowed
    found = design_demonstration(body.claim(), body.shapes(), allowed, most, body.sample_size, body.test_time)
    return Demonstration.from_found(found)
