"""Keeping costly plans off the event loop, and refusing those that would outlast any deadline."""

from lotproof.api.execution.offload import expect_work
from lotproof.api.settings import enforce_limit
from lotproof.plans.cost import work
from lotproof.plans.plan import Plan


def budget(plan: Plan, passes: int, points: int) -> None:
    """Call before evaluating the plan in so many passes, at so many qualities in all."""
    amount = work(plan, passes, points)
    enforce_limit("max_plan_work", amount, "operations", "/plan")
    expect_work(amount)
