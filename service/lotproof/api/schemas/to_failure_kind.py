"""The test to failure, as a kind of plan."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from lotproof.api.schemas.base import Number, PositiveCount, Schema
from lotproof.api.schemas.plan_kinds import limit_units
from lotproof.errors import InvalidRequest
from lotproof.plans.kinds import to_failure
from lotproof.plans.kinds.shared.conditional import Family

# Quotients of these stay finite.
_Amount = Annotated[Number, Field(ge=1e-100, le=1e100)]


class Planning(Schema):
    """The spread that you expect: one of these, to suit the family. It never affects a verdict or the consumer's
    risk."""

    shape: Annotated[Number, Field(ge=0.05, le=1000)] | None = Field(None, exclude_if=lambda value: value is None)
    """For the Weibull."""
    sigma: Annotated[Number, Field(ge=0.001, le=20)] | None = Field(None, exclude_if=lambda value: value is None)
    """For the lognormal: the standard deviation of the natural logarithm of life."""


class ToFailureTerms(Schema):
    """What a test to failure is to show, apart from its size."""

    family: Family
    """The consumer's risk is exact for every shape in it. When unsure, choose `weibull`."""
    percent: Annotated[Number, Field(ge=1e-6, le=99.9999)]
    """The life to show: 10 for B10, and 50 for the median."""
    specified_life: _Amount
    acceleration_factor: _Amount = 1.0
    """How many times faster units age on test than in use. Failure times are given as on test."""
    group_size: PositiveCount | None = None
    """For sudden death, with the Weibull only: each group of this many units stops at its first failure."""
    planning: Planning | None = None
    """Needed for the curve, the producer's risk and the durations."""
    max_test_time: _Amount | None = None
    """The time on test at which the test ends in any case, at least the specified life over the factor. A decision
    learns that it has come from `elapsed_time`. The stated risks and the curve are those of a test that ends sooner."""

    def sized(self, confidence: float, sample_size: int, failures: int) -> to_failure.ToFailurePlan:
        terms = {name: getattr(self, name) for name in ToFailureTerms.model_fields}
        terms["planning"] = self._planning()
        return to_failure.ToFailurePlan(confidence=confidence, sample_size=sample_size, failures=failures, **terms)

    def _planning(self) -> float | None:
        if self.planning is None:
            return None
        name = to_failure.PLANNED[self.family]
        if self.planning.model_dump().keys() != {name}:
            raise InvalidRequest(f"For planning, this family takes its {name} and nothing else.", f"/planning/{name}")
        return float(getattr(self.planning, name))


class ToFailurePlan(ToFailureTerms):
    """Run the units until `failures` of them have failed, and accept the lot if the exact lower bound on its life
    reaches the specified one. It takes no life test."""

    kind: Literal["to_failure"]
    confidence: Annotated[Number, Field(ge=0.5, le=0.999)]
    """That of the bound: 1 less the consumer's risk."""
    sample_size: PositiveCount
    failures: PositiveCount
    """From 3 to 1,000. In sudden death, the number of groups."""

    core: ClassVar = to_failure.ToFailurePlan

    def to_core(self) -> to_failure.ToFailurePlan:
        limit_units(self.sample_size, "/sample_size")
        to_failure.limit_failures(min(self.failures, self.sample_size), "/failures")
        return self.sized(self.confidence, self.sample_size, self.failures)

    @classmethod
    def from_core(cls, plan: to_failure.ToFailurePlan) -> Self:
        fields = {name: getattr(plan, name) for name in cls.model_fields.keys() - {"kind", "planning"}}
        planning = Planning(**{to_failure.PLANNED[plan.family]: plan.planning}) if plan.planning else None
        return cls(kind="to_failure", planning=planning, **fields)
