import math

import numpy as np
import pytest
from scipy import special, stats

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.weibayes import FailureCount, Shapes, weibayes


def codes(answer):
    return {warning["code"] for warning in answer["warnings"]}


def test_without_failures_the_bound_is_the_success_run_formula(post):
    found = post("/v1/fits/weibayes", {"data": {"suspensions": [500] * 22}, "shape": 2.5, "times": [500]})
    lower = pytest.approx(0.1 ** (1 / 22))
    assert found["reliabilities"] == [{"time": 500, "estimate": None, "lower": lower, "worst_shape": None}]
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


AGES = [300, 350, 400, 450, 500, 600, 700, 800, 1500, 2000]


@pytest.mark.parametrize("shapes", [(0.5, 4), (0.01, 1000), (2, 2)])
def test_over_a_range_each_bound_is_its_own_least(post, shapes):
    body = {"data": {"suspensions": AGES, "failures": [640]}, "percents": [10, 50], "times": [200, 1200]}
    found = post("/v1/fits/weibayes", body | {"shape_range": dict(zip(("lower", "upper"), shapes, strict=True))})
    shape = np.geomspace(*shapes, 20_001)
    log_exposure = special.logsumexp(shape * np.log([[*AGES, 640]]).T, axis=0)
    law = stats.weibull_min(shape, 0, np.exp((log_exposure - np.log(stats.chi2.ppf(0.9, 4) / 2)) / shape))
    expected = [law.ppf(1 - 1 / math.e), law.args[2] * special.gamma(1 + 1 / shape), *law.ppf([[0.1], [0.5]])]
    figures = [found["scale"], found["mean_life"], *found["b_lives"], *found["reliabilities"]]
    for figure, bounds in zip(figures, [*expected, *law.sf([[200], [1200]])], strict=True):
        assert figure["lower"] == pytest.approx(bounds.min())
        assert figure["worst_shape"] == pytest.approx(shape[bounds.argmin()], rel=1e-3)
        assert figure["estimate"] is found["shape"] is None


def test_failures_found_at_inspections_count_early_in_the_bound_but_not_in_the_estimate(post):
    rows = [(0, 250, 1, None), (500, 750, 2, None), (0, 600, 1, 400), (1000, None, 17, None), (820, 820, 1, None)]
    data = {"intervals": [dict(zip(("lower", "upper", "count", "entry"), row, strict=True)) for row in rows]}
    found = post("/v1/fits/weibayes", {"data": data, "shape": 2})
    fit = post("/v1/fits", {"data": data, "model": {"family": "weibull", "fixed": {"shape": 2}}})
    assert found["scale"]["estimate"] == pytest.approx(fit["distribution"]["parameters"]["scale"], rel=1e-5)
    assert stats.poisson.cdf(5, (2 * 500**2 + 17e6 + 820**2) / found["scale"]["lower"] ** 2) == pytest.approx(0.1)
    assert codes(found) == {"shape_assumed", "failures_counted_early"}


@pytest.mark.parametrize(("lower", "is_contradicted"), [(0.6, False), (2, True)])
def test_a_range_is_contradicted_only_if_all_of_it_is(post, lower, is_contradicted):
    data = {"failures": np.random.default_rng(0).weibull(0.8, 20).tolist()}
    found = post("/v1/fits/weibayes", {"data": data, "shape_range": {"lower": lower, "upper": 5}})
    assert ("shape_contradicted" in codes(found)) == is_contradicted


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
        ("weibayes", {"data": {"intervals": [{"lower": 0, "upper": 5}]}, "shape": 2}, "no_estimate"),
        ("weibayes", {"data": {"suspensions": [5]}}, "invalid_request"),
    ],
)
def test_refusals(post, path, body, code):
    assert post(f"/v1/fits/{path}", body, 422)["code"] == code


def test_a_fit_without_failures_points_here(post):
    refusal = post("/v1/fits", {"data": {"suspensions": [5]}, "model": {"family": "weibull"}}, 422)
    assert "/v1/fits/weibayes" in refusal["detail"]
