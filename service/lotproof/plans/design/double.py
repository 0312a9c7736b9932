"""The two-stage plan with the least average sample number at the producer's quality.

The search is branch and bound over the first sample's size. More units can only lower the consumer's risk and raise
the producer's, so over a range of sizes each risk is at its best at one end, which bounds what the range can offer.
"""

import heapq
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.plans.counts import Counts, Hypergeometric
from lotproof.plans.design.two_risks import largest_acceptance_number, least_acceptance_number
from lotproof.plans.kinds.multiple import MultiplePlan
from lotproof.plans.kinds.shared.recursion import depleted
from lotproof.plans.kinds.single import SinglePlan, out_of_units
from lotproof.plans.results import Stage
from lotproof.plans.risks import SLACK, Fraction, RiskPoint

# Counts rarer than this share of the producer's risk cannot change whether it holds.
_NEGLIGIBLE = 1e-10


class _Branch(NamedTuple):
    """The best numbers for first samples from `low` to `high`. The average is exact when those two are equal."""

    average: float
    low: int
    high: int
    first_acceptance: int
    first_rejection: int
    final_acceptance: int


def design_double(
    consumer: RiskPoint, producer: RiskPoint, single: SinglePlan, max_units: int, multiple: float = 1.0
) -> MultiplePlan:
    """`single` is the least single plan for the same risks; it sets the counts, the lot size and where to look."""
    search = _DoubleSearch(consumer, producer, single.counts, multiple)
    available = min(max_units, single.lot_size or max_units)
    largest = math.floor(available / (1 + multiple) + 1e-9)
    best, searched = None, 0
    # The average is at least the first sample, so sizes above the best average so far need no look.
    while searched < (reach := min(largest, int(best.average) if best else max(single.units, 2 * searched))):
        best, searched = search.best(searched + 1, reach, best), reach
    if best is None:
        raise out_of_units(single.counts, max_units, single.lot_size, "A single plan would fit.")
    stages = (
        Stage(best.low, best.first_acceptance, best.first_rejection),
        Stage(search.second(best.low), best.final_acceptance, best.final_acceptance + 1),
    )
    return MultiplePlan(stages, single.counts, single.lot_size)


def double_design_work(single: SinglePlan, consumer: RiskPoint, multiple: float) -> float:
    """The operations for the search that starts from this least single plan."""
    # At a high rate, even one unit has far more nonconformities than the single plan needs to allow.
    c = max(single.acceptance_number, single.counts.is_rate * single.units * float(consumer.quality.failing))
    finite_lot = 16 * math.sqrt(c + 1) * single.counts.work_per_tail(single.units)
    return (50 + 1.5 * c) * (500_000 + 4_000 * c * math.sqrt(max(multiple, 1)) + finite_lot)


