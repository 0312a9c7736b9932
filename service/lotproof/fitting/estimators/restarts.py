"""The least of a distance's minima. With outliers, a mixture or few failures, it is not always the nearest one."""

from dataclasses import replace

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.distributions.tails import Tails
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.estimators.distances import Distance
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.coordinates import Anchor
from lotproof.fitting.models.starts import choose_starts
from lotproof.fitting.models.support import coordinates_for
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.newton import maximise
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.optimise.search import Search

# A law that misses the points by less than this share of its spread leaves no room for a quite different, better one.
_CLOSE = 0.15
_STARTS_IN_A_WINDOW = 3


@np.errstate(all="ignore")
def minimise(distance: Distance, model: Model, samples: Samples) -> Estimates:
    search = Search(samples, distance)
    best = search.estimate(model)
    close = best.has_curvature & (-2 * best.score < _CLOSE**2 * samples.curvature_scale)
    doubtful = np.flatnonzero(~close & samples.determine(len(best.model.free)))
    if not (doubtful.size and best.model.free):
        return best
    for columns in distance.windows():
        objective = Objective(coordinates_for(best.model, _anchor(distance, columns), samples), distance)
        score, near = _best_in_window(objective, doubtful, best.score)
        if (promising := score > np.fmax(best.score, -np.inf) + 1e-8 * samples.curvature_scale).any():
            other = search.estimate(best.model, {name: np.where(promising, row, np.nan) for name, row in near.items()})
            as_regular = other.optimum <= np.maximum(best.optimum, Optimum.CLOSED_LIMIT)
            best = _merged(best, other, promising & as_regular & (other.optimum != Optimum.NONE))
    return best


def _anchor(distance: Distance, columns: Integers) -> Anchor:
    first, last = np.take_along_axis(distance.log_times, columns, axis=1).T
    tails = Tails(*(tail[columns] for tail in distance.positions))
    # The shape that gives the usual pair of anchoring quantiles this distance.
    return Anchor(tails, (first + last) / 2, 2.2 / (last - first))


def _best_in_window(objective: Objective, doubtful: Integers, score: Array) -> tuple[Array, dict[str, Array]]:
    """The highest point found for each sample, and its parameters."""
    samples, rows = objective.samples, np.arange(len(objective.samples))
    chosen = choose_starts(objective, doubtful, score[doubtful])[:, :_STARTS_IN_A_WINDOW]
    starts = np.full((len(rows), *chosen.shape[1:]), np.nan)
    starts[doubtful] = chosen
    maxima = maximise(objective, starts, samples.curvature_scale)
    highest = rows, maxima.value.argmax(axis=1)
    parameters = objective.coordinates.decode(maxima.position[highest][:, None], rows)
    return maxima.value[highest], objective.coordinates.named(parameters)


def _merged(best: Estimates, other: Estimates, better: Mask) -> Estimates:
    return replace(
        best,
        parameters={name: np.where(better, other.parameters[name], row) for name, row in best.parameters.items()},
        optimum=np.where(better, other.optimum, best.optimum),
        score=np.where(better, other.score, best.score),
        log_likelihood=np.where(better, other.log_likelihood, best.log_likelihood),
    )
