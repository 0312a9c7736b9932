"""Confidence bounds for a mixture's share, lives and reliabilities, from the profile about its maximum."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.errors import Caution
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.intervals.confidence import ConfidenceInterval, IntervalRequest, as_intervals, percent_warnings
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_bounds
from lotproof.fitting.intervals.quantities import Quantities, QuantitySet
from lotproof.fitting.mixture.fit import MixtureFit
from lotproof.fitting.mixture.likelihood import MixtureLikelihood
from lotproof.fitting.mixture.mixture import Mixture
from lotproof.fitting.mixture.standard import STANDARDS
from lotproof.fitting.models.coordinates import ParameterBatch

_CONDENSE_ABOVE = 2000
# How far ln(sigma) may go from the frame's unit, unless a maximum lies further, before the search is turned back.
_REACH = 5.0
# Populations that stand apart have a `_share_error_ratio` near 1.
_OVERLAP = 1.25


class MixtureUncertainty(NamedTuple):
    # The first population's.
    share: ConfidenceInterval
    lives: list[ConfidenceInterval]
    reliabilities: list[ConfidenceInterval]
    warnings: list[Caution]


@np.errstate(all="ignore")
def mixture_intervals(fit: MixtureFit, request: IntervalRequest) -> MixtureUncertainty:
    fractions, times = np.array(request.fractions, dtype=float), np.array(request.times, dtype=float)
    quantities, root = (
        QuantitySet([_Share(), _Lives(fractions), _Reliabilities(times)]),
        special.erfinv(request.confidence) * math.sqrt(2),
    )
    objective, _ = fit.one_population.likelihood_for_bounds()
    peak = _MixturePeak(objective, quantities, fit.maxima[0], likelihood=fit.likelihood, others=fit.maxima[1:])
    centre = peak.all_unconstrained(peak.position[None])[:, 0]
    if fit.data.distinct_times > _CONDENSE_ABOVE:
        condensed = replace(peak, likelihood=replace(fit.likelihood, data=condense_times(fit.data)))
        peak = replace(condensed, position=condensed.refined().position)
    near = peak.log_likelihood(peak.others[:, None])[:, 0] > peak.value - root * root / 2
    shift = centre - peak.all_unconstrained(peak.position[None])[:, 0]
    bounds = profile_bounds(replace(peak, others=peak.others[near]), root) + np.where(np.isfinite(shift), shift, 0.0)

    share, *rest = intervals = as_intervals(quantities, centre, bounds)
    warnings = percent_warnings(fractions)
    if missing := sum(bound.status == "not_found" for each in intervals for bound in (each.lower, each.upper)):
        message = (
            f"{missing} of the bounds could not be found, as the data do not keep the two populations well apart. The "
            "others may be too narrow."
        )
        warnings.append(Caution("bounds_not_found", message))
    if _share_error_ratio(fit) > _OVERLAP:
        message = (
            "The populations overlap, so that many units could belong to either. The bounds on the share then hold "
            "less often than stated, and it depends on the family chosen. The B-lives and reliabilities suffer less."
        )
        warnings.append(Caution("populations_overlap", message))
    return MixtureUncertainty(share, rest[: fractions.size], rest[fractions.size :], warnings)


def _share_error_ratio(fit: MixtureFit) -> float:
    """The share's standard error, over what it would be if each unit's population were known."""
    variance = np.linalg.pinv(-fit.likelihood.expansion(fit.maxima[:1]).hessian[0])[0, 0]
    return float(np.sqrt(variance * fit.data.units * fit.mixture.shares.prod()))


@dataclass(frozen=True)
class _MixturePeak(Peak):
    """The objective is that of one population, and says only what a step costs."""

    likelihood: MixtureLikelihood = field(kw_only=True)
    # The other local maxima.
    others: Array = field(kw_only=True)

    def log_likelihood(self, positions: Array) -> Array:
        return self.likelihood(positions) - self.curvature_scale * self.overreach(positions)

    def parameters(self, positions: Array) -> ParameterBatch:
        values = self.likelihood.frame.mixture(self.likelihood.standard, positions).values
        composition = self.objective.coordinates.model.composition
        return ParameterBatch(composition, {"mixture": values}, values[..., 1:2], positions[..., 1:2])

    def overreach(self, positions: Array) -> Array:
        reach = max(_REACH, np.abs(self.position[2::2]).max() + 1)
        return np.asarray((np.maximum(np.abs(positions[..., 2::2]) - reach, 0.0) ** 3).sum(axis=-1))

    @property
    def is_convex(self) -> bool:
        return False

    @property
    def may_have_arms(self) -> bool:
        return bool(len(self.others))

    def other_maxima(self) -> Array:
        return self.others


def _mixtures(parameters: ParameterBatch) -> Mixture:
    """Their values broadcast against the shape (rows, trials, 1)."""
    return Mixture(STANDARDS[parameters.composition.family], np.asarray(parameters.values["mixture"])[..., None, :])


class _Share(Quantities):
    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return _mixtures(parameters).values[..., 0]

    def value(self, unconstrained: Array) -> Array:
        return np.asarray(special.expit(unconstrained))


@dataclass(frozen=True)
class _Lives(Quantities):
    fractions: Array

    def __len__(self) -> int:
        return self.fractions.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return _mixtures(parameters).log_life(self.fractions[members, None, None])


@dataclass(frozen=True)
class _Reliabilities(Quantities):
    """The unconstrained form is −ln H."""

    times: Array

    def __len__(self) -> int:
        return self.times.size

    def unconstrained(self, parameters: ParameterBatch, members: Integers) -> Array:
        return -_mixtures(parameters).point(self.times[members, None, None]).tails.log_cumulative_hazard

    def value(self, unconstrained: Array) -> Array:
        return np.asarray(np.exp(-np.exp(-unconstrained)))
