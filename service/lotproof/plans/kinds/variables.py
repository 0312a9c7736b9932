"""The variables plan: measure n units, and accept the lot when their mean is k standard deviations inside the limits.

Measurements are normal, and z is the distance from the lot's mean to a limit, in its own standard deviations.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.errors import Caution, InvalidRequest
from lotproof.measurements.checks import FALSE_ALARMS, Readings, lognormal_rival, skew_warnings
from lotproof.measurements.limits import SpecificationLimits
from lotproof.measurements.normal import Normal, chi_survival, distance_cdf
from lotproof.measurements.words import measured
from lotproof.plans.kinds.shared.inverse import first_within, last_within
from lotproof.plans.layouts import MeasurementLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import WORK_PER_POINT, Finding, FractionPlan, MeasuredLot, PlanText
from lotproof.plans.results import Evidence
from lotproof.plans.risks import Fraction, holds
from lotproof.plans.words import NEGLIGIBLE, Unit
from lotproof.special import betainc, betaincinv, ndtr, ndtri
from lotproof.words import counted, exactly, number, percentage

# No plan asks for a greater distance: the fraction beyond it is 1e-89.
MOST_DISTANCE = 20.0
# A greater observed distance is taken as this, since the noncentral t is unreliable far beyond it.
_MOST_OBSERVED = 1000.0


@dataclass(frozen=True)
class VariablesPlan(FractionPlan):
    """With two limits, the curve is still that of one, which is then a close approximation."""

    sample_size: int
    critical_distance: float
    lower_limit: float | None = None
    upper_limit: float | None = None
    # The process's own, if it is known. Otherwise the sample's stands in.
    standard_deviation: float | None = None

    @property
    def units(self) -> int:
        return self.sample_size

    @property
    def limits(self) -> SpecificationLimits:
        return SpecificationLimits.checked(self.lower_limit, self.upper_limit)

    @property
    def has_two_limits(self) -> bool:
        return math.isfinite(self.limits.width)

    @property
    def maximum_standard_deviation(self) -> float | None:
        """The greatest with which a lot can be accepted between two limits."""
        if not self.has_two_limits:
            return None
        # For 3 units alone the estimate is concave, so the widest lot has all of it beyond one limit.
        is_concave = self.units == 3 and not self.standard_deviation
        k, out_of_reach = self.critical_distance, 2 / math.sqrt(3)
        return self.limits.width / (k + max(k, out_of_reach) if is_concave else 2 * self._centred_distance)

    def check(self) -> None:
        SpecificationLimits.checked(self.lower_limit, self.upper_limit)
        if self.units < (fewest := fewest_units(self.standard_deviation is not None)):
            raise InvalidRequest(f"This kind of plan measures at least {fewest} units.", "/sample_size")

    def life_scale(self, life_test: LifeTest | None) -> None:
        if life_test:
            raise InvalidRequest("A variables plan judges measurements, not lives. Remove life_test.", "/life_test")

    def acceptance(self, fraction: Fraction) -> Real:
        return self._beyond(-normal_distance(fraction), -self.critical_distance)

    def rejection(self, fraction: Fraction) -> Real:
        return self._beyond(normal_distance(fraction), self.critical_distance)

    def fraction_accepted(self, risk: float) -> Fraction:
        if self.standard_deviation:
            return _fraction_at(self.critical_distance + float(ndtri(risk)) / math.sqrt(self.units))
        return first_within(risk, self.acceptance, self._guess(float(ndtri(risk))))

    def fraction_rejected(self, risk: float) -> Fraction:
        if self.standard_deviation:
            return _fraction_at(self.critical_distance - float(ndtri(risk)) / math.sqrt(self.units))
        return last_within(risk, self.rejection, self._guess(-float(ndtri(risk))))

    def work(self, passes: int, points: int) -> int:
        return points * (WORK_PER_POINT + 3_000 * math.isqrt(self.units))

    def result_layout(self) -> MeasurementLayout:
        return MeasurementLayout(self.units, self.limits)

    def estimate(self, distance: float) -> float:
        """The unbiased estimate of least variance for the fraction beyond a limit (Lieberman and Resnikoff, 1955)."""
        n = self.units
        if self.standard_deviation:
            return float(ndtr(-distance * math.sqrt(n / (n - 1))))
        return float(betainc(n / 2 - 1, n / 2 - 1, min(max(0.5 - distance * math.sqrt(n) / (2 * n - 2), 0.0), 1.0)))

    def decide(self, evidence: Evidence) -> Finding:
        done, outside, _ = evidence.total
        if left := self.units - done:
            reason = f"So far {done:,} of the plan's {counted(self.units, 'measurement')}. Measure {left:,} more."
            return Finding("continue", reason, next_sample_size=left)
        sample = Normal.of(values := _values(evidence))
        if not (deviation := self.standard_deviation or sample.deviation):
            return _without_spread(sample, outside)
        distances = self._distances(sample)
        estimate = min(sum(map(self.estimate, distances)), 1.0)
        is_accepted, reason = self._judge(min(distances), estimate)
        warnings = [*self._sample_warnings(values, sample, is_accepted)]
        if is_accepted and outside:
            message = (
                f"The plan accepts the lot, though its sample has {counted(outside, 'unit')} outside the limits. Ship "
                "no such unit, and check whether the customer rejects a lot for one."
            )
            warnings.append(Caution("measurement_outside_limits", message))
        spread = f"The sample's standard deviation is {measured(sample.deviation, deviation)}"
        spread += f", and the known one {exactly(deviation)}" if self.standard_deviation else ""
        sentences = [f"The mean, {measured(sample.mean, deviation)}, is {reason}.", f"{spread}."]
        if NEGLIGIBLE < estimate < 0.999:
            sentences.append(f"If the lot is normal, an estimated {percentage(estimate, 4)} of it is nonconforming.")
        # Good normal lots near a limit often fail as lognormal, so this is no warning.
        if is_accepted and self._fails_as_lognormal(values):
            sentences.append("The verdict leans on normality: taken as lognormal, these measurements would not pass.")
        return Finding(
            "accept" if is_accepted else "reject",
            " ".join(sentences),
            is_over=True,
            warnings=tuple(warnings),
            measured=MeasuredLot(sample.mean, deviation, estimate),
        )

    def bound(self, evidence: Evidence, confidence: float) -> Fraction | None:
        """Exact for one limit: the quality that a plan with the distance observed would seldom accept.

        For two it is the sum of their bounds, which errs on the safe side.
        """
        distances = self._distances(Normal.of(_values(evidence)))
        observed = (replace(self, critical_distance=min(max(q, -_MOST_OBSERVED), _MOST_OBSERVED)) for q in distances)
        total = sum(float(plan.fraction_accepted(1 - confidence).failing) for plan in observed)
        return Fraction.of(min(max(total, 1e-300), 1.0))

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        sample, k, known = counted(self.units, "unit"), number(self.critical_distance), self.standard_deviation
        named = [(side, at) for side, at in zip(("lower", "upper"), self.limits, strict=True) if math.isfinite(at)]
        where = " and ".join(
            f"{'above' if side == 'lower' else 'below'} the {side} limit, {exactly(at)}," for side, at in named
        )
        rule = f"Accept the lot if the mean is at least {k} standard deviations {where}"
        recording = "Record every measurement, with all the digits that the gauge gives, and leave none out."
        if not known:
            recording += " The standard deviation is the sample's, with n − 1 in the denominator."
        if self.has_two_limits and (most := self.estimate(self.critical_distance)):
            rule += f" and the estimated fraction beyond the two is at most {percentage(most, 4)};"
            recording += (
                f" A mean {number(self._centred_distance)} standard deviations or more inside both limits is sure to "
                "pass. If it is nearer, have the service estimate the fraction beyond them."
            )
        spread = f". The standard deviation is known to be {exactly(known)}" if known else " and standard deviation"
        return PlanText(
            name="Variables",
            summary=f"{sample} measured, distance ≥ {k}",
            figures=[
                ("Units", f"{self.units:,}"),
                *((f"{side.capitalize()} limit", exactly(at)) for side, at in named),
                ("Accept: standard deviations inside", f"≥ {k}"),
            ],
            sampling=f"Measure {sample}, drawn at random, and find their mean{spread}.",
            recording=recording,
            rule=f"{rule[:-1]}; otherwise reject it.",
            model="Measurements are normal. A unit is nonconforming if it lies beyond a limit.",
            assumptions=list(self._assumptions()),
        )

    def _assumptions(self) -> Iterator[str]:
        yield "Units are drawn at random from one stable process, and the gauge's error is small beside their spread."
        yield "The risks rest on the normal tail: skewed or mixed lots can have far more nonconforming than estimated."
        if self.standard_deviation:
            yield "Every lot has the known standard deviation."
        if (widest := self.maximum_standard_deviation) is not None:
            yield f"No lot with a standard deviation above {number(widest)} is accepted."
            yield "The risks are exact for a lot near one limit, and close for one that spills over both."

    def _fails_as_lognormal(self, values: Array) -> bool:
        if self.standard_deviation or not (rival := lognormal_rival(values, self.limits)):
            return False
        return any(side * rival.scores(limit) < self.critical_distance for side, limit in self.limits.given.items())

    def _sample_warnings(self, values: Array, sample: Normal, is_accepted: bool) -> Iterator[Caution]:
        """What the sample says against the plan's assumptions."""
        if sample.deviation:
            readings = Readings(values)
            if readings.reject(sample):
                message = (
                    "The measurements do not look normal (Anderson-Darling test, 1% level), and the verdict, the "
                    "estimate and the bound all assume that they are. Look for a mistyped value or a mixed lot; if "
                    "the shape is real, inspect by attributes."
                )
                yield Caution("not_normal", message)
            elif is_accepted:
                judged_by = replace(sample, deviation=self.standard_deviation or sample.deviation)
                yield from skew_warnings(values, judged_by, self.limits, self.critical_distance)
            yield from readings.gauge_warnings(sample, self.limits)
        if known := self.standard_deviation:
            above = chi_survival(min(sample.deviation / known, 1e100), sample.degrees_of_freedom)
            # A wider spread puts the consumer at risk; a far narrower one suggests another unit, or a stuck gauge.
            if above < FALSE_ALARMS or above > 1 - FALSE_ALARMS / 10:
                message = (
                    f"The sample's standard deviation, {number(sample.deviation)}, is too far from the known one, "
                    f"{number(known)}, to be chance. The verdict uses the known one: check it, or use a plan "
                    "without it."
                )
                yield Caution("standard_deviation_differs", message)

    @property
    def _centred_distance(self) -> float:
        """The least distance at which a lot midway between two limits is accepted."""
        n, half = self.units, self.estimate(self.critical_distance) / 2
        if not half:
            return self.critical_distance
        if self.standard_deviation:
            return -float(ndtri(half)) / math.sqrt(n / (n - 1))
        return (1 - 2 * float(betaincinv(n / 2 - 1, n / 2 - 1, half))) * (n - 1) / math.sqrt(n)

    def _distances(self, sample: Normal) -> list[float]:
        """From the mean to each limit, in standard deviations; negative beyond it."""
        gaps = sample.mean - self.limits.lower, self.limits.upper - sample.mean
        return [gap / (self.standard_deviation or sample.deviation) for gap in gaps if math.isfinite(gap)]

    def _judge(self, distance: float, estimate: float) -> tuple[bool, str]:
        k, limit = self.critical_distance, "the nearer limit" if self.has_two_limits else "the limit"
        if distance < 0:
            return False, f"beyond {limit}"
        reason = f"{number(distance)} standard deviations inside {limit}, where {number(k)} are needed"
        if not holds(k, distance):
            return False, reason
        if self.has_two_limits and not holds(estimate, most := max(self.estimate(k), self.estimate(distance))):
            return False, f"{reason}, but more than the {percentage(most, 4)} allowed lies beyond the two together"
        return True, reason

    def _beyond(self, z: Real, k: float) -> Real:
        """The chance that the distance observed is below k; negating both gives the other tail."""
        if self.standard_deviation:
            return ndtr(math.sqrt(self.units) * (k - z))
        return distance_cdf(k, z, self.units, self.units - 1)

    def _guess(self, deviations: float) -> float:
        """The fraction at which k lies so many standard errors short of z, by the normal approximation."""
        k = self.critical_distance
        z = k + deviations * math.sqrt((1 + k * k / 2) / self.units)
        return float(ndtr(-min(max(z, -2.0), 7.0)))


def fewest_units(deviation_is_known: bool) -> int:
    """The least sample that gives an estimate of the fraction nonconforming."""
    return 2 if deviation_is_known else 3


def normal_distance(fraction: Fraction) -> Real:
    """The z at which this fraction lies beyond a limit, from its smaller tail."""
    return np.where(fraction.failing < 0.5, -ndtri(fraction.failing), ndtri(fraction.surviving))[()]


def _fraction_at(z: float) -> Fraction:
    return Fraction(float(ndtr(-z)), float(ndtr(z)))


def _values(evidence: Evidence) -> Array:
    return np.array(evidence.results[0].measurements, dtype=float)


def _without_spread(sample: Normal, outside: int) -> Finding:
    seen, lot = f"Every measurement is {exactly(sample.mean)}", MeasuredLot(sample.mean, 0.0, None)
    why = "Measurements with no spread give no estimate."
    if outside:
        return Finding("reject", f"{seen}, which is outside the limits.", measured=lot, no_bound_reason=why)
    reason = (
        f"{seen}, so the lot's spread is unknown: the gauge may be too coarse, or stuck. Measure with more digits, or "
        "use a plan with a known standard deviation."
    )
    return Finding("inconclusive", reason, measured=lot, no_bound_reason=why)
