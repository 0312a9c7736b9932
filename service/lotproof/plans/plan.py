"""The plan protocol: all that designs, curves, decisions and the test sheet know of a kind of plan."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self, TypeAlias

from lotproof.arrays import Real
from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.layouts import ResultLayout
from lotproof.plans.life_test import LifeScale, LifeTest, checked_life_test
from lotproof.plans.results import Evidence
from lotproof.plans.risks import Fraction, Outcomes, RiskPoint
from lotproof.plans.words import Unit

Verdict: TypeAlias = Literal["accept", "reject", "continue", "inconclusive"]

# Work is counted in operations of about a nanosecond. A point of a curve costs this much, mostly to write the answer.
WORK_PER_POINT = 30_000
# A root takes about this many evaluations.
PASSES_PER_ROOT = 12


class MeasuredLot(NamedTuple):
    """What measurements say of a lot. The deviation is the one that it was judged by."""

    mean: float
    standard_deviation: float
    estimated_fraction: float | None


class Life(NamedTuple):
    """A plan's own specified life."""

    measure_name: str
    specified_life: float


class LifeShown(NamedTuple):
    """Lower bounds on the life ratio and, where it means something, on the share that survives the specified life."""

    life_ratio: float
    reliability: float | None = None


class Finding(NamedTuple):
    """What a plan makes of the evidence. A lot can be rejected before its test `is_over`, which a bound needs."""

    verdict: Verdict
    reason: str
    is_over: bool = False
    # How many units to start now, if any.
    next_sample_size: int | None = None
    # Whether the lot is accepted with a count between a plan's two last numbers.
    in_gap: bool = False
    warnings: tuple[Caution, ...] = ()
    measured: MeasuredLot | None = None
    # Why a verdict that is final has no bound.
    no_bound_reason: str = "The test stopped early, so its count understates the failures. Finish it to get a bound."
    # The lower bound on life that the verdict rests on, if it rests on one.
    demonstrated_life: float | None = None
    # Set if the plan ended before the last entry. It is then asked again, with only this many.
    entries_used: int | None = None


@dataclass(frozen=True)
class PlanText:
    """A plan in an operator's words. A design's statement is `sampling` and `rule`; the test sheet has it all."""

    # As in "Double plan".
    name: str
    # A few words, for a legend.
    summary: str
    # (name, value), to be read at a glance.
    figures: Sequence[tuple[str, str]]
    # What to test and for how long, what to write down, and when to accept.
    sampling: str
    recording: str
    rule: str
    model: str
    assumptions: Sequence[str]


class _Plan(ABC):
    """A rule that accepts or rejects a lot.

    A kind is a frozen dataclass that derives from `FractionPlan`, `LifePlan` or a base in `kinds/shared`, and never
    from another kind.
    """

    @property
    @abstractmethod
    def units(self) -> int:
        """The most units that the plan calls for."""

    @property
    def counts(self) -> Counts:
        return BINOMIAL

    @property
    def lot_size(self) -> int | None:
        return None

    @property
    def has_curve(self) -> bool:
        """Whether the chance of acceptance is known at every quality."""
        return True

    @abstractmethod
    def check(self) -> None:
        """Refuse numbers that make no plan. The pointer is relative to the plan."""

    def seeded(self, seed: int) -> Self:
        """The same plan, with this seed for any simulation behind its curve."""
        return self

    def rated_points(self) -> tuple[RiskPoint, RiskPoint | None] | None:
        """The consumer's and the producer's points by which the plan is known, if it carries its own."""
        return None

    def warnings(self) -> list[Caution]:
        """Warnings about the plan itself, which go with every answer that uses it."""
        return []

    def work(self, passes: int, points: int) -> int:
        """The operations for so many evaluations of the curve, at so many qualities in all."""
        return points * (WORK_PER_POINT + 2 * self.counts.work_per_tail(self.units))

    @abstractmethod
    def result_layout(self) -> ResultLayout: ...

    @abstractmethod
    def decide(self, evidence: Evidence) -> Finding:
        """A withdrawn unit might have failed or survived, so a verdict must be the same either way."""

    @abstractmethod
    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText: ...


class FractionPlan(_Plan):
    """A plan for which a lot's quality is a `Fraction`. A life test turns lives into fractions."""

    def life_scale(self, life_test: LifeTest | None) -> LifeScale | None:
        """What turns lives into qualities, if anything does. Refuses a life test that the plan cannot use."""
        return checked_life_test(life_test, self.counts)

    @abstractmethod
    def acceptance(self, fraction: Fraction) -> Real: ...

    @abstractmethod
    def rejection(self, fraction: Fraction) -> Real:
        """The complement of `acceptance`, with its own relative accuracy."""

    def outcomes(self, fraction: Fraction) -> Outcomes:
        """By default, those of a plan that always tests all its units."""
        acceptance = self.acceptance(fraction)
        return Outcomes(acceptance, self.rejection(fraction), self.units, acceptance * self.units)

    @abstractmethod
    def fraction_accepted(self, risk: float) -> Fraction:
        """The least fraction that is accepted with no more than this chance; 1 if there is none."""

    @abstractmethod
    def fraction_rejected(self, risk: float) -> Fraction:
        """The greatest fraction that is rejected with no more than this chance."""

    def risk_warnings(self, consumer: RiskPoint) -> list[Caution]:
        """Warnings of what the plan's curve leaves unsaid about the consumer's risk, at the point asked for."""
        return []

    @abstractmethod
    def bound(self, evidence: Evidence, confidence: float) -> Fraction | None:
        """The least fraction that a test which is over rules out, if any. Withdrawn units count as failed."""


class LifePlan(_Plan):
    """A plan for which a lot's quality is its life ratio. It has its own model of life, and so takes no life test."""

    @property
    @abstractmethod
    def specified(self) -> Life: ...

    def life_scale(self, life_test: LifeTest | None) -> Life:
        if life_test:
            message = "This plan has its own specified life and distribution. Remove the life test."
            raise InvalidRequest(message, "/life_test")
        return self.specified

    @abstractmethod
    def acceptance(self, life_ratio: Real) -> Real: ...

    @abstractmethod
    def rejection(self, life_ratio: Real) -> Real:
        """The complement of `acceptance`."""

    @abstractmethod
    def life_accepted(self, risk: float) -> float:
        """The greatest life ratio that is accepted with no more than this chance."""

    @abstractmethod
    def life_rejected(self, risk: float) -> float:
        """The least life ratio that is rejected with no more than this chance."""

    @abstractmethod
    def bound(self, evidence: Evidence, confidence: float) -> LifeShown:
        """What a test which is over has shown."""


Plan: TypeAlias = FractionPlan | LifePlan
