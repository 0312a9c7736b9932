"""The worst-case guard: each risk holds at its party's confidence bound, under every model covered."""

from collections.abc import Iterator
from dataclasses import dataclass

from lotproof.errors import NoPlan
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.guard import Guard
from lotproof.plans.guarded.request import KnownLots
from lotproof.plans.guarded.risks import Risks
from lotproof.plans.plan import FractionPlan
from lotproof.titles import title
from lotproof.words import percentage

# A fraction below this would take a test of billions of units.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class WorstCaseGuard(Guard):
    name = "worst_case"
    what_it_covers = "confidence bound"

    @property
    def assurance(self) -> str:
        return f"with {percentage(self.request.confidence)} confidence"

    def lots(self, time: float) -> KnownLots:
        if (bounds := self.bounds(time)) is None:
            name = title(self.chosen.fit.model.name)
            raise NoPlan(f"The fit of the {name} gives no bounds for its shape. Use a simpler model.")
        return KnownLots(bounds[0][0], *(greatest for _, greatest in bounds[1:]))

    def least_plan(self, time: float) -> FractionPlan:
        bad, good = lots = self.lots(time)
        if bad.failing < _NEGLIGIBLE:
            raise NoPlan(
                f"Under the {title(self._strictest(time, 'consumer').fit.model.name)}, the data allow that almost "
                "none of the consumer's lot fails within the test time."
            )
        if good and not good.is_below(bad):
            raise NoPlan(
                f"The data allow that only {percentage(float(bad.failing))} of the consumer's lot fails, and that "
                f"{percentage(float(good.failing))} of the producer's does. No plan tells those apart."
            )
        return self.request.least_plan(lots)

    def rivals_at_estimates(self, time: float) -> list[Candidate]:
        return [rival for rival in self.rivals if self.edge(rival, time) is None]

    def promise(self, worst: Risks | None, averages: Risks | None, *, is_guarded: bool) -> str:
        if worst is None:
            return "They take its shape as exact."
        return f"{self.assurance.capitalize()} over {self.estimated(with_rivals=True)}, {worst.in_words('at most ')}."

    def advice(self, time: float, *, could_average: bool) -> Iterator[str]:
        if could_average:
            yield "If the test cannot change, the average guard makes a weaker promise, and may need far fewer units."
        known = self.chosen.known_at(self.chosen.log_ages(time, self.request.life_ratios))
        uncertain = (party for party, is_known in zip(("consumer", "producer"), known, strict=False) if not is_known)
        parties = {party: self._strictest(time, party) for party in uncertain if self.rivals}
        cases = [
            f"for the {party} comes from the {title(candidate.fit.model.name)}"
            for party, candidate in parties.items()
            if candidate is not self.chosen
        ]
        if len(cases) == 2 and parties["consumer"] is parties["producer"]:
            cases = [f"for both parties comes from the {title(parties['consumer'].fit.model.name)}"]
        if cases:
            yield (
                f"The worst case {', and that '.join(cases)}, which the data cannot reject. If you know the form of "
                "the distribution on other grounds, name that model."
            )

    def _strictest(self, time: float, party: str) -> Candidate:
        """The model under which the fewest units of the consumer's lot may fail, or the most of the producer's."""
        fewest, most = self.extreme_logits(time)
        return self.candidates[int(most[:, 1].argmax() if party == "producer" else fewest[:, 0].argmin())]
