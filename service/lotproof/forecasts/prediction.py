"""Prediction bounds for a count to come, which allow for the error of the fit as well as for chance.

The count's distribution is mixed over the profile-likelihood bounds of its mean, at a standard normal signed root.
"""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.errors import Caution
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_extremes
from lotproof.fitting.intervals.quantities import Quantities, QuantitySet
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.optimise.estimates import Optimum

# The profile is followed to these roots, beside that of the confidence, and interpolated between them.
_PROFILED_BESIDE = np.array([-0.75, 0.1, 1.5])
# The mixture has this many roots, out to this far past that of the confidence.
_ROOTS, _MIXED_PAST = 161, 2.5
# A count whose mean is less is as good as 0, so it does not matter how much less.
_NEGLIGIBLE = 1e-4
# Doubles hold no greater count exactly.
_GREATEST_COUNT = 2.0**53
# Below this chance a binomial is Poisson's, and an incomplete beta function loses digits.
_POISSON_BELOW = 1e-7
_CONDENSE_ABOVE = 2000


class ExpectedCounts(Quantities):
    """The means of counts to come, as functions of the fitted distribution."""

    @abstractmethod
    def moments(self, parameters: ParameterBatch, members: Integers) -> tuple[Array, Array]:
        """The means, and the chance of the binomial that has the same variance: 0 for a Poisson count."""

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return np.asarray(np.log(self.moments(parameters, members)[0]))

    def condensed(self) -> "ExpectedCounts":
        """Nearly the same counts, cheap enough for a search."""
        return self


class Prediction(NamedTuple):
    """One count. The bounds are NaN where there are none, and the upper one may be infinite."""

    estimate: float
    lower: float
    upper: float

    def times(self, factor: float) -> "Prediction":
        return Prediction(*(factor * value for value in self))


@dataclass(frozen=True)
class PredictiveDistributions:
    """For each count, a mixture of binomials or Poisson distributions. Callers silence numpy's warnings."""

    estimates: Array
    # A row for each count, and a column for each of the `weights`. NaN for a fit that has no profile.
    means: Array
    chances: Array
    weights: Array
    # Whether the profile was followed all the way.
    is_complete: bool = True

    def cdf(self, counts: Array) -> Array:
        """At one value of each count."""
        means, chances, counts = np.broadcast_arrays(self.means, self.chances, counts[:, None])
        below = (counts >= means).astype(float)
        # Further from its mean, a distribution has no mass to speak of.
        near = np.abs(counts - means) < 8 * np.sqrt(means) + 20
        poisson, binomial = near & (chances < _POISSON_BELOW), near & (chances >= _POISSON_BELOW)
        below[poisson] = special.pdtr(counts[poisson], means[poisson])
        counts, chances = counts[binomial], chances[binomial]
        spare = means[binomial] / chances - counts
        below[binomial] = np.where(spare > 1e-9, 1 - special.betainc(counts + 1, spare, chances), 1.0)
        return np.asarray(below @ self.weights)

    def quantiles(self, probability: float) -> Array:
        """The least counts whose cumulative probability reaches this one."""
        greatest = self.means.max(axis=1)
        low, high = np.full(greatest.size, -1.0), np.ceil(np.fmin(greatest + 8 * np.sqrt(greatest) + 20, 2.0**54))
        while (unsettled := (high - low > 1) & (low < _GREATEST_COUNT)).any():
            middle = np.where(unsettled, np.floor((low + high) / 2), high)
            reached = self.cdf(middle) >= probability
            low, high = np.where(unsettled & ~reached, middle, low), np.where(reached, middle, high)
        return np.where(np.isnan(greatest), np.nan, np.where(high < _GREATEST_COUNT, high, np.inf))


@np.errstate(all="ignore")
def predictions(models: Sequence[PredictiveDistributions], confidence: float) -> list[Prediction]:
    """The first model's estimates, with two-sided bounds that include those of all."""
    lower = np.min([model.quantiles((1 - confidence) / 2) for model in models], axis=0)
    upper = np.max([model.quantiles((1 + confidence) / 2) for model in models], axis=0)
    return [Prediction(*row) for row in np.column_stack([models[0].estimates, lower, upper]).tolist()]


