"""The chance that a strength exceeds an independent stress."""

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.quadrature import Signed, average, below
from lotproof.distributions.tails import Tails, from_logit, from_probability, from_smaller, log_ratio
from lotproof.errors import InvalidRequest

# Tails that overlap only beyond this logit leave a chance that rounds to 0.
_UNDERFLOW = 750.0


def _log_quartiles(distribution: Distribution) -> Array:
    return distribution.log_z_at(from_probability(np.array([0.25, 0.75])))


def _log_chances(drawn: Distribution, other: Distribution, offset: float) -> Array:
    """ln P(other < drawn) and ln P(other > drawn). `offset` takes ln z from the scale of one to that of the other."""
    # Stopping at the other's end keeps the kink there, and a sliver of overlap, at the edge of the integral.
    stop = drawn.point_at_log_z(other.law.log_end() - offset).tails

    def other_tails(tails: Tails) -> Signed:
        return Signed(np.stack(other.point_at_log_z(drawn.log_z_at(below(stop, tails)) + offset).tails))

    smaller, larger = stop.log_cdf + np.ravel(average(other_tails).log_size)
    return np.array([np.logaddexp(stop.log_sf, smaller), larger])


def _chances(drawn: Distribution, other: Distribution) -> Array:
    """P(other < drawn) and P(other > drawn), or NaN where rounding in the times would change them."""
    offset = float(log_ratio(drawn.scale, other.scale))
    own, others = (each.log_z_at(from_logit(np.array([-_UNDERFLOW, _UNDERFLOW]))) for each in (drawn, other))
    quartiles = _log_quartiles(drawn)
    rounding = 4e-16 * (abs(offset) + np.abs(quartiles).min() + np.nan_to_num(np.abs(drawn.law.log_end()), posinf=0.0))
    if own[0] + offset - rounding > others[1] or own[1] + offset + rounding < others[0]:
        return np.array([1.0, 0.0] if own[0] + offset > others[1] else [0.0, 1.0])
    low, high = (np.exp(from_smaller(*_log_chances(drawn, other, offset + shift))) for shift in (-rounding, rounding))
    return np.where(np.abs(high - low) <= 1e-7 * high, (low + high) / 2, np.nan)


@np.errstate(all="ignore")
def stress_strength(strength: Distribution, stress: Distribution) -> tuple[float, float]:
    """P(strength > stress) and its complement, each to its own relative accuracy."""
    strength.require_finite_lives("Stress against strength", "/strength")
    stress.require_finite_lives("Stress against strength", "/stress")
    # The wider distribution function is the smoother one to average.
    if np.ptp(_log_quartiles(strength)) <= np.ptp(_log_quartiles(stress)):
        holds, fails = _chances(strength, stress)
    else:
        fails, holds = _chances(stress, strength)
    if np.isnan(holds + fails):
        message = "These distributions are too concentrated or extreme to compare to 7 digits. Use milder parameters."
        raise InvalidRequest(message, "/strength/parameters")
    return float(holds), float(fails)
