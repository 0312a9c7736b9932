"""A Monte Carlo study of estimators."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Count,
    Number,
    OpenProbability,
    Positive,
    PositiveCount,
    Schema,
    Seed,
    example,
    finite,
)
from lotproof.api.schemas.distribution import Distribution
from lotproof.fitting.estimators.methods import Method
from lotproof.fitting.optimise.estimates import Optimum
from lotproof.simulation.estimators import IntervalKind, MethodResult, MonteCarloStudy
from lotproof.simulation.performance import MonteCarloEstimate, Performance


class EstimatorStudyRequest(Schema):
    model_config = example(
        {
            "distribution": {"family": "weibull", "parameters": {"shape": 2, "scale": 1000}},
            "sample_sizes": [20, 50],
            "methods": ["maximum_likelihood", "least_squares"],
            "replications": 200,
        }
    )

    distribution: Distribution
    """The truth. Samples are drawn from it, and its own family and generators are fitted to them."""
    sample_sizes: list[PositiveCount] = Field(min_length=1, fail_fast=True)
    methods: list[Method] = Field(default=["maximum_likelihood"], min_length=1, fail_fast=True)
    """Each is given the same samples."""
    replications: PositiveCount = 1000
    """Samples of each size."""
    known_parameters: list[str] = Field(default_factory=list, fail_fast=True)
    """Names of parameters to hold at their true values instead of estimating them."""
    test_time: Positive | None = None
    """Units that outlive it are suspended then. Without it, samples are complete."""
    confidence: OpenProbability = 0.95
    """Of the two-sided intervals, which only maximum likelihood has."""
    interval: IntervalKind = "wald"
    """`wald` is symmetric in a parameter's logarithm (or logit), and so stays in its range. `symmetric` is the
    estimate plus or minus z standard errors, as in the source papers."""
    seed: Seed = 0

    def to_core(self) -> MonteCarloStudy:
        known = tuple(self.known_parameters)
        return MonteCarloStudy(self.distribution.to_core(), known, self.test_time, self.confidence, self.interval)


class SimulatedFigure(Schema):
    value: Number | None
    """null when no fit gave one, or when it is beyond the range of a number."""
    monte_carlo_error: Number | None
    """The standard deviation of `value` from one seed to another. null with fewer than two fits."""

    @classmethod
    def from_core(cls, figure: MonteCarloEstimate) -> Self:
        return cls(value=finite(figure.value), monte_carlo_error=finite(figure.error))


class ParameterPerformance(Schema):
    name: str
    true_value: Number
    mean: SimulatedFigure
    bias: SimulatedFigure
    mse: SimulatedFigure
    rmse: SimulatedFigure
    interval_count: Count
    """The fits that gave this parameter an interval: none unless the method is maximum likelihood."""
    coverage: SimulatedFigure
    """The share of those intervals that held the true value."""
    average_width: SimulatedFigure

    @classmethod
    def from_core(cls, name: str, found: Performance) -> Self:
        figure = SimulatedFigure.from_core
        return cls(
            name=name,
            true_value=found.true_value,
            mean=figure(found.mean),
            bias=figure(found.bias),
            mse=figure(found.mse),
            rmse=figure(found.rmse),
            interval_count=found.interval_count,
            coverage=figure(found.coverage),
            average_width=figure(found.average_width),
        )


class FitCounts(Schema):
    """The replications, by the `status` of their fit."""

    converged: Count
    boundary: Count
    not_identified: Count
    failed: Count
    """Samples that gave no estimate."""


class EstimatorResult(Schema):
    sample_size: Count
    method: str
    fits: FitCounts
    averaged_count: Count
    """The fits behind the figures: the converged ones, and boundary ones at a value that the parameter may take."""
    parameters: list[ParameterPerformance]

    @classmethod
    def from_core(cls, result: MethodResult) -> Self:
        return cls(
            sample_size=result.sample_size,
            method=result.method,
            fits=FitCounts(
                converged=result.fit_count(Optimum.REGULAR),
                boundary=result.fit_count(Optimum.CLOSED_LIMIT, Optimum.OPEN_LIMIT, Optimum.SPIKE),
                not_identified=result.fit_count(Optimum.FLAT),
                failed=result.fit_count(Optimum.NONE),
            ),
            averaged_count=result.averaged,
            parameters=[ParameterPerformance.from_core(name, found) for name, found in result.parameters.items()],
        )


class EstimatorStudy(Schema):
    results: list[EstimatorResult]
    """For each sample size, each method."""
    warnings: list[Caution]
