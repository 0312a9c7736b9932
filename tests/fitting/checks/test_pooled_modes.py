"""The test of one shape for all modes, against separate fits by brute force."""

import numpy as np
import pytest

from lotproof.fitting.checks.pooled_modes import shape_test
from lotproof.fitting.data.rows import Rows
from tests.fitting.reference import log_likelihood, maximum
from tests.support.answers import codes

WEIBULL = {"family": "weibull"}


def competing(shapes, scales, units=60, seed=0, latest_entry=0.0):
    generator = np.random.default_rng(seed)
    lives = generator.weibull(shapes, (units, len(shapes))) * scales
    ages, entries = np.minimum(lives.min(axis=1), 300), latest_entry * generator.random(units)
    rows = zip(ages.tolist(), lives.argmin(axis=1), entries.tolist(), strict=True)
    return [
        {"lower": age, "upper": age if age < 300 else None, "entry": entry}
        | ({"mode": "ab"[mode]} if age < 300 else {})
        for age, mode, entry in rows
        if age > entry
    ]


@pytest.mark.parametrize("latest_entry", [0, 60])
def test_the_shapes_and_the_statistic_are_those_of_separate_fits(latest_entry):
    rows = competing([1.0, 1.9], [450, 340], 90, latest_entry=latest_entry)
    ages, entries = (np.array([row[key] for row in rows]) for key in ("lower", "entry"))

    def height(mode, log_shape, log_scale):
        upper = np.where([row.get("mode") == mode for row in rows], ages, np.inf)
        return log_likelihood("weibull", np.exp(log_shape), np.exp(log_scale), ages, upper, np.ones(ages.size), entries)

    (a, of_a), (b, of_b) = (maximum(lambda x, mode=mode: height(mode, *x), [0.3, 6]) for mode in "ab")
    common = maximum(lambda x: height("a", x[0], x[1]) + height("b", x[0], x[2]), [0.3, 6, 6])[1]
    upper, modes = np.where(ages < 300, ages, np.inf), [row.get("mode") for row in rows]
    found = shape_test(Rows(ages, upper, np.ones(ages.size), entries, modes, "", (("intervals", ages.size),)))
    assert found.shapes == pytest.approx({"a": np.exp(a[0]), "b": np.exp(b[0])}, rel=1e-4)
    # The correction for small samples takes about 1% off.
    assert 0.98 < found.statistic / (2 * (of_a + of_b - common)) < 1


@pytest.mark.parametrize(("shapes", "expected"), [([0.67, 4.3], True), ([2, 2], False)])
def test_each_route_that_pools_modes_says_so(post, shapes, expected):
    data = {"intervals": competing(shapes, [450, 340])}
    levels = [{"stresses": {"load": load}, "data": data} for load in (1, 2)]
    relation = {"relations": [{"stress": "load", "relation": "exponential"}], "use": {"load": 0}}
    answers = [
        post("/v1/fits/compare", {"data": data, "models": [WEIBULL]}),
        post("/v1/fits/levels", {"levels": levels, "model": WEIBULL}),
        post("/v1/fits/accelerated", {"levels": levels, "model": WEIBULL} | relation),
    ]
    assert ["modes_pooled" in codes(answer) for answer in answers] == [expected] * 3


def test_a_mode_that_only_the_harsh_level_brings_on_is_pointed_out(post):
    levels = [
        {"stresses": {"load": load}, "data": {"intervals": competing([2, 2], [300, scale])}}
        for load, scale in ((1, 1500), (2, 200))
    ]
    relation = {"relations": [{"stress": "load", "relation": "exponential"}], "use": {"load": 0}}
    assert "modes_pooled" in codes(post("/v1/fits/accelerated", {"levels": levels, "model": WEIBULL} | relation))


@pytest.mark.parametrize(
    "rows",
    [
        [{"lower": 5, "upper": 5, "mode": mode, "count": 9} for mode in "ab"] + [{"lower": 9, "upper": None}],
        [{"lower": age, "upper": age, "mode": str(age)} for age in range(1, 9)],
        [{"lower": 1, "upper": 1, "mode": "a", "count": 0}, {"lower": 0, "upper": 2}, {"lower": 3, "upper": 4}],
    ],
)
def test_modes_that_say_nothing_of_their_shapes_raise_no_doubt(post, rows):
    assert "modes_pooled" not in codes(post("/v1/fits", {"data": {"intervals": rows}, "model": WEIBULL}))
