"""Plans whose sample size is fixed in advance."""

from lotproof.errors import InvalidRequest
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.kinds.shared.instructions import what_next
from lotproof.plans.plan import Finding, FractionPlan
from lotproof.plans.results import Evidence, Tally
from lotproof.plans.risks import Fraction
from lotproof.words import counted


class FixedPlan(FractionPlan):
    """The base of kinds that count the failures among all their units, and hold them against one number."""

    acceptance_number: int

    def _judged(self, evidence: Evidence) -> tuple[Tally, str]:
        """The tally that the acceptance number applies to, and where its failures are, in words."""
        return evidence.total, ""

    def decide(self, evidence: Evidence) -> Finding:
        running = evidence.running
        if not evidence.tallies:
            return Finding("continue", "No results have been reported yet.", False, None if running else self.units)
        allowed, untested = self.acceptance_number, self.units - evidence.total.units
        over = not running and not untested
        judged, where = self._judged(evidence)
        seen = f"{counted(judged.failures, evidence.noun)}{where}"
        if judged.failures > allowed:
            return Finding("reject", f"{seen}, more than the {allowed:,} allowed.", over)
        seen += f", within the {allowed:,} allowed"
        withdrawn = f"the {counted(judged.withdrawn, evidence.lost)}"
        if not over:
            waiting = running or self._still_wanted(evidence, untested)
            doubt = f" With {withdrawn}, the lot can no longer be accepted." if judged.at_worst > allowed else ""
            return Finding("continue", f"So far {seen}; {waiting}.{doubt}", False, untested or None)
        if judged.at_worst > allowed:
            reason = f"{seen}, but {withdrawn} could have taken it over. {what_next(evidence)}"
            return Finding("inconclusive", reason, True)
        failed = "had failed" if evidence.noun == "failure" else "had been nonconforming"
        return Finding("accept", f"{seen}, even if {withdrawn} {failed}." if judged.withdrawn else f"{seen}.", True)

    def bound(self, evidence: Evidence, confidence: float) -> Fraction | None:
        """The exact (Clopper-Pearson) bound. Whatever the rule, the total carries all the information."""
        if (failures := evidence.total.at_worst) > self.counts.largest_number(self.units):
            return None
        return self.counts.fraction_accepted(failures, self.units, 1 - confidence)

    def _still_wanted(self, evidence: Evidence, untested: int) -> str:
        size = self.result_layout().entry_size(0)
        if all(tally.units == size for tally in evidence.tallies):
            return f"{counted(untested // size, 'group')} still to be reported"
        return f"{untested:,} of the {counted(self.units, 'unit')} still to be inspected"


def check_can_reject(
    acceptance_number: int | None, units: int | None, pointer: str = "", counts: Counts = BINOMIAL
) -> None:
    if acceptance_number is not None and units is not None and acceptance_number > counts.largest_number(units):
        message = f"This would accept every lot. Give a number below the {units:,} units that it applies to."
        raise InvalidRequest(message, f"{pointer}/acceptance_number")


def check_within_lot(units: int | None, lot_size: int | None, pointer: str) -> None:
    if units is not None and lot_size is not None and units > lot_size:
        raise InvalidRequest(f"The plan tests up to {units:,} units, but the lot has {lot_size:,}.", pointer)
