"""The operating characteristic of any plan, and what rectifying inspection makes of it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import InvalidRequest
from lotproof.plans.counts import Hypergeometric
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PASSES_PER_ROOT, FractionPlan, LifePlan, Plan
from lotproof.plans.risks import Fraction
from lotproof.plans.worst_cases import for_consumer, for_producer

DEFAULT_POINTS = 41
# A default grid runs between the qualities that are accepted, and rejected, with this chance.
_GRID_TAIL = 0.005
# The search for the outgoing quality limit: a wide grid, then narrower ones.
_LIMIT_PASSES, _WIDE, _NARROW = 8, 64, 17


@dataclass(frozen=True)
class OcCurve:
    """One value per point. A column that does not apply to the plan is None."""

    acceptance_probability: Array
    life_ratio: Array | None = None
    fraction: Array | None = None
    average_sample_number: Array | None = None
    average_outgoing_quality: Array | None = None
    average_total_inspection: Array | None = None
    # Over a guarded test's worst cases, at the same life.
    least_acceptance_probability: Array | None = None
    greatest_acceptance_probability: Array | None = None


def operating_characteristic(
    plan: Plan,
    life_test: LifeTest | None = None,
    life_ratios: Array | None = None,
    fractions: Array | None = None,
    points: int = DEFAULT_POINTS,
) -> OcCurve:
    """The curve at the life ratios or the fractions; with neither, at about `points` that span its fall."""
    if life_ratios is not None and fractions is not None:
        raise InvalidRequest("Give life ratios or fractions, not both.", "/fractions")
    if isinstance(plan, LifePlan):
        plan.life_scale(life_test)
        if fractions is not None:
            raise InvalidRequest("This plan has no fraction failing. Give life ratios.", "/fractions")
        if life_ratios is None:
            life_ratios = _spanning(plan.life_accepted(_GRID_TAIL), plan.life_rejected(_GRID_TAIL), points)
        sampled = np.full(life_ratios.shape, float(plan.units)) if plan.units else None
        return OcCurve(np.asarray(plan.acceptance(life_ratios)), life_ratios, None, sampled)
    if fractions is not None:
        plan.counts.check(float(fractions.max()), f"/fractions/{fractions.argmax()}")
    if (lives := plan.life_scale(life_test)) is None:
        if life_ratios is not None:
            raise InvalidRequest("Life ratios need a life test. Add one, or give fractions.", "/life_ratios")
        if fractions is None:
            fractions = _default_fractions(plan, points)
    elif fractions is None:
        if life_ratios is None:
            ends = plan.fraction_accepted(_GRID_TAIL), plan.fraction_rejected(_GRID_TAIL)
            low, high = (float(lives.life_ratio(_interior(plan, end))) for end in ends)
            life_ratios = _spanning(low, high, points)
        return _with_band(_curve(plan, _attainable(plan, lives.fractions(life_ratios)), life_ratios), plan, life_test)
    fraction = _attainable(plan, Fraction.of(fractions))
    return _with_band(
        _curve(plan, fraction, np.asarray(lives.life_ratio(fraction)) if lives else None), plan, life_test
    )


@np.errstate(all="ignore")
def _with_band(curve: OcCurve, plan: FractionPlan, life_test: LifeTest | None) -> OcCurve:
    if life_test is None or not life_test.worst_cases or curve.life_ratio is None:
        return curve
    least, greatest = (
        np.asarray(plan.acceptance(_attainable(plan, side(life_test).fractions(curve.life_ratio))))
        for side in (for_producer, for_consumer)
    )
    return replace(curve, least_acceptance_probability=least, greatest_acceptance_probability=greatest)


def curve_work(plan: Plan, given_points: int) -> int:
    """The operations for the curve at so many points, or at its own, with any outgoing quality limit."""
    passes, points = (1, given_points) if given_points else (2 * PASSES_PER_ROOT, 2 * PASSES_PER_ROOT + DEFAULT_POINTS)
    if plan.lot_size is None:
        return plan.work(passes, points)
    root = PASSES_PER_ROOT * plan.counts.is_rate
    return plan.work(passes + root + _LIMIT_PASSES, points + root + _WIDE + (_LIMIT_PASSES - 1) * _NARROW)


def outgoing_quality_limit(plan: FractionPlan) -> tuple[float, float]:
    """The worst average outgoing quality of a plan with a lot size, and the incoming fraction that gives it."""
    # A rate has no end, but the peak lies well before acceptance is as rare as this.
    top = float(plan.fraction_accepted(1e-4).failing) if plan.counts.is_rate else 1.0
    # The peak is above 1/(2·units), and later rounds close in on the best point of the one before.
    grid = np.geomspace(0.1 / plan.units, top, _WIDE)
    for _ in range(_LIMIT_PASSES):
        curve = _curve(plan, _attainable(plan, Fraction.of(grid)), None)
        assert curve.fraction is not None
        assert curve.average_outgoing_quality is not None
        fractions, first = np.unique(curve.fraction, return_index=True)
        outgoing = curve.average_outgoing_quality[first]
        best = int(outgoing.argmax())
        grid = np.linspace(fractions[max(best - 1, 0)], fractions[min(best + 1, len(fractions) - 1)], _NARROW)
    return float(outgoing[best]), float(fractions[best])


def _curve(plan: FractionPlan, fraction: Fraction, life_ratios: Array | None) -> OcCurve:
    failing = np.asarray(fraction.failing)
    acceptance, rejection, sampled, sampled_when_accepted = np.broadcast_arrays(*plan.outcomes(fraction))
    if plan.lot_size is None:
        return OcCurve(acceptance, life_ratios, failing, sampled)
    outgoing = failing * np.maximum(acceptance * plan.lot_size - sampled_when_accepted, 0.0) / plan.lot_size
    return OcCurve(
        acceptance, life_ratios, failing, sampled, outgoing, sampled_when_accepted + rejection * plan.lot_size
    )


def _attainable(plan: FractionPlan, fraction: Fraction) -> Fraction:
    if isinstance(plan.counts, Hypergeometric):
        # Halves round up, including those that fall just short by rounding.
        defectives = np.floor(np.asarray(fraction.failing) * plan.counts.lot_size + (0.5 + 1e-9)).astype(np.int64)
        return plan.counts.holding(np.minimum(defectives, plan.counts.lot_size))
    return fraction


def _default_fractions(plan: FractionPlan, points: int) -> Array:
    """Round steps from 0 to where acceptance is rare; from where rejection is, if the fall is steep."""
    low, high = float(plan.fraction_rejected(_GRID_TAIL).failing), float(plan.fraction_accepted(_GRID_TAIL).failing)
    low = low if high / 2 < low < high else 0.0
    rough = (high - low) / (points - 1)
    exponent = math.floor(math.log10(rough))
    step = min(m for m in (1, 2, 2.5, 5, 10) if m * 10.0**exponent >= rough * 0.999) * 10.0**exponent
    grid = np.round(np.arange(math.floor(low / step), math.ceil(high / step) + 1) * step, 1 - exponent)
    return np.unique(_attainable(plan, Fraction.of(grid if plan.counts.is_rate else np.minimum(grid, 1.0))).failing)


def _interior(plan: FractionPlan, fraction: Fraction) -> Fraction:
    """Fractions of 0 and 1 have no life ratio, but a finite lot or Poisson counts can end the curve at one."""
    edge = min(0.4 / (plan.lot_size or 1), _GRID_TAIL)
    if fraction.failing == 0:
        return Fraction.of(edge)
    return Fraction.of(1 - edge) if fraction.surviving == 0 else fraction


def _spanning(low: float, high: float, points: int) -> Array:
    """Life ratios in even proportion, with the specified life among them."""
    low, high = (min(max(end, 1e-300), 1e300) for end in (low, high))
    digits = 3 + max(0, -math.floor(math.log10(max(abs(math.log(high) - math.log(low)), 1e-9))))
    return np.unique([1.0, *(float(f"{ratio:.{digits}g}") for ratio in np.geomspace(low, high, points))])
