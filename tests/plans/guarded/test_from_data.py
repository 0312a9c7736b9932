"""Plans from data: against exact intervals, brute force and simulated data sets."""

import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from benchmarks.guarded_plans import measure
from lotproof.distributions.distribution import Distribution
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.evolution import evolution_extremes
from lotproof.fitting.intervals.modified_root import ShapeProfile
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_extremes
from lotproof.fitting.intervals.quantities import Lives, QuantitySet
from lotproof.fitting.intervals.region import ConfidenceRegion
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.search import Search
from lotproof.plans.guarded import scenarios
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.life_test import LifeTest
from tests.plans.guarded import cases
from tests.plans.guarded.cases import WEIBULL
from tests.support.answers import codes
from tests.support.datasets import DATASETS

TIMES = np.array(DATASETS["electric_carts"])
B10 = {"measure": "percentile", "percent": 10, "specified_life": 100}


@pytest.fixture(scope="module")
def from_data(post):
    def send(test_time=200, status=200, life=B10, **changes):
        body = {"data": {"failures": TIMES.tolist()}, "model": WEIBULL, "consumer": {"risk": 0.1}}
        return post("/v1/plans/from-data", body | {"life_test": life | {"test_time": test_time}} | changes, status)

    return send


exact_sigma = partial(cases.exact_sigma, TIMES.size * np.log(TIMES).var(), TIMES.size - 1)
lognormal_fraction = partial(cases.lognormal_fraction, percent=10)


@pytest.mark.parametrize(("test_time", "confidence"), [(50, 0.9), (400, 0.9), (30, 0.99), (800, 0.75)])
def test_the_lognormal_guard_is_the_exact_one(from_data, test_time, confidence):
    answer = from_data(test_time, model={"family": "lognormal"}, confidence=confidence, acceptance_number=2)
    least, most = sorted(lognormal_fraction(test_time / 100, exact_sigma(p)) for p in (confidence, 1 - confidence))
    for design in (answer["nominal"], answer["guarded"]):
        fractions = stats.beta(3, design["plan"]["sample_size"] - 2).isf(list(design["consumer_risk_range"].values()))
        assert fractions == pytest.approx([most, least], rel=0.005)
    sizes = np.arange(3, 10_000)
    expected = sizes[stats.binom.cdf(2, sizes, least) <= 0.1][0]
    assert answer["guarded"]["plan"]["sample_size"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("test_time", "each"), [(60, 0.95), (100, 0.9), (150, 0.9)])
def test_both_risks_hold_together(from_data, test_time, each):
    answer = from_data(test_time, model={"family": "lognormal"}, producer={"risk": 0.05, "life_ratio": 6})
    plan, sigmas = answer["guarded"]["plan"], np.linspace(exact_sigma(1 - each), exact_sigma(each), 9)
    bad, good = (
        stats.binom(plan["sample_size"], lognormal_fraction(test_time / life, sigmas)).cdf(plan["acceptance_number"])
        for life in (100, 600)
    )
    assert answer["guarded"]["consumer_risk_range"]["upper"] == pytest.approx(bad.max(), rel=0.02)
    assert answer["guarded"]["producer_risk_range"]["upper"] == pytest.approx(1 - good.min(), rel=0.02)
    assert answer["guarded"]["consumer_risk_range"]["upper"] <= 0.1
    assert answer["guarded"]["producer_risk_range"]["upper"] <= 0.05


@pytest.mark.parametrize("censoring", ["none", "by time", "by count", "at random"])
def test_the_shape_interval_misses_as_often_as_stated_on_each_side(censoring):
    generator, model = np.random.default_rng(1), Model.named("weibull")
    logs, others = np.log(generator.weibull(2, (2, 2000, 16)))
    limit = {"none": np.inf, "by time": -0.1, "by count": np.sort(logs)[:, 7:8], "at random": others}[censoring]
    search = Search(Samples.from_log_times(np.minimum(logs, limit), logs <= limit))
    objective = search.objective(model)
    with np.errstate(all="ignore"):
        low, high = ShapeProfile(objective, search.estimate(model)).interval(stats.norm.ppf(0.9)).T
    truth = objective.coordinates.encode({"shape": 2.0, "scale": 1.0}, np.arange(2000))[:, 0, 0]
    # Three standard errors. Without the correction, one side misses 15% to 20% of the time.
    assert [(truth < low).mean(), (truth > high).mean()] == pytest.approx([0.1, 0.1], abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "parameters"), [("weibull", {"shape": 2}), ("lognormal", {"sigma": 1})])
def test_guarded_plans_hold_the_true_risk_where_nominal_ones_do_not(name, parameters):
    model = Model.named(name)
    truth = Distribution.checked(model.composition, parameters)
    (row,) = measure(truth, model, 20, "half censored", 150, requirements=["B10"], times=[0.5]).values()
    assert row["guarded"]["holds"] >= 0.88
    assert row["nominal"]["holds"] < 0.75
    assert row["guarded"]["given"] == row["usable"] == 1
    assert row["guarded"]["units"] < 2 * row["nominal"]["units"]


