"""Setting up a chart from a baseline or from known values, with how often it will alarm falsely."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.errors import Caution, InvalidRequest, NoEstimate
from lotproof.measurements.control.baseline_checks import dispersion_warnings, measurement_warnings, signal_warnings
from lotproof.measurements.control.charts import (
    NAMES,
    TIME_WEIGHTED_KINDS,
    ControlChart,
    CountChart,
    Guard,
    Kind,
    MeasuredChart,
    checked_measurements,
    checked_samples,
    checked_size,
)
from lotproof.measurements.control.estimation import MOST_GUARDED_WIDTH, Baseline
from lotproof.measurements.control.rules import one_sided_run_length
from lotproof.measurements.control.run_lengths import run_lengths
from lotproof.measurements.data import CountedSamples, Measurements
from lotproof.measurements.fit import fit_normal, require_values
from lotproof.measurements.normal import Normal
from lotproof.measurements.within import WithinMethod, checked_method, within_deviation
from lotproof.measurements.words import ppm, rounded
from lotproof.special import betainccinv, betaincinv, gammainccinv, gammaincinv, ndtr
from lotproof.words import exactly, percentage

# No model is good enough for the digits of a longer run.
LONGEST_STATED = 1e9
_LONGEST_NOMINAL = 1e6
_FEWEST_VALUES, _FEWEST_SAMPLES = 10, 2
# What a chart's speed is stated for: shifts of the mean in standard deviations, and multiples of the rate.
_SHIFTS, _RATE_RATIOS = (0.5, 1.0, 2.0, 3.0), (1.5, 2.0, 3.0)
_DEFAULT_METHODS: dict[Kind, WithinMethod] = {"xbar_r": "range", "xbar_s": "standard_deviation"}


@dataclass(frozen=True)
class Choices:
    """What the caller chooses of a chart. Without a size, it is the baseline's commonest."""

    kind: Kind
    width: float
    size: float | None = None
    rules: tuple[int, ...] = (1,)
    guarded: bool = False
    confidence: float = 0.9
    within_method: WithinMethod | None = None
    smoothing: float | None = None
    allowance: float | None = None

    @property
    def risk(self) -> float:
        """The false alarms for each point that the width stands for."""
        return 2 * float(ndtr(-self.width))


class RunLength(NamedTuple):
    """Points to the first false alarm, on average: if the estimates are true, and its bounds if they are not."""

    estimate: float
    lower: float
    upper: float | None


class Detection(NamedTuple):
    """Points to a signal after a change, on average, with the chart's limits and with the classical ones."""

    shift: float | None
    rate_ratio: float | None
    run_length: float
    classical_run_length: float


@dataclass(frozen=True)
class ChartDesign:
    choices: Choices
    chart: ControlChart
    nominal_run_length: float
    run_length: RunLength
    detection: list[Detection]
    # None for known values.
    baseline_warnings: tuple[Caution, ...] | None

    @property
    def false_alarm_rate(self) -> float | None:
        if isinstance(self.chart, CountChart):
            return self.chart.signal_chance(self.chart.rate)
        return None if self.chart.kind in TIME_WEIGHTED_KINDS else 2 * float(ndtr(-self.chart.width))

    @property
    def spread_false_alarm_rate(self) -> float | None:
        return self.chart.spread_false_alarm_rate() if isinstance(self.chart, MeasuredChart) else None

    @property
    def warnings(self) -> Iterator[Caution]:
        yield from self.baseline_warnings or ()
        if self.run_length.lower < self.nominal_run_length / 2:
            message = (
                f"False alarms may come as often as once in {_points(self.run_length.lower, -1)}, where the width "
                f"stands for once in {rounded(self.nominal_run_length)}. Guarded limits hold that rate, and are "
                "slower to find a change."
            )
            yield Caution("frequent_false_alarms", message)
        if isinstance(self.chart, CountChart) and self.chart.is_binomial and not self.chart.signal_chance(1.0):
            message = "Not even a sample of only defectives is beyond the upper limit. Take larger samples."
            yield Caution("sample_too_small", message)
        if self.chart.rules != (1,):
            message = "The stated false alarms are those of rule 1 alone, so they do not hold for these rules."
            yield Caution("extra_rules", f"{message} {_cost_of_rules(self.chart)}")

    @property
    def statement(self) -> str:
        return " ".join(self._sentences())

    def _sentences(self) -> Iterator[str]:
        chart, rate, (estimate, lower, _) = self.chart, self.false_alarm_rate, self.run_length
        name = f"{'guarded ' * self.choices.guarded}{NAMES[chart.kind]} chart"
        often = f"once in {_points(estimate)} on average" + (f" ({ppm(rate)})" if rate is not None else "")
        if self.baseline_warnings is None:
            yield f"If the known values are true, this {name} alarms falsely {often}."
        else:
            yield f"If the baseline's estimates are true, this {name} alarms falsely {often}."
            confidence = percentage(self.choices.confidence, 6)
            yield f"With {confidence} confidence it does so no more often than once in {_points(lower, -1)}."
        if spread_rate := self.spread_false_alarm_rate:
            yield f"The panel for spread adds {ppm(spread_rate)}."
        if found := next((each for each in self.detection if each.shift == 1 or each.rate_ratio == 2), None):
            change = "A shift of one standard deviation" if found.shift else "A doubled rate"
            cost = f", against {_points(found.classical_run_length)} with classical limits" * self.choices.guarded
            yield f"{change} is found in {_points(found.run_length)} on average{cost}."
        law = "normal measurements"
        if isinstance(chart, CountChart):
            law = "binomial counts" if chart.is_binomial else "Poisson counts"
        yield f"This holds only for independent, {law} from a stable process."


