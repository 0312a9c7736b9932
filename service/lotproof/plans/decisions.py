"""The verdict on a lot, from a plan and the results so far.

A withdrawn unit might have failed or survived. A verdict is given only when it is the same either way.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from lotproof.errors import InvalidRequest, Notice
from lotproof.plans.bounds import Bound, fixed_sample_bound, mtbf_bound, staged_bound
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan, SequentialPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.results import Result, Tally, end_of_test, tallies
from lotproof.plans.words import counted, number, time_at_least

Verdict: TypeAlias = Literal["accept", "reject", "continue", "inconclusive"]


@dataclass(frozen=True)
class Decision:
    """`bound` is None unless the test is over; `next_sample_size` is how many units to start now, if any."""

    verdict: Verdict
    reason: str
    failures: int
    withdrawn: int
    bound: Bound | None
    next_sample_size: int | None
    notices: tuple[Notice, ...]

    @property
    def no_bound_reason(self) -> str | None:
        if self.bound is not None:
            return None
        if self.verdict == "continue":
            return "The test is not over."
        return "The test stopped early, so its count understates the failures. Finish it to get a bound."


class _Finding(NamedTuple):
    verdict: Verdict
    reason: str
    bound: Bound | None = None
    next_sample_size: int | None = None


def decide(
    plan: Plan,
    life_test: LifeTest | None,
    results: Sequence[Result],
    elapsed_time: float | None = None,
    confidence: float = 0.9,
    before_bound: Callable[[], None] = lambda: None,
) -> Decision:
    """Without `elapsed_time`, the entries are finished. With it, the last stage, or every group, has run that long.

    A verdict is always quick. A bound may not be, so `before_bound` is called first, if one is due.
    """
    end = end_of_test(plan, life_test)
    if elapsed_time is not None and end is None:
        raise InvalidRequest("elapsed_time needs a life_test, whose test_time it is compared with.", "/elapsed_time")
    running, notices = None, []
    if elapsed_time is not None and end is not None:
        # The margin forgives a clock that was summed or converted in floating point.
        if elapsed_time < end * (1 - 1e-12):
            running = f"the test has run for {number(elapsed_time)} of {time_at_least(end)}"
        elif elapsed_time > end * 1.001 and any(r.failures and not r.failure_times for r in results):
            message = (
                f"The test ran past its time of {time_at_least(end)}. Every failure in `failures` was counted: leave "
                "out any that came later, or give failure_times."
            )
            notices.append(Notice("test_overran", message))
    found = tallies(plan, results, end, elapsed_time if running else None)
    if isinstance(plan, MtbfPlan):
        finding = _decide_mtbf(plan, found, running, confidence)
    elif isinstance(plan, MultiplePlan):
        finding = _decide_staged(plan, life_test, found, running, confidence, before_bound)
    else:
        finding = _decide_fixed(plan, life_test, found, running, confidence, before_bound)
    if life_test:
        notices += life_test.notices(1.0, life_test.fraction(1.0))
    failures, withdrawn = sum(tally.failures for tally in found), sum(tally.withdrawn for tally in found)
    verdict, reason, bound, next_sample_size = finding
    return Decision(verdict, reason, failures, withdrawn, bound, next_sample_size, tuple(notices))


def _decide_mtbf(plan: MtbfPlan, found: Sequence[Tally], running: str | None, confidence: float) -> _Finding:
    if not found:
        return _Finding("continue", "No results have been reported yet.")
    failures, allowed = found[0].failures, plan.acceptance_number
    bound = None if running else mtbf_bound(plan, failures, confidence)
    if failures > allowed:
        return _Finding("reject", f"{counted(failures, 'failure')}, more than the {allowed:,} allowed.", bound)
    within = f"{counted(failures, 'failure')}, within the {allowed:,} allowed"
    return _Finding("continue", f"So far {within}; {running}.") if running else _Finding("accept", f"{within}.", bound)


def _decide_fixed(
    plan: SinglePlan | GroupPlan,
    life_test: LifeTest | None,
    found: Sequence[Tally],
    running: str | None,
    confidence: float,
    before_bound: Callable[[], None],
) -> _Finding:
    if not found:
        return _Finding("continue", "No results have been reported yet.", None, None if running else plan.units)
    total = Tally(*map(sum, zip(*found, strict=True)))
    allowed, untested = plan.acceptance_number, plan.units - total.units
    over = not running and not untested
    bound = None
    if over:
        before_bound()
        bound = fixed_sample_bound(plan, life_test, total.at_worst, confidence)

    judged, where = total, " in all" if isinstance(plan, GroupPlan) else ""
    if isinstance(plan, GroupPlan) and plan.rule == "per_group":
        index = max(range(len(found)), key=lambda i: (found[i].failures > allowed, found[i].at_worst))
        judged, where = found[index], f" in the worst group (number {index + 1:,})"
    seen = f"{counted(judged.failures, 'failure')}{where}"
    if judged.failures > allowed:
        return _Finding("reject", f"{seen}, more than the {allowed:,} allowed.", bound)
    seen += f", within the {allowed:,} allowed"
    withdrawn = f"the {counted(judged.withdrawn, 'withdrawn unit')}"
    if not over:
        waiting = running or f"{counted(untested // found[0].units, 'group')} still to be reported"
        doubt = f" With {withdrawn}, the lot can no longer be accepted." if judged.at_worst > allowed else ""
        return _Finding("continue", f"So far {seen}; {waiting}.{doubt}", None, untested or None)
    if judged.at_worst > allowed:
        return _Finding("inconclusive", f"{seen}, but {withdrawn} could have taken it over. Repeat the test.", bound)
    return _Finding("accept", f"{seen}, even if {withdrawn} had failed." if judged.withdrawn else f"{seen}.", bound)


class _Path(NamedTuple):
    """Where one reading of the withdrawn units leads: a verdict or not, at this entry, stage, unit and count."""

    verdict: Verdict
    entry: int
    stage: int
    units: int
    failures: int


def _follow(plan: MultiplePlan, found: Sequence[Tally], counts: Sequence[int], running: bool) -> _Path:
    stage, stage_end, units, failures = 0, plan.stages[0].sample_size, 0, 0
    for entry, (tally, count) in enumerate(zip(found, counts, strict=True)):
        units, failures = units + tally.units, failures + count
        finished = not running or entry < len(found) - 1
        # Only a run of survivors spans stages, so the count is the same at the end of each.
        while True:
            _, acceptance_number, rejection_number = plan.stages[stage]
            if failures >= rejection_number:
                return _Path("reject", entry, stage, units, failures)
            if units < stage_end or not finished:
                break
            if failures <= acceptance_number:
                return _Path("accept", entry, stage, stage_end, failures)
            stage += 1
            stage_end += plan.stages[stage].sample_size
    return _Path("continue", len(found), stage, units, failures)


def _decide_staged(
    plan: MultiplePlan,
    life_test: LifeTest | None,
    found: Sequence[Tally],
    running: str | None,
    confidence: float,
    before_bound: Callable[[], None],
) -> _Finding:
    best = _follow(plan, found, [tally.failures for tally in found], bool(running))
    worst = _follow(plan, found, [tally.at_worst for tally in found], bool(running))
    sequential = isinstance(plan, SequentialPlan)

    def at(path: _Path) -> str:
        return f"after {counted(path.units, 'unit')}" if sequential else f"by stage {path.stage + 1}"

    last = max(best, worst, key=lambda path: path.entry)
    if last.verdict == "continue":
        doubt = " The withdrawn units leave it open." if best.verdict != worst.verdict else ""
        if worst.verdict == "reject":
            doubt = " With the withdrawn units, the lot can no longer be accepted."
        so_far = f"So far {counted(sum(tally.failures for tally in found), 'failure')}"
        if running:
            return _Finding("continue", f"{so_far}; {running}.{doubt}")
        size = 1 if sequential else plan.stages[last.stage].sample_size
        step = "the next unit" if sequential else f"the {counted(size, 'unit')} of stage {last.stage + 1}"
        return _Finding("continue", f"{so_far} in {counted(last.units, 'unit')}. Test {step}.{doubt}", None, size)
    if last.entry < len(found) - 1:
        message = f"The plan ended {at(last)}, so later results cannot count. Remove the entries from this one on."
        raise InvalidRequest(message, f"/results/{last.entry + 1}")

    # A sequential test is over at the failure that rejects; a stage's count is only whole at its end.
    bound = None
    if sequential or not running:
        before_bound()
        bound = staged_bound(plan, life_test, worst.stage, worst.units, worst.failures, confidence)
    if best.verdict == "reject":
        limit = plan.stages[best.stage].rejection_number
        return _Finding("reject", f"{counted(best.failures, 'failure')} {at(best)}, where {limit:,} reject.", bound)
    if worst.verdict == "accept":
        limit = plan.stages[worst.stage].acceptance_number
        counting = ", counting withdrawn units as failed" if any(tally.withdrawn for tally in found) else ""
        seen = f"{counted(worst.failures, 'failure')} {at(worst)}{counting}"
        return _Finding("accept", f"{seen}, within the {limit:,} allowed.", bound)
    reason = (
        f"The lot is accepted {at(best)} if the withdrawn units would have survived, and rejected {at(worst)} if they "
        "would have failed. Repeat the test."
    )
    return _Finding("inconclusive", reason, bound)
