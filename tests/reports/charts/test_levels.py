"""What the charts of levels show, against the relation written out."""

from dataclasses import replace

import numpy as np
import pytest

from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.levels.accelerated import Extrapolation, fit_accelerated
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.models.relations import Relation
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.reports.chart import Line
from lotproof.reports.charts.levels import levels_chart, life_stress_chart
from lotproof.reports.text import Unit
from tests.reports.cases import FAILURES, layer

# Lives fall exactly with the square of the load, so the fit's exponent is 2.
LEVELS = [Level(LifeData.from_times(np.divide(FAILURES, load**2), []), stresses={"load": load}) for load in (2, 4, 8)]
FIT = fit_accelerated(LEVELS, WEIBULL, Extrapolation([Relation("load", "inverse_power")], {"load": 1}))
SHAPE, SCALE = FIT.distribution.parameters.values()


def test_each_level_has_its_points_and_the_use_line_lies_in_its_band():
    chart = levels_chart(FIT, LEVELS, 0.9, "profile", Unit("h"))
    points, line, band = layer(chart, "load 4"), layer(chart, "In use"), layer(chart, "90%")
    assert points.x == pytest.approx(np.divide(FAILURES, 16))
    assert points.y == pytest.approx(np.log(-np.log(1 - np.arange(1, 11) / 11)))
    assert line.y == pytest.approx(SHAPE * np.log(line.x / SCALE))
    shown = (chart.y.low < band.lower) & (band.upper < chart.y.high)
    fitted = SHAPE * np.log(band.x[shown] / SCALE)
    assert shown.any()
    assert ((band.lower[shown] < fitted) & (fitted < band.upper[shown])).all()


def test_a_level_without_failures_is_named_so():
    levels = [*LEVELS, Level(LifeData.from_times([], [50.0]), "New")]
    chart = levels_chart(fit_common_shape(levels, WEIBULL), levels, 0.9, "profile", Unit("h"))
    assert layer(chart, "New (no failures)").x.size == 0


def test_life_is_straight_on_the_relations_own_axes():
    chart = life_stress_chart(FIT, None, 0.1, 0.9, "profile", Unit("h"))
    line, band = layer(chart, "B10 life"), layer(chart, "90%")
    assert line.y == pytest.approx(SCALE * (-np.log(0.9)) ** (1 / SHAPE) / np.exp(line.x) ** 2, rel=1e-5)
    assert ((band.lower < line.y) & (line.y < band.upper)).all()
    assert all(np.exp(place) == pytest.approx(float(label)) for place, label in chart.x.ticks)
    # The band is narrowest among the data.
    assert 2 < np.exp(line.x[np.argmin(band.upper / band.lower)]) < 8


def test_lots_whose_shapes_differ_have_their_own_lines():
    levels = [Level(LifeData.from_times(np.power(FAILURES, power)), f"Lot {power}") for power in (1, 4)]
    chart = levels_chart(fit_common_shape(levels, WEIBULL), levels, 0.9, "profile", Unit("h"))
    narrow, wide = (np.polyfit(np.log(line.x), line.y, 1)[0] for line in chart.layers if isinstance(line, Line))
    assert narrow / wide == pytest.approx(4)
    assert "shapes differ" in chart.note


def test_a_temperature_axis_is_in_the_levels_unit():
    levels = [replace(level, stresses={"Temp": 100 * level.stresses["load"]}, units={"Temp": "°F"}) for level in LEVELS]
    fit = fit_accelerated(levels, WEIBULL, Extrapolation([Relation("Temp", "arrhenius")], {"Temp": 131}))
    chart = life_stress_chart(fit, None, 0.5, 0.9, "wald", Unit("h"))
    assert chart.x.label.startswith("Temp (°F)")
    assert layer(chart, "In use: 131 °F").x == pytest.approx(-1 / (8.617333262e-5 * 328.15))
    assert all(
        -1.8 / (8.617333262e-5 * place) - 459.67 == pytest.approx(float(label)) for place, label in chart.x.ticks
    )
