"""The test sheet's grid for recording failures, filled in with any results so far.

Its size follows what has to be written down, not the number of units, so a huge plan still takes a page.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest
from typing import NamedTuple

from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan, SequentialPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.results import Result, Tally, end_of_test, tallies
from lotproof.reports.plan_words import limits
from lotproof.reports.text import Unit

_LEAST_ROWS, _LOG_ROWS, _MOST_ROWS = 6, 12, 30
_MOST_BOXES = 200
_MOST_IN_A_CELL = 8


@dataclass(frozen=True)
class Record:
    """A table, or else `boxes` of (number, entry). `wide` is the index of the column for free writing."""

    guidance: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    wide: int = 0
    boxes: Sequence[tuple[str, str]] = ()


class Entry(NamedTuple):
    """A reported result. `times` are those of the failures that count, if they were given."""

    tally: Tally
    times: list[float]


def entries(plan: Plan, life_test: LifeTest | None, results: Sequence[Result]) -> list[Entry]:
    end = end_of_test(plan, life_test)
    return [
        Entry(tally, sorted(result.failure_times or ())[: tally.failures])
        for tally, result in zip(tallies(plan, results, end, None), results, strict=True)
    ]


def record(plan: Plan, life_test: LifeTest | None, found: Sequence[Entry], unit: Unit) -> Record:
    detail = unit.label("Failure times") if life_test else "Failed units"
    if isinstance(plan, SequentialPlan):
        return _by_step(plan, found)
    if isinstance(plan, MultiplePlan):
        return _by_stage(plan, found, detail)
    if isinstance(plan, GroupPlan):
        return _by_group(plan, found, detail)
    if isinstance(plan, MtbfPlan):
        return _by_failure(plan, found, unit.label("Total time on test"))
    return _by_failure(plan, found, unit.label("Time on test") if life_test else "Date")


def _by_failure(plan: SinglePlan | MtbfPlan, found: Sequence[Entry], when: str) -> Record:
    rejecting, times = plan.acceptance_number + 1, found[0].times if found else []
    if max(rejecting, len(times)) > _MOST_ROWS:
        columns = ["Check", when, "New failures", "Failures so far", "Remarks", "Initials"]
        rows = [[str(row + 1), *[""] * 5] for row in range(_LOG_ROWS)]
        return Record(f"Use a row for each check. Reject the lot at failure {rejecting:,}.", columns, rows, wide=4)
    numbers = range(1, max(rejecting, len(times), _LEAST_ROWS) + 1)
    rows = [
        [f"{row}: reject" if row == rejecting else str(row), "", "" if time is None else _exactly(time), "", ""]
        for row, time in zip_longest(numbers, times)
    ]
    return Record("Use a row for each failure.", ["Failure", "Unit", when, "What failed", "Initials"], rows, wide=3)


def _by_group(plan: GroupPlan, found: Sequence[Entry], detail: str) -> Record:
    columns = ["Group", "Failures", "Withdrawn", detail, "Initials"]

    def row(index: int) -> list[str]:
        return [f"{index + 1:,}", *(_cells(found[index]) if index < len(found) else [""] * 3), ""]

    if plan.groups <= _LOG_ROWS:
        return Record("Use a row for each group.", columns, [row(index) for index in range(plan.groups)], wide=3)
    if plan.groups <= _MOST_BOXES:
        counts = [f"{tally.failures:,}" + f" +{tally.withdrawn:,}w" * bool(tally.withdrawn) for tally, _ in found]
        counts += [""] * (plan.groups - len(counts))
        boxes = [(str(index + 1), count) for index, count in enumerate(counts)]
        guidance = "Write each group's failures in its box, 0 included. Add withdrawn units with a w, as in 1 +2w."
        return Record(guidance, boxes=boxes)
    eventful = [index for index, entry in enumerate(found) if entry.tally.at_worst]
    worst = sorted(sorted(eventful, key=lambda index: -found[index].tally.at_worst)[:_MOST_ROWS])
    guidance = "Use a row for each group that has a failure or a withdrawn unit; copy this page for more rows."
    if len(worst) < len(eventful):
        guidance = f"The {len(worst)} worst of the {len(eventful):,} groups with a failure or a withdrawn unit."
    return Record(guidance, columns, [*map(row, worst), *[[""] * 5] * (_LOG_ROWS - len(worst))], wide=3)


def _by_stage(plan: MultiplePlan, found: Sequence[Entry], detail: str) -> Record:
    totals = list(accumulate(entry.tally.failures for entry in found))
    rows = []
    for index, (size, *numbers) in enumerate(plan.stages):
        failures, withdrawn, times = _cells(found[index]) if index < len(found) else [""] * 3
        total = f"{totals[index]:,}" if index < len(found) else ""
        rows.append([str(index + 1), f"{size:,}", times, failures, withdrawn, total, *limits(*numbers)])
    columns = ["Stage", "Units", detail, "Failures", "Withdrawn", "Failures so far", "Accept", "Reject"]
    return Record("Acceptance and rejection numbers apply to the failures of all stages so far.", columns, rows, wide=2)


def _by_step(plan: SequentialPlan, found: Sequence[Entry]) -> Record:
    places = list(accumulate(entry.tally.units for entry in found))
    # Latest first, so that each step takes its own from the end.
    events = [(place, tally) for place, (tally, _) in zip(places, found, strict=True) if tally.at_worst][::-1]
    rows, end, total = [], 0, 0
    for size, *numbers in plan.stages:
        start, end, names = end + 1, end + size, []
        while events and events[-1][0] <= end:
            place, tally = events.pop()
            names.append(f"{place}{'w' * tally.withdrawn}")
            total += tally.failures
        so_far = f"{total:,}" if places and places[-1] >= start else ""
        rows.append([f"{start:,}–{end:,}" if size > 1 else f"{end:,}", _listed(names), so_far, *limits(*numbers)])
    guidance = (
        "Each row is a step. Write the numbers of its failed units, and of withdrawn ones with a w. Accept only after "
        "a step's last unit; reject at any unit."
    )
    return Record(guidance, ["Units", "Failed units", "Failures so far", "Accept", "Reject"], rows, wide=1)


def _cells(entry: Entry) -> list[str]:
    return [f"{entry.tally.failures:,}", f"{entry.tally.withdrawn:,}", _listed(list(map(_exactly, entry.times)))]


def _listed(items: list[str]) -> str:
    more = len(items) - _MOST_IN_A_CELL
    return "; ".join(items[:_MOST_IN_A_CELL]) + (f" and {more:,} more" if more > 0 else "")


def _exactly(time: float) -> str:
    """A record repeats what was reported: rounding could move a failure past the test time."""
    return f"{time:,.15g}"
