import math

import numpy as np
import pytest

from lotproof.distributions.elementary import Exponential
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.intervals.confidence import IntervalRequest
from lotproof.fitting.intervals.quantities import Lives
from lotproof.fitting.intervals.region import ConfidenceRegion
from lotproof.fitting.levels import allowances
from lotproof.fitting.levels.analysis import analyse_common_shape
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.models.composed import Model
from lotproof.fitting.work import Allowance, can_afford, share_of_work, spend, work_left

LIVES = 100 * np.random.default_rng(0).weibull(2, (3, 20))
LOTS = [Level(LifeData.from_bounds(each, each, np.ones(20), np.zeros(20))) for each in LIVES]


def analysis(name):
    return analyse_common_shape(fit_common_shape(LOTS, Model.named(name)), LOTS, IntervalRequest(0.9))


def test_a_share_is_paid_for_by_the_whole():
    whole = Allowance(1e6)
    with whole.in_force(), share_of_work(0.25):
        assert work_left() == 250_000
        spend(Exponential(), 100_000, calls=0)
        assert can_afford(150_000)
        assert not can_afford(150_001)
    assert whole == Allowance(900_000, ran_out=True)
    assert work_left() == math.inf


@pytest.mark.parametrize("second", [1.0, 1e5])
@pytest.mark.parametrize("name", ["weibull+beta", "gamma+beta+mcdonald+kumaraswamy"])
def test_a_fit_that_runs_out_of_work_is_answered_and_says_so(monkeypatch, name, second):
    parent = analysis(name.split("+")[0]).fit
    monkeypatch.setattr(allowances, "SECOND", second)
    found = analysis(name)
    messages = {warning.code: warning.message for warning in found.warnings}
    assert found.fit.status == "boundary"
    assert "limit of work" in messages["no_regular_maximum"]
    assert "checks_incomplete" in messages
    assert found.common_shape is None
    assert found.fit.log_likelihood >= parent.log_likelihood - 1e-6


def test_bounds_past_the_limit_are_not_found(monkeypatch):
    def ends(found):
        return np.array([(lot.intervals[0].lower.value, lot.intervals[0].upper.value) for lot in found.levels[1:]])

    assert np.isfinite(ends(analysis("weibull+exponentiated"))).all()
    monkeypatch.setitem(allowances._SMALL_MODEL_SECONDS, "bounds", 0.03)
    found = analysis("weibull+exponentiated")
    assert found.fit.status == "converged"
    assert np.isnan(ends(found)).all()
    assert "bounds_not_found" in [warning.code for warning in found.warnings]


@pytest.mark.slow
@np.errstate(all="ignore")
def test_a_region_with_no_work_left_still_reaches_most_of_the_way(monkeypatch):
    def b10_range():
        region = ConfidenceRegion(fit_common_shape(LOTS, Model.named("weibull+exponentiated")))
        ends = lives.unconstrained(region.extremes(lives, 1.28), np.zeros(1, dtype=int))
        return np.ptp(ends), region.was_cut_short

    lives = Lives(np.array([0.1]))
    whole, _ = b10_range()
    monkeypatch.setitem(allowances._SMALL_MODEL_SECONDS, "bounds", 0.01)
    short, was_cut_short = b10_range()
    assert was_cut_short
    assert 0.7 * whole < short < 1.01 * whole


@pytest.mark.parametrize("name", ["weibull", "gamma"])
def test_the_plain_families_have_no_limit(monkeypatch, name):
    monkeypatch.setattr(allowances, "SECOND", 0.0)
    found = analysis(name)
    assert found.fit.status == "converged"
    assert found.common_shape is not None
