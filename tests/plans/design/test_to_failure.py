import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from lotproof.plans.design.to_failure import Stop, design_to_failure
from lotproof.plans.kinds.to_failure import ToFailurePlan
from lotproof.plans.risks import RiskPoint
from lotproof.plans.words import NO_UNIT
from tests.support.answers import codes

PATH = "/v1/plans/to-failure"
BEARINGS = {"family": "weibull", "percent": 10, "specified_life": 1000, "consumer": {"risk": 0.1}}
BEARINGS |= {"planning": {"shape": 2.44}, "producer": {"risk": 0.05, "life_ratio": 2.5}}
LOGNORMAL = BEARINGS | {"family": "lognormal", "planning": {"sigma": 0.5}}


def test_a_complete_lognormal_test_is_the_least_by_the_noncentral_t(post):
    units = np.arange(3, 60)
    centre = stats.norm.isf(0.1) * units**0.5
    risks = stats.nct.cdf(stats.nct.ppf(0.9, units - 1, centre), units - 1, centre + np.log(1.5) / 0.5 * units**0.5)
    answer = post(PATH, LOGNORMAL | {"producer": {"risk": 0.05, "life_ratio": 1.5}})
    assert answer["plan"]["sample_size"] == units[risks <= 0.05][0]
    assert answer["producer"]["risk"] == pytest.approx(risks[risks <= 0.05][0], abs=0.001)


@pytest.mark.slow
@pytest.mark.parametrize(("percent", "share", "ratio"), [(10, 0.01, 2.1), (50, 0.2, 2.2), (20, 0.6, 2.2)])
def test_no_smaller_test_holds_the_risk_though_it_is_not_monotone(percent, share, ratio):
    terms, stop = ToFailurePlan("lognormal", percent, 1, 0.9, 3, 3, planning=0.5), Stop(share)
    found = design_to_failure(terms, RiskPoint(0.1), RiskPoint(0.05, None, ratio), stop, None, 10**7, NO_UNIT)
    sizes = range(3, found.design.plan.units + 1)
    assert len(sizes) < 40
    *smaller, own = (replace(terms, sample_size=n, failures=stop.failures_of(n)).rejection(ratio) for n in sizes)
    assert own <= 0.05 < min(smaller)


def test_it_says_what_it_saves_and_what_it_costs(post):
    answer = post(PATH, BEARINGS | {"unit": "h"})
    life_test = {"distribution": {"family": "weibull", "parameters": {"shape": 2.44}}, "measure": "percentile"}
    risks = {party: BEARINGS[party] for party in ("consumer", "producer")}
    counting = post("/v1/plans/single", {"life_test": life_test | {"percent": 10, "test_time": 1}, **risks})
    assert answer["counting_plan"] == counting["plan"] | {"test_time": 1000}
    assert all(words in answer["statement"] for words in ("17 units", "10,300 h", "52 units for 1,000 h"))


@pytest.mark.parametrize(
    ("plan", "law"),
    [
        (ToFailurePlan("weibull", 10, 1000, 0.9, 9, 4, None, 5, 1.5), stats.weibull_min(1.5)),
        (ToFailurePlan("weibull", 10, 1000, 0.9, 12, 4, 3, 5, 3.0), stats.weibull_min(3)),
        (ToFailurePlan("lognormal", 10, 1000, 0.9, 5, 5, None, 5, 0.6), stats.lognorm(0.6)),
    ],
)
def test_the_average_times_are_those_of_simulated_tests(plan, law):
    layout = plan.result_layout()
    lives = law.rvs((40_000, layout.groups, layout.size), random_state=0) * 2 * 200 / law.ppf(0.1)
    ends = np.sort(lives)[..., layout.failures - 1, None]
    simulated = ends.max(axis=(1, 2)), np.minimum(lives, ends).sum(axis=(1, 2))
    for stated, times in zip(plan.mean_times(2), simulated, strict=True):
        assert abs(stated - times.mean()) < 3.3 * stats.sem(times)


def test_without_a_ratio_the_least_that_holds_is_given_and_holds_when_sent_back(post):
    body = LOGNORMAL | {"sample_size": 10, "failures": 6, "producer": {"risk": 0.05}}
    ratio = post(PATH, body)["producer"]["life_ratio"]
    held, missed = (
        post(PATH, body | {"producer": {"risk": 0.05, "life_ratio": each}}) for each in (ratio, ratio * 0.99)
    )
    assert (codes(held), codes(missed)) == (["family_assumed"], ["producer_risk_missed", "family_assumed"])


def test_without_planning_only_the_consumer_s_risk_is_stated(post):
    answer = post(PATH, BEARINGS | {"planning": None, "sample_size": 10, "failure_share": 0.7})
    assert (answer["plan"]["failures"], answer["consumer"]["risk"]) == (7, 0.1)
    assert answer["producer"]["life_ratio"] is answer["average_duration"] is answer["average_total_time"] is None
    assert "rejected" not in answer["statement"]


@pytest.mark.parametrize(("allowed", "warns"), [(3000, True), (60_000, False)])
def test_a_date_that_good_lots_would_miss_is_pointed_out(post, allowed, warns):
    assert ("max_test_time_too_short" in codes(post(PATH, LOGNORMAL | {"max_test_time": allowed}))) == warns


def test_a_design_shows_progress(client):
    response = client.post(PATH, json=LOGNORMAL, headers={"Accept": "application/x-ndjson"})
    assert response.headers["content-type"].startswith("application/x-ndjson")
    assert '"to_failure"' in json.dumps(json.loads(response.text.splitlines()[-1]))


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        ({"planning": None}, "invalid_request", "/planning"),
        ({"producer": None}, "invalid_request", "/producer/life_ratio"),
        ({"consumer": {"risk": 0.9}}, "invalid_request", "/consumer/risk"),
        ({"consumer": {"risk": 0.1, "life_ratio": 1.2}}, "invalid_request", "/consumer/life_ratio"),
        ({"consumer": {"risk": 0.1, "fraction": 0.1}}, "invalid_request", "/consumer/fraction"),
        ({"producer": {"risk": 1e-4, "life_ratio": 2}}, "invalid_request", "/producer/risk"),
        ({"failures": 5}, "invalid_request", "/failures"),
        ({"failure_share": 0.5, "group_size": 4}, "invalid_request", "/group_size"),
        ({"sample_size": 2}, "invalid_request", "/sample_size"),
        ({"sample_size": 10, "group_size": 4}, "invalid_request", "/sample_size"),
        ({"sample_size": 1001}, "limit_exceeded", "/sample_size"),
        ({"max_test_time": 10}, "invalid_request", "/max_test_time"),
    ],
)
def test_refusals(post, change, code, pointer):
    refusal = post(PATH, BEARINGS | change, 422)
    assert (refusal["code"], refusal["errors"][0]["pointer"]) == (code, pointer)


@pytest.mark.parametrize("change", [{"producer": {"risk": 0.05, "life_ratio": 1.002}}, {"group_size": 5_000_000}])
def test_a_test_past_the_limits_is_refused(post, change):
    assert post(PATH, BEARINGS | change, 422)["code"] == "limit_exceeded"
