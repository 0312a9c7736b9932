"""The test sheet's requirement, beside the risks that the plan achieves."""

import math
from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from typing import NamedTuple

from lotproof.errors import InvalidRequest
from lotproof.plans.design.answer import Design, assess_as_asked
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.risks import Range, RiskPoint, holds
from lotproof.plans.words import NEGLIGIBLE, chance, percentage
from lotproof.reports.text import Unit, capitalised

# Figures that were copied by hand may have been rounded.
_COPYING_ERROR = 5e-3
_MISSED, _NOT_ASSURED = "NO", "not assured"


class RiskRanges(NamedTuple):
    """Where the true risks may lie, by the life data that gave the shape."""

    # None for ranges that come from the life test's worst cases.
    confidence: float | None
    consumer: Range
    producer: Range | None

    def check(self, design: Design) -> None:
        """Refuse figures that cannot belong to this plan and requirement."""
        for party, span, point in (
            ("consumer", self.consumer, design.consumer),
            ("producer", self.producer, design.producer),
        ):
            if span and not span.lower * (1 - _COPYING_ERROR) <= point.risk <= span.upper * (1 + _COPYING_ERROR):
                message = (
                    f"This range leaves out the risk at the stated shape, {chance(point.risk)}. Copy the "
                    f"{party}_risk_range that came with this plan, for this requirement."
                )
                raise InvalidRequest(message, f"/risk_ranges/{party}")


def assess_with_ranges(
    plan: Plan, life_test: LifeTest | None, consumer: RiskPoint, producer: RiskPoint, quoted: RiskRanges | None
) -> tuple[Design, RiskRanges | None]:
    """The design at the stated shape, and the risks' ranges: over the worst cases if there are any, else as quoted."""
    design, ranges = assess_as_asked(plan, life_test, consumer, producer), quoted
    if life_test and life_test.worst_cases:
        worst = design
        bad, good = (
            RiskPoint(asked.risk, None, found.life_ratio)
            for asked, found in ((consumer, worst.consumer), (producer, worst.producer))
        )
        design = assess_as_asked(plan, life_test.cases[0], bad, good)
        for_producer = Range(design.producer.risk, worst.producer.risk) if good.life_ratio else None
        ranges = RiskRanges(None, Range(design.consumer.risk, worst.consumer.risk), for_producer)
        design = design if good.life_ratio else replace(design, producer=worst.producer)
    if quoted:
        quoted.check(design)
    return design, ranges


class RiskRow(NamedTuple):
    """A cell that does not apply is empty."""

    party: str
    meaning: str
    quality: str
    quality_is_derived: bool
    required: str
    achieved: str
    worst: str
    held: str
    failing: str
    average_units: str

    @property
    def is_missed(self) -> bool:
        return self.held in (_MISSED, _NOT_ASSURED)


def risk_rows(
    design: Design, consumer: RiskPoint, producer: RiskPoint | None, ranges: RiskRanges | None, unit: Unit
) -> list[RiskRow]:
    """`consumer` and `producer` are as the caller gave them."""
    plan, staged, rows = design.plan, design.plan.result_layout().is_staged, []
    producer_has_quality = producer is not None and (producer.life_ratio or producer.fraction) is not None
    consumer_is_derived = consumer.fraction is None and plan.life_scale(design.life_test) is None
    for party, meaning, point, asked, span, derived in (
        ("Consumer", "poor lot accepted", design.consumer, consumer, ranges and ranges.consumer, consumer_is_derived),
        (
            "Producer",
            "good lot rejected",
            design.producer,
            producer,
            ranges and ranges.producer,
            not producer_has_quality,
        ),
    ):
        limit = _printed_limit(asked.risk, span.upper if span else point.risk) if asked else None
        sampled = design.average_units(point) if staged else None
        rows.append(
            RiskRow(
                party,
                meaning,
                _quality(design, point, unit),
                quality_is_derived=derived,
                required="none stated" if limit is None else f"≤ {percentage(limit, 10)}",
                achieved="never" if _is_flawless(point) else _beside(point.risk, limit),
                worst=_beside(span.upper, limit) if span else "",
                held="" if asked is None else _held(point.risk, span, asked.risk, ranges is not None),
                failing=percentage(float(point.quality.failing)) if design.life_test else "",
                average_units="" if sampled is None else f"{sampled:,.1f}",
            )
        )
    return rows


def _printed_limit(limit: float, risk: float) -> float:
    """A limit with many digits was copied from an answer. Where it holds, it is shown rounded up to four."""
    exact = Decimal(repr(limit))
    is_copied = len(exact.as_tuple().digits) > 6
    return float(Context(4, ROUND_CEILING).plus(exact)) if is_copied and holds(risk, limit) else limit


def _is_flawless(point: RiskPoint) -> bool:
    return point.life_ratio is None and point.fraction is not None and point.fraction.failing == 0


def _quality(design: Design, point: RiskPoint, unit: Unit) -> str:
    if _is_flawless(point):
        return "No unit fails"
    held = design.defectives(point)
    if (lives := design.plan.life_scale(design.life_test)) is None:
        return design.plan.counts.in_words(float(point.quality.failing), 6) + (held and f": {held}")
    if point.life_ratio and math.isfinite(life := point.life_ratio * lives.specified_life):
        return f"{capitalised(lives.measure_name)} {unit.amount(life)}" + (held and f", taken as {held} failing")
    return "No finite life"


def _held(risk: float, span: Range | None, limit: float, shape_is_uncertain: bool) -> str:
    if not holds(risk, limit):
        return _MISSED
    assured = holds(span.upper, limit) if span else not shape_is_uncertain
    return "yes" if assured else _NOT_ASSURED if span else "at the stated shape"


def _beside(risk: float, limit: float | None) -> str:
    """With enough digits to fall on the right side of the limit."""
    if risk < NEGLIGIBLE <= (limit or 1.0):
        return f"< {percentage(NEGLIGIBLE)}"
    for digits in range(3, 16):
        shown = f"{100 * risk:.{digits}g}"
        if limit is None or holds(float(shown) / 100, limit) == holds(risk, limit):
            break
    return f"{shown}%"
