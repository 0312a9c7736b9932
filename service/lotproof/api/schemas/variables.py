"""The request for a variables plan, and its answer."""

from typing import Self

from lotproof.api.schemas.base import Number, PositiveCount, Schema, example, finite
from lotproof.api.schemas.design import Design
from lotproof.api.schemas.life_test import RiskPoint
from lotproof.api.schemas.plan_kinds import Specified
from lotproof.plans.design import variables as core


class VariablesRequest(Specified):
    """Both parties need a `fraction`: the share of the lot beyond the limits."""

    model_config = example(
        {"consumer": {"risk": 0.1, "fraction": 0.05}, "producer": {"risk": 0.05, "fraction": 0.01}, "upper_limit": 10}
    )

    consumer: RiskPoint
    producer: RiskPoint


class DistanceRange(Schema):
    lower: Number
    upper: Number


class VariablesDesign(Design):
    """A design. With two limits, its risks are those of one, which are then a close approximation."""

    critical_distance_range: DistanceRange
    """Any critical distance in this range holds both risks. The plan has the middle one."""
    maximum_standard_deviation: Number | None
    """No lot with a greater one is accepted. Null with one limit."""
    single_sample_size: PositiveCount | None
    """The least single plan for the same risks, for comparison. Null if that is past the limit on units."""

    @classmethod
    def from_found(cls, found: core.VariablesDesign) -> Self:
        return cls(
            **dict(Design.from_core(found.design), statement=found.statement),
            critical_distance_range=DistanceRange(**found.distances._asdict()),
            maximum_standard_deviation=finite(found.plan.maximum_standard_deviation),
            single_sample_size=found.single_units,
        )
