"""Capability, tolerance intervals and control charts."""

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.capability import Capability, CapabilityRequest
from lotproof.api.schemas.control_check import ControlCheck, ControlCheckRequest
from lotproof.api.schemas.control_limits import ControlLimits, ControlLimitsRequest
from lotproof.api.schemas.measurements import FIT_WORK
from lotproof.api.schemas.tolerance import ToleranceInterval, ToleranceRequest
from lotproof.api.transport.routing import mixed_router, quick_router
from lotproof.measurements.capability import assess_capability
from lotproof.measurements.control import design
from lotproof.measurements.control.charts import COUNTED_KINDS, TIME_WEIGHTED_KINDS
from lotproof.measurements.control.check import check_points
from lotproof.measurements.tolerance import tolerance_interval

mixed, quick = mixed_router("Measurements"), quick_router("Measurements")


@mixed.post("/v1/measurements/capability")
def assess_process_capability(body: CapabilityRequest) -> Capability:
    """Cp, Cpk, Pp, Ppk and Cpm with one-sided confidence bounds, the fraction outside the limits, and a verdict against
    a required index. The data are tested for the family and for stability."""
    expect_work(FIT_WORK * (body.family in ("weibull", "gamma")))
    found = assess_capability(body.to_core(), body.confidence, body.target, body.within_method, body.required_index)
    return Capability.from_core(found)


@mixed.post("/v1/measurements/tolerance")
def compute_tolerance_interval(body: ToleranceRequest) -> ToleranceInterval:
    """An interval that holds a share of all units with a stated confidence, such as 95/95, and whether it lies within
    the limits. Normal, lognormal, Weibull, gamma or distribution-free."""
    expect_work(FIT_WORK * (body.family in ("weibull", "gamma")))
    data, limits, claim = body.to_core()
    return ToleranceInterval.from_core(tolerance_interval(data, limits, body.family, claim))


@mixed.post("/v1/control/limits")
def set_control_limits(body: ControlLimitsRequest) -> ControlLimits:
    """A control chart to store, from a baseline or from known values, with its true rate of false alarms. Guarded
    limits allow for the baseline's errors."""
    choices = body.to_core()
    expect_work(FIT_WORK * (body.kind in TIME_WEIGHTED_KINDS))
    if body.rate is not None:
        return ControlLimits.from_core(design.chart_for_known_rate(choices, body.rate))
    if body.mean is not None and body.standard_deviation is not None:
        return ControlLimits.from_core(design.chart_for_known_spread(choices, body.mean, body.standard_deviation))
    from_baseline = design.chart_from_counts if body.kind in COUNTED_KINDS else design.chart_from_measurements
    return ControlLimits.from_core(from_baseline(choices, body.to_data()))


@quick.post("/v1/control/check")
def check_control_points(body: ControlCheckRequest) -> ControlCheck:
    """Plot new points on a stored chart, and list their signals. Points sent singly, each with the last `state`, give
    the same answers as points sent together."""
    return ControlCheck.from_core(check_points(*body.to_core()))
