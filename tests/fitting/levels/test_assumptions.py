"""What a fit to levels assumes: the units of its stresses, its model, and one shape."""

import numpy as np
import pytest
from scipy import stats

from tests.support.answers import codes

WEIBULL = {"family": "weibull"}
LIVES = {85: [1850, 2610, 2940, 3900, 5100], 105: [610, 905, 1230, 1710, 2390], 125: [175, 290, 470, 655, 1010]}
SCALES = {"°C": lambda c: c, "°F": lambda c: 1.8 * c + 32, "K": lambda c: c + 273.15}


def heated(unit="°C", written=None, relation="arrhenius", stress="Temp", **known):
    convert, units = SCALES[unit], {stress: written or unit}
    return {
        "levels": [
            {"stresses": {stress: convert(c)}, "units": units, "data": {"failures": t}} for c, t in LIVES.items()
        ],
        "model": WEIBULL,
        "relations": [{"stress": stress, "relation": relation, **known}],
        "use": {stress: convert(55)},
        "test": {stress: convert(125)},
    }


def lot(name, shape, scale, units=40):
    """Without noise: the quantiles of a Weibull."""
    return {
        "name": name,
        "data": {"failures": stats.weibull_min.ppf((np.arange(units) + 0.5) / units, shape, 0, scale).tolist()},
    }


def numbers(interval):
    return [interval[key] for key in ("estimate", "lower", "upper")]


def compared(post, *levels):
    return post("/v1/fits/levels", {"levels": levels, "model": WEIBULL})


@pytest.mark.parametrize("relation", ["arrhenius", "eyring"])
@pytest.mark.parametrize(
    ("unit", "written", "use"), [("°F", "°F", "131 °F"), ("°F", "deg F", "131 °F"), ("K", "K", "328.15 K")]
)
def test_a_temperature_gives_the_same_lives_in_any_unit(post, relation, unit, written, use):
    celsius, other = (post("/v1/fits/accelerated", heated(*each, relation)) for each in (("°C", "°C"), (unit, written)))
    assert numbers(other["acceleration_factor"]) == pytest.approx(numbers(celsius["acceleration_factor"]), rel=1e-5)
    assert (codes(other), f"At Temp {use}," in other["statement"]) == (codes(celsius), True)


def test_a_known_factor_takes_a_unit(post):
    body = {key: value for key, value in heated("°F", coefficient=0.7).items() if key in ("relations", "use", "test")}
    factor = np.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    assert post("/v1/acceleration", body | {"units": {"Temp": "°F"}})["acceleration_factor"] == pytest.approx(factor)


@pytest.mark.parametrize(
    ("units", "pointer"),
    [
        ([{"Temp": "°F"}, {"Temp": "°F"}, {}], "/levels/2/units"),
        ([{"Temp": "°F"}, {"Temp": "K"}, {"Temp": "°F"}], "/levels/1/units"),
        ([{"Temp": "kV"}] * 3, "/levels/0/units/Temp"),
        ([{"temp": "°F"}] * 3, "/levels/0/units/temp"),
    ],
)
def test_units_that_disagree_or_cannot_apply_are_refused(post, units, pointer):
    body = heated()
    body["levels"] = [level | {"units": each} for level, each in zip(body["levels"], units, strict=True)]
    assert [error["pointer"] for error in post("/v1/fits/accelerated", body, 422)["errors"]] == [pointer]


@pytest.mark.parametrize(("stress", "warns"), [("Temp (°F)", True), ("temp_k", True), ("Temp °C", False), ("F", False)])
def test_a_name_that_suggests_another_unit_is_pointed_out(post, stress, warns):
    body = heated(stress=stress)
    body["levels"] = [level | {"units": {}} for level in body["levels"]]
    assert ("temperature_unit_assumed" in codes(post("/v1/fits/accelerated", body))) == warns


