"""The requests for plots of capability and of control charts."""

from lotproof.api.schemas.base import example
from lotproof.api.schemas.capability import CAPABILITY_EXAMPLE, CapabilityRequest
from lotproof.api.schemas.control_check import CHECK_EXAMPLE, ControlCheckRequest
from lotproof.api.schemas.plots import PlotRequest


class CapabilityPlotRequest(PlotRequest, CapabilityRequest):
    """As for capability. `unit` is that of the measurements."""

    model_config = example({**CAPABILITY_EXAMPLE, "unit": "mm"})


class ControlPlotRequest(PlotRequest, ControlCheckRequest):
    """As for a check. `unit` is that of the measurements. To see a baseline, send it as the points."""

    model_config = example({**CHECK_EXAMPLE, "unit": "mm"})
