import math

import numpy as np
import pytest
from scipy import constants, stats

from lotproof.fitting.rate import StressTest, demonstrated_rate
from tests.support.answers import codes

PATH = "/v1/fits/rate"
ARRHENIUS = [{"stress": "heat", "relation": "arrhenius", "coefficient": 0.7}]
RUN = {"units": 231, "hours": 1000}
HTOL = {"tests": [RUN | {"stresses": {"heat": 125}}], "relations": ARRHENIUS, "use": {"heat": 55}}


def ageing(celsius):
    return math.exp(-0.7 * constants.e / constants.k / (celsius + 273.15))


def test_an_htol_run_without_failures(post):
    answer, hours = post(PATH, HTOL), 231_000 * ageing(125) / ageing(55)
    assert answer["fit_rate"] == {"estimate": None, "upper": pytest.approx(-1e9 * math.log(0.4) / hours)}
    assert answer["mtbf"] == {"estimate": None, "lower": pytest.approx(-hours / math.log(0.4))}
    assert codes(answer) == ["constant_rate_assumed"]


def test_tests_of_either_kind_pool_their_hours_and_failures(post):
    tests = [*HTOL["tests"], {"name": "burn-in", "units": 900, "hours": 48, "failures": 2, "acceleration_factor": 300}]
    answer = post(PATH, HTOL | {"tests": tests, "confidence": 0.9})
    hours = [231_000 * ageing(125) / ageing(55), 900 * 48 * 300]
    assert [test["equivalent_device_hours"] for test in answer["tests"]] == pytest.approx(hours)
    assert answer["fit_rate"]["estimate"] == pytest.approx(2e9 / sum(hours))
    assert stats.poisson.cdf(2, answer["fit_rate"]["upper"] * sum(hours) / 1e9) == pytest.approx(0.1)


def test_a_mission_averages_the_rates_of_its_phases(post):
    phases = [(0.2, -20), (0.7, 60), (0.1, 105), (0, 150)]
    mission = [{"share": share, "stresses": {"heat": heat}} for share, heat in phases]
    answer = post(PATH, HTOL | {"use": None, "mission_profile": mission})
    in_use = sum(share * ageing(heat) for share, heat in phases)
    assert answer["tests"][0]["acceleration_factor"] == pytest.approx(ageing(125) / in_use)


def test_temperatures_may_be_in_fahrenheit(post):
    body = {"tests": [RUN | {"stresses": {"heat": 257}}], "use": {"heat": 131}, "stress_units": {"heat": "°F"}}
    assert post(PATH, HTOL | body)["tests"][0]["acceleration_factor"] == pytest.approx(ageing(125) / ageing(55))


@pytest.mark.parametrize(
    ("tests", "expected"),
    [
        ([{"units": 100, "failures": 2}], []),
        ([{"units": 100, "failures": 3}], ["many_failures"]),
        ([{"units": 97}, {"units": 3, "failures": 3, "hours": 10}], []),
        ([{"acceleration_factor": 0.1}], ["test_milder_than_use"]),
        ([{"failures": 3, "acceleration_factor": 2}, {"acceleration_factor": 200}], ["rates_differ"]),
    ],
)
def test_warnings(post, tests, expected):
    assert codes(post(PATH, {"tests": [RUN | test for test in tests]})) == ["constant_rate_assumed", *expected]


def test_tests_with_one_rate_are_seldom_said_to_differ():
    factors, alarms = [1, 3, 10], 0
    for failures in np.random.default_rng(0).poisson(np.multiply(factors, 4), (600, 3)).tolist():
        tests = [StressTest(10**4, 1, count, factor) for count, factor in zip(failures, factors, strict=True)]
        alarms += any(warning.code == "rates_differ" for warning in demonstrated_rate(tests, [], [], 0.6).warnings)
    assert stats.binomtest(alarms, 600, 0.01, alternative="greater").pvalue > 0.01


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"tests": [RUN]}, "/tests/0/stresses"),
        ({"tests": [RUN | {"stresses": {"heat": 125}, "acceleration_factor": 2}]}, "/tests/0/acceleration_factor"),
        ({"tests": [RUN | {"stresses": {"warmth": 125}}]}, "/tests/0/stresses"),
        ({"tests": [RUN | {"failures": 232}]}, "/tests/0/failures"),
        ({"relations": []}, "/relations"),
        ({"relations": [ARRHENIUS[0] | {"coefficient": None}]}, "/relations/0/coefficient"),
        ({"relations": [ARRHENIUS[0] | {"coefficient": 67_000}]}, "/relations"),
        ({"use": None}, "/use"),
        ({"use": {"heat": -300}}, "/use/heat"),
        ({"mission_profile": [{"share": 1, "stresses": {"heat": 55}}]}, "/mission_profile"),
        ({"use": None, "mission_profile": [{"share": 0.99, "stresses": {"heat": 55}}]}, "/mission_profile"),
        ({"tests": [RUN], "relations": []}, "/relations"),
    ],
)
def test_refusals(post, change, pointer):
    refusal = post(PATH, HTOL | change, 422)
    assert (refusal["code"], refusal["errors"][0]["pointer"]) == ("invalid_request", pointer)


def test_a_factor_beyond_belief_is_warned_of(post):
    assert "huge_acceleration_factor" in codes(post(PATH, HTOL | {"stress_units": {"heat": "K"}}))
    assert codes(post(PATH, {"tests": [RUN | {"acceleration_factor": 50_000}]})) == ["constant_rate_assumed"]


@pytest.mark.parametrize(("confidence", "hint"), [(60, "give 0.6."), (99.9999, "give 0.999999."), (99.99999, "99.")])
def test_a_confidence_in_percent_is_told_its_fraction_if_that_would_do(post, confidence, hint):
    assert post(PATH, HTOL | {"confidence": confidence}, 422)["errors"][0]["message"].endswith(hint)


@pytest.mark.parametrize(("hours", "bound"), [(0, "1e-100."), (1e200, "1e+100.")])
def test_a_far_bound_is_written_with_an_exponent(post, hours, bound):
    assert post("/v1/fits/mtbf", {"total_time": hours, "failures": 0}, 422)["detail"].endswith(f" {bound}")
