import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES, POISSON, Hypergeometric
from lotproof.plans.design.answer import assess_as_asked
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.words import chance
from lotproof.titles import title
from lotproof.words import percentage
from tests.plans.reference import point
from tests.reports.cases import LIFE_TEST, PLANS, RISKS
from tests.support.answers import codes

FINITE_LIFE_TEST = {
    "life_test": LIFE_TEST | {"test_time": 300},
    "consumer": {"risk": 0.1},
    "counts": "hypergeometric",
    "acceptance_number": 0,
}


@given(st.integers(10, 5000), st.integers(0, 4), st.floats(1e-3, 0.5))
def test_a_consumer_without_a_quality_gets_the_least_that_holds_the_risk(n, c, risk):
    def solved(counts):
        consumer = assess_as_asked(SinglePlan(n, c, counts), None, point(risk), point(0.05)).consumer
        return float(consumer.fraction.failing)

    assert solved(BINOMIAL) == pytest.approx(stats.beta.isf(risk, c + 1, n - c), rel=1e-9)
    assert solved(NONCONFORMITIES) == pytest.approx(stats.chi2.isf(risk, 2 * c + 2) / (2 * n), rel=1e-9)
    defectives = round(solved(Hypergeometric(6000)) * 6000)
    assert stats.hypergeom.cdf(c, 6000, defectives, n) <= risk < stats.hypergeom.cdf(c, 6000, defectives - 1, n)


def test_a_risk_that_no_fraction_holds_is_reported_as_missed():
    design = assess_as_asked(SinglePlan(2, 1, POISSON), None, point(0.1), point(0.05))
    assert [warning.code for warning in design.warnings] == ["consumer_risk_missed"]
    assert design.consumer.risk == pytest.approx(stats.poisson.cdf(1, 2))


def test_a_life_solved_for_the_consumer_holds_the_risk_in_every_worst_case(post):
    cases = [{"distribution": {"family": "weibull", "parameters": {"shape": shape}}} for shape in (1.2, 3)]
    body = {"lot_size": 500, "aql_percent": 2.5, "life_test": LIFE_TEST | {"worst_cases": cases}}
    design = post("/v1/plans/aql", body)
    (stage,), life = design["plan"]["stages"], 1000 * design["consumer"]["life_ratio"]
    failing = [1 - 0.5 ** ((500 / life) ** shape) for shape in (1.2, 2, 3)]
    assert max(stats.binom.cdf(stage["acceptance_number"], stage["sample_size"], failing)) == pytest.approx(0.1)


def test_a_design_still_needs_the_consumers_quality_unless_both_numbers_are_given(post):
    body = {"consumer": {"risk": 0.05}, "sample_size": 68}
    assert post("/v1/plans/single", body, 422)["errors"][0]["pointer"] == "/consumer/fraction"
    answer = post("/v1/plans/single", body | {"acceptance_number": 2})
    assert stats.binom.cdf(2, 68, answer["consumer"]["fraction"]) == pytest.approx(0.05)
    assert answer["warnings"] == []


def test_a_finite_lot_states_its_defectives_and_warns_when_their_rounding_matters(post):
    design = post("/v1/plans/single", FINITE_LIFE_TEST | {"lot_size": 40})
    n, (warning,) = design["plan"]["sample_size"], design["warnings"]
    assert "3 of its 40 units" in design["statement"]
    assert warning["code"] == "defectives_rounded"
    assert f"with 2 it is {100 * stats.hypergeom.cdf(0, 40, 2, n):.3g}%" in warning["message"]
    assert post("/v1/plans/single", FINITE_LIFE_TEST | {"lot_size": 4000})["warnings"] == []


def test_the_producers_rounding_is_warned_of_too(post):
    risks = {"consumer": {"risk": 0.1, "fraction": 0.2}, "producer": {"risk": 0.05, "fraction": 0.03}}
    design = post("/v1/plans/double", risks | {"counts": "hypergeometric", "lot_size": 30})
    assert "producer's quality, 0.90 of" in design["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("body", "phrase"),
    [
        ({"sample_size": 900, "consumer": {"risk": 0.1, "fraction": 0.2}}, "accepted with a chance of under 0.0001%"),
        ({"consumer": {"risk": 0.1, "fraction": 1e-7 * 3}}, "that is 0.00003% nonconforming"),
        ({"consumer": {"risk": 0.1, "fraction": 0.1}, "producer": {"risk": 0.1, "fraction": 0}}, "chance of 9.85%."),
        (
            {"sample_size": 20, "consumer": {"risk": 0.1}, "counts": "hypergeometric", "lot_size": 40},
            "one that is 2.5% nonconforming (1 of its 40 units) is rejected with a chance of 50%.",
        ),
    ],
)
def test_a_statement_has_no_absurd_figures(post, body, phrase):
    statement = post("/v1/plans/single", body | {"acceptance_number": 0})["statement"]
    assert phrase in statement
    assert not re.search(r"\de-| 0%", statement)


