"""The likelihood and its maximum, against published fits, SciPy and mpmath."""

import json
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.search import Search
from tests.support.datasets import DATA, DATASETS

FIELD_FITS = json.loads((DATA / "field_fits.json").read_text())
# SciPy's form of a model: the distribution and its shape arguments, from our parameters in order.
PEERS = {
    "exponential": lambda scale: stats.expon(scale=scale),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "lognormal": lambda sigma, scale: stats.lognorm(sigma, scale=scale),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "weibull+exponentiated": lambda shape, power, scale: stats.exponweib(power, shape, scale=scale),
}


def fit(name, data, **fixed):
    return Fitter(data).fit(Model.named(name).holding(fixed))


def bounds_of_every_kind(seed=3, size=120):
    generator = np.random.default_rng(seed)
    times, kind = 40 * generator.weibull(1.7, size), generator.integers(4, size=size)
    floor = np.floor(times / 10) * 10
    lower = np.select([kind == 1, kind == 2], [np.minimum(times, 45), floor], times)
    upper = np.select([(kind == 1) & (times > 45), kind == 2], [np.inf, floor + 10], times)
    return lower, upper, generator.integers(1, 4, size).astype(float)


def peer_log_likelihood(name, parameters, lower, upper, counts):
    peer, exact = PEERS[name](*parameters), lower == upper
    between = np.log(peer.sf(lower[~exact]) - peer.sf(upper[~exact]))
    return counts[exact] @ peer.logpdf(lower[exact]) + counts[~exact] @ between


@pytest.mark.parametrize("case", FIELD_FITS, ids=lambda case: case["name"])
def test_field_data_give_the_reference_fit(post, case):
    answer = post("/v1/fits", {"data": case["data"], "model": {"family": case["family"]}})
    assert answer["status"] == "converged"
    assert answer["log_likelihood"] == pytest.approx(case["log_likelihood"], abs=1e-7)
    assert answer["distribution"]["parameters"] == pytest.approx(case["parameters"], rel=1e-5)


@pytest.mark.parametrize(
    ("data", "name", "printed"),
    [("windshield", "weibull+odd_muth", "-127.9968"), ("bladder_cancer", "bilal+marshall_olkin", "-411.91")],
)
def test_the_papers_fits_are_reproduced(data, name, printed):
    found = fit(name, LifeData.from_times(DATASETS[data])).log_likelihood
    assert f"{found:.{len(printed.split('.')[1])}f}" == printed


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("inexact", [False, True])
def test_the_maximum_and_its_covariance_are_scipys(name, inexact):
    lower, upper, counts = bounds_of_every_kind()
    kept = inexact | (lower == upper) | np.isinf(upper)
    bounds = lower[kept], upper[kept], counts[kept]
    found = fit(name, LifeData.from_bounds(*bounds))
    estimate = np.array(list(found.distribution.parameters.values()))

    def cost(logs):
        return -peer_log_likelihood(name, estimate * np.exp(logs), *bounds)

    assert found.log_likelihood == pytest.approx(-cost(0), abs=1e-8)
    assert optimize.minimize(cost, np.full(estimate.size, 0.05)).fun > cost(0) - 1e-7
    steps = 1e-3 * np.eye(estimate.size)
    hessian = [[(cost(a + b) - cost(a - b) - cost(b - a) + cost(-a - b)) / 4e-6 for a in steps] for b in steps]
    expected = np.linalg.inv(hessian) * np.outer(estimate, estimate)
    assert found.covariance == pytest.approx(expected, rel=3e-3)
    assert list(found.standard_errors.values()) == pytest.approx(np.sqrt(expected.diagonal()), rel=2e-3)


