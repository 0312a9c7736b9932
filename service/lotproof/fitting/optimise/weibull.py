"""The Weibull fit to exact and right-censored times, from the one equation that its shape must satisfy."""

import numpy as np

from lotproof.arrays import Array
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.likelihood import Likelihood
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Estimates, Optimum

WEIBULL = Model.named("weibull")
# Steps of ln(shape). Newton's method needs no bracket below the first, and the second leaves an error of its square.
_SAFE_STEP, _LAST_STEP = 0.3, 1e-6


def estimate_weibull(samples: Samples) -> Estimates:
    failures, latest = samples.curvature_scale, samples.latest_survival
    # Measured from the latest time, no power of a time overflows.
    offsets = np.minimum(samples.exact.log_times - latest[:, None], 0.0)
    depth = latest - samples.mean_log_failure
    determined = samples.determine(2) & (depth > 0)
    shape, total, mean, variance = _solve_shape(offsets, samples.exact.counts, np.where(determined, depth, np.nan))

    log_ratio = np.log(total / failures)
    scale = np.exp(samples.log_unit + latest + log_ratio / shape)
    determined &= (scale > 1e-300) & (scale < 1e300)
    score = failures * (np.log(shape) - shape * depth - log_ratio - 1)
    # The information matrix follows from the mean and variance of ln H, with each unit weighted by its H.
    centre, spread = shape * mean - log_ratio, 1 + shape * shape * variance
    known = np.where(determined, 1.0, np.nan)
    of_shape, lever = known / (failures * spread), centre / shape
    covariance = np.array([[of_shape, of_shape * lever], [of_shape * lever, of_shape * (spread / shape**2 + lever**2)]])
    return Estimates(
        WEIBULL,
        {"shape": known * shape, "scale": known * scale},
        np.where(determined, Optimum.REGULAR.value, Optimum.NONE.value),
        known * score,
        known * score + Likelihood(samples).offset,
        covariance.transpose(2, 0, 1),
    )


def _solve_shape(offsets: Array, counts: Array, depth: Array) -> tuple[Array, Array, Array, Array]:
    """Solve 1/shape = depth + mean, where the mean of the offsets has the weights count · exp(shape · offset).

    Returns the shape, then the weights' total, mean and variance.
    """
    low = 1 / depth
    high = low + np.inf
    shape = 1.5 * low
    weights = np.empty(offsets.shape)
    for _ in range(100):
        np.exp(np.multiply(shape[:, None], offsets, out=weights), out=weights)
        total = np.vecdot(weights, counts)
        weights *= offsets
        mean = np.vecdot(weights, counts) / total
        weights *= offsets
        variance = np.vecdot(weights, counts) / total - mean * mean
        excess = shape * (depth + mean) - 1
        step = -excess / (1 + shape * shape * variance)
        longest = np.fmax.reduce(np.abs(step), initial=0.0)
        if longest < _LAST_STEP:
            break
        trial = shape * np.exp(np.minimum(step, 2.0))
        if longest > _SAFE_STEP:
            low, high = np.where(excess < 0, shape, low), np.where(excess > 0, shape, high)
            safe = (np.abs(step) <= _SAFE_STEP) | ((trial > low) & (trial < high))
            trial = np.where(safe, trial, np.sqrt(low * high))
        shape = trial
    change = shape * step
    return shape + change, total * np.exp(change * mean), mean + change * variance, variance
