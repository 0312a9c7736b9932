"""Several models fitted to the same data, ranked, and one of them recommended."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from lotproof.errors import NoEstimate, Notice
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model

InformationCriterion = Literal["aic", "aicc", "bic"]

# Rayleigh is left out: it would be recommended for any Weibull shape near 2, and hide that the shape is estimated.
_CLASSICS = ("exponential", "weibull", "lognormal", "gamma", "loglogistic", "inverse_weibull", "lomax")
_PUBLISHED = (
    "weibull+odd_muth",
    "weibull+mit",
    "q_weibull+topp_leone",
    "bilal+marshall_olkin",
    "inverted_kumaraswamy+marshall_olkin",
)
_RIVALS = (
    "general_bilal",
    "muth",
    "exponential+exponentiated",
    "exponential+marshall_olkin",
    "weibull+exponentiated",
    "q_weibull",
    "modified_weibull",
    "weibull_extension",
)
DEFAULT_SLATE = tuple(map(Model.named, _CLASSICS + _PUBLISHED + _RIVALS))

# The data cannot tell a model this close to the best from it. Under AICc, one more parameter must then pass a
# likelihood-ratio test at about the 2% level, which leaves room for a slate's many tries.
INDISTINGUISHABLE = 3.0
_LABELS = {"aic": "AIC", "aicc": "AICc", "bic": "BIC"}


class FailedFit(NamedTuple):
    model: Model
    error: NoEstimate


@dataclass(frozen=True)
class Ranked:
    """A fit with its place in a comparison."""

    fit: Fit
    # The criterion less that of the best regular fit. Not finite where either is missing.
    delta: float
    # Shares 1 among the regular fits; NaN for the others, whose likelihood the criterion's penalty does not correct.
    weight: float

    def is_within(self, margin: float = INDISTINGUISHABLE) -> bool:
        return self.fit.is_regular and self.delta <= margin


@dataclass(frozen=True)
class Comparison:
    criterion: InformationCriterion
    # Best first.
    ranking: tuple[Ranked, ...]
    failures: tuple[FailedFit, ...]

    def plausible(self, margin: float = INDISTINGUISHABLE) -> list[Ranked]:
        """The regular fits whose criterion is within the margin of the best one's, best first."""
        return [entry for entry in self.ranking if entry.is_within(margin)]

    @cached_property
    def recommended(self) -> Ranked | None:
        """Of the plausible fits: the fewest parameters, then a classic model, then the better criterion."""
        return min(self.plausible(), key=lambda entry: _complexity(entry.fit.model), default=None)

    @property
    def reason(self) -> str:
        chosen, label = self.recommended, _LABELS[self.criterion]
        if chosen is None:
            return "No model has a regular fit. Read each fit's warnings, and try models with fewer parameters."
        best, model = self.plausible()[0], chosen.fit.model
        count = len(model.free)
        if chosen is not best:
            other = best.fit.model
            advantage = (
                f"has fewer parameters ({count} against {len(other.free)})"
                if count < len(other.free)
                else "is a classic model with as few parameters"
            )
            if model.free and not model.shapes:
                advantage += ", but assumes a shape that these data allow and do not prove"
            return (
                f"The data cannot tell {model.name} from the best regular fit, {other.name}: its {label} is "
                f"{chosen.delta:.1f} higher, within the margin of {INDISTINGUISHABLE:g}. It {advantage}."
            )
        others = [entry for entry in self.plausible(math.inf) if entry is not best]
        if not others:
            return f"{model.name} is the only model with a regular fit."
        reason = f"{model.name} has the lowest {label} of the {len(others) + 1} regular fits."
        if simpler := next((e for e in others if len(e.fit.model.free) < count and math.isfinite(e.delta)), None):
            reason += f" The best with fewer parameters, {simpler.fit.model.name}, is {simpler.delta:.1f} higher."
        if close := len(self.plausible()) - 1:
            reason += f" The data cannot tell it from {close} of the others, but nothing simpler comes that close."
        return reason

    @property
    def notices(self) -> list[Notice]:
        notices = []
        if self.recommended and self.ranking[0].delta < -INDISTINGUISHABLE:
            message = (
                f"{self.ranking[0].fit.model.name} scores clearly better than every regular fit, but its own fit is "
                "not regular. The data may have a feature that these models lack, such as a threshold or an upper "
                "limit. Look at the probability plot."
            )
            notices.append(Notice("irregular_fit_ranks_first", message))
        if self.recommended and any(failure.error.pointer == "/data" for failure in self.failures):
            message = (
                "The data say nothing of the spread of lives, so only models that assume one could be fitted, and "
                "the ranking is no evidence for any of them."
            )
            notices.append(Notice("spread_not_determined", message))
        return notices


def compare(
    fitter: Fitter,
    models: Sequence[Model] = DEFAULT_SLATE,
    criterion: InformationCriterion = "aicc",
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Comparison:
    """Raises `NoEstimate` only when the data themselves rule out every model."""
    fits, failures = [], []
    for done, model in enumerate(models, start=1):
        try:
            fits.append(fitter.fit(model))
        except NoEstimate as error:
            failures.append(FailedFit(model, error))
            if len(failures) == len(models) and all(failure.error.pointer == "/data" for failure in failures):
                raise
        if fits:
            progress(done, len(models))
    if criterion == "aicc" and not _aicc_can_rank([fit for fit in fits if fit.is_regular]):
        criterion = "aic"
    return Comparison(criterion, _rank(fits, criterion), tuple(failures))


def _aicc_can_rank(regular: list[Fit]) -> bool:
    """With too few units for the AICc of any model that has a shape, one without would win however badly it fitted."""
    contenders = [fit for fit in regular if fit.model.shapes] or regular
    return not contenders or any(math.isfinite(fit.aicc) for fit in contenders)


def _rank(fits: list[Fit], criterion: InformationCriterion) -> tuple[Ranked, ...]:
    fits = sorted(fits, key=lambda fit: (getattr(fit, criterion), fit.aic))
    best = next((getattr(fit, criterion) for fit in fits if fit.is_regular), math.nan)
    deltas = [getattr(fit, criterion) - best for fit in fits]
    support = [math.exp(-delta / 2) if fit.is_regular else math.nan for fit, delta in zip(fits, deltas, strict=True)]
    total = sum(share for share in support if share >= 0) or math.nan
    return tuple(Ranked(fit, delta, share / total) for fit, delta, share in zip(fits, deltas, support, strict=True))


def _complexity(model: Model) -> tuple[int, bool]:
    return len(model.free), model.composition.name not in _CLASSICS
