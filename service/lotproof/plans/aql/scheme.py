"""The operating characteristic of the whole scheme: three plans, and the switching rules between them.

The rules are a Markov chain that starts afresh at each switch to normal. So a severity's long-run share of the lots is
its share of the mean cycle from one such switch to the next, which has a closed form.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.plans.aql.switching import REJECTIONS_TO_STOP, RUN_TO_NORMAL, RUN_TO_REDUCED, WINDOW
from lotproof.plans.kinds.aql import AqlPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.oc import DEFAULT_POINTS, curve_work, operating_characteristic
from lotproof.plans.risks import Fraction
from lotproof.plans.worst_cases import for_consumer, for_producer


@dataclass(frozen=True)
class SchemeCurve:
    """One value per point, for a long run of lots of that quality, restarted at once after each stop."""

    fraction: Array
    life_ratio: Array | None
    acceptance_probability: Array
    average_sample_number: Array
    normal_share: Array
    tightened_share: Array
    reduced_share: Array
    stops_per_lot: Array
    # Over a guarded test's worst cases, at the same life.
    least_acceptance_probability: Array | None = None
    greatest_acceptance_probability: Array | None = None


@dataclass(frozen=True)
class Scheme:
    """The plans of one lot size, level and AQL. There is no reduced plan unless reduction is allowed."""

    normal: AqlPlan
    tightened: AqlPlan
    reduced: AqlPlan | None = None

    def work(self, given_points: int, life_test: LifeTest | None = None) -> int:
        """The operations for the curve: a pass for the grid, one for each plan, and one for the gap."""
        curves = 3 if life_test and life_test.worst_cases else 1
        return curve_work(self.normal, given_points) + curves * self.normal.work(4, given_points or DEFAULT_POINTS)

    def curve(self, life_test: LifeTest | None = None, fractions: Array | None = None) -> SchemeCurve:
        """The curve at these fractions, or across the fall of the normal plan's."""
        grid = operating_characteristic(self.normal, life_test, fractions=fractions)
        assert grid.fraction is not None
        curve = self._at(Fraction.of(grid.fraction), grid.life_ratio)
        if life_test is None or not life_test.worst_cases or grid.life_ratio is None:
            return curve
        with np.errstate(all="ignore"):
            worst = [side(life_test).fractions(grid.life_ratio) for side in (for_producer, for_consumer)]
        least, greatest = (self._at(quality, None).acceptance_probability for quality in worst)
        return replace(curve, least_acceptance_probability=least, greatest_acceptance_probability=greatest)

    def _at(self, quality: Fraction, life_ratio: Array | None) -> SchemeCurve:
        outcomes = [plan.outcomes(quality) for plan in (self.normal, self.tightened, self.reduced or self.normal)]
        normal, tightened, _ = outcomes
        on_normal, tightenings, reductions = _normal_spell(normal.acceptance, normal.rejection, bool(self.reduced))
        # A stop comes at a rejection, so restarting loses no run: tightened inspection lasts until a full run.
        full_run, per_attempt = tightened.acceptance**RUN_TO_NORMAL, _geometric_sum(tightened.acceptance, RUN_TO_NORMAL)
        ending = self.reduced.rejection_or_gap(quality) if self.reduced else 1.0
        # The three mean spells, multiplied by `full_run` and `ending` because either may be 0.
        lots = np.array([on_normal * full_run * ending, tightenings * per_attempt * ending, reductions * full_run])
        shares = lots / lots.sum(axis=0)
        broken_run = tightened.rejection * per_attempt
        stops = broken_run**REJECTIONS_TO_STOP / (per_attempt * _geometric_sum(broken_run, REJECTIONS_TO_STOP))
        accepted = (shares * [each.acceptance for each in outcomes]).sum(axis=0)
        sampled = sum(share * each.average_sample_number for share, each in zip(shares, outcomes, strict=True))
        return SchemeCurve(
            np.asarray(quality.failing),
            life_ratio,
            np.minimum(accepted, 1.0),
            np.asarray(sampled),
            normal_share=shares[0],
            tightened_share=shares[1],
            reduced_share=shares[2],
            stops_per_lot=shares[1] * stops,
        )


def _normal_spell(accepted: Real, rejected: Real, may_reduce: bool) -> tuple[Real, Real, Real]:
    """In proportion: the mean lots in a spell of normal inspection, and its chances to end tightened and reduced."""
    # After one rejection, the chance of another within the window.
    again = rejected * _geometric_sum(accepted, WINDOW - 1)
    if not may_reduce:
        return 1 + again, rejected * again, 0.0
    # A run ends in a rejection or in reduction. The spell is its first run, and one more for each rejection survived.
    full_run, per_run = accepted**RUN_TO_REDUCED, _geometric_sum(accepted, RUN_TO_REDUCED)
    later_runs = rejected * per_run / (again + full_run)
    return per_run * (1 + later_runs), later_runs * again, full_run * (1 + later_runs)


def _geometric_sum(ratio: Real, terms: int) -> Real:
    return sum(ratio**power for power in range(terms))
