"""A mixture fitted to one data set, with the evidence against one population."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import Caution, InvalidRequest, NoEstimate
from lotproof.fitting.checks.counts import ChiSquaredTest, counts_test
from lotproof.fitting.checks.fit_check import FitCheck, Misfit, check_fit
from lotproof.fitting.checks.nonparametric import KAPLAN_MEIER
from lotproof.fitting.data.life_data import ANY_CENSORING, Feature, LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.mixture.likelihood import Frame, MixtureLikelihood
from lotproof.fitting.mixture.mixture import Mixture
from lotproof.fitting.mixture.search import GREATEST_SHAPE_RATIO, LEAST_FAILURES, local_maxima
from lotproof.fitting.mixture.standard import STANDARDS
from lotproof.fitting.mixture.starts import failure_times
from lotproof.fitting.models.composed import Model
from lotproof.titles import title

SUPPORTED = ANY_CENSORING | {Feature.LATE_ENTRY}
PARAMETERS = 5
# The usual theory would give 3. Under one population the search picks the best of many chance clusters.
_DEGREES_OF_FREEDOM = 6
_REMEDIES = "Look at the plot. Try the other family, or a fit for each failure mode if the modes are known."


@dataclass(frozen=True)
class MixtureFit:
    likelihood: MixtureLikelihood
    # The positions of the local maxima that could stand as an estimate, best first.
    maxima: Array
    one_population: Fit

    @property
    def data(self) -> LifeData:
        return self.likelihood.data

    @cached_property
    def mixture(self) -> Mixture:
        return self.likelihood.frame.mixture(self.likelihood.standard, self.maxima[0])

    @cached_property
    @np.errstate(all="ignore")
    def _at_estimate(self) -> tuple[float, Array]:
        value, _, _, failures = self.likelihood.expansion(self.maxima[:1])
        return float(value[0]) + self.likelihood.offset, failures[0]

    @property
    def log_likelihood(self) -> float:
        return self._at_estimate[0]

    @property
    def failures(self) -> Array:
        """How many of the failures each population holds."""
        return self._at_estimate[1]

    @property
    def aicc(self) -> float:
        spare = self.data.units - PARAMETERS - 1
        return 2 * PARAMETERS - 2 * self.log_likelihood + 2 * PARAMETERS * (PARAMETERS + 1) / spare

    @property
    def one_population_test(self) -> ChiSquaredTest:
        return ChiSquaredTest(2 * (self.log_likelihood - self.one_population.log_likelihood), _DEGREES_OF_FREEDOM)

    @cached_property
    def fit_check(self) -> FitCheck | None:
        def cumulative_hazard(changes: Array, times: Array) -> Array:
            moved = self.likelihood.frame.mixture(self.likelihood.standard, (self.maxima[0] + changes)[:, None])
            return -moved.point(times).log_sf

        return check_fit(self.data, cumulative_hazard, PARAMETERS)

    @property
    def contradiction(self) -> Caution | None:
        if self.data.features <= KAPLAN_MEIER:
            return self.fit_check.warning("mixture", _REMEDIES) if self.fit_check else None
        test = counts_test(self.mixture, PARAMETERS, self.data)
        return Misfit.of_counts(test).warning("mixture", _REMEDIES) if test else None

    @property
    def warnings(self) -> list[Caution]:
        warnings, family = list(filter(None, [self.contradiction])), title(self.likelihood.standard.family)
        if (p_value := self.one_population_test.p_value) > 0.05:
            message = (
                f"One {family} explains these data well enough (p = {p_value:.2g}). The two populations may be a "
                "pattern of chance, and their shares and lives mean little. Use the plain fit."
            )
            warnings.append(Caution("one_population_suffices", message))
        return warnings


@np.errstate(all="ignore")
def fit_mixture(data: LifeData, model: Model) -> MixtureFit:
    family = model.composition.family
    if family not in STANDARDS or model.composition.generators or model.fixed:
        message = "Two populations are fitted as plain Weibulls or plain lognormals, with no parameter held."
        raise InvalidRequest(message, "/model")
    data.require_only(SUPPORTED, "A mixture", "/data")
    if data.failed_units < 2 * LEAST_FAILURES:
        message = f"Two populations need at least 9 failures, and the data have {data.failed_units:,.0f}."
        raise NoEstimate(message, "/data")
    fitter = Fitter(data)
    one = fitter.fit(model)
    parameters = one.distribution.parameters
    sigma = float(parameters["sigma"] if "sigma" in parameters else 1 / parameters["shape"])
    likelihood = MixtureLikelihood(STANDARDS[family], _frame(data), data)
    fit = MixtureFit(likelihood, local_maxima(likelihood, sigma / GREATEST_SHAPE_RATIO / likelihood.frame.unit), one)

    if not (len(fit.maxima) and fit.log_likelihood > one.log_likelihood):
        message = (
            "The data show no two populations that each hold about five failures or more, and that together fit better "
            f"than one {title(family)}."
        )
        advice = " If only a share of the units can fail, fit a model with limited failure."
        raise NoEstimate(message + advice * bool(data.right_censored.times.size), "/data")
    if data.right_censored.times.size:
        limited = fitter.fit(Model.named(f"{family}+limited_failure"))
        if not fit.log_likelihood > limited.log_likelihood:
            message = (
                f"A weak {100 * limited.distribution.failing_fraction:.3g}% of the units explains every failure, so "
                f"the data say nothing of the others' life. Fit the {title(family)} with limited failure."
            )
            raise NoEstimate(message, "/data")
    return fit


def _frame(data: LifeData) -> Frame:
    """The mean and the standard deviation of the failures' ln(time)."""
    (_, upper, counts), (times, blurs) = data.bounds(), failure_times(data)
    weights = np.where(np.isfinite(upper), counts, 0.0) / data.failed_units
    centre = float(weights @ np.log(times))
    return Frame(centre, math.sqrt(weights @ ((np.log(times) - centre) ** 2 + blurs**2)) or 1.0)
