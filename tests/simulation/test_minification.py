"""The minification process, against its definition run step by step."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from lotproof.errors import LimitExceeded
from lotproof.simulation.minification import UniformProcess, simulate, stationary_marginal
from tests.distributions.cases import make

PATH = "/v1/simulations/minification"
EXPONENTIAL = {"family": "exponential", "parameters": {"scale": 2}}
PROCESS = {"innovation": EXPONENTIAL, "weights": [0.5, 0.5]}


def process(weights, max_draws=10**8):
    return UniformProcess(weights, np.random.default_rng(0), max_draws)


def step_by_step(weights, count, length, burn_in=300):
    rng = np.random.default_rng(1)
    values, columns = rng.random((burn_in + length, count)), np.arange(count)
    for step in range(len(weights), len(values)):
        values[step] = np.minimum(values[step], values[step - rng.choice(len(weights), count, p=weights), columns])
    return values[burn_in:].T


@pytest.mark.parametrize(
    "weights", [[0.3, 0.7], [0.1, 0.5, 0.4], [0.2, 0, 0.8], [0.1, 0, 0.3, 0.6], [0.2, 0, 0.4, 0, 0.4, 0], [1, 0]]
)
def test_paths_are_jointly_stationary_from_the_first_value(weights):
    ours, theirs = process(weights).paths(8000, 4), step_by_step(weights, 8000, 4)
    for columns in ([0], [3], [0, 1], [0, 2], [0, 1, 2, 3]):
        assert stats.ks_2samp(ours[:, columns].max(axis=1), theirs[:, columns].max(axis=1)).pvalue > 0.001
    assert np.mean(ours[:, 0] == ours[:, 1]) == pytest.approx(np.mean(theirs[:, 0] == theirs[:, 1]), abs=0.025)


def test_a_tiny_first_weight_needs_no_burn_in():
    first = process([1e-12, 0.5, 0.5], max_draws=10**6).paths(2000, 2)[:, 0]
    assert stats.kstest(first, lambda u: u / (u + 1e-12 * (1 - u))).pvalue > 0.01


def test_chains_that_never_merge_are_refused():
    with pytest.raises(LimitExceeded):
        process([1e-12, 1e-12, 1], max_draws=10**5).paths(1, 2)


def test_autocorrelations_are_the_usual_estimate():
    result = simulate(make("weibull", shape=2, scale=1e250), process([0.4, 0.6]), 50, 1, 49)
    centred = result.path / 1e250 - np.mean(result.path / 1e250)
    expected = [centred[lag:] @ centred[:-lag] / (centred @ centred) for lag in range(1, 50)]
    assert_allclose(result.autocorrelations[0], expected, atol=1e-12)


def test_lag_1_of_the_bilal_process():
    def expect(function):
        def density(x):
            survival = 3 * math.exp(-2 * x) - 2 * math.exp(-3 * x)
            return 0.6 * (math.exp(-2 * x) - math.exp(-3 * x)) / (1 - 0.9 * survival) ** 2

        return integrate.quad(lambda x: function(x) * density(x), 0, 40)[0]

    # Given X = x, the next value has mean θ E[ε] + (1 − θ) E[min(x, ε)].
    product = expect(lambda x: x * (0.1 * 5 / 6 + 0.9 * (2 / 3 * math.expm1(-3 * x) - 1.5 * math.expm1(-2 * x))))
    square_of_mean = expect(lambda x: x) ** 2
    exact = (product - square_of_mean) / (expect(lambda x: x * x) - square_of_mean)
    assert exact == pytest.approx(0.457, abs=5e-4)

    result = simulate(make("bilal"), process([0.1, 0.9]), 20_000, 30, 1)
    (mean,), _, (error,) = result.autocorrelations
    assert mean == pytest.approx(exact, abs=4 * error)
    assert error < 0.003
    assert_allclose(result.simulated_probabilities, result.probabilities, atol=0.01)
    assert_allclose(result.marginal.cdf(result.quantiles), result.probabilities, rtol=1e-12)


@pytest.mark.parametrize(
    "innovation",
    [
        make("exponential"),
        make("exponential+mit", mit_alpha=3),
        make("exponential+marshall_olkin+exponentiated", tilt=3, power=2),
        make("exponential+topp_leone+exponentiated+marshall_olkin", tl_alpha=2, power=2, tilt=3),
    ],
)
def test_the_marginal_is_the_tilted_innovation(innovation):
    failed = innovation.cdf(0.7)
    assert math.isclose(stationary_marginal(innovation, 0.2).cdf(0.7), failed / (failed + 0.2 * (1 - failed)))


@pytest.mark.parametrize(
    "innovation",
    [
        make("exponential+topp_leone+exponentiated+odd_gamma", tl_alpha=2, power=2, og_a=3),
        make("exponential+mit+marshall_olkin+exponentiated", mit_alpha=2, tilt=3, power=2),
    ],
)
def test_a_marginal_with_no_room_for_its_generator_is_flagged(innovation):
    result = simulate(innovation, process([0.5, 0.5]), 20, 2, 1)
    assert (result.marginal, [warning.code for warning in result.warnings]) == (None, ["marginal_not_expressible"])


def test_a_minification_path_is_fixed_by_its_seed(post):
    body = {"innovation": EXPONENTIAL, "weights": [0.5, 0.3, 0.2], "length": 30}
    one, many = (post(PATH, {**body, "replications": count}) for count in (1, 50))
    assert one["path"] == many["path"] != post(PATH, {**body, "seed": 1})["path"]
    assert [row["lag"] for row in many["autocorrelations"]] == list(range(1, 11))
    assert one["autocorrelations"][0]["standard_deviation"] is None
    assert many["marginal"] == {
        "family": "exponential",
        "generators": ["marshall_olkin"],
        "parameters": {"tilt": 0.5, "scale": 2},
    }


def test_minification_warns_where_autocorrelation_has_no_meaning(post):
    answer = post(
        PATH, {"innovation": {"family": "lomax", "parameters": {"shape": 2}}, "weights": [1e-12, 1], "length": 5}
    )
    assert [warning["code"] for warning in answer["warnings"]] == ["infinite_variance", "constant_paths"]
    assert answer["autocorrelations"][0]["mean"] is None


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        ({**PROCESS, "weights": [0.5, 0.6]}, "/weights", "add up to 1.1"),
        ({**PROCESS, "weights": [0, 1]}, "/weights/0", "no stationary law"),
        ({**PROCESS, "length": 5, "lags": 5}, "/lags", "less than length"),
        ({**PROCESS, "replications": 2**53}, "/replications", "limit"),
    ],
)
def test_a_refusal_names_the_field(post, body, pointer, words):
    (error,) = post(PATH, body, 422)["errors"]
    assert error["pointer"] == pointer
    assert words in error["message"]
