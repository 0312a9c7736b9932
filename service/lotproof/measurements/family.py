"""What capability and tolerance intervals need of a fitted family.

The score of a value x is Φ⁻¹(F(x)): its distance from the mean in standard deviations, if the family is the normal.
"""

from typing import Literal, Protocol, TypeAlias

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import Tails
from lotproof.special import log_ndtr, ndtri, ndtri_exp

FamilyName: TypeAlias = Literal["normal", "lognormal", "weibull", "gamma"]
# A score beyond this is taken as this, so that its square exists.
MOST_SCORE = 1e100


class FittedFamily(Protocol):
    """A family fitted to measurements. Each bound is one-sided, and inverts `confidence`."""

    @property
    def distribution(self) -> Distribution | None:
        """None for the normal, which is no distribution of life."""

    def scores(self, values: Real) -> Array: ...

    def quantile(self, score: float) -> float: ...

    def confidence(self, value: float, score: float) -> float:
        """The confidence that the value's true score is at most this one."""

    def score_bound(self, value: float, confidence: float) -> float:
        """The score that the value's true one is at most, with this confidence."""

    def value_bound(self, score: float, confidence: float) -> float:
        """The value whose true score is at most this one, with this confidence."""


def scores_of(tails: Tails) -> Array:
    """Normal scores, each from its smaller tail."""
    distances = np.minimum(-ndtri_exp(np.minimum(*tails)), MOST_SCORE)
    return np.asarray(np.where(tails.log_cdf < tails.log_sf, -distances, distances))


def tails_at(scores: Real) -> Tails:
    return Tails(np.asarray(log_ndtr(scores)), np.asarray(log_ndtr(-scores)))


def probit_excess(chance: Real, wanted: float) -> float:
    """How far a chance exceeds another on the normal scale, along which a confidence is nearly straight."""
    return float(ndtri(min(max(float(chance), 0.0), 1.0)) - ndtri(wanted))
