"""What a life test assumes, and the warnings that go with it."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution
from lotproof.plans.risks import Fraction
from lotproof.titles import title
from lotproof.words import number, percentage

if TYPE_CHECKING:
    from lotproof.plans.life_test import GuardRange, LifeTest

# A slip in the unit of time, as of weeks for days, makes a test longer than this many lives.
SUSPICIOUS_LIVES = 5.0
# Well above the median, the characteristic life and the upper quartile, which are specified.
_LIKE_A_RELIABILITY = 80.0


def in_words(distribution: Distribution) -> str:
    """Its name and shape."""
    # A lot's threshold stretches with its scale, so only their ratio is part of the shape.
    shapes = [
        f"threshold / scale = {number(float(value / distribution.scale))}"
        if name == "threshold"
        else f"{name} = {number(float(value))}"
        for name, value in distribution.parameters.items()
        if name != "scale"
    ]
    with_shapes = f", with {', '.join(shapes)}" if shapes else ""
    return f"{title(distribution.composition.name)}{with_shapes}"


def assumptions(test: "LifeTest", life_ratio: float | None) -> str:
    """What a plan's two risks take for granted, in words. The life ratio is the consumer's."""
    words = f"These chances assume that lives are {in_words(test.distribution)}"
    if test.worst_cases:
        words += ", or as in the worst case for each party"
    if test.acceleration_factor != 1:
        words += f", and that units age {number(test.acceleration_factor)} times as fast on test as in use"
    return f"{words}. The first holds for any distribution." if test.is_shape_free(life_ratio) else f"{words}."


def percent_slips(percent: float) -> list[Caution]:
    """Warn of a B-life's percent that looks like a fraction, or like the share that survives."""
    meaning = f"A percent of {percent:g} means the life by which {percent:g}% of units fail."
    if percent < 1:
        return [Caution("percent_below_one", f"{meaning} For B{100 * percent:g} life, give {100 * percent:g}.")]
    if percent >= _LIKE_A_RELIABILITY:
        message = f"{meaning} If that is the share that must survive, give {100 - percent:g}."
        return [Caution("percent_may_be_reliability", message)]
    return []


def slips(test: "LifeTest", life_ratio: float, fraction: Fraction) -> list[Caution]:
    """Likely mistakes in the request, given the life ratio that the test is to assure and its fraction failing."""
    found = []
    if test.measure == "scale":
        found.append(Caution("scale_is_not_life", _what_scale_assures(test, life_ratio)))
    if test.percent is not None and not test.percent_confirmed:
        found += percent_slips(test.percent)
    # A heavy tail leaves some survivors however long the test.
    log_lives = test.log_time_ratio(test.duration)
    very_long = fraction.failing > 0.9 and log_lives > math.log(20)
    # A fitted shape may be the overstated one of sparse data, so the test's length must be suspicious too.
    is_fitted = test.is_from_data or bool(test.worst_cases)
    is_excused = is_fitted and log_lives <= math.log(SUSPICIOUS_LIVES * life_ratio)
    if (fraction.failing > 0.99 and not is_excused) or very_long:
        message = (
            f"{percentage(float(fraction.failing))} of units would fail this test. Check that the specified life "
            f"({number(test.specified_life)}) is given, in the same unit as the test time "
            f"({number(test.duration)})."
        )
        found.append(Caution("nearly_all_fail", message))
    if test.acceleration_factor < 1:
        question = "Are use and test swapped?" if test.test_condition else "Did you mean its inverse?"
        message = f"The acceleration factor is below 1: units live longer on test than in use. {question}"
        found.append(Caution("test_milder_than_use", message))
    return found


def model_warnings(test: "LifeTest", life_ratios: Sequence[float]) -> list[Caution]:
    found, made = [], test.guard_range
    if made and test.is_out_of_range:
        found.append(Caution("guard_out_of_range", _what_is_guarded(test, made)))
    elif made and made.one_sided and test.is_for_new_design and test.bounds_needed(life_ratios) > 1:
        message = (
            "The worst cases of this life test were made for another requirement. They guard each of these two "
            "risks, but not both together. Make a plan from the life data for this one."
        )
        found.append(Caution("guard_out_of_range", message))
    if test.model_contradicted:
        message = (
            "The life data contradict the distribution of this test, so the risks and lives that follow from it "
            "may be far from the true ones."
        )
        if test.is_percentile:
            message += " Only in a test that runs to the life assured is the consumer's risk free of it."
        found.append(Caution("model_contradicted", message))
    return found


def _what_is_guarded(test: "LifeTest", made: "GuardRange") -> str:
    if made.upper == 0:
        fault = "do not say which test time they were made for"
    elif not made.covers_life(test.measure, test.percent):
        fault = f"were made for another measure of life than the {test.measure_name}"
    else:
        lower, upper = (end * test.specified_life / test.acceleration_factor for end in made[:2])
        start = "" if lower == upper else f"{number(lower)} to "
        times = f"{start}{test.unit.amount(upper)}" if upper < math.inf else f"{test.unit.amount(lower)} or more"
        fault = f"were made for a test time of {times}, not {test.unit.amount(test.duration)}"
    return (
        f"The worst cases of this life test {fault}, so the true risks may be well above those stated. Make a plan "
        "from the life data for the test that you mean to run."
    )


def _what_scale_assures(test: "LifeTest", life_ratio: float) -> str:
    scale = life_ratio * test.specified_life
    with np.errstate(all="ignore"):
        mean, median = scale * np.exp([test.log_life(None), test.log_life(Fraction(0.5, 0.5))])
    of_mean = f"a mean life of {test.unit.amount(mean)}" if math.isfinite(mean) else "no finite mean life"
    return (
        f"The scale is not the average life: a scale of {test.unit.amount(scale)} assures {of_mean} and a "
        f"median life of {test.unit.amount(median)}. To assure one of those, use the measure 'mean' or 'median'."
    )
