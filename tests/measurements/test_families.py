"""Each family's confidence, against integration, a simulated pivot or SciPy."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from lotproof.errors import NoEstimate
from lotproof.measurements.data import Measurements
from lotproof.measurements.fit import fit_family
from lotproof.measurements.limits import NO_LIMITS
from lotproof.measurements.normal import distance_quantile, interval_factor, score_confidence

VALUES = np.random.default_rng(1).gamma(4, 2, 12)


def fitted(family, values=VALUES):
    return fit_family(family, Measurements.single(values), NO_LIMITS)


# Natrella's Experimental Statistics, and ISO 16269-6.
@pytest.mark.parametrize(("n", "coverage", "k"), [(10, 0.95, 2.911), (30, 0.999, 4.022), (20, 0.9, 1.926)])
def test_one_sided_factors_are_the_published_ones(n, coverage, k):
    assert distance_quantile(0.95, stats.norm.ppf(coverage), n, n - 1) == pytest.approx(k, abs=5e-4)


@mp.workdps(40)
def test_a_factor_for_a_tiny_risk_has_that_risk():
    n, score, risk = 40, 2.3, 1e-20
    k, half = distance_quantile(risk, score, n, n - 1), mp.mpf(n - 1) / 2

    def weighted(s):
        return mp.ncdf(mp.sqrt(n) * (k * s - score)) * s ** (n - 2) * mp.exp(-half * s * s)

    chance = mp.quad(weighted, np.linspace(0, 4, 9).tolist()) * 2 * half**half / mp.gamma(half)
    assert float(chance) == pytest.approx(risk, rel=1e-6, abs=0)


@pytest.mark.parametrize(("n", "coverage", "confidence"), [(3, 0.999999, 0.999), (10, 0.95, 0.95), (500, 0.5, 0.75)])
def test_the_two_sided_factor_has_its_confidence(n, coverage, confidence):
    k = interval_factor(confidence, 1 - coverage, n, n - 1)

    def covers(error):
        half_width = math.sqrt(special.chndtrix(coverage, 1, error**2 / n))
        return 2 * stats.norm.pdf(error) * special.chdtrc(n - 1, (n - 1) * (half_width / k) ** 2)

    assert integrate.quad(covers, 0, 8)[0] == pytest.approx(confidence, abs=1e-6)


@pytest.mark.parametrize(("distance", "score", "n"), [(70, 3, 3), (12, 11, 100), (-12, -13, 100), (0.5, 0.499, 10**6)])
def test_far_limits_have_the_noncentral_ts_confidence(distance, score, n):
    expected = stats.nct.sf(distance * n**0.5, n - 1, score * n**0.5)
    assert score_confidence(distance, score, n, n - 1) == pytest.approx(expected, abs=1e-7)


def test_a_limit_a_billion_deviations_away_is_bounded_by_the_deviation_alone():
    assert score_confidence(1e9, 0.8e9, 10, 9) == pytest.approx(stats.chi2.cdf(9 * 0.64, 9))


@pytest.mark.parametrize(("n", "value", "score"), [(3, 1.0, -1.0), (12, 0.05, -3.5), (12, 25.0, 2.5), (12, 1e-6, -7)])
def test_the_weibulls_confidence_is_lawlesss_integral(n, value, score):
    logs, log_hazard = np.log(VALUES[:n] / value), math.log(-stats.norm.logsf(score))

    def log_weight(shape):
        return (n - 2) * math.log(shape) + shape * logs.sum() - n * special.logsumexp(shape * logs)

    def weighted(shape):
        total = math.exp(min(log_hazard + special.logsumexp(shape * logs), 50))
        return math.exp(log_weight(shape)) * np.array([special.gammainc(n, total), 1.0])

    part, whole = integrate.quad_vec(weighted, 1e-9, 200, points=[1, 2, 4, 8, 20], epsrel=1e-7)[0]
    assert fitted("weibull", VALUES[:n]).confidence(value, score) == pytest.approx(part / whole, abs=1e-6)


@pytest.mark.parametrize(("value", "score"), [(25.0, 2.0), (0.8, -2.2)])
def test_the_gammas_confidence_is_near_a_calibration_by_simulation(value, score):
    """Under the likeliest law that gives the value this score, the chance of a fitted score above the one seen."""

    def law(shape):
        return stats.gamma(shape, scale=value / special.gammaincinv(shape, special.ndtr(score)))

    def profile(samples, shapes):
        rates = special.gammaincinv(shapes, special.ndtr(score)) / value
        means, logs = samples.mean(axis=1)[:, None], np.log(samples).mean(axis=1)[:, None]
        constrained = shapes * np.log(rates) - special.gammaln(shapes) + shapes * logs - rates * means
        free = shapes * np.log(shapes / means) - special.gammaln(shapes) + shapes * logs - shapes
        best = shapes[free.argmax(axis=1)]
        side = np.sign(special.gammainc(best, best * value / means[:, 0]) - special.ndtr(score))
        return side * np.sqrt(np.maximum(free.max(axis=1) - constrained.max(axis=1), 0))

    shapes = np.geomspace(0.3, 60, 250)
    null = law(optimize.minimize_scalar(lambda a: -law(a).logpdf(VALUES).sum(), bounds=(0.3, 60)).x)
    roots = profile(null.rvs((20_000, VALUES.size), random_state=0), shapes)
    chance = np.mean(roots >= profile(VALUES[None], shapes))
    assert fitted("gamma").confidence(value, score) == pytest.approx(chance, abs=3.5 * math.sqrt(chance / 20_000))


@pytest.mark.parametrize("family", ["normal", "lognormal", "weibull", "gamma"])
@pytest.mark.parametrize("confidence", [0.001, 0.25, 0.95])
def test_both_bounds_invert_the_confidence(family, confidence):
    fit = fitted(family)
    assert fit.confidence(20.0, fit.score_bound(20.0, confidence)) == pytest.approx(confidence, rel=1e-4)
    assert fit.confidence(fit.value_bound(-2.0, confidence), -2.0) == pytest.approx(confidence, rel=1e-4)


@pytest.mark.parametrize(("family", "law"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)])
def test_scores_and_quantiles_are_those_of_scipys_fit(family, law):
    peer, fit = law(*law.fit(VALUES, floc=0)), fitted(family)
    assert fit.scores(VALUES) == pytest.approx(stats.norm.ppf(peer.cdf(VALUES)), abs=1e-3)
    assert fit.quantile(3.0) == pytest.approx(peer.ppf(stats.norm.cdf(3)), rel=1e-4)


@given(st.sampled_from(["normal", "lognormal", "weibull"]), st.integers(-80, 80))
def test_a_bound_is_the_same_in_any_unit(family, exponent):
    unit = 10.0**exponent
    bound = fitted(family, VALUES * unit).score_bound(30 * unit, 0.05)
    assert bound == pytest.approx(fitted(family).score_bound(30.0, 0.05), rel=1e-7)


def test_a_narrow_gamma_has_the_normals_bounds():
    values = 1 + 3e-4 * stats.norm.ppf((np.arange(40) + 0.5) / 40)
    bounds = [fitted(family, values).score_bound(1.0012, 0.05) for family in ("gamma", "normal")]
    assert bounds[0] == pytest.approx(bounds[1], rel=2e-3)


def test_a_gamma_bound_that_cannot_be_found_is_refused():
    with pytest.raises(NoEstimate, match="so far from the data"):
        fitted("gamma", [1.0, 2.0, 1.0]).score_bound(1e-200, 0.05)
