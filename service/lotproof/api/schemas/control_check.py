"""New points for a stored control chart, and the signals among them."""

import math
from collections.abc import Iterator
from itertools import repeat
from typing import Literal, Self

import numpy as np

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.base import Count, Number, Schema, example
from lotproof.api.schemas.control_chart import ChartState, ControlChart
from lotproof.api.schemas.measurements import WithSamples
from lotproof.api.settings import enforce_limit
from lotproof.measurements.control import charts
from lotproof.measurements.control import check as core
from lotproof.measurements.control.rules import MEANINGS
from lotproof.measurements.data import CountedSamples, Measurements

# Mostly to write the answer.
_WORK_PER_POINT = 20_000
CHECK_EXAMPLE = {
    "chart": {"kind": "i_mr", "mean": 25, "standard_deviation": 0.02, "size": 1, "width": 3, "rules": [1, 2]},
    "measurements": [25.01, 24.98, 25.02, 25.03, 25.07],
}


class ControlCheckRequest(WithSamples):
    """New points, in time order, in the form that the chart's kind takes."""

    model_config = example(CHECK_EXAMPLE)

    chart: ControlChart
    state: ChartState | None = None
    """From the last answer. Leave it out to start, or to restart."""

    def to_core(self) -> tuple[charts.ControlChart, Measurements | CountedSamples, core.State | None]:
        chart, data = self.chart.to_core(), self.to_data()
        enforce_limit("max_list_length", data.sizes.size, "points", f"/{self.given()[0]}")
        expect_work(_WORK_PER_POINT * data.sizes.size)
        return chart, data, self.state.to_core() if self.state else None


class SpreadPoint(Schema):
    """A moving range, a range or a standard deviation, with its limits."""

    value: Number
    center: Number
    lower: Number
    upper: Number


class ChartPoint(Schema):
    number: Count
    """From 1, running on from the state."""
    value: Number
    """What is plotted: a measurement, a mean, a moving average, a count, count over size, or the CUSUM that is further
    from 0."""
    center: Number
    lower: Number
    upper: Number
    """A value within 1e-9 standard errors of a limit is on it, not beyond."""
    spread: SpreadPoint | None
    """Null without a panel for spread, for the first of all moving ranges, and for a subgroup of one."""
    upper_sum: Number | None
    lower_sum: Number | None
    """A CUSUM's, in standard errors. Otherwise null."""


class ChartSignal(Schema):
    point: Count
    """The number of the point that completes the rule."""
    panel: Literal["location", "spread"]
    rule: Count
    meaning: str
    """The rule in words."""


class ControlCheck(Schema):
    signals: list[ChartSignal]
    """By point, then panel, then rule. None means that the process looks as it did."""
    points: list[ChartPoint]
    state: ChartState
    """To store, and send with the next points."""

    @classmethod
    def from_core(cls, trace: core.Trace) -> Self:
        spreads = _rows(trace.spread) if trace.spread else repeat(None)
        upper_sums, lower_sums = (sums.tolist() for sums in trace.sums) if trace.sums else (repeat(None), repeat(None))
        rows = zip(trace.numbers, _rows(trace.location), spreads, upper_sums, lower_sums, strict=False)
        points = [
            {"number": number, **(location or {}), "spread": spread, "upper_sum": upper, "lower_sum": lower}
            for number, location, spread, upper, lower in rows
        ]
        signals = [{**signal._asdict(), "meaning": MEANINGS[signal.rule]} for signal in trace.signals]
        return cls.model_validate({"signals": signals, "points": points, "state": ChartState.from_core(trace.after)})


def _rows(panel: core.Panel) -> Iterator[dict[str, float] | None]:
    table = np.empty((4, panel.values.size))
    table[0], table[1], table[2], table[3] = panel.values, *panel.lines[:3]
    for value, center, lower, upper in table.T.tolist():
        yield None if math.isnan(value) else {"value": value, "center": center, "lower": lower, "upper": upper}
