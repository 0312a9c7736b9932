"""What follows from a distribution: its properties, order statistics, stress against strength, and samples."""

from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.draws import (
    OrderStatistics,
    OrderStatisticsRequest,
    RandomSample,
    RandomSampleRequest,
    StressStrength,
    StressStrengthRequest,
)
from lotproof.api.schemas.evaluation import EvaluatedPoint, Quantile
from lotproof.api.schemas.null_reasons import explained
from lotproof.api.schemas.properties import Properties, PropertiesRequest
from lotproof.api.settings import enforce_limit
from lotproof.api.transport.routing import heavy_router
from lotproof.distributions.evaluation import functions_at, quantiles_at
from lotproof.distributions.properties.order_statistics import OrderStatistic
from lotproof.distributions.properties.stress_strength import stress_strength
from lotproof.distributions.properties.summary import location_and_spread, summarize
from lotproof.distributions.sampling import sample_until

router = heavy_router("Distributions")


@router.post("/v1/distributions/properties")
def describe_distribution(body: PropertiesRequest) -> Properties:
    """Moments, quantile measures, entropy, residual life, Lorenz curve, tail class, and the hazard's shape.

    What is infinite or undefined is null, with its reason in `null_reasons`.
    """
    distribution = body.distribution.to_core()
    summary = summarize(distribution, body.wanted())
    return Properties(**explained(distribution=Distribution.from_core(distribution), **summary))


@router.post("/v1/distributions/order-statistics")
def evaluate_order_statistics(body: OrderStatisticsRequest) -> OrderStatistics:
    """The distribution of the r-th failure among n units: its mean, spread, functions of time and quantiles."""
    parent = body.distribution.to_core()
    rows = []
    for rank in body.checked_ranks():
        statistic = OrderStatistic(parent.composition, parent.parameters, rank, body.sample_size)
        points = EvaluatedPoint.from_core(body.times, functions_at(statistic, body.times))
        quantiles = Quantile.from_core(body.probabilities, quantiles_at(statistic, body.probabilities))
        rows.append({"rank": rank, **location_and_spread(statistic), "points": points, "quantiles": quantiles})
    return OrderStatistics(
        distribution=Distribution.from_core(parent), sample_size=body.sample_size, **explained(order_statistics=rows)
    )


@router.post("/v1/distributions/stress-strength")
def compute_stress_strength(body: StressStrengthRequest) -> StressStrength:
    """The chance that a strength exceeds an independent stress, for any two distributions."""
    holds, fails = stress_strength(body.strength.to_core("/strength"), body.stress.to_core("/stress"))
    return StressStrength(reliability=holds, failure_probability=fails)


@router.post("/v1/distributions/sample")
def sample_distribution(body: RandomSampleRequest) -> RandomSample:
    """Independent random lifetimes. The same seed gives the same sample."""
    enforce_limit("max_observations", body.sample_size, "draws", "/sample_size")
    distribution = body.distribution.to_core()
    times = sample_until(distribution, body.seed, body.sample_size, body.test_time)
    return RandomSample(
        distribution=Distribution.from_core(distribution),
        seed=body.seed,
        times=times.tolist(),
        survivors=body.sample_size - times.size,
    )
