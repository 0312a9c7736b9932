"""The test sheet: one printable page of HTML that needs nothing else."""

import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from lotproof import __version__
from lotproof.plans.decisions import Decision
from lotproof.plans.design.answer import Design
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.results import Result
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import number, percentage
from lotproof.reports.charts.oc import ShownPlan, assessed, oc_chart
from lotproof.reports.plan_words import kind_name, specified_life
from lotproof.reports.rendering.images import image_of
from lotproof.reports.sheet.instructions import assumptions, key_figures, steps
from lotproof.reports.sheet.record import entries, record
from lotproof.reports.sheet.risk_table import RiskRanges, risk_rows
from lotproof.reports.sheet.style import POLICY, STYLE
from lotproof.reports.text import Unit

if TYPE_CHECKING:
    from jinja2 import Template

# A longer request stays in the file, but would fill pages.
_MOST_PRINTED_CHARACTERS = 5000


@dataclass(frozen=True)
class Sheet:
    """The risk points are as the caller gave them, and the text is already plain."""

    plan: Plan
    life_test: LifeTest | None
    consumer: RiskPoint
    producer: RiskPoint
    producer_is_stated: bool
    ranges: RiskRanges | None
    results: Sequence[Result]
    decision: Decision | None
    product: str
    lot: str
    unit: Unit
    model_basis: Sequence[str]
    notes: Sequence[str]
    request: dict[str, Any]


def write_sheet(sheet: Sheet) -> str:
    plan, life_test, ranges, unit, decision = sheet.plan, sheet.life_test, sheet.ranges, sheet.unit, sheet.decision
    consumer, producer = sheet.consumer, sheet.producer
    design = assessed(plan, life_test, consumer, producer)
    if ranges:
        ranges.check(design)
    chart = replace(oc_chart([ShownPlan(plan, life_test)], (consumer, producer), unit), title="")
    found = entries(plan, life_test, sheet.results)
    # In ASCII, which any printer has, and safe between a shell's single quotes.
    request = json.dumps(sheet.request).replace("'", r"\u0027")
    notices = {notice.code: notice.message for notice in (*(decision.notices if decision else ()), *design.notices)}
    return _template().render(
        sheet=sheet,
        kind=kind_name(plan),
        figures=key_figures(plan, life_test, unit),
        risks=risk_rows(design, consumer, producer if sheet.producer_is_stated else None, ranges, unit),
        range_confidence=percentage(ranges.confidence) if ranges else "",
        warnings=notices.values(),
        steps=steps(plan, life_test, unit),
        model=_model(design),
        assumptions=assumptions(plan, life_test),
        curve=b64encode(image_of(chart)).decode(),
        record=record(plan, life_test, found, unit),
        counts_units=not isinstance(plan, MtbfPlan),
        units_reported=sum(entry.tally.units for entry in found),
        bound=_bound(design, decision, unit) if decision else "",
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


def _model(design: Design) -> str:
    if isinstance(design.plan, MtbfPlan):
        return "Times between failures are exponential."
    if design.life_test is None:
        return "Each unit conforms or does not. No distribution of life is assumed."
    distribution = design.life_test.distribution
    shapes = [f"{name} = {number(float(value))}" for name, value in distribution.parameters.items() if name != "scale"]
    with_shapes = f", with {', '.join(shapes)}" if shapes else ""
    return f"Distribution of life: {distribution.composition.name}{with_shapes}."


def _bound(design: Design, decision: Decision, unit: Unit) -> str:
    if (bound := decision.bound) is None:
        return ""
    life, confidence = specified_life(design.plan, design.life_test), percentage(bound.confidence)
    if life is None or bound.life is None:
        return f"With {confidence} confidence, at most {percentage(bound.fraction or 0.0)} of the lot is nonconforming."
    proviso = " if the model is right" if design.life_test else ""
    return f"With {confidence} confidence, the lot's {life[0]} is at least {unit.amount(bound.life)}{proviso}."
