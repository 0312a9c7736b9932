"""Wald's probability-ratio plan, truncated, with its boundaries set by its exact risks.

The boundaries are parallel lines with Wald's slope. His intercepts ignore both overshoot and truncation, so they only
start the search for the narrowest pair that holds both risks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from lotproof.errors import NoPlan
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.design.two_risks import largest_acceptance_number, least_acceptance_number
from lotproof.plans.kinds.sequential import SequentialPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.results import Stage
from lotproof.plans.risks import RiskPoint, holds
from lotproof.roots import least

# Intercepts are searched in these fractions of a failure.
_TICKS = 512


def truncation(single: SinglePlan, max_units: int, max_sample_size: int | None = None) -> int:
    """The most units to test: by default half as many again as the least single plan.

    Past three times that plan a test is so rarely undecided that a later end would gain nothing.
    """
    if max_sample_size is not None and max_sample_size < single.units:
        message = f"These risks need a limit on units of at least {single.units:,}, the least single plan's."
        raise NoPlan(message, "/max_sample_size")
    wanted = min(max_sample_size or math.ceil(1.5 * single.units), 3 * single.units)
    return min(wanted, max_units, single.lot_size or max_units)


def design_sequential(
    consumer: RiskPoint, producer: RiskPoint, most_units: int, lot_size: int | None = None
) -> SequentialPlan:
    """`most_units` is no less than the least single plan for the same risks."""
    slope, log_odds_ratio = _wald_lines(consumer, producer)
    frame = _Frame(slope, *_ending(consumer, producer, most_units, slope), lot_size)
    # Lines this far out never apply. That leaves the single plan at the end, which holds both risks.
    widest = _TICKS * (max(math.ceil(slope * frame.units), frame.acceptance_number) + 1)

    def protects_consumer(below: int, above: int) -> bool:
        return holds(frame.plan(below, above).acceptance(consumer.quality), consumer.risk)

    def protects_producer(below: int, above: int) -> bool:
        return holds(frame.plan(below, above).rejection(producer.quality), producer.risk)

    guess_below, guess_above = (_TICKS * -math.log(point.risk) / log_odds_ratio for point in (consumer, producer))
    below = above = 0
    # Moving either line out raises the other party's risk. Taking turns from 0 therefore ends at the narrowest pair.
    while True:
        below = _least_ticks(partial(protects_consumer, above=above), guess_below, below, widest)
        wider = _least_ticks(partial(protects_producer, below), guess_above, above, widest)
        if wider == above:
            return frame.plan(below, above)
        guess_below, guess_above, above = below or guess_below, wider, wider


def sequential_design_work(single: SinglePlan, steps: int) -> float:
    """The operations for the search. The band between the lines is about as wide as the square root of the count."""
    return 120 * (500_000 + steps * (10_000 + 5 * single.acceptance_number))


def _least_ticks(is_enough: Callable[[int], bool], guess: float, low: int, high: int) -> int:
    """As `least`, in coarse steps first: a guess is out by many ticks, and each test is a whole recursion."""
    if is_enough(low):
        return low
    coarse = 32 * least(lambda step: is_enough(32 * step), guess / 32, low // 32 + 1, high // 32)
    return least(is_enough, coarse - 16, max(low + 1, coarse - 31), coarse - 1)


@dataclass(frozen=True)
class _Frame:
    """The slope of the lines, and the single plan that ends the test."""

    slope: float
    units: int
    acceptance_number: int
    lot_size: int | None

    def plan(self, below: int, above: int) -> SequentialPlan:
        """Accept on or under slope·n − below, and reject on or over slope·n + above; both are in ticks."""
        failures = np.arange(self.acceptance_number + 1)
        # A lot is also accepted once the remaining units could no longer reject it.
        certain = self.units - self.acceptance_number + failures
        first_accepted = np.clip(np.ceil((failures + below / _TICKS) / self.slope), failures + 1, certain)
        last_rejected = np.floor((failures - above / _TICKS) / self.slope)
        # A count cannot be reached in fewer units, so its step would only clutter the table.
        reachable = (last_rejected >= np.maximum(failures, 1)) & (last_rejected < self.units)
        ends = np.union1d(first_accepted, last_rejected[reachable]).astype(np.int64)
        rejection = np.searchsorted(np.where(last_rejected >= failures, last_rejected, 0), ends)
        acceptance = np.minimum(np.searchsorted(first_accepted, ends, side="right"), rejection) - 1
        count = int(np.argmax(acceptance == rejection - 1)) + 1
        rows = np.array([np.diff(ends, prepend=0), acceptance, rejection])[:, :count]
        return SequentialPlan(tuple(map(Stage._make, rows.T.tolist())), BINOMIAL, self.lot_size)


def _wald_lines(consumer: RiskPoint, producer: RiskPoint) -> tuple[float, float]:
    """The slope, and ln of the odds ratio. A quality of exactly 0 or 1 has no slope, so a near one stands in."""
    (bad, bad_sound), (good, good_sound) = map(float, consumer.quality), map(float, producer.quality)
    gap = bad - good if bad < 0.5 else good_sound - bad_sound
    per_survivor = math.log1p(gap / max(bad_sound, 1e-6 * gap))
    log_odds_ratio = per_survivor + math.log1p(gap / max(good, 1e-6 * gap))
    return per_survivor / log_odds_ratio, log_odds_ratio


def _ending(consumer: RiskPoint, producer: RiskPoint, units: int, slope: float) -> tuple[int, int]:
    """The largest single plan within so many units that holds both risks, its acceptance number nearest the slope."""
    while (most := largest_acceptance_number(BINOMIAL, units, consumer)) < (
        fewest := least_acceptance_number(BINOMIAL, units, producer)
    ):
        units = _most_units_for(most, units - 1, producer)
    return units, min(max(math.floor(slope * units), fewest), most)


def _most_units_for(c: int, units: int, producer: RiskPoint) -> int:
    """The largest sample, up to `units`, at which c failures allowed hold the producer's risk."""
    fraction, risk = producer.quality, producer.risk
    return least(lambda n: not holds(BINOMIAL.more_than(c, n, fraction), risk), units, c + 1, units) - 1
