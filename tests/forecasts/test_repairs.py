import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.forecasts.repairs.crow import failure_terminated_factors, time_terminated_factors
from lotproof.forecasts.repairs.histories import Histories
from lotproof.forecasts.repairs.mean_cumulative import mean_cumulative
from lotproof.forecasts.repairs.power_law import PowerLaw
from lotproof.forecasts.repairs.trend import laplace_test, lewis_robinson_test
from tests.forecasts import reference
from tests.support.answers import codes

PATH = "/v1/fits/repairs"
STAGGERED = [
    {"events": [144, 236, 371, 501, 667, 812, 836], "end": 900},
    {"events": [538, 657, 813, 843, 907, 907, 1190, 1320, 1400], "start": 300, "end": 1500},
    {"events": [1275, 1442, 1543, 1598, 1616, 1714, 1717, 1890], "start": 1200, "end": 2000},
    {"events": [], "end": 150},
]


def core(given):
    starts, ends = (
        np.array([each.get(key, absent) for each in given], float) for key, absent in [("start", 0), ("end", np.nan)]
    )
    systems = np.repeat(np.arange(len(given)), [len(each["events"]) for each in given])
    return Histories.of(
        [None] * len(given), starts, ends, np.array([e for h in given for e in h["events"]], float), systems
    )


@st.composite
def histories(draw):
    """On few ages, so that repairs tie with each other, and with starts and ends."""
    start, length = draw(st.integers(0, 4)), draw(st.integers(1, 8))
    events = draw(st.lists(st.integers(start + 1, start + length), max_size=5))
    return {"start": start, "events": events, "end": start + length}


FLEETS = st.lists(histories(), min_size=1, max_size=6).filter(lambda fleet: any(each["events"] for each in fleet))


@given(FLEETS)
def test_the_mean_and_its_variance_are_the_sums_that_define_them(fleet):
    found, residuals, mean, most = mean_cumulative(core(fleet), 0.9), np.zeros(len(fleet)), 0.0, 0
    for step, age in enumerate(sorted({age for each in fleet for age in each["events"]})):
        watched = np.array([each["start"] < age <= each["end"] for each in fleet])
        repairs, count = np.array([each["events"].count(age) for each in fleet]), watched.sum()
        mean, most = mean + repairs.sum() / count, max(most, count)
        residuals += watched * (repairs - repairs.sum() / count) / count
        assert (found.time[step], found.at_risk[step], found.estimate[step]) == (age, count, pytest.approx(mean))
        error = np.linalg.norm(residuals) if most > 1 else np.nan
        assert found.standard_error[step] == pytest.approx(error, abs=1e-9, nan_ok=True)


def test_systems_watched_alike_have_students_bounds_on_the_log_of_their_mean():
    counts = np.array([1, 4, 2, 7])
    found = mean_cumulative(core([{"events": list(range(1, n + 1)), "end": 9} for n in counts]), 0.95)
    factor = math.exp(stats.t.ppf(0.975, 3) * stats.sem(counts) / 3.5)
    assert (found.lower[-1], found.upper[-1]) == pytest.approx((3.5 / factor, 3.5 * factor))


def test_trend_statistics_by_hand():
    # The gaps are 6, 3 and 1. Without an end, the last repair is not free.
    stopped, watched = core([{"events": [9, 6, 10]}]), core([{"events": [9, 6, 10], "end": 12}])
    assert laplace_test(stopped).statistic == pytest.approx((1 + 4) / math.sqrt(2 * 100 / 12))
    assert laplace_test(watched).statistic == pytest.approx((0 + 3 + 4) / math.sqrt(3 * 144 / 12))
    assert lewis_robinson_test(watched).statistic == pytest.approx((6 - 1) / math.sqrt(2 * 19 / 3))
    assert lewis_robinson_test(core([{"events": [0.1, 0.2, 0.3, 0.4]}])) is None


def test_lewis_robinson_holds_its_level_on_bursts_that_fool_laplace():
    rng = np.random.default_rng(0)
    samples = [core([{"events": np.cumsum(rng.weibull(0.5, 40)).tolist()}]) for _ in range(400)]
    assert np.mean([lewis_robinson_test(each).shows_trend for each in samples]) < 0.07
    assert np.mean([laplace_test(each).shows_trend for each in samples]) > 0.2


@settings(max_examples=25)
@given(FLEETS)
def test_the_power_law_solves_its_likelihood_equation_whenever_that_has_a_root(fleet):
    ages = np.log([age for each in fleet for age in each["events"]])
    starts, ends = (np.array([each[key] for each in fleet], float) for key in ("start", "end"))

    def score(shape):
        slopes = ends**shape * np.log(ends) - starts**shape * np.log(starts.clip(1))
        return 1 / shape + ages.mean() - slopes.sum() / (ends**shape - starts**shape).sum()

    law = PowerLaw.fitted_to(core(fleet))
    if score(0.05) > 0 > score(100):
        assert law.shape == pytest.approx(optimize.brentq(score, 0.05, 100), rel=1e-4)
    elif score(1e-4) < 0 or score(250) > 0:
        assert law is None


