"""Life data in, plans out: which model to use, which rivals to heed, and what to warn of."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from lotproof.distributions.distribution import Distribution
from lotproof.errors import InvalidRequest, NoEstimate, NoPlan, Notice
from lotproof.fitting.comparison import Comparison, Ranked, compare
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.guarded.advice import advise
from lotproof.plans.guarded.guard import Candidate, Guard, PlanRequest, RangedDesign
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import holds
from lotproof.plans.words import counted, percentage

# The life test that the caller described, under any distribution.
Terms: TypeAlias = Callable[[Distribution], LifeTest]

# The data reject a model whose AICc is further than this above the best, as the true one's is about 3% of the time.
_REJECTED = 6.0
# Up to here, a rival with one shape is guarded against as fully as the chosen model.
_CLOSE = 2.0
# What a named model is checked against.
_CLASSIC_RIVALS = tuple(map(Model.named, ("weibull", "lognormal", "gamma", "loglogistic")))


class Rival(NamedTuple):
    ranked: Ranked
    # The nominal plan under this model.
    design: Design


@dataclass(frozen=True)
class PlansFromData:
    """The nominal and the guarded plan, with the rivals, advice and warnings that go with them."""

    guard: Guard
    # Why the model was chosen, unless the caller named it.
    reason: str | None
    guarded: RangedDesign | None
    rivals: list[Rival]
    advice: list[str]
    notices: list[Notice]


def plans_from_data(
    data: LifeData,
    model: Model | None,
    terms: Terms,
    request: PlanRequest,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> PlansFromData:
    fitter = Fitter(data)
    if model is None:
        # The bounds, which come after, take about as long as the fits.
        comparison = compare(fitter, progress=lambda done, total: progress(done, 2 * total))
        fit = _recommended(comparison)
    else:
        fit = fitter.fit(model)
        comparison = compare(fitter, list(dict.fromkeys([model, *_CLASSIC_RIVALS])))
    entries = [(entry, excess) for entry, excess in _not_rejected(comparison) if entry.fit.model != fit.model]
    candidates = list(_candidates(entries, terms))
    covered = [] if model else [candidate for _, candidate in candidates]
    guard = Guard(request, Candidate(fit, terms(fit.distribution)), covered)

    plan = _nominal(guard).design.plan
    rivals = [Rival(entry, assess(plan, guard.requirement_under(candidate))) for entry, candidate in candidates]
    notices = [*fit.notices, *(_doubts(fit, comparison) if model else comparison.notices)]
    try:
        guarded = guard.guarded()
    except NoPlan as refusal:
        guarded = None
        message = f"No plan holds the risks with {percentage(request.confidence)} confidence. {refusal.message}"
        notices.append(Notice("no_guarded_plan", message))
    if model and guarded:
        notices += _uncovered(guard, guarded, [candidate for _, candidate in candidates])
    notices += _incomplete(guard, len(entries) - len(candidates))
    notices += _mixed_scales(guard)
    notices += _extrapolation(guard)
    notices += guard.life_test_notices
    reason = None if model else comparison.reason
    return PlansFromData(guard, reason, guarded, rivals, list(advise(guard, guarded)), notices)


def _recommended(comparison: Comparison) -> Fit:
    for failure in comparison.failures:
        # A model without a shape would fit, but nothing would then stand behind the confidence.
        if failure.error.pointer == "/data":
            raise failure.error
    if comparison.recommended is None or not any(e.fit.model.shapes for e, _ in _not_rejected(comparison)):
        raise NoEstimate("These data determine the shape of no model. Add data, or name a model.", "/data")
    return comparison.recommended.fit


def _nominal(guard: Guard) -> RangedDesign:
    """A refusal says which distribution it is about, since the caller gave none and gets no fit with it."""
    try:
        return guard.nominal
    except (InvalidRequest, NoPlan) as refusal:
        fit = guard.chosen.fit
        values = ", ".join(f"{name} = {value:.4g}" for name, value in fit.distribution.parameters.items())
        message = f"The fitted distribution is {fit.model.composition.name}, with {values}. {refusal.message}"
        raise type(refusal)(message, refusal.pointer) from refusal


def _not_rejected(comparison: Comparison) -> Iterator[tuple[Ranked, float]]:
    """The plausible fits, each with how far its criterion lies above that of the best model that has a shape.

    In a tiny sample, AICc favours a model without one so strongly that it would otherwise leave nothing to guard with.
    """
    regular = [entry for entry in comparison.ranking if entry.fit.is_regular]
    shaped = [entry.fit for entry in regular if entry.fit.model.shapes]
    score = attrgetter(comparison.criterion)
    best = min(map(score, shaped), default=math.inf)
    for entry in regular:
        # A model without a shape is one point of a model with one, whose bounds already treat it fairly.
        if score(entry.fit) - best <= _REJECTED if entry.fit.model.shapes else entry.is_within(_CLOSE):
            yield entry, max(score(entry.fit) - best, 0.0)


def _candidates(entries: Sequence[tuple[Ranked, float]], terms: Terms) -> Iterator[tuple[Ranked, Candidate]]:
    """The rivals under which the specified life exists."""
    for entry, excess in entries:
        life_test = terms(entry.fit.distribution)
        try:
            life_test.fraction(2.0)
        except InvalidRequest:
            continue
        # A larger model's bounds are wide wherever it extrapolates, so they count only as far as the data call for it.
        tolerated = _CLOSE if len(entry.fit.model.shapes) <= 1 else 0.0
        yield entry, Candidate(entry.fit, life_test, max(excess - tolerated, 0.0))


def _doubts(fit: Fit, comparison: Comparison) -> list[Notice]:
    if not (better := comparison.plausible()):
        return []
    best = better[0].fit
    label, lead = "AICc", fit.aicc - best.aicc
    if not math.isfinite(lead):
        label, lead = "AIC", fit.aic - best.aic
    if lead <= _REJECTED:
        return []
    message = (
        f"The data speak against {fit.model.name}: {best.model.name} fits better, by {lead:.1f} on the {label} scale. "
        "Both plans assume the model that you named. Name none, and one is chosen."
    )
    return [Notice("model_fits_poorly", message)]


def _uncovered(guard: Guard, guarded: RangedDesign, rivals: Sequence[Candidate]) -> list[Notice]:
    plan = guarded.design.plan
    risks = [(assess(plan, guard.requirement_under(rival)).consumer.risk, rival.fit.model.name) for rival in rivals]
    risk, name = max(risks, default=(0.0, ""))
    if holds(risk, guard.request.consumer.risk):
        return []
    message = (
        f"Under {name}, which the data cannot reject, the guarded plan's consumer's risk is "
        f"{percentage(risk)}. Let the model be chosen to guard against its rivals too."
    )
    return [Notice("rival_not_covered", message)]


def _incomplete(guard: Guard, without_life: int) -> Iterator[Notice]:
    if without_life:
        message = (
            f"The plans leave out {counted(without_life, 'rival model')} with no finite "
            f"{guard.chosen.life_test.measure_name}. With so heavy a tail, specify the median or a percentile."
        )
        yield Notice("rivals_without_mean", message)
    if names := [rival.fit.model.name for rival in guard.unbounded_rivals]:
        message = f"No confidence bounds were found under {', '.join(names)}. Only the estimates there are covered."
        yield Notice("rival_bounds_not_found", message)


def _mixed_scales(guard: Guard) -> Iterator[Notice]:
    if guard.covered_rivals and guard.chosen.life_test.measure == "scale":
        message = (
            "The scale is a different life in each model, and the guarded plan assures it in all of them. Specify the "
            "mean, the median or a percentile, or name the model whose scale you mean."
        )
        yield Notice("scale_differs_between_models", message)


def _extrapolation(guard: Guard) -> Iterator[Notice]:
    """Warn when the plan rests on a part of the distribution of which the data saw nothing."""
    fit, life_test = guard.chosen.fit, guard.chosen.life_test
    lower, upper, _ = fit.data.bounds()
    latest = max(lower.max(), upper[upper < float("inf")].max(initial=0.0))
    seen = float(fit.distribution.cdf(latest))
    tested = float(guard.requirement.consumer.quality.failing)
    defining = float(
        replace(life_test, acceleration_factor=1.0).lasting(life_test.specified_life).fraction(1.0).failing
    )
    least, greatest = sorted((tested, defining))
    if least < greatest and (least * fit.data.units < 0.1 or greatest > 1.5 * seen):
        message = (
            f"The plan links the age at which {percentage(least)} of units have failed to that at which "
            f"{percentage(greatest)} have. These {fit.data.units:,.0f} units, followed until about {percentage(seen)} "
            "had failed, do not span that, so the plans lean on the model's form."
        )
        yield Notice("extrapolation", message)
