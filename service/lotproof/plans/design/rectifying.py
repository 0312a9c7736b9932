"""Rectifying plans (Dodge and Romig): rejected lots are screened, and the plan of least total inspection is sought."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from scipy import special

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.counts import BINOMIAL, Hypergeometric
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.risks import Fraction, RiskPoint, holds
from lotproof.plans.search import fraction_where
from lotproof.roots import least
from lotproof.words import number, percentage

# The acceptance numbers that a search may try. Ordinary lots take a few dozen.
MOST_TRIALS = 1000
# A plan for an outgoing quality limit reports the quality that it accepts with this chance.
_LIMITING_RISK = 0.1


@dataclass(frozen=True, kw_only=True)
class RectifyingDesign(Design):
    """A single plan, with what screening makes of it. Both figures are binomial: lots vary about the process."""

    process_fraction: float
    average_total_inspection: float
    outgoing_quality_limit: float

    @property
    def statement(self) -> str:
        return (
            f"{super().statement} Inspect every unit of a rejected lot, and replace each nonconforming one found. A "
            f"process that is {percentage(self.process_fraction)} nonconforming then takes "
            f"{self.average_total_inspection:,.1f} inspections a lot on average. Whatever comes in, at most "
            f"{percentage(self.outgoing_quality_limit)} goes out nonconforming, on average over many lots."
        )


class _Trial(NamedTuple):
    """A plan, ordered by preference."""

    total_inspection: float
    acceptance_number: int
    sample_size: int


def rectifying_work(lot_size: int, limiting_fraction: float) -> float:
    """Roughly the most operations of a design. Its trials grow with the nonconforming units of a lot at the limit."""
    return min(20 + lot_size * limiting_fraction / 8, MOST_TRIALS) * 250_000


def design_rectifying(
    lot_size: int, process_fraction: float, consumer: RiskPoint | None, outgoing_limit: float | None
) -> RectifyingDesign:
    """The plan of least total inspection that protects each lot (`consumer`) or the average (`outgoing_limit`)."""
    process, warnings = Fraction.of(process_fraction), []
    # The producer's risk is reported, and never a limit.
    producer = RiskPoint(1.0, process)
    if consumer is not None and outgoing_limit is None:
        if consumer.fraction and not process.is_below(consumer.fraction) and consumer.fraction.failing > 0:
            message = "The process is no better than the consumer's fraction, so nearly every lot would be screened."
            raise InvalidRequest(
                f"{message} Check both: 0.01 is 1%. If they are right, inspect every unit.", "/process_fraction"
            )
        lot = Hypergeometric(lot_size)
        asked = Requirement.resolved(consumer, producer, None, lot)
        best, is_least = _search(lot_size, process, _sample_sizes_for_risk(lot, asked.consumer))
        plan = SinglePlan(best.sample_size, best.acceptance_number, lot, lot_size)
    elif outgoing_limit is not None and consumer is None:
        best, is_least = _search(lot_size, process, lambda c: _sample_size_for_limit(c, lot_size, outgoing_limit))
        plan = SinglePlan(best.sample_size, best.acceptance_number, BINOMIAL, lot_size)
        asked = Requirement(RiskPoint(_LIMITING_RISK, plan.fraction_accepted(_LIMITING_RISK)), producer)
        if process_fraction >= outgoing_limit:
            message = (
                f"The process is no better than the limit on outgoing quality, so screening does the work: "
                f"{number(100 * best.total_inspection / lot_size)}% of all units are inspected. Check both: 0.01 is 1%."
            )
            warnings.append(Caution("process_above_limit", message))
    else:
        message = "Give a consumer's risk, to protect each lot, or a limit on outgoing quality; not both."
        raise InvalidRequest(message, "/consumer")
    if not is_least:
        message = (
            f"The search stopped at its limit of {MOST_TRIALS:,} acceptance numbers. This plan gives the protection "
            "asked for, but another may take a little less inspection."
        )
        warnings.append(Caution("search_limit_reached", message))
    return RectifyingDesign(
        **vars(assess(plan, asked).noting(*warnings)),
        process_fraction=process_fraction,
        average_total_inspection=best.total_inspection,
        outgoing_quality_limit=_worst_accepted(best.acceptance_number, best.sample_size) * (1 - plan.units / lot_size),
    )


def _search(lot_size: int, process: Fraction, sample_size: Callable[[int], int]) -> tuple[_Trial, bool]:
    """The best plan, and whether it is proved so. `sample_size` rises with c, past the lot where none will do."""

    def total(n: int, c: int) -> float:
        return n + (lot_size - n) * float(BINOMIAL.more_than(c, n, process)) if c < n else n

    @cache
    def trial(c: int) -> _Trial:
        n = sample_size(c)
        return _Trial(total(n, c) if n <= lot_size else math.inf, c, n)

    # A coarse scan finds a good plan, against which the walk can skip most acceptance numbers.
    best, c = trial(0), 1
    while trial(c).sample_size < best.total_inspection:
        best, c = min(best, trial(c)), max(c + 1, c * 3 // 2)
    c = 0
    for _ in range(MOST_TRIALS):
        best, n = min(best, trial(c)), trial(c).sample_size
        if n >= best.total_inspection:
            return best, True
        # Later plans have at least these n units, and more units can only add to the total.
        c = least(lambda allowed: total(n, allowed) <= best.total_inspection, c + 1, c + 1, n)  # noqa: B023
    return best, False


def _sample_sizes_for_risk(lot: Hypergeometric, consumer: RiskPoint) -> Callable[[int], int]:
    """The least n that holds the risk, for each c. Each guess is corrected by the error of the one before."""
    error = 0.0

    def sample_size(c: int) -> int:
        nonlocal error
        guess = float(lot.guess_sample_size(c, consumer.quality, consumer.risk))
        n = least(
            lambda n: holds(lot.at_most(c, n, consumer.quality), consumer.risk), guess + error, c + 1, lot.lot_size
        )
        error = n - 0.5 - guess
        return n

    return sample_size


def _sample_size_for_limit(c: int, lot_size: int, limit: float) -> int:
    """The least n whose average outgoing quality is never above the limit; past the lot if c is too large for it."""
    # The worst accepted fraction is nearly y/n for one y, so each guess gives a far better one.
    guess = max(min((c + 1) / limit, lot_size), c + 1)
    for _ in range(2):
        y = guess * _worst_accepted(c, math.ceil(guess))
        guess = max(y * lot_size / (y + limit * lot_size), c + 1)
    return least(lambda n: holds(_worst_accepted(c, n) * (1 - n / lot_size), limit), guess, c + 1, lot_size)


def _worst_accepted(c: int, n: int) -> float:
    """The greatest p·Pa(p). Its slope is 0 where Pa is c + 1 times the chance of just c + 1 failures."""
    log_ways = -float(special.betaln(c + 1, n - c))

    def excess(fraction: Fraction) -> float:
        log_chance = (c + 1) * math.log(fraction.failing) + (n - c - 1) * math.log(fraction.surviving)
        return log_ways + log_chance - math.log(max(float(BINOMIAL.at_most(c, n, fraction)), 5e-324))

    peak = fraction_where(excess, (c + 1 - math.sqrt(c)) / (n + 1))
    return float(peak.failing * BINOMIAL.at_most(c, n, peak))
