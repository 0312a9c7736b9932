"""Axes, which map values onto 0 to 1 and name their ticks.

Matplotlib sees only those positions: its own axes overflow at extreme times, and write powers of ten in mathtext.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from lotproof.arrays import Array, Real

SMALLEST, LARGEST = 1e-300, 1e300
# The share of an axis left free at each end, so that a marker there is not cut.
_MARGIN = 0.025
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    """An axis. Its ticks are (value, label), most important first: one that would touch an earlier one is dropped."""

    label: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]
    logarithmic: bool = False
    minor_ticks: tuple[float, ...] = ()
    margins: tuple[float, float] = (_MARGIN, _MARGIN)

    @np.errstate(all="ignore")
    def position(self, values: Real) -> Array:
        """The place of each value, from 0 to 1. Far values, even infinity, come near enough to draw towards."""
        transform: Callable[[Real], Real] = np.log if self.logarithmic else np.asarray
        low, high = transform(self.low), transform(self.high)
        before, after = self.margins
        return np.asarray(np.clip(before + (1 - before - after) * ((transform(values) - low) / (high - low)), -50, 50))

    def grid(self, count: int) -> Array:
        """Values that are evenly spaced as drawn."""
        return np.geomspace(self.low, self.high, count) if self.logarithmic else np.linspace(self.low, self.high, count)


def linear_axis(label: str, low: float, high: float, *, whole: bool = False) -> Axis:
    """An axis for values that are never negative. With `whole`, ticks are integers."""
    low, high = _drawable_range(low, high)
    axis = Axis(label, low, high, _labelled(_round_values(low, high, whole)))
    return axis if low or whole else replace(axis, margins=(0.0, _MARGIN))


def signed_axis(label: str, low: float, high: float) -> Axis:
    """An axis for values of either sign."""
    low, high = max(low, -LARGEST), min(high, LARGEST)
    if high - low <= (least := 1e-13 * max(abs(low), abs(high), SMALLEST)):
        low, high = low - least, high + least
    return Axis(label, low, high, _labelled(_round_values(low, high)))


def percent_axis(label: str, low: float = 0.0, high: float = 1.0) -> Axis:
    """An axis for fractions of 1, labelled in percent."""
    low, high = _drawable_range(low, high)
    ticks = _labelled([100 * value for value in _round_values(low, high)])
    return Axis(label, low, high, tuple((value / 100, f"{text}%") for value, text in ticks))


def log_axis(label: str, low: float, high: float) -> Axis:
    low, high = _drawable_range(max(low, SMALLEST), high)
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    decades = math.log10(high) - math.log10(low)
    if decades < 0.9:
        return Axis(label, low, high, _labelled(_round_values(low, high)), logarithmic=True)

    def multiples(digits: range | tuple[int, ...], stride: int = 1) -> list[Decimal]:
        powers = [power for power in range(first, last + 1) if power % stride == 0]
        values = (Decimal(digit).scaleb(power) for digit in digits for power in powers)
        return [value for value in values if low <= float(value) <= high]

    stride = next(stride for stride in (1, 2, 5, 10, 20, 50, 100) if decades <= 9 * stride)
    values = multiples((1, 5, 2, 3, 7) if decades < 1.5 else (1, 5, 2) if decades < 3.2 else (1,), stride)
    ticks = tuple((float(value), tick_label(value, _is_scientific(values))) for value in values)
    return Axis(label, low, high, ticks, True, tuple(map(float, multiples(range(2, 10)))) if decades < 6 else ())


def linear_or_log_axis(label: str, low: float, high: float) -> Axis:
    """An axis that is logarithmic only where a linear one would crowd the low end."""
    return log_axis(label, low, high) if high > 10 * low else linear_axis(label, low, high)


def tick_label(value: Decimal, scientific: bool) -> str:
    """A round number in writing, with every digit."""
    if not scientific:
        return f"{value.normalize():,f}"
    digits, tens = value.scaleb(-value.adjusted()).normalize(), _power_of_ten(value.adjusted())
    return tens if digits == 1 else f"{digits:f}×{tens}"


def round_step(least: float) -> Decimal:
    """The next of 1, 2 or 5 times a power of ten."""
    steps = (Decimal(digit).scaleb(Decimal(least).adjusted()).normalize() for digit in (1, 2, 5, 10))
    return next(step for step in steps if float(step) >= least)


def _drawable_range(low: float, high: float) -> tuple[float, float]:
    high = min(max(high, SMALLEST), LARGEST)
    low = min(low, high)
    return (low, high) if high - low > 1e-11 * high else (low * 0.8, high * 1.2)


def _round_values(low: float, high: float, whole: bool = False) -> list[Decimal]:
    step = round_step(max((high - low) / 9, 1.0 if whole else 0.0))
    # The shortest decimals, so that an end of 0.3 has its tick.
    first, last = (Decimal(repr(float(end))) / step for end in (low, high))
    return [step * count for count in range(math.ceil(first), math.floor(last) + 1)]


def _is_scientific(values: list[Decimal]) -> bool:
    sizes = [abs(value) for value in values if value]
    return max(sizes) >= 10**7 or min(sizes) < Decimal("0.0001")


def _labelled(values: list[Decimal]) -> tuple[tuple[float, str], ...]:
    """Ticks for evenly spaced values, all with one power of ten and equally many decimals."""
    power = max(values, key=abs).adjusted() if _is_scientific(values) else 0
    places = max(0, *(power - int(value.normalize().as_tuple().exponent) for value in values if value))
    tens = f"×{_power_of_ten(power)}" if power else ""
    return tuple((float(value), f"{value.scaleb(-power):,.{places}f}{tens}" if value else "0") for value in values)


def _power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_SUPERSCRIPTS)
