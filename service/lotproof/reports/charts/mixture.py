"""Two populations on probability paper, where a mixture bends and one population is straight."""

import numpy as np

from lotproof.fitting.checks.diagnostics import Paper
from lotproof.fitting.mixture.fit import MixtureFit
from lotproof.reports.chart import DATA_PEN, GREY, SERIES_PENS, Chart, Layer, Line, Pen, Points
from lotproof.reports.charts.fit import paper_axis, paper_title, plotted, time_axis
from lotproof.reports.charts.fitted import Series, parameter_list, unwatched_note
from lotproof.reports.charts.forecasts import doubts_note
from lotproof.reports.text import Unit
from lotproof.words import percentage

_ONE_POPULATION_PEN = Pen(GREY, (5, 3), width=1.0)


@np.errstate(all="ignore")
def mixture_chart(fit: MixtureFit, unit: Unit) -> Chart:
    mixture, one = fit.mixture, fit.one_population.distribution
    seen, paper = plotted(fit.data, Series(one, _ONE_POPULATION_PEN, "")), Paper.for_family(mixture.standard.family)
    heights, x = paper.height(seen.positions), time_axis(seen.times, unit)
    grid, label = x.grid(400), "Failures" if seen.estimator == "kaplan_meier" else "Turnbull estimate"
    layers: list[Layer] = [
        Points(seen.times, heights, DATA_PEN, label),
        Line(grid, paper.height(mixture.point(grid).tails), SERIES_PENS[0], "Two populations"),
        Line(grid, paper.height(one.point(grid).tails), _ONE_POPULATION_PEN, "One population"),
    ]
    parts = zip(mixture.shares, mixture.populations, strict=True)
    notes = [f"{percentage(share)} of the units: {parameter_list(population)}." for share, population in parts]
    notes += [unwatched_note(fit.data, "the line of one population"), doubts_note(fit.warnings)]
    y = paper_axis(paper, heights)
    return Chart(f"{paper_title(paper)} of two populations", x, y, layers, note=" ".join(filter(None, notes)))
