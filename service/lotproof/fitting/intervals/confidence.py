"""Confidence intervals for a maximum-likelihood fit: its parameters, B-lives, mean life and reliabilities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Mask
from lotproof.distributions.elementary import Exponential
from lotproof.distributions.moments import moment_diverges
from lotproof.distributions.parameters import FAILING_FRACTION, THRESHOLD, Parameter
from lotproof.errors import Caution
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.modified_root import ModifiedRoot
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_bounds
from lotproof.fitting.intervals.quantities import (
    ClosedParameterValue,
    Lives,
    MeanLife,
    ParameterValue,
    Quantities,
    QuantitySet,
    Reliabilities,
    ThresholdValue,
)
from lotproof.fitting.optimise.estimates import Optimum

IntervalMethod = Literal["profile", "wald", "plain_profile"]

# With more distinct times than this, the bounds' distances from the estimates are found on a condensed copy.
_CONDENSE_ABOVE = 2000
# The same for a flexible model, or for many quantities.
_CONDENSE_COSTLY_ABOVE = 300
_IRREGULAR = (
    "Where a flexible model's likelihood is the cause, or the search's limit of work, the others may be too narrow: "
    "use a simpler model."
)
_GRADIENT_STEP = 1e-5
# With more failures than this, the correction for small samples is under a hundredth of a standard error.
_CORRECT_UP_TO = 1e5


class IntervalEnd(NamedTuple):
    # NaN when not found. The end of a range may be infinite.
    value: float
    status: Literal["found", "range_end", "not_found", "assumed"]


class ConfidenceInterval(NamedTuple):
    estimate: float
    lower: IntervalEnd
    upper: IntervalEnd

    @classmethod
    def assumed(cls, value: float) -> "ConfidenceInterval":
        """For a value that follows from what the caller gave, and that the data therefore do not bound."""
        return cls(value, IntervalEnd(math.nan, "assumed"), IntervalEnd(math.nan, "assumed"))


class IntervalRequest(NamedTuple):
    """Two-sided intervals wanted: for the lives by which `fractions` fail, reliability at `times`, and the mean."""

    confidence: float
    method: IntervalMethod = "profile"
    fractions: Sequence[float] | Array = ()
    times: Sequence[float] | Array = ()
    mean: bool = False


@dataclass(frozen=True)
class Uncertainty:
    parameters: dict[str, ConfidenceInterval]
    lives: list[ConfidenceInterval]
    reliabilities: list[ConfidenceInterval]
    mean_life: ConfidenceInterval | None
    # For the other quantities that the caller gave.
    others: list[ConfidenceInterval]
    warnings: list[Caution]
    # Whether the bounds are those of the modified root.
    is_corrected: bool = False


def profile_work(fit: Fit, request: IntervalRequest) -> float:
    """Evaluations of the data's intervals in one step of the search. Other kinds of observation are condensed."""
    count, others = fit.parameter_count, len(request.fractions) + len(request.times) + request.mean
    work = 2 * (count + others) * (count * count + count + 1) * fit.data.intervals.counts.size
    return 0 if request.method == "wald" else work


def search_cost(fit: Fit, request: IntervalRequest) -> float:
    """Roughly the work of a small fit's profile bounds, in multiples of a Weibull's for a few quantities."""
    if request.method == "wald" or fit.optimum > Optimum.CLOSED_LIMIT:
        return 0.2
    quantities, size = 1 + (len(request.fractions) + len(request.times)) / 20, fit.parameter_count
    if fit.model.is_log_concave:
        return quantities * (4 if fit.model.composition.family == "gamma" else 1)
    return quantities * (3.0 * size if size <= 2 else 20 * 4.0 ** (size - 3))


