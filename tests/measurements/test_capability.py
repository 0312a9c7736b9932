import math

import numpy as np
import pytest
from scipy import stats

from lotproof.measurements.checks import Readings, is_unstable
from lotproof.measurements.constants import c4, d2, d3, range_survival
from lotproof.measurements.data import Measurements
from lotproof.measurements.limits import NO_LIMITS
from lotproof.measurements.normal import Normal
from lotproof.measurements.study import Study
from lotproof.measurements.within import within_deviation
from tests.support.answers import codes

CAPABILITY, TOLERANCE = "/v1/measurements/capability", "/v1/measurements/tolerance"


def scores(n):
    """Normal scores of mean 0 and deviation 1, in an order without drift."""
    found = stats.norm.ppf((np.arange(n) + 0.5) / n)
    return np.random.default_rng(3).permutation(found / found.std(ddof=1))


def grouped(rows):
    return [{"measurements": list(row)} for row in rows]


# ASTM Manual 7.
@pytest.mark.parametrize(
    ("n", "table"), [(2, (1.128, 0.853, 0.7979)), (5, (2.326, 0.864, 0.94)), (25, (3.931, 0.708, 0.9896))]
)
def test_the_constants_are_the_tables(n, table):
    assert (d2(n), round(d3(n), 3), round(c4(n), 4)) == table


def test_the_range_of_two_keeps_its_far_tail():
    assert range_survival(np.array([1.0, 11.0]), 2) == pytest.approx(
        2 * stats.norm.sf([2**-0.5, 11 * 2**-0.5]), rel=1e-9, abs=0
    )


@pytest.mark.parametrize("method", ["pooled", "range", "standard_deviation", "moving_range"])
def test_a_within_deviation_is_unbiased_and_as_variable_as_its_degrees_of_freedom_say(method):
    sizes = None if method == "moving_range" else np.array([2, 7, 1, 3, 12])
    found = [within_deviation(Measurements(x, sizes), method) for x in np.random.default_rng(0).normal(size=(1500, 25))]
    estimates, law = [each.standard_deviation for each in found], stats.chi(found[0].degrees_of_freedom)
    assert abs(np.mean(estimates) - 1) < 3.3 * stats.sem(estimates)
    assert np.std(estimates) == pytest.approx(law.std() / law.mean(), rel=0.06)


def test_the_indices_and_their_bounds_are_the_textbooks(post):
    n, body = 30, {"lower_limit": -16, "upper_limit": -1, "target": -9, "confidence": 0.9}
    answer = post(CAPABILITY, {"measurements": (1.5 * scores(n) - 10).tolist(), **body})
    assert [answer[name]["estimate"] for name in ("pp", "ppl", "ppu", "ppk")] == pytest.approx([5 / 3, 4 / 3, 2, 4 / 3])
    assert answer["cpm"]["estimate"] == pytest.approx(2.5 / math.hypot(1.5, 1))
    assert answer["pp"]["lower"] == pytest.approx(5 / 3 * math.sqrt(stats.chi2.ppf(0.1, n - 1) / (n - 1)))

    def chance_of_more(index):
        return stats.nct.sf(4 * n**0.5, n - 1, 3 * index * n**0.5)

    bounds = answer["ppk"]["lower"], answer["ppl"]["upper"], answer["ppk"]["upper"]
    assert list(map(chance_of_more, bounds)) == pytest.approx([0.1, 0.9, 0.95])
    assert answer["expected_fraction"]["estimate"] == pytest.approx(stats.norm.sf([4, 6]).sum())
    assert answer["observed_fraction"] == {"estimate": 0, "upper": pytest.approx(1 - 0.1 ** (1 / n))}
    assert (answer["verdict"], answer["distribution"], answer["warnings"]) == (None, None, [])


def test_the_needed_sample_size_is_the_least_that_passes(post):
    def answer(n):
        return post(CAPABILITY, {"measurements": scores(n).tolist(), "upper_limit": 4.8, "required_index": 1.33})

    needed = answer(20)["needed_sample_size"]
    assert (answer(needed - 1)["verdict"], answer(needed)["verdict"]) == ("not_shown", "capable")


SKEWED = np.exp(0.25 * scores(30))


@pytest.mark.parametrize(
    ("values", "fields", "verdict", "warnings"),
    [
        (scores(30), {"upper_limit": 2}, "not_capable", []),
        (np.sort(scores(30)), {"upper_limit": 9}, "not_shown", ["unstable"]),
        (np.sort(scores(30)), {"upper_limit": 2}, "not_capable", ["unstable"]),
        (np.exp(scores(60)), {"upper_limit": 2}, "not_shown", ["not_normal"]),
        (np.exp(scores(60)), {"upper_limit": 400, "family": "lognormal"}, "capable", []),
        (np.exp(np.exp(scores(60))), {"upper_limit": 1e60, "family": "lognormal"}, "not_shown", ["model_fits_poorly"]),
        (SKEWED, {"upper_limit": 2.6}, "not_shown", ["leans_on_normality"]),
        (SKEWED, {"upper_limit": 2.6, "family": "normal"}, "capable", ["leans_on_normality"]),
        (-np.exp(0.2 * scores(100)), {"lower_limit": -2.1}, "capable", ["skewed_toward_limit"]),
        (-np.exp(0.2 * scores(100)), {"lower_limit": -9}, "capable", []),
        (np.round(0.6 * scores(60)), {"upper_limit": 9}, "capable", ["coarse_gauge"]),
    ],
)
def test_a_verdict_heeds_the_checks(post, values, fields, verdict, warnings):
    answer = post(CAPABILITY, {"measurements": values.tolist(), "required_index": 1.33, **fields})
    assert (answer["verdict"], codes(answer)) == (verdict, warnings)
    assert f"whose measurements are {fields.get('family', 'normal')}" in answer["statement"]


