"""Lawless's pivot is computed twice: for one large complete sample, and for many small censored ones."""

import numpy as np
import pytest
from scipy import stats

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.measurements.weibull import Weibull
from lotproof.plans.kinds.shared.conditional import WeibullConditional


@pytest.mark.parametrize("size", [3, 10, 200])
@pytest.mark.parametrize("fraction", [0.01, 0.5])
def test_tolerance_bounds_and_tests_to_failure_give_one_life(size, fraction):
    lives = np.sort(np.random.default_rng(size).weibull(2, size))
    shape, _, scale = stats.weibull_min.fit(lives, floc=0)
    family = Weibull(lives, Distribution.checked(Composition("weibull"), {"shape": shape, "scale": scale}))
    log_life = WeibullConditional(np.log([lives]), size).log_life_bound(np.log(-np.log1p(-fraction)), 0.05)[0]
    assert np.log(family.value_bound(stats.norm.ppf(fraction), 0.95)) == pytest.approx(log_life, abs=1e-5)
