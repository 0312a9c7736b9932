"""Kaplan-Meier's and Turnbull's estimates, and the points of plots, for units that entered late."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.fitting.checks.diagnostics import diagnose
from lotproof.fitting.checks.nonparametric import Unwatched, empirical_steps
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.reports.charts.observed import Observed
from tests.distributions.cases import make

units = st.lists(st.tuples(st.integers(0, 9), st.integers(1, 8), st.booleans()), min_size=1, max_size=25)
TRUTH = stats.weibull_min(2, 0, 10)


def watched(drawn):
    entries, spans, failed = np.array(drawn, dtype=float).T
    exits = entries + spans
    return (
        entries,
        exits,
        failed,
        LifeData.from_bounds(exits, np.where(failed, exits, np.inf), np.ones(exits.size), entries),
    )


def fleet(ages, span, size=300_000):
    """Units that had survived to one of the ages, each then watched for the span."""
    rng = np.random.default_rng(0)
    lives, entries = TRUTH.rvs(size, random_state=rng), rng.choice(ages, size)
    lives, entries = lives[lives > entries], entries[lives > entries]
    return np.minimum(lives, entries + span), lives <= entries + span, entries


@given(units)
def test_kaplan_meier_counts_a_unit_at_risk_only_after_its_entry(drawn):
    entries, exits, failed, data = watched(drawn)
    survival, expected = 1.0, []
    for time in np.unique(exits[failed > 0]):
        at_risk, failures = ((entries < time) & (exits >= time)).sum(), failed[exits == time].sum()
        survival *= 1 - failures / (at_risk + (at_risk == failures and (entries >= time).any()))
        expected.append(survival)
    assert np.exp(empirical_steps(data).after.log_sf) == pytest.approx(expected)


@given(units)
def test_unwatched_ages_are_those_with_no_unit_at_risk(drawn):
    entries, exits, _, data = watched(drawn)
    ages, (start, end) = np.arange(exits.max())[:, None] + 0.5, Unwatched.of(data)
    assert (((start < ages) & (ages < end)).any(axis=1) == ~((entries < ages) & (ages < exits)).any(axis=1)).all()


def test_turnbull_on_shared_inspections_is_the_life_table():
    exits, failed, entries = fleet([0, 3, 6], 7, 600)
    lower = np.where(failed, np.floor(exits), exits)
    steps = empirical_steps(
        LifeData.from_bounds(lower, np.where(failed, lower + 1, np.inf), np.ones(lower.size), entries)
    )
    hazards = [(failed & (lower == age)).sum() / ((entries <= age) & (exits > age)).sum() for age in steps.start]
    assert steps.converged
    assert np.exp(steps.after.log_sf) == pytest.approx(np.cumprod(1 - np.array(hazards)))


def test_turnbull_recovers_the_truth_from_overlapping_intervals():
    exits, failed, entries = fleet([0, 1, 5, 6], 9, 40_000)
    lower = np.where(failed, entries + 3 * np.floor((exits - entries) / 3), exits)
    steps = empirical_steps(
        LifeData.from_bounds(lower, np.where(failed, lower + 3, np.inf), np.ones(lower.size), entries)
    )
    assert np.exp(steps.after.log_sf) == pytest.approx(TRUTH.sf(steps.end), abs=0.015)


def test_a_model_fills_in_only_the_ages_that_nobody_watched():
    exits, failed, entries = fleet([4, 11], 3)
    data = LifeData.from_bounds(exits, np.where(failed, exits, np.inf), np.ones(exits.size), entries)
    found = diagnose(Fitter(data).fit(Model.named("weibull").holding({"shape": 2})), 200)
    assert (found.empirical.estimator, [warning.code for warning in found.warnings]) == (
        "kaplan_meier",
        ["ages_not_watched"],
    )
    times, plotted, _ = found.pp
    assert plotted == pytest.approx(TRUTH.cdf(times), abs=0.01)
    _, times, *survival = found.survival
    conditional = TRUTH.sf(times) / TRUTH.sf(4) * np.where(times > 11, TRUTH.sf(7) / TRUTH.sf(11), 1)
    assert survival == [pytest.approx(conditional, abs=0.015)] * 2


def test_the_histogram_is_of_units_from_new():
    exits, failed, entries = fleet([2, 6, 9], 8)
    data = LifeData.from_bounds(exits, np.where(failed, exits, np.inf), np.ones(exits.size), entries)
    edges, shares = Observed(data, make("weibull", shape=2, scale=10)).histogram(logarithmic=False)
    late = edges[1:] >= 2
    assert np.cumsum(shares)[late] == pytest.approx(TRUTH.cdf(edges[1:][late]), abs=0.01)
