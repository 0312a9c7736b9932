"""Alternatives, the shortest test, rivals and advice."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.plans.guarded.cases import (
    LOGNORMAL,
    PILOT,
    TWO_RISKS,
    WALL,
    WEIBULL,
    exact_sigma,
    lognormal_fraction,
    numbers,
)
from tests.support.answers import codes

SQUARES = len(PILOT) * np.log(PILOT).var()


def by_time(answer):
    return {
        design["life_test"]["test_time"]: design for design in [answer["guarded"], *answer["alternatives"]] if design
    }


def test_each_alternative_is_the_guarded_design_at_its_own_time(ask):
    alternatives = ask(400)["alternatives"]
    times = [design["life_test"]["test_time"] for design in alternatives]
    assert times == sorted(times)
    assert {800, 1000} <= set(times)
    for time, design in zip(times, alternatives, strict=True):
        assert design["plan"] == ask(time)["guarded"]["plan"]


@settings(max_examples=12)
@given(st.floats(1, 4000), st.integers(3, 20), st.sampled_from([None, {"risk": 0.05, "life_ratio": 2.5}]))
def test_the_advice_quotes_only_practical_designs_that_hold_every_risk(ask, test_time, failures, producer):
    answer = ask(test_time, data={"failures": PILOT[:: 20 // failures]}, producer=producer)
    designs = by_time(answer)
    for design in designs.values():
        assert design["consumer_risk_range"]["upper"] <= 0.1 * (1 + 1e-12)
        assert not producer or design["producer_risk_range"]["upper"] <= 0.05 * (1 + 1e-12)
    assert ("impractical_plan" in codes(answer)) == (
        not answer["guarded"] or "impractical_plan" in codes(answer["guarded"])
    )
    practical = {numbers(design)[0] for design in designs.values() if "impractical_plan" not in codes(design)}
    quoted = [int(size.replace(",", "")) for size in re.findall(r"([\d,]+) units? for", " ".join(answer["advice"]))]
    assert set(quoted) <= practical
    assert quoted[0] == numbers(designs[answer["recommended_test_time"]])[0]


@pytest.mark.parametrize(
    ("test_time", "percent", "is_impractical"),
    [
        # The manual's 2,982 units, beside 26 at twice the time; and about 80 beside them.
        (500, 50, True),
        (750, 50, False),
        # At the specified life, ln(0.1) / ln(1 − p) units: 9,210 and 11,512. A longer test takes over a tenth of them.
        (1000, 0.025, False),
        (1000, 0.02, True),
    ],
)
def test_which_plans_are_impractical(ask, test_time, percent, is_impractical):
    more = {} if percent == 50 else {"producer": None}
    answer = ask(test_time, life={"measure": "percentile", "percent": percent}, **more)
    assert ("impractical_plan" in codes(answer["guarded"])) == is_impractical
    assert (answer["recommended_test_time"] != test_time) == is_impractical
    assert ("/v1/plans/to-failure" in " ".join(answer["advice"])) == is_impractical


@pytest.mark.parametrize("test_time", [499.4, 501, 520, 740, 2000])
def test_alternatives_are_distinct(ask, test_time):
    times = np.array([design["life_test"]["test_time"] for design in ask(test_time)["alternatives"]])
    assert 1000 in times
    assert (times[1:] / times[:-1]).min() > 1.04


@pytest.mark.parametrize("percent", [10, 50])
def test_a_test_a_little_past_the_specified_life_takes_about_the_same_units(ask, percent):
    life, data = {"measure": "percentile", "percent": percent}, {"failures": PILOT[::2]}
    at, past = (numbers(ask(time, life=life, data=data, model=None)["guarded"])[0] for time in (1000, 1000.01))
    assert past == at


def test_a_test_too_short_for_the_data_leads_to_the_shape_free_one(ask):
    answer = ask(unit="h")
    assert "impractical_plan" in codes(answer)
    assert answer["recommended_test_time"] == 1000
    assert "Use the alternative of 26 units for 1,000 h, with 9 failures allowed" in answer["advice"][0]


def test_the_answer_stands_when_even_the_nominal_plan_is_past_the_limit(ask):
    answer = ask(0.1)
    assert answer["nominal"] is answer["guarded"] is None
    assert {"no_nominal_plan", "no_guarded_plan", "impractical_plan"} <= set(codes(answer))
    assert "10,000,000 units" in answer["warnings"][0]["message"]
    assert numbers(by_time(answer)[1000]) == (26, 9)


@pytest.mark.parametrize("changes", [{"life": {"specified_life": 1}}, {"acceptance_number": 1}])
def test_other_test_times_are_not_offered_for_a_fault_in_the_request(ask, changes):
    assert ask(status=422, **changes)["code"] == "no_plan"


@pytest.mark.parametrize("test_time", [600, 700])
def test_the_saving_from_twice_the_failures_is_roughly_what_they_give(ask, test_time):
    forecast = re.search(r"cut the test as asked to roughly ([\d,]+) units", " ".join(ask(test_time)["advice"]))
    doubled = ask(test_time, data={"failures": PILOT * 2})["guarded"]
    assert int(forecast[1]) == pytest.approx(numbers(doubled)[0], rel=0.2)


@pytest.mark.parametrize("size", [30, 80, 400])
def test_the_shortest_test_is_that_of_a_search_over_exact_bounds(ask, size):
    answer = ask(None, model=LOGNORMAL, sample_size=size)
    times, allowed = np.geomspace(100, 1999, 3000)[:, None], np.arange(size)

    def shortest(narrow, wide):
        bad = np.minimum(lognormal_fraction(times / 1000, narrow), lognormal_fraction(times / 1000, wide))
        good = lognormal_fraction(times / 2000, wide)
        holds = (stats.binom.cdf(allowed, size, bad) <= 0.1) & (stats.binom.sf(allowed, size, good) <= 0.05)
        return times[holds.any(axis=1)].min()

    # Short of the median, the two bounds share the allowed miss.
    each, fitted = np.where(times < 1000, 0.95, 0.9), np.log(PILOT).std()
    expected = shortest(fitted, fitted), shortest(exact_sigma(SQUARES, 19, 1 - each), exact_sigma(SQUARES, 19, each))
    for kind, time in zip(("nominal", "guarded"), expected, strict=True):
        assert numbers(answer[kind])[0] == size
        assert answer[kind]["life_test"]["test_time"] == pytest.approx(time, rel=0.004)


@pytest.mark.parametrize("guard", ["worst_case", "average"])
@pytest.mark.parametrize("more", [{}, {"group_size": 5, "rule": "total"}, {"producer": None}])
def test_the_units_at_hand_are_enough_at_the_time_found_and_not_before(ask, guard, more):
    def units(answer):
        plan = answer["guarded"]["plan"]
        return plan.get("sample_size") or plan["groups"] * plan["group_size"]

    time = ask(None, sample_size=40, guard=guard, **more)["guarded"]["life_test"]["test_time"]
    assert units(ask(time, guard=guard, **more)) <= 40 < units(ask(0.97 * time, guard=guard, **more))


@pytest.mark.parametrize("asked", [{"test_time": None, "sample_size": 2}, {"max_units": 2}])
def test_too_few_units_get_no_recommendation_but_the_number_that_would_do(ask, asked):
    answer = ask(**asked)
    assert answer["recommended_test_time"] is None
    assert all("too_many_units" in codes(design) for design in answer["alternatives"])
    needed = answer["least_sample_size"]
    assert f"it would take {needed} units for" in answer["advice"][0]
    assert needed in [numbers(design)[0] for design in answer["alternatives"]]
    enough, short = (ask(None, sample_size=size) for size in (needed, needed - 1))
    assert enough["recommended_test_time"] == enough["guarded"]["life_test"]["test_time"]
    assert enough["least_sample_size"] is short["guarded"] is short["recommended_test_time"] is None


@pytest.mark.parametrize("most", [14, 20, 26, 100])
def test_a_cap_on_units_is_kept_by_testing_for_longer(ask, most):
    answer = ask(600, max_units=most)
    assert numbers(answer["guarded"])[0] > most >= numbers(by_time(answer)[answer["recommended_test_time"]])[0]


@pytest.mark.parametrize("kind", ["double", "sequential", "chain"])
def test_a_plan_of_another_kind_is_that_of_its_own_route_for_the_guarded_test(ask, post, kind):
    answer = ask(800, kind=kind)
    for design in (answer["nominal"], *by_time(answer).values()):
        own = post(f"/v1/plans/{kind}", {"life_test": design["life_test"], **TWO_RISKS})
        assert design["plan"] == own["plan"]
    assert answer["guarded"]["consumer_risk_range"]["upper"] <= 0.1 < answer["nominal"]["consumer_risk_range"]["upper"]


def test_a_double_plan_that_the_data_cannot_guard_is_not_recommended(ask):
    answer = ask(model=None, kind="double")
    assert answer["guarded"] is None
    assert answer["nominal"]["consumer_risk_range"]["upper"] > 0.5
    assert answer["recommended_test_time"] == 1000


def test_a_named_model_can_have_its_rivals_covered(ask):
    named, covered, chosen = ask(700), ask(700, cover_rivals=True), ask(700, model=None)
    assert covered["guarded"] == chosen["guarded"] != named["guarded"]
    assert ask(700, model=LOGNORMAL, cover_rivals=True)["fit"]["name"] == "lognormal"


def test_without_a_good_lot_the_design_its_curve_and_a_new_design_name_the_same_one(ask, post):
    design = ask(1500, producer=None)["guarded"]
    stored, ratio = {name: design[name] for name in ("plan", "life_test")}, design["producer"]["life_ratio"]
    (point,) = post("/v1/plans/oc", stored | {"life_ratios": [ratio]})["points"]
    assert point["least_acceptance_probability"] == pytest.approx(0.95)
    assert point["acceptance_probability"] == pytest.approx(1 - design["producer"]["risk"])
    assert 1 - point["greatest_acceptance_probability"] == pytest.approx(design["producer_risk_range"]["lower"])
    again = post(
        "/v1/plans/single", {"life_test": design["life_test"], "consumer": {"risk": 0.1}, "acceptance_number": 0}
    )
    assert again["producer"]["life_ratio"] == pytest.approx(ratio)


@pytest.mark.parametrize(("life", "is_told"), [(1000, True), (400, False)])
def test_the_advice_says_if_lots_like_the_data_would_fail(ask, life, is_told):
    answer = ask(life, life={"specified_life": life})
    assert any("A lot like these data" in sentence for sentence in answer["advice"]) == is_told


def test_a_wall_does_not_switch_the_guard_off(ask):
    answer = ask(data={"failures": WALL}, model=None)
    assert answer["fit"]["name"] == "weibull"
    assert "lognormal" in [rival["name"] for rival in answer["rivals"]]
    for time, design in by_time(answer).items():
        size, allowed = numbers(design)
        # The truth is a Weibull of shape 2.
        assert stats.binom.cdf(allowed, size, 1 - 0.5 ** ((time / 1000) ** 2)) <= 0.1


def test_the_lognormal_is_covered_in_full_up_to_ten_behind(ask):
    asked = {"data": {"failures": PILOT * 5}, "producer": None, "test_time": 300}
    answer = ask(model=None, models=[WEIBULL, LOGNORMAL], **asked)
    assert answer["rivals"] == []
    asked["data"] = {"failures": PILOT * 3}
    answer = ask(model=None, models=[WEIBULL, LOGNORMAL], **asked)
    assert 6 < answer["rivals"][0]["delta"] < 10
    assert answer["guarded"]["plan"] == ask(model=LOGNORMAL, **asked)["guarded"]["plan"]


@pytest.mark.parametrize(("measure", "for_both"), [("median", {"weibull"}), ("mean", {"weibull", "lognormal"})])
def test_whose_bounds_guard_the_producer(ask, measure, for_both):
    answer = ask(1500, life={"measure": measure}, model=None, data={"failures": PILOT[::2]})
    estimates = [rival["distribution"] for rival in answer["rivals"]]
    bounds = [case for case in answer["guarded"]["life_test"]["worst_cases"] if case["distribution"] not in estimates]
    assert {case["distribution"]["family"] for case in bounds if "consumer_only" not in case} == for_both
    assert any("consumer_only" in case for case in bounds)


def test_models_chooses_the_rivals(ask):
    answer = ask(model=None, models=[{"family": "gamma"}, WEIBULL])
    assert [answer["fit"]["name"], *(rival["name"] for rival in answer["rivals"])] == ["weibull", "gamma"]
    assert ask(models=[]) == ask()


def test_sparse_data_are_not_taken_for_a_slip_in_the_unit_of_time(ask):
    asked = {"data": {"failures": [1000, 1010, 1030]}, "producer": None}
    right, slip = ask(1500, **asked), ask(1500 * 24, **asked)
    assert right["nominal"]["consumer"]["fraction"] > 0.99
    assert not any("nearly_all_fail" in codes(each) for each in (right, right["nominal"], *by_time(right).values()))
    assert "nearly_all_fail" in codes(slip)


@pytest.mark.parametrize(("test_time", "expected"), [(1500, []), (1500 * 7, ["nearly_all_fail"])])
def test_nor_are_they_in_the_decision_on_a_stored_test(ask, post, test_time, expected):
    design = ask(test_time, data={"failures": [1000, 1010, 1030]}, producer=None)["guarded"]
    stored = {"plan": design["plan"], "life_test": design["life_test"], "results": [{"failures": 0}]}
    assert codes(post("/v1/decisions", stored)) == expected


@pytest.mark.parametrize(("test_time", "parties"), [(1000, []), (2000, ["consumer"])])
def test_no_rival_is_blamed_for_a_risk_that_holds_under_every_distribution(ask, test_time, parties):
    """The consumer's is known at 1000, where the chosen model bounds the producer's. The producer's is at 2000."""
    advice = " ".join(ask(test_time, model=None)["advice"])
    assert re.findall(r"for the (\w+) comes from", advice) == parties


