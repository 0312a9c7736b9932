"""The autoregressive minification process: Xₙ is εₙ with probability θ₀, and min(Xₙ₋ⱼ, εₙ) with probability θⱼ.

A minimum commutes with the quantile function, so the process runs on uniform draws and is turned into times at the end.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lotproof.arrays import Array, Integers, Real
from lotproof.distributions.composition import MAX_GENERATORS, Composition
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.moments import moment_diverges
from lotproof.distributions.sampling import open_uniforms, require_representable
from lotproof.distributions.tails import from_probability
from lotproof.errors import Caution, InvalidRequest, LimitExceeded

Item = TypeVar("Item", np.float64, np.int64)
# Draws held in memory at once, unless one path is longer.
_BATCH = 2**18
_MARGINAL_PROBABILITIES = np.array([0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99])


@dataclass(frozen=True)
class SimulatedPaths:
    """The first path of a simulation, and a summary of them all."""

    path: Array
    # The mean, standard deviation and standard error over the paths, at each lag from 1.
    autocorrelations: tuple[Array, Array, Array]
    marginal: Distribution | None
    probabilities: Array
    quantiles: Array
    simulated_probabilities: Array
    warnings: list[Caution]


class UniformProcess:
    """The process over uniform innovations. `max_draws` bounds the work of finding stationary starts."""

    def __init__(self, weights: Sequence[float], generator: np.random.Generator, max_draws: int) -> None:
        if weights[0] < 1e-100:
            message = (
                "The first weight must be at least 1e-100. At 0 the process only falls, and has no stationary law."
            )
            raise InvalidRequest(message, "/weights/0")
        if abs((total := math.fsum(weights)) - 1) > 1e-9:
            raise InvalidRequest(f"The weights add up to {total:.12g}. Make them add up to 1.", "/weights")
        self.weights = np.array(weights) / total
        lags = np.flatnonzero(self.weights)
        self.order = max(int(lags[-1]), 1)
        # With a period above 1, the process is that many independent ones, interleaved.
        self._period = max(int(np.gcd.reduce(lags)), 1)
        self._generator = generator
        self._draws_left = max_draws

    def marginal_quantile(self, probabilities: Real) -> Array:
        tilted = self.weights[0] * probabilities
        return np.asarray(tilted / (1 - probabilities + tilted))

    def paths(self, count: int, length: int) -> Array:
        return self._continue(self._stationary_start(count), length)[0][:, self.order :]

    def _continue(self, start: Array, steps: int) -> tuple[Array, Integers]:
        """The start and the steps after it, and for each value the column at which its chain of minima begins."""
        count, width = len(start), self.order + steps
        values = np.hstack([start, open_uniforms(self._generator, (count, steps))]).ravel()
        lags = self._generator.choice(len(self.weights), (count, steps), p=self.weights)
        links = np.arange(count * width) - np.pad(lags, ((0, 0), (self.order, 0))).ravel()
        # Pointer jumping: each pass doubles the number of earlier values that a minimum covers.
        while True:
            values, further = np.minimum(values, values[links]), links[links]
            if np.array_equal(further, links):
                return values.reshape(count, width), links.reshape(count, width) % width
            links = further

    def _stationary_start(self, count: int) -> Array:
        """Successive values in their joint stationary law, by coupling from the past (Propp and Wilson 1996).

        Their chains of minima are followed back until those still open have merged. What lies behind a lone chain is
        one draw from the marginal law.
        """
        order = self.order
        start, unknown = np.ones((count, order)), np.ones((count, order))
        # The earlier value on which each still depends; `order` stands for none.
        sources = np.tile(np.arange(order), (count, 1))
        steps = order
        while not self._merged(sources):
            self._spend(count * steps)
            values, roots = self._continue(unknown, steps)
            start = np.minimum(start, _take(values[:, -order:], sources, 1.0))
            sources = _take(np.minimum(roots[:, -order:], order), sources, order)
            steps = max(order, min(2 * steps, _BATCH // count))
        return np.minimum(
            start, _take(self.marginal_quantile(open_uniforms(self._generator, start.shape)), sources, 1.0)
        )

    def _merged(self, sources: Integers) -> bool:
        needed = np.zeros((len(sources), self.order + 1), dtype=bool)
        np.put_along_axis(needed, sources, True, axis=1)
        return bool(needed[:, :-1].reshape(len(sources), -1, self._period).sum(axis=1).max() <= 1)

    def _spend(self, draws: int) -> None:
        self._draws_left -= draws
        if self._draws_left < 0:
            message = (
                "Reaching the stationary law takes more draws than LOTPROOF_MAX_SIMULATION_WORK allows. Raise the "
                "first weight, or ask for fewer replications."
            )
            raise LimitExceeded(message, "/weights")


def _take(table: NDArray[Item], columns: Integers, otherwise: float) -> NDArray[Item]:
    """Each row's entries at its columns, with `otherwise` one column past the last."""
    return np.take_along_axis(np.pad(table, ((0, 0), (0, 1)), constant_values=otherwise), columns, axis=1)


