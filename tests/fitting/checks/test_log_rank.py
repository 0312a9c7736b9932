import numpy as np
import pytest
from scipy import optimize, stats

from lotproof.datasets.lives.observations import Observations
from lotproof.fitting.checks.log_rank import likelihood_ratio, trend_p_value
from lotproof.fitting.data.risk_set import RiskSets


def sample(seed, size, groups):
    random = np.random.default_rng(seed)
    group = random.integers(groups, size=size)
    times, failed = np.ceil(10 * random.weibull(2, size) * (1 + group / 3)), random.random(size) < 0.7
    counts = random.integers(1, 4, size).astype(float)
    return Observations.of(times, np.where(failed, times, np.inf), counts, np.arange(size)), group


def risk_sets(found, strata):
    return RiskSets(found.entries, found.lower, np.isfinite(found.upper), found.counts, strata)


@pytest.mark.parametrize("seed", range(3))
def test_the_trend_over_two_groups_is_scipys_log_rank_test(seed):
    found, group = sample(seed, 40, 2)
    parts = [found.where(np.repeat(np.flatnonzero(group == g), found.counts[group == g].astype(int))) for g in (0, 1)]
    expected = stats.logrank(*(stats.CensoredData.right_censored(p.lower, np.isinf(p.upper)) for p in parts)).pvalue
    assert trend_p_value(*risk_sets(found, 0 * group).tables(group)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood_ratio_is_that_of_coxs_model_with_entries_and_strata(seed):
    found, group = sample(seed, 60, 3)
    found, strata = found._replace(entries=found.lower // 2 * (found.rows % 2)), found.rows % 3 // 2

    def deviance(logs):
        weights, total = np.exp([0, *logs])[group], 0.0
        for row in np.flatnonzero(np.isfinite(found.upper)):
            time = found.lower[row]
            at_risk = (found.entries < time) & (found.lower >= time) & (strata == strata[row])
            total -= 2 * found.counts[row] * np.log(weights[row] / (found.counts * weights)[at_risk].sum())
        return total

    expected = deviance([0, 0]) - optimize.minimize(deviance, [0, 0]).fun
    assert likelihood_ratio(*risk_sets(found, strata).tables(group)) == pytest.approx(expected, abs=0.02)
