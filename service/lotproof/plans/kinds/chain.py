"""The chain plan (multiple dependent state): a doubtful sample is settled by the samples of the lots before it."""

from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.kinds.shared.fixed import check_can_reject
from lotproof.plans.kinds.shared.instructions import allowing, counting_text
from lotproof.plans.kinds.shared.inverse import first_within, last_within
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.layouts import CountLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Finding, FractionPlan, PlanText
from lotproof.plans.results import Evidence, Stage
from lotproof.plans.risks import Fraction, RiskPoint, holds
from lotproof.plans.words import Unit, chance
from lotproof.words import counted, plural


@dataclass(frozen=True)
class ChainPlan(FractionPlan):
    """Accept at `acceptance_number` failures or fewer; at up to `conditional_number` only if each of the
    `previous_lots` lots before did that well. Its curve is that of a run of lots of one quality."""

    sample_size: int
    acceptance_number: int
    conditional_number: int
    previous_lots: int

    @property
    def units(self) -> int:
        return self.sample_size

    @property
    def after_good_lots(self) -> SinglePlan:
        """What the plan amounts to for a lot that follows good ones."""
        return SinglePlan(self.sample_size, self.conditional_number)

    def check(self) -> None:
        check_can_reject(self.acceptance_number, self.units)
        if not self.acceptance_number < self.conditional_number < self.units:
            message = "Give a conditional number above the acceptance number, and below the sample size."
            raise InvalidRequest(message, "/conditional_number")

    def acceptance(self, fraction: Fraction) -> Real:
        outright = BINOMIAL.at_most(self.acceptance_number, self.units, fraction)
        doubtful = BINOMIAL.at_most(self.conditional_number, self.units, fraction) - outright
        return outright + doubtful * outright**self.previous_lots

    def rejection(self, fraction: Fraction) -> Real:
        not_outright = BINOMIAL.more_than(self.acceptance_number, self.units, fraction)
        too_many = BINOMIAL.more_than(self.conditional_number, self.units, fraction)
        with np.errstate(divide="ignore"):
            chain_broken: Real = -np.expm1(self.previous_lots * np.log1p(-not_outright))
        return too_many + (not_outright - too_many) * chain_broken

    def fraction_accepted(self, risk: float) -> Fraction:
        return first_within(risk, self.acceptance, self._centre, BINOMIAL)

    def fraction_rejected(self, risk: float) -> Fraction:
        return last_within(risk, self.rejection, self._centre, BINOMIAL)

    def risk_warnings(self, consumer: RiskPoint) -> list[Caution]:
        if holds(isolated := float(self.after_good_lots.acceptance(consumer.quality)), consumer.risk):
            return []
        message = (
            "The consumer's risk holds only in a run of lots of one quality. One such lot that follows good ones is "
            f"accepted with a chance of {chance(isolated)}. Where that matters, use a single plan."
        )
        return [Caution("isolated_lot_risk", message)]

    def result_layout(self) -> CountLayout:
        stage = Stage(self.units, self.acceptance_number, self.conditional_number + 1)
        return CountLayout([stage], previous_lots=self.previous_lots)

    def decide(self, evidence: Evidence) -> Finding:
        previous, outright = evidence.previous_failures[-self.previous_lots :], self.acceptance_number
        missing, worst = self.previous_lots - len(previous), max(previous, default=0)
        is_unbroken = not missing and worst <= outright
        finding = SinglePlan(self.units, self.conditional_number if is_unbroken else outright).decide(evidence)
        if evidence.total.at_worst <= outright or evidence.total.failures > self.conditional_number:
            return finding
        if is_unbroken:
            why = f"That many are allowed because {self._lots_before} had {_at_most(outright)}."
        elif worst > outright:
            why = f"No more are allowed because an earlier lot in the chain had {counted(worst, evidence.noun)}."
        else:
            why = (
                f"Up to {self.conditional_number:,} would be allowed if {self._lots_before} had {_at_most(outright)}, "
                f"but the results of {counted(len(previous), 'earlier lot')} were given."
            )
        return finding._replace(reason=f"{finding.reason} {why}")

    def bound(self, evidence: Evidence, confidence: float) -> Fraction | None:
        """The bound from this lot's own sample: the lots before it may have been better."""
        return self.after_good_lots.bound(evidence, confidence)

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        sample, outright, conditional = counted(self.units, "unit"), self.acceptance_number, self.conditional_number
        noun = self.counts.noun_for(life_test is not None)
        return counting_text(
            self,
            life_test,
            unit,
            name="Chain",
            summary=(f"Chain, {sample}", f", accept ≤ {outright:,} or ≤ {conditional:,}"),
            figures=[
                ("Units", f"{self.units:,}"),
                (f"Accept: {plural(noun)}", f"≤ {outright:,}"),
                (f"Accept after {counted(self.previous_lots, 'such lot')}", f"≤ {conditional:,}"),
            ],
            sample=sample,
            rule=(
                f"Accept the lot {allowing(outright, noun)}, or with up to {conditional:,} if {self._lots_before} had "
                f"{_at_most(outright)}; otherwise reject it."
            ),
        )

    @property
    def _lots_before(self) -> str:
        return "the lot before" if self.previous_lots == 1 else f"each of the {self.previous_lots:,} lots before"

    @property
    def _centre(self) -> float:
        return (self.acceptance_number + 1) / (self.units + 1)


def _at_most(failures: int) -> str:
    return f"at most {failures:,}" if failures else "none"
