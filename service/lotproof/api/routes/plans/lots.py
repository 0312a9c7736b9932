"""Inspecting a whole lot."""

from lotproof.api.recording import INSPECT_LOT, inspection_of, with_record
from lotproof.api.schemas.lots import LotInspection, LotRequest
from lotproof.api.transport.routing import quick_router

router = quick_router("Inspection")


@router.post("/v1/lots")
def inspect_lot(body: LotRequest) -> LotInspection:
    """The AQL plans, the verdict and the next switching states for every class of defect in a lot. Send it without
    results for the plans, and again with them. With a `subject`, the answer includes a record to store."""
    return with_record(INSPECT_LOT, body, inspection_of(body))
