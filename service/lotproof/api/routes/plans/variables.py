"""Designing variables plans."""

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.variables import VariablesDesign, VariablesRequest
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.routing import quick_router
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.two_risks import search_work
from lotproof.plans.design.variables import design_variables

router = quick_router("Plans")


@router.post("/v1/plans/variables")
def design_variables_plan(body: VariablesRequest) -> VariablesDesign:
    """The fewest measurements, and the distance of their mean from the limits, that hold both risks; or the distance
    for a `sample_size`. Exact for normal measurements, with a known or an unknown standard deviation."""
    asked, settings = body.to_core(), current_settings()
    enforce_limit("max_list_length", body.sample_size or 0, "measurements", "/sample_size")
    expect_work(search_work(BINOMIAL, asked.consumer, asked.producer))
    specified = body.lower_limit, body.upper_limit, body.standard_deviation
    found = design_variables(asked, *specified, settings.max_list_length, settings.max_sample_size, body.sample_size)
    return VariablesDesign.from_found(found)
