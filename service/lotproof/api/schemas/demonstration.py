"""Reliability demonstrations, such as R90/C90."""

from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import Count, Number, PositiveCount, example
from lotproof.api.schemas.design import Design
from lotproof.api.schemas.unit import WithUnit
from lotproof.api.schemas.weibayes import KnownShape
from lotproof.plans.design import demonstration as core

# Quotients of these stay finite.
_Amount = Annotated[Number, Field(ge=1e-100, le=1e100)]
_Level = Annotated[Number, Field(ge=1e-9, lt=1)]


class DemonstrationRequest(KnownShape, WithUnit):
    """With `sample_size` the test time is solved for, and otherwise the units. A test of one life needs no shape."""

    model_config = example({"reliability": 0.9, "confidence": 0.9, "life": 1000, "shape": 2, "test_time": 1500})

    reliability: _Level
    """The share of units that must survive `life`: 0.9 for R90."""
    confidence: _Level
    """One-sided: 0.9 for C90."""
    life: _Amount = 1.0
    """In the unit of `test_time`. Left at 1, test times are in lives."""
    acceleration_factor: _Amount = 1.0
    """How many times faster units age on test than in use."""
    failures_allowed: Count = 0
    sample_size: PositiveCount | None = None
    """The units at hand. It needs a shape, or a range of them."""
    test_time: _Amount | None = None
    """How long each unit is tested. With neither this nor `sample_size`, one life over the acceleration factor."""

    def claim(self) -> core.Claim:
        return core.Claim(self.reliability, self.confidence, self.life, self.acceleration_factor, self.time_unit)


class Demonstration(Design):
    """A `single` plan. Without a shape `life_test` is null, and the plan has the test time. For a range of shapes, the
    life test has the one that governs, and both ends as its `worst_cases`, the lower first."""

    test_time: Number
    """How long each unit is tested."""

    @classmethod
    def from_found(cls, found: core.Demonstration) -> Self:
        return cls(**vars(Design.from_core(found.design)) | {"statement": found.statement}, test_time=found.test_time)
