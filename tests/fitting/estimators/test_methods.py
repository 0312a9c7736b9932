import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.errors import InvalidRequest, LimitExceeded, NoEstimate
from lotproof.fitting.checks.ranks import Ranks
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.distances import weigh_by_variance
from lotproof.fitting.estimators.methods import estimate_each, fit_by
from lotproof.fitting.models.composed import Model
from tests.fitting.checks.test_ranks import johnson_positions
from tests.support.datasets import DATASETS

WEIBULL = Model.named("weibull")
PEERS = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm, "loglogistic": stats.fisk}
METHODS = ["least_squares", "weighted_least_squares", "percentile"]
each_method = pytest.mark.parametrize("method", METHODS)


def residuals(method, cdf, quantile, failures, suspensions=()):
    times, positions = np.sort(failures), np.array(johnson_positions(failures, suspensions))
    if method == "percentile":
        return lambda *values: (quantile(positions, *values) - times) / times[-1]
    weights = 1 / np.sqrt(positions * (1 - positions)) if method == "weighted_least_squares" else 1
    return lambda *values: (cdf(times, *values) - positions) * weights


@np.errstate(all="ignore")
def by_scipy(method, family, failures, suspensions=()):
    """Shape and scale at the least sum of squares: the best of a grid, polished by MINPACK."""
    peer = PEERS[family]
    errors = residuals(method, peer.cdf, peer.ppf, failures, suspensions)
    shapes, medians = np.meshgrid(np.geomspace(0.1, 30, 40), np.geomspace(min(failures), 3 * max(failures), 200))
    grid = np.array([shapes.ravel(), medians.ravel() / peer.median(shapes.ravel())])[..., None]
    start = np.log(grid[:, np.sum(errors(grid[0], 0, grid[1]) ** 2, axis=1).argmin(), 0])
    found = optimize.least_squares(
        lambda v: errors(np.exp(v[0]), 0, np.exp(v[1])), start, method="lm", xtol=1e-14, ftol=1e-14, gtol=1e-14
    )
    return np.exp(found.x)


def fitted(method, model, data):
    fit = fit_by(method, model, data)
    assert fit.status == "converged"
    return list(fit.distribution.parameters.values())


def counted(times, counts):
    return LifeData.from_bounds(np.array(times, float), np.array(times, float), np.array(counts, float))


@each_method
@pytest.mark.parametrize(("family", "name"), list(zip([*PEERS] * 2, DATASETS, strict=True)))
def test_complete_data_give_the_least_sum_of_squares(method, family, name):
    found = fitted(method, Model.named(family), LifeData.from_times(DATASETS[name]))
    assert found == pytest.approx(by_scipy(method, family, DATASETS[name]), rel=1e-5)


@each_method
def test_suspensions_and_ties_enter_through_adjusted_ranks(method):
    failures, suspensions = [12, 30, 30, 30, 47, 55, 55, 80, 131], [5, 30, 41, 60, 60, 200, 200]
    found = fitted(method, WEIBULL, LifeData.from_times(failures, suspensions))
    assert found == pytest.approx(by_scipy(method, "weibull", failures, suspensions), rel=1e-5)


@each_method
def test_a_large_sample_is_finished_on_every_point(method):
    failures = np.random.default_rng(1).gamma(3, 50, 700).tolist()
    found = fitted(method, WEIBULL, LifeData.from_times(failures))
    assert found == pytest.approx(by_scipy(method, "weibull", failures), rel=1e-5)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("family", PEERS)
@pytest.mark.parametrize("failures", [[0.7, 1.0, 1.2, 1e4], [0.7, 0.8, 0.9, 1.0, 1.1, 1.3, 1.4, 19, 21, 24]])
def test_a_nearer_but_worse_minimum_is_passed_over(method, family, failures):
    found = fitted(method, Model.named(family), LifeData.from_times(failures))
    assert found == pytest.approx(by_scipy(method, family, failures), rel=1e-4)


@each_method
def test_a_composed_model_recovers_its_own_quantiles(method):
    positions = np.arange(1, 41) / 41
    # Marshall-Olkin with a tilt of 3 over a Weibull law, inverted by hand.
    times = 200 * np.log1p(3 * positions / (1 - positions)) ** (1 / 1.7)
    fit = fit_by(method, Model.named("weibull+marshall_olkin"), LifeData.from_times(times))
    assert fit.distribution.parameters == pytest.approx({"shape": 1.7, "tilt": 3, "scale": 200}, rel=1e-4)


