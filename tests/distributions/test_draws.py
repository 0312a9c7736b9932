"""Order statistics, stress against strength, and random samples."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from lotproof.distributions.properties.moments import Moments
from lotproof.distributions.properties.order_statistics import OrderStatistic
from lotproof.distributions.properties.stress_strength import stress_strength
from lotproof.distributions.properties.values import Missing
from lotproof.distributions.sampling import sample
from lotproof.errors import InvalidRequest
from tests.distributions.cases import CHAINS, make, over


def ranked(parent, rank, size):
    return OrderStatistic(parent.composition, parent.parameters, rank, size)


def uniform(end):
    return make("q_weibull+kumaraswamy", shape=1, q=0, kw_a=1, kw_b=0.5, scale=end)


@pytest.mark.parametrize(("rank", "size"), [(1, 1), (3, 10), (1, 10**7), (5 * 10**6, 10**7), (10**7, 10**7)])
def test_exponential_order_statistics_are_sums_of_spacings(rank, size):
    left = np.arange(size - rank + 1, size + 1, dtype=float)
    moments = Moments(ranked(make("exponential"), rank, size))
    assert_allclose([moments.mean(), moments.central(2)], [(1 / left).sum(), (1 / left**2).sum()], rtol=1e-7)


@over(CHAINS[:8])
def test_an_order_statistic_has_the_binomial_density(distribution):
    times = distribution.quantile(np.array([1e-6, 0.3, 0.9]))
    parent, third = distribution.functions(times), ranked(distribution, 3, 7).functions(times)
    assert_allclose(third.pdf, 105 * parent.cdf**2 * parent.survival**4 * parent.pdf, rtol=1e-9)
    assert_allclose(third.cdf, stats.binom.sf(2, 7, parent.cdf), rtol=1e-9)


def test_early_failures_have_a_mean_when_the_parent_has_none():
    parent = make("lomax", shape=0.5)
    assert Moments(ranked(parent, 1, 4)).mean() == pytest.approx(1, rel=1e-9)
    assert Moments(ranked(parent, 3, 4)).mean() is Missing.DIVERGES


def lognormals(strength_sigma, stress_sigma, ratio):
    chance = special.ndtr(-math.log(ratio) / math.hypot(strength_sigma, stress_sigma))
    return make("lognormal", sigma=strength_sigma, scale=ratio), make("lognormal", sigma=stress_sigma), chance


@pytest.mark.parametrize(
    ("strength", "stress", "failure"),
    [
        lognormals(0.1, 0.1, 2),
        lognormals(0.1, 0.1, 100),
        lognormals(1e-9, 3, 5),
        lognormals(0.001, 0.002, 1e9),
        (make("weibull", shape=3, scale=1e10), make("weibull", shape=3), 1e-30),
        (make("exponential", scale=1e300), make("exponential", scale=1e-300), 0),
        (make("lomax", shape=0.01), make("lomax", shape=0.03), 0.25),
        (uniform(4), uniform(1), 1 / 8),
        (make("exponential"), uniform(3), 1 + math.expm1(-3) / 3),
        (uniform(1), make("weibull", shape=1e9, scale=2), 1),
    ],
)
def test_stress_strength_has_its_closed_form_both_ways(strength, stress, failure):
    assert_allclose(stress_strength(strength, stress), [1 - failure, failure], rtol=1e-7)
    assert_allclose(stress_strength(stress, strength), [failure, 1 - failure], rtol=1e-7)


@over(CHAINS)
def test_a_distribution_beats_its_equal_half_the_time(distribution):
    assert_allclose(stress_strength(distribution, distribution), 0.5, rtol=1e-7)


def test_stress_strength_refuses_what_rounding_would_decide():
    heaped = make("q_weibull+kumaraswamy", shape=1, q=0.5, kw_a=1, kw_b=0.001)
    with pytest.raises(InvalidRequest):
        stress_strength(heaped, heaped)


@pytest.mark.parametrize(
    ("distribution", "peer"),
    [
        (make("weibull+exponentiated", shape=2, power=0.4, scale=5), stats.exponweib(0.4, 2, scale=5)),
        (make("loglogistic+beta", shape=1, beta_a=2, beta_b=0.5), stats.betaprime(2, 0.5)),
    ],
)
def test_samples_follow_the_distribution(distribution, peer):
    assert stats.kstest(sample(distribution, np.random.default_rng(0), 20_000), peer.cdf).pvalue > 0.01
