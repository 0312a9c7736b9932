"""The AQL plan: a plan with the numbers of MIL-STD-105E, whose last stage may have a gap, or one of zero acceptance."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from lotproof.arrays import Real
from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.aql.label import Label, labelled_stages
from lotproof.plans.aql.tables import LIMITING_RISK, Level, Severity
from lotproof.plans.aql.zero_acceptance import limiting_lot
from lotproof.plans.counts import BINOMIAL, Counts, Hypergeometric
from lotproof.plans.kinds.multiple import MultiplePlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.layouts import CountLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import Finding, FractionPlan, PlanText
from lotproof.plans.results import Evidence, Stage
from lotproof.plans.risks import Fraction, Outcomes, RiskPoint
from lotproof.plans.words import Unit
from lotproof.words import counted

_BACK_TO_NORMAL = "go back to normal inspection from the next lot"
_WHOLE_LOT = "The whole lot is inspected, so the risks and any bound describe the process that made it."
COMPUTED = "This plan is computed, and is no published table's."


@dataclass(frozen=True)
class AqlPlan(FractionPlan):
    """A count that ends between the last stage's two numbers accepts the lot, but ends reduced inspection.

    The numbers alone decide. The other fields only say where in the tables they came from.
    """

    stages: tuple[Stage, ...]
    counts: Counts = BINOMIAL
    lot_size: int | None = None
    aql_percent: float | None = None
    level: Level | None = None
    severity: Severity | None = None

    @cached_property
    def closed(self) -> SinglePlan | MultiplePlan:
        """The plan that gives the same verdicts, with no gap."""
        *earlier, (size, _, rejection_number) = self.stages
        if not earlier:
            return SinglePlan(size, rejection_number - 1, self.counts, self.lot_size)
        return MultiplePlan((*earlier, Stage(size, rejection_number - 1, rejection_number)), self.counts, self.lot_size)

    @property
    def gap(self) -> range:
        return range(self.stages[-1].acceptance_number + 1, self.stages[-1].rejection_number)

    @property
    def units(self) -> int:
        return self.closed.units

    @property
    def inspects_whole_lot(self) -> bool:
        return self.stages[0].sample_size == self.lot_size

    @property
    def is_zero_acceptance(self) -> bool:
        return isinstance(self.counts, Hypergeometric) and [stage[1:] for stage in self.stages] == [(0, 1)]

    @property
    def label(self) -> Label:
        return Label(self.aql_percent, self.level, self.severity, self.lot_size)

    @property
    def matches_label(self) -> bool:
        return self.stages in labelled_stages(self.label, self.is_zero_acceptance)

    def warnings(self) -> list[Caution]:
        if self.aql_percent is None or self.matches_label:
            return []
        label = self.label.words + (f" for a lot of {self.lot_size:,}" if self.lot_size else "")
        alike = [s for s in labelled_stages(self.label, self.is_zero_acceptance) if len(s) == len(self.stages) == 1]
        message = f"The plan is labelled {label}, but its numbers are not that plan's"
        if len(alike) == 1:
            size, accepted, rejected = alike[0][0]
            message += f" ({counted(size, 'unit')}, accept ≤ {accepted:,}, reject ≥ {rejected:,})"
        return [Caution("plan_differs_from_standard", f"{message}. Its own numbers were used. Look it up again.")]

    def rated_points(self) -> tuple[RiskPoint, RiskPoint | None]:
        """The limiting quality and the AQL, each with its risk. An AQL describes a process, never one finite lot."""
        if self.is_zero_acceptance and self.matches_label and (standard := self.label.single_stage):
            assert self.lot_size is not None
            # It was computed for the standard plan's limiting lot.
            quality = limiting_lot(standard, self.lot_size).quality
            limiting = RiskPoint(float(self.acceptance(quality)), quality)
        else:
            limiting = _limiting_quality(self.stages, self.counts)
        if self.aql_percent is None or (self.aql_percent >= 100 and not self.counts.is_rate):
            return limiting, None
        counts = BINOMIAL if isinstance(self.counts, Hypergeometric) else self.counts
        return limiting, _risk_at_aql(self.stages, counts, self.aql_percent)

    def check(self) -> None:
        *earlier, (size, accepted, rejected) = self.stages
        last = f"/stages/{len(earlier)}"
        if accepted < max([0, *(stage.acceptance_number for stage in earlier)]):
            message = "The last stage needs an acceptance_number, no lower than any before it."
            raise InvalidRequest(message, f"{last}/acceptance_number")
        if rejected <= accepted:
            raise InvalidRequest("Give a rejection_number above the acceptance_number.", f"{last}/rejection_number")
        if rejected - 1 > self.counts.largest_number(self.units):
            message = f"This would accept every lot: {self.units:,} units cannot reach the rejection_number."
            raise InvalidRequest(message, f"{last}/rejection_number")
        MultiplePlan((*earlier, Stage(size, rejected - 1, rejected)), self.counts, self.lot_size).check()

    def acceptance(self, fraction: Fraction) -> Real:
        return self.closed.acceptance(fraction)

    def rejection(self, fraction: Fraction) -> Real:
        return self.closed.rejection(fraction)

    def outcomes(self, fraction: Fraction) -> Outcomes:
        return self.closed.outcomes(fraction)

    def rejection_or_gap(self, fraction: Fraction) -> Real:
        """The chance of a lot that ends reduced inspection."""
        stages = tuple(Stage(size, accepted, min(rejected, self.gap.start)) for size, accepted, rejected in self.stages)
        return replace(self, stages=stages).rejection(fraction)

    def fraction_accepted(self, risk: float) -> Fraction:
        return self.closed.fraction_accepted(risk)

    def fraction_rejected(self, risk: float) -> Fraction:
        return self.closed.fraction_rejected(risk)

    def work(self, passes: int, points: int) -> int:
        return self.closed.work(passes, points)

    def result_layout(self) -> CountLayout:
        return replace(self.closed.result_layout(), stages=self.stages)

    def decide(self, evidence: Evidence) -> Finding:
        finding = self.closed.decide(evidence)
        if finding.verdict != "accept" or evidence.total.at_worst not in self.gap:
            return finding
        reason = f"{finding.reason} That is above the acceptance number, {self.gap.start - 1:,}: {_BACK_TO_NORMAL}."
        return finding._replace(reason=reason, in_gap=True)

    def bound(self, evidence: Evidence, confidence: float) -> Fraction | None:
        return self.closed.bound(evidence, confidence)

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        text = self.closed.describe(life_test, unit)
        text = replace(text, name="Zero-acceptance" if self.is_zero_acceptance else f"AQL {text.name.lower()}")
        if self.gap:
            rule = f"{text.rule} If it is accepted with more than {self.gap.start - 1:,}, {_BACK_TO_NORMAL}."
            text = replace(text, rule=rule, figures=[*text.figures, ("Back to normal", f"≥ {self.gap.start:,}")])
        if self.matches_label:
            origin, source = self.label.words, "Computed for" if self.is_zero_acceptance else "MIL-STD-105E"
            text = replace(text, summary=f"{origin}: {text.summary}", figures=[*text.figures, (source, origin)])
            if self.is_zero_acceptance:
                text = replace(text, assumptions=[*text.assumptions, COMPUTED])
        if self.inspects_whole_lot:
            text = replace(text, sampling=f"{text.sampling} That is the whole lot.")
            if not isinstance(self.counts, Hypergeometric):
                text = replace(text, assumptions=[*text.assumptions, _WHOLE_LOT])
        return text


# These two are most of a look-up's cost, and often asked for.
@lru_cache(1024)
def _limiting_quality(stages: tuple[Stage, ...], counts: Counts) -> RiskPoint:
    plan = AqlPlan(stages, counts, counts.lot_size if isinstance(counts, Hypergeometric) else None)
    quality = plan.fraction_accepted(LIMITING_RISK)
    # A finite lot holds whole units, so its risk moves in steps.
    return RiskPoint(float(plan.acceptance(quality)) if plan.lot_size else LIMITING_RISK, quality)


@lru_cache(1024)
def _risk_at_aql(stages: tuple[Stage, ...], counts: Counts, aql_percent: float) -> RiskPoint:
    aql = Fraction.of(float(f"{aql_percent / 100:.6g}"))
    return RiskPoint(float(AqlPlan(stages, counts).rejection(aql)), aql)
