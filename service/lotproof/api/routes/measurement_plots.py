"""Plots of capability and of control charts."""

from fastapi import Response

from lotproof.api.schemas.measurement_plots import CapabilityPlotRequest, ControlPlotRequest
from lotproof.api.transport.images import image_response, plot_route
from lotproof.api.transport.routing import heavy_router
from lotproof.measurements.capability import assess_capability
from lotproof.measurements.control.check import check_points
from lotproof.reports.charts.capability import capability_chart
from lotproof.reports.charts.control import control_chart

router = heavy_router("Reports")


@plot_route(router, "capability")
def plot_capability(body: CapabilityPlotRequest) -> Response:
    """A histogram of the measurements, with the limits, the fitted density, the indices and the verdict."""
    found = assess_capability(body.to_core(), body.confidence, body.target, body.within_method, body.required_index)
    return image_response(capability_chart(found, body.target, body.time_unit.name), body)


@plot_route(router, "control")
def plot_control_chart(body: ControlPlotRequest) -> Response:
    """The points on a control chart, with their limits and signals, and the spread in a panel below."""
    return image_response(control_chart(check_points(*body.to_core()), body.time_unit.name), body)
