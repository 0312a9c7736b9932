"""The quality at which a plan has a given risk, where no formula gives it. `guess` is a quality on its curve's fall."""

import math
from collections.abc import Callable

from lotproof.arrays import Real
from lotproof.plans.counts import BINOMIAL, Counts, Hypergeometric
from lotproof.plans.risks import Fraction, holds
from lotproof.plans.search import fraction_where

_Chance = Callable[[Fraction], Real]


def first_within(risk: float, acceptance: _Chance, guess: float, counts: Counts = BINOMIAL) -> Fraction:
    """The least fraction that is accepted with no more than this chance; 1 if there is none."""
    return _solve(risk, acceptance, guess, counts, lambda fraction: fraction)


def last_within(risk: float, rejection: _Chance, guess: float, counts: Counts = BINOMIAL) -> Fraction:
    """The greatest fraction that is rejected with no more than this chance."""
    return _solve(risk, rejection, guess, counts, Fraction.flipped)


def _solve(
    risk: float, chance: _Chance, guess: float, counts: Counts, oriented: Callable[[Fraction], Fraction]
) -> Fraction:
    """The chance falls along the `oriented` fraction. A rate is searched as that fraction's odds."""

    def quality(trial: Fraction) -> Fraction:
        trial = oriented(trial)
        return Fraction.of(trial.failing / max(float(trial.surviving), 1e-200)) if counts.is_rate else trial

    start = float(oriented(Fraction.of(guess / (1 + guess) if counts.is_rate else min(guess, 0.99))).failing)
    if isinstance(counts, Hypergeometric):
        return quality(counts.least_fraction(lambda trial: holds(chance(quality(trial)), risk), start))
    log_risk = math.log(risk)
    return quality(fraction_where(lambda trial: log_risk - math.log(max(float(chance(quality(trial))), 5e-324)), start))
