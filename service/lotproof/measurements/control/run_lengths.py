"""Average run lengths to a signal, from a fresh state, for normal points whose mean is off by each of some shifts.

Shifts, widths and allowances are in true standard errors. The integral equations of the EWMA (Crowder, 1987) and of the
CUSUM (Page, 1954) are solved at Gauss-Legendre nodes.
"""

import math

import numpy as np

from lotproof.arrays import Array
from lotproof.measurements.control.charts import MeasuredChart
from lotproof.measurements.normal import legendre_nodes
from lotproof.special import ndtr

# Longer runs are taken as this long: the EWMA's equations are singular, to a double, not far beyond.
LONGEST = 1e13
# An EWMA's limits have settled once its variance is within this share of the last.
_SETTLED = 1e-3


def run_lengths(chart: MeasuredChart, shifts: Array, ratio: float = 1.0) -> Array:
    """`ratio` is the chart's standard deviation over the true one."""
    if chart.smoothing is not None:
        return _ewma(chart.smoothing, chart.width * ratio, shifts)
    if chart.allowance is not None:
        drifts = np.concatenate([shifts, -shifts]) - chart.allowance * ratio
        rates = _cusum_rates(chart.width * ratio, drifts).reshape(2, -1).sum(axis=0)
    else:
        rates = ndtr(shifts - chart.width * ratio) + ndtr(-shifts - chart.width * ratio)
    return np.asarray(1 / np.clip(rates, 1 / LONGEST, 1.0))


def _nodes(low: float, high: float) -> tuple[Array, Array]:
    """Enough to integrate a normal density of deviation 1. Few counts are used, as finding nodes is slow."""
    return legendre_nodes(low, high, 8 * math.ceil(1 + (high - low) / 4.5))


def _kernel(steps: Array) -> Array:
    """The normal density, kept from underflow, which is slow."""
    return np.asarray(np.exp(-0.5 * np.minimum(steps * steps, 1200.0)) / math.sqrt(2 * math.pi))


def _cusum_rates(limit: float, drifts: Array) -> Array:
    """One side's signals for each point: a cycle's chance of ending in one, over its mean length."""
    rates = np.zeros(drifts.size)
    # By Lundberg's inequality, a cycle signals with a chance below exp(2·drift·limit).
    matters = 2 * drifts * limit > -math.log(100 * LONGEST)
    nodes, weights = _nodes(0.0, limit)
    starts = np.append(0.0, nodes) + drifts[matters, None]
    moves = weights * _kernel(nodes - starts[:, :, None])
    first_step = np.stack([ndtr(starts - limit), np.ones(starts.shape)], axis=-1)
    later = np.linalg.solve(np.eye(nodes.size) - moves[:, 1:], first_step[:, 1:])
    signals, lengths = (first_step[:, 0] + (moves[:, :1] @ later)[:, 0]).T
    rates[matters] = signals / lengths
    return rates


def _ewma(smoothing: float, width: float, shifts: Array) -> Array:
    """The average is in units of the smoothing, so that each step adds one point to 1 − λ of it."""
    kept, limit = 1 - smoothing, width / math.sqrt(smoothing * (2 - smoothing))
    lengths = np.full(shifts.size, LONGEST)
    # A limit so many settled deviations from the mean is as good as never reached.
    matters = width - np.abs(shifts) * math.sqrt((2 - smoothing) / smoothing) < 7.6
    # Shifts share a kernel as long as the factors that tell them apart stay within the range of a number.
    groups = np.where(matters, np.round(shifts / (span := min(200 / limit, 8.0))), math.nan)
    for group in np.unique(groups[matters]).tolist():
        members = groups == group
        lengths[members] = _ewma_near(kept, limit, group * span, shifts[members])
    return np.where((lengths > 0) & (lengths < LONGEST), np.maximum(lengths, 1.0), LONGEST)


def _ewma_near(kept: float, limit: float, base: float, shifts: Array) -> Array:
    """Follow the density while the limits widen, then add the settled chart's run length from where it lies."""
    nodes, weights = _nodes(-limit, limit)
    extra, steps = shifts[:, None] - base, math.ceil(math.log(_SETTLED) / (2 * math.log(kept))) if kept else 0
    places, mass, lengths = np.zeros(1), np.ones((shifts.size, 1)), np.zeros(shifts.size)
    for share in [*np.sqrt(1 - kept ** (2.0 * np.arange(1, steps + 1))).tolist(), 1.0]:
        lengths += mass.sum(axis=1)
        before, places = kept * places + base, share * nodes
        # φ(e − extra) = φ(e)·exp(extra·e − extra²/2), and e = place − before.
        moved = (mass * np.exp(-extra * before)) @ _kernel(places - before[:, None])
        mass = moved * np.exp(extra * (places - extra / 2)) * (share * weights)
    means = kept * nodes + shifts[:, None]
    system = -weights * _kernel(nodes - means[:, :, None])
    # Each row sums to its exact chance of a signal, or the quadrature's error would pass for one.
    diagonal = np.arange(nodes.size)
    system[:, diagonal, diagonal] += ndtr(means - limit) + ndtr(-means - limit) - system.sum(axis=2)
    remaining = np.linalg.solve(system, np.ones((shifts.size, nodes.size, 1)))[:, :, 0]
    return np.asarray(lengths + (mass * remaining).sum(axis=1))
