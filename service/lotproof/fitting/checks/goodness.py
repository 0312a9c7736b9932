"""How far a fitted distribution lies from the data.

The three distances compare it with Kaplan-Meier's estimate, up to the latest time observed (Koziol and Green 1976;
Pettitt and Stephens 1976). For complete data they are the usual statistics, without small-sample factors.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Real
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import Tails, from_logit
from lotproof.fitting.checks.nonparametric import kaplan_meier
from lotproof.fitting.data.life_data import EXACT_FAILURES, LifeData

# With more units than this, ASAE is a weighted mean over about this many ranks.
_MOST_RANKS = 50_000


class Distances(NamedTuple):
    ks: Array
    anderson_darling: Array
    cramer_von_mises: Array


@dataclass(frozen=True)
class Goodness:
    """Goodness-of-fit statistics; NaN where the censoring leaves a statistic undefined."""

    ks: float = math.nan
    anderson_darling: float = math.nan
    cramer_von_mises: float = math.nan
    asae: float = math.nan
    # Kolmogorov's limit for a distribution chosen without seeing the data, and so far too high for a fitted one.
    ks_p_value_ignoring_estimation: float = math.nan


@np.errstate(all="ignore")
def goodness_of_fit(distribution: Distribution, data: LifeData) -> Goodness:
    times, suspended = data.failures.times, data.right_censored.times
    if not (data.features <= EXACT_FAILURES and times.size):
        return Goodness()
    log_sf = kaplan_meier(data)
    if suspended.size and suspended[-1] > times[-1]:
        times, log_sf = np.concatenate([times, suspended[-1:]]), np.concatenate([log_sf, log_sf[-1:]])
    ks, anderson_darling, cramer_von_mises = map(float, distances(distribution.point(times).tails, log_sf, data.units))
    if not data.is_complete:
        return Goodness(ks, anderson_darling, cramer_von_mises)
    ranks, weights = _representative_ranks(data.units)
    ordered = times[np.minimum(data.failures.counts.cumsum().searchsorted(ranks), times.size - 1)]
    errors = scaled_errors(distribution, np.log(ordered), ranks, data.units)
    p_value = special.kolmogorov(math.sqrt(data.units) * ks)
    return Goodness(ks, anderson_darling, cramer_von_mises, float(errors @ weights), float(p_value))


def distances(fitted: Tails, empirical_log_sf: Array, units: Real) -> Distances:
    """The three statistics, from both distributions at rising times along the last axis, up to the latest observed."""
    start = np.zeros((*empirical_log_sf.shape[:-1], 1))
    log_level = np.concatenate([start, empirical_log_sf], axis=-1)
    level, remaining = -np.expm1(log_level), np.exp(log_level)
    # Where the estimate has reached 1, it is known to stay there, and the integrals run on to the end.
    finished = remaining[..., -1:] == 0
    log_cdf = np.concatenate([start - np.inf, fitted.log_cdf, np.where(finished, 0.0, fitted.log_cdf[..., -1:])], -1)
    cdf = np.exp(log_cdf)
    opening, closing = cdf[..., :-1] - level, cdf[..., 1:] - level

    lower_tail = np.where(level > 0, level * level * (log_cdf[..., 1:] - log_cdf[..., :-1]), 0.0).sum(axis=-1)
    log_sf = np.concatenate([start, fitted.log_sf], axis=-1)
    upper_tail = np.vecdot(remaining[..., :-1] ** 2, log_sf[..., 1:] - log_sf[..., :-1])
    return Distances(
        np.maximum(closing.max(axis=-1), -opening.min(axis=-1)),
        units * np.maximum(lower_tail - upper_tail - cdf[..., -1], 0.0),
        units * (closing * closing * closing - opening * opening * opening).sum(axis=-1) / 3,
    )


def scaled_errors(distribution: Distribution, log_times: Array, ranks: Array, units: float) -> Array:
    """|x − Q(rank / (n + 1))| over the range, for order statistics that include the first and the last."""
    log_quantiles = distribution.log_z_at(from_logit(np.log(ranks / (units - ranks + 1)))) + np.log(distribution.scale)
    latest = log_times[..., -1:]
    times = np.expm1(log_times - latest)
    return np.asarray(np.abs(times - np.expm1(log_quantiles - latest)) / -times[..., :1])


def _representative_ranks(units: float) -> tuple[Array, Array]:
    """Ranks, and the share of the units that each stands for. In the tails every rank stands for itself."""
    if units <= _MOST_RANKS:
        return np.arange(1.0, units + 1), np.full(int(units), 1 / units)
    inner = np.rint(units * special.expit(np.linspace(-1, 1, _MOST_RANKS) * math.log(units)))
    cuts = np.unique(np.concatenate([[0.0, 1.0, units - 1, units], inner]))
    return (cuts[:-1] + cuts[1:] + 1) // 2, np.diff(cuts) / units
