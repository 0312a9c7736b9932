"""The test sheet's grid for recording failures, filled in with any results so far.

Its size follows what has to be written down, not the number of units, so a huge plan still takes a page.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest
from typing import NamedTuple

from lotproof.plans.decisions import Decision
from lotproof.plans.layouts import CountLayout, FailureTimeLayout, MeasurementLayout, ResultLayout, TotalTimeLayout
from lotproof.plans.results import Evidence, SpecificationLimits, Stage, Tally
from lotproof.plans.words import exactly, limits, number, plural
from lotproof.reports.text import Unit

_LEAST_ROWS, _LOG_ROWS, _MOST_ROWS = 6, 12, 30
_MOST_BOXES = 200
_MOST_IN_A_CELL = 8
_IN_A_ROW, _MOST_MEASUREMENTS = 5, 1000


@dataclass(frozen=True)
class RecordGrid:
    """A table, or else `boxes` of (number, entry). `wide` is the index of the column for free writing."""

    guidance: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    wide: int | None = 0
    boxes: Sequence[tuple[str, str]] = ()


class _Entry(NamedTuple):
    """A reported result. `times` are those of the failures that count, if they were given."""

    tally: Tally
    times: list[float]


def record_grid(layout: ResultLayout, evidence: Evidence, is_timed: bool, unit: Unit) -> RecordGrid:
    found = [
        _Entry(tally, sorted(result.failure_times or ())[: tally.failures])
        for tally, result in zip(evidence.tallies, evidence.results, strict=True)
    ]
    if isinstance(layout, MeasurementLayout):
        return _by_measurement(layout.sample_size, layout.limits, evidence)
    if isinstance(layout, FailureTimeLayout):
        return _by_time(layout, found, unit)
    if isinstance(layout, TotalTimeLayout):
        rejecting = layout.rejection_number
        return _by_failure(layout, Stage(0, rejecting - 1, rejecting), found, unit.label("Total time on test"))
    assert isinstance(layout, CountLayout)
    if layout.entry == "unit":
        return _by_step(layout, found)
    if layout.entry == "test":
        return _by_failure(layout, layout.stages[0], found, unit.label("Time on test") if is_timed else "Date")
    detail = unit.label("Failure times") if is_timed else "Failed units"
    return (_by_stage if layout.entry == "stage" else _by_group)(layout, found, detail)


def record_totals(layout: ResultLayout, decision: Decision, unit: Unit) -> list[tuple[str, str]]:
    """(name, value) for the fields under the grid. A value that is not known is left to be written in."""
    units, failures, withdrawn = (
        f"{count:,}" if decision.evidence.results else "" for count in decision.evidence.total
    )
    if isinstance(layout, MeasurementLayout):
        lot = decision.finding.measured
        mean, deviation = (f"{lot.mean:,.10g}", number(lot.standard_deviation)) if lot else ("", "")
        return [("Mean", mean), ("Standard deviation", deviation), ("Outside the limits", failures)]
    return [
        ("Units tested", units) if layout.entry_size(0) else (unit.label("Total time on test"), ""),
        *([("Withdrawn", withdrawn)] if layout.takes_withdrawals else []),
        (f"{plural(layout.counts.noun).capitalize()} in all", failures),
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


def _by_time(layout: FailureTimeLayout, found: Sequence[_Entry], unit: Unit) -> RecordGrid:
    each, count = ("Group", layout.groups) if layout.entry == "group" else ("Failure", layout.failures)
    times = [time for entry in found for time in list(map(exactly, entry.times)) or [""]]
    cells = [(str(index + 1), time) for index, time in enumerate([*times, *[""] * count][:count])]
    guidance = "Write the time of each group's first failure." if each == "Group" else "Write each failure's time."
    guidance += " List any withdrawn units, with their times, below."
    if count > _MOST_ROWS:
        return RecordGrid(guidance, boxes=cells)
    columns = [each, "Unit", unit.label("Time on test"), "What failed", "Initials"]
    return RecordGrid(guidance, columns, [[number, "", time, "", ""] for number, time in cells], wide=3)


def _by_failure(layout: ResultLayout, stage: Stage, found: Sequence[_Entry], when: str) -> RecordGrid:
    rejecting, times = stage.rejection_number, found[0].times if found else []
    noun, nouns = layout.counts.noun, plural(layout.counts.noun)
    if max(rejecting, len(times)) > _MOST_ROWS:
        columns = ["Check", when, f"New {nouns}", f"{nouns.capitalize()} so far", "Remarks", "Initials"]
        rows = [[str(row + 1), *[""] * 5] for row in range(_LOG_ROWS)]
        return RecordGrid(f"Use a row for each check. Reject the lot at {noun} {rejecting:,}.", columns, rows, wide=4)
    numbers = range(1, max(rejecting, len(times), _LEAST_ROWS) + 1)
    # A chain plan's verdict rests on earlier lots from the first failure past its acceptance number.
    marks = {stage.acceptance_number + 1: ": see earlier lots" * bool(layout.previous_lots)}
    marks[rejecting] = ": reject"
    rows = [
        [f"{row}{marks.get(row, '')}", "", "" if time is None else exactly(time), "", ""]
        for row, time in zip_longest(numbers, times)
    ]
    columns = [noun.capitalize(), "Unit", when, "What failed", "Initials"]
    return RecordGrid(f"Use a row for each {noun}.", columns, rows, wide=3)


def _by_group(layout: CountLayout, found: Sequence[_Entry], detail: str) -> RecordGrid:
    columns = ["Group", "Failures", "Withdrawn", detail, "Initials"]

    def row(index: int) -> list[str]:
        return [f"{index + 1:,}", *(_cells(found[index]) if index < len(found) else [""] * 3), ""]

    if layout.groups <= _LOG_ROWS:
        return RecordGrid("Use a row for each group.", columns, list(map(row, range(layout.groups))), wide=3)
    if layout.groups <= _MOST_BOXES:
        counts = [f"{tally.failures:,}" + f" +{tally.withdrawn:,}w" * bool(tally.withdrawn) for tally, _ in found]
        counts += [""] * (layout.groups - len(counts))
        boxes = [(str(index + 1), count) for index, count in enumerate(counts)]
        guidance = "Write each group's failures in its box, 0 included. Add withdrawn units with a w, as in 1 +2w."
        return RecordGrid(guidance, boxes=boxes)
    eventful = [index for index, entry in enumerate(found) if entry.tally.at_worst]
    worst = sorted(sorted(eventful, key=lambda index: -found[index].tally.at_worst)[:_MOST_ROWS])
    guidance = "Use a row for each group that has a failure or a withdrawn unit; copy this page for more rows."
    if len(worst) < len(eventful):
        guidance = f"The {len(worst)} worst of the {len(eventful):,} groups with a failure or a withdrawn unit."
    return RecordGrid(guidance, columns, [*map(row, worst), *[[""] * 5] * (_LOG_ROWS - len(worst))], wide=3)


def _by_stage(layout: CountLayout, found: Sequence[_Entry], detail: str) -> RecordGrid:
    totals = list(accumulate(entry.tally.failures for entry in found))
    rows = []
    for index, (size, *numbers) in enumerate(layout.stages):
        failures, withdrawn, times = _cells(found[index]) if index < len(found) else [""] * 3
        total = f"{totals[index]:,}" if index < len(found) else ""
        rows.append([str(index + 1), f"{size:,}", times, failures, withdrawn, total, *limits(*numbers)])
    columns = ["Stage", "Units", detail, "Failures", "Withdrawn", "Failures so far", "Accept", "Reject"]
    if not layout.takes_withdrawals:
        columns = ["Stage", "Units", "Units with any", "Found", "Found so far", "Accept", "Reject"]
        rows = [row[:4] + row[5:] for row in rows]
    guidance = f"Acceptance and rejection numbers apply to the {plural(layout.counts.noun)} of all stages so far."
    return RecordGrid(guidance, columns, rows, wide=2)


def _by_step(layout: CountLayout, found: Sequence[_Entry]) -> RecordGrid:
    places = list(accumulate(entry.tally.units for entry in found))
    # Latest first, so that each step takes its own from the end.
    events = [(place, tally) for place, (tally, _) in zip(places, found, strict=True) if tally.at_worst][::-1]
    rows, end, total = [], 0, 0
    for size, *numbers in layout.stages:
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
    return RecordGrid(guidance, ["Units", "Failed units", "Failures so far", "Accept", "Reject"], rows, wide=1)


def _cells(entry: _Entry) -> list[str]:
    return [f"{entry.tally.failures:,}", f"{entry.tally.withdrawn:,}", _listed(list(map(exactly, entry.times)))]


def _listed(items: list[str]) -> str:
    more = len(items) - _MOST_IN_A_CELL
    return "; ".join(items[:_MOST_IN_A_CELL]) + (f" and {more:,} more" if more > 0 else "")