@pytest.mark.parametrize(("written", "expected"), [("K", True), ("°C", False)])
def test_celsius_called_kelvin_is_pointed_out(post, written, expected):
    assert ("temperatures_look_like_celsius" in codes(post("/v1/fits/accelerated", heated("°C", written)))) == expected


def test_a_factor_from_a_given_coefficient_has_no_bounds(post):
    answer = post("/v1/fits/accelerated", heated(coefficient=0.7))
    assert answer["acceleration_factor"].items() >= {"lower": None, "upper": None, "lower_status": "assumed"}.items()
    assert "0.7 eV (assumed)" in answer["statement"]


def test_lots_whose_shapes_differ_are_judged_by_their_own_fits(post):
    levels = [lot("Wide", 1, 3000), lot("Narrow", 5, 1200)]
    answer = compared(post, *levels)
    assert answer["shapes_differ"]
    assert "Narrow has the longest B10 life" in answer["statement"]
    assert "Wide has the longest median life" in answer["statement"]
    alone = post("/v1/fits", {"data": levels[0]["data"], "model": WEIBULL, "uncertainty": {}})["uncertainty"]
    assert numbers(answer["level_fits"][0]["own_uncertainty"]["b_lives"][0]) == pytest.approx(
        numbers(alone["b_lives"][0]), rel=1e-5
    )


@pytest.mark.parametrize(
    ("scales", "words"),
    [
        ((1000, 1020), "The data do not show that the levels' lives differ"),
        ((1000, 2000), "B lasts longest: about 2 times as long as A (p < 0.0001)."),
        ((1000, 3000, 2000), "B lasts longest: about 3 times as long as A, the shortest."),
        ((1000, 2950, 3000), "The data do not show that it outlasts B."),
    ],
)
def test_the_statement_claims_no_more_than_the_data_show(post, scales, words):
    answer = compared(post, *(lot(name, 2, scale) for name, scale in zip("ABC", scales, strict=False)))
    assert words in answer["statement"]
    assert ("outlasts" in answer["statement"]) == ("outlasts" in words)
    assert answer["level_fits"][0]["own_uncertainty"] is None


@pytest.mark.parametrize(("count", "words"), [(2, "with all times converted to A"), (6, "in ")])
def test_a_weak_few_in_every_lot_contradict_the_model(post, count, words):
    lives = np.array(lot("", 1.2, 170, 6)["data"]["failures"] + lot("", 3, 4000, 54)["data"]["failures"])
    answer = compared(
        post, *({"name": "ABCDEF"[i], "data": {"failures": (lives * (i + 1)).tolist()}} for i in range(count))
    )
    assert f"The data contradict the Weibull: {words}" in answer["warnings"][0]["message"]
    assert "cannot say which" in answer["statement"]


def test_many_lots_stopped_at_a_few_failures_do_not_contradict_a_right_model(post):
    lives = np.sort(np.random.default_rng(0).weibull(2, (20, 10)))
    levels = [{"data": {"failures": row[:3].tolist(), "suspensions": [row[2]] * 7}} for row in lives]
    assert "model_contradicted" not in codes(compared(post, *levels))


@pytest.mark.parametrize("lists", [{"percents": []}, {"percents": [], "times": [100]}])
@pytest.mark.parametrize("method", ["profile", "wald", "plain_profile"])
def test_every_fit_takes_empty_lists(post, lists, method):
    asked = {"model": WEIBULL, "uncertainty": lists | {"method": method}}
    rows = [{"lower": t, "upper": t, "mode": str(mode)} for mode, times in LIVES.items() for t in times]
    found = [
        post("/v1/fits", {"data": {"intervals": rows}} | asked)["uncertainty"],
        post("/v1/fits/modes", {"data": {"intervals": rows}} | asked)["system"],
        post("/v1/fits/levels", {"levels": heated()["levels"]} | asked)["level_fits"][1],
        post("/v1/fits/accelerated", heated() | asked)["uncertainty"],
    ]
    assert [(each["b_lives"], len(each["reliabilities"])) for each in found] == [([], len(lists.get("times", [])))] * 4
