"""Forecasts and power laws by SciPy's distributions and optimisers alone, slowly."""

import numpy as np
from scipy import optimize, stats


def maximum(log_likelihood, start):
    return optimize.minimize(lambda x: -log_likelihood(x), start, method="Nelder-Mead", tol=1e-10).x


def profile_extreme(log_likelihood, top, quantity, root):
    """The parameters that make a quantity greatest, or for a negative root least, where the deviance is root²."""
    # In standard errors, and from the normal approximation's answer, so that no step overshoots.
    curvature = -optimize.approx_fprime(top, lambda x: optimize.approx_fprime(x, log_likelihood, 1e-4), 1e-4)
    steps = np.linalg.cholesky(np.linalg.inv(curvature))
    slopes, floor = optimize.approx_fprime(top, quantity, 1e-6) @ steps, log_likelihood(top) - root * root / 2
    size = np.linalg.norm(slopes) * np.sign(root)
    within = {"type": "ineq", "fun": lambda u: log_likelihood(top + steps @ u) - floor}
    start = 0.7 * abs(root) * slopes / size
    found = optimize.minimize(lambda u: -quantity(top + steps @ u) / size, start, constraints=within, tol=1e-8)
    assert abs(within["fun"](found.x)) < 1e-4
    return top + steps @ found.x


def mixed_bounds(log_likelihood, top, mean, mass_function, confidence):
    """Of a count whose distribution, `mass_function(parameters)`, is mixed over the profile of its mean."""
    roots = np.arange(-3.9, 4, 0.2)
    extremes = [profile_extreme(log_likelihood, top, lambda x: np.log(mean(x)), root) for root in roots]
    weights = stats.norm.pdf(roots)
    cdf = np.cumsum(weights / weights.sum() @ [mass_function(x) for x in extremes])
    return cdf.searchsorted([(1 - confidence) / 2, (1 + confidence) / 2]).tolist()


def weibull_survival(x, ages):
    """`x` is ln(shape) and ln(scale)."""
    return np.exp(-((np.asarray(ages, dtype=float) / np.exp(x[1])) ** np.exp(x[0])))


def cohort_log_likelihood(cohorts):
    def log_likelihood(x):
        total = 0.0
        for cohort in cohorts:
            survival = weibull_survival(x, range(len(cohort["returns"]) + 1))
            total += cohort["returns"] @ np.log(-np.diff(survival))
            total += (cohort["shipped"] - sum(cohort["returns"])) * np.log(survival[-1])
        return total

    return log_likelihood


def sum_of_binomials(counts, chances, most=600):
    mass = np.ones(1)
    for count, chance in zip(counts, chances, strict=True):
        mass = np.convolve(mass, stats.binom.pmf(np.arange(most), count, chance))[:most]
    return mass


def power_law_log_likelihood(histories):
    def log_likelihood(x):
        (shape, scale), total = np.exp(x), 0.0
        for history in histories:
            ages, end = np.array(history["events"]), history.get("end") or max(history["events"])
            total += np.log(shape / scale * (ages / scale) ** (shape - 1)).sum()
            total -= (end / scale) ** shape - (history.get("start", 0) / scale) ** shape
        return total

    return log_likelihood
