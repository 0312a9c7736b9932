"""Shannon and Rényi entropy, in nats."""

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.moments import diverges
from lotproof.distributions.properties.values import Missing, Value, number
from lotproof.distributions.quadrature import Signed, average, log_average_exp
from lotproof.distributions.tails import Tails


def _log_density(distribution: Distribution, tails: Tails) -> Array:
    """ln of the density of z, at quantiles."""
    log_z, log_slope = distribution.log_z_and_slope_at(tails)
    return log_slope + tails.log_cdf + tails.log_sf - log_z


def shannon_entropy(distribution: Distribution) -> Value:
    if distribution.failing_fraction < 1:
        return Missing.NEEDS_EVERY_LIFE
    mean = average(lambda tails: Signed(0.0, _log_density(distribution, tails)))
    return number(np.log(distribution.scale) - mean.value)


@np.errstate(all="ignore")
def renyi_entropy(distribution: Distribution, order: float) -> Value:
    """ln(∫ f^order) / (1 − order), and its limit at order 1."""
    if order == 1 or distribution.failing_fraction < 1:
        return shannon_entropy(distribution)
    law = distribution.law
    # Where probability falls as w^power, the density goes as w^(power − 1) at an end and w^(power + 1) at infinity.
    at_end = 1 - 1 / order
    at_top = at_end if np.isfinite(law.log_end()) else -at_end
    for tail, needed in ((law.lower_tail(), at_end), (law.upper_tail(), at_top)):
        if diverges(tail.power, needed, order * tail.log_power):
            return Missing.DIVERGES
    log_integral = log_average_exp(lambda tails: (order - 1) * _log_density(distribution, tails))
    return number(np.log(distribution.scale) + log_integral / (1 - order))
