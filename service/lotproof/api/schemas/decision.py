"""Results of a test, and the verdict on the lot."""

from collections.abc import Callable, Sequence
from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Count,
    NonNegative,
    Number,
    OpenProbability,
    PositiveCount,
    Schema,
    cautions,
    example,
    finite,
)
from lotproof.api.schemas.design import LIFE_TEST_EXAMPLE
from lotproof.api.schemas.life_test import RiskPoint
from lotproof.api.schemas.oc import PLAN_EXAMPLE, PlanInUse
from lotproof.api.schemas.plan_kinds import Measurement
from lotproof.api.schemas.record import Record, WithSubject
from lotproof.api.schemas.unit import WithUnit
from lotproof.api.settings import enforce_limit
from lotproof.plans import decisions as core
from lotproof.plans import results
from lotproof.plans.plan import Plan, Verdict


class Result(Schema):
    """One group or stage, or one unit of a sequential plan. Give `failures`, `failure_times`, or both if they agree."""

    failures: Count | None = None
    """The failures in this entry alone, up to the test time."""
    failure_times: list[NonNegative] | None = Field(None, fail_fast=True)
    """A time at or before the test time is a failure; a later one is a survivor. Survivors need not be listed.
    For `mtbf`, they are on the clock of total time. A `to_failure` plan needs them, exact and in any order."""
    withdrawn: Count = 0
    """Units that left the test early without failing."""
    withdrawal_times: list[NonNegative] | None = Field(None, fail_fast=True)
    """For a `to_failure` plan only, in place of `withdrawn`: when each such unit left."""
    units: PositiveCount | None = None
    """For a sequential plan only: this entry stands for so many units in a row, none of which failed."""
    inspected: Count | None = None
    """For a running tally: this entry's units so far. With fewer than the plan gives it, the lot cannot be accepted."""
    measurements: list[Measurement] | None = Field(None, fail_fast=True)
    """For a `variables` plan, in place of the rest. With fewer than its sample size, the test goes on."""

    def to_core(self) -> results.Result:
        return results.Result(**vars(self))


def results_to_core(
    entries: Sequence[Result], plan: Plan, previous_failures: Sequence[int] = ()
) -> list[results.Result]:
    """The results, once they and the earlier lots are known to be within the limit on lists."""
    enforce_limit("max_list_length", len(previous_failures), "earlier lots", "/previous_failures")
    surplus = len(entries) - plan.result_layout().most_entries
    enforce_limit("max_list_length", surplus, "entries past the end of the plan", "/results")
    return [entry.to_core() for entry in entries]


class DecisionRequest(WithSubject, WithUnit, PlanInUse):
    model_config = example(
        {"plan": PLAN_EXAMPLE, "life_test": LIFE_TEST_EXAMPLE, "results": [{"failure_times": [212, 431]}]}
    )

    results: list[Result] = Field(fail_fast=True)
    """One entry for each group, stage or sequential unit so far, in order; otherwise one in all. Entries after
    the plan has ended are left out of the verdict, with a warning."""
    elapsed_time: NonNegative | None = None
    """How long every group, or the last stage reported, has run; for `mtbf`, the total. Leave out when finished,
    unless it is a `to_failure` plan's `max_test_time` that has ended the test."""
    confidence: OpenProbability = 0.9
    """The level of the one-sided confidence bound."""
    previous_failures: list[Count] = Field(default_factory=list, fail_fast=True)
    """For a chain plan: the failures in the samples of earlier lots, latest last."""
    consumer: RiskPoint | None = None
    """The requirement, as in the design request. It never changes the verdict: it sets the confidence of
    `requirement_bound`, and a record's sheet shows it."""
    producer: RiskPoint | None = None
    """For a record's sheet only."""

    def decide(self, budget: Callable[[int], None] = lambda operations: None) -> core.Decision:
        plan, life_test = self.to_core(self.time_unit)
        return core.decide(
            plan,
            life_test,
            results_to_core(self.results, plan, self.previous_failures),
            self.elapsed_time,
            self.confidence,
            budget,
            previous_failures=self.previous_failures,
            unit=self.time_unit,
            consumer=self.consumer.to_core() if self.consumer else None,
        )


class ConfidenceBound(Schema):
    """What the results support. Withdrawn units count as failed or, in a test to failure, as whichever is worse."""

    confidence: Number
    life: Number | None
    """The life is at least this, in the life test's measure, or the MTBF is. Null without either, or if infinite."""
    life_ratio: Number | None
    """`life` over the specified life."""
    fraction: Number | None
    """The fraction failing by the test time, or the rate of nonconformities, is at most this. Null for `mtbf` and
    `to_failure`."""
    reliability: Number | None = None
    """At least this share survives the specified life or, without a life test, passes the test. Null for `mtbf`
    and for nonconformities."""

    @classmethod
    def from_core(cls, bound: core.ConfidenceBound | None) -> Self | None:
        return cls(**{name: finite(value) for name, value in vars(bound).items()}) if bound else None


class MeasuredLot(Schema):
    """What the measurements say of the lot, if they are normal."""

    mean: Number
    standard_deviation: Number
    """The plan's, if it has a known one; otherwise the sample's, with n − 1 in the denominator."""
    estimated_fraction: Number | None
    """The unbiased estimate of the fraction beyond the limits. Null if the measurements have no spread."""


class Decision(Schema):
    decision: Verdict
    """`inconclusive`: the test is over, but the verdict depends on withdrawn units, or the measurements or failure
    times are too few or too alike to judge."""
    reason: str
    in_gap: bool
    """Accepted with a count between an `aql` plan's two last numbers, which ends reduced inspection."""
    failures: Count
    """The failures counted, over all entries; for a `variables` plan, the measurements outside the limits."""
    withdrawn: Count
    next_sample_size: Count | None
    """With `continue`: the units to test next. Null while only time is wanting."""
    confidence_bound: ConfidenceBound | None
    """Null until the test is over, and where `no_bound_reason` says why."""
    requirement_bound: ConfidenceBound | None = None
    """The same at the requirement's own confidence, 1 less the consumer's risk, from the results up to the end of the
    plan. Null without `consumer`."""
    demonstrated_life: Number | None = None
    """For a `to_failure` plan: the lower bound on life that decided, at the plan's confidence."""
    no_bound_reason: str | None
    """Why `confidence_bound` is null."""
    variables: MeasuredLot | None
    """Null unless a `variables` plan has all its measurements."""
    warnings: list[Caution]
    record: Record | None = None
    """Null without a `subject`."""

    @classmethod
    def from_core(cls, decision: core.Decision) -> Self:
        finding, total = decision.finding, decision.evidence.total
        return cls(
            decision=finding.verdict,
            reason=finding.reason,
            in_gap=finding.in_gap,
            failures=total.failures,
            withdrawn=total.withdrawn,
            next_sample_size=finding.next_sample_size,
            confidence_bound=ConfidenceBound.from_core(decision.bound),
            requirement_bound=ConfidenceBound.from_core(decision.requirement_bound),
            demonstrated_life=finite(finding.demonstrated_life),
            no_bound_reason=decision.no_bound_reason,
            variables=MeasuredLot(**finding.measured._asdict()) if finding.measured else None,
            warnings=cautions(decision.warnings),
        )
