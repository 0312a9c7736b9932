"""A guarded life test in storage: decisions, curves, sheets and new designs allow for its worst cases."""

import numpy as np
import pytest
from scipy import stats

from tests.plans.guarded.cases import PATH, PILOT, TWO_RISKS, WEIBULL
from tests.support.answers import codes


def weibull(shape):
    return {"family": "weibull", "parameters": {"shape": shape}}


# Each shape with its acceleration factor. The first is the test's own.
CASES = [(2.0, 4.0), (1.4, 5.0), (2.8, 3.0)]
TEST = {
    "distribution": weibull(2.0),
    "measure": "median",
    "specified_life": 1000,
    "test_time": 250,
    "acceleration_factor": 4,
    "worst_cases": [{"distribution": weibull(shape), "acceleration_ratio": factor / 4} for shape, factor in CASES[1:]],
}
PLAN = {"kind": "single", "sample_size": 30, "acceptance_number": 6}


def fractions(life_ratio):
    return np.array([1 - 0.5 ** ((250 * factor / 1000 / life_ratio) ** shape) for shape, factor in CASES])


@pytest.mark.parametrize("failures", [0, 6, 25])
def test_the_bound_is_the_least_life_that_any_case_gives(post, failures):
    answer = post("/v1/decisions", {"plan": PLAN, "life_test": TEST, "results": [{"failures": failures}]})
    hazard = -np.log2(1 - stats.beta(failures + 1, 30 - failures).isf(0.1))
    expected = min(250 * factor / hazard ** (1 / shape) for shape, factor in CASES)
    assert answer["confidence_bound"]["life"] == pytest.approx(expected)


def test_the_curve_has_a_band_only_with_worst_cases(post):
    for point in post("/v1/plans/oc", {"plan": PLAN, "life_test": TEST, "life_ratios": [0.7, 1, 2]})["points"]:
        accepted = stats.binom.cdf(6, 30, fractions(point["life_ratio"]))
        found = [point[f"{which}acceptance_probability"] for which in ("", "least_", "greatest_")]
        assert found == pytest.approx([accepted[0], accepted.min(), accepted.max()])
    plain = post("/v1/plans/oc", {"plan": PLAN, "life_test": TEST | {"worst_cases": []}})
    assert "least_acceptance_probability" not in plain["points"][0]


def test_the_plot_shows_the_band(client):
    assert (
        "Over the worst cases" in client.post("/v1/plots/oc", json={"plans": [{"plan": PLAN, "life_test": TEST}]}).text
    )


@pytest.mark.parametrize(("made", "is_noted"), [({}, False), ({"lower": 2, "upper": 2}, True)])
def test_plots_note_a_guard_that_was_made_for_another_test(client, made, is_noted):
    life_test = TEST | {"guard_range": made}
    for plot, body in (
        ("oc", {"plans": [{"plan": PLAN, "life_test": life_test}]}),
        ("trade-off", {"life_test": life_test, "consumer": {"risk": 0.1}}),
    ):
        answer = client.post(f"/v1/plots/{plot}", json=body).raise_for_status()
        assert ("made for" in answer.text) == is_noted, plot


@pytest.mark.parametrize("path", ["/v1/plans/single", "/v1/plans/double", "/v1/plans/sequential"])
def test_a_new_design_is_made_at_the_worst_cases(post, path):
    risks = TWO_RISKS | {"producer": {"risk": 0.05, "life_ratio": 5}}
    by_fractions = {
        "consumer": {"risk": 0.1, "fraction": fractions(1).min()},
        "producer": {"risk": 0.05, "fraction": fractions(5).max()},
    }
    design = post(path, {"life_test": TEST, **risks})
    assert design["plan"] == post(path, by_fractions)["plan"]
    assert len(design["life_test"]["worst_cases"]) == 2


def test_the_shortest_test_is_long_enough_in_every_case(post):
    body = {
        "life_test": TEST | {"test_time": None},
        "consumer": {"risk": 0.1},
        "sample_size": 9,
        "acceptance_number": 0,
    }
    expected = max(1000 / factor * (np.log2(10) / 9) ** (1 / shape) for shape, factor in CASES)
    assert post("/v1/plans/single", body)["life_test"]["test_time"] == pytest.approx(expected)


def test_the_sheet_does_not_pass_a_risk_that_a_worst_case_misses(client):
    body = {"plan": PLAN, "life_test": TEST | {"test_condition": "<b>85 °C"}, "consumer": {"risk": 0.1}}
    sheet = client.post("/v1/sheets", json=body).text
    assert f"{100 * stats.binom.cdf(6, 30, fractions(1).min()):.3g}%" in sheet
    assert "not assured" in sheet
    assert "at &lt;b&gt;85 °C" in sheet


def test_a_case_with_an_infinite_mean_assures_the_producer_of_nothing(post):
    heavy = {"distribution": {"family": "loglogistic", "parameters": {"shape": 0.9}}}
    body = {"plan": PLAN, "life_test": TEST | {"measure": "mean", "worst_cases": [heavy]}, "life_ratios": [50]}
    assert post("/v1/plans/oc", body)["points"][0]["least_acceptance_probability"] == 0


