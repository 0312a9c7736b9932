"""Lots that share a shape, against brute force and the analysis of variance."""

import numpy as np
import pytest
from scipy import stats

from tests.fitting.levels.cases import SHAPES, WATCHES, heated, likelihood, own_scales
from tests.fitting.reference import maximum
from tests.support.answers import codes

PATH = "/v1/fits/levels"


def fit(post, levels, family="weibull", status=200, **more):
    return post(PATH, {"levels": levels, "model": {"family": family}, **more}, status)


def lots(times):
    return [{"data": {"failures": row}} for row in times.tolist()]


@pytest.mark.parametrize("watch", WATCHES)
@pytest.mark.parametrize("family", SHAPES)
def test_every_kind_of_censoring_gives_the_maximum(post, family, watch):
    levels = heated(family, watch, scales=(900, 600, 400))
    answer, (estimate, greatest) = fit(post, levels, family), own_scales(family, levels)
    found = np.log([list(each["distribution"]["parameters"].values()) for each in answer["level_fits"]])
    assert answer["log_likelihood"] == pytest.approx(greatest, abs=1e-6)
    assert found == pytest.approx(np.column_stack([np.full(3, estimate[0]), estimate[1:]]), abs=1e-4)
    ratios = [each["life_ratio"]["estimate"] for each in answer["level_fits"]]
    assert ratios == pytest.approx(np.exp(estimate[1:] - estimate[1]), rel=1e-4)


def test_own_fits_and_the_test_of_one_scale(post):
    levels = heated(scales=(900, 800, 700))
    answer = fit(post, levels)
    own = [each["own_fit"]["log_likelihood"] for each in answer["level_fits"]]
    assert own == pytest.approx([own_scales("weibull", [level])[1] for level in levels], abs=1e-6)
    pooled = maximum(lambda x: likelihood("weibull", levels, x[0], [x[1]] * 3), [0.7, 7])[1]
    test = answer["common_scale_test"]
    assert test["statistic"] == pytest.approx(2 * (own_scales("weibull", levels)[1] - pooled), abs=1e-5)
    assert test["degrees_of_freedom"] == 2


def test_small_lognormal_lots_are_corrected_as_the_analysis_of_variance_is(post):
    logs = np.random.default_rng(0).normal(7, 0.5, (12, 4))
    answer, residual = fit(post, lots(np.exp(logs)), "lognormal"), logs.var(axis=1, ddof=1).mean()
    assert answer["shapes"][0]["estimate"] == pytest.approx(np.sqrt(logs.var(axis=1).mean()), rel=1e-5)
    assert answer["corrected_shapes"]["sigma"] == pytest.approx(np.sqrt(residual), rel=1e-4)
    assert "shape_biased" in codes(answer)
    exact = stats.t(36, logs[5].mean() - logs[0].mean(), np.sqrt(residual / 2)).interval(0.9)
    ratio = answer["level_fits"][5]["life_ratio"]
    assert np.log([ratio["lower"], ratio["upper"]]) == pytest.approx(exact, abs=0.01)
    assert answer["common_scale_test"]["adjusted_p_value"] == pytest.approx(stats.f_oneway(*logs).pvalue, abs=0.005)


def test_a_level_without_failures_has_no_distribution_and_is_named(post):
    levels = heated()
    answer = fit(post, [{"name": "New", "data": {"suspensions": [500] * 4}}, *levels])
    assert (answer["level_fits"][0]["distribution"], answer["reference_level"]) == (None, 1)
    assert answer["log_likelihood"] == pytest.approx(own_scales("weibull", levels)[1], abs=1e-6)
    assert "New" in answer["warnings"][codes(answer).index("levels_without_estimate")]["message"]


def test_one_failure_a_level_says_nothing_of_the_spread(post):
    assert fit(post, lots(np.array([[5.0], [7.0], [9.0]])), status=422)["code"] == "no_estimate"


def test_a_thousand_lots_get_wald_bounds(post):
    logs = np.random.default_rng(1).normal(7, 0.5, (1000, 5))
    answer = fit(post, lots(np.exp(logs)), "lognormal")
    assert (answer["interval_method"], "wald_bounds_used" in codes(answer)) == ("wald", True)
    error = np.sqrt(logs.var(axis=1, ddof=1).mean() * 2 / 5)
    ratio, exact = answer["level_fits"][-1]["life_ratio"], stats.norm(logs[-1].mean() - logs[0].mean(), error)
    assert np.log([ratio["lower"], ratio["upper"]]) == pytest.approx(exact.interval(0.9), abs=1e-3)


@pytest.mark.parametrize(
    ("family", "name", "law"),
    [
        ("weibull", "shape", stats.weibull_min),
        ("lognormal", "sigma", stats.lognorm),
        ("inverse_weibull", "shape", stats.invweibull),
    ],
)
@pytest.mark.slow
def test_many_small_lots_stopped_by_the_clock_give_the_true_shape(post, family, name, law):
    """The standard error is 1.3%, and maximum likelihood is off by 6% to 20%."""
    end, lives = law(2).ppf(0.6), law(2).rvs((1000, 6), random_state=0)
    levels = [
        {"data": {"failures": row[row <= end].tolist(), "suspensions": [end] * int((row > end).sum())}} for row in lives
    ]
    assert fit(post, levels, family)["corrected_shapes"][name] == pytest.approx(2, rel=0.03)
