"""Life data in, plans out: the fit, its rivals, the designs, and the words that go with them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from lotproof.distributions.distribution import Distribution
from lotproof.errors import Caution, InvalidRequest, NoPlan
from lotproof.fitting.comparison import Comparison, Ranked, compare
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.region import ConfidenceRegion
from lotproof.fitting.levels.fit import LevelsFit
from lotproof.fitting.models.composed import Model
from lotproof.plans.design.answer import Design
from lotproof.plans.guarded.advice import advise
from lotproof.plans.guarded.answer import RangedDesign, guarded_design, nominal_design, under_rival
from lotproof.plans.guarded.average import AverageGuard
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.designs import Designs, design
from lotproof.plans.guarded.guard import Guard
from lotproof.plans.guarded.pilot import Pilot, at_test_condition
from lotproof.plans.guarded.request import PlanRequest
from lotproof.plans.guarded.rivals import CHECKS, Cover, Rival, recommended_fit, rivals_of
from lotproof.plans.guarded.search import TimedPlan
from lotproof.plans.guarded.warnings import about_designs, poor_fit, rivals_left_out, uncovered_rival
from lotproof.plans.guarded.worst_case import WorstCaseGuard
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import PlanTooLarge
from lotproof.titles import title

GuardName: TypeAlias = Literal["worst_case", "average"]
GUARDS: Mapping[GuardName, type[Guard]] = {"worst_case": WorstCaseGuard, "average": AverageGuard}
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
    is_named: bool
    # If not, the plans are only checked under them.
    covers_rivals: bool


class RivalDesign(NamedTuple):
    ranked: Ranked
    # The nominal plan under this model.
    design: Design


@dataclass(frozen=True)
class PlansFromData:
    """The nominal and the guarded plans, with the rivals, advice and warnings that go with them."""

    guard: Guard
    # Why the model was chosen, unless the caller named it.
    reason: str | None
    nominal: RangedDesign | None
    guarded: RangedDesign | None
    alternatives: list[RangedDesign]
    recommended_test_time: float | None
    # How many units would do, if those at hand will not.
    least_sample_size: int | None
    rivals: list[RivalDesign]
    advice: list[str]
    warnings: list[Caution]


def choose(
    pilot: Pilot,
    model: Model | None,
    models: Sequence[Model] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
    *,
    cover_rivals: bool = False,
) -> Choice:
    """The named `model`, or the one recommended among the `models`, or in the default slate."""
    covers_rivals, named = model is None or cover_rivals, model and pilot.fit(model)
    slate = [*filter(None, [model]), *((models or pilot.slate) if covers_rivals else CHECKS)]
    # The bounds, which come after, take about as long as the fits.
    comparison = compare(pilot, list(dict.fromkeys(slate)), progress=lambda done, total: progress(done, 2 * total))
    fit = named or recommended_fit(comparison)
    regions = {entry.fit.model: ConfidenceRegion(entry.fit) for entry in comparison.ranking}
    rivals = list(rivals_of(fit, comparison, models))
    return Choice(pilot, fit, comparison, rivals, regions, model is not None, covers_rivals)


def guard_for(choice: Choice, terms: Terms, request: PlanRequest, name: GuardName = "worst_case") -> Guard:
    """With every rival under which the specified life exists, whether or not they are to be covered."""
    is_contradicted, chosen = choice.fit.contradiction is not None, Rival(choice.fit)
    covered = [chosen, *(rival for rival in choice.rivals if choice.covers_rivals and rival.cover is Cover.BOTH)]
    searches = sum(len(each.fit.model.shapes) > 1 for each in covered)

    def candidate(rival: Rival) -> Candidate:
        life_test = at_test_condition(terms(rival.fit.distribution), rival.fit)
        life_test = replace(life_test, is_from_data=True, model_contradicted=is_contradicted)
        region = choice.regions[rival.fit.model]
        if len(shapes := rival.fit.model.shapes) > 1 and searches:
            # The searches for bounds share one limit of work. A mean, levels or a fourth shape doubles each step's.
            is_costly = life_test.measure == "mean" or isinstance(rival.fit, LevelsFit) or len(shapes) > 3
            region = ConfidenceRegion(rival.fit, (0.5 if is_costly else 1.0) / searches)
        return Candidate(region, life_test, rival.cover_for(life_test), rival.is_marginal)

    return GUARDS[name](request, candidate(chosen), list(filter(_has_life, map(candidate, choice.rivals))))


def plans_from_data(
    choice: Choice, terms: Terms, request: PlanRequest, name: GuardName = "worst_case"
) -> PlansFromData:
    pilot, fit, comparison = choice[:3]
    guard = guard_for(choice, terms, request, name)
    rivals, ranked = guard.rivals, {entry.fit.model: entry for entry in comparison.ranking}
    designs = _designs(guard if choice.covers_rivals else replace(guard, rivals=[]))
    guard, nominal, guarded = designs.guard, designs.nominal, designs.guarded

    warnings = [*fit.warnings, *(poor_fit(fit, comparison) if choice.is_named else comparison.warnings)]
    warnings += pilot.warnings(fit, None if choice.is_named else comparison)
    warnings += about_designs(designs)
    warnings += uncovered_rival(designs, guard.uncovered if choice.covers_rivals else rivals)
    warnings += rivals_left_out(len(choice.rivals) - len(rivals), guard.life_test.measure_name)
    return PlansFromData(
        guard,
        None if choice.is_named else comparison.reason,
        nominal_design(guard, nominal) if isinstance(nominal, TimedPlan) else None,
        guarded_design(designs, guarded) if isinstance(guarded, TimedPlan) else None,
        [guarded_design(designs, alternative) for alternative in designs.alternatives],
        designs.recommended.test_time if designs.recommended else None,
        designs.least_beyond_reach.plan.units if designs.least_beyond_reach else None,
        [
            RivalDesign(ranked[rival.fit.model], under_rival(guard, nominal, rival.life_test))
            for rival in rivals
            if isinstance(nominal, TimedPlan)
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
        guard.check()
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
    is_own_fault = designs.test_time_suggests_wrong_unit or (
        is_overdetermined and not isinstance(designs.nominal, PlanTooLarge)
    )
    return bool(designs.every_guarded) and not is_own_fault
