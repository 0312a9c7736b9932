"""The confidence bound that a finished test supports. Callers count withdrawn units as failed, which is safe."""

from dataclasses import dataclass, replace

from lotproof.plans.counts import Hypergeometric
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan, Stage
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import SamplingPlan
from lotproof.plans.risks import Fraction


@dataclass(frozen=True)
class Bound:
    """The fraction failing is at most `fraction`, and the life at least `life`, where each applies."""

    confidence: float
    fraction: float | None
    life_ratio: float | None
    life: float | None


def fixed_sample_bound(
    plan: SinglePlan | GroupPlan, life_test: LifeTest | None, failures: int, confidence: float
) -> Bound:
    """The exact (Clopper-Pearson) bound. Whatever the rule for groups, their total carries all the information."""
    fraction = plan.counts.fraction_accepted(failures, plan.units, 1 - confidence) if failures < plan.units else None
    return _bound(plan, fraction, life_test, confidence)


def staged_bound(
    plan: MultiplePlan, life_test: LifeTest | None, stage: int, units: int, failures: int, confidence: float
) -> Bound:
    """The exact bound for a test that stopped in this stage, after so many units and failures.

    A fixed-sample bound would ignore that the results chose the sample size. Outcomes are ranked instead by how early
    they accept, then by their count (Jennison and Turnbull, Technometrics 1983), and the chance of one at least as good
    as this is the acceptance probability of the plan cut short here.
    """
    size = units - sum(earlier.sample_size for earlier in plan.stages[:stage])
    if plan.curtailed and failures >= plan.stages[stage].rejection_number:
        # As good as a rejection at this unit is anything that was not rejected before it.
        size, failures = size - 1, plan.stages[stage].rejection_number - 1
    cut = plan.cut(stage, Stage(size, failures, failures + 1))
    hopeless = cut.acceptance(Fraction(1.0, 0.0)) >= 1 - confidence
    return _bound(cut, None if hopeless else cut.fraction_accepted(1 - confidence), life_test, confidence)


def mtbf_bound(plan: MtbfPlan, failures: int, confidence: float) -> Bound:
    life_ratio = replace(plan, acceptance_number=failures).life_ratio_accepted(1 - confidence)
    return Bound(confidence, None, life_ratio, life_ratio * plan.specified_mtbf)


def _bound(plan: SamplingPlan, ruled_out: Fraction | None, life_test: LifeTest | None, confidence: float) -> Bound:
    """`ruled_out` is the least fraction that the results rule out, if they rule out any."""
    fraction = 1.0 if ruled_out is None else float(ruled_out.failing)
    if ruled_out is not None and isinstance(plan.counts, Hypergeometric):
        fraction = float(plan.counts.holding(plan.counts.defectives(ruled_out) - 1).failing)
    if life_test is None:
        return Bound(confidence, fraction, None, None)
    # If every unit may fail, the life may be as short as any, even where the distribution has an upper end.
    life_ratio = float(life_test.life_ratio(ruled_out)) if ruled_out and ruled_out.surviving > 0 else 0.0
    return Bound(confidence, fraction, life_ratio, life_ratio * life_test.specified_life)
