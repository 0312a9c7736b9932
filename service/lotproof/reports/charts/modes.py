"""The failure modes and their system on one probability paper."""

import numpy as np

from lotproof.distributions.tails import Tails, log1mexp
from lotproof.errors import NoEstimate
from lotproof.fitting.checks.diagnostics import Paper
from lotproof.fitting.modes import ModeFits
from lotproof.reports.chart import INK, SERIES_PENS, Chart, Layer, Line, Pen, Points
from lotproof.reports.charts.fit import paper_axis, paper_title, plotted, time_axis
from lotproof.reports.charts.fitted import Series, doubt_about, parameter_list, unwatched_note
from lotproof.reports.text import Unit, plain

_SYSTEM_PEN = Pen(INK, width=2.6)


@np.errstate(all="ignore")
def modes_chart(found: ModeFits, unit: Unit) -> Chart:
    """Each mode's points are ranked with the other modes' failures as suspensions."""
    fitted = [(mode.name, mode.fit) for mode in sorted(found.modes, key=lambda mode: -mode.failures) if mode.fit]
    if not fitted:
        raise NoEstimate(f"No mode has an estimate. {found.modes[0].reason}", "/data")
    paper = Paper.for_family(fitted[0][1].model.composition.family)
    x, notes = time_axis(found.data.failures.times, unit), []
    grid, layers, heights = x.grid(150), list[Layer](), []
    for (name, fit), pen in zip(fitted, SERIES_PENS, strict=False):
        seen = plotted(fit.data, Series(fit.distribution, pen, name))
        heights.append(paper.height(seen.positions))
        label = f"{plain(name)} ({parameter_list(fit.distribution)})" + doubt_about(fit)
        layers.append(Points(seen.times, heights[-1], pen._replace(marker=pen.marker or "o")))
        layers.append(Line(grid, paper.height(fit.distribution.point(grid).tails), pen._replace(marker=""), label))
    if len(fitted) < len(found.modes):
        missing = ", ".join(plain(mode.name) for mode in found.modes if not mode.fit)
        notes.append(f"No estimate for {missing}, and so none for the system.")
    else:
        log_sf = np.sum([fit.distribution.point(grid).log_sf for _, fit in fitted], axis=0)
        system = paper.height(Tails(log1mexp(log_sf), log_sf))
        layers.insert(0, Line(grid, system, _SYSTEM_PEN, "System: all modes together"))
        heights.append(system[np.isfinite(system) & (grid <= found.data.failures.times[-1])][-1:])
    if len(fitted) > len(SERIES_PENS):
        notes.append(f"Only the {len(SERIES_PENS)} commonest of the {len(found.modes)} modes are drawn.")
    notes.append("Each mode's points allow for the units that other modes took.")
    notes.append(unwatched_note(found.data, "each mode's line"))
    y = paper_axis(paper, np.concatenate(heights))
    return Chart(f"{paper_title(paper)} by failure mode", x, y, layers, note=" ".join(notes).strip())
