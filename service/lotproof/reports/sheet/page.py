"""The test sheet: one printable page of HTML that needs nothing else."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from lotproof.plans.decisions import ConfidenceBound, Decision
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.risks import RiskPoint
from lotproof.reports.charts.oc import ShownPlan, oc_chart
from lotproof.reports.rendering.images import image_of
from lotproof.reports.sheet import claims
from lotproof.reports.sheet.grid import entered_besides, record_grid, record_totals
from lotproof.reports.sheet.heading import Heading
from lotproof.reports.sheet.risk_table import RiskRanges, risk_table
from lotproof.reports.sheet.templates import printed_request, render
from lotproof.reports.text import Unit
from lotproof.words import percentage

# A longer request stays in the file, but would fill pages.
_MOST_PRINTED_CHARACTERS = 5000


@dataclass(frozen=True)
class SheetContent:
    """The risk points are as the caller gave them, if at all, and the text is already plain."""

    plan: Plan
    life_test: LifeTest | None
    consumer: RiskPoint | None
    producer: RiskPoint | None
    decision: Decision
    heading: Heading
    unit: Unit
    request: dict[str, Any]
    ranges: RiskRanges | None = None
    model_basis: Sequence[str] = ()
    notes: Sequence[str] = ()
    data_warnings: Sequence[str] = ()


def write_sheet(sheet: SheetContent) -> str:
    plan, life_test, unit, decision = sheet.plan, sheet.life_test, sheet.unit, sheet.decision
    layout, evidence = plan.result_layout(), decision.evidence
    end = layout.end(life_test)
    risks = risk_table(plan, life_test, sheet.consumer, sheet.producer, sheet.ranges, unit)
    grid = record_grid(layout, evidence, end is not None)
    request = printed_request(sheet.request)
    warnings = {warning.code: warning.message for warning in risks.warnings}
    # A decision may have two warnings of one code.
    repeated = {warning.code for warning in decision.warnings}
    return render(
        "sheet.html",
        sheet=sheet,
        heading=sheet.heading,
        text=plan.describe(life_test, unit),
        is_inspection=end is None,
        verdict=decision.finding.verdict if evidence.results else None,
        reason=decision.finding.reason,
        claims=_claims(sheet, end, risks.has_requirement),
        can_withdraw=layout.takes_withdrawals and end is not None,
        totals=record_totals(layout, decision, end),
        entered=entered_besides(layout, evidence, grid),
        risks=risks,
        range_confidence=percentage(risks.ranges.confidence) if risks.ranges and risks.ranges.confidence else "",
        warnings=[
            *(warning.message for warning in decision.warnings),
            *(message for code, message in warnings.items() if code not in repeated),
        ],
        curve=_curve(sheet, risks.marks) if plan.has_curve else "",
        record=grid,
        request=request,
        request_is_long=len(request) > _MOST_PRINTED_CHARACTERS,
        reference=sha256(request.encode()).hexdigest()[:12],
    )


def _curve(sheet: SheetContent, marks: tuple[RiskPoint, RiskPoint]) -> str:
    chart = oc_chart([ShownPlan(sheet.plan, sheet.life_test)], marks, sheet.unit)
    return b64encode(image_of(replace(chart, title=""))).decode()


def _claims(sheet: SheetContent, end: float | None, has_requirement: bool) -> list[str]:
    decision, lives = sheet.decision, sheet.plan.life_scale(sheet.life_test)
    required = float(sheet.consumer.fraction.failing) if sheet.consumer and sheet.consumer.fraction else None

    def claim(bound: ConfidenceBound) -> str:
        if lives and bound.life is not None:
            return claims.life_claim(bound, lives, sheet.unit)
        if end is not None:
            return claims.survival_claim(bound, sheet.unit.duration(end), required)
        return claims.fraction_claim(bound, sheet.plan.counts, required, decision.finding.measured is not None)

    return claims.sentences(decision.bound, decision.requirement_bound if has_requirement else None, claim)
