"""Keeping costly plans off the event loop, and refusing those that would outlast any deadline."""

from lotproof.api.execution.offload import expect_work
from lotproof.api.settings import enforce_limit


def budget(operations: int) -> None:
    """Call before evaluating a caller's plan, with what the plan says that will take."""
    enforce_limit("max_plan_work", operations, "operations", "/plan")
    expect_work(operations)
