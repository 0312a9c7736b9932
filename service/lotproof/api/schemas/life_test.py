"""The life test and the risk point."""

import math
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, field_validator

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.base import Flag, NonNegative, Number, Positive, Probability, Schema, finite
from lotproof.api.schemas.distribution import Distribution
from lotproof.distributions import distribution as distributions
from lotproof.errors import InvalidRequest
from lotproof.plans import life_test as core
from lotproof.plans import risks
from lotproof.plans.words import NO_UNIT, Unit
from lotproof.reports.text import plain

# A fraction, which the core holds to 1 unless it is a rate of nonconformities.
Quality = Annotated[Number, Field(ge=0, le=1e6)]

# Operations to evaluate one worst case, by measure. A mean is a quadrature.
_WORK_A_CASE, _WORK_A_MEAN = 400_000, 5_000_000


class LifeTestTerms(Schema):
    """A life test, apart from its distribution."""

    measure: core.Measure
    """Which life is specified. `scale` is the distribution's scale parameter, which is not its average life."""
    percent: Number | None = Field(None, gt=0, lt=100)
    """For the measure `percentile`: 10 is B10 life, by which 10% of units have failed."""
    specified_life: Positive = 1.0
    test_time: Positive | None = None
    """How long each unit is tested. Leave it out only to solve for the shortest single test."""
    acceleration_factor: Positive = 1.0
    """How many times faster units age on test than in use."""

    def with_distribution(self, distribution: distributions.Distribution) -> core.LifeTest:
        self.check_percent()
        return core.LifeTest(
            distribution, self.measure, self.test_time, self.specified_life, self.acceleration_factor, self.percent
        )

    def check_percent(self) -> None:
        if self.measure == "percentile" and self.percent is None:
            raise InvalidRequest("Add percent: 10 for B10 life.", "/life_test/percent")
        if self.measure != "percentile" and self.percent is not None:
            raise InvalidRequest("Remove percent, or use the measure 'percentile'.", "/life_test/percent")


class WorstCase(Schema):
    """A distribution and an acceleration factor that the life data allow, and that are the worst for some lot."""

    distribution: Distribution
    acceleration_ratio: Positive = 1.0
    """Its acceleration factor over the life test's."""
    consumer_only: Flag | None = Field(None, exclude_if=lambda flag: not flag)
    """True if only the consumer's risk is guarded against it. Without this, the producer's figures are too cautious."""

    def to_core(self, test: LifeTestTerms, pointer: str) -> core.WorstCase:
        if not 0 < self.acceleration_ratio * test.acceleration_factor < math.inf:
            raise InvalidRequest("This makes a factor beyond the range of a number.", f"{pointer}/acceleration_ratio")
        distribution = self.distribution.to_core(f"{pointer}/distribution")
        return core.WorstCase(distribution, self.acceleration_ratio, bool(self.consumer_only))


class GuardRange(Schema):
    """The tests that worst cases were made for. Its ends are `test_time` × `acceleration_factor` / `specified_life`."""

    lower: NonNegative = 0.0
    upper: NonNegative | None = None
    """Null for no end; 0 if no test is known to be covered."""
    measure: core.Measure | None = None
    """With `percent`, the life that was specified. Null if the cases serve for any, as a range of shapes does."""
    percent: Number | None = Field(None, gt=0, lt=100)
    one_sided: Flag = False
    """True if the requirement needed one confidence bound at a time. A new design that needs two then warns."""

    def to_core(self) -> core.GuardRange:
        upper = math.inf if self.upper is None else self.upper
        if upper < self.lower:
            raise InvalidRequest("The upper end is below the lower.", "/life_test/guard_range/upper")
        return core.GuardRange(self.lower, upper, self.measure, self.percent, self.one_sided)

    @classmethod
    def from_core(cls, made: core.GuardRange) -> Self:
        return cls(**made._asdict() | {"upper": finite(made.upper)})


