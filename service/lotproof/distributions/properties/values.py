"""A property is a number, or the reason why there is none."""

import math
from enum import Enum
from typing import TypeAlias

import numpy as np

from lotproof.arrays import Real


class Missing(Enum):
    """The reason why a property has no number, with a stable code and a message."""

    DIVERGES = "infinite", "Infinite: a tail falls too slowly for the integral to converge."
    UNBOUNDED = "infinite", "Infinite: there is no upper limit."
    NEEDS_INFINITE_MOMENT = "undefined", "Undefined: it is measured from a moment that is infinite."
    NO_SURVIVORS = "undefined", "Undefined: no unit lives to this age."
    NO_FAILURES = "undefined", "Undefined: no unit has failed by this age."
    NEVER_REACHED = "infinite", "Infinite: fewer than this share of the units ever fail."
    NEEDS_EVERY_LIFE = "undefined", "Undefined: some units never fail."
    NO_SINGLE_PEAK = "undefined", "Undefined: the density is constant, or infinite at both ends."
    TOO_LARGE = "too_large", "Finite, but too large for a double."
    OUT_OF_REACH = "out_of_reach", "It could not be computed to 7 digits: the parameters are too extreme."

    def __init__(self, code: str, message: str) -> None:
        self.code = code
        self.message = message


Value: TypeAlias = float | Missing


def number(value: Real) -> Value:
    """The value of a quantity that is known to be finite."""
    plain = float(np.asarray(value).item())
    return plain if math.isfinite(plain) else Missing.OUT_OF_REACH if math.isnan(plain) else Missing.TOO_LARGE


@np.errstate(all="ignore")
def from_log(log_size: Real, factor: Real = 1.0) -> Value:
    return number(np.sign(factor) * np.exp(log_size + np.log(np.abs(factor))))


@np.errstate(all="ignore")
def resolved(log_gap: Real, log_z: Real) -> float:
    """The logarithm of a relative gap between times, or NaN if the rounding of ln z is a real share of that gap."""
    return float(np.where(log_gap > np.log(1e-7 * np.abs(log_z)), log_gap, np.nan).item())
