"""The autoregressive minification process."""

import numpy as np

from lotproof.api.execution.offload import report_progress
from lotproof.api.schemas.minification import Minification, MinificationRequest
from lotproof.api.settings import current_settings
from lotproof.api.transport.routing import heavy_router
from lotproof.simulation.minification import UniformProcess, simulate

router = heavy_router("Simulations")


@router.post("/v1/simulations/minification")
def simulate_minification(body: MinificationRequest) -> Minification:
    """A stationary minification process of any order: a path, autocorrelations over replications, and the marginal."""
    innovation, lags = body.innovation.to_core("/innovation"), body.checked_lags()
    process = UniformProcess(body.weights, np.random.default_rng(body.seed), current_settings().max_simulation_work)
    return Minification.from_core(simulate(innovation, process, body.length, body.replications, lags, report_progress))
