import math

import numpy as np
import pytest
from scipy import stats

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.weibayes import FailureCount, Shapes, weibayes


def codes(answer):
    return {warning["code"] for warning in answer["warnings"]}


def test_without_failures_the_bound_is_the_success_run_formula(post):
    found = post("/v1/fits/weibayes", {"data": {"suspensions": [500] * 22}, "shape": 2.5, "times": [500]})
    assert found["reliabilities"] == [{"time": 500, "estimate": None, "lower": pytest.approx(0.1 ** (1 / 22))}]
    law = stats.weibull_min(2.5, 0, found["scale"]["lower"])
    assert [law.sf(500) ** 22, law.mean(), law.ppf(0.1)] == pytest.approx(
        [0.1, found["mean_life"]["lower"], found["b_lives"][0]["lower"]]
    )
    assert codes(found) == {"shape_assumed"}


def test_the_estimate_is_that_of_a_fit_with_the_shape_fixed_and_counts_only_time_after_entry(post):
    rows = [{"lower": 90, "upper": 90, "entry": 70}, {"lower": 120, "upper": None, "entry": 100, "count": 6}]
    data = {"failures": [40, 110], "intervals": rows}
    fit = post("/v1/fits", {"data": data, "model": {"family": "weibull", "fixed": {"shape": 2}}})
    scale = post("/v1/fits/weibayes", {"data": data, "shape": 2})["scale"]
    assert scale["estimate"] == pytest.approx(fit["distribution"]["parameters"]["scale"])
    exposure = 40**2 + 110**2 + 90**2 - 70**2 + 6 * (120**2 - 100**2)
    assert stats.poisson.cdf(3, exposure / scale["lower"] ** 2) == pytest.approx(0.1)


def test_a_test_stopped_at_a_failure_has_exact_coverage():
    held = 0
    for lives in np.sort(np.random.default_rng(0).weibull(3, (400, 12))):
        data = LifeData.from_times(lives[:1], [lives[0]] * 11)
        held += weibayes(data, Shapes.known(3), FailureCount(1, 0.7, stopped_at_failure=True), [], []).scale.lower <= 1
    assert stats.binomtest(held, 400, 0.7).pvalue > 0.01


def test_powers_do_not_overflow(post):
    found = post("/v1/fits/weibayes", {"data": {"suspensions": [1e90, 1e80]}, "shape": 40})
    assert found["scale"]["lower"] == pytest.approx(1e90 / math.log(10) ** (1 / 40))


def test_data_that_contradict_the_request_get_warnings(post):
    data = {"failures": np.random.default_rng(0).weibull(0.8, 20).tolist(), "suspensions": [50]}
    found = post("/v1/fits/weibayes", {"data": data, "shape": 3, "stopped_at_failure": True})
    assert codes(found) == {"shape_assumed", "shape_contradicted", "survivors_past_last_failure"}


@pytest.mark.parametrize("failures", [1, 4, 300])
@pytest.mark.parametrize("stopped", [False, True])
def test_mtbf_bounds_leave_their_share_in_the_poisson_tails(post, failures, stopped):
    found = post(
        "/v1/fits/mtbf", {"total_time": 5e4, "failures": failures, "confidence": 0.95, "stopped_at_failure": stopped}
    )
    assert found["estimate"] == pytest.approx(5e4 / failures)
    assert stats.poisson.cdf(failures - stopped, 5e4 / found["lower"]) == pytest.approx(0.05)
    assert stats.poisson.sf(failures - 1, 5e4 / found["upper"]) == pytest.approx(0.05)


def test_mtbf_without_failures(post):
    found = post("/v1/fits/mtbf", {"total_time": 12000, "failures": 0})
    assert (found["estimate"], found["lower"], found["upper"]) == (None, pytest.approx(12000 / math.log(10)), None)


@pytest.mark.parametrize(
    ("path", "body", "code"),
    [
        ("mtbf", {"total_time": 1, "failures": 0, "stopped_at_failure": True}, "invalid_request"),
        ("weibayes", {"data": {"suspensions": [5]}, "shape": 2, "stopped_at_failure": True}, "invalid_request"),
        ("weibayes", {"data": {"suspensions": [0]}, "shape": 2}, "no_estimate"),
    ],
)
def test_refusals(post, path, body, code):
    assert post(f"/v1/fits/{path}", body, 422)["code"] == code


def test_a_fit_without_failures_points_here(post):
    refusal = post("/v1/fits", {"data": {"suspensions": [5]}, "model": {"family": "weibull"}}, 422)
    assert "/v1/fits/weibayes" in refusal["detail"]