@pytest.mark.parametrize("search", [profile_extremes, lambda *both: [evolution_extremes(*both, np.arange(2))]])
def test_the_extreme_positions_are_those_of_a_brute_force_profile(search):
    fit = Fitter(LifeData.from_times(TIMES)).fit(Model.named("weibull"))
    objective, estimates = fit.likelihood_for_bounds()
    with np.errstate(all="ignore"):
        peak = Peak.at(estimates, objective, QuantitySet([Lives(np.array([0.1]))]))
        lower, upper = np.exp(peak.all_unconstrained(search(peak, 1.5)[0])[0])
    assert lower < fit.distribution.quantile(0.1) < upper
    for life in (lower, upper):

        def cost(shape, life=life):
            return -stats.weibull_min(shape, scale=life / (-math.log(0.9)) ** (1 / shape)).logpdf(TIMES).sum()

        best = optimize.minimize_scalar(cost, bounds=(0.3, 4)).fun
        assert 2 * (fit.log_likelihood + best) == pytest.approx(1.5**2, abs=1e-3)


def test_a_test_to_the_specified_percentile_needs_no_guard(from_data):
    answer = from_data(50, life=B10 | {"acceleration_factor": 2}, model=None)
    assert answer["shape_free_test_time"] == 50
    assert answer["guarded"]["plan"] == answer["nominal"]["plan"]
    assert list(answer["guarded"]["consumer_risk_range"].values()) == pytest.approx([0.9**22] * 2)


def test_without_a_model_the_guard_covers_every_rival(from_data, post):
    answer = from_data(40, model=None, group_size=6, acceptance_number=1)
    assert answer["reason"]
    assert len(answer["rivals"]) > 3
    for rival in answer["rivals"]:
        test = answer["nominal"]["life_test"] | {"distribution": rival["distribution"]}
        nominal, guarded = (
            post("/v1/plans/oc", {"plan": answer[kind]["plan"], "life_test": test, "life_ratios": [1]})["points"][0]
            for kind in ("nominal", "guarded")
        )
        assert nominal["acceptance_probability"] == pytest.approx(rival["consumer"]["risk"])
        assert guarded["acceptance_probability"] <= 0.1


@pytest.mark.parametrize("failures", [[80, 100, 130], [70, 80, 100, 130, 150]])
def test_a_tiny_sample_is_guarded_at_least_as_a_weibull_is(from_data, failures):
    named, unnamed = (from_data(300, data={"failures": failures}, model=model) for model in (WEIBULL, None))
    assert unnamed["guarded"]["plan"]["sample_size"] >= named["guarded"]["plan"]["sample_size"]


def test_a_larger_model_is_guarded_too(from_data):
    data, model = {"failures": DATASETS["windshield"]}, WEIBULL | {"generators": ["exponentiated"]}
    answer = from_data(0.5, life={"measure": "mean"}, data=data, model=model)
    assert answer["guarded"]["plan"]["sample_size"] > answer["nominal"]["plan"]["sample_size"]
    assert answer["nominal"]["consumer_risk_range"]["upper"] > 0.1 >= answer["guarded"]["consumer_risk_range"]["upper"]
    assert "bounds_may_fall_short" not in codes(answer)


@pytest.mark.slow
def test_a_search_that_meets_its_limit_of_work_says_so(from_data):
    data, model = {"failures": DATASETS["windshield"]}, WEIBULL | {"generators": ["beta"]}
    answer = from_data(0.5, life={"measure": "mean"}, data=data, model=model, producer={"risk": 0.05, "life_ratio": 2})
    assert "bounds_may_fall_short" in codes(answer)


def test_data_that_cannot_tell_the_two_qualities_apart_give_no_guarded_plan(from_data):
    answer = from_data(10, producer={"risk": 0.05, "life_ratio": 1.5})
    assert answer["guarded"] is None
    assert "no_guarded_plan" in codes(answer)


def test_a_named_model_that_the_data_reject_is_flagged(from_data):
    answer = from_data(data={"failures": DATASETS["carbon_fibres"]}, model={"family": "inverse_weibull"})
    assert "model_fits_poorly" in codes(answer)
    assert answer["rivals"][0]["name"] == "weibull"


def test_a_plan_that_rests_on_ages_never_seen_is_flagged(from_data):
    early = {"failures": [3, 5, 6, 8, 9], "intervals": [{"lower": 10, "upper": None, "count": 200}]}
    assert "extrapolation" in codes(from_data(data=early))
    assert "extrapolation" not in codes(from_data())


