"""Properties against closed forms, and against plain integration of the density over time."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special

from lotproof.distributions.properties import ageing, entropy, shapes, upper_tail
from lotproof.distributions.properties.moments import Moments, weighted_moment
from lotproof.distributions.properties.summary import PropertyArguments, summarize
from lotproof.distributions.properties.values import Missing
from lotproof.distributions.tails import from_logit
from tests.distributions import reference
from tests.distributions.cases import CHAINS, GENERATED, SINGLES, extreme_chain, make, over

mp = reference.mp
UP, DOWN = "increasing", "decreasing"
UNIFORM = make("q_weibull+kumaraswamy", shape=1, q=0, kw_a=1, kw_b=0.5, scale=6)


def near(expected, floor=0.0):
    return pytest.approx(expected, rel=1e-7, abs=floor)


def beta_distribution(a, b):
    return make("q_weibull+kumaraswamy+beta", shape=1, q=0, kw_a=1, kw_b=0.5, beta_a=a, beta_b=b)


def suits_plain_integration(distribution):
    with np.errstate(all="ignore"):
        thin = distribution.law.upper_tail().power > 7 and distribution.law.lower_tail().power > 0.25
    return thin and np.isinf(distribution.end())


@over([d for d in SINGLES + GENERATED + CHAINS if suits_plain_integration(d)])
@pytest.mark.slow
def test_properties_match_integrals_over_time(distribution):
    edges = distribution.log_z_at(from_logit(np.sinh(np.linspace(-4.4, 6.4, 109)))) + np.log(distribution.scale)
    nodes, weights = special.roots_legendre(12)
    radii = np.diff(edges)[:, None] / 2
    t = np.exp(edges[:-1, None] + radii * (1 + nodes)).ravel()
    at, age = distribution.functions(t), math.exp(edges[50])
    mass, early = at.pdf * t * (radii * weights).ravel(), t < age
    mean, failed = mass @ t, mass[early].sum()
    m2, m3, m4, m5 = (mass @ (t - mean) ** n for n in range(2, 6))
    b1, b2, b3 = (mass @ (t * at.cdf**n) for n in range(1, 4))
    l2, first_part = 2 * b1 - mean, mass[early] @ t[early]

    found = summarize(distribution, PropertyArguments(5, [age], [failed], [0.6, 1.1], [-1 / mean], [(1.5, 2, 0.5)]))

    assert [found["mean"], found["variance"], found["kurtosis"]] == near([mean, m2, m4 / m2**2])
    assert found["skewness"] == near(m3 / m2**1.5, 1e-10)
    assert found["moments"][2]["raw"] == near(mass @ t**3)
    assert found["moments"][4]["cumulant"] == near(m5 - 10 * m3 * m2, 1e-9 * m2**2.5)
    assert found["moments"][2]["l_moment"] == near(6 * b2 - 6 * b1 + mean, 1e-10 * l2)
    assert [found["gini"], found["l_kurtosis"]] == near([l2 / mean, (20 * b3 - 30 * b2 + 12 * b1 - mean) / l2])
    assert found["probability_weighted_moments"][0]["value"] == near(mass @ (t**1.5 * at.cdf**2 * at.survival**0.5))
    assert found["moment_generating_function"][0]["value"] == near(mass @ np.exp(-t / mean))
    assert found["shannon_entropy"] == near(-mass @ np.log(at.pdf))
    assert [row["value"] for row in found["renyi_entropies"]] == near(
        [np.log(mass @ at.pdf ** (v - 1)) / (1 - v) for v in (0.6, 1.1)]
    )
    assert found["ages"][0]["mean_residual_life"] == near(mass[~early] @ (t[~early] - age) / (1 - failed))
    assert found["ages"][0]["mean_waiting_time"] == near(age - first_part / failed)
    assert found["ages"][0]["incomplete_moments"][1]["value"] == near(mass[early] @ t[early] ** 2)
    assert list(found["lorenz_curve"][0].values()) == near([failed, first_part / mean, first_part / mean / failed])
    assert distribution.functions(np.array(found["mode"])).pdf >= at.pdf.max() * (1 - 1e-12)


@pytest.mark.parametrize("shape", [0.05, 2, 1e4, 1e12])
def test_weibull_moments_do_not_cancel(shape):
    g1, g2, g3 = (mp.gamma(1 + mp.mpf(n) / shape) for n in (1, 2, 3))
    moments = Moments(make("weibull", shape=shape))
    assert moments.central(2) == near(float(g2 - g1**2))
    assert moments.standardized(3) == near(float((g3 - 3 * g1 * g2 + 2 * g1**3) / (g2 - g1**2) ** 1.5))
    assert moments.gini() == near(-math.expm1(-math.log(2) / shape))


@pytest.mark.parametrize("shape", [0.001, 3, 50])
def test_gamma_cumulants(shape):
    moments = Moments(make("gamma", shape=shape, scale=7))
    assert [moments.cumulant(n) for n in range(1, 9)] == near([shape * 7**n * math.gamma(n) for n in range(1, 9)])


@pytest.mark.parametrize("sigma", [1e-9, 3, 200])
def test_lognormal_gini(sigma):
    assert Moments(make("lognormal", sigma=sigma)).gini() == near(math.erf(sigma / 2))


def test_each_null_has_its_own_reason():
    moments = Moments(make("lomax", shape=2))
    assert moments.mean() == near(1)
    assert moments.central(2) is moments.central(3) is Missing.DIVERGES
    assert moments.standardized(3) is Missing.NEEDS_INFINITE_MOMENT
    assert Moments(make("lomax", shape=1)).central(2) is Missing.NEEDS_INFINITE_MOMENT
    assert Moments(make("weibull", shape=0.001)).mean() is Missing.TOO_LARGE
    assert Moments(make("lomax", shape=1 + 1e-11)).mean() is Missing.OUT_OF_REACH
    assert Moments(make("q_weibull+kumaraswamy", shape=1, q=0.5, kw_a=1e100, kw_b=1)).central(2) is Missing.OUT_OF_REACH


def test_a_survival_weight_can_make_a_moment_finite():
    lomax = make("lomax", shape=0.5)
    assert weighted_moment(lomax, 1, 0, 1) is Missing.DIVERGES
    assert weighted_moment(lomax, 1, 0, 2) == near(2 / 3)
    assert weighted_moment(lomax, 0, 1, 0) == near(0.5)


@pytest.mark.parametrize("age", [0, 1e-200, 1e-9, 1, 30, 1e5, 1e100])
def test_residual_life_at_any_age(age):
    assert ageing.mean_residual_life(make("exponential", scale=2), age) == near(2)
    assert ageing.mean_residual_life(make("lomax", shape=1.05), age) == near(20 * (1 + age))
    assert ageing.mean_residual_life(make("weibull", shape=2), age) == near(special.erfcx(age) * math.pi**0.5 / 2)


@pytest.mark.parametrize("age", [1e-100, 1e-9, 1, 30, 1e5, 1e300])
def test_waiting_time_and_incomplete_mean_at_any_age(age):
    with mp.workdps(300):
        t = mp.mpf(age)
        waiting, partial_mean = float(t / -mp.expm1(-t) - 1), float(mp.log1p(t) - t / (1 + t))
    assert ageing.mean_waiting_time(make("exponential"), age) == near(waiting)
    assert ageing.incomplete_moment(make("lomax", shape=1), age, 1) == near(partial_mean)


def test_waiting_time_far_down_a_steep_lower_tail():
    # The integral of exp(−1/x) up to t is t² exp(−1/t) (1 − 2t + …).
    assert ageing.mean_waiting_time(make("inverse_weibull", shape=1), 1e-12) == near(1e-24)


def test_ageing_around_the_end_of_the_support():
    assert ageing.mean_residual_life(UNIFORM, 6 - 2**-30) == near(2**-31)
    assert ageing.mean_residual_life(UNIFORM, 6) is Missing.NO_SURVIVORS
    assert ageing.mean_waiting_time(UNIFORM, 10) == near(7)
    assert ageing.incomplete_moment(UNIFORM, 10, 2) == near(12)
    assert ageing.incomplete_moment(UNIFORM, 0, 2) == ageing.mean_waiting_time(UNIFORM, 0) == 0


@pytest.mark.parametrize(("a", "b"), [(2, 3), (0.6, 0.02), (5, 0.51)])
def test_entropy_with_mass_heaped_at_a_bounded_end(a, b):
    digammas = (a - 1) * special.psi(a) + (b - 1) * special.psi(b) - (a + b - 2) * special.psi(a + b)
    distribution = beta_distribution(a, b)
    assert entropy.shannon_entropy(distribution) == near(special.betaln(a, b) - digammas)
    assert entropy.renyi_entropy(distribution, 1 + 1e-12) == near(special.betaln(a, b) - digammas)
    collision = 2 * special.betaln(a, b) - special.betaln(2 * a - 1, 2 * b - 1)
    assert entropy.renyi_entropy(distribution, 2) == (near(collision) if b > 0.5 else Missing.DIVERGES)


def test_renyi_entropy_diverges_by_the_order_of_either_tail():
    assert entropy.renyi_entropy(make("weibull", shape=0.5), 2) is Missing.DIVERGES
    assert entropy.renyi_entropy(make("lomax", shape=1), 0.5) is Missing.DIVERGES
    assert entropy.renyi_entropy(make("lomax", shape=1), 0.501) == near(math.log(500) / 0.499)
    for order in (1e-3, 1e4):
        assert entropy.renyi_entropy(make("exponential"), order) == near(math.log(order) / (order - 1))


@pytest.mark.parametrize(
    ("distribution", "argument", "expected"),
    [
        (make("gamma", shape=3, scale=2), 0.4999, near(0.0002**-3)),
        (make("gamma", shape=3, scale=2), -1e30, near(2e30**-3)),
        (make("gamma", shape=0.01, scale=2), 0.5, Missing.DIVERGES),
        (make("exponential", scale=10), 0.1, Missing.DIVERGES),
        (make("bilal"), 1.9, near(6 / (0.1 * 1.1))),
        (make("bilal"), 2, Missing.DIVERGES),
        (make("lomax+odd_gamma", shape=1, og_a=2), 0.9, near(100)),
        # On the edge, exp(z) S falls as exp(−√z), whose integral is 2.
        (make("modified_weibull", shape=0.5, linear=1), 1, near(3)),
        (make("lognormal", sigma=0.01), 1e-9, Missing.DIVERGES),
        (make("weibull", shape=0.99), 1e-9, Missing.DIVERGES),
        (make("lomax", shape=0.1), 0, 1),
        (UNIFORM, 50, near(math.expm1(300) / 300)),
        (UNIFORM, 500, Missing.TOO_LARGE),
    ],
)
def test_moment_generating_function(distribution, argument, expected):
    assert upper_tail.moment_generating_function(distribution, argument) == expected


@over(SINGLES + GENERATED + CHAINS)
def test_the_tail_class_agrees_with_the_hazard_far_out(distribution):
    far = from_logit(np.array([1e7, 1e9]))
    log_z, log_slope = distribution.log_z_and_slope_at(far)
    before, after = log_slope - log_z - np.log(distribution.scale)
    limit = upper_tail.final_hazard(distribution)
    if upper_tail.is_heavy_tailed(distribution):
        assert (limit, after < before) == (0, True)
    elif limit is Missing.UNBOUNDED:
        assert after > before
    else:
        assert math.log(limit) == pytest.approx(after, abs=0.02)


@pytest.mark.parametrize(
    ("distribution", "heavy", "index"),
    [
        (make("q_weibull+topp_leone", shape=1.2, q=1.1, tl_alpha=2), True, near(21.6)),
        (make("lognormal", sigma=0.1), True, Missing.UNBOUNDED),
        (make("lognormal+odd_gamma", sigma=5, og_a=1), False, Missing.UNBOUNDED),
        (make("lomax+zografos_balakrishnan+odd_gamma", shape=1, zb_a=2, og_a=1), True, Missing.UNBOUNDED),
        (make("lomax+zografos_balakrishnan+odd_gamma", shape=1, zb_a=0.5, og_a=1), False, Missing.UNBOUNDED),
        (UNIFORM, False, Missing.UNBOUNDED),
    ],
)
def test_tail_class_and_index(distribution, heavy, index):
    assert (upper_tail.is_heavy_tailed(distribution), upper_tail.tail_index(distribution)) == (heavy, index)


@given(st.floats(-2, 2), st.floats(-5, 5))
def test_mitw_hazard_shape_follows_its_theorem(log_shape, log_alpha):
    shape, alpha = math.exp(round(log_shape, 3) + 1e-4), math.exp(log_alpha)
    # The sign of the hazard's slope where z^shape = 1/shape, at which it is furthest from its sign at both ends.
    middle = alpha * (shape - 1) + shape * (1 - alpha) * math.exp(-1 / shape)
    outer, inner = (UP, DOWN) if shape > 1 else (DOWN, UP)
    expected = [outer, inner, outer] if middle * (shape - 1) < 0 else [outer]
    assert shapes.hazard_shape(make("weibull+mit", shape=shape, mit_alpha=alpha)).runs == expected


@pytest.mark.parametrize(
    ("distribution", "runs"),
    [
        (make("exponential"), ["constant"]),
        (make("gamma", shape=1), ["constant"]),
        (make("exponential+beta+zografos_balakrishnan", beta_a=1, beta_b=3.7, zb_a=1), ["constant"]),
        (make("lomax+odd_gamma", shape=1, og_a=1), ["constant"]),
        (make("weibull", shape=1.000001), [UP]),
        (make("gamma", shape=0.999), [DOWN]),
        (make("lognormal", sigma=1e-6), [UP, DOWN]),
        (make("inverse_weibull", shape=3), [UP, DOWN]),
        (make("akash", theta=1), [DOWN, UP]),
        (make("q_weibull", shape=0.5, q=0.5), [DOWN, UP]),
        (make("weibull_extension", shape=0.001, rate=1), [DOWN, UP]),
    ],
)
def test_hazard_shape(distribution, runs):
    assert shapes.hazard_shape(distribution).runs == runs


def test_hazard_turns_where_its_derivative_vanishes():
    (turn,) = shapes.hazard_shape(make("loglogistic", shape=3, scale=5)).turns
    assert (turn.time, turn.cdf) == near((5 * 2 ** (1 / 3), 2 / 3))
    (turn,) = shapes.hazard_shape(make("weibull_extension", shape=0.25, rate=0.1)).turns
    assert turn.time == near(81)


@pytest.mark.parametrize(
    ("distribution", "expected"),
    [
        (make("weibull", shape=3, scale=10), near(10 * (2 / 3) ** (1 / 3))),
        (make("gamma", shape=1.001), near(0.001)),
        (make("lognormal", sigma=20), near(math.exp(-400))),
        (make("bilal"), near(math.log(1.5))),
        (make("exponential"), 0),
        (make("weibull", shape=0.5), 0),
        (beta_distribution(3, 5), near(1 / 3)),
        (beta_distribution(3, 1), 1),
        (beta_distribution(0.5, 0.7), Missing.NO_SINGLE_PEAK),
        (UNIFORM, Missing.NO_SINGLE_PEAK),
    ],
)
def test_mode(distribution, expected):
    assert shapes.mode(distribution, shapes.density_shape(distribution)) == expected


@pytest.mark.parametrize("theta", [0.3, 0.5])
def test_mode_is_the_higher_of_two_peaks(theta):
    # The Akash density goes as (1 + z²) exp(−θz), with peaks at 0 and at a root of θz² − 2z + θ.
    distribution = make("akash", theta=theta)
    inner = optimize.brentq(lambda z: theta * z * z - 2 * z + theta, 1, 100, xtol=1e-13)
    assert shapes.mode(distribution, shapes.density_shape(distribution)) == near(inner)
    steeper = make("akash", theta=theta + 0.45)
    assert shapes.density_shape(steeper).runs == [DOWN, UP, DOWN]
    assert (shapes.mode(steeper, shapes.density_shape(steeper)) == 0) == (theta == 0.5)


@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_extreme_chains_keep_the_inequalities(seed):
    distribution = extreme_chain(np.random.default_rng(seed), decades=4)
    found = summarize(distribution, PropertyArguments(2, probabilities=[0.5], renyi_orders=[2]))
    for smaller, larger in (
        (0.0, found["gini"]),
        (found["gini"], 1.0),
        (found["l_skewness"], 1.0),
        (found["gini"], found["coefficient_of_variation"]),
        (found["lorenz_curve"][0]["lorenz"], 0.5),
        (found["renyi_entropies"][0]["value"], found["shannon_entropy"]),
    ):
        assert Missing in (type(smaller), type(larger)) or smaller <= larger + 1e-7
    assert len(found["hazard_shape"]) == len(found["hazard_turns"]) + 1