def test_subgroups_are_unstable_just_when_an_analysis_of_variance_says_so():
    rng = np.random.default_rng(0)
    samples = rng.normal(size=(60, 8, 4)) + 0.9 * rng.normal(size=(60, 8, 1))
    found = [is_unstable(Measurements.grouped(rows), rows.ravel()) for rows in samples]
    assert found == [stats.f_oneway(*rows).pvalue < 0.01 for rows in samples]
    assert 0 < sum(found) < 60


@pytest.mark.parametrize("step", [0, 0.5])
def test_right_data_are_seldom_warned_of_even_when_rounded(step):
    samples = np.random.default_rng(0).normal(size=(600, 125))
    samples = step * np.round(samples / step) if step else samples
    assert np.mean([any(Study(Measurements.single(x), NO_LIMITS, None).warnings()) for x in samples]) < 0.04


def test_readings_that_arithmetic_has_blurred_are_still_ties():
    steps = np.round(2 * scores(125))
    values = np.where(np.arange(125) % 2, (740 + steps) / 10 - 74, steps / 10)
    assert np.diff(np.unique(values)).min() < 1e-12
    assert (Readings(values).step, Readings(values).reject(Normal.of(values))) == (pytest.approx(0.1), False)


def test_the_distribution_free_interval_is_between_the_order_statistics_that_just_hold(post):
    values = scores(200)
    answer = post(TOLERANCE, {"measurements": values.tolist(), "family": "distribution_free", "coverage": 0.9})
    rank = max(r for r in range(1, 100) if stats.beta.sf(0.9, 201 - 2 * r, 2 * r) >= 0.95)
    assert list(answer["interval"].values()) == np.sort(values)[[rank - 1, -rank]].tolist()
    assert answer["achieved_confidence"] == pytest.approx(stats.beta.sf(0.9, 201 - 2 * rank, 2 * rank))


@pytest.mark.parametrize(
    ("values", "fields", "verdict", "warnings"),
    [
        (scores(10), {"upper_limit": 2.92}, "conforms", []),
        (scores(10), {"upper_limit": 2.9}, "not_shown", []),
        (scores(10), {"upper_limit": 2.92, "sides": "both"}, "not_shown", []),
        (np.sort(scores(30)), {"lower_limit": -9}, "conforms", []),
        (scores(30) + np.arange(30), {"lower_limit": -99}, "not_shown", ["unstable"]),
        (scores(60) + np.arange(60), {"lower_limit": -99, "family": "distribution_free"}, "not_shown", ["unstable"]),
        (SKEWED, {"upper_limit": 1.65}, "not_shown", ["leans_on_normality"]),
        (np.ones(59), {"upper_limit": 1, "family": "distribution_free"}, "conforms", []),
        (np.ones(58), {"upper_limit": 1, "family": "distribution_free"}, "not_shown", ["sample_too_small"]),
    ],
)
def test_an_interval_conforms_only_within_the_limits_and_the_checks(post, values, fields, verdict, warnings):
    answer = post(TOLERANCE, {"measurements": values.tolist(), **fields})
    assert (answer["verdict"], codes(answer)) == (verdict, warnings)


@pytest.mark.parametrize(
    ("path", "body", "code", "pointer"),
    [
        (CAPABILITY, {"measurements": [1, 2]}, "invalid_request", "/measurements"),
        (CAPABILITY, {}, "invalid_request", "/measurements"),
        (CAPABILITY, {"measurements": [0.1] * 9}, "no_estimate", "/measurements"),
        (CAPABILITY, {"subgroups": grouped([[1, 1], [2, 2]])}, "no_estimate", "/subgroups"),
        (CAPABILITY, {"measurements": [1, 2, 3], "target": 10}, "invalid_request", "/target"),
        (CAPABILITY, {"measurements": [1, 2, 3], "within_method": "range"}, "invalid_request", "/within_method"),
        (
            CAPABILITY,
            {"subgroups": grouped([range(26)]), "within_method": "range"},
            "invalid_request",
            "/subgroups/0/measurements",
        ),
        (
            CAPABILITY,
            {"subgroups": grouped([[1, 2], [3, 0]]), "family": "gamma"},
            "invalid_request",
            "/subgroups/1/measurements/1",
        ),
        (TOLERANCE, {"measurements": [1, 2, 3], "sides": "lower"}, "invalid_request", "/sides"),
        (
            TOLERANCE,
            {"measurements": [1, 2, 3], "lower_limit": 0, "family": "weibull"},
            "invalid_request",
            "/lower_limit",
        ),
    ],
)
def test_a_refusal_names_the_field(post, path, body, code, pointer):
    problem = post(path, {"upper_limit": 9, **body}, 422)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)


@pytest.mark.slow
def test_the_plot_shows_the_limits_and_what_bars_a_pass(client):
    body = {"measurements": np.sort(scores(30) - 5).tolist(), "lower_limit": -12, "upper_limit": 1e6, "unit": "<µm>"}
    svg = client.post("/v1/plots/capability", json={**body, "required_index": 1.33}).text
    for text in ("Lower limit -12", "off the scale", "Not shown to reach 1.33", "not stable", "(&lt;µm&gt;)", ">-10<"):
        assert text in svg
