"""Simulated levels, and their likelihood as a regression written out with SciPy."""

import numpy as np

from tests.fitting.reference import LAWS, log_likelihood, maximum

BOLTZMANN = 8.617333262e-5
# What each relation adds to ln(scale): its covariate, and its offset.
TERMS = {
    "arrhenius": lambda celsius: (1 / (BOLTZMANN * (celsius + 273.15)), 0.0),
    "eyring": lambda celsius: (1 / (BOLTZMANN * (celsius + 273.15)), -np.log(celsius + 273.15)),
    "inverse_power": lambda stress: (-np.log(stress), 0.0),
    "exponential": lambda stress: (-stress, 0.0),
}
SHAPES = {"weibull": 2.0, "lognormal": 0.6, "gamma": 3.0}
WATCHES = ["complete", "stopped", "inspected", "late"]


def observe(generator, family, scale, watch, units=20, end=1500.0):
    """Life data as rows of `intervals`."""
    lives = LAWS[family].rvs(SHAPES[family], scale=scale, size=4 * units, random_state=generator)
    entries = generator.uniform(0, scale, lives.size) if watch == "late" else np.zeros(lives.size)
    rows = []
    for life, entry in zip(lives[lives > entries][:units], entries[lives > entries], strict=False):
        if watch != "complete" and life > entry + end:
            row = {"lower": entry + end, "upper": None}
        elif watch == "inspected":
            row = {"lower": life // 250 * 250, "upper": life // 250 * 250 + 250}
        else:
            row = {"lower": life, "upper": life}
        rows.append(row | ({"entry": entry} if entry else {}))
    return {"intervals": rows}


def heated(family="weibull", watch="stopped", seed=0, scales=(2500, 900, 400)):
    generator = np.random.default_rng(seed)
    return [
        {"stresses": {"heat": heat}, "data": observe(generator, family, scale, watch)}
        for heat, scale in zip((80, 100, 120), scales, strict=True)
    ]


def level_likelihood(family, shape, log_scale, level):
    rows = level["data"]["intervals"]
    columns = [(row["lower"], row["upper"] or np.inf, row.get("count", 1), row.get("entry", 0)) for row in rows]
    return log_likelihood(family, shape, np.exp(log_scale), *np.array(columns, dtype=float).T)


def likelihood(family, levels, log_shape, log_scales):
    return sum(level_likelihood(family, np.exp(log_shape), *each) for each in zip(log_scales, levels, strict=True))


def own_scales(family, levels):
    """ln(shape) and each level's ln(scale), and the log-likelihood there."""
    start = [np.log(SHAPES[family]), *[7.0] * len(levels)]
    return maximum(lambda x: likelihood(family, levels, x[0], x[1:]), start)
