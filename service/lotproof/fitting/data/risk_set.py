"""How many units are at risk at each age."""

import numpy as np

from lotproof.arrays import Array


def units_from(observed: tuple[Array, Array], times: Array) -> Array:
    """How many of the units, given as rising times and their counts, lie at or after each time."""
    ages, counts = observed
    return np.concatenate([counts[::-1].cumsum()[::-1], [0.0]])[ages.searchsorted(times)]


def later_in_row(counts: Array) -> Array:
    """The sum of the counts after each one, along the last axis."""
    later = np.zeros(counts.shape)
    later[..., :-1] = counts[..., :0:-1].cumsum(axis=-1)[..., ::-1]
    return later