def _autocorrelations(log_paths: Array, lags: int) -> Array:
    """The usual estimate, with each path's own mean and the divisor n, for the paths that vary."""
    relative = np.expm1(log_paths - log_paths.max(axis=1, keepdims=True))
    relative = relative[relative.any(axis=1)]
    size = 1 << (log_paths.shape[1] + lags).bit_length()
    spectrum = np.fft.rfft(relative - relative.mean(axis=1, keepdims=True), size)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2, size)
    return covariances[:, 1 : lags + 1] / covariances[:, :1]


@np.errstate(invalid="ignore")
def _summary(rows: Array) -> tuple[Array, Array, Array]:
    """The mean, standard deviation and standard error of each column; NaN with too few rows."""
    mean = rows.sum(axis=0) / len(rows)
    deviation = np.sqrt(np.square(rows - mean).sum(axis=0) / max(len(rows) - 1, 0))
    return mean, deviation, deviation / math.sqrt(len(rows))


def highest_lag(asked: int | None, order: int, length: int) -> int:
    """The lag asked for, or else 10 or the order if that is more, as far as the length allows."""
    if asked and asked >= length:
        raise InvalidRequest(f"lags must be less than length, {length}.", "/lags")
    return asked or min(max(10, order), length - 1)


def stationary_marginal(innovation: Distribution, tilt: float) -> Distribution | None:
    """`marshall_olkin` over the innovation, or None where a distribution object cannot say that."""
    family, generators = innovation.composition.family, innovation.composition.generators
    # `mit` is the same generator with the reciprocal parameter, and two tilts in a row are one.
    forms = {"marshall_olkin": ("tilt", tilt), "mit": ("mit_alpha", 1 / tilt)}
    if not generators or generators[-1] not in forms:
        generators += tuple(name for name in forms if name not in generators)[:1]
    if generators[-1] not in forms:
        return None
    name, factor = forms[generators[-1]]
    parameters = {key: float(value) for key, value in innovation.parameters.items()}
    try:
        return Distribution.checked(
            Composition(family, generators), parameters | {name: parameters.get(name, 1) * factor}
        )
    except InvalidRequest:
        return None


def _warnings(innovation: Distribution, marginal: Distribution | None, constant_paths: int) -> list[Caution]:
    warnings = []
    if moment_diverges(innovation.law, 2):
        message = (
            "The variance is infinite, so the process has no true autocorrelation for these estimates to approach."
        )
        warnings.append(Caution("infinite_variance", message))
    if constant_paths:
        message = f"{constant_paths} of the paths never change, and are left out of the autocorrelations."
        warnings.append(Caution("constant_paths", message))
    if marginal is None:
        message = (
            f"The marginal is marshall_olkin over the innovation, which cannot be written within {MAX_GENERATORS} "
            "distinct generators and their limits. Use marginal_quantiles."
        )
        warnings.append(Caution("marginal_not_expressible", message))
    return warnings


def simulate(
    innovation: Distribution,
    process: UniformProcess,
    length: int,
    replications: int,
    lags: int,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> SimulatedPaths:
    innovation.require_finite_lives("The process", "/innovation")
    levels = process.marginal_quantile(_MARGINAL_PROBABILITIES)
    # The path shown comes first and alone, so that it does not change with the number of replications.
    uniforms = process.paths(1, length)
    path = require_representable(innovation.quantile(uniforms[0]), "/innovation")
    correlations, at_or_below, done = [], np.zeros(len(levels)), 0
    while True:
        correlations.append(_autocorrelations(innovation.log_z_at(from_probability(uniforms)), lags))
        at_or_below += [np.count_nonzero(uniforms <= level) for level in levels]
        done += len(uniforms)
        progress(done, replications)
        if done == replications:
            break
        uniforms = process.paths(min(replications - done, max(1, _BATCH // (length + process.order))), length)
    rows, marginal = np.vstack(correlations), stationary_marginal(innovation, float(process.weights[0]))
    return SimulatedPaths(
        path=path,
        autocorrelations=_summary(rows),
        marginal=marginal,
        probabilities=_MARGINAL_PROBABILITIES,
        quantiles=innovation.quantile(levels),
        simulated_probabilities=at_or_below / (length * replications),
        warnings=_warnings(innovation, marginal, replications - len(rows)),
    )
