"""Accelerated fits, against a regression maximised by brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.fitting.levels.cases import SHAPES, TERMS, WATCHES, heated, likelihood, observe, own_scales
from tests.fitting.reference import maximum
from tests.support.answers import codes

PATH = "/v1/fits/accelerated"
ARRHENIUS = [{"stress": "heat", "relation": "arrhenius"}]


def request(levels=None, family="weibull", **changes):
    body = {"levels": levels or heated(), "model": {"family": family}, "relations": ARRHENIUS, "use": {"heat": 50}}
    return body | changes


def at(heat, **data):
    return {"stresses": {"heat": heat}, "data": data}


class Regression:
    """Its parameters are ln(shape), ln(scale) in use, and the coefficients."""

    def __init__(self, body):
        self.body, self.family = body, body["model"]["family"]
        rows = [self.terms(level["stresses"]) for level in body["levels"]]
        self.covariates, self.offsets = (np.array(each) for each in zip(*rows, strict=True))
        # The search needs covariates of one size.
        self.units = np.append([1.0, 1.0], 1 / np.abs(self.covariates).max(axis=0))
        start = [np.log(SHAPES[self.family]), 7.0, *[0.0] * len(body["relations"])]
        found, self.log_likelihood = maximum(lambda x: self(x * self.units), start)
        self.estimate = found * self.units

    def terms(self, condition):
        each = [
            np.subtract(*(TERMS[relation["relation"]](c[relation["stress"]]) for c in (condition, self.body["use"])))
            for relation in self.body["relations"]
        ]
        return [covariate for covariate, _ in each], sum(offset for _, offset in each)

    def __call__(self, x):
        return likelihood(self.family, self.body["levels"], x[0], x[1] + self.covariates @ x[2:] + self.offsets)

    def covariance(self):
        steps, x = np.diag(1e-3 * self.units), self.estimate
        bends = [[self(x + a + b) - self(x + a - b) - self(x - a + b) + self(x - a - b) for a in steps] for b in steps]
        return np.linalg.inv(-np.array(bends) / (4 * np.outer(steps.diagonal(), steps.diagonal())))

    def deviance(self, index, value_of):
        """With one parameter given by the others."""

        def constrained(rest):
            x = np.insert(rest, index, 0.0) * self.units
            x[index] = value_of(x)
            return self(x)

        return 2 * (self.log_likelihood - maximum(constrained, np.delete(self.estimate / self.units, index))[1])


def assert_agrees(answer, reference):
    shape, scale = answer["distribution"]["parameters"].values()
    coefficients = answer["coefficients"]
    assert answer["status"] == "converged"
    assert answer["log_likelihood"] == pytest.approx(reference.log_likelihood, abs=1e-6)
    assert np.log([shape, scale]) == pytest.approx(reference.estimate[:2], abs=1e-4)
    assert [each["estimate"] for each in coefficients] == pytest.approx(reference.estimate[2:], rel=1e-4)
    errors = np.sqrt(reference.covariance().diagonal()[2:])
    assert [each["standard_error"] for each in coefficients] == pytest.approx(errors, rel=1e-3)


@pytest.mark.parametrize("watch", WATCHES)
@pytest.mark.parametrize("family", SHAPES)
def test_every_kind_of_censoring_gives_the_maximum(post, family, watch):
    body = request(heated(family, watch, scales=(1200, 500, 250)), family)
    assert_agrees(post(PATH, body), Regression(body))


@pytest.mark.parametrize("relation", TERMS)
def test_each_relation_gives_the_maximum_and_its_factor(post, relation):
    body = request(relations=[{"stress": "heat", "relation": relation}], test={"heat": 110})
    answer, reference = post(PATH, body), Regression(body)
    assert_agrees(answer, reference)
    covariates, offset = reference.terms({"heat": 110})
    factor = np.exp(-covariates[0] * reference.estimate[2] - offset)
    assert answer["acceleration_factor"]["estimate"] == pytest.approx(factor, rel=1e-4)


def test_three_stresses(post):
    generator = np.random.default_rng(1)
    conditions = [(80, 5, 0.2), (120, 5, 0.2), (80, 9, 0.2), (80, 5, 0.9), (100, 7, 0.5)]
    levels = [
        {
            "stresses": {"heat": heat, "volts": volts, "damp": damp},
            "data": observe(generator, "weibull", 2e6 * np.exp(-0.04 * heat - damp) / volts**2, "stopped"),
        }
        for heat, volts, damp in conditions
    ]
    more = [{"stress": "volts", "relation": "inverse_power"}, {"stress": "damp", "relation": "exponential"}]
    body = request(levels, relations=ARRHENIUS + more, use={"heat": 60, "volts": 4, "damp": 0.2})
    answer = post(PATH, body)
    assert_agrees(answer, Regression(body))
    assert answer["lack_of_fit_test"]["degrees_of_freedom"] == 1


def test_a_level_without_failures_counts(post):
    levels = [*heated(), at(70, intervals=[{"lower": 2500, "upper": None, "count": 30}])]
    answer = post(PATH, request(levels))
    assert_agrees(answer, Regression(request(levels)))
    assert answer["level_fits"][3]["own_fit"] is None
    assert answer["lack_of_fit_test"] == post(PATH, request())["lack_of_fit_test"]


def test_large_levels_give_the_maximum_of_all_their_data(post):
    generator = np.random.default_rng(2)
    scales = {80: 2500, 100: 900, 120: 400}
    body = request([at(h, **observe(generator, "weibull", s, "stopped", 800)) for h, s in scales.items()])
    assert_agrees(post(PATH, body), Regression(body))


def test_profile_bounds_lie_where_the_deviance_reaches_its_quantile(post):
    body = request(test={"heat": 110}, uncertainty={"percents": [10], "times": [8000]})
    answer, reference = post(PATH, body), Regression(body)
    lives, covariate = answer["uncertainty"], reference.terms({"heat": 110})[0][0]

    def scale_through(time, survival):
        return lambda x: np.log(time) - np.log(-np.log(survival)) / np.exp(x[0])

    for side in ("lower", "upper"):
        energy, factor = answer["coefficients"][0][side], answer["acceleration_factor"][side]
        deviances = [
            reference.deviance(2, lambda _, energy=energy: energy),
            reference.deviance(2, lambda _, factor=factor: -np.log(factor) / covariate),
            reference.deviance(1, scale_through(lives["b_lives"][0][side], 0.9)),
            reference.deviance(1, scale_through(8000, lives["reliabilities"][0][side])),
        ]
        assert deviances == pytest.approx([stats.chi2(1).ppf(0.9)] * 4, abs=2e-3)


def test_wald_bounds_follow_the_covariance(post):
    body = request(uncertainty={"method": "wald", "percents": [10], "confidence": 0.95})
    life, reference = post(PATH, body)["uncertainty"]["b_lives"][0], Regression(body)
    below = np.log(-np.log(0.9)) / np.exp(reference.estimate[0])
    gradient = np.array([-below, 1, 0])
    law = stats.norm(reference.estimate[1] + below, np.sqrt(gradient @ reference.covariance() @ gradient))
    assert [life["lower"], life["upper"]] == pytest.approx(np.exp(law.interval(0.95)), rel=1e-3)


def test_the_tests_are_likelihood_ratios(post):
    levels = heated(seed=3)
    answer, common = post(PATH, request(levels)), own_scales("weibull", levels)[1]
    separate = sum(own_scales("weibull", [level])[1] for level in levels)
    for test, gain, freedom in (
        (answer["lack_of_fit_test"], common - Regression(request(levels)).log_likelihood, 1),
        (answer["common_shape_test"], separate - common, 2),
    ):
        assert (test["statistic"], test["degrees_of_freedom"]) == (pytest.approx(2 * gain, abs=1e-5), freedom)
        assert test["p_value"] == pytest.approx(stats.chi2(freedom).sf(2 * gain), rel=1e-3)
        assert test["adjusted_p_value"] > test["p_value"]


def test_a_known_coefficient_is_a_plain_fit_to_converted_times(post):
    times, factor = [175, 290, 385, 470, 560], np.exp(0.7 * (TERMS["arrhenius"](50)[0] - TERMS["arrhenius"](120)[0]))
    answer = post(PATH, request([at(120, failures=times)], relations=[ARRHENIUS[0] | {"coefficient": 0.7}]))
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    assert answer["distribution"]["parameters"] == pytest.approx({"shape": shape, "scale": scale * factor}, rel=1e-4)
    assert answer["coefficients"][0].items() >= {"fixed": True, "lower": None, "upper_status": "assumed"}.items()


def test_a_composition_contains_its_parent(post):
    larger = {"family": "weibull", "generators": ["exponentiated"]}
    plain = post(PATH, request())["log_likelihood"]
    assert post(PATH, request(model=larger | {"fixed": {"power": 1}}))["log_likelihood"] == pytest.approx(plain)
    assert post(PATH, request(model=larger))["log_likelihood"] >= plain


@settings(max_examples=10)
@given(seed=st.integers(0, 999), power=st.integers(-8, 8), order=st.permutations(range(3)))
def test_the_unit_of_time_and_the_order_of_levels_change_nothing(post, seed, power, order):
    levels, unit = heated(watch="complete", seed=seed), 10.0**power
    other = [
        at(levels[i]["stresses"]["heat"], failures=[unit * row["lower"] for row in levels[i]["data"]["intervals"]])
        for i in order
    ]
    one, two = post(PATH, request(levels)), post(PATH, request(other))
    for key in ("estimate", "lower", "upper"):
        assert two["coefficients"][0][key] == pytest.approx(one["coefficients"][0][key], rel=1e-4)
        lives = [each["uncertainty"]["b_lives"][0][key] for each in (one, two)]
        assert lives[1] == pytest.approx(unit * lives[0], rel=1e-3)


TWO = [at(80, failures=[900, 1500, 2100]), at(120, failures=[100, 180, 260])]
VOLTS = {"stress": "volts", "relation": "inverse_power"}


@pytest.mark.parametrize(
    ("levels", "reason"),
    [
        ([at(80, suspensions=[2000] * 5), TWO[1]], "only one value of heat"),
        ([at(80, suspensions=[2000]), at(120, suspensions=[2000])], "No unit failed"),
        ([TWO[0], at(120, intervals=[{"lower": 0, "upper": 50, "count": 9}])], "ever steeper"),
        ([at(80, failures=[900]), at(120, failures=[100])], "pass through every failure"),
    ],
)
def test_data_that_cannot_give_a_slope_are_refused(post, levels, reason):
    problem = post(PATH, request(levels), 422)
    assert problem["code"] == "no_estimate"
    assert reason in problem["detail"]


def test_confounded_stresses_are_refused(post):
    levels = [
        level | {"stresses": level["stresses"] | {"volts": volts}} for level, volts in zip(TWO, (5, 9), strict=True)
    ]
    problem = post(PATH, request(levels, relations=[*ARRHENIUS, VOLTS], use={"heat": 50, "volts": 3}), 422)
    assert problem["code"] == "no_estimate"
    assert "change together" in problem["detail"]


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"use": {"heat": -273.15}}, "/use/heat"),
        ({"use": {"Heat": 50}}, "/use"),
        ({"test": {"volts": 5}}, "/test"),
        ({"levels": [TWO[0], {"data": TWO[1]["data"]}]}, "/levels/1/stresses"),
        ({"relations": [VOLTS | {"stress": "heat"}], "use": {"heat": 0}}, "/use/heat"),
        ({"relations": ARRHENIUS * 2}, "/relations/1/stress"),
        ({"model": {"family": "weibull", "fixed": {"scale": 5}}}, "/model/fixed/scale"),
    ],
)
def test_impossible_requests_name_their_field(post, changes, pointer):
    problem = post(PATH, request(TWO) | changes, 422)
    assert (problem["code"], problem["errors"][0]["pointer"]) == ("invalid_request", pointer)


def kelvin(levels):
    return [at(level["stresses"]["heat"] + 273.15, **level["data"]) for level in levels]


@pytest.mark.parametrize(
    ("code", "body"),
    [
        ("life_rises_with_stress", request(heated(scales=(400, 900, 2000)))),
        ("relation_does_not_fit", request(heated(scales=(1500, 1400, 200)))),
        ("shapes_differ", request([*heated(), at(130, failures=list(range(250, 270)))])),
        ("far_extrapolation", request(use={"heat": -20})),
        ("temperatures_look_like_kelvin", request(kelvin(heated()), use={"heat": 323.15})),
        ("stress_ignored", request([e | {"stresses": e["stresses"] | {"volts": i}} for i, e in enumerate(heated())])),
    ],
)
def test_each_doubt_has_its_warning(post, code, body):
    assert code in codes(post(PATH, body))
    assert codes(post(PATH, request())) == []


def test_the_factor_from_known_coefficients_multiplies_over_stresses(post):
    relations = [ARRHENIUS[0] | {"coefficient": 0.7}, VOLTS | {"coefficient": 3}]
    use, test = {"heat": 55, "volts": 4}, {"heat": 125, "volts": 8}
    factor = 8 * np.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    forward, back = (
        post("/v1/acceleration", {"relations": relations, "use": one, "test": two})
        for one, two in ((use, test), (test, use))
    )
    assert (forward["acceleration_factor"], codes(forward)) == (pytest.approx(factor), [])
    assert (back["acceleration_factor"], codes(back)) == (pytest.approx(1 / factor), ["test_milder_than_use"])


def test_the_factor_needs_every_coefficient(post):
    problem = post("/v1/acceleration", {"relations": ARRHENIUS, "use": {"heat": 55}, "test": {"heat": 125}}, 422)
    assert problem["errors"][0]["pointer"] == "/relations/0/coefficient"
