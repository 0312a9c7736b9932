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


def own_fits(levels: Sequence[Level], model: Model) -> list[Fit | None]:
    """None for a level that has no estimate. Small levels of about one size are fitted as a batch."""
    fits: list[Fit | None] = [None] * len(levels)
    batches: dict[int, list[int]] = {}
    for index, level in enumerate(levels):
        if level.has_scale and level.data.has_exact_failures_only and level.samples.width <= CONDENSE_ABOVE:
            batches.setdefault(level.samples.width.bit_length() // 3, []).append(index)
        elif level.has_scale:
            with suppress(NoEstimate):
                fits[index] = Fitter(level.data).fit(model)
    for indices in batches.values():
        estimates = Search(_one_row_each([levels[index].samples for index in indices])).estimate(model)
        for row in np.flatnonzero(estimates.optimum != Optimum.NONE).tolist():
            fits[indices[row]] = Fit(model, levels[indices[row]].data, estimates.of_sample(row))
    return fits


def _one_row_each(each: Sequence[Samples]) -> Samples:
    """Shorter rows end in columns without units."""
    columns = np.zeros((3, len(each), max(samples.width for samples in each)))
    for row, samples in enumerate(each):
        exact = samples.exact
        columns[:, row, : samples.width] = np.concatenate([exact.log_times, exact.counts, exact.failures])
    return Samples(np.concatenate([samples.log_unit for samples in each]), ExactOrSurviving(*columns))
