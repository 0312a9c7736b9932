"""The answer to a design: a plan, the risks that it achieves, its statement and its warnings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lotproof.errors import Notice
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.risks import Fraction, RiskPoint, holds, nudged
from lotproof.plans.words import Unit, number, percentage

# A least life ratio that is sent back must hold its risk, whatever the rounding on the way to its fraction.
LIFE_RATIO_MARGIN = 1 + 1e-12


@dataclass(frozen=True)
class Design:
    """`consumer` and `producer` hold the risks achieved."""

    plan: Plan
    life_test: LifeTest | None
    consumer: RiskPoint
    producer: RiskPoint
    notices: tuple[Notice, ...]

    @property
    def statement(self) -> str:
        text, bad, good = self.plan.describe(self.life_test, Unit()), self.consumer, self.producer
        return (
            f"{text.sampling} {text.rule} A lot {self._quality(bad)} is accepted with a chance of "
            f"{percentage(bad.risk)}; one {self._quality(good)} is rejected with a chance of {percentage(good.risk)}."
        )

    def noting(self, *notices: Notice) -> "Design":
        return replace(self, notices=(*self.notices, *notices))

    def _quality(self, point: RiskPoint) -> str:
        lives = self.plan.life_scale(self.life_test)
        if lives and (point.life_ratio or point.fraction is None):
            return f"whose {lives.measure_name} is {number((point.life_ratio or math.inf) * lives.specified_life)}"
        share = percentage(float(point.quality.failing))
        return f"in which {share} of units would fail" if lives else f"that is {share} nonconforming"


def assess(plan: Plan, requirement: Requirement) -> Design:
    """What any plan achieves at the requirement's qualities."""
    consumer, producer, life_test = requirement.consumer, requirement.producer, requirement.life_test
    consumer = RiskPoint(float(plan.acceptance(consumer.quality)), consumer.fraction, consumer.life_ratio)
    if producer.fraction is None:
        producer = _poorest_safe_quality(plan, producer.risk, plan.life_scale(life_test))
    else:
        producer = RiskPoint(float(plan.rejection(producer.fraction)), producer.fraction, producer.life_ratio)
    consumer, producer = _settled(consumer, requirement.consumer), _settled(producer, requirement.producer)
    notices = life_test.notices(consumer.life_ratio or 1.0, consumer.quality) if life_test else []
    if not plan.units:
        consumer, producer = replace(consumer, fraction=None), replace(producer, fraction=None)
    return Design(plan, life_test, consumer, producer, (*notices, *_missed(requirement, consumer, producer)))


def assess_as_asked(plan: Plan, life_test: LifeTest | None, consumer: RiskPoint, producer: RiskPoint) -> Design:
    """As `assess`, for the points as a caller gave them."""
    return assess(plan, Requirement.resolved(consumer, producer, life_test, plan.counts, plan.life_scale(life_test)))


def _poorest_safe_quality(plan: Plan, risk: float, lives: LifeScale | None) -> RiskPoint:
    """The greatest fraction, and the least life ratio, at which the producer's risk holds."""
    fraction = plan.fraction_rejected(risk)
    achieved = float(plan.rejection(fraction))
    if not holds(achieved, risk):
        failing = nudged(float(fraction.failing), lambda trial: holds(plan.rejection(Fraction.of(trial)), risk), -1)
        fraction = Fraction.of(failing)
        achieved = float(plan.rejection(fraction))
    life_ratio = float(lives.life_ratio(fraction)) * LIFE_RATIO_MARGIN if lives else math.nan
    return RiskPoint(achieved, fraction, life_ratio if 0 < life_ratio < math.inf else None)


def _settled(achieved: RiskPoint, asked: RiskPoint) -> RiskPoint:
    """A tie is reported as one, not as a rounding error above the limit."""
    tied = achieved.risk > asked.risk and holds(achieved.risk, asked.risk)
    return replace(achieved, risk=asked.risk) if tied else achieved


def _missed(asked: Requirement, consumer: RiskPoint, producer: RiskPoint) -> Iterator[Notice]:
    for party, limit, risk in (
        ("consumer", asked.consumer.risk, consumer.risk),
        ("producer", asked.producer.risk, producer.risk),
    ):
        if not holds(risk, limit):
            message = f"The {party}'s risk is {percentage(risk)}, above the {percentage(limit)} asked for."
            yield Notice(f"{party}_risk_missed", message)
