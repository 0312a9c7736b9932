"""What a plan is asked to do: the two parties' risks, with their qualities turned into fractions."""

import math
from dataclasses import dataclass

from lotproof.errors import InvalidRequest
from lotproof.plans.counts import BINOMIAL, Counts, Rounding
from lotproof.plans.life_test import LifeScale, LifeTest, checked_life_test
from lotproof.plans.plan import FractionPlan
from lotproof.plans.risks import RiskPoint
from lotproof.plans.worst_cases import for_consumer, for_producer


@dataclass(frozen=True)
class Requirement:
    consumer: RiskPoint
    producer: RiskPoint
    life_test: LifeTest | None = None

    @classmethod
    def resolved(
        cls,
        consumer: RiskPoint,
        producer: RiskPoint,
        life_test: LifeTest | None,
        counts: Counts = BINOMIAL,
        plan: FractionPlan | None = None,
    ) -> "Requirement":
        """The requirement for a caller's points, each with its fraction.

        Given the `plan` to be assessed, the consumer needs no quality: `assess` solves for it.
        """
        if (lives := plan.life_scale(life_test) if plan else checked_life_test(life_test, counts)) is None:
            _check_fractions(consumer, producer, counts, plan is None)
        else:
            if life_test:
                consumer = _by_life_ratio(consumer, life_test, counts, math.ceil)
                producer = _by_life_ratio(producer, life_test, counts, math.floor)
            consumer = checked_life_ratios(consumer, producer)
        # A finite lot rounds each quality away from the other party's.
        return cls(
            _with_fraction(consumer, lives and for_consumer(lives), counts, math.ceil),
            _with_fraction(producer, lives and for_producer(lives), counts, math.floor),
            life_test,
        )


def checked_life_ratios(consumer: RiskPoint, producer: RiskPoint) -> RiskPoint:
    """Refuse points that do not suit a test of life. Gives the consumer's, with its life ratio defaulting to 1."""
    for party, point in (("consumer", consumer), ("producer", producer)):
        if point.fraction is not None:
            raise InvalidRequest("In a test of life, give a life ratio instead of a fraction.", f"/{party}/fraction")
    life_ratio = consumer.life_ratio or 1.0
    if producer.life_ratio is not None and producer.life_ratio <= life_ratio:
        message = f"The producer's lot is the better one: give a life ratio above the consumer's, {life_ratio:g}."
        raise InvalidRequest(message, "/producer/life_ratio")
    return RiskPoint(consumer.risk, None, life_ratio)


def _by_life_ratio(point: RiskPoint, life_test: LifeTest, counts: Counts, rounding: Rounding) -> RiskPoint:
    """An answer's point has both qualities. Sent back, it loses the fraction, if that still follows from the ratio."""
    if point.fraction is None or point.life_ratio is None:
        return point
    exact = [case.fraction(point.life_ratio) for case in life_test.cases]
    implied = [fraction.failing for each in exact for fraction in (each, counts.attainable(each, rounding))]
    agrees = any(math.isclose(point.fraction.failing, failing, rel_tol=1e-6) for failing in implied)
    return RiskPoint(point.risk, None, point.life_ratio) if agrees else point


def _check_fractions(consumer: RiskPoint, producer: RiskPoint, counts: Counts, needs_consumer: bool) -> None:
    for party, point in (("consumer", consumer), ("producer", producer)):
        if point.life_ratio is not None:
            raise InvalidRequest("A life ratio needs a life test. Add one, or give a fraction.", f"/{party}/life_ratio")
        if point.fraction is not None:
            counts.check(float(point.fraction.failing), f"/{party}/fraction")
    if needs_consumer if consumer.fraction is None else consumer.fraction.failing == 0:
        message = "Give the fraction nonconforming, above 0, at which the consumer's risk applies; or add a life test."
        raise InvalidRequest(message, "/consumer/fraction")
    if consumer.fraction and producer.fraction and not producer.fraction.is_below(consumer.fraction):
        message = f"The producer's lot is the better one: give a fraction below {consumer.fraction.failing:g}."
        raise InvalidRequest(message, "/producer/fraction")


def _with_fraction(point: RiskPoint, lives: LifeScale | None, counts: Counts, rounding: Rounding) -> RiskPoint:
    exact = lives.fraction(point.life_ratio) if lives and point.life_ratio else point.fraction
    fraction = exact and counts.attainable(exact, rounding)
    return RiskPoint(point.risk, fraction, point.life_ratio, None if fraction is exact else exact)
