"""Likelihoods written out with SciPy's distributions, and maximised by brute force."""

import numpy as np
from scipy import optimize, stats

LAWS = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}


@np.errstate(all="ignore")
def log_likelihood(family, shape, scale, lower, upper, counts, entries):
    law = LAWS[family]
    inside = np.log(law.sf(lower / scale, shape) - law.sf(upper / scale, shape))
    outcomes = np.where(lower == upper, law.logpdf(lower / scale, shape) - np.log(scale), inside)
    return np.nan_to_num(counts @ (outcomes - law.logsf(entries / scale, shape)), nan=-1e9, neginf=-1e9)


def maximum(function, start):
    found = optimize.minimize(lambda x: -function(x), start, method="BFGS", jac="3-point", options={"gtol": 1e-6})
    return found.x, -found.fun
