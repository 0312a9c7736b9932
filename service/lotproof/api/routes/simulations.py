"""Monte Carlo studies of estimators, and the autoregressive minification process."""

import numpy as np

from lotproof.api.execution.offload import report_progress
from lotproof.api.schemas.base import cautions
from lotproof.api.schemas.estimator_study import EstimatorResult, EstimatorStudy, EstimatorStudyRequest
from lotproof.api.schemas.minification import Minification, MinificationRequest
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.routing import heavy_router
from lotproof.simulation.estimators import study_warnings
from lotproof.simulation.minification import UniformProcess, highest_lag, simulate

router = heavy_router("Simulations")


@router.post("/v1/simulations/estimators")
def simulate_estimators(body: EstimatorStudyRequest) -> EstimatorStudy:
    """Draw samples from a known distribution and fit each: the bias, error, coverage and width of every method at
    every sample size, each with its Monte Carlo error."""
    study = body.to_core()
    enforce_limit("max_observations", max(body.sample_sizes), "units in a sample", "/sample_sizes")
    work = study.work(body.sample_sizes, body.replications) * len(body.methods)
    what = "units of work (about sample size × replications × methods × parameters²)"
    enforce_limit("max_simulation_work", work, what, "/replications")
    found = study.run(body.sample_sizes, body.methods, body.replications, body.seed, report_progress)
    results = [EstimatorResult.from_core(result) for result in found]
    return EstimatorStudy(results=results, warnings=cautions(study_warnings(found)))


@router.post("/v1/simulations/minification")
def simulate_minification(body: MinificationRequest) -> Minification:
    """A stationary minification process of any order: a path, autocorrelations over replications, and the marginal."""
    innovation, order = body.innovation.to_core("/innovation"), len(body.weights) - 1
    lags = highest_lag(body.lags, order, body.length)
    enforce_limit("max_list_length", len(body.weights), "weights", "/weights")
    enforce_limit("max_list_length", lags, "lags", "/lags")
    enforce_limit("max_observations", body.length, "values in a path", "/length")
    draws = (body.length + order) * body.replications
    enforce_limit("max_simulation_work", draws, "draws (length and order, times replications)", "/replications")
    process = UniformProcess(body.weights, np.random.default_rng(body.seed), current_settings().max_simulation_work)
    return Minification.from_core(simulate(innovation, process, body.length, body.replications, lags, report_progress))
