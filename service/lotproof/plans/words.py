"""Numbers and times as they appear in sentences."""

import math
from dataclasses import dataclass
from decimal import Decimal

from lotproof.words import number, percentage

NEGLIGIBLE = 1e-6


def time_at_least(value: float) -> str:
    """A test time to six digits, rounded up: an operator who follows the words must not stop short."""
    if value >= 1e5:
        return number(math.ceil(value)) if value < 1e15 else repr(value)
    text = f"{value:.5e}"
    nearest, exponent = float(text), int(text.partition("e")[2])
    return number(nearest if nearest >= value else nearest + 10.0 ** (exponent - 5))


def complement(probability: float) -> float:
    """1 less a probability as it was written: 0.1 for 0.9, where subtraction gives 0.09999999999999998."""
    return float(1 - Decimal(repr(probability)))


def chance(probability: float) -> str:
    """A computed chance. No model is good enough for the digits of one below NEGLIGIBLE to mean anything."""
    if probability < NEGLIGIBLE:
        return f"under {percentage(NEGLIGIBLE)}"
    return f"over {percentage(1 - NEGLIGIBLE)}" if probability > 1 - NEGLIGIBLE else percentage(probability)


def limits(acceptance_number: int, rejection_number: int) -> list[str]:
    return [f"≤ {acceptance_number:,}" if acceptance_number >= 0 else "not yet", f"≥ {rejection_number:,}"]


@dataclass(frozen=True)
class Unit:
    """The user's unit of time. Its name may be empty."""

    name: str = ""

    def after(self, figure: str) -> str:
        return f"{figure} {self.name}".rstrip()

    def amount(self, time: float) -> str:
        return self.after(number(time))

    def duration(self, time: float) -> str:
        return self.after(time_at_least(time))

    def lasting(self, time: float) -> str:
        return f"for {self.duration(time)}" if self.name else f"for a time of {self.duration(time)}"

    def label(self, quantity: str) -> str:
        return f"{quantity} ({self.name})" if self.name else quantity

    def rate_label(self, quantity: str) -> str:
        return f"{quantity} (per {self.name or 'unit of time'})"


NO_UNIT = Unit()