@np.errstate(all="ignore")
def confidence_intervals(fit: Fit, request: IntervalRequest, others: Sequence[Quantities] = ()) -> Uncertainty:
    """Intervals for the free parameters, and those asked for. Those for many times are a pointwise band."""
    confidence, method, fractions, times, mean = request
    free = [parameter for parameter in fit.model.free if parameter.name not in fit.confounded]
    groups = [*(parameter_value(fit, parameter, method) for parameter in free), *life_quantities(fit, request), *others]
    intervals, is_corrected = _intervals(fit, QuantitySet(groups), confidence, method)

    unknown = IntervalEnd(math.nan, "not_found")
    found = {parameter.name: interval for parameter, interval in zip(free, intervals, strict=False)}
    parameters = {
        p.name: found.get(p.name, ConfidenceInterval(0.0, unknown, unknown))._replace(
            estimate=float(fit.distribution.parameters[p.name])
        )
        for p in fit.model.free
    }
    lives, rest = intervals[len(free) :][: len(fractions)], intervals[len(free) + len(fractions) :]
    warnings = interval_warnings(fit, intervals, request)
    if fit.is_regular and THRESHOLD in free and parameters[THRESHOLD.name].upper.status != "found":
        message = (
            "The data allow a threshold right at the first failure, where the likelihood may have no upper limit. "
            "The bounds are then rough, and tend to be too narrow. Compare those of the fit without a threshold."
        )
        warnings += [Caution("threshold_unresolved", message)] * (method != "wald")
    mean_life = rest[len(times)] if mean else None
    reliabilities, others_found = rest[: len(times)], rest[len(times) + mean :]
    return Uncertainty(parameters, lives, reliabilities, mean_life, others_found, warnings, is_corrected)


def life_quantities(fit: Fit, request: IntervalRequest) -> list[Quantities]:
    """The lives, the reliabilities, and then the mean if it is wanted."""
    # On the fitted law's own paper, Wald's interval is the usual one for every log-location-scale family.
    paper = fit.model.composition.plain.law(fit.distribution.parameters) if request.method == "wald" else Exponential()
    fractions, times = np.array(request.fractions, dtype=float), np.array(request.times, dtype=float)
    return [Lives(fractions), Reliabilities(times, paper), *[MeanLife()] * request.mean]


def interval_warnings(fit: Fit, intervals: list[ConfidenceInterval], request: IntervalRequest) -> list[Caution]:
    warnings, fractions, mean = _missing_bounds(fit, intervals, request.method), request.fractions, request.mean
    if (share := fit.distribution.failing_fraction) < 1 and (mean or max(fractions, default=0.0) >= share):
        message = (
            f"An estimated {100 * share:.3g}% of the units can fail, so there is no mean life, and no B-life from "
            "that percent on. Ask for smaller percents, or for the reliability at a time."
        )
        warnings.append(Caution("infinite_mean", message))
    elif mean and moment_diverges(fit.distribution.law, 1.0):
        message = "The fitted distribution's tail is so heavy that its mean is infinite. Use the median or a B-life."
        warnings.append(Caution("infinite_mean", message))
    return warnings + percent_warnings(fractions)


def percent_warnings(fractions: Sequence[float] | Array) -> list[Caution]:
    message = "Every percent is below 1. They are out of 100: 10, not 0.1, is B10 life."
    return [Caution("percent_below_one", message)] if len(fractions) and max(fractions) < 0.01 else []


def parameter_value(fit: Fit, parameter: Parameter, method: IntervalMethod) -> ParameterValue:
    if parameter is THRESHOLD and (method != "wald" or fit.distribution.threshold > 0):
        return ThresholdValue(parameter, fit.data.first_failure)
    closed = parameter.domain.includes_upper and method != "wald"
    return ClosedParameterValue(parameter) if closed else ParameterValue(parameter)


def intervals_of(
    fit: Fit, quantities: QuantitySet, confidence: float, method: IntervalMethod
) -> list[ConfidenceInterval]:
    return _intervals(fit, quantities, confidence, method)[0]


def _intervals(
    fit: Fit, quantities: QuantitySet, confidence: float, method: IntervalMethod
) -> tuple[list[ConfidenceInterval], bool]:
    """The intervals, and whether they are corrected for small samples."""
    count, is_corrected = len(quantities), False
    centre = quantities.unconstrained(fit.parameter_batch(count), np.arange(count))[:, 0]
    if not (fit.model.free and count):
        bounds = np.array([centre, centre])
    elif fit.optimum > Optimum.CLOSED_LIMIT:
        bounds = np.full((2, count), np.nan)
    else:
        with fit.bounds_allowance().in_force():
            bounds, is_corrected = _bounds(fit, quantities, centre, math.sqrt(2) * special.erfinv(confidence), method)
        bounds[0, np.isnan(bounds[0]) & _always_at_top(fit, quantities, bounds)] = np.inf
    return as_intervals(quantities, centre, bounds), is_corrected


