"""What to warn of in a fit."""

from collections.abc import Iterator

from lotproof.distributions.parameters import SCALE, THRESHOLD, Parameter
from lotproof.errors import Caution
from lotproof.fitting.checks.fit_check import FitCheck
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.coordinates import FAR
from lotproof.fitting.models.identifiability import find_redundancy
from lotproof.fitting.optimise.estimates import Estimates, Optimum

# In standard errors. The check's own bins put about half of one into it.
_NOTABLE_SHIFT = 2.0


def fit_warnings(model: Model, estimates: Estimates, data: LifeData) -> Iterator[Caution]:
    """For the estimates of one sample."""
    searched, confounded = find_redundancy(model)
    if confounded:
        held = [f"{name} = {value:g}" for name, value in set(searched.fixed) - set(model.fixed)]
        message = (
            f"No data can tell {' and '.join(confounded)} apart in this model. Of the equally good values, "
            f"the fit reports those with {', '.join(sorted(held))}."
        )
        yield Caution("redundant_parameters", message)
    yield from _irregularity(estimates, data.first_failure)
    failures = data.failed_units
    if model.free and failures < (needed := max(5 * len(model.free), 10)):
        message = (
            f"This model calls for at least {needed} failures, and the data have {failures:,.0f}. The "
            "estimates may be far from the truth, and standard errors understate how far."
        )
        yield Caution("few_failures", message)


def rounding_warnings(check: FitCheck | None, data: LifeData) -> list[Caution]:
    """For a fit that has standard errors. Failures at too few times for a check are rounded beyond doubt."""
    times, counts = data.failures
    if not (check.rounding_shift > _NOTABLE_SHIFT if check else 1 < times.size <= 3 and counts.sum() >= 10):
        return []
    message = (
        "The failure times look rounded, so coarsely that taking them as exact moves the estimates by more than their "
        "bounds allow for. Give each as an interval, from when the unit was last known to work to when it had failed."
    )
    return [Caution("times_rounded", message)]


def _irregularity(estimates: Estimates, first_failure: float) -> Iterator[Caution]:
    optimum, values = estimates.optimum[0], {p: estimates.parameters[p.name][0] for p in estimates.model.free}
    if optimum == Optimum.CLOSED_LIMIT:
        names = [p.name for p, value in values.items() if value == p.domain.closed_end]
        end = "lower" if names == [THRESHOLD.name] else "upper" if THRESHOLD.name not in names else "own"
        message = (
            f"The best value of {' and '.join(names)} is its {end} limit, where it has no standard error. The "
            "other standard errors hold it there."
        )
        yield Caution("parameter_at_limit", message)
    elif optimum == Optimum.FLAT:
        message = "Other parameter values fit these data equally well. Use a simpler model, or fix a parameter."
        yield Caution("flat_likelihood", message)
    elif optimum == Optimum.OPEN_LIMIT and values.get(THRESHOLD, 0.0) > 0.998 * first_failure:
        message = (
            "The likelihood only rises as the threshold nears the first failure, so these data give no estimate of "
            "it. The values given are a point on the way. Fit without threshold, or fix it from what you know."
        )
        yield Caution("no_regular_maximum", message)
    elif optimum == Optimum.OPEN_LIMIT:
        far = [p.name for p, value in values.items() if _is_far(p, value)]
        message = (
            f"The fit keeps improving as {' and '.join(far) or 'a parameter'} runs to an end of its range. The "
            "values given are only a point on the way, with no standard errors. Use a simpler model."
        )
        yield Caution("no_regular_maximum", message)
    elif optimum == Optimum.UNFINISHED:
        message = (
            "The search reached its limit of work before it found a maximum. The values given are only the best "
            "that it saw, with no standard errors. Use a simpler model, or fix a parameter."
        )
        yield Caution("no_regular_maximum", message)
    elif optimum == Optimum.SPIKE:
        message = (
            "The fit puts a spike or a wall at one or two observations, and says little about other units. Use a "
            "simpler model."
        )
        yield Caution("degenerate_fit", message)


def _is_far(parameter: Parameter, value: float) -> bool:
    if parameter in (SCALE, THRESHOLD) or value == parameter.domain.closed_end:
        return False
    return bool(abs(parameter.domain.to_unconstrained(value)) > FAR)
