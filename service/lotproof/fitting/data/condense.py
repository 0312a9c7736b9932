"""A few hundred weighted times whose likelihood is nearly that of a large data set, for the search to explore."""

from dataclasses import replace

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.fitting.data.life_data import Intervals, LateEntries, LifeData, Times

_BINS = 70
_HALVINGS = 8
# Small-sample corrections need each late entry's own outcome, which condensing loses. Larger data can do without them.
_PAIRED_UP_TO = 5000


def condense(data: LifeData) -> LifeData:
    return replace(condense_times(data, 0), intervals=_condense_intervals(data.intervals))


def condense_times(data: LifeData, paired_up_to: int = _PAIRED_UP_TO) -> LifeData:
    """Close enough for confidence bounds too. Condensed intervals are not, since they keep only their means."""
    late = data.late_entries
    if late.counts.size:
        if data.distinct_times <= paired_up_to:
            return data
        late = LateEntries(*_condense_times(data.entries), None)
    return LifeData(
        _condense_times(data.failures),
        _condense_times(data.right_censored),
        _condense_times(data.left_censored),
        data.intervals,
        late,
    )


def _bin_starts(size: int) -> Integers:
    """Bins that narrow to single observations in the tails, where each one can decide a shape."""
    reach = np.log(size)
    inner = np.rint(size * special.expit(np.linspace(-reach, reach, _BINS))).astype(np.int64)
    return np.unique(np.clip(np.concatenate([[0, 1, size - 1], inner]), 0, size - 1))


def _condense_times(observed: Times) -> Times:
    """Each bin becomes two times with the mean, variance and skewness of its log times: a Gauss rule."""
    times, counts = observed
    if times.size <= 2 * _BINS:
        return observed
    starts = _bin_starts(times.size)
    sizes = np.diff(starts, append=times.size)
    total = np.add.reduceat(counts, starts)

    def average(values: Array) -> Array:
        return np.asarray(np.add.reduceat(counts * values, starts) / total)

    offsets = np.log(times / np.repeat(times[starts], sizes))
    mean = average(offsets)
    offsets -= np.repeat(mean, sizes)
    variance = average(offsets * offsets)
    single = variance == 0
    lean = average(offsets * offsets * offsets) / np.where(single, 1.0, 2 * variance)
    half_gap = np.sqrt(lean * lean + variance)
    later_share = 0.5 - lean / np.where(single, 1.0, 2 * half_gap)
    nodes = times[starts] * np.exp(mean + lean + np.array([[-1.0], [1.0]]) * half_gap)
    return Times(nodes.T.ravel(), (total * np.array([1 - later_share, later_share])).T.ravel())


def _condense_intervals(intervals: Intervals) -> Intervals:
    """Each cell of the plane of log bounds becomes the one interval at its mean.

    Every cell is halved, again and again, across the bound that varies more in it.
    """
    if intervals.counts.size <= 2**_HALVINGS:
        return intervals
    bounds, counts = np.log([intervals.lower, intervals.upper]), intervals.counts
    cells = np.zeros(counts.size, dtype=np.int64)

    def average(values: Array) -> Array:
        return np.asarray([np.bincount(cells, counts * row) for row in values] / np.bincount(cells, counts).clip(1))

    for _ in range(_HALVINGS):
        offsets = bounds - average(bounds)[:, cells]
        of_lower, of_upper = average(offsets * offsets)
        cells = 2 * cells + (np.where((of_lower > of_upper)[cells], offsets[0], offsets[1]) > 0)
    # The earliest failure and the latest survival say where a support may end, so they stay as they are.
    cells[[bounds[1].argmin(), bounds[0].argmax()]] = 2**_HALVINGS, 2**_HALVINGS + 1
    total = np.bincount(cells, counts).astype(float)
    lower, upper = np.exp(average(bounds)[:, total > 0])
    return Intervals(lower, upper, total[total > 0])
