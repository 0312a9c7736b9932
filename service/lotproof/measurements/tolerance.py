"""Tolerance intervals: ranges that hold a stated share of all units, with a stated confidence."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import Caution, InvalidRequest
from lotproof.measurements.checks import instability, is_unstable
from lotproof.measurements.data import Measurements
from lotproof.measurements.family import FamilyName, FittedFamily
from lotproof.measurements.fit import FEWEST_VALUES, require_values
from lotproof.measurements.limits import SIDE_NAMES, SpecificationLimits
from lotproof.measurements.normal import Lognormal, Normal, distance_quantile, interval_factor
from lotproof.measurements.study import NO_PASS, Study, is_sorted
from lotproof.measurements.words import measured
from lotproof.roots import least
from lotproof.special import betainc, ndtri
from lotproof.words import exactly, percentage

Sides: TypeAlias = Literal["both", "lower", "upper"]
ToleranceVerdict: TypeAlias = Literal["conforms", "not_shown"]
_SIDES: dict[Sides, tuple[int, ...]] = {"both": (-1, 1), "lower": (-1,), "upper": (1,)}
# The ends of an interval, by side: −1 for the lower and 1 for the upper.
Ends: TypeAlias = dict[int, float]


class Claim(NamedTuple):
    coverage: float
    confidence: float
    sides: Sides

    @classmethod
    def checked(cls, coverage: float, confidence: float, sides: Sides | None, limits: SpecificationLimits) -> "Claim":
        if sides is None:
            sides = "lower" if set(limits.given) == {-1} else "upper" if set(limits.given) == {1} else "both"
        for side in limits.given.keys() - _SIDES[sides]:
            message = f"An interval with no {SIDE_NAMES[side]} end cannot be held against the {SIDE_NAMES[side]} limit."
            raise InvalidRequest(f"{message} Ask for both sides, or leave that limit out.", "/sides")
        return cls(coverage, confidence, sides)

    def in_words(self, ends: dict[int, str], size: int) -> str:
        where = " and ".join(f"{'at most' if side > 0 else 'at least'} {end}" for side, end in ends.items())
        return (
            f"From {size:,} measurements, with {percentage(self.confidence, 6)} confidence, "
            f"{percentage(self.coverage, 6)} or more of all units measure {where}: no more than "
            f"{exactly(round(1e6 * (1 - self.coverage), 6))} ppm lie outside."
        )


@dataclass(frozen=True)
class ToleranceInterval:
    claim: Claim
    # Empty if the sample is too small.
    ends: Ends
    statement: str
    warnings: tuple[Caution, ...]
    fitted: FittedFamily | None = None
    factor: float | None = None
    achieved_confidence: float | None = None
    needed_sample_size: int | None = None
    verdict: ToleranceVerdict | None = None


def tolerance_interval(
    data: Measurements,
    limits: SpecificationLimits,
    family: FamilyName | Literal["distribution_free"] | None,
    claim: Claim,
) -> ToleranceInterval:
    require_values(data, FEWEST_VALUES, "A tolerance interval")
    if family == "distribution_free":
        return _distribution_free(data, limits, claim)
    study = Study(data, limits, family, may_be_sorted=True)
    fitted, n = study.fitted, data.values.size
    factor = normal_factor(claim, n) if isinstance(fitted, Normal | Lognormal) else None
    ends = _ends(fitted, claim, factor)
    words = {side: measured(end, study.normal.deviation) for side, end in ends.items()}
    statement = f"{claim.in_words(words, n)} {study.assumption}"
    found = ToleranceInterval(claim, ends, statement, tuple(study.warnings()), fitted, factor)
    if not _is_within(ends, limits):
        return _judged(found, limits, "the interval reaches past a limit")
    if not limits.given:
        return found
    bar, warnings = study.confirm(lambda other: _is_within(_ends(other, claim, factor), limits), factor or 0.0)
    return _judged(replace(found, warnings=(*found.warnings, *warnings)), limits, bar)


def normal_factor(claim: Claim, size: int) -> float:
    if claim.sides == "both":
        return interval_factor(claim.confidence, 1 - claim.coverage, size, size - 1)
    return distance_quantile(claim.confidence, float(ndtri(claim.coverage)), size, size - 1)


def _ends(fitted: FittedFamily, claim: Claim, factor: float | None) -> Ends:
    sides = _SIDES[claim.sides]
    if factor is not None:
        return {side: fitted.quantile(side * factor) for side in sides}
    # Two ends share the fraction outside and the risk equally, which errs on the safe side.
    score, risk = -float(ndtri((1 - claim.coverage) / len(sides))), (1 - claim.confidence) / len(sides)
    return {side: fitted.value_bound(side * score, risk if side > 0 else 1 - risk) for side in sides}


def _is_within(ends: Ends, limits: SpecificationLimits) -> bool:
    return all(side * ends[side] <= side * limit for side, limit in limits.given.items())


def _judged(found: ToleranceInterval, limits: SpecificationLimits, bar: str | None) -> ToleranceInterval:
    if not limits.given:
        return found
    conclusion = f"Not shown to conform, because {bar}." if bar else "Conforms: the interval is within the limits."
    return replace(found, verdict="not_shown" if bar else "conforms", statement=f"{conclusion} {found.statement}")


def _distribution_free(data: Measurements, limits: SpecificationLimits, claim: Claim) -> ToleranceInterval:
    """Wilks's interval, between order statistics."""
    sides, n = _SIDES[claim.sides], data.values.size

    def achieved(rank: int, size: int) -> float:
        outside = rank * len(sides)
        return float(betainc(outside, size - outside + 1, 1 - claim.coverage))

    def reaches(rank: int, size: int) -> bool:
        # 1 − 0.5² is 75% exactly, whatever the rounding.
        return achieved(rank, size) >= claim.confidence * (1 - 1e-14)

    guess = math.log1p(-claim.confidence) / math.log(claim.coverage)
    needed = least(lambda size: reaches(1, size), guess, len(sides), 10**9)
    if n < needed:
        message = (
            f"Without a distribution, {percentage(claim.coverage, 6)} of units at {percentage(claim.confidence, 6)} "
            f"confidence takes {needed:,} measurements, and there are {n:,}."
        )
        warning = Caution("sample_too_small", f"{message} Measure more, ask for less, or choose a family.")
        found = ToleranceInterval(claim, {}, message, (warning,), needed_sample_size=needed)
        return _judged(found, limits, "the sample is too small")
    rank = least(lambda r: not reaches(r, n), n * (1 - claim.coverage) / len(sides), 1, n // len(sides)) - 1
    ordered = np.sort(data.values)
    ends = {side: float(ordered[rank - 1 if side < 0 else n - rank]) for side in sides}
    unstable = not is_sorted(data) and is_unstable(data, _rank_scores(data.values))
    statement = claim.in_words({side: exactly(end) for side, end in ends.items()}, n)
    found = ToleranceInterval(
        claim,
        ends,
        f"{statement} This holds for any distribution, if the process is stable.",
        (instability(data, NO_PASS),) if unstable else (),
        achieved_confidence=achieved(rank, n),
        needed_sample_size=needed,
    )
    if not _is_within(ends, limits):
        return _judged(found, limits, "the interval reaches past a limit")
    return _judged(found, limits, "the process was not stable" if unstable else None)


def _rank_scores(values: Array) -> Array:
    """Normal scores from the ranks, with tied values sharing the middle one."""
    _, index, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray(ndtri((counts.cumsum() - counts / 2) / values.size))[index]
