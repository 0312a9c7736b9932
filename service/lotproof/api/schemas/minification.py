"""The autoregressive minification process."""

from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Number,
    PositiveCount,
    Probability,
    Schema,
    Seed,
    cautions,
    example,
    finite,
)
from lotproof.api.schemas.distribution import Distribution
from lotproof.simulation.minification import SimulatedPaths


class MinificationRequest(Schema):
    model_config = example(
        {
            "innovation": {"family": "bilal", "parameters": {"scale": 2.5}},
            "weights": [0.35, 0.65],
            "length": 200,
            "replications": 100,
            "seed": 1,
        }
    )

    innovation: Distribution
    weights: list[Probability] = Field(min_length=2, fail_fast=True)
    """θ0, θ1, …, adding up to 1. A value is the innovation with chance θ0, and with chance θj the lesser of the
    innovation and the value j steps before."""
    length: Annotated[PositiveCount, Field(ge=2)] = 1000
    """The number of values in each path."""
    replications: PositiveCount = 100
    lags: PositiveCount | None = None
    """The highest lag. By default 10, or the order of the process if that is more, and always below `length`."""
    seed: Seed = 0


class Autocorrelation(Schema):
    """The sample autocorrelation, over the replications. In short paths it is biased low."""

    lag: PositiveCount
    mean: Number | None
    """null when no path varies."""
    standard_deviation: Number | None
    """Between paths; null unless two paths vary."""
    standard_error: Number | None
    """The Monte Carlo error of `mean`."""


class MarginalQuantile(Schema):
    probability: Number
    time: Number | None
    """The exact quantile of the stationary marginal; null when too large for a double."""
    simulated_probability: Number
    """The fraction of all simulated values at or below `time`."""


class Minification(Schema):
    path: list[Number]
    """The first replication, stationary from its first value."""
    autocorrelations: list[Autocorrelation]
    marginal: Distribution | None
    """The stationary marginal: `marshall_olkin` with tilt θ0 over the innovation. null, with a warning, when the
    innovation has no room for another generator."""
    marginal_quantiles: list[MarginalQuantile]
    warnings: list[Caution]

    @classmethod
    def from_core(cls, result: SimulatedPaths) -> Self:
        rows = zip(*result.autocorrelations, strict=True)
        quantiles = zip(result.probabilities, result.quantiles, result.simulated_probabilities, strict=True)
        return cls(
            path=result.path.tolist(),
            autocorrelations=[
                Autocorrelation(lag=lag, mean=finite(mean), standard_deviation=finite(sd), standard_error=finite(error))
                for lag, (mean, sd, error) in enumerate(rows, start=1)
            ],
            marginal=result.marginal and Distribution.from_core(result.marginal),
            marginal_quantiles=[
                MarginalQuantile(probability=p, time=finite(time), simulated_probability=seen)
                for p, time, seen in quantiles
            ],
            warnings=cautions(result.warnings),
        )
