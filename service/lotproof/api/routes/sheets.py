"""The test sheet."""

from fastapi.responses import HTMLResponse

from lotproof.api.execution.plan_work import budget
from lotproof.api.schemas.sheet import SheetRequest
from lotproof.api.transport.routing import heavy_router
from lotproof.plans.plan import PASSES_PER_ROOT
from lotproof.reports.charts.oc import CURVE_POINTS
from lotproof.reports.sheet.page import SheetContent, write_sheet
from lotproof.reports.sheet.style import POLICY

router = heavy_router("Reports")


@router.post("/v1/sheets", response_class=HTMLResponse)
def write_test_sheet(body: SheetRequest) -> HTMLResponse:
    """A self-contained page to print and sign: the instructions, the risks achieved beside any requirement, the model,
    the operating characteristic, a grid for results, the verdict if `results` are given, and this request."""
    return sheet_response(written_sheet(body.content(budget)))


def written_sheet(content: SheetContent) -> str:
    budget(content.plan.work(6 * PASSES_PER_ROOT, 6 * PASSES_PER_ROOT + 3 * CURVE_POINTS))
    return write_sheet(content)


def sheet_response(page: str) -> HTMLResponse:
    return HTMLResponse(page, headers={"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"})
