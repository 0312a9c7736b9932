"""Designs that take a search: double and sequential plans, and the options across kinds."""

from lotproof.api.schemas.options import OptionsRequest, PlanOptions
from lotproof.api.schemas.staged_design import DoubleRequest, SequentialRequest, StagedDesign
from lotproof.api.settings import current_settings
from lotproof.api.transport.routing import heavy_router
from lotproof.plans.design.savings import DesignLimits, double_saving, sequential_saving

router = heavy_router("Plans")


@router.post("/v1/plans/double")
def design_double_plan(body: DoubleRequest) -> StagedDesign:
    """The two-stage plan that holds both risks with the least average sample number at the producer's quality."""
    counts = body.core_counts()
    saving = double_saving(body.requirement(counts), _limits(), body.second_sample_multiple, counts, body.lot_size)
    return StagedDesign.from_saving(saving)


@router.post("/v1/plans/sequential")
def design_sequential_plan(body: SequentialRequest) -> StagedDesign:
    """A truncated item-by-item probability-ratio plan, with the narrowest boundaries whose exact risks both hold."""
    return StagedDesign.from_saving(
        sequential_saving(body.requirement(), _limits(), body.max_sample_size, body.lot_size)
    )


@router.post("/v1/plans/options")
def compare_plan_options(body: OptionsRequest) -> PlanOptions:
    """The trade-off among units, test time and allowed failures across the kinds of plan, and the cheapest plan for
    the given costs within the caps on units, testers and duration."""
    return PlanOptions.from_core(body.to_core(_limits()).run(body.test_times))


def _limits() -> DesignLimits:
    settings = current_settings()
    return DesignLimits(settings.max_sample_size, settings.max_plan_work, settings.max_list_length)