@settings(max_examples=15)
@given(st.sampled_from(METHODS), st.integers(-90, 90), st.integers(0, 1000))
def test_the_unit_of_time_changes_only_the_scale(method, exponent, seed):
    times, unit = np.random.default_rng(seed).weibull(2, 15), 10.0**exponent
    shape, scale = fitted(method, WEIBULL, LifeData.from_times(times[:12], times[12:]))
    rescaled = fitted(method, WEIBULL, LifeData.from_times(times[:12] * unit, times[12:] * unit))
    assert rescaled == pytest.approx([shape, scale * unit], rel=1e-6, abs=0)


@given(st.lists(st.integers(1, 3000), min_size=1, max_size=5))
def test_the_weight_of_a_tie_is_the_sum_over_its_failures(counts):
    positions = np.split(np.arange(1, sum(counts) + 1) / (sum(counts) + 1), np.cumsum(counts)[:-1])
    tails, weights = weigh_by_variance(Ranks.of(counted(range(1, len(counts) + 1), counts)))
    assert weights == pytest.approx([np.sum(1 / (p * (1 - p))) for p in positions], rel=1e-10)
    means = [np.average(p, weights=1 / (p * (1 - p))) for p in positions]
    assert np.exp(tails.log_cdf) == pytest.approx(means, rel=1e-10)


def test_least_squares_takes_counts_too_large_to_expand():
    # The two ties lie at 1/4 and 3/4, and a Weibull law can pass through both.
    shape = np.log2(np.log(4) / np.log(4 / 3))
    found = fitted("least_squares", WEIBULL, counted([1, 2], [1e15, 1e15]))
    assert found == pytest.approx([shape, 2 / np.log(4) ** (1 / shape)], rel=1e-6)


def test_percentile_refuses_counts_too_large_to_expand():
    with pytest.raises(LimitExceeded, match="one by one"):
        fit_by("percentile", WEIBULL, counted([1, 2], [1e15, 1e15]))


@each_method
@pytest.mark.parametrize("lower", [0.0, 1.5])
def test_inexact_failures_are_refused(method, lower):
    data = LifeData.from_bounds(np.array([1, 2, 3, lower]), np.array([1, 2, 3, 4.0]), np.ones(4))
    with pytest.raises(InvalidRequest, match="Use maximum_likelihood"):
        fit_by(method, WEIBULL, data)


@each_method
def test_one_failure_time_cannot_fix_two_parameters(method):
    with pytest.raises(NoEstimate, match="has parameters, 2, and the data have 1"):
        fit_by(method, WEIBULL, LifeData.from_times([5, 5], [9, 12]))


@each_method
def test_one_failure_fixes_a_scale(method):
    found = fitted(method, Model.named("exponential"), LifeData.from_times([5], [9, 12]))
    assert found == pytest.approx([5 / np.log(4 / 3)], rel=1e-6)


@each_method
def test_no_standard_error_is_reported(method):
    fit = fit_by(method, WEIBULL, LifeData.from_times(DATASETS["carbon_fibres"]))
    assert (fit.standard_errors, fit.covariance.size) == ({}, 0)
    assert [warning.code for warning in fit.warnings] == ["no_standard_errors"]


def test_a_fit_that_ends_before_a_survivor_says_so():
    data = LifeData.from_times(range(1, 20), [500])
    fit = fit_by("least_squares", Model.named("q_weibull").holding({"q": 0.0, "shape": 1.0}), data)
    assert "data_impossible_under_fit" in [warning.code for warning in fit.warnings]


@each_method
def test_a_batch_gives_what_each_sample_gives_alone(method):
    times = np.sort(np.random.default_rng(2).weibull(1.5, (12, 8)))
    batch = estimate_each(method, WEIBULL, Samples.from_log_times(np.log(np.minimum(times, 1.4)), times <= 1.4))
    alone = [
        fitted(method, WEIBULL, LifeData.from_times(row[row <= 1.4], np.full(sum(row > 1.4), 1.4))) for row in times
    ]
    assert np.column_stack(list(batch.parameters.values())) == pytest.approx(np.array(alone), rel=1e-5)
