"""The test sheet: one printable page of HTML that needs nothing else."""

import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from lotproof import __version__
from lotproof.plans.decisions import Decision, decide
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import Life, Plan
from lotproof.plans.results import Result
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import percentage
from lotproof.reports.charts.oc import ShownPlan, oc_chart
from lotproof.reports.rendering.images import image_of
from lotproof.reports.sheet.record import record_grid, record_totals
from lotproof.reports.sheet.risk_table import RiskRanges, assess_with_ranges, risk_rows
from lotproof.reports.sheet.style import POLICY, STYLE
from lotproof.reports.text import Unit

if TYPE_CHECKING:
    from jinja2 import Template

# A longer request stays in the file, but would fill pages.
_MOST_PRINTED_CHARACTERS = 5000
# One in a billion: a model's tail is good for no less.
_LEAST_PRINTED_FRACTION = 1e-9


@dataclass(frozen=True)
class SheetContent:
    """The risk points are as the caller gave them, and the text is already plain."""

    plan: Plan
    life_test: LifeTest | None
    consumer: RiskPoint
    producer: RiskPoint
    producer_is_stated: bool
    ranges: RiskRanges | None
    results: Sequence[Result]
    elapsed_time: float | None
    confidence: float
    previous_failures: Sequence[int]
    product: str
    lot: str
    unit: Unit
    model_basis: Sequence[str]
    notes: Sequence[str]
    data_warnings: Sequence[str]
    request: dict[str, Any]


def write_sheet(sheet: SheetContent) -> str:
    plan, life_test, unit = sheet.plan, sheet.life_test, sheet.unit
    consumer, producer, lives = sheet.consumer, sheet.producer, plan.life_scale(life_test)
    decision = decide(
        plan,
        life_test,
        sheet.results,
        sheet.elapsed_time,
        sheet.confidence,
        previous_failures=sheet.previous_failures,
        unit=unit,
    )
    layout = plan.result_layout()
    design, ranges = assess_with_ranges(plan, life_test, consumer, producer, sheet.ranges)
    chart = replace(oc_chart([ShownPlan(plan, life_test)], (consumer, producer), unit), title="")
    # In ASCII, which any printer has, and safe between a shell's single quotes.
    request = json.dumps(sheet.request).replace("'", r"\u0027")
    warnings = {warning.code: warning.message for warning in (*decision.warnings, *design.warnings)}
    return _template().render(
        sheet=sheet,
        text=plan.describe(life_test, unit),
        finding=decision.finding if sheet.results else None,
        can_withdraw=layout.takes_withdrawals,
        totals=record_totals(layout, decision, unit),
        risks=risk_rows(design, consumer, producer if sheet.producer_is_stated else None, ranges, unit),
        has_ranges=ranges is not None,
        range_confidence=percentage(ranges.confidence) if ranges and ranges.confidence else "",
        warnings=warnings.values(),
        curve=b64encode(image_of(chart)).decode(),
        record=record_grid(layout, decision.evidence, lives is not None, unit),
        bound=_bound(sheet, decision, lives),
        request=request,
        request_is_long=len(request) > _MOST_PRINTED_CHARACTERS,
        reference=sha256(request.encode()).hexdigest()[:12],
        version=__version__,
        style=STYLE,
        policy=POLICY,
    )


@cache
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined  # Not needed at start-up.

    loader = PackageLoader("lotproof.reports.sheet", ".")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return pages.get_template("sheet.html")


def _bound(sheet: SheetContent, decision: Decision, lives: LifeScale | Life | None) -> str:
    if (bound := decision.bound) is None:
        return ""
    confidence = f"With {percentage(bound.confidence)} confidence"
    if lives is None or bound.life is None:
        if not bound.fraction:
            return f"{confidence}, no unit of the lot is nonconforming."
        verb, most = "has" if sheet.plan.counts.is_rate else "is", max(bound.fraction, _LEAST_PRINTED_FRACTION)
        proviso = " if the measurements are normal" if decision.finding.measured else ""
        return f"{confidence}, the lot {verb} at most {sheet.plan.counts.in_words(most)}{proviso}."
    proviso = ""
    if sheet.life_test:
        proviso = " in each of the worst cases" if sheet.life_test.worst_cases else " if the model is right"
    return f"{confidence}, the lot's {lives.measure_name} is at least {sheet.unit.amount(bound.life)}{proviso}."