@given(st.floats(0, 1))
def test_a_percentage_has_no_exponent_and_a_chance_is_never_certain(value):
    assert re.fullmatch(r"(under )?[\d.]+%", percentage(value))
    assert chance(value) not in ("0%", "100%")
    if value >= 1e-12:
        assert float(percentage(value)[:-1]) == pytest.approx(100 * value, rel=5.1e-3)


def test_a_model_is_named_in_words():
    assert title("exponential+marshall_olkin") == "Marshall-Olkin exponential"
    assert title("inverse_weibull (shape = 2)") == "inverse Weibull (shape = 2)"
    assert not re.search("[_+]", " ".join(map(title, [*FAMILIES, *GENERATORS])))


@pytest.mark.parametrize("route", ["single", "double", "sequential"])
def test_a_statement_gives_times_and_lives_in_the_callers_unit(post, route):
    statement = post(f"/v1/plans/{route}", {"life_test": LIFE_TEST, **RISKS, "unit": "h"})["statement"]
    assert all(phrase in statement for phrase in ("each for 500 h", "life is 1,000 h", "life is 2,000 h"))


def test_so_do_a_test_of_mtbf_and_a_decision(post):
    statement = post("/v1/plans/mtbf", {"specified_mtbf": 1000, **RISKS, "unit": "km"})["statement"]
    assert statement.count(" km") == 3
    body = {"plan": PLANS["mtbf"], "results": [{"failures": 0}], "elapsed_time": 100, "unit": "km"}
    assert "100 km of 14,206 km" in post("/v1/decisions", body)["reason"]


LIVES = {"distribution": {"family": "weibull", "parameters": {"shape": 2}}, "measure": "median", "test_time": 0.5}
DESIGNS = {
    "single": {"life_test": LIVES},
    "group": {"life_test": LIVES, "group_size": 5, "rule": "total"},
    "double": {"life_test": LIVES},
    "sequential": {"life_test": LIVES},
    "chain": {"life_test": LIVES},
    "options": {"life_test": LIVES, "test_times": [0.5], "kinds": ["single"]},
    "mtbf": {"specified_mtbf": 1000},
    "from-data": {
        "data": {"failures": [3, 5, 6, 8, 9, 12]},
        "model": {"family": "weibull"},
        "life_test": {"measure": "median", "test_time": 1},
    },
}


@pytest.mark.parametrize("route", DESIGNS)
@pytest.mark.parametrize(
    ("bad", "good", "party"), [(0.9, 0.05, "consumer"), (0.01, 0.95, "producer"), (0.5, 0.2, None)]
)
def test_a_risk_above_a_half_may_be_a_confidence(post, route, bad, good, party):
    body = DESIGNS[route] | {"consumer": {"risk": bad}, "producer": {"risk": good, "life_ratio": 2}}
    found = [
        w["message"] for w in post(f"/v1/plans/{route}", body)["warnings"] if w["code"] == "risk_may_be_confidence"
    ]
    assert [message.split()[1] for message in found] == ([f"{party}'s"] if party else [])


@pytest.mark.parametrize(
    ("changes", "ending", "warnings"),
    [
        ({}, "assume that lives are Weibull, with shape = 2.", []),
        ({"test_time": 1}, "with shape = 2. The first holds for any distribution.", []),
        ({"acceleration_factor": 3}, "and that units age 3 times as fast on test as in use.", []),
        ({"acceleration_factor": 0.1}, "units age 0.1 times as fast on test as in use.", ["test_milder_than_use"]),
    ],
)
def test_a_life_test_states_what_it_assumes(post, changes, ending, warnings):
    answer = post("/v1/plans/single", {"life_test": LIVES | changes, "consumer": {"risk": 0.1}, "acceptance_number": 0})
    assert answer["statement"].endswith(ending)
    assert codes(answer) == warnings