@pytest.mark.parametrize(
    ("lower", "upper"), [(1e-30, 2e-30), (900.0, 901.0), (900.0, math.inf), (0.0, 1e-40), (1.0, 1.0 + 2**-36)]
)
def test_far_and_narrow_intervals_keep_their_digits(lower, upper):
    data = LifeData.from_bounds(np.array([lower]), np.array([upper]), np.ones(1))
    with mpmath.workdps(120):
        expected = float(mpmath.log(mpmath.gammainc(2.5, lower, upper, regularized=True)))
    assert fit("gamma", data, shape=2.5, scale=1.0).log_likelihood == pytest.approx(expected, rel=1e-9)


def test_information_criteria_follow_their_definitions(post):
    answer = post("/v1/fits", {"data": FIELD_FITS[0]["data"], "model": {"family": "weibull"}})
    deviance = -2 * FIELD_FITS[0]["log_likelihood"]
    penalties = {"aic": 4, "aicc": 4 + 12 / 17, "bic": 2 * math.log(20), "hqic": 4 * math.log(math.log(20))}
    assert {name: answer[name] - deviance for name in penalties} == pytest.approx(penalties)


def test_a_fixed_shape_gives_the_closed_form_scale():
    failures, survivors = np.array([900.0]), np.array([300.0, 500.0, 800.0])
    found = fit("weibull", LifeData.from_times(failures, survivors), shape=2.0)
    scale = math.sqrt(900**2 + (survivors**2).sum())
    assert found.distribution.parameters == pytest.approx({"shape": 2, "scale": scale}, rel=1e-7)
    assert found.standard_errors == pytest.approx({"scale": scale / 2}, rel=1e-3)


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_a_fixed_scale_is_reached_from_any_unit(unit):
    times = unit * np.array(DATASETS["electric_carts"])
    mean = times.mean()
    # Lindley's estimate solves a quadratic (Ghitany, Atieh and Nadarajah 2008).
    theta = 4 / (mean - 1 + math.sqrt((mean - 1) ** 2 + 8 * mean))
    found = fit("lindley", LifeData.from_times(times), scale=1.0)
    assert found.distribution.parameters["theta"] == pytest.approx(theta, rel=1e-5)


@pytest.mark.parametrize("name", [*FAMILIES, *(f"weibull+{generator}" for generator in GENERATORS)])
def test_the_unit_of_time_changes_only_the_scale(name):
    times = np.array(DATASETS["generators"])
    first, *others = (fit(name, LifeData.from_times(times * unit)) for unit in (1.0, 1e-9, 1e9))
    for other, unit in zip(others, (1e-9, 1e9), strict=True):
        assert other.status == first.status
        if first.is_regular:
            assert other.log_likelihood + times.size * math.log(unit) == pytest.approx(first.log_likelihood, abs=1e-6)
            values = first.distribution.parameters
            expected = {**values, **{name: values[name] * unit for name in ("scale", "threshold") if name in values}}
            assert other.distribution.parameters == pytest.approx(expected, rel=1e-3)


@given(
    st.lists(st.floats(-5, 5), min_size=6, max_size=25, unique_by=lambda value: round(value, 1)),
    st.sampled_from(["weibull", "lognormal", "bilal", "loglogistic"]),
    st.sampled_from(["exponentiated", "marshall_olkin", "alpha_power"]),
)
def test_a_model_fits_no_worse_than_its_parent(log_times, family, generator):
    data = LifeData.from_times(np.exp(log_times))
    assert fit(f"{family}+{generator}", data).log_likelihood > fit(family, data).log_likelihood - 1e-6


@pytest.mark.parametrize("name", ["weibull", "lognormal", "bilal+marshall_olkin", "weibull+exponentiated"])
def test_a_batch_gives_what_each_sample_gives_alone(name):
    times = np.random.default_rng(5).weibull(2, (12, 40))
    # The last sample has no failure.
    limits = np.append(np.full(11, 1.3), 1e-3)[:, None]
    batch = Search(Samples.from_log_times(np.log(np.minimum(times, limits)), times <= limits))
    together = batch.estimate(Model.named(name))
    alone = [fit(name, LifeData.from_times(row[row <= 1.3], [1.3] * (row > 1.3).sum())) for row in times[:-1]]
    regular = [each.is_regular for each in alone]
    assert together.has_curvature.tolist() == [*regular, False]
    expected = np.array([each.log_likelihood for each in alone])
    assert together.log_likelihood[:-1][regular] == pytest.approx(expected[regular], abs=1e-6)
    assert np.isnan(together.parameters["scale"][-1])


