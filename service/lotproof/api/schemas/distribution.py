"""The distribution and model objects."""

from functools import lru_cache
from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import Number, Schema
from lotproof.distributions import distribution as core
from lotproof.distributions.composition import Composition
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.errors import within
from lotproof.fitting.models import composed as fitting

# Answers carry distributions, and an old generated client fails on an enum value that it does not know. So only the
# model, which is never returned, lists the names as a closed enum.
_Family = Annotated[str, Field(json_schema_extra={"x-extensible-enum": list(FAMILIES)})]
_Generator = Annotated[str, Field(json_schema_extra={"x-extensible-enum": list(GENERATORS)})]
_KnownFamily = Annotated[str, Field(json_schema_extra={"enum": list(FAMILIES)})]
_KnownGenerator = Annotated[str, Field(json_schema_extra={"enum": list(GENERATORS)})]
# A composition works out its parameters once.
_composition = lru_cache(maxsize=256)(Composition)


class Distribution(Schema):
    """A family, reshaped by up to three generators. GET /v1/distributions lists the names and parameters."""

    family: _Family
    generators: list[_Generator] = Field(default_factory=list)
    """Applied first to last, none twice."""
    parameters: dict[str, Number] = Field(default_factory=dict)
    """The family's and the generators', in one map. `scale` defaults to 1."""

    def to_core(self, pointer: str = "/distribution") -> core.Distribution:
        with within(pointer):
            return core.Distribution.checked(_composition(self.family, tuple(self.generators)), self.parameters)

    @classmethod
    def from_core(cls, distribution: core.Distribution) -> Self:
        return cls(
            family=distribution.composition.family,
            generators=list(distribution.composition.generators),
            parameters={name: float(value) for name, value in distribution.parameters.items()},
        )


class Model(Schema):
    """A distribution to be fitted."""

    family: _KnownFamily
    generators: list[_KnownGenerator] = Field(default_factory=list)
    """Applied first to last; at most three, none twice."""
    fixed: dict[str, Number] = Field(default_factory=dict)
    """Parameters to hold at these values instead of estimating them."""

    def to_core(self, pointer: str = "/model") -> fitting.Model:
        with within(pointer):
            return fitting.Model.checked(_composition(self.family, tuple(self.generators)), self.fixed)
