"""The test sheet's grid for recording results, filled in with any results so far.

Its size follows what has to be written down, not the number of units, so a huge plan still takes a page.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest
from typing import NamedTuple

from lotproof.measurements.limits import SpecificationLimits
from lotproof.plans.decisions import Decision
from lotproof.plans.layouts import CountLayout, FailureTimeLayout, MeasurementLayout, ResultLayout, TotalTimeLayout
from lotproof.plans.results import Evidence, Stage, Tally
from lotproof.plans.words import limits, time_at_least
from lotproof.words import exactly, number, plural

_LEAST_ROWS, _LOG_ROWS, _MOST_ROWS = 6, 12, 30
_MOST_BOXES = 200
_MOST_IN_A_CELL, _MOST_IN_A_LINE = 8, 100
_IN_A_ROW, _MOST_MEASUREMENTS = 5, 1000


@dataclass(frozen=True)
class RecordGrid:
    """A table, or else `boxes` of (number, entry). `wide` is the index of the column for free writing."""

    guidance: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    wide: int | None = 0
    boxes: Sequence[tuple[str, str]] = ()
    # Whether it has room for the failures' times.
    has_times: bool = True


class _Entry(NamedTuple):
    """A reported result. `times` are those of the failures that count, if they were given."""

    tally: Tally
    times: list[float]
    later_times: list[float]


def record_grid(layout: ResultLayout, evidence: Evidence, is_timed: bool) -> RecordGrid:
    found, noun, unit = _entries(evidence), evidence.noun, evidence.unit
    if isinstance(layout, MeasurementLayout):
        return _by_measurement(layout.sample_size, layout.limits, evidence)
    if isinstance(layout, FailureTimeLayout):
        return _by_time(layout, found, unit.label("Time on test"))
    if isinstance(layout, TotalTimeLayout):
        stage = Stage(0, layout.rejection_number - 1, layout.rejection_number)
        return _by_failure(stage, False, found, noun, unit.label("Total time on test"))
    assert isinstance(layout, CountLayout)
    if layout.entry == "unit":
        return _by_step(layout, found, noun, is_timed)
    if layout.entry == "test":
        clock = unit.label("Time on test") if is_timed else None
        return _by_failure(layout.stages[0], layout.previous_lots > 0, found, noun, clock)
    times = unit.label("Failure times") if is_timed else None
    return (_by_stage if layout.entry == "stage" else _by_group)(layout, found, noun, times)


def record_totals(layout: ResultLayout, decision: Decision, end: float | None) -> list[tuple[str, str]]:
    """(name, value) for the fields under the grid. A value that is not known is left to be written in.

    `end` is the test time; None for an inspection.
    """
    evidence, total = decision.evidence, decision.evidence.total
    units, failures, withdrawn = (f"{count:,}" if evidence.results else "" for count in total)
    if isinstance(layout, MeasurementLayout):
        lot = decision.finding.measured
        mean, deviation = (f"{lot.mean:,.10g}", number(lot.standard_deviation)) if lot else ("", "")
        return [("Mean", mean), ("Standard deviation", deviation), ("Outside the limits", failures)]
    found = (f"{plural(evidence.noun).capitalize()} in all", failures)
    if end is None:
        inspected = f"{total.units - total.withdrawn:,}" if evidence.results else ""
        return [("Units inspected", inspected), *[("Not inspected", withdrawn)] * bool(total.withdrawn), found]
    # Results without an elapsed time are those of a test that ran its full time.
    is_finished = evidence.results and not isinstance(layout, FailureTimeLayout) and end < math.inf
    time = (
        (time_at_least(end) if is_finished else "") if evidence.elapsed_time is None else exactly(evidence.elapsed_time)
    )
    if isinstance(layout, TotalTimeLayout):
        return [(evidence.unit.label("Total time on test"), time), found]
    return [("Units tested", units), (evidence.unit.label("Time run"), time), ("Withdrawn", withdrawn), found]


def entered_besides(layout: ResultLayout, evidence: Evidence, grid: RecordGrid) -> list[tuple[str, str]]:
    """(name, value) for what was entered, and has no place in the grid or the totals."""
    lines, found = [], _entries(evidence)
    if layout.previous_lots:
        counts = [f"{count:,}" for count in evidence.previous_failures[-layout.previous_lots :]]
        shown = _listed(counts[::-1], _MOST_IN_A_LINE) or "none given" * bool(evidence.results)
        lots = (
            "the lot before" if layout.previous_lots == 1 else f"the {layout.previous_lots:,} lots before, latest first"
        )
        lines.append((f"{plural(evidence.noun).capitalize()} in {lots}", shown))

    def add(name: str, times: Iterable[float], even_if_none: bool = False) -> None:
        if (listed := _listed(list(map(exactly, sorted(times))), _MOST_IN_A_LINE)) or even_if_none:
            lines.append((evidence.unit.label(name), listed))

    add("Failure times", () if grid.has_times else (time for entry in found for time in entry.times))
    add("Failures after the plan's end, which do not count", (time for entry in found for time in entry.later_times))
    left = (time for result in evidence.results for time in result.withdrawal_times or ())
    add("Times of withdrawals", left, even_if_none=isinstance(layout, FailureTimeLayout))
    return lines


def _entries(evidence: Evidence) -> list[_Entry]:
    times = (sorted(result.failure_times or ()) for result in evidence.results)
    return [
        _Entry(tally, each[: tally.failures], each[tally.failures :])
        for tally, each in zip(evidence.tallies, times, strict=True)
    ]


def _by_measurement(size: int, specified: SpecificationLimits, evidence: Evidence) -> RecordGrid:
    values = evidence.results[0].measurements or () if evidence.results else ()
    cells = [exactly(value) + " *" * specified.excludes(value) for value in values]
    shown = min(size, _MOST_MEASUREMENTS)
    cells = [*cells, *[""] * size][:shown] + ["–"] * (-shown % _IN_A_ROW)
    rows = [
        [f"{start + 1}–{min(start + _IN_A_ROW, shown)}", *cells[start : start + _IN_A_ROW]]
        for start in range(0, shown, _IN_A_ROW)
    ]
    guidance = "Write the measurements in order, row by row. Mark one outside the limits with a *."
    more = f" Attach the other {size - shown:,}." if size > shown else ""
    return RecordGrid(guidance + more, ["Units", *map(str, range(1, _IN_A_ROW + 1))], rows, wide=None)


def _by_time(layout: FailureTimeLayout, found: Sequence[_Entry], clock: str) -> RecordGrid:
    each, count = ("Group", layout.groups) if layout.entry == "group" else ("Failure", layout.failures)
    times = [time for entry in found for time in list(map(exactly, entry.times)) or [""]]
    cells = [(str(index + 1), time) for index, time in enumerate([*times, *[""] * count][:count])]
    guidance = "Write the time of each group's first failure." if each == "Group" else "Write each failure's time."
    guidance += " List any withdrawn units, with their times, below."
    if count > _MOST_ROWS:
        return RecordGrid(guidance, boxes=cells)
    columns = [each, "Unit", clock, "What failed", "Initials"]
    return RecordGrid(guidance, columns, [[place, "", time, "", ""] for place, time in cells], wide=3)


def _by_failure(stage: Stage, is_chained: bool, found: Sequence[_Entry], noun: str, clock: str | None) -> RecordGrid:
    rejecting, times, nouns = stage.rejection_number, found[0].times if found else [], plural(noun)
    if max(rejecting, len(times)) > _MOST_ROWS:
        columns = ["Check", clock or "Date", f"New {nouns}", f"{nouns.capitalize()} so far", "Remarks", "Initials"]
        rows = [[str(row + 1), *[""] * 5] for row in range(_LOG_ROWS)]
        guidance = f"Use a row for each check. Reject the lot at {noun} {rejecting:,}."
        return RecordGrid(guidance, columns, rows, wide=4, has_times=False)
    numbers = range(1, max(rejecting, len(times), _LEAST_ROWS) + 1)
    # A chain plan's verdict rests on earlier lots from the first failure past its acceptance number.
    marks = {stage.acceptance_number + 1: ": see earlier lots" * is_chained}
    marks[rejecting] = ": reject"
    rows = [
        [f"{row}{marks.get(row, '')}", "", "" if time is None else exactly(time), "", ""]
        for row, time in zip_longest(numbers, times)
    ]
    columns = [noun.capitalize(), "Unit", clock or "Date", "What failed" if clock else "What is wrong", "Initials"]
    return RecordGrid(f"Use a row for each {noun}.", columns, rows, wide=3)


def _by_group(layout: CountLayout, found: Sequence[_Entry], noun: str, times: str | None) -> RecordGrid:
    lost = _lost_columns(found, times)
    columns = ["Group", plural(noun).capitalize(), *lost, times or "Which units", "Initials"]
    wide, blank = len(columns) - 2, [""] * len(columns)

    def row(index: int) -> list[str]:
        return [f"{index + 1:,}", *(_cells(found[index], lost) if index < len(found) else blank[2:]), ""]

    if layout.groups <= _LOG_ROWS:
        return RecordGrid("Use a row for each group.", columns, list(map(row, range(layout.groups))), wide)
    if layout.groups <= _MOST_BOXES:
        counts = [f"{tally.failures:,}" + f" +{tally.withdrawn:,}w" * bool(tally.withdrawn) for tally, *_ in found]
        counts += [""] * (layout.groups - len(counts))
        boxes = [(str(index + 1), count) for index, count in enumerate(counts)]
        marking = "".join(f" Add units {name.lower()} with a w, as in 1 +2w." for name in lost)
        return RecordGrid(
            f"Write each group's {plural(noun)} in its box, 0 included.{marking}", boxes=boxes, has_times=False
        )
    eventful = [index for index, entry in enumerate(found) if entry.tally.at_worst]
    worst = sorted(sorted(eventful, key=lambda index: -found[index].tally.at_worst)[:_MOST_ROWS])
    event = f"a {noun}" + "".join(f" or a unit {name.lower()}" for name in lost)
    guidance = f"Use a row for each group that has {event}; copy this page for more rows."
    if len(worst) < len(eventful):
        guidance = f"The {len(worst)} worst of the {len(eventful):,} groups with {event}."
    return RecordGrid(guidance, columns, [*map(row, worst), *[blank] * (_LOG_ROWS - len(worst))], wide)


def _by_stage(layout: CountLayout, found: Sequence[_Entry], noun: str, times: str | None) -> RecordGrid:
    lost, totals = _lost_columns(found, times), list(accumulate(entry.tally.failures for entry in found))
    rows = []
    for index, (size, *numbers) in enumerate(layout.stages):
        *counts, listed = _cells(found[index], lost) if index < len(found) else [""] * (2 + len(lost))
        total = f"{totals[index]:,}" if index < len(found) else ""
        rows.append([str(index + 1), f"{size:,}", listed, *counts, total, *limits(*numbers)])
    name = "Failures" if times else "Found"
    columns = ["Stage", "Units", times or "Which units", name, *lost, f"{name} so far", "Accept", "Reject"]
    guidance = f"Acceptance and rejection numbers apply to the {plural(noun)} of all stages so far."
    return RecordGrid(guidance, columns, rows, wide=2)


def _by_step(layout: CountLayout, found: Sequence[_Entry], noun: str, is_timed: bool) -> RecordGrid:
    places = list(accumulate(entry.tally.units for entry in found))
    # Latest first, so that each step takes its own from the end.
    events = [(place, tally) for place, (tally, *_) in zip(places, found, strict=True) if tally.at_worst][::-1]
    has_lost = any(tally.withdrawn for _, tally in events)
    rows, end, total = [], 0, 0
    for size, *numbers in layout.stages:
        start, end, names = end + 1, end + size, []
        while events and events[-1][0] <= end:
            place, tally = events.pop()
            names.append(f"{place}{'w' * tally.withdrawn}")
            total += tally.failures
        so_far = f"{total:,}" if places and places[-1] >= start else ""
        rows.append([f"{start:,}–{end:,}" if size > 1 else f"{end:,}", _listed(names), so_far, *limits(*numbers)])
    which, name = ("failed units", "Failures") if is_timed else (plural(noun), "Found")
    marking = ", and of withdrawn ones with a w" if is_timed else ", and of uninspected ones with a w" * has_lost
    guidance = (
        f"Each row is a step. Write the numbers of its {which}{marking}. Accept only after a step's last unit; "
        "reject at any unit."
    )
    return RecordGrid(
        guidance, ["Units", which.capitalize(), f"{name} so far", "Accept", "Reject"], rows, wide=1, has_times=False
    )


def _lost_columns(found: Sequence[_Entry], times: str | None) -> list[str]:
    """The heading for units that gave no result. An inspection has one only if such units were entered."""
    return ["Withdrawn"] if times else ["Not inspected"] * any(entry.tally.withdrawn for entry in found)


def _cells(entry: _Entry, lost: Sequence[str]) -> list[str]:
    withdrawn = [f"{entry.tally.withdrawn:,}"] * len(lost)
    return [f"{entry.tally.failures:,}", *withdrawn, _listed(list(map(exactly, entry.times)))]


def _listed(items: list[str], most: int = _MOST_IN_A_CELL) -> str:
    more = len(items) - most
    return "; ".join(items[:most]) + (f" and {more:,} more" if more > 0 else "")
