import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.fitting.checks.bootstrap import bootstrap_p_values
from lotproof.fitting.checks.goodness import goodness_of_fit
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from tests.support.datasets import DATASETS

WEIBULL = Distribution.checked(Composition("weibull", ()), {"shape": 1.5, "scale": 10})
PEER = stats.weibull_min(1.5, scale=10)
times = st.lists(st.integers(1, 30).map(float), min_size=2, max_size=25)


def ask(post, data, status=200, **more):
    return post("/v1/fits", {"data": data, "model": {"family": "weibull"}, **more}, status)


def test_the_published_statistics_of_the_bladder_cancer_data(post):
    # The Weibull row of Table 2 in the Marshall-Olkin Bilal paper.
    found = ask(post, {"failures": DATASETS["bladder_cancer"]})["goodness_of_fit"]
    printed = {"ks": 0.0700, "anderson_darling": 0.9578, "cramer_von_mises": 0.1537, "asae": 0.0152}
    assert {name: found[name] for name in printed} == pytest.approx(printed, abs=3e-4)
    assert found["ks_p_value_ignoring_estimation"] == pytest.approx(0.56, abs=0.005)


@given(times)
def test_complete_data_give_the_textbook_statistics_with_or_without_ties(failures):
    x, n = np.sort(failures), len(failures)
    ranks = np.arange(1, n + 1)
    found, ks = goodness_of_fit(WEIBULL, LifeData.from_times(x)), stats.kstest(x, PEER.cdf, method="asymp")
    assert (found.ks, found.ks_p_value_ignoring_estimation) == pytest.approx((ks.statistic, ks.pvalue))
    assert found.cramer_von_mises == pytest.approx(1 / (12 * n) + np.sum((PEER.cdf(x) - (ranks - 0.5) / n) ** 2))
    assert found.anderson_darling == pytest.approx(
        -n - np.mean((2 * ranks - 1) * (PEER.logcdf(x) + PEER.logsf(x[::-1])))
    )
    if np.ptp(x):
        assert found.asae == pytest.approx(np.abs(x - PEER.ppf(ranks / (n + 1))).mean() / np.ptp(x))


@given(times, times)
def test_censored_statistics_are_the_integrals_against_kaplan_meier(failures, suspensions):
    estimate = stats.ecdf(stats.CensoredData(failures, right=suspensions)).cdf
    cuts = PEER.cdf([0, *estimate.quantiles, *([np.inf] if estimate.probabilities[-1] == 1 else [])])
    pieces = list(zip(cuts, cuts[1:], [0, *estimate.probabilities], strict=False))

    def statistic(weight):
        parts = (integrate.quad(lambda u, p: (u - p) ** 2 * weight(u), a, b, args=p)[0] for a, b, p in pieces)
        return (len(failures) + len(suspensions)) * sum(parts)

    found = goodness_of_fit(WEIBULL, LifeData.from_times(failures, suspensions))
    assert found.cramer_von_mises == pytest.approx(statistic(lambda u: 1))
    assert found.anderson_darling == pytest.approx(statistic(lambda u: 1 / (u * (1 - u))))
    gaps = [estimate.evaluate(t) - PEER.cdf(t) for t in (estimate.quantiles, estimate.quantiles - 1e-10)]
    assert found.ks == pytest.approx(np.abs(gaps).max())
    assert np.isnan([found.asae, found.ks_p_value_ignoring_estimation]).all()


@pytest.mark.parametrize("decimals", [0, 9])
def test_asae_of_many_units_is_close_to_the_full_mean(decimals):
    x = np.sort(PEER.rvs(400_000, random_state=1)).round(decimals) + 10.0**-decimals
    full = np.abs(x - PEER.ppf(np.arange(1, x.size + 1) / (x.size + 1))).mean() / np.ptp(x)
    assert goodness_of_fit(WEIBULL, LifeData.from_times(x)).asae == pytest.approx(full, rel=1e-3)


