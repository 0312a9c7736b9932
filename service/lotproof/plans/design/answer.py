"""The answer to a design: a plan, the risks that it achieves, its statement and its warnings."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from lotproof.arrays import Real
from lotproof.errors import Caution
from lotproof.plans.counts import Hypergeometric
from lotproof.plans.design.requirement import Requirement, checked_life_ratios
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.life_words import assumptions, slips
from lotproof.plans.plan import FractionPlan, LifePlan, Plan
from lotproof.plans.risks import Fraction, RiskPoint, confidence_warnings, holds, nudged
from lotproof.plans.words import NO_UNIT, Unit, chance
from lotproof.plans.worst_cases import for_consumer, for_producer
from lotproof.words import counted, percentage

# A least life ratio that is sent back must hold its risk, whatever the rounding on the way to its fraction.
LIFE_RATIO_MARGIN = 1 + 1e-12
# Rounding to whole units matters when the risk without it is over its limit, and this many times the one stated.
_ROUNDING_MATTERS = 1.2


@dataclass(frozen=True)
class Design:
    """`consumer` and `producer` hold the risks achieved."""

    plan: Plan
    life_test: LifeTest | None
    consumer: RiskPoint
    producer: RiskPoint
    warnings: tuple[Caution, ...]
    unit: Unit = NO_UNIT

    @property
    def statement(self) -> str:
        text, bad, good = self.plan.describe(self.life_test, self.unit), self.consumer, self.producer
        promise = f"A lot {self.quality(bad)} is {self._fate('accepted', bad)}"
        # Nobody needs telling that a flawless lot passes.
        if good.life_ratio or (good.fraction is not None and good.fraction.failing > 0):
            promise += f"; one {self.quality(good)} is {self._fate('rejected', good)}"
        elif isinstance(self.plan, FractionPlan) and isinstance(lot := self.plan.counts, Hypergeometric):
            flawed = RiskPoint(float(self.plan.rejection(lot.holding(1))), lot.holding(1))
            promise += f"; one {self.quality(flawed)} is {self._fate('rejected', flawed)}"
        return f"{text.sampling} {text.rule} {promise}. {self.basis}".rstrip()

    @property
    def basis(self) -> str:
        """What the chances take for granted, and no request can show to be false."""
        return assumptions(self.life_test, self.consumer.life_ratio) if self.life_test else ""

    def noting(self, *warnings: Caution) -> "Design":
        return replace(self, warnings=(*self.warnings, *warnings))

    def quality(self, point: RiskPoint) -> str:
        """A point's quality, as words to follow "a lot"."""
        lives, counts = self.plan.life_scale(self.life_test), self.plan.counts
        held = self.defectives(point)
        if lives and (point.life_ratio or point.fraction is None):
            life = self.unit.amount((point.life_ratio or math.inf) * lives.specified_life)
            return f"whose {lives.measure_name} is {life}" + (held and f" (taken as {held} failing)")
        failing = float(point.quality.failing)
        if lives:
            return f"in which {held or f'{percentage(failing)} of units'} would fail"
        return f"{'with' if counts.is_rate else 'that is'} {counts.in_words(failing)}" + (held and f" ({held})")

    def average_units(self, point: RiskPoint) -> float:
        """The units tested, on average, in lots of a point's quality."""
        if isinstance(self.plan, LifePlan):
            return self.plan.units
        return float(self.plan.outcomes(point.quality).average_sample_number)

    def defectives(self, point: RiskPoint) -> str:
        """The whole number of failing units that a finite lot of this quality is taken to hold; else nothing."""
        if not isinstance(lot := self.plan.counts, Hypergeometric):
            return ""
        return f"{int(lot.defectives(point.quality)):,} of its {counted(lot.lot_size, 'unit')}"

    def _fate(self, verdict: str, point: RiskPoint) -> str:
        # Only in a finite lot is a chance exactly 0; elsewhere it has underflowed.
        if point.risk == 0 and isinstance(self.plan.counts, Hypergeometric):
            return f"never {verdict}"
        return f"{verdict} with a chance of {chance(point.risk)}"


def assess(plan: FractionPlan, requirement: Requirement) -> Design:
    """What a plan achieves at the requirement's qualities. A party without one gets that at which its risk holds."""
    life_test = requirement.life_test
    lives = plan.life_scale(life_test)
    consumer = _achieved(requirement.consumer, plan.acceptance, plan.fraction_accepted, lives, 1)
    producer = _achieved(requirement.producer, plan.rejection, plan.fraction_rejected, lives, -1)
    warnings = confidence_warnings(requirement.consumer.risk, requirement.producer.risk)
    if life_test:
        life_ratios = [consumer.life_ratio or 1.0, *filter(None, [requirement.producer.life_ratio])]
        warnings += [*life_test.model_warnings(life_ratios), *slips(life_test, life_ratios[0], consumer.quality)]
    warnings += [*_missed(requirement, consumer, producer), *_rounding_warnings(plan, requirement)]
    warnings += plan.risk_warnings(replace(consumer, risk=requirement.consumer.risk))
    warnings += plan.warnings()
    return Design(plan, life_test, consumer, producer, tuple(warnings), life_test.unit if life_test else NO_UNIT)


