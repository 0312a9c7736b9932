"""Questions about independent draws: order statistics, stress against strength, and random samples."""

from collections.abc import Sequence

from pydantic import Field

from lotproof.api.schemas.base import Count, Number, Positive, PositiveCount, Schema, Seed, example
from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.evaluation import EvaluatedPoint, EvaluationRequest, Quantile
from lotproof.api.schemas.null_reasons import NullReason
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest

_WEIBULL = {"family": "weibull", "parameters": {"shape": 2, "scale": 1000}}


class OrderStatisticsRequest(EvaluationRequest):
    model_config = example(
        {"distribution": _WEIBULL, "sample_size": 10, "ranks": [1, 10], "times": [300], "probabilities": [0.95]}
    )

    sample_size: PositiveCount
    ranks: list[PositiveCount] | None = Field(default=None, fail_fast=True)
    """1 is the first failure and `sample_size` the last. All of them by default."""

    def checked_ranks(self) -> Sequence[int]:
        enforce_limit("max_sample_size", self.sample_size, "units", "/sample_size")
        ranks = self.ranks or range(1, self.sample_size + 1)
        enforce_limit("max_integrals", 3 * len(ranks), "integrals (three for each of `ranks`)", "/ranks")
        for field, values in (("times", self.times), ("probabilities", self.probabilities)):
            enforce_limit("max_table_cells", len(ranks) * len(values), f"pairs of ranks and {field}", f"/{field}")
        for index, rank in enumerate(ranks):
            if rank > self.sample_size:
                raise InvalidRequest(f"A rank can be at most sample_size, {self.sample_size}.", f"/ranks/{index}")
        return ranks


class OrderStatistic(Schema):
    """The distribution of the time of one failure, counted from the first."""

    rank: PositiveCount
    mean: Number | None
    variance: Number | None
    standard_deviation: Number | None
    median: Number | None
    points: list[EvaluatedPoint]
    quantiles: list[Quantile]


class OrderStatistics(Schema):
    distribution: Distribution
    sample_size: PositiveCount
    order_statistics: list[OrderStatistic]
    null_reasons: list[NullReason]
    """For each null mean, variance, standard deviation and median."""


class StressStrengthRequest(Schema):
    """Two independent quantities in one unit."""

    model_config = example(
        {"strength": _WEIBULL, "stress": {"family": "lognormal", "parameters": {"sigma": 0.3, "scale": 200}}}
    )

    strength: Distribution
    stress: Distribution


class StressStrength(Schema):
    reliability: Number
    """The chance that strength exceeds stress."""
    failure_probability: Number
    """1 − reliability, with all its digits however small it is."""


class RandomSampleRequest(Schema):
    model_config = example({"distribution": _WEIBULL, "sample_size": 5, "seed": 1})

    distribution: Distribution
    sample_size: PositiveCount
    seed: Seed = 0
    test_time: Positive | None = None
    """Stop watching at this time, and count the units that outlive it. Needed when some units never fail."""


class RandomSample(Schema):
    distribution: Distribution
    seed: Seed
    times: list[Number]
    """In the order drawn. A larger sample with the same seed begins with the same times."""
    survivors: Count = 0
    """The units still working at `test_time`, which `times` leaves out."""
