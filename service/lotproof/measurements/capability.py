"""Process capability: the indices, their one-sided bounds, and the verdict against a required index."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from lotproof.errors import Caution, InvalidRequest
from lotproof.measurements.family import MOST_SCORE, FittedFamily
from lotproof.measurements.fit import FEWEST_VALUES, require_values
from lotproof.measurements.limits import SpecificationLimits
from lotproof.measurements.normal import Lognormal, Normal, chi_quantile, score_confidence
from lotproof.measurements.study import Study
from lotproof.measurements.within import Within, WithinMethod, checked_method, within_deviation
from lotproof.measurements.words import ppm, rounded
from lotproof.roots import least
from lotproof.special import betaincinv, ndtr, ndtri
from lotproof.titles import title
from lotproof.words import exactly, percentage

CapabilityVerdict: TypeAlias = Literal["capable", "not_capable", "not_shown"]
_MOST_NEEDED = 1_000_000


class Index(NamedTuple):
    estimate: float
    lower: float | None
    upper: float | None


class BoundedIndex(NamedTuple):
    estimate: float
    lower: float
    upper: float


class Indices(NamedTuple):
    """Pp, Ppk, Ppl and Ppu, or Cp and its kin. Those that need a missing limit are None."""

    potential: Index | None
    nearer: BoundedIndex
    lower_side: BoundedIndex | None
    upper_side: BoundedIndex | None


class FractionOutside(NamedTuple):
    estimate: float
    upper: float


class PercentileIndices(NamedTuple):
    pp: float | None
    ppk: float


@dataclass(frozen=True)
class Capability:
    study: Study
    confidence: float
    overall: Indices
    expected_fraction: FractionOutside
    observed_fraction: FractionOutside
    warnings: tuple[Caution, ...]
    # For the normal only.
    within: Within | None = None
    short_term: Indices | None = None
    cpm: Index | None = None
    # For the other families only.
    percentile_indices: PercentileIndices | None = None
    # With a required index only.
    required_index: float | None = None
    verdict: CapabilityVerdict | None = None
    conclusion: str = ""
    needed_sample_size: int | None = None

    @property
    def statement(self) -> str:
        ppk, fraction = self.overall.nearer, self.expected_fraction
        figures = (
            f"From {self.study.data.values.size:,} measurements, Ppk is {rounded(ppk.estimate)}, and at least "
            f"{rounded(ppk.lower, -1)} with {percentage(self.confidence, 6)} confidence. The share expected outside "
            f"the limits is {ppm(fraction.estimate)}, and at most {ppm(fraction.upper, 1).removeprefix('under ')}."
        )
        return " ".join(filter(None, [self.conclusion, figures, self.study.assumption]))


def assess_capability(
    study: Study,
    confidence: float,
    target: float | None = None,
    within_method: WithinMethod | None = None,
    required_index: float | None = None,
) -> Capability:
    data, limits = study.data, study.limits
    require_values(data, FEWEST_VALUES, "A capability study")
    method = checked_method(data, within_method)
    if target is not None and limits.excludes(target):
        raise InvalidRequest("Give a target within the limits.", "/target")
    overall = _indices(study.fitted, study.fitted, limits, confidence)
    found = Capability(
        study, confidence, overall, _expected(overall), _observed(study, confidence), tuple(study.warnings())
    )
    if study.family == "normal":
        within, normal = within_deviation(data, method), study.normal
        unbiased = replace(normal, deviation=within.standard_deviation, degrees_of_freedom=within.degrees_of_freedom)
        pivot = replace(unbiased, deviation=within.standard_deviation * within.bias)
        short_term = _indices(unbiased, pivot, limits, confidence)
        found = replace(found, within=within, short_term=short_term, cpm=_cpm(normal, limits, target, confidence))
    else:
        found = replace(found, percentile_indices=_percentile_indices(study.fitted, limits))
    return found if required_index is None else _judged(replace(found, required_index=required_index), required_index)


def _indices(fitted: FittedFamily, pivot: FittedFamily, limits: SpecificationLimits, confidence: float) -> Indices:
    """Estimates from one fit and bounds from another, which differ only where an estimate is made unbiased."""

    def side_index(side: int) -> BoundedIndex:
        estimate = side * float(fitted.scores(limits.given[side])) / 3
        return BoundedIndex(estimate, *(_at_most(pivot, limits, side, c) for c in (1 - confidence, confidence)))

    sides = {side: side_index(side) for side in limits.given}
    if len(sides) == 1:
        (only,) = sides.values()
        return Indices(None, only, sides.get(-1), sides.get(1))
    # Ppk is below its upper bound only if the side that is truly the nearer is, and either may be.
    upper = min(_at_most(pivot, limits, side, (1 + confidence) / 2) for side in sides)
    below, above = sides[-1], sides[1]
    nearer = BoundedIndex(min(below.estimate, above.estimate), min(below.lower, above.lower), upper)
    potential = Index((below.estimate + above.estimate) / 2, None, None)
    if normal := _as_normal(pivot):
        middle = float(pivot.scores(limits.upper) - pivot.scores(limits.lower)) / 6
        ends = (middle * chi_quantile(c, normal.degrees_of_freedom) for c in (1 - confidence, confidence))
        potential = Index(potential.estimate, *ends)
    return Indices(potential, nearer, below, above)


def _at_most(fitted: FittedFamily, limits: SpecificationLimits, side: int, confidence: float) -> float:
    """What one side's index is at most, with this confidence."""
    return side * fitted.score_bound(limits.given[side], confidence if side > 0 else 1 - confidence) / 3


