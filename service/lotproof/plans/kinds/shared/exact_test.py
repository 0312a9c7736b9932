"""The test that accepts a lot when the exact bound on a life, from its first r of n lives, is long enough.

It is described in standard terms, free of the lot's scale and shape: a lot whose life is ρ times the specified one, and
whose shape is η, has the margin η·ln ρ.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.plans.kinds.shared.conditional import FAMILIES, Conditional, Family, Resolution
from lotproof.special import betainc

_BINS = 4096
# Simulated samples times their failures. The more failures, the more alike the samples' own curves are.
_MOST_SAMPLES, _LIVES, _LEAST_SAMPLES = 24_000, 320_000, 2000
# A rough curve has this share of the samples.
_ROUGH = 0.06
# A lognormal sample matters through one ratio alone, so a few at its quantiles stand for them all.
_LOGNORMAL_STRATA = 400


class Curve(NamedTuple):
    """The chances of acceptance and of rejection at rising margins."""

    margins: Array
    accepted: Array
    rejected: Array

    def acceptance(self, margin: Real) -> Real:
        return np.interp(margin, self.margins, self.accepted)

    def rejection(self, margin: Real) -> Real:
        return np.interp(margin, self.margins, self.rejected)

    def margin_accepted(self, risk: float) -> float:
        return float(np.interp(risk, self.accepted, self.margins))

    def margin_rejected(self, risk: float) -> float:
        return float(np.interp(risk, self.rejected[::-1], self.margins[::-1]))


@dataclass(frozen=True)
class ExactTest:
    """`log_survival` is ln of the share that survives the life in question, and `risk` the consumer's."""

    family: Family
    units: int
    failures: int
    log_survival: float
    risk: float

    @property
    def law(self) -> type[Conditional]:
        return FAMILIES[self.family]

    @property
    def quantile(self) -> float:
        return float(self.law.quantile(self.log_survival))

    def curve(self, seed: int, *, rough: bool = False) -> Curve:
        return _curve(self, seed, rough)

    def curve_work(self, *, rough: bool = False) -> int:
        """In operations of about a nanosecond."""
        samples, resolution = self.samples(rough=rough), self.resolution
        if self.family == "weibull":
            return samples * resolution.nodes * (450 + 5 * self.failures)
        return 70 * (samples * self.failures + self.strata(rough=rough) * resolution.nodes * resolution.table)

    def samples(self, *, rough: bool) -> int:
        samples = min(max(_LIVES // self.failures, _LEAST_SAMPLES), _MOST_SAMPLES)
        return round(samples * _ROUGH) if rough else samples

    @staticmethod
    def strata(*, rough: bool) -> int:
        return _LOGNORMAL_STRATA // (8 if rough else 1)

    @property
    def resolution(self) -> Resolution:
        """The further the life lies from the sample's own, the more sharply its weight turns with the shape."""
        reached = float(self.law.quantile(math.log1p(-min(self.failures / (self.units + 1), 0.7))))
        nodes = (6 + 12 / self.failures) * math.hypot(2.5, self.quantile - reached)
        return Resolution(min(math.ceil(nodes), 120), depth=14.0, table=81, tolerance=0.02)

    @np.errstate(all="ignore")
    def log_mean_times(self, eta: float) -> tuple[float, float]:
        """ln of the average time to the last failure, and of the average total time on test, in lives in question."""
        n, r, step = self.units, self.failures, 0.004
        z = np.arange(-50.0, 40.0, step)
        log_sf, log_terms = self.law.log_survival(z), self.law.log_density(z) + (z - self.quantile) / eta
        log_last = (r - 1) * np.log(-np.expm1(log_sf)) + (n - r) * log_sf + log_terms
        log_ways = math.lgamma(n + 1) - math.lgamma(r) - math.lgamma(n - r + 1)
        last = float(np.logaddexp.reduce(log_last)) + log_ways + math.log(step)
        # A unit runs to its own failure if fewer than r of the others fail first.
        log_own = np.log(betainc(n - r, r, np.exp(log_sf))) if r < n else 0.0
        failed = float(np.logaddexp.reduce(log_terms + log_own)) + math.log(n * step)
        return last, float(np.logaddexp(failed, last + np.log(n - r)))


@lru_cache(maxsize=64)
def _curve(test: ExactTest, seed: int, rough: bool) -> Curve:
    """Each standard sample's own chance of acceptance is exact: that of the z of its bound passing the quantile, less
    the margin. Only their average is simulated."""
    n, r, w = test.units, test.failures, test.quantile
    # The first r of n cumulative hazards have independent exponential spacings (Rényi).
    spacings = np.random.default_rng(seed).standard_exponential((r, test.samples(rough=rough))).T
    log_lives = np.asarray(test.law.quantile(-np.cumsum(spacings / (n - np.arange(r)), axis=1)))
    if test.family == "lognormal":
        offsets = log_lives - log_lives[:, -1:]
        order = np.argsort(offsets.sum(axis=1) ** 2 / np.square(offsets).sum(axis=1))
        strata = test.strata(rough=rough)
        log_lives = log_lives[order[((np.arange(strata) + 0.5) * order.size / strata).astype(np.int64)]]
    weighed = test.law(log_lives, n, test.resolution)
    edges, weights = weighed.z_histogram(weighed.log_life_bound(w, test.risk), _BINS)
    margins, weights = w - edges[::-1], weights[::-1]
    accepted, rejected = np.append(0.0, np.cumsum(weights)), np.append(np.cumsum(weights[::-1])[::-1], 0.0)
    # Without a margin the chance is known exactly, which takes out the error of the bins.
    return Curve(margins - np.interp(test.risk, accepted, margins), accepted / accepted[-1], rejected / rejected[0])
