"""The operating characteristic of one plan or several, with the two risk points."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import InvalidRequest, within
from lotproof.plans.design.answer import assess_as_asked
from lotproof.plans.life_test import LifeTest
from lotproof.plans.oc import OcCurve, operating_characteristic
from lotproof.plans.plan import Plan
from lotproof.plans.risks import RiskPoint
from lotproof.reports.chart import GUIDE_PEN, INK, SERIES_PENS, Chart, Layer, Line, Pen, Points, Region
from lotproof.reports.rendering.axes import LARGEST, SMALLEST, Axis, linear_axis, linear_or_log_axis, percent_axis
from lotproof.reports.text import Unit
from lotproof.words import percentage

# Each curve has so many points across its own fall, and as many across the axis.
CURVE_POINTS = 70


class ShownPlan(NamedTuple):
    plan: Plan
    life_test: LifeTest | None
    label: str = ""


@np.errstate(over="ignore", under="ignore")
def oc_chart(plans: Sequence[ShownPlan], risks: tuple[RiskPoint, RiskPoint] | None, unit: Unit) -> Chart:
    """The risk points are as the caller gave them; their life ratios are of the first plan's specified life."""
    _check_common_quality(plans)
    lives, is_rate = plans[0].plan.life_scale(plans[0].life_test), plans[0].plan.counts.is_rate
    falls = []
    for index, shown in enumerate(plans):
        with within(f"/plans/{index}"):
            falls.append(_curve(shown, None)[0])
    marked = _risk_qualities(plans[0], *risks) if risks else []
    qualities = np.concatenate([*falls, [quality for quality in marked if quality is not None]])
    low, high = float(qualities.min()), float(qualities.max())
    amount: Callable[[float], str]
    if lives:
        x, amount = linear_or_log_axis(unit.label(f"True {lives.measure_name} of the lot"), low, high), unit.amount
    elif is_rate:
        x, amount = linear_axis("Nonconformities per unit in the lot", low, high), "{:.3g} per unit".format
    else:
        x, amount = percent_axis("Nonconforming units in the lot", low, high), percentage

    layers = _risk_marks(risks, marked, x, amount) if risks else []
    for shown, fall, pen in zip(plans, falls, SERIES_PENS, strict=False):
        label = shown.label or shown.plan.describe(shown.life_test, unit).summary
        at, curve = _curve(shown, np.union1d(np.append(fall, qualities[-2:]), x.grid(CURVE_POINTS)))
        least, greatest = curve.least_acceptance_probability, curve.greatest_acceptance_probability
        if least is not None and greatest is not None:
            layers.append(Region(at, least, greatest, pen.colour, "Over the worst cases" * (len(plans) == 1)))
        layers.append(Line(at, curve.acceptance_probability, pen, label))
    warnings = (each for shown in plans if shown.life_test for each in shown.life_test.model_warnings())
    note = " ".join({warning.code: warning.message for warning in warnings}.values())
    return Chart("Operating characteristic", x, percent_axis("Chance of accepting the lot"), layers, note=note)


def _check_common_quality(plans: Sequence[ShownPlan]) -> None:
    def measure(plan: Plan, life_test: LifeTest | None) -> str:
        counted = "nonconformities per unit" if plan.counts.is_rate else "fraction nonconforming"
        return scale.measure_name if (scale := plan.life_scale(life_test)) else counted

    names = [measure(plan, life_test) for plan, life_test, _ in plans]
    for index, name in enumerate(names):
        if name != names[0] and {name, names[0]} != {"MTBF", "mean life"}:
            message = f"The first plan is judged by {names[0]} and this one by {name}: one axis cannot show both."
            raise InvalidRequest(f"{message} Plot them apart, or give them the same measure.", f"/plans/{index}")


def _curve(shown: ShownPlan, qualities: Array | None) -> tuple[Array, OcCurve]:
    """Lives or fractions, and the curve at them. By default they span the fall of the curve."""
    plan, life_test, _ = shown
    if scale := plan.life_scale(life_test):
        ratios = None if qualities is None else np.clip(qualities / scale.specified_life, SMALLEST, LARGEST)
        curve = operating_characteristic(plan, life_test, life_ratios=ratios, points=CURVE_POINTS)
        assert curve.life_ratio is not None
        return np.clip(curve.life_ratio * scale.specified_life, SMALLEST, LARGEST), curve
    curve = operating_characteristic(plan, fractions=qualities, points=CURVE_POINTS)
    assert curve.fraction is not None
    return curve.fraction, curve


def _risk_qualities(shown: ShownPlan, consumer: RiskPoint, producer: RiskPoint) -> list[float | None]:
    """A party without a quality gets that at which the plan holds the risk, if there is one."""
    design = assess_as_asked(shown.plan, shown.life_test, consumer, producer)
    points = design.consumer, design.producer
    if scale := shown.plan.life_scale(shown.life_test):
        lives = [(point.life_ratio or np.inf) * scale.specified_life for point in points]
        return [value if SMALLEST <= value <= LARGEST else None for value in lives]
    return [float(point.quality.failing) or None for point in points]


def _risk_marks(
    risks: tuple[RiskPoint, RiskPoint], qualities: list[float | None], x: Axis, amount: Callable[[float], str]
) -> list[Layer]:
    """Each triangle points to the side on which a curve holds that risk."""
    consumer, producer = risks
    parties = ("Consumer", consumer.risk, consumer.risk, "v"), ("Producer", producer.risk, 1 - producer.risk, "^")
    left = 0.0 if x.logarithmic else -np.inf
    layers: list[Layer] = []
    for (party, risk, height, marker), quality in zip(parties, qualities, strict=True):
        if quality is not None:
            label = f"{party}'s risk ≤ {percentage(risk)} at {amount(quality)}"
            layers += [
                Line(np.array([left, quality, quality]), np.array([height, height, -1]), GUIDE_PEN),
                Points(np.array([quality]), np.array([height]), Pen(INK, marker=marker), label, prominent=True),
            ]
    return layers
