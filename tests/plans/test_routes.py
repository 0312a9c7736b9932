import math

import numpy as np
import pytest
from scipy import stats

from tests.support.answers import codes

WEIBULL = {"family": "weibull", "parameters": {"shape": 2}}
TERMS = {"distribution": WEIBULL, "measure": "median", "specified_life": 1000}
TEST = {**TERMS, "test_time": 500}
LIFE = {"life_test": TEST, "consumer": {"risk": 0.1}, "producer": {"risk": 0.05, "life_ratio": 2}}
ONE_RISK = {"consumer": {"risk": 0.1}, "acceptance_number": 0}
FRACTIONS = {"consumer": {"risk": 0.1, "fraction": 0.15}, "producer": {"risk": 0.05, "fraction": 0.05}}
SINGLE = {"kind": "single", "sample_size": 9, "acceptance_number": 4}
MTBF = {"kind": "mtbf", "specified_mtbf": 1000, "total_time": 2000, "acceptance_number": 0}
# The software example of the Topp-Leone q-Weibull paper.
TLQW = {"family": "q_weibull", "generators": ["topp_leone"], "parameters": {"shape": 1.2, "q": 1.1, "tl_alpha": 2}}


def multiple(*rows):
    names = "sample_size", "acceptance_number", "rejection_number"
    return {"kind": "multiple", "stages": [dict(zip(names, row, strict=True)) for row in rows]}


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("single", LIFE),
        ("single", {**LIFE, "counts": "poisson", "lot_size": 500}),
        ("single", {**FRACTIONS, "counts": "hypergeometric", "lot_size": 20_000}),
        ("single", {"life_test": TERMS, **ONE_RISK, "sample_size": 20}),
        ("group", {**LIFE, "group_size": 8}),
        ("group", {**FRACTIONS, "group_size": 8, "rule": "total"}),
        ("double", {**LIFE, "second_sample_multiple": 2}),
        ("double", {**FRACTIONS, "counts": "hypergeometric", "lot_size": 200}),
        ("sequential", {**LIFE, "lot_size": 500}),
        ("mtbf", {"specified_mtbf": 1000, **ONE_RISK}),
    ],
)
def test_a_design_chains_into_its_curve_and_decision(post, route, body):
    design = post(f"/v1/plans/{route}", body)
    in_use = {"plan": design["plan"], "life_test": design["life_test"]}
    consumer, producer = design["consumer"], design["producer"]
    axis = "fraction" if consumer["life_ratio"] is None else "life_ratio"
    points = post("/v1/plans/oc", {**in_use, f"{axis}s": [consumer[axis], producer[axis]]})["points"]
    assert [point["acceptance_probability"] for point in points] == pytest.approx(
        [consumer["risk"], 1 - producer["risk"]]
    )
    assert (points[0]["average_total_inspection"] is not None) == ("lot_size" in body)

    chances = [point["acceptance_probability"] for point in post("/v1/plans/oc", in_use)["points"]]
    assert len(chances) > 15
    assert min(chances) < 0.01
    assert max(chances) > 0.99

    results = []
    while (decision := post("/v1/decisions", {**in_use, "results": results}))["decision"] == "continue":
        results.append({"failures": 0})
    assert decision["decision"] == "accept"
    assert decision["confidence_bound"][axis] > 0


@pytest.mark.parametrize(
    ("distribution", "measure", "reference"),
    [
        (WEIBULL, {"measure": "mean"}, stats.weibull_min(2, scale=1000 / math.gamma(1.5))),
        (WEIBULL, {"measure": "scale"}, stats.weibull_min(2, scale=1000)),
        (
            {"family": "lognormal", "parameters": {"sigma": 0.7, "scale": 5}},
            {"measure": "percentile", "percent": 10},
            stats.lognorm(0.7, scale=1000 / math.exp(0.7 * stats.norm.ppf(0.1))),
        ),
    ],
)
def test_the_fraction_follows_the_measure_and_the_acceleration(post, distribution, measure, reference):
    test = {**TEST, **measure, "distribution": distribution, "acceleration_factor": 3}
    design = post("/v1/plans/single", {**LIFE, "life_test": test})
    assert [design[party]["fraction"] for party in ("consumer", "producer")] == pytest.approx(
        reference.cdf([1500, 750])
    )


def test_a_plan_for_the_scale_says_what_mean_it_assures(post):
    test = {"distribution": TLQW, "measure": "scale", "specified_life": 1000, "test_time": 903}
    design = post("/v1/plans/single", {"life_test": test, "consumer": {"risk": 0.25}, "acceptance_number": 4})
    assert design["plan"]["sample_size"] == 9
    assert codes(design) == ["scale_is_not_life"]
    assert "a mean life of 87" in design["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (LIFE, []),
        ({**ONE_RISK, "life_test": {**TEST, "measure": "percentile", "percent": 0.1}}, ["percent_below_one"]),
        ({**ONE_RISK, "life_test": {**TEST, "specified_life": 1}}, ["nearly_all_fail"]),
        ({**FRACTIONS, "sample_size": 10, "acceptance_number": 1}, ["consumer_risk_missed", "producer_risk_missed"]),
    ],
)
def test_warnings(post, body, expected):
    assert codes(post("/v1/plans/single", body)) == expected


