"""The number of failures among n units: binomial, Poisson or hypergeometric; or the number of their nonconformities.

Throughout, c is a number of failures and n a number of units. Binomial and Poisson arguments broadcast.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers, Real
from lotproof.errors import InvalidRequest
from lotproof.plans.risks import Fraction, holds
from lotproof.roots import least
from lotproof.special import (
    betainc,
    betaincc,
    betainccinv,
    betaincinv,
    gammainc,
    gammaincc,
    gammainccinv,
    gammaincinv,
    one_betainc,
    one_betaincc,
)
from lotproof.words import number, percentage, plural

CountsName: TypeAlias = Literal["binomial", "poisson", "hypergeometric", "nonconformities"]
Whole: TypeAlias = Integers | int
Rounding: TypeAlias = Callable[[float], int]


class Counts(ABC):
    name: ClassVar[CountsName]
    noun: ClassVar[str] = "failure"
    # Whether a unit can count more than once, so that a count may exceed its sample and a fraction is a rate.
    is_rate: ClassVar[bool] = False

    @abstractmethod
    def at_most(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        """The chance of c failures or fewer, for 0 ≤ c < n."""

    @abstractmethod
    def more_than(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        """The complement of `at_most`, with its own relative accuracy."""

    @abstractmethod
    def table(self, most: int, n: int, fraction: Fraction) -> tuple[Array, Array]:
        """The chances of exactly c and of more than c failures, for c from 0 to `most` along a new last axis."""

    @abstractmethod
    def fraction_accepted(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        """The least fraction at which `at_most` is within the risk; 1 if there is none."""

    @abstractmethod
    def fraction_rejected(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        """The greatest fraction at which `more_than` is within the risk."""

    @abstractmethod
    def guess_sample_size(self, c: Whole, fraction: Fraction, risk: Real) -> Real:
        """Roughly the n at which `at_most` falls to the risk, for a fraction above 0."""

    def noun_for(self, is_life_test: bool) -> str:
        """What is counted, in the words of a life test or of an inspection."""
        return self.noun if is_life_test or self.is_rate else "nonconforming unit"

    def fewest_units(self, c: int) -> int:
        """The least sample that can have more than c failures."""
        return 1 if self.is_rate else c + 1

    def largest_number(self, n: int) -> int:
        """The largest count that n units can exceed."""
        return 2**53 if self.is_rate else n - 1

    def check(self, fraction: float, pointer: str) -> None:
        if fraction > 1 and not self.is_rate:
            message = f"A fraction is at most 1: for {fraction:g}%, give {fraction / 100:g}."
            raise InvalidRequest(f"{message} Only the counts 'nonconformities' take a higher rate per unit.", pointer)

    def in_words(self, fraction: float, digits: int = 3) -> str:
        return f"{percentage(fraction, digits)} nonconforming"

    def dispersion(self, fraction: Fraction) -> Real:
        """The variance of the count over its mean, in a large lot."""
        return fraction.surviving

    def attainable(self, fraction: Fraction, rounding: Rounding) -> Fraction:
        """The fraction that a lot can really have."""
        return fraction

    def next_below(self, fraction: Fraction) -> Fraction:
        """The greatest attainable fraction short of this one; itself, where fractions are continuous."""
        return fraction

    def work_per_tail(self, n: int) -> int:
        """The operations in one tail, where they are not lost in the overhead."""
        return 0


@dataclass(frozen=True)
class Binomial(Counts):
    name = "binomial"

    def at_most(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        return _beta_tail(n - c, c + 1, fraction.surviving, fraction.failing)

    def more_than(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        return _beta_tail(c + 1, n - c, fraction.failing, fraction.surviving)

    def table(self, most: int, n: int, fraction: Fraction) -> tuple[Array, Array]:
        p, q = np.asarray(fraction.failing)[..., None], np.asarray(fraction.surviving)[..., None]
        c = np.arange(min(most, n) + 1)
        # Differences of ln Γ would lose eight digits at n of ten million.
        log_ways = np.concatenate(([0.0], np.cumsum(np.log((n - c[:-1]) / c[1:]))))
        log_survivors = np.where(p < 0.5, special.xlog1py(n - c, -p), special.xlogy(n - c, q))
        exactly, more = np.zeros((2, *p.shape[:-1], most + 1))
        exactly[..., : n + 1] = np.exp(log_ways + special.xlogy(c, p) + log_survivors)
        if most < n:
            more[..., -1:] = self.more_than(most, n, Fraction(p, q))
        return exactly, _summed_down(exactly, more[..., -1:])

    def fraction_accepted(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        return self.fraction_rejected(n - c - 1, n, risk).flipped()

    def fraction_rejected(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        a, b = c + 1, n - c
        return Fraction(betaincinv(a, b, risk), betainccinv(b, a, risk))

    def guess_sample_size(self, c: Whole, fraction: Fraction, risk: Real) -> Real:
        # The Poisson answer, its spread shrunk to the binomial's: nearly always within one unit.
        spread = gammainccinv(c + 1.0, risk) - (c + 1)
        return (c + 1 + spread * fraction.surviving**0.5) / (fraction.failing + 1e-290) - 0.5


@dataclass(frozen=True)
class Poisson(Counts):
    name: ClassVar[CountsName] = "poisson"

    def at_most(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        return gammaincc(c + 1.0, n * fraction.failing)

    def more_than(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        return gammainc(c + 1.0, n * fraction.failing)

    def table(self, most: int, n: int, fraction: Fraction) -> tuple[Array, Array]:
        c, mean = np.arange(most + 1.0), n * np.asarray(fraction.failing)[..., None]
        exactly = np.exp(special.xlogy(c, mean) - mean - special.gammaln(c + 1))
        return exactly, _summed_down(exactly, np.asarray(gammainc(most + 1.0, mean)))

    def fraction_accepted(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        return self._capped(gammainccinv(c + 1.0, risk) / n)

    def fraction_rejected(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        return self._capped(gammaincinv(c + 1.0, risk) / n)

    def guess_sample_size(self, c: Whole, fraction: Fraction, risk: Real) -> Real:
        return gammainccinv(c + 1.0, risk) / (fraction.failing + 1e-290)

    def dispersion(self, fraction: Fraction) -> Real:
        return 1.0

    def _capped(self, rate: Real) -> Fraction:
        return Fraction.of(rate if self.is_rate else np.minimum(rate, 1.0))


@dataclass(frozen=True)
class Nonconformities(Poisson):
    """Flaws that occur independently, any number to a unit."""

    name = "nonconformities"
    noun = "nonconformity"
    is_rate = True

    def in_words(self, fraction: float, digits: int = 3) -> str:
        rate = float(f"{fraction:.{digits}g}")
        return f"{number(rate)} {self.noun if rate == 1 else plural(self.noun)} per unit"


@dataclass(frozen=True)
class Hypergeometric(Counts):
    """Units drawn from a lot without replacement. Only the fraction may be an array."""

    name = "hypergeometric"
    lot_size: int

    def at_most(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        return self._tail(int(c), int(n), fraction, 0)

    def more_than(self, c: Whole, n: Whole, fraction: Fraction) -> Real:
        return self._tail(int(c), int(n), fraction, 1)

    def table(self, most: int, n: int, fraction: Fraction) -> tuple[Array, Array]:
        defectives = self.defectives(fraction)
        exactly, beyond = np.zeros((defectives.size, most + 1)), np.zeros((defectives.size, 1))
        for row, count in enumerate(defectives.ravel().tolist()):
            first, chances = self._chances(n, count, 0, most)
            inside = max(most + 1 - first, 0)
            exactly[row, first : first + len(chances)] = chances[:inside]
            beyond[row] = chances[inside:].sum()
        shape = (*defectives.shape, most + 1)
        return exactly.reshape(shape), _summed_down(exactly, beyond).reshape(shape)

    def fraction_accepted(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        guess = float(BINOMIAL.fraction_accepted(c, n, risk).failing)
        return self.least_fraction(lambda fraction: holds(self.at_most(c, n, fraction), float(risk)), guess)

    def fraction_rejected(self, c: Whole, n: Whole, risk: Real) -> Fraction:
        return self.fraction_accepted(n - c - 1, n, risk).flipped()

    def guess_sample_size(self, c: Whole, fraction: Fraction, risk: Real) -> Real:
        # The spread shrinks with the share of the lot that is sampled.
        centre = (c + 1) / (fraction.failing + 1 / self.lot_size)
        unlimited = BINOMIAL.guess_sample_size(c, fraction, risk)
        return centre + (unlimited - centre) * math.sqrt(max(1 - float(centre) / self.lot_size, 0.0))

    def attainable(self, fraction: Fraction, rounding: Rounding) -> Fraction:
        exact = float(fraction.failing) * self.lot_size
        whole = abs(exact - round(exact)) <= max(1e-9, 4e-16 * exact)
        return self.holding(round(exact) if whole else rounding(exact))

    def next_below(self, fraction: Fraction) -> Fraction:
        return self.holding(self.defectives(fraction) - 1)

    def work_per_tail(self, n: int) -> int:
        return 20_000 + 400 * math.isqrt(n)

    def defectives(self, fraction: Fraction) -> Integers:
        return np.asarray(np.rint(fraction.failing * self.lot_size), dtype=np.int64)

    def holding(self, defectives: Whole) -> Fraction:
        return Fraction(defectives / self.lot_size, (self.lot_size - defectives) / self.lot_size)

    def least_fraction(self, is_enough: Callable[[Fraction], bool], guess: float) -> Fraction:
        """The least attainable fraction that passes a monotone test; 1 if none does."""
        found = least(lambda count: is_enough(self.holding(count)), guess * self.lot_size, 0, self.lot_size - 1)
        return self.holding(found)

    def _tail(self, c: int, n: int, fraction: Fraction, side: int) -> Real:
        if isinstance(fraction.failing, np.ndarray):
            return np.array([self._tail(c, n, Fraction.of(p), side) for p in fraction.failing.tolist()])
        first, chances = self._chances(n, round(fraction.failing * self.lot_size), c, c)
        split = max(c + 1 - first, 0)
        return min(float((chances[split:] if side else chances[:split]).sum()), 1.0)

    def _chances(self, n: int, defectives: int, low: int, high: int) -> tuple[int, Array]:
        """The first count, and the chances of those from it on that matter to tails cut between `low` and `high`.

        Ratios of neighbours, multiplied outwards from the mode, keep the digits that ln Γ of a large lot would lose.
        """
        sound = self.lot_size - defectives
        mode = (n + 1) * (defectives + 1) // (self.lot_size + 2)
        deviation = math.sqrt(n * defectives * sound * (self.lot_size - n) / self.lot_size**3)
        margin, underflow = int(9 * deviation) + 25, int(40 * deviation) + 300
        first = max(0, n - sound, min(mode, low) - margin, mode - underflow)
        last = min(n, defectives, max(mode, high) + margin, mode + underflow)
        c = np.arange(first, last, dtype=float)
        ratios = (defectives - c) * (n - c) / ((c + 1) * (sound - n + 1 + c))
        before = np.cumprod(1 / ratios[: mode - first][::-1])[::-1]
        weights = np.concatenate((before, [1.0], np.cumprod(ratios[mode - first :])))
        return first, weights / weights.sum()


BINOMIAL, POISSON, NONCONFORMITIES = Binomial(), Poisson(), Nonconformities()


def _beta_tail(a: Whole, b: Whole, x: Real, complement: Real) -> Real:
    """I(x; a, b), from whichever of x and 1 − x is the smaller and so has all its digits."""
    if isinstance(x, float) and isinstance(a, int) and isinstance(b, int):
        return one_betainc(float(a), float(b), x) if x <= 0.5 else one_betaincc(float(b), float(a), float(complement))
    result = np.empty(np.broadcast(a, b, x).shape)
    betainc(a, b, x, out=result, where=x <= 0.5)
    betaincc(b, a, complement, out=result, where=np.logical_not(x <= 0.5))
    return result


def _summed_down(exactly: Array, beyond: Array) -> Array:
    """The chances of more than each count, summed from the top so that small ones keep their digits."""
    return np.cumsum(np.concatenate((beyond, exactly[..., :0:-1]), axis=-1), axis=-1)[..., ::-1]
