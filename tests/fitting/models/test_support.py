"""Fits with a threshold or a limited failing fraction, against profiles traced with SciPy."""

import numpy as np
import pytest
from scipy import optimize, stats

from lotproof.fitting.checks.bootstrap import bootstrap_p_values
from lotproof.fitting.checks.likelihood_ratio import likelihood_ratio_tests
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.estimators.methods import fit_by
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.models.composed import Model
from tests.fitting.reference import maximum

THRESHOLD, LIMITED = Model.named("weibull+threshold"), Model.named("weibull+limited_failure")
DROP = stats.chi2.ppf(0.9, 1) / 2


def weibull_profile(times):
    """The greatest log-likelihood of a Weibull for complete data."""
    logs = np.log(times / times.max())
    shape = optimize.brentq(lambda b: 1 / b + logs.mean() - np.average(logs, weights=np.exp(b * logs)), 1e-3, 1e9)
    return times.size * (np.log(shape / np.exp(shape * logs).mean()) + shape * logs.mean() - 1) - np.log(times).sum()


def limited_likelihood(failures, survivors, end, log_shape, log_scale, fraction):
    law = stats.weibull_min(np.exp(log_shape), 0, np.exp(log_scale))
    return (np.log(fraction) + law.logpdf(failures)).sum() + survivors * np.log1p(-fraction * law.cdf(end))


def plateau(units=400, shape=1.5, end=4.0):
    failures = np.random.default_rng(3).weibull(shape, 40)
    failures = failures[failures < end]
    return failures, units - failures.size, end


def stopped(failures, survivors, end):
    counts = np.append(np.ones(failures.size), survivors)
    return LifeData.from_bounds(np.append(failures, end), np.append(failures, np.inf), counts)


def codes(found):
    return {warning.code for warning in found.warnings}


@pytest.mark.parametrize("shape", [0.7, 1.3, 2.5, 9])
@pytest.mark.parametrize(("size", "threshold"), [(8, 1), (30, 0), (30, 2000), (120, 0.3)])
@pytest.mark.slow
def test_the_estimate_is_the_best_local_maximum_of_the_profile(shape, size, threshold):
    times = np.sort(threshold + np.random.default_rng([size, threshold > 1]).weibull(shape, size))
    gaps = np.geomspace(times[0], 1e-3 * min(times[1] - times[0], times[0]), 250)
    profile = np.array([weibull_profile(times - times[0] + gap) for gap in gaps])
    peaks = np.flatnonzero((profile[:-1] > profile[1:]) & np.append(True, profile[1:-1] > profile[:-2]))
    fit = Fitter(LifeData.from_times(times)).fit(THRESHOLD)
    if not peaks.size:
        assert (fit.status, "no_regular_maximum" in codes(fit)) == ("boundary", True)
    else:
        assert -1e-6 < fit.log_likelihood - profile[peaks].max() < 2e-3
        assert ("parameter_at_limit" in codes(fit)) == (fit.distribution.threshold == 0) == (peaks[0] == 0)


def test_the_bounds_of_a_threshold_lie_where_the_profile_has_fallen():
    times = 5 + np.random.default_rng(0).weibull(2.5, 150)
    fit = Fitter(LifeData.from_times(times)).fit(THRESHOLD)
    found = confidence_intervals(fit, IntervalRequest(0.9, times=[4.0]))
    _, lower, upper = found.parameters["threshold"]
    heights = [weibull_profile(times - bound.value) for bound in (lower, upper)]
    assert heights == pytest.approx([fit.log_likelihood - DROP] * 2, abs=1e-3)
    assert lower.value > 4
    assert found.reliabilities[0] == (1, (1, "range_end"), (1, "range_end"))


def test_bounds_that_reach_the_first_failure_come_with_a_warning():
    fit = Fitter(LifeData.from_times(5 + stats.weibull_min.ppf(np.arange(0.5, 15) / 15, 1.7))).fit(THRESHOLD)
    assert fit.is_regular
    assert "threshold_unresolved" in codes(confidence_intervals(fit, IntervalRequest(0.9)))


@pytest.mark.parametrize("size", [40, 3000])
def test_a_known_threshold_only_moves_the_origin(size):
    times = np.random.default_rng(0).lognormal(size=size)
    fit = Fitter(LifeData.from_times(times + 9)).fit(Model.named("lognormal+threshold").holding({"threshold": 9}))
    expected = {"sigma": np.log(times).std(), "threshold": 9, "scale": stats.gmean(times)}
    assert fit.distribution.parameters == pytest.approx(expected, rel=1e-5)


