"""A sample of measurements, and the checks of what a variables plan assumes of it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import Caution
from lotproof.plans.special import gammaincc, log_ndtr
from lotproof.plans.words import exactly, number

# Each check warns of this share of the lots that meet the assumption.
_FALSE_ALARMS = 0.01
# The matching point of the adjusted Anderson-Darling statistic, for a fitted normal (D'Agostino and Stephens, 1986).
_CRITICAL_ANDERSON_DARLING = 1.035
_FEWEST_TO_CHECK = 5


class Sample(NamedTuple):
    mean: float
    # With n − 1 in the denominator.
    deviation: float
    # In standard deviations from the mean, sorted; all 0 without a spread.
    scores: Array

    @classmethod
    def of(cls, measurements: Sequence[float]) -> "Sample":
        """Offsets from the least value keep the digits of a small spread far from 0; scaled, their squares exist."""
        values = np.sort(np.array(measurements, dtype=float))
        least, span = float(values[0]), float(values[-1] - values[0])
        if not span:
            return cls(least, 0.0, np.zeros_like(values))
        scaled = (values - least) / span
        centre = float(scaled.mean())
        deviation = math.sqrt(float((scaled - centre) @ (scaled - centre)) / (len(values) - 1))
        return cls(least + span * centre, span * deviation, (scaled - centre) / deviation)

    def mean_in_words(self, deviation: float) -> str:
        """To the third digit of the deviation."""
        return exactly(round(self.mean, 2 - math.floor(math.log10(deviation))))


def doubts(sample: Sample, known_deviation: float | None) -> Iterator[Caution]:
    n = len(sample.scores)
    if sample.deviation and n >= _FEWEST_TO_CHECK and anderson_darling(sample.scores) > _CRITICAL_ANDERSON_DARLING:
        message = (
            "The measurements do not look normal (Anderson-Darling test, 1% level), and the verdict, the estimate and "
            "the bound all assume that they are. Look for a mistyped value, a coarse gauge or a mixed lot; if the "
            "shape is real, inspect by attributes."
        )
        yield Caution("not_normal", message)
    if known_deviation:
        ratio = min(sample.deviation / known_deviation, 1e100)
        above = float(gammaincc((n - 1) / 2, (n - 1) * ratio**2 / 2))
        # A wider spread puts the consumer at risk; a far narrower one suggests another unit, or a stuck gauge.
        if above < _FALSE_ALARMS or above > 1 - _FALSE_ALARMS / 10:
            message = (
                f"The sample's standard deviation, {number(sample.deviation)}, is too far from the known one, "
                f"{number(known_deviation)}, to be chance. The verdict uses the known one: check it, or use a plan "
                "without it."
            )
            yield Caution("standard_deviation_differs", message)


def anderson_darling(scores: Array) -> float:
    """The statistic for sorted scores, adjusted for the sample's size."""
    n = len(scores)
    plain = -n - float(np.arange(1, 2 * n, 2) @ (log_ndtr(scores) + log_ndtr(-scores[::-1]))) / n
    return plain * (1 + 0.75 / n + 2.25 / n**2)
