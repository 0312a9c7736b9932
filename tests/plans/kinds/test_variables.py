import math
import re

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.plans.decisions import decide
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.variables import design_variables
from lotproof.plans.kinds.variables import MOST_DISTANCE, VariablesPlan
from lotproof.plans.oc import operating_characteristic
from lotproof.plans.results import Evidence, Result, Tally
from lotproof.plans.risks import Fraction
from tests.plans.reference import MAX_UNITS, least_single, point
from tests.reports.cases import LIFE_TEST

PLAN = {"kind": "variables", "sample_size": 5, "critical_distance": 1.5, "lower_limit": 8, "upper_limit": 10}
RISKS = {"consumer": {"risk": 0.1, "fraction": 0.05}, "producer": {"risk": 0.05, "fraction": 0.01}}


def designed(consumer, producer, known=None):
    return design_variables(Requirement(point(*consumer), point(*producer)), None, 10.0, known, 10_000, MAX_UNITS)


def finding(plan, values):
    return plan.decide(Evidence([Result(measurements=list(values))], [Tally(len(values))]))


def with_moments(n, mean, deviation):
    scores = stats.norm.ppf((np.arange(n) + 0.5) / n)
    return mean + deviation * scores / scores.std(ddof=1)


@mp.workdps(35)
def accepted_by_integration(n, k, fraction):
    """The normal chance for the mean, averaged over the chi distribution of the sample's deviation."""
    z, half = stats.norm.isf(fraction), mp.mpf(n - 1) / 2

    def weighted(s):
        return mp.ncdf(mp.sqrt(n) * (z - k * s)) * s ** (n - 2) * mp.exp(-half * s * s)

    return float(mp.quad(weighted, np.linspace(0, 8, 17).tolist()) * 2 * half**half / mp.gamma(half))


@pytest.mark.parametrize(("n", "k", "fraction"), [(3, 2.0, 0.1), (49, 1.32, 0.05), (49, 1.32, 0.45), (10, 0.4, 0.7)])
def test_the_curve_is_the_integral_over_the_samples_deviation(n, k, fraction):
    accepted = VariablesPlan(n, k, None, 10.0).acceptance(Fraction.of(fraction))
    assert accepted == pytest.approx(accepted_by_integration(n, k, fraction), rel=1e-8, abs=0)


@given(st.integers(3, 10_000), st.floats(1e-3, MOST_DISTANCE), st.sampled_from([None, 1.0]))
def test_the_curve_falls_from_1_to_0_for_any_plan(n, k, known):
    z = np.linspace(39, -39, 80)
    fraction = Fraction(stats.norm.sf(z), stats.norm.cdf(z))
    accepted, rejected, *_ = VariablesPlan(n, k, None, 10.0, known).outcomes(fraction)
    assert (accepted[0], accepted[-1]) == (1, 0)
    assert (np.diff(accepted) <= 1e-12).all()
    assert accepted + rejected == pytest.approx(1, abs=1e-9)
    assert np.ptp(operating_characteristic(VariablesPlan(n, k, None, 10.0, known)).acceptance_probability) > 0.98


@given(st.floats(1e-4, 0.08), st.floats(2, 5), st.floats(0.01, 0.2), st.floats(0.01, 0.2), st.sampled_from([None, 0.3]))
def test_the_design_holds_both_risks_and_no_distance_does_with_a_unit_fewer(good, ratio, alpha, beta, known):
    found = designed((beta, good * ratio), (alpha, good), known)

    def accepted(n, k, fraction):
        shift = stats.norm.isf(fraction) * math.sqrt(n)
        return stats.norm.sf(k * math.sqrt(n) - shift) if known else stats.nct.sf(k * math.sqrt(n), n - 1, shift)

    n, (lower, upper) = found.plan.units, found.distances
    assert (accepted(n, lower, good * ratio), accepted(n, upper, good)) == pytest.approx((beta, 1 - alpha))
    assert lower <= found.plan.critical_distance == pytest.approx((lower + upper) / 2)
    if n > (2 if known else 3):
        least = optimize.brentq(lambda k: accepted(n - 1, k, good * ratio) - beta, lower - 0.5, lower + 0.5)
        assert accepted(n - 1, least, good) < 1 - alpha


def test_a_sample_size_and_the_consumers_risk_give_the_tolerance_factor(post):
    body = {"sample_size": 30, "consumer": {"risk": 0.05, "fraction": 0.001}, "lower_limit": 0}
    answer = post("/v1/plans/variables", body)
    k, good = answer["plan"]["critical_distance"], answer["producer"]["fraction"]
    assert (round(k, 3), answer["single_sample_size"], answer["warnings"]) == (4.022, 2995, [])
    assert stats.nct.cdf(k * 30**0.5, 29, stats.norm.isf(good) * 30**0.5) == pytest.approx(0.05)
    assert "only if the measurements are normal" in answer["statement"]


