"""The least sample that holds both risks.

Feasibility is not monotone: a plan of n units may exist where none of n + 1 does. So the search finds a point below
which no plan can exist, and walks up from it.
"""

import math

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.plans.counts import Counts, Hypergeometric, Poisson
from lotproof.plans.risks import SLACK, Fraction, PlanTooLarge, RiskPoint, holds
from lotproof.roots import least

_SIEVE_BLOCK = 512
# Ordinary risks take a few steps, or some thousands in a huge finite lot.
_MAX_STEPS = 20_000


def least_sample_size(counts: Counts, c: int, consumer: RiskPoint, max_units: int) -> int:
    """The least n that holds the consumer's risk with c failures allowed; above `max_units` if there is none."""
    fraction, risk = consumer.quality, consumer.risk
    guess = float(counts.guess_sample_size(c, fraction, risk))
    return least(lambda n: holds(counts.at_most(c, n, fraction), risk), guess, counts.fewest_units(c), max_units)


def largest_acceptance_number(counts: Counts, n: int, consumer: RiskPoint) -> int:
    """The largest c that holds the consumer's risk with n units; −1 if there is none."""
    fraction, risk = consumer.quality, consumer.risk
    guess = _guess_count(counts, n, fraction, special.ndtri(risk))
    return least(lambda c: not holds(counts.at_most(c, n, fraction), risk), guess, 0, counts.largest_number(n)) - 1


def least_acceptance_number(counts: Counts, n: int, producer: RiskPoint) -> int:
    """The least c that holds the producer's risk with n units; n if there is none."""
    fraction, risk = producer.quality, producer.risk
    guess = _guess_count(counts, n, fraction, -special.ndtri(risk))
    return least(lambda c: holds(counts.more_than(c, n, fraction), risk), guess, 0, counts.largest_number(n))


def least_plan(
    counts: Counts, consumer: RiskPoint, producer: RiskPoint, max_units: int, step: int = 1
) -> tuple[int, int] | None:
    """The least n that is a multiple of `step`, then the least c, that hold both risks."""
    bad, good = consumer.quality, producer.quality
    if not good.is_below(bad):
        return None
    if bad.failing + good.failing > 1 and not isinstance(counts, Poisson):
        # Counting survivors swaps the parties, and keeps the walk short where nearly every unit fails.
        mirrored = RiskPoint(producer.risk, good.flipped()), RiskPoint(consumer.risk, bad.flipped())
        found = _walk(counts, *mirrored, max_units, step)
        return found and (found[0], least_acceptance_number(counts, found[0], producer))
    return _walk(counts, consumer, producer, max_units, step)


def search_work(counts: Counts, consumer: RiskPoint, producer: RiskPoint) -> int:
    """The most operations that a design should take: many in a large finite lot, or with risks near a coin toss."""
    # Above 1/e, a Poisson plan can be held back by c < n, which the lower bound knows nothing of.
    long_walk = consumer.risk + producer.risk > 0.8 or (isinstance(counts, Poisson) and consumer.risk > 0.35)
    per_tail = counts.work_per_tail(counts.lot_size) if isinstance(counts, Hypergeometric) else 0
    return (_MAX_STEPS if long_walk else 300) * (6_000 + per_tail)


