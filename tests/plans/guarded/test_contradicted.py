"""Plans from data that contradict their model."""

import numpy as np
import pytest
from scipy import stats

from tests.plans.guarded.cases import numbers
from tests.support.answers import codes

# Twenty weak units among 180 good ones, each at its expected quantile, and watched until 5,000.
WEAK, GOOD = (
    stats.weibull_min(shape, scale=scale).ppf((np.arange(count) + 0.5) / count)
    for shape, scale, count in ((1.2, 200, 20), (4, 5200, 180))
)
MIXED = {"failures": [*WEAK, *GOOD[GOOD < 5000]], "suspensions": [5000] * int((GOOD >= 5000).sum())}
B5 = {"measure": "percentile", "percent": 5, "specified_life": 500}


@pytest.fixture(scope="module")
def mixed(ask):
    return lambda test_time=1000, life=B5, **changes: ask(test_time, 200, life, data=MIXED, producer=None, **changes)


def test_only_the_shape_free_test_is_recommended_and_every_design_says_why(mixed):
    answer = mixed()
    assert codes(answer).count("model_contradicted") == 1
    assert answer["recommended_test_time"] == 500
    # 0.95^45 is the first power under 0.1.
    assert answer["advice"] == [
        "The data contradict the Weibull, so rely on no plan that rests on it. Use the test of 45 units for a time of "
        "500, with no failures allowed: it runs to the life that it assures, so its consumer's risk holds whatever "
        "the distribution. Its producer's risk may not."
    ]
    for design in (answer["nominal"], answer["guarded"], *answer["alternatives"]):
        assert "model_contradicted" in codes(design)
        assert design["life_test"]["model_contradicted"] is True


@pytest.mark.parametrize(
    ("changes", "needed"),
    [({"life": {"measure": "mean"}}, None), ({"test_time": None, "sample_size": 20}, 45), ({"max_units": 44}, 45)],
)
def test_without_a_shape_free_test_at_hand_nothing_is_recommended(mixed, changes, needed):
    answer = mixed(**changes)
    assert answer["guarded"]
    assert (answer["recommended_test_time"], answer["least_sample_size"]) == (None, needed)
    assert not any("Use the" in sentence for sentence in answer["advice"])


def test_whatever_uses_the_stored_test_repeats_the_warning(mixed, post):
    design = mixed()["nominal"]
    stored, asked = {name: design[name] for name in ("plan", "life_test")}, {"consumer": {"risk": 0.1}}
    assert "model_contradicted" in codes(post("/v1/decisions", stored | {"results": [{"failures": 0}]}))
    assert "model_contradicted" in codes(post("/v1/plans/oc", stored))
    options = post("/v1/plans/options", {"life_test": design["life_test"]} | asked)
    assert codes(options) == ["model_contradicted"]
    assert (numbers(options["cheapest"]), options["cheapest"]["life_test"]["test_time"]) == ((45, 0), 500)
    elsewhere = post("/v1/plans/options", {"life_test": design["life_test"], "test_times": [800]} | asked)
    assert elsewhere["cheapest"] is None


def test_right_data_leave_no_mark(ask):
    answer = ask(1500)
    assert answer["warnings"] == []
    assert "model_contradicted" not in answer["guarded"]["life_test"]


def modes(*shapes):
    """Sixty units, each of which fails by the first of two Weibull modes with these shapes."""
    lives = 1000 * np.random.default_rng(0).weibull(shapes, (60, 2))
    return {"intervals": [{"lower": row.min(), "upper": row.min(), "mode": "AB"[row.argmin()]} for row in lives]}


@pytest.mark.parametrize(("shapes", "is_pooled"), [((0.7, 4), True), ((2, 2), False)])
def test_modes_of_unlike_shape_are_pointed_out(ask, shapes, is_pooled):
    for pilot in ({"data": modes(*shapes)}, {"data": None, "levels": [{"data": modes(*shapes)}] * 2}):
        assert ("modes_pooled" in codes(ask(1000, **pilot))) == is_pooled
