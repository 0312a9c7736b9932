"""The generators threshold and limited_failure, in evaluation, properties, samples and plans."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from lotproof.distributions.properties.stress_strength import stress_strength
from tests.distributions import reference
from tests.distributions.cases import CHAINS, SINGLES, make, over

SHIFTED = {"family": "weibull", "generators": ["threshold"], "parameters": {"shape": 1.7, "scale": 40, "threshold": 25}}
LIMITED = {
    "family": "weibull",
    "generators": ["limited_failure"],
    "parameters": {"shape": 1.7, "scale": 40, "failing_fraction": 0.3},
}
RISK = {"consumer": {"risk": 0.1}, "acceptance_number": 0}
PLAIN, PEER = stats.weibull_min(1.7, 0, 40), stats.weibull_min(1.7, 25, 40)


def extended(parent, generators, **values):
    return make(f"{parent.composition.name}+{generators}", **parent.parameters, **values)


def reasons(answer):
    return {reason["pointer"]: reason["code"] for reason in answer["null_reasons"]}


@over(SINGLES[::2])
@pytest.mark.parametrize("generators", ["threshold", "limited_failure+threshold", "threshold+mit+limited_failure"])
def test_functions_and_quantiles_match_mpmath(distribution, generators):
    values = {"threshold": float(distribution.quantile(0.3)), "failing_fraction": 0.02, "mit_alpha": 3}
    wanted = {"threshold": "threshold", "limited_failure": "failing_fraction", "mit": "mit_alpha"}
    law = extended(distribution, generators, **{wanted[g]: values[wanted[g]] for g in generators.split("+")})
    probabilities = law.failing_fraction * np.array([0.05, 0.5, 0.999])
    times = law.quantile(probabilities)
    expected = [reference.functions(law, time) for time in times]
    for name, found in vars(law.functions(times)).items():
        assert_allclose(found, [float(row[name]) for row in expected], rtol=1e-8, err_msg=name)
    assert_allclose([float(row["cdf"]) for row in expected], probabilities, rtol=1e-8)


@over([d for d in SINGLES + CHAINS if len(d.composition.generators) < 2] + [make("q_weibull", shape=2, q=0)])
def test_nothing_fails_before_the_threshold_and_the_rest_never_fail(distribution):
    law = extended(distribution, "threshold+limited_failure", threshold=7, failing_fraction=0.25)
    at = law.functions(np.array([0, 6.9, 1e300]))
    assert at.cdf.tolist() == pytest.approx([0, 0, 0.25], abs=1e-15)
    assert at.pdf.tolist() == at.hazard.tolist() == pytest.approx([0, 0, 0], abs=1e-100)
    assert law.quantile(np.array([0, 0.25, 0.9, 1])).tolist() == [pytest.approx(7), math.inf, math.inf, math.inf]
    assert law.cdf(7.0) == 0
    assert law.mean() == math.inf


def test_properties_with_a_threshold_match_scipy(post):
    asked = {"ages": [10, 60], "probabilities": [0], "mgf_arguments": [0.01]}
    found = post("/v1/distributions/properties", {"distribution": SHIFTED, **asked})
    names = ("mean", "variance", "skewness", "excess_kurtosis", "median", "shannon_entropy", "mode")
    mode = 25 + 40 * (0.7 / 1.7) ** (1 / 1.7)
    assert [found[name] for name in names] == pytest.approx([*PEER.stats("mvsk"), PEER.median(), PEER.entropy(), mode])
    early, late = found["ages"]
    assert early["mean_residual_life"] == pytest.approx(PEER.mean() - 10)
    assert late["mean_residual_life"] == pytest.approx(PEER.expect(lambda t: t - 60, lb=60, conditional=True))
    assert late["mean_waiting_time"] == pytest.approx(PEER.expect(lambda t: 60 - t, ub=60, conditional=True))
    assert found["lorenz_curve"][0]["bonferroni"] == pytest.approx(25 / PEER.mean())
    assert found["moment_generating_function"][0]["value"] == pytest.approx(
        PEER.expect(lambda t: np.exp(t / 100), ub=999)
    )
    assert (found["hazard_shape"], reasons(found)["/ages/0/mean_waiting_time"]) == (["increasing"], "undefined")


def test_properties_of_a_limited_population_exist_or_say_why_not(post):
    asked = {"ages": [60], "mgf_arguments": [-0.01, 0.01], "renyi_orders": [2], "probabilities": [0.1]}
    found = post("/v1/distributions/properties", {"distribution": LIMITED, **asked})
    why = reasons(found)
    assert "out_of_reach" not in why.values()
    assert {why[f"/{name}"] for name in ("mean", "median", "moment_generating_function/1/value")} == {"infinite"}
    assert {why[f"/{name}"] for name in ("variance", "shannon_entropy", "galton_skewness")} == {"undefined"}
    assert found["mode"] == pytest.approx(40 * (0.7 / 1.7) ** (1 / 1.7))
    assert found["ages"][0]["incomplete_moments"][0]["value"] == pytest.approx(0.3 * PLAIN.expect(lambda t: t, ub=60))
    assert found["moment_generating_function"][0]["value"] == pytest.approx(
        0.3 * PLAIN.expect(lambda t: np.exp(-t / 100))
    )
    times = np.linspace(1, 100, 99_001)
    peak = times[np.argmax(PLAIN.pdf(times) / (1 - 0.3 * PLAIN.cdf(times)))]
    assert (found["hazard_shape"], found["final_hazard"]) == (["increasing", "decreasing"], 0)
    assert found["hazard_turns"] == [pytest.approx({"time": peak, "cdf": 0.3 * PLAIN.cdf(peak)}, rel=1e-4)]


def test_order_statistics(post):
    def first_of_five(distribution):
        body = {"distribution": distribution, "sample_size": 5, "ranks": [1], "probabilities": [0.9]}
        return post("/v1/distributions/order-statistics", body)["order_statistics"][0]

    assert first_of_five(SHIFTED)["mean"] == pytest.approx(25 + PLAIN.mean() / 5 ** (1 / 1.7))
    # All five are sound with a chance of 0.7^5, which is 0.17.
    limited = first_of_five(LIMITED)
    assert (limited["mean"], limited["quantiles"][0]["time"]) == (None, None)
    assert limited["median"] == pytest.approx(PLAIN.ppf((1 - 0.5**0.2) / 0.3))


@pytest.mark.parametrize(("shape", "threshold"), [(0.5, 1), (1.7, 3), (3, 12)])
def test_stress_against_a_strength_with_a_threshold(shape, threshold):
    strength, stress = make("weibull+threshold", shape=shape, threshold=threshold), make("lognormal", sigma=0.5)
    peer = stats.weibull_min(shape, threshold)
    expected = integrate.quad(lambda u: stats.lognorm.sf(peer.ppf(u), 0.5), 0, 1, epsabs=0, epsrel=1e-10)[0]
    assert stress_strength(strength, stress)[1] == pytest.approx(expected, rel=1e-6)


def test_samples(post):
    assert (
        stats.kstest(
            post("/v1/distributions/sample", {"distribution": SHIFTED, "sample_size": 2000})["times"], PEER.cdf
        ).pvalue
        > 0.01
    )
    body = {"distribution": LIMITED, "sample_size": 5000}
    assert "test_time" in post("/v1/distributions/sample", body, 422)["detail"]
    drawn = post("/v1/distributions/sample", {**body, "test_time": 50})
    assert len(drawn["times"]) + drawn["survivors"] == 5000
    assert stats.binomtest(len(drawn["times"]), 5000, 0.3 * PLAIN.cdf(50)).pvalue > 0.01


def test_a_life_test_stretches_the_threshold_with_the_life(post):
    test = {"distribution": SHIFTED, "measure": "median", "specified_life": 1000, "test_time": 700}
    design = post("/v1/plans/single", {"life_test": test, **RISK})
    fraction = PEER.cdf(0.7 * PEER.median())
    assert design["consumer"]["fraction"] == pytest.approx(fraction)
    assert design["plan"]["sample_size"] == math.ceil(math.log(0.1) / math.log1p(-fraction))
    assert post("/v1/plans/single", {"life_test": {**test, "test_time": 300}, **RISK}, 422)["code"] == "no_plan"


def test_a_life_test_needs_a_life_that_exists(post):
    test = {"distribution": LIMITED, "measure": "percentile", "percent": 10, "test_time": 2}
    design = post("/v1/plans/single", {"life_test": test, **RISK})
    assert design["consumer"]["fraction"] == pytest.approx(0.3 * PLAIN.cdf(2 * PLAIN.ppf(1 / 3)))
    for change in ({"percent": 30}, {"measure": "median", "percent": None}, {"measure": "mean", "percent": None}):
        refusal = post("/v1/plans/single", {"life_test": test | change, **RISK}, 422)
        assert "30% of the units can fail" in refusal["detail"]


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("distributions/evaluate", {"distribution": {**LIMITED, "generators": ["limited_failure", "mit"]}}),
        ("distributions/stress-strength", {"strength": LIMITED, "stress": SHIFTED}),
        ("simulations/minification", {"innovation": LIMITED, "weights": [0.5, 0.5], "length": 10}),
        ("simulations/estimators", {"distribution": SHIFTED, "sample_sizes": [20]}),
    ],
)
def test_what_cannot_use_them_refuses_them_by_name(post, path, body):
    assert "limited_failure" in post(f"/v1/{path}", body, 422)["detail"]
