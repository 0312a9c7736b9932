"""What the charts of plans show, against SciPy, NumPy and sums by hand."""

import numpy as np
import pytest
from scipy import stats

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.sequential import SequentialPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.results import Result, Stage
from lotproof.plans.risks import RiskPoint
from lotproof.reports.chart import SERIES_PENS
from lotproof.reports.charts.boundary import boundary_chart
from lotproof.reports.charts.oc import ShownPlan, oc_chart
from lotproof.reports.charts.trade_off import trade_off_chart
from lotproof.reports.text import Unit
from tests.reports.cases import failing_by, layer

HOURS = Unit("h")
DISTRIBUTION = Distribution.checked(Composition("weibull"), {"shape": 2, "scale": 600})
PEER = stats.weibull_min(2, scale=600)
LIFE_TEST = LifeTest(DISTRIBUTION, "median", 500, 1000)
RISKS = RiskPoint(0.1), RiskPoint(0.05, life_ratio=2)


def test_any_two_series_differ_without_colour():
    assert len({pen.dashes for pen in SERIES_PENS}) == len({pen.marker for pen in SERIES_PENS}) == len(SERIES_PENS)


def test_overlaid_plans_share_an_axis_of_true_life_whatever_their_specified_lives():
    other = LifeTest(DISTRIBUTION, "median", 500, 4000)
    chart = oc_chart(
        [ShownPlan(SinglePlan(57, 5), LIFE_TEST, "a"), ShownPlan(SinglePlan(20, 1), other, "b")], RISKS, HOURS
    )
    for label, n, c in (("a", 57, 5), ("b", 20, 1)):
        curve = layer(chart, label)
        assert curve.y == pytest.approx(stats.binom.cdf(c, n, failing_by(curve.x)))
        assert curve.y.min() < 0.01 < 0.99 < curve.y.max()
    marks = [layer(chart, party) for party in ("Consumer", "Producer")]
    assert [(*mark.x, *mark.y) for mark in marks] == [(1000, 0.1), (2000, 0.95)]


def test_a_producer_without_a_quality_is_marked_where_the_risk_just_holds():
    chart = oc_chart([ShownPlan(MtbfPlan(1000, 14206, 9), None)], (RiskPoint(0.1), RiskPoint(0.05)), HOURS)
    assert stats.poisson.sf(9, 14206 / layer(chart, "Producer").x[0]) == pytest.approx(0.05)


def test_the_trade_off_shows_the_least_samples():
    chart = trade_off_chart(LIFE_TEST, *RISKS, [0, 2], 10**7, HOURS)
    for label, c in (("0 failures", 0), ("2 failures", 2)):
        curve = layer(chart, label)
        failing = 1 - 0.5 ** ((curve.x / 1000) ** 2)
        assert (stats.binom.cdf(c, curve.y, failing) <= 0.1 + 1e-12).all()
        assert (stats.binom.cdf(c, curve.y - 1, failing) > 0.1 - 1e-12).all()
    both = layer(chart, "Least plan")
    n, c = np.ogrid[1:100, 0:20]
    holding = (stats.binom.cdf(c, n, failing_by(1000)) <= 0.1) & (stats.binom.sf(c, n, failing_by(2000)) <= 0.05)
    assert both.y[both.x == 500] == [holding.any(axis=1).argmax() + 1]


def test_boundaries_have_each_units_numbers_and_the_path_its_failures():
    plan = SequentialPlan((Stage(5, -1, 2), Stage(11, 0, 3), Stage(12, 1, 4), Stage(12, 3, 4)))
    chart = boundary_chart(plan, None, [Result(0, units=3), Result(1), Result(0, withdrawn=1)], HOURS)
    reject, accept, path, worst = (layer(chart, label) for label in ("Reject", "Accept", "This", "If withdrawn"))
    assert np.interp([1, 5, 6, 16, 17, 40], reject.x, reject.y).tolist() == [2, 2, 3, 3, 4, 4]
    assert np.interp([15, 16, 27, 28, 39, 40], accept.x, accept.y).tolist() == [-np.inf, 0, 0, 1, 1, 3]
    assert (path.x.tolist(), path.y.tolist(), worst.y.tolist()) == ([0, 3, 4, 5], [0, 0, 1, 1], [0, 0, 1, 2])
