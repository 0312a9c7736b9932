"""Which optimum is the estimate, what its status says, and when there is none."""

import numpy as np
import pytest
from scipy import stats

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample_log_z
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.search import Search
from tests.support.answers import codes
from tests.support.datasets import DATASETS


@pytest.fixture
def fit(post):
    def send(name, data, status=200, **fixed):
        family, *generators = name.split("+")
        data = {"failures": DATASETS[data]} if isinstance(data, str) else data
        return post(
            "/v1/fits", {"data": data, "model": {"family": family, "generators": generators, "fixed": fixed}}, status
        )

    return send


def test_a_regular_maximum_beats_a_wall_on_the_last_observation(fit):
    times = np.array(DATASETS["windshield"])
    wall = stats.exponweib(0.003, 450, scale=times.max() * 1.002).logpdf(times[times > 1]).sum()
    wall += np.log(1.35 / times.max() * (times[times <= 1] / (times.max() * 1.002)) ** 0.35).sum()
    answer = fit("weibull+exponentiated", "windshield")
    assert (answer["status"], round(answer["log_likelihood"], 2)) == ("converged", -128.79)
    assert wall > answer["log_likelihood"]


def test_a_limit_is_a_boundary_without_standard_errors(fit):
    answer, times = fit("lomax", "windshield"), DATASETS["windshield"]
    assert (answer["status"], answer["standard_errors"], answer["covariance"]) == ("boundary", {}, None)
    assert codes(answer) == ["model_contradicted", "no_regular_maximum"]
    assert answer["log_likelihood"] == pytest.approx(stats.expon(scale=np.mean(times)).logpdf(times).sum(), abs=1e-4)


def test_a_limit_that_is_a_family_beats_a_poorer_regular_maximum(fit):
    # These have a regular maximum too, 2.8 lower. As apt_alpha grows, the fit creeps to the inverse Weibull's.
    times = [3.54, 9.7, 2.41, 12.46, 2.72, 2.34, 3.47, 38.72, 11.72, 2.51, 4.81, 2.7, 2.88, 5.21]
    answer = fit("weibull+alpha_power", {"failures": times})
    limit = stats.invweibull(*stats.invweibull.fit(times, floc=0)).logpdf(times).sum()
    assert answer["status"] == "boundary"
    assert fit("weibull+alpha_power", {"failures": times}, apt_alpha=1e30)["log_likelihood"] < answer["log_likelihood"]
    assert answer["log_likelihood"] < limit


def test_a_scale_that_runs_away_is_never_a_regular_maximum():
    model = Model.named("q_weibull+topp_leone")
    truth = Distribution.checked(model.composition, {"shape": 1.2, "q": 1.2, "tl_alpha": 2})
    found = Search(Samples.from_log_times(sample_log_z(truth, np.random.default_rng(0), (20, 50)))).estimate(model)
    away = np.abs(np.log10(found.parameters["scale"])) > 150
    assert away.any()
    assert not found.has_curvature[away].any()


def test_a_closed_limit_is_a_boundary_with_the_other_standard_errors(fit):
    answer, held = fit("weibull+odd_muth", "carbon_fibres"), fit("weibull+odd_muth", "carbon_fibres", muth_a=1)
    assert (answer["status"], answer["distribution"]["parameters"]["muth_a"]) == ("boundary", 1)
    assert codes(answer) == ["parameter_at_limit"]
    assert answer["standard_errors"] == pytest.approx(held["standard_errors"], rel=1e-3)
    assert answer["log_likelihood"] > fit("weibull+odd_muth", "carbon_fibres", muth_a=0.999)["log_likelihood"]


