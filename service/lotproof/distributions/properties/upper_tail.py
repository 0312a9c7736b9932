"""The class of the upper tail, and the moment generating function, whose domain it settles."""

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.law import Law
from lotproof.distributions.moments import EDGE_TOLERANCE
from lotproof.distributions.properties.values import Missing, Value, from_log, number
from lotproof.distributions.quadrature import Signed, average
from lotproof.distributions.tails import from_logit


@np.errstate(all="ignore")
def log_final_hazard(law: Law) -> float:
    """ln of the hazard's limit at the end of the support."""
    tail = law.upper_tail()
    if np.isfinite(law.log_end()):
        return np.inf
    if np.isfinite(tail.power):
        return -np.inf
    lead = float(tail.growth - 1 if np.abs(tail.growth - 1) > EDGE_TOLERANCE else -tail.log_power)
    return float(tail.log_rate if abs(lead) <= EDGE_TOLERANCE else np.copysign(np.inf, lead))


def is_heavy_tailed(distribution: Distribution) -> bool:
    """Whether the hazard dies out. Hazards here have a limit, so this is both heavy-tailed and long-tailed."""
    return log_final_hazard(distribution.law) == -np.inf


def final_hazard(distribution: Distribution) -> Value:
    log_hazard = log_final_hazard(distribution.law)
    return Missing.UNBOUNDED if log_hazard == np.inf else from_log(log_hazard - np.log(distribution.scale))


@np.errstate(all="ignore")
def tail_index(distribution: Distribution) -> Value:
    """The order above which moments are infinite."""
    power = distribution.law.upper_tail().power
    return Missing.UNBOUNDED if np.isfinite(distribution.law.log_end()) or np.isinf(power) else number(power)


def support_end(distribution: Distribution) -> Value:
    return Missing.UNBOUNDED if np.isinf(distribution.law.log_end()) else number(distribution.end())


def _diverges_at_final_hazard(law: Law, log_hazard: float) -> bool:
    """Whether exp(hazard · z) S, of which only a lower-order factor is left, falls no faster than 1/z."""
    far = from_logit(np.array([1e6, 1e8]))
    remainder = np.exp(log_hazard + law.log_quantile(far)) + far.log_sf
    return bool((remainder[1] - remainder[0]) / np.log(100) > -1.0001)


@np.errstate(all="ignore")
def moment_generating_function(distribution: Distribution, argument: float) -> Value:
    """E[exp(argument · X)]."""
    if argument == 0:
        return 1.0
    if argument > 0 and distribution.failing_fraction < 1:
        return Missing.DIVERGES
    law, log_rate = distribution.failing_part.law, np.log(abs(argument)) + np.log(distribution.scale)
    if argument > 0:
        excess = log_rate - log_final_hazard(law)
        if excess > EDGE_TOLERANCE or (excess >= -EDGE_TOLERANCE and _diverges_at_final_hazard(law, log_rate)):
            return Missing.DIVERGES
    mean = average(lambda p: Signed(np.copysign(np.exp(log_rate + law.log_quantile(p)), argument)))
    return from_log(mean.log_size, mean.factor * distribution.failing_fraction)
