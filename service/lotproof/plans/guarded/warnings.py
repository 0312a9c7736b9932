"""Warnings on plans from data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lotproof.errors import Caution, NoPlan
from lotproof.fitting.comparison import DECISIVE, Comparison
from lotproof.fitting.fit import Fit
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.designs import Designs
from lotproof.plans.guarded.pilot import fraction_seen
from lotproof.plans.guarded.search import TimedPlan
from lotproof.plans.life_words import slips
from lotproof.plans.risks import confidence_warnings, holds
from lotproof.titles import title
from lotproof.words import counted, percentage


def about_designs(designs: Designs) -> Iterator[Caution]:
    guard, guarded = designs.guard, designs.guarded
    if isinstance(designs.nominal, NoPlan):
        yield Caution(
            "no_nominal_plan", f"Even with the fit taken as exact there is no plan. {designs.nominal.message}"
        )
    if isinstance(guarded, NoPlan):
        yield Caution("no_guarded_plan", f"No plan holds the risks {guard.assurance}. {guarded.message}")
        remedy = "See the alternatives." if designs.alternatives else "See the advice."
        yield Caution("impractical_plan", f"The test as asked has no guarded plan. {remedy}")
    else:
        yield from about_size(designs, guarded)
    if names := ", ".join(title(rival.fit.model.name) for rival in guard.rivals_at_estimates(designs.test_time)):
        message = f"There is no {guard.what_it_covers} under these rivals, so only their estimates count: {names}."
        yield Caution("rival_bounds_not_found", message)
    if names := ", ".join(title(each.fit.model.name) for each in guard.candidates if each.region.was_cut_short):
        message = (
            f"The search for confidence bounds met its limit of work under: {names}. They may fall short, and the "
            "guarded plans be too small. A simpler model is safer."
        )
        yield Caution("bounds_may_fall_short", message)
    if guard.rivals and guard.life_test.measure == "scale":
        message = (
            "The scale is a different life in each model, and the guarded plan assures it in all of them. Specify the "
            "mean, the median or a percentile, or name the model whose scale you mean."
        )
        yield Caution("scale_differs_between_models", message)
    yield from _extrapolation(designs)
    test, life_ratio = guard.life_test.lasting(designs.test_time), guard.request.life_ratios[0]
    yield from slips(test, life_ratio, test.fraction(life_ratio))
    yield from confidence_warnings(guard.request.consumer.risk, guard.request.producer.risk)


def about_size(designs: Designs, test: TimedPlan) -> Iterator[Caution]:
    if objection := designs.objection(test):
        yield Caution("impractical_plan", f"The guarded plan for this test time {objection}.")
    if not designs.is_at_hand(test):
        message = f"This plan takes {test.plan.units:,} units, and you have {designs.guard.request.units_at_hand:,}."
        yield Caution("too_many_units", message)


def poor_fit(fit: Fit, comparison: Comparison) -> Iterator[Caution]:
    if not (better := comparison.plausible()):
        return
    best = better[0].fit
    label, lead = "AICc", fit.aicc - best.aicc
    if not math.isfinite(lead):
        label, lead = "AIC", fit.aic - best.aic
    if lead > DECISIVE:
        message = (
            f"The data speak against the {title(fit.model.name)}: the {title(best.model.name)} fits better, by "
            f"{lead:.1f} on the {label} scale. The plans assume the model that you named. Name none, and one is chosen."
        )
        yield Caution("model_fits_poorly", message)


def uncovered_rival(designs: Designs, rivals: Sequence[Candidate]) -> Iterator[Caution]:
    """For the plan that the advice recommends, or else the one asked for."""
    request, test = designs.guard.request, designs.recommended or designs.guarded
    if isinstance(test, NoPlan):
        return
    fractions = ((rival, rival.life_test.lasting(test.test_time).fraction(request.life_ratios[0])) for rival in rivals)
    risks = [(float(test.plan.acceptance(fraction)), title(rival.fit.model.name)) for rival, fraction in fractions]
    risk, name = max(risks, default=(0.0, ""))
    if not holds(risk, request.consumer.risk):
        which = "guarded plan" if test is designs.guarded else "recommended alternative"
        how = "" if designs.guard.rivals else " if you let the model be chosen, or ask it to cover rivals"
        message = (
            f"Under the {name}, which the data cannot reject, the {which}'s consumer's risk is {percentage(risk)}. "
            f"The worst-case guard covers that{how}."
        )
        yield Caution("rival_not_covered", message)


def rivals_left_out(count: int, measure_name: str) -> Iterator[Caution]:
    if count:
        message = (
            f"The plans leave out {counted(count, 'rival model')} with no finite {measure_name}. With so heavy a tail, "
            "specify the median or a percentile."
        )
        yield Caution("rivals_without_mean", message)


def _extrapolation(designs: Designs) -> Iterator[Caution]:
    """Warn when the plan rests on a part of the distribution of which the data saw nothing."""
    fit, life_test = designs.guard.chosen.fit, designs.guard.life_test
    seen = fraction_seen(fit)
    tested = float(life_test.lasting(designs.test_time).fraction(designs.guard.request.life_ratios[0]).failing)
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
        yield Caution("extrapolation", message)
