"""The sheet of a whole lot, printed from its record alone: one verdict, and each class of defect below it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES, Counts
from lotproof.plans.decisions import ConfidenceBound
from lotproof.plans.plan import Verdict
from lotproof.plans.results import Result, Stage
from lotproof.plans.words import chance, limits
from lotproof.reports.sheet.claims import fraction_claim, sentences
from lotproof.reports.sheet.heading import Heading
from lotproof.reports.sheet.templates import printed_request, render
from lotproof.words import number, plural

# Only the lot is accepted or rejected: a class that passed must not read as a release.
_FINDINGS = {
    None: "Not counted",
    "accept": "Within its limit",
    "reject": "Over its limit",
    "continue": "Not finished",
    "inconclusive": "Undecided",
}


class Risk(NamedTuple):
    risk: float
    fraction: float


@dataclass(frozen=True)
class ClassEntry:
    """A class of defect as it was recorded. The text is already plain, and `counts` is the law's name."""

    name: str
    aql_percent: float
    severity: str
    counts: str
    lot_size: int
    stages: Sequence[Stage]
    results: Sequence[Result]
    consumer: Risk
    producer: Risk
    verdict: Verdict | None
    reason: str
    bound: ConfidenceBound | None
    next_severity: str
    changes: Sequence[str]

    @property
    def is_zero_acceptance(self) -> bool:
        return self.counts == "hypergeometric"

    @property
    def finding(self) -> str:
        return _FINDINGS[self.verdict]

    @property
    def terms(self) -> str:
        return f"AQL {number(self.aql_percent)}, {self.severity} inspection"

    @property
    def columns(self) -> list[str]:
        found = plural(self._law.noun_for(False)).capitalize()
        so_far = ["Found in all"] * (len(self.stages) > 1)
        return ["Sample", "Units", "Accept", "Reject", "Inspected", found, *so_far]

    @property
    def rows(self) -> list[list[str]]:
        rows, total = [], 0
        for index, (stage, result) in enumerate(zip_longest(self.stages, self.results[: len(self.stages)])):
            entered = ["", "", ""]
            if result is not None:
                inspected = stage.sample_size if result.inspected is None else result.inspected
                total += result.failures or 0
                entered = [f"{max(inspected - result.withdrawn, 0):,}", f"{result.failures or 0:,}", f"{total:,}"]
            rows.append([str(index + 1), f"{stage.sample_size:,}", *limits(*stage[1:]), *entered][: len(self.columns)])
        return rows

    @property
    def claims(self) -> list[str]:
        def claim(bound: ConfidenceBound) -> str:
            words = fraction_claim(bound, self._law, of=self._population)
            return words and f"{words} in this class"

        return sentences(self.bound, None, claim)

    @property
    def risks(self) -> str:
        poor, good = (self._law.in_words(point.fraction) for point in (self.consumer, self.producer))
        having = "with" if self._law.is_rate else "that is"
        passes = f"passes with a chance of {chance(self.consumer.risk)}" if self.consumer.risk else "never passes"
        fails = f"{chance(self.producer.risk)} of lots do not pass"
        return f"A {self._population} {having} {poor} {passes}. At the AQL, {good}, {fails}."

    @property
    def _population(self) -> str:
        """A lot that is inspected whole is known, so the tables' chances are those of the process that made it."""
        return "process" if self.stages[0].sample_size >= self.lot_size and not self.is_zero_acceptance else "lot"

    @property
    def _law(self) -> Counts:
        return NONCONFORMITIES if self.counts == "nonconformities" else BINOMIAL


@dataclass(frozen=True)
class LotEntry:
    verdict: Verdict
    reason: str
    lot_size: int
    level: str
    is_resubmitted: bool
    classes: Sequence[ClassEntry]
    warnings: Sequence[str]


def write_lot_sheet(lot: LotEntry, heading: Heading) -> str:
    is_computed = any(each.is_zero_acceptance for each in lot.classes)
    return render("lot.html", lot=lot, heading=heading, verdict=lot.verdict, is_computed=is_computed)


def write_bare_sheet(verdict: Verdict, reason: str, refusal: str, request: dict[str, Any], heading: Heading) -> str:
    """A recorded verdict with its request, for which this release refuses to work out a full sheet."""
    values = {"verdict": verdict, "reason": reason, "refusal": refusal, "request": printed_request(request)}
    return render("bare.html", heading=heading, **values)
