"""The log-likelihood of a mixture, with exact derivatives.

Five parameters would take 31 evaluations for each step of a search by finite differences, from each of many starts.
Arrays have the shape (populations, positions, observations). Callers silence numpy's warnings.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.likelihood import BLOCK
from lotproof.fitting.mixture.mixture import Mixture
from lotproof.fitting.mixture.standard import Standard
from lotproof.fitting.optimise.differences import STEP

# Across an interval this narrow in ln(time), the density is more accurate than a difference of probabilities.
_NARROW = 1e-5


class Frame(NamedTuple):
    """The centre and the unit in which a search measures ln(time), so that its coordinates are of order 1."""

    centre: float
    unit: float

    def mixture(self, standard: Standard, positions: Array) -> Mixture:
        offsets = np.array([0.0, *(self.centre, np.log(self.unit)) * 2])
        return Mixture(standard, positions * np.array([1.0, *(self.unit, 1.0) * 2]) + offsets)

    def of(self, times: Array) -> Array:
        return np.asarray((np.log(times) - self.centre) / self.unit)


class _Observations(NamedTuple):
    kind: Literal["exact", "right", "left", "between"]
    # One row of times; for `between`, the lower ends and then the upper.
    times: Array
    # Negative for late entries, on whose survival the likelihood is conditional.
    counts: Array


class Expansion(NamedTuple):
    """For each position."""

    value: Array
    gradient: Array
    hessian: Array
    # The failures that each population holds: the sum of their posterior chances.
    failures: Array


@dataclass(frozen=True)
class MixtureLikelihood:
    """A position is a mixture's `values` in the frame."""

    standard: Standard
    frame: Frame
    data: LifeData

    def __call__(self, positions: Array) -> Array:
        """At positions of the shape (rows, trials, 5); −infinity where it is undefined."""
        steps = positions - positions[:, :1]
        if np.abs(steps).max(initial=0.0) > 2 * STEP:
            return self.expansion(positions.reshape(-1, 5)).value.reshape(positions.shape[:2])
        # On the stencil of a search's finite differences, which so give back the exact derivatives.
        value, gradient, hessian, _ = self.expansion(positions[:, 0])
        values = value[:, None] + np.vecdot(steps, gradient[:, None] + steps @ hessian / 2)
        return np.where(np.isfinite(values), values, -np.inf)

    @cached_property
    def offset(self) -> float:
        """What to add for the log-likelihood of the times themselves, in the caller's unit."""
        (times, counts), (lower, upper, between) = self.data.failures, self.data.intervals
        widths = np.log1p((upper - lower) / lower)
        narrow = widths < _NARROW
        in_intervals = between[narrow] @ np.log(widths[narrow] / self.frame.unit)
        return float(in_intervals - counts @ np.log(times * self.frame.unit))

    def expansion(self, positions: Array) -> Expansion:
        """At positions of the shape (rows, 5)."""
        rows = len(positions)
        value, outer, sums = np.zeros(rows), np.zeros((rows, 5, 5)), np.zeros((6, 2, rows))
        failures, logit = np.zeros((2, rows)), positions[:, 0]
        locations, log_sigmas = positions.T[1::2, :, None], positions.T[2::2, :, None]
        slopes, log_shares = np.exp(-log_sigmas), special.log_expit(np.array([logit, -logit]))[..., None]
        share = special.expit(logit)
        for kind, times, counts in self._blocks(max(BLOCK // max(rows, 1), 500)):
            parts = np.empty((6, 2, rows, counts.size))
            logs = log_shares + self._own(kind, (times[:, None, None] - locations) * slopes, log_sigmas, parts[1:])
            total = np.logaddexp(*logs)
            posterior = parts[0] = np.exp(logs - total)
            parts[1:] *= posterior
            # A population that cannot have had a unit may have no derivatives there.
            if kind != "exact":
                np.copyto(parts, 0.0, where=posterior == 0)
            scores = np.stack([posterior[0] - share[:, None], *parts[1:3, 0], *parts[1:3, 1]], axis=1)
            value, outer = value + total @ counts, outer + (scores * counts) @ scores.mT
            sums += (summed := parts @ counts)
            failures += summed[0] * (kind != "right")

        (first, second), by_location, by_spread, *bends = sums
        gradient = np.column_stack(
            [first * (1 - share) - second * share, *np.stack([by_location, by_spread], 1).reshape(4, -1)]
        )
        hessian = np.zeros((rows, 5, 5))
        hessian[:, 0] = hessian[:, :, 0] = gradient * (np.array([1, 1, 1, 0, 0]) - np.outer(share, [2, 1, 1, 1, 1]))
        for k, at in enumerate((slice(1, 3), slice(3, 5))):
            hessian[:, at, at] = np.array(bends)[[[0, 1], [1, 2]], k].transpose(2, 0, 1)
        # So far a location is in units of its own sigma.
        units = np.ones((rows, 5))
        units[:, 1::2] = slopes[..., 0].T
        hessian = (hessian - outer) * units[:, None] * units[..., None]
        return Expansion(np.where(value < np.inf, value, -np.inf), gradient * units, hessian, failures.T)

    def _own(self, kind: str, z: Array, log_sigmas: Array, ratios: Array) -> Array:
        """ln p for each population alone. Fills `ratios` with the derivatives of p over p.

        They are by the location, by ln(sigma), and then the second ones: by the location twice, both, ln(sigma) twice.
        """
        log_density, rise, bend = self.standard.density(z)
        if kind == "exact":
            (z,), (rise,), bend = z, rise, (bend + rise * rise)[0]
            along = rise * z
            ratios[0], ratios[1], ratios[2] = -rise, -1 - along, bend
            ratios[3], ratios[4] = bend * z + 2 * rise, bend * z * z + 3 * along + 1
            return np.asarray(log_density[0] - log_sigmas)
        if kind == "between":
            log_chance, signs = self.standard.log_between(*z), np.array([-1.0, 1.0])[:, None, None, None]
        elif kind == "left":
            log_chance, signs = self.standard.tails(z[0]).log_cdf, np.array(1.0)
        else:
            log_chance, signs = self.standard.log_sf(z[0]), np.array(-1.0)
        flow = signs * np.exp(log_density - log_chance)
        cross = flow * (rise * z + 1)
        for ratio, at_ends in zip(ratios, (-flow, -flow * z, flow * rise, cross, cross * z), strict=True):
            at_ends.sum(axis=0, out=ratio)
        return log_chance

    def _blocks(self, length: int) -> Iterator[_Observations]:
        for kind, times, counts in self._observations:
            for first in range(0, counts.size, length):
                yield _Observations(kind, times[:, first : first + length], counts[first : first + length])

    @cached_property
    def _observations(self) -> list[_Observations]:
        data, of = self.data, self.frame.of
        (lower, upper, counts), late = data.intervals, data.entries
        narrow = np.log1p((upper - lower) / lower) < _NARROW
        exact = np.append(data.failures.times, (lower + upper)[narrow] / 2)
        survived = np.append(data.right_censored.times, late.times)
        return [
            _Observations("exact", of(exact)[None], np.append(data.failures.counts, counts[narrow])),
            _Observations("right", of(survived)[None], np.append(data.right_censored.counts, -late.counts)),
            _Observations("left", of(data.left_censored.times)[None], data.left_censored.counts),
            _Observations("between", of(np.array([lower, upper]))[:, ~narrow], counts[~narrow]),
        ]
