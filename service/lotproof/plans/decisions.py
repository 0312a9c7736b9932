"""The verdict on a lot, from a plan of any kind and the results so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lotproof.errors import Caution, InvalidRequest
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import PASSES_PER_ROOT, Finding, Plan
from lotproof.plans.results import Evidence, Result, check_previous_failures, tallies
from lotproof.plans.risks import Fraction
from lotproof.plans.words import NO_UNIT, Unit
from lotproof.plans.worst_cases import for_consumer


@dataclass(frozen=True)
class ConfidenceBound:
    """The fraction failing is at most `fraction`, and the life at least `life`, where each applies."""

    confidence: float
    fraction: float | None
    life_ratio: float | None
    life: float | None


@dataclass(frozen=True)
class Decision:
    """`bound` is None unless the test is over."""

    finding: Finding
    evidence: Evidence
    bound: ConfidenceBound | None
    warnings: tuple[Caution, ...]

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
) -> Decision:
    """Without `elapsed_time`, the entries are finished. With it, the last stage, or every group, has run that long.

    A verdict is always quick. A bound may not be, so `budget` is first told its cost, if one is due.
    """
    lives, layout = plan.life_scale(life_test), plan.result_layout()
    end = lives.duration if lives else None
    if elapsed_time is not None and end is None:
        raise InvalidRequest("elapsed_time needs a life_test, whose test_time it is compared with.", "/elapsed_time")
    check_previous_failures(layout, previous_failures)
    running, warnings = None, []
    if elapsed_time is not None and end is not None:
        # The margin forgives a clock that was summed or converted in floating point.
        if elapsed_time < end * (1 - 1e-12):
            running = f"the test has run for {unit.amount(elapsed_time)} of {unit.duration(end)}"
        elif elapsed_time > end * 1.001 and any(r.failures and not r.failure_times for r in results):
            remedy = "leave out any that came later, or" if plan.units else "if any came later,"
            message = (
                f"The test ran past its time of {unit.duration(end)}. Every failure reported was counted: "
                f"{remedy} give failure_times."
            )
            if not plan.units:
                message += f" The bound takes them as all that there were in {unit.amount(elapsed_time)}."
            warnings.append(Caution("test_overran", message))
    found = tallies(layout, results, end, elapsed_time if running else None)
    evidence = Evidence(results, found, running, elapsed_time, previous_failures)
    finding, bound = plan.decide(evidence), None
    if finding.is_over:
        budget(plan.work(PASSES_PER_ROOT, PASSES_PER_ROOT))
        bound = _confidence_bound(plan, lives, plan.bound(evidence, confidence), confidence)
    if life_test:
        warnings += life_test.warnings(1.0, life_test.fraction(1.0))
    return Decision(finding, evidence, bound, (*finding.warnings, *warnings))


def _confidence_bound(
    plan: Plan, lives: LifeScale | None, ruled_out: Fraction | None, confidence: float
) -> ConfidenceBound:
    """`ruled_out` is the least fraction that the results rule out, if they rule out any."""
    fraction = 1.0 if ruled_out is None else float(plan.counts.next_below(ruled_out).failing)
    if lives is None:
        return ConfidenceBound(confidence, fraction, None, None)
    # If every unit may fail, the life may be as short as any, even where the distribution has an upper end.
    life_ratio = float(for_consumer(lives).life_ratio(ruled_out)) if ruled_out and ruled_out.surviving > 0 else 0.0
    return ConfidenceBound(confidence, fraction if plan.units else None, life_ratio, life_ratio * lives.specified_life)
