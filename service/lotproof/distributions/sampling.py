"""Random lifetimes, by inversion."""

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import from_probability
from lotproof.errors import InvalidRequest

_STEPS = 2**52


def open_uniforms(generator: np.random.Generator, shape: int | tuple[int, ...]) -> Array:
    """Uniform draws that are never 0 or 1, whose quantiles would be the ends of the support."""
    return (generator.integers(_STEPS, size=shape) + 0.5) / _STEPS


def sample_log_z(distribution: Distribution, generator: np.random.Generator, shape: int | tuple[int, ...]) -> Array:
    """Draws of ln(time / scale), which stay finite where the times themselves leave the range of a float."""
    return distribution.log_z_at(from_probability(open_uniforms(generator, shape)))


def sample(distribution: Distribution, generator: np.random.Generator, shape: int | tuple[int, ...]) -> Array:
    """Lifetimes, against which array parameters broadcast. One beyond the range of a float is 0 or infinite."""
    return distribution.quantile(open_uniforms(generator, shape))


def sample_until(distribution: Distribution, seed: int, size: int, test_time: float | None) -> Array:
    """The failure times among so many units, by the test time if there is one."""
    if test_time is None:
        advice = "Add test_time, to get the failures by then and the number of survivors."
        distribution.require_finite_lives("A complete sample", "/distribution", advice)
    times = sample(distribution, np.random.default_rng(seed), size)
    return require_representable(times if test_time is None else times[~(times > test_time)], "/distribution")


def require_representable(times: Array, pointer: str) -> Array:
    """Refuse draws that a double cannot hold. `pointer` is that of the distribution."""
    if not ((times > 0) & (times < np.inf)).all():
        message = "Some draws fall outside the range of a double. Change the scale, or use less extreme shapes."
        raise InvalidRequest(message, f"{pointer}/parameters")
    return times
