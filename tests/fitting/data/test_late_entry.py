import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.models.composed import Model
from tests.fitting.reference import log_likelihood, maximum

WEIBULL = {"family": "weibull"}


def fleet(units, seed=0, inspected=0.0):
    """Rows of a Weibull(2.5, 50) fleet, of which only those alive when the records begin are known."""
    generator = np.random.default_rng(seed)
    lives, entries = 50 * generator.weibull(2.5, units), np.maximum(generator.uniform(-10, 60, units), 0).round()
    lives, entries = lives[lives > entries], entries[lives > entries]
    failed, rounded = lives < entries + 25, generator.random(lives.size) < inspected
    lower = np.where(failed, np.where(rounded, np.floor(lives), lives), entries + 25)
    upper = np.where(failed, np.where(rounded, np.ceil(lives), lives), np.inf)
    return lower, upper, np.ones(lives.size), entries


@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma"])
@pytest.mark.parametrize("units", [120, 3000])
def test_the_fit_is_the_maximum_of_the_conditional_likelihood(family, units):
    rows = fleet(units, inspected=0.3)
    fit = Fitter(LifeData.from_bounds(*rows)).fit(Model.named(family))
    best, value = maximum(lambda x: log_likelihood(family, np.exp(x[0]), np.exp(x[1]), *rows), [0.5, 3.5])
    assert fit.status == "converged"
    assert fit.log_likelihood == pytest.approx(value, abs=1e-6)
    assert list(fit.distribution.parameters.values()) == pytest.approx(np.exp(best), rel=1e-4)


@pytest.mark.parametrize("units", [100, 12_000])
def test_profile_bounds_lie_where_the_conditional_deviance_is_critical(units):
    rows = fleet(units)
    fit = Fitter(LifeData.from_bounds(*rows)).fit(Model.named("weibull"))
    b10 = confidence_intervals(fit, IntervalRequest(0.9, "plain_profile", [0.1])).lives[0]
    for life in (b10.lower.value, b10.upper.value):
        best = optimize.minimize_scalar(
            lambda shape, life=life: -log_likelihood("weibull", shape, life / (-np.log(0.9)) ** (1 / shape), *rows),
            bounds=(1, 6),
        )
        assert 2 * (fit.log_likelihood + best.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=5e-3)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.integers(5, 60))
def test_rows_keep_each_entry_with_its_outcome(seed, units):
    lower, upper, _, entries = given_rows = fleet(units, seed, inspected=0.8)
    data = LifeData.from_bounds(*given_rows)
    low, high, counts, ages = data.rows()
    kept = np.repeat(np.column_stack([low, high, ages]), counts.astype(int), axis=0)
    assert sorted(kept.tolist()) == sorted(np.column_stack([lower, upper, entries]).tolist())

    # With a unit's score made of its outcome's and its entry's, the columns' scores add up to the units' squares.
    samples = Samples.of(data)
    outcome_scores, entry_scores = np.cos(data.bounds()[0]), np.sin(data.late_entries.times)
    scores = np.concatenate([outcome_scores, entry_scores])
    weights = np.concatenate([term.counts[0] for term in samples.terms]) * samples.unit_scores(scores)
    assert weights @ scores == pytest.approx(((np.cos(lower) + np.sin(entries)) ** 2).sum())


@pytest.mark.parametrize("family", ["weibull", "loglogistic"])
def test_entries_too_late_to_show_a_shape_have_no_regular_maximum(client, family):
    rows = [{"lower": time, "upper": time, "entry": 100} for time in (101, 102, 103, 105, 108, 115, 130, 200, 900, 9e3)]
    answer = client.post("/v1/fits", json={"data": {"intervals": rows}, "model": {"family": family}}).json()
    assert answer["status"] == "boundary"
    assert "no_regular_maximum" in [warning["code"] for warning in answer["warnings"]]


@pytest.mark.parametrize(
    "row",
    [
        {"lower": 30, "upper": 30, "entry": 30},
        {"lower": 30, "upper": 30, "entry": 31},
        {"lower": 0, "upper": 30, "entry": 30},
        {"lower": 30, "upper": None, "entry": 31},
    ],
)
def test_an_entry_after_the_outcome_is_refused_by_row(client, row):
    data = {"failures": [5, 9], "intervals": [{"lower": 7, "upper": None}, row]}
    problem = client.post("/v1/fits", json={"data": data, "model": WEIBULL}).json()
    assert problem["code"] == "invalid_request"
    assert "/data/intervals/1" in str(problem)


def test_what_an_entry_implies_need_not_be_spelt_out(client):
    def fitted(*rows):
        data = {"failures": [5, 9, 14, 22], "intervals": rows}
        return client.post("/v1/fits", json={"data": data, "model": WEIBULL}).json()

    failed_by = {"lower": 0, "upper": 12, "entry": 4, "mode": "seal"}
    never_watched = {"lower": 8, "upper": None, "entry": 8}
    assert fitted(failed_by, never_watched) == fitted({"lower": 4, "upper": 12, "entry": 4})
    assert fitted({"lower": 6, "upper": 6, "entry": 0}) == fitted({"lower": 6, "upper": 6})
