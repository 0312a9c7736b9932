"""The words that go with plans from data: each design's guarantee, and advice on which to use."""

import math
from collections.abc import Iterator

from lotproof.errors import NoPlan
from lotproof.plans.guarded.designs import MOST_UNITS, Designs, shortest_guarded
from lotproof.plans.guarded.guard import Guard, RangedDesign
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.risks import holds
from lotproof.plans.words import NEGLIGIBLE, chance, counted, number, percentage
from lotproof.titles import title

# A saving of less than this share is not worth more data, or a longer test.
_SLIGHT = 0.1
# With this many times the nominal plan's units, a guarded plan is mostly the price of a small pilot.
_COSTLY = 10


def guarantee(guard: Guard, ranged: RangedDesign, *, is_guarded: bool) -> str:
    """What follows a design's statement."""
    name, confidence = title(guard.chosen.fit.model.name), percentage(guard.request.confidence)
    if guard.takes_form_on_trust:
        return f"These chances take the form of the distribution, {name}, on trust."
    words = f"These chances are for the fitted {name} distribution."
    worst = ranged.consumer_range and _risks(
        "at most ", ranged.consumer_range.upper, ranged.producer_range and ranged.producer_range.upper
    )
    if ranged.consumer_average is None:
        if worst is None:
            return "These chances take the fitted shape as exact."
        return f"{words} With {confidence} confidence over {_doubts(guard)}, {worst}."
    averages = _risks("", ranged.consumer_average, ranged.producer_average)
    words += f" Averaged over what the data allow for {_doubts(guard)}, {averages}."
    if not is_guarded:
        return words
    words += (
        " That promise is weaker than the worst-case guard's: it holds over many products, each with a pilot of its "
        "own, and not for this one"
    )
    words += f", where with {confidence} confidence {worst}." if worst else "."
    return (
        f"{words} Choose it when the test cannot be longer and a wrong verdict can be borne; choose the worst case "
        "when safety or a contract rests on the risks."
    )


def _risks(limit: str, consumer: float, producer: float | None) -> str:
    words = f"the consumer's risk is {limit}{percentage(max(consumer, NEGLIGIBLE))}"
    return words if producer is None else f"{words} and the producer's {limit}{percentage(max(producer, NEGLIGIBLE))}"


def _doubts(guard: Guard) -> str:
    doubts = (
        ("its shape", guard.chosen.region.model.shapes),
        ("the acceleration factor", guard.chosen.estimates_factor),
        ("the rival models", guard.rivals),
    )
    *others, last = [doubt for doubt, present in doubts if present]
    return f"{', '.join(others)} and {last}" if others else last


def advise(designs: Designs) -> Iterator[str]:
    """Every plan that it quotes is one of the designs."""
    guard, test, time = designs.guard, designs.guard.life_test, designs.test_time
    yield _choice(designs) + _cost_of_doubt(designs)
    if guard.takes_form_on_trust:
        yield (
            f"The model, the {title(guard.chosen.fit.model.name)}, has no shape to estimate, so the guard adds nothing "
            "and the plans take its form on trust."
        )
    else:
        yield from _other_test_times(designs)
        yield from _more_data(designs)
    if designs.recommended is not designs.guarded and guard.request.guard == "worst_case" and _may_average(designs):
        yield 'If the test cannot change, "guard": "average" makes a weaker promise, and may need far fewer units.'
    if guard.request.guard == "worst_case" and guard.rivals:
        yield from _strictest_rivals(guard, time)
    if guard.chosen.estimates_factor:
        yield (
            f"The acceleration factor, estimated as {test.acceleration_factor:,.3g}, is guarded along with the shape. "
            "The form of the relation is not: units must fail in the same way on test as in use."
        )
        if designs.recommended is None:
            yield "A test condition nearer to use has a surer factor, and so has a relation whose coefficient you know."
    elif test.acceleration_factor != 1:
        yield "The plans take the acceleration factor as exact, and the shape under stress as that of the data."


def _strictest_rivals(guard: Guard, time: float) -> Iterator[str]:
    known = guard.chosen.known_at(guard.chosen.ages(time, guard.request.life_ratios))
    parties = {
        party: guard.strictest(time, for_producer=party == "producer")
        for party, is_known in zip(("consumer", "producer"), known, strict=False)
        if not is_known
    }
    cases = [
        f"for the {party} comes from the {title(candidate.fit.model.name)}"
        for party, candidate in parties.items()
        if candidate is not guard.chosen
    ]
    if len(cases) == 2 and parties["consumer"] is parties["producer"]:
        cases = [f"for both parties comes from the {title(parties['consumer'].fit.model.name)}"]
    if cases:
        yield (
            f"The worst case {', and that '.join(cases)}, which the data cannot reject. If you know the form of the "
            "distribution on other grounds, name that model."
        )


def _may_average(designs: Designs) -> bool:
    """The average guard takes more units than the nominal plan, and a model with one shape."""
    guard, nominal = designs.guard, designs.nominal
    is_small = isinstance(nominal, RangedDesign) and nominal.plan.units <= MOST_UNITS
    return is_small and len(guard.chosen.region.model.shapes) <= 1 and not guard.takes_form_on_trust


def _on_average(designs: Designs) -> str:
    return " on average only" if designs.guard.request.guard == "average" else ""


