"""Plans that test in stages, until the failures so far accept or reject the lot."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import ClassVar, NamedTuple

from lotproof.arrays import Real
from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.kinds.shared.fixed import check_can_reject, check_within_lot
from lotproof.plans.kinds.shared.instructions import what_next
from lotproof.plans.kinds.shared.inverse import first_within, last_within
from lotproof.plans.kinds.shared.recursion import Recursion
from lotproof.plans.kinds.shared.reweighting import can_reweight, reweighted_acceptance
from lotproof.plans.layouts import CountLayout
from lotproof.plans.plan import Finding, FractionPlan, Verdict
from lotproof.plans.results import Evidence, Stage
from lotproof.plans.risks import Fraction, Outcomes
from lotproof.words import counted, plural


class Path(NamedTuple):
    """Where one reading of the withdrawn units leads: a verdict or not, at this entry, stage, unit and count."""

    verdict: Verdict
    entry: int
    stage: int
    units: int
    failures: int


@dataclass(frozen=True)
class StagedPlan(FractionPlan):
    """The base of kinds with stages. The last stage's rejection number is one above its acceptance number."""

    stages: tuple[Stage, ...]
    counts: Counts = BINOMIAL
    lot_size: int | None = None

    # Whether testing stops at the very unit that reaches the rejection number.
    curtailed: ClassVar[bool] = False
    # The name of the stages in a request.
    field: ClassVar[str] = "stages"

    @cached_property
    def units(self) -> int:
        return sum(stage.sample_size for stage in self.stages)

    def check(self) -> None:
        check_within_lot(self.units, self.lot_size, f"/{self.field}")
        accepted = rejected = 0
        for index, units in enumerate(accumulate(stage.sample_size for stage in self.stages)):
            here, (_, acceptance, rejection) = f"/{self.field}/{index}", self.stages[index]
            check_can_reject(acceptance, units, here, self.counts)
            if rejection <= acceptance:
                raise InvalidRequest("Give a rejection number above the acceptance number.", f"{here}/rejection_number")
            if 0 <= acceptance < accepted or rejection < rejected:
                raise InvalidRequest("Acceptance and rejection numbers are cumulative, so they cannot fall.", here)
            accepted, rejected = max(accepted, acceptance), rejection
        if acceptance != rejection - 1:
            remedy = "make the last rejection number one more than its acceptance number"
            raise InvalidRequest(f"The plan must end in a verdict: {remedy}.", here)

    def acceptance(self, fraction: Fraction) -> Real:
        return self.outcomes(fraction).acceptance

    def rejection(self, fraction: Fraction) -> Real:
        return self.outcomes(fraction).rejection

    def outcomes(self, fraction: Fraction) -> Outcomes:
        return self._recursion.outcomes(fraction)

    def fraction_accepted(self, risk: float) -> Fraction:
        quick = can_reweight(self.stages, self.counts)
        acceptance = reweighted_acceptance(self.stages, self.counts, self._centre) if quick else self.acceptance
        return first_within(risk, acceptance, self._centre, self.counts)

    def fraction_rejected(self, risk: float) -> Fraction:
        return last_within(risk, self.rejection, self._centre, self.counts)

    def work(self, passes: int, points: int) -> int:
        return self._recursion.work(passes, points, self.counts.work_per_tail(self.units))

    def result_layout(self) -> CountLayout:
        return CountLayout(self.stages, "unit" if self.curtailed else "stage", counts=self.counts)

    def decide(self, evidence: Evidence) -> Finding:
        total, running, lost = evidence.total, evidence.running, plural(evidence.lost)
        best = self._follow(evidence, [tally.failures for tally in evidence.tallies])
        worst = self._follow(evidence, [tally.at_worst for tally in evidence.tallies])
        last = max(best, worst, key=lambda path: path.entry)
        if last.verdict == "continue":
            doubt = f" The {lost} leave it open." if best.verdict != worst.verdict else ""
            if worst.verdict == "reject":
                doubt = f" With the {lost}, the lot can no longer be accepted."
            so_far = f"So far {counted(total.failures, evidence.noun)}"
            if running:
                return Finding("continue", f"{so_far}; {running}.{doubt}")
            size, step = self._next(last)
            step = f"{'Test' if evidence.noun == 'failure' else 'Inspect'} {step}"
            return Finding("continue", f"{so_far} in {counted(last.units, 'unit')}. {step}.{doubt}", False, size)
        if last.entry < len(evidence.tallies) - 1:
            return Finding(last.verdict, f"The plan ended {self._place(last)}.", entries_used=last.entry + 1)

        # A curtailed test is over at the failure that rejects; a stage's count is only whole at its end.
        over = self.curtailed or not (running or total.units < self._end_of(len(evidence.tallies) - 1))
        if best.verdict == "reject":
            seen = f"{counted(best.failures, evidence.noun)} {self._place(best)}"
            return Finding("reject", f"{seen}, where {self.stages[best.stage].rejection_number:,} reject.", over)
        if worst.verdict == "accept":
            limit = self.stages[worst.stage].acceptance_number
            counting = f", counting the {lost} among them" if total.withdrawn else ""
            seen = f"{counted(worst.failures, evidence.noun)} {self._place(worst)}{counting}"
            left_out = f"The plan ended {self._place(worst)}. The verdict leaves out the rest of the last entry."
            # Only a run of survivors can reach past the end.
            warnings = (Caution("test_overran", left_out),) if total.units > worst.units else ()
            return Finding("accept", f"{seen}, within the {limit:,} allowed.", over, warnings=warnings)
        reason = (
            f"The lot is accepted {self._place(best)} if the {lost} were all sound, and rejected "
            f"{self._place(worst)} if none was. {what_next(evidence)}"
        )
        return Finding("inconclusive", reason, over)

    def bound(self, evidence: Evidence, confidence: float) -> Fraction | None:
        """The exact bound, which allows for the results' having chosen the sample size.

        Outcomes are ranked by how early they accept, then by their count (Jennison and Turnbull, Technometrics 1983).
        The chance of one at least as good as this is the acceptance probability of the plan cut short here.
        """
        _, _, stage, units, failures = self._follow(evidence, [tally.at_worst for tally in evidence.tallies])
        size = units - self._end_of(stage - 1)
        if self.curtailed and failures >= self.stages[stage].rejection_number:
            # As good as a rejection at this unit is anything that was not rejected before it.
            size, failures = size - 1, self.stages[stage].rejection_number - 1
        # Rejection numbers must not fall, and a count past the last one is as good as rejected already.
        before = (Stage(n, accept, min(reject, failures + 1)) for n, accept, reject in self.stages[:stage])
        cut = replace(self, stages=(*before, Stage(size, failures, failures + 1)))
        found = cut.fraction_accepted(1 - confidence)
        hopeless = not self.counts.is_rate and found.surviving == 0 and cut.acceptance(found) >= 1 - confidence
        return None if hopeless else found

    def _place(self, path: Path) -> str:
        return f"by stage {path.stage + 1}"

    def _next(self, path: Path) -> tuple[int, str]:
        """The units to test next, as a number and in words."""
        left = self._end_of(path.stage) - path.units
        other = "remaining " if left < self.stages[path.stage].sample_size else ""
        return left, f"the {other}{counted(left, 'unit')} of stage {path.stage + 1}"

    def _end_of(self, stage: int) -> int:
        return sum(each.sample_size for each in self.stages[: stage + 1])

    def _follow(self, evidence: Evidence, counts: Sequence[int]) -> Path:
        stage, stage_end, units, failures = 0, self.stages[0].sample_size, 0, 0
        for entry, (tally, count) in enumerate(zip(evidence.tallies, counts, strict=True)):
            units, failures = units + tally.units, failures + count
            finished = not evidence.running or entry < len(counts) - 1
            # Only a run of survivors spans stages, so the count is the same at the end of each.
            while True:
                _, acceptance_number, rejection_number = self.stages[stage]
                if failures >= rejection_number:
                    return Path("reject", entry, stage, units, failures)
                if units < stage_end or not finished:
                    break
                if failures <= acceptance_number:
                    return Path("accept", entry, stage, stage_end, failures)
                stage += 1
                stage_end += self.stages[stage].sample_size
        return Path("continue", len(counts), stage, units, failures)

    @cached_property
    def _recursion(self) -> Recursion:
        return Recursion(self.stages, self.counts, self.curtailed)

    @property
    def _centre(self) -> float:
        return (self.stages[-1].rejection_number + 0.5) / (self.units + 1)
