"""Requests for double and sequential plans, and their answer."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import Number, PositiveCount, example
from lotproof.api.schemas.design import Design, DesignRequest
from lotproof.api.schemas.plan_kinds import Sampled
from lotproof.plans.design.savings import Saving

_RISKS_EXAMPLE = {"consumer": {"risk": 0.1, "fraction": 0.15}, "producer": {"risk": 0.05, "fraction": 0.05}}


class DoubleRequest(Sampled, DesignRequest):
    """The producer needs a quality."""

    model_config = example(_RISKS_EXAMPLE)

    second_sample_multiple: Number = Field(1.0, ge=0.1, le=10)
    """The second sample is this multiple of the first, rounded up."""


class SequentialRequest(DesignRequest):
    """The producer needs a quality."""

    model_config = example(_RISKS_EXAMPLE)

    max_sample_size: PositiveCount | None = None
    """The test ends by this unit. Defaults to half as many again as the least single plan."""
    lot_size: PositiveCount | None = None
    """The test also ends within the lot. Counts stay binomial."""


class StagedDesign(Design):
    """A design, with the units that it tests on average."""

    consumer_average_sample_number: Number
    """For lots of the consumer's quality."""
    producer_average_sample_number: Number
    """For lots of the producer's quality."""
    single_sample_size: PositiveCount
    """The least single plan for the same risks, for comparison."""

    @classmethod
    def from_saving(cls, saving: Saving) -> Self:
        return cls(
            **dict(Design.from_core(saving.design)),
            consumer_average_sample_number=saving.consumer_average,
            producer_average_sample_number=saving.producer_average,
            single_sample_size=saving.single.units,
        )