def test_interval_data_have_no_statistics_and_no_bootstrap(post):
    data = {"failures": [1, 5, 9], "intervals": [{"lower": 2, "upper": 4, "count": 3}]}
    assert set(ask(post, data)["goodness_of_fit"].values()) == {None}
    assert ask(post, data, 422, bootstrap={})["errors"][0]["pointer"] == "/bootstrap"


@pytest.mark.slow
def test_the_bootstrap_gives_stephens_percentage_point():
    # Stephens (1977): with both Weibull parameters estimated, 5% of A²(1 + 0.2/√n) exceed 0.757.
    generator, adjusted = np.random.default_rng(0), 0
    while abs(adjusted - 0.757) > 0.005:
        fit = Fitter(LifeData.from_times(generator.weibull(2, 40))).fit(Model.named("weibull"))
        adjusted = goodness_of_fit(fit.distribution, fit.data).anderson_darling * (1 + 0.2 / 40**0.5)
    assert bootstrap_p_values(fit, 20_000, 0).anderson_darling == pytest.approx(0.05, abs=0.007)


@pytest.mark.parametrize("censoring", ["none", "at a time", "at a failure", "at random"])
@pytest.mark.slow
def test_p_values_are_uniform_when_the_model_is_right(censoring):
    generator, p_values = np.random.default_rng(1), []
    for seed, lives in enumerate(generator.weibull(1.5, (200, 40))):
        ends = {
            "none": np.inf,
            "at a time": 0.9,
            "at a failure": np.sort(lives)[19],
            "at random": generator.uniform(0, 2, 40),
        }[censoring]
        data = LifeData.from_times(lives[lives <= ends], np.minimum(lives, ends)[lives > ends])
        found = bootstrap_p_values(Fitter(data).fit(Model.named("weibull")), 99, seed)
        p_values.append([found.ks, found.anderson_darling, found.cramer_von_mises])
    assert stats.kstest(p_values, "uniform").pvalue.min() > 0.005


def test_a_wrong_model_is_rejected_where_the_printed_p_value_would_pass_it(post):
    body = {"data": {"failures": DATASETS["carbon_fibres"]}, "model": {"family": "gamma"}, "bootstrap": {}}
    found = post("/v1/fits", body)["goodness_of_fit"]
    assert found["ks_p_value_ignoring_estimation"] > 0.15
    assert max(found["bootstrap"][f"{name}_p_value"] for name in ("ks", "anderson_darling", "asae")) < 0.02


def test_the_seed_decides_the_p_values_and_survivors_are_not_expanded(post):
    data = {"failures": [3, 8, 11, 15, 16, 19], "intervals": [{"lower": 20, "upper": None, "count": 10**12}]}
    first, again, other = (ask(post, data, bootstrap={"seed": seed})["goodness_of_fit"] for seed in (1, 1, 2))
    assert first == again != other
    assert first["bootstrap"]["anderson_darling_p_value"] > 0.3


def test_rounded_times_get_a_warning(post):
    answer = ask(post, {"failures": [1] * 9 + [2] * 14 + [3] * 6 + [4]}, bootstrap={})
    assert [warning["code"] for warning in answer["warnings"]] == ["tied_failures"]


def test_too_much_bootstrap_work_is_refused(post):
    data = {"intervals": [{"lower": time, "upper": time, "count": 10**9} for time in (1, 2, 3)]}
    assert ask(post, data, 422, bootstrap={})["code"] == "limit_exceeded"


def test_the_work_counts_the_failures_that_a_fixed_model_expects(post):
    data = {"failures": [1, 2, 3], "intervals": [{"lower": 4, "upper": None, "count": 10**12}]}
    model = {"family": "exponential", "fixed": {"scale": 3}}
    assert ask(post, data, 422, model=model, bootstrap={})["code"] == "limit_exceeded"


@pytest.mark.parametrize(("name", "value"), [("uncertainty", {}), ("bootstrap", {}), ("likelihood_ratio_tests", True)])
def test_what_rests_on_the_likelihood_is_refused_for_other_methods(post, name, value):
    answer = ask(post, {"failures": [1, 2, 4]}, 422, method="least_squares", **{name: value})
    assert answer["errors"][0]["pointer"] == f"/{name}"
