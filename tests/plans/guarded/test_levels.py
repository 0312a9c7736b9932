"""Plans from levels, against the exact bounds of normal theory and simulated data sets."""

from functools import partial

import numpy as np
import pytest
from scipy import optimize, special, stats

from benchmarks import guarded_levels
from lotproof.distributions.distribution import Distribution
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.models.composed import Model
from lotproof.plans.guarded.from_data import choose, guard_for
from lotproof.plans.guarded.pilot import Levels
from lotproof.plans.life_test import LifeTest
from tests.plans.guarded.cases import (
    LOGNORMAL,
    WEIBULL,
    exact_sigma,
    least_fraction,
    lognormal_fraction,
    numbers,
)
from tests.support.answers import codes

B10 = {"measure": "percentile", "percent": 10}
CELSIUS = np.repeat([60.0, 80.0, 100.0], 6)
NOISE = 0.5 * np.random.default_rng(2).normal(size=CELSIUS.size)
ARRHENIUS = {"stress": "temperature", "relation": "arrhenius"}


def energy(celsius):
    return 1 / (8.617333262e-5 * (celsius + 273.15))


LOGS = 8 + 0.7 * (energy(CELSIUS) - energy(40)) + NOISE
LEVELS = [
    {"stresses": {"temperature": celsius}, "data": {"failures": np.exp(LOGS[celsius == CELSIUS]).tolist()}}
    for celsius in np.unique(CELSIUS).tolist()
]
ACCELERATED = {"relations": [ARRHENIUS], "use": {"temperature": 40}, "test": {"temperature": 80}}
# By least squares: ln(factor), its standard error over sigma, and the residual sum of squares.
(SLOPE, _), (SQUARES,), *_ = np.polyfit(energy(CELSIUS), LOGS, 1, full=True)
LOG_FACTOR = SLOPE * (energy(40) - energy(80))
LEVERAGE = (energy(40) - energy(80)) / np.sqrt(CELSIUS.size * energy(CELSIUS).var())


@pytest.fixture(scope="module")
def from_levels(ask):
    def send(test_time, status=200, life=B10, **changes):
        return ask(
            test_time, status, life, **{"data": None, "levels": LEVELS, "model": LOGNORMAL, "producer": None} | changes
        )

    return send


@pytest.mark.parametrize(("test_time", "chance"), [(500, 0.1), (1500, 0.9)])
def test_lots_pool_their_degrees_of_freedom(from_levels, test_time, chance):
    sigma = exact_sigma(6 * LOGS.reshape(3, 6).var(axis=1).sum(), 15, chance)
    expected = lognormal_fraction(test_time / 1000, sigma, 10)
    assert least_fraction(from_levels(test_time)["guarded"]) == pytest.approx(expected, rel=0.03)


def exact_fraction(test_time, chance):
    """The confidence bound for the fraction failing, from the noncentral t."""
    observed = (np.log(test_time / 1000) + LOG_FACTOR) / (LEVERAGE * np.sqrt(SQUARES / 16))
    noncentrality = optimize.brentq(lambda each: stats.nct.sf(observed, 16, each) - chance, -9, 9)
    return stats.norm.cdf(stats.norm.ppf(0.1) + LEVERAGE * noncentrality)


@pytest.mark.parametrize("test_time", [35, 60, 120])
def test_the_shape_and_the_factor_have_the_bounds_of_the_noncentral_t(test_time):
    levels = [Level(LifeData.from_times(level["data"]["failures"]), stresses=level["stresses"]) for level in LEVELS]
    choice = choose(Levels(levels, guarded_levels.ARRHENIUS), Model.named("lognormal"))
    chosen = guard_for(choice, partial(LifeTest, specified_life=1000, **B10), guarded_levels.ONE_RISK).chosen
    ages = chosen.log_ages(test_time, [1.0])
    # The lower bounds come first, then the upper, and this age is the first of each.
    bounds = special.expit(chosen.edge(stats.norm.ppf(0.9), tuple(ages)).logits(ages)).reshape(2, -1)[:, 0]
    assert bounds == pytest.approx([exact_fraction(test_time, chance) for chance in (0.1, 0.9)], rel=0.01)


def test_the_plan_covers_that_bound_and_a_little_more_for_other_ages(from_levels):
    answer = from_levels(60, **ACCELERATED)
    assert exact_fraction(60, 0.07) < least_fraction(answer["guarded"]) < exact_fraction(60, 0.1)
    assert answer["guarded"]["life_test"]["acceleration_factor"] == pytest.approx(np.exp(LOG_FACTOR))
    assert answer["shape_free_test_time"] is answer["fit"]["goodness_of_fit"]["ks"] is None


def test_the_average_is_over_the_shape_and_the_factor(from_levels):
    design = from_levels(45, guard="average", **ACCELERATED)["guarded"]
    middles = (np.arange(300) + 0.5) / 300
    sigmas = exact_sigma(SQUARES, 16, middles)[:, None]
    factors = np.exp(LOG_FACTOR + LEVERAGE * sigmas * stats.norm.ppf(middles))
    accepted = (1 - lognormal_fraction(45 * factors / 1000, sigmas, 10)) ** numbers(design)[0]
    assert design["average_consumer_risk"] == pytest.approx(accepted.mean(), rel=0.02)


