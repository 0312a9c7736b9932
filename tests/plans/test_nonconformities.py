from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.plans.counts import NONCONFORMITIES
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.savings import DesignLimits, double_saving
from lotproof.plans.kinds.multiple import MultiplePlan
from lotproof.plans.kinds.single import SinglePlan, design_single
from lotproof.plans.oc import outgoing_quality_limit
from lotproof.plans.results import Stage
from lotproof.plans.risks import Fraction
from tests.plans.reference import MAX_UNITS, TIE, point, staged_outcomes
from tests.reports.cases import LIFE_TEST

FLAWS = {"counts": "nonconformities"}
PLAN = {"kind": "single", "sample_size": 8, "acceptance_number": 12, **FLAWS}
RISKS = st.sampled_from([0.01, 0.05, 0.1, 0.3, 0.45])


@given(RISKS, RISKS, st.floats(0.05, 60), st.floats(1.15, 6))
def test_the_two_risk_design_equals_brute_force(beta, alpha, good, ratio):
    plan = design_single(point(beta, good * ratio), point(alpha, good), MAX_UNITS, counts=NONCONFORMITIES)
    n = np.arange(1, plan.units + 1)
    c = stats.poisson.isf(alpha, n * good)
    holding = stats.poisson.cdf(c, n * good * ratio) <= beta * TIE
    assert (holding.tolist().index(True) + 1, c[-1]) == (plan.units, plan.acceptance_number)


@given(RISKS, st.floats(0.5, 60), st.integers(6, 40))
def test_one_risk_designs_are_at_the_edge(risk, rate, number):
    asked = point(risk, rate), point(0.05), MAX_UNITS
    n = design_single(*asked, acceptance_number=number, counts=NONCONFORMITIES).units
    assert stats.poisson.cdf(number, n * rate) <= risk < stats.poisson.cdf(number, (n - 1) * rate)
    c = design_single(*asked, sample_size=number + 4, counts=NONCONFORMITIES).acceptance_number
    assert stats.poisson.cdf(c, (number + 4) * rate) <= risk < stats.poisson.cdf(c + 1, (number + 4) * rate)


@pytest.mark.parametrize(("good", "bad"), [(0.8, 2.4), (2.0, 5.0)])
def test_the_double_design_equals_exhaustive_search(good, bad):
    asked = Requirement(point(0.1, bad), point(0.05, good))
    found = double_saving(asked, DesignLimits(MAX_UNITS, 1e10, 10_000), counts=NONCONFORMITIES)
    averages = []
    for n, first, stop, last in product(range(1, 5), range(-1, 9), range(1, 16), range(18)):
        if first + 1 < stop <= last + 1:
            stages = [(n, first, stop), (n, last, last + 1)]
            accepted, average, _ = staged_outcomes(stages, good, "poisson")
            if 1 - accepted <= 0.05 and staged_outcomes(stages, bad, "poisson")[0] <= 0.1:
                averages.append(average)
    assert found.producer_average == pytest.approx(min(averages))


@pytest.mark.parametrize("rate", [0.0, 0.3, 4.0, 25.0])
def test_a_multiple_plan_matches_the_definition(rate):
    stages = [(2, -1, 9), (2, 11, 17), (2, 24, 25)]
    found = MultiplePlan(tuple(map(Stage._make, stages)), NONCONFORMITIES).outcomes(Fraction.of(rate))
    assert (found.acceptance, found.average_sample_number) == pytest.approx(
        staged_outcomes(stages, rate, "poisson")[:2]
    )


def test_the_outgoing_quality_limit_may_exceed_one():
    peak = optimize.minimize_scalar(lambda u: -u * stats.poisson.cdf(44, 2 * u) * 0.98, bounds=(5, 40))
    found = outgoing_quality_limit(SinglePlan(2, 44, NONCONFORMITIES, 100))
    assert found == pytest.approx((-peak.fun, peak.x), rel=1e-4)


def test_a_double_design_at_a_huge_rate_is_refused_before_its_search(post):
    risks = {"consumer": {"risk": 0.1, "fraction": 10_000}, "producer": {"risk": 0.05, "fraction": 0}}
    assert "LOTPROOF_MAX_PLAN_WORK" in post("/v1/plans/double", risks | FLAWS, 422)["detail"]


def test_a_design_speaks_of_nonconformities_and_chains_into_its_decision(post):
    design = post("/v1/plans/single", {"consumer": {"risk": 0.1, "fraction": 4}, "sample_size": 3, **FLAWS})
    assert "at most 7 nonconformities" in design["statement"]
    assert "A lot with 4 nonconformities per unit" in design["statement"]
    decision = post("/v1/decisions", {"plan": design["plan"], "results": [{"failures": 11}]})
    assert decision["reason"] == "11 nonconformities, more than the 7 allowed."
    assert decision["confidence_bound"]["fraction"] == pytest.approx(stats.chi2.ppf(0.9, 24) / 6)


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        ("plans/single", {"consumer": {"risk": 0.1, "fraction": 4}, "acceptance_number": 0}, "/consumer/fraction"),
        ("plans/oc", {"plan": PLAN | {"counts": "poisson", "sample_size": 20}, "fractions": [1, 2]}, "/fractions/1"),
        ("plans/single", {"consumer": {"risk": 0.1}, "life_test": LIFE_TEST, "sample_size": 9, **FLAWS}, "/life_test"),
        ("decisions", {"plan": PLAN, "life_test": LIFE_TEST, "results": []}, "/life_test"),
        ("decisions", {"plan": PLAN, "results": [{"failures": 1, "withdrawn": 1}]}, "/results/0/withdrawn"),
        ("decisions", {"plan": PLAN, "results": [{"failures": 2**53}]}, "/results/0/failures"),
        ("decisions", {"plan": PLAN, "results": [{"failures": 1, "inspected": 0}]}, "/results/0/failures"),
        (
            "plots/oc",
            {"plans": [{"plan": PLAN}, {"plan": PLAN | {"counts": "binomial", "sample_size": 20}}]},
            "/plans/1",
        ),
    ],
)
def test_what_does_not_suit_the_counts_is_refused(post, route, body, pointer):
    assert post(f"/v1/{route}", body, 422)["errors"][0]["pointer"] == pointer