def chart_for_known_spread(choices: Choices, mean: float, standard_deviation: float) -> ChartDesign:
    size = int(checked_size(choices.kind, choices.size))
    classical = _measured_chart(choices, mean, standard_deviation, size)
    guard = Guard(choices.risk, None, standard_deviation) if _has_guard(choices) else None
    chart, nominal = replace(classical, guard=guard), _nominal(classical)
    return ChartDesign(choices, chart, nominal, RunLength(nominal, nominal, nominal), _shifts(chart, classical), None)


def chart_from_measurements(choices: Choices, data: Measurements | CountedSamples) -> ChartDesign:
    data = checked_measurements(choices.kind, data)
    require_values(data, _FEWEST_VALUES, "A baseline")
    method = checked_method(data, choices.within_method, _DEFAULT_METHODS.get(choices.kind, "pooled"))
    size = int(checked_size(choices.kind, choices.size or _commonest(data.sizes)))
    if choices.kind in TIME_WEIGHTED_KINDS and size > data.values.size:
        message = f"A subgroup of {size:,} is larger than the whole baseline. Give a longer one, or known values."
        raise InvalidRequest(message, "/size")
    normal, within = fit_normal(data), within_deviation(data, method)
    chart = classical = _measured_chart(choices, normal.mean, within.standard_deviation, size)
    baseline, nominal, confidence = Baseline(data.values.size, within), _nominal(classical), choices.confidence
    spread = Normal(normal.mean, within.standard_deviation * within.bias, normal.size, within.degrees_of_freedom)
    if choices.guarded:
        if (width := baseline.guarded_width(classical, nominal, confidence)) is None:
            message = (
                f"The baseline is too short to guard this chart with {percentage(confidence, 6)} confidence: its "
                f"width would be over {MOST_GUARDED_WIDTH:g}. Give more measurements, or ask for less confidence."
            )
            raise NoEstimate(message, data.pointer)
        guard = Guard(choices.risk, None, spread.deviation_bound(confidence)) if _has_guard(choices) else None
        chart = replace(classical, width=width, guard=guard)
    lower, upper = baseline.run_length_quantiles(chart, 1 - confidence, confidence)
    run_length = RunLength(float(run_lengths(chart, np.zeros(1))[0]), nominal if choices.guarded else lower, upper)
    warnings = (*measurement_warnings(data, normal, spread), *signal_warnings(chart, data))
    return ChartDesign(choices, chart, nominal, run_length, _shifts(chart, classical), warnings)


def chart_for_known_rate(choices: Choices, rate: float) -> ChartDesign:
    return _count_design(choices, rate, checked_size(choices.kind, choices.size), rate, rate)


