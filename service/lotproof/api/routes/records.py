"""Verifying a record."""

from lotproof.api.recording import check_record
from lotproof.api.schemas.record import Record, RecordDifference, Verification
from lotproof.api.transport.routing import quick_router

router = quick_router("Records")


@router.post("/v1/records/verify")
def verify_record(body: Record) -> Verification:
    """Whether a record of this or an earlier release is undamaged, and whether this release reaches the same verdict
    and figures from its request."""
    checked = check_record(body)
    return Verification(
        intact=checked.is_intact,
        reproduced=not checked.differences,
        version=checked.document.version if checked.document else None,
        differences=[RecordDifference(**each._asdict()) for each in checked.differences],
    )
