"""Failure rates from stress tests."""

from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import (
    Caution,
    Count,
    Number,
    PositiveCount,
    Probability,
    Schema,
    cautions,
    example,
    finite,
)
from lotproof.api.schemas.levels import MOST_STRESSES, Relation, Stresses, relations_to_core
from lotproof.api.schemas.life_data import Label
from lotproof.api.schemas.uncertainty import Confidence
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.fitting import rate as core
from lotproof.fitting.models.relations import Relation as CoreRelation
from lotproof.fitting.models.relations import with_units

# Products of these stay finite.
_Amount = Annotated[Number, Field(ge=1e-15, le=1e15)]


class StressTest(Schema):
    """Units that ran for the same time under the same stress, as in one HTOL run."""

    name: Annotated[str, Field(max_length=200)] | None = None
    units: PositiveCount
    hours: _Amount
    """How long each unit ran."""
    failures: Count = 0
    """Failed units are credited with all the `hours`, by convention."""
    acceleration_factor: _Amount | None = None
    """How many times faster units age in this test than in use. With neither this nor `stresses`, it is 1."""
    stresses: Stresses | None = None
    """In place of a factor: a value of every stress that has a relation. For a chip, the junction's temperature."""


class MissionPhase(Schema):
    share: Probability
    """The share of the time that is spent at these stresses. The shares add up to 1."""
    stresses: Stresses


class RateRequest(Schema):
    model_config = example(
        {
            "tests": [{"units": 231, "hours": 1000, "stresses": {"temperature": 125}}],
            "relations": [{"stress": "temperature", "relation": "arrhenius", "coefficient": 0.7}],
            "use": {"temperature": 55},
        }
    )

    tests: list[StressTest] = Field(min_length=1, fail_fast=True)
    relations: list[Relation] = Field(default_factory=list, max_length=3)
    """Needed for `stresses`, each with its `coefficient`."""
    use: Stresses | None = None
    """The condition at which the rate is wanted. `stresses` need this or a `mission_profile`."""
    mission_profile: list[MissionPhase] = Field(default_factory=list, fail_fast=True)
    """The conditions of use, if there are several. The rate is their average over time."""
    stress_units: Annotated[dict[Label, Label], Field(max_length=MOST_STRESSES)] | None = None
    """The unit of each stress, by name. A temperature is in `°C` unless this gives `°F` or `K`."""
    confidence: Confidence = 0.6
    """One-sided. The default is the one at which FIT rates are usually quoted."""

    def core_tests(self) -> list[core.StressTest]:
        enforce_limit("max_levels", len(self.tests), "tests", "/tests")
        return [core.StressTest(**vars(test)) for test in self.tests]

    def core_relations(self) -> list[CoreRelation]:
        return with_units(relations_to_core(self.relations), self.stress_units or {}, "/stress_units")

    def mission(self) -> list[core.Phase]:
        enforce_limit("max_levels", len(self.mission_profile), "phases", "/mission_profile")
        if self.use and self.mission_profile:
            raise InvalidRequest("Give the stresses in use or a mission profile, not both.", "/mission_profile")
        if self.use:
            return [core.Phase(1.0, self.use, "/use")]
        phases = enumerate(self.mission_profile)
        return [core.Phase(each.share, each.stresses, f"/mission_profile/{index}/stresses") for index, each in phases]


class FitRate(Schema):
    """Failures in 10⁹ device-hours of use."""

    estimate: Number | None
    """Null without failures."""
    upper: Number
    """One-sided."""


class DemonstratedMtbf(Schema):
    """The reciprocal of the rate, in hours. It is no lifetime: units may wear out long before it."""

    estimate: Number | None
    """Null without failures."""
    lower: Number
    """One-sided."""


class EquivalentTest(Schema):
    name: str | None
    acceleration_factor: Number
    equivalent_device_hours: Number
    """Units × hours × factor."""


class FailureRate(Schema):
    confidence: Number
    failures: Count
    equivalent_device_hours: Number
    """The hours of use that all the tests stand for."""
    fit_rate: FitRate
    mtbf: DemonstratedMtbf
    tests: list[EquivalentTest]
    """In the order given."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, rate: core.Rate, asked: RateRequest) -> Self:
        each = zip(asked.tests, rate.acceleration_factors.tolist(), rate.equivalent_hours.tolist(), strict=True)
        estimate = finite(rate.estimated_mtbf)
        return cls(
            confidence=asked.confidence,
            failures=rate.failures,
            equivalent_device_hours=float(rate.equivalent_hours.sum()),
            fit_rate=FitRate(
                estimate=estimate and core.HOURS_A_FIT / estimate, upper=core.HOURS_A_FIT / rate.least_mtbf
            ),
            mtbf=DemonstratedMtbf(estimate=estimate, lower=rate.least_mtbf),
            tests=[
                EquivalentTest(name=test.name, acceleration_factor=factor, equivalent_device_hours=hours)
                for test, factor, hours in each
            ],
            warnings=cautions(rate.warnings),
        )