def test_judging_groups_one_by_one_says_what_the_total_rule_would_save(post):
    per_group, total = (post("/v1/plans/group", {**LIFE, "group_size": 5, "rule": r}) for r in ("per_group", "total"))
    saved = 5 * (per_group["plan"]["groups"] - total["plan"]["groups"])
    assert (codes(per_group), codes(total)) == (["total_rule_needs_fewer_units"], [])
    assert f"{saved:,} fewer" in per_group["warnings"][0]["message"]


def test_a_finite_lot_rounds_each_quality_its_own_way(post):
    lot = {"counts": "hypergeometric", "lot_size": 50}
    design = post("/v1/plans/single", {**FRACTIONS, **lot})
    assert (design["consumer"]["fraction"], design["producer"]["fraction"]) == (8 / 50, 2 / 50)
    points = post("/v1/plans/oc", {"plan": design["plan"], "fractions": [0.049, 0.051, 0.14]})["points"]
    assert [point["fraction"] for point in points] == [2 / 50, 3 / 50, 7 / 50]


def test_the_statement_never_shortens_the_test(post):
    design = post("/v1/plans/single", {**ONE_RISK, "life_test": {**TEST, "test_time": 123.45601}})
    assert "a time of 123.457." in design["statement"]


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        ("single", {"consumer": {"risk": 0.1, "fraction": 0.1}}, "/acceptance_number"),
        ("single", ONE_RISK, "/consumer/fraction"),
        ("single", {**FRACTIONS, "life_test": TEST}, "/consumer/fraction"),
        ("single", {**LIFE, "life_test": None}, "/producer/life_ratio"),
        ("single", {**LIFE, "producer": {"risk": 0.05, "life_ratio": 0.5}}, "/producer/life_ratio"),
        ("single", {**FRACTIONS, "producer": {"risk": 0.05, "fraction": 0.15}}, "/producer/fraction"),
        ("single", {**LIFE, "life_test": TERMS}, "/life_test/test_time"),
        ("single", {**LIFE, "life_test": {**TEST, "percent": 10}}, "/life_test/percent"),
        ("single", {**LIFE, "life_test": {**TEST, "measure": "percentile"}}, "/life_test/percent"),
        ("single", {**FRACTIONS, "counts": "hypergeometric"}, "/lot_size"),
        ("single", {**FRACTIONS, "sample_size": 60, "lot_size": 50}, "/sample_size"),
        ("single", {**FRACTIONS, "sample_size": 5, "acceptance_number": 5}, "/acceptance_number"),
        ("group", {**FRACTIONS, "group_size": 5, "acceptance_number": 5}, "/acceptance_number"),
        ("double", {"life_test": TEST, "consumer": {"risk": 0.1}}, "/producer/life_ratio"),
        ("mtbf", {**FRACTIONS, "specified_mtbf": 10}, "/consumer/fraction"),
        ("options", {**LIFE, "max_testers": 2}, "/max_testers"),
        ("options", {**FRACTIONS, "costs": {"per_unit": 1, "per_hour": 1}}, "/costs/per_hour"),
        ("options", {**LIFE, "costs": {"per_hour": 1}}, "/costs"),
        ("oc", {"plan": SINGLE, "life_ratios": [1]}, "/life_ratios"),
        ("oc", {"plan": SINGLE, "life_test": TEST, "life_ratios": [1], "fractions": [0.1]}, "/fractions"),
        ("oc", {"plan": MTBF, "life_test": TEST}, "/life_test"),
        ("oc", {"plan": MTBF, "fractions": [0.1]}, "/fractions"),
        ("oc", {"plan": {**SINGLE, "sample_size": 0}}, "/plan/sample_size"),
        ("oc", {"plan": multiple((5, 0, 2), (5, 1, 3))}, "/plan/stages/1"),
        ("oc", {"plan": multiple((5, 1, 3), (5, 0, 1))}, "/plan/stages/1"),
        ("oc", {"plan": multiple((5, 2, 2), (5, 2, 3))}, "/plan/stages/0/rejection_number"),
        ("oc", {"plan": {**multiple((5, 0, 2), (5, 1, 2)), "lot_size": 9}}, "/plan/stages"),
    ],
)
def test_contradictions_name_their_field(post, route, body, pointer):
    problem = post(f"/v1/plans/{route}", body, 422)
    assert (problem["code"], problem["errors"][0]["pointer"]) == ("invalid_request", pointer)


