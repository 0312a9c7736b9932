"""Rectifying designs, against a search of every plan."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.plans.design import rectifying
from lotproof.plans.design.rectifying import design_rectifying
from lotproof.plans.risks import Fraction, RiskPoint

PATH = "/v1/plans/rectifying"


def least_total(lot_size, process, protects):
    """The least total inspection over every plan for which protects(n, c)."""
    n, c = np.ogrid[1 : lot_size + 1, :lot_size]
    total = n + (lot_size - n) * stats.binom.sf(c, n, process)
    return total[(c < n) & protects(n, c)].min()


def outgoing_limit(n, c, lot_size):
    """By ternary search: p·Pa is log-concave."""
    low, high = np.zeros(np.broadcast(n, c).shape), np.minimum((c + 2) / n, 1.0)
    for _ in range(35):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        rising = left * stats.binom.cdf(c, n, left) < right * stats.binom.cdf(c, n, right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    return low * stats.binom.cdf(c, n, low) * (1 - n / lot_size)


@settings(max_examples=25)
@given(st.integers(1, 120), st.floats(0.01, 0.6), st.floats(0, 0.99), st.floats(0.011, 0.3))
def test_no_plan_for_a_limiting_quality_takes_less_inspection(lot_size, limiting, ratio, risk):
    design = design_rectifying(lot_size, limiting * ratio, RiskPoint(risk, Fraction.of(limiting)), None)
    defectives = math.ceil(limiting * lot_size - 1e-9)

    def protects(n, c):
        return np.cumsum(stats.hypergeom.pmf(c, lot_size, defectives, n), axis=1) <= risk * (1 + 1e-12)

    assert design.average_total_inspection == pytest.approx(least_total(lot_size, limiting * ratio, protects))
    assert design.consumer.risk <= risk


@settings(max_examples=15)
@given(st.integers(1, 70), st.floats(0.011, 0.3), st.floats(0, 2))
def test_no_plan_for_an_outgoing_limit_takes_less_inspection(lot_size, limit, ratio):
    design = design_rectifying(lot_size, limit * ratio, None, limit)
    best = least_total(lot_size, limit * ratio, lambda n, c: outgoing_limit(n, c, lot_size) <= limit)
    assert design.average_total_inspection == pytest.approx(best)
    assert design.outgoing_quality_limit <= limit


def test_the_answer_agrees_with_its_own_curve(post):
    answer = post(PATH, {"lot_size": 5000, "process_fraction": 0.01, "outgoing_quality_limit": 0.03})
    assert (answer["plan"]["sample_size"], answer["plan"]["acceptance_number"], answer["warnings"]) == (64, 3, [])
    peak = optimize.minimize_scalar(lambda p: -p * stats.binom.cdf(3, 64, p), bounds=(0, 0.1), options={"xatol": 1e-9})
    assert answer["average_outgoing_quality_limit"] == pytest.approx(-peak.fun * (1 - 64 / 5000))
    curve = post("/v1/plans/oc", {"plan": answer["plan"], "fractions": [0.01]})
    assert curve["points"][0]["average_total_inspection"] == pytest.approx(answer["average_total_inspection"])
    assert "Inspect every unit of a rejected lot" in answer["statement"]


def test_a_search_that_is_cut_short_says_so_and_still_protects(monkeypatch):
    monkeypatch.setattr(rectifying, "MOST_TRIALS", 3)
    design = design_rectifying(100_000, 0.009, None, 0.01)
    assert [warning.code for warning in design.warnings] == ["search_limit_reached"]
    assert outgoing_limit(design.plan.units, design.plan.acceptance_number, 100_000) <= 0.01


def test_a_process_worse_than_the_outgoing_limit_is_flagged(post):
    answer = post(PATH, {"lot_size": 1000, "process_fraction": 0.5, "outgoing_quality_limit": 0.02})
    assert [warning["code"] for warning in answer["warnings"]] == ["process_above_limit"]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({}, "/consumer"),
        ({"consumer": {"risk": 0.1, "fraction": 0.05}, "outgoing_quality_limit": 0.02}, "/consumer"),
        ({"consumer": {"risk": 0.1}}, "/consumer/fraction"),
        ({"consumer": {"risk": 0.1, "fraction": 0.01}}, "/process_fraction"),
        ({"outgoing_quality_limit": 2}, "/outgoing_quality_limit"),
        ({"outgoing_quality_limit": 0.02, "lot_size": 10**8}, "/lot_size"),
    ],
)
def test_a_refusal_names_the_field(post, fields, pointer):
    assert post(PATH, {"lot_size": 1000, "process_fraction": 0.01, **fields}, 422)["errors"][0]["pointer"] == pointer
