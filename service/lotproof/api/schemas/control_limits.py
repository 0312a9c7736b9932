"""The request for a control chart's limits, and its answer."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Flag, Number, Probability, Schema, cautions, example
from lotproof.api.schemas.control_chart import (
    OWN_FIELDS,
    Allowance,
    ControlChart,
    Deviation,
    Rate,
    Rules,
    Smoothing,
    require_fields,
)
from lotproof.api.schemas.measurements import RINGS_EXAMPLE, Confidence, SampleSize, WithSamples
from lotproof.api.schemas.plan_kinds import Measurement
from lotproof.errors import InvalidRequest
from lotproof.measurements.control import design as core
from lotproof.measurements.control.charts import COUNTED_KINDS, Kind, Lines, MeasuredChart, checked_rules
from lotproof.measurements.within import WithinMethod


class ControlLimitsRequest(WithSamples):
    """Give a baseline (10 values or 2 samples, or more), or a known `mean` and `standard_deviation`, or `rate`."""

    model_config = example({"kind": "xbar_r", "subgroups": RINGS_EXAMPLE, "guarded": True})

    kind: Kind
    """`i_mr` takes `measurements`; `xbar_r` (up to 25 values each) and `xbar_s` take `subgroups`; `ewma` and `cusum`
    take either. `p` and `np` take `samples` of defective units, and `u` and `c` of defects."""
    mean: Measurement | None = None
    standard_deviation: Deviation | None = None
    """Of single measurements."""
    rate: Rate | None = None
    size: SampleSize | None = None
    """The subgroup or sample for which limits and false alarms are stated. By default the baseline's commonest. Known
    values need it for `xbar_r`, `xbar_s`, `p`, `np` and `u`."""
    width: Number | None = Field(None, ge=1, le=10)
    """From the centre to a limit, in standard errors: 3 by default, and 5 for `cusum`. The nominal run length may be
    at most a million."""
    smoothing: Smoothing | None = None
    """For `ewma`: the weight of the newest point, 0.2 by default."""
    allowance: Allowance | None = None
    """For `cusum`: half the shift to be found, in standard errors, 0.5 by default."""
    rules: Rules = Field(default=[1])
    """Nelson's rules. 1: beyond a limit, on either panel. 2: 9 in a row on one side. 3: 6 in a row rising or falling.
    4: 14 in a row alternating. 5: 2 of 3 beyond two standard errors. 6: 4 of 5 beyond one. 7: 15 in a row within one.
    8: 8 in a row beyond one. Counts have rules 1 to 4; `ewma` and `cusum` only rule 1."""
    within_method: WithinMethod | None = None
    """As for capability. By default `range` for `xbar_r`, and `standard_deviation` for `xbar_s`."""
    guarded: Flag = False
    """Widen the limits until, with `confidence`, the true run length reaches the nominal one."""
    confidence: Confidence = 0.9
    """Of the bounds on the run length, each one-sided, and of the guard."""

    def to_core(self) -> core.Choices:
        kind, own = self.kind, OWN_FIELDS.get(self.kind, set())
        known = {"rate"} if kind in COUNTED_KINDS else {"mean", "standard_deviation"}
        given = sorted(field for field in known if getattr(self, field) is not None)
        if bool(given) == bool(self.given()):
            what = "a known rate" if "rate" in known else "a known mean and standard deviation"
            field = given[0] if given else "samples" if "rate" in known else "measurements"
            raise InvalidRequest(f"Give a baseline or {what}{', not both' * bool(given)}.", f"/{field}")
        require_fields(
            self, kind, known if given else set(), own if given or "rate" in known else {"within_method", *own}
        )
        return core.Choices(
            kind,
            self.width or (5.0 if kind == "cusum" else 3.0),
            self.size,
            checked_rules(kind, self.rules),
            self.guarded,
            self.confidence,
            self.within_method,
            (self.smoothing or 0.2) if kind == "ewma" else None,
            (self.allowance or 0.5) if kind == "cusum" else None,
        )


class PanelLimits(Schema):
    center: Number
    lower: Number
    upper: Number

    @classmethod
    def from_core(cls, lines: Lines) -> Self:
        return cls(center=float(lines.center), lower=float(lines.lower), upper=float(lines.upper))


class RunLength(Schema):
    """The average number of points to the location panel's first false alarm. Null if it is above 1e9."""

    estimate: Number | None
    """If the chart's estimates are the true values."""
    lower: Number | None
    """The true one is at least this, with the confidence asked for."""
    upper: Number | None
    """Null for counts."""


class Detection(Schema):
    """The average number of points to a signal by rule 1, from a fresh state, after a change. Null above 1e9."""

    shift: Number | None
    """Of the mean, in standard deviations of single measurements. Null for counts."""
    rate_ratio: Number | None
    """The new rate over the chart's. Null for measurements."""
    run_length: Number | None
    classical_run_length: Number | None
    """With unguarded limits. The difference is what the guard costs."""


class ControlLimits(Schema):
    """A chart to store, with its limits and false alarms at its own `size`: by rule 1, for each panel alone."""

    chart: ControlChart
    statement: str
    limits: PanelLimits
    """An EWMA's are the settled ones. A CUSUM's are in standard errors, about 0."""
    spread_limits: PanelLimits | None
    """For the moving range, the range or the standard deviation. Null for other charts, and for a size of 1."""
    false_alarm_rate: Probability | None
    """For each point, at the estimates; exact for counts. Null for `ewma` and `cusum`."""
    spread_false_alarm_rate: Probability | None
    nominal_run_length: Number
    """What the width that was asked for stands for: 370 at a width of 3 on a Shewhart chart."""
    run_length: RunLength
    detection: list[Detection]
    warnings: list[Caution]

    @classmethod
    def from_core(cls, design: core.ChartDesign) -> Self:
        chart, (estimate, lower, upper) = design.chart, map(_stated, design.run_length)
        spread = chart.spread_lines(chart.size) if isinstance(chart, MeasuredChart) else None
        return cls(
            chart=ControlChart.from_core(chart),
            statement=design.statement,
            limits=PanelLimits.from_core(chart.lines(chart.size)),
            spread_limits=PanelLimits.from_core(spread) if spread else None,
            false_alarm_rate=design.false_alarm_rate,
            spread_false_alarm_rate=design.spread_false_alarm_rate,
            nominal_run_length=design.nominal_run_length,
            run_length=RunLength(estimate=estimate, lower=lower, upper=upper),
            detection=[
                Detection(shift=shift, rate_ratio=ratio, run_length=_stated(own), classical_run_length=_stated(plain))
                for shift, ratio, own, plain in design.detection
            ],
            warnings=cautions(design.warnings),
        )


def _stated(run_length: float | None) -> float | None:
    return run_length if run_length is not None and run_length <= core.LONGEST_STATED else None
