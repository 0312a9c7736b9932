"""The conventions of median rank regression."""

from typing import Literal

from lotproof.api.schemas.base import Schema
from lotproof.errors import InvalidRequest
from lotproof.fitting.estimators.rank_regression import RankConventions


class RankRegressionOptions(Schema):
    """The defaults are Minitab's. WeibullR takes `exact` positions, and Weibull++ `exact` with the `highest` tie."""

    direction: Literal["x_on_y", "y_on_x"] = "x_on_y"
    """`x_on_y` regresses ln(time) on the height on probability paper."""
    positions: Literal["benard", "exact"] = "benard"
    """(rank − 0.3) / (n + 0.4), or the median of the beta distribution that this approximates."""
    ties: Literal["all", "highest"] = "all"
    """Whether every one of tied failures is a point, or only the last."""


def conventions_for(method: str, options: RankRegressionOptions | None) -> RankConventions | None:
    """None unless the method is rank regression."""
    if method == "rank_regression":
        return RankConventions(**dict(options or {}))
    if options:
        message = f'These options are for rank regression, and the method is {method}. Set it to "rank_regression".'
        raise InvalidRequest(message, "/rank_regression")
    return None
