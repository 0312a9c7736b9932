import math

import numpy as np
import pytest
from scipy import stats

from tests.forecasts import reference
from tests.support.answers import codes

PATH, WEIBULL = "/v1/forecasts/returns", {"model": {"family": "weibull"}}
COHORTS = [
    {"shipped": 300, "returns": [1, 2, 4, 3, 5]},
    {"shipped": 320, "returns": [0, 3, 2, 5]},
    {"shipped": 280, "returns": [1, 1, 3]},
    {"shipped": 350, "returns": [2, 2]},
    {"shipped": 400, "returns": [1]},
]
# Nothing is estimated, so each count is a sum of binomials. A unit survives a period with the chance 0.9.
KNOWN = {"model": {"family": "exponential", "fixed": {"scale": -1 / math.log(0.9)}}, "back_test_periods": 0}


def estimates(answer):
    return [period["returns"]["estimate"] for period in answer["periods"]]


@pytest.mark.slow
def test_the_bounds_are_those_of_the_exact_count_mixed_over_an_independent_profile(post):
    answer = post(PATH, {"cohorts": COHORTS, **WEIBULL, "periods": 4})
    log_likelihood = reference.cohort_log_likelihood(COHORTS)
    top = reference.maximum(log_likelihood, [0.3, 3.5])
    survivors = np.array([cohort["shipped"] - sum(cohort["returns"]) for cohort in COHORTS])
    ages = np.array([len(cohort["returns"]) for cohort in COHORTS])
    for found, start, end in [(answer["total"], 0, 4), (answer["periods"][2]["returns"], 2, 3)]:

        def chances(x, start=start, end=end):
            now, first, last = (reference.weibull_survival(x, ages + ahead) for ahead in (0, start, end))
            return (first - last) / now

        bounds = reference.mixed_bounds(
            log_likelihood,
            top,
            lambda x: survivors @ chances(x),
            lambda x: reference.sum_of_binomials(survivors, chances(x)),
            0.9,
        )
        assert found["estimate"] == pytest.approx(survivors @ chances(top), rel=1e-4)
        assert [found["lower"], found["upper"]] == pytest.approx(bounds, abs=1)


def test_a_known_model_gives_binomial_bounds_and_their_cost(post):
    cohorts = [{"shipped": 110, "returns": [10]}]
    answer = post(PATH, {"cohorts": cohorts, **KNOWN, "periods": 2, "cost_per_return": 2.5, "confidence": 0.8})
    lower, upper = stats.binom.interval(0.8, 100, 0.19)
    assert answer["total"] == {"estimate": pytest.approx(19), "lower": lower, "upper": upper}
    assert answer["cost"] == {"estimate": pytest.approx(47.5), "lower": 2.5 * lower, "upper": 2.5 * upper}
    assert (answer["units_at_risk"], answer["extrapolated_share"]) == (100, pytest.approx(1))


def test_the_warranty_ends_returns_and_future_shipments_begin_in_their_own_period(post):
    cohorts = [{"shipped": 110, "returns": [10]}]
    answer = post(
        PATH, {"cohorts": cohorts, **KNOWN, "periods": 4, "warranty_length": 2, "future_shipments": [0, 1000]}
    )
    assert estimates(answer) == pytest.approx([10, 100, 90, 0])
    assert answer["periods"][3]["returns"] == {"estimate": 0, "lower": 0, "upper": 0}


def test_a_shipment_that_has_yet_to_serve_has_half_a_first_period_like_those_to_come(post):
    cohorts = [{"shipped": 1, "returns": [1]}, {"shipped": 100, "returns": [], "first_period": 0.5}]
    answer = post(PATH, {"cohorts": cohorts, **KNOWN, "periods": 2, "future_shipments": [200]})
    assert estimates(answer) == pytest.approx([300 * (1 - 0.9**0.5), 300 * (0.9**0.5 - 0.9**1.5)])


def test_a_fleet_counts_its_new_units_and_those_that_entered_late(post):
    rows = [{"lower": 0, "upper": None, "count": 60}, {"lower": 5, "upper": None, "count": 40, "entry": 5}]
    data = {"failures": [3], "suspensions": [50], "intervals": rows}
    answer = post(PATH, {"data": data, **KNOWN, "periods": 1, "period_length": 2, "warranty_length": 30})
    assert (answer["units_at_risk"], estimates(answer)) == (100, pytest.approx([19]))


def test_a_large_fleet_has_the_forecast_of_its_ages_rounded(post):
    ages = np.random.default_rng(0).uniform(10, 100, 3000)
    data = {"failures": list(range(20, 100, 2))}
    exact, rounded = (
        post(PATH, {"data": data | {"suspensions": each.tolist()}, **WEIBULL, "periods": 3, "period_length": 10})
        for each in (ages, ages.round())
    )
    assert exact["total"] == pytest.approx(rounded["total"], abs=1)


