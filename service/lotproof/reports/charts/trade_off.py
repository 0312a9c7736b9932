"""How many units a single plan needs, against how long each is tested."""

from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.grid import least_sample_sizes
from lotproof.plans.design.requirement import Requirement, checked_life_ratios
from lotproof.plans.design.two_risks import least_plan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Fraction, PlanTooLarge, RiskPoint
from lotproof.plans.worst_cases import for_consumer
from lotproof.reports.chart import DATA_PEN, GUIDE_PEN, SERIES_PENS, Chart, Layer, Line, Points
from lotproof.reports.rendering.axes import LARGEST, SMALLEST, Axis, linear_or_log_axis, log_axis
from lotproof.reports.text import Unit
from lotproof.words import counted, percentage

_CURVE_POINTS, _DESIGNS = 400, 17
# The times shown are those by which these fractions fail at the consumer's quality.
_FRACTIONS = np.array([0.01, 0.9])


@np.errstate(all="ignore")
def trade_off_chart(
    life_test: LifeTest,
    consumer: RiskPoint,
    producer: RiskPoint,
    acceptance_numbers: Sequence[int],
    max_units: int,
    unit: Unit,
) -> Chart:
    life_ratio = checked_life_ratios(consumer, producer).life_ratio or 1.0
    x = _time_axis(life_test, life_ratio, unit)
    times = x.grid(_CURVE_POINTS)
    fractions = for_consumer(life_test.lasting(1.0)).fractions(life_ratio / times)
    curves: list[Line | Points] = []
    for allowed, pen in zip(acceptance_numbers, SERIES_PENS, strict=False):
        units = least_sample_sizes(BINOMIAL, allowed, fractions, consumer.risk, max_units)
        label = f"{counted(allowed, 'failure')} allowed"
        curves.append(Line(times, np.where(units <= max_units, units, np.nan), pen, label))
    life, name = unit.amount(life_ratio * life_test.specified_life), life_test.measure_name
    note = f"Each curve holds the consumer's risk of {percentage(consumer.risk)} at a {name} of {life}."
    if producer.life_ratio is not None:
        at = x.grid(_DESIGNS)
        if life_test.test_time is not None:
            at[np.abs(x.position(at) - x.position(life_test.test_time)).argmin()] = life_test.test_time
        both = np.array(
            [_units_for_both(life_test.lasting(time), consumer, producer, max_units) for time in at.tolist()]
        )
        curves.append(Points(at, both, DATA_PEN, "Least plan for both risks"))
        life = unit.amount(producer.life_ratio * life_test.specified_life)
        note += f" The circles also hold the producer's risk of {percentage(producer.risk)} at {life}."
    if any(life_test.for_new_design().lasting(time).is_out_of_range for time in times[[0, -1]].tolist()):
        note += " The worst cases were not made for every time shown, so the data may call for more units."
    if life_test.model_contradicted:
        note += " The life data contradict the distribution that the curves rest on."

    shown = np.concatenate([curve.y for curve in curves])
    if np.isnan(shown).all():
        raise PlanTooLarge.past(max_units)
    layers: list[Layer] = [*curves]
    if life_test.test_time is not None:
        marked = np.full(2, life_test.test_time), np.array([0.0, np.inf])
        layers.append(Line(*marked, GUIDE_PEN._replace(width=1.3), f"Test time {unit.duration(life_test.test_time)}"))
    y = log_axis("Units to test", np.nanmin(shown), max(np.nanmax(shown), 10 * np.nanmin(shown)))
    return Chart("Units against test time", x, y, layers, note=note)


def _time_axis(life_test: LifeTest, life_ratio: float, unit: Unit) -> Axis:
    times: Array = np.asarray(life_test.time_to(Fraction.of(_FRACTIONS), life_ratio))
    if life_test.test_time is not None:
        times = np.append(times, [life_test.test_time / 1.2, life_test.test_time * 1.2])
    times = np.clip(times, SMALLEST, LARGEST)
    return linear_or_log_axis(unit.label("Test time of each unit"), times.min(), times.max())


def _units_for_both(life_test: LifeTest, consumer: RiskPoint, producer: RiskPoint, max_units: int) -> float:
    asked = Requirement.resolved(consumer, producer, life_test)
    found = least_plan(BINOMIAL, asked.consumer, asked.producer, max_units)
    return found[0] if found else np.nan
