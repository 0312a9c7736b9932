"""Qualities, and the risks that a plan must hold at them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from lotproof.arrays import Real
from lotproof.errors import Caution, NoPlan
from lotproof.words import percentage

# A test that runs to the median has a fraction of exactly ½, where a risk can equal its limit but for rounding.
SLACK = 1 + 1e-12


class Fraction(NamedTuple):
    """The fraction that fails, with its complement: subtraction would lose that where nearly every unit fails.

    For nonconformities it is their rate per unit, which may exceed 1.
    """

    failing: Real
    surviving: Real

    @classmethod
    def of(cls, failing: Real) -> "Fraction":
        return cls(failing, 1 - failing)

    def flipped(self) -> "Fraction":
        return Fraction(self.surviving, self.failing)

    def is_below(self, other: "Fraction") -> bool:
        return bool(self.failing < other.failing or self.surviving > other.surviving)


@dataclass(frozen=True)
class RiskPoint:
    """A risk at a quality. A producer's point may have no quality; a test of MTBF has no fraction."""

    risk: float
    fraction: Fraction | None = None
    life_ratio: float | None = None
    # The fraction before it was rounded to a whole number of a finite lot's units.
    unrounded: Fraction | None = None

    @property
    def quality(self) -> Fraction:
        """The fraction of a point that is known to have one."""
        assert self.fraction is not None
        return self.fraction


class Range(NamedTuple):
    """Where a value, such as a true risk, may lie."""

    lower: float
    upper: float


class Outcomes(NamedTuple):
    """What a plan does to lots of given fractions."""

    acceptance: Real
    rejection: Real
    average_sample_number: Real
    # Σ Paᵢ·Nᵢ, where Paᵢ is the chance of accepting after Nᵢ units.
    sampled_when_accepted: Real


class PlanTooLarge(NoPlan):
    """A plan may exist, but only past the limit on units."""

    code = "limit_exceeded"

    @classmethod
    def past(cls, max_units: int) -> "PlanTooLarge":
        return cls(
            f"These risks need more than the limit of {max_units:,} units (LOTPROOF_MAX_SAMPLE_SIZE). Test for longer, "
            "allow more risk, or move the producer's quality further from the consumer's."
        )


def confidence_warnings(consumer_risk: float, producer_risk: float = 0.0) -> list[Caution]:
    """For risks as they were asked. One above a half is worse than tossing a coin, so it may be a confidence."""
    return [
        Caution(
            "risk_may_be_confidence",
            f"A {party}'s risk of {percentage(risk, 6)} lets that share of {fate}. If you meant a confidence of "
            f"{percentage(risk, 6)}, the risk is {percentage(1 - risk, 6)}.",
        )
        for party, risk, fate in (
            ("consumer", consumer_risk, "bad lots pass"),
            ("producer", producer_risk, "good lots be rejected"),
        )
        # A risk of 1 is no limit at all, and no caller's.
        if 0.5 < risk < 1
    ]


def holds(risk: Real, limit: float) -> bool:
    return bool(risk <= limit * SLACK)


def nudged(value: float, is_safe: Callable[[float], bool], direction: int) -> float:
    """A root, moved up (1) or down (−1) past its rounding error until it is on the safe side."""
    trial, step = value, 4e-16
    while not is_safe(trial) and step < 1e-6:
        trial = value * (1 + direction * step)
        step *= 8
    return trial
