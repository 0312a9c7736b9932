"""Crow's (1982) exact bounds on the current MTBF of a power law, as multiples of its estimate."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from lotproof.roots import crossing

_SCORES = np.linspace(-7.5, 7.5, 151)
_REACH = 200.0


def failure_terminated_factors(events: int, tail: float) -> tuple[float, float]:
    """For a watch that stopped at its last event, the second or later. Each bound misses with the chance `tail`."""
    weights = np.exp(-_SCORES * _SCORES / 2)
    others = special.gammaincinv(events - 1, special.ndtr(_SCORES))

    def product_below(x: float) -> float:
        """P(Gamma(n) · Gamma(n − 1) ≤ x)."""
        return float(special.gammainc(events, x / others) @ weights / weights.sum())

    return _factor(product_below, 1 - tail, events), _factor(product_below, tail, events)


def time_terminated_factors(events: int, tail: float) -> tuple[float, float]:
    """For a watch that stopped at a set age. One event sets no upper bound."""

    def more_than(count: int, x: float) -> float:
        """P(k > count), where P(k) ∝ xᵏ / (k! (k − 1)!)."""
        reach = 12 * x**0.25 + 30
        k = np.arange(max(math.floor(math.sqrt(x) - reach), 1), math.sqrt(x) + reach)
        logs = k * math.log(x) - special.gammaln(k + 1) - special.gammaln(k)
        return float(special.softmax(logs)[k > count].sum())

    lower = _factor(lambda x: more_than(events, x), 1 - tail, events)
    return lower, _factor(lambda x: more_than(events - 1, x), tail, events) if events > 1 else math.inf


def _factor(rising: Callable[[float], float], level: float, events: int) -> float:
    """n²/x, at the x where a chance reaches this level. ln x is searched in its standard errors from ln n²."""
    error = 2 / math.sqrt(events)
    found = crossing(lambda score: rising(events * events * math.exp(score * error)) - level, 0.0, _REACH, 1e-12)
    return math.exp(-found * error)
