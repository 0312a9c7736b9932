"""Life data in, plans out: the fit, its rivals, the designs, and the words that go with them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import starmap
from typing import NamedTuple, TypeAlias

from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution, InvalidRequest, NoPlan
from lotproof.fitting.comparison import Comparison, Ranked, compare
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.region import ConfidenceRegion
from lotproof.fitting.models.composed import Model
from lotproof.plans.design.answer import Design, assess
from lotproof.plans.guarded import doubts
from lotproof.plans.guarded.advice import advise, guarantee
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.designs import Designs, design
from lotproof.plans.guarded.guard import Guard, RangedDesign
from lotproof.plans.guarded.pilot import Pilot, at_test_condition
from lotproof.plans.guarded.request import PlanRequest
from lotproof.plans.guarded.rivals import CHECKS, Cover, Rival, recommended_fit, rivals_of
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import PlanTooLarge
from lotproof.titles import title

# The life test that the caller described, under any distribution.
Terms: TypeAlias = Callable[[Distribution], LifeTest]


class Choice(NamedTuple):
    """The fit that the plans are made for, and the comparison that gives its rivals."""

    pilot: Pilot
    fit: Fit
    comparison: Comparison
    rivals: Sequence[Rival]
    # Of each model's fit. They do no work until asked.
    regions: Mapping[Model, ConfidenceRegion]
    # The caller named the model, so the rivals are checked and not covered.
    is_named: bool


class RivalDesign(NamedTuple):
    ranked: Ranked
    # The nominal plan under this model.
    design: Design


class StatedDesign(NamedTuple):
    ranged: RangedDesign
    # What follows the design's statement.
    guarantee: str


@dataclass(frozen=True)
class PlansFromData:
    """The nominal and the guarded plans, with the rivals, advice and warnings that go with them."""

    guard: Guard
    # Why the model was chosen, unless the caller named it.
    reason: str | None
    nominal: StatedDesign | None
    guarded: StatedDesign | None
    alternatives: list[StatedDesign]
    recommended_test_time: float | None
    rivals: list[RivalDesign]
    advice: list[str]
    warnings: list[Caution]


def choose(
    pilot: Pilot,
    model: Model | None,
    models: Sequence[Model] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Choice:
    """The named `model`, or the one recommended among the `models`, or in the default slate."""
    if model is None:
        # The bounds, which come after, take about as long as the fits.
        comparison = compare(pilot, models or pilot.slate, progress=lambda done, total: progress(done, 2 * total))
        fit = recommended_fit(comparison)
    else:
        fit = pilot.fit(model)
        comparison = compare(pilot, list(dict.fromkeys([model, *CHECKS])))
    regions = {entry.fit.model: ConfidenceRegion(entry.fit) for entry in comparison.ranking}
    return Choice(pilot, fit, comparison, list(rivals_of(fit, comparison, models)), regions, is_named=model is not None)


def guard_for(choice: Choice, terms: Terms, request: PlanRequest) -> Guard:
    """With every rival under which the specified life exists, whether or not the model was named."""
    _, fit, comparison, _, regions, is_named = choice
    weights = {entry.fit.model: entry.weight for entry in comparison.ranking if entry.weight >= 0 and not is_named}

    def candidate(fit: Fit, cover: Cover) -> Candidate:
        life_test = at_test_condition(terms(fit.distribution), fit)
        return Candidate(regions[fit.model], life_test, weights.get(fit.model, 1.0), cover)

    return Guard(request, candidate(fit, Cover()), list(filter(_has_life, starmap(candidate, choice.rivals))))


def plans_from_data(choice: Choice, terms: Terms, request: PlanRequest) -> PlansFromData:
    pilot, fit, comparison, _, _, is_named = choice
    guard = guard_for(choice, terms, request)
    candidates, ranked = guard.rivals, {entry.fit.model: entry for entry in comparison.ranking}
    designs = _designs(replace(guard, rivals=[]) if is_named else guard)
    guard, nominal = designs.guard, designs.nominal

    warnings = [*fit.warnings, *(doubts.poor_fit(fit, comparison) if is_named else comparison.warnings)]
    warnings += pilot.warnings(fit, None if is_named else comparison)
    warnings += doubts.about_designs(designs)
    warnings += doubts.uncovered_rival(designs, candidates) if is_named else doubts.outweighed_rival(designs)
    warnings += doubts.rivals_left_out(len(choice.rivals) - len(candidates), guard.life_test.measure_name)
    return PlansFromData(
        guard,
        None if is_named else comparison.reason,
        None if isinstance(nominal, NoPlan) else _stated(designs, nominal),
        None if isinstance(designs.guarded, NoPlan) else _stated(designs, designs.guarded),
        [_stated(designs, alternative) for alternative in designs.alternatives],
        designs.recommended.test_time if designs.recommended else None,
        [
            RivalDesign(
                ranked[candidate.fit.model], assess(nominal.plan, guard.requirement(nominal.test_time, candidate))
            )
            for candidate in candidates
            if isinstance(nominal, RangedDesign)
        ],
        list(advise(designs)),
        list(dict.fromkeys(warnings)),
    )


def _has_life(candidate: Candidate) -> bool:
    """Whether the specified life exists under the fitted distribution."""
    try:
        return math.isfinite(candidate.life_test.log_measure)
    except InvalidRequest:
        return False


def _designs(guard: Guard) -> Designs:
    """A refusal names the distribution, since the caller gets no fit with it."""
    fit = guard.chosen.fit
    try:
        # Refuses a specified life that the fitted distribution lacks.
        guard.nominal_lots(guard.life_test.specified_life)
        if guard.request.guard == "average":
            _require_average(guard)
        designs = design(guard)
        if isinstance(designs.nominal, NoPlan) and not _can_stand_without_nominal(designs):
            raise designs.nominal
    except (InvalidRequest, NoPlan) as refusal:
        values = ", ".join(f"{name} = {value:.4g}" for name, value in fit.distribution.parameters.items())
        message = (
            f"The fitted distribution is the {title(fit.model.composition.name)}, with {values}. {refusal.message}"
        )
        raise type(refusal)(message, refusal.pointer) from refusal
    return designs


def _can_stand_without_nominal(designs: Designs) -> bool:
    """Other test times are no answer to a slip in the unit of time, or to an acceptance number that cannot serve."""
    request = designs.guard.request
    is_overdetermined = request.acceptance_number is not None and request.producer.life_ratio is not None
    is_own_fault = doubts.suggests_a_slip(designs) or (
        is_overdetermined and not isinstance(designs.nominal, PlanTooLarge)
    )
    return bool(designs.every_guarded) and not is_own_fault


def _require_average(guard: Guard) -> None:
    model = guard.chosen.region.model
    if len(model.shapes) > 1 or (not model.has_free_scale and model.shapes):
        why = "it needs a model with one shape and a free scale"
    elif guard.chosen.weighted is None:
        why = "its likelihood does not fall away towards the ends of the shape's range, so no average exists"
    else:
        return
    message = (
        f"The average guard cannot be computed for the {title(model.name)}: {why}. Use worst_case, or name another "
        "model."
    )
    raise InvalidRequest(message, "/guard")


def _stated(designs: Designs, ranged: RangedDesign) -> StatedDesign:
    is_guarded = ranged is not designs.nominal
    warnings = doubts.without_false_alarms(designs, ranged.design.warnings, ranged.test_time)
    if is_guarded:
        warnings += doubts.impracticality(designs, ranged)
    ranged = ranged._replace(design=replace(ranged.design, warnings=tuple(warnings)))
    return StatedDesign(ranged, guarantee(designs.guard, ranged, is_guarded=is_guarded))
