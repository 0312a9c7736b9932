"""The request for a tolerance interval, and its answer."""

from typing import Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, Schema, cautions, example, finite
from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.measurements import Confidence, limited
from lotproof.api.schemas.plan_kinds import Measurement
from lotproof.measurements import tolerance as core
from lotproof.measurements.data import Measurements
from lotproof.measurements.limits import NO_LIMITS, SpecificationLimits


class ToleranceRequest(Schema):
    model_config = example(
        {"measurements": [41.2, 39.8, 43.1, 40.6, 42.0, 38.9, 41.5, 40.1, 42.7, 40.9], "lower_limit": 35}
    )

    measurements: list[Measurement] = Field(fail_fast=True)
    """Three or more. In time order, they are also tested for drift; sorted, they are not."""
    family: Literal["normal", "lognormal", "weibull", "gamma", "distribution_free"] | None = None
    """Left out, the normal is used, and a pass is withheld if the lognormal would not give it too. The lognormal, the
    Weibull and the gamma need values and limits above 0."""
    coverage: Number = Field(0.95, ge=0.5, le=0.999999)
    """The share of all units that the interval is to hold."""
    confidence: Confidence = 0.95
    lower_limit: Measurement | None = None
    upper_limit: Measurement | None = None
    """Specification limits, one or both, give a `verdict`."""
    sides: core.Sides | None = None
    """Which ends the interval has. By default those of the limits, or both without any."""

    def to_core(self) -> tuple[Measurements, SpecificationLimits, core.Claim]:
        given = self.lower_limit, self.upper_limit
        limits = NO_LIMITS if given == (None, None) else SpecificationLimits.checked(*given)
        claim = core.Claim.checked(self.coverage, self.confidence, self.sides, limits)
        return limited(Measurements.single(self.measurements)), limits, claim


class ToleranceLimits(Schema):
    """An end is null if it was not asked for or is infinite, and both are if the sample is too small."""

    lower: Number | None
    upper: Number | None


class ToleranceInterval(Schema):
    verdict: core.ToleranceVerdict | None
    """`conforms` if the interval is within the limits or on them, and the data bar no pass. Null without limits."""
    statement: str
    interval: ToleranceLimits
    sides: core.Sides
    factor: Number | None
    """The k of mean ± k·s: for the normal, and for the lognormal's logarithms."""
    distribution: Distribution | None
    """The fitted lognormal, Weibull or gamma."""
    achieved_confidence: Number | None
    """Of a distribution-free interval, whose ends are measurements: at least what was asked for."""
    needed_sample_size: Count | None
    """The least sample that has a distribution-free interval. Null for a family."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, found: core.ToleranceInterval) -> Self:
        fitted = found.fitted.distribution if found.fitted else None
        return cls(
            verdict=found.verdict,
            statement=found.statement,
            interval=ToleranceLimits(lower=finite(found.ends.get(-1)), upper=finite(found.ends.get(1))),
            sides=found.claim.sides,
            factor=found.factor,
            distribution=Distribution.from_core(fitted) if fitted else None,
            achieved_confidence=found.achieved_confidence,
            needed_sample_size=found.needed_sample_size,
            warnings=cautions(found.warnings),
        )
