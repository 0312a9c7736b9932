"""The verdict on a lot, from a plan of any kind and the results so far."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import PASSES_PER_ROOT, Finding, Plan
from lotproof.plans.results import Evidence, Result, check_previous_failures, tallies
from lotproof.plans.risks import Fraction
from lotproof.plans.words import NO_UNIT, Unit, counted
from lotproof.plans.worst_cases import for_consumer


@dataclass(frozen=True)
class ConfidenceBound:
    """The fraction failing is at most `fraction`; the life, and the share that survives the specified life, are at
    least `life` and `reliability`. Each is None where it does not apply."""

    confidence: float
    fraction: float | None
    life_ratio: float | None
    life: float | None
    reliability: float | None


@dataclass(frozen=True)
class Decision:
    """`evidence` ends where the plan did. The bounds are None unless the test is over."""

    finding: Finding
    evidence: Evidence
    bound: ConfidenceBound | None
    warnings: tuple[Caution, ...]
    # At a confidence of 1 less the consumer's risk, if that was given.
    requirement_bound: ConfidenceBound | None = None

    @property
    def no_bound_reason(self) -> str | None:
        if self.bound is not None:
            return None
        return "The test is not over." if self.finding.verdict == "continue" else self.finding.no_bound_reason


def decide(
    plan: Plan,
    life_test: LifeTest | None,
    results: Sequence[Result],
    elapsed_time: float | None = None,
    confidence: float = 0.9,
    budget: Callable[[int], None] = lambda operations: None,
    *,
    previous_failures: Sequence[int] = (),
    unit: Unit = NO_UNIT,
    consumer_risk: float | None = None,
) -> Decision:
    """Without `elapsed_time`, the entries are finished. With it, the last stage, or every group, has run that long.

    A verdict is always quick. A bound may not be, so `budget` is first told its cost, if one is due.
    """
    lives = plan.life_scale(life_test)
    evidence = _evidence(plan, lives, results, elapsed_time, previous_failures, unit)
    finding, bound, requirement_bound = plan.decide(evidence), None, None
    warnings = [*finding.warnings, *_past_the_end(plan, results, evidence, finding), *plan.warnings()]
    if lives and elapsed_time is not None and elapsed_time > lives.duration * 1.001:
        warnings += _past_the_time(plan, evidence, lives.duration)
    if life_test:
        warnings += life_test.warnings(1.0, life_test.fraction(1.0))
    if finding.is_over:
        passes = PASSES_PER_ROOT * (1 if consumer_risk is None else 2)
        budget(plan.work(passes, passes))
        bound = _confidence_bound(plan, lives, evidence, confidence)
        if consumer_risk is not None and 1 - consumer_risk < 1:
            # This one stands beside the verdict, so it too leaves out any time run past the plan.
            requirement_bound = _confidence_bound(plan, lives, replace(evidence, elapsed_time=None), 1 - consumer_risk)
    return Decision(finding, evidence, bound, tuple(warnings), requirement_bound)


def _evidence(
    plan: Plan,
    lives: LifeScale | None,
    results: Sequence[Result],
    elapsed_time: float | None,
    previous_failures: Sequence[int],
    unit: Unit,
) -> Evidence:
    """The results up to the entry at which the plan ended."""
    layout, end = plan.result_layout(), lives.duration if lives else None
    if elapsed_time is not None and end is None:
        message = "An elapsed time needs a life test, whose test time it is compared with. Add one, or remove this."
        raise InvalidRequest(message, "/elapsed_time")
    check_previous_failures(layout, previous_failures)
    running = None
    # The margin forgives a clock that was summed or converted in floating point.
    if elapsed_time is not None and end is not None and elapsed_time < end * (1 - 1e-12):
        running = f"the test has run for {unit.amount(elapsed_time)} of {unit.duration(end)}"

    def of_first(entries: int) -> Evidence:
        # A stage that another has followed is finished.
        still = None if layout.is_staged and entries < len(results) else running
        found = tallies(layout, results[:entries], end, elapsed_time if still else None)
        noun = plan.counts.noun_for(lives is not None)
        return Evidence(results[:entries], found, still, elapsed_time, previous_failures, noun, unit)

    evidence = of_first(layout.most_entries)
    used = plan.entries_used(evidence)
    return evidence if used == len(evidence.results) else of_first(used)


def _past_the_end(plan: Plan, results: Sequence[Result], evidence: Evidence, finding: Finding) -> Iterator[Caution]:
    if not (later := results[len(evidence.results) :]):
        return
    if plan.result_layout().most_entries == 1 and finding.verdict != "reject":
        # They may be parts of the one sample, and the first alone would then accept a lot on too little.
        raise InvalidRequest("This plan takes one entry, for the whole test. Add these up into one.", "/results/1")
    found = sum(result.failures or len(result.failure_times or ()) for result in later)
    entries = "the entry after it" if len(later) == 1 else f"the {len(later):,} entries after it"
    message = (
        f"The plan ended at entry {len(evidence.results):,}, and this is the verdict there. It leaves out {entries}"
        + (f", with {counted(found, evidence.noun)}." if found else ".")
    )
    yield Caution("test_overran", message)


def _past_the_time(plan: Plan, evidence: Evidence, end: float) -> Iterator[Caution]:
    if not any(result.failures and not result.failure_times for result in evidence.results):
        return
    remedy = "leave out any that came later, or" if plan.units else "if any came later,"
    message = (
        f"The test ran past its time of {evidence.unit.duration(end)}. Every failure reported was counted: "
        f"{remedy} give the times of the failures."
    )
    if not plan.units and evidence.elapsed_time:
        message += f" The bound takes them as all that there were in {evidence.unit.amount(evidence.elapsed_time)}."
    yield Caution("test_overran", message)


def _confidence_bound(plan: Plan, lives: LifeScale | None, evidence: Evidence, confidence: float) -> ConfidenceBound:
    ruled_out = plan.bound(evidence, confidence)
    worst = Fraction(1.0, 0.0) if ruled_out is None else plan.counts.next_below(ruled_out)
    fraction = float(worst.failing)
    if lives is None:
        return ConfidenceBound(
            confidence, fraction, None, None, None if plan.counts.is_rate else float(worst.surviving)
        )
    # If every unit may fail, the life may be as short as any, even where the distribution has an upper end.
    life_ratio, reliability = 0.0, 0.0
    if ruled_out and ruled_out.surviving > 0:
        life_ratio = float(for_consumer(lives).life_ratio(ruled_out))
        if isinstance(lives, LifeTest):
            reliability = min(_reliability(case, ruled_out) for case in lives.cases)
    life = life_ratio * lives.specified_life
    if not plan.units:
        return ConfidenceBound(confidence, None, life_ratio, life, None)
    return ConfidenceBound(confidence, fraction, life_ratio, life, reliability)


@np.errstate(all="ignore")
def _reliability(life_test: LifeTest, failed: Fraction) -> float:
    """The share that survives the specified life, in a lot of which this fraction fails the test."""
    log_age = life_test.log_age(failed) - life_test.log_time_ratio(life_test.duration)
    surviving = float(life_test.fractions_at(np.asarray(log_age)).surviving)
    return 0.0 if math.isnan(surviving) else surviving