def _always_at_top(fit: Fit, quantities: QuantitySet, bounds: Array) -> Mask:
    """Reliabilities before the least threshold, and lives past the greatest failing fraction, which have no profile."""
    composition, count = fit.model.composition, len(quantities)
    if composition.plain is composition:
        return np.zeros(count, dtype=bool)
    batch = fit.parameter_batch(count)
    values = dict(batch.values)
    for group, first in zip(quantities.groups, quantities.firsts, strict=False):
        if isinstance(group, ParameterValue) and group.parameter in (THRESHOLD, FAILING_FRACTION):
            values[group.parameter.name] = group.value(bounds[int(group.parameter is FAILING_FRACTION), first])
    if any(np.isnan(value).any() for value in values.values()):
        return np.zeros(count, dtype=bool)
    at_top = quantities.unconstrained(batch._replace(values=values), np.arange(count))[:, 0] == np.inf
    # A mean may be infinite for its tail alone, which other shapes could change.
    is_mean = np.array([isinstance(group, MeanLife) for group in quantities.groups])[quantities.group_of]
    return np.asarray(at_top & (~is_mean | (values.get(FAILING_FRACTION.name, 1.0) < 1)))


def as_intervals(quantities: QuantitySet, centre: Array, bounds: Array) -> list[ConfidenceInterval]:
    """From estimates, and two rows of bounds, in unconstrained form."""
    if not (count := len(quantities)):
        return []
    estimates, lower, upper = quantities.values(np.vstack([centre, bounds])).tolist()
    bottom, top = quantities.values(np.repeat([[-np.inf], [np.inf]], count, axis=1)).tolist()
    return [
        ConfidenceInterval(
            estimates[i], confidence_bound(lower[i], bottom[i], top[i]), confidence_bound(upper[i], bottom[i], top[i])
        )
        for i in range(count)
    ]


def confidence_bound(value: float, *ends: float) -> IntervalEnd:
    return IntervalEnd(value, "not_found" if math.isnan(value) else "range_end" if value in ends else "found")


def _bounds(
    fit: Fit, quantities: QuantitySet, centre: Array, root: float, method: IntervalMethod
) -> tuple[Array, bool]:
    """Lower and upper bounds in unconstrained form, in two rows, and whether they are corrected."""
    is_cheap = fit.model.is_log_concave and len(centre) <= 20
    condensed = method != "wald" and fit.data.distinct_times > (_CONDENSE_ABOVE if is_cheap else _CONDENSE_COSTLY_ABOVE)
    objective, estimates = fit.likelihood_for_bounds(condensed)
    peak = Peak.at(estimates, objective, quantities)
    if condensed:
        peak = peak.refined()
    if not np.isfinite(peak.value):
        return np.full((2, len(centre)), np.nan), False
    if method == "wald":
        return np.asarray(centre + np.array([[-root], [root]]) * _standard_errors(peak, centre)), False
    wanted = method == "profile" and fit.takes_corrected_bounds and peak.curvature_scale[0] <= _CORRECT_UP_TO
    target = modified.target if wanted and (modified := ModifiedRoot(peak)).exists else None
    bounds = profile_bounds(peak, root, target)
    shift = centre - peak.all_unconstrained(peak.position[None])[:, 0] if condensed else 0.0
    return np.asarray(bounds + np.where(np.isfinite(shift), shift, 0.0)), target is not None


def _standard_errors(peak: Peak, centre: Array) -> Array:
    """By the delta method. NaN for a quantity that lies at an end of its range."""
    offsets = _GRADIENT_STEP * np.eye(peak.position.size)
    gradients = (
        (peak.all_unconstrained(peak.position + offsets) - peak.all_unconstrained(peak.position - offsets))
        / _GRADIENT_STEP
        / 2
    )
    errors = np.linalg.norm(gradients @ peak.deviations.T, axis=1)
    return np.where(np.isfinite(errors + centre), errors, np.nan)


def _missing_bounds(fit: Fit, intervals: list[ConfidenceInterval], method: IntervalMethod) -> list[Caution]:
    if fit.optimum > Optimum.CLOSED_LIMIT:
        return [Caution("no_intervals", "A fit without a regular maximum has no confidence intervals.")]
    warnings = []
    sought = [bound for each in intervals if each.estimate != math.inf for bound in (each.lower, each.upper)]
    if missing := sum(bound.status == "not_found" for bound in sought):
        advice = 'Try the method "profile".' if method == "wald" else _IRREGULAR
        warnings.append(Caution("bounds_not_found", f"{missing} of the bounds could not be found. {advice}"))
    if method == "wald" and fit.optimum == Optimum.CLOSED_LIMIT:
        message = 'These intervals hold a parameter at its limit, and so are too narrow. Use the method "profile".'
        warnings.append(Caution("intervals_too_narrow", message))
    return warnings
