"""The operating characteristic of one plan or several, with the two risk points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import InvalidRequest, within
from lotproof.plans.design.answer import assess_as_asked
from lotproof.plans.life_test import LifeTest
from lotproof.plans.oc import operating_characteristic
from lotproof.plans.plan import Plan
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import percentage
from lotproof.reports.chart import GUIDE_PEN, INK, SERIES_PENS, Chart, Layer, Line, Pen, Points
from lotproof.reports.rendering.axes import LARGEST, SMALLEST, Axis, linear_or_log_axis, percent_axis
from lotproof.reports.text import Unit

# Each curve has so many points across its own fall, and as many across the axis.
CURVE_POINTS = 70


class ShownPlan(NamedTuple):
    plan: Plan
    life_test: LifeTest | None
    label: str = ""


@np.errstate(over="ignore", under="ignore")
def oc_chart(plans: Sequence[ShownPlan], risks: tuple[RiskPoint, RiskPoint] | None, unit: Unit) -> Chart:
    """The risk points are as the caller gave them; their life ratios are of the first plan's specified life."""
    life_name = _common_life_name(plans)
    falls = []
    for index, shown in enumerate(plans):
        with within(f"/plans/{index}"):
            falls.append(_curve(shown, None)[0])
    marked = _risk_qualities(plans[0], *risks) if risks else []
    qualities = np.concatenate([*falls, [quality for quality in marked if quality is not None]])
    low, high = float(qualities.min()), float(qualities.max())
    if life_name:
        x = linear_or_log_axis(unit.label(f"True {life_name} of the lot"), low, high)
    else:
        x = percent_axis("Nonconforming units in the lot", low, high)

    layers = _risk_marks(risks, marked, x, unit if life_name else None) if risks else []
    for shown, fall, pen in zip(plans, falls, SERIES_PENS, strict=False):
        label = shown.label or shown.plan.describe(shown.life_test, unit).summary
        layers.append(
            Line(*_curve(shown, np.union1d(np.append(fall, qualities[-2:]), x.grid(CURVE_POINTS))), pen, label)
        )
    return Chart("Operating characteristic", x, percent_axis("Chance of accepting the lot"), layers)


def _common_life_name(plans: Sequence[ShownPlan]) -> str | None:
    names = [scale.measure_name if (scale := plan.life_scale(life_test)) else None for plan, life_test, _ in plans]
    means = {"MTBF", "mean life"}
    for index, name in enumerate(names):
        if name != names[0] and {name, names[0]} != means:
            first, other = (each or "fraction nonconforming" for each in (names[0], name))
            message = f"The first plan is judged by {first} and this one by {other}: one axis cannot show both."
            raise InvalidRequest(f"{message} Plot them apart, or give them the same measure.", f"/plans/{index}")
    return names[0]


def _curve(shown: ShownPlan, qualities: Array | None) -> tuple[Array, Array]:
    """Lives or fractions, and the chance of acceptance at each. By default they span the fall of the curve."""
    plan, life_test, _ = shown
    if scale := plan.life_scale(life_test):
        ratios = None if qualities is None else np.clip(qualities / scale.specified_life, SMALLEST, LARGEST)
        curve = operating_characteristic(plan, life_test, life_ratios=ratios, points=CURVE_POINTS)
        assert curve.life_ratio is not None
        return np.clip(curve.life_ratio * scale.specified_life, SMALLEST, LARGEST), curve.acceptance_probability
    curve = operating_characteristic(plan, fractions=qualities, points=CURVE_POINTS)
    assert curve.fraction is not None
    return curve.fraction, curve.acceptance_probability


def _risk_qualities(shown: ShownPlan, consumer: RiskPoint, producer: RiskPoint) -> list[float | None]:
    """A producer without a quality gets the poorest at which the plan holds the risk, if there is one."""
    design = assess_as_asked(shown.plan, shown.life_test, consumer, producer)
    points = design.consumer, design.producer
    if scale := shown.plan.life_scale(shown.life_test):
        lives = [(point.life_ratio or np.inf) * scale.specified_life for point in points]
        return [value if SMALLEST <= value <= LARGEST else None for value in lives]
    return [float(point.quality.failing) for point in points]


def _risk_marks(
    risks: tuple[RiskPoint, RiskPoint], qualities: list[float | None], x: Axis, unit: Unit | None
) -> list[Layer]:
    """Each triangle points to the side on which a curve holds that risk."""
    consumer, producer = risks
    parties = ("Consumer", consumer.risk, consumer.risk, "v"), ("Producer", producer.risk, 1 - producer.risk, "^")
    left = 0.0 if x.logarithmic else -np.inf
    layers: list[Layer] = []
    for (party, risk, height, marker), quality in zip(parties, qualities, strict=True):
        if quality is not None:
            label = f"{party}'s risk ≤ {percentage(risk)} at {unit.amount(quality) if unit else percentage(quality)}"
            layers += [
                Line(np.array([left, quality, quality]), np.array([height, height, -1]), GUIDE_PEN),
                Points(np.array([quality]), np.array([height]), Pen(INK, marker=marker), label, prominent=True),
            ]
    return layers
