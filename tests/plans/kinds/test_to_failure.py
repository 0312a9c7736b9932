import html
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lotproof.errors import InvalidRequest
from lotproof.plans.decisions import decide
from lotproof.plans.kinds.to_failure import ToFailurePlan
from lotproof.plans.results import Result
from tests.plans.reference import conditional_risk
from tests.support.answers import codes

TIMES = [1400.0, 1500.0, 1620.0, 1700.0, 1810.0, 1900.0, 2050.0, 2300.0]
PLAN = ToFailurePlan("weibull", 10, 1000, 0.9, 8, 8)
CUT_SHORT = replace(PLAN, sample_size=12, failures=5)
GROUPS = replace(PLAN, sample_size=12, failures=3, group_size=4)
DATED = replace(PLAN, max_test_time=1750)
STORED = {"kind": "to_failure", "family": "weibull", "percent": 10, "specified_life": 1000, "confidence": 0.9}
STORED |= {"sample_size": 8, "failures": 8}


def entry(failed=(), left=()):
    return Result(failure_times=list(failed), withdrawal_times=list(left))


def shown(plan, *results, **options):
    return decide(plan, None, results, **options).finding.demonstrated_life


def warned(decision):
    return {warning.code for warning in decision.warnings} - {"family_assumed"}


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize(
    ("units", "failures", "percent", "confidence"),
    [(3, 3, 10, 0.9), (8, 8, 1, 0.999), (20, 5, 50, 0.95), (500, 4, 0.1, 0.5), (9, 8, 90, 0.8)],
)
def test_the_bounds_leave_the_risk_in_lawless_s_integral(family, units, failures, percent, confidence):
    plan = ToFailurePlan(family, percent, 1300, confidence, units, failures)
    decision = decide(plan, None, [entry(TIMES[:failures])], confidence=0.8)
    for life, failed, risk in (
        (decision.finding.demonstrated_life, percent / 100, 1 - confidence),
        (decision.bound.life, percent / 100, 0.2),
        (1300, 1 - decision.bound.reliability, 0.2),
    ):
        assert conditional_risk(family, TIMES[:failures], units, life, failed) == pytest.approx(risk, rel=1e-4)


@pytest.mark.parametrize("units", [3, 10, 1000])
def test_a_complete_lognormal_sample_gives_the_tolerance_limit(units):
    logs = np.random.default_rng(units).normal(7, 0.4, units)
    factor = stats.nct.ppf(0.95, units - 1, stats.norm.isf(0.05) * units**0.5) / units**0.5
    found = shown(ToFailurePlan("lognormal", 5, 1, 0.95, units, units), entry(np.exp(logs)))
    assert found == pytest.approx(math.exp(logs.mean() - factor * logs.std(ddof=1)), rel=1e-5)


@pytest.mark.parametrize(("units", "percent", "confidence"), [(3, 1, 0.999), (10, 5, 0.9), (200, 50, 0.99)])
def test_the_curve_of_a_complete_lognormal_test_is_the_noncentral_t(units, percent, confidence):
    plan = ToFailurePlan("lognormal", percent, 1, confidence, units, units, planning=0.02)
    ratios = np.array([plan.life_accepted(chance) for chance in (0.001, 0.2, 0.5, 0.8, 0.99)])
    centre = stats.norm.isf(percent / 100) * units**0.5
    critical = stats.nct.ppf(confidence, units - 1, centre)
    exact = stats.nct.sf(critical, units - 1, centre + np.log(ratios) / 0.02 * units**0.5)
    assert plan.acceptance(ratios) == pytest.approx(exact, abs=0.001)


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@settings(max_examples=15)
@given(
    logs=st.lists(st.integers(-3000, 3000), min_size=3, max_size=9, unique=True),
    stopped=st.sampled_from([0, 1, 10**6]),
    power=st.floats(0.01, 10),
    shift=st.floats(-50, 50),
)
def test_the_bound_follows_any_change_of_scale_and_shape(family, logs, stopped, power, shift):
    plan, logs = ToFailurePlan(family, 10, 1, 0.9, len(logs) + stopped, len(logs)), np.array(logs) / 3000
    plain, changed = (math.log(shown(plan, entry(np.exp(x)))) for x in (logs, shift + power * logs))
    assert changed == pytest.approx(shift + power * plain, abs=1e-5)


