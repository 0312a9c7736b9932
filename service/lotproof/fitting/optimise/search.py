"""Which optimum is the estimate.

It is the best regular local maximum; one at a closed limit competes on equal terms. An open limit is the estimate only
when there is no regular maximum, or when the best is worse than the fit of a model that this one contains.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from lotproof.arrays import Array, Integers, Mask, Real
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.likelihood import Criterion, Likelihood
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.coordinates import Anchor, Coordinates
from lotproof.fitting.models.identifiability import find_redundancy
from lotproof.fitting.models.nesting import contained_models, parents
from lotproof.fitting.models.regression import Regression
from lotproof.fitting.models.starts import choose_starts
from lotproof.fitting.models.support import coordinates_for
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.newton import LocalMaxima, maximise
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.optimise.weibull import WEIBULL, estimate_weibull
from lotproof.fitting.work import share_of_work

# A power of time this many times a plain Weibull's makes a spike or a wall.
_SPIKE = 50.0
# Within this distance of its fold, a parameter is within 2e-6 of its closed limit.
_AT_FOLD = 2e-3
# The work, about a second's, that a model of several generators may take for one sample, and one of several
# shapes for levels. Their likelihoods have long ridges,
# along which twenty searches would each creep for eighty steps.
_MOST_WORK, _LEAST_STEPS = 3.5e6, 50
# Of what is left of an allowance, for each simpler model that a search needs.
_SIMPLER_SHARE = 0.2


class Search:
    """The search for any model's estimates from the same samples.

    It remembers each, since larger models start from the ones they contain. The criterion is the likelihood unless
    another is given. Memory grows with the samples times their width times about twenty, so callers with more than a
    few million observations in all pass them in batches.
    """

    def __init__(
        self, samples: Samples, criterion: Criterion | None = None, regression: Regression | None = None
    ) -> None:
        self.samples, self._regression = samples, regression
        self._likelihood = criterion if isinstance(criterion, Likelihood) else Likelihood(samples)
        self._criterion = criterion or self._likelihood
        # Whether the Weibull that anchors the search is also its estimate of a Weibull.
        self._is_plain = criterion is None and regression is None
        self._found: dict[Model, Estimates] = {}

    @np.errstate(all="ignore")
    def estimate(self, model: Model, near: Mapping[str, Real] | None = None) -> Estimates:
        """With `near` (one value of each parameter, or one a sample), only the optimum uphill of there is sought."""
        model = find_redundancy(model).model
        if model == WEIBULL and self._is_plain and not self.samples.others:
            return self._weibull
        if near is not None:
            return self._search(self.objective(model), near)
        if model not in self._found:
            self._found[model] = self._search(self.objective(model))
        return self._found[model]

    @np.errstate(all="ignore")
    def refine(self, rough: Estimates) -> Estimates:
        """Finish what was found on samples that resemble these. A run to a limit is not followed much further."""
        objective, rows = self.objective(rough.model), np.arange(len(self.samples))
        if not rough.model.free:
            return self._search(objective)
        steps = 25 if rough.has_curvature.all() else 4
        starts = objective.coordinates.encode(rough.parameters, rows)
        return self._finish(objective, starts, steps)

    @np.errstate(all="ignore")
    def objective(self, model: Model) -> Objective:
        coordinates = coordinates_for(model, self.anchor, self.samples)
        return Objective(self._regression.around(coordinates) if self._regression else coordinates, self._criterion)

    @cached_property
    def _tolerance(self) -> Array:
        return 1e-6 + 1e-8 * self.samples.curvature_scale

    @cached_property
    def _weibull(self) -> Estimates:
        if not self.samples.others:
            return estimate_weibull(self.samples)
        coordinates = Coordinates(WEIBULL, self._rough_anchor(), self.samples)
        return self._finish(Objective(coordinates, Likelihood(self.samples)), np.zeros((len(self.samples), 1, 2)))

    def _rough_anchor(self) -> Anchor:
        samples = self.samples
        shape = 1 / np.where(samples.determine(2), np.maximum(samples.latest_survival - samples.earliest_failure, 0), 1)
        failed_share = samples.curvature_scale / (samples.curvature_scale + samples.surviving_units)
        return Anchor.from_weibull(samples, shape, samples.mean_log_failure + (0.5 - np.log(failed_share)) / shape)

    @cached_property
    @np.errstate(all="ignore")
    def anchor(self) -> Anchor:
        shape, scale = self._weibull.parameters["shape"], self._weibull.parameters["scale"]
        fitted = Anchor.from_weibull(self.samples, shape, np.log(scale) - self.samples.log_unit)
        if (usable := self._weibull.has_curvature).all():
            return fitted
        rough = self._rough_anchor()
        for good, other in zip((*fitted.tails, *fitted[1:]), (*rough.tails, *rough[1:]), strict=True):
            other[usable] = good[usable]
        return rough

    @cached_property
    def _anchor_score(self) -> Array:
        if self._criterion is self._likelihood and self._weibull.has_curvature.all():
            return self._weibull.score
        objective, count = self.objective(WEIBULL), len(self.samples)
        return objective(np.zeros((count, 1, objective.coordinates.edges.size)), np.arange(count))[:, 0]

    def _search(self, objective: Objective, near: Mapping[str, Real] | None = None) -> Estimates:
        model, rows = objective.coordinates.model, np.arange(len(self.samples))
        if not model.free:
            return self._evaluate(objective, np.zeros((len(rows), 0)), np.full(len(rows), Optimum.REGULAR.value))
        if near is not None:
            starts = objective.coordinates.encode(near, rows)
        else:
            inherited = [
                objective.coordinates.encode({**self._simpler(parent).parameters, **identity}, rows)
                for parent, identity in parents(model)
            ]
            starts = np.concatenate([*inherited, choose_starts(objective, rows, self._anchor_score)], axis=1)
        return self._finish(objective, starts)

    def _simpler(self, model: Model) -> Estimates:
        with share_of_work(_SIMPLER_SHARE):
            return self.estimate(model)

    def _finish(self, objective: Objective, starts: Array, max_steps: int = 80) -> Estimates:
        coordinates, rows = objective.coordinates, np.arange(len(self.samples))
        starts[~self.samples.determine(len(coordinates.model.free))] = np.nan
        abandon = partial(self._needless, coordinates)
        model = coordinates.model
        is_large = len(model.composition.generators) > 1 or (len(model.free) > 2 and objective.passes > 1)
        budget = max(_MOST_WORK / objective.step_cost, _LEAST_STEPS / min(objective.passes, 2)) if is_large else np.inf
        # The plain families cost little, and one of them anchors every other search.
        step_work = 0.0 if model.is_log_concave else objective.step_work
        maxima = maximise(
            objective, starts, self.samples.curvature_scale, max_steps, coordinates.edges, abandon, budget, step_work
        )
        kinds = _classify(coordinates, maxima, rows)
        chosen = rows, self._choose(coordinates.model, kinds, maxima.value)
        optimum, position = kinds[chosen], maxima.position[chosen]

        axes = coordinates.jacobian(position, rows) @ maxima.axes[chosen]
        names = [parameter.name for parameter in coordinates.model.free]
        for index, parameter in enumerate(coordinates.direct):
            if parameter.domain.includes_upper:
                folded = np.abs(position[:, index]) < _AT_FOLD
                position[folded, index] = axes[folded, names.index(parameter.name)] = 0.0
                optimum[folded & (optimum == Optimum.REGULAR.value)] = Optimum.CLOSED_LIMIT.value
        covariance = (axes / maxima.curvatures[chosen][:, None]) @ axes.transpose(0, 2, 1)
        estimates = self._evaluate(objective, position, optimum)
        return replace(estimates, covariance=np.where(estimates.has_curvature[:, None, None], covariance, np.nan))

    def _choose(self, model: Model, kinds: Integers, values: Array) -> Integers:
        if values.shape[1] == 1:
            return np.zeros(len(values), dtype=np.int64)
        highest = values.max(axis=1)
        # A plateau counts only at the top, where it means that the data are too few. Lower down it is a limit.
        on_top = (kinds == Optimum.FLAT.value) & (values > (highest - self._tolerance)[:, None])
        regular = np.where((kinds <= Optimum.CLOSED_LIMIT.value) | on_top, values, -np.inf)
        smooth = np.where(kinds < Optimum.SPIKE.value, values, -np.inf)
        best_regular, best_smooth = regular.max(axis=1), smooth.max(axis=1)
        contested = highest > best_regular + self._tolerance
        has_rival = (best_regular > -np.inf) | (highest > best_smooth)
        contained = self._contained_score(model) if (contested & has_rival).any() else -np.inf
        stands = (best_regular > -np.inf) & (~contested | (best_regular > contained - self._tolerance))
        # Some limits are neared so slowly that the search stops a little short of the contained model.
        smooth_will_do = (best_smooth > best_regular) & (best_smooth > contained - 0.005 * self.samples.curvature_scale)
        eligible = np.where(stands[:, None], regular, np.where(smooth_will_do[:, None], smooth, values))
        return np.asarray(eligible.argmax(axis=1))

    def _needless(self, coordinates: Coordinates, maxima: LocalMaxima, rows: Integers) -> Mask:
        """The searches that cannot displace a regular maximum already found."""
        kinds = _classify(coordinates, maxima, rows)
        best = np.where(kinds == Optimum.REGULAR.value, maxima.value[rows], -np.inf).max(axis=1, keepdims=True)
        needless: Mask = maxima.ceiling[rows] < best
        if (spikes := (kinds == Optimum.SPIKE.value) & (best > -np.inf)).any():
            needless |= spikes & (best > (self._contained_score(coordinates.model) - self._tolerance)[rows, None])
        return needless

    def _contained_score(self, model: Model) -> Array:
        scores = [self._simpler(simpler).score for simpler in contained_models(model)]
        return np.asarray(np.fmax.reduce([np.full(len(self.samples), -np.inf), *scores]))

    def _evaluate(self, objective: Objective, position: Array, optimum: Integers) -> Estimates:
        model, rows = objective.coordinates.model, np.arange(len(position))
        parameters = objective.coordinates.decode(position[:, None], rows)
        score = likelihood = objective.evaluate(objective.criterion, parameters, rows)[:, 0]
        if not isinstance(objective.criterion, Likelihood):
            likelihood = objective.evaluate(self._likelihood, parameters, rows)[:, 0]
        optimum = np.where(np.isfinite(score), optimum, Optimum.NONE.value)
        known = np.where(optimum == Optimum.NONE.value, np.nan, 1.0)
        return Estimates(
            model,
            {name: known * values for name, values in objective.coordinates.named(parameters).items()},
            optimum,
            known * score,
            known * likelihood + self._likelihood.offset,
            np.zeros((len(rows), 0, 0)),
        )


def _classify(coordinates: Coordinates, maxima: LocalMaxima, rows: Integers) -> Integers:
    """What kind of optimum each search of these samples has reached."""
    position = maxima.position[rows]
    parameters = coordinates.decode(position, rows)
    inside = coordinates.overreach(position, parameters, margin=5.0) == 0
    flat = maxima.settled[rows] & inside & ~coordinates.is_far(position)
    kinds = np.where(
        maxima.peaked[rows] & inside,
        Optimum.REGULAR.value,
        np.where(flat, Optimum.FLAT.value, Optimum.OPEN_LIMIT.value),
    )
    # A shape and a scale alone cannot put a spike on one observation and still cover the rest.
    if len(coordinates.model.free) > 2:
        for parameter in coordinates.model.shapes:
            if exponent := parameter.time_power or parameter.sharpens:
                sharpness = np.asarray(parameters.values[parameter.name])[..., 0] ** exponent
                kinds[sharpness > _SPIKE * coordinates.usual_shape[rows, None]] = Optimum.SPIKE.value
    return np.where(maxima.value[rows] > -np.inf, kinds, Optimum.NONE.value)
