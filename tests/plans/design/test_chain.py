"""Chain designs, against a search of every plan."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lotproof.plans.design.chain import least_chain
from lotproof.plans.risks import Fraction, RiskPoint
from tests.reports.cases import LIFE_TEST, RISKS

PATH = "/v1/plans/chain"


def brute_force(good, producer_risk, bad, consumer_risk):
    for n in range(2, 1000):
        conditional, previous, outright = np.ogrid[:n, 1:11, :n]
        chances = (stats.binom.cdf(np.arange(n), n, fraction) for fraction in (good, bad))
        at_good, at_bad = (p[outright] + (p[conditional] - p[outright]) * p[outright] ** previous for p in chances)
        found = np.argwhere((outright < conditional) & (1 - at_good <= producer_risk) & (at_bad <= consumer_risk))
        if len(found):
            return n, found[0][2], found[0][0], found[0][1] + 1
    raise AssertionError("No plan.")


@settings(max_examples=40)
@given(st.floats(0.12, 0.99), st.floats(0, 0.5), st.floats(0.02, 0.6), st.floats(0.02, 0.6))
def test_the_design_is_the_first_of_all_plans_that_hold_both_risks(bad, ratio, producer_risk, consumer_risk):
    consumer, producer = RiskPoint(consumer_risk, Fraction.of(bad)), RiskPoint(producer_risk, Fraction.of(bad * ratio))
    plan = least_chain(consumer, producer, 10**6)
    assert tuple(vars(plan).values()) == brute_force(bad * ratio, producer_risk, bad, consumer_risk)


def test_the_statement_gives_the_risk_of_one_bad_lot_after_good_ones(post):
    answer = post(PATH, {"consumer": {"risk": 0.1, "fraction": 0.05}, "producer": {"risk": 0.05, "fraction": 0.01}})
    assert list(answer["plan"].values()) == ["chain", 87, 1, 4, 1]
    assert answer["isolated_lot_risk"] == pytest.approx(stats.binom.cdf(4, 87, 0.05))
    assert "a single lot that is 5% nonconforming is accepted with a chance of 55.9%" in answer["statement"]
    assert answer["single_sample_size"] == 132
    assert [warning["code"] for warning in answer["warnings"]] == ["isolated_lot_risk"]


def test_a_life_test_is_designed_at_its_fractions_failing(post):
    answer = post(PATH, {"life_test": LIFE_TEST, **RISKS})
    assert tuple(answer["plan"].values())[1:] == brute_force(1 - 0.5 ** (1 / 16), 0.05, 1 - 0.5 ** (1 / 4), 0.1)
    assert "a single lot whose median life is 1,000 is accepted" in answer["statement"]


def test_a_chain_that_saves_nothing_says_so(post):
    answer = post(PATH, {"consumer": {"risk": 0.1, "fraction": 0.1}, "producer": {"risk": 0.05, "fraction": 0.001}})
    assert "single_plan_as_good" in [warning["code"] for warning in answer["warnings"]]


@pytest.mark.parametrize(
    ("producer", "code", "words"),
    [(None, "invalid_request", "two qualities"), ({"risk": 0.05, "fraction": 0.049}, "limit_exceeded", "200 failures")],
)
def test_a_refusal_says_why(post, producer, code, words):
    problem = post(PATH, {"consumer": {"risk": 0.1, "fraction": 0.05}, "producer": producer}, 422)
    assert problem["code"] == code
    assert words in problem["detail"]
