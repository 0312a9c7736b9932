"""The average guard, against weights that have a closed form."""

import numpy as np
import pytest
from scipy import special, stats

from tests.plans.guarded.cases import LOGNORMAL, PILOT, WEIBULL, lognormal_fraction, numbers
from tests.support.answers import codes

LOGS = np.log(PILOT) - np.log(PILOT).mean()
SHAPES = np.geomspace(0.3, 8, 600)


def weibull_lots(time):
    """Fractions failing in the two lots, and weights. Over ln scale, the likelihood integrates to a gamma function."""
    log_weights = (LOGS.size - 1) * np.log(SHAPES) - LOGS.size * special.logsumexp(np.outer(SHAPES, LOGS), axis=1)
    return *(1 - 0.5 ** ((time / life) ** SHAPES) for life in (1000, 2000)), special.softmax(log_weights)


def lognormal_lots(time):
    log_weights = (LOGS.size - 1) * np.log(SHAPES) - LOGS @ LOGS * SHAPES**2 / 2
    return *(lognormal_fraction(time / life, 1 / SHAPES) for life in (1000, 2000)), special.softmax(log_weights)


def mean_risks(size, allowed, bad, good, weights):
    return stats.binom.cdf(allowed, size, bad) @ weights, stats.binom.sf(allowed, size, good) @ weights


@pytest.mark.parametrize(("model", "lots", "time"), [(WEIBULL, weibull_lots, 500), (LOGNORMAL, lognormal_lots, 700)])
def test_the_plan_is_the_least_whose_weighted_risks_hold(ask, model, lots, time):
    design = ask(time, model=model, guard="average")["guarded"]
    size, allowed = numbers(design)
    stated = design["average_consumer_risk"], design["average_producer_risk"]
    assert stated == pytest.approx(mean_risks(size, allowed, *lots(time)), rel=2e-3)
    for fewer in range(2, size + 1):
        consumer, producer = mean_risks(fewer, np.arange(min(fewer, allowed + 2))[:, None], *lots(time))
        assert ((consumer <= 0.1) & (producer <= 0.05)).any() == (fewer == size)


@pytest.mark.parametrize(("time", "models"), [(650, [WEIBULL, LOGNORMAL]), (650, None), (1500, None)])
def test_the_average_holds_under_the_weibull_and_the_lognormal_each(ask, time, models):
    design = ask(time, model=None, models=models, guard="average")["guarded"]
    size, allowed = numbers(design)

    def worst(size, allowed):
        return np.max([mean_risks(size, allowed, *lots(time)) for lots in (weibull_lots, lognormal_lots)], axis=0)

    stated = design["average_consumer_risk"], design["average_producer_risk"]
    assert stated == pytest.approx(worst(size, allowed), rel=5e-3)
    assert stated[0] <= 0.1
    assert stated[1] <= 0.05
    consumer, producer = worst(size - 1, np.arange(size - 1)[:, None])
    assert not ((consumer <= 0.1) & (producer <= 0.05)).any()


@pytest.mark.parametrize(("law", "is_flagged"), [(stats.invweibull(2.5), True), (stats.lognorm(0.5), False)])
def test_a_better_fit_that_the_average_leaves_out_is_flagged(ask, law, is_flagged):
    data = {"failures": (1000 * law.ppf((np.arange(20) + 0.5) / 20)).tolist()}
    answer = ask(600, data=data, model=None, producer=None, guard="average")
    assert answer["fit"]["name"] != "inverse_weibull"
    assert ("rival_not_covered" in codes(answer)) == is_flagged


def test_a_rival_of_a_named_model_is_not_said_to_be_covered_by_averaging(ask):
    (message,) = [each["message"] for each in ask(guard="average")["warnings"] if each["code"] == "rival_not_covered"]
    assert "worst-case guard" in message


def test_only_the_guarded_statement_makes_the_weaker_promise(ask):
    answer = ask(guard="average")
    assert "weaker" in answer["guarded"]["statement"]
    assert "Choose it when" in answer["guarded"]["statement"]
    assert "weaker" not in answer["nominal"]["statement"]
    assert "on average only" in answer["advice"][0]
    assert answer["guarded"]["consumer_risk_range"]["upper"] > 0.1


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"model": WEIBULL | {"generators": ["exponentiated"]}}, "exponentiated Weibull"),
        ({"model": {"family": "lomax"}}, "Lomax"),
        ({"data": {"failures": [300], "suspensions": [900] * 9}}, "Weibull"),
    ],
)
def test_a_model_without_a_sound_average_is_refused_by_name(ask, changes, name):
    problem = ask(status=422, guard="average", **changes)
    assert problem["errors"][0]["pointer"] == "/guard"
    assert f"cannot be computed for the {name}" in problem["detail"]
