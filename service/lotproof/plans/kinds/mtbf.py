"""The fixed-duration test of a constant failure rate: accept at c failures or fewer in a total time on test."""

from dataclasses import dataclass, replace

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import Caution, InvalidRequest, NoPlan
from lotproof.plans.kinds.shared.instructions import fixed_figures, fixed_rule
from lotproof.plans.layouts import TotalTimeLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Finding, Life, LifePlan, LifeShown, PlanText
from lotproof.plans.results import Evidence, Result
from lotproof.plans.risks import PlanTooLarge, RiskPoint, holds, nudged
from lotproof.plans.words import Unit, chance
from lotproof.roots import least
from lotproof.special import gammainc, gammaincc, gammainccinv, gammaincinv
from lotproof.words import counted


@dataclass(frozen=True)
class MtbfPlan(LifePlan):
    specified_mtbf: float
    total_time: float
    acceptance_number: int

    @property
    def units(self) -> int:
        """None in particular: any number may share the time."""
        return 0

    def check(self) -> None:
        if not 1e-300 < self._exposure < 1e300:
            raise InvalidRequest("Give the total time and the specified MTBF in the same unit.", "/total_time")

    @property
    def specified(self) -> Life:
        return Life("MTBF", self.specified_mtbf)

    @np.errstate(over="ignore")
    def acceptance(self, life_ratio: Real) -> Real:
        return gammaincc(self.acceptance_number + 1.0, np.divide(self._exposure, life_ratio))

    @np.errstate(over="ignore")
    def rejection(self, life_ratio: Real) -> Real:
        return gammainc(self.acceptance_number + 1.0, np.divide(self._exposure, life_ratio))

    def life_accepted(self, risk: float) -> float:
        return self._life_ratio(gammainccinv(self.acceptance_number + 1.0, risk))

    def life_rejected(self, risk: float) -> float:
        return self._life_ratio(gammaincinv(self.acceptance_number + 1.0, risk))

    def result_layout(self) -> TotalTimeLayout:
        return TotalTimeLayout(self.total_time, self.acceptance_number + 1)

    def decide(self, evidence: Evidence) -> Finding:
        if not evidence.tallies:
            return Finding("continue", "No results have been reported yet.")
        failures, allowed, running = evidence.total.failures, self.acceptance_number, evidence.running
        if (late := len(evidence.results[0].failure_times or ()) - failures) > 0:
            message = (
                f"The plan ended at {evidence.unit.duration(self.total_time)}, and this is the verdict there. It "
                f"leaves out {counted(late, 'later failure')}."
            )
            on_time = replace(evidence, results=[Result(failures)])
            return self.decide(on_time)._replace(warnings=(Caution("test_overran", message),))
        if failures > allowed:
            return Finding("reject", f"{counted(failures, 'failure')}, more than the {allowed:,} allowed.", not running)
        within = f"{counted(failures, 'failure')}, within the {allowed:,} allowed"
        return Finding("continue", f"So far {within}; {running}.") if running else Finding("accept", f"{within}.", True)

    def bound(self, evidence: Evidence, confidence: float) -> LifeShown:
        """The chi-square bound. Time run past the plan counts, and so do its failures, though not in the verdict."""
        time, failures = max(self.total_time, evidence.elapsed_time or 0.0), evidence.total.failures
        failures += sum(self.total_time < late <= time for late in evidence.results[0].failure_times or ())
        return LifeShown(MtbfPlan(self.specified_mtbf, time, failures).life_accepted(1 - confidence))

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        time, allowed = unit.duration(self.total_time), self.acceptance_number
        return PlanText(
            name="MTBF",
            summary=f"{time} in all, accept ≤ {allowed:,}",
            figures=[("Total time on test", time), *fixed_figures(allowed)],
            sampling=f"Run units, repairing or replacing any that fail, until their times on test add up to {time}.",
            recording=(
                "Draw the units at random from the lot; any number of them may share the test. Record each failure. "
                "Time spent out of service does not count."
            ),
            rule=fixed_rule(allowed),
            model="Times between failures are exponential.",
            assumptions=[
                "The failure rate is constant: there are no early failures and no wear-out during the test.",
                "Failures are independent, and a repaired or replaced unit has the same failure rate.",
            ],
        )

    @np.errstate(all="ignore")
    def _life_ratio(self, expected_failures: Real) -> float:
        return float(np.divide(self._exposure, expected_failures))

    @property
    def _exposure(self) -> float:
        return self.total_time / self.specified_mtbf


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
            f"{chance(float(plan.rejection(good)))}. An acceptance number of {needed:,} would hold both risks.",
            "/acceptance_number",
        )
    return plan