def _in_brief(design: RangedDesign) -> str:
    plan, unit = design.plan, design.design.unit
    where = " in each group" if isinstance(plan, GroupPlan) and plan.rule == "per_group" else ""
    allowed = counted(plan.acceptance_number, "failure") if plan.acceptance_number else "no failures"
    return f"{counted(plan.units, 'unit')} {unit.lasting(design.test_time)}, with {allowed} allowed{where}"


def _choice(designs: Designs) -> str:
    guarded, chosen = designs.guarded, designs.recommended
    if chosen is not None and chosen is guarded:
        holding = _on_average(designs) and f". It holds the risks{_on_average(designs)}"
        return f"Use the guarded plan: {_in_brief(chosen)}{holding}.{_against_nominal(designs, chosen)}"
    if isinstance(guarded, RangedDesign):
        words = f"The guarded plan is impractical: it takes {guarded.plan.units:,} units."
    elif units := designs.guard.request.sample_size:
        words = f"The data support no guarded plan of {counted(units, 'unit')}."
    else:
        time = designs.guard.life_test.unit.amount(designs.test_time)
        words = f"The data support no guarded plan at a test time of {time}."
    if chosen:
        words += f" Use the alternative of {_in_brief(chosen)}, which holds every risk asked{_on_average(designs)}."
    else:
        words += " None of the other test times tried gives a practical one. Gather more failures, or ask for less."
    return words + _against_nominal(designs, None)


def _cost_of_doubt(designs: Designs) -> str:
    chosen, nominal = designs.recommended, designs.nominal
    if chosen is None or isinstance(nominal, NoPlan) or chosen.plan.units <= _COSTLY * nominal.plan.units:
        return ""
    return " Nearly all of the guarded units pay for what the data leave uncertain, so more data may well cost less."


def _against_nominal(designs: Designs, guarded: RangedDesign | None) -> str:
    nominal, request = designs.nominal, designs.guard.request
    if isinstance(nominal, NoPlan):
        return ""
    if guarded and (guarded.plan, guarded.test_time) == (nominal.plan, nominal.test_time):
        return " The nominal plan is the same."
    if nominal.consumer_average is None:
        verb, found = "may be as high as", [r and r.upper for r in (nominal.consumer_range, nominal.producer_range)]
    else:
        verb, found = "averages", [nominal.consumer_average, nominal.producer_average]
    dangers = [
        f"its {party}'s risk {verb} {chance(risk) if risk < 0.999 else 'nearly 100%'}"
        for party, risk, asked in zip(
            ("consumer", "producer"), found, (request.consumer, request.producer), strict=True
        )
        if risk and not holds(risk, asked.risk)
    ]
    size = (
        f"runs {nominal.design.unit.lasting(nominal.test_time)}"
        if request.sample_size
        else f"has {counted(nominal.plan.units, 'unit')}"
    )
    return f" The nominal plan {size}, but {' and '.join(dangers)}." if dangers else ""


def _other_test_times(designs: Designs) -> Iterator[str]:
    guard, chosen = designs.guard, designs.recommended
    practical = [design for design in designs.alternatives if not designs.objection(design)]
    quoted, free_time = [chosen], guard.shape_free_test_time
    if not guard.life_test.is_percentile:
        yield (
            f"For the {guard.life_test.measure_name}, the shape matters at every test time. For the median or a "
            "percentile it does not, in a test that runs to the specified life."
        )
    elif free_time and math.isclose(free_time, (chosen or designs).test_time):
        yield "That test runs to the life that it assures, so its consumer's risk holds whatever the distribution."
    elif free := next((design for design in practical if design.test_time == free_time), None):
        quoted.append(free)
        producer = "; the producer's holds on average" * bool(
            guard.request.producer.life_ratio and _on_average(designs)
        )
        yield f"The consumer's risk holds whatever the distribution in the alternative of {_in_brief(free)}{producer}."
    guarded_how = _on_average(designs) and ", guarded on average"
    smallest = min(practical, key=lambda design: design.plan.units, default=None)
    if smallest and all(smallest.plan.units < (1 - _SLIGHT) * other.plan.units for other in quoted if other):
        yield f"The alternative with the fewest units is {_in_brief(smallest)}{guarded_how}."


def _more_data(designs: Designs) -> Iterator[str]:
    guard, time, chosen = designs.guard.with_twice_the_data(), designs.test_time, designs.recommended
    effects = []
    if isinstance(designs.nominal, RangedDesign) and guard.bounds(time) is not None:
        before = designs.guarded if isinstance(designs.guarded, RangedDesign) else None
        effects.append(_effect(guard, time, before, "the test as asked", solve_time=bool(guard.request.sample_size)))
    if chosen and chosen is not designs.guarded:
        effects.append(_effect(guard, chosen.test_time, chosen, "the recommended alternative", solve_time=False))
    if effects:
        failures = round(guard.chosen.fit.data.failed_units)
        yield f"Data with {2 * failures:,} failures in place of {failures:,} would {', and '.join(effects)}."


def _effect(guard: Guard, time: float, before: RangedDesign | None, which: str, *, solve_time: bool) -> str:
    try:
        after = shortest_guarded(guard)[1] if solve_time else guard.least_plan(time).units
    except NoPlan:
        return f"save little in {which}" if before else f"still not be enough for {which}"
    rough = number(float(f"{after:.2g}"))
    size = f"a time of roughly {guard.life_test.unit.after(rough)}" if solve_time else f"roughly {rough} units"
    if before is None:
        return f"allow {which}, with {size}"
    saves_little = after > (1 - _SLIGHT) * (before.test_time if solve_time else before.plan.units)
    return f"save little in {which}" if saves_little else f"cut {which} to {size}"
