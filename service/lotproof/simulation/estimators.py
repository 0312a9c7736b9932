"""Monte Carlo studies of estimators: draw samples from a known distribution, fit each, and compare with the truth."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.sampling import sample_log_z
from lotproof.errors import Caution, InvalidRequest
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.estimators.methods import Method, estimate_each
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.identifiability import find_redundancy
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.simulation.performance import Performance

IntervalKind: TypeAlias = Literal["wald", "symmetric"]

# One batch of fits holds at most this many samples, and about this many observations.
_BATCH_SAMPLES, _BATCH_OBSERVATIONS = 500, 100_000


class MethodResult(NamedTuple):
    """How one method did at one sample size."""

    sample_size: int
    method: Method
    # The number of fits of each kind, indexed by `Optimum`.
    optima: Integers
    parameters: dict[str, Performance]

    def fit_count(self, *kinds: Optimum) -> int:
        return int(self.optima[list(kinds)].sum())

    @property
    def averaged(self) -> int:
        """The number of fits that have a value to average."""
        return self.fit_count(Optimum.REGULAR, Optimum.CLOSED_LIMIT)


@dataclass(frozen=True)
class MonteCarloStudy:
    """A true distribution, and how its samples are censored and fitted."""

    truth: Distribution
    # Held at their true values instead of being estimated.
    known: tuple[str, ...] = ()
    # Units that outlive it are suspended then.
    test_time: float | None = None
    confidence: float = 0.95
    interval: IntervalKind = "wald"

    @cached_property
    def model(self) -> Model:
        """The model to fit. Samples are drawn and fitted in units of the true scale."""
        if self.truth.composition.plain != self.truth.composition:
            message = "A study cannot use threshold or limited_failure, whose estimates often lie at an end. Remove it."
            raise InvalidRequest(message, "/distribution/generators")
        values, name = {**self.truth.parameters, "scale": 1.0}, self.truth.composition.name
        for index, held in enumerate(self.known):
            if held not in values:
                message = f"{name} has no such parameter. It has: {', '.join(values)}."
                raise InvalidRequest(message, f"/known_parameters/{index}")
        model = Model(self.truth.composition).holding({held: float(values[held]) for held in self.known})
        if not model.free:
            raise InvalidRequest("Leave at least one parameter to be estimated.", "/known_parameters")
        if confounded := find_redundancy(model).confounded:
            message = f"No data can tell {' and '.join(confounded)} apart in {name}. Add one to known_parameters."
            raise InvalidRequest(message, "/known_parameters")
        return model

    def work(self, sample_sizes: Sequence[int], replications: int) -> int:
        """A measure of one method's cost. Each search, and each fit in it, costs something however small."""
        return len(self.model.free) ** 2 * sum(5000 + max(size, 20) * replications for size in sample_sizes)

    @np.errstate(all="ignore")
    def run(
        self,
        sample_sizes: Sequence[int],
        methods: Sequence[Method],
        replications: int,
        seed: int,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> list[MethodResult]:
        """A result for each size and method. All methods get the same samples, whatever the other sizes are."""
        for values, pointer in ((sample_sizes, "/sample_sizes"), (methods, "/methods")):
            if len(set(values)) < len(values):
                raise InvalidRequest("Give each value once: a repeat would be given the very same samples.", pointer)
        results, done = [], 0
        for size in sample_sizes:
            for method in methods:
                optima, batches = np.zeros(len(Optimum), dtype=np.int64), []
                for samples in self._draw(size, replications, seed):
                    estimates = estimate_each(method, self.model, samples)
                    optima += np.bincount(estimates.optimum, minlength=len(Optimum))
                    batches.append(self._with_intervals(estimates)[..., estimates.has_curvature])
                    done += len(samples)
                    progress(done, replications * len(sample_sizes) * len(methods))
                columns = zip(self.model.free, np.concatenate(batches, axis=-1), strict=True)
                results.append(
                    MethodResult(size, method, optima, {p.name: self._assess(p, rows) for p, rows in columns})
                )
        return results

    def _draw(self, size: int, replications: int, seed: int) -> Iterator[Samples]:
        generator = np.random.default_rng([seed, size])
        end = np.inf if self.test_time is None else np.log(self.test_time) - np.log(self.truth.scale)
        batch = min(max(_BATCH_OBSERVATIONS // size, 1), _BATCH_SAMPLES)
        for first in range(0, replications, batch):
            log_z = np.sort(sample_log_z(self.truth, generator, (min(batch, replications - first), size)))
            yield Samples.from_log_times(np.minimum(log_z, end), log_z <= end)

    def _with_intervals(self, estimates: Estimates) -> Array:
        """Estimates, lower bounds and upper bounds: (parameters, 3, samples). A bound is NaN where there is none."""
        z, found = -special.ndtri((1 - self.confidence) / 2), []
        for index, parameter in enumerate(self.model.free):
            value, variance = estimates.parameters[parameter.name], estimates.covariance[:, index, index]
            margins = np.array([[-z], [z]]) * np.sqrt(np.where(variance > 0, variance, np.nan))
            if self.interval == "wald":
                bounds = parameter.domain.from_unconstrained(parameter.domain.to_unconstrained(value) + margins)
            else:
                bounds = value + margins * parameter.domain.slope(value)
            found.append([value, *bounds])
        return np.array(found)

    def _assess(self, parameter: Parameter, rows: Array) -> Performance:
        true_value = float(self.truth.parameters[parameter.name])
        estimates, lower, upper = rows * true_value if parameter is SCALE else rows
        return Performance.of(true_value, estimates, lower, upper)


def study_warnings(results: Sequence[MethodResult]) -> list[Caution]:
    warnings = []
    if left_out := sum(int(result.optima.sum()) - result.averaged for result in results):
        message = (
            f"{left_out:,} fit(s) had no estimate, ran to 0 or infinity, or were not identified. They are counted, but "
            "have no value to average, so the figures describe only the other samples and flatter the estimator."
        )
        warnings.append(Caution("fits_left_out", message))
    performances = [(result, each) for result in results for each in result.parameters.values()]
    if any(o.method == "maximum_likelihood" and each.interval_count < o.averaged for o, each in performances):
        message = (
            "Some estimates lay at their parameter's upper limit, where there is no interval. That parameter's "
            "coverage and average_width are over the other fits: see interval_count."
        )
        warnings.append(Caution("intervals_left_out", message))
    if any(each.dominated_by_one_sample for _, each in performances):
        message = (
            "One sample accounts for over half of some mse or average_width. That figure and its Monte Carlo error "
            "will change much with the seed, and the true value may be infinite."
        )
        warnings.append(Caution("dominated_by_one_sample", message))
    return warnings