def assess_as_asked(plan: Plan, life_test: LifeTest | None, consumer: RiskPoint, producer: RiskPoint) -> Design:
    """As `assess`, for the points as a caller gave them."""
    if isinstance(plan, FractionPlan):
        return assess(plan, Requirement.resolved(consumer, producer, life_test, plan.counts, plan))
    plan.life_scale(life_test)
    return _assess_lives(plan, Requirement(checked_life_ratios(consumer, producer), producer))


def _assess_lives(plan: LifePlan, asked: Requirement) -> Design:
    """A producer without a life ratio gets the least at which the risk holds; without a curve, none."""

    def achieved(limit: float, risk_at: Callable[[float], Real], life_ratio: float | None) -> RiskPoint:
        if life_ratio is None or not 0 < life_ratio < math.inf:
            return RiskPoint(limit)
        risk = float(risk_at(life_ratio))
        return RiskPoint(min(risk, limit) if holds(risk, limit) else risk, None, life_ratio)

    bad, good = asked.consumer, asked.producer
    ratio = (good.life_ratio or plan.life_rejected(good.risk) * LIFE_RATIO_MARGIN) if plan.has_curve else None
    consumer, producer = achieved(bad.risk, plan.acceptance, bad.life_ratio), achieved(good.risk, plan.rejection, ratio)
    warnings = *confidence_warnings(bad.risk, good.risk), *_missed(asked, consumer, producer), *plan.warnings()
    return Design(plan, None, consumer, producer, warnings)


def _achieved(
    asked: RiskPoint,
    risk_at: Callable[[Fraction], Real],
    quality_at: Callable[[float], Fraction],
    lives: LifeScale | None,
    safer: int,
) -> RiskPoint:
    """One party's point. Its risk falls as the fraction moves in the direction `safer`: 1 is up, and −1 down."""
    fraction, life_ratio = asked.fraction or quality_at(asked.risk), asked.life_ratio
    risk = float(risk_at(fraction))
    if asked.fraction is None and not holds(risk, asked.risk) and fraction.surviving != 0:
        failing = nudged(float(fraction.failing), lambda trial: holds(risk_at(Fraction.of(trial)), asked.risk), safer)
        fraction = Fraction.of(failing)
        risk = float(risk_at(fraction))
    if lives and life_ratio is None:
        worst = for_consumer(lives) if safer > 0 else for_producer(lives)
        life_ratio = float(worst.life_ratio(fraction)) * LIFE_RATIO_MARGIN**-safer
        life_ratio = life_ratio if 0 < life_ratio < math.inf else None
    # A tie is reported as one, not as a rounding error above the limit.
    return RiskPoint(min(risk, asked.risk) if holds(risk, asked.risk) else risk, fraction, life_ratio)


def _missed(asked: Requirement, consumer: RiskPoint, producer: RiskPoint) -> Iterator[Caution]:
    for party, limit, risk in (
        ("consumer", asked.consumer.risk, consumer.risk),
        ("producer", asked.producer.risk, producer.risk),
    ):
        if not holds(risk, limit):
            message = f"The {party}'s risk is {chance(risk)}, above the {percentage(limit, 6)} asked for."
            yield Caution(f"{party}_risk_missed", message)


def _rounding_warnings(plan: FractionPlan, asked: Requirement) -> Iterator[Caution]:
    """Warn where a risk holds only because a finite lot's quality was rounded away from the other party's."""
    if not isinstance(lot := plan.counts, Hypergeometric):
        return
    for party, point, risk_at, other_way in (
        ("consumer", asked.consumer, plan.acceptance, math.floor),
        ("producer", asked.producer, plan.rejection, math.ceil),
    ):
        if point.unrounded is None or (neighbour := lot.attainable(point.unrounded, other_way)) == point.fraction:
            continue
        exact, used = float(point.unrounded.failing) * lot.lot_size, int(lot.defectives(point.quality))
        stated, other = float(risk_at(point.quality)), float(risk_at(neighbour))
        # The curve rounds to the nearest count; short of that, lots of this quality lie between the two.
        likely = other if abs(exact - used) >= 0.5 else stated + abs(exact - used) * (other - stated)
        if likely > max(point.risk, _ROUNDING_MATTERS * stated):
            remedy = "For a life test, use binomial counts" if asked.life_test else "If that lot matters, design for it"
            message = (
                f"At the {party}'s quality, {exact:,.2f} of the lot's {lot.lot_size:,} units would fail. The risk of "
                f"{chance(stated)} assumes {used:,}; with {int(lot.defectives(neighbour)):,} it is {chance(other)}. "
                f"{remedy}."
            )
            yield Caution("defectives_rounded", message)
