import math
from types import SimpleNamespace

import numpy as np
import pytest

from lotproof.fitting.comparison import Comparison, Ranked, compare
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.titles import title
from tests.plans.guarded.cases import WALL
from tests.support.answers import codes
from tests.support.datasets import DATASETS

PATH = "/v1/fits/compare"


def models(*names):
    return [{"family": name.split("+")[0], "generators": name.split("+")[1:]} for name in names]


def ask(post, dataset, **more):
    return post(PATH, {"data": {"failures": DATASETS[dataset]}, **more})


def test_the_default_slate_is_ranked_by_aicc_and_holds_the_published_models(post):
    answer = ask(post, "windshield")
    scores = [fit["aicc"] for fit in answer["fits"]]
    assert scores == sorted(scores)
    assert len(scores) == 20
    assert {"weibull+odd_muth", "weibull+mit", "q_weibull+topp_leone"} < {fit["name"] for fit in answer["fits"]}
    assert answer["recommended"] in answer["fits"]
    assert title(answer["recommended"]["name"]) in answer["reason"]


@pytest.mark.parametrize("criterion", ["aicc", "bic"])
def test_weights_follow_the_criterion_and_leave_out_irregular_fits(post, criterion):
    slate = models("gamma", "weibull", "lomax", "weibull+exponentiated_generalized")
    fits = {fit["name"]: fit for fit in ask(post, "carbon_fibres", models=slate, criterion=criterion)["fits"]}
    odds = math.exp((fits["gamma"][criterion] - fits["weibull"][criterion]) / 2)
    assert fits["weibull"]["weight"] == pytest.approx(odds / (1 + odds))
    assert fits["gamma"]["weight"] == pytest.approx(1 / (1 + odds))
    assert fits["lomax"]["weight"] is fits["weibull+exponentiated_generalized"]["weight"] is None


def test_a_simpler_model_is_recommended_over_one_that_is_barely_better(post):
    answer = ask(post, "glass_15cm", models=models("weibull+odd_muth", "weibull", "exponential"))
    assert answer["fits"][0]["name"] == "weibull+odd_muth"
    assert answer["recommended"]["name"] == "weibull"
    assert "a lead of more than 6" in answer["reason"]


def test_a_classic_is_recommended_over_an_equally_simple_model_that_is_barely_better(post):
    answer = ask(post, "generators", models=models("exponential+exponentiated", "gamma"))
    assert [answer["fits"][0]["name"], answer["recommended"]["name"]] == ["exponential+exponentiated", "gamma"]


def test_a_larger_model_is_recommended_when_it_is_clearly_better(post):
    answer = ask(post, "windshield", models=models("weibull", "q_weibull"))
    assert answer["recommended"]["name"] == "q_weibull"
    assert answer["fits"][1]["delta"] > 6
    assert [fit["plausible"] for fit in answer["fits"]] == [True, False]


def test_an_irregular_fit_is_never_recommended(post):
    alone = ask(post, "windshield", models=models("weibull+exponentiated_generalized", "lomax"))
    assert alone["recommended"] is None
    beside = ask(post, "windshield", models=models("weibull+exponentiated_generalized", "lognormal"))
    assert beside["recommended"]["name"] == "lognormal"
    assert "irregular_fit_ranks_first" in [warning["code"] for warning in beside["warnings"]]


def test_one_failed_model_does_not_stop_the_rest(post):
    impossible = {"family": "q_weibull", "fixed": {"q": 0, "scale": 1, "shape": 1}}
    answer = ask(post, "windshield", models=[impossible, *models("weibull")])
    assert [failure["code"] for failure in answer["failed"]] == ["no_estimate"]
    assert answer["recommended"]["weight"] == 1


def test_two_tied_units_are_ranked_by_aic_with_a_warning(post):
    answer = post(PATH, {"data": {"failures": [3, 3]}})
    assert answer["criterion"] == "aic"
    assert "spread_not_determined" in [warning["code"] for warning in answer["warnings"]]


def test_data_without_a_failure_are_refused(post):
    assert post(PATH, {"data": {"suspensions": [5, 6]}}, 422)["code"] == "no_estimate"


@pytest.mark.parametrize(
    ("slate", "pointer"),
    [
        (models("gamma") * 251, "/models"),
        (models("gamma", "weibull", "gamma"), "/models/2"),
        (models("gamma", "weibul"), "/models/1/family"),
    ],
)
def test_a_bad_slate_is_named(post, slate, pointer):
    assert post(PATH, {"data": {"failures": [1, 2, 3]}, "models": slate}, 422)["errors"][0]["pointer"] == pointer


