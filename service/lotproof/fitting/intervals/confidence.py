"""Confidence intervals for a maximum-likelihood fit: its parameters, B-lives, mean life and reliabilities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.distributions.elementary import Exponential
from lotproof.distributions.moments import moment_diverges
from lotproof.errors import Notice
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.condense import condense_times
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.intervals.profile import profile_bounds
from lotproof.fitting.intervals.quantities import (
    Catalogue,
    ClosedParameterValue,
    Lives,
    MeanLife,
    ParameterValue,
    Quantities,
    Reliabilities,
    Trial,
)
from lotproof.fitting.optimise.estimates import Optimum
from lotproof.fitting.optimise.search import Search

IntervalMethod = Literal["profile", "wald"]

# With more distinct times than this, the bounds' distances from the estimates are found on a condensed copy.
_CONDENSE_ABOVE = 2000
_IRREGULAR = "Where a flexible model's likelihood is the cause, the others may be too narrow: use a simpler model."
_GRADIENT_STEP = 1e-5


class Bound(NamedTuple):
    # NaN when not found. The end of a range may be infinite.
    value: float
    status: Literal["found", "range_end", "not_found"]


class Interval(NamedTuple):
    estimate: float
    lower: Bound
    upper: Bound


@dataclass(frozen=True)
class Uncertainty:
    parameters: dict[str, Interval]
    lives: list[Interval]
    reliabilities: list[Interval]
    mean_life: Interval | None
    notices: list[Notice]


def profile_work(fit: Fit, quantities: int) -> float:
    """Evaluations of the data's intervals in one step of the search. Other kinds of observation are condensed."""
    count = len(fit.model.free)
    return 2 * (count + quantities) * (count * count + count + 1) * fit.data.intervals.counts.size


@np.errstate(all="ignore")
def confidence_intervals(
    fit: Fit,
    confidence: float,
    method: IntervalMethod = "profile",
    *,
    fractions: Sequence[float] | Array = (),
    times: Sequence[float] | Array = (),
    mean: bool = False,
) -> Uncertainty:
    """Two-sided intervals for the free parameters, the lives by which `fractions` fail, and reliability at `times`.

    Those for many times are a pointwise band around the fitted curve.
    """
    free = [parameter for parameter in fit.model.free if parameter.name not in fit.confounded]
    groups: list[Quantities] = [
        ClosedParameterValue(p) if p.domain.includes_upper and method == "profile" else ParameterValue(p) for p in free
    ]
    # On the fitted law's own paper, Wald's interval is the usual one for every log-location-scale family.
    paper = fit.distribution.law if method == "wald" else Exponential()
    groups += [Lives(np.array(fractions, dtype=float)), Reliabilities(np.array(times, dtype=float), paper)]
    intervals = _intervals(fit, Catalogue(groups + [MeanLife()] * mean), confidence, method)

    unknown = Bound(math.nan, "not_found")
    found = {parameter.name: interval for parameter, interval in zip(free, intervals, strict=False)}
    parameters = {
        p.name: found.get(p.name, Interval(0.0, unknown, unknown))._replace(
            estimate=float(fit.distribution.parameters[p.name])
        )
        for p in fit.model.free
    }
    lives, rest = intervals[len(free) :][: len(fractions)], intervals[len(free) + len(fractions) :]
    notices = _notices(fit, intervals, method)
    if mean and moment_diverges(fit.distribution.law, 1.0):
        message = "The fitted distribution's tail is so heavy that its mean is infinite. Use the median or a B-life."
        notices.append(Notice("infinite_mean", message))
    return Uncertainty(parameters, lives, rest[: len(times)], rest[-1] if mean else None, notices)


def _intervals(fit: Fit, catalogue: Catalogue, confidence: float, method: IntervalMethod) -> list[Interval]:
    values, count = fit.distribution.parameters, len(catalogue)
    trial = Trial(fit.model.composition, values, np.full((count, 1, 1), np.log(values["scale"])))
    centre = catalogue.lines(trial, np.arange(count))[:, 0]
    if not (fit.model.free and count):
        lines = np.array([centre, centre])
    elif fit.optimum > Optimum.CLOSED_LIMIT:
        lines = np.full((2, count), np.nan)
    else:
        lines = _bounds(fit, catalogue, centre, math.sqrt(2) * special.erfinv(confidence), method)
    estimates, lower, upper = catalogue.values(np.vstack([centre, lines])).tolist()
    bottom, top = catalogue.values(np.repeat([[-np.inf], [np.inf]], count, axis=1)).tolist()
    return [
        Interval(estimates[i], _bound(lower[i], bottom[i], top[i]), _bound(upper[i], bottom[i], top[i]))
        for i in range(count)
    ]


def _bound(value: float, *ends: float) -> Bound:
    return Bound(value, "not_found" if math.isnan(value) else "range_end" if value in ends else "found")


def _bounds(fit: Fit, catalogue: Catalogue, centre: Array, root: float, method: IntervalMethod) -> Array:
    """Lower and upper bounds on the lines, in two rows."""
    search, estimates = Search(Samples.of(fit.data)), fit.estimates
    condensed = method == "profile" and search.samples.width > _CONDENSE_ABOVE
    if condensed:
        search = Search(Samples.of(condense_times(fit.data)))
        estimates = search.refine(estimates)
    peak = Peak.at(estimates, search.surface(estimates.model), catalogue)
    if not np.isfinite(peak.height):
        return np.full((2, len(centre)), np.nan)
    if method == "wald":
        return np.asarray(centre + np.array([[-root], [root]]) * _standard_errors(peak, centre))
    bounds = profile_bounds(peak, root)
    shift = centre - peak.all_lines(peak.position[None])[:, 0] if condensed else 0.0
    return np.asarray(bounds + np.where(np.isfinite(shift), shift, 0.0))


def _standard_errors(peak: Peak, centre: Array) -> Array:
    """By the delta method. NaN for a quantity that lies at an end of its range."""
    offsets = _GRADIENT_STEP * np.eye(peak.position.size)
    gradients = (peak.all_lines(peak.position + offsets) - peak.all_lines(peak.position - offsets)) / _GRADIENT_STEP / 2
    errors = np.linalg.norm(gradients @ peak.deviations.T, axis=1)
    return np.where(np.isfinite(errors + centre), errors, np.nan)


def _notices(fit: Fit, intervals: list[Interval], method: IntervalMethod) -> list[Notice]:
    if fit.optimum > Optimum.CLOSED_LIMIT:
        return [Notice("no_intervals", "A fit without a regular maximum has no confidence intervals.")]
    notices = []
    sought = [bound for each in intervals if each.estimate != math.inf for bound in (each.lower, each.upper)]
    if missing := sum(bound.status == "not_found" for bound in sought):
        advice = 'Try the method "profile".' if method == "wald" else _IRREGULAR
        notices.append(Notice("bounds_not_found", f"{missing} of the bounds could not be found. {advice}"))
    if method == "wald" and fit.optimum == Optimum.CLOSED_LIMIT:
        message = 'These intervals hold a parameter at its limit, and so are too narrow. Use the method "profile".'
        notices.append(Notice("intervals_too_narrow", message))
    return notices