@dataclass(frozen=True)
class _DoubleSearch:
    consumer: RiskPoint
    producer: RiskPoint
    counts: Counts
    multiple: float

    def second(self, first: int) -> int:
        return math.ceil(first * self.multiple - 1e-9)

    def best(self, low: int, high: int, best: _Branch | None) -> _Branch | None:
        """The best plan with a first sample in this range, unless `best` is as good."""
        queue: list[_Branch] = []
        # A few exact plans first, so that the bounds have something to beat.
        ranges = [(size, size) for size in {low + (high - low) * share // 10 for share in (3, 5, 6, 7)}] + [(low, high)]
        while True:
            for low, high in ranges:
                found = self._candidate(low, high, best.average * (1 - 1e-13) if best else math.inf)
                if found and low == high:
                    best = found
                elif found:
                    heapq.heappush(queue, found)
            if not queue or (best and queue[0].average >= best.average):
                return best
            _, low, high, *_ = heapq.heappop(queue)
            ranges = [(low, (low + high) // 2), ((low + high) // 2 + 1, high)]

    def _candidate(self, low: int, high: int, to_beat: float) -> _Branch | None:
        """The least average that first samples in this range could give, if it is below `to_beat`."""
        good, bad = self.producer.quality, self.consumer.quality
        rare = RiskPoint(max(self.producer.risk * _NEGLIGIBLE, 5e-324), good)
        first = np.arange(-1, largest_acceptance_number(self.counts, high, self.consumer) + 1)
        top = max(least_acceptance_number(self.counts, high, rare), int(first[-1]) + 1)
        exactly_good, more = self.counts.table(top, low, good)
        at_least = np.concatenate(([1.0], more))
        # A good lot that is not accepted at once is either rejected, which is rare, or sampled again.
        first = first[low + self.second(low) * (at_least[first + 1] - self.producer.risk * SLACK) < to_beat]
        if not first.size:
            return None
        start = int(first[0]) + 1
        found, final = np.arange(start, top + 1), self._final_numbers(low, high, top, rare)
        exactly_bad = self.counts.table(top, high, bad)[0]

        # Rows are final acceptance numbers. Column j sums over first counts from `start` to below `start` + j.
        lost = _running_total(exactly_good[start:] * self._second_stage(low, good, found, final)[1])
        passed = _running_total(exactly_bad[start:] * self._second_stage(high, bad, found, final)[0])
        columns = np.arange(len(first))
        # A higher first rejection number costs units and consumer's risk, so only the least that will do matters.
        needed = _first_at_most(at_least[start:] + lost, self.producer.risk * SLACK + lost[:, columns])
        needed = np.maximum(needed, columns + 1)
        rejection = np.minimum(start + needed, top + 1)
        accepted_later = np.take_along_axis(passed, rejection - start, axis=1) - passed[:, columns]
        holding = _running_total(exactly_bad)[first + 1] + accepted_later <= self.consumer.risk * SLACK
        holding &= start + needed <= np.minimum(final, top)[:, None] + 1

        again = np.maximum(at_least[first + 1] - self.counts.table(top, high, good)[1][rejection - 1], 0.0)
        averages = np.where(holding, low + self.second(low) * again, np.inf)
        row, column = np.unravel_index(averages.argmin(), averages.shape)
        if not averages[row, column] < to_beat:
            return None
        numbers = int(first[column]), int(rejection[row, column]), int(final[row])
        return _Branch(float(averages[row, column]), low, high, *numbers)

    def _final_numbers(self, low: int, high: int, top: int, rare: RiskPoint) -> Integers:
        """Final acceptance numbers over the range that a good lot's total count covers, but for rare ones."""
        units = high + self.second(high)
        last = min(max(least_acceptance_number(self.counts, units, rare), top), self.counts.largest_number(units))
        return np.arange(
            min(max(largest_acceptance_number(self.counts, low + self.second(low), rare), 0), last), last + 1
        )

    def _second_stage(self, size: int, fraction: Fraction, found: Integers, final: Integers) -> tuple[Array, Array]:
        """The chances that the second stage accepts and rejects, by final acceptance number and first count."""
        if isinstance(self.counts, Hypergeometric):
            rest, left = depleted(self.counts, fraction, size, found)
            exactly, more = rest.table(int(final[-1]), self.second(size), left)
        else:
            exactly, more = (row[None] for row in self.counts.table(int(final[-1]), self.second(size), fraction))
        room = final[:, None] - found
        cells = np.minimum(found - found[0], len(more) - 1), np.maximum(room, 0)
        return np.where(room < 0, 0.0, np.cumsum(exactly, axis=1)[cells]), np.where(room < 0, 1.0, more[cells])


def _running_total(terms: Array) -> Array:
    """Sums along the last axis, starting with the empty one."""
    return np.concatenate((np.zeros((*terms.shape[:-1], 1)), np.cumsum(terms, axis=-1)), axis=-1)


def _first_at_most(falling: Array, limits: Array) -> Integers:
    """For each row's limits, the first column of that row that is within them; the row's length if none is."""
    return np.array([np.searchsorted(row, wanted) for row, wanted in zip(-falling, -limits, strict=True)])
