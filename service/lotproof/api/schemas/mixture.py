"""A fit of two populations, and the request for one."""

from typing import Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Number, Positive, Schema, cautions, example
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.goodness import ChiSquaredTest, FitCheck
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.uncertainty import Confidence, ConfidenceInterval, LifeInterval, Percent, ReliabilityInterval
from lotproof.api.settings import enforce_limit
from lotproof.fitting.intervals.confidence import IntervalRequest
from lotproof.fitting.mixture import bounds
from lotproof.fitting.mixture import fit as core

EXAMPLE = {
    "data": {
        "failures": [12, 21, 30, 38, 55, 71, 96, 140, 1900, 2450, 2800, 3050, 3300, 3500, 3650, 3800, 3900, 3980],
        "intervals": [{"lower": 4000, "upper": None, "count": 42}],
    },
    "model": {"family": "weibull"},
}


class MixtureUncertaintyOptions(Schema):
    method: Literal["profile"] = "profile"
    confidence: Confidence = 0.9
    """Two-sided. Each bound of a 0.9 interval is a one-sided 0.95 bound."""
    percents: list[Percent] = Field(default=[10.0, 50.0], fail_fast=True)
    """The B-lives wanted, of both populations together: 10 is the time by which 10% of all units fail."""
    times: list[Positive] = Field(default_factory=list, fail_fast=True)
    """The times at which reliability is wanted."""

    def to_core(self, intervals: int) -> IntervalRequest:
        """For data with so many distinct intervals, which unlike other rows are not condensed."""
        count = len(self.percents) + len(self.times)
        enforce_limit("max_confidence_intervals", count, "percents and times", "/uncertainty")
        enforce_limit("max_simulation_work", 100 * (count + 1) * intervals, "units of profile work", "/uncertainty")
        return IntervalRequest(self.confidence, self.method, [percent / 100 for percent in self.percents], self.times)


class MixtureQuestion(Schema):
    data: LifeData
    """With any kind of censoring, or late entry. It takes at least 9 failures."""
    model: Model
    """The family of both populations: a plain `weibull` or `lognormal`."""


class MixtureRequest(MixtureQuestion):
    model_config = example({**EXAMPLE, "uncertainty": {"percents": [5], "times": [1000]}})

    uncertainty: MixtureUncertaintyOptions | None = None
    """Ask for confidence intervals; {} takes the defaults."""


class Population(Schema):
    share: Number
    """Of all units, failed or not."""
    failures: Number
    """How many of the failures it holds: the sum of each one's chance of being its own."""
    distribution: Distribution


class MixtureUncertainty(Schema):
    """Two-sided confidence intervals, each on its own, that take two populations of this family as right."""

    method: str
    confidence: Number
    share: ConfidenceInterval
    """The first population's."""
    b_lives: list[LifeInterval]
    reliabilities: list[ReliabilityInterval]

    @classmethod
    def from_core(cls, found: bounds.MixtureUncertainty, asked: MixtureUncertaintyOptions) -> Self:
        lives = zip(asked.percents, found.lives, strict=True)
        reliabilities = zip(asked.times, found.reliabilities, strict=True)
        return cls(
            method=asked.method,
            confidence=asked.confidence,
            share=ConfidenceInterval.from_core(found.share),
            b_lives=[LifeInterval.from_core(each, percent=percent) for percent, each in lives],
            reliabilities=[ReliabilityInterval.from_core(each, time=time) for time, each in reliabilities],
        )


class MixtureFit(Schema):
    """An analysis of the data. It is not a distribution that plans can take."""

    populations: list[Population]
    """Two, by rising scale."""
    log_likelihood: Number
    aicc: Number
    """For five parameters. It favours a mixture too readily: judge by `one_population_test`."""
    one_population_test: ChiSquaredTest | None
    """A small p-value is evidence against one population of this family. Its six degrees of freedom allow for the
    search among chance clusters."""
    fit_check: FitCheck | None
    """Of the mixture itself. null with too few failures, or with left- or interval-censored units."""
    uncertainty: MixtureUncertainty | None
    """null unless asked for."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, fit: core.MixtureFit, found: bounds.MixtureUncertainty | None, asked: MixtureRequest) -> Self:
        parts = zip(fit.mixture.shares, fit.failures, fit.mixture.populations, strict=True)
        return cls(
            populations=[
                Population(share=share, failures=failures, distribution=Distribution.from_core(distribution))
                for share, failures, distribution in parts
            ],
            log_likelihood=fit.log_likelihood,
            aicc=fit.aicc,
            one_population_test=ChiSquaredTest.from_core(fit.one_population_test),
            fit_check=FitCheck.from_core(fit.fit_check),
            uncertainty=found and asked.uncertainty and MixtureUncertainty.from_core(found, asked.uncertainty),
            warnings=cautions([*fit.warnings, *(found.warnings if found else ())]),
        )
