"""AQL plans over HTTP, with their risks against SciPy."""

import math
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lotproof.plans.aql.lookup import AqlTerms
from lotproof.plans.aql.tables import AQLS, Level, Sampling, Severity
from tests.reports.cases import LIFE_TEST
from tests.support.answers import codes

PATH = "/v1/plans/aql"
LOT = {"lot_size": 1200, "aql_percent": 1.5}


def numbers(answer):
    return [tuple(stage.values()) for stage in answer["plan"]["stages"]]


def test_the_answer_has_the_risk_at_the_aql_and_the_quality_that_passes_one_time_in_ten(post):
    answer = post(PATH, LOT)
    assert (answer["code_letter"], numbers(answer), answer["full_inspection"]) == ("J", [(80, 3, 4)], False)
    assert answer["producer"] == pytest.approx(
        {"risk": stats.binom.sf(3, 80, 0.015), "fraction": 0.015, "life_ratio": None}
    )
    assert stats.binom.cdf(3, 80, answer["consumer"]["fraction"]) == pytest.approx(0.1)
    assert "no guarantee: a lot that is 8.16% nonconforming is still accepted one time in ten" in answer["statement"]
    assert codes(answer) == []


def test_above_an_aql_of_10_nonconformities_are_counted(post):
    answer = post(PATH, {**LOT, "aql_percent": 250})
    assert (answer["plan"]["counts"], numbers(answer)) == ("nonconformities", [(13, 44, 45)])
    assert answer["producer"]["risk"] == pytest.approx(stats.poisson.sf(44, 13 * 2.5))
    assert stats.poisson.cdf(44, 13 * answer["consumer"]["fraction"]) == pytest.approx(0.1)
    assert "% nonconforming" not in answer["statement"]


def test_with_a_life_test_the_qualities_are_lives(post):
    answer = post(PATH, {**LOT, "life_test": LIFE_TEST})
    for point in (answer["consumer"], answer["producer"]):
        scale = 1000 * point["life_ratio"] / math.sqrt(math.log(2))
        assert stats.weibull_min.cdf(500, 2, scale=scale) == pytest.approx(point["fraction"])
    assert f"whose median life is {1000 * answer['consumer']['life_ratio']:,.6g} is still" in answer["statement"]


def test_a_guarded_test_gives_each_party_the_life_of_its_worst_case(post):
    shapes = [{"family": "weibull", "parameters": {"shape": shape}} for shape in (1.5, 2, 3)]
    alone = [post(PATH, {**LOT, "life_test": LIFE_TEST | {"distribution": shape}}) for shape in shapes]
    guarded = post(PATH, {**LOT, "life_test": LIFE_TEST | {"worst_cases": [{"distribution": each} for each in shapes]}})
    for party, worst in (("consumer", min), ("producer", max)):
        assert guarded[party]["life_ratio"] == pytest.approx(worst(each[party]["life_ratio"] for each in alone))
    assert guarded["statement"].endswith(alone[2]["statement"].rpartition(". ")[2])


@pytest.mark.parametrize("extra", [{}, {"life_test": LIFE_TEST}, {"aql_percent": 400}, {"lot_size": 3}])
@pytest.mark.parametrize(("severity", "sampling"), [("normal", "single"), ("reduced", "multiple")])
def test_an_answer_goes_unchanged_into_the_curve_its_plot_and_the_sheet(post, client, severity, sampling, extra):
    answer = post(PATH, {**LOT, "severity": severity, "sampling": sampling, **extra})
    stored, risks = (
        {name: answer[name] for name in names} for names in (("plan", "life_test"), ("consumer", "producer"))
    )
    (point,) = post("/v1/plans/oc", stored | {"fractions": [answer["consumer"]["fraction"]]})["points"]
    assert point["acceptance_probability"] == pytest.approx(0.1)
    assert client.post("/v1/plots/oc", json={"plans": [stored]}).status_code == 200
    sheet = client.post("/v1/sheets", json=stored | risks).text
    assert f"level II, {severity}" in sheet
    assert "asked for" not in sheet
    assert ("describe the process" in sheet) == answer["full_inspection"]


@pytest.mark.parametrize(
    ("body", "stages", "whole", "warned"),
    [
        ({"lot_size": 20, "aql_percent": 0.4}, [(20, 0, 1)], True, []),
        ({"lot_size": 32, "aql_percent": 0.4}, [(32, 0, 1)], True, []),
        ({"lot_size": 33, "aql_percent": 0.4}, [(32, 0, 1)], False, []),
        ({"lot_size": 6, "aql_percent": 10, "sampling": "double"}, [(5, 1, 2)], False, ["simpler_sampling"]),
        ({"lot_size": 7, "aql_percent": 10, "sampling": "double"}, [(3, 0, 2), (3, 1, 2)], False, []),
        ({"lot_size": 2, "aql_percent": 10}, [(2, 1, 2)], True, ["whole_lot_inspected"]),
        ({"lot_size": 5000, "aql_percent": 0.065}, [(200, 0, 1)], False, ["aql_may_be_fraction"]),
        ({"lot_size": 5000, "aql_percent": 0.6499999761581421}, [(200, 3, 4)], False, []),
    ],
)
def test_small_lots_and_likely_slips(post, body, stages, whole, warned):
    answer = post(PATH, body)
    assert (numbers(answer), answer["full_inspection"], codes(answer)) == (stages, whole, warned)
    assert ("That is the whole lot" in answer["statement"]) == whole


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        ({"aql_percent": 3}, "/aql_percent", "the nearest are 2.5 and 4."),
        ({"aql_percent": 2000}, "/aql_percent", "the highest is 1000."),
        ({"aql_percent": 0.0065}, "/aql_percent", "if you meant 0.65%, give 0.65."),
        ({"aql_percent": 0.0001}, "/aql_percent", "if you meant 0.01%, give 0.01."),
        ({"aql_percent": 0.02}, "/aql_percent", "if you meant 2%, the nearest are 1.5 and 2.5."),
        ({"aql_percent": 25, "counts": "binomial"}, "/counts", "per hundred units"),
        ({"lot_size": 1}, "/lot_size", "begin at a lot of 2"),
        ({"severity": "stopped"}, "/severity", "'reduced'"),
        ({"aql_percent": 25, "life_test": LIFE_TEST}, "/life_test", "fails once at most"),
        ({"life_test": {**LIFE_TEST, "test_time": None}}, "/life_test/test_time", "Add test_time"),
    ],
)
def test_a_refusal_says_what_to_give(post, change, pointer, words):
    (error,) = post(PATH, LOT | change, 422)["errors"]
    assert error["pointer"] == pointer
    assert words in error["message"]


@settings(max_examples=400)
@given(
    st.integers(2, 60) | st.integers(2, 10**6),
    *(st.sampled_from(values) for values in (AQLS, get_args(Level), get_args(Sampling), get_args(Severity))),
)
def test_any_look_up_gives_a_valid_plan_that_fits_its_lot(lot_size, aql, level, sampling, severity):
    design = AqlTerms.checked(lot_size, aql, level, sampling, None).design(severity)
    design.plan.check()
    assert design.plan.units <= lot_size
    assert not design.plan.gap or severity == "reduced"
    assert design.consumer.fraction.failing > aql / 100
    assert design.plan.acceptance(design.consumer.fraction) == pytest.approx(0.1)
