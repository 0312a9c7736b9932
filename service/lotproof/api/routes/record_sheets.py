"""Reprinting a record."""

from fastapi.responses import HTMLResponse

from lotproof import __version__
from lotproof.api.recording import INSPECT_LOT, check_record, request_in
from lotproof.api.routes.sheets import sheet_response, written_sheet
from lotproof.api.schemas.decision import DecisionRequest
from lotproof.api.schemas.record import RecordToPrint
from lotproof.api.schemas.recorded import RecordedDecision, RecordedLot, RecordedRequest, read_recorded
from lotproof.api.schemas.sheet import content_of
from lotproof.api.transport.routing import heavy_router
from lotproof.errors import InvalidRequest
from lotproof.records.document import Document
from lotproof.reports.sheet.heading import Provenance
from lotproof.reports.sheet.lot import write_bare_sheet, write_lot_sheet
from lotproof.reports.text import plain

router = heavy_router("Records")


@router.post("/v1/records/sheet", response_class=HTMLResponse)
def write_record_sheet(body: RecordToPrint) -> HTMLResponse:
    """The sheet of a recorded lot or decision, with its subject and the start of its digest. A damaged record is
    refused. So is one that this release does not reproduce, unless an earlier release wrote it: that is printed as it
    stands, under the differences."""
    checked = check_record(body)
    if not checked.is_intact or (document := checked.document) is None:
        raise InvalidRequest("The record is damaged: its text does not match its digest. Use another copy.", "/sha256")
    if checked.differences and not document.is_earlier:
        cause = "it has been altered" if document.version == __version__ else "print it with the release that wrote it"
        message = f"This release does not reproduce the record, so {cause}. {checked.differences[0].message}"
        raise InvalidRequest(message, "/text")
    notes = [plain(each.message) for each in checked.differences]
    voided = None if body.voided is None else plain(body.voided)
    provenance = Provenance(body.sha256.strip().lower(), document.version, notes, voided)
    request = read_recorded(RecordedRequest, document.request)
    if document.operation == INSPECT_LOT:
        lot = read_recorded(RecordedLot, document.answer)
        return sheet_response(write_lot_sheet(lot.to_core(request), request.heading(provenance)))
    recorded = read_recorded(RecordedDecision, document.answer)
    try:
        return sheet_response(_decision_sheet(document, recorded, provenance))
    except InvalidRequest as error:
        # The verdict stands, even where this release will not work out the plan's risks.
        heading = request.heading(provenance)
        page = write_bare_sheet(recorded.decision, plain(recorded.reason), error.message, document.request, heading)
        return sheet_response(page)


def _decision_sheet(document: Document, recorded: RecordedDecision, provenance: Provenance) -> str:
    request: DecisionRequest = request_in(document)
    return written_sheet(content_of(request, recorded.in_place_of(request.decide()), document.request, provenance))