def test_returns_past_the_warranty_change_nothing(post):
    request = {**WEIBULL, "periods": 2, "warranty_length": 3}
    late = post(PATH, {"cohorts": COHORTS, **request})
    cut = [{**cohort, "returns": cohort["returns"][:3], "age": len(cohort["returns"])} for cohort in COHORTS]
    closed = post(PATH, {"cohorts": cut, **request})
    assert (codes(late), codes(closed)) == (["returns_past_warranty"], [])
    assert "13 of the returns" in late["warnings"][0]["message"]
    assert [late[part] for part in ("total", "back_test")] == [closed[part] for part in ("total", "back_test")]
    assert "records_closed" in codes(post(PATH, {"cohorts": cut, **WEIBULL}))


def test_ages_at_the_periods_ends_are_exact_failures(post):
    answer = post(PATH, {"cohorts": COHORTS, **WEIBULL, "periods": 1, "ages": "period_end"})
    lives = stats.CensoredData(
        np.repeat([1, 2, 3, 4, 5], [5, 8, 9, 8, 5]), right=np.repeat([5, 4, 3, 2, 1], [285, 310, 275, 346, 399])
    )
    shape, _, scale = stats.weibull_min.fit(lives, 2, floc=0, scale=10)
    assert answer["fit"]["distribution"]["parameters"] == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)
    assert "ages_rounded_up" in codes(answer)


def test_the_back_test_is_the_forecast_that_would_have_been_made(post):
    tested = post(PATH, {"cohorts": COHORTS, **WEIBULL, "periods": 1, "back_test_periods": 2})["back_test"]
    then = [{**cohort, "returns": cohort["returns"][:-2]} for cohort in COHORTS[:3]]
    earlier = post(PATH, {"cohorts": then, **WEIBULL, "periods": 2, "future_shipments": [350, 400]})
    assert tested["observed"] == 8 + 7 + 4 + 4 + 1
    assert tested["returns"] == pytest.approx(earlier["total"], rel=0.02)


def test_a_bad_shipment_is_named_and_fails_the_back_test(post):
    cohorts = [*COHORTS[:4], {"name": "May", "shipped": 400, "returns": [60]}]
    answer = post(PATH, {"cohorts": cohorts, **WEIBULL, "periods": 1})
    assert {"cohorts_differ", "back_test_missed"} <= set(codes(answer))
    assert "'May' had 60" in answer["warnings"][codes(answer).index("cohorts_differ")]["message"]


def test_a_back_test_without_data_is_explained(post):
    answer = post(PATH, {"cohorts": COHORTS, **WEIBULL, "periods": 1, "back_test_periods": 5})
    assert (answer["back_test"], codes(answer)) == (None, ["no_back_test"])


def test_with_no_model_the_bounds_cover_the_weibull_and_the_lognormal(post):
    request = {"cohorts": COHORTS, "periods": 12, "back_test_periods": 0}
    answer = post(PATH, request)
    weibull, lognormal = (
        post(PATH, {**request, "model": {"family": name}})["total"] for name in ("weibull", "lognormal")
    )
    assert (answer["fit"]["name"], answer["rivals"]) == ("weibull", ["lognormal"])
    assert lognormal["lower"] < weibull["lower"]
    assert answer["total"] == {**weibull, "lower": lognormal["lower"]}


def test_returns_that_die_out_are_pointed_out(post):
    cohorts = [{"shipped": 2000, "returns": [20, 60, 45, 10, 1, 0, 0, 0, 0, 0]}]
    assert "limited_failure_suspected" in codes(post(PATH, {"cohorts": cohorts, "periods": 1, "back_test_periods": 0}))


def test_returns_that_determine_no_shape_get_no_false_bounds(post):
    cohorts = [{"shipped": 500, "returns": [4, 0, 0]}, {"shipped": 500, "returns": [3, 0]}]
    answer = post(PATH, {"cohorts": cohorts, **WEIBULL, "periods": 1})
    assert (answer["total"]["upper"], "no_intervals" in codes(answer)) == (None, True)


def test_failures_without_survivors_are_warned_of(post):
    answer = post(PATH, {"data": {"failures": [1, 2, 4, 7]}, **WEIBULL, "periods": 1})
    assert (answer["total"]["upper"], "no_units_at_risk" in codes(answer)) == (0, True)


@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        ({}, "invalid_request", "/cohorts"),
        ({"cohorts": COHORTS, "data": {"failures": [1]}}, "invalid_request", "/cohorts"),
        ({"cohorts": [{"shipped": 5, "returns": [3, 4]}]}, "invalid_request", "/cohorts/0/returns"),
        ({"cohorts": [{"shipped": 50, "returns": [3, 4], "age": 1}]}, "invalid_request", "/cohorts/0/age"),
        ({"cohorts": COHORTS, "period_length": 30}, "invalid_request", "/period_length"),
        ({"data": {"failures": [1]}, "back_test_periods": 1}, "invalid_request", "/back_test_periods"),
        ({"data": {"failures": [1]}, "ages": "period_end"}, "invalid_request", "/ages"),
        ({"cohorts": [{"shipped": 50, "returns": [0, 0]}]}, "no_estimate", "/cohorts"),
        ({"cohorts": [{"shipped": 50, "returns": [3]}], **WEIBULL}, "no_estimate", "/cohorts"),
    ],
)
def test_refusals_name_the_field(post, body, code, pointer):
    answer = post(PATH, body, 422)
    assert (answer["code"], answer["errors"][0]["pointer"]) == (code, pointer)
