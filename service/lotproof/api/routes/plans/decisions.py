"""Deciding a lot."""

from lotproof.api.recording import DECIDE_LOT, decision_on, with_record
from lotproof.api.schemas.decision import Decision, DecisionRequest
from lotproof.api.transport.routing import quick_router

router = quick_router("Decisions")


@router.post("/v1/decisions")
def decide_lot(body: DecisionRequest) -> Decision:
    """Accept the lot, reject it or go on testing, with the reason in words. Once the test is over, the answer includes
    the lower confidence bound on life that its count supports. With a `subject`, it includes a record to store."""
    return with_record(DECIDE_LOT, body, decision_on(body))
