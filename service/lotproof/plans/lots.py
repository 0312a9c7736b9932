"""A lot with several classes of defect: their plans, the lot's verdict, and their states for the next lot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lotproof.errors import Caution, InvalidRequest, within
from lotproof.plans.aql.lookup import AqlDesign, AqlTerms
from lotproof.plans.aql.switching import InspectionState, LotOutcome, Switch, follow
from lotproof.plans.decisions import Decision, decide
from lotproof.plans.plan import Verdict
from lotproof.plans.results import Result


@dataclass(frozen=True)
class DefectClass:
    """A class of defect, with its state before the lot. It has no results until it is counted."""

    name: str
    terms: AqlTerms
    state: InspectionState
    results: Sequence[Result]


@dataclass(frozen=True)
class InspectedClass:
    """`state` is for the next lot. A switch after lot 0 came before this lot's plan."""

    name: str
    design: AqlDesign
    decision: Decision | None
    state: InspectionState
    switches: Sequence[Switch]

    @property
    def verdict(self) -> Verdict:
        return self.decision.finding.verdict if self.decision else "continue"

    @property
    def warnings(self) -> list[Caution]:
        found = (*self.design.warnings, *(self.decision.warnings if self.decision else ()))
        return [Caution(warning.code, f"{self.name}: {warning.message}") for warning in dict.fromkeys(found)]


@dataclass(frozen=True)
class LotInspection:
    verdict: Verdict
    reason: str
    classes: Sequence[InspectedClass]
    warnings: Sequence[Caution]


def inspect_lot(
    classes: Sequence[DefectClass],
    *,
    allow_reduced: bool = False,
    restart: bool = False,
    resubmitted: bool = False,
    budget: Callable[[int], None] = lambda operations: None,
) -> LotInspection:
    """Each class switches on its own verdict, not the lot's. A resubmitted lot switches nothing."""
    inspected: list[InspectedClass] = []
    for index, each in enumerate(classes):
        with within(f"/classes/{index}"):
            _check_name(each.name, [earlier.name for earlier in inspected])
            inspected.append(_inspect_class(each, allow_reduced, restart, resubmitted, budget))
    warnings = [warning for each in inspected for warning in each.warnings]
    if restart and all(each.state.severity != "stopped" for each in classes):
        warnings.append(Caution("nothing_to_restart", "The restart was ignored: no class was stopped."))
    return LotInspection(*_verdict(inspected), inspected, warnings)


def _check_name(name: str, taken: Sequence[str]) -> None:
    if not name.strip():
        raise InvalidRequest("Give the class a name, such as major.", "/name")
    if name.casefold().split() in (each.casefold().split() for each in taken):
        raise InvalidRequest(f"Two classes are called {name}. Give each its own name.", "/name")


def _inspect_class(
    defects: DefectClass, allow_reduced: bool, restart: bool, resubmitted: bool, budget: Callable[[int], None]
) -> InspectedClass:
    before = follow(defects.state, [], allow_reduced, restart)
    if (severity := before.state.severity) == "stopped":
        message = f"Inspection is stopped for {defects.name}. Once the supplier has acted, restart it."
        raise InvalidRequest(message, "/state")
    design = defects.terms.design(severity)
    decision = decide(design.plan, None, defects.results, budget=budget) if defects.results else None
    if decision is None or resubmitted or decision.finding.verdict not in ("accept", "reject"):
        return InspectedClass(defects.name, design, decision, before.state, before.switches)
    after = follow(
        before.state, [LotOutcome(decision.finding.verdict == "accept", decision.finding.in_gap)], allow_reduced
    )
    return InspectedClass(defects.name, design, decision, after.state, [*before.switches, *after.switches])


def _verdict(classes: Sequence[InspectedClass]) -> tuple[Verdict, str]:
    if all(each.decision is None for each in classes):
        return "continue", "No results have been reported yet."
    # In order of precedence: one rejection settles the lot, and a class still open may yet reject it.
    outcomes: tuple[tuple[Verdict, str], ...] = (
        ("reject", "The lot is rejected."),
        ("continue", "The inspection is not finished."),
        ("inconclusive", "The lot cannot be accepted on these results."),
    )
    for verdict, summary in outcomes:
        if deciding := [each for each in classes if each.verdict == verdict]:
            return verdict, " ".join([summary, *map(_reason, deciding)])
    return "accept", " ".join(["The lot is accepted.", *map(_reason, classes)])


def _reason(inspected: InspectedClass) -> str:
    reason = inspected.decision.finding.reason if inspected.decision else "not yet counted."
    return f"{inspected.name}: {reason[:1].lower()}{reason[1:]}"
