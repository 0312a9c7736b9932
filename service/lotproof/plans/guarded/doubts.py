"""Warnings on plans from data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lotproof.errors import Caution, NoPlan
from lotproof.fitting.comparison import DECISIVE, Comparison
from lotproof.fitting.fit import Fit
from lotproof.plans.design.answer import assess
from lotproof.plans.guarded.candidate import Candidate
from lotproof.plans.guarded.designs import Designs
from lotproof.plans.guarded.guard import RangedDesign
from lotproof.plans.guarded.pilot import fraction_seen
from lotproof.plans.guarded.rivals import ALWAYS_COVERED
from lotproof.plans.life_test import SUSPICIOUS_LIVES
from lotproof.plans.risks import holds
from lotproof.plans.words import counted, percentage
from lotproof.titles import title

# An average is always exceeded under some model, so only this many times the risk asked is worth a warning.
_NOTABLY = 1.5


def about_designs(designs: Designs) -> Iterator[Caution]:
    guard, guarded = designs.guard, designs.guarded
    if isinstance(designs.nominal, NoPlan):
        yield Caution(
            "no_nominal_plan", f"Even with the fit taken as exact there is no plan. {designs.nominal.message}"
        )
    if isinstance(guarded, NoPlan):
        how = (
            "on average"
            if guard.request.guard == "average"
            else f"with {percentage(guard.request.confidence)} confidence"
        )
        yield Caution("no_guarded_plan", f"No plan holds the risks {how}. {guarded.message}")
        remedy = "See the alternatives." if designs.alternatives else "See the advice."
        yield Caution("impractical_plan", f"The test as asked has no guarded plan. {remedy}")
    else:
        yield from impracticality(designs, guarded)
    if names := [title(rival.fit.model.name) for rival in guard.unbounded_rivals(designs.test_time)]:
        lacking = "average over the shapes" if guard.request.guard == "average" else "confidence bound"
        message = f"There is no {lacking} under these rivals, so only their estimates count: {', '.join(names)}."
        yield Caution("rival_bounds_not_found", message)
    if guard.rivals and guard.life_test.measure == "scale":
        message = (
            "The scale is a different life in each model, and the guarded plan assures it in all of them. Specify the "
            "mean, the median or a percentile, or name the model whose scale you mean."
        )
        yield Caution("scale_differs_between_models", message)
    yield from _extrapolation(designs)
    requirement = guard.requirement(designs.test_time)
    assert requirement.life_test is not None
    found = requirement.life_test.warnings(guard.request.life_ratios[0], requirement.consumer.quality)
    yield from without_false_alarms(designs, found, designs.test_time)


def impracticality(designs: Designs, design: RangedDesign) -> Iterator[Caution]:
    if objection := designs.objection(design):
        yield Caution("impractical_plan", f"The guarded plan for this test time {objection}.")


def suggests_a_slip(designs: Designs) -> bool:
    guard = designs.guard
    return guard.request.sample_size is None and designs.test_time > SUSPICIOUS_LIVES * guard.time_to_life


def without_false_alarms(designs: Designs, warnings: Sequence[Caution], time: float) -> list[Caution]:
    """Sparse data overstate the shape, so that nearly all would fail a test just past the life, with no slip made."""
    suspicious = time == designs.test_time and suggests_a_slip(designs)
    return [warning for warning in warnings if suspicious or warning.code != "nearly_all_fail"]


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
    """For the design that the advice recommends, or else the one asked for."""
    guard, design = designs.guard, designs.recommended or designs.guarded
    if isinstance(design, NoPlan):
        return
    risks = [
        (assess(design.plan, guard.requirement(design.test_time, rival)).consumer.risk, title(rival.fit.model.name))
        for rival in rivals
    ]
    risk, name = max(risks, default=(0.0, ""))
    if not holds(risk, guard.request.consumer.risk):
        which = "guarded plan" if design is designs.guarded else "recommended alternative"
        # An average over the rivals may well take fewer units, and miss by more under this one.
        also = ", and use the guard worst_case," if guard.request.guard == "average" else ""
        message = (
            f"Under the {name}, which the data cannot reject, the {which}'s consumer's risk is {percentage(risk)}. "
            f"Let the model be chosen{also} to guard against its rivals too."
        )
        yield Caution("rival_not_covered", message)


def outweighed_rival(designs: Designs) -> Iterator[Caution]:
    """An average over models can hide a high risk under one of them, if many others agree among themselves."""
    guard, design = designs.guard, designs.recommended or designs.guarded
    if guard.request.guard != "average" or isinstance(design, NoPlan) or not guard.rivals:
        return
    misses = []
    for candidate in (each for each in guard.candidates if each.fit.model in ALWAYS_COVERED):
        lots = replace(guard, chosen=candidate, rivals=()).guarded_lots(design.test_time)
        for party, risk, asked in (
            ("consumer", lots.consumer_risk(design.plan), guard.request.consumer.risk),
            ("producer", lots.producer_risk(design.plan), guard.request.producer.risk),
        ):
            if risk > _NOTABLY * asked:
                misses.append(f"under the {title(candidate.fit.model.name)} the {party}'s is {percentage(risk)}")
    if misses:
        message = (
            f"The risks hold on average over the models, but not under each: {', and '.join(misses)}. The data cannot "
            "reject that. Test nearer to the specified life, or use the guard worst_case."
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
