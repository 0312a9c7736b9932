"""Life data in parts: lots, suppliers or levels of stress."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import InvalidRequest, pointer_to
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.temperatures import CELSIUS, standard_unit
from lotproof.fitting.data.terms import ExactOrSurviving, IntervalCensored, LateEntry, LeftCensored, Term

_MOST_NAMED = 5


@dataclass(frozen=True)
class Level:
    data: LifeData
    name: str | None = None
    stresses: Mapping[str, float] = field(default_factory=dict)
    # The unit of each stress that has one, such as "°F".
    units: Mapping[str, str] = field(default_factory=dict)

    @property
    def stress_words(self) -> str:
        """Such as "Temp 257 °F, Volts 12"."""
        return ", ".join(f"{key} {value:g} {self.units.get(key, '')}".rstrip() for key, value in self.stresses.items())

    @cached_property
    def samples(self) -> Samples:
        return Samples.of(self.data)

    @cached_property
    def has_failures(self) -> bool:
        return self.data.failed_units > 0

    @cached_property
    def has_survival(self) -> bool:
        """Whether any unit is known to have lived for a while under watch. Wholly left-censored units are not."""
        data, entries = self.data, self.data.late_entries
        if data.failures.times.size or data.right_censored.times.size:
            return True
        return bool(data.intervals.lower @ data.intervals.counts > (1 + 1e-12) * (entries.times @ entries.counts))

    @property
    def has_scale(self) -> bool:
        """Whether the level's own data give an estimate of its scale, once the shape is known."""
        return self.has_failures and self.has_survival


def common_units(levels: Sequence[Level]) -> dict[str, str]:
    """The unit of each stress that has one. Refuses levels that differ; a temperature without a unit is in °C."""
    units: dict[str, str] = {}
    for index, level in enumerate(levels):
        for stress, unit in level.units.items():
            if stress not in level.stresses:
                message = f"This level has a unit for {stress!r}, but no such stress. Names must match exactly."
                raise InvalidRequest(message, pointer_to("levels", index, "units", stress))
            units.setdefault(stress, standard_unit(unit))
    for index, level in enumerate(levels):
        for stress in level.stresses.keys() & units.keys():
            if standard_unit(level.units.get(stress, CELSIUS)) != units[stress]:
                here = f"is in {level.units[stress]}" if stress in level.units else "has no unit"
                message = f"{stress} {here} here, and is in {units[stress]} at another level. Use one unit for all."
                raise InvalidRequest(message, f"/levels/{index}/units")
    return units


def level_names(levels: Sequence[Level]) -> list[str]:
    return [level.name or level.stress_words or f"level {index + 1}" for index, level in enumerate(levels)]


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)


def pooled(levels: Iterable[Level]) -> LifeData:
    """The units of all the levels as one sample."""
    return LifeData.from_bounds(*map(np.concatenate, zip(*(level.data.rows() for level in levels), strict=True)))


def side_by_side(levels: Sequence[Level], log_units: Array, log_unit: float) -> Samples:
    """One row that holds every level, with each level's times in a unit of its own.

    Where the units are near the levels' scales, the row looks like a sample of one distribution, and the search's
    starting values for a single sample serve the levels too.
    """
    shifts = np.array([level.samples.log_unit[0] for level in levels]) - log_units
    terms: list[Term] = []
    for kind in (ExactOrSurviving, LeftCensored, IntervalCensored, LateEntry):
        parts = {i: term for i, level in enumerate(levels) for term in level.samples.terms if type(term) is kind}
        if parts:
            terms.append(Term.joined(parts, shifts))
    exact, late = terms[0], terms[-1]
    if isinstance(late, LateEntry) and late.outcomes is not None:
        # Each level numbered its own columns, which now lie apart in the joined terms.
        column_levels = np.concatenate([term.levels for term in terms[:-1]])
        order = column_levels.argsort(kind="stable")
        terms[-1] = replace(late, outcomes=order[column_levels[order].searchsorted(late.levels) + late.outcomes])
    assert isinstance(exact, ExactOrSurviving)
    return Samples(np.array([log_unit]), exact, tuple(terms[1:]), log_units - log_unit)
