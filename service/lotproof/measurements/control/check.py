"""Checking new points against a stored chart. Sent singly or together, they give the same answers."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.errors import InvalidRequest
from lotproof.measurements.control.charts import (
    NAMES,
    TIME_WEIGHTED_KINDS,
    ControlChart,
    CountChart,
    Lines,
    MeasuredChart,
    checked_measurements,
    checked_samples,
    checked_size,
)
from lotproof.measurements.control.rules import MEMORY, RULES, Run
from lotproof.measurements.data import CountedSamples, Measurements

_NO_LINES = Lines(math.nan, math.nan, math.nan, math.nan)


class Plotted(NamedTuple):
    value: float
    size: float


@dataclass(frozen=True)
class State:
    """All that a chart remembers of the points so far."""

    count: int = 0
    recent: tuple[Plotted, ...] = ()
    ewma: float | None = None
    # In units of σ².
    ewma_variance: float = 0.0
    upper_sum: float = 0.0
    lower_sum: float = 0.0


class Panel(NamedTuple):
    """The values of a panel, with their lines. A point that has none is NaN."""

    values: Array
    lines: Lines

    @property
    def beyond_limits(self) -> Mask:
        return self.lines.exclude(self.values)


class Signal(NamedTuple):
    point: int
    panel: Literal["location", "spread"]
    rule: int


@dataclass(frozen=True)
class Trace:
    """New points on a chart."""

    chart: ControlChart
    before: State
    after: State
    location: Panel
    spread: Panel | None = None
    # A CUSUM's upper and lower sums.
    sums: tuple[Array, Array] | None = None

    @property
    def numbers(self) -> range:
        return range(self.before.count + 1, self.after.count + 1)

    @property
    def signals(self) -> list[Signal]:
        return sorted(
            Signal(self.numbers[index], panel, rule)
            for panel, rule, marked in self._marks()
            for index in marked.nonzero()[0].tolist()
        )

    def _marks(self) -> Iterator[tuple[Literal["location", "spread"], int, Mask]]:
        if 1 in self.chart.rules:
            yield "location", 1, self.location.beyond_limits
            if self.spread:
                yield "spread", 1, self.spread.beyond_limits
        if run_rules := [rule for rule in self.chart.rules if rule > 1]:
            run = self._run()
            yield from (("location", rule, RULES[rule](run)[len(self.before.recent) :]) for rule in run_rules)

    def _run(self) -> Run:
        """The new points, after those that the state remembers."""
        values, sizes = np.array(self.before.recent).reshape(-1, 2).T
        earlier, lines = _lines_for(self.chart.lines, sizes), self.location.lines
        pairs = (values, self.location.values), (earlier.center, lines.center), (earlier.error, lines.error)
        return Run(*(np.append(old, new) for old, new in pairs))


def check_points(chart: ControlChart, data: Measurements | CountedSamples, state: State | None = None) -> Trace:
    state = state or State()
    _check_state(chart, state)
    if isinstance(chart, CountChart):
        counts, sizes = checked_samples(chart.kind, data)
        chart.require_countable(float(sizes.max()), f"/samples/{sizes.argmax()}/size")
        return _shewhart(chart, counts / sizes if chart.plots_rates else counts, sizes, state)
    data = checked_measurements(chart.kind, data)
    if chart.smoothing is not None:
        return _ewma(chart, chart.smoothing, data, state)
    if chart.allowance is not None:
        return _cusum(chart, chart.allowance, data, state)
    sizes = data.sizes.astype(float)
    if chart.kind == "i_mr":
        spreads = np.abs(
            data.values - np.append(state.recent[-1].value if state.recent else math.nan, data.values[:-1])
        )
    else:
        spreads = np.where(sizes > 1, data.ranges if chart.kind == "xbar_r" else data.deviations, math.nan)
    spread = Panel(spreads, _lines_for(lambda size: chart.spread_lines(size) or _NO_LINES, sizes))
    return replace(_shewhart(chart, data.means, sizes, state), spread=spread)


def _shewhart(chart: ControlChart, values: Array, sizes: Array, state: State) -> Trace:
    recent = (*state.recent, *map(Plotted, values[-MEMORY:].tolist(), sizes[-MEMORY:].tolist()))[-MEMORY:]
    return Trace(chart, state, State(state.count + values.size, recent), Panel(values, _lines_for(chart.lines, sizes)))


def _ewma(chart: MeasuredChart, smoothing: float, data: Measurements, state: State) -> Trace:
    kept, start = 1 - smoothing, chart.mean if state.ewma is None else state.ewma
    averages = _recursion(lambda old, mean: kept * old + smoothing * mean, start, data.means)
    variances = _recursion(lambda old, new: kept * kept * old + new, state.ewma_variance, smoothing**2 / data.sizes)
    after = State(state.count + averages.size, ewma=float(averages[-1]), ewma_variance=float(variances[-1]))
    return Trace(chart, state, after, Panel(averages, chart.around_mean(chart.standard_deviation * np.sqrt(variances))))


def _cusum(chart: MeasuredChart, allowance: float, data: Measurements, state: State) -> Trace:
    scores = (data.means - chart.mean) / (chart.standard_deviation / np.sqrt(data.sizes))
    upper = _recursion(lambda old, score: max(0.0, old + score - allowance), state.upper_sum, scores)
    lower = _recursion(lambda old, score: min(0.0, old + score + allowance), state.lower_sum, scores)
    after = State(state.count + scores.size, upper_sum=float(upper[-1]), lower_sum=float(lower[-1]))
    panel = Panel(np.where(upper >= -lower, upper, lower), chart.lines(1))
    return Trace(chart, state, after, panel, sums=(upper, lower))


def _recursion(step: Callable[[float, float], float], start: float, inputs: Array) -> Array:
    return np.fromiter(accumulate(inputs.tolist(), step, initial=start), float, inputs.size + 1)[1:]


def _lines_for(lines_at: Callable[[float], Lines], sizes: Array) -> Lines:
    """Each point's lines, worked out once for each size."""
    if sizes.size == 1:
        return Lines(*np.array(lines_at(float(sizes[0])))[:, None])
    distinct, index = np.unique(sizes, return_inverse=True)
    return Lines(*np.array([lines_at(size) for size in distinct.tolist()]).reshape(-1, 4)[index].T)


def _check_state(chart: ControlChart, state: State) -> None:
    """Refuse a state that this chart cannot have left."""
    kind = chart.kind
    foreign = f"This state was not left by this {NAMES[kind]} chart. Send its own, or none to restart."
    for field, is_foreign in (
        ("recent", state.recent and kind in TIME_WEIGHTED_KINDS),
        ("ewma", state.ewma is not None and kind != "ewma"),
        ("ewma_variance", state.ewma_variance and state.ewma is None),
        ("upper_sum", state.upper_sum and kind != "cusum"),
        ("lower_sum", state.lower_sum and kind != "cusum"),
    ):
        if is_foreign:
            raise InvalidRequest(foreign, f"/state/{field}")
    if len(state.recent) > state.count:
        raise InvalidRequest("The state has more recent points than it has counted.", "/state/count")
    for index, point in enumerate(state.recent):
        checked_size(kind, point.size, pointer := f"/state/recent/{index}/size")
        if isinstance(chart, CountChart):
            chart.require_countable(point.size, pointer)
            if not chart.can_plot(*point):
                raise InvalidRequest(foreign, f"/state/recent/{index}/value")
