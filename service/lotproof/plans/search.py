"""The search for a fraction."""

import math
from collections.abc import Callable

from lotproof.plans.risks import Fraction
from lotproof.roots import crossing

# The logit at which a fraction underflows to 0.
_LOGIT_END = 750.0


def fraction_where(excess: Callable[[Fraction], float], guess: float) -> Fraction:
    """The fraction at which an increasing function crosses 0, to twelve digits in either tail."""
    return _from_logit(crossing(lambda logit: excess(_from_logit(logit)), math.log(guess / (1 - guess)), _LOGIT_END))


def _from_logit(logit: float) -> Fraction:
    odds = math.exp(-abs(logit))
    smaller = Fraction(odds / (1 + odds), 1 / (1 + odds))
    return smaller if logit < 0 else smaller.flipped()
