"""Made-up life data, and formulas that need none of the service."""

import numpy as np
from scipy import stats

PATH = "/v1/plans/from-data"
WEIBULL, LOGNORMAL = {"family": "weibull"}, {"family": "lognormal"}
TWO_RISKS = {"consumer": {"risk": 0.1}, "producer": {"risk": 0.05, "life_ratio": 2}}
# Both were drawn from a Weibull of shape 2. In the second, the last five lie close enough for a wall to fit them.
PILOT = [191, 335, 439, 527, 606, 681, 753, 823, 893, 964, 1036, 1111, 1189, 1273, 1365, 1467, 1586, 1732, 1933, 2307]
WALL = [165, 381, 409, 548, 554, 608, 709, 776, 781, 805, 823, 956, 1010, 1171, 1173, 1693, 1752, 1791, 1795, 1815]


def numbers(design):
    return design["plan"]["sample_size"], design["plan"]["acceptance_number"]


def lognormal_fraction(age, sigma, percent=50):
    """The fraction that fails by this multiple of the percentile."""
    return stats.norm.cdf(stats.norm.ppf(percent / 100) + np.log(age) / sigma)


def exact_sigma(squares, freedom, chance):
    """A normal spread's exact confidence bound, from the chi-squared law of the sum of squares."""
    return np.sqrt(squares / stats.chi2(freedom).isf(chance))


def least_fraction(design):
    """The fraction at which a design's consumer's risk is at the top of its range."""
    size, allowed = numbers(design)
    return stats.beta(allowed + 1, size - allowed).isf(design["consumer_risk_range"]["upper"])
