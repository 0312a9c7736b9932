"""The multiple plan: test in stages, each to its end. A double plan has two."""

from dataclasses import dataclass
from itertools import accumulate

from lotproof.plans.kinds.shared.instructions import allowing, counting_text
from lotproof.plans.kinds.shared.staged import StagedPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PlanText
from lotproof.plans.results import Stage
from lotproof.plans.words import Unit, counted, limits


@dataclass(frozen=True)
class MultiplePlan(StagedPlan):
    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        stages = counted(len(self.stages), "stage")
        name, figures = "Multiple", [("Decided", stages)]
        if len(self.stages) == 2:
            ends = zip(accumulate(stage.sample_size for stage in self.stages), self.stages, strict=True)
            name = "Double"
            figures = [(f"After {end:,}: accept / reject", " / ".join(limits(*stage[1:]))) for end, stage in ends]
        return counting_text(
            self,
            life_test,
            unit,
            name=name,
            summary=(f"{name}, up to {counted(self.units, 'unit')}", ""),
            figures=[("Units, at most", f"{self.units:,}"), *figures],
            sample=f"units in {stages}",
            rule=" ".join(_stage_rule(index, stage, self.counts.noun) for index, stage in enumerate(self.stages)),
        )


def _stage_rule(index: int, stage: Stage, noun: str) -> str:
    size, acceptance_number, rejection_number = stage
    in_all = " in all" if index else ""
    accept = "do not accept yet"
    if acceptance_number >= 0:
        accept = f"accept the lot {allowing(acceptance_number, noun)}{in_all}"
    otherwise = "; otherwise go on" if rejection_number > acceptance_number + 1 else ""
    return (
        f"Stage {index + 1}, {counted(size, 'unit')}: {accept}; reject with "
        f"{counted(rejection_number, noun)}{in_all} or more{otherwise}."
    )