@pytest.mark.parametrize(
    ("name", "same", "identified"),
    [
        ("weibull+exponentiated_generalized", "weibull+exponentiated", {"shape", "eg_b"}),
        ("bilal+marshall_olkin+mit", "bilal+marshall_olkin", {"scale"}),
        ("loglogistic+marshall_olkin", "loglogistic", {"shape"}),
    ],
)
def test_parameters_that_repeat_each_other_are_not_identified(fit, name, same, identified):
    answer = fit(name, "windshield")
    assert answer["status"] == "not_identified"
    assert codes(answer) == [*codes(fit(same, "windshield")), "redundant_parameters"]
    assert set(answer["standard_errors"]) == identified
    assert answer["log_likelihood"] == pytest.approx(fit(same, "windshield")["log_likelihood"], abs=1e-7)


def test_more_parameters_than_inspections_are_not_identified(fit):
    rows = [(0, 10, 20), (10, 20, 50), (20, None, 30)]
    data = {"intervals": [{"lower": lower, "upper": upper, "count": count} for lower, upper, count in rows]}
    answer = fit("weibull+exponentiated", data)
    assert (answer["status"], answer["standard_errors"]) == ("not_identified", {})
    assert answer["log_likelihood"] == pytest.approx(sum(count * np.log(count / 100) for *_, count in rows), abs=1e-5)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({}, "no units"),
        ({"suspensions": [5, 6]}, "No unit failed"),
        ({"intervals": [{"lower": 0, "upper": 5, "count": 9}]}, "first inspected"),
        ({"failures": [7, 7, 7]}, "same life"),
        ({"failures": [0.3, 0.1 + 0.2]}, "same life"),
        ({"failures": [9], "suspensions": [3, 9]}, "same life"),
        ({"intervals": [{"lower": 1, "upper": 5}, {"lower": 4, "upper": 8}]}, "same life"),
        ({"intervals": [{"lower": 0, "upper": 5, "count": 3}], "suspensions": [5, 5]}, "same life"),
        ({"failures": [1e-100], "intervals": [{"lower": 1e100, "upper": None, "count": 10**9}]}, "range of a number"),
    ],
)
def test_data_that_fix_nothing_have_no_estimate(fit, data, cause):
    problem = fit("weibull", data, 422)
    assert problem["code"] == "no_estimate"
    assert cause in problem["detail"]


def test_one_failure_with_later_survivors_has_an_estimate(fit):
    answer = fit("weibull", {"failures": [9], "suspensions": [3, 12, 15]})
    peer = stats.weibull_min.fit(stats.CensoredData([9], right=[3, 12, 15]), floc=0)
    assert list(answer["distribution"]["parameters"].values()) == pytest.approx(peer[::2], rel=1e-3)
    assert codes(answer) == ["few_failures"]


def test_data_outside_a_fixed_support_have_no_estimate(fit):
    assert fit("q_weibull", {"failures": [1, 2, 30]}, 422, shape=1, q=0.5, scale=1)["code"] == "no_estimate"


def test_a_wrong_parameter_name_is_answered_with_the_right_ones(fit):
    error = fit("weibull+mit", "windshield", 422, alpha=2)["errors"][0]
    assert error["pointer"] == "/model/fixed/alpha"
    assert "shape, mit_alpha, scale" in error["message"]


def test_a_failure_at_time_zero_is_refused_with_the_remedy(fit):
    error = fit("weibull", {"failures": [3, 0, 5]}, 422)["errors"][0]
    assert error["pointer"] == "/data/failures/1"
    assert "left-censored" in error["message"]


def test_a_crowd_that_failed_before_inspection_mirrors_a_crowd_of_survivors(fit):
    times, crowd = np.array([50, 70, 120]), {"count": 100_000}
    early = fit("inverse_weibull", {"failures": times.tolist(), "intervals": [crowd | {"lower": 0, "upper": 40}]})
    late = fit("weibull", {"failures": (1 / times).tolist(), "intervals": [crowd | {"lower": 1 / 40, "upper": None}]})
    assert early["status"] == "converged"
    assert early["standard_errors"]["shape"] == pytest.approx(late["standard_errors"]["shape"], rel=1e-3)
