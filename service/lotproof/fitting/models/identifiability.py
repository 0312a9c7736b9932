"""Parameters that no data can tell apart, such as `eg_a` and the scale of a Weibull distribution."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.tails import from_logit
from lotproof.fitting.models.composed import Model

_STEP = 1e-3
# A derivative that the others reproduce to this share is theirs. Rounding leaves 1e-11; real parameters, over 1e-6.
_REPRODUCED = 1e-8


class Redundancy(NamedTuple):
    # The same distributions, with each parameter that only repeats others held fixed.
    model: Model
    # Those parameters and the ones that they repeat.
    confounded: tuple[str, ...]


@lru_cache(maxsize=1024)
def find_redundancy(model: Model) -> Redundancy:
    # The scale is kept first, then the family's parameters.
    # A threshold or a failing fraction never repeats another parameter.
    free = sorted((p for p in model.free if p in model.composition.plain.parameters), key=lambda p: p is not SCALE)
    derivatives = _quantile_derivatives(model, free) if len(free) > 1 else None
    if derivatives is None or not np.isfinite(derivatives).all():
        return Redundancy(model, ())
    kept: list[int] = [0]
    confounded: set[int] = set()
    for index, parameter in enumerate(free[1:], start=1):
        weights = np.linalg.lstsq(derivatives[kept].T, derivatives[index])[0]
        if np.linalg.norm(derivatives[index] - weights @ derivatives[kept]) > _REPRODUCED:
            kept.append(index)
        else:
            confounded |= {index, *(other for other, weight in zip(kept, weights, strict=True) if abs(weight) > 1e-5)}
            model = model.holding({parameter.name: parameter.identity or 1.0})
    return Redundancy(model, tuple(free[index].name for index in sorted(confounded)))


@np.errstate(all="ignore")
def _quantile_derivatives(model: Model, free: list[Parameter]) -> Array:
    """The derivatives of the log quantiles by each parameter, scaled to length 1, at unremarkable values."""
    offsets = _STEP * np.eye(len(free))[:, None] * np.array([-2.0, -1.0, 1.0, 2.0])[:, None]
    values: dict[str, Real] = {name: np.float64(value) for name, value in model.fixed}
    for index, parameter in enumerate(free):
        ordinary = 0.25 + 0.45 * (index * 0.618 % 1)
        values[parameter.name] = parameter.domain.from_unconstrained(ordinary + offsets[..., index, None])
    law = model.composition.plain.law(values)
    quantiles = law.log_quantile(from_logit(np.linspace(-9, 9, 37))) + np.log(values["scale"])
    derivatives = np.array([1.0, -8.0, 8.0, -1.0]) @ quantiles
    return np.asarray(derivatives / np.linalg.norm(derivatives, axis=1, keepdims=True))
