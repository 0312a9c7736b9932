import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from lotproof.errors import NoEstimate
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.mixture.fit import fit_mixture
from lotproof.fitting.mixture.likelihood import Frame, MixtureLikelihood
from lotproof.fitting.mixture.standard import STANDARDS
from lotproof.fitting.models.composed import Model
from tests.forecasts import reference
from tests.support.answers import codes

PATH, WEIBULL = "/v1/fits/mixture", Model.named("weibull")
# Lower, upper, count and entry: every kind of observation, and an interval too narrow for a difference.
ROWS = np.array(
    [
        [0.4, 0.4, 2, 0],
        [2.5, 2.5, 1, 0.7],
        [0, 0.3, 3, 0],
        [0.8, 1.9, 4, 0.2],
        [1.5, 1.500001, 1, 0],
        [3, np.inf, 5, 0],
    ]
)


def cdf_and_pdf(family, x, times):
    """`x` is logit(share), and then ln(scale) and ln(sigma) of each population."""
    cdf, pdf = 0.0, 0.0
    for share, location, sigma in zip(special.expit([x[0], -x[0]]), x[1::2], np.exp(x[2::2]), strict=True):
        z = (np.log(np.clip(times, 1e-30, 1e30)) - location) / sigma
        z = z.clip(-500, 100)
        if family == "weibull":
            below, density = -np.expm1(-np.exp(z)), np.exp(z - np.exp(z))
        else:
            below, density = special.ndtr(z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
        cdf, pdf = cdf + share * below, pdf + share * density / sigma / np.maximum(times, 1e-30)
    return cdf, pdf


def log_likelihood_of(family, rows):
    def log_likelihood(x):
        (before, after, entered), (density, _, _) = cdf_and_pdf(family, x, rows.T[[0, 1, 3]])
        return rows[:, 2] @ np.log(np.where(rows[:, 0] == rows[:, 1], density, after - before) / (1 - entered))

    return log_likelihood


def lives(units, seed=0):
    rng = np.random.default_rng(seed)
    return np.where(rng.random(units) < 0.2, 100 * rng.weibull(1.5, units), 2000 * rng.weibull(4, units))


def stopped_at(times, end):
    return LifeData.from_times(times[times <= end], np.full((times > end).sum(), end))


def as_json(rows):
    names = ("lower", "upper", "count", "entry")
    return {
        "intervals": [{k: v if v < np.inf else None for k, v in zip(names, row, strict=True)} for row in rows.tolist()]
    }


@settings(max_examples=20)
@given(st.sampled_from(list(STANDARDS)), st.lists(st.floats(-0.5, 0.8), min_size=5, max_size=5))
def test_the_likelihood_and_its_derivatives_are_those_of_the_definition(family, position):
    likelihood = MixtureLikelihood(STANDARDS[family], Frame(0.0, 1.0), LifeData.from_bounds(*ROWS.T))
    x, steps = np.array(position), 1e-5 * np.eye(5)
    with np.errstate(all="ignore"):
        value, gradient, hessian, failures = likelihood.expansion(np.vstack([x, x + steps, x - steps]))
    assert value[0] + likelihood.offset == pytest.approx(log_likelihood_of(family, ROWS)(x), abs=1e-6)
    assert gradient[0] == pytest.approx((value[1:6] - value[6:]) / 2e-5, abs=1e-5)
    assert hessian[0] == pytest.approx((gradient[1:6] - gradient[6:]) / 2e-5, abs=1e-4)
    assert failures[0].sum() == pytest.approx(11)


@pytest.mark.parametrize("family", STANDARDS)
def test_estimates_and_bounds_are_those_of_an_independent_profile(post, family):
    times = lives(120)
    rows = np.column_stack([times.clip(0, 2200), np.where(times < 2200, times, np.inf), np.ones(120), np.zeros(120)])
    rows[:40, 0], rows[:40, 1] = rows[:40, 0] // 50 * 50, np.ceil(rows[:40, 1] / 50) * 50
    rows[100:, 3] = np.where(times[100:] > 30, 30, 0)
    asked = {"percents": [5], "times": [1500], "confidence": 0.95}
    answer = post(PATH, {"data": as_json(rows), "model": {"family": family}, "uncertainty": asked})
    log_likelihood = log_likelihood_of(family, rows)
    top = reference.maximum(log_likelihood, [-1.4, 4.6, -0.4, 7.6, -1.3])
    assert answer["log_likelihood"] == pytest.approx(log_likelihood(top), abs=1e-6)
    assert [each["distribution"]["parameters"]["scale"] for each in answer["populations"]] == pytest.approx(
        np.exp(top[1::2]), rel=1e-4
    )

    def log_b5(x):
        return optimize.brentq(lambda y: cdf_and_pdf(family, x, np.exp(y))[0] - 0.05, -5, 9, xtol=1e-13)

    found = answer["uncertainty"]
    for interval, quantity, shown in [
        (found["share"], lambda x: x[0], special.expit),
        (found["b_lives"][0], log_b5, np.exp),
        (found["reliabilities"][0], lambda x: 1 - cdf_and_pdf(family, x, 1500.0)[0], float),
    ]:
        ends = [reference.profile_extreme(log_likelihood, top, quantity, root) for root in (-1.959964, 1.959964)]
        expected = [shown(quantity(x)) for x in (top, *ends)]
        assert [interval[part] for part in ("estimate", "lower", "upper")] == pytest.approx(expected, rel=2e-3)
    assert answer["one_population_test"]["p_value"] == pytest.approx(
        stats.chi2.sf(answer["one_population_test"]["statistic"], 6)
    )


@pytest.mark.parametrize("unit", [1e-60, 1e60])
def test_the_unit_of_time_changes_only_the_scales(unit):
    plain, scaled = (fit_mixture(stopped_at(lives(80) * each, 2200 * each), WEIBULL) for each in (1.0, unit))
    assert scaled.mixture.values - np.log(unit) * np.array([0, 1, 0, 1, 0]) == pytest.approx(
        plain.mixture.values, abs=1e-5
    )


def test_large_data_are_fitted_in_full_and_their_bounds_hold_the_truth(post):
    times = lives(6000)
    answer = post(
        PATH, {"data": {"failures": times.tolist()}, "model": {"family": "weibull"}, "uncertainty": {"percents": []}}
    )
    weak, share = np.mean(np.random.default_rng(0).random(6000) < 0.2), answer["uncertainty"]["share"]
    # The populations hardly overlap, so the share is nearly a binomial's.
    assert share["estimate"] == pytest.approx(weak, abs=1e-3)
    assert share["upper"] - share["lower"] == pytest.approx(2 * 1.645 * np.sqrt(0.16 / 6000), rel=0.03)


@pytest.mark.parametrize(("weak_scale", "warned"), [(100, False), (1500, True)])
def test_the_bounds_of_a_share_are_doubted_where_the_populations_overlap(post, weak_scale, warned):
    evenly = (np.arange(200) + 0.5) / 200
    times = np.append(
        stats.weibull_min.ppf(evenly[1::2], 1.5, scale=weak_scale), stats.weibull_min.ppf(evenly, 4, scale=4000)
    )
    answer = post(
        PATH, {"data": {"failures": times.tolist()}, "model": {"family": "weibull"}, "uncertainty": {"percents": []}}
    )
    assert ("populations_overlap" in codes(answer)) == warned


def test_a_narrow_population_inside_a_wide_one_is_found():
    evenly = (np.arange(60) + 0.5) / 60
    times = np.append(
        stats.weibull_min.ppf(evenly, 1.2, scale=1000), stats.weibull_min.ppf(evenly[2::4], 30, scale=700)
    )
    narrow = fit_mixture(LifeData.from_times(times), WEIBULL).mixture.populations[0]
    assert narrow.parameters == pytest.approx({"shape": 30, "scale": 700}, rel=0.15)


def test_a_spike_of_nearly_tied_failures_is_passed_over():
    times = np.append(lives(80), 1500 + 0.01 * np.arange(25))
    weak, sound = fit_mixture(LifeData.from_times(times), WEIBULL).mixture.populations
    assert (weak.scale < 300, sound.parameters["shape"] < 10) == (True, True)


@pytest.mark.slow
def test_one_population_is_not_called_two():
    rng, p_values = np.random.default_rng(3), []
    for _ in range(20):
        try:
            fit = fit_mixture(LifeData.from_times(rng.weibull(2, 50)), WEIBULL)
        except NoEstimate:
            continue
        p_values.append(fit.one_population_test.p_value)
        assert ("one_population_suffices" in [warning.code for warning in fit.warnings]) == (p_values[-1] > 0.05)
    assert len(p_values) > 5
    assert np.count_nonzero(np.array(p_values) < 0.05) <= 2


@pytest.mark.parametrize("step", [0, 20])
def test_three_populations_contradict_two(post, step):
    times = np.concatenate([scale * np.random.default_rng(0).weibull(6, 60) for scale in (100, 400, 1600)])
    bounds = (times // step * step, times // step * step + step) if step else (times, times)
    rows = np.column_stack([*bounds, np.ones(180), np.zeros(180)])
    assert "model_contradicted" in codes(post(PATH, {"data": as_json(rows), "model": {"family": "weibull"}}))


@pytest.mark.parametrize(
    ("data", "model", "code", "phrase"),
    [
        ({"failures": [1, 2, 3, 4, 50, 60, 70, 80]}, {}, "no_estimate", "at least 9"),
        ({"failures": sorted(lives(100))[:15], "suspensions": [900] * 85}, {}, "no_estimate", "limited failure"),
        ({"failures": [1]}, {"family": "gamma"}, "invalid_request", "plain"),
        ({"failures": [1]}, {"generators": ["threshold"]}, "invalid_request", "plain"),
        ({"failures": [1]}, {"fixed": {"shape": 2}}, "invalid_request", "held"),
    ],
)
def test_refusals_say_why(post, data, model, code, phrase):
    answer = post(PATH, {"data": data, "model": {"family": "weibull", **model}}, 422)
    assert (answer["code"], phrase in answer["detail"]) == (code, True)