def test_a_group_counts_as_one_unit_with_all_its_hazard():
    found = shown(GROUPS, *(entry([time]) for time in TIMES[:3]))
    assert conditional_risk("weibull", TIMES[:3], 3, found, 1 - 0.9**4) == pytest.approx(0.1, rel=1e-4)


def test_the_factor_multiplies_the_life_shown():
    assert shown(replace(PLAN, acceleration_factor=5), entry(TIMES)) == pytest.approx(5 * shown(PLAN, entry(TIMES)))


@pytest.mark.parametrize(
    ("plan", "results", "elapsed", "verdict", "has_bound", "warnings"),
    [
        (PLAN, [], None, "continue", False, set()),
        (PLAN, [entry(TIMES[:7])], 1e9, "continue", False, set()),
        (PLAN, [entry([1, 2, 3])], 5, "continue", False, set()),
        (PLAN, [entry(TIMES[::-1])], None, "accept", True, set()),
        (PLAN, [entry([time * 0.9 for time in TIMES])], None, "reject", True, set()),
        (PLAN, [entry([0])], 0, "reject", False, set()),
        (PLAN, [entry([5000] * 8)], None, "inconclusive", False, {"tied_failures"}),
        (PLAN, [entry([1500, *TIMES[1:]])], None, "accept", True, {"tied_failures"}),
        (PLAN, [entry(TIMES[:7], [1750])], None, "accept", True, {"stopped_short"}),
        (PLAN, [entry(TIMES[:7], [100])], None, "inconclusive", True, {"stopped_short"}),
        (PLAN, [entry(TIMES[:7], [0])], None, "inconclusive", False, set()),
        (PLAN, [entry(TIMES[:2], [1600] * 6)], None, "inconclusive", False, set()),
        (CUT_SHORT, [entry(TIMES[:5], [1810] * 7)], None, "accept", True, set()),
        (CUT_SHORT, [entry(TIMES)], None, "accept", True, {"test_overran"}),
        (GROUPS, [entry([1900]), entry([2000])], None, "continue", False, set()),
        (GROUPS, [entry([1900]), entry([2000]), entry()], None, "continue", False, set()),
        (GROUPS, [entry([1900]), entry([2000]), entry([2100, 2200])], None, "accept", True, {"test_overran"}),
        (GROUPS, [entry([1900]), entry([2000]), entry([2100], [30])], None, "inconclusive", True, set()),
        (GROUPS, [entry([1900]), entry([2000]), entry([], [3000] * 4)], None, "inconclusive", False, set()),
        (DATED, [entry(TIMES[:4])], None, "continue", False, set()),
        (DATED, [entry(TIMES[:4])], 1749, "continue", False, set()),
        (DATED, [entry(TIMES[:4])], 1750, "accept", True, {"ended_at_max_test_time"}),
        (DATED, [entry(TIMES)], None, "accept", True, {"ended_at_max_test_time", "test_overran"}),
        # 22 survivors of the specified life show a B10 at 90%, and 38 with one failure do.
        (replace(DATED, sample_size=22), [entry()], 1750, "accept", False, {"ended_at_max_test_time"}),
        (replace(DATED, sample_size=21), [entry()], 1750, "inconclusive", False, {"ended_at_max_test_time"}),
        (replace(DATED, sample_size=37), [entry([], [9])], 1750, "inconclusive", False, {"ended_at_max_test_time"}),
        (replace(DATED, sample_size=38), [entry([9], [1750])], 1750, "accept", False, {"ended_at_max_test_time"}),
    ],
)
def test_verdicts(plan, results, elapsed, verdict, has_bound, warnings):
    decision = decide(plan, None, results, elapsed)
    assert decision.finding.verdict == verdict
    assert (decision.bound is not None) == (decision.finding.demonstrated_life is not None) == has_bound
    assert warned(decision) == warnings


def test_what_comes_after_the_end_changes_nothing():
    assert shown(CUT_SHORT, entry(TIMES, [1900])) == shown(CUT_SHORT, entry(TIMES[:5]))
    assert shown(DATED, entry(TIMES)) == shown(replace(PLAN, failures=4), entry(TIMES[:4]))


def test_a_withdrawal_gives_the_lesser_of_its_two_readings():
    readings = [shown(CUT_SHORT, entry(times)) for times in (TIMES[:5], [900, *TIMES[:4]])]
    assert shown(CUT_SHORT, entry(TIMES[:5], [900])) == min(readings) < max(readings)