class LifeTest(LifeTestTerms):
    """Units are tested for a fixed time, and those that fail by then are counted."""

    distribution: Distribution
    """Only its shape matters: its scale is whatever gives the life in question."""
    worst_cases: list[WorstCase] = Field(default_factory=list, max_length=100, exclude_if=lambda cases: not cases)
    """From a guarded plan; keep them with it. Decisions, curves, sheets and new designs then allow for them."""
    test_condition: str | None = Field(None, max_length=1000, exclude_if=lambda words: not words)
    """The stresses at which units are tested, in words for the statement and the sheet."""
    guard_range: GuardRange | None = Field(None, exclude_if=lambda made: made is None)
    """Keep it with `worst_cases`. Any other test warns `guard_out_of_range`, and so does a new design without it.
    For worst cases of your own that hold at every test time, give `{}`."""
    model_contradicted: Flag | None = Field(None, exclude_if=lambda flag: not flag)
    """True if the life data contradict the distribution. Whatever uses this test then repeats the warning."""
    percent_confirmed: Flag | None = Field(None, exclude_if=lambda flag: not flag)
    """True if a `percent` below 1, or of 80 or more, is meant, as a demonstration's is. It is then not warned of."""

    def to_core(self, unit: Unit = NO_UNIT) -> core.LifeTest:
        expect_work(len(self.worst_cases) * (_WORK_A_MEAN if self.measure == "mean" else _WORK_A_CASE))
        test = self.with_distribution(self.distribution.to_core("/life_test/distribution"))
        cases = tuple(case.to_core(self, f"/life_test/worst_cases/{i}") for i, case in enumerate(self.worst_cases))
        return replace(
            test,
            unit=unit,
            worst_cases=cases,
            test_condition=plain(self.test_condition),
            guard_range=self.guard_range.to_core() if self.guard_range else None,
            model_contradicted=bool(self.model_contradicted),
            percent_confirmed=bool(self.percent_confirmed),
        )

    @classmethod
    def from_core(cls, test: core.LifeTest) -> Self:
        return cls(
            distribution=Distribution.from_core(test.distribution),
            measure=test.measure,
            percent=test.percent,
            specified_life=test.specified_life,
            test_time=test.test_time,
            acceleration_factor=test.acceleration_factor,
            worst_cases=[
                WorstCase(
                    distribution=Distribution.from_core(distribution), acceleration_ratio=ratio, consumer_only=only
                )
                for distribution, ratio, only in test.worst_cases
            ],
            test_condition=test.test_condition or None,
            guard_range=GuardRange.from_core(test.guard_range) if test.guard_range else None,
            model_contradicted=test.model_contradicted,
            percent_confirmed=test.percent_confirmed,
        )


class RiskPoint(Schema):
    """The consumer's risk is that of accepting a lot of this quality; the producer's, that of rejecting one."""

    # The inverse of the incomplete beta function fails far below this.
    risk: Number = Field(ge=1e-30, lt=1)
    """1 less the confidence. It holds when within a relative 1e-12 of this limit, so exact ties count."""
    life_ratio: Positive | None = None
    """True life over specified life, in a life test or a test of MTBF. The consumer's defaults to 1."""
    fraction: Quality | None = None
    """The fraction nonconforming, when there is no life test; for `nonconformities`, their rate per unit. The
    consumer's is the RQL or LTPD, and the producer's the AQL. An answer's point, with both, can be sent back,
    unless its risk is 0."""

    @field_validator("risk", mode="before")
    @classmethod
    def _refuse_certainty(cls, risk: object) -> object:
        if risk == 0:
            raise ValueError(
                "A risk of 0 cannot be required. Give the risk that you accept. A sheet or a decision needs no "
                "requirement, so there you can leave it out"
            )
        return risk

    def to_core(self) -> risks.RiskPoint:
        fraction = None if self.fraction is None else risks.Fraction.of(self.fraction)
        return risks.RiskPoint(self.risk, fraction, self.life_ratio)


DEFAULT_PRODUCER = risks.RiskPoint(0.05)


class Risks(Schema):
    """The two parties' risks, as every design request has them."""

    consumer: RiskPoint
    producer: RiskPoint | None = None
    """Defaults to a risk of 0.05. Without a quality, the answer gives the poorest one at which the risk holds."""

    def points(self) -> tuple[risks.RiskPoint, risks.RiskPoint]:
        return self.consumer.to_core(), self.producer.to_core() if self.producer else DEFAULT_PRODUCER


class AchievedRisk(Schema):
    """The plan's true risk at a quality."""

    risk: Probability
    life_ratio: Number | None
    """Null without a life test, and when only a lot that never fails would do."""
    fraction: Number | None
    """The fraction that fails, rounded to whole units for hypergeometric counts. Null for an `mtbf` plan."""

    @classmethod
    def from_core(cls, point: risks.RiskPoint) -> Self:
        life_ratio = point.life_ratio if point.life_ratio != float("inf") else None
        return cls(risk=point.risk, life_ratio=life_ratio, fraction=point.fraction and float(point.fraction.failing))
