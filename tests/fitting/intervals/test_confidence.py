import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.models.composed import Model
from tests.support.datasets import DATASETS

FAILURES, SUSPENSIONS = np.array([54.0, 187, 216, 240, 244, 335, 361, 373, 375, 386]), np.full(10, 500.0)
DATA = LifeData.from_times(FAILURES, SUSPENSIONS)
PEERS = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma, "loglogistic": stats.fisk}
CRITICAL = stats.chi2.ppf(0.9, 1)


def fitted(name, data=DATA, **fixed):
    return Fitter(data).fit(Model.named(name).holding(fixed))


def complete(name):
    return LifeData.from_times(DATASETS[name])


def ends(interval):
    return interval.lower.value, interval.upper.value


def every(found):
    return [*found.parameters.values(), *found.lives, *found.reliabilities, found.mean_life]


def ask(post, data, family, status=200, generators=(), **options):
    body = {"data": data, "model": {"family": family, "generators": generators}, "uncertainty": options}
    return post("/v1/fits", body, status)


@pytest.mark.parametrize("family", PEERS)
def test_profile_bounds_are_where_a_brute_force_profile_crosses(family):
    peer, fit = PEERS[family], fitted(family)
    found = confidence_intervals(fit, IntervalRequest(0.9, "plain_profile", [0.1], [100], mean=True))
    # For each quantity, the shape and scale that give it the value v, as one other number w runs.
    constrained = [
        lambda v, w: (v, 100 * w**3),
        lambda v, w: (w, v),
        lambda v, w: (w, v / peer.ppf(0.1, w)),
        lambda v, w: (w, 100 / peer.isf(v, w)),
        lambda v, w: (w, v / peer.mean(w)),
    ]

    def deviance(w, place, v):
        shape, scale = place(v, w)
        height = peer.logpdf(FAILURES, shape, 0, scale).sum() + peer.logsf(SUSPENSIONS, shape, 0, scale).sum()
        return np.nan_to_num(2 * (fit.log_likelihood - height), nan=1e9)

    for interval, place in zip(every(found), constrained, strict=True):
        least = 1.001 if family == "loglogistic" and interval is found.mean_life else 0.4
        for bound in ends(interval):
            lowest = optimize.minimize_scalar(deviance, bounds=(least, 6), args=(place, bound))
            assert lowest.fun == pytest.approx(CRITICAL, abs=1e-4)


@pytest.mark.parametrize(("name", "dataset"), [("weibull+mit", "electric_carts"), ("weibull+odd_muth", "windshield")])
def test_b10_bounds_of_three_parameters_are_the_extremes_of_a_brute_force_grid(name, dataset):
    x, fit = np.array(DATASETS[dataset]), fitted(name, complete(dataset))
    shape = np.geomspace(0.4, 3, 500)[:, None, None]
    if name == "weibull+mit":
        alpha = np.exp(np.sinh(np.linspace(-3.5, 3.5, 80)))[:, None]
        hazard = np.log1p(1 / 9 / alpha)
    else:
        alpha = np.linspace(0.02, 1, 80)[:, None]
        odds = optimize.newton(lambda z: np.expm1(alpha * z) / alpha - alpha * z + np.log(0.9), np.ones(alpha.shape))
        hazard = np.log1p(odds)

    @np.errstate(all="ignore")
    def deviance(b10):
        h = hazard * (x / b10) ** shape
        if name == "weibull+mit":
            rest = np.log(alpha) - h - 2 * np.log(np.exp(-h) - alpha * np.expm1(-h))
        else:
            z = alpha * np.expm1(h)
            rest = h + np.log(np.exp(z) - alpha) + z - np.expm1(z) / alpha
        return 2 * (fit.log_likelihood - np.nanmax((np.log(shape * h / x) + rest).sum(axis=-1)))

    bounds = ends(confidence_intervals(fit, IntervalRequest(0.9, fractions=[0.1])).lives[0])
    assert [deviance(bound) for bound in bounds] == pytest.approx([CRITICAL] * 2, abs=0.02)