def test_a_large_sample_is_finished_on_the_data_themselves():
    times = np.random.default_rng(2).lognormal(3, 0.7, 20_000)
    found = fit("lognormal", LifeData.from_times(times))
    expected = {"sigma": np.log(times).std(), "scale": np.exp(np.log(times).mean())}
    assert found.distribution.parameters == pytest.approx(expected, rel=1e-7)


def test_counts_are_weights():
    lower, upper, counts = bounds_of_every_kind()
    few, many = (fit("gamma", LifeData.from_bounds(lower, upper, counts * factor)) for factor in (1, 1e12))
    assert many.distribution.parameters == pytest.approx(few.distribution.parameters, rel=1e-5)
    assert many.standard_errors["shape"] == pytest.approx(few.standard_errors["shape"] / 1e6, rel=1e-3)


@pytest.mark.parametrize(("a", "b", "size"), [(2, 1.6, 3000), (1.5, 1.25, 1500), (1.5, 1.25, 400)])
def test_a_maximum_close_to_the_end_of_the_support_is_regular_and_has_intervals(a, b, size):
    times = np.random.default_rng(0).beta(a, b, size)
    fit = Fitter(LifeData.from_times(times)).fit(Model.named("q_weibull"))
    assert fit.status == "converged"

    def cost(shape, power, end):
        return (
            -(np.log(shape * power / times) + shape * np.log(times / end)).sum()
            - (power - 1) * np.log1p(-((times / end) ** shape)).sum()
        )

    # The same law is Kumaraswamy's, in which the profile of the shape is an easy search.
    def profile(shape):
        return optimize.minimize(
            lambda x: cost(shape, x[0], times.max() + np.exp(x[1])), [b, -6], method="Nelder-Mead", tol=1e-9
        ).fun

    shape = fit.distribution.parameters["shape"]
    below, at, above = (profile(shape * factor) for factor in (0.99, 1, 1.01))
    error = 0.01 * shape / np.sqrt(below - 2 * at + above)
    assert (fit.log_likelihood, fit.standard_errors["shape"]) == pytest.approx((-at, error), rel=2e-3)
    upper = confidence_intervals(fit, IntervalRequest(0.9, "wald")).parameters["shape"].upper.value
    assert np.log(upper / shape) == pytest.approx(1.64485 * error / shape, rel=0.01)


def test_many_intervals_of_mixed_widths_lead_to_the_best_maximum():
    generator = np.random.default_rng(3)
    times, widths = generator.weibull(2, 1500), np.where(generator.random(1500) < 0.3, 0.01, 4)
    lower, upper = times * np.exp(widths * generator.random((2, 1500)) * [[-1], [1]])
    fitter = Fitter(LifeData.from_bounds(lower, upper, np.ones(1500)))
    truth = np.log(np.exp(-(lower**2)) - np.exp(-(upper**2))).sum()
    for name in ("weibull+mit", "weibull_extension", "q_weibull"):
        assert fitter.fit(Model.named(name)).log_likelihood > truth


def test_many_intervals_keep_the_latest_survival_inside_a_bounded_support():
    generator = np.random.default_rng(2)
    times = generator.beta(2, 1.2, 3000)
    lower, upper = times * np.exp(generator.random((2, 3000)) * [[-1], [1]])
    fit = Fitter(LifeData.from_bounds(lower, upper, np.ones(3000))).fit(Model.named("q_weibull"))
    assert fit.distribution.cdf(lower.max()) < 1
