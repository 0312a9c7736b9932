"""The operating characteristic."""

from typing import Self

import numpy as np
from pydantic import Field

from lotproof import errors
from lotproof.api.schemas.base import Caution, Number, Positive, Schema, Seed, cautions, example, finite
from lotproof.api.schemas.design import LIFE_TEST_EXAMPLE
from lotproof.api.schemas.life_test import LifeTest, Quality
from lotproof.api.schemas.plan import Plan, plan_to_core
from lotproof.api.settings import enforce_limit
from lotproof.arrays import Array
from lotproof.plans import life_test as life_tests
from lotproof.plans import plan as plans
from lotproof.plans.oc import OcCurve
from lotproof.plans.words import NO_UNIT, Unit

PLAN_EXAMPLE = {"kind": "single", "sample_size": 57, "acceptance_number": 5}


class PlanInUse(Schema):
    """A plan with its life test, as a design answered them."""

    plan: Plan
    life_test: LifeTest | None = None

    def to_core(self, unit: Unit = NO_UNIT) -> tuple[plans.Plan, life_tests.LifeTest | None]:
        plan, life_test = plan_to_core(self.plan), self.life_test.to_core(unit) if self.life_test else None
        # Here, so that a plan's refusal of its life test points into this object.
        plan.life_scale(life_test)
        return plan, life_test


class OcRequest(PlanInUse):
    """With neither `life_ratios` nor `fractions`, the points span the fall of the curve."""

    model_config = example({"plan": PLAN_EXAMPLE, "life_test": LIFE_TEST_EXAMPLE, "life_ratios": [1, 1.5, 2, 3]})

    life_ratios: list[Positive] | None = Field(None, fail_fast=True)
    """True life over specified life. They need a `life_test`, unless the plan is `mtbf` or `to_failure`."""
    fractions: list[Quality] | None = Field(None, fail_fast=True)
    """Fractions nonconforming, or failing by the end of the test; for `nonconformities`, their rates per unit."""
    seed: Seed = 0
    """For a `to_failure` plan, whose curve is simulated to within 0.001."""

    def grid(self, field: str) -> Array | None:
        """An empty list counts as none: some generated clients send one for a list that was not set."""
        values = getattr(self, field)
        enforce_limit("max_list_length", len(values or ()), "points", f"/{field}")
        return np.array(values) if values else None


class OcPoint(Schema):
    life_ratio: Number | None = None
    """Null without a life test or an MTBF, and where it is infinite."""
    fraction: Number | None = None
    """Rounded to whole units for hypergeometric counts. Null for `mtbf` and `to_failure` plans."""
    acceptance_probability: Number
    """Under the life test's own distribution."""
    least_acceptance_probability: Number | None = Field(None, exclude_if=lambda value: value is None)
    """Over the life test's `worst_cases`: what a producer can count on at this life. Left out without them."""
    greatest_acceptance_probability: Number | None = Field(None, exclude_if=lambda value: value is None)
    """Likewise, what a consumer can count on."""
    average_sample_number: Number | None = None
    """Every stage that is begun counts in full; a sequential plan stops at the deciding unit. Null for `mtbf`."""
    average_outgoing_quality: Number | None = None
    """The fraction nonconforming after rejected lots are screened. Null unless the plan has a `lot_size`."""
    average_total_inspection: Number | None = None
    """Units inspected per lot, screening included. Null unless the plan has a `lot_size`."""


class OperatingCharacteristic(Schema):
    points: list[OcPoint]
    average_outgoing_quality_limit: Number | None
    """The AOQL: the worst average outgoing quality at any fraction. Null unless the plan has a `lot_size`."""
    fraction_at_outgoing_quality_limit: Number | None
    """The incoming fraction at which the AOQL occurs."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, curve: OcCurve, limit: tuple[float, float] | None, warnings: list[errors.Caution]) -> Self:
        columns = {name: column.tolist() for name, column in vars(curve).items() if column is not None}
        rows = zip(*columns.values(), strict=True)
        return cls(
            points=[OcPoint(**dict(zip(columns, map(finite, row), strict=True))) for row in rows],
            average_outgoing_quality_limit=limit[0] if limit else None,
            fraction_at_outgoing_quality_limit=limit[1] if limit else None,
            warnings=cautions(warnings),
        )
