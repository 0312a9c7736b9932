"""The phrases for operators that kinds of plan share."""

from collections.abc import Sequence

from lotproof.plans.life_test import EVERY_TEST, LifeTest
from lotproof.plans.life_words import in_words
from lotproof.plans.plan import FractionPlan, PlanText
from lotproof.plans.results import Evidence
from lotproof.plans.words import Unit
from lotproof.titles import title
from lotproof.words import counted, number, plural

_COUNTS = {
    "binomial": "{} are counted as binomial: the lot is taken to be large beside the sample.",
    "poisson": "{} are counted as Poisson, an approximation that suits a small share of them.",
    "hypergeometric": "{} are counted as hypergeometric: each quality is a whole number of the lot's units.",
    "nonconformities": "{} are counted as Poisson: they occur independently, any number to a unit.",
}
_MOST_CASES_NAMED = 4
_WITHDRAWALS = (
    "Record a unit that leaves the test early without failing as withdrawn. A verdict stands only if it would be the "
    "same whether such units failed or not."
)


def what_next(evidence: Evidence) -> str:
    """The advice that ends an inconclusive verdict."""
    if evidence.noun != "failure":
        return "Repeat the inspection."
    return "Repeat the test, or use Weibayes, which gives each unit credit for the time that it ran."


def counting_text(
    plan: FractionPlan,
    life_test: LifeTest | None,
    unit: Unit,
    *,
    name: str,
    summary: tuple[str, str],
    figures: Sequence[tuple[str, str]],
    sample: str,
    rule: str,
    upkeep: str = "",
) -> PlanText:
    """The text of a plan that counts failed units.

    Any test time goes between the two parts of `summary`, and after the first of `figures`. `sample` follows "Test"
    or "Inspect", and `upkeep` ends its sentence.
    """
    lot = f" from the lot of {plan.lot_size:,}" if plan.lot_size else ""
    time = plan.result_layout().end(life_test)
    independent = " and fail independently" if time else ""
    nouns = plural(plan.counts.noun_for(time is not None)).capitalize()
    assumptions = [f"Units are drawn at random{lot}{independent}.", _COUNTS[plan.counts.name].format(nouns)]
    lasting, how_long = "", ""
    recording = "Inspect each unit, and record each nonconforming one. Leave none out, and swap none for another."
    model = "Each unit conforms or does not. No distribution of life is assumed."
    if plan.counts.is_rate:
        recording = "Inspect each unit, and record every nonconformity: one unit may have several."
        model = "A lot's quality is its average number of nonconformities per unit."
    if time:
        lasting, how_long = f" {unit.lasting(time)}", f", each {unit.lasting(time)}"
        figures = [figures[0], ("Test time of each", unit.duration(time)), *figures[1:]]
        recording = f"Record each failure at or before that time. Do not replace failed units. {_WITHDRAWALS}"
        model = "A unit is nonconforming if it fails by the test time. No distribution of life is assumed."
    if life_test:
        how_long += _stress(life_test)
        model = _life_model(life_test)
        assumptions += _life_assumptions(life_test)
    sampling = f"{'Test' if time else 'Inspect'} {sample}, drawn at random{how_long}{upkeep}."
    return PlanText(name, lasting.join(summary), figures, sampling, recording, rule, model, assumptions)


def allowing(acceptance_number: int, noun: str = "failure") -> str:
    return f"with at most {counted(acceptance_number, noun)}" if acceptance_number else f"with no {plural(noun)}"


def fixed_rule(allowed: int, accepting: str = "", rejecting: str = "", noun: str = "failure") -> str:
    """`accepting` and `rejecting` say where the failures are counted."""
    too_many = f"are {allowed + 1:,}" if allowed else "is one"
    return f"Accept the lot {allowing(allowed, noun)}{accepting}; reject it as soon as there {too_many}{rejecting}."


def fixed_figures(allowed: int, where: str = "", noun: str = "failure") -> list[tuple[str, str]]:
    what = plural(noun) + where
    return [(f"Accept: {what}", f"≤ {allowed:,}"), (f"Reject: {what}", f"≥ {allowed + 1:,}")]


def _stress(life_test: LifeTest) -> str:
    if life_test.test_condition:
        return f" at {life_test.test_condition}"
    factor = life_test.acceleration_factor
    return f" at an acceleration factor of {number(factor)}" if factor != 1 else ""


def _life_model(life_test: LifeTest) -> str:
    words = f"Distribution of life: {in_words(life_test.distribution)}."
    if life_test.guard_range == EVERY_TEST and life_test.worst_cases:
        # Such cases are the caller's own, such as the ends of a range of shapes.
        cases = [in_words(case.distribution) for case in life_test.worst_cases[:_MOST_CASES_NAMED]]
        more = len(life_test.worst_cases) - len(cases)
        return f"{words} Worst cases allowed for: {'; '.join(cases)}{f'; and {more} more' if more else ''}."
    if names := dict.fromkeys(title(case.distribution.composition.name) for case in life_test.worst_cases):
        words += f" Worst cases that the life data allow: {len(life_test.worst_cases)} ({', '.join(names)})."
    return words


def _life_assumptions(life_test: LifeTest) -> list[str]:
    found = ["Lots differ only in their scale of life. The shape is the same for all, and this test does not check it."]
    factors = [case.acceleration_factor for case in life_test.cases]
    speed = number(factors[0])
    if min(factors) < max(factors):
        fitted, least, greatest = (number(float(f"{x:.3g}")) for x in (factors[0], min(factors), max(factors)))
        speed = f"about {fitted} (in the worst cases, {least} to {greatest})"
    if set(factors) != {1}:
        found.append(f"Units age {speed} times as fast on test as in use, and fail in the same way.")
    return found
