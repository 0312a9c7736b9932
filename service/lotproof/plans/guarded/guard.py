"""The guard: plans that hold their risks although the shape, and any acceleration factor, are only estimates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.errors import NoPlan
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.request import Lots, OneStagePlan, PlanRequest
from lotproof.plans.guarded.scenarios import Mixture, Scenarios, from_logits
from lotproof.plans.kinds.group import with_total_rule_saving
from lotproof.plans.life_test import LifeTest, WorstCase
from lotproof.plans.risks import Fraction, Range
from lotproof.plans.words import percentage
from lotproof.titles import title

# A fraction below this would take a test of billions of units.
_NEGLIGIBLE = 1e-9
# A stored test keeps the scenarios that are the worst at its own ages, or where the fit gives these fractions.
_STORED_FRACTIONS = from_logits(np.linspace(-9.0, 5.0, 20))
# Between them, these two allow nearly every distribution that has the specified percentile.
_ANY_SHAPE = tuple(WorstCase(Distribution.checked(Composition("weibull"), {"shape": shape})) for shape in (0.01, 1000))


class RangedDesign(NamedTuple):
    """A design at the estimate, with what the data allow its true risks to be."""

    design: Design
    plan: OneStagePlan
    test_time: float
    consumer_range: Range | None
    producer_range: Range | None
    # For the average guard.
    consumer_average: float | None
    producer_average: float | None


@dataclass(frozen=True)
class Guard:
    """The plans for the chosen model's estimate, and for all that the data allow under it and its rivals.

    Its life tests' own test times are not used.
    """

    request: PlanRequest
    chosen: Candidate
    rivals: Sequence[Candidate] = ()
    # The test times that will be asked about. Beyond one shape, the bounds at other times are approximate.
    times: Sequence[float] = ()
    # Scales the distance of every scenario from its estimate, to foresee the effect of more data.
    spread: float = 1.0

    @property
    def life_test(self) -> LifeTest:
        return self.chosen.life_test

    @property
    def candidates(self) -> list[Candidate]:
        return [self.chosen, *self.rivals]

    @property
    def takes_form_on_trust(self) -> bool:
        """Whether nothing but the scale was estimated, so that there is nothing to guard."""
        return not (self.chosen.is_uncertain or self.rivals)

    @property
    def time_to_life(self) -> float:
        """The test time that stands for the consumer's life."""
        return self.life_test.specified_life * self.request.life_ratios[0] / self.life_test.acceleration_factor

    @property
    def shape_free_test_time(self) -> float | None:
        """The test time at which the consumer's risk is the same under every distribution."""
        known = self.life_test.is_percentile and not self.chosen.estimates_factor
        return self.time_to_life if known and 0 < self.time_to_life < math.inf else None

    def with_twice_the_data(self) -> "Guard":
        """A rough forecast: every bound comes closer to its estimate by √2, and marginal rivals drop out."""
        return replace(
            self, rivals=[rival for rival in self.rivals if not rival.cover.is_marginal], spread=math.sqrt(0.5)
        )

    def requirement(self, time: float, candidate: Candidate | None = None) -> Requirement:
        life_test = (candidate or self.chosen).life_test.lasting(time)
        return Requirement.resolved(self.request.consumer, self.request.producer, life_test)

    def nominal_lots(self, time: float) -> Lots:
        return Lots(*map(self.life_test.lasting(time).fraction, self.request.life_ratios))

    def guarded_lots(self, time: float) -> Lots:
        if self.request.guard == "average":
            return Lots(*self._mixtures(time))
        if (bounds := self.bounds(time)) is None:
            name = title(self.chosen.fit.model.name)
            raise NoPlan(f"The fit of the {name} gives no bounds for its shape. Use a simpler model.")
        return Lots(bounds[0][0], *(greatest for _, greatest in bounds[1:]))

    def least_plan(self, time: float) -> OneStagePlan:
        """The guarded plan. Raises `NoPlan`, saying why, when the data support none."""
        bad, good = lots = self.guarded_lots(time)
        if isinstance(bad, Fraction) and bad.failing < _NEGLIGIBLE:
            raise NoPlan(
                f"Under the {title(self.strictest(time).fit.model.name)}, the data allow that almost none of the "
                "consumer's lot fails within the test time."
            )
        if isinstance(bad, Fraction) and isinstance(good, Fraction) and not good.is_below(bad):
            raise NoPlan(
                f"The data allow that only {percentage(float(bad.failing))} of the consumer's lot fails, and that "
                f"{percentage(float(good.failing))} of the producer's does. No plan tells those apart."
            )
        return self.request.least_plan(lots)

    def assess(self, plan: OneStagePlan, time: float, *, guarded: bool) -> RangedDesign:
        """A guarded design's life test carries the worst cases."""
        design, bounds = assess(plan, self.requirement(time)), self.bounds(time)
        bad, good = self.guarded_lots(time) if guarded else self.nominal_lots(time)
        if isinstance(bad, Fraction) and not isinstance(good, Mixture):
            asked = Requirement(*self.request.points(bad, good))
            design = design.noting(*with_total_rule_saving(replace(assess(plan, asked), warnings=()), asked).warnings)
        if guarded:
            design = replace(design, life_test=self.life_test.lasting(time).guarded_by(self._worst_cases(time)))
        consumer = Range(*(float(plan.acceptance(end)) for end in reversed(bounds[0]))) if bounds else None
        producer = Range(*(float(plan.rejection(end)) for end in bounds[1])) if bounds and bounds[1:] else None
        if self.request.guard == "worst_case":
            return RangedDesign(design, plan, time, consumer, producer, None, None)
        lots = self.guarded_lots(time)
        averages = lots.consumer_risk(plan), lots.producer_risk(plan) if lots.good else None
        return RangedDesign(design, plan, time, consumer, producer, *averages)

    def bounds(self, time: float) -> list[tuple[Fraction, Fraction]] | None:
        """The least and greatest fraction that the data allow at each life ratio; None if they give no bounds."""
        known = self.chosen.known_at(self.chosen.ages(time, self.request.life_ratios))
        fitted = [self.life_test.lasting(time).fraction(ratio) for ratio in self.request.life_ratios]
        if all(known) or self.takes_form_on_trust:
            return [(fraction, fraction) for fraction in fitted]
        if self._edge(self.chosen, time) is None:
            return None
        logits = np.concatenate(self._allowed_logits(time))
        return [
            (fraction, fraction) if exact else (from_logits(float(column.min())), from_logits(float(column.max())))
            for fraction, exact, column in zip(fitted, known, logits.T, strict=True)
        ]

    def strictest(self, time: float, *, for_producer: bool = False) -> Candidate:
        """The model under which the fewest units of the consumer's lot may fail, or the most of the producer's."""
        logits = self._allowed_logits(time)
        reaches = [each[:, 1].max() if for_producer else -each[:, 0].min() for each in logits]
        return self.candidates[int(np.argmax(reaches))]

    def unbounded_rivals(self, time: float) -> list[Candidate]:
        """Those that should be covered over a range, but could be at their estimates alone."""
        if self.request.guard == "average":
            return [rival for rival in self.rivals if rival.weighted is None]
        return [rival for rival in self.rivals if self._edge(rival, time) is None]

    def _edge(self, candidate: Candidate, time: float) -> Scenarios | None:
        ratios, confidence = self.request.life_ratios, self.request.confidence
        if (root := candidate.root(candidate.ages(time, ratios), confidence)) is None:
            return candidate.estimate
        return candidate.edge(root, self._ages[candidate].get(root, ()))

    @cached_property
    def _ages(self) -> dict[Candidate, dict[float | None, tuple[float, ...]]]:
        """For each candidate and root, the ages at which bounds are needed, so that one search finds them all."""
        found: dict[Candidate, dict[float | None, tuple[float, ...]]] = {each: {} for each in self.candidates}
        for candidate, by_root in found.items():
            for ages in (candidate.ages(time, self.request.life_ratios) for time in self.times):
                root = candidate.root(ages, self.request.confidence)
                uncertain = ages[np.logical_not(candidate.known_at(ages))].tolist()
                by_root[root] = tuple(sorted({*by_root.get(root, ()), *uncertain}))
        return found

    def _allowed(self, candidate: Candidate, time: float) -> list[Scenarios]:
        edge, estimate = self._edge(candidate, time), candidate.estimate
        return [estimate] if edge is None or edge is estimate else [estimate, edge]

    def _allowed_logits(self, time: float) -> list[Array]:
        """For each candidate, a row for each scenario and a column for each life ratio."""
        if time not in self._logits_by_time:
            self._logits_by_time[time] = [self._logits(c, self._allowed(c, time), time) for c in self.candidates]
        return self._logits_by_time[time]

    @cached_property
    def _logits_by_time(self) -> dict[float, list[Array]]:
        return {}

    @np.errstate(all="ignore")
    def _logits(self, candidate: Candidate, sets: Sequence[Scenarios], time: float) -> Array:
        ages = candidate.ages(time, self.request.life_ratios)
        logits = np.concatenate([scenarios.logits(ages).reshape(-1, ages.size) for scenarios in sets])
        if self.spread == 1:
            return logits
        fitted = candidate.estimate.logits(ages).ravel()
        return np.where(np.isfinite(fitted), fitted + self.spread * (logits - fitted), logits)

    def _mixtures(self, time: float) -> list[Mixture]:
        sets = [(each, each.weighted or each.estimate) for each in self.candidates]
        logits = [self._logits(each, [scenarios], time) for each, scenarios in sets]
        weights = [each.weight * scenarios.weights for each, scenarios in sets]
        known = self.chosen.known_at(self.chosen.ages(time, self.request.life_ratios))
        return [
            Mixture.certain(self.life_test.lasting(time).fraction(ratio))
            if known[column]
            else Mixture.of([rows[:, column] for rows in logits], weights)
            for column, ratio in enumerate(self.request.life_ratios)
        ]

    @np.errstate(all="ignore")
    def _worst_cases(self, time: float) -> tuple[WorstCase, ...]:
        """The scenarios that give the least or the greatest fraction at some age."""
        if self._edge(self.chosen, time) is None:
            return _ANY_SHAPE
        ages = np.append(self.life_test.log_age(_STORED_FRACTIONS), self.chosen.ages(time, self.request.life_ratios))
        ages = ages[np.isfinite(ages) & np.logical_not(self.chosen.known_at(ages))]
        rows, sources = [], []
        for candidate in self.candidates:
            log_factor = math.log(candidate.life_test.acceleration_factor / self.life_test.acceleration_factor)
            for scenarios in self._allowed(candidate, time):
                rows.append(scenarios.logits(ages + log_factor).reshape(-1, ages.size))
                sources += [(scenarios, index, log_factor) for index in range(len(rows[-1]))]
        logits = np.concatenate(rows)
        # The first is the chosen estimate, which the life test itself holds.
        worst = np.setdiff1d([logits.argmin(axis=0), logits.argmax(axis=0)], 0)
        return tuple(scenarios.case(index, log_factor) for scenarios, index, log_factor in (sources[i] for i in worst))
