"""The points of diagnostic plots, and the request for them."""

from typing import Annotated, Self, TypeVar

import numpy as np
from pydantic import Field

from lotproof.api.schemas.base import Number, PositiveCount, Schema, finite
from lotproof.arrays import Array
from lotproof.fitting.checks import diagnostics as core

_Point = TypeVar("_Point", bound=Schema)


class DiagnosticsOptions(Schema):
    max_points: Annotated[PositiveCount, Field(ge=10, le=10_000)] = 200
    """In each list. Larger data are thinned, keeping the tails."""


class SurvivalStep(Schema):
    """The data's own survival falls to `empirical` by `time`, and stays there until the next step's `start`."""

    start: Number
    """Before `time` where the fall is only known to lie between the two, or where thinning has merged steps."""
    time: Number
    empirical: Number
    fitted: Number


class SurvivalPoint(Schema):
    time: Number
    survival: Number


class ProbabilityPair(Schema):
    """The fraction failed by `time`: its plotting position, and the fitted value."""

    time: Number
    empirical: Number
    fitted: Number


class QuantilePair(Schema):
    """The time by which `probability` had failed, and the fitted quantile (null if it overflows)."""

    probability: Number
    empirical: Number
    fitted: Number | None


class PaperPoint(Schema):
    """Heights on probability paper, to plot against ln(time). On Weibull paper they are ln(−ln(1 − probability))."""

    time: Number
    probability: Number
    empirical: Number
    fitted: Number | None
    """null where the fitted probability is 0 or 1."""


class TotalTimePoint(Schema):
    share_of_failures: Number
    share_of_time: Number


class Diagnostics(Schema):
    estimator: str
    """Of `survival`: "kaplan_meier", or "turnbull" for left- or interval-censored data."""
    thinned: bool
    survival: list[SurvivalStep]
    curve: list[SurvivalPoint]
    """The fitted survival, at times that span the data."""
    pp: list[ProbabilityPair]
    qq: list[QuantilePair]
    paper: str
    """Of `probability_plot`: the family if it is "lognormal", "loglogistic" or "inverse_weibull", else "weibull"."""
    probability_plot: list[PaperPoint]
    total_time_on_test: list[TotalTimePoint]
    """Concave for a rising hazard, convex for a falling one. Empty with inexact failures or late entry."""

    @classmethod
    def from_core(cls, found: core.Diagnostics) -> Self:
        return cls(
            estimator=found.empirical.estimator,
            thinned=found.empirical.thinned,
            survival=_points(SurvivalStep, found.survival),
            curve=_points(SurvivalPoint, found.curve),
            pp=_points(ProbabilityPair, found.pp),
            qq=_points(QuantilePair, found.qq),
            paper=found.paper,
            probability_plot=_points(PaperPoint, found.probability_plot),
            total_time_on_test=_points(TotalTimePoint, found.empirical.total_time),
        )


def _points(kind: type[_Point], columns: tuple[Array, ...]) -> list[_Point]:
    """The columns are in the order of the fields."""
    rows, names = np.column_stack(columns).tolist(), list(kind.model_fields)
    return [kind(**dict(zip(names, map(finite, row), strict=True))) for row in rows]