@pytest.mark.parametrize(
    ("measure", "model"),
    [
        ({"measure": "percentile", "percent": 10}, None),
        ({"measure": "mean"}, WEIBULL),
        ({"measure": "median"}, WEIBULL | {"generators": ["threshold"]}),
        ({"measure": "percentile", "percent": 10}, WEIBULL | {"generators": ["limited_failure"]}),
    ],
)
def test_a_guarded_plan_that_just_passes_shows_just_the_specified_life(post, measure, model):
    data = {"failures": [time + 300 for time in PILOT], "suspensions": [5000] * 5 * ("limited" in str(model))}
    life_test = measure | {"specified_life": 1000, "test_time": 700}
    answer = post(PATH, {"data": data, "model": model, "life_test": life_test, "consumer": {"risk": 0.1}})
    stored = {name: answer["guarded"][name] for name in ("plan", "life_test")}
    (point,) = post("/v1/plans/oc", stored | {"life_ratios": [1]})["points"]
    assert point["greatest_acceptance_probability"] == pytest.approx(answer["guarded"]["consumer_risk_range"]["upper"])
    assert 1000 <= post("/v1/decisions", stored | {"results": [{"failures": 0}]})["confidence_bound"]["life"] < 1030
    assert "worst_cases" not in answer["nominal"]["life_test"]


@pytest.fixture(scope="module")
def stored(post):
    """The manual's guarded test, which runs to the specified life."""
    life_test = {"measure": "median", "specified_life": 1000, "test_time": 1000}
    design = post(PATH, {"data": {"failures": PILOT}, "life_test": life_test, **TWO_RISKS})["guarded"]
    return {name: design[name] for name in ("plan", "life_test")}


def uses(stored):
    yield "/v1/plans/oc", stored
    yield "/v1/decisions", stored | {"results": [{"failures": 0}]}
    for kind in ("single", "double", "sequential"):
        yield f"/v1/plans/{kind}", {"life_test": stored["life_test"], **TWO_RISKS}
    yield "/v1/plans/group", {"life_test": stored["life_test"], **TWO_RISKS, "group_size": 5, "rule": "total"}


@pytest.mark.parametrize(
    ("edit", "warns"),
    [
        ({}, False),
        ({"test_time": 500, "acceleration_factor": 2}, False),
        ({"test_time": 60, "specified_life": 60, "measure": "percentile", "percent": 50}, False),
        ({"test_time": 900}, True),
        ({"specified_life": 1100}, True),
        ({"acceleration_factor": 1.2}, True),
        ({"measure": "percentile", "percent": 40}, True),
        ({"test_time": 900, "guard_range": {}}, False),
        ({"test_time": 900, "guard_range": {"lower": 0.95}}, True),
    ],
)
def test_a_guard_warns_in_any_test_that_it_was_not_made_for(post, stored, edit, warns):
    for path, body in uses(stored | {"life_test": stored["life_test"] | edit}):
        assert ("guard_out_of_range" in codes(post(path, body))) == warns, path


@pytest.mark.parametrize(("bad", "good", "warns"), [(1, 3, False), (0.8, 2, False), (1.2, None, False), (1.2, 3, True)])
def test_a_new_design_at_other_life_ratios_is_that_of_the_data_or_warns(post, stored, bad, good, warns):
    asked = {"consumer": {"risk": 0.1, "life_ratio": bad}, "producer": {"risk": 0.05, "life_ratio": good}}
    asked |= {} if good else {"acceptance_number": 2}
    design = post("/v1/plans/single", {"life_test": stored["life_test"], **asked})
    life_test = {"measure": "median", "specified_life": 1000, "test_time": 1000}
    from_data = post(PATH, {"data": {"failures": PILOT}, "life_test": life_test, **asked})["guarded"]
    assert ("guard_out_of_range" in codes(design)) == warns == (design["plan"] != from_data["plan"])


def test_a_guard_stored_without_its_range_warns_in_a_new_design_and_from_then_on(post, stored):
    earlier = stored | {"life_test": stored["life_test"] | {"guard_range": None}}
    found = [post(path, body) for path, body in uses(earlier)]
    assert ["guard_out_of_range" in codes(answer) for answer in found] == [False, False, True, True, True, True]
    assert "guard_out_of_range" in codes(post("/v1/plans/oc", {name: found[2][name] for name in stored}))


def test_the_cheapest_option_is_one_that_the_guard_covers(post, stored):
    answer = post("/v1/plans/options", {"life_test": stored["life_test"], **TWO_RISKS, "kinds": ["single"]})
    assert codes(answer) == ["guard_out_of_range"]
    for option in answer["options"]:
        assert ("guard_out_of_range" in codes(option)) == (option["life_test"]["test_time"] != 1000)
    assert {name: answer["cheapest"][name] for name in stored} == stored


def test_a_case_without_the_percentile_is_the_limit_of_those_with_it(post):
    def band(share):
        parameters = {"shape": 2, "failing_fraction": share}
        case = {"distribution": {"family": "weibull", "generators": ["limited_failure"], "parameters": parameters}}
        life_test = TEST | {"measure": "percentile", "percent": 10, "worst_cases": [case]}
        return post("/v1/plans/oc", {"plan": PLAN, "life_test": life_test, "life_ratios": [0.5, 1]})["points"]

    for share in (0.05, 0.1 + 1e-9):
        for point in band(share):
            assert point["greatest_acceptance_probability"] == pytest.approx(stats.binom.cdf(6, 30, 0.1))
