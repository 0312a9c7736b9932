"""Plans worked out the slow way, from scipy.stats and the definitions alone."""

from collections import defaultdict
from functools import cache

import numpy as np
from scipy import stats

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.plans.counts import BINOMIAL, POISSON, Hypergeometric
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Fraction, RiskPoint

TIE = 1 + 1e-12
MAX_UNITS = 10_000_000


def point(risk, fraction=None):
    return RiskPoint(risk, None if fraction is None else Fraction.of(float(fraction)))


def counts_named(name, lot_size=None):
    return {"binomial": BINOMIAL, "poisson": POISSON}.get(name) or Hypergeometric(lot_size)


def weibull_test(shape=2.0, measure="median", test_time=500.0, **terms):
    distribution = Distribution.checked(Composition("weibull"), {"shape": shape})
    return LifeTest(distribution, measure, test_time, **{"specified_life": 1000.0, **terms})


def law(function, name, c, n, p, lot_size=None, drawn=0, found=0):
    """A function of scipy.stats for the count among n units, after `found` failures among `drawn`."""
    if name == "hypergeometric":
        return getattr(stats.hypergeom, function)(c, lot_size - drawn, round(p * lot_size) - found, n)
    return getattr(stats.binom, function)(c, n, p) if name == "binomial" else getattr(stats.poisson, function)(c, n * p)


def least_single(name, consumer, producer, sizes, lot_size=None):
    """The first (n, c) among these sizes that holds both risks, each given as (risk, fraction)."""
    n = np.array(sizes)[:, None]
    c = np.arange(n.max())
    holding = (c < n) & (law("cdf", name, c, n, consumer[1], lot_size) <= consumer[0] * TIE)
    holding &= law("sf", name, c, n, producer[1], lot_size) <= producer[0] * TIE
    return next(((int(n[row, 0]), int(column)) for row, column in np.argwhere(holding)), None)


@cache
def _chances(name, size, p, lot_size, drawn, found, most):
    return law("pmf", name, np.arange(most), size, p, lot_size, drawn, found).tolist()


def staged_outcomes(stages, p, name="binomial", lot_size=None):
    """Acceptance, the average sample number, and Σ Paᵢ·Nᵢ, for stages of (size, acceptance, rejection)."""
    undecided, drawn, acceptance, average, weighted = {0: 1.0}, 0, 0.0, 0.0, 0.0
    for size, accept, reject in stages:
        average += size * sum(undecided.values())
        reached = defaultdict(float)
        for found, chance in undecided.items():
            history = (drawn, found) if name == "hypergeometric" else (0, 0)
            for more, step in enumerate(_chances(name, size, p, lot_size, *history, reject - found)):
                if step > 0:
                    reached[found + more] += chance * step
        drawn += size
        accepted = sum(chance for found, chance in reached.items() if found <= accept)
        acceptance, weighted = acceptance + accepted, weighted + accepted * drawn
        undecided = {found: chance for found, chance in reached.items() if found > accept}
    return acceptance, average, weighted


def unit_by_unit(stages):
    """A sequential plan as stages of one unit."""
    return [(1, accept if i == size - 1 else -1, reject) for size, accept, reject in stages for i in range(size)]


def conditional_risk(family, times, units, life, failed):
    """The share of the likelihood, flat in ln scale and ln shape, at which at least `failed` have failed by `life`.

    By Gauss-Legendre in both, for the first of so many units' lives.
    """
    law, x = (stats.gumbel_l if family == "weibull" else stats.norm), np.log(np.sort(times))
    nodes, weights = np.polynomial.legendre.leggauss(12)

    def rule(low, high, pieces):
        half = (high - low) / pieces / 2
        return low + half * (2 * np.arange(pieces)[:, None] + 1 + nodes).ravel(), half * np.tile(weights, pieces)

    log_shape, outer = rule(-12.0, 3.5, 24)
    shape = np.exp(log_shape)[:, None] / np.ptp(x)

    def mass(low):
        # z is that of the last life.
        z, inner = rule(low, 8.0, 12)
        log_likelihood = sum(law.logpdf(z + shape * (each - x[-1])) for each in x) + (units - len(x)) * law.logsf(z)
        return outer @ (shape ** (len(x) - 1) * np.exp(log_likelihood) * inner).sum(axis=1)

    return mass(np.clip(law.ppf(failed) + shape * (x[-1] - np.log(life)), -12, 8)) / mass(np.full_like(shape, -12))
