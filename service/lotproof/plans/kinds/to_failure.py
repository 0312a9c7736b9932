"""The test to failure: run n units until the r-th fails, and accept if the exact bound on life is long enough."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from lotproof.arrays import Real
from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.counts import BINOMIAL
from lotproof.plans.kinds.shared.conditional import Conditional, Family, weighed
from lotproof.plans.kinds.shared.exact_test import ExactTest
from lotproof.plans.kinds.shared.family_check import family_warnings
from lotproof.plans.layouts import FailureTimeLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.life_words import percent_slips
from lotproof.plans.plan import WORK_PER_POINT, Finding, Life, LifePlan, LifeShown, PlanText, Verdict
from lotproof.plans.results import Evidence
from lotproof.plans.risks import Fraction, PlanTooLarge, holds
from lotproof.plans.words import Unit, complement
from lotproof.titles import title
from lotproof.words import counted, number, percentage

# Two failures leave the shape all but unknown.
LEAST_FAILURES, MOST_FAILURES = 3, 1000
# The sums behind a bound leave out tails that would matter at a smaller risk.
_LEAST_RISK = 1e-9
PLANNED = {"weibull": "shape", "lognormal": "sigma"}
_IF_FAMILY_IS_WRONG = {
    "weibull": " A second kind of unit that fails early can raise it several times, and few failures seldom show one.",
    "lognormal": " On Weibull lives it can more than double, so for an early life choose the Weibull when unsure.",
}


class _Lives(NamedTuple):
    """The times that count, in order. In sudden death each group is one unit."""

    # If the withdrawn units would have survived, and if they failed as they left.
    surviving: tuple[float, ...]
    failing: tuple[float, ...]
    # The failures that end the test, once withdrawals are allowed for.
    needed: int


@dataclass(frozen=True)
class ToFailurePlan(LifePlan):
    """With a `group_size` it is a sudden-death test: each of `failures` groups runs until its first failure."""

    family: Family
    percent: float
    specified_life: float
    confidence: float
    sample_size: int
    failures: int
    group_size: int | None = None
    acceleration_factor: float = 1.0
    # The Weibull's shape or the lognormal's sigma. Only the curve and the durations depend on it.
    planning: float | None = None
    max_test_time: float | None = None
    seed: int = 0

    @property
    def units(self) -> int:
        return self.sample_size

    @property
    def specified(self) -> Life:
        return Life("median life" if self.percent == 50 else f"B{self.percent:g} life", self.specified_life)

    @property
    def has_curve(self) -> bool:
        return self.planning is not None

    @property
    def one_life(self) -> float:
        """The time on test that stands for the specified life."""
        return self.specified_life / self.acceleration_factor

    @cached_property
    def test(self) -> ExactTest:
        """A group's first failure is a Weibull life of the same shape, whose hazard is that of all its units."""
        size = self.group_size or 1
        log_survival = size * math.log1p(-self.percent / 100)
        return ExactTest(self.family, self.units // size, self.failures, log_survival, complement(self.confidence))

    @property
    def eta(self) -> float:
        """The planning shape, or 1 over the planning sigma."""
        if self.planning is None:
            what = PLANNED[self.family]
            message = f"How often other lots pass depends on the {what}. Give the {what} that you expect, for planning."
            raise InvalidRequest(message, "/plan/planning")
        return self.planning if self.family == "weibull" else 1 / self.planning

    def check(self) -> None:
        if self.group_size:
            if self.family != "weibull":
                raise InvalidRequest("Sudden death is exact only for Weibull lives. Use that family.", "/group_size")
            if self.units % self.group_size:
                message = f"{counted(self.units, 'unit')} do not make whole groups of {self.group_size:,}."
                raise InvalidRequest(message, "/sample_size")
            if self.test.units < LEAST_FAILURES:
                raise InvalidRequest(f"Sudden death takes at least {LEAST_FAILURES} groups.", "/sample_size")
            if self.failures != self.test.units:
                message = f"Each group runs until its first failure, so there are {self.test.units:,} failures."
                raise InvalidRequest(message, "/failures")
        if self.units < LEAST_FAILURES:
            raise InvalidRequest(f"A test to failure takes at least {LEAST_FAILURES} units.", "/sample_size")
        if not LEAST_FAILURES <= self.failures <= self.units:
            message = f"Stop the test at {LEAST_FAILURES} failures or more, and at most the {self.units:,} units."
            raise InvalidRequest(message, "/failures")
        if self.max_test_time is not None and self.max_test_time < self.one_life * (1 - 1e-12):
            message = f"The test must be free to run for the specified life, which is {number(self.one_life)} on test."
            raise InvalidRequest(message, "/max_test_time")

    def seeded(self, seed: int) -> Self:
        return replace(self, seed=seed)

    def warnings(self) -> list[Caution]:
        message = (
            f"The consumer's risk is exact for any shape, but only if lives are {title(self.family)}."
            + _IF_FAMILY_IS_WRONG[self.family]
        )
        if self.max_test_time:
            message += " Both risks are those of a test that reaches its last failure within the time allowed."
        return [Caution("family_assumed", message), *percent_slips(self.percent)]

    def acceptance(self, life_ratio: Real) -> Real:
        if isinstance(life_ratio, float) and life_ratio == 1:
            return self.test.risk
        margin = self.eta * np.log(life_ratio)
        return self.test.curve(self.seed).acceptance(margin)

    def rejection(self, life_ratio: Real) -> Real:
        margin = self.eta * np.log(life_ratio)
        return self.test.curve(self.seed).rejection(margin)

    def life_accepted(self, risk: float) -> float:
        return _exp(1 / self.eta * self.test.curve(self.seed).margin_accepted(risk))

    def life_rejected(self, risk: float) -> float:
        return _exp(1 / self.eta * self.test.curve(self.seed).margin_rejected(risk))

    def mean_times(self, life_ratio: float) -> tuple[float, float]:
        """The average duration of the test, and its average total time on test over all units."""
        log_life, (last, total) = math.log(life_ratio) + math.log(self.one_life), self.test.log_mean_times(self.eta)
        return _exp(log_life + last), _exp(log_life + total) * (self.group_size or 1)

    def work(self, passes: int, points: int) -> int:
        return points * WORK_PER_POINT + self.test.curve_work()

    def result_layout(self) -> FailureTimeLayout:
        end = self.max_test_time or math.inf
        if self.group_size:
            return FailureTimeLayout(self.group_size, 1, "group", self.failures, end)
        return FailureTimeLayout(self.units, self.failures, max_test_time=end)

    def decide(self, evidence: Evidence) -> Finding:
        """Nothing is decided early, since a later failure can lower the bound."""
        if not evidence.results:
            return Finding(
                "continue", "No results have been reported yet.", False, None if evidence.running else self.units
            )
        lives = self._lives(evidence)
        found = len(lives.surviving)
        if 0 in lives.surviving:
            return _without_bound("reject", "A unit failed at time 0, which no lot of this family does.")
        if obstacle := self._obstacle(evidence, lives):
            return _without_bound("inconclusive", obstacle)
        unreported = self.result_layout().groups - len(evidence.results)
        if unreported or (found < lives.needed and not self._is_time_up(evidence)):
            return Finding("continue", self._still_wanted(evidence, found, lives.needed, unreported))
        warnings = tuple(self._warnings_on(evidence, lives))
        if found < LEAST_FAILURES:
            return self._by_count(evidence, lives)._replace(warnings=warnings)
        if any(math.log(times[0]) == math.log(times[-1]) for times in (lives.surviving, lives.failing)):
            reason = "The times are all the same, so they show no shape. Give each exactly, or repeat the test."
            return _without_bound("inconclusive", reason)._replace(warnings=warnings)
        # A withdrawal from a group changes its hazard only a little.
        left = () if self.group_size else evidence.results[0].withdrawal_times or ()
        doubts = family_warnings(self.family, lives.surviving, left, self.test.units)
        return self._by_bound(evidence, lives)._replace(warnings=(*doubts, *warnings))

    def bound(self, evidence: Evidence, confidence: float) -> LifeShown:
        """The lesser of the two readings of any withdrawn units."""
        if (risk := min(complement(confidence), 1 - _LEAST_RISK)) < _LEAST_RISK:
            return LifeShown(0.0, 0.0)
        lives, log_life = self._lives(evidence), math.log(self.one_life)
        worst = max(float(each.quantile_bound(log_life, risk)[0]) for each in self._readings(lives))
        log_survival = float(self.test.law.log_survival(min(worst, 700.0)))
        return LifeShown(min(self._life_ratios(lives, risk)), math.exp(log_survival / (self.group_size or 1)))

    def describe(self, life_test: LifeTest | None, unit: Unit) -> PlanText:
        sample, factor = counted(self.units, "unit"), self.acceleration_factor
        stress = f", at an acceleration factor of {number(factor)}," if factor != 1 else ","
        size, failed = f"{self.units:,}", "all" if self.failures == self.units else f"{self.failures:,}"
        sampling = f"Run {sample}, drawn at random{stress} until {failed} have failed."
        if self.group_size:
            size = f"{self.failures:,} × {self.group_size:,}"
            sampling = (
                f"Run {counted(self.failures, 'group')} of {self.group_size:,} ({sample}), drawn at random{stress} and "
                "stop each group at its first failure."
            )
        figures = [("Groups × units" if self.group_size else "Units", size), ("Failures", f"{self.failures:,}")]
        assumptions = [
            "Units are drawn at random and fail independently, all in the same way.",
            "Neither the end of the test nor a withdrawal depends on how the results look.",
        ]
        if factor != 1:
            assumptions.append(f"Units age {number(factor)} times as fast on test as in use, and fail in the same way.")
        if self.max_test_time:
            sampling += f" End the test in any case once it has run {unit.lasting(self.max_test_time)}."
            figures.append(("Test time, at most", unit.duration(self.max_test_time)))
            assumptions.append(
                "If time ends the test, the consumer's risk is approximate and the producer's is higher."
            )
        life, confidence = unit.amount(self.specified_life), percentage(self.confidence, 10)
        planned = PLANNED[self.family]
        return PlanText(
            name="Sudden-death" if self.group_size else "Test-to-failure",
            summary=f"{size} units, to {counted(self.failures, 'failure')}",
            figures=[*figures, (f"Accept: {self.specified.measure_name} shown", f"≥ {life}")],
            sampling=sampling,
            recording=(
                "Record the exact time of each failure. For one found at a check, give the last time that it was seen "
                "working, never the time of the check. Record when any unit is withdrawn. One that is removed for a "
                "cause unrelated to its condition may instead be replaced by a new one, timed from its own start."
            ),
            rule=(
                f"Accept the lot if the failure times show, with {confidence} confidence, a "
                f"{self.specified.measure_name} of at least {life}; otherwise reject it. Decide nothing earlier."
            ),
            model=f"Distribution of life: {title(self.family)}, with any {planned}."
            + (f" The producer's risk and the curve take it as {number(self.planning)}." if self.planning else ""),
            assumptions=assumptions,
        )

    def _lives(self, evidence: Evidence) -> _Lives:
        end, each = self.max_test_time or math.inf, self.result_layout().failures
        surviving, failing, left = [], [], 0
        for result in evidence.results:
            failed = [time for time in result.failure_times or () if time <= end]
            withdrawn = [time for time in result.withdrawal_times or () if time < end]
            surviving += sorted(failed)[:each]
            failing += sorted(failed + withdrawn)[:each]
            left += len(withdrawn)
        needed = self.failures if self.group_size else min(self.failures, self.units - left)
        used = min(needed, len(surviving))
        return _Lives(tuple(sorted(surviving)[:used]), tuple(sorted(failing)[:used]), needed)

    def _obstacle(self, evidence: Evidence, lives: _Lives) -> str | None:
        """Why the withdrawals leave no bound to be had, if they do."""
        if any(0 in (result.withdrawal_times or ()) for result in evidence.results):
            return "A unit was withdrawn at time 0, and may have been dead. Run a new one in its place."
        for index, tally in enumerate(evidence.tallies):
            if self.group_size and tally.withdrawn == self.group_size:
                return f"Group {index + 1:,} was withdrawn without a failure. Run a new group in its place."
        if lives.needed < LEAST_FAILURES:
            return f"The withdrawals leave fewer than {LEAST_FAILURES} units to fail. Repeat the test, or use Weibayes."
        return None

    def _is_time_up(self, evidence: Evidence) -> bool:
        """Only a time that is given says so: results without one may be those of a test that has just begun."""
        if self.max_test_time is None:
            return False
        late = any(time > self.max_test_time for result in evidence.results for time in result.failure_times or ())
        return late or (evidence.elapsed_time is not None and not evidence.running)

    def _still_wanted(self, evidence: Evidence, found: int, needed: int, unreported: int) -> str:
        reason = f"So far {found:,} of the {needed:,} failures"
        if unreported:
            reason += f"; {counted(unreported, 'group')} still to be reported."
            if any(len(result.failure_times or ()) > 1 for result in evidence.results):
                reason += " Only the first failure of an entry counts: give each group an entry of its own."
            return reason
        reason += f"; {evidence.running}." if evidence.running else "."
        if self.max_test_time and not evidence.running:
            return f"{reason} If the test has run {evidence.unit.lasting(self.max_test_time)}, give that time."
        return f"{reason} Nothing is decided before the last, which could lower the bound."

    def _by_count(self, evidence: Evidence, lives: _Lives) -> Finding:
        """Time is up with too few failures for a bound. It is at least the specified life, so the count is a test."""
        units, tallies = self.test.units, evidence.tallies
        at_worst = sum(bool(tally.at_worst) for tally in tallies) if self.group_size else tallies[0].at_worst
        failing = Fraction(-math.expm1(self.test.log_survival), math.exp(self.test.log_survival))
        seen = f"Time is up with {counted(len(lives.surviving), 'failure')}"
        seen += f" and {counted(lost, 'withdrawn unit')}" if (lost := evidence.total.withdrawn) else ""
        if at_worst < units and holds(BINOMIAL.at_most(at_worst, units, failing), self.test.risk):
            return _without_bound("accept", f"{seen}: few enough to show the specified life, whatever the shape.")
        reason = f"{seen}: too few for a bound, and the units are too few to accept by counting."
        return _without_bound("inconclusive", f"{reason} If the shape is known, use Weibayes.")

    def _by_bound(self, evidence: Evidence, lives: _Lives) -> Finding:
        ratios, amount = self._life_ratios(lives, self.test.risk), evidence.unit.amount
        least, most = (ratio * self.specified_life for ratio in (min(ratios), max(ratios)))
        seen = (
            f"{counted(len(lives.surviving), 'failure')} show, with {percentage(self.confidence, 10)} confidence, a "
            f"{self.specified.measure_name} of at least {amount(least)}"
        )
        specified, either = (
            amount(self.specified_life),
            ", however the withdrawn units would have fared" * (len(ratios) > 1),
        )
        if min(ratios) >= 1:
            return Finding(
                "accept", f"{seen}, which meets the {specified} specified{either}.", True, demonstrated_life=least
            )
        if max(ratios) < 1:
            return Finding(
                "reject", f"{seen}, short of the {specified} specified{either}.", True, demonstrated_life=least
            )
        reason = (
            f"{seen} or {amount(most)}, depending on how the withdrawn units would have fared, and {specified} is "
            "specified. Repeat the test or, if the shape is known, use Weibayes."
        )
        return Finding("inconclusive", reason, True, demonstrated_life=least)

    def _readings(self, lives: _Lives) -> list[Conditional]:
        return [weighed(self.family, times, self.test.units) for times in dict.fromkeys(lives[:2])]

    def _life_ratios(self, lives: _Lives, risk: float) -> list[float]:
        bounds = (float(each.log_life_bound(self.test.quantile, risk)[0]) for each in self._readings(lives))
        return [_exp(bound - math.log(self.one_life)) for bound in bounds]

    def _warnings_on(self, evidence: Evidence, lives: _Lives) -> Iterator[Caution]:
        used = len(lives.surviving)
        if used < lives.needed:
            message = (
                f"Time ended the test at {used:,} of its {lives.needed:,} failures, so the consumer's risk is "
                "approximate, and may be a little above the one stated."
            )
            yield Caution("ended_at_max_test_time", message)
        if lives.needed < self.failures:
            message = (
                f"Withdrawals ended the test short of its {self.failures:,} failures. The risk holds only if they did "
                "not depend on the results: withdrawing the rest once the bound passes can double it."
            )
            yield Caution("stopped_short", message)
        if len(set(lives.surviving)) < used:
            message = (
                "Some failure times are the same. If they are the times of checks, the bound is too high: give the "
                "last time at which each unit was seen working."
            )
            yield Caution("tied_failures", message)
        if later := sum(len(result.failure_times or ()) for result in evidence.results) - used:
            message = f"The verdict is that at the end of the plan. It leaves out {counted(later, 'later failure')}."
            yield Caution("test_overran", message)


def limit_failures(failures: int, pointer: str) -> None:
    if failures > MOST_FAILURES:
        raise PlanTooLarge(f"A test to failure has at most {MOST_FAILURES:,} failures. Stop it sooner.", pointer)


def _without_bound(verdict: Verdict, reason: str) -> Finding:
    return Finding(
        verdict, reason, no_bound_reason="A bound takes at least three different failure times, all above 0."
    )


def _exp(value: float) -> float:
    return math.exp(value) if value < 709 else math.inf
