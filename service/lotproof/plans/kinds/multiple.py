"""The multiple plan: test in stages, each to its end. A double plan has two."""

from dataclasses import dataclass
from itertools import accumulate

from lotproof.plans.kinds.shared.instructions import allowing, counting_text
from lotproof.plans.kinds.shared.staged import StagedPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PlanText
from lotproof.plans.results import Stage
from lotproof.plans.words import Unit, limits
from lotproof.words import counted, plural


@dataclass(frozen=True)
class MultiplePlan(StagedPlan):
    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        stages, noun = counted(len(self.stages), "stage"), self.counts.noun_for(life_test is not None)
        ends = accumulate(stage.sample_size for stage in self.stages)
        rows = [(end, " / ".join(limits(*stage[1:]))) for end, stage in zip(ends, self.stages, strict=True)]
        name, figures = "Multiple", [("Decided", stages)]
        if len(rows) == 2:
            name, figures = "Double", [(f"After {end:,}: accept / reject", numbers) for end, numbers in rows]
        if len(rows) <= 2:
            rule = " ".join(_stage_rule(index, stage, noun) for index, stage in enumerate(self.stages))
        else:
            listed = "; ".join(f"after {counted(end, 'unit')}, {numbers}" for end, numbers in rows)
            rule = f"Accept / reject the lot on its {plural(noun)} so far, and otherwise go on: {listed}."
        return counting_text(
            self,
            life_test,
            unit,
            name=name,
            summary=(f"{name}, up to {counted(self.units, 'unit')}", ""),
            figures=[("Units, at most", f"{self.units:,}"), *figures],
            sample=f"units in {stages}",
            rule=rule,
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
