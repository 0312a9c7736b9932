"""The risks that the test sheet's plan achieves, beside any requirement."""

import math
from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from typing import NamedTuple

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.design.answer import Design, assess_as_asked
from lotproof.plans.design.requirement import Requirement, checked_life_ratios
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import FractionPlan, Plan
from lotproof.plans.risks import Range, RiskPoint, holds
from lotproof.plans.words import NEGLIGIBLE, chance
from lotproof.plans.worst_cases import for_consumer, for_producer
from lotproof.reports.text import Unit, capitalised
from lotproof.words import exactly, percentage

# Figures that were copied by hand may have been rounded.
_COPYING_ERROR = 5e-3
_MISSED, _NOT_ASSURED = "NO", "not assured"
# A figure with more digits than this was copied from an answer, not written by hand.
_MOST_WRITTEN_DIGITS = 6
# Without a requirement, the qualities shown are those at which these risks hold.
_USUAL_CONSUMER, _USUAL_PRODUCER = RiskPoint(0.1), RiskPoint(0.05)
_NO_LIMIT = 1.0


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


def _assess_with_ranges(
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
    # Where a quality that nobody specified comes from.
    origin: str
    required: str
    achieved: str
    worst: str
    held: str
    failing: str
    average_units: str

    @property
    def is_missed(self) -> bool:
        return self.held in (_MISSED, _NOT_ASSURED)


class RiskTable(NamedTuple):
    rows: list[RiskRow]
    has_requirement: bool
    ranges: RiskRanges | None
    warnings: list[Caution]
    # The points to mark on the curve: as required, or else as achieved.
    marks: tuple[RiskPoint, RiskPoint]


class _Party(NamedTuple):
    """The point at which to assess a party's risk, and its limit if that is a requirement."""

    point: RiskPoint
    limit: float | None = None
    # The plan's own figure at this point, which the table then prints.
    rated: RiskPoint | None = None


def risk_table(
    plan: Plan,
    life_test: LifeTest | None,
    consumer: RiskPoint | None,
    producer: RiskPoint | None,
    quoted: RiskRanges | None,
    unit: Unit,
) -> RiskTable:
    """The points are as the caller gave them. A plan that is rated at its own points was made for no requirement."""
    bad, good = _parties(plan, life_test, consumer, producer)
    design, ranges = _assess_with_ranges(plan, life_test, bad.point, good.point, quoted)
    if good.rated and life_test is None:
        design = replace(design, producer=good.rated)
    is_doubtful = bool(life_test and life_test.model_warnings())
    rows, marks = [], []
    for name, meaning, party, point, span, own in (
        ("Consumer", "poor lot accepted", bad, design.consumer, ranges and ranges.consumer, "the limiting quality"),
        ("Producer", "good lot rejected", good, design.producer, ranges and ranges.producer, "the AQL"),
    ):
        asked, worst = party.point, span.upper if span else point.risk
        limit = None if party.limit is None else _printed_limit(party.limit, worst)
        has_quality = (asked.life_ratio or asked.fraction) is not None
        is_derived = not has_quality and (party is good or plan.life_scale(life_test) is None)
        sampled = design.average_units(point) if plan.result_layout().is_staged else None
        rows.append(
            RiskRow(
                name,
                meaning,
                _quality(design, point, unit, of_one_lot=not (party is good and party.rated)),
                origin=own if party.rated else "derived, not specified" * is_derived,
                required="none stated" if limit is None else f"≤ {percentage(limit, 10)}",
                achieved=_achieved(point, limit, plan),
                worst=_beside(span.upper, limit) if span else "",
                held="" if party.limit is None else _held(point.risk, span, party.limit, bool(ranges), is_doubtful),
                failing=percentage(float(point.quality.failing)) if design.life_test else "",
                average_units="" if sampled is None else f"{sampled:,.1f}",
            )
        )
        marks.append(replace(asked, risk=worst) if asked.risk == _NO_LIMIT else asked)
    warnings = list(design.warnings)
    if bad.point.risk == _NO_LIMIT and isinstance(plan, FractionPlan):
        warnings += plan.risk_warnings(design.consumer)
    if not plan.has_curve:
        unknown = rows.pop()._replace(quality="Not known without a planning shape", origin="", achieved="–", held="")
        rows += [unknown] * (good.limit is not None)
    has_requirement = bad.limit is not None or good.limit is not None
    return RiskTable(rows, has_requirement, ranges, warnings, (marks[0], marks[1]))


def check_requirement(
    plan: Plan, life_test: LifeTest | None, consumer: RiskPoint | None, producer: RiskPoint | None
) -> None:
    """Refuse the points that `risk_table` would, without its work."""
    bad, good = consumer or _USUAL_CONSUMER, producer or _USUAL_PRODUCER
    if isinstance(plan, FractionPlan):
        Requirement.resolved(bad, good, life_test, plan.counts, plan)
    else:
        checked_life_ratios(bad, good)


def _parties(
    plan: Plan, life_test: LifeTest | None, consumer: RiskPoint | None, producer: RiskPoint | None
) -> tuple[_Party, _Party]:
    lives, rated = plan.life_scale(life_test), plan.rated_points()
    # In a test of life, the consumer's lot is the one of the specified life.
    usual = RiskPoint(_NO_LIMIT) if lives else _USUAL_CONSUMER
    if rated is None:
        bad = _Party(consumer, consumer.risk) if consumer else _Party(usual)
        return bad, _Party(producer, producer.risk) if producer else _Party(_USUAL_PRODUCER)
    bad = _rated_party(consumer, rated[0], life_test and for_consumer(life_test)) or _Party(consumer or usual)
    good = _rated_party(producer, rated[1], life_test and for_producer(life_test))
    # An edited plan's label may name an AQL that is no better than the consumer's lot.
    if good is None or not _is_better(good.point, bad.point, rated[0]):
        good = _Party(producer or _USUAL_PRODUCER)
    return bad, good


def _rated_party(asked: RiskPoint | None, rated: RiskPoint | None, lives: LifeScale | None) -> _Party | None:
    """The plan's own point, unless the caller asked about another."""
    if rated is None:
        return None
    if asked and not (asked.fraction and math.isclose(asked.fraction.failing, rated.quality.failing, rel_tol=1e-6)):
        return None
    if lives is None:
        return _Party(RiskPoint(_NO_LIMIT, rated.fraction), rated=rated)
    life_ratio = float(lives.life_ratio(rated.quality))
    return _Party(RiskPoint(_NO_LIMIT, None, life_ratio), rated=rated) if 0 < life_ratio < math.inf else None


def _is_better(good: RiskPoint, bad: RiskPoint, limiting: RiskPoint) -> bool:
    if good.life_ratio:
        return good.life_ratio > (bad.life_ratio or 1.0)
    return good.quality.is_below(bad.fraction or limiting.quality)


def _is_written(figure: float) -> bool:
    return len(Decimal(f"{figure:.12g}").normalize().as_tuple().digits) <= _MOST_WRITTEN_DIGITS


def _printed_limit(limit: float, risk: float) -> float:
    """A limit that was copied from an answer is shown rounded up to four digits, where it holds."""
    is_rounded = not _is_written(limit) and holds(risk, limit)
    return float(Context(4, ROUND_CEILING).plus(Decimal(repr(limit)))) if is_rounded else limit


def _achieved(point: RiskPoint, limit: float | None, plan: Plan) -> str:
    # Only in a finite lot is a chance exactly 0; elsewhere it has underflowed.
    is_impossible = _is_flawless(point) or (point.risk == 0 and plan.counts.name == "hypergeometric")
    return "never" if is_impossible else _beside(point.risk, limit)


def _is_flawless(point: RiskPoint) -> bool:
    return point.life_ratio is None and point.fraction is not None and point.fraction.failing == 0


def _quality(design: Design, point: RiskPoint, unit: Unit, of_one_lot: bool) -> str:
    """A figure that somebody wrote keeps its digits. One that was computed gets three, or four for a life."""
    lives = design.plan.life_scale(design.life_test)
    end = design.plan.result_layout().end(design.life_test)
    if _is_flawless(point):
        return "No unit fails" if end else "No unit is nonconforming"
    held = design.defectives(point) if of_one_lot else ""
    if lives is None:
        failing = float(point.quality.failing)
        digits = _MOST_WRITTEN_DIGITS if _is_written(failing) and not held else 3
        words = design.plan.counts.in_words(failing, digits)
        if end:
            words = f"{percentage(failing, digits)} fail by {unit.duration(end)}"
        return words + (held and f": {held}")
    if point.life_ratio and math.isfinite(life := point.life_ratio * lives.specified_life):
        amount = unit.amount(life) if _is_written(point.life_ratio) else unit.after(exactly(float(f"{life:.4g}")))
        return f"{capitalised(lives.measure_name)} {amount}" + (held and f", taken as {held} failing")
    return "No finite life"


def _held(risk: float, span: Range | None, limit: float, shape_is_uncertain: bool, is_doubtful: bool) -> str:
    if not holds(risk, limit):
        return _MISSED
    if is_doubtful or (span and not holds(span.upper, limit)):
        return _NOT_ASSURED
    return "at the stated shape" if shape_is_uncertain and not span else "yes"


def _beside(risk: float, limit: float | None) -> str:
    """With enough digits to fall on the right side of the limit."""
    if risk < NEGLIGIBLE <= (limit or 1.0):
        return f"< {percentage(NEGLIGIBLE)}"
    for digits in range(3, 16):
        shown = f"{100 * risk:.{digits}g}"
        if limit is None or holds(float(shown) / 100, limit) == holds(risk, limit):
            break
    return f"{shown}%"
