"""The sequential plan: test units one by one. A stage, or step, is a run of them with the same rejection number."""

from dataclasses import dataclass
from typing import ClassVar

from lotproof.errors import InvalidRequest
from lotproof.plans.kinds.shared.instructions import allowing, counting_text
from lotproof.plans.kinds.shared.staged import Path, StagedPlan
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PlanText
from lotproof.plans.words import Unit
from lotproof.words import counted, plural


@dataclass(frozen=True)
class SequentialPlan(StagedPlan):
    curtailed: ClassVar[bool] = True
    field: ClassVar[str] = "steps"

    def check(self) -> None:
        sizes = [stage.sample_size for stage in self.stages]
        if (smallest := min(sizes)) < 1:
            message = "A step's last unit counts from the start of the test, so it must rise from step to step."
            raise InvalidRequest(message, f"/steps/{sizes.index(smallest)}/last_unit")
        super().check()

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        first = next(index for index, stage in enumerate(self.stages) if stage.acceptance_number >= 0)
        earliest = sum(stage.sample_size for stage in self.stages[: first + 1])
        noun, last = self.counts.noun_for(life_test is not None), self.stages[-1]
        rule = (
            "Reject the lot as soon as the count reaches the current step's rejection number; accept it at the end of "
            "a step if the count is within that step's acceptance number. The earliest acceptance is after "
            f"{counted(earliest, 'unit')}, {allowing(self.stages[first].acceptance_number, noun)}. The test ends by "
            f"unit {self.units:,}, where the lot is accepted {allowing(last.acceptance_number, noun)}."
        )
        return counting_text(
            self,
            life_test,
            unit,
            name="Sequential",
            summary=(f"Sequential, up to {counted(self.units, 'unit')}", ""),
            figures=[("Units, at most", f"{self.units:,}"), ("Decided", "Unit by unit")],
            sample="units one at a time",
            upkeep=f", and keep a running count of {plural(noun)}",
            rule=rule,
        )

    def _place(self, path: Path) -> str:
        return f"after {counted(path.units, 'unit')}"

    def _next(self, path: Path) -> tuple[int, str]:
        return 1, "the next unit"
