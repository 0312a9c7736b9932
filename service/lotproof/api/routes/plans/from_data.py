"""From life data to a plan in one call."""

from lotproof.api.execution.offload import report_progress
from lotproof.api.schemas.from_data import FromDataRequest, PlansFromData
from lotproof.api.transport.routing import heavy_router
from lotproof.plans.guarded.from_data import choose, plans_from_data

router = heavy_router("Plans")


@router.post("/v1/plans/from-data")
def design_plan_from_data(body: FromDataRequest) -> PlansFromData:
    """Fit the data, then design the nominal plan, which takes the fit as exact, and the guarded one, which holds the
    risks although the fit is only an estimate. `alternatives` are guarded plans at other test times."""
    request, (model, models) = body.to_core(), body.models_to_core()
    choice = choose(body.pilot(), model, models, report_progress, cover_rivals=body.cover_rivals)
    return PlansFromData.from_core(plans_from_data(choice, body.terms, request, body.guard))