def prediction_warnings(models: Sequence[PredictiveDistributions]) -> list[Caution]:
    if np.isnan(models[0].means).any():
        return [Caution("no_intervals", "The data do not determine this model, so its forecast has no bounds.")]
    message = (
        "The likelihood could not be followed all the way to some of the forecast's bounds, so they may be too "
        "narrow. Use a simpler model."
    )
    return [] if all(model.is_complete for model in models) else [Caution("bounds_not_found", message)]


@np.errstate(all="ignore")
def predictive_distributions(fit: Fit, counts: ExpectedCounts, confidence: float) -> PredictiveDistributions:
    """Accurate for bounds up to about this two-sided confidence."""
    members = np.arange(len(counts))
    estimates, chances = (column[:, 0] for column in counts.moments(fit.parameter_batch(members.size), members))
    if not fit.model.free:
        return PredictiveDistributions(estimates[:, 0], estimates, chances, np.ones(1))
    if fit.optimum > Optimum.CLOSED_LIMIT:
        return PredictiveDistributions(estimates[:, 0], estimates * np.nan, chances, np.ones(1))

    root = max(math.sqrt(2) * special.erfinv(confidence), 1.5)
    profiled = root + _PROFILED_BESIDE
    means, chances, is_complete = _profile(fit, counts.condensed(), profiled)
    # What the condensed copies get wrong at the estimate, they get wrong beside it too.
    means *= np.nan_to_num(estimates / means[:, profiled.size, None], nan=1.0, posinf=1.0)

    knots, roots = np.concatenate([-profiled[::-1], [0.0], profiled]), np.linspace(-1, 1, _ROOTS) * (root + _MIXED_PAST)
    logs = np.log(np.maximum.accumulate(means.clip(1e-3 * _NEGLIGIBLE, 1e30), axis=1))
    between = np.array([np.interp(roots, knots, row) for row in np.eye(knots.size)])
    weights = np.exp(-roots * roots / 2)
    mixed = np.exp(_monotone_cubic(knots, logs, roots))
    return PredictiveDistributions(estimates[:, 0], mixed, chances @ between, weights / weights.sum(), is_complete)


def _profile(fit: Fit, counts: ExpectedCounts, roots: Array) -> tuple[Array, Array, bool]:
    """The `moments` at each signed root from the least to the greatest, 0 among them, and whether all were found."""
    condensed, members = fit.data.distinct_times > _CONDENSE_ABOVE, np.arange(len(counts))
    objective, estimates = fit.likelihood_for_bounds(condensed)
    peak = Peak.at(estimates, objective, QuantitySet([counts]))
    peak = peak.refined() if condensed else peak
    extremes, found = zip(*(profile_extremes(peak, root) for root in roots), strict=True)
    lower, upper = np.split(np.stack(extremes, axis=1), 2)
    positions = np.hstack([lower[:, ::-1], np.tile(peak.position, (members.size, 1, 1)), upper])
    means, chances = (np.nan_to_num(each[..., 0]) for each in counts.moments(peak.parameters(positions), members))
    # The outermost root has little weight.
    matters = np.concatenate([means[:, 1], means[:, -2]]) > _NEGLIGIBLE
    return means, chances, bool(np.all(found[:-1], axis=0)[matters].all())


def _monotone_cubic(knots: Array, values: Array, points: Array) -> Array:
    """Rising rows, interpolated without overshoot (Fritsch and Butland 1984), and level past the last knots."""
    widths = np.diff(knots)
    secants = np.diff(values) / widths
    harmonic = np.nan_to_num(2 / (1 / secants[:, :-1] + 1 / secants[:, 1:]))
    slopes = np.hstack([secants[:, :1], harmonic, secants[:, -1:]])
    span = (knots.searchsorted(points) - 1).clip(0, widths.size - 1)
    t = ((points - knots[span]) / widths[span]).clip(0, 1)
    bend = (1 - t) * (slopes[:, span] - secants[:, span]) + t * (secants[:, span] - slopes[:, span + 1])
    return np.asarray(values[:, span] + widths[span] * t * (secants[:, span] + (1 - t) * bend))