def _as_normal(fitted: FittedFamily) -> Normal | None:
    return fitted.logarithms if isinstance(fitted, Lognormal) else fitted if isinstance(fitted, Normal) else None


def _cpm(normal: Normal, limits: SpecificationLimits, target: float | None, confidence: float) -> Index | None:
    """The bounds are exact for a process on target, and err on the safe side otherwise."""
    if target is None or len(limits.given) < 2:
        return None
    n, offset = normal.size, normal.mean - target
    middle = limits.width / (6 * math.hypot(normal.deviation * math.sqrt(1 - 1 / n), offset))
    ends = (middle * chi_quantile(c, n) for c in (1 - confidence, confidence))
    return Index(limits.width / (6 * math.hypot(normal.deviation, offset)), *ends)


def _percentile_indices(fitted: FittedFamily, limits: SpecificationLimits) -> PercentileIndices:
    """ISO 22514-2's, from the quantiles at 0.135%, 50% and 99.865%."""
    ends = {side: fitted.quantile(-side * float(ndtri(0.00135))) for side in (-1, 1)}
    median = fitted.quantile(0.0)

    def ratio(room: float, spread: float) -> float:
        return min(max(room / max(spread, math.ulp(median)), -MOST_SCORE), MOST_SCORE)

    ppk = min(ratio(side * (limit - median), side * (ends[side] - median)) for side, limit in limits.given.items())
    return PercentileIndices(ratio(limits.width, ends[1] - ends[-1]) if len(limits.given) == 2 else None, ppk)


def _expected(indices: Indices) -> FractionOutside:
    sides = [side for side in (indices.lower_side, indices.upper_side) if side]
    estimate, upper = sum(ndtr(-3 * side.estimate) for side in sides), sum(ndtr(-3 * side.lower) for side in sides)
    return FractionOutside(min(float(estimate), 1.0), min(float(upper), 1.0))


def _observed(study: Study, confidence: float) -> FractionOutside:
    """With Clopper and Pearson's bound."""
    values, n = study.data.values, study.data.values.size
    outside = int(np.count_nonzero((values < study.limits.lower) | (values > study.limits.upper)))
    return FractionOutside(outside / n, float(betaincinv(outside + 1, n - outside, confidence)) if outside < n else 1.0)


def _judged(found: Capability, required: float) -> Capability:
    study, ppk, wanted = found.study, found.overall.nearer, f"a Ppk of {exactly(required)}"

    def passes(fitted: FittedFamily) -> bool:
        return all(
            _at_most(fitted, study.limits, side, 1 - found.confidence) >= required for side in study.limits.given
        )

    if ppk.lower >= required:
        bar, warnings = study.confirm(passes, 3 * required)
        found = replace(found, warnings=(*found.warnings, *warnings))
        if bar is None:
            return replace(found, verdict="capable", conclusion=f"Capable: the process reaches {wanted}.")
        return replace(found, verdict="not_shown", conclusion=f"Not shown to reach {wanted}, because {bar}.")
    needed = _needed_sample_size(found, required)
    if study.is_rejected:
        reason = f"the measurements do not look {title(study.family)}."
    elif ppk.upper < required:
        conclusion = f"Not capable: Ppk is at most {rounded(ppk.upper, 1)}, where {exactly(required)} is required."
        return replace(found, verdict="not_capable", conclusion=conclusion)
    else:
        reason = "the true index may lie on either side of it."
        if needed:
            reason += f" With {needed:,} measurements the same estimate would pass: about an even chance."
    conclusion = f"Not shown to reach {wanted}, because {reason}"
    return replace(found, verdict="not_shown", conclusion=conclusion, needed_sample_size=needed)


def _needed_sample_size(found: Capability, required: float) -> int | None:
    """The least sample with which the same estimate would pass."""
    distance, score, confidence = 3 * found.overall.nearer.estimate, 3 * required, found.confidence
    if distance <= score or not _as_normal(found.study.fitted):
        return None
    guess = (1 + distance**2 / 2) * min(float(ndtri(confidence)) / (distance - score), 1e9) ** 2
    fewest = found.study.data.values.size + 1
    needed = least(lambda n: score_confidence(distance, score, n, n - 1) <= 1 - confidence, guess, fewest, _MOST_NEEDED)
    return needed if needed <= _MOST_NEEDED else None