def test_inspections_and_late_entry_before_the_threshold():
    rng = np.random.default_rng(0)
    lives, entries = 3 + 4 * rng.weibull(2, 400), rng.choice([0, 1.5, 4.0], 400)
    lower, entries = np.floor(2 * lives[lives > entries]) / 2, entries[lives > entries]
    fit = Fitter(LifeData.from_bounds(lower, lower + 0.5, np.ones(lower.size), entries)).fit(THRESHOLD)

    def likelihood(values):
        law = stats.weibull_min(*values)
        return np.log((law.sf(lower) - law.sf(lower + 0.5)) / law.sf(entries)).sum()

    values, height = maximum(lambda x: likelihood(x / 20), [40, 58, 80])
    assert [*fit.distribution.parameters.values(), fit.log_likelihood] == pytest.approx(
        [*values / 20, height], rel=1e-4
    )


@pytest.mark.parametrize(("units", "shape", "end"), [(400, 1.5, 4), (10**7, 0.6, 30), (60, 40, 500)])
def test_a_limited_fit_is_the_maximum(units, shape, end):
    data = plateau(units, shape, end)
    start = [np.log(shape), 0, np.log(40 / units)]
    values, height = maximum(lambda x: limited_likelihood(*data, x[0], x[1], np.exp(x[2])), start)
    fit = Fitter(stopped(*data)).fit(LIMITED)
    assert (fit.status, fit.log_likelihood) == ("converged", pytest.approx(height, abs=1e-6))
    assert list(fit.distribution.parameters.values()) == pytest.approx(np.exp(values)[[0, 2, 1]], rel=1e-4)


def test_the_bounds_of_a_failing_fraction_and_the_lives_past_them():
    fit = Fitter(stopped(*plateau())).fit(LIMITED)
    found = confidence_intervals(fit, IntervalRequest(0.9, fractions=[0.11, 0.5], mean=True))
    for bound in found.parameters["failing_fraction"][1:]:
        height = maximum(lambda x, bound=bound: limited_likelihood(*plateau(), *x, bound.value), [0.4, 0])[1]
        assert height == pytest.approx(fit.log_likelihood - DROP, abs=1e-3)
    possible, impossible = found.lives
    assert (possible.estimate, possible.lower.status, possible.upper.status) == (np.inf, "found", "range_end")
    assert impossible == found.mean_life == (np.inf, (np.inf, "range_end"), (np.inf, "range_end"))
    assert codes(found) == {"infinite_mean"}


def test_the_ratio_test_halves_its_tail():
    (test,) = likelihood_ratio_tests(Fitter(stopped(*plateau(end=2.0))).fit(LIMITED))
    assert (test.parent.model.name, test.p_value) == ("weibull", pytest.approx(stats.chi2.sf(test.statistic, 1) / 2))
    (test,) = likelihood_ratio_tests(Fitter(LifeData.from_times(plateau()[0])).fit(LIMITED))
    assert (test.statistic, test.p_value) == (0, 1)


def test_the_bootstrap_and_least_squares_take_both():
    shifted = LifeData.from_times(5 + np.random.default_rng(0).weibull(2.5, 150))
    failures, survivors, _ = plateau()
    for model, data in ((THRESHOLD, shifted), (LIMITED, stopped(failures, survivors, failures.max()))):
        fit = Fitter(data).fit(model)
        p_values = bootstrap_p_values(fit, 39, 0)
        assert p_values.replications == 39
        assert 0.05 < p_values.ks < 1
        name = model.shapes[-1].name
        assert fit_by("least_squares", model, data).distribution.parameters[name] == pytest.approx(
            fit.distribution.parameters[name], rel=0.1
        )


@pytest.mark.parametrize(
    ("failures", "survivors", "expected"),
    [
        (1000 + 100 * np.random.default_rng(0).weibull(1.1, 150), 0, {"threshold_suspected"}),
        (1000 + 100 * np.random.default_rng(0).weibull(0.8, 60), 0, {"threshold_suspected"}),
        (100 * np.random.default_rng(0).weibull(2, 25), 500, {"limited_failure_suspected"}),
        (100 * np.random.default_rng(0).weibull(0.7, 60), 0, set()),
    ],
)
def test_the_comparison_tries_both_and_ranks_neither(post, failures, survivors, expected):
    found = post("/v1/fits/compare", {"data": {"failures": failures.tolist(), "suspensions": [2000] * survivors}})
    assert {each["code"] for each in found["warnings"] if each["code"].startswith(("threshold", "limited"))} == expected
    assert not [fit["name"] for fit in found["fits"] if "threshold" in fit["name"] or "limited" in fit["name"]]