@pytest.mark.parametrize(("ratio", "is_costly"), [(1.15, True), (1.4, False)])
def test_a_plan_that_is_mostly_the_price_of_doubt_says_so(ask, ratio, is_costly):
    answer = ask(2000, producer={"risk": 0.05, "life_ratio": ratio}, life={"measure": "mean"})
    units = numbers(by_time(answer)[answer["recommended_test_time"]])[0]
    assert (units > 10 * numbers(answer["nominal"])[0]) == is_costly
    assert ("more data may well cost less" in answer["advice"][0]) == is_costly


def test_one_failure_bounds_the_shape_about_as_its_exact_law_does(ask):
    data = {"failures": [300], "intervals": [{"lower": 900, "upper": None, "count": 500}]}
    cases = ask(data=data, producer=None)["guarded"]["life_test"]["worst_cases"]
    shapes = sorted(case["distribution"]["parameters"]["shape"] for case in cases)
    # The shape times ln(900 / 300) is exponential.
    low, high = stats.expon.ppf([0.1, 0.9]) / np.log(3)
    assert shapes[0] < 1.2 * low
    assert high < shapes[-1] < 2 * high


def test_late_entry_is_honoured(ask):
    rows = [{"lower": time, "upper": time, "entry": 150} for time in PILOT]
    late, plain = ask(1500, data={"intervals": rows}, producer=None), ask(1500, producer=None)
    least = [
        min(case["distribution"]["parameters"]["shape"] for case in each["guarded"]["life_test"]["worst_cases"])
        for each in (late, plain)
    ]
    assert least[0] < least[1] - 0.1


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"sample_size": 30}, "/sample_size"),
        ({"test_time": None, "sample_size": 31, "group_size": 5}, "/sample_size"),
        ({"test_time": None, "sample_size": 3, "acceptance_number": 3}, "/acceptance_number"),
        ({"models": [LOGNORMAL]}, "/models"),
        ({"guard": "mean"}, "/guard"),
        ({"data": None}, "/data"),
        ({"kind": "double", "producer": None}, "/producer/life_ratio"),
        ({"kind": "sequential", "guard": "average"}, "/guard"),
        ({"kind": "chain", "acceptance_number": 0}, "/acceptance_number"),
    ],
)
def test_refusals_name_the_field(ask, changes, pointer):
    problem = ask(status=422, **changes)
    assert (problem["code"], problem["errors"][0]["pointer"]) == ("invalid_request", pointer)


def test_a_time_beyond_the_range_of_a_number_is_refused(ask):
    life = {"specified_life": 1e300, "acceleration_factor": 1e-100}
    assert ask(None, 422, life, sample_size=30)["code"] == "no_plan"
