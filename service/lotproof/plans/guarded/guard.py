"""What the two guards share: the fractions that the data allow at each test time, and the worst cases to store."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.request import KnownLots, PlanRequest
from lotproof.plans.guarded.risks import Risks
from lotproof.plans.guarded.rivals import Cover
from lotproof.plans.guarded.scenarios import Scenarios, from_logits
from lotproof.plans.guarded.search import Lots, Search, TimedPlan
from lotproof.plans.life_test import LifeTest, WorstCase
from lotproof.plans.plan import FractionPlan
from lotproof.plans.risks import Fraction, Range

# A stored test keeps the scenarios that are the worst at its own ages, or where the fit gives these fractions.
_STORED_FRACTIONS = from_logits(np.linspace(-9.0, 5.0, 20))
# Between them, these two allow nearly every distribution that has the specified percentile.
_ANY_SHAPE = tuple(WorstCase(Distribution.checked(Composition("weibull"), {"shape": shape})) for shape in (0.01, 1000))


@dataclass(frozen=True)
class Guard(ABC):
    """Plans that hold their risks although the shape, and any acceleration factor, are only estimates.

    Its life tests' own test times are not used.
    """

    request: PlanRequest
    chosen: Candidate
    rivals: Sequence[Candidate] = ()
    # The test times that will be asked about. Beyond one shape, the bounds at other times are approximate.
    times: Sequence[float] = ()
    # Scales the distance of every scenario from its estimate, to foresee the effect of more data.
    spread: float = 1.0

    name: ClassVar[str]
    # What it needs of a model, and what follows "holds the risks" if its promise is a weak one.
    what_it_covers: ClassVar[str]
    qualifier: ClassVar[str] = ""

    @property
    @abstractmethod
    def assurance(self) -> str:
        """How surely the risks hold, as in "with 90% confidence"."""

    @abstractmethod
    def lots(self, time: float) -> Lots:
        """What a guarded plan must hold its risks for."""

    @abstractmethod
    def least_plan(self, time: float) -> FractionPlan:
        """The guarded plan. Raises `NoPlan`, saying why, when the data support none."""

    @abstractmethod
    def rivals_at_estimates(self, time: float) -> list[Candidate]:
        """The rivals that should be covered beyond their estimates, but lack `what_it_covers`."""

    @abstractmethod
    def promise(self, worst: Risks | None, averages: Risks | None, *, is_guarded: bool) -> str:
        """What a statement says of the true risks, given the tops of their ranges and their `averages`."""

    def check(self) -> None:  # noqa: B027
        """Refuse a model that it cannot guard."""

    @property
    def uncovered(self) -> list[Candidate]:
        """The rivals that it leaves out although they deserve a check."""
        return []

    def averages(self, plan: FractionPlan, time: float) -> Risks | None:
        return None

    def advice(self, time: float, *, could_average: bool) -> Iterator[str]:
        """Ways to pay less for this guard."""
        yield from ()

    @property
    def life_test(self) -> LifeTest:
        return self.chosen.life_test

    @property
    def candidates(self) -> list[Candidate]:
        return [self.chosen, *self.rivals]

    @property
    def only_scale_is_estimated(self) -> bool:
        return not (self.chosen.is_uncertain or self.rivals)

    @property
    def is_exact_at_any_time(self) -> bool:
        """Whether the bounds are those of one shape in each model, and so need no search at each test time."""
        return all(each.region.is_interval for each in self._bounded if each.is_uncertain)

    def estimated(self, *, with_rivals: bool) -> str:
        """What is in doubt, in words."""
        parts = (
            ("its shape", self.chosen.region.model.shapes),
            ("the acceleration factor", self.chosen.estimates_factor),
            ("the rival models", with_rivals and self.rivals),
        )
        *others, last = [part for part, present in parts if present] or ["the shape"]
        return f"{', '.join(others)} and {last}" if others else last

    @property
    def time_to_life(self) -> float:
        """The test time that stands for the consumer's life."""
        return self.life_test.specified_life * self.request.life_ratios[0] / self.life_test.acceleration_factor

    @property
    def shape_free_test_time(self) -> float | None:
        """The test time at which the consumer's risk is the same under every distribution."""
        known = self.life_test.is_percentile and not self.chosen.estimates_factor
        return self.time_to_life if known and 0 < self.time_to_life < math.inf else None

    def with_twice_the_data(self) -> Self:
        """A rough forecast: every bound comes closer to its estimate by √2, and marginal rivals drop out."""
        return replace(self, rivals=[rival for rival in self.rivals if not rival.is_marginal], spread=math.sqrt(0.5))

    def nominal_lots(self, time: float) -> KnownLots:
        return KnownLots(*map(self.life_test.lasting(time).fraction, self.request.life_ratios))

    def shortest_test(self, sample_size: int) -> TimedPlan:
        # From the shape-free time on, one bound serves both parties.
        restart = self.shape_free_test_time if self.request.producer.life_ratio else None
        search = Search(replace(self.request, sample_size=sample_size))
        return search.shortest_test(self.lots, self.time_to_life, restart)

    def bounds(self, time: float) -> list[tuple[Fraction, Fraction]] | None:
        """The least and greatest fraction that the data allow at each life ratio; None if they give no bounds."""
        known = self.chosen.known_at(self.chosen.log_ages(time, self.request.life_ratios))
        if not (all(known) or self.only_scale_is_estimated or self.edge(self.chosen, time)):
            return None
        found = []
        for column, ratio in enumerate(self.request.life_ratios):
            if known[column] or self.only_scale_is_estimated:
                least = greatest = self.life_test.lasting(time).fraction(ratio)
            else:
                fewest, most = (logits[:, column] for logits in self.extreme_logits(time))
                least, greatest = from_logits(float(fewest.min())), from_logits(float(most.max()))
            found.append((least, greatest))
        return found

    def risk_ranges(self, plan: FractionPlan, time: float) -> list[Range]:
        """Where the consumer's true risk may lie, then any producer's. Empty if the data give no bounds."""
        return [
            Range(*sorted(float(risk_at(end)) for end in ends))
            for risk_at, ends in zip((plan.acceptance, plan.rejection), self.bounds(time) or (), strict=False)
        ]

    def edge(self, candidate: Candidate, time: float) -> Scenarios | None:
        """The scenarios at its confidence bounds, or its estimate if no more is covered. None if it has no bounds."""
        if candidate.cover is Cover.NEITHER:
            return candidate.estimate
        root = self._root(candidate, time)
        return candidate.edge(root, self._log_ages[candidate].get(root, ()))

    def extreme_logits(self, time: float) -> tuple[Array, Array]:
        """The least that count for the consumer, and the greatest for the producer, by candidate and life ratio."""
        if time not in self._logits_by_time:
            allowed = [(each, self.logits(each, self._allowed(each, time), time)) for each in self.candidates]
            self._logits_by_time[time] = (
                np.array([logits.min(axis=0) for _, logits in allowed]),
                np.array([logits.max(axis=0) if each.cover is Cover.BOTH else logits[0] for each, logits in allowed]),
            )
        return self._logits_by_time[time]

    @np.errstate(all="ignore")
    def logits(self, candidate: Candidate, sets: Sequence[Scenarios], time: float) -> Array:
        log_ages = candidate.log_ages(time, self.request.life_ratios)
        logits = np.concatenate([scenarios.logits(log_ages).reshape(-1, log_ages.size) for scenarios in sets])
        if self.spread == 1:
            return logits
        fitted = candidate.estimate.logits(log_ages).ravel()
        return np.where(np.isfinite(fitted), fitted + self.spread * (logits - fitted), logits)

    def stored_test(self, time: float) -> LifeTest:
        """The life test of a guarded plan, which carries the guard."""
        one_sided = self.chosen.bounds_needed(time, self.request.life_ratios) == 1
        return self.life_test.lasting(time).guarded_by(self._worst_cases(time), one_sided=one_sided)

    @np.errstate(all="ignore")
    def _worst_cases(self, time: float) -> tuple[WorstCase, ...]:
        """The scenarios that give the least or the greatest fraction at some age."""
        if self.edge(self.chosen, time) is None:
            return _ANY_SHAPE
        own = self.chosen.log_ages(time, self.request.life_ratios)
        log_ages = np.append(self.life_test.log_age(_STORED_FRACTIONS), own)
        log_ages = log_ages[np.isfinite(log_ages) & np.logical_not(self.chosen.known_at(log_ages))]
        rows, sources = [], []
        for candidate in self.candidates:
            log_factor = math.log(candidate.life_test.acceleration_factor / self.life_test.acceleration_factor)
            for scenarios in self._allowed(candidate, time):
                rows.append(scenarios.logits(log_ages + log_factor).reshape(-1, log_ages.size))
                consumer_only = candidate.cover is not Cover.BOTH and scenarios is not candidate.estimate
                sources += [(scenarios, index, log_factor, consumer_only) for index in range(len(rows[-1]))]
        logits = np.concatenate(rows)
        for_producer = np.where([[source[-1]] for source in sources], -np.inf, logits)
        # The first is the chosen estimate, which the life test itself holds.
        worst = np.setdiff1d([logits.argmin(axis=0), for_producer.argmax(axis=0)], 0)
        return tuple(Scenarios.case(*sources[i]) for i in worst)

    @property
    def _bounded(self) -> list[Candidate]:
        return [each for each in self.candidates if each.cover is not Cover.NEITHER]

    def _root(self, candidate: Candidate, time: float) -> float:
        """The signed root at which its bounds lie. Two that must hold together share the allowed miss (Bonferroni)."""
        miss = (1 - self.request.confidence) / candidate.bounds_needed(time, self.request.life_ratios)
        return abs(float(special.ndtri(miss)))

    def _allowed(self, candidate: Candidate, time: float) -> list[Scenarios]:
        """The estimate comes first."""
        edge, estimate = self.edge(candidate, time), candidate.estimate
        return [estimate] if edge is None or edge is estimate else [estimate, edge]

    @cached_property
    def _log_ages(self) -> dict[Candidate, dict[float, tuple[float, ...]]]:
        """For each candidate and root, the ages at which bounds are needed, so that one search finds them all."""
        found: dict[Candidate, dict[float, tuple[float, ...]]] = {each: {} for each in self._bounded}
        for candidate, by_root in found.items():
            for time in self.times:
                root, log_ages = self._root(candidate, time), candidate.log_ages(time, self.request.life_ratios)
                uncertain = log_ages[np.logical_not(candidate.known_at(log_ages))].tolist()
                by_root[root] = tuple(sorted({*by_root.get(root, ()), *uncertain}))
        return found

    @cached_property
    def _logits_by_time(self) -> dict[float, tuple[Array, Array]]:
        return {}
