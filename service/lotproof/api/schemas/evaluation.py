"""The catalogue of distributions, and their evaluation."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import NonNegative, Number, Probability, Schema, example, finite
from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.null_reasons import NullReason
from lotproof.arrays import Array
from lotproof.distributions import distribution as core
from lotproof.distributions.parameters import Parameter


class ParameterEntry(Schema):
    name: str
    domain: str
    """The allowed values, in words."""
    lower: Number | None
    """null when unbounded."""
    upper: Number | None
    """null when unbounded."""
    includes_upper: bool
    includes_lower: bool = False

    @classmethod
    def from_core(cls, parameter: Parameter) -> Self:
        domain = parameter.domain
        return cls(
            name=parameter.name,
            domain=domain.words,
            lower=finite(domain.lower),
            upper=finite(domain.upper),
            includes_upper=domain.includes_upper,
            includes_lower=domain.includes_lower,
        )


class CatalogueEntry(Schema):
    name: str
    formula: str
    """In z = time / scale for a family; in the distribution function so far, G, and Ḡ = 1 − G for a generator."""
    parameters: list[ParameterEntry]


class NamedModel(Schema):
    name: str
    family: str
    generators: list[str]
    parameters: list[str]


class Catalogue(Schema):
    families: list[CatalogueEntry]
    generators: list[CatalogueEntry]
    named_models: list[NamedModel]
    """The models of the five source papers."""


class EvaluatedPoint(Schema):
    """A value is null where it is infinite, undefined, or too large for a double."""

    time: Number
    pdf: Number | None
    cdf: Number
    survival: Number
    hazard: Number | None
    cumulative_hazard: Number | None
    reversed_hazard: Number | None
    odds: Number | None
    """cdf / survival."""

    @classmethod
    def from_core(cls, times: list[float], functions: core.Functions) -> list[Self]:
        columns = {name: values.tolist() for name, values in vars(functions).items()}
        return [
            cls(time=time, **{name: finite(values[row]) for name, values in columns.items()})
            for row, time in enumerate(times)
        ]


class Quantile(Schema):
    probability: Number
    time: Number | None
    """null when infinite or too large for a double."""

    @classmethod
    def from_core(cls, probabilities: list[float], times: Array) -> list[Self]:
        return [cls(probability=p, time=finite(time)) for p, time in zip(probabilities, times, strict=True)]


class EvaluationRequest(Schema):
    model_config = example(
        {
            "distribution": {
                "family": "weibull",
                "generators": ["odd_muth"],
                "parameters": {"shape": 1.5, "muth_a": 0.5, "scale": 900},
            },
            "times": [100, 500, 1000],
            "probabilities": [0.1, 0.5],
        }
    )

    distribution: Distribution
    times: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    probabilities: list[Probability] = Field(default_factory=list, fail_fast=True)
    """For quantiles."""


class Evaluation(Schema):
    distribution: Distribution
    points: list[EvaluatedPoint]
    quantiles: list[Quantile]
    mean: Number | None
    null_reasons: list[NullReason]
    """When the mean is null, says whether it is infinite, too large, or out of reach."""
