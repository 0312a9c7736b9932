"""Independent failure modes: a fit for each, with the other modes' failures as suspensions."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotproof.errors import Caution, InvalidRequest, LimitExceeded, NoEstimate
from lotproof.fitting.checks.fit_check import Misfit
from lotproof.fitting.data.life_data import EXACT_FAILURES, Feature, LifeData
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import IntervalRequest, Uncertainty, confidence_intervals, search_cost
from lotproof.fitting.intervals.system import SystemLife, system_lives
from lotproof.fitting.models.composed import Model

MAX_MODES = 30
# The `search_cost` of the modes without a convex likelihood, each of which is profiled about ten times: some 4 s.
_MOST_COST = 100


class Mode(NamedTuple):
    name: str
    failures: float
    # None if the mode has no estimate, for this reason.
    fit: Fit | None
    reason: str = ""


@dataclass(frozen=True)
class ModeFits:
    # All failures together.
    data: LifeData
    # Sorted by name.
    modes: list[Mode]

    @property
    def warnings(self) -> list[Caution]:
        message = (
            "The modes are taken to be independent, which life data cannot test. If they share a cause, such as "
            "heat, removing one gains less than is shown."
        )
        warnings = [Caution("modes_assumed_independent", message)] if len(self.modes) > 1 else []
        misfit = Misfit.worst([(f"in mode {mode.name!r}", mode.fit.misfit) for mode in self.modes if mode.fit])
        remedies = "Look at the plot of the modes. That one may need a model of its own, or hide two causes."
        if misfit and (contradiction := misfit.warning("fit by modes", remedies)):
            warnings.insert(0, contradiction)
        for name, failures, fit, reason in self.modes:
            if fit is None:
                message = (
                    f"Mode {name!r} has no estimate, so no system that includes it has one. {reason} Give it a "
                    "model of its own without a shape, such as the exponential, or merge it with another mode."
                )
                warnings.append(Caution("mode_without_estimate", message))
            elif not fit.is_regular:
                message = f"Mode {name!r} has no regular fit, so no system that includes it can be trusted."
                warnings.append(Caution("irregular_mode", message))
            elif failures < 5:
                message = f"Mode {name!r} has only {failures:.0f} of the failures. Lives that it limits are uncertain."
                warnings.append(Caution("few_failures", message))
        spellings = Counter(_folded(mode.name) for mode in self.modes)
        if alike := [repr(mode.name) for mode in self.modes if spellings[_folded(mode.name)] > 1]:
            message = f"{', '.join(alike)} differ only in case or spacing, and were fitted as different modes."
            warnings.append(Caution("similar_modes", message))
        return warnings


class ModeAnalysis(NamedTuple):
    fits: ModeFits
    # Each mode's own, if they were asked for.
    intervals: list[Uncertainty | None]
    # The whole system, then without each mode.
    systems: list[SystemLife | None]
    # Whether the bounds are Wald's in place of those asked for.
    fell_back: bool = False

    @property
    def warnings(self) -> list[Caution]:
        intervals = [each for system in self.systems if system for each in system.lives + system.reliabilities]
        bounds = [bound for each in intervals if each.estimate < np.inf for bound in (each.lower, each.upper)]
        missing = sum(bound.status == "not_found" for bound in bounds)
        message = f"{missing} of the systems' bounds could not be found. Give the rarer modes simpler models."
        warnings = self.fits.warnings + [Caution("bounds_not_found", message)] * (missing > 0)
        message = (
            "So many modes have flexible models that the bounds are Wald's, which are too narrow for a mode with few "
            "failures. For profile bounds, give all but two or three of the modes a standard model."
        )
        return warnings + [Caution("wald_bounds_used", message)] * self.fell_back


def analyse_modes(fits: ModeFits, request: IntervalRequest, own_intervals: bool) -> ModeAnalysis:
    each = [mode.fit for mode in fits.modes]
    cost = sum(search_cost(fit, request) for fit in each if fit and not fit.model.is_log_concave)
    if fell_back := cost > _MOST_COST and len(each) > 1:
        request = request._replace(method="wald")
    intervals = [confidence_intervals(fit, request) if fit and own_intervals else None for fit in each]
    return ModeAnalysis(fits, intervals, system_lives(each, request), fell_back)


def fit_modes(rows: Rows, model: Model, own_models: Mapping[str, Model]) -> ModeFits:
    """`own_models` take the place of `model` for the modes that they name."""
    data, failed = rows.life_data(), np.isfinite(rows.upper) & (rows.counts > 0)
    advice = "A unit found failed at an inspection was at risk from the other modes for an unknown time."
    data.require_only(EXACT_FAILURES | {Feature.LATE_ENTRY}, "The fit by modes", "/data/intervals", advice)
    labels = np.array([mode or "" for mode in rows.modes], dtype=object)
    message = 'This failure has no mode. Give it as a row of intervals with a mode, such as "unknown".'
    rows.refuse(failed & (labels == ""), message)
    names = sorted(set(labels[failed]))
    if not names:
        raise NoEstimate("No unit failed, so there are no modes to fit. Use /v1/fits/weibayes.", "/data")
    if len(names) > MAX_MODES:
        message = f"{len(names):,} modes exceed the limit of {MAX_MODES}. Merge the rare ones into one."
        raise LimitExceeded(message, "/data/intervals")
    for index, name in enumerate(own_models):
        if name not in names:
            message = f"No failure has the mode {name!r}. The modes are: {', '.join(map(repr, names))}."
            raise InvalidRequest(message, f"/models/{index}/mode")
    modes = []
    for name in names:
        own = LifeData.from_bounds(rows.lower, np.where(labels == name, rows.upper, np.inf), rows.counts, rows.entries)
        try:
            modes.append(Mode(name, own.failed_units, Fitter(own).fit(own_models.get(name, model))))
        except NoEstimate as error:
            modes.append(Mode(name, own.failed_units, None, error.message))
    return ModeFits(data, modes)


def _folded(name: str) -> str:
    return "".join(name.casefold().split())
