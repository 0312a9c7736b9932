"""Rank tests of whether groups differ in life, under censoring, late entry, counts and strata."""

import numpy as np
from scipy.special import chdtrc

from lotproof.arrays import Array

_ITERATIONS, _SETTLED = 40, 1e-2
# Bartlett's correction for exponential samples, times this. Simulated, it holds the level down to groups of three.
_SMALL_SAMPLE_FACTOR = 2.5


def likelihood_ratio(failed: Array, at_risk: Array) -> float:
    """Twice the gain in Cox's partial likelihood, with Breslow's ties, from a hazard ratio for each group."""
    observed, deaths, everyone = failed.sum(axis=0), failed.sum(axis=1), at_risk.sum(axis=1)
    ratios, statistic = np.ones(observed.size), 0.0
    for _ in range(_ITERATIONS):
        # Setting each ratio to observed over expected always raises the likelihood.
        ratios = observed / ((deaths / (at_risk @ ratios)) @ at_risk)
        gain = observed @ np.log(np.where(observed > 0, ratios, 1)) - deaths @ np.log(at_risk @ ratios / everyone)
        previous, statistic = statistic, 2 * float(gain)
        if statistic - previous < _SETTLED:
            break
    return max(statistic, 0)


def difference_p_value(failed: Array, at_risk: Array) -> float:
    """Of equal hazards in all groups: the log-rank test in its likelihood-ratio form, which small groups upset less."""
    present = at_risk.any(axis=0)
    failed, at_risk = failed[:, present], at_risk[:, present]
    if (freedom := failed.shape[1] - 1) < 1:
        return 1.0
    expected = (failed.sum(axis=1) / at_risk.sum(axis=1)) @ at_risk
    sizes = np.maximum((failed.sum(axis=0) + expected) / 2, 1)
    correction = 1 + _SMALL_SAMPLE_FACTOR * ((1 / sizes).sum() - 1 / sizes.sum()) / (6 * freedom)
    return float(chdtrc(freedom, likelihood_ratio(failed, at_risk) / correction))


def trend_p_value(failed: Array, at_risk: Array) -> float:
    """Of no trend in the hazard along the groups' order: Tarone's log-rank test for trend."""
    if not failed.size:
        return 1.0
    scores, deaths, everyone = np.arange(failed.shape[1]), failed.sum(axis=1), at_risk.sum(axis=1)
    means = at_risk @ scores / everyone
    variance = (deaths * (everyone - deaths) / (everyone - 1)) @ (at_risk @ scores**2 / everyone - means**2)
    excess = failed.sum(axis=0) @ scores - deaths @ means
    return float(chdtrc(1, excess**2 / variance)) if variance > 0 else 1.0
