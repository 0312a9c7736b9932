"""Deciding a lot."""

from lotproof.api.recording import DECIDE_LOT, decision_on, with_record
from lotproof.api.schemas.decision import Decision, DecisionRequest
from lotproof.api.schemas.sheet import plan_and_requirement
from lotproof.api.transport.routing import quick_router
from lotproof.reports.sheet.risk_table import check_requirement

router = quick_router("Decisions")


@router.post("/v1/decisions")
def decide_lot(body: DecisionRequest) -> Decision:
    """Accept the lot, reject it or go on testing, with the reason in words. Once the test is over, the answer includes
    the lower confidence bound on life that its count supports. With a `subject`, it includes a record to store."""
    if body.subject is not None and (body.consumer or body.producer):
        # Now, and not on the day that the record's sheet is wanted.
        check_requirement(*plan_and_requirement(body))
    return with_record(DECIDE_LOT, body, decision_on(body))
