"""Deciding a lot."""

from lotproof.api.execution.plan_work import budget
from lotproof.api.schemas.decision import Decision, DecisionRequest
from lotproof.api.transport.routing import quick_router
from lotproof.plans.decisions import decide

router = quick_router("Decisions")


@router.post("/v1/decisions")
def decide_lot(body: DecisionRequest) -> Decision:
    """Accept the lot, reject it or go on testing, with the reason in words. Once the test is over, the answer includes
    the lower confidence bound on life that its count supports."""
    plan, life_test = body.to_core(body.time_unit)
    results = [result.to_core() for result in body.results]
    earlier, unit = body.previous_failures, body.time_unit
    return Decision.from_core(
        decide(
            plan, life_test, results, body.elapsed_time, body.confidence, budget, previous_failures=earlier, unit=unit
        )
    )
