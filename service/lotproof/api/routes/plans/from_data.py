"""From life data to a plan in one call."""

from lotproof.api.execution.offload import report_progress
from lotproof.api.schemas.from_data import FromDataRequest, PlansFromData
from lotproof.api.transport.routing import heavy_router
from lotproof.plans.guarded.from_data import plans_from_data

router = heavy_router("Plans")


@router.post("/v1/plans/from-data")
def design_plan_from_data(body: FromDataRequest) -> PlansFromData:
    """Fit the data, then design two plans: the nominal one, which takes the fitted shape as exact, and the guarded
    one, which holds the risks with the stated confidence although the shape is only an estimate."""
    request, model = body.to_core(), body.model.to_core() if body.model else None
    plans = plans_from_data(body.data.to_core(), model, body.life_test.with_distribution, request, report_progress)
    return PlansFromData.from_core(plans)