def test_the_true_model_is_found_when_the_data_show_it():
    times = np.random.default_rng(0).lognormal(5, 1.2, 2000)
    assert compare(Fitter(LifeData.from_times(times))).recommended.fit.model.name == "lognormal"


def test_three_close_failures_are_not_called_exponential_for_want_of_an_aicc(post):
    answer = post(PATH, {"data": {"failures": [100, 101, 103]}})
    assert (answer["criterion"], answer["recommended"]["parameter_count"]) == ("aic", 2)


def ranked(failures, **scores):
    """A comparison of regular fits with these AICc, on data with so many failures."""
    fits = [
        SimpleNamespace(
            model=Model.named(name.replace("__", "+")),
            aicc=score,
            is_regular=True,
            contradiction=None,
            data=SimpleNamespace(failed_units=failures),
        )
        for name, score in sorted(scores.items(), key=lambda pair: pair[1])
    ]
    return Comparison("aicc", tuple(Ranked(fit, fit.aicc - fits[0].aicc, 1.0) for fit in fits), ())


@pytest.mark.parametrize(
    ("failures", "scores", "recommended", "reference"),
    [
        (50, {"gamma": 0, "lognormal": 1, "weibull": 3}, "weibull", "gamma"),
        (50, {"gamma": 0, "loglogistic": 2, "weibull": 3.1}, "loglogistic", "gamma"),
        (50, {"lomax": 0, "inverse_weibull": 2.9, "gamma": 4}, "inverse_weibull", "lomax"),
        (30, {"weibull__mit": 0, "gamma": 6.1, "weibull": 7}, "weibull+mit", "weibull+mit"),
        (29, {"weibull__mit": 0, "gamma": 60, "weibull": 61}, "weibull", "gamma"),
        (30, {"weibull__mit": 0, "gamma": 6, "weibull": 7}, "weibull", "gamma"),
        (30, {"weibull__mit": 0, "muth": 2, "weibull": 9}, "muth", "weibull+mit"),
        (500, {"exponential": 0, "lognormal": 50}, "lognormal", "lognormal"),
        (5, {"muth": 0, "exponential": 2.5, "weibull__mit": 1}, "exponential", "muth"),
    ],
)
def test_the_rule_of_recommendation(failures, scores, recommended, reference):
    comparison = ranked(failures, **scores)
    assert (comparison.recommended.fit.model.name, comparison.reference.fit.model.name) == (recommended, reference)
    assert title(recommended) in comparison.reason


def test_standard_models_that_were_not_asked_for_are_not_said_to_have_failed():
    assert ranked(20, muth=0, exponential=9).reason == "The Muth has the lowest AICc of the regular fits."


def test_a_wall_on_a_few_failures_is_ranked_first_and_not_recommended(post):
    answer = post(PATH, {"data": {"failures": WALL}, "models": []})
    assert (answer["fits"][0]["name"], answer["recommended"]["name"]) == ("modified_weibull", "weibull")
    assert "better_fit_not_recommended" in codes(answer)


def test_few_failures_are_flagged_whatever_the_parameters(post):
    data = {"failures": [230, 334, 423, 990, 1009, 1510], "suspensions": [1600] * 50}
    for slate in (models("exponential"), models("exponential", "weibull")):
        answer = post(PATH, {"data": data, "models": slate})
        assert answer["recommended"]["name"] == slate[-1]["family"]
        assert "few_failures" in codes(answer)


def test_failures_that_die_out_are_flagged_in_the_comparison_and_in_plans(post):
    data = {"failures": list(range(5, 100, 4)), "intervals": [{"lower": 5000, "upper": None, "count": 900}]}
    life_test = {"measure": "percentile", "percent": 2, "specified_life": 50, "test_time": 50}
    plans = post("/v1/plans/from-data", {"data": data, "life_test": life_test, "consumer": {"risk": 0.1}})
    assert "limited_failure_suspected" in set(codes(post(PATH, {"data": data}))) & set(codes(plans))


def test_a_lead_that_is_only_the_penalty_for_few_units_is_no_better_fit(post):
    answer = post(PATH, {"data": {"failures": [100, 250, 400], "suspensions": [900]}})
    assert answer["recommended"]["delta"] > 6
    assert codes(answer) == ["few_failures"]
