"""Whether rows that name their failure modes may be fitted as one life.

If every mode has the same Weibull shape, their system is a Weibull of that shape, and pooling loses nothing. The test
is the likelihood ratio of a shape for each mode against one for all. Every mode is at risk over the same ages, so its
shape depends only on the mean logarithm of its failure times.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.errors import Caution
from lotproof.fitting.checks.fit_check import p_value_words
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.rows import Rows
from lotproof.roots import solve_increasing

_SIGNIFICANCE = 0.01
# A mode with fewer failures says too little of its shape for the test to keep its level.
_LEAST_FAILURES = 3
_MOST_MODES = 100
_ADVICE = (
    "One model for all of them misleads, most of all beyond the ages observed. Fit each mode, and the system that "
    "they make up, with /v1/fits/modes."
)


class _Tally(NamedTuple):
    """The commonest modes of one sample."""

    names: list[str]
    failures: Array
    mean_log_times: Array


class ShapeTest(NamedTuple):
    statistic: float
    degrees_of_freedom: int
    shapes: dict[str, float]


def pooled_modes_warnings(*samples: Rows, significance: float = _SIGNIFICANCE) -> list[Caution]:
    """`modes_pooled`, if the modes' shapes differ within one sample, or within the levels of several."""
    tests = [test for rows in samples if any(rows.modes) and (test := shape_test(rows))]
    if not tests:
        return []
    p_value = float(special.chdtrc(sum(t.degrees_of_freedom for t in tests), sum(t.statistic for t in tests)))
    if not p_value < significance:
        return []
    shapes = max(tests, key=lambda test: test.statistic).shapes
    least, most = min(shapes, key=shapes.__getitem__), max(shapes, key=shapes.__getitem__)
    message = (
        f"The rows name failure modes that age differently ({p_value_words(p_value)}): {least!r} has a Weibull shape "
        f"of {shapes[least]:.2g}, and {most!r} of {shapes[most]:.2g}. {_ADVICE}"
    )
    return [Caution("modes_pooled", message)]


def accelerated_modes_warnings(levels: Sequence[Rows]) -> list[Caution]:
    """The same, or if the modes' shares change with the level, so that stress does not hasten them all alike."""
    significance = _SIGNIFICANCE / 2
    if warnings := pooled_modes_warnings(*levels, significance=significance):
        return warnings
    tallies = [_tally(rows, 1) for rows in levels if any(rows.modes)]
    each = [dict(zip(tally.names, tally.failures, strict=True)) for tally in tallies]
    names = sorted({name for level in each for name in level})[:_MOST_MODES]
    table = np.array([[level.get(name, 0.0) for name in names] for level in each]).reshape(len(each), len(names))
    # Pearson's test needs a few failures in each row and column.
    table = table[:, table.sum(axis=0) >= 5]
    table = table[table.sum(axis=1) >= _LEAST_FAILURES]
    table = table[:, table.any(axis=0)]
    if min(table.shape) < 2:
        return []
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    p_value = float(special.chdtrc((len(table) - 1) * (table.shape[1] - 1), ((table - expected) ** 2 / expected).sum()))
    message = (
        f"The failure modes' shares change from level to level ({p_value_words(p_value)}), so stress does not hasten "
        "them all alike, and another may come first in use. Fit each mode alone, with the others as suspensions."
    )
    return [Caution("modes_pooled", message)] if p_value < significance else []


def _ages(rows: Rows) -> Array:
    """A failure between inspections is taken to lie halfway."""
    return np.where(np.isinf(rows.upper), rows.lower, (np.maximum(rows.lower, rows.entries) + rows.upper) / 2)


def _tally(rows: Rows, least_failures: int) -> _Tally:
    numbers: dict[str | None, int] = {None: 0}
    modes = np.array([numbers.setdefault(mode, len(numbers)) for mode in rows.modes])
    failed = np.isfinite(rows.upper) & (modes > 0)
    failures = np.bincount(modes[failed], rows.counts[failed], len(numbers)).astype(float)
    sums = np.bincount(modes[failed], rows.counts[failed] * np.log(_ages(rows)[failed]), len(numbers))
    kept = np.argsort(-failures, kind="stable")[: min(np.count_nonzero(failures >= least_failures), _MOST_MODES)]
    names = list(numbers)
    return _Tally([str(names[number]) for number in kept], failures[kept], sums[kept] / failures[kept])


@np.errstate(all="ignore")
def shape_test(rows: Rows) -> ShapeTest | None:
    names, failures, means = _tally(rows, _LEAST_FAILURES)
    if len(names) < 2:
        return None
    exposure = _Exposure(rows)
    # A mode whose failures all lie at the latest age, or at the first watched, has no shape.
    shapes, gains = exposure.best_shapes(means)
    if np.count_nonzero(usable := np.isfinite(shapes + gains)) < 2:
        return None
    failures, means = failures[usable], means[usable]
    common = exposure.best_shapes(np.array([failures @ means / failures.sum()]))[1][0]
    statistic = 2 * float(failures @ (gains[usable] - common))
    # Bartlett's correction, as for exponential samples.
    inflation = 1 + float((1 / failures).sum() - 1 / failures.sum()) / (6 * (failures.size - 1))
    found = {name: shape for name, shape, ok in zip(names, shapes.tolist(), usable, strict=True) if ok}
    return ShapeTest(max(statistic, 0.0) / inflation, failures.size - 1, found) if np.isfinite(statistic) else None


class _Exposure:
    """A(shape) = Σ exit^shape − Σ entry^shape over all units, with ages in multiples of the latest."""

    def __init__(self, rows: Rows) -> None:
        ages = _ages(rows)
        data = condense_times(LifeData.from_bounds(ages, ages + np.inf, rows.counts, rows.entries), 0)
        exits, entries = data.right_censored, data.entries
        self.log_latest = np.log(exits.times.max())
        self.log_ages = np.log(np.append(exits.times, entries.times)) - self.log_latest
        self.units = np.append(exits.counts, -entries.counts)

    def best_shapes(self, mean_log_times: Array) -> tuple[Array, Array]:
        """For modes with these means: each one's shape, and its log-likelihood a failure, but for a constant."""
        depths = self.log_latest - mean_log_times
        depths = np.where(depths > 1e-9, depths, np.nan)
        shapes = np.exp(solve_increasing(self._minus_log_depth, -np.log(depths), -np.log(depths)))
        return shapes, np.log(shapes) - shapes * depths - np.log(np.exp(np.outer(shapes, self.log_ages)) @ self.units)

    def _minus_log_depth(self, log_shapes: Array) -> tuple[Array, Array]:
        """The depth is how far below the latest age a failure's ln(age) is expected to lie. With ln(derivative)."""
        shapes = np.exp(log_shapes)
        weights = np.exp(np.outer(shapes, self.log_ages)) * self.units
        weights /= weights.sum(axis=1, keepdims=True)
        mean = weights @ self.log_ages
        depth, variance = 1 / shapes - mean, 1 / shapes**2 + weights @ self.log_ages**2 - mean * mean
        return -np.log(depth), np.log(shapes * variance / depth)
