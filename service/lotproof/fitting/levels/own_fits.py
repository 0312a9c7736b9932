"""Each level's own fit, which shares nothing with the other levels."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from lotproof.errors import NoEstimate
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.terms import ExactOrSurviving
from lotproof.fitting.estimators.maximum_likelihood import CONDENSE_ABOVE, Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.estimates import Optimum
from lotproof.fitting.optimise.search import Search
from lotproof.fitting.work import SECOND, Allowance, can_afford

_LEAST_SHARE, _LEAST_WORK = 0.3, 0.01 * SECOND


class OwnFits:
    """The own fits of one model, each made once, within one allowance."""

    def __init__(self, model: Model, allowance: Allowance) -> None:
        self._model, self.allowance = model, allowance
        self._found: dict[int, tuple[Level, Fit | None]] = {}

    def of(self, levels: Sequence[Level]) -> list[Fit | None]:
        """None for a level that has no estimate, or none that could be found within the allowance."""
        new = [level for level in levels if level.has_scale and id(level) not in self._found]
        left = len(new)
        for batch in _batches(new):
            # Small shares would be spent on starting, and finish no fit at all.
            with self.allowance.in_force(max(len(batch) / left, _LEAST_SHARE)) as part:
                fits = self._fit(batch) if can_afford(_LEAST_WORK) else [None] * len(batch)
            for level, fit in zip(batch, fits, strict=True):
                is_unfinished = part.ran_out and fit and fit.optimum == Optimum.OPEN_LIMIT
                self._found[id(level)] = level, None if is_unfinished else fit
            left -= len(batch)
        return [self._found[id(level)][1] if level.has_scale else None for level in levels]

    def _fit(self, levels: list[Level]) -> list[Fit | None]:
        if not _can_batch(levels[0]):
            with suppress(NoEstimate):
                return [Fitter(levels[0].data).fit(self._model)]
            return [None]
        estimates = Search(_one_row_each([level.samples for level in levels])).estimate(self._model)
        return [
            Fit(self._model, level.data, estimates.of_sample(row)) if estimates.optimum[row] != Optimum.NONE else None
            for row, level in enumerate(levels)
        ]


def _can_batch(level: Level) -> bool:
    return level.data.has_exact_failures_only and level.samples.width <= CONDENSE_ABOVE


def _batches(levels: Sequence[Level]) -> list[list[Level]]:
    """Small levels of about one size together, and each other level alone."""
    batches: dict[int, list[Level]] = {}
    for index, level in enumerate(levels):
        batches.setdefault(level.samples.width.bit_length() // 3 if _can_batch(level) else -1 - index, []).append(level)
    return list(batches.values())


def _one_row_each(each: Sequence[Samples]) -> Samples:
    """Shorter rows end in columns without units."""
    columns = np.zeros((3, len(each), max(samples.width for samples in each)))
    for row, samples in enumerate(each):
        exact = samples.exact
        columns[:, row, : samples.width] = np.concatenate([exact.log_times, exact.counts, exact.failures])
    return Samples(np.concatenate([samples.log_unit for samples in each]), ExactOrSurviving(*columns))
