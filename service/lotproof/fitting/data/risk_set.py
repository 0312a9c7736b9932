"""How many units are at risk at each age."""

import numpy as np

from lotproof.arrays import Array, Integers, Mask


def units_from(observed: tuple[Array, Array], times: Array) -> Array:
    """How many of the units, given as rising times and their counts, lie at or after each time."""
    ages, counts = observed
    return np.concatenate([counts[::-1].cumsum()[::-1], [0.0]])[ages.searchsorted(times)]


def later_in_row(counts: Array) -> Array:
    """The sum of the counts after each one, along the last axis."""
    later = np.zeros(counts.shape)
    later[..., :-1] = counts[..., :0:-1].cumsum(axis=-1)[..., ::-1]
    return later


class RiskSets:
    """Who was at risk at each failure time of each stratum."""

    def __init__(self, entries: Array, times: Array, failed: Mask, counts: Array, strata: Integers) -> None:
        self._counts, self._failed = counts, failed
        ages, ranks = np.unique(np.concatenate([entries, times]), return_inverse=True)
        entered, left = np.split(ranks, 2) + strata * ages.size
        failure_times = np.unique(left[self._failed])
        self._size = failure_times.size
        self._first = np.searchsorted(failure_times, entered, side="right")
        self._past = np.searchsorted(failure_times, left, side="right")

    def tables(self, groups: Integers) -> tuple[Array, Array]:
        """The numbers failed and at risk, by failure time and group. Group -1 is left out."""
        width, kept = int(groups.max()) + 1, groups >= 0
        counts, shape = self._counts[kept], (self._size + 1, width)

        def tally(times: Integers, weights: Array) -> Array:
            return (
                np.bincount(times[kept] * width + groups[kept], weights, shape[0] * width).reshape(shape).astype(float)
            )

        failed = tally(self._past, counts * self._failed[kept])[1:]
        at_risk = later_in_row((tally(self._past, counts) - tally(self._first, counts)).T).T[:-1]
        # A time at which only one group is at risk says nothing.
        telling = failed.any(axis=1) & ((at_risk > 0).sum(axis=1) > 1)
        return failed[telling], at_risk[telling]
