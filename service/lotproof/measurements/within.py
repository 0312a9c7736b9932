"""The standard deviation within subgroups, or between neighbours: the short-term spread."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers
from lotproof.errors import InvalidRequest, NoEstimate
from lotproof.measurements.constants import MOST_FOR_RANGE, c4, d2, d3
from lotproof.measurements.data import Measurements
from lotproof.measurements.fit import LEAST_SPREAD
from lotproof.roots import crossing

WithinMethod: TypeAlias = Literal["pooled", "range", "standard_deviation", "moving_range"]


@dataclass(frozen=True)
class Within:
    """An unbiased estimate, with the degrees of freedom of the χ law that has its relative variance (Patnaik, 1950)."""

    method: WithinMethod
    standard_deviation: float
    degrees_of_freedom: float

    @property
    def bias(self) -> float:
        """The estimate times this is distributed as σ√(χ²/ν), which is what bounds need."""
        return c4(self.degrees_of_freedom + 1)


def checked_method(data: Measurements, method: WithinMethod | None, default: WithinMethod = "pooled") -> WithinMethod:
    if method is None:
        return default if data.is_grouped else "moving_range"
    if data.is_grouped and method == "moving_range":
        message = "Moving ranges are for single measurements. Subgroups take pooled, range or standard_deviation."
        raise InvalidRequest(message, "/within_method")
    if not data.is_grouped and method != "moving_range":
        message = "Single measurements have only moving ranges. Give subgroups, or leave the method out."
        raise InvalidRequest(message, "/within_method")
    return method


def require_small_subgroups(data: Measurements, remedy: str) -> None:
    if data.sizes.max() > MOST_FOR_RANGE:
        index = int(np.argmax(data.sizes > MOST_FOR_RANGE))
        message = f"Ranges are for subgroups of up to {MOST_FOR_RANGE}, and one has {data.sizes[index]:,}. {remedy}"
        raise InvalidRequest(message, f"/subgroups/{index}/measurements")


def within_deviation(data: Measurements, method: WithinMethod) -> Within:
    if method == "moving_range":
        m = data.values.size - 1
        variance = (m * (math.pi / 2 - 1) + (m - 1) * (math.sqrt(3) + math.pi / 6 - 2)) / m**2
        return Within(method, float(np.abs(np.diff(data.values)).mean()) / d2(2), _degrees_of_freedom(variance))
    if method == "range":
        require_small_subgroups(data, "Use their standard deviations.")
    if (widest := float(data.ranges.max())) < LEAST_SPREAD:
        message = (
            "Every subgroup has one value, so there is no spread within them. Send them as single measurements."
            if data.sizes.max() == 1
            else "The values within each subgroup are equal, so their spread is unknown. Measure with more digits."
        )
        raise NoEstimate(message, "/subgroups")
    sizes = data.sizes[several := data.sizes > 1]
    if method == "pooled":
        freedom = int((sizes - 1).sum())
        pooled = widest * math.sqrt((sizes - 1) @ (data.deviations[several] / widest) ** 2 / freedom)
        return Within(method, pooled / c4(freedom + 1), freedom)
    if method == "range":
        spreads, means = data.ranges[several], _each(d2, sizes)
        weights = (means / _each(d3, sizes)) ** 2
    else:
        spreads, means = data.deviations[several], _each(c4, sizes)
        weights = means**2 / (1 - means**2)
    total = float(weights.sum())
    return Within(method, float(weights @ (spreads / means)) / total, _degrees_of_freedom(1 / total))


def _each(constant: Callable[[int], float], sizes: Integers) -> Array:
    distinct, index = np.unique(sizes, return_inverse=True)
    return np.array([constant(size) for size in distinct.tolist()])[index]


def _degrees_of_freedom(relative_variance: float) -> float:
    def excess(log_freedom: float) -> float:
        return 1 - (c4(math.exp(log_freedom) + 1) ** -2 - 1) / relative_variance

    return math.exp(crossing(excess, math.log(0.25 + 0.5 / relative_variance), 50.0, 1e-9))
