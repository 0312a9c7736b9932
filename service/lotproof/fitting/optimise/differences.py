"""Gradients and Hessians by central differences, with every point of the stencil in one call."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import TypeAlias

import numpy as np

from lotproof.arrays import Array, Integers

# Takes positions (rows, trials, coordinates) and each row's problem; gives (rows, trials), −infinity where undefined.
BatchFunction: TypeAlias = Callable[[Array, Integers], Array]

# At this step, rounding and truncation each put about 1e-8 into a curvature of order 1.
STEP = 3e-4


@cache
def _stencil(size: int) -> tuple[Array, Array]:
    """Offsets, and the matrix that takes the values there to the gradient and then the flattened Hessian."""
    unit = np.eye(size)
    pairs = list(combinations(range(size), 2))
    forward = np.vstack([unit, *(unit[i] + unit[j] for i, j in pairs)])
    hessian = np.zeros((len(forward), size, size))
    hessian[range(size), range(size), range(size)] = 1.0
    for row, (i, j) in enumerate(pairs, start=size):
        for point, weight in ((row, 0.5), (i, -0.5), (j, -0.5)):
            hessian[point, i, j] = hessian[point, j, i] = weight
    odd, even = np.eye(len(forward), size) / 2, hessian.reshape(len(forward), -1)
    return np.vstack([np.zeros(size), forward, -forward]), np.block([[odd, even], [-odd, even]])


def differentiate(
    objective: BatchFunction, position: Array, problem: Integers, axes: Array, steps: Array
) -> tuple[Array, Array, Array]:
    """The value, gradient and Hessian at each position, from steps of the given lengths along orthonormal axes."""
    size = position.shape[1]
    offsets, differences = _stencil(size)
    values = objective(position[:, None] + offsets @ (axes * steps[:, None]).mT, problem)
    derivatives = (values[:, 1:] - values[:, :1]) @ differences
    back = axes / steps[:, None]
    gradient = np.vecdot(back, derivatives[:, None, :size])
    return values[:, 0], gradient, back @ derivatives[:, size:].reshape(-1, size, size) @ back.mT