@pytest.mark.parametrize(
    ("result", "elapsed", "field"),
    [
        (Result(8), None, "failure_times"),
        (Result(failure_times=TIMES[:7], withdrawn=1), None, "withdrawal_times"),
        (entry(TIMES, [5]), None, "withdrawal_times"),
        (entry([*TIMES, 5]), None, "failure_times"),
        (entry(TIMES[:2]), 1450, "failure_times/1"),
        (entry([], [1500]), 1450, "withdrawal_times/0"),
        (Result(0, inspected=3), None, "inspected"),
    ],
)
def test_results_that_contradict_the_plan_are_refused(result, elapsed, field):
    with pytest.raises(InvalidRequest) as refusal:
        decide(PLAN, None, [result], elapsed)
    assert refusal.value.pointer == f"/results/0/{field}"


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize("law", ["weibull", "lognormal", "two kinds"])
def test_the_lot_s_own_times_check_the_family(family, law):
    shares = (np.arange(120) + 0.5) / 120
    times = stats.lognorm.ppf(shares, 0.5) if law == "lognormal" else stats.weibull_min.ppf(shares, 3)
    if law == "two kinds":
        times[::8] /= 20
    decision = decide(ToFailurePlan(family, 10, 1, 0.9, 120, 120), None, [entry(times)])
    assert warned(decision) == (set() if law == family else {"model_contradicted"})


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize("times", [[5e-324, 1, 1.7e308], [1, 1, 1 + 3e-16], [1e300, 1.1e300, 1.2e300]])
@pytest.mark.parametrize("confidence", [1e-300, 0.9, 1 - 1e-16])
def test_extreme_times_give_a_bound(family, times, confidence):
    bound = decide(ToFailurePlan(family, 10, 1, 0.9, 3, 3), None, [entry(times)], confidence=confidence).bound
    assert bound.life >= 0
    assert 0 <= bound.reliability <= 1


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"failures": 2}, "failures"),
        ({"failures": 9}, "failures"),
        ({"group_size": 3}, "sample_size"),
        ({"group_size": 2}, "failures"),
        ({"group_size": 2, "failures": 4, "family": "lognormal"}, "group_size"),
        ({"planning": {"sigma": 1}}, "planning/shape"),
        ({"max_test_time": 999}, "max_test_time"),
        ({}, "planning"),
    ],
)
def test_plans_that_have_no_curve_are_refused(post, change, field):
    assert post("/v1/plans/oc", {"plan": STORED | change}, 422)["errors"][0]["pointer"] == f"/plan/{field}"


def test_the_seed_moves_the_curve_by_less_than_its_stated_error(post):
    body = {"plan": STORED | {"planning": {"shape": 2}}, "life_ratios": [1, 2, 4]}
    answers = [post("/v1/plans/oc", body | {"seed": seed}) for seed in (0, 1)]
    first, second = ([point["acceptance_probability"] for point in answer["points"]] for answer in answers)
    assert first != second == pytest.approx(first, abs=0.001)
    assert first[0] == pytest.approx(0.1)
    assert codes(answers[0]) == ["family_assumed"]


def test_a_record_of_a_plan_without_a_curve_verifies_and_prints(post, client):
    results = [{"failure_times": TIMES[:7], "withdrawal_times": [1750]}]
    answer = post("/v1/decisions", {"plan": STORED, "results": results, "subject": {"lot": "7"}, "unit": "h"})
    assert post("/v1/records/verify", answer["record"])["reproduced"]
    page = html.unescape(client.post("/v1/records/sheet", json=answer["record"]).text)
    assert all(words in page for words in (answer["reason"], "2,050", "1,750", "last time that it was seen working"))


def test_the_times_of_several_groups_in_one_entry_are_explained():
    assert "an entry of its own" in decide(GROUPS, None, [Result(failure_times=TIMES[:3])]).finding.reason
    assert "an entry of its own" not in decide(GROUPS, None, [Result(failure_times=TIMES[:1])]).finding.reason
    with pytest.raises(InvalidRequest, match="an entry of its own"):
        decide(GROUPS, None, [Result(failure_times=TIMES)])


@pytest.mark.parametrize(
    ("percent", "slips"), [(0.1, ["percent_below_one"]), (63.2, []), (90, ["percent_may_be_reliability"])]
)
def test_a_percent_that_looks_like_a_slip_is_warned_of(percent, slips):
    assert [warning.code for warning in replace(PLAN, percent=percent).warnings()] == ["family_assumed", *slips]
