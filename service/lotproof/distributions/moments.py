"""Raw moments of a law, for any number of parameter sets at once."""

import numpy as np

from lotproof.arrays import Array, Mask, Real
from lotproof.distributions.law import Law
from lotproof.distributions.quadrature import EDGES_BOUNDED_BELOW, Signed, average

# Parameters such as q = 1.5 put a tail exactly on the edge of divergence, but for rounding.
EDGE_TOLERANCE = 1e-12


def diverges(power: Real, needed: Real, log_power: Real = 0.0) -> Mask:
    """Whether w^(power − needed − 1) · ln(1/w)^log_power has an infinite integral at w = 0."""
    on_edge = np.abs(power - needed) <= EDGE_TOLERANCE * np.abs(needed)
    return np.where(on_edge, log_power >= -1 - EDGE_TOLERANCE, power < needed)


@np.errstate(all="ignore")
def moment_diverges(law: Law, order: float) -> Mask:
    """Whether E[z^order] is infinite, for a positive order: decided by the upper tail, never by a quadrature."""
    tail = law.upper_tail()
    return np.asarray(np.isinf(law.log_end()) & diverges(tail.power, order, tail.log_power))


def log_moment(law: Law, order: float = 1.0) -> Array:
    """ln E[z^order]: infinite where it diverges, NaN where the quadrature does not settle.

    Array parameters end in an axis of length 1, which the result keeps.
    """
    if order == 1 and (closed_form := law.log_mean()) is not None:
        return np.asarray(closed_form + np.zeros(1))
    infinite = moment_diverges(law, order)
    # NaN keeps a divergent row from asking for finer panels.
    moment = average(lambda p: Signed(np.where(infinite, np.nan, order * law.log_quantile(p))), EDGES_BOUNDED_BELOW)
    return np.where(infinite, np.inf, moment.log_size)
