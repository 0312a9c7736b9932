"""The bins of age of the check of fit, and the cumulative hazard that units accrue in each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.fitting.data.life_data import LifeData

# Each share of the failures ends a bin. They halve down to the first failure, where a weak few show.
_SHARES = np.append(0.5 ** np.arange(64, 0, -1), [0.75, 0.875])
# More times than this are merged into about as many runs, which moves a bin's hazard by about 1e-5 of itself.
_MOST_TIMES = 2000
# Where in its step a rounded time lies, from the step's end: rounded up, to the nearest, and down. In the last
# reading the end of the test was rounded too, so that the last step was watched in full.
_ROUNDINGS = ((0.0, False), (0.5, False), (1.0, False), (0.5, True))


class Bins(NamedTuple):
    # Each bin's rise in rank, and the recorded age that stands for its end.
    failures: Array
    ages: Array
    # The bins' ends; then the ages at which units left or entered; then the ages after which `rounded` ones failed.
    times: Array
    # How many left at each of those ages. Entries count as negative.
    units: Array
    # The first so many of them are failures within a step of rounding.
    rounded: int = 0

    def accrued(self, hazards: Array) -> tuple[Array, Array]:
        """From cumulative hazards at `times`, in rows: those at the bins' ends, and what all units accrue in each."""
        count = self.failures.size
        ends, exits = hazards[:, :count], hazards[:, count : count + self.units.size]
        if self.rounded:
            before = np.where(self.times[-self.rounded :] > 0, hazards[:, -self.rounded :], 0.0)
            step = exits[:, : self.rounded] - before
            # The mean of a unit exponential that is known to end within the step.
            exits = np.hstack([before + 1 - 1 / special.exprel(step), exits[:, self.rounded :]])
            ends = np.hstack([ends[:, :-1], np.full((len(ends), 1), np.inf)])
        totals = np.minimum(ends[:, :, None], exits[:, None]) @ self.units
        return ends, _rises(totals)


def exact_bins(data: LifeData) -> Bins:
    """With every time as recorded. Tied failures take their mean rank."""
    (times, counts), suspended = data.failures, data.right_censored.times
    totals = counts.cumsum()
    cuts, latest = _cuts(totals), max(times[-1], suspended[-1]) if suspended.size else times[-1]
    ranks = np.concatenate([totals[cuts] - (counts[cuts] - 1) / 2, [totals[-1] + 0.5 * (latest > times[-1])]])
    ends = np.concatenate([times[cuts], [latest]])
    exits, units = _exits(data, ends, _merged(times, counts, ends))
    return Bins(_rises(ranks), ends, np.concatenate([ends, exits]), units)


def rounded_bins(data: LifeData) -> Iterator[Bins]:
    """With each failure somewhere in its step of rounding, for each way to round. Nothing unless bins end in ties."""
    (times, counts), suspended = data.failures, data.right_censored.times
    if times.size == data.failed_units or not 1 < times.size <= 10 * _MOST_TIMES:
        return
    totals = counts.cumsum()
    cuts, latest = _cuts(totals), max(times[-1], suspended.max(initial=0.0))
    if counts[np.append(cuts, -1)].max() <= 1:
        return
    before = np.diff(times, prepend=0.0)
    usual = float(np.median(before[1:]))
    # A gap far wider than its neighbours holds steps without a failure.
    widest = np.maximum(before, usual)
    # Times with a fixed number of digits take ten times the step from each power of ten on.
    widest[np.abs(np.log10(times) - np.rint(np.log10(times))) < 1e-9] *= 10
    after = np.minimum(np.append(before[1:], np.inf), widest)
    for place, suspensions_rounded in _ROUNDINGS[: 3 + bool(suspended.size)]:
        lower, upper = times - (1 - place) * before, times + place * after
        kept = cuts
        if place:
            # A first time this early stands for 0, which is no failure time, and its step's end is unknown.
            kept = cuts[(cuts > 0) | (times[0] > 0.75 * usual)]
            lower[0] *= times[0] > 1.25 * usual
        if suspended.size and suspended[-1] == latest and not suspensions_rounded:
            upper = np.minimum(upper, latest)
        ends = np.append(upper[kept], max(latest, upper[-1]))
        exits, units = _exits(data, ends, (upper, counts))
        if suspensions_rounded:
            exits[times.size :][(exits[times.size :] == latest) & (units[times.size :] > 0)] = ends[-1]
        ages = np.append(times[kept], latest)
        yield Bins(
            _rises(totals[np.append(kept, -1)] + 0.5), ages, np.concatenate([ends, exits, lower]), units, times.size
        )


def _rises(totals: Array) -> Array:
    rises = totals.copy()
    rises[..., 1:] -= totals[..., :-1]
    return rises


def _cuts(totals: Array) -> Integers:
    """The failure times that end bins, given the failures by each. The last ends none."""
    # A share of under half a failure finds the first again.
    places = totals.searchsorted(totals[-1] * _SHARES[-3 - min(int(math.log2(totals[-1])), 63) :] - 1e-9)
    return np.array(sorted(set(places.tolist()) - {totals.size - 1}), dtype=np.int64)


def _exits(data: LifeData, ends: Array, failures: tuple[Array, Array]) -> tuple[Array, Array]:
    parts = [failures, _merged(*data.right_censored, ends)]
    if data.late_entries.counts.size:
        parts.append(_merged(data.entries.times, -data.entries.counts, ends))
    times, units = zip(*parts, strict=True)
    return np.concatenate(times), np.concatenate(units)


def _merged(times: Array, counts: Array, ends: Array) -> tuple[Array, Array]:
    """Runs of neighbours at their mean. No run crosses a bin's end or spans a wide gap, and the tails' are short."""
    if (size := times.size) <= _MOST_TIMES:
        return times, counts
    by_rank = size * special.expit(np.linspace(-1, 1, _MOST_TIMES) * math.log(size))
    by_time = times.searchsorted(np.append(ends, np.geomspace(times[0], times[-1], _MOST_TIMES // 4)), "right")
    starts = np.unique(np.concatenate([[0], by_rank.astype(np.int64), by_time]).clip(0, size - 1))
    total = np.add.reduceat(counts, starts)
    return np.add.reduceat(times * counts, starts) / total, total
