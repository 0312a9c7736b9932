"""The boundaries of a sequential or multiple plan, and the path of a test between them."""

from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array
from lotproof.fitting.checks.diagnostics import thin
from lotproof.plans.decisions import decide
from lotproof.plans.kinds.staged import MultiplePlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.results import Result
from lotproof.reports.chart import BLUE, INK, VERMILION, Chart, Layer, Line, Pen, Points, Region
from lotproof.reports.plan_words import kind_name, lasting
from lotproof.reports.rendering.axes import linear_axis
from lotproof.reports.sheet.record import entries
from lotproof.reports.text import Unit

_MOST_MARKERS, _MOST_CORNERS = 40, 2000


def boundary_chart(plan: MultiplePlan, life_test: LifeTest | None, results: Sequence[Result], unit: Unit) -> Chart:
    sizes, accepting, rejecting = np.array(plan.stages, dtype=float).T
    ends = np.cumsum(sizes)
    # A sequential plan's number holds from its step's first unit; a stage has no order within it.
    starts = np.append(0.0, ends[:-1] + 0.5 * plan.curtailed)
    right = ends[-1] * 1.04
    across, up = _stairs(starts, rejecting, right)
    layers: list[Layer] = [
        Region(across, up, up + np.inf, VERMILION, hatched=True),
        Line(across, up, Pen(VERMILION, (4, 1.6)), "Reject on or above"),
    ]
    # Counts never fall, so whatever lies under an acceptance number was accepted there.
    rises = np.diff(np.maximum.accumulate(accepting), prepend=-1) > 0
    across, up = _stairs(ends[rises], accepting[rises], right)
    across, up = np.append(across[0], across), np.append(-np.inf, up)
    layers += [Region(across, up - np.inf, up, BLUE), Line(across, up, Pen(BLUE), "Accept on or below")]
    if rises.sum() <= _MOST_MARKERS:
        layers.append(Points(ends[rises], accepting[rises], Pen(BLUE, marker="o")))

    top, note = rejecting[-1], "Between the boundaries, go on testing."
    if results:
        decision = decide(plan, life_test, results)
        top, note = max(top, decision.failures + decision.withdrawn), f"Verdict: {decision.verdict}. {decision.reason}"
        layers += _paths(plan, life_test, results)
    each = f", each {lasting(life_test.duration, unit)}" if life_test else ""
    x, y = (
        linear_axis(f"Units tested{each}", 0, right, whole=True),
        linear_axis("Failures so far", 0, top * 1.1 + 0.5, whole=True),
    )
    return Chart(f"{kind_name(plan)} plan: boundaries", x, y, layers, note=note)


def _stairs(starts: Array, levels: Array, right: float) -> tuple[Array, Array]:
    return np.repeat(np.append(starts, right), 2)[1:-1], np.repeat(levels, 2)


def _paths(plan: MultiplePlan, life_test: LifeTest | None, results: Sequence[Result]) -> list[Layer]:
    found = np.array([(0, 0, 0), *(entry.tally for entry in entries(plan, life_test, results))], dtype=float)
    units, failures, withdrawn = np.cumsum(found, axis=0)[thin(len(found), _MOST_CORNERS)].T
    layers: list[Layer] = [
        Line(units, failures, Pen(INK, width=2.2), "This test"),
        Points(units[-1:], failures[-1:], Pen(INK, marker="o"), prominent=True),
    ]
    if withdrawn[-1]:
        layers.append(Line(units, failures + withdrawn, Pen(INK, (1, 1.5), width=1.4), "If withdrawn units had failed"))
    return layers
