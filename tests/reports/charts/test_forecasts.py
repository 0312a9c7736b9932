import math

import numpy as np
import pytest

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.mixture.fit import fit_mixture
from lotproof.fitting.models.composed import Model
from lotproof.forecasts.repairs.analysis import RepairAnalysis
from lotproof.forecasts.repairs.histories import Histories
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.forecasts.returns.forecast import ForecastRequest, forecast_cohorts
from lotproof.reports.charts.forecasts import repairs_chart, returns_chart
from lotproof.reports.charts.mixture import mixture_chart
from lotproof.reports.text import Unit
from tests.reports.cases import layer

KNOWN = Model.named("exponential").holding({"scale": -1 / math.log(0.9)})


def returns_of(returns):
    """Three shipments of 100. The record of the first closed a period ago."""
    ages, recorded = np.array([3, 2, 1]), np.array([2, 2, 1])
    cohorts = Cohorts([None] * 3, np.full(3, 100.0), np.ones(3), ages, recorded, np.array(returns, float))
    return returns_chart(forecast_cohorts(cohorts, ForecastRequest(KNOWN, 2)), cohorts, 0.9, "Periods")


def test_returns_stand_in_their_calendar_periods_before_the_forecast():
    chart = returns_of([9, 8, 11, 9, 10])
    bars, expected, band = (layer(chart, label) for label in ("Returns so far", "Expected", "90%"))
    assert (bars.edges.tolist(), bars.heights.tolist()) == ([-3, -2, -1, 0], [9, 8 + 11, 9 + 10])
    assert (expected.x.tolist(), expected.y) == ([0, 1, 1, 2], pytest.approx([17, 17, 15.3, 15.3]))
    # The 5% and 95% points of a binomial of 170 units and the chance 0.1.
    assert (band.lower[0], band.upper[0]) == (11, 24)
    assert "relied" not in chart.note


def test_a_plot_repeats_the_warnings_that_undermine_it():
    assert "the back-test missed" in returns_of([9, 8, 11, 9, 60]).note


def test_repairs_and_the_power_law_both_count_from_the_first_age_watched():
    ages, systems = np.array([120.0, 150, 170, 190, 160, 195]), np.array([0, 0, 0, 0, 1, 1])
    histories = Histories.of([None] * 2, np.full(2, 100.0), np.full(2, 200.0), ages, systems)
    chart = repairs_chart(RepairAnalysis(histories, 0.9), Unit("h"))
    for line in (layer(chart, "Mean cumulative"), layer(chart, "Power law")):
        assert [*line.x[[0, -1]], *line.y[[0, -1]]] == pytest.approx([100, 200, 0, 3], abs=1e-4)
    assert "from an age of 100 h" in chart.note


def test_a_mixture_levels_off_at_its_weak_share():
    times = [8, 9, 10, 12, 15, 700, 800, 850, 900, 950, 1000, 1100, 1200, 1300, 1500]
    chart = mixture_chart(fit_mixture(LifeData.from_times(times), Model.named("weibull")), Unit())
    curve = layer(chart, "Two populations")
    assert np.interp(100, curve.x, curve.y) == pytest.approx(math.log(-math.log(2 / 3)), abs=1e-3)
