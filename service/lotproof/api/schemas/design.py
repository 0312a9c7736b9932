"""Requests for a plan, and the answer that they share."""

from typing import Self

from lotproof.api.schemas.base import Caution, Count, Positive, PositiveCount, Schema, cautions, example
from lotproof.api.schemas.life_test import AchievedRisk, LifeTest, Risks
from lotproof.api.schemas.plan import Plan, plan_from_core
from lotproof.api.schemas.plan_kinds import Sampled
from lotproof.api.schemas.unit import WithUnit
from lotproof.plans import life_test as life_tests
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.design import answer as core
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.kinds.group import Rule

LIFE_TEST_EXAMPLE = {
    "distribution": {"family": "weibull", "parameters": {"shape": 2}},
    "measure": "median",
    "specified_life": 1000,
    "test_time": 500,
}
RISKS_EXAMPLE = {"consumer": {"risk": 0.1}, "producer": {"risk": 0.05, "life_ratio": 2}}


class DesignRequest(WithUnit, Risks):
    life_test: LifeTest | None = None
    """Without one, qualities are fractions nonconforming."""

    def core_life_test(self) -> life_tests.LifeTest | None:
        return self.life_test.to_core(self.time_unit).for_new_design() if self.life_test else None

    def requirement(self, counts: Counts = BINOMIAL) -> Requirement:
        return Requirement.resolved(*self.points(), self.core_life_test(), counts)


class SingleRequest(Sampled, DesignRequest):
    """What is left out is solved for."""

    model_config = example({"life_test": LIFE_TEST_EXAMPLE, **RISKS_EXAMPLE})

    sample_size: PositiveCount | None = None
    acceptance_number: Count | None = None


class GroupRequest(DesignRequest):
    model_config = example({"life_test": LIFE_TEST_EXAMPLE, **RISKS_EXAMPLE, "group_size": 5, "rule": "total"})

    group_size: PositiveCount
    """The units that one tester holds."""
    rule: Rule = "per_group"
    """Whether the acceptance number applies to every group, or to their total."""
    acceptance_number: Count | None = None
    """Solved for if left out; it is then 0 unless the producer has a quality."""


class MtbfRequest(WithUnit, Risks):
    model_config = example({"specified_mtbf": 1000, **RISKS_EXAMPLE})

    specified_mtbf: Positive
    """The mean time between failures to be shown. Life ratios are multiples of it."""
    acceptance_number: Count | None = None
    """Solved for if left out; it is then 0 unless the producer has a life ratio."""


class Design(Schema):
    """A plan, with the risks that it achieves."""

    plan: Plan
    life_test: LifeTest | None
    consumer: AchievedRisk
    producer: AchievedRisk
    statement: str
    """The plan in plain words, for an operator."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, design: core.Design) -> Self:
        return cls(
            plan=plan_from_core(design.plan),
            life_test=LifeTest.from_core(design.life_test) if design.life_test else None,
            consumer=AchievedRisk.from_core(design.consumer),
            producer=AchievedRisk.from_core(design.producer),
            statement=design.statement,
            warnings=cautions(design.warnings),
        )
