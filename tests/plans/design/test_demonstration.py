import html
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.fitting.estimators.weibayes import Shapes
from lotproof.plans.design.demonstration import Claim, design_demonstration
from lotproof.plans.words import NO_UNIT
from tests.support.answers import codes

PATH = "/v1/plans/demonstration"
R90C90 = {"reliability": 0.9, "confidence": 0.9, "life": 1000, "unit": "h"}
RANGE = {"shape_range": {"lower": 2, "upper": 3}}


def worst_risk(reliability, shapes, lives, units, allowed):
    return stats.binom.cdf(allowed, units, 1 - reliability ** (lives ** np.linspace(*shapes, 21))).max()


@pytest.mark.parametrize(
    ("reliability", "confidence", "allowed", "units"),
    [(0.9, 0.9, 0, 22), (0.95, 0.95, 0, 59), (0.99, 0.95, 0, 299), (0.95, 0.95, 1, 93), (0.5, 0.875, 0, 3)],
)
def test_success_runs_have_the_tabled_sizes(post, reliability, confidence, allowed, units):
    answer = post(PATH, {"reliability": reliability, "confidence": confidence, "failures_allowed": allowed})
    assert (answer["plan"]["sample_size"], answer["life_test"], answer["warnings"]) == (units, None, [])


@given(
    reliability=st.floats(0.6, 0.999),
    confidence=st.floats(0.5, 0.99),
    shapes=st.lists(st.floats(0.5, 4), min_size=2, max_size=2).map(sorted),
    lives=st.floats(0.4, 3),
    allowed=st.integers(0, 3),
)
def test_the_units_and_the_time_are_the_least_for_every_shape(reliability, confidence, shapes, lives, allowed):
    claim, risk = Claim(reliability, confidence, 600, 4, NO_UNIT), 1 - confidence
    design = design_demonstration(claim, Shapes(*shapes), allowed, 10**7, test_time=150 * lives).design
    units = design.plan.units
    assert design.consumer.risk == pytest.approx(worst_risk(reliability, shapes, lives, units, allowed), abs=1e-9)
    assert design.consumer.risk <= risk + 1e-12 < worst_risk(reliability, shapes, lives, units - 1, allowed) + 1e-9
    time = design_demonstration(claim, Shapes(*shapes), allowed, 10**7, sample_size=units).test_time
    assert worst_risk(reliability, shapes, time / 150, units, allowed) == pytest.approx(risk)


@pytest.mark.parametrize(("time", "governing"), [(2000, 2), (1000, 2), (500, 3)])
def test_the_life_test_has_the_governing_shape_and_both_ends(post, time, governing):
    life_test = post(PATH, R90C90 | RANGE | {"test_time": time})["life_test"]
    shapes = [each["distribution"]["parameters"]["shape"] for each in (life_test, *life_test["worst_cases"])]
    assert (shapes, life_test["percent"]) == ([governing, 2, 3], 10)


def test_the_warning_says_what_a_wrong_shape_would_cost(post):
    (warning,) = post(PATH, R90C90 | {"shape": 3, "test_time": 2000})["warnings"]
    assert warning["code"] == "shape_assumed"
    assert (
        f"At a shape of 2, a lot that just misses the reliability passes with a chance of {0.9**12:.1%}"
        in warning["message"]
    )


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"shape": 2}, []),
        ({"shape": 2, "acceleration_factor": 3, "reliability": 0.999}, []),
        ({"test_time": 1500}, ["no_credit_without_shape"]),
        ({"reliability": 0.1}, ["reliability_may_be_fraction_failing"]),
    ],
)
def test_warnings(post, change, expected):
    assert codes(post(PATH, R90C90 | change)) == expected


@pytest.mark.parametrize(("change", "survived"), [({}, 22), (RANGE | {"test_time": 2000}, 6 * 2**2)])
def test_the_verdict_gives_the_reliability_shown_and_the_sheet_the_test_time(post, client, change, survived):
    design = post(PATH, R90C90 | change)
    body = {"plan": design["plan"], "life_test": design["life_test"], "unit": "h"}
    body["results"] = [{"failure_times": [design["test_time"] + 1]}]
    answer = post("/v1/decisions", body)
    assert (answer["decision"], answer["warnings"]) == ("accept", [])
    assert answer["confidence_bound"]["reliability"] == pytest.approx(math.exp(math.log(0.1) / survived))
    assert post("/v1/decisions", body | {"results": [{"failures": 0}], "elapsed_time": 999})["decision"] == "continue"
    page = html.unescape(client.post("/v1/sheets", json=body).text)
    assert f"each for {design['test_time']:,.0f} h" in page


def test_a_verdict_left_open_by_a_withdrawal_points_to_weibayes(post):
    body = {"plan": post(PATH, R90C90)["plan"], "results": [{"failures": 0, "withdrawn": 1}]}
    answer = post("/v1/decisions", body)
    assert answer["decision"] == "inconclusive"
    assert "Weibayes" in answer["reason"]


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"reliability": 90}, "/reliability"),
        ({"test_time": 999}, "/test_time"),
        ({"sample_size": 30}, "/sample_size"),
        ({"shape": 2, "sample_size": 5, "test_time": 5}, "/test_time"),
        ({"shape": 2, "sample_size": 2, "failures_allowed": 2}, "/sample_size"),
        ({"shape": 2, **RANGE}, "/shape_range"),
        ({"shape_range": {"lower": 3, "upper": 2}}, "/shape_range/upper"),
    ],
)
def test_refusals(post, change, pointer):
    refusal = post(PATH, R90C90 | change, 422)
    assert (refusal["code"], refusal["errors"][0]["pointer"]) == ("invalid_request", pointer)


@pytest.mark.parametrize(("life", "time", "is_warned"), [(1000, 1.5, True), (87_600, 1000, False), (10, 2, False)])
def test_a_test_time_that_reads_as_lives_is_warned_of(post, life, time, is_warned):
    answer = post(PATH, {"reliability": 0.9, "confidence": 0.9, "shape": 1, "life": life, "test_time": time})
    assert ("test_time_may_be_lives" in codes(answer)) == is_warned


@pytest.mark.parametrize(("reliability", "slip"), [(0.999, "percent_below_one"), (0.1, "percent_may_be_reliability")])
def test_a_demonstrations_percent_is_no_slip_in_what_follows(post, client, reliability, slip):
    design = post(PATH, {"reliability": reliability, "confidence": 0.9, "shape": 2})
    terms, results = {name: design[name] for name in ("plan", "life_test")}, {"results": [{"failures": 0}]}
    for answer in design, post("/v1/decisions", terms | results), post("/v1/plans/oc", terms | {"life_ratios": [1]}):
        assert slip not in codes(answer)
    sheet = client.post("/v1/sheets", json=terms | results)
    assert (sheet.status_code, "A percent of" in sheet.text) == (200, False)
    del terms["life_test"]["percent_confirmed"]
    assert slip in codes(post("/v1/decisions", terms | results))
