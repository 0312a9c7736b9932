"""The query parameters of the plan tables. They arrive as text, so numbers here are parsed rather than strict."""

import math
from abc import abstractmethod
from typing import Annotated, Literal

from pydantic import Field, field_validator

from lotproof.api.schemas.base import Schema
from lotproof.api.schemas.life_test import LifeTestTerms
from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.errors import InvalidRequest
from lotproof.plans.design.tables import Tabulation
from lotproof.plans.kinds.group import Rule
from lotproof.plans.life_test import Measure

_Number = Annotated[float, Field(allow_inf_nan=False, json_schema_extra={"format": "double"})]
_Risk = Annotated[_Number, Field(gt=0, lt=1)]
_Ratio = Annotated[_Number, Field(gt=0)]
_Count = Annotated[int, Field(ge=0, le=2**53, json_schema_extra={"format": "int64"})]
# The parameter that answers for each field of a life test.
_PARAMETER_OF = {"generators": "generator", "parameters": "parameter"}


class NoQuery(Schema):
    pass


class TableQuery(Schema):
    family: str = Field(examples=["weibull"], json_schema_extra={"enum": list(FAMILIES)})
    generator: list[Annotated[str, Field(json_schema_extra={"enum": list(GENERATORS)})]] = Field(default=[])
    """Applied first to last; at most three, none twice."""
    parameter: list[str] = Field(default=[], validate_default=True, examples=[["shape:2"]])
    """name:value, once for each of the distribution's parameters. The scale does not matter."""
    measure: Measure = Field(examples=["median"])
    """Which life the ratios refer to. `scale` is the distribution's scale parameter, which is not its average life."""
    percent: _Number | None = Field(None, gt=0, lt=100)
    """For the measure `percentile`: 10 is B10 life."""
    consumer_risk: list[_Risk] = Field(min_length=1, examples=[[0.1, 0.05]])
    """The greatest chance of accepting a lot that has just the specified life."""
    time_ratio: list[_Ratio] = Field(min_length=1, examples=[[0.5, 1]])
    """Test time over specified life."""
    life_ratio: list[_Ratio] = Field(default=[], examples=[[2, 4]])
    """True life over specified life, for each of which `oc` gives the chance of acceptance."""
    producer_risk: _Risk = 0.05
    format: Literal["json", "csv"] = "json"
    """A generated client reads only JSON here. It gets CSV from this path with `.csv` added."""

    @field_validator("parameter")
    @classmethod
    def _normalised(cls, entries: list[str]) -> list[str]:
        values: dict[str, float] = {}
        for entry in entries:
            name, _, text = entry.partition(":")
            try:
                value = float(text)
            except ValueError:
                raise ValueError(
                    f"Write name:value, such as shape:1.5, one to a parameter, not {entry[:80]!r}"
                ) from None
            if name in values or not math.isfinite(value):
                raise ValueError(f"Give {name[:80]!r} once, with a finite value")
            values[name] = value
        return sorted(f"{name}:{value!r}" for name, value in {"scale": 1.0, **values}.items())

    @property
    @abstractmethod
    def cells(self) -> int: ...

    def tabulation(self, max_units: int) -> Tabulation:
        values = {name: float(text) for name, _, text in (entry.partition(":") for entry in self.parameter)}
        try:
            distribution = Distribution.checked(Composition(self.family, tuple(self.generator)), values)
            life_test = LifeTestTerms(measure=self.measure, percent=self.percent).with_distribution(distribution)
            # Found here, so that the refusal of an infinite measure names the query's parameter.
            _ = life_test.log_measure
        except InvalidRequest as error:
            field = (error.pointer or "").removeprefix("/life_test").split("/")[1]
            raise InvalidRequest(error.message, "/" + _PARAMETER_OF.get(field, field)) from None
        risks, times, lives = self.consumer_risk, self.time_ratio, self.life_ratio
        return Tabulation(life_test, risks, times, lives, self.producer_risk, max_units)


class SingleTableQuery(TableQuery):
    acceptance_number: list[_Count] = Field(min_length=1, examples=[[0, 1, 2]])
    counts: Literal["binomial", "poisson"] = "binomial"

    @property
    def cells(self) -> int:
        rows = len(self.consumer_risk) * len(self.acceptance_number) * len(self.time_ratio)
        return rows * max(len(self.life_ratio), 1)


class GroupTableQuery(TableQuery):
    life_ratio: list[Annotated[_Number, Field(gt=1)]] = Field(min_length=1, examples=[[2, 4]])
    """True life over specified life in the producer's lot, at which `producer_risk` holds."""
    group_size: list[Annotated[_Count, Field(ge=1)]] = Field(min_length=1, examples=[[5, 10]])
    """Units on one tester."""
    rule: Rule = "per_group"
    """Whether the acceptance number applies to every group, or to their total."""

    @property
    def cells(self) -> int:
        return len(self.consumer_risk) * len(self.life_ratio) * len(self.group_size) * len(self.time_ratio)
