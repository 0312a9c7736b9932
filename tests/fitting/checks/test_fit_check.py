"""The check of fit, against its definition written out with SciPy, and against simulation."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from tests.fitting.reference import LAWS
from tests.support.answers import codes

WEIBULL = {"family": "weibull"}


def fitted(failures, suspensions=(), family="weibull"):
    return Fitter(LifeData.from_times(failures, suspensions)).fit(Model.named(family))


def weak_tenth(seed, units=200):
    generator = np.random.default_rng(seed)
    return np.append(170 * generator.weibull(1.2, units // 10), 4000 * generator.weibull(3, units - units // 10))


def by_definition(family, parameters, failures, exits, entries):
    """Unit by unit, with a projection matrix. No failures are tied."""
    failures, count = np.sort(failures), len(failures)
    ranks = sorted({math.ceil(share * count) for share in (7 / 8, 3 / 4, *0.5 ** np.arange(1, 30))} - {count})
    edges = np.array([0, *failures[np.array(ranks) - 1], exits.max()])
    rises = np.diff([0, *ranks, count + 0.5 * (exits.max() > failures[-1])])

    def expected(logs):
        hazard = lambda ages: -LAWS[family].logsf(ages, np.exp(logs[0]), scale=np.exp(logs[1]))  # noqa: E731
        spans = pairwise(edges)
        return np.array([(hazard(exits.clip(*span)) - hazard(entries.clip(*span))).sum() for span in spans])

    logs = np.log(parameters)
    slopes = np.array([np.log(expected(logs + step) / expected(logs - step)) for step in 1e-5 * np.eye(2)])
    columns = (slopes * np.sqrt(rises)).T
    sums = (np.tri(rises.size) * np.sqrt(rises)) @ (np.eye(rises.size) - columns @ np.linalg.pinv(columns))
    varies = np.linalg.norm(sums, axis=1) > 1e-4 * math.sqrt(count)
    sums = sums[varies] / np.linalg.norm(sums[varies], axis=1, keepdims=True)
    sizes = np.abs(sums @ stats.norm.ppf(stats.gamma.cdf(expected(logs), rises)))
    length = np.arccos(np.abs(np.diag(sums @ sums.T, 1)).clip(0, 1)).sum()
    p_value = 2 * stats.norm.sf(sizes.max()) + length * math.exp(-(sizes.max() ** 2) / 2) / math.pi
    return min(p_value, 1), edges[1:][varies][sizes.argmax()]


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize(("units", "latest_entry"), [(14, 0), (90, 0), (90, 0.7), (7000, 0)])
def test_the_p_value_follows_its_definition(family, units, latest_entry):
    generator = np.random.default_rng(units)
    lives, entries = LAWS[family].rvs(1.2, size=units, random_state=generator), latest_entry * generator.random(units)
    lives, entries = lives[lives > entries], entries[lives > entries]
    exits = np.minimum(lives, entries + generator.exponential(3, lives.size))
    data = LifeData.from_bounds(exits, np.where(exits == lives, exits, np.inf), np.ones(exits.size), entries)
    fit = Fitter(data).fit(Model.named(family))
    expected = by_definition(family, list(fit.distribution.parameters.values()), lives[exits == lives], exits, entries)
    assert fit.fit_check[:2] == pytest.approx(expected, rel=1e-2 if units > 2000 else 1e-4)


def test_a_weak_tenth_is_reported_with_its_fractions(post):
    lives = weak_tenth(0)
    answer = post("/v1/fits", {"data": {"failures": lives.tolist()}, "model": WEIBULL})
    check, parameters = answer["goodness_of_fit"]["fit_check"], answer["distribution"]["parameters"]
    assert codes(answer) == ["model_contradicted"]
    assert check["empirical"] == pytest.approx(np.mean(lives <= check["time"]))
    assert check["fitted"] == pytest.approx(
        stats.weibull_min.cdf(check["time"], parameters["shape"], 0, parameters["scale"])
    )
    assert f"{100 * check['empirical']:.3g}% of the units" in answer["warnings"][0]["message"]
    assert "/v1/fits/mixture" in answer["warnings"][0]["message"]


def test_a_comparison_says_that_its_choice_is_contradicted(post):
    answer = post("/v1/fits/compare", {"data": {"failures": weak_tenth(1).tolist()}, "models": [WEIBULL]})
    assert "model_contradicted" in codes(answer)
    assert "contradict" in answer["reason"]


def test_failures_found_at_inspections_are_checked_by_their_counts(post):
    edges = [0, 250, 500, 1000, 2000, 3000, 4000, 5000, 20_000]
    counts = np.histogram(weak_tenth(2), edges)[0].tolist()
    rows = [{"lower": a, "upper": b, "count": n} for a, b, n in zip(edges, edges[1:], counts, strict=False)]
    answer = post("/v1/fits", {"data": {"intervals": rows}, "model": WEIBULL})
    assert (codes(answer), answer["goodness_of_fit"]["fit_check"]) == (["model_contradicted"], None)


@pytest.mark.parametrize("failures", [[1, 2, 3, 400], [1] * 20 + [2] * 20])
def test_too_few_failures_or_times_are_not_checked(failures):
    assert (fitted(failures).fit_check, fitted(failures).contradiction) == (None, None)


def test_right_models_are_seldom_contradicted():
    samples = np.random.default_rng(3).weibull(2, (600, 40))
    assert 1 <= sum(fitted(lives).contradiction is not None for lives in samples) <= 15


@pytest.mark.parametrize("rounding", [np.rint, np.ceil, np.floor])
def test_rounding_neither_contradicts_a_right_model_nor_hides_a_wrong_one(rounding):
    samples = np.maximum(rounding(4 * np.random.default_rng(4).weibull(2, (60, 500))), 0.5)
    assert sum(fitted(lives).contradiction is not None for lives in samples) <= 3
    assert fitted(np.maximum(rounding(weak_tenth(5, 500) / 250), 0.5)).contradiction


def test_rounding_that_moves_the_estimates_is_pointed_out():
    lives = np.random.default_rng(6).weibull(1, 1000)
    assert [warning.code for warning in fitted(np.ceil(2 * lives)).warnings] == ["times_rounded"]
    assert fitted(np.ceil(1000 * lives)).warnings == []
    assert [warning.code for warning in fitted([168] * 6 + [500] * 9, [1000] * 20).warnings] == ["times_rounded"]


@settings(max_examples=40)
@given(
    st.lists(st.integers(1, 400), min_size=5, max_size=30), st.integers(0, 500), st.sampled_from([2.0**-60, 2.0**70])
)
def test_the_unit_of_time_does_not_matter(times, survivors, factor):
    times = np.array([*times, 401.0]) * math.pi
    first, second = (fitted(times * each, [1500 * each] * survivors).fit_check for each in (1, factor))
    assert (first is None) == (second is None)
    if first:
        assert 0 <= first.p_value <= 1
        assert second.p_value == pytest.approx(first.p_value, rel=1e-2, abs=1e-9)
