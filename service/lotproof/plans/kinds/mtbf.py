"""The fixed-duration test of a constant failure rate: accept at c failures or fewer in a total time on test."""

from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import InvalidRequest, NoPlan
from lotproof.plans.risks import PlanTooLarge, RiskPoint, holds, nudged
from lotproof.plans.search import least
from lotproof.plans.special import gammainc, gammaincc, gammainccinv, gammaincinv
from lotproof.plans.words import counted, percentage


@dataclass(frozen=True)
class MtbfPlan:
    """Qualities are life ratios: the true MTBF over the specified one."""

    specified_mtbf: float
    total_time: float
    acceptance_number: int

    def acceptance(self, life_ratio: Real) -> Real:
        return gammaincc(self.acceptance_number + 1.0, self._over(life_ratio))

    def rejection(self, life_ratio: Real) -> Real:
        return gammainc(self.acceptance_number + 1.0, self._over(life_ratio))

    def life_ratio_accepted(self, risk: float) -> float:
        """The greatest life ratio that is accepted with no more than this chance."""
        return float(self._over(gammainccinv(self.acceptance_number + 1.0, risk)))

    def life_ratio_rejected(self, risk: float) -> float:
        """The least life ratio that is rejected with no more than this chance."""
        ratio = float(self._over(gammaincinv(self.acceptance_number + 1.0, risk)))
        return nudged(ratio, lambda trial: holds(self.rejection(trial), risk), 1)

    @np.errstate(all="ignore")
    def _over(self, divisor: Real) -> Real:
        """The expected failures at a life ratio; equally, the life ratio at which so many are expected."""
        return np.divide(self.total_time / self.specified_mtbf, divisor)


def design_mtbf(
    specified_mtbf: float,
    consumer: RiskPoint,
    producer: RiskPoint,
    max_failures: int,
    acceptance_number: int | None = None,
) -> MtbfPlan:
    """The shortest test that holds the consumer's risk, and the producer's if it has a life ratio."""
    bad, good = consumer.life_ratio or 1.0, producer.life_ratio

    def shortest(c: int) -> MtbfPlan:
        time = float(gammainccinv(c + 1.0, consumer.risk)) * bad * specified_mtbf
        if not (1e-300 < time < 1e300 and 1e-300 < time / specified_mtbf < 1e300):
            message = "The total time is beyond the range of the arithmetic. Use another unit of time or life ratio."
            raise InvalidRequest(message, "/specified_mtbf")
        time = nudged(time, lambda trial: holds(MtbfPlan(specified_mtbf, trial, c).acceptance(bad), consumer.risk), 1)
        return MtbfPlan(specified_mtbf, time, c)

    if good is None:
        return shortest(acceptance_number or 0)
    # Time is continuous, so here a larger acceptance number never hurts.
    needed = least(lambda c: holds(shortest(c).rejection(good), producer.risk), 0, 0, max_failures)
    if needed > max_failures:
        raise PlanTooLarge(
            f"These risks need more than the limit of {max_failures:,} failures (LOTPROOF_MAX_SAMPLE_SIZE). Allow more "
            "risk, or move the producer's life ratio further from the consumer's."
        )
    plan = shortest(needed if acceptance_number is None else acceptance_number)
    if plan.acceptance_number < needed:
        raise NoPlan(
            f"With {counted(plan.acceptance_number, 'failure')} allowed, the producer's risk is "
            f"{percentage(float(plan.rejection(good)))}. An acceptance number of {needed:,} would hold both risks.",
            "/acceptance_number",
        )
    return plan
