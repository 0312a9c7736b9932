"""Measurements and small fractions as they appear in sentences."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from lotproof.words import exactly

_ROUNDING = {-1: ROUND_FLOOR, 0: ROUND_HALF_EVEN, 1: ROUND_CEILING}


def measured(value: float, deviation: float) -> str:
    """A value to the third digit of the standard deviation, or to three of its own if it is far smaller."""
    if not math.isfinite(value):
        return "infinity"
    return exactly(round(value, 2 - math.floor(math.log10(deviation if value <= 0 else min(deviation, value)))) + 0.0)


def rounded(value: float, direction: int = 0) -> str:
    """To three digits. A bound is rounded away from its estimate, down (−1) or up (1), so that it stays true."""
    return exactly(float(Context(prec=3, rounding=_ROUNDING[direction]).create_decimal(Decimal(f"{value:.12g}"))))


def ppm(fraction: float, direction: int = 0) -> str:
    """No model is good enough for the digits of less than a part in a billion."""
    return "under 0.001 ppm" if fraction < 1e-9 else f"{rounded(1e6 * fraction, direction)} ppm"
