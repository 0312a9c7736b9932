"""What it costs to evaluate a plan, in operations of about a nanosecond."""

import math

from lotproof.plans.counts import Hypergeometric
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import REMEMBERED_TABLES, MultiplePlan
from lotproof.plans.plan import Plan, SamplingPlan

# A root takes about this many evaluations.
PASSES_PER_ROOT = 12
# Mostly the writing of the answer.
_PER_POINT = 30_000


def work(plan: Plan, passes: int, points: int) -> int:
    """For so many calls, at so many qualities in all."""
    per_tail = 0 if isinstance(plan, MtbfPlan) else _per_tail(plan)
    if not isinstance(plan, MultiplePlan):
        return points * (_PER_POINT + 2 * per_tail)
    moves = plan.moves
    shapes = {(move.size, move.before, move.columns) for move in moves}
    # A table of transitions is reused only while it stays among the most recent.
    tables = shapes if len(shapes) <= REMEMBERED_TABLES else [(0, move.before, move.columns) for move in moves]
    per_pass = 6_000 * len(moves) + 60_000 * len(tables)
    per_point = sum(100 + move.before * (move.columns + 2 * per_tail) for move in moves)
    per_point += sum(100 * columns + before * (3_000 * (columns == 1) + 20 * columns) for _, before, columns in tables)
    # A table that fills memory is refused however few times it is needed.
    memory = (sum(before * columns for _, before, columns in shapes) // 100) ** 2
    return passes * per_pass + points * (_PER_POINT + per_point) + memory


def double_design_work(single: SinglePlan, multiple: float) -> float:
    """For the search that starts from this least single plan."""
    c = single.acceptance_number
    finite_lot = 16 * math.sqrt(c + 1) * _per_tail(single) if isinstance(single.counts, Hypergeometric) else 0
    return (50 + 1.5 * c) * (500_000 + 4_000 * c * math.sqrt(max(multiple, 1)) + finite_lot)


def sequential_design_work(single: SinglePlan, steps: int) -> float:
    """For the search over intercepts. The band between the lines is about as wide as the square root of the count."""
    return 120 * (500_000 + steps * (10_000 + 5 * single.acceptance_number))


def _per_tail(plan: SamplingPlan) -> int:
    """What a hypergeometric tail costs; the others are lost in the overhead."""
    return 20_000 + 400 * math.isqrt(plan.units) if isinstance(plan.counts, Hypergeometric) else 0
