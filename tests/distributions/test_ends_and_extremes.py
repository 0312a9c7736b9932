"""Time 0, the end of a bounded support, the mean, and parameters far from the usual."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.distributions.moments import log_moment
from lotproof.distributions.tails import from_logit
from tests.distributions import reference
from tests.distributions.cases import ALL, extreme_chain, make, over

mp = reference.mp


@over(ALL)
def test_the_ends_of_the_support_are_exact(distribution):
    start = distribution.functions(np.array(0.0))
    assert (start.cdf, start.survival, start.cumulative_hazard, start.odds) == (0, 1, 0, 0)
    assert start.hazard == start.pdf
    assert distribution.quantile(np.array([0.0, 1.0])).tolist() == [0, distribution.end()]


@over([d for d in ALL if d.composition.family not in ("lognormal", "inverse_weibull")])
def test_the_lower_tail_has_its_declared_order(distribution):
    tail, z = distribution.law.lower_tail(), mp.mpf("1e-1500")
    cdf, _ = reference.tails(distribution, z * distribution.scale)
    assert float(mp.log(cdf) - float(tail.power) * mp.log(z)) == pytest.approx(tail.log_coefficient, abs=1e-8)


@pytest.mark.parametrize(
    ("distribution", "density"),
    [
        (make("exponential", scale=4), 0.25),
        (make("weibull", shape=0.99), math.inf),
        (make("weibull", shape=1.01), 0),
        (make("lognormal", sigma=9), 0),
        (make("muth", alpha=0.25), 0.75),
        (make("lindley", theta=3), 9 / 4),
        (make("modified_weibull", shape=1, linear=2), 3),
        (make("weibull+exponentiated+marshall_olkin", shape=10, power=0.1, tilt=4), 0.25),
        (make("bilal+exponentiated", power=0.5), math.sqrt(3)),
        (make("rayleigh+beta", beta_a=0.5, beta_b=1), math.sqrt(0.5)),
    ],
)
def test_density_at_time_0_is_its_limit(distribution, density):
    assert distribution.functions(np.array(0.0)).pdf == pytest.approx(density, rel=1e-13)


@pytest.mark.parametrize(("kw_b", "density"), [(0.25, math.inf), (0.5, 0.2), (1, 0)])
def test_at_and_past_the_end_of_a_bounded_support(kw_b, density):
    # S = (1 − t/5)^(2 kw_b)
    functions = make("q_weibull+kumaraswamy", shape=1, q=0, kw_a=1, kw_b=kw_b, scale=5).functions(np.array([5.0, 6.0]))
    assert functions.pdf.tolist() == pytest.approx([density, 0])
    assert (functions.cdf.tolist(), functions.survival.tolist()) == ([1, 1], [0, 0])
    assert np.isinf([functions.hazard, functions.cumulative_hazard, functions.odds]).all()


@pytest.mark.parametrize(
    ("distribution", "mean"),
    [
        (make("weibull", shape=0.01), math.gamma(101)),
        (make("weibull", shape=1e9, scale=3), 3 * math.gamma(1 + 1e-9)),
        (make("lognormal", sigma=30), math.exp(450)),
        (make("gamma", shape=1e-9), 1e-9),
        (make("gamma", shape=1e9), 1e9),
        (make("muth", alpha=0.7), 1),
        (make("lomax", shape=1 + 2**-17), 2**17),
        (make("q_weibull", shape=1, q=-3), 1 / 9),
        (make("exponential+marshall_olkin", tilt=1e100), 100 * math.log(10)),
        (make("modified_weibull", shape=1e12, linear=1), 1 - math.exp(-1)),
        (make("lomax+topp_leone", shape=0.6, tl_alpha=1), 5),
        (make("lomax", shape=1), math.inf),
        (make("q_weibull", shape=1, q=1.5), math.inf),
        (make("inverse_weibull+beta", shape=5, beta_a=2, beta_b=0.2), math.inf),
        (make("lomax+zografos_balakrishnan", shape=1, zb_a=0.5), math.inf),
        (make("lomax+odd_gamma", shape=0.5, og_a=1), 4),
    ],
)
def test_the_mean_has_its_closed_form(distribution, mean):
    assert distribution.mean() == pytest.approx(mean, rel=1e-9, abs=0)


def test_means_of_many_parameter_sets_come_at_once():
    shapes = np.array([[0.5], [1.001], [3.0], [1e6]])
    law = Distribution(make("lomax", shape=1).composition, {"shape": shapes, "scale": 1.0}).law
    assert_allclose(np.exp(log_moment(law)), np.where(shapes > 1, 1 / (shapes - 1), np.inf), rtol=1e-9)


@pytest.mark.parametrize("shape", [1e6, 1e7, 1e9])
@pytest.mark.parametrize("deviations", [5, 9])
def test_a_huge_gamma_shape_keeps_its_lower_tail(shape, deviations):
    time = shape - deviations * math.sqrt(shape)
    a, width = mp.mpf(shape), math.sqrt(shape) / deviations
    cdf = mp.quad(
        lambda t: mp.exp((a - 1) * mp.log(t) - t - mp.loggamma(a)),
        [time - k * width for k in (40, 8, 0)],
        method="gauss-legendre",
    )
    distribution = make("gamma", shape=shape)
    assert distribution.cdf(time) == pytest.approx(float(cdf), rel=1e-9, abs=0)
    assert distribution.quantile(float(cdf)) == pytest.approx(time, rel=1e-13)


@pytest.mark.parametrize(
    ("distribution", "time"),
    [
        (make("weibull+beta", shape=3, beta_a=1e-12, beta_b=2), 1e-200),
        (make("weibull+odd_gamma", shape=3, og_a=1e-12), 1e-200),
        (make("weibull", shape=1e13, scale=3), 3 + 3e-13),
        (make("weibull", shape=0.01, scale=1e300), 1e-300),
        (make("lomax+kumaraswamy", shape=2, kw_a=1e100, kw_b=1e-100), 1e60),
    ],
)
def test_extreme_parameters_keep_their_digits(distribution, time):
    expected = reference.functions(distribution, time)
    for name, value in vars(distribution.functions(np.array(time))).items():
        assert value == pytest.approx(float(expected[name]), rel=1e-9, abs=0), name


def test_an_overflow_inside_the_chain_falls_on_the_right_side():
    distribution = make("lindley+odd_muth+exponentiated", theta=1e10, muth_a=0.5, power=2)
    assert distribution.cdf(0.5) == 1


def test_beta_quantiles_are_right_where_scipy_strays():
    distribution = make("loglogistic+beta", shape=1, beta_a=1.02, beta_b=0.04)
    logits = np.linspace(-120, 0, 601)
    assert_allclose(
        distribution.point_at_log_z(distribution.log_z_at(from_logit(logits))).tails.logit, logits, atol=1e-9
    )


@given(st.integers(0, 2**32))
def test_extreme_chains_are_distributions(seed):
    distribution = extreme_chain(np.random.default_rng(seed), decades=12)
    functions = distribution.functions(np.geomspace(1e-300, 1e300, 61))
    assert (np.diff(functions.cdf) >= -1e-12).all()
    assert (functions.pdf >= 0).all()
    assert_allclose(functions.cdf + functions.survival, 1, rtol=1e-12)


def test_whatever_a_fit_can_reach_is_accepted_as_input():
    for entry in (*FAMILIES.values(), *GENERATORS.values()):
        for parameter in entry.parameters:
            least, most = parameter.domain.from_unconstrained(np.array([-parameter.reach, parameter.reach]))
            assert parameter.limits[0] <= least < most <= parameter.limits[1], parameter.name