def test_late_starts_have_profile_bounds_and_a_mixed_poisson_forecast(post):
    answer, log_likelihood = (
        post(PATH, {"histories": STAGGERED, "horizon": 300}),
        reference.power_law_log_likelihood(STAGGERED),
    )
    top, ends = reference.maximum(log_likelihood, [0.3, 5]), np.array([each["end"] for each in STAGGERED])

    def by_age(x, ages):
        return (ages / np.exp(x[1])) ** np.exp(x[0])

    for name, quantity in [
        ("shape", lambda x: x[0]),
        ("current_mtbf", lambda x: np.log(2000 / by_age(x, 2000)) - x[0]),
    ]:
        lower, upper = (
            reference.profile_extreme(log_likelihood, top, quantity, root) for root in (-1.644854, 1.644854)
        )
        found = [answer["power_law"][name][part] for part in ("estimate", "lower", "upper")]
        assert found == pytest.approx(np.exp([quantity(top), quantity(lower), quantity(upper)]), rel=1e-3)

    def mean(x):
        return (by_age(x, ends + 300) - by_age(x, ends)).sum()

    bounds = reference.mixed_bounds(log_likelihood, top, mean, lambda x: stats.poisson.pmf(range(200), mean(x)), 0.9)
    assert list(answer["repairs_ahead"].values()) == pytest.approx([mean(top), *bounds], rel=1e-4)


def test_crows_bounds_on_a_test_stopped_at_a_failure_hold_as_stated():
    # A rate of 1 from age 0, so the true MTBF is 1.
    ages = np.random.default_rng(1).exponential(size=(200_000, 5)).cumsum(axis=1)
    estimates = ages[:, -1] * np.log(ages[:, -1:] / ages).sum(axis=1) / 25
    lower, upper = failure_terminated_factors(5, 0.05)
    assert [np.mean(lower * estimates > 1), np.mean(upper * estimates < 1)] == pytest.approx([0.05, 0.05], abs=0.0015)


@pytest.mark.parametrize("events", [1, 2, 10, 200])
def test_crows_bounds_on_a_timed_test_leave_the_stated_tails(events):
    def tail(factor, counts):
        # x^k / (k! (k − 1)!) is the product of two Poisson masses.
        k, root = np.arange(1, 1000), events / math.sqrt(factor)
        masses = stats.poisson.pmf(k, root) * stats.poisson.pmf(k - 1, root)
        return masses[counts(k)].sum() / masses.sum()

    lower, upper = time_terminated_factors(events, 0.05)
    assert tail(lower, lambda k: k <= events) == pytest.approx(0.05)
    assert upper == math.inf if events == 1 else tail(upper, lambda k: k >= events) == pytest.approx(0.05)


def test_one_system_from_new_has_the_closed_forms(post):
    ages = 1000 * (np.arange(1, 21) / 20.5) ** 2.5
    answer, total = post(PATH, {"histories": [{"events": ages.tolist(), "end": 1000}]}), np.log(1000 / ages).sum()
    shape, mtbf = answer["power_law"]["shape"], answer["power_law"]["current_mtbf"]
    assert (shape["estimate"], mtbf["estimate"]) == pytest.approx((20 / total, 1000 * total / 400), rel=1e-6)
    assert (shape["lower"], shape["upper"]) == pytest.approx(np.divide(stats.chi2.interval(0.9, 40), 2 * total))
    assert (answer["trend"], answer["repairs_ahead"], codes(answer)) == ("improving", None, [])
    assert answer["mean_cumulative"][0]["lower"] is None


@pytest.mark.parametrize(
    ("fleet", "code", "phrase"),
    [
        ([{"events": [*range(50, 1000, 100), *range(1001, 1030)], "end": 2000}], "model_contradicted", "power law"),
        (
            [{"events": [5, 55], "end": 99}, {"name": "B", "events": list(range(1, 99, 3)), "end": 99}],
            "systems_differ",
            "had",
        ),
        ([{"events": [70 + 3 * i], "end": 100} for i in range(10)], "trend_possible", "worsening"),
        ([{"events": [10, 30]}, {"events": [20], "end": 50}], "survivors_not_listed", "1 of the 2"),
        ([{"events": [10]}], "no_power_law", "no forecast"),
        ([{"events": [101, 102, 104], "start": 100, "end": 200}], "no_power_law", "no forecast"),
    ],
)
def test_warnings(post, fleet, code, phrase):
    answer = post(PATH, {"histories": fleet, "horizon": 10})
    assert phrase in answer["warnings"][codes(answer).index(code)]["message"]
    assert (answer["repairs_ahead"] is None) == (code == "no_power_law")


@pytest.mark.parametrize(
    ("history", "code", "pointer"),
    [
        ({"events": [95], "end": 90}, "invalid_request", "/histories/0/events"),
        ({"events": [5, 9], "start": 5}, "invalid_request", "/histories/0/events"),
        ({"events": [0, 9]}, "invalid_request", "/histories/0/events"),
        ({}, "invalid_request", "/histories/0/end"),
        ({"start": 9, "end": 9}, "invalid_request", "/histories/0/end"),
        ({"events": [1e200]}, "invalid_request", "/histories"),
        ({"end": 90}, "no_estimate", "/histories"),
    ],
)
def test_refusals_name_the_field(post, history, code, pointer):
    answer = post(PATH, {"histories": [history]}, 422)
    assert (answer["code"], answer["errors"][0]["pointer"]) == (code, pointer)
