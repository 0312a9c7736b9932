"""Relations between life and stress: ln scale = intercept + Σ coefficient · covariate + offset."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.errors import Caution, InvalidRequest, pointer_to
from lotproof.fitting.data.temperatures import CELSIUS, KELVIN, SCALES, ZERO_CELSIUS, standard_unit, unit_in_name

RelationName: TypeAlias = Literal["arrhenius", "eyring", "inverse_power", "exponential"]
# The value of each stress, by name.
Condition: TypeAlias = Mapping[str, float]

# In eV/K, exact in the SI since 2019.
_BOLTZMANN = 8.617333262e-5
# In kelvin this is −50 °C, and in °C it is hotter than almost any product is used.
_LIKE_KELVIN = 223.0
# In kelvin: colder than any use but a cryogenic one.
_LIKE_CELSIUS = 170.0
# Known failure mechanisms lie below about 2 eV, and 1 eV is 96.5 kJ/mol.
_GREATEST_USUAL_ENERGY = 3.0
_LARGEST_STRESS = 1e100


class _Form(NamedTuple):
    title: str
    # What the coefficient is.
    meaning: str
    # It falls as the stress rises, so a positive coefficient shortens life.
    covariate: Callable[[Real], Real]
    inverse: Callable[[Array], Array]
    # The scale on which the covariate is evenly spaced.
    axis: str
    # The stress must be above this. Temperatures are in kelvin throughout a form.
    floor: float
    offset: Callable[[Real], Real] = np.zeros_like


_ARRHENIUS = _Form(
    "Arrhenius",
    "activation energy in eV",
    lambda kelvin: 1 / (_BOLTZMANN * kelvin),
    lambda covariate: 1 / (_BOLTZMANN * covariate),
    "a scale of 1 / kelvin",
    0.0,
)
_FORMS: dict[RelationName, _Form] = {
    "arrhenius": _ARRHENIUS,
    "eyring": _ARRHENIUS._replace(title="Eyring", offset=lambda kelvin: -np.log(kelvin)),
    "inverse_power": _Form(
        "inverse power", "exponent", lambda stress: -np.log(stress), lambda x: np.exp(-x), "a log scale", 0.0
    ),
    "exponential": _Form(
        "exponential", "fall in ln(life) for each unit of stress", np.negative, np.negative, "a linear scale", -math.inf
    ),
}


@dataclass(frozen=True)
class Relation:
    stress: str
    name: RelationName
    # None if it is to be estimated.
    coefficient: float | None = None
    # Of the stress. A temperature without one is in °C.
    unit: str | None = None

    @property
    def form(self) -> _Form:
        return _FORMS[self.name]

    @property
    def is_thermal(self) -> bool:
        return self.name in ("arrhenius", "eyring")

    @property
    def shown_unit(self) -> str:
        return self.unit or CELSIUS * self.is_thermal

    def absolute(self, values: Real) -> Real:
        """The stress as its form takes it: a temperature in kelvin."""
        if not self.is_thermal:
            return values
        scale = SCALES[self.shown_unit]
        return (values - scale.absolute_zero) * scale.kelvin_a_degree

    def covariate(self, values: Real) -> Array:
        return np.asarray(self.form.covariate(self.absolute(values)))

    def stress_at(self, covariates: Array) -> Array:
        values = self.form.inverse(covariates)
        if not self.is_thermal:
            return values
        scale = SCALES[self.shown_unit]
        return values / scale.kelvin_a_degree + scale.absolute_zero

    @property
    def summary(self) -> str:
        """Such as "Arrhenius in temperature, 0.7 eV", once the coefficient is known."""
        return f"{self.form.title} in {self.stress}, {self.coefficient:.3g}{' eV' if self.is_thermal else ''}"

    def words(self, value: float) -> str:
        return f"{self.stress} {value:g} {self.shown_unit}".rstrip()


def with_units(relations: Sequence[Relation], units: Mapping[str, str], pointer: str) -> list[Relation]:
    """Each with the unit of its stress. `pointer` is where the units are in the request."""
    found = [replace(r, unit=standard_unit(units[r.stress])) if r.stress in units else r for r in relations]
    for relation in found:
        if relation.is_thermal and relation.shown_unit not in SCALES:
            message = (
                f"{relation.stress} is in {relation.unit}, but the {relation.form.title} relation needs a temperature "
                "in °C, °F or K. Correct the unit, or choose another relation."
            )
            raise InvalidRequest(message, pointer + pointer_to(relation.stress))
    return found


def describe(relations: Sequence[Relation], condition: Condition) -> str:
    """Such as "temperature 85 °C, voltage 12"."""
    return ", ".join(relation.words(condition[relation.stress]) for relation in relations)


def check_relations(relations: Sequence[Relation], conditions: Mapping[str, Condition]) -> None:
    """Refuse a stress that is named twice, missing or impossible. The conditions are keyed by their pointers."""
    for index, relation in enumerate(relations):
        stress = relation.stress
        if any(other.stress == stress for other in relations[:index]):
            raise InvalidRequest(f"{stress!r} has two relations. Give each stress one.", f"/relations/{index}/stress")
        for pointer, condition in conditions.items():
            if stress not in condition:
                given = f"It has {', '.join(map(repr, condition))}." if condition else "It has no stresses."
                message = f"The relations need a value of {stress!r} here. {given} Names must match exactly."
                raise InvalidRequest(message, pointer)
            if fault := _fault(relation, condition[stress]):
                raise InvalidRequest(f"{stress} is {condition[stress]:g}, {fault}", pointer + pointer_to(stress))


def _fault(relation: Relation, value: float) -> str | None:
    if relation.absolute(value) <= relation.form.floor:
        if relation.is_thermal:
            return f"which is at or below absolute zero. Temperatures are in {relation.shown_unit}."
        return "but a power law needs a stress above 0. Give its size, or use the relation exponential."
    return f"which is beyond {_LARGEST_STRESS:g}. Change its unit." if abs(value) > _LARGEST_STRESS else None


@np.errstate(all="ignore")
def relative_covariates(
    relations: Sequence[Relation], conditions: Sequence[Condition], use: Condition
) -> tuple[Array, Array]:
    """ln(scale at each condition / scale at use), in two parts.

    The first has a row for each condition and a column for each coefficient that is to be estimated. The second is the
    part that is known: the offsets, and the coefficients that were given.
    """
    columns, known = [], np.zeros(len(conditions))
    for relation in relations:
        values = np.array([each[relation.stress] for each in (use, *conditions)])
        covariates, offsets = relation.covariate(values), np.asarray(relation.form.offset(relation.absolute(values)))
        known += offsets[1:] - offsets[0] + (relation.coefficient or 0.0) * (covariates[1:] - covariates[0])
        if relation.coefficient is None:
            columns.append(covariates[1:] - covariates[0])
    return np.reshape(columns, (-1, len(conditions))).T, known


def known_acceleration(relations: Sequence[Relation], use: Condition, test: Condition) -> tuple[float, list[Caution]]:
    """How many times longer life is at `use` than at `test`, when every coefficient is given."""
    check_relations(relations, {"/use": use, "/test": test})
    log_factor = -float(relative_covariates(relations, [test], use)[1][0])
    if not abs(log_factor) < 700:
        message = "The factor is beyond the range of a number. Check the coefficients: activation energies are in eV."
        raise InvalidRequest(message, "/relations")
    warnings = list(relation_warnings(relations, [test], use))
    if log_factor < 0:
        message = "The factor is below 1: units live longer in the test than in use. Are use and test swapped?"
        warnings.append(Caution("test_milder_than_use", message))
    return math.exp(log_factor), warnings


def relation_warnings(relations: Sequence[Relation], tested: Sequence[Condition], use: Condition) -> Iterator[Caution]:
    """What to warn of in relations whose coefficients are given or estimated."""
    for relation in relations:
        stress, coefficient = relation.stress, relation.coefficient or 0.0
        if coefficient < 0:
            message = (
                f"The coefficient of {stress} is {coefficient:.3g}, so life rises with that stress. Check that each "
                "value belongs to its data, and that the same mechanism causes failure throughout."
            )
            yield Caution("life_rises_with_stress", message)
        coolest = min(condition[stress] for condition in tested)
        assumed_celsius = relation.is_thermal and relation.unit is None
        if assumed_celsius and (named := unit_in_name(stress)) not in (None, CELSIUS):
            message = f"The name {stress!r} suggests {named}, but its values were read as °C. Give it its unit."
            yield Caution("temperature_unit_assumed", message)
        elif assumed_celsius and (coolest > ZERO_CELSIUS or min(coolest, use[stress]) > _LIKE_KELVIN):
            message = (
                f"The values of {stress} look like kelvin, but were read as °C. If they are kelvin, give K as "
                "their unit."
            )
            yield Caution("temperatures_look_like_kelvin", message)
        elif relation.is_thermal and relation.unit == KELVIN and use[stress] < _LIKE_CELSIUS:
            message = (
                f"The values of {stress} were read as kelvin, which puts use at {use[stress] - ZERO_CELSIUS:.0f} °C. "
                "If they are °C, give that as their unit."
            )
            yield Caution("temperatures_look_like_celsius", message)
        if relation.is_thermal and coefficient > _GREATEST_USUAL_ENERGY:
            message = (
                f"An activation energy of {coefficient:.3g} eV is far above the usual 0.2 to 2. Check the "
                "temperatures, and divide an energy in kJ/mol by 96.485."
            )
            yield Caution("unusual_activation_energy", message)
    conditions, related = (*tested, use), {relation.stress for relation in relations}
    values: dict[str, set[float]] = {}
    for condition in conditions:
        for stress in condition.keys() - related:
            values.setdefault(stress, set()).add(condition[stress])
    if ignored := sorted(stress for stress, seen in values.items() if len(seen) > 1):
        message = (
            f"{', '.join(ignored[:5])} changes from one condition to another but has no relation, so it is taken to "
            "have no effect on life. If it has one, add a relation for it."
        )
        yield Caution("stress_ignored", message)
