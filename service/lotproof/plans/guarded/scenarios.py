"""Scenarios: the shapes and acceleration factors that may be the true ones, and the fractions that fail under them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import hermite_e
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.law import Law
from lotproof.distributions.moments import log_moment, moment_diverges
from lotproof.distributions.tails import Tails, from_probability
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.plans.life_test import LifeTest, WorstCase
from lotproof.plans.risks import Fraction

# A mixture with more points is merged into this many, each at the mean of its members.
_MIXTURE_POINTS = 128
_BIN_EDGES = special.ndtr(np.linspace(-4.5, 4.5, _MIXTURE_POINTS - 1))
# For a rough mean: Gauss-Hermite nodes in the normal score of the probability.
_SCORES, _SCORE_WEIGHTS = hermite_e.hermegauss(7)


@dataclass(frozen=True)
class Scenarios:
    """Many versions of one life test, with parameters of one model. Callers silence numpy's warnings.

    A log log_age is ln(time in normal use / the lot's life), by the life test's own acceleration factor.
    """

    life_test: LifeTest
    # Each ends in an axis of length 1.
    parameters: ParameterBatch
    # ln(acceleration factor / the life test's).
    log_factors: Real = 0.0
    # For an average: they sum to 1.
    weights: Array = field(default_factory=lambda: np.ones(1))
    # A search for the edge of a confidence region needs only its direction, and an exact mean costs 30 times as much.
    is_rough: bool = False

    @cached_property
    def log_offsets(self) -> Array:
        """What turns a log age into ln(time / scale). It is infinite where the specified life is."""
        law, test = self.parameters.law, self.life_test
        log_measure = np.zeros(self.parameters.log_scale.shape)
        if test.measure == "mean":
            # The quadrature cannot settle a mean on the verge of being infinite. Any other NaN stays unknown.
            log_mean = _rough_log_mean(law) if self.is_rough else log_moment(law)
            log_measure += np.where(np.isnan(log_mean) & moment_diverges(law, 1.001), np.inf, log_mean)
        elif test.measure != "scale":
            log_measure += law.log_quantile(from_probability((test.percent or 50) / 100))
        return np.asarray(log_measure + self.log_factors)

    def logits(self, log_ages: Real) -> Array:
        """The logits of the fractions failing, with the ages along the last axis."""
        law, log_z = self.parameters.law, self.log_offsets + log_ages
        logits = law.point(log_z).tails.logit
        logits = np.where(log_z >= law.log_end(), np.inf, np.where(np.isnan(logits), log_z * np.inf, logits))
        if not self.life_test.is_percentile:
            return logits
        # Where too few can fail to reach the percentile, take the limit of the scenarios that do, as `LifeTest` does.
        return np.where(self.log_offsets == np.inf, special.logit((self.life_test.percent or 50) / 100), logits)

    def case(self, index: int, log_factor: float, consumer_only: bool) -> WorstCase:
        """One scenario, for a life test whose factor is exp(−log_factor) times that of this one."""

        def pick(values: Real) -> np.float64:
            return np.float64(np.broadcast_to(values, self.log_offsets.shape).flat[index])

        composition = self.parameters.composition
        values = {**self.parameters.values, "scale": np.exp(self.parameters.log_scale)}
        distribution = Distribution(composition, {p.name: pick(values[p.name]) for p in composition.parameters})
        return WorstCase(distribution, float(np.exp(pick(self.log_factors) + log_factor)), consumer_only)


def _rough_log_mean(law: Law) -> Array:
    """Close unless the upper tail is heavy, when it falls short; smooth in the parameters."""
    terms = law.log_quantile(Tails(special.log_ndtr(_SCORES), special.log_ndtr(-_SCORES)))
    log_mean = np.logaddexp.reduce(terms + np.log(_SCORE_WEIGHTS / _SCORE_WEIGHTS.sum()), axis=-1, keepdims=True)
    return np.where(moment_diverges(law, 1.0), np.inf, log_mean)


class Mixture(NamedTuple):
    """The fraction of a lot that fails, known only as several values with their chances."""

    fractions: Fraction
    weights: Array

    @classmethod
    def of(cls, logits: Array, chances: Array) -> "Mixture":
        points = np.clip(logits, -60.0, 60.0)
        order = np.argsort(points)
        order = order[chances[order] > 0]
        points, chances = points[order], chances[order] / chances.sum()
        if points.size > _MIXTURE_POINTS:
            starts = np.unique(np.searchsorted(np.cumsum(chances), [0.0, *_BIN_EDGES]))
            totals = np.add.reduceat(chances, starts)
            points, chances = np.add.reduceat(points * chances, starts) / totals, totals
        return cls(from_logits(points), chances)

    @classmethod
    def certain(cls, fraction: Fraction) -> "Mixture":
        return cls(Fraction(*np.array(fraction)[:, None]), np.ones(1))

    def quantile(self, chance: float) -> Fraction:
        index = min(int(np.searchsorted(np.cumsum(self.weights), chance)), self.weights.size - 1)
        return Fraction(*(float(np.asarray(side)[index]) for side in self.fractions))


def from_logits(logits: Real) -> Fraction:
    return Fraction(special.expit(logits), special.expit(-logits))
