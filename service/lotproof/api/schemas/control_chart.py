"""A control chart and its state: the two objects that a caller stores."""

from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import Count, Number, Positive, Schema
from lotproof.api.schemas.measurements import SampleSize
from lotproof.api.schemas.plan_kinds import Measurement
from lotproof.errors import InvalidRequest, within
from lotproof.measurements.control import charts, check
from lotproof.measurements.control.rules import MEMORY

# Wide enough for whatever measurements can give, and narrow enough for their ratios to exist.
Deviation = Annotated[Number, Field(ge=1e-110, le=1e110)]
Rate = Annotated[Number, Field(ge=1e-30, le=1e30)]
Smoothing = Annotated[Number, Field(ge=0.05, le=1)]
Allowance = Annotated[Number, Field(ge=0.1, le=2)]
Rules = Annotated[list[Annotated[Count, Field(ge=1, le=8)]], Field(min_length=1, max_length=8, fail_fast=True)]


def require_fields(body: Schema, kind: charts.Kind, needed: set[str], allowed: set[str] | None = None) -> None:
    """Refuse a field that this kind of chart needs and lacks, or has no use for."""
    for field, words in _WORDS.items():
        is_given = getattr(body, field, None) is not None
        if not is_given and field in needed:
            raise InvalidRequest(f"This {charts.NAMES[kind]} chart needs {words}.", f"/{field}")
        if is_given and field not in needed | (allowed or set()):
            raise InvalidRequest(f"This {charts.NAMES[kind]} chart has no use for {words}. Leave it out.", f"/{field}")


_WORDS = {
    "mean": "a known mean",
    "standard_deviation": "a known standard deviation",
    "rate": "a known rate",
    "smoothing": "a smoothing weight",
    "allowance": "an allowance",
    "within_method": "a method of estimating the spread",
    "guard": "a guard",
}
OWN_FIELDS = {"ewma": {"smoothing"}, "cusum": {"allowance"}}


class ChartGuard(Schema):
    """What guarded limits are made from, at any size: those of counts, and of a panel for spread."""

    risk: Number = Field(ge=1e-15, lt=1)
    """The false alarms allowed for each point."""
    lower: Annotated[Number, Field(ge=0, le=1e30)] | None = None
    """The least that the rate may be. Null for measurements."""
    upper: Deviation
    """The most that the rate, or the standard deviation, may be."""


class ControlChart(Schema):
    """A chart, to be stored and sent with new points. Each point's limits follow from it and the point's own size."""

    kind: charts.Kind
    mean: Measurement | None = None
    standard_deviation: Deviation | None = None
    """Of single measurements. Null, as is `mean`, for counts."""
    rate: Rate | None = None
    """The fraction defective, or the defects for each unit of size. Null for measurements."""
    size: SampleSize
    """The usual subgroup or sample, for which the false alarms were stated."""
    width: Positive = Field(le=1e100)
    """From the centre to a limit, in standard errors."""
    smoothing: Smoothing | None = None
    """For `ewma` only."""
    allowance: Allowance | None = None
    """For `cusum` only."""
    rules: Rules = Field(default=[1])
    guard: ChartGuard | None = None

    def to_core(self) -> charts.ControlChart:
        with within("/chart"):
            kind, guard = self.kind, charts.Guard(**vars(self.guard)) if self.guard else None
            rules, size = charts.checked_rules(kind, self.rules), charts.checked_size(kind, self.size)
            if kind in charts.COUNTED_KINDS:
                require_fields(self, kind, {"rate"}, {"guard"})
                assert self.rate is not None
                return charts.CountChart(kind, self.rate, size, self.width, rules, guard).checked()
            own = OWN_FIELDS.get(kind, set())
            require_fields(self, kind, {"mean", "standard_deviation", *own}, None if own else {"guard"})
        assert self.mean is not None
        assert self.standard_deviation is not None
        weights = self.smoothing, self.allowance
        return charts.MeasuredChart(
            kind, self.mean, self.standard_deviation, int(size), self.width, rules, guard, *weights
        )

    @classmethod
    def from_core(cls, chart: charts.ControlChart) -> Self:
        guard = ChartGuard(**chart.guard._asdict()) if chart.guard else None
        return cls(**vars(chart) | {"rules": list(chart.rules), "guard": guard})


class RecentPoint(Schema):
    value: Measurement
    size: SampleSize


class ChartState(Schema):
    """What a chart remembers. Store it, and send it with the next points. A signal resets nothing."""

    count: Annotated[Count, Field(le=10**15)]
    """The points so far. Numbers run on from it."""
    recent: list[RecentPoint] = Field(default_factory=list, max_length=MEMORY, fail_fast=True)
    """The last 14 plotted values, oldest first. None for `ewma` and `cusum`."""
    ewma: Annotated[Number, Field(ge=-1e101, le=1e101)] | None = None
    ewma_variance: Annotated[Number, Field(ge=0, le=2)] = 0.0
    """In units of the chart's variance."""
    upper_sum: Annotated[Number, Field(ge=0, le=1e300)] = 0.0
    lower_sum: Annotated[Number, Field(ge=-1e300, le=0)] = 0.0

    def to_core(self) -> check.State:
        recent = tuple(check.Plotted(point.value, point.size) for point in self.recent)
        return check.State(self.count, recent, self.ewma, self.ewma_variance, self.upper_sum, self.lower_sum)

    @classmethod
    def from_core(cls, state: check.State) -> Self:
        return cls.model_validate(vars(state) | {"recent": [point._asdict() for point in state.recent]})
