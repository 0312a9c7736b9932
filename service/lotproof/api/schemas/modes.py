"""Fits by failure mode, and the life of the system that the modes make up."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, Schema, cautions, example, finite
from lotproof.api.schemas.distribution import Model
from lotproof.api.schemas.fits import DetailedFit
from lotproof.api.schemas.life_data import Label, LifeData
from lotproof.api.schemas.plots import PlotRequest
from lotproof.api.schemas.uncertainty import LifeInterval, ReliabilityInterval, Uncertainty, UncertaintyOptions
from lotproof.errors import InvalidRequest
from lotproof.fitting import modes as core
from lotproof.fitting.intervals import system
from lotproof.fitting.models import composed

_FAILURES = {"seal": (120, 340, 410, 650, 880), "bearing": (700, 790, 860, 930, 990)}
_EXAMPLE = {
    "data": {
        "suspensions": [1000] * 6,
        "intervals": [{"lower": t, "upper": t, "mode": mode} for mode, times in _FAILURES.items() for t in times],
    },
    "model": {"family": "weibull"},
}


class ModeModel(Schema):
    mode: Label
    model: Model


class _Modes(Schema):
    data: LifeData
    """Every failure is a row of `intervals`, with equal bounds and a `mode`."""
    model: Model
    """For each mode that `models` does not name."""
    models: list[ModeModel] = Field(default_factory=list, max_length=core.MAX_MODES, fail_fast=True)

    def own_models(self) -> dict[str, composed.Model]:
        models = {}
        for index, each in enumerate(self.models):
            if each.mode in models:
                raise InvalidRequest(f"{each.mode!r} is listed twice. Remove one.", f"/models/{index}/mode")
            models[each.mode] = each.model.to_core(f"/models/{index}/model")
        return models


class ModesRequest(_Modes):
    model_config = example({**_EXAMPLE, "uncertainty": {"percents": [10], "times": [500]}})

    uncertainty: UncertaintyOptions | None = None
    """The lives and reliabilities wanted. If left out, systems get the defaults, and the modes' own fits no bounds."""


class ModesPlotRequest(_Modes, PlotRequest):
    model_config = example({**_EXAMPLE, "unit": "h"})


class SystemLife(Schema):
    """The life of units that fail by the first of several independent modes."""

    b_lives: list[LifeInterval]
    reliabilities: list[ReliabilityInterval]
    mean_life: Number | None
    """An estimate without bounds; null if it is infinite."""

    @classmethod
    def from_core(cls, found: system.SystemLife, asked: UncertaintyOptions) -> Self:
        lives = zip(asked.percents, found.lives, strict=True)
        reliabilities = zip(asked.times, found.reliabilities, strict=True)
        return cls(
            b_lives=[LifeInterval.from_core(each, percent=percent) for percent, each in lives],
            reliabilities=[ReliabilityInterval.from_core(each, time=time) for time, each in reliabilities],
            mean_life=finite(found.mean_life),
        )


class ModeFit(Schema):
    mode: str
    failures: Count
    fit: DetailedFit | None
    """The life if this were the only mode; null if it has no estimate."""
    without: SystemLife | None
    """The system with this mode removed; null if another mode has no estimate, or there is no other."""


class Modes(Schema):
    modes: list[ModeFit]
    """Sorted by name. The one whose `without` is longest is the one to fix first."""
    system: SystemLife | None
    """null if some mode has no estimate."""
    method: str
    """Of the bounds: the one asked for, or `wald` when many modes have flexible models. Only a system of one mode is
    corrected for small samples."""
    confidence: Number
    """Two-sided, of the bounds in `system` and `without`."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, found: core.ModeAnalysis, asked: UncertaintyOptions) -> Self:
        asked = asked.model_copy(update={"method": "wald"}) if found.fell_back else asked
        whole, *withouts = (each and SystemLife.from_core(each, asked) for each in found.systems)
        modes = []
        for mode, intervals, without in zip(found.fits.modes, found.intervals, withouts, strict=True):
            fit = DetailedFit.from_core(mode.fit) if mode.fit else None
            if fit and intervals:
                fit.uncertainty = Uncertainty.from_core(intervals, asked)
                fit.warnings += cautions(intervals.warnings)
            modes.append(ModeFit(mode=mode.name, failures=int(mode.failures), fit=fit, without=without))
        warnings = cautions(found.warnings)
        return cls(modes=modes, system=whole, method=asked.method, confidence=asked.confidence, warnings=warnings)
