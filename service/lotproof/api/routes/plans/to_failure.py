"""Designing tests to failure."""

from lotproof.api.execution.offload import report_progress
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.api.schemas.to_failure import ToFailureDesign, ToFailureRequest
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.routing import heavy_router
from lotproof.plans.design.to_failure import design_to_failure

router = heavy_router("Plans")


@router.post("/v1/plans/to-failure")
def design_test_to_failure(body: ToFailureRequest) -> ToFailureDesign:
    """The fewest units that show a B-life by their failure times, sudden death included. It needs no life data, and its
    consumer's risk is exact for every shape of the family. It saves units and costs time: the answer gives both, beside
    the plan that counts failures."""
    limit_units(body.sample_size, "/sample_size")
    limit_units(body.group_size, "/group_size")
    size, most = body.sample_size, current_settings().max_sample_size
    found = design_to_failure(
        body.terms(), *body.points(), body.stop(), size, most, body.time_unit, _budget, report_progress
    )
    return ToFailureDesign.from_found(found)


def _budget(operations: int) -> None:
    enforce_limit("max_plan_work", operations, "operations")
