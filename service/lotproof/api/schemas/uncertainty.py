"""Confidence intervals and the request for them."""

from typing import Annotated, Any, Self

from pydantic import Field

from lotproof.api.schemas.base import Number, Positive, Schema, finite
from lotproof.api.settings import enforce_limit
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals import confidence as core

Confidence = Annotated[Number, Field(ge=0.5, le=0.999999)]
Percent = Annotated[Number, Field(ge=1e-100, lt=100)]
_Status = Annotated[str, Field(json_schema_extra={"x-extensible-enum": ["found", "range_end", "not_found", "assumed"]})]


class UncertaintyOptions(Schema):
    method: core.IntervalMethod = "profile"
    """`profile` follows the likelihood, and corrects for small samples in a fit of a scale and one shape.
    `plain_profile` never corrects: with ten failures, its 95% lower bounds hold about 91% of the time. `wald` is
    the normal approximation, on a scale without ends."""
    confidence: Confidence = 0.9
    """Two-sided. Each bound of a 0.9 interval is a one-sided 0.95 bound."""
    percents: list[Percent] = Field(default=[10.0, 50.0], fail_fast=True)
    """The B-lives wanted: 10 is the time by which 10% fail."""
    times: list[Positive] = Field(default_factory=list, fail_fast=True)
    """The times at which reliability is wanted."""

    def to_core(self) -> core.IntervalRequest:
        count = len(self.percents) + len(self.times)
        enforce_limit("max_confidence_intervals", count, "percents and times", "/uncertainty")
        return core.IntervalRequest(self.confidence, self.method, [p / 100 for p in self.percents], self.times, True)

    def check_limit(self, fit: Fit) -> None:
        what = 'units of profile work, which the method "wald" avoids,'
        enforce_limit("max_simulation_work", core.profile_work(fit, self.to_core()), what, "/uncertainty")


class ConfidenceInterval(Schema):
    estimate: Number | None
    """null when infinite."""
    lower: Number | None
    """null when infinite, not found or assumed: see `lower_status`."""
    upper: Number | None
    lower_status: _Status
    """`found`; `range_end`, when the data allow every value up to the end of the range; `not_found`; or
    `assumed`, when the value follows from the request and not from the data."""
    upper_status: _Status

    @classmethod
    def from_core(cls, interval: core.ConfidenceInterval, **subject: Any) -> Self:
        estimate, lower, upper = interval
        return cls(
            estimate=finite(estimate),
            lower=finite(lower.value),
            upper=finite(upper.value),
            lower_status=lower.status,
            upper_status=upper.status,
            **subject,
        )


class ParameterInterval(ConfidenceInterval):
    name: str


class LifeInterval(ConfidenceInterval):
    percent: Number


class ReliabilityInterval(ConfidenceInterval):
    time: Number


class Uncertainty(Schema):
    """Two-sided confidence intervals, each on its own, that take the model as right."""

    method: str
    correction: str | None = None
    """For small samples: `modified_root` (r*), or null where there is none. Later releases may add `exact`."""
    confidence: Number
    parameters: list[ParameterInterval]
    """The estimated ones."""
    b_lives: list[LifeInterval]
    mean_life: ConfidenceInterval
    reliabilities: list[ReliabilityInterval]

    @classmethod
    def from_core(cls, found: core.Uncertainty, asked: UncertaintyOptions) -> Self:
        assert found.mean_life is not None
        lives = zip(asked.percents, found.lives, strict=True)
        reliabilities = zip(asked.times, found.reliabilities, strict=True)
        return cls(
            method=asked.method,
            correction="modified_root" if found.is_corrected else None,
            confidence=asked.confidence,
            parameters=[ParameterInterval.from_core(each, name=name) for name, each in found.parameters.items()],
            b_lives=[LifeInterval.from_core(each, percent=percent) for percent, each in lives],
            mean_life=ConfidenceInterval.from_core(found.mean_life),
            reliabilities=[ReliabilityInterval.from_core(each, time=time) for time, each in reliabilities],
        )