def test_a_known_coefficient_leaves_only_the_shape_in_doubt(from_levels):
    answer = from_levels(30, **ACCELERATED | {"relations": [ARRHENIUS | {"coefficient": 0.7}]})
    factor = np.exp(0.7 * (energy(40) - energy(80)))
    expected = lognormal_fraction(30 * factor / 1000, exact_sigma(18 * NOISE.var(), 17, 0.1), 10)
    assert least_fraction(answer["guarded"]) == pytest.approx(expected, rel=0.02)
    assert answer["shape_free_test_time"] == pytest.approx(1000 / factor)


def test_a_stored_test_names_its_condition_and_supports_no_more_than_the_specified_life(from_levels, post, client):
    answer = from_levels(None, model=None, models=[WEIBULL, LOGNORMAL], sample_size=30, unit="h", **ACCELERATED)
    design = answer["guarded"]
    stored = {"plan": design["plan"], "life_test": design["life_test"], "results": [{"failures": 0}]}
    assert numbers(design) == (30, 0)
    assert "h at temperature 80 °C" in design["statement"]
    assert post("/v1/decisions", stored)["confidence_bound"]["life"] == pytest.approx(1000, rel=1e-4)
    sheet = client.post("/v1/sheets", json=stored | {"consumer": {"risk": 0.1}}).text
    assert "at temperature 80 °C" in sheet
    assert "not assured" not in sheet


def test_a_factor_too_uncertain_for_any_test_time_gets_a_remedy_that_works(from_levels):
    asked = ACCELERATED | {"producer": {"risk": 0.05, "life_ratio": 2}}
    hot, mild = from_levels(60, **asked), from_levels(500, **asked | {"test": {"temperature": 50}})
    assert hot["recommended_test_time"] is None
    assert "nearer to use" in hot["advice"][-1]
    assert mild["recommended_test_time"]


@pytest.mark.parametrize(("celsius", "code"), [(20, "test_milder_than_use"), (130, "test_harsher_than_levels")])
def test_a_doubtful_test_condition_is_flagged(from_levels, celsius, code):
    assert code in codes(from_levels(60, **ACCELERATED | {"test": {"temperature": celsius}}))


def test_levels_that_differ_in_shape_are_flagged(from_levels):
    tight = {"data": {"failures": [100, 101, 102, 103, 104, 105]}}
    assert "shapes_differ" in codes(from_levels(500, levels=[*LEVELS, tight]))


@pytest.mark.parametrize(
    ("changes", "code", "pointer"),
    [
        ({"data": {"failures": [1, 2]}}, "invalid_request", "/levels"),
        (ACCELERATED | {"test": None}, "invalid_request", "/test"),
        (ACCELERATED | {"relations": None}, "invalid_request", "/relations"),
        (ACCELERATED | {"levels": None, "data": {"failures": [1, 2]}}, "invalid_request", "/levels"),
        (ACCELERATED | {"life": B10 | {"acceleration_factor": 9}}, "invalid_request", "/life_test/acceleration_factor"),
        (ACCELERATED | {"test": {"temperature": -300}}, "invalid_request", "/test/temperature"),
        (ACCELERATED | {"levels": LEVELS[:1], "model": None}, "no_estimate", "/levels"),
    ],
)
def test_refusals_name_the_field(from_levels, changes, code, pointer):
    problem = from_levels(60, 422, **changes)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)


@pytest.mark.slow
def test_censored_accelerated_tests_give_plans_that_hold_where_nominal_ones_do_not():
    model = Model.named("weibull")
    row = guarded_levels.measure(
        Distribution.checked(model.composition, {"shape": 2}), model, "Accelerated", 60, 1, ["B1"]
    )["B1"]
    # Two standard errors below 90%.
    assert row["guarded"]["holds"] > 0.82
    assert row["nominal"]["holds"] < 0.65


def test_temperatures_keep_their_unit_and_give_the_same_plan(from_levels, client):
    def fahrenheit(stresses):
        return {"temperature": 1.8 * stresses["temperature"] + 32}

    levels = [level | {"stresses": fahrenheit(level["stresses"]), "units": {"temperature": "°F"}} for level in LEVELS]
    conditions = {name: fahrenheit(ACCELERATED[name]) for name in ("use", "test")}
    design = from_levels(60, levels=levels, **ACCELERATED | conditions)["guarded"]
    assert design["plan"] == from_levels(60, **ACCELERATED)["guarded"]["plan"]
    sheet = client.post("/v1/sheets", json={name: design[name] for name in ("plan", "life_test")}).text
    for words in (design["statement"], sheet):
        assert "at temperature 176 °F" in words
        assert "°C" not in words


def test_a_factor_from_known_coefficients_is_said_to_be_assumed(from_levels):
    known = from_levels(30, **ACCELERATED | {"relations": [ARRHENIUS | {"coefficient": 0.7}]})
    assert "is assumed, not fitted" in known["guarded"]["statement"]
    assert "assumed" not in from_levels(60, **ACCELERATED)["guarded"]["statement"]