def test_wald_bounds_of_a_complete_lognormal_sample_have_their_closed_form():
    logs, z = np.log(DATASETS["carbon_fibres"]), stats.norm.ppf(0.975) * np.array([-1, 1])
    n, mu, sigma, low = logs.size, logs.mean(), logs.std(), stats.norm.ppf(0.1)
    standard = (np.log(2) - mu) / sigma
    expected = [
        sigma * np.exp(z / np.sqrt(2 * n)),
        np.exp(mu + z * sigma / np.sqrt(n)),
        np.exp(mu + low * sigma + z * sigma * np.sqrt((1 + low**2 / 2) / n)),
        stats.norm.sf(standard - z * np.sqrt((1 + standard**2 / 2) / n)),
        np.exp(mu + sigma**2 / 2 + z * sigma * np.sqrt((1 + sigma**2 / 2) / n)),
    ]
    fit = fitted("lognormal", complete("carbon_fibres"))
    found = confidence_intervals(fit, IntervalRequest(0.95, "wald", fractions=[0.1], times=[2], mean=True))
    np.testing.assert_allclose([ends(interval) for interval in every(found)], expected, rtol=1e-6)


def test_inspection_at_one_time_gives_the_binomial_likelihood_interval():
    data = LifeData.from_bounds(np.array([0.0, 50]), np.array([50, np.inf]), np.array([3.0, 37]))
    for reliability in ends(
        confidence_intervals(fitted("exponential", data), IntervalRequest(0.9, times=[50])).reliabilities[0]
    ):
        drop = stats.binom.logpmf(37, 40, 37 / 40) - stats.binom.logpmf(37, 40, reliability)
        assert 2 * drop == pytest.approx(CRITICAL, abs=1e-5)


def test_a_large_sample_has_the_bounds_of_the_full_likelihood():
    lives, stops = np.random.default_rng(0).weibull([[2], [1]], (2, 50_000)) * [[30], [1]]
    observed, failures = np.minimum(lives, stops), lives[lives < stops]
    fit = fitted("weibull", LifeData.from_times(failures, stops[lives >= stops]))
    for shape in ends(confidence_intervals(fit, IntervalRequest(0.9, "plain_profile")).parameters["shape"]):
        rate = failures.size / np.sum(observed**shape)
        height = np.sum(np.log(shape * rate) + special.xlogy(shape - 1, failures) - 1)
        assert 2 * (fit.log_likelihood - height) == pytest.approx(CRITICAL, abs=1e-3)


@settings(max_examples=25)
@given(
    st.lists(st.integers(1, 60), min_size=3, max_size=15, unique=True),
    st.sampled_from([*PEERS, "exponential", "inverse_weibull"]),
    st.sampled_from(["profile", "wald"]),
    st.sampled_from([1e-80, 3.0, 1e80]),
)
def test_intervals_nest_stay_in_range_and_follow_the_unit(lives, family, method, unit):
    def bounds(confidence, unit):
        fit = fitted(family, LifeData.from_times(np.array(lives[1:]) * unit, [lives[0] * unit]))
        found = confidence_intervals(fit, IntervalRequest(confidence, method, fractions=[0.1], times=[20 * unit]))
        return np.array([ends(found.lives[0]), ends(found.reliabilities[0])]) / [[unit], [1]]

    narrow, wide = bounds(0.8, 1.0), bounds(0.95, 1.0)
    assert (np.diff([[0, 0], wide[:, 0], *narrow.T, wide[:, 1], [np.inf, 1]], axis=0) >= 0).all()
    np.testing.assert_allclose(bounds(0.95, unit), wide, rtol=1e-3, atol=1e-12)


def test_a_mean_that_may_be_infinite_has_no_upper_bound(post):
    found = ask(post, {"failures": [10, 20, 30, 40, 50]}, "inverse_weibull")["uncertainty"]
    assert found["parameters"][0]["lower"] < 1 < found["parameters"][0]["estimate"]
    mean = found["mean_life"]
    assert (mean["lower_status"], mean["upper"], mean["upper_status"]) == ("found", None, "range_end")


def test_an_infinite_mean_still_has_a_lower_bound(post):
    answer = ask(post, {"failures": DATASETS["electric_carts"]}, "inverse_weibull")
    mean = answer["uncertainty"]["mean_life"]
    assert (mean["estimate"], mean["lower_status"], mean["upper_status"]) == (None, "found", "range_end")
    assert [warning["code"] for warning in answer["warnings"]] == ["infinite_mean"]


