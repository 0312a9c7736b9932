"""The boundaries of a sequential or multiple plan, and the path of a test between them."""

from collections.abc import Sequence

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import InvalidRequest
from lotproof.fitting.checks.diagnostics import thin
from lotproof.plans.decisions import decide
from lotproof.plans.layouts import CountLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Plan
from lotproof.plans.results import Result, Tally
from lotproof.reports.chart import BLUE, INK, VERMILION, Chart, Layer, Line, Pen, Points, Region
from lotproof.reports.rendering.axes import linear_axis
from lotproof.reports.text import Unit
from lotproof.words import plural

_MOST_MARKERS, _MOST_CORNERS = 40, 2000


def boundary_chart(plan: Plan, life_test: LifeTest | None, results: Sequence[Result], unit: Unit) -> Chart:
    if not isinstance(layout := plan.result_layout(), CountLayout) or not layout.is_staged:
        raise InvalidRequest("Only a sequential or multiple plan has boundaries. Give one of those.", "/plan/kind")
    sizes, accepting, rejecting = np.array(layout.stages, dtype=float).T
    ends = np.cumsum(sizes)
    # A sequential plan's number holds from its step's first unit; a stage has no order within it.
    starts = np.append(0.0, ends[:-1] + 0.5 * (layout.entry == "unit"))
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
        decision = decide(plan, life_test, results, unit=unit)
        finding, evidence = decision.finding, decision.evidence
        top, note = max(top, evidence.total.at_worst), f"Verdict: {finding.verdict}. {finding.reason}"
        layers += _paths(evidence.tallies)
    each = f", each {unit.lasting(life_test.duration)}" if life_test else ""
    x, y = (
        linear_axis(f"Units tested{each}", 0, right, whole=True),
        linear_axis(
            f"{plural(plan.counts.noun_for(life_test is not None)).capitalize()} so far", 0, top * 1.1 + 0.5, whole=True
        ),
    )
    return Chart(f"{plan.describe(life_test, unit).name} plan: boundaries", x, y, layers, note=note)


def _stairs(starts: Array, levels: Array, right: float) -> tuple[Array, Array]:
    return np.repeat(np.append(starts, right), 2)[1:-1], np.repeat(levels, 2)


def _paths(tallies: Sequence[Tally]) -> list[Layer]:
    found = np.array([Tally(), *tallies], dtype=float)
    units, failures, withdrawn = np.cumsum(found, axis=0)[thin(len(found), _MOST_CORNERS)].T
    layers: list[Layer] = [
        Line(units, failures, Pen(INK, width=2.2), "This test"),
        Points(units[-1:], failures[-1:], Pen(INK, marker="o"), prominent=True),
    ]
    if withdrawn[-1]:
        layers.append(Line(units, failures + withdrawn, Pen(INK, (1, 1.5), width=1.4), "If withdrawn units had failed"))
    return layers
