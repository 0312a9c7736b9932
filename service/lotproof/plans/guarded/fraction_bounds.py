"""Confidence bounds for the fraction that fails a life test, when the distribution's shape is an estimate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.distributions.moments import log_moment, moment_diverges
from lotproof.distributions.tails import from_probability
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.evolution import evolution_bounds
from lotproof.fitting.intervals.modified_root import ShapeProfile, has_one_shape
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_bounds
from lotproof.fitting.intervals.quantities import Quantities, QuantitySet
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.optimise.estimates import Optimum
from lotproof.fitting.optimise.objective import Objective
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import Fraction

# Shapes at which the fraction is taken across their interval, since with a mean it need not be monotone.
_ACROSS = np.linspace(0, 1, 17)[:, None]


class FractionBounds(NamedTuple):
    least: Fraction
    greatest: Fraction

    def joined(self, other: "FractionBounds") -> "FractionBounds":
        return FractionBounds(
            other.least if other.least.is_below(self.least) else self.least,
            other.greatest if self.greatest.is_below(other.greatest) else self.greatest,
        )


@dataclass(frozen=True)
class _Logits(Quantities):
    """The logit of the fraction failing, at each ln(time ratio / life ratio)."""

    life_test: LifeTest
    log_ages: Array

    def __len__(self) -> int:
        return self.log_ages.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        law, log_z = parameters.law, self.log_ages[members, None, None] + np.zeros(parameters.log_scale.shape)
        if self.life_test.measure == "mean":
            # The quadrature cannot settle a mean on the verge of being infinite. Any other NaN is a bound not found.
            log_mean = log_moment(law)
            log_z = log_z + np.where(np.isnan(log_mean) & moment_diverges(law, 1.001), np.inf, log_mean)
        elif self.life_test.measure != "scale":
            log_z = log_z + law.log_quantile(from_probability((self.life_test.percent or 50) / 100))
        logits = law.point(log_z).tails.logit
        return np.where(log_z >= law.log_end(), np.inf, np.where(np.isnan(logits), log_z * np.inf, logits))

    def value(self, unconstrained: Array) -> Array:
        return np.asarray(special.expit(unconstrained))


def log_age(life_test: LifeTest, life_ratio: float) -> float:
    return life_test.log_time_ratio(life_test.duration) - math.log(life_ratio)


def is_shape_free(life_test: LifeTest, life_ratio: float) -> bool:
    """Whether the test runs to the very percentile that defines the life."""
    return life_test.measure in ("median", "percentile") and abs(log_age(life_test, life_ratio)) < 1e-15


@np.errstate(all="ignore")
def fraction_bounds(
    fit: Fit, life_test: LifeTest, life_ratios: Sequence[float], root: float
) -> list[FractionBounds] | None:
    """For each life ratio, bounds that each hold with the chance Φ(root); None where the fit supports none.

    The life test's distribution is the fit's.
    """
    spans = [FractionBounds(fraction, fraction) for fraction in map(life_test.fraction, life_ratios)]
    uncertain = [index for index, ratio in enumerate(life_ratios) if not is_shape_free(life_test, ratio)]
    shapes = len(fit.estimates.model.shapes)
    if not (uncertain and shapes):
        return spans
    logits = _Logits(life_test, np.array([log_age(life_test, life_ratios[index]) for index in uncertain]))
    objective = fit.likelihood_for_bounds()[0]
    if has_one_shape(fit.estimates.model):
        bounds = _over_one_shape(fit, objective, logits, root)
    elif fit.optimum <= Optimum.CLOSED_LIMIT:
        bounds = _over_several_shapes(fit, objective, logits, root, shapes)
    else:
        return None
    if np.isnan(bounds).any():
        return None
    for index, ends in zip(uncertain, bounds.T, strict=True):
        least, greatest = (Fraction(float(special.expit(end)), float(special.expit(-end))) for end in ends)
        spans[index] = spans[index].joined(FractionBounds(least, greatest))
    return spans


def _over_one_shape(fit: Fit, objective: Objective, logits: _Logits, root: float) -> Array:
    profile = ShapeProfile(objective, fit.estimates)
    if not np.isfinite(profile.value[0]):
        return np.full((2, len(logits)), np.nan)
    low, high = profile.interval(root)[0]
    shapes = low + (high - low) * _ACROSS
    positions = np.broadcast_to(np.hstack([shapes, np.zeros_like(shapes)]), (len(logits), len(shapes), 2))
    parameters = objective.coordinates.decode(positions, np.zeros(len(logits), dtype=np.int64))
    found = logits.unconstrained(parameters, np.arange(len(logits)))[..., 0]
    return np.array([found.min(axis=1), found.max(axis=1)])


def _over_several_shapes(fit: Fit, objective: Objective, logits: _Logits, root: float, shapes: int) -> Array:
    peak = Peak.at(fit.estimates, objective, QuantitySet([logits]))
    if not math.isfinite(peak.value):
        return np.full((2, len(logits)), np.nan)
    # The bias of the signed root for a normal spread beside this many other parameters, taken as always adverse.
    root += (shapes + 1 / 3) / math.sqrt(2 * fit.data.failed_units)
    bounds = profile_bounds(peak, root)
    return np.where(np.isnan(bounds), evolution_bounds(peak, root), bounds) if np.isnan(bounds).any() else bounds
