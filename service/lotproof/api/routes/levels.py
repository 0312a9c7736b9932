"""Lots that share a shape, and accelerated life tests."""

from lotproof.api.schemas.base import cautions
from lotproof.api.schemas.level_fits import (
    AcceleratedFit,
    AcceleratedRequest,
    Acceleration,
    AccelerationRequest,
    LevelsFit,
    LevelsRequest,
)
from lotproof.api.schemas.levels import levels_to_core, rows_with_modes
from lotproof.api.schemas.uncertainty import UncertaintyOptions
from lotproof.api.transport.routing import heavy_router, quick_router
from lotproof.fitting.checks.pooled_modes import accelerated_modes_warnings, pooled_modes_warnings
from lotproof.fitting.levels.accelerated import fit_accelerated
from lotproof.fitting.levels.analysis import analyse_accelerated, analyse_common_shape
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.models.relations import known_acceleration

router, quick = heavy_router("Fits"), quick_router("Fits")


@router.post("/v1/fits/levels")
def fit_levels(body: LevelsRequest) -> LevelsFit:
    """Compare lots, suppliers or stress levels: one shape, a scale for each, and whether either differs."""
    levels, model, request = levels_to_core(body.levels), body.model.to_core(), body.to_core()
    own_request = request if body.uncertainty else UncertaintyOptions().to_core()
    found = analyse_common_shape(fit_common_shape(levels, model), levels, request, own_request)
    found.warnings.extend(pooled_modes_warnings(*rows_with_modes(body.levels)))
    return LevelsFit.from_core(found, body.uncertainty)


@router.post("/v1/fits/accelerated")
def fit_accelerated_test(body: AcceleratedRequest) -> AcceleratedFit:
    """Fit life against up to three stresses, and give it at the use condition. It needs no starting values."""
    levels, options = levels_to_core(body.levels), body.uncertainty or UncertaintyOptions()
    request, fit = options.to_core(), fit_accelerated(levels, body.model.to_core(), body.to_core())
    options.check_limit(fit)
    found = analyse_accelerated(fit, levels, request)
    found.warnings.extend(accelerated_modes_warnings(rows_with_modes(body.levels)))
    return AcceleratedFit.from_core(found, options)


@quick.post("/v1/acceleration")
def compute_acceleration(body: AccelerationRequest) -> Acceleration:
    """The acceleration factor from known coefficients, such as an activation energy."""
    factor, warnings = known_acceleration(body.to_core().relations, body.use, body.test)
    return Acceleration(acceleration_factor=factor, warnings=cautions(warnings))
