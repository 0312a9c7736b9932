"""Numbers as they appear in sentences."""

import math
from decimal import Decimal


def number(value: float) -> str:
    if value == math.inf:
        return "over 1e+308"
    return f"{value:,.0f}" if 1e5 <= value < 1e15 else f"{value:,.6g}"


def exactly(value: float) -> str:
    """A figure as it was given: rounding could move it past a limit or the test time."""
    return f"{value:,.15g}"


def percentage(fraction: float, digits: int = 3) -> str:
    """With more digits where these would round to 100%. Never an exponent, which an operator may misread."""
    if 0 < fraction < 1e-12:
        return f"under {percentage(1e-12)}"
    digits = digits if fraction < 0.999 else max(digits, 8)
    return f"{Decimal(f'{100 * fraction:.{digits}g}'):f}%"


def plural(noun: str) -> str:
    return f"{noun[:-1]}ies" if noun.endswith("ty") else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"
