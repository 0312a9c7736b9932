import numpy as np
import pytest
from scipy import stats

from lotproof.distributions.families import FAMILIES
from lotproof.fitting.checks.likelihood_ratio import likelihood_ratio_tests
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from tests.support.datasets import DATASETS


def run(name, times):
    return likelihood_ratio_tests(Fitter(LifeData.from_times(times)).fit(Model.named(name)))


def test_gamma_against_exponential_agrees_with_scipy(post):
    x = DATASETS["bladder_cancer"]
    gain = stats.gamma.logpdf(x, *stats.gamma.fit(x, floc=0)).sum() - stats.expon.logpdf(x, 0, np.mean(x)).sum()
    body = {"data": {"failures": x}, "model": {"family": "gamma"}, "likelihood_ratio_tests": True}
    (test,) = post("/v1/fits", body)["likelihood_ratio_tests"]
    assert (test["parent"], test["degrees_of_freedom"]) == ("exponential", 1)
    assert (test["statistic"], test["p_value"]) == pytest.approx((2 * gain, stats.chi2.sf(2 * gain, 1)), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("lognormal", []),
        ("weibull", [("exponential", 1), ("rayleigh", 1)]),
        ("inverted_kumaraswamy", [("lomax", 1)]),
        ("q_weibull", [("weibull", 1), ("loglogistic", 1), ("lomax", 1)]),
        ("weibull+odd_muth", []),
        ("loglogistic+marshall_olkin", []),
        ("weibull+mit", [("weibull", 1)]),
        ("weibull+exponentiated_generalized", [("weibull", 1)]),
        ("weibull+topp_leone", [("weibull+topp_leone (tl_alpha = 1)", 1)]),
        ("lognormal+kumaraswamy", [("lognormal", 2)]),
        ("exponential+mit+exponentiated", [("exponential+exponentiated", 1), ("exponential+mit", 1)]),
    ],
)
def test_only_real_parents_are_tested_and_only_real_parameters_count(name, expected):
    assert [(t.parent.model.name, t.degrees_of_freedom) for t in run(name, DATASETS["carbon_fibres"])] == expected


@pytest.mark.parametrize(
    ("family", "submodel"), [(family, each) for family in FAMILIES.values() for each in family.submodels if each.at]
)
def test_a_declared_submodel_is_the_family_at_that_value(family, submodel):
    fitter = Fitter(LifeData.from_times(np.random.default_rng(0).pareto(2, 200)))
    held = fitter.fit(Model.named(family.name).holding(dict([submodel.at])))
    assert held.log_likelihood == pytest.approx(fitter.fit(Model.named(submodel.family)).log_likelihood, abs=1e-6)


def test_there_is_no_p_value_where_a_parameter_vanishes_under_the_parent():
    (test,) = run("weibull+kumaraswamy", DATASETS["bladder_cancer"])
    assert test.statistic > 0
    assert np.isnan(test.p_value)
    assert "told apart" in test.basis


@pytest.mark.parametrize("name", ["weibull", "muth"])
@pytest.mark.slow
def test_the_level_holds_inside_a_range_and_at_its_end(name):
    p_values = [run(name, times)[0].p_value for times in np.random.default_rng(0).exponential(size=(200, 400))]
    assert not np.isnan(p_values).any()
    assert np.mean(np.less(p_values, 0.3)) == pytest.approx(0.3, abs=0.08)
