"""A family fitted to measurements, with the checks on which a verdict of capability or conformance depends."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.errors import Caution
from lotproof.measurements.checks import Readings, instability, is_unstable, lognormal_rival, skew_warnings
from lotproof.measurements.data import Measurements
from lotproof.measurements.family import FamilyName, FittedFamily
from lotproof.measurements.fit import fit_family, fit_normal
from lotproof.measurements.limits import SpecificationLimits
from lotproof.measurements.normal import Normal
from lotproof.titles import title

NO_PASS = "No pass can be given until it is: find the cause on a control chart."


@dataclass(frozen=True)
class Study:
    data: Measurements
    limits: SpecificationLimits
    # None if the caller named no family. The normal is then used, on less trust.
    named_family: FamilyName | None
    # Whether the values may have been sorted, which leaves no order to test.
    may_be_sorted: bool = False

    @property
    def family(self) -> FamilyName:
        return self.named_family or "normal"

    @cached_property
    def fitted(self) -> FittedFamily:
        return fit_family(self.family, self.data, self.limits)

    @cached_property
    def normal(self) -> Normal:
        """The mean and standard deviation, whatever the family."""
        return self.fitted if isinstance(self.fitted, Normal) else fit_normal(self.data)

    @cached_property
    def readings(self) -> Readings:
        return Readings(self.data.values)

    @cached_property
    def is_rejected(self) -> bool:
        return self.readings.reject(self.fitted)

    @cached_property
    def is_unstable(self) -> bool:
        if self.may_be_sorted and is_sorted(self.data):
            return False
        return is_unstable(self.data, self.fitted.scores(self.data.values))

    @property
    def assumption(self) -> str:
        return f"This holds only for a stable process whose measurements are {title(self.family)}" + (
            ": a skewed one can have far more in its tail." if self.family == "normal" else "."
        )

    def warnings(self) -> Iterator[Caution]:
        if self.is_rejected:
            message = (
                f"The measurements do not look {title(self.family)} (Anderson-Darling test, 1% level), so the figures "
                "that assume it are in doubt and no verdict is given. Look for a mistyped value or a mixed lot; if "
                "the shape is real, choose another family, or use a distribution-free interval."
            )
            yield Caution("not_normal" if self.family == "normal" else "model_fits_poorly", message)
        if self.is_unstable:
            yield instability(self.data, NO_PASS)
        yield from self.readings.gauge_warnings(self.normal, self.limits)

    def confirm(self, passes: Callable[[FittedFamily], bool], distance: float) -> tuple[str | None, list[Caution]]:
        """For figures that pass: why no pass can be given, if so, and the warnings that only a pass calls for.

        `passes` says whether another family's figures would. The pass is a claim about this many deviations.
        """
        if self.is_rejected:
            return f"the measurements do not look {title(self.family)}", []
        if self.is_unstable:
            return "the process was not stable", []
        if self.family != "normal":
            return None, []
        if (rival := lognormal_rival(self.data.values, self.limits)) and not passes(rival):
            return self._leaning()
        return None, [*skew_warnings(self.data.values, self.normal, self.limits, distance)]

    def _leaning(self) -> tuple[str | None, list[Caution]]:
        remedy = (
            "The verdict stands, because the normal was chosen."
            if self.named_family
            else "If the process is known to be normal, choose that family; otherwise measure more units."
        )
        message = (
            f"The measurements pass as normal, but not as lognormal, which a sample can hardly tell apart. {remedy}"
        )
        bar = None if self.named_family else "a mildly skewed process that gave these measurements would not pass"
        return bar, [Caution("leans_on_normality", message)]


def is_sorted(data: Measurements) -> bool:
    steps = np.diff(data.values)
    return bool((steps >= 0).all() or (steps <= 0).all())
