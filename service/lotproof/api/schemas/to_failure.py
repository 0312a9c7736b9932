"""The design of a test to failure."""

from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import Number, PositiveCount, Seed, example
from lotproof.api.schemas.design import Design
from lotproof.api.schemas.life_test import Risks
from lotproof.api.schemas.plan_kinds import SinglePlan
from lotproof.api.schemas.to_failure_kind import ToFailureTerms
from lotproof.api.schemas.unit import WithUnit
from lotproof.plans.design import to_failure as core
from lotproof.plans.kinds.to_failure import LEAST_FAILURES, ToFailurePlan
from lotproof.plans.words import complement


class ToFailureRequest(WithUnit, Risks, ToFailureTerms):
    """Risks run from 0.001 to 0.5, and the consumer's life ratio is 1. Give at most one of `failure_share`, `failures`
    and `group_size`."""

    model_config = example(
        {
            "family": "weibull",
            "percent": 10,
            "specified_life": 1000,
            "consumer": {"risk": 0.1},
            "producer": {"risk": 0.05, "life_ratio": 2.5},
            "planning": {"shape": 2.44},
            "unit": "h",
        }
    )

    sample_size: PositiveCount | None = None
    """Solved for if left out, which needs `planning` and the producer's `life_ratio`."""
    failure_share: Annotated[Number, Field(gt=0, le=1)] | None = None
    """The test stops once this share of its units has failed, and at least 3. By default all run to failure."""
    failures: PositiveCount | None = None
    """With `sample_size`: the test stops at this many failures, from 3 to 1,000."""
    seed: Seed = 0
    """For the producer's risk, which is simulated to within 0.001."""

    def terms(self) -> ToFailurePlan:
        return replace(self.sized(complement(self.consumer.risk), LEAST_FAILURES, LEAST_FAILURES), seed=self.seed)

    def stop(self) -> core.Stop:
        return core.Stop(self.failure_share, self.failures, self.group_size)


class ToFailureDesign(Design):
    """`life_test` and both fractions are null. Without `planning`, so are the times and the producer's life ratio."""

    average_duration: Number | None
    """The time on test until the last failure, for a lot of the producer's quality. Groups run side by side."""
    average_total_time: Number | None
    """For that lot, the time on test summed over all units."""
    counting_plan: SinglePlan | None
    """The least plan that holds the same risks by counting the failures within the specified life. Null if it would
    pass the limit on units."""
    comparison: str
    """The units and the times of the two plans, in words. The statement ends with it."""

    @classmethod
    def from_found(cls, found: core.ToFailureDesign) -> Self:
        design = Design.from_core(found.design)
        return cls(
            **vars(design) | {"statement": f"{design.statement} {found.comparison}"},
            average_duration=found.average_duration,
            average_total_time=found.average_total_time,
            counting_plan=SinglePlan.from_core(found.counting) if found.counting else None,
            comparison=found.comparison,
        )
