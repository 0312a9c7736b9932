"""A prediction with its bounds."""

from typing import Self

from lotproof.api.schemas.base import Number, Schema, finite
from lotproof.forecasts import prediction as core


class Prediction(Schema):
    """What is expected, with two-sided prediction bounds on what will happen: they allow for chance and for the error
    of the fit."""

    estimate: Number | None
    """null when it overflows."""
    lower: Number | None
    """null for a fit that the data do not determine."""
    upper: Number | None
    """null then too, or when the data set no limit."""

    @classmethod
    def from_core(cls, found: core.Prediction) -> Self:
        return cls(estimate=finite(found.estimate), lower=finite(found.lower), upper=finite(found.upper))
