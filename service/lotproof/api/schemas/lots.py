"""A whole lot: its classes of defect, and its verdict."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Flag, PositiveCount, Schema, cautions, example
from lotproof.api.schemas.decision import Decision, Result
from lotproof.api.schemas.inspection import AnySampling, AqlCounts, AqlDesign, AqlPercent, aql_counts
from lotproof.api.schemas.record import Record, WithSubject
from lotproof.api.schemas.switching import ALLOW_REDUCED, SeverityChange, SwitchingState
from lotproof.errors import within
from lotproof.plans import lots as core
from lotproof.plans.aql.lookup import AqlTerms, check_lot_size
from lotproof.plans.aql.switching import InspectionState
from lotproof.plans.aql.tables import Level
from lotproof.plans.plan import Verdict

MOST_CLASSES, MOST_RESULTS = 100, 100


class DefectClass(Schema):
    """A class of defect, such as major or minor, with its own AQL and its own switching state."""

    name: str = Field(min_length=1, max_length=200)
    aql_percent: AqlPercent
    counts: AqlCounts = None
    state: SwitchingState | None = None
    """As the last lot left it. It sets the severity; without one, inspection is normal."""
    results: list[Result] = Field(default_factory=list, max_length=MOST_RESULTS, fail_fast=True)
    """One entry for each sample so far, with what was found in `failures`. For a running tally, add `inspected`."""


class LotRequest(WithSubject):
    model_config = example(
        {
            "lot_size": 2000,
            "classes": [
                {"name": "major", "aql_percent": 1, "results": [{"failures": 2}]},
                {"name": "minor", "aql_percent": 2.5, "results": [{"failures": 5}]},
            ],
        }
    )

    lot_size: PositiveCount
    level: Level = "II"
    sampling: AnySampling = "single"
    classes: list[DefectClass] = Field(min_length=1, max_length=MOST_CLASSES, fail_fast=True)
    """With distinct names. With no results, the answer has the plans."""
    allow_reduced: Flag = Field(False, description=f"{ALLOW_REDUCED} It takes effect before this lot's plans.")
    restart: Flag = False
    """Resume each stopped class on tightened inspection, before this lot's plans."""
    resubmitted: Flag = False
    """The lot has been inspected before. It is judged as usual, but does not count towards any switch."""

    def to_core(self) -> list[core.DefectClass]:
        check_lot_size(self.lot_size)
        classes = []
        for index, each in enumerate(self.classes):
            with within(f"/classes/{index}"):
                counts, results = aql_counts(each.counts), [result.to_core() for result in each.results]
                terms = AqlTerms.checked(self.lot_size, each.aql_percent, self.level, self.sampling, counts)
                state = each.state.to_core() if each.state else InspectionState()
            classes.append(core.DefectClass(each.name, terms, state, results))
        return classes


class InspectedClass(Schema):
    name: str
    design: AqlDesign
    """This lot's plan, at the severity of the state that was sent."""
    verdict: Decision | None
    """On this class alone. Null without results."""
    state: SwitchingState
    """For the next lot. It counts this lot only if this class has accepted or rejected it. Store it once the lot has a
    verdict; until then, keep sending the state that you began with."""
    changes: list[SeverityChange]
    """After lot 0 is before this lot's plan; after lot 1 is because of its verdict."""

    @classmethod
    def from_core(cls, inspected: core.InspectedClass) -> Self:
        return cls(
            name=inspected.name,
            design=AqlDesign.from_lookup(inspected.design),
            verdict=Decision.from_core(inspected.decision) if inspected.decision else None,
            state=SwitchingState(**inspected.state._asdict()),
            changes=[SeverityChange(**switch._asdict()) for switch in inspected.switches],
        )


class LotInspection(Schema):
    decision: Verdict
    """`reject` once any class rejects, and `accept` once all accept. `inconclusive` if only a class that is
    inconclusive stands in the way. Otherwise `continue`."""
    reason: str
    classes: list[InspectedClass]
    """In the order of the request."""
    warnings: list[Caution]
    """All of them, each class's with its name."""
    record: Record | None = None
    """Null without a `subject`."""

    @classmethod
    def from_core(cls, lot: core.LotInspection) -> Self:
        classes = [InspectedClass.from_core(each) for each in lot.classes]
        return cls(decision=lot.verdict, reason=lot.reason, classes=classes, warnings=cautions(lot.warnings))
