"""What running hours demonstrate with few failures or none: Weibayes, and MTBF bounds."""

from typing import Annotated, Any, Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Flag, Number, Positive, Schema, cautions, example, finite
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.uncertainty import Confidence, Percent
from lotproof.errors import InvalidRequest
from lotproof.fitting.estimators import weibayes as core

Shape = Annotated[Number, Field(ge=0.01, le=1000)]


class ShapeRange(Schema):
    """The least and the greatest Weibull shape that you believe."""

    lower: Shape
    upper: Shape


class KnownShape(Schema):
    shape: Shape | None = None
    """The Weibull shape, known from earlier data on the same failure mode."""
    shape_range: ShapeRange | None = None
    """In place of `shape`. The answer then holds for every shape in it."""

    def shapes(self) -> core.Shapes | None:
        if self.shape_range is None:
            return core.Shapes.known(self.shape) if self.shape else None
        if self.shape:
            raise InvalidRequest("Give one shape or a range of them, not both.", "/shape_range")
        if self.shape_range.upper < self.shape_range.lower:
            raise InvalidRequest("The greatest shape is below the least. Swap them.", "/shape_range/upper")
        return core.Shapes(self.shape_range.lower, self.shape_range.upper)


class _Demonstration(Schema):
    confidence: Confidence = 0.9
    """One-sided."""
    stopped_at_failure: Flag = False
    """Whether watching ended at a failure, by design, and not at a set time."""

    def count_of(self, failures: float) -> core.FailureCount:
        return core.FailureCount(failures, self.confidence, self.stopped_at_failure)


class WeibayesRequest(KnownShape, _Demonstration):
    """Give `shape` or `shape_range`."""

    model_config = example({"data": {"suspensions": [500] * 10}, "shape": 2})

    data: LifeData
    """Failures may be exact or found at inspections, unless the test `stopped_at_failure`."""
    percents: list[Percent] = Field(default=[10.0], fail_fast=True)
    """The B-lives wanted: 10 is the time by which 10% fail."""
    times: list[Positive] = Field(default_factory=list, fail_fast=True)
    """The times at which reliability is wanted."""

    def needed_shapes(self) -> core.Shapes:
        if (shapes := self.shapes()) is None:
            raise InvalidRequest("Weibayes needs the Weibull shape, or a range of them. Give one.", "/shape")
        return shapes


class DemonstratedValue(Schema):
    estimate: Number | None
    """null without failures, and for a range of shapes."""
    lower: Number | None
    """One-sided. null if it is too large for a double."""
    worst_shape: Number | None = None
    """The shape in the range at which this bound is least. null for one shape."""

    @classmethod
    def from_core(cls, value: core.Demonstrated, **subject: Any) -> Self:
        return cls(estimate=finite(value.estimate), lower=finite(value.lower), worst_shape=value.worst_shape, **subject)


class DemonstratedLife(DemonstratedValue):
    percent: Number


class DemonstratedReliability(DemonstratedValue):
    time: Number


class Weibayes(Schema):
    shape: Number | None
    """null for a range of shapes."""
    confidence: Number
    scale: DemonstratedValue
    mean_life: DemonstratedValue
    b_lives: list[DemonstratedLife]
    reliabilities: list[DemonstratedReliability]
    warnings: list[Caution]

    @classmethod
    def from_core(cls, found: core.Weibayes, asked: WeibayesRequest) -> Self:
        lives = zip(asked.percents, found.lives, strict=True)
        reliabilities = zip(asked.times, found.reliabilities, strict=True)
        return cls(
            shape=asked.shape,
            confidence=asked.confidence,
            scale=DemonstratedValue.from_core(found.scale),
            mean_life=DemonstratedValue.from_core(found.mean_life),
            b_lives=[DemonstratedLife.from_core(each, percent=percent) for percent, each in lives],
            reliabilities=[DemonstratedReliability.from_core(each, time=time) for time, each in reliabilities],
            warnings=cautions(found.warnings),
        )


class MtbfBoundsRequest(_Demonstration):
    model_config = example({"total_time": 50000, "failures": 4})

    total_time: Annotated[Number, Field(ge=1e-100, le=1e100)]
    """The running time of all units together, failed or not."""
    failures: Count


class MtbfBounds(Schema):
    """For a constant failure rate. Each bound is one-sided: at 0.9 the two together are an 80% interval."""

    confidence: Number
    estimate: Number | None
    """null without failures, like `upper`."""
    lower: Number
    upper: Number | None
