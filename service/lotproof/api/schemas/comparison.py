"""A comparison of models and the request for one."""

from typing import Literal, Self

from pydantic import Field

from lotproof import errors
from lotproof.api.schemas.base import Caution, Number, Schema, cautions, example, finite
from lotproof.api.schemas.distribution import Model
from lotproof.api.schemas.fits import EXAMPLE_DATA, Fit
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.fitting import comparison as core
from lotproof.fitting.models import composed as fitting


class ComparisonRequest(Schema):
    model_config = example({"data": EXAMPLE_DATA})

    data: LifeData
    models: list[Model] | None = Field(default=None, fail_fast=True)
    """If left out or empty, twenty models of one to four parameters."""
    criterion: Literal["aicc", "bic"] = "aicc"

    def slate(self) -> tuple[fitting.Model, ...]:
        return models_to_core(self.models or []) or core.DEFAULT_SLATE


def models_to_core(models: list[Model]) -> tuple[fitting.Model, ...]:
    enforce_limit("max_models", len(models), "models", "/models")
    slate = tuple(model.to_core(f"/models/{index}") for index, model in enumerate(models))
    for index, model in enumerate(slate):
        if model in slate[:index]:
            raise InvalidRequest(f"{model.name} is listed twice. Remove one.", f"/models/{index}")
    return slate


class RankedFit(Fit):
    delta: Number | None
    """The criterion less that of the best regular fit; null where either has none."""
    weight: Number | None
    """The Akaike weight (under BIC, the Schwarz weight) among the regular fits; null for the others."""
    plausible: bool
    """Whether it is regular and the data cannot tell it from the best: `delta` is at most 3."""

    @classmethod
    def from_ranked(cls, entry: core.Ranked) -> Self:
        return cls.from_core(
            entry.fit, delta=finite(entry.delta), weight=finite(entry.weight), plausible=entry.is_within()
        )


class FailedFit(Schema):
    name: str
    """The model in one line."""
    code: str
    message: str


class Comparison(Schema):
    criterion: str
    """What ranked the fits: the one asked for, or "aic" when the units are too few for any regular fit's AICc."""
    recommended: RankedFit | None
    """The first of weibull, lognormal, loglogistic, gamma, inverse_weibull and lomax that is within 3 of the best of
    them, unless another leads by more than 6 with 10 failures for each parameter. Null when no fit is regular."""
    reason: str
    """Why that one, in words."""
    fits: list[RankedFit]
    """Best first, regular or not."""
    failed: list[FailedFit]
    """The models that have no estimate."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, comparison: core.Comparison, more: list[errors.Caution]) -> Self:
        fits = {entry.fit.model: RankedFit.from_ranked(entry) for entry in comparison.ranking}
        return cls(
            criterion=comparison.criterion,
            recommended=fits[comparison.recommended.fit.model] if comparison.recommended else None,
            reason=comparison.reason,
            fits=list(fits.values()),
            failed=[FailedFit(name=m.name, code=error.code, message=error.message) for m, error in comparison.failures],
            warnings=cautions([*comparison.warnings, *more]),
        )