@pytest.mark.parametrize(
    ("route", "body", "remedy"),
    [
        ("single", {**FRACTIONS, "acceptance_number": 2}, "77 units with 7 failures"),
        ("single", {**FRACTIONS, "sample_size": 50}, "77 units with 7 failures"),
        ("single", {**FRACTIONS, "sample_size": 5}, "takes 15 units"),
        ("single", {**FRACTIONS, "lot_size": 50}, "hypergeometric"),
        ("single", {**LIFE, "life_test": {**TEST, "specified_life": 1}}, "same unit"),
        ("single", {**ONE_RISK, "life_test": TERMS, "sample_size": 2, "counts": "poisson"}, "more units"),
        ("group", {**FRACTIONS, "group_size": 2}, "The rule 'total'"),
        ("sequential", {**FRACTIONS, "max_sample_size": 50}, "at least 77"),
        ("mtbf", {**ONE_RISK, "specified_mtbf": 1, "producer": {"risk": 0.2, "life_ratio": 2}}, "number of 9"),
    ],
)
def test_no_plan_says_what_would_do(post, route, body, remedy):
    problem = post(f"/v1/plans/{route}", body, 422)
    assert problem["code"] == "no_plan"
    assert remedy in problem["detail"]


CLOSE = {"consumer": {"risk": 0.1, "fraction": 0.1}, "producer": {"risk": 0.05, "fraction": 0.099}}


@pytest.mark.parametrize(
    ("route", "body", "setting"),
    [
        ("single", {**ONE_RISK, "consumer": {"risk": 0.1, "fraction": 1e-300}}, "MAX_SAMPLE_SIZE"),
        ("single", {**LIFE, "producer": {"risk": 0.05, "life_ratio": 1 + 1e-12}}, "MAX_SAMPLE_SIZE"),
        ("oc", {"plan": {**SINGLE, "sample_size": 2**53}}, "MAX_SAMPLE_SIZE"),
        ("oc", {"plan": SINGLE, "fractions": [0.1] * 10_001}, "MAX_LIST_LENGTH"),
        ("oc", {"plan": multiple((10**6, 0, 10**5), (10**6, 1, 10**5), (1, 10**5, 10**5 + 1))}, "MAX_PLAN_WORK"),
        ("double", CLOSE, "MAX_PLAN_WORK"),
        ("sequential", CLOSE, "MAX_PLAN_WORK"),
    ],
)
def test_limits_are_named(post, route, body, setting):
    problem = post(f"/v1/plans/{route}", body, 422)
    assert problem["code"] == "limit_exceeded"
    assert f"LOTPROOF_{setting}" in problem["detail"]


def test_a_second_stage_full_of_failures_still_gets_its_bound(post):
    plan = multiple((10**6, 100, 400), (10**6, 500, 501))
    decision = post("/v1/decisions", {"plan": plan, "results": [{"failures": 200}, {"failures": 900_000}]})
    assert decision["decision"] == "reject"
    # The second stage was reached, and that alone rules out fractions at which 400 failures in the first are likely.
    assert decision["confidence_bound"]["fraction"] == pytest.approx(stats.beta.isf(0.1, 400, 10**6 - 399), rel=0.01)


@pytest.mark.parametrize("sampling", [{}, {"counts": "hypergeometric", "lot_size": 333}])
def test_achieved_risks_sent_back_give_the_same_plan(post, sampling):
    design = post("/v1/plans/single", {**LIFE, **sampling})
    again = {name: design[name] for name in LIFE} | sampling
    assert post("/v1/plans/single", again)["plan"] == design["plan"]
    again["consumer"]["fraction"] *= 1.01
    assert post("/v1/plans/single", again, 422)["errors"][0]["pointer"] == "/consumer/fraction"


@pytest.mark.parametrize("route", ["single", "double"])
def test_simulated_lives_reproduce_the_stated_risks(post, route):
    life_test = {"distribution": {"family": "weibull", "parameters": {"shape": 2}}, "measure": "mean"}
    life_test |= {"specified_life": 1000, "test_time": 1100}
    risks = {"consumer": {"risk": 0.2}, "producer": {"risk": 0.15, "life_ratio": 1.6}}
    design = post(f"/v1/plans/{route}", {"life_test": life_test, **risks})
    plan, rng, lots = design["plan"], np.random.default_rng(1), 20_000
    for party in ("consumer", "producer"):
        scale = design[party]["life_ratio"] * 1000 / stats.weibull_min.mean(2)
        failures, accepted, undecided = 0, np.zeros(lots, bool), True
        for stage in plan.get("stages", [plan]):
            failures += (scale * rng.weibull(2, (lots, stage["sample_size"])) <= 1100).sum(axis=1)
            accepted |= undecided & (failures <= stage["acceptance_number"])
            undecided &= failures < stage.get("rejection_number", 0)
        wrong = accepted if party == "consumer" else ~accepted
        assert stats.binomtest(int(wrong.sum()), lots, design[party]["risk"]).pvalue > 1e-3
