"""One model fitted to one data set."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.parameters import THRESHOLD
from lotproof.errors import Caution
from lotproof.fitting.checks.counts import ChiSquaredTest, counts_test
from lotproof.fitting.checks.fit_check import FitCheck, Misfit, check_distribution
from lotproof.fitting.checks.goodness import Goodness, goodness_of_fit
from lotproof.fitting.checks.nonparametric import KAPLAN_MEIER
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.coordinates import ParameterBatch
from lotproof.fitting.models.identifiability import find_redundancy
from lotproof.fitting.optimise.estimates import Estimates, Optimum
from lotproof.fitting.optimise.objective import Objective
from lotproof.fitting.optimise.search import Search
from lotproof.fitting.warnings import fit_warnings, rounding_warnings
from lotproof.fitting.work import Allowance
from lotproof.titles import title


@dataclass(frozen=True)
class Fit:
    model: Model
    data: LifeData
    # Of the one sample.
    estimates: Estimates

    @property
    def optimum(self) -> Optimum:
        return Optimum(self.estimates.optimum[0])

    @property
    def status(self) -> Literal["converged", "boundary", "not_identified"]:
        if self.optimum == Optimum.FLAT or (self.confounded and self.optimum <= Optimum.CLOSED_LIMIT):
            return "not_identified"
        return "converged" if self.optimum == Optimum.REGULAR else "boundary"

    @property
    def is_regular(self) -> bool:
        """Whether the data determine every free parameter, at an interior maximum or a closed limit."""
        return self.optimum <= Optimum.CLOSED_LIMIT and not self.confounded

    @cached_property
    def confounded(self) -> tuple[str, ...]:
        return find_redundancy(self.model).confounded

    @cached_property
    def distribution(self) -> Distribution:
        composition = self.model.composition
        return Distribution(composition, {p.name: self.estimates.parameters[p.name][0] for p in composition.parameters})

    @property
    def parameter_count(self) -> int:
        return len(self.model.free)

    @property
    def log_likelihood(self) -> float:
        return float(self.estimates.log_likelihood[0])

    @cached_property
    def unconstrained_covariance(self) -> tuple[list[str], Array]:
        """The parameters that have a standard error, and their covariance in unconstrained form."""
        free, covariance = self.estimates.model.free, self.estimates.covariance[0]
        kept = [i for i, p in enumerate(free) if 0 < covariance[i, i] < np.inf and p.name not in self.confounded]
        return [free[i].name for i in kept], covariance.take(kept, 0).take(kept, 1)

    @cached_property
    def _slopes(self) -> Array:
        domains = {parameter.name: parameter.domain for parameter in self.model.free}
        return np.array(
            [domains[name].slope(self.distribution.parameters[name]) for name in self.unconstrained_covariance[0]]
        )

    @property
    @np.errstate(over="ignore", under="ignore")
    def covariance(self) -> Array:
        """In the order of `unconstrained_covariance`. An entry may overflow."""
        return np.asarray(self.unconstrained_covariance[1] * self._slopes * self._slopes[:, None])

    @property
    @np.errstate(over="ignore")
    def standard_errors(self) -> dict[str, float]:
        names, covariance = self.unconstrained_covariance
        errors = (np.sqrt(covariance.diagonal()) * self._slopes).tolist()
        return {name: error for name, error in zip(names, errors, strict=True) if math.isfinite(error)}

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def aicc(self) -> float:
        """Infinite unless the units outnumber the parameters by two."""
        count = self.parameter_count
        spare = self.data.units - count - 1
        return self.aic + 2 * count * (count + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        return self.parameter_count * math.log(self.data.units) - 2 * self.log_likelihood

    @property
    def hqic(self) -> float:
        """Infinite for fewer than three units, where its penalty would be a reward."""
        if self.data.units < 3:
            return math.inf
        return 2 * self.parameter_count * math.log(math.log(self.data.units)) - 2 * self.log_likelihood

    @cached_property
    def goodness(self) -> Goodness:
        return goodness_of_fit(self.distribution, self.data)

    @cached_property
    def fit_check(self) -> FitCheck | None:
        return check_distribution(self.data, self.distribution, [p.name for p in self.estimates.model.free])

    @cached_property
    def misfit(self) -> Misfit | None:
        """By the check of fit or, with left- or interval-censored units, by the counts test."""
        if self.data.features <= KAPLAN_MEIER:
            return self.fit_check.misfit if self.fit_check else None
        return Misfit.of_counts(self.counts_test) if self.counts_test else None

    @cached_property
    def contradiction(self) -> Caution | None:
        """The warning `model_contradicted`, if the fit's own data refute it. Such a fit is no ground for advice."""
        misfit = self.misfit
        return misfit.warning(title(self.model.name)) if misfit and misfit.margin < 1 else None

    @cached_property
    def counts_test(self) -> ChiSquaredTest | None:
        """For the data that have no distances in `goodness`."""
        if self.data.has_exact_failures_only or self.optimum > Optimum.CLOSED_LIMIT:
            return None
        # A parameter at a closed limit has no variance, and uses up no degree of freedom.
        estimated = int(np.count_nonzero(self.estimates.covariance[0].diagonal()))
        return counts_test(self.distribution, estimated, self.data)

    @property
    def takes_corrected_bounds(self) -> bool:
        """Whether its profile bounds are corrected for small samples: a regular fit of a scale and one smooth shape."""
        shapes = self.model.shapes
        return len(shapes) == 1 and THRESHOLD not in shapes and self.model.has_free_scale and self.status == "converged"

    def parameter_batch(self, rows: int) -> ParameterBatch:
        """The estimates, with one trial in each of so many rows."""
        values = {name: row[0] for name, row in self.estimates.parameters.items()}
        log_scale = np.full((rows, 1, 1), np.log(values["scale"]))
        return ParameterBatch(self.model.composition, values, log_scale, log_scale)

    def bounds_allowance(self) -> Allowance:
        """For one search for bounds. One sample's needs none beyond the profile's own limit."""
        return Allowance(math.inf)

    def likelihood_for_bounds(self, condensed: bool = True) -> tuple[Objective, Estimates]:
        """The log-likelihood that confidence bounds follow, and estimates at or near its maximum."""
        search = Search(Samples.of(condense_times(self.data) if condensed else self.data))
        return search.objective(self.estimates.model), self.estimates

    @property
    def warnings(self) -> list[Caution]:
        warnings = list(fit_warnings(self.model, self.estimates, self.data))
        if self.contradiction:
            return [self.contradiction, *warnings]
        rounding = rounding_warnings(self.fit_check, self.data)
        return warnings + rounding if rounding and self.model.shapes and self.standard_errors else warnings
