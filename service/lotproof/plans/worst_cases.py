"""A guarded life test as each party must read it: under whichever of its cases is the worst for them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.risks import Fraction


def for_consumer(lives: LifeScale) -> LifeScale:
    """The fewest failures in a lot of a given life, and so the least life that a fraction shows."""
    return _Envelope(lives, -1) if isinstance(lives, LifeTest) and lives.worst_cases else lives


def for_producer(lives: LifeScale) -> LifeScale:
    """The most failures in a lot of a given life, and so the greatest life that a fraction calls for."""
    return _Envelope(lives, 1) if isinstance(lives, LifeTest) and lives.worst_cases else lives


@dataclass(frozen=True)
class _Envelope:
    test: LifeTest
    # −1 for the lower envelope, 1 for the upper.
    side: int

    @property
    def measure_name(self) -> str:
        return self.test.measure_name

    @property
    def specified_life(self) -> float:
        return self.test.specified_life

    @property
    def duration(self) -> float:
        return self.test.duration

    def fraction(self, life_ratio: float) -> Fraction:
        return Fraction(*map(float, self._fraction(case.fraction(life_ratio) for case in self._cases)))

    def fractions(self, life_ratios: Array) -> Fraction:
        return self._fraction(case.fractions(life_ratios) for case in self._cases)

    def life_ratio(self, fraction: Fraction) -> Real:
        return _extreme([case.life_ratio(fraction) for case in self._cases], self.side)

    @property
    def _cases(self) -> list[LifeTest]:
        own, *others = self.test.cases
        pairs = zip(others, self.test.worst_cases, strict=True)
        return [own, *(test for test, case in pairs if self.side < 0 or not case.consumer_only)]

    def _fraction(self, fractions: Iterable[Fraction]) -> Fraction:
        failing, surviving = zip(*fractions, strict=True)
        return Fraction(_extreme(failing, self.side), _extreme(surviving, -self.side))


def _extreme(values: Iterable[Real], side: int) -> Real:
    extreme: Real = (np.fmax if side > 0 else np.fmin).reduce(np.array(list(values)))
    return extreme