def chart_from_counts(choices: Choices, data: Measurements | CountedSamples) -> ChartDesign:
    counts, sizes = data = checked_samples(choices.kind, data)
    if counts.size < _FEWEST_SAMPLES:
        raise InvalidRequest(f"A baseline needs at least {_FEWEST_SAMPLES} samples; 20 or more are usual.", "/samples")
    size = checked_size(choices.kind, choices.size or _commonest(sizes))
    found, exposure, tail = float(counts.sum()), float(sizes.sum()), (1 - choices.confidence) / 2
    is_binomial = choices.kind in ("p", "np")
    if not found or (is_binomial and found >= exposure):
        fault = "has only defectives" if found else "has no defects"
        raise NoEstimate(
            f"The baseline {fault}, so it gives no limits. Give a longer one, or a known rate.", "/samples"
        )
    # Clopper and Pearson's interval, or Garwood's.
    if is_binomial:
        low, high = betaincinv(found, exposure - found + 1, tail), betainccinv(found + 1, exposure - found, tail)
    else:
        low, high = gammaincinv(found, tail) / exposure, gammainccinv(found + 1, tail) / exposure
    design = _count_design(choices, found / exposure, size, float(low), float(high))
    assert isinstance(design.chart, CountChart)
    return replace(
        design, baseline_warnings=(*dispersion_warnings(design.chart, data), *signal_warnings(design.chart, data))
    )


def _count_design(choices: Choices, rate: float, size: float, low: float, high: float) -> ChartDesign:
    classical = CountChart(choices.kind, rate, size, choices.width, choices.rules)
    chart = replace(classical, guard=Guard(choices.risk, low, high) if choices.guarded else None).checked()

    def run_length(at: float, of: CountChart = chart) -> float:
        return 1 / chance if (chance := of.signal_chance(at)) else math.inf

    nominal = _within_reach(1 / choices.risk)
    ratios = [ratio for ratio in _RATE_RATIOS if ratio * rate <= 1 or not chart.is_binomial]
    detection = [Detection(None, each, run_length(each * rate), run_length(each * rate, classical)) for each in ratios]
    worst = min(run_length(low), run_length(high))
    return ChartDesign(choices, chart, nominal, RunLength(run_length(rate), worst, None), detection, None)


def _measured_chart(choices: Choices, mean: float, deviation: float, size: int) -> MeasuredChart:
    weights = choices.smoothing, choices.allowance
    return MeasuredChart(choices.kind, mean, deviation, size, choices.width, choices.rules, None, *weights)


def _has_guard(choices: Choices) -> bool:
    return choices.guarded and choices.kind not in TIME_WEIGHTED_KINDS


def _nominal(classical: MeasuredChart) -> float:
    return _within_reach(float(run_lengths(classical, np.zeros(1))[0]))


def _within_reach(nominal: float) -> float:
    if nominal > _LONGEST_NOMINAL:
        message = "At this width a false alarm comes less than once in a million points. Give a smaller one."
        raise InvalidRequest(message, "/width")
    return nominal


def _shifts(chart: MeasuredChart, classical: MeasuredChart) -> list[Detection]:
    # Far beyond the limits, any shift signals at once.
    shifts = np.minimum(np.array(_SHIFTS) * math.sqrt(chart.size), chart.width + classical.width + 12)
    own = run_lengths(chart, shifts).tolist()
    plain = own if chart.width == classical.width else run_lengths(classical, shifts).tolist()
    return [Detection(shift, None, *lengths) for shift, *lengths in zip(_SHIFTS, own, plain, strict=True)]


def _cost_of_rules(chart: ControlChart) -> str:
    if not isinstance(chart, CountChart):
        return "Each rule adds its own: all eight alarm about once in 73 points."
    if 2 not in chart.rules:
        return "Each rule adds its own."
    # Most small counts lie below their mean, so runs on that side come far sooner than among normal points.
    below, above = chart.side_chances()
    return (
        f"Each rule adds its own: {percentage(below)} of these counts fall below the centre, and rule 2 alone "
        f"alarms about once in {_points(one_sided_run_length(below, above))}."
    )


def _commonest(sizes: Array | Integers) -> float:
    """The larger, in a tie."""
    distinct, counts = np.unique(sizes, return_counts=True)
    return float(distinct[counts == counts.max()][-1])


def _points(length: float, direction: int = 0) -> str:
    figure = f"over {exactly(LONGEST_STATED)}" if length > LONGEST_STATED else rounded(length, direction)
    return f"{figure} point" + "s" * (figure != "1")