def _walk(
    counts: Counts, consumer: RiskPoint, producer: RiskPoint, max_units: int, step: int
) -> tuple[int, int] | None:
    c = _lowest_conceivable(counts, consumer, producer, max_units)
    for _ in range(_MAX_STEPS):
        n = -(-least_sample_size(counts, c, consumer, max_units) // step) * step
        if max(n, c) > max_units:
            return None
        if holds(counts.more_than(c, n, producer.quality), producer.risk):
            return n, c
        # More failures need more units, and more units need at least this many failures.
        c = _sieve(
            counts, max(c + 1, least_acceptance_number(counts, n, producer)), consumer, producer, max_units, step
        )
    raise PlanTooLarge(
        f"The search passed its limit of {_MAX_STEPS:,} steps: the two qualities are all but equal, and the risks "
        "little better than a coin toss. Move the qualities apart, or ask for lower risks."
    )


def _lowest_conceivable(counts: Counts, consumer: RiskPoint, producer: RiskPoint, max_units: int) -> int:
    """An acceptance number below which no plan holds both risks.

    A plan that may toss a coin at c + 1 failures is the best of all tests of its size (Neyman and Pearson), and can
    only gain from more units. Where it fails, so does every smaller plan.
    """
    bad, good = consumer.quality, producer.quality

    def is_conceivable(c: int) -> bool:
        n = least_sample_size(counts, c, consumer, max_units)
        if n > max_units or n == counts.fewest_units(c):
            return True
        accepted, rejected = float(counts.at_most(c, n, bad)), float(counts.more_than(c, n, good))
        if holds(rejected, producer.risk):
            return True
        room, next_count = consumer.risk * SLACK - accepted, float(counts.at_most(c + 1, n, bad)) - accepted
        saved = rejected - float(counts.more_than(c + 1, n, good))
        # The margin covers rounding in the differences; erring this way only lengthens the walk.
        return next_count <= room or rejected * (1 - 1e-9) - room / next_count * saved <= producer.risk

    guess = _guess_acceptance_number(counts, consumer, producer)
    # A walk from 0 is then shorter than this search.
    return 0 if guess < 3 else least(is_conceivable, guess, 0, max_units - 1)


def _guess_acceptance_number(counts: Counts, consumer: RiskPoint, producer: RiskPoint) -> float:
    bad, good = float(consumer.quality.failing), float(producer.quality.failing)
    z_bad, z_good = -float(special.ndtri(consumer.risk)), -float(special.ndtri(producer.risk))
    of_bad, of_good = float(counts.dispersion(consumer.quality)), float(counts.dispersion(producer.quality))
    # Where the two risks' expansions of the count meet: a quadratic in √n.
    spread = z_bad * math.sqrt(bad * of_bad) + z_good * math.sqrt(good * of_good)
    skew = ((z_good**2 - 1) * (2 * of_good - 1) - (z_bad**2 - 1) * (2 * of_bad - 1)) / 6
    gap = max(bad - good, 1e-100)
    n = (max(spread + math.sqrt(max(spread**2 + 4 * gap * skew, 0.0)), 0.0) / (2 * gap)) ** 2
    if isinstance(counts, Hypergeometric):
        n /= 1 + n / counts.lot_size
    return _guess_count(counts, n, producer.quality, z_good)


def _guess_count(counts: Counts, n: float, fraction: Fraction, z: float) -> float:
    """The count z standard deviations above the mean, by the Cornish-Fisher expansion."""
    mean, dispersion = n * float(fraction.failing), float(counts.dispersion(fraction))
    unsampled = max(1 - n / counts.lot_size, 0.0) if isinstance(counts, Hypergeometric) else 1.0
    skew = (2 * dispersion - 1) * (2 * unsampled - 1)
    return mean + z * math.sqrt(mean * dispersion * unsampled) + (z * z - 1) * skew / 6 - 0.5


def _sieve(counts: Counts, c: int, consumer: RiskPoint, producer: RiskPoint, max_units: int, step: int) -> int:
    """The first acceptance number from c on that may leave a whole sample size between the two risks' bounds.

    With counts in the thousands, hundreds in a row can fail for want of one.
    """
    z_bad, z_good = -float(special.ndtri(consumer.risk)), float(special.ndtri(producer.risk))
    variance = c * counts.dispersion(consumer.quality)
    if isinstance(counts, Hypergeometric) or variance < 25 * max(z_bad**2, z_good**2, 9):
        return c
    while True:
        block = np.arange(c, c + _SIEVE_BLOCK, dtype=float)
        fewest, fewest_error = sample_size_expansion(counts, block, consumer.quality, z_bad)
        most, most_error = sample_size_expansion(counts, block, producer.quality, z_good)
        n = np.ceil((fewest - fewest_error) / step) * step
        if (passed := np.flatnonzero((n <= most + most_error) | (n > max_units))).size:
            return c + int(passed[0])
        c += _SIEVE_BLOCK


def sample_size_expansion(counts: Counts, c: Array, fraction: Fraction, z: float) -> tuple[Array, Array]:
    """The real n at which more than c failures have the chance Φ(z), and a bound on its error.

    This is the Cornish-Fisher expansion of the wait for failure c + 1. The bound is several times the next term.
    """
    failing, dispersion = max(float(fraction.failing), 1e-100), counts.dispersion(fraction)
    deviation = np.sqrt((c + 1) * dispersion)
    continuity = 0.0 if isinstance(counts, Poisson) else 0.5
    n = (c + 1 + z * deviation + (z * z - 1) * (1 + dispersion) / 6) / failing - continuity
    return n, (abs(z) ** 3 + 7 * abs(z) + 1) / (10 * failing) / deviation
