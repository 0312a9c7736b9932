"""P-values for the goodness-of-fit statistics, from samples of the fitted distribution that are each fitted afresh."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import open_uniforms
from lotproof.distributions.tails import from_log_cumulative_hazard, from_probability
from lotproof.errors import Caution, InvalidRequest
from lotproof.fitting.checks.goodness import distances, scaled_errors
from lotproof.fitting.checks.nonparametric import product_limit
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import EXACT_FAILURES, LifeData
from lotproof.fitting.data.risk_set import later_in_row, units_from
from lotproof.fitting.data.terms import ExactOrSurviving
from lotproof.fitting.fit import Fit
from lotproof.fitting.optimise.estimates import Optimum
from lotproof.fitting.optimise.search import Search
from lotproof.fitting.optimise.weibull import WEIBULL

# Simulated times held at once.
_BATCH = 100_000


@dataclass(frozen=True)
class PValues:
    """Bootstrap p-values; NaN for a statistic that the data do not have."""

    # Simulated samples that had an estimate, on which the p-values rest.
    replications: int
    ks: float = math.nan
    anderson_darling: float = math.nan
    cramer_von_mises: float = math.nan
    asae: float = math.nan
    warnings: tuple[Caution, ...] = ()


class _Draws(NamedTuple):
    """Simulated samples, one a row, in rising order of ln(time / scale). Entries without a unit pad the rows."""

    log_z: Array
    failed: Array
    survived: Array


def bootstrap_work(fit: Fit, replications: int) -> float:
    """Simulated times, weighted by how many more evaluations a refit takes than a plain Weibull's."""
    count = len(fit.model.free)
    return replications * _width(fit) * (1 if fit.model == WEIBULL else 1 + count * count)


@np.errstate(all="ignore")
def bootstrap_p_values(
    fit: Fit, replications: int, seed: int, progress: Callable[[int, int], None] = lambda done, total: None
) -> PValues:
    data = fit.data
    advice = "Remove bootstrap, and ask for diagnostics."
    data.require_only(EXACT_FAILURES, "The bootstrap", "/bootstrap", advice)
    if not data.failed_units:
        raise InvalidRequest(f"The statistics need failures. {advice}", "/bootstrap")
    if data.units >= 2**63:
        raise InvalidRequest("These are too many units to simulate. Remove bootstrap.", "/bootstrap")
    if fit.optimum > Optimum.CLOSED_LIMIT:
        message = "A fit without a regular maximum cannot be repeated on simulated samples, so it has no p-values."
        return PValues(0, warnings=(Caution("no_p_values", message),))

    generator, batch = np.random.default_rng(seed), max(int(_BATCH / _width(fit)), 1)
    suspended = data.right_censored.times
    stopped_at_a_failure = data.is_complete or suspended[0] == suspended[-1] == data.failures.times[-1]
    # If some units never fail, a simulated test might never reach that failure.
    stopped_at_a_failure &= bool(fit.distribution.failing_fraction == 1 or data.is_complete)
    draw = _draw_until_last_failure if stopped_at_a_failure else _draw_with_censoring_times
    batches = []
    for done in range(0, replications, batch):
        batches.append(_refit(fit, draw(fit.distribution, data, generator, min(batch, replications - done))))
        progress(min(done + batch, replications), replications)
    simulated = np.concatenate(batches)

    found = fit.goodness
    observed = np.array([found.ks, found.anderson_darling, found.cramer_von_mises, found.asae])
    # With very few units a statistic is the same for every sample, and must tie in spite of rounding.
    reached = (~(simulated < observed * (1 - 1e-6))).sum(axis=0)
    p_values = np.where(np.isfinite(observed) & (len(simulated) > 0), (reached + 1) / (len(simulated) + 1), np.nan)
    ks, anderson_darling, cramer_von_mises, asae = p_values.tolist()
    warnings = _warnings(data, replications - len(simulated), replications)
    return PValues(len(simulated), ks, anderson_darling, cramer_von_mises, asae, warnings)


def _width(fit: Fit) -> float:
    """About how many times a simulated sample holds. With fixed parameters, far more may fail than really did."""
    times, counts = fit.data.right_censored
    return max(fit.data.failed_units, float(counts @ fit.distribution.cdf(times)), 1.0) + times.size


