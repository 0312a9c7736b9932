"""The request for a variables plan, and its answer."""

from typing import Self

from lotproof.api.schemas.base import Number, PositiveCount, Schema, example, finite
from lotproof.api.schemas.design import Design
from lotproof.api.schemas.life_test import DEFAULT_PRODUCER, RiskPoint
from lotproof.api.schemas.plan_kinds import Specified
from lotproof.errors import InvalidRequest
from lotproof.plans.design import variables as core
from lotproof.plans.design.requirement import Requirement


class VariablesRequest(Specified):
    """A party's `fraction` is the lot's share beyond the limits. Give both, or the consumer's and `sample_size`."""

    model_config = example(
        {"consumer": {"risk": 0.1, "fraction": 0.05}, "producer": {"risk": 0.05, "fraction": 0.01}, "upper_limit": 10}
    )

    consumer: RiskPoint
    producer: RiskPoint | None = None
    """Defaults to a risk of 0.05. Without a fraction, the answer gives the greatest at which the risk holds."""
    sample_size: PositiveCount | None = None
    """The units to be measured; left out, the fewest that hold both risks. If these cannot hold both, or the producer
    has no fraction, the plan just holds the consumer's: 30 units at a risk of 0.05 and a fraction of 0.001 show
    95/99.9."""

    def to_core(self) -> Requirement:
        if self.consumer.fraction is None and self.consumer.life_ratio is None:
            raise InvalidRequest(
                "Give the fraction nonconforming at which the consumer's risk applies.", "/consumer/fraction"
            )
        producer = self.producer.to_core() if self.producer else DEFAULT_PRODUCER
        return Requirement.resolved(self.consumer.to_core(), producer, None)


class DistanceRange(Schema):
    lower: Number
    upper: Number


class VariablesDesign(Design):
    """A design. With two limits, its risks are those of one, which are then a close approximation."""

    critical_distance_range: DistanceRange
    """Any critical distance in this range holds both risks. The plan has the middle one. If none holds both, it is the
    plan's alone."""
    maximum_standard_deviation: Number | None
    """No lot with a greater one is accepted. Null with one limit."""
    single_sample_size: PositiveCount | None
    """The least single plan for the same risks, or the consumer's alone if the producer gave no fraction.
    Null if that is past the limit on units."""

    @classmethod
    def from_found(cls, found: core.VariablesDesign) -> Self:
        return cls(
            **dict(Design.from_core(found.design), statement=found.statement),
            critical_distance_range=DistanceRange(**found.distances._asdict()),
            maximum_standard_deviation=finite(found.plan.maximum_standard_deviation),
            single_sample_size=found.single_units,
        )
