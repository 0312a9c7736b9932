"""Advice on which plan from data to use, and on what to do when none will serve."""

import math
from collections.abc import Iterator

from lotproof.errors import NoPlan
from lotproof.fitting.levels.common_shape import CommonShapeFit
from lotproof.plans.guarded.designs import MOST_UNITS, Designs
from lotproof.plans.guarded.guard import Guard
from lotproof.plans.guarded.risks import worst_risks
from lotproof.plans.guarded.search import TimedPlan
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.shared.fixed import FixedPlan
from lotproof.plans.risks import holds
from lotproof.plans.words import chance
from lotproof.titles import title
from lotproof.words import counted, number

# A saving of less than this share is not worth more data, or a longer test.
_SLIGHT = 0.1
# With this many times the nominal plan's units, a guarded plan is mostly the price of a small pilot.
_COSTLY = 10


def advise(designs: Designs) -> Iterator[str]:
    """Every plan that it quotes is one of the designs."""
    guard, test = designs.guard, designs.guard.life_test
    if test.model_contradicted:
        yield _without_a_model(designs)
    else:
        yield _choice(designs) + _cost_of_doubt(designs)
        yield from _from_the_model(designs)
    if guard.chosen.estimates_factor:
        yield (
            f"The acceleration factor, estimated as {test.acceleration_factor:,.3g}, is guarded along with the shape. "
            "The form of the relation is not: units must fail in the same way on test as in use."
        )
        if not (designs.practical or test.model_contradicted):
            yield "A test condition nearer to use has a surer factor, and so has a relation whose coefficient you know."
    elif test.acceleration_factor != 1:
        yield "The plans take the acceleration factor as exact, and the shape under stress as that of the data."


def _without_a_model(designs: Designs) -> str:
    guard = designs.guard
    words = f"The data contradict the {title(guard.chosen.fit.model.name)}, so rely on no plan that rests on it."
    if chosen := designs.recommended:
        return (
            f"{words} Use the test of {_in_brief(guard, chosen)}: it runs to the life that it assures, so its "
            "consumer's risk holds whatever the distribution. Its producer's risk may not."
        )
    if designs.least_beyond_reach:
        return f"{words} Only a test that runs to the life assured needs no model.{_units_needed(designs)}"
    if (time := guard.shape_free_test_time) is not None:
        return (
            f"{words} Only a test of {guard.life_test.unit.amount(time)} needs no model, and it has no practical plan "
            "here. Ask for less, or for the consumer's risk alone."
        )
    remedies = ["specify the median or a percentile"] * (not guard.life_test.is_percentile)
    remedies += ["test at the conditions of use"] * guard.chosen.estimates_factor
    return f"{words} For a test that needs no model, {' and '.join(remedies) or 'change the unit of time'}."


def _from_the_model(designs: Designs) -> Iterator[str]:
    guard, nominal = designs.guard, designs.nominal
    yield from _chance_of_passing(designs)
    if guard.only_scale_is_estimated:
        yield (
            f"The model, the {title(guard.chosen.fit.model.name)}, has no shape to estimate, so the guard adds nothing "
            "and the plans take its form on trust."
        )
        return
    yield from _other_test_times(designs)
    yield from _more_data(designs)
    is_as_asked = designs.recommended is designs.guarded
    if not is_as_asked:
        yield (
            f"Another way out{'' if guard.life_test.is_percentile else ', for the median or a percentile,'} is a test "
            "to failure (/v1/plans/to-failure). It needs no earlier data, and its consumer's risk is exact for every "
            "Weibull shape, or every lognormal one. It often takes fewer units, and more time."
        ) + " It takes an acceleration factor as exact." * guard.chosen.estimates_factor
    # The average guard takes more units than the nominal plan, a model with one shape, and a plan of one stage.
    is_small = isinstance(nominal, TimedPlan) and nominal.plan.units <= (guard.request.units_at_hand or MOST_UNITS)
    can_average = len(guard.chosen.region.model.shapes) <= 1 and guard.request.kind == "single"
    yield from guard.advice(designs.test_time, could_average=is_small and can_average and not is_as_asked)


def _in_brief(guard: Guard, test: TimedPlan) -> str:
    plan, lasting = test.plan, guard.life_test.unit.lasting(test.test_time)
    if not isinstance(plan, FixedPlan):
        return f"at most {counted(plan.units, 'unit')} {lasting}, as a {guard.request.kind} plan"
    where = " in each group" if isinstance(plan, GroupPlan) and plan.rule == "per_group" else ""
    allowed = counted(plan.acceptance_number, "failure") if plan.acceptance_number else "no failures"
    return f"{counted(plan.units, 'unit')} {lasting}, with {allowed} allowed{where}"


def _choice(designs: Designs) -> str:
    guard, guarded, chosen = designs.guard, designs.guarded, designs.recommended
    if chosen is not None and chosen is guarded:
        holding = guard.qualifier and f". It holds the risks{guard.qualifier}"
        return f"Use the guarded plan: {_in_brief(guard, chosen)}{holding}.{_against_nominal(designs)}"
    if isinstance(guarded, TimedPlan):
        fault = "impractical" if designs.objection(guarded) else "too large"
        words = f"The guarded plan is {fault}: it takes {guarded.plan.units:,} units."
    elif units := guard.request.sample_size:
        words = f"The data support no guarded plan of {counted(units, 'unit')}."
    else:
        words = f"The data support no guarded plan at a test time of {guard.life_test.unit.amount(designs.test_time)}."
    if chosen:
        words += f" Use the alternative of {_in_brief(guard, chosen)}, which holds every risk asked{guard.qualifier}."
    elif designs.least_beyond_reach:
        words += _units_needed(designs)
    else:
        words += " None of the other test times tried gives a practical one. Gather more failures, or ask for less."
    return words + _against_nominal(designs)


