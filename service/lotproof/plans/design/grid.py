"""Designs for whole grids of requirements at once. Arguments broadcast; counts are binomial or Poisson.

Each gives what the scalar design gives. For the rest of a table, `Counts` and `LifeTest` take arrays as they are.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lotproof.arrays import Array, Integers, Mask, Real
from lotproof.plans.counts import Counts, Whole
from lotproof.plans.kinds.group import least_group_plan, log_group_acceptance
from lotproof.plans.risks import SLACK, Fraction, PlanTooLarge, RiskPoint


def least_sample_sizes(counts: Counts, c: Whole, fraction: Fraction, risk: Real, max_units: int) -> Integers:
    """The least n that holds the consumer's risk; `max_units` + 1 where there is none."""
    shape = np.broadcast(c, fraction.failing, risk).shape
    allowed = np.broadcast_to(c, shape).ravel()
    failing, surviving, risks = (np.broadcast_to(x, shape).ravel() for x in (*fraction, risk))

    def is_enough(n: Integers, at: Integers) -> Mask:
        return np.asarray(counts.at_most(allowed[at], n, Fraction(failing[at], surviving[at])) <= risks[at] * SLACK)

    guess = np.asarray(counts.guess_sample_size(allowed, Fraction(failing, surviving), risks))
    return _least_each(is_enough, guess, allowed + 1, np.full_like(allowed, max_units)).reshape(shape)


def least_group_plans(
    group_size: Whole, bad: Fraction, consumer_risk: Real, good: Fraction, producer_risk: Real, max_units: int
) -> tuple[Integers, Integers]:
    """The least groups, and the least acceptance number per group, that hold both risks. Groups are 0 where none do."""
    shape = np.broadcast(group_size, bad.failing, consumer_risk, good.failing, producer_risk).shape
    sizes = np.broadcast_to(group_size, shape).ravel()
    columns = np.array([np.broadcast_to(x, shape).ravel() for x in (*bad, consumer_risk, *good, producer_risk)])
    groups, allowed = np.zeros_like(sizes), np.zeros_like(sizes)
    cells = np.flatnonzero((columns[3] < columns[0]) | (columns[4] > columns[1]))
    # As in the scalar design, each party in turn demands the least that the other's demand forces.
    while cells.size:
        needed = _least_groups(allowed[cells], sizes[cells], columns[:3, cells], max_units)
        fits = needed * sizes[cells] <= max_units
        cells, needed = cells[fits], needed[fits]
        wanted = _least_allowances(allowed[cells], sizes[cells], needed, columns[3:, cells])
        settled = wanted == allowed[cells]
        groups[cells[settled]], allowed[cells] = needed[settled], wanted
        cells = cells[~settled & (wanted < sizes[cells])]
    return groups.reshape(shape), allowed.reshape(shape)


def least_total_plans(
    group_size: Whole, bad: Fraction, consumer_risk: Real, good: Fraction, producer_risk: Real, max_units: int
) -> tuple[Integers, Integers]:
    """As `least_group_plans`, for the rule `total`.

    Cell by cell: counts may run to millions, where the scalar search leaps and a joint walk would crawl.
    """
    cells = np.broadcast(group_size, *bad, consumer_risk, *good, producer_risk)
    found = np.zeros((cells.size, 2), dtype=np.int64)
    for index, cell in enumerate(cells):
        size, bad_failing, bad_surviving, risk, good_failing, good_surviving, other_risk = map(float, cell)
        consumer = RiskPoint(risk, Fraction(bad_failing, bad_surviving))
        producer = RiskPoint(other_risk, Fraction(good_failing, good_surviving))
        with suppress(PlanTooLarge):
            if plan := least_group_plan(consumer, producer, max_units, int(size), "total"):
                found[index] = plan.groups, plan.acceptance_number
    return found[:, 0].reshape(cells.shape), found[:, 1].reshape(cells.shape)


def _least_groups(c: Integers, sizes: Integers, consumer: Array, max_units: int) -> Integers:
    failing, surviving, risks = consumer
    log_each = np.asarray(log_group_acceptance(c, sizes, Fraction(failing, surviving)))
    guess = np.log(risks) / np.minimum(log_each, -1e-100)
    return _least_each(
        lambda g, at: np.exp(g * log_each[at]) <= risks[at] * SLACK, guess, np.ones_like(c), max_units // sizes
    )


def _least_allowances(c: Integers, sizes: Integers, groups: Integers, producer: Array) -> Integers:
    failing, surviving, risks = producer

    def is_enough(trial: Integers, at: Integers) -> Mask:
        log_each = log_group_acceptance(trial, sizes[at], Fraction(failing[at], surviving[at]))
        return np.asarray(-np.expm1(groups[at] * log_each) <= risks[at] * SLACK)

    return _least_each(is_enough, sizes * failing, c, sizes - 1)


def _least_each(
    is_enough: Callable[[Integers, Integers], Mask], guess: Array, low: Integers, high: Integers
) -> Integers:
    """`search.least` for flat arrays. The test is given the trial values and the indices of the cells still open."""
    below, above = low - 1, high + 1
    trial = np.ceil(np.fmax(np.fmin(guess, high), low)).astype(np.int64)
    step = 1
    while (at := np.flatnonzero(above - below > 1)).size:
        enough = is_enough(trial[at], at)
        above[at[enough]], below[at[~enough]] = trial[at[enough]], trial[at[~enough]]
        onward = trial[at] + np.where(enough, -step, step)
        trial[at] = np.where((below[at] < onward) & (onward < above[at]), onward, (below[at] + above[at]) // 2)
        step = min(2 * step, 2**60)
    return above
