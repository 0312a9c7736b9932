"""Confidence bounds as sentences. Each figure is rounded to the safe side."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from lotproof.plans.counts import Counts
from lotproof.plans.decisions import ConfidenceBound
from lotproof.plans.life_test import LifeScale, LifeTest
from lotproof.plans.plan import Life
from lotproof.plans.words import exactly, percentage
from lotproof.reports.text import Unit

# One in a billion: a model's tail is good for no less.
_LEAST_FRACTION = 1e-9
_FRACTION_DIGITS, _LIFE_DIGITS, _MOST_DIGITS = 3, 4, 10


def fraction_claim(
    bound: ConfidenceBound, counts: Counts, required: float | None = None, is_measured: bool = False
) -> str:
    """What the results say of the lot's fraction nonconforming, to follow "With 90% confidence,"."""
    if bound.fraction is None:
        return ""
    if not bound.fraction:
        return "no unit of the lot is nonconforming"
    most = _rounded(max(bound.fraction, _LEAST_FRACTION), _FRACTION_DIGITS, ROUND_CEILING, required)
    proviso = " if the measurements are normal" if is_measured else ""
    return f"the lot {'has' if counts.is_rate else 'is'} at most {counts.in_words(most, _MOST_DIGITS)}{proviso}"


def life_claim(bound: ConfidenceBound, lives: LifeScale | Life, unit: Unit) -> str:
    """Likewise of its life."""
    if bound.life is None:
        return ""
    least = _rounded(bound.life, _LIFE_DIGITS, ROUND_FLOOR, lives.specified_life)
    claim = f"the lot's {lives.measure_name} is at least {unit.after(exactly(least))}"
    if not isinstance(lives, LifeTest):
        return f"{claim} if the model is right"
    if lives.percent is not None and bound.reliability:
        failing = _rounded(max(1 - bound.reliability, _LEAST_FRACTION), 2, ROUND_CEILING, lives.percent / 100)
        share = percentage(1 - failing, _MOST_DIGITS)
        claim += f", and at least {share} of its units last {unit.amount(lives.specified_life)},"
    return claim + (" in each of the worst cases" if lives.worst_cases else " if the model is right")


def sentences(
    bound: ConfidenceBound | None, required: ConfidenceBound | None, claim: Callable[[ConfidenceBound], str]
) -> list[str]:
    """The claim at the requirement's confidence, and then at the one asked for unless that says the same."""
    found: dict[tuple[str, str], str] = {}
    for each, note in ((required, ", as required"), (bound, "")):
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
