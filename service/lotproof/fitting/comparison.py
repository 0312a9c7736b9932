"""Several models fitted to the same data, ranked, and one of them recommended."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.checks.support import suspected_generators
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.titles import title

InformationCriterion = Literal["aic", "aicc", "bic"]

# In order of preference: where the data cannot choose, an engineer expects the earlier one.
STANDARD = tuple(map(Model.named, ("weibull", "lognormal", "loglogistic", "gamma", "inverse_weibull", "lomax")))
_EXPONENTIAL = Model.named("exponential")
# Rayleigh is left out: it is a Weibull that hides that its shape is estimated.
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

# The data cannot tell a model this close to the best from it.
INDISTINGUISHABLE = 3.0
# The data reject a model that is further than this behind, as the true one is about 3% of the time.
DECISIVE = 6.0
# With fewer, a flexible model can win by bending to a few observations.
_FAILURES_A_PARAMETER = 10
_LABELS = {"aic": "AIC", "aicc": "AICc", "bic": "BIC"}


class FitsModels(Protocol):
    """Data to which any model can be fitted: one sample, or levels."""

    def fit(self, model: Model) -> Fit: ...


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

    def behind(self, entry: Ranked, other: Ranked) -> float:
        """How far one fit's criterion lies above another's."""
        difference: float = getattr(entry.fit, self.criterion) - getattr(other.fit, self.criterion)
        # With too few units both AICc are infinite.
        return entry.fit.aic - other.fit.aic if math.isnan(difference) else difference

    @cached_property
    def recommended(self) -> Ranked | None:
        """The first standard model that is as good as the best of them, unless another is decisively better."""
        if self._winners or not self._standard:
            return self._simplest(self._winners or self._fallbacks)
        close = [entry for entry in self._standard if self.behind(entry, self._standard[0]) <= INDISTINGUISHABLE]
        return min(close, key=lambda entry: STANDARD.index(entry.fit.model))

    @property
    def reference(self) -> Ranked | None:
        """The best fit that could be recommended, and that has a shape if any does. Rivals are measured against it."""
        entries = self._winners or self._standard or self._fallbacks
        return min(entries, key=lambda entry: not entry.fit.model.shapes, default=None)

    @cached_property
    def _regular(self) -> list[Ranked]:
        return [entry for entry in self.ranking if entry.fit.is_regular]

    @cached_property
    def _standard(self) -> list[Ranked]:
        return [entry for entry in self._regular if entry.fit.model in STANDARD]

    @cached_property
    def _leaders(self) -> list[Ranked]:
        """The fits that are decisively better than every standard one."""
        return [e for e in self._regular if self._standard and self.behind(self._standard[0], e) > DECISIVE]

    @cached_property
    def _winners(self) -> list[Ranked]:
        return [entry for entry in self._leaders if can_displace(entry.fit.model, entry.fit.data.failed_units)]

    @property
    def _tried_standard(self) -> bool:
        tried = [entry.fit.model for entry in self.ranking] + [failure.model for failure in self.failures]
        return not set(tried).isdisjoint(STANDARD)

    @property
    def _fallbacks(self) -> list[Ranked]:
        """What is left to choose from when no standard model has a regular fit."""
        if not self._tried_standard:
            return self._regular
        supported = [
            entry
            for entry in self._regular
            if entry.fit.model == _EXPONENTIAL or can_displace(entry.fit.model, entry.fit.data.failed_units)
        ]
        return supported or self._regular

    def _simplest(self, entries: list[Ranked]) -> Ranked | None:
        """Of those as good as the first: the fewest parameters, then a classic model, then the better criterion."""
        close = [entry for entry in entries if self.behind(entry, entries[0]) <= INDISTINGUISHABLE]
        return min(close, key=lambda entry: _complexity(entry.fit.model), default=None)

    @property
    def reason(self) -> str:
        if self.recommended and self.recommended.fit.contradiction:
            return f"{self._why_chosen} But the data contradict it, so it is only a first choice among poor ones."
        return self._why_chosen

    @property
    def _why_chosen(self) -> str:
        chosen = self.recommended
        if chosen is None:
            return "No model has a regular fit. Read each fit's warnings, and try models with fewer parameters."
        name, label = title(chosen.fit.model.name), _LABELS[self.criterion]
        if len(self._regular) == 1:
            return f"The {name} is the only model with a regular fit."
        if self._winners:
            standard = self._standard[0]
            return (
                f"The {name} fits decisively better than any standard model: its {label} is "
                f"{self.behind(standard, chosen):.1f} below that of the {title(standard.fit.model.name)}, and the "
                "failures are enough for its parameters."
            )
        if self._standard:
            return self._why_standard(chosen) + self._why_not_the_best()
        best = self._fallbacks[0]
        if chosen is best and not self._tried_standard:
            return f"The {name} has the lowest {label} of the regular fits."
        if chosen is best:
            return (
                f"No standard model has a regular fit here. Of those that can be used, the {name} has the best {label}."
            )
        count, other = len(chosen.fit.model.free), best.fit.model
        advantage = (
            f"has fewer parameters ({count} against {len(other.free)})"
            if count < len(other.free)
            else "is a classic model with as few parameters"
        )
        if count and not chosen.fit.model.shapes:
            advantage += ", but assumes a shape that these data allow and do not prove"
        return (
            f"The data cannot tell the {name} from the best regular fit, the {title(other.name)}: its {label} is "
            f"{self.behind(chosen, best):.1f} higher, within the margin of {INDISTINGUISHABLE:g}. It {advantage}."
        )

    def _why_standard(self, chosen: Ranked) -> str:
        name, label, best = title(chosen.fit.model.name), _LABELS[self.criterion], self._standard[0]
        if chosen is best:
            return f"The {name} has the lowest {label} of the standard models."
        return (
            f"The data cannot tell the {name} from the best standard model, the {title(best.fit.model.name)}: its "
            f"{label} is {self.behind(chosen, best):.1f} higher, within the margin of {INDISTINGUISHABLE:g}. It is "
            "the more widely used."
        )

    def _why_not_the_best(self) -> str:
        best, standard = self._regular[0], self._standard[0]
        if best is standard:
            return ""
        model = best.fit.model
        if model == _EXPONENTIAL:
            objection = "it assumes a constant hazard, which data can allow and never prove"
        elif best not in self._leaders:
            objection = f"it takes a lead of more than {DECISIVE:g} to displace them"
        else:
            objection = (
                f"it takes {_FAILURES_A_PARAMETER * len(model.free)} failures to trust so flexible a model, and the "
                f"data have {best.fit.data.failed_units:,.0f}"
            )
        return (
            f" The {title(model.name)} leads the standard models by {self.behind(standard, best):.1f}, but {objection}."
        )

    @property
    def warnings(self) -> list[Caution]:
        own = self.recommended.fit.warnings if self.recommended else []
        warnings = [warning for warning in own if warning.code in ("model_contradicted", "few_failures")]
        # With a handful of units, a smaller model leads by the penalty alone, and fits no better.
        better = [entry for entry in self._leaders if entry.fit.log_likelihood > self._standard[0].fit.log_likelihood]
        if better and not self._winners:
            message = (
                f"The {title(better[0].fit.model.name)} fits decisively better than the standard models, but "
                "cannot be recommended on these data. Look at the probability plot, and name it if you know it to be "
                "right."
            )
            warnings.append(Caution("better_fit_not_recommended", message))
        if self.recommended and self.ranking[0].delta < -INDISTINGUISHABLE:
            message = (
                f"The {title(self.ranking[0].fit.model.name)} scores clearly better than every regular fit, but its "
                "own fit is not regular. The data may have a feature that these models lack, such as a threshold or "
                "an upper limit. Look at the probability plot."
            )
            warnings.append(Caution("irregular_fit_ranks_first", message))
        if self.recommended and any(failure.error.pointer in ("/data", "/levels") for failure in self.failures):
            message = (
                "The data say nothing of the spread of lives, so only models that assume one could be fitted, and "
                "the ranking is no evidence for any of them."
            )
            warnings.append(Caution("spread_not_determined", message))
        return warnings


def can_displace(model: Model, failures: float) -> bool:
    """Whether a decisive lead would get this model recommended over the standard ones."""
    return model != _EXPONENTIAL and failures >= _FAILURES_A_PARAMETER * len(model.free)


def compare(
    fitter: FitsModels,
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
            if len(failures) == len(models) and all(
                failure.error.pointer in ("/data", "/levels") for failure in failures
            ):
                raise
        if fits:
            progress(done, len(models))
    if criterion == "aicc" and not _aicc_can_rank([fit for fit in fits if fit.is_regular]):
        criterion = "aic"
    return Comparison(criterion, _rank(fits, criterion), tuple(failures))


def support_warnings(fitter: Fitter, comparison: Comparison) -> list[Caution]:
    """Whether a threshold, or a share of units that never fail, would beat the recommendation. It takes two fits."""
    chosen, criterion = comparison.recommended, comparison.criterion
    return list(suspected_generators(fitter, chosen.fit, criterion, _LABELS[criterion])) if chosen else []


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