def test_parameters_that_may_run_to_a_limit_are_open_while_lives_are_bounded(post):
    # The exponential, which a Lomax distribution nears as its shape and scale grow, fits these data about as well.
    found = ask(post, {"failures": DATASETS["generators"]}, "lomax")["uncertainty"]
    assert [(p["upper"], p["upper_status"]) for p in found["parameters"]] == [(None, "range_end")] * 2
    assert {life[side] for life in found["b_lives"] for side in ("lower_status", "upper_status")} == {"found"}


def test_at_a_closed_limit_the_profile_has_a_bound_and_wald_warns(post):
    data = {"failures": DATASETS["carbon_fibres"]}
    alpha = ask(post, data, "muth")["uncertainty"]["parameters"][0]
    assert (alpha["estimate"], alpha["upper"], alpha["upper_status"]) == (1, 1, "range_end")
    free, held = (fitted("muth", complete("carbon_fibres"), **fixed) for fixed in ({}, {"alpha": alpha["lower"]}))
    assert 2 * (free.log_likelihood - held.log_likelihood) == pytest.approx(CRITICAL, abs=1e-4)
    wald = ask(post, data, "muth", method="wald")
    assert wald["uncertainty"]["parameters"][0]["lower_status"] == "not_found"
    assert "intervals_too_narrow" in [warning["code"] for warning in wald["warnings"]]


def test_a_fit_without_a_regular_maximum_has_estimates_and_no_bounds(post):
    answer = ask(post, {"failures": DATASETS["carbon_fibres"]}, "lomax")
    life = answer["uncertainty"]["b_lives"][0]
    assert life["estimate"] > 0
    assert (life["lower"], life["lower_status"]) == (None, "not_found")
    assert "no_intervals" in [warning["code"] for warning in answer["warnings"]]


def test_a_redundant_parameter_leaves_the_lives_their_bounds():
    names = ("weibull+exponentiated_generalized", "weibull+exponentiated")
    found, plain = (
        confidence_intervals(fitted(n, complete("bladder_cancer")), IntervalRequest(0.9, fractions=[0.1]))
        for n in names
    )
    assert ends(found.lives[0]) == pytest.approx(ends(plain.lives[0]), rel=1e-5)
    assert found.parameters["scale"].lower.status == "not_found"


def test_a_life_that_the_fixed_parameters_settle_has_no_width():
    median = confidence_intervals(fitted("lognormal", scale=400), IntervalRequest(0.9, fractions=[0.5])).lives[0]
    assert ends(median) == pytest.approx((400, 400))


@pytest.mark.parametrize(
    "options", [{"confidence": 95}, {"confidence": 0.05}, {"percents": [100]}, {"times": [0]}, {"times": [1] * 201}]
)
def test_bad_options_are_named(post, options):
    answer = ask(post, {"failures": [1, 2, 4]}, "weibull", 422, **options)
    assert answer["errors"][0]["pointer"].startswith("/uncertainty")


@pytest.mark.slow
def test_a_search_that_runs_out_of_work_gives_the_fit_and_says_what_is_missing(post):
    model = {"family": "muth", "generators": ["exponentiated", "odd_muth", "mcdonald"]}
    answer = post("/v1/fits", {"data": {"failures": DATASETS["windshield"]}, "model": model, "uncertainty": {}})
    assert answer["uncertainty"]["mean_life"]["lower_status"] == "not_found"
    assert any("limit of work" in warning["message"] for warning in answer["warnings"])


def test_no_bound_is_given_from_a_search_that_was_cut_short(monkeypatch):
    times = np.array(DATASETS["windshield"])
    fit = Fitter(LifeData.from_times(times, times[:0])).fit(
        Model.named("exponential+exponentiated+odd_muth+alpha_power")
    )
    request = IntervalRequest(0.9, fractions=[0.1], mean=False)
    assert confidence_intervals(fit, request).lives[0].lower.status == "found"
    monkeypatch.setattr("lotproof.fitting.intervals.peak._MOST_POSITIONS", 300)
    cut = confidence_intervals(fit, request)
    assert (cut.lives[0].lower.status, [each.code for each in cut.warnings]) == ("not_found", ["bounds_not_found"])
