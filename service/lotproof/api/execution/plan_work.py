"""Keeping costly plans off the event loop, and refusing those that would outlast any deadline."""

from lotproof.api.execution.offload import move_to_pool
from lotproof.api.settings import enforce_limit
from lotproof.plans.cost import work
from lotproof.plans.plan import Plan

# About 20 ms.
_LOOP_WORK = 20_000_000


def budget(plan: Plan, passes: int, points: int) -> None:
    """Call before evaluating the plan in so many passes, at so many qualities in all."""
    amount = work(plan, passes, points)
    enforce_limit("max_plan_work", amount, "operations", "/plan")
    if amount > _LOOP_WORK:
        move_to_pool()