@pytest.mark.parametrize(("n", "warnings"), [(60, []), (50, ["producer_risk_missed", "sample_too_small"])])
def test_a_given_sample_holds_both_risks_if_it_can_and_else_the_consumers(post, n, warnings):
    answer = post("/v1/plans/variables", RISKS | {"sample_size": n, "upper_limit": 10})
    bad, good = (
        stats.nct.sf(answer["plan"]["critical_distance"] * n**0.5, n - 1, z * n**0.5)
        for z in stats.norm.isf([0.05, 0.01])
    )
    assert (answer["plan"]["sample_size"], bad < 0.1 + 1e-9, 1 - good < 0.05) == (n, True, not warnings)
    assert [warning["code"] for warning in answer["warnings"]] == warnings


def test_the_answer_says_what_measuring_saves(post):
    answer = post("/v1/plans/variables", RISKS | {"upper_limit": 10})
    single, _ = least_single("binomial", (0.1, 0.05), (0.05, 0.01), range(1, 200))
    assert (answer["single_sample_size"], answer["maximum_standard_deviation"]) == (single, None)
    assert f"saves {single - answer['plan']['sample_size']}." in answer["statement"]


@pytest.mark.parametrize("known", [None, 1.0])
@pytest.mark.parametrize("n", [3, 4, 12])
def test_the_estimate_is_unbiased(n, known):
    plan, values = VariablesPlan(n, 1.0, None, 1.2, known), np.random.default_rng(0).normal(size=(20_000, n))
    distances = (1.2 - values.mean(axis=1)) / (known or values.std(axis=1, ddof=1))
    estimates = [plan.estimate(distance) for distance in distances.tolist()]
    assert abs(np.mean(estimates) - stats.norm.sf(1.2)) < 3.3 * stats.sem(estimates)


@pytest.mark.parametrize(("n", "k"), [(3, 0.6), (3, 1.6), (4, 1.0), (5, 2.0), (20, 1.7)])
@pytest.mark.parametrize("is_known", [False, True])
def test_the_maximum_standard_deviation_is_the_widest_that_any_mean_allows(n, k, is_known):
    def accepts_some(deviation):
        plan = VariablesPlan(n, k, 8.0, 10.0, deviation if is_known else None)
        means = [*np.linspace(8, 9, 51), 8 + k * deviation * (1 + 1e-9)]
        return any(finding(plan, with_moments(n, mean, deviation)).verdict == "accept" for mean in means)

    widest = VariablesPlan(n, k, 8.0, 10.0, 1.0 if is_known else None).maximum_standard_deviation
    assert (accepts_some(widest * 0.9999), accepts_some(widest * 1.0001)) == (True, False)


@pytest.mark.parametrize(("n", "known"), [(3, None), (30, None), (30, 1.0)])
def test_the_sheets_shortcut_for_two_limits_is_the_edge_for_a_centred_lot(n, known):
    distance = float(
        re.search(r"A mean ([\d.]+)", VariablesPlan(n, 1.0, -9, 9, known).describe(None, None).recording)[1]
    )
    plans = [VariablesPlan(n, 1.0, -limit, limit, known) for limit in (distance * 1.0001, distance * 0.9999)]
    assert [finding(plan, with_moments(n, 0, 1)).verdict for plan in plans] == ["accept", "reject"]


@given(st.floats(-1e9, 1e9), st.integers(-60, 60))
def test_the_finding_is_the_same_in_any_unit_and_from_any_origin(origin, exponent):
    def estimate(move):
        plan = VariablesPlan(5, 1.0, move(8.0), move(10.0))
        return finding(plan, [move(x) for x in (8.3, 9.9, 9.3, 8.4, 9.6)]).measured.estimated_fraction

    assert estimate(lambda x: (x + origin) * 10.0**exponent) == pytest.approx(estimate(float), rel=1e-4)


def test_the_bound_for_one_limit_is_the_noncentral_t_bound():
    bound = decide(VariablesPlan(10, 1.0, 0.0), None, [Result(measurements=with_moments(10, 2, 1).tolist())]).bound
    assert accepted_by_integration(10, 2, bound.fraction) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("draw", "least", "most"),
    [(lambda rng: rng.normal(size=40), 0.004, 0.018), (lambda rng: rng.exponential(size=40), 0.9, 1)],
)
def test_one_normal_sample_in_a_hundred_is_doubted_and_most_skewed_ones(draw, least, most):
    plan, rng = VariablesPlan(40, 1.0, None, 100.0), np.random.default_rng(0)
    doubted = [[warning.code for warning in finding(plan, draw(rng)).warnings] == ["not_normal"] for _ in range(2000)]
    assert least <= np.mean(doubted) <= most


