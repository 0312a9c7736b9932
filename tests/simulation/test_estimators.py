import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lotproof.simulation.performance import Performance
from tests.support.answers import codes

PATH = "/v1/simulations/estimators"
EXPONENTIAL = {"family": "exponential", "parameters": {"scale": 50}}
WEIBULL = {"family": "weibull", "parameters": {"shape": 2, "scale": 1000}}
Z = stats.norm.ppf(0.95)


@pytest.fixture
def study(post):
    def run(distribution=WEIBULL, status=200, **fields):
        return post(PATH, {"distribution": distribution, "sample_sizes": [10], "replications": 50, **fields}, status)

    return run


def by_name(result):
    return {parameter["name"]: parameter for parameter in result["parameters"]}


def assert_agrees(figure, exact):
    assert abs(figure["value"] - exact) < 3.5 * figure["monte_carlo_error"]


@pytest.mark.parametrize(
    ("interval", "lower", "upper"),
    [("wald", math.exp(-Z / 5**0.5), math.exp(Z / 5**0.5)), ("symmetric", 1 - Z / 5**0.5, 1 + Z / 5**0.5)],
)
def test_an_exponential_mean_follows_its_gamma_law(study, interval, lower, upper):
    answer = study(EXPONENTIAL, sample_sizes=[5], replications=20_000, confidence=0.9, interval=interval)
    scale, ratio = answer["results"][0]["parameters"][0], stats.gamma(5, scale=1 / 5)
    exact = {"mean": 50, "bias": 0, "mse": 500, "rmse": 500**0.5, "average_width": 50 * (upper - lower)}
    for name, value in {**exact, "coverage": ratio.cdf(1 / lower) - ratio.cdf(1 / upper)}.items():
        assert_agrees(scale[name], value)
    assert answer["warnings"] == []


def test_the_lognormal_sigma_has_its_known_bias(study):
    answer = study({"family": "lognormal", "parameters": {"sigma": 0.7}}, replications=2000)
    assert_agrees(by_name(answer["results"][0])["sigma"]["bias"], 0.7 * stats.chi(9).mean() / 10**0.5 - 0.7)


def test_the_percentile_estimate_of_a_scale_is_linear_in_the_order_statistics(study):
    quantiles, expected = -np.log(1 - np.arange(1, 11) / 11), np.cumsum(1 / np.arange(10, 0, -1))
    scale = study(EXPONENTIAL, methods=["percentile"], replications=5000)["results"][0]["parameters"][0]
    assert_agrees(scale["mean"], 50 * (quantiles @ expected) / (quantiles @ quantiles))
    assert (scale["interval_count"], scale["coverage"]["value"], scale["average_width"]["value"]) == (0, None, None)


def test_monte_carlo_errors_are_the_spread_between_seeds():
    draws = np.random.default_rng(0).normal(3.5, 1, (400, 300))
    runs = [Performance.of(3.0, row, row - np.abs(row) / 3, row + 1) for row in draws]
    for name in ("mean", "bias", "mse", "rmse", "coverage", "average_width"):
        values, errors = np.array([getattr(run, name) for run in runs]).T
        assert errors.mean() == pytest.approx(values.std(), rel=0.12)


def test_one_wild_estimate_is_noticed():
    estimates, none = np.random.default_rng(0).normal(size=100), np.full(100, np.nan)
    assert not Performance.of(0.0, estimates, none, none).dominated_by_one_sample
    assert Performance.of(0.0, np.append(estimates[1:], 30), none, none).dominated_by_one_sample


@pytest.mark.parametrize("method", ["maximum_likelihood", "least_squares"])
def test_samples_without_a_failure_are_counted(study, method):
    answer = study(EXPONENTIAL, test_time=5, replications=2000, methods=[method])
    fits = answer["results"][0]["fits"]
    assert stats.binomtest(fits["failed"], 2000, math.exp(-1)).pvalue > 0.001
    assert fits["converged"] == answer["results"][0]["averaged_count"] == 2000 - fits["failed"]
    assert "fits_left_out" in codes(answer)


def test_fits_at_a_closed_limit_are_counted_and_averaged(study):
    answer = study({"family": "muth", "parameters": {"alpha": 1}}, sample_sizes=[60])
    result = answer["results"][0]
    assert result["fits"]["boundary"] > 10
    assert result["averaged_count"] == 50
    assert by_name(result)["alpha"]["interval_count"] == result["fits"]["converged"]
    assert "intervals_left_out" in codes(answer)


def test_a_result_depends_on_the_seed_and_not_on_the_rest_of_the_request(study):
    alone = study(methods=["percentile"])["results"][0]
    assert study(sample_sizes=[7, 10], methods=["least_squares", "percentile"])["results"][3] == alone
    assert study(methods=["percentile"], seed=1)["results"][0] != alone


def test_a_known_parameter_is_not_estimated(study):
    (scale,) = study(known_parameters=["shape"], replications=2000)["results"][0]["parameters"]
    assert_agrees(scale["mean"], 1000 * stats.nakagami(10).mean())


@settings(max_examples=10)
@given(st.integers(-300, 300))
def test_the_unit_of_time_scales_the_figures(post, exponent):
    def rmse(scale):
        body = {"distribution": {**WEIBULL, "parameters": {"shape": 2, "scale": scale}}, "sample_sizes": [10]}
        return by_name(post(PATH, body)["results"][0])["scale"]["rmse"]["value"] / scale

    assert rmse(10.0**exponent) == pytest.approx(rmse(1))


@pytest.mark.parametrize("shape", [1e-100, 1e-3, 1e100])
@pytest.mark.parametrize("size", [1, 4])
def test_every_replication_is_accounted_for_in_extreme_cases(study, shape, size):
    methods = ["maximum_likelihood", "least_squares", "weighted_least_squares", "percentile"]
    answer = study({"family": "weibull", "parameters": {"shape": shape}}, sample_sizes=[size], methods=methods)
    assert [sum(result["fits"].values()) for result in answer["results"]] == [50] * 4


def test_progress_streams_before_the_result(client):
    body = {"distribution": {"family": "gamma", "parameters": {"shape": 2}}, "sample_sizes": [50], "replications": 1500}
    lines = client.post(PATH, json=body, headers={"Accept": "application/x-ndjson"}).text.splitlines()
    assert json.loads(lines[0])["progress"]["total"] == 1500
    assert json.loads(lines[-1])["result"]["results"][0]["averaged_count"] == 1500


REDUNDANT = {
    "family": "weibull",
    "generators": ["exponentiated_generalized"],
    "parameters": {"shape": 1, "eg_a": 2, "eg_b": 2},
}


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"replications": 2**53}, "limit_exceeded", "/replications"),
        ({"sample_sizes": [2**53]}, "limit_exceeded", "/sample_sizes"),
        ({"sample_sizes": []}, "invalid_request", "/sample_sizes"),
        ({"sample_sizes": [5, 5]}, "invalid_request", "/sample_sizes"),
        ({"methods": ["moments"]}, "invalid_request", "/methods/0"),
        ({"known_parameters": ["beta"]}, "invalid_request", "/known_parameters/0"),
        ({"known_parameters": ["shape", "scale"]}, "invalid_request", "/known_parameters"),
        ({"distribution": REDUNDANT}, "invalid_request", "/known_parameters"),
    ],
)
def test_a_bad_request_names_its_field(study, fields, code, pointer):
    problem = study(status=422, **fields)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)
