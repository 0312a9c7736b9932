"""What a baseline says against the chart that is made from it."""

from collections.abc import Iterator

import numpy as np

from lotproof.errors import Caution
from lotproof.measurements.checks import FALSE_ALARMS, Readings, instability, is_unstable
from lotproof.measurements.control.charts import (
    ControlChart,
    CountChart,
)
from lotproof.measurements.control.check import check_points
from lotproof.measurements.data import CountedSamples, Measurements
from lotproof.measurements.limits import NO_LIMITS
from lotproof.measurements.normal import Normal
from lotproof.measurements.words import rounded
from lotproof.special import gammaincc
from lotproof.words import counted

_MOST_NAMED = 10


def measurement_warnings(data: Measurements, normal: Normal, spread: Normal) -> Iterator[Caution]:
    readings = Readings(data.values)
    if readings.reject(normal):
        message = (
            "The baseline does not look normal (Anderson-Darling test, 1% level), so false alarms may be far more "
            "frequent than stated. Look for a mistyped value or a change in the process; if the shape is real, chart "
            "a transformed value, such as the logarithm, or the means of subgroups."
        )
        yield Caution("not_normal", message)
    if is_unstable(data, data.values):
        yield instability(data, "False alarms may be far more frequent than stated.")
    yield from readings.gauge_warnings(spread, NO_LIMITS)


def dispersion_warnings(chart: CountChart, data: CountedSamples) -> Iterator[Caution]:
    statistic = float(
        np.square((data.counts - data.sizes * chart.rate) / chart.deviation(data.sizes, chart.rate)).sum()
    )
    if gammaincc((freedom := data.counts.size - 1) / 2, statistic / 2) < FALSE_ALARMS:
        message = (
            f"The baseline's counts have {rounded(statistic / freedom)} times the variance that one rate explains "
            "(χ² test, 1% level), so false alarms will be more frequent than stated. Leave out samples with a known "
            "cause; if the variation is usual, put the rates on an I-MR chart."
        )
        yield Caution("overdispersed", message)


def signal_warnings(chart: ControlChart, data: Measurements | CountedSamples) -> Iterator[Caution]:
    trace = check_points(chart, data)
    panels = [("its limits", trace.location), *([("the limits for spread", trace.spread)] if trace.spread else [])]
    faults = []
    for name, panel in panels:
        if (points := panel.beyond_limits.nonzero()[0] + 1).size:
            more = f" and {points.size - _MOST_NAMED:,} more" * (points.size > _MOST_NAMED)
            listed = ", ".join(map(str, points[:_MOST_NAMED].tolist()))
            faults.append(f"{counted(points.size, 'point')} beyond {name} ({listed}{more})")
    if faults:
        message = (
            f"The baseline has {' and '.join(faults)}. Where a cause is found, leave the point out and set the limits "
            "again; a long baseline has a few by chance."
        )
        yield Caution("baseline_signals", message)
