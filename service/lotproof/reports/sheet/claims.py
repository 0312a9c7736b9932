"""Confidence bounds as sentences. Each figure is rounded to the safe side."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from lotproof.plans.counts import Counts
from lotproof.plans.decisions import ConfidenceBound
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import Life
from lotproof.reports.text import Unit
from lotproof.words import exactly, percentage

# One in a billion: a model's tail is good for no less.
_LEAST_FRACTION = 1e-9
_FRACTION_DIGITS, _LIFE_DIGITS, _MOST_DIGITS = 3, 4, 10


def fraction_claim(
    bound: ConfidenceBound, counts: Counts, required: float | None = None, is_measured: bool = False, of: str = "lot"
) -> str:
    """What the results say of the lot's fraction nonconforming, to follow "With 90% confidence,"."""
    if bound.fraction is None:
        return ""
    if not bound.fraction:
        return "no unit of the lot is nonconforming"
    most = _rounded(max(bound.fraction, _LEAST_FRACTION), _FRACTION_DIGITS, ROUND_CEILING, required)
    proviso = " if the measurements are normal" if is_measured else ""
    return f"the {of} {'has' if counts.is_rate else 'is'} at most {counts.in_words(most, _MOST_DIGITS)}{proviso}"


def life_claim(bound: ConfidenceBound, lives: LifeScale | Life, unit: Unit) -> str:
    """Likewise of its life."""
    if bound.life is None:
        return ""
    least = _rounded(bound.life, _LIFE_DIGITS, ROUND_FLOOR, lives.specified_life)
    claim = f"the lot's {lives.measure_name} is at least {unit.after(exactly(least))}"
    if bound.reliability:
        percent = lives.percent if isinstance(lives, LifeTest) else None
        share = _least_share(bound.reliability, percent and percent / 100)
        claim += f", and at least {share} of its units last {unit.amount(lives.specified_life)},"
    is_guarded = isinstance(lives, LifeTest) and lives.worst_cases
    return claim + (" in each of the worst cases" if is_guarded else " if the model is right")


def survival_claim(bound: ConfidenceBound, duration: str, required: float | None) -> str:
    """Likewise of the share that survives a test, where no model turns that into a life."""
    if bound.reliability is None:
        return ""
    return f"at least {_least_share(bound.reliability, required)} of the lot's units last {duration} on this test"


def _least_share(reliability: float, required_failing: float | None) -> str:
    digits = 3 if reliability < 0.9 else 2
    failing = _rounded(max(1 - reliability, _LEAST_FRACTION), digits, ROUND_CEILING, required_failing)
    return percentage(1 - failing, _MOST_DIGITS)


def sentences(
    bound: ConfidenceBound | None, required: ConfidenceBound | None, claim: Callable[[ConfidenceBound], str]
) -> list[str]:
    """The claim at the requirement's confidence, and then at the one asked for unless that says the same."""
    found: dict[tuple[str, str], str] = {}
    for each, note in ((required, ", the required level"), (bound, "")):
        if each and (words := claim(each)):
            confidence = percentage(each.confidence)
            found.setdefault((confidence, words), f"With {confidence} confidence{note}, {words}.")
    return list(found.values())


def _rounded(value: float, digits: int, rounding: str, limit: float | None) -> float:
    """With more digits where fewer would carry it across the limit."""
    if not 0 < value < math.inf:
        return value
    # A bound that equals its limit but for rounding error must be printed as the limit.
    exact = Decimal(f"{value:.{_MOST_DIGITS}g}")
    for precision in range(digits, _MOST_DIGITS + 1):
        shown = float(Context(precision, rounding).plus(exact))
        if limit is None or shown == limit or not min(shown, float(exact)) <= limit <= max(shown, float(exact)):
            break
    return shown
