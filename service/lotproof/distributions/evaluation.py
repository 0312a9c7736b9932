"""A distribution's values at a caller's times and probabilities, or the refusal of those that cannot be computed."""

from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution, Functions
from lotproof.errors import InvalidRequest

_LOST = "The parameters are too extreme for this value to be computed. Use milder ones."


def functions_at(distribution: Distribution, times: Sequence[float]) -> Functions:
    functions = distribution.functions(np.array(times))
    if (lost := np.isnan(functions.cdf + functions.pdf)).any():
        raise InvalidRequest(_LOST, f"/times/{lost.argmax()}")
    return functions


def quantiles_at(distribution: Distribution, probabilities: Sequence[float]) -> Array:
    times = np.asarray(distribution.quantile(np.array(probabilities)))
    if (lost := np.isnan(times)).any():
        raise InvalidRequest(_LOST, f"/probabilities/{lost.argmax()}")
    return times