def _draw_until_last_failure(truth: Distribution, data: LifeData, generator: np.random.Generator, rows: int) -> _Draws:
    """The first order statistics, whose cumulative hazards are sums of exponential spacings (Rényi 1953)."""
    failures = int(data.failed_units)
    hazards = np.cumsum(generator.standard_exponential((rows, failures)) / (data.units - np.arange(failures)), axis=1)
    survived = np.zeros(hazards.shape)
    survived[:, -1] = data.right_censored.counts.sum()
    return _Draws(truth.log_z_at(from_log_cumulative_hazard(np.log(hazards))), np.ones(hazards.shape), survived)


def _draw_with_censoring_times(
    truth: Distribution, data: LifeData, generator: np.random.Generator, rows: int
) -> _Draws:
    """Units draw their censoring times from the Kaplan-Meier estimate of those. Only failures are drawn one by one."""
    times, counts = data.right_censored
    outliving = later_in_row(counts) + units_from(data.failures, np.nextafter(times, np.inf))
    shares = -np.diff(np.exp(product_limit(counts, outliving)), prepend=1.0, append=0.0)
    # The share left over stops at the latest time observed. Followed to failure, it would make the p-values too large.
    times = np.append(times, max(times[-1], data.failures.times[-1]))
    chances = truth.cdf(times)
    groups = generator.multinomial(int(data.units), shares / shares.sum(), rows)
    failures = generator.binomial(groups, chances)

    totals = failures.sum(axis=1)
    failed = np.arange(totals.max()) < totals[:, None]
    limits = np.repeat(np.tile(chances, rows), failures.ravel())
    log_ends = np.log(times) - np.log(truth.scale)
    log_z = np.full(failed.shape, log_ends[0])
    log_z[failed] = truth.log_z_at(from_probability(limits * open_uniforms(generator, limits.size)))
    survived = (groups - failures).astype(float)
    columns = (
        np.hstack([log_z, np.broadcast_to(log_ends, survived.shape)]),
        np.hstack([failed, np.zeros(survived.shape)]),
        np.hstack([np.zeros(failed.shape), survived]),
    )
    # Padding moves back to the latest time that holds a unit, so that it adds nothing to any statistic.
    latest = np.where(columns[1] + columns[2] > 0, columns[0], -np.inf).max(axis=1, keepdims=True)
    order = columns[0].argsort(axis=1)
    return _Draws(*(np.take_along_axis(c, order, axis=1) for c in (np.minimum(columns[0], latest), *columns[1:])))


def _refit(fit: Fit, draws: _Draws) -> Array:
    """The four statistics, in columns, of each sample that has an estimate."""
    (log_z, failed, survived), units = draws, fit.data.units
    log_times = log_z + np.log(fit.distribution.scale)
    log_unit = log_times[:, log_times.shape[1] // 2]
    samples = Samples(log_unit, ExactOrSurviving(log_times - log_unit[:, None], failed + survived, failed))
    estimates = Search(samples).estimate(fit.model, near=fit.distribution.parameters)
    refitted = estimates.distribution
    fitted = refitted.point_at_log_z(log_times - np.log(refitted.scale)).tails
    found = distances(fitted, product_limit(failed, later_in_row(failed + survived) + survived), units)
    asae = np.full(len(log_z), np.nan)
    if fit.data.is_complete:
        asae = scaled_errors(refitted, log_times, np.arange(1.0, units + 1), units).mean(axis=1)
    estimated = np.flatnonzero((estimates.optimum != Optimum.NONE) & (samples.failed_units > 0))
    return np.column_stack([*found, asae])[estimated]


def _warnings(data: LifeData, lost: int, replications: int) -> tuple[Caution, ...]:
    warnings = []
    if lost > 0.01 * replications:
        message = f"{lost:,} of {replications:,} simulated samples had no estimate. The p-values rest on the others."
        warnings.append(Caution("bootstrap_samples_lost", message))
    # Chance alone puts the two distributions about √failures units apart.
    if data.failures.counts.max() - 1 > 0.3 * math.sqrt(data.failed_units):
        message = (
            "Many failures share a time, and simulated ones never do, so the p-values are too small. If the times "
            "are rounded or come from inspections, give them as intervals."
        )
        warnings.append(Caution("tied_failures", message))
    return tuple(warnings)