def _units_needed(designs: Designs) -> str:
    guard, smallest = designs.guard, designs.least_beyond_reach
    assert smallest is not None
    return f" The units at hand are too few: it would take {_in_brief(guard, smallest)}."


def _cost_of_doubt(designs: Designs) -> str:
    chosen, nominal = designs.recommended, designs.nominal
    if chosen is None or isinstance(nominal, NoPlan) or chosen.plan.units <= _COSTLY * nominal.plan.units:
        return ""
    return " Nearly all of the guarded units pay for what the data leave uncertain, so more data may well cost less."


def _against_nominal(designs: Designs) -> str:
    guard, nominal, request = designs.guard, designs.nominal, designs.guard.request
    if isinstance(nominal, NoPlan):
        return ""
    if nominal == designs.recommended == designs.guarded:
        return " The nominal plan is the same."
    averages = guard.averages(*nominal)
    verb = "averages" if averages else "may be as high as"
    dangers = [
        f"its {party}'s risk {verb} {chance(risk) if risk < 0.999 else 'nearly 100%'}"
        for party, risk, asked in zip(
            ("consumer", "producer"),
            averages or worst_risks(guard.risk_ranges(*nominal)) or (),
            (request.consumer, request.producer),
            strict=False,
        )
        if risk and not holds(risk, asked.risk)
    ]
    size = (
        f"runs {guard.life_test.unit.lasting(nominal.test_time)}"
        if request.sample_size
        else f"has {counted(nominal.plan.units, 'unit')}"
    )
    return f" The nominal plan {size}, but {' and '.join(dangers)}." if dangers else ""


def _chance_of_passing(designs: Designs) -> Iterator[str]:
    """Say so if the very product that the data came from would more likely fail the test than pass it."""
    fit, test, chosen = designs.guard.chosen.fit, designs.guard.life_test, designs.recommended
    if chosen is None or isinstance(fit, CommonShapeFit):
        return
    log_ratio = math.log(fit.distribution.scale) + test.log_measure - math.log(test.specified_life)
    ratio = math.exp(min(max(log_ratio, -600.0), 600.0))
    if (passing := float(chosen.plan.acceptance(test.lasting(chosen.test_time).fraction(ratio)))) < 0.5:
        yield (
            f"A lot like these data, whose {test.measure_name} is about "
            f"{test.unit.amount(float(f'{ratio * test.specified_life:.3g}'))}, would pass that test with a chance of "
            f"only {chance(passing)}."
        )


def _other_test_times(designs: Designs) -> Iterator[str]:
    guard, chosen = designs.guard, designs.recommended
    usable = [each for each in designs.practical if each is not designs.guarded and designs.is_at_hand(each)]
    quoted = [chosen]
    if not guard.life_test.is_percentile:
        yield (
            f"For the {guard.life_test.measure_name}, the shape matters at every test time. For the median or a "
            "percentile it does not, in a test that runs to the specified life."
        )
    elif chosen and designs.is_shape_free(chosen):
        yield "That test runs to the life that it assures, so its consumer's risk holds whatever the distribution."
    elif free := next(filter(designs.is_shape_free, usable), None):
        quoted.append(free)
        producer = guard.qualifier and f"; the producer's holds{guard.qualifier}"
        yield (
            f"The consumer's risk holds whatever the distribution in the alternative of {_in_brief(guard, free)}"
            f"{producer if guard.request.producer.life_ratio else ''}."
        )
    smallest = min(usable, key=lambda each: each.plan.units, default=None)
    if smallest and all(smallest.plan.units < (1 - _SLIGHT) * other.plan.units for other in quoted if other):
        how = guard.qualifier and f", guarded{guard.qualifier}"
        yield f"The alternative with the fewest units is {_in_brief(guard, smallest)}{how}."


def _more_data(designs: Designs) -> Iterator[str]:
    guard, time, chosen = designs.guard.with_twice_the_data(), designs.test_time, designs.recommended
    effects = []
    if isinstance(designs.nominal, TimedPlan) and guard.bounds(time) is not None:
        before = designs.guarded if isinstance(designs.guarded, TimedPlan) else None
        effects.append(_effect(guard, time, before, "the test as asked", guard.request.sample_size))
    if chosen and chosen is not designs.guarded:
        effects.append(_effect(guard, chosen.test_time, chosen, "the recommended alternative", None))
    if effects:
        failures = round(guard.chosen.fit.data.failed_units)
        yield f"Data with {2 * failures:,} failures in place of {failures:,} would {', and '.join(effects)}."


def _effect(guard: Guard, time: float, before: TimedPlan | None, which: str, sample_size: int | None) -> str:
    """On the test time if there is a `sample_size`, and otherwise on the units."""
    try:
        after = guard.shortest_test(sample_size).test_time if sample_size else guard.least_plan(time).units
    except NoPlan:
        return f"save little in {which}" if before else f"still not be enough for {which}"
    rough = number(float(f"{after:.2g}"))
    size = f"a time of roughly {guard.life_test.unit.after(rough)}" if sample_size else f"roughly {rough} units"
    if before is None:
        return f"allow {which}, with {size}"
    saves_little = after > (1 - _SLIGHT) * (before.test_time if sample_size else before.plan.units)
    return f"save little in {which}" if saves_little else f"cut {which} to {size}"