def test_good_lots_are_seldom_warned_of_when_rounded_and_skewed_bad_ones_seldom_pass_unwarned():
    def passes_and_warnings(limit, lots):
        findings = [finding(VariablesPlan(55, 1.95, None, limit), lot) for lot in lots]
        return np.array(
            [(each.verdict == "accept", bool({w.code for w in each.warnings} - outside)) for each in findings]
        ).T

    scores, outside = np.random.default_rng(0).normal(size=(600, 55)), {"measurement_outside_limits"}
    assert passes_and_warnings(2.33, np.round(2 * scores) / 2)[1].mean() < 0.05
    passed, warned = passes_and_warnings(math.exp(0.5 * 1.645), np.exp(0.5 * scores))
    assert (passed & ~warned).mean() < 0.15 < 0.3 < passed.mean()


@pytest.mark.parametrize(
    ("plan", "values", "verdict", "warnings"),
    [
        (PLAN, [], "continue", []),
        (PLAN, [9, 9.1, 12], "continue", []),
        (PLAN, [9] * 5, "inconclusive", []),
        (PLAN, [10.1] * 5, "reject", []),
        (PLAN, [11, 11.1, 11.2, 11.3, 11.4], "reject", []),
        (PLAN, [9, 9.01, 9.02, 9.03, 90.4], "reject", ["not_normal"]),
        (PLAN | {"standard_deviation": 0.3}, [9] * 5, "accept", ["standard_deviation_differs"]),
        (
            PLAN | {"standard_deviation": 0.1},
            [8.2, 8.6, 9, 9.5, 10.1],
            "accept",
            ["standard_deviation_differs", "measurement_outside_limits"],
        ),
    ],
)
def test_awkward_measurements_get_a_clear_answer(post, plan, values, verdict, warnings):
    answer = post("/v1/decisions", {"plan": plan, "results": [{"measurements": values}]})
    assert (answer["decision"], [warning["code"] for warning in answer["warnings"]]) == (verdict, warnings)
    assert answer["next_sample_size"] == (5 - len(values) or None)
    assert (answer["variables"] is None) == (verdict == "continue")


def test_the_reason_gives_the_deviation_and_says_when_the_lognormal_would_not_pass():
    values = with_moments(20, 10, 2)
    logs = np.log(values)
    edge = math.exp(logs.mean() + 2 * logs.std(ddof=1))
    reasons = [finding(VariablesPlan(20, 2.0, None, edge * share), values).reason for share in (0.999, 1.001)]
    assert ["leans on normality" in reason for reason in reasons] == [True, False]
    assert "standard deviation is 2." in reasons[0]


def test_a_known_deviation_too_wide_for_the_limits_is_warned_of(post):
    def warnings(known):
        answer = post("/v1/plans/variables", RISKS | {"lower_limit": 8, "upper_limit": 10, "standard_deviation": known})
        return [(warning["code"], "accepts none" in warning["message"]) for warning in answer["warnings"]]

    assert list(map(warnings, (0.3, 0.4, 0.6))) == [[], [("limits_too_close", False)], [("limits_too_close", True)]]


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        ("plans/variables", RISKS, "/upper_limit"),
        ("plans/variables", RISKS | {"lower_limit": 10, "upper_limit": 8}, "/upper_limit"),
        ("plans/variables", RISKS | {"upper_limit": 1, "producer": {"risk": 0.05}}, "/producer/fraction"),
        ("plans/variables", RISKS | {"upper_limit": 1, "consumer": {"risk": 0.1, "fraction": 5}}, "/consumer/fraction"),
        ("plans/variables", RISKS | {"upper_limit": 1, "sample_size": 2}, "/sample_size"),
        ("plans/oc", {"plan": PLAN | {"sample_size": 2}}, "/plan/sample_size"),
        ("plans/oc", {"plan": PLAN, "life_test": LIFE_TEST}, "/life_test"),
        ("decisions", {"plan": PLAN, "results": [{"measurements": [9] * 6}]}, "/results/0/measurements"),
        ("decisions", {"plan": PLAN, "results": [{"failures": 0}]}, "/results/0/measurements"),
        ("decisions", {"plan": PLAN, "results": [{"measurements": [9], "withdrawn": 1}]}, "/results/0/withdrawn"),
        (
            "decisions",
            {"plan": {"kind": "single", "sample_size": 2, "acceptance_number": 0}, "results": [{"measurements": [9]}]},
            "/results/0/measurements",
        ),
    ],
)
def test_a_refusal_names_the_field(post, route, body, pointer):
    assert post(f"/v1/{route}", body, 422)["errors"][0]["pointer"] == pointer
