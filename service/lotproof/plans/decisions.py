"""The verdict on a lot, from a plan of any kind and the results so far."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.layouts import ResultLayout, TotalTimeLayout
from lotproof.plans.life_test import LifeTest
from lotproof.plans.plan import PASSES_PER_ROOT, Finding, FractionPlan, LifePlan, Plan
from lotproof.plans.results import Evidence, Result
from lotproof.plans.risks import Fraction, RiskPoint
from lotproof.plans.words import NO_UNIT, Unit
from lotproof.plans.worst_cases import for_consumer
from lotproof.words import counted, percentage

# A plan's figures may have been rounded when they were copied.
_ROUNDING = 1.001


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
    consumer: RiskPoint | None = None,
) -> Decision:
    """Without `elapsed_time`, the entries are finished. With it, the last stage, or every group, has run that long.

    A verdict is always quick. A bound may not be, so `budget` is first told its cost, if one is due.
    """
    plan.life_scale(life_test)
    layout = plan.result_layout()
    end = layout.end(life_test)
    evidence, finding = _where_it_ended(plan, end, results, elapsed_time, previous_failures, unit)
    bound = requirement_bound = None
    warnings = [*finding.warnings, *_past_the_end(plan, results, evidence, finding), *plan.warnings()]
    warnings += _past_the_time(layout, evidence, end)
    if life_test:
        warnings += life_test.warnings(1.0, life_test.fraction(1.0))
    if finding.is_over:
        if isinstance(plan, FractionPlan):
            # Its bound is a root of its curve.
            passes = PASSES_PER_ROOT * (2 if consumer else 1)
            budget(plan.work(passes, passes))
        bound = _confidence_bound(plan, life_test, evidence, confidence)
        if consumer and 1 - consumer.risk < 1:
            # This one stands beside the verdict, so it too leaves out any time run past the plan.
            on_time = replace(evidence, elapsed_time=None)
            requirement_bound = _confidence_bound(plan, life_test, on_time, 1 - consumer.risk)
            # A chain plan's risk is that of a run of lots, and its bound is this lot's alone.
            if finding.verdict == "accept" and not layout.previous_lots:
                warnings += _requirement_not_shown(requirement_bound, consumer)
    return Decision(finding, evidence, bound, tuple(warnings), requirement_bound)


def _where_it_ended(
    plan: Plan,
    end: float | None,
    results: Sequence[Result],
    elapsed_time: float | None,
    previous_failures: Sequence[int],
    unit: Unit,
) -> tuple[Evidence, Finding]:
    """The results up to the entry at which the plan ended, and what it makes of them."""
    layout = plan.result_layout()
    if elapsed_time is not None and end is None:
        message = "An elapsed time needs a life test, whose test time it is compared with. Add one, or remove this."
        raise InvalidRequest(message, "/elapsed_time")
    layout.check_previous_failures(previous_failures)
    running = None
    # The margin forgives a clock that was summed or converted in floating point.
    if elapsed_time is not None and end is not None and elapsed_time < end * (1 - 1e-12):
        running = f"the test has run for {unit.amount(elapsed_time)}"
        running += f" of {unit.duration(end)}" if end < math.inf else ""

    def of_first(entries: int) -> Evidence:
        # A stage that another has followed is finished.
        still = None if layout.is_staged and entries < len(results) else running
        found = layout.tallies(results[:entries], end, elapsed_time if still else None)
        noun = plan.counts.noun_for(end is not None)
        return Evidence(results[:entries], found, still, elapsed_time, previous_failures, noun, unit)

    finding = plan.decide(evidence := of_first(layout.most_entries))
    if finding.entries_used is not None:
        finding = plan.decide(evidence := of_first(finding.entries_used))
    return evidence, finding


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


def _past_the_time(layout: ResultLayout, evidence: Evidence, end: float | None) -> Iterator[Caution]:
    elapsed, has_bare_count = evidence.elapsed_time, any(r.failures and not r.failure_times for r in evidence.results)
    if end is None or elapsed is None or elapsed <= end * 1.001 or not has_bare_count:
        return
    remedy = "leave out any that came later, or give the times of the failures."
    if isinstance(layout, TotalTimeLayout):
        remedy = (
            "if any came later, give the times of the failures. The bound takes them as all that there were in "
            f"{evidence.unit.amount(elapsed)}."
        )
    message = f"The test ran past its time of {evidence.unit.duration(end)}. Every failure reported was counted: "
    yield Caution("test_overran", message + remedy)


def _requirement_not_shown(bound: ConfidenceBound, consumer: RiskPoint) -> Iterator[Caution]:
    """A plan that holds the consumer's risk accepts only results that rule the consumer's quality out."""
    if bound.life_ratio is not None:
        falls_short = bound.life_ratio * _ROUNDING < (consumer.life_ratio or 1.0)
    elif bound.fraction is not None and consumer.fraction is not None:
        falls_short = bound.fraction > _ROUNDING * float(consumer.fraction.failing)
    else:
        return
    if falls_short:
        message = (
            f"The plan accepts the lot, but the results do not show the required quality with "
            f"{percentage(bound.confidence)} confidence. Check that the plan was designed for this requirement."
        )
        yield Caution("requirement_not_shown", message)


def _confidence_bound(plan: Plan, life_test: LifeTest | None, evidence: Evidence, confidence: float) -> ConfidenceBound:
    if isinstance(plan, LifePlan):
        life_ratio, reliability = plan.bound(evidence, confidence)
        return ConfidenceBound(confidence, None, life_ratio, life_ratio * plan.specified.specified_life, reliability)
    ruled_out = plan.bound(evidence, confidence)
    fraction, passing = map(float, Fraction(1.0, 0.0) if ruled_out is None else plan.counts.next_below(ruled_out))
    if life_test is None:
        return ConfidenceBound(confidence, fraction, None, None, None if plan.counts.is_rate else passing)
    # If every unit may fail, the life may be as short as any, even where the distribution has an upper end.
    if ruled_out is None or ruled_out.surviving <= 0:
        return ConfidenceBound(confidence, fraction, 0.0, 0.0, 0.0)
    life_ratio = float(for_consumer(life_test).life_ratio(ruled_out))
    reliability = min(_reliability(case, ruled_out) for case in life_test.cases)
    return ConfidenceBound(confidence, fraction, life_ratio, life_ratio * life_test.specified_life, reliability)


@np.errstate(all="ignore")
def _reliability(life_test: LifeTest, failed: Fraction) -> float:
    """The share that survives the specified life, in a lot of which this fraction fails the test."""
    log_age = life_test.log_age(failed) - life_test.log_time_ratio(life_test.duration)
    surviving = float(life_test.fractions_at(np.asarray(log_age)).surviving)
    return 0.0 if math.isnan(surviving) else surviving
