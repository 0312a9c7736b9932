"""The average guard: each risk holds on average over the likely shapes, under each of a few models."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotproof.errors import InvalidRequest, NoPlan
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.guard import Guard
from lotproof.plans.guarded.risks import Risks
from lotproof.plans.guarded.rivals import WEIBULL_AND_LOGNORMAL, Cover
from lotproof.plans.guarded.scenarios import Mixture
from lotproof.plans.guarded.search import Search
from lotproof.plans.plan import FractionPlan
from lotproof.titles import title
from lotproof.words import percentage


class MixedLots(NamedTuple):
    """Each party's lot under each model. A risk is the greatest of the models' averages."""

    bad: Sequence[Mixture]
    good: Sequence[Mixture] = ()

    def consumer_risk(self, plan: FractionPlan) -> float:
        return max(float(np.vecdot(plan.acceptance(lot.fractions), lot.weights)) for lot in self.bad)

    def producer_risk(self, plan: FractionPlan) -> float:
        return max((float(np.vecdot(plan.rejection(lot.fractions), lot.weights)) for lot in self.good), default=0.0)


@dataclass(frozen=True)
class AverageGuard(Guard):
    """The models are the chosen one, the Weibull, the lognormal and any that the caller listed.

    Averaging over the models too would count look-alikes, of which most resemble the Weibull.
    """

    name = "average"
    qualifier = " on average only"
    what_it_covers = "average over the shapes"

    @property
    def assurance(self) -> str:
        return "on average"

    def check(self) -> None:
        model = self.chosen.region.model
        if len(model.shapes) > 1 or (not model.has_free_scale and model.shapes):
            why = "it needs a model with one shape and a free scale"
        elif self.chosen.weighted is None:
            why = "its likelihood does not fall away towards the ends of the shape's range, so no average exists"
        else:
            return
        message = (
            f"The average guard cannot be computed for the {title(model.name)}: {why}. Use the worst-case guard, or "
            "name another model."
        )
        raise InvalidRequest(message, "/guard")

    def lots(self, time: float) -> MixedLots:
        ratios = self.request.life_ratios
        known = self.chosen.known_at(self.chosen.log_ages(time, ratios))
        sets = [(each, each.weighted or each.estimate) for each in self._averaged]
        logits = [(self.logits(each, [scenarios], time), scenarios.weights) for each, scenarios in sets]
        return MixedLots(
            *(
                [Mixture.certain(self.life_test.lasting(time).fraction(ratio))]
                if known[column]
                else [Mixture.of(rows[:, column], weights) for rows, weights in logits]
                for column, ratio in enumerate(ratios)
            )
        )

    def least_plan(self, time: float) -> FractionPlan:
        lots, request = self.lots(time), self.request
        bad = min(lot.quantile(request.consumer.risk) for lot in lots.bad)
        good = max((lot.quantile(1 - request.producer.risk) for lot in lots.good), default=None)
        if good and not good.is_below(bad):
            raise NoPlan(
                f"Too many of the likely shapes let only {percentage(float(bad.failing))} of the consumer's lot "
                f"fail, or {percentage(float(good.failing))} of the producer's. No plan tells those apart."
            )
        return Search(request).fewest_units(lots, float(bad.failing))

    def rivals_at_estimates(self, time: float) -> list[Candidate]:
        return [rival for rival in self._averaged[1:] if rival.weighted is None]

    @property
    def uncovered(self) -> list[Candidate]:
        """The other standard models that fit better than all that it averages under."""
        best = max(each.fit.log_likelihood for each in self._averaged)
        return [rival for rival in self.rivals if rival.cover is Cover.CONSUMER and rival.fit.log_likelihood > best]

    def averages(self, plan: FractionPlan, time: float) -> Risks:
        lots = self.lots(time)
        return Risks(lots.consumer_risk(plan), lots.producer_risk(plan) if lots.good else None)

    def promise(self, worst: Risks | None, averages: Risks | None, *, is_guarded: bool) -> str:
        assert averages is not None
        names = [title(each.fit.model.name) for each in self._averaged]
        models = f", under each model covered ({', '.join(names)})" if names[1:] else ""
        uncertain, risks = self.estimated(with_rivals=False), averages.in_words("at most " if models else "")
        words = f"Averaged over what the data allow for {uncertain}{models}, {risks}."
        if not is_guarded:
            return words
        words += (
            " That promise is weaker than the worst-case guard's: it holds over many products, each with a pilot of "
            "its own, and not for this one"
        )
        if worst:
            words += f", where with {percentage(self.request.confidence)} confidence {worst.in_words('at most ')}"
        return (
            f"{words}. Choose it when the test cannot be longer and a wrong verdict can be borne; choose the worst "
            "case when safety or a contract rests on the risks."
        )

    @property
    def _averaged(self) -> list[Candidate]:
        return [each for each in self.candidates if each.cover is Cover.BOTH or each.fit.model in WEIBULL_AND_LOGNORMAL]