@pytest.mark.parametrize(
    ("changes", "code", "pointer"),
    [
        ({"test_time": None}, "invalid_request", "/life_test/test_time"),
        ({"rule": "total"}, "invalid_request", "/rule"),
        ({"confidence": 90}, "invalid_request", "/confidence"),
        ({"consumer": {"risk": 0.1, "fraction": 0.1}}, "invalid_request", "/consumer/fraction"),
        ({"data": {"failures": [5, 5]}, "model": None}, "no_estimate", "/data"),
    ],
)
def test_refusals_name_the_field(from_data, changes, code, pointer):
    problem = from_data(status=422, **changes)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)


@settings(max_examples=15)
@given(st.floats(20, 500), st.floats(0.5, 0.98), st.sampled_from(["weibull", "gamma", "loglogistic"]))
def test_more_confidence_never_takes_fewer_units(from_data, test_time, confidence, family):
    lax, strict = (from_data(test_time, model={"family": family}, confidence=c) for c in (confidence, 0.99))
    sizes = [design["plan"]["sample_size"] for design in (lax["nominal"], lax["guarded"], strict["guarded"])]
    assert sizes == sorted(sizes)


@pytest.mark.parametrize("model", [{"family": "exponential"}, WEIBULL | {"fixed": {"shape": 2}}])
def test_no_confidence_is_claimed_for_a_shape_that_was_assumed(from_data, model):
    assumed, estimated = from_data(model=model), from_data()
    assert "on trust" in assumed["guarded"]["statement"]
    for phrase in ("confidence", "may be as high as", "failures in place of"):
        found = [phrase in " ".join([each["guarded"]["statement"], *each["advice"]]) for each in (assumed, estimated)]
        assert found == [False, True], phrase


def test_half_confidence_corrects_the_bias_of_the_fitted_spread(from_data):
    answer = from_data(400, model={"family": "lognormal"}, confidence=0.5)
    size, risk = answer["guarded"]["plan"]["sample_size"], answer["guarded"]["consumer_risk_range"]["upper"]
    assert 1 - risk ** (1 / size) == pytest.approx(lognormal_fraction(4, exact_sigma(0.5)), rel=0.005)


def test_a_mean_that_was_not_computed_is_not_taken_for_an_infinite_one(monkeypatch):
    fit = Fitter(LifeData.from_times(TIMES)).fit(Model.named("weibull"))
    monkeypatch.setattr(scenarios, "log_moment", lambda law: np.nan)
    assert Candidate(ConfidenceRegion(fit), LifeTest(fit.distribution, "mean")).edge(1.28, (-0.7,)) is None


def test_each_group_plan_says_what_the_total_rule_would_save(from_data):
    asked = {"producer": {"risk": 0.05, "life_ratio": 2}, "group_size": 5, "life": {"measure": "median"}}
    apart, together = (
        from_data(0.7, rule=rule, data={"failures": DATASETS["windshield"]}, **asked) for rule in ("per_group", "total")
    )
    for kind in ("nominal", "guarded"):
        (warning,) = (each for each in apart[kind]["warnings"] if each["code"] == "total_rule_needs_fewer_units")
        assert f"with {5 * together[kind]['plan']['groups']} units" in warning["message"]


def test_a_guarded_plan_out_of_all_proportion_is_not_recommended(from_data):
    answer = from_data(40, data={"failures": [70, 80, 100, 130, 150]}, confidence=0.9999)
    assert answer["guarded"]["plan"]["sample_size"] > 20 * answer["nominal"]["plan"]["sample_size"]
    assert answer["advice"][0].startswith("The guarded plan is impractical")


def test_a_refusal_names_the_distribution_that_was_chosen(from_data):
    data = {"failures": [1, 1.1, 1.15, 1.2, 1.25, 1.3, 1e6]}
    problem = from_data(0.5, 422, {"measure": "mean"}, data=data, model=None)
    assert problem["detail"].startswith("The fitted distribution is the inverse Weibull, with shape = ")
    assert problem["errors"][0]["pointer"] == "/life_test/measure"


def test_a_scale_across_several_models_is_flagged(from_data):
    named, unnamed = (from_data(1, life={"measure": "scale"}, model=model) for model in (WEIBULL, None))
    assert "scale_differs_between_models" in set(codes(unnamed)) - set(codes(named))


def test_too_few_units_for_an_aicc_are_no_evidence_against_a_model(from_data):
    answer = from_data(data={"failures": [70, 80, 100, 130]}, model=WEIBULL | {"generators": ["odd_muth"]})
    assert answer["fit"]["aicc"] is None
    assert "model_fits_poorly" not in codes(answer)


def test_a_likely_region_too_small_to_hold_any_other_summit_is_still_bounded(from_data):
    rows = [{"lower": time, "upper": time, "count": count * 10**12} for time, count in ((3, 4), (4, 1))]
    model = WEIBULL | {"generators": ["odd_muth"]}
    answer = from_data(0.5, life={"measure": "median"}, data={"intervals": rows}, model=model, confidence=0.5)
    assert answer["guarded"]["plan"] == answer["nominal"]["plan"]
